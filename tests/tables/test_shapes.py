"""Split dates, classes of km, and units by month in their several layouts."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

import weibull_core as wc
from tests.tables.exports import (
    CLEAN,
    MONTHS,
    PERIOD,
    Asked,
    assert_clean,
    inputs_of,
    notices,
    selected,
)
from weibull_core.progress import told_to
from weibull_core.studies import groups
from xlwings_addin.pages.forecast import overview

START, REPAIR = CLEAN["registration_date"].dt, CLEAN["repair_date"].dt
BUILT = {date(2022, month, 1): 50.0 * month for month in range(1, 13)}
BY_MONTH = pd.DataFrame({"Monat": [f"{day:%m/%Y}" for day in BUILT], "Stückzahl": BUILT.values()})


@pytest.mark.parametrize(
    ("columns", "widest"),
    [
        ({"Rep Jahr": REPAIR.year, "Rep Monat": REPAIR.month}, 1),
        ({"Failure month": REPAIR.month_name(), "Failure year": REPAIR.year % 100}, 1),
        ({"修理年": REPAIR.year, "修理月": REPAIR.month, "修理日": REPAIR.day}, 0),
        ({"REPAIR_YR": REPAIR.year, "REPAIR_QTR": "Q" + REPAIR.quarter.astype(str)}, 3),
        ({"Reparaturquartal": REPAIR.to_period("Q").astype(str)}, 3),
        ({"Repair date": "Q" + REPAIR.quarter.astype(str) + REPAIR.strftime("/%y")}, 3),
    ],
)
def test_split_dates_and_quarters_hold_the_true_age(saved, columns, widest):
    lower, upper = selected(saved(CLEAN.drop(columns="repair_date").assign(**columns))).months_range
    assert (lower <= MONTHS + 1e-9).all() and (upper + 1e-9 >= MONTHS).all()
    assert 0.9 * widest <= (upper - lower).max() <= widest


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("Laufleistung", "{low}-{high}"),
        ("km-Klasse", "{low:_} bis {high:_} km"),
        ("Mileage band", "{k_low}-{k_high}k"),
        ("km bis", "{high}"),
    ],
)
def test_claims_in_classes_lie_within_them(saved, header, form):
    classes = np.bincount((CLEAN["mileage"] - 1) // 10_000)
    labels = [
        form.format(low=k * 1000 + 1, high=(k + 10) * 1000, k_low=k, k_high=k + 10).replace(
            "_", "."
        )
        for k in range(0, 10 * len(classes), 10)
    ]
    km = selected(saved(pd.DataFrame({header: labels, "Anzahl Fälle": classes}))).km
    assert np.bincount((km // 10_000).astype(int)).tolist() == classes.tolist()
    assert len(set(km)) == len(km) and km.mean() == pytest.approx(CLEAN["mileage"].mean(), rel=0.03)


def test_a_mil_is_ten_km_in_sweden_and_a_mile_in_turkey(saved):
    frame = CLEAN.assign(mileage=CLEAN["mileage"] / 10)
    swedish = ["Registreringsdatum", "Reparationsdatum", "Mätarställning (mil)", "Chassinummer"]
    assert_clean(selected(saved(frame, header=swedish)))
    turkish = ["Tescil tarihi", "Onarım tarihi", "Mesafe (mil)", "Şasi no"]
    assert assert_clean(selected(saved(CLEAN, header=turkish))).claims.unit("mileage") == "mi"


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["Material", *(f"{day:%b %y}" for day in BUILT), "Gesamt"],
            ["Pumpe", *BUILT.values(), 3900],
        ],
        [["Built 2022", *[""] * 12], ["Month", *BY_MONTH["Monat"]], ["Units", *BUILT.values()]],
        [
            ["Plant", *BY_MONTH["Monat"]],
            ["North", *(units - 20 for units in BUILT.values())],
            ["South", *[20] * 12],
            ["Total", *BUILT.values()],
        ],
        [["Jahr", "Monat", "Menge"], *([2022, day.month, units] for day, units in BUILT.items())],
    ],
)
def test_units_across_or_under_split_dates(saved, rows):
    assert wc.read_production(saved(pd.DataFrame(rows), header=False)) == BUILT


def test_rows_across_that_may_not_add_up_are_refused(saved):
    rows = [["", *BY_MONTH["Monat"]], ["Built", *BUILT.values()], ["Sold", *BUILT.values()]]
    with pytest.raises(wc.InputError, match="Several rows"):
        wc.read_production(saved(pd.DataFrame(rows), header=False))


def test_a_quarters_units_are_shared_among_its_months():
    months = wc.read_production(pd.DataFrame({"Quarter": ["Q2 2022"], "Units": [100]}))
    assert {day.month: units for day, units in months.items()} == {4: 33, 5: 34, 6: 33}


def test_units_on_a_further_sheet_count_unless_they_contradict_those_entered(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "a.xlsx") as writer:
        CLEAN.to_excel(writer, sheet_name="Fälle", index=False)
        BY_MONTH.to_excel(writer, sheet_name="Tabelle2", index=False)
    for units in ([], ["--units", 3900]):
        assert assert_clean(selected(path, *units, fleet=PERIOD)).fleet.production == BUILT
    selection = selected(path)
    assert selection.fleet.production is None and "3,900" in notices(selection)["units_on_sheet"]


@pytest.fixture(scope="module")
def fleet():
    """6,000 vehicles that stand for three months on average, and every 15th of them as a claim."""
    random = np.random.default_rng(3)
    built = pd.Timestamp("2022-01-01") + pd.to_timedelta(random.integers(0, 365, 6000), "D")
    start = built + pd.to_timedelta(random.gamma(3, 30, 6000).round(), "D")
    frame = pd.DataFrame({"production_date": built, "registration_date": start, "mileage": 9000})
    return frame[start < "2023-12-01"].assign(repair_date=pd.Timestamp("2023-12-02"))


def units_of(days, header="Month"):
    return (
        days.dt.strftime("%Y-%m").value_counts().rename_axis(header).rename("Units").reset_index()
    )


def test_a_table_of_registrations_is_asked_about_unless_its_header_says_so(saved, fleet):
    claims, start = saved(fleet[::15]), fleet["registration_date"]
    built = saved(units_of(fleet["production_date"]), "built.csv")
    assert not selected(claims, "--production", built, fleet=PERIOD).fleet.by_registration
    bare, named = saved(units_of(start), "a.csv"), saved(units_of(start, "Sales month"), "b.csv")
    with pytest.raises(Asked, match="--units-by to registration"):
        selected(claims, "--production", bare, fleet=PERIOD)
    for flags in ([bare, "--units-by", "registration"], [named]):
        selection = selected(claims, "--production", *flags, fleet=PERIOD)
        assert (selection.fleet.units, selection.fleet.delay_months) == (len(fleet), 0)
        assert (selection.dates("production_date") == start[::15]).all()


@pytest.mark.parametrize("more", [{}, {"Faktor": 2.5}])
def test_registrations_are_asked_about_with_the_claims_own_questions(saved, fleet, more):
    claims = fleet[::15].assign(**more)
    claims = saved(claims.assign(Status=np.resize(["A", "R"], len(claims))))
    units = saved(units_of(fleet["registration_date"]), "a.csv")
    with pytest.raises(Asked, match=r"(?s)Status:R=.*--units-by to registration"):
        selected(claims, "--production", units, fleet=PERIOD)


@pytest.mark.parametrize("in_claims", [False, True])
def test_each_market_has_its_own_warranty(saved, monkeypatch, in_claims):
    class Result:
        def __init__(self, claims, fleet, **_):
            self.probability, self.likelihood = fleet.warranty_months, True

    monkeypatch.setattr(groups, "forecast", Result)
    claims = CLEAN.assign(Markt=["DE", "UK"] * 70)
    units = pd.DataFrame({"Country": ["DE", "UK"], "Units": [900, 300]})
    if in_claims:
        claims["Garantiedauer"] = [24, 60] * 70
    else:
        units["Warranty (years)"] = [2, 5]
    table = saved(units, "units.csv")
    inputs = inputs_of(saved(claims), "--production", table, "--warranty-months", 36, *PERIOD)
    inputs.raw["by"], steps = "Markt", []
    with told_to(lambda text: steps.append(str(text))):
        result = overview.compute(inputs)
    assert {g.name: g.forecast.probability for g in result.groups} == {"DE": 24, "UK": 60}
    assert steps[-1] == "Computing 2 of 2: UK …"


def test_too_many_groups_are_refused_before_any_forecast():
    claims = wc.read_claims(pd.DataFrame({"km": 900, "Dealer": range(3000)}))
    with pytest.raises(wc.InputError, match="3,000 groups, and the limit is 200"):
        wc.forecast_groups(claims, "Dealer", {}, {})
