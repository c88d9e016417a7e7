"""Production months, the calendar, late reports and services, on fleets where they are known."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import weibull_core as wc
from benchmarks.disturbed import trial
from benchmarks.field import summary
from benchmarks.forecast import scenario
from tests.helpers import codes
from weibull_core.field import priors
from weibull_core.field.fleet.field_data import Study
from weibull_core.field.fleet.selection import select
from weibull_core.field.options import Options
from weibull_core.field.simulate import standard_fleet
from weibull_core.field.timing.conditional import Conditional
from weibull_core.field.timing.effects import as_built
from weibull_core.field.timing.waiting import Reporting
from xlwings_addin.pages.findings import about_quality

MONTHS = {date(2022, month, 1): 5000 for month in range(1, 13)}
FLEET = standard_fleet(units=None, production=MONTHS, data_cut=date(2024, 6, 30))
TRUTH = scenario(1.5, FLEET, claims=2400)
FRAME = TRUTH.claims(0)
CHANCE = np.random.default_rng(0).random(len(FRAME))


def study_of(frame, fleet=FLEET):
    return Study.of(select(wc.read_claims(frame), fleet), fleet)


def run(frame, fleet=FLEET, **options):
    return wc.forecast(wc.read_claims(frame), fleet, at=60_000, driver="distance", **options)


@pytest.mark.parametrize("dropped", [[], ["production_date"]])
def test_the_gradient_belongs_to_the_likelihood(dropped):
    likelihood = Conditional(study_of(FRAME.drop(columns=dropped)).cohorts)
    theta = np.random.default_rng(0).normal(0, 0.2, likelihood.size)
    steps, reported = 1e-5 * np.eye(theta.size), np.ones((theta.size, likelihood.cohorts.size))
    more, less = (likelihood.at(theta + sign * steps, reported)[0] for sign in (1, -1))
    gradient = likelihood.at(theta[None], reported[:1])[1][0]
    assert gradient == pytest.approx((more - less) / 2e-5, abs=1e-4)


def test_laplaces_evidence_is_the_integral_over_the_prior():
    likelihood = Conditional(study_of(FRAME[:300]).cohorts)
    root, reported = np.zeros((1, likelihood.size, 1)), np.ones((1, likelihood.cohorts.size))
    root[0, :3] = 0.4  # the first quarter's level
    z = np.linspace(-6, 6, 401)
    values = likelihood.at(z[:, None] * root[0].T, reported.repeat(z.size, axis=0))[0]
    exact = np.log(integrate.trapezoid(np.exp(values - values.max()) * stats.norm.pdf(z), z))
    assert likelihood.fit(root, reported).log_evidence[0] == pytest.approx(
        exact + values.max(), abs=0.05
    )


def test_a_late_start_does_not_lengthen_the_delay():
    """Only a long delay brings a young claim into the export."""
    truth = scenario(1, standard_fleet(units=100_000, delay_months=3), 3000, delay_scatter=0.8)
    frame, since = truth.claims(0), date(2023, 7, 1)
    fleet = replace(truth.fleet, delay_months=None, claims_from=since)
    delay = study_of(frame[frame["repair_date"] >= pd.Timestamp(since)], fleet).delay
    assert delay.months.mean() == pytest.approx(3, rel=0.1)


def test_the_share_reported_worked_by_hand():
    lag, start, end = (
        Reporting(np.array([0.5, 2.0])),
        np.array([-3.0, -1, 0]),
        np.array([-1.0, 0, 1]),
    )
    assert lag.known(start, end) == pytest.approx([0.75, 0.25, 0])
    assert lag.known(start, end, 1.0) == pytest.approx([1, 0.5, 0.25])


def test_the_fleet_as_built_is_the_mean_over_its_months():
    found = as_built(np.array([[0.5]]), np.array([[0.5, 1.5]]), 0)
    assert found == pytest.approx(1 - (0.5**0.5 + 0.5**1.5) / 2)


def test_a_clean_fleet_shows_nothing():
    found = study_of(FRAME).findings()
    assert found.levels[:, 0] == pytest.approx(1, abs=0.1) and found.effects.dispersion < 1.1
    assert not (found.standout or found.seasonal or found.late or found.effects.burst)


@pytest.mark.parametrize("dropped", [[], ["production_date"]])
def test_two_bad_months_are_named_and_do_not_bend_the_curve(dropped):
    bad = FRAME["production_date"].dt.month.isin([3, 4])
    result = run(FRAME[bad | (CHANCE < 0.25)].drop(columns=dropped))
    months = result.to_dict()["production"]["months"]
    assert [month["month"] for month in months] == [f"2022-{m:02}" for m in range(1, 13)]
    assert {month["month"] for month in months if month["lower"] > 1.5} <= {"2022-03", "2022-04"}
    assert (months[2]["level"] + months[3]["level"]) / 2 == pytest.approx(4 / 1.5, rel=0.15)
    assert {result.findings.standout.first, result.findings.standout.last} <= {2, 3}
    share = TRUTH.probability(60_000)
    assert result.probability == pytest.approx(share * 1.5 / 4, rel=0.15)
    assert result.latest["lower"] < share / 4 < result.latest["upper"]


def test_without_units_by_month_nothing_is_said_about_quality():
    fleet = replace(FLEET, production=None)
    result = run(FRAME[(FRAME["production_date"].dt.month == 3) | (CHANCE < 0.25)], fleet)
    assert result.latest is None and not result.to_dict()["production"]["units_known"]
    assert "give the units by month" in str(about_quality(result.findings))


def test_a_season_is_found_in_its_months():
    season = 1 + 0.6 * np.cos((FRAME["repair_date"].dt.month - 8) * np.pi / 6)
    found = study_of(FRAME[season / 1.6 > CHANCE]).findings()
    assert found.seasonal and found.season[:, 0].argmax() + 1 in (7, 8, 9)
    assert found.season[[1, 7], 0] == pytest.approx([0.4, 1.6], abs=0.2)


def test_a_lag_is_inferred_and_allowed_for():
    days = 45 * np.exp(0.7 * stats.norm.ppf(CHANCE))
    known = FRAME["repair_date"] + pd.to_timedelta(days, "D") <= pd.Timestamp(FLEET.data_cut)
    result, whole = run(FRAME[known]), run(FRAME)
    _, lower, upper = result.findings.lag_days
    assert 20 < lower < 45 < upper and not result.doubts
    assert result.probability == pytest.approx(whole.probability, rel=0.1)


def test_a_campaign_is_named_and_left_out_and_one_that_goes_on_leaves_no_figure():
    rng = np.random.default_rng(1)
    built = pd.Timestamp("2022-01-01") + pd.to_timedelta(rng.integers(0, 365, 600), "D")
    start = built + pd.Timedelta(days=30)

    def with_campaign(first):
        repair = pd.Timestamp(first) + pd.to_timedelta(rng.integers(0, 61, 600), "D")
        km = (repair - start).days / 30.4 * 1250 * rng.lognormal(0, 0.55, 600)
        rows = {"production_date": built, "registration_date": start, "repair_date": repair}
        return run(pd.concat([FRAME.drop(columns="vin"), pd.DataFrame(rows | {"mileage": km})]))

    past = with_campaign("2023-06-01")
    assert "in June and July 2023" in str(
        next(n.text for n in past.warnings if n.code == "campaign")
    )
    assert (
        past.probability == pytest.approx(TRUTH.probability(60_000), rel=0.12) and not past.doubts
    )
    assert [doubt.code for doubt in with_campaign("2024-05-01").doubts] == ["campaign"]


def test_failures_found_at_the_service_are_allowed_for():
    age = (FRAME["repair_date"] - FRAME["registration_date"]).dt.days + 1
    visit = np.ceil(age / 365) * 365 + np.random.default_rng(4).integers(-10, 11, age.size)
    found = age.where(CHANCE > 0.4, np.maximum(visit, age))
    frame = FRAME.assign(
        repair_date=FRAME["registration_date"] + pd.to_timedelta(found - 1, "D"),
        mileage=FRAME["mileage"] * found / age,
    )
    result = run(frame[frame["repair_date"] <= pd.Timestamp(FLEET.data_cut)])
    assert np.median(result.likelihood.service.inspections.shares) == pytest.approx(0.4, abs=0.06)
    assert result.probability == pytest.approx(TRUTH.probability(60_000), rel=0.12)
    assert "found_late" in codes(result)


def test_an_excess_in_the_first_weeks_is_added_and_does_not_flatten_the_curve():
    days = np.random.default_rng(2).integers(0, 14, 300)
    early = FRAME[:300].assign(mileage=40.0 * days + 5, vin=np.arange(300) + 10**6)
    early["repair_date"] = early["registration_date"] + pd.to_timedelta(days, "D")
    clean, result = run(FRAME), run(pd.concat([FRAME, early]))
    assert result.likelihood.early_excess == pytest.approx(300 / 60_000, rel=0.15)
    assert result.probability - clean.probability == pytest.approx(0.0045, abs=0.002)


@pytest.mark.parametrize("model", ["auto", "weibull2"])
def test_an_export_that_starts_late_is_asked_about_and_then_right(model):
    late = FRAME[FRAME["repair_date"] >= "2023-10-01"]
    asked = run(late, model=model)
    assert asked.doubts[0].code == "early_claims_missing" and "claims_from" in str(
        asked.doubts[0].text
    )
    told = run(late, replace(FLEET, claims_from=date(2023, 10, 1)), model=model)
    assert (
        told.probability == pytest.approx(TRUTH.probability(60_000), rel=0.12) and not told.doubts
    )
    assert told.returns.cumulative.expected[11] == pytest.approx(
        run(FRAME, model=model).returns.cumulative.expected[11], rel=0.12
    )


def test_claims_that_stop_at_a_round_age_or_distance_show_the_warranty():
    age = (FRAME["repair_date"] - FRAME["registration_date"]).dt.days
    study = study_of(FRAME[(age <= 547) & (FRAME["mileage"] <= 40_000)])
    assert (study.fleet.warranty_months, study.fleet.warranty_km) == (18, 40_000)
    assert [notice.code for notice in study.notices()].count("warranty_assumed") == 2
    assert [study_of(TRUTH.claims(seed)).assumed for seed in range(5)] == [()] * 5


def test_claims_that_come_in_threes_widen_the_bounds_like_a_third_of_them():
    third = FRAME.drop(columns="vin")[CHANCE < 1 / 3]
    single, triple = (
        run(third, replace(FLEET, units=20_000, production=None)),
        run(pd.concat([third] * 3)),
    )
    assert triple.study.effects.dispersion == pytest.approx(3, rel=0.25)
    wide, same = (np.log(np.divide(*own.likelihood.band(30_000)[::-1])) for own in (single, triple))
    assert same == pytest.approx(wide, rel=0.3)  # untempered, it would be 42 % narrower


def test_a_weight_scales_the_claims_and_adds_no_evidence():
    some, larger = FRAME[:600].drop(columns="vin"), dict.fromkeys(MONTHS, 20000)
    plain = run(some)
    weighted = run(
        some.assign(Hochrechnungsfaktor=4), replace(FLEET, units=None, production=larger)
    )
    assert weighted.likelihood.answer(60_000) == pytest.approx(
        plain.likelihood.answer(60_000), rel=0.01
    )
    assert weighted.returns.cumulative.expected == pytest.approx(
        4 * plain.returns.cumulative.expected, rel=0.01
    )


def test_more_claims_than_a_model_deserves_narrow_nothing(monkeypatch, afresh):
    def width():
        found = Options(model="weibull2", driver="distance").likelihood(study_of(FRAME))
        return np.log(np.divide(*found.shape_bounds()[::-1]))

    full = width()
    monkeypatch.setattr(priors, "MOST_CLAIMS", len(FRAME) / 4)
    assert width() == pytest.approx(2 * full, rel=0.25)


@pytest.mark.parametrize(
    ("name", "key", "found"),
    [
        ("LIFE_WEIGHTS", "lognormal", "weights"),
        ("USAGE_WEIGHTS", "gamma", "usage_weights"),
        ("DRIVER_WEIGHTS", 1.0, "driver_weights"),
    ],
)
def test_a_prior_weight_multiplies_the_odds(monkeypatch, afresh, name, key, found):
    study = study_of(FRAME[::20])

    def odds():
        share = getattr(Options().likelihood(study), found)[key]
        return share / (1 - share)

    before = odds()
    monkeypatch.setitem(getattr(priors, name), key, 4 * getattr(priors, name)[key])
    assert odds() == pytest.approx(4 * before, rel=0.25)


def test_claims_without_dates_leave_the_priors_of_season_and_lag_as_they_are():
    effects = study_of(FRAME[["mileage"]]).effects
    assert effects.season_weight == pytest.approx(1 - priors.SEASON[0, 0], abs=0.05)
    assert np.mean(effects.lag_months == 0) == pytest.approx(priors.NO_LAG, abs=0.05)
    alike = np.mean(effects.variances[:, 0] < 0.01)
    assert alike == pytest.approx(next(iter(priors.LEVEL_SCATTER.values())), abs=0.07)


def test_a_nevada_chart_with_better_later_shipments_is_not_read_as_wear():
    rng, shipped, levels = np.random.default_rng(3), 20_000, np.repeat([3.0, 1.0], 6)
    returns = rng.poisson(
        shipped * 0.001 * levels[:, None] * (np.arange(24) >= np.arange(12)[:, None])
    )
    months = pd.period_range("2023-01", periods=13, freq="M").astype(str)
    chart = pd.DataFrame(returns[:, :12], columns=months[1:]).where(np.triu(np.ones((12, 12))) > 0)
    chart.insert(0, "Shipped", shipped)
    chart.insert(0, "Ship month", months[:-1])
    result = wc.forecast_nevada(wc.NevadaChart.of(wc.read_nevada(chart)))
    assert result.returns.cumulative.expected[11] == pytest.approx(returns[:, 12:].sum(), rel=0.15)
    first, *_, last = result.to_dict()["production"]["months"]
    assert (
        first["month"] == "2023-01"
        and first["lower"] < 1.5 < first["upper"]
        and last["level"] < 0.7
    )


def test_the_back_test_prints_the_same_as_last_year():
    trials = wc.backtest(wc.read_claims(FRAME[::4]), FLEET, model="weibull2").to_dict()["trials"]
    same = FRAME[::4]["repair_date"].between("2023-04-01", "2023-06-30").sum()
    assert (trials[0]["cut"], trials[0]["same_as_last_year"]) == ("2024-03-31", same)


@pytest.mark.everything
def test_a_quick_part_of_the_disturbed_benchmark():
    found = summary(pd.DataFrame([trial(seed) for seed in range(500_000, 500_024)]))
    assert found["Error"] <= 0.25 and found["Bounds cover"] >= 0.75 and found["Figure given"] >= 0.9
    assert found["Next year: error"] <= 0.22 and found["Next year: covered"] >= 0.8
