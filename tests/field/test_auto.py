"""The weighed forecast on fleets as the field makes them, on little data, and on real fleets."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

import weibull_core as wc
from benchmarks import buses, real_fleets
from benchmarks.field import summary, trial
from benchmarks.fleets import AT, draw_fleet
from benchmarks.forecast import scenario
from tests.helpers import codes
from weibull_core.field.simulate import Scenario, standard_fleet
from weibull_core.life.curves import Competing, Limited, Lognormal, Mixture, Weibull


def forecast(truth, frame=None, **options):
    claims = wc.read_claims(truth.claims(0) if frame is None else frame)
    return wc.forecast(claims, truth.fleet, **options)


@pytest.mark.everything
def test_a_quick_part_of_the_field_benchmark():
    found = summary(pd.DataFrame([trial(seed) for seed in range(20_000, 20_030)]))
    assert found["Error"] <= 0.20 and found["Off by 2"] <= 0.10 and found["Upper/lower"] <= 2.5
    assert found["Bounds cover"] >= 0.8 and found["Figure given"] >= 0.9
    assert found["Next year: error"] <= 0.12 and found["Next year: covered"] >= 0.85


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "life"),
    [
        ("weibull2", Weibull(1.5, 150_000)),
        ("weibull3", Weibull(1.2, 200_000, 7000)),
        ("lognormal", Lognormal(80_000, 0.9)),
        ("limited", Limited(0.1, Weibull(2, 14_000))),
        ("competing", Competing(Weibull(0.6, 1e7), Weibull(3, 80_000))),
        ("mixture", Mixture(Weibull(2.5, 4000), Weibull(3, 80_000), 0.03)),
    ],
)
def test_each_kind_of_life_gets_most_weight_and_the_points_follow_the_forecast(model, life):
    truth = Scenario(life)
    result = forecast(truth, at=100_000)
    found = result.to_dict()["likelihood"]
    assert max(found["weights"], key=found["weights"].get) == model == result.reading.model
    assert sum(found["weights"].values()) == pytest.approx(1) and not result.doubts
    assert found["probability"] == pytest.approx(truth.probability(100_000), rel=0.15)
    km, shares = (values[300:-30:50] for values in result.corrected_points)
    assert shares == pytest.approx(result.likelihood.probability(km), rel=0.12)


@pytest.mark.slow
def test_a_named_model_has_auto_beside_it_and_eckel_keeps_the_line_under_auto():
    truth = Scenario(Limited(0.05, Weibull(2, 14_000)))
    auto, line = (forecast(truth, model=model).to_dict() for model in ("auto", "weibull2"))
    assert line["likelihood"]["weights"] == {"weibull2": pytest.approx(1)}
    assert line["auto"]["probability"] == auto["probability"] < line["likelihood"]["lower"]
    assert auto["eckel"] == line["eckel"] and auto["eckel"]["model"] == "weibull2"
    assert auto["likelihood"]["shape"] == pytest.approx(line["likelihood"]["shape"], rel=0.03)
    assert forecast(truth, shape=2.0).to_dict()["likelihood"]["shape"] == pytest.approx(2)


def test_a_search_that_strays_far_still_ends_at_a_life_that_explains_the_claims():
    drawn = draw_fleet(100_144)  # early failures and steep wear, which no batch comes near
    result = wc.forecast(wc.read_claims(drawn.claims), drawn.fleet)
    assert result.reading.cause == "several_causes"
    assert result.returns.cumulative.expected[11] == pytest.approx(drawn.next_year, rel=0.15)


def test_claims_older_than_any_unit_get_no_figure():
    ages = pd.DataFrame({"months_in_service": np.linspace(22.5, 23.9, 60)})
    with pytest.raises(wc.WeibullError, match="No model can explain"):
        wc.forecast(wc.read_claims(ages), standard_fleet(delay_months=12))


@pytest.mark.parametrize(("shape", "step"), [(1, 1000), (2, 5000)])
def test_rounded_readings_give_about_the_same_forecast(shape, step):
    truth = scenario(shape)
    frame = truth.claims(1)
    rounded = frame.assign(mileage=(frame["mileage"] / step).round() * step)
    exact, result = (forecast(truth, own, at=60_000).likelihood for own in (frame, rounded))
    assert np.ravel(result.figures(60_000)) == pytest.approx(
        np.ravel(exact.figures(60_000)), rel=0.15
    )


def test_the_figure_does_not_hang_on_where_the_search_for_the_usage_sets_out():
    """Here the true family is far behind at first. With 20 times the pairs the figure is 14.6 %."""
    truth = Scenario(Weibull(1.5, 200_000, 8000))
    frame = truth.claims(4)
    for claims in (frame, frame.drop(index=5), frame.drop(index=300)):
        assert forecast(truth, claims, at=60_000).probability == pytest.approx(0.146, rel=0.05)


def test_a_few_km_that_lack_a_digit_show_neither_age_nor_a_shorter_t0():
    for truth in (scenario(2), Scenario(Weibull(1.5, 200_000, 8000))):
        frame = truth.claims(1)
        slipped = frame.assign(mileage=frame["mileage"] // np.where(frame.index % 150 == 1, 10, 1))
        exact, result = (forecast(truth, own, at=60_000) for own in (frame, slipped))
        assert result.by_distance and result.probability == pytest.approx(
            exact.probability, rel=0.1
        )


def test_b10_is_where_the_forecast_reaches_a_tenth():
    likelihood = forecast(scenario(2)).likelihood
    assert likelihood.probability(likelihood.life(0.1)) == pytest.approx(0.1, rel=0.01)


def test_odometer_readings_replace_the_three_points_and_narrow_the_bounds():
    drawn = draw_fleet(20_004)
    claims, readings = wc.read_claims(drawn.claims), wc.read_odometers(drawn.odometers)
    alone, known = (wc.forecast(claims, drawn.fleet, odometers=own) for own in (None, readings))
    months = (pd.Timestamp(drawn.fleet.data_cut) - drawn.odometers["registration_date"]).dt.days
    rate = (drawn.odometers["mileage"] / months * 30.4375).quantile(0.632)
    assert known.mileage_source == "odometers"
    assert known.mileage.q632 == pytest.approx(rate, rel=0.03)
    # The claims have their say too, and 300 readings fix this point only to 4 %.
    assert known.likelihood.mileage.q632 == pytest.approx(rate, rel=0.1)
    wide, narrow = (np.divide(*result.likelihood.band(AT)[::-1]) for result in (alone, known))
    assert narrow < wide and "odometers" not in known.sources_of_doubt
    with pytest.raises(wc.InputError, match="not both"):
        wc.forecast(claims, drawn.fleet, alone.mileage, odometers=readings)


def test_unusable_odometer_readings_are_named_and_a_vehicle_counts_once():
    drawn = draw_fleet(20_004)
    frame = drawn.odometers.assign(vin=np.arange(300) % 19)
    frame["registration_date"] = frame.groupby("vin")["registration_date"].transform("min")
    frame.loc[3, "mileage"] = 0
    with pytest.raises(wc.InputError, match=r"readings of 19 vehicles.*Row 5"):
        wc.forecast(wc.read_claims(drawn.claims), drawn.fleet, odometers=wc.read_odometers(frame))


def test_ten_claims_give_wide_bounds_and_nine_a_refusal():
    truth = scenario(1.5, claims=12)
    frame = next(own for seed in range(50) if len(own := truth.claims(seed)) == 10)
    result = forecast(truth, frame)
    (lower,), (upper,) = result.likelihood.band(AT)
    assert lower < truth.probability(AT) < upper and upper > 4 * lower
    assert result.mileage_source == "corrected" and not result.doubts
    with pytest.raises(wc.InputError, match="needs 10 claims, and there are 9"):
        forecast(truth, frame[:9])


def test_dates_alone_give_the_whole_forecast_in_months():
    truth = scenario(1.5, standard_fleet(units=100_000, warranty_months=30), 2500, driver="age")
    frame = truth.claims(0).drop(columns="mileage")
    result = forecast(truth, frame, at=24)
    assert result.probability == pytest.approx(truth.life.probability(24), rel=0.06)
    assert result.eckel_probability == pytest.approx(truth.life.probability(24), rel=0.1)
    coming = len(truth.failures(0)) - len(frame)
    assert result.returns.cumulative.expected[-1] == pytest.approx(coming, rel=0.1)
    assert forecast(truth, frame).at == 30
    claims = wc.read_claims(frame.assign(part="Board"))
    assert all(trial.held for trial in wc.backtest(claims, truth.fleet).trials)
    assert wc.analyse_parts(claims, truth.fleet, at=24).to_dict()["parts"][0][
        "probability"
    ] == pytest.approx(result.probability)
    with pytest.raises(wc.InputError, match="in months of service"):
        forecast(truth, frame, at=100_000)


def test_km_missing_mostly_from_older_claims_bias_nothing():
    truth = scenario(2, standard_fleet(units=100_000), claims=2500)
    frame = truth.claims(0)
    old = (frame["repair_date"] - frame["registration_date"]).dt.days > 400
    gappy = frame.assign(mileage=frame["mileage"].mask(old & (frame.index % 3 > 0)))
    whole, result = (forecast(truth, own, at=60_000) for own in (frame, gappy))
    assert result.probability == pytest.approx(whole.probability, rel=0.08)
    assert result.eckel_probability == pytest.approx(whole.eckel_probability, rel=0.08)


@pytest.mark.parametrize("dropped", [[], ["production_date"]])
@pytest.mark.parametrize("delay", [0, 4])
def test_an_unknown_delay_is_found_in_the_claims(delay, dropped):
    truth = scenario(1.5, standard_fleet(delay_months=delay), delay_scatter=0.8)
    claims = wc.read_claims(truth.claims(0).drop(columns=dropped))
    result = wc.forecast(claims, standard_fleet(delay_months=None), driver="distance")
    found = result.likelihood.service.delay.months.mean()
    assert found == pytest.approx(delay, abs=1.2 if dropped else 0.4)


def test_a_change_in_production_is_pointed_out_where_a_named_model_ignores_it():
    truth = scenario(1.5, claims=900)
    frame = truth.claims(0)
    mended = frame[
        (frame["production_date"] < pd.Timestamp(date(2022, 7, 1))) | (frame.index % 3 == 0)
    ]
    named = {"model": "weibull2", "driver": "distance"}
    assert "production_trend" in codes(forecast(truth, mended, **named))
    assert "production_trend" not in codes(forecast(truth, **named))


def test_the_real_back_tests(reference):
    fleets, held = real_fleets.read_fleets(reference), []
    for name, days in real_fleets.CUTS.items():
        for day in days:
            _, year, actual, _ = real_fleets.back_test(fleets, name, day)
            assert 1 / 3 <= year["expected"] / actual <= 3.2
            held.append(year["lower"] <= actual <= year["upper"])
    assert len(held) == 11 and sum(held) >= 9


def test_the_real_buses(reference):
    engines, odometer = (pd.read_csv(reference / f"bus_{n}.csv") for n in ("engines", "odometer"))
    full, results = buses.at_cut(engines, odometer, buses.CUTS[-1])[1:]
    for result in results:
        (lower,), (upper,) = result.likelihood.band(buses.AT)
        assert lower < full < upper and result.probability == pytest.approx(full, rel=0.15)
