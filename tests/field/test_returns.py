from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

import weibull_core as wc
from benchmarks.forecast import scenario
from tests.helpers import as_json, codes, refusal
from weibull_core.field.likelihood.returns import Coming
from weibull_core.field.simulate import Scenario, known_by, standard_fleet
from weibull_core.life.curves import Limited, Weibull

LARGE = {"units": 400_000, "warranty_months": 30, "warranty_km": 60_000}


def test_returns_match_each_simulated_month_and_end_with_the_warranty(steady):
    truth = scenario(1.5, standard_fleet(**LARGE), claims=10_000)
    failures = truth.failures(0)
    known = known_by(failures, truth.fleet.data_cut)
    returns = wc.forecast(
        wc.read_claims(known), truth.fleet, cost_per_claim=850, model="weibull2"
    ).returns
    actual = np.array([len(known_by(failures, end)) - len(known) for end in returns.ends])
    assert returns.to_warranty_end and actual[-1] == len(failures) - len(known)
    monthly = returns.monthly.expected
    assert (np.abs(np.diff(actual, prepend=0) - monthly) < 4 * np.sqrt(monthly + 1)).all()
    # Over ten seeds the total is 1.5 % too high, and scatters by 1.7 %.
    assert returns.cumulative.expected[-1] == pytest.approx(actual[-1], rel=0.05)
    assert monthly.sum() == pytest.approx(returns.cumulative.expected[-1])
    assert monthly[-1] < 0.02 * monthly[0]
    result = returns.to_dict()
    assert result["cost"] == pytest.approx({key: 850 * n for key, n in result["total"].items()})


def test_the_last_bit_of_a_chance_does_not_change_the_intervals():
    drawn = np.outer(np.linspace(0.8, 1.2, 300), [40, 90, 90, 150, 400])
    nudged = drawn * (1 + 1e-14 * np.random.default_rng(0).standard_normal(drawn.shape))
    first, second = (Coming.weighed(own, np.ones(300), 20_000, 0.2) for own in (drawn, nudged))
    assert np.array_equal(first.trials(), second.trials())


def test_a_cost_column_gives_the_mean_and_widens_the_interval_by_its_scatter():
    truth = scenario(1.5, claims=60)
    frame = truth.claims(0)
    costs = np.random.default_rng(0).lognormal(6, 1.2, len(frame)).round(2)
    claims = wc.read_claims(frame.assign(cost=costs))
    own = wc.forecast(claims, truth.fleet, driver="distance")
    flat = replace(own, plan=wc.Plan(cost_per_claim=costs.mean()))
    scattered, even = (result.returns.to_dict()["cost"] for result in (own, flat))
    assert scattered["expected"] == pytest.approx(even["expected"])
    assert scattered["lower"] < even["lower"] and scattered["upper"] > even["upper"]
    # On the log scale, the variances of the count, the mean cost and the coming costs add up.
    wide, narrow = (np.log(cost["upper"] / cost["lower"]) / 3.29 for cost in (scattered, even))
    coming = own.returns.cumulative.expected[-1]
    added = (costs.std() / costs.mean()) ** 2 * (1 / costs.size + 1 / coming)
    assert wide == pytest.approx(np.sqrt(narrow**2 + added), rel=0.04) and wide > 1.06 * narrow
    assert own.returns.price.scatter == pytest.approx(costs.std(ddof=1) / costs.mean())


def test_future_production_adds_its_own_claims():
    truth = scenario(1.5, standard_fleet(**LARGE), claims=10_000)
    claims = wc.read_claims(truth.claims(0))
    without, more = (
        wc.forecast(claims, truth.fleet, future_units=units, future_months=6).returns
        for units in (0, 50_000)
    )
    added = more.cumulative.expected[-1] - without.cumulative.expected[-1]
    assert added == pytest.approx(len(truth.failures(1)) * 300_000 / 400_000, rel=0.06)
    assert len(more.ends) > 36


def test_the_back_test_counts_the_claims_and_sees_nothing_of_the_future():
    truth = scenario(2)
    frame = truth.claims(3)
    trials = wc.backtest(wc.read_claims(frame), truth.fleet).trials
    assert [trial.cut.month for trial in trials] == [9, 6, 3, 12]
    for trial in trials:
        then = known_by(frame, trial.cut)
        alone = wc.forecast(wc.read_claims(then), standard_fleet(data_cut=trial.cut))
        assert (trial.known, trial.actual[-1]) == (len(then), len(frame) - len(then))
        assert trial.probability == pytest.approx(alone.probability)
    assert sum(trial.held for trial in trials) >= 3


@pytest.mark.slow
def test_the_back_test_exposes_a_wrong_model(steady):
    truth = Scenario(Limited(0.06, Weibull(2.5, 10_000)))
    claims = wc.read_claims(truth.claims(0))
    line, weighed = (
        wc.backtest(claims, truth.fleet, model=m, driver="distance").trials
        for m in ("weibull2", "auto")
    )
    assert all(trial.actual[-1] < trial.lower for trial in line)
    assert sum(trial.held for trial in weighed) >= 3


def test_the_back_test_needs_repair_dates():
    truth = scenario(2)
    with pytest.raises(wc.InputError, match="needs the repair dates"):
        wc.backtest(wc.read_claims(truth.claims(0)[["mileage"]]), truth.fleet)


