"""Parts, isochrones and repeat repairs on fleets in which the answer was planted."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

import weibull_core as wc
from benchmarks.forecast import scenario
from tests.helpers import EXAMPLE, codes
from weibull_core.field.simulate import Scenario, standard_fleet
from weibull_core.life.curves import Weibull
from weibull_core.studies.repeats import Repeats

pytestmark = pytest.mark.slow

FLEET = standard_fleet()


def test_an_early_failing_and_a_wearing_part_are_told_apart():
    truths = {"Seal": scenario(0.6, claims=400), "Bearing": scenario(2.5, claims=250)}
    truths |= {"Fuse": scenario(1, claims=150), "Clip": scenario(1, claims=4)}
    frames = [t.claims(seed).assign(part=name) for seed, (name, t) in enumerate(truths.items())]
    result = wc.analyse_parts(wc.read_claims(pd.concat(frames)), FLEET, at=60_000).to_dict()
    assert [(part["name"], part["behaviour"]) for part in result["parts"]] == [
        ("Seal", "early"),
        ("Bearing", "wear"),
        ("Fuse", "chance"),
        ("Clip", "too_few"),
    ]
    for part, truth in zip(result["parts"][:3], truths.values(), strict=False):
        assert part["shape"] == pytest.approx(truth.life.shape, rel=0.15)
        assert part["probability"] == pytest.approx(truth.probability(60_000), rel=0.3)
    assert sum(part["share"] for part in result["parts"]) == pytest.approx(1)


def test_a_claim_may_name_several_parts_and_a_few_claims_rarely_get_a_verdict():
    frame = scenario(1, claims=400).claims(0)
    frame["part"] = [f"Pump; Hose {i % 20}" for i in range(len(frame))]
    pump, *hoses = wc.analyse_parts(wc.read_claims(frame), FLEET).parts
    assert (pump.km.size, pump.share, len(hoses)) == (len(frame), 1, 20)
    assert [hose.behaviour for hose in hoses].count("open") >= 16


def test_a_parts_points_lie_on_its_forecast_and_none_exceeds_the_whole():
    fleet = standard_fleet(warranty_months=36, warranty_km=100_000)
    result = wc.analyse_parts(wc.read_claims(EXAMPLE), fleet)
    pump = result.parts[0]
    km, share = pump.corrected
    assert share[km > 10_000] == pytest.approx(
        pump.likelihood.probability(km[km > 10_000]), rel=0.3
    )
    distances = [10_000, 50_000, 150_000, 300_000]
    whole = result.forecast.likelihood.probability(distances)
    assert all((part.likelihood.probability(distances) < whole).all() for part in result.parts)


def test_parts_need_their_column():
    with pytest.raises(wc.InputError, match="name no parts"):
        wc.analyse_parts(wc.read_claims(scenario(1).claims(0)), FLEET)


def with_bad_may(seed, extra):
    usual = scenario(1.3).claims(seed).drop(columns="vin")
    more = scenario(1.3, claims=500 * extra).claims(1000 + seed).drop(columns="vin")
    return pd.concat([usual, more[more["production_date"].dt.month == 5]])


@pytest.mark.everything
def test_a_planted_month_stands_out_and_others_rarely_do():
    def marked(extra):
        tables = (wc.read_claims(with_bad_may(seed, extra)) for seed in range(30))
        return [list(wc.isochrones(claims, FLEET).ratios) for claims in tables]

    assert marked(1.5).count([date(2022, 5, 1)]) >= 27
    assert marked(1e-6).count([]) >= 27


def test_two_months_are_compared_and_one_is_not():
    claims = wc.read_claims(with_bad_may(0, 2))
    periods = (
        {"produced_from": date(2022, month, 1), "produced_to": date(2022, 5, 31)}
        for month in (4, 5)
    )
    two, one = (wc.isochrones(claims, standard_fleet(units=3300, **period)) for period in periods)
    assert list(two.ratios) == [date(2022, 5, 1)] and not one.compared


def test_an_isochrone_is_counted_only_where_the_whole_month_is_that_old():
    frame = scenario(1.3).claims(0)
    table = {date(2022, month, 1): 1000 * month for month in range(1, 13)}
    result = wc.isochrones(wc.read_claims(frame), standard_fleet(units=None, production=table))
    age = (frame["repair_date"] - frame["registration_date"]).dt.days / 30.4375
    march = ((frame["production_date"].dt.month == 3) & (age <= 12)).sum()
    months, column = result.to_dict()["months"], result.to_dict()["ages"].index(12)
    assert months[2]["rates"][column] == pytest.approx(march / 3000)
    assert [month["rates"][column] is None for month in months] == [False] * 11 + [True]
    assert "even_production" not in codes(result)


@pytest.mark.parametrize("entered", [True, False])
@pytest.mark.everything
def test_the_true_life_is_recovered_under_repeat_repairs(entered):
    truth = Scenario(Weibull(1.5, 60_000), standard_fleet(units=4000))
    options = {"mileage": truth.mileage() if entered else None, "method": "mle"}
    results = [
        wc.repeat_repairs(wc.read_claims(truth.claims(seed, repairs=8)), truth.fleet, **options)
        for seed in range(7)
    ]
    found = np.median([(r.all_parts.shape, r.all_parts.scale) for r in results], axis=0)
    assert found == pytest.approx([1.5, 60_000], rel=0.05)
    assert all(result.alike for result in results)
    counts = np.sum([(r.repeats, r.expected_repeats) for r in results], axis=0)
    assert counts[0] > 500 and counts[0] == pytest.approx(counts[1], rel=0.12)


def test_replacements_that_fail_early_are_told_from_the_originals():
    frame = scenario(2).claims(0)
    again = frame[:40].assign(mileage=frame["mileage"] + 500)
    assert not wc.repeat_repairs(wc.read_claims(pd.concat([frame, again])), FLEET).alike


@pytest.mark.parametrize(
    ("repeats", "expected", "alike"),
    [(0, 2.3, True), (0, 7.0, False), (1, 0.1, True), (5, 0.7, False), (1300, 1000.0, True)],
)
def test_a_count_of_repeats_that_chance_explains_is_no_difference(repeats, expected, alike):
    """Poisson's chances are 10 %, 0.09 %, 10 % and 0.08 %; the last ratio is immaterial."""
    assert Repeats(None, None, None, repeats, expected, ()).alike is alike


