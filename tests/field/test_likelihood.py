"""The likelihood forecast on fleets with a known truth. The benchmark runs the full set."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

import weibull_core as wc
from benchmarks.forecast import AT, cases, measure, scenario
from tests.helpers import codes
from weibull_core.field.fleet.field_data import Study
from weibull_core.field.fleet.selection import select
from weibull_core.field.options import Options
from weibull_core.field.simulate import Scenario, standard_fleet
from weibull_core.life.curves import Limited, Mixture, Weibull

pytestmark = pytest.mark.slow


def run(truth, seed=0, entered=False, frame=None, model="weibull2", **options):
    claims = wc.read_claims(truth.claims(seed) if frame is None else frame)
    mileage = truth.mileage() if entered else None
    return wc.forecast(claims, truth.fleet, mileage, AT, model=model, **options)


def named(truth, seed, entered=False, model="weibull2", driver="auto"):
    """The named model alone, without what `auto` gives beside it."""
    study = Study.of(select(wc.read_claims(truth.claims(seed)), truth.fleet), truth.fleet)
    return Options(truth.mileage() if entered else None, model=model, driver=driver).likelihood(
        study
    )


def median_ratio(truth, seeds=12, **options):
    shares = [named(truth, s, driver="distance", **options).probability(AT) for s in range(seeds)]
    return np.median(shares) / truth.probability(AT)


@pytest.mark.everything
def test_a_quick_part_of_the_benchmark():
    names = ["shape 0.7, gamma usage", "shape 1, lognormal usage", "shape 2, weibull usage"]
    names += ["shape 3, lognormal usage", "young fleet", "warranty 18 months, 30,000 km"]
    known = {case.name: case for case in cases()}
    outcomes = [measure(known[name], range(15 * i, 15 * i + 15)) for i, name in enumerate(names)]
    assert np.mean([outcome.error for outcome in outcomes]) == pytest.approx(0, abs=0.05)
    assert np.mean([outcome.spread for outcome in outcomes]) <= 0.12
    # Two standard errors of 90 runs.
    assert 0.84 <= np.mean([outcome.covered for outcome in outcomes]) <= 0.97
    assert 0.84 <= np.mean([outcome.returns_covered for outcome in outcomes]) <= 0.97


@pytest.mark.parametrize(
    ("model", "life"),
    [
        ("weibull3", Weibull(1.6, 110_000, 6000)),
        ("limited", Limited(0.08, Weibull(2, 16_000))),
        ("mixture", Mixture(Weibull(1.5, 2000), Weibull(3, 85_000), 0.015)),
    ],
)
@pytest.mark.everything
def test_a_bent_life_is_recovered_and_a_straight_line_is_doubted(model, life):
    truth = Scenario(life)
    assert median_ratio(truth, model=model) == pytest.approx(1, abs=0.1)
    assert {"poor_fit", "other_model"} & codes(run(truth))


def test_a_delay_that_never_varies_is_read_from_the_production_dates():
    truth = scenario(2, standard_fleet(delay_months=2))
    fleet = replace(truth.fleet, delay_months=None)
    delay = Study.of(select(wc.read_claims(truth.claims(0)), fleet), fleet).delay
    assert delay.months == pytest.approx(2, abs=1 / 30)


def test_uneven_production_is_allowed_for(steady):
    table = {date(2022, 1, 1): 2000, date(2022, 6, 1): 2000, date(2022, 12, 1): 16_000}
    truth = scenario(1.5, standard_fleet(production=table))
    assert median_ratio(truth) == pytest.approx(1, abs=0.06)


def test_late_reports_are_allowed_for_when_the_claims_carry_their_date():
    truth = scenario(2, claims=5000, fleet=standard_fleet(units=200_000), report_delay=2)
    frame = truth.claims(0)
    known, ignored = run(truth, frame=frame), run(truth, frame=frame.drop(columns="report_date"))
    assert known.to_dict()["likelihood"]["report_delay_months"] == pytest.approx(2, rel=0.1)
    assert known.probability == pytest.approx(truth.probability(AT), rel=0.07)
    assert ignored.probability < 0.8 * truth.probability(AT)


def test_claims_without_dates_count():
    truth = scenario(2, claims=3000, fleet=standard_fleet(units=120_000))
    frame = truth.claims(0)
    frame.loc[::2, "repair_date"] = None
    assert run(truth, frame=frame).probability == pytest.approx(truth.probability(AT), rel=0.08)
    bare = run(truth, entered=True, frame=frame[["mileage"]])
    assert bare.probability == pytest.approx(truth.probability(AT), rel=0.08)


@pytest.mark.parametrize("driver", ["distance", "age"])
def test_entered_mileage_tells_distance_from_age(driver):
    truth = scenario(2, driver=driver)
    fits = [named(truth, seed, entered=True) for seed in range(10)]
    assert {fit.age_power for fit in fits} == {float(driver == "age")}
    # These fleets' usage does not fall, as the forecast expects; by age that adds 5 %.
    median = np.median([fit.probability(AT) for fit in fits])
    assert median == pytest.approx(truth.probability(AT), rel=0.10 if driver == "age" else 0.08)
    result = run(truth, entered=True)
    assert ("failure_by_age" in codes(result)) == (driver == "age")
    assert result.to_dict()["eckel"]["assumption_holds"] == (driver != "age")


@pytest.mark.everything
def test_from_claims_alone_the_bounds_hold_distance_and_age():
    truth = scenario(2, driver="age")
    results = [named(truth, seed).to_dict(AT) for seed in range(40)]
    share = truth.probability(AT)
    assert np.median([abs(r["probability"] / share - 1) for r in results]) <= 0.20
    assert np.median([r["probability_if_age"] for r in results]) == pytest.approx(share, rel=0.10)
    assert np.mean([r["lower"] < share < r["upper"] for r in results]) >= 0.75
    for result in results:
        ends = (
            Weibull(result["shape"], result["scale"]).probability(AT),
            result["probability_if_age"],
        )
        assert 0.99 * min(ends) <= result["probability"] <= 1.01 * max(ends)
    settled = named(truth, 0, driver="distance").to_dict(AT)
    assert settled["lower"] > results[0]["lower"] and settled["probability_if_age"] is None
    line = Weibull(settled["shape"], settled["scale"])
    assert settled["probability"] == pytest.approx(line.probability(AT))


def test_eckel_stays_classic_unless_the_mileage_is_corrected():
    truth = scenario(2, claims=3000, fleet=standard_fleet(units=120_000))
    classic, corrected = run(truth), run(truth, corrected_mileage=True)
    assert classic.eckel_probability < 0.55 * truth.probability(AT)
    assert corrected.eckel_probability == pytest.approx(truth.probability(AT), rel=0.15)
    assert vars(corrected.mileage) == pytest.approx(vars(truth.mileage()), rel=0.1)
    assert (classic.mileage_source, corrected.mileage_source) == ("claims", "corrected")


def test_eckels_result_survives_a_failed_likelihood_with_the_reason():
    two = pd.DataFrame({"mileage": [9000, 20_000]})
    result = run(scenario(2), entered=True, frame=two, skip_last=0).to_dict()
    assert result["likelihood"] is result["returns"] is None and not result["reliable"]
    assert result["probability"] == result["eckel"]["probability"] > 0
    assert "needs 3 claims" in result["warnings"][0]["message"]


@pytest.mark.parametrize("model", ["auto", "mixture"])
def test_the_forecast_survives_a_failure_of_eckels_fit(model):
    truth = scenario(2)
    sound = run(truth, model=model, driver="distance")
    result = run(truth, model=model, driver="distance", skip_last=len(sound.points.km) - 1)
    assert result.probability == sound.probability and "eckel_failed" in codes(result)
    assert result.to_dict()["eckel"] is None and result.to_dict()["reliable"] == (not sound.doubts)


def test_a_model_without_an_optimum_still_gives_a_forecast():
    truth = Scenario(Weibull(0.5, 3e7, 500))  # its likelihood grows without end near t0
    (lower,), (upper,) = named(truth, 0, model="weibull3").band(AT)
    assert 0.9 * lower < truth.probability(AT) < 1.1 * upper < 2 * lower


def test_a_distance_far_beyond_the_data_is_warned_of():
    near = run(scenario(2))
    assert "far_extrapolation" not in codes(near)
    assert "far_extrapolation" in codes(replace(near, at=400_000))


def test_the_same_claims_in_any_order_give_the_same_result(afresh):
    truth = scenario(1.5)
    first, again = (run(truth, model="auto").to_dict() for _ in range(2))
    shuffled = run(
        truth, frame=truth.claims(0).sample(frac=1, random_state=0), model="auto"
    ).to_dict()
    assert first == again
    for key in ("probability", "lower", "upper"):
        assert shuffled["likelihood"][key] == pytest.approx(first["likelihood"][key], rel=1e-4)
