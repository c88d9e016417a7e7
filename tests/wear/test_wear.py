import numpy as np
import pandas as pd
import pytest
from scipy import stats

import weibull_core as wc
from tests.helpers import as_json, codes, refusal, weibull
from weibull_core.life.curves import Weibull
from weibull_core.wear.paths import Readings, fit_course

# Each path written out by itself: the reading at runtime t of a unit that wears at rate k.
PATHS = {
    "linear": lambda t, k: 10 + k * t / 20_000,
    "hyperbolic": lambda t, k: 10 + 4 * k * (1 - 8000 / (t + 8000)),
    "exponential": lambda t, k: 10 * np.exp(k * t / 200_000),
    "logarithmic": lambda t, k: 10 + k * np.log((t + 8000) / 8000),
    "power": lambda t, k: 10 + k * (t / 20_000) ** 0.6,
    "run_in": lambda t, k: 10 + k * (t + 8 * 3000 * t / (t + 3000)) / 20_000,
}


def analysed(runtime, reading, *arguments, **options):
    table = wc.read_wear(pd.DataFrame({"km": runtime, "Messwert": reading}))
    return wc.analyse_wear(table, *arguments, **options)


def test_the_worked_example():
    lives = wc.wear_lives(
        [30_000] * 2, [13.7, 14.0], start=15.2, limit=13.4, path="hyperbolic", offset=10_000
    )
    assert lives == pytest.approx([90_000, np.inf])
    assert wc.wear_lives(30_000, 13.7, 15.2, 13.4) == pytest.approx([36_000])


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("start", [10, None])
def test_each_units_path_meets_the_limit_at_its_life(path, direction, start):
    rates, t = direction * np.array([0.8, 1, 1.3]), np.array([2000.0, 5000, 9000, 16_000])
    readings, limit = PATHS[path](t, rates[:, None]), 10 + 2.5 * direction
    units = np.repeat(["c", "a", "b"], 4)
    lives = wc.wear_lives(np.tile(t, 3), readings, start, limit, path, units=units)
    assert PATHS[path](lives, rates) == pytest.approx([limit] * 3, rel=1e-5)


def test_the_found_offset_takes_the_common_curve_through_the_start_value():
    rng = np.random.default_rng(0)
    t = rng.uniform(1000, 80_000, 400)
    reading = PATHS["hyperbolic"](t, -rng.normal(1, 0.05, 400))
    offset = fit_course(Readings(t, reading, np.arange(400), 10, 7), "hyperbolic").constant
    assert np.polyval(np.polyfit(1 / (t + offset), reading, 1), 1 / offset) == pytest.approx(10)
    assert offset == pytest.approx(8000, rel=0.15)


def test_eleven_of_47_are_plotted_against_47():
    readings = [*np.linspace(13.5, 13.8, 11), *np.linspace(13.9, 14.6, 36)]
    result = analysed([30_000] * 47, readings, 15.2, 13.4, offset=10_000)
    (part,) = result.parts
    assert part.fit.sample.points.share == pytest.approx((np.arange(1, 12) - 0.3) / 47.4)
    assert result.probability(1e9) == pytest.approx(11 / 47)


def test_odd_readings_get_a_stated_treatment():
    runtime, reading = [100, 100, 100, 100, 0, 100], [9, 4, 10, 10.5, 10, 8]
    result = analysed(runtime, reading, 10, 5, "linear")
    assert [
        (unit["life"], unit["treatment"]) for unit in result.to_dict()["parts"][0]["lives"]
    ] == [
        (500, "extrapolated"),
        (pytest.approx(500 / 6), "past_limit"),
        (np.inf, "no_wear"),
        (np.inf, "no_wear"),
        (pytest.approx(np.nan, nan_ok=True), "no_rate"),
        (250, "extrapolated"),
    ]
    assert result.parts[0].size == 5 and {"past_limit", "no_wear", "no_rate"} <= codes(result)


@pytest.mark.parametrize("t0", [0, 60_000])
def test_t0_is_taken_where_it_fits(t0):
    lives = Weibull(2, 50_000, t0).life((np.arange(1, 31) - 0.3) / 30.4)
    fit = analysed([20_000] * 30, 10 - 5 * 20_000 / lives, 10, 5, "linear").parts[0].fit
    assert (fit.shape, fit.scale, fit.location) == pytest.approx((2, 50_000, t0), rel=1e-3)


