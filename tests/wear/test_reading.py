"""No column of a table of wear readings is ignored in silence."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import weibull_core as wc
from tests.helpers import as_json, codes, refusal
from weibull_core.tables.roles.headers import Match
from weibull_core.tables.sources.grid import Grid

RATES, HOURS = np.array([1.0, 1.25, 2.0, 2.5]), np.tile([100, 200, 300], 4)
BASE = pd.DataFrame({"Specimen": np.repeat(list("ABCD"), 3), "Hours": HOURS})
BASE["Wear"] = np.repeat(RATES, 3) * HOURS / 100
FLAGS = ("--start", "0", "--limit", "10", "--path", "linear")
LIVES = pytest.approx(1000 / RATES)


@pytest.fixture
def saved(tmp_path):
    def save(frame, **options):
        frame.to_csv(path := tmp_path / "wear.csv", index=False, **options)
        return path

    return save


def lives(*arguments):
    return [unit["life"] for unit in as_json("wear", *arguments, *FLAGS)["parts"][0]["lives"]]


def advice(path):
    """The first pick that the refusal suggests."""
    return "--column", refusal("wear", path, *FLAGS).split("--column ")[1].split()[0].rstrip(".")


def test_a_column_that_clearly_names_the_units_is_used(saved):
    assert lives(saved(BASE.rename(columns={"Specimen": "Sample ID"}))) == LIVES


@pytest.mark.parametrize("names", [{"Specimen": "Reifen"}, {"Hours": "Prüfzeit"}])
def test_a_doubtful_column_is_a_question_whose_advice_is_right(saved, names):
    path = saved(BASE.rename(columns=names))
    assert lives(path, *advice(path)) == LIVES


def test_harmless_columns_are_listed_and_stop_nothing(saved):
    extras = {"Gauge": ["G1", "G1", "G2"] * 4, "No": range(12), "Limit": 10, "Of": "Mean"}
    extras |= {"Status": "ok"}
    for frame in (BASE, BASE.drop(columns="Specimen")):
        assert as_json("wear", saved(frame.assign(**extras)), *FLAGS)["columns"]["ignored"] == [
            *extras
        ]


def test_a_table_without_headers_loses_no_row(saved):
    path = saved(BASE, header=False)
    assert "No column for “Runtime”" in refusal("wear", path, *FLAGS)
    picks = ("--column", "runtime=B", "--column", "reading=C")
    assert "--column unit=A" in refusal("wear", path, *FLAGS, *picks)
    assert lives(path, *picks, "--column", "unit=A") == LIVES


def test_counts_and_rejected_readings_count_in_the_workbook_too(saved, tmp_path):
    frame = pd.DataFrame({"km": 100, "Wear": [1, 2, 9], "Freq": [3, 1, 2]})
    path = saved(frame.assign(Befund=["gut", "gut", "ungültig"]))
    assert lives(path, "-o", tmp_path / "out.xlsx") == lives(tmp_path / "out.xlsx")
    assert lives(path) == pytest.approx([1000, 1000, 1000, 500])
    assert len(lives(path, "--column", "status=-")) == 6


@pytest.mark.parametrize("header", ["Neumaß", "Limit", "Anzahl"])
def test_a_column_that_cannot_be_used_is_ignored_only_on_request(saved, header):
    path = saved(BASE.assign(**{header: np.repeat([9, 3, 7, 5], 3)}))
    assert lives(path, *advice(path)) == LIVES


def test_dashes_below_the_headers_and_a_macs_accents_change_nothing():
    frame = BASE.assign(Specimen=["Öl", "O\u0308l", "Öl", *BASE["Specimen"][3:]])
    table = wc.read_wear(pd.concat([pd.DataFrame("-", [0], BASE.columns), frame]))
    assert table["unit"].tolist() == [name for name in ("Öl", "B", "C", "D") for _ in range(3)]


def test_km_and_miles_are_not_mixed(saved):
    path = saved(BASE.assign(UoM=["km", "mi"] * 6))
    assert "Column D (UoM) names different units" in refusal("wear", path, *FLAGS)
    assert (
        wc.read_wear(BASE.rename(columns={"Hours": "Runtime"}).assign(UoM="mi")).unit("runtime")
        == "mi"
    )


def test_headers_pasted_over_the_labels_decide():
    grid = Grid.of([[*BASE.columns, "Part"], *([*row, ""] for row in BASE.to_numpy().tolist())])
    table = wc.read_wear(Match(grid, 0, {"runtime": 0, "reading": 1, "unit": 2}))
    assert wc.analyse_wear(table, 0, 10, "linear").parts[0].lives == LIVES


@pytest.mark.parametrize("factor", [1, 2])
def test_a_column_that_sorts_the_units_by_their_wear_is_pointed_out(factor):
    wear = np.tile([1, 1.1, 1.2, 0.9], 2) * np.repeat([1, factor], 4)
    frame = pd.DataFrame({"km": 100, "Wear": wear, "Load": np.repeat([10, 50], 4)})
    result = wc.analyse_wear(wc.read_wear(frame), 0, 10, "linear")
    assert ("groups_differ" in codes(result)) == (factor > 1)


@pytest.mark.parametrize(
    "headers",
    [
        ("Prüfling", "Gesamtlaufleistung", "Abtrag in mm"),
        ("Specimen", "Hours", "Flankenverschleiß"),
        ("Subject", "Time", "y"),
        ("Serial", "Test hours", "Wear scar"),
    ],
)
def test_other_headers_are_read_beside_harmless_columns(saved, headers):
    frame = BASE.set_axis(headers, axis=1).assign(**{"Max wear": 10, "Messung Nr": [1, 2, 3] * 4})
    assert lives(saved(frame)) == LIVES


@pytest.mark.parametrize(
    ("rows", "columns", "header"),
    [("Hours", "Specimen", "Pin {}"), ("Hours", "Specimen", "{}"), ("Specimen", "Hours", "{} h")],
)
def test_readings_may_stand_side_by_side(saved, rows, columns, header):
    wide = BASE.pivot(index=rows, columns=columns, values="Wear").rename(columns=header.format)
    assert lives(path := saved(wide.reset_index())) == LIVES
    assert wc.read_wear(path).unit("runtime") == "h"


def test_side_by_side_a_remark_is_ignored_and_a_slip_is_named(saved):
    wide = BASE.pivot(index="Hours", columns="Specimen", values="Wear").reset_index()
    assert wc.read_wear(saved(wide.assign(Remark="dry"))).ignored_columns() == ["Remark"]
    assert "A at 200: “2 or 3” is not a number" in refusal(
        "wear", saved(wide.assign(A=[1, "2 or 3", 3]))
    )


def test_repeated_measurements_of_different_units_are_not_taken_for_paths(saved):
    wear = np.array([1.0, 3.1, 2.0, 4.2, 3.0])
    frame = pd.DataFrame({"Hours": [1, 2, 3, 4, 5], "Wear 1": wear, "Wear 2": wear + 0.1})
    assert "a row of its own" in refusal("wear", saved(frame), *FLAGS)


def test_a_doubt_in_the_workbook_is_settled_by_moving_the_columns():
    def read(frame):
        grid = Grid.of([list(frame), *frame.to_numpy().tolist()])
        return wc.read_wear(Match(grid, 0, {"runtime": 0, "reading": 1, "unit": 2}, labelled=True))

    pasted = BASE.rename(columns={"Specimen": "Tire"})
    with pytest.raises(wc.InputError, match="the runtimes in the first yellow column"):
        read(pasted)
    table = read(pasted[["Hours", "Wear", "Tire"]])
    assert wc.analyse_wear(table, 0, 10, "linear").parts[0].lives == LIVES


@pytest.mark.parametrize(
    "names",
    [
        ("Unit A", "Unit B", "Unit C", "Unit D"),
        ("vorn links", "vorn rechts", "hinten links", "hinten rechts"),
        ("Anna", "Berta", "HH-XY 12", "Prototype"),
        ("Specimen 1", "Specimen 2", "Specimen 3", "Specimen 4"),
    ],
)
def test_a_column_for_each_unit_whatever_its_name(saved, names):
    wide = BASE.pivot(index="Hours", columns="Specimen", values="Wear").set_axis(names, axis=1)
    assert lives(saved(wide.assign(Mean=wide.mean(axis=1), Limit=10).reset_index())) == LIVES


def test_columns_of_different_quantities_are_no_units(saved):
    frame = pd.DataFrame({"Hours": [1, 2, 3, 4], "Abc": [1, 2, 3, 4.5], "Xyz": [70, 75, 80, 91.5]})
    assert "(reading)" in refusal("wear", saved(frame), *FLAGS)


LANGUAGES = [
    "Prüfling,Betriebsstunden,Verschleiß [mm]",
    "Éprouvette,Heures,Usure",
    "Campione,Ore,Usura",
    "Muestra,Horas,Desgaste",
    "Proefstuk,Uren,Slijtage",
    "Próbka,Godziny,Zużycie",
    "Vzorek,Hodiny,Opotřebení",
    "Amostra,Horas,Desgaste",
    "Prov,Timmar,Slitage",
    "Numune,Saat,Aşınma",
    "样品,小时,磨损",
    "試料,時間,摩耗量",
]


@pytest.mark.parametrize("language", LANGUAGES)
@settings(max_examples=4, derandomize=True, deadline=None, database=None)
@given(st.permutations(range(12)), st.permutations(range(4)))
def test_order_language_and_a_harmless_column_change_nothing(language, down, across):
    frame = BASE.set_axis(language.split(","), axis=1).assign(Operator=["Ann", "Ann", "Bob"] * 4)
    table = wc.read_wear(frame.iloc[down, across])
    read = zip(table["unit"], table["runtime"], table["reading"], strict=True)
    assert sorted(read) == list(BASE.itertuples(index=False, name=None))


def test_the_counts_of_all_rows_together_have_a_limit():
    frame = pd.DataFrame({"km": 100, "Wear": np.arange(30) / 7, "Freq": [90_000, 80_000] * 15})
    with pytest.raises(wc.InputError, match=r"Row 2 .* the limit for all rows is 2,000,000"):
        wc.read_wear(frame)