def nevada(seed, shipped=2000, labels=None, life=None):
    """Twelve shipments, and the returns that the next twelve months will really bring."""
    chances = np.random.default_rng(seed).random((12, shipped))
    lives = np.minimum((life or Weibull(1.4, 120)).life(chances), 1e4)
    months = np.arange(12)[:, None] + lives.astype(int)
    labels = labels or [f"2023-{i:02d}" for i in range(1, 13)]
    rows = [
        [label, shipped, *np.bincount(own, minlength=12)[:12]]
        for label, own in zip(labels, months, strict=True)
    ]
    frame = pd.DataFrame(rows, columns=["Liefermonat", "Stückzahl", *labels])
    return frame, int(((months >= 12) & (months < 24)).sum())


def from_chart(frame, **options):
    return wc.forecast_nevada(wc.NevadaChart.of(wc.read_nevada(frame)), **options)


@pytest.mark.slow
@pytest.mark.everything
def test_a_nevada_charts_intervals_cover_the_next_year():
    covered, shapes = [], []
    for seed in range(100):
        frame, actual = nevada(seed)
        result = from_chart(frame, model="weibull2")
        year = result.returns.cumulative.at(11)
        covered.append(year["lower"] <= actual <= year["upper"])
        shapes.append(result.fit.shape)
    assert 0.84 <= np.mean(covered) <= 0.96  # two standard errors of 100 runs
    assert np.median(shapes) == pytest.approx(1.4, rel=0.02)


def test_a_nevada_chart_of_a_bad_batch_is_not_taken_for_a_line():
    frame, actual = nevada(0, life=Limited(0.05, Weibull(2, 4)))
    line, weighed = from_chart(frame, model="weibull2"), from_chart(frame)
    assert line.returns.cumulative.expected[11] > 2 * actual
    assert weighed.returns.cumulative.expected[11] == pytest.approx(actual, rel=0.15)
    assert weighed.weights["limited"] > 0.5 and weighed.fit.shape == line.fit.shape


@pytest.mark.parametrize(
    "labels",
    [
        [str(i) for i in range(1, 13)],
        [f"01.{i:02d}.2023" for i in range(1, 13)],
        ["Jul", "Aug", "Sep", "Okt", "Nov", "Dez", "Jan", "Feb", "Mrz", "Apr", "Mai", "Jun"],
    ],
)
def test_months_may_be_numbers_dates_or_names(labels):
    assert from_chart(nevada(0, labels=labels)[0]).fit.shape == from_chart(nevada(0)[0]).fit.shape


def test_totals_remarks_and_months_still_to_come_are_no_returns():
    frame = nevada(0)[0]
    laid_out = frame.assign(**{"2024-01": None, "Summe": 99, "Bemerkung": "geprüft"})
    assert from_chart(laid_out).returns.to_dict() == from_chart(frame).returns.to_dict()
    assert [notice.code for notice in wc.read_nevada(laid_out).notices] == ["empty_months"]


def test_returns_under_a_mistyped_month_are_not_lost():
    with pytest.raises(wc.InputError, match="“Dezmber” is not a month"):
        from_chart(nevada(0)[0].rename(columns={"2023-12": "Dezmber"}))


@pytest.mark.parametrize(("entry", "at_once"), [(None, False), (0, True), (1, True)])
def test_service_begins_in_the_month_shipped_only_if_that_has_an_entry(entry, at_once):
    rows = [["Jun", 100, entry, 1, 2, 1], ["Jul", 140, None, None, 2, 2]]
    rows += [["Aug", 150, None, None, None, 1], ["Sep", 90, None, None, None, None]]
    table = wc.read_nevada(
        pd.DataFrame(rows, columns=["Month", "Shipped", "Jun", "Jul", "Aug", "Sep"])
    )
    assert wc.NevadaChart.of(table).ages[:, -1].tolist() == [age + at_once for age in (3, 2, 1, 0)]


def test_returns_after_the_warranty_do_not_count():
    result = from_chart(nevada(0)[0], warranty_months=6)
    assert "returns_after_warranty" in codes(result)
    assert result.returns.ends[-1] == date(2024, 5, 31) and result.returns.to_warranty_end


def test_the_returns_command_and_its_workbook_agree(tmp_path):
    nevada(0)[0].to_csv(path := tmp_path / "chart.csv", index=False, sep=";")
    flags = ["--cost", "120", "--future-units", "2000", "-o", tmp_path / "out.xlsx"]
    assert as_json("returns", path, *flags)["returns"] == as_json("returns", flags[-1])["returns"]


@pytest.mark.parametrize(
    ("cell", "value", "message"),
    [
        ((5, 2), 3, "Row 7: there are returns before the shipment"),
        ((0, 4), 5000, "Row 2: more units came back"),
        ((1, 5), -1, "Row 3: units and returns must be whole"),
        ((1, 5), "viele", "Row 3: Returns in 2023-04: “viele” is not a number"),
    ],
)
def test_a_bad_nevada_cell_is_named(tmp_path, cell, value, message):
    frame = nevada(0)[0].astype(object)
    frame.iloc[cell] = value
    frame.to_csv(tmp_path / "chart.csv", index=False)
    assert message in refusal("returns", tmp_path / "chart.csv")