def test_parts_combine_in_series_and_the_limiting_one_is_named(tmp_path):
    shares = (np.arange(1, 21) - 0.3) / 20.4
    truths = {"Disc": (Weibull(3, 300_000), 30, 28), "=Pad": (Weibull(2, 200_000), 12, 2)}
    frames = [
        pd.DataFrame({"Bauteil": name, "km": 9000, "Dicke": a + (b - a) * 9000 / life.life(shares)})
        for name, (life, a, b) in truths.items()
    ]
    pd.concat(frames).to_csv(path := tmp_path / "wear.csv", index=False)
    (limits := tmp_path / "limits.csv").write_text("Bauteil;Neumaß;Grenze\ndisc;30;28\n=Pad;12;2")
    flags = ["--limits", limits, "--path", "linear"]
    result = as_json("wear", path, *flags, "-o", tmp_path / "out.xlsx")
    assert result["probability"] == pytest.approx(1 - np.exp(-(0.5**3) - 0.75**2))
    assert "The part that limits life is =Pad." in weibull("wear", path, *flags).stdout
    assert as_json("wear", tmp_path / "out.xlsx")["b10"] == pytest.approx(result["b10"])


@pytest.mark.parametrize(
    ("rows", "flags", "message"),
    [
        ("10,9\n20,8", ["--start", "10"], "--limit is needed"),
        ("10,9\n20,8", ["--limit", "5"], "--start is needed"),
        ("10,9\n20,8", ["--start", "5", "--limit", "5"], "must be different numbers"),
        ("10,9\n10,8", ["--start", "10", "--limit", "5"], "Enter --offset"),
        ("10,9\n-20,8", ["--start", "10", "--limit", "5"], "Row 3: Runtime is negative"),
        ("10,9\n20,#NV", ["--start", "10", "--limit", "5"], "Row 3: Wear reading is the error"),
    ],
)
def test_bad_input_is_named(tmp_path, rows, flags, message):
    (path := tmp_path / "wear.csv").write_text("km,wear\n" + rows)
    assert message in refusal("wear", path, *flags)


@pytest.mark.parametrize("model", ["auto", "weibull2"])
def test_a_few_very_long_lives_do_not_spoil_the_answer(model):
    depth = stats.norm.ppf((np.arange(200) + 0.5) / 200, 1.95, 0.16)
    result = analysed([30_000] * 200, 15.2 - 0.75 * depth, 15.2, 13.4, offset=10_000, model=model)
    truth = stats.norm.sf(1.8 * 160 / 150, 1.95, 0.16)
    assert result.probability(150_000) == pytest.approx(truth, abs=0.02)
    assert ("counted" in codes(result)) == (model == "weibull2")


def test_a_unit_of_measure_is_not_taken_for_the_unit_measured():
    frame = pd.DataFrame({"km": [10, 20], "Messwert": [9, 8], "Einheit": "mm"})
    assert wc.read_wear(frame).ignored_columns() == ["Einheit"]
    with pytest.raises(wc.InputError, match="holds “mm”"):
        wc.read_wear(frame, columns={"unit": "Einheit"})


def test_an_offset_that_the_readings_leave_open_is_said_to_be():
    misled = 0
    for seed in range(20):
        rng = np.random.default_rng(seed)
        t, depth = rng.uniform(5000, 40_000, 30), rng.normal(12.6, 1.5, 30)
        result = analysed(t, 12 - depth * t / (t + 60_000), 12, 3, "hyperbolic")
        low, high = result.open_range or (result.probability(150_000),) * 2
        misled += not low - 0.15 < np.mean(depth > 12.6) < high + 0.15
    assert misled <= 2
    assert analysed(t, 12 - depth * t / (t + 60_000), 12, 3, offset=60_000).open_range is None


def test_a_unit_measured_past_the_limit_has_worn_out_by_then():
    t, readings = [0, 10, 20, 30, 25], [10, 9.9, 9.5, 4.9, 4]
    assert wc.wear_lives(t, readings, None, 5, units=list("AAAAB")).tolist() == [30, 25]


def test_swapped_start_and_limit_are_noticed():
    t = np.arange(1.0, 9)
    assert "readings_recede" in codes(analysed(t, 12 - t / 2, 3, 12, "linear"))
    assert "readings_recede" not in codes(analysed(t, 12 - t / 2, 12, 3, "linear"))