def test_repeat_repairs_refuse_a_sample():
    claims = wc.read_claims(scenario(1.5).claims(0).assign(claim_weight=3))
    with pytest.raises(wc.InputError, match="are a sample"):
        wc.repeat_repairs(claims, FLEET, model="weibull2")


def test_repeat_repairs_need_the_vehicle_and_skip_a_claim_sent_twice():
    frame = scenario(1.5).claims(0)
    with pytest.raises(wc.InputError, match="told by the vehicle"):
        wc.repeat_repairs(wc.read_claims(frame.drop(columns="vin")), FLEET)
    result = wc.repeat_repairs(wc.read_claims(pd.concat([frame, frame[:5]])), FLEET)
    assert result.repeats == 0 and "duplicate_claims" in codes(result)


def test_a_part_has_eckels_points_of_its_own():
    claims, fleet = wc.read_claims(EXAMPLE), standard_fleet()
    mileage = wc.ThreePointMileage(600, 1600, 2800)
    pump = wc.analyse_parts(claims, fleet, mileage).parts[0]
    alone = wc.forecast(claims, fleet, mileage, filters={"part": [pump.name]})
    assert pump.points.prognosis == pytest.approx(alone.points.prognosis)
    assert pump.likelihood.answer(60_000)["lower"] == pump.likelihood.band(60_000)[0][0]
