import os

import openpyxl
import pandas as pd
import pytest

import weibull_core as wc
from tests.helpers import EXAMPLE, FLEET, PERIOD, as_json, refusal, weibull
from tests.office.tools import defects
from weibull_core.field.fleet.selection import select
from weibull_core.field.simulate import standard_fleet


@pytest.fixture
def markets(tmp_path):
    frame = pd.read_csv(EXAMPLE)
    frame["Land"] = ["DE", "=1+1", "DE"] * (len(frame) // 3) + ["DE"] * (len(frame) % 3)
    frame.loc[:3, "Land"] = ["AT", "AT", "CH", None]
    frame["Werk"] = "Nord"
    frame.to_csv(tmp_path / "claims.csv", index=False)
    return tmp_path / "claims.csv", frame


def test_every_row_is_accounted_for():
    rows = [
        ("A", "2022-03-01", "2022-04-01", "2023-05-01", 9000, "DE"),  # 2: the later one of A
        ("a", "2022-03-01", "2022-04-01", "2023-01-01", 7000, "de"),  # 3
        ("B", "2022-03-01", None, "2022-09-01", None, "DE"),  # 4: B's first, unusable
        ("B", "2022-03-01", "2022-04-01", "2023-01-01", 7000, "DE"),  # 5: still B's second
        ("C", "2021-12-31", "2022-04-01", "2023-01-01", 7000, "DE"),  # 6
        ("D", "2022-03-01", "2022-04-01", "2023-01-01", 7000, "FR"),  # 7
        ("E", "2022-03-01", "2022-04-01", "2023-01-01", 50_001, "DE"),  # 8
        ("F", "2022-03-01", "2022-04-01", "2023-04-10", 7000, "DE"),  # 9
        ("", "2022-03-01", "2022-04-01", "2023-04-01", 50_000, "DE"),  # 10: on both limits
        ("", None, None, None, 100, "DE"),  # 11
        ("G", None, "2021-06-01", "2022-02-01", 100, "DE"),  # 12
    ]
    headers = ["FIN", "Produktionsdatum", "Zulassung", "RepDatum", "km", "Verkaufsland"]
    claims = wc.read_claims(pd.DataFrame(rows, columns=headers))
    fleet = standard_fleet(warranty_months=12, warranty_km=50_000)
    selection = select(claims, fleet, {"Markt": "DE"})
    assert selection.rows.tolist() == [3, 10, 11]
    assert {e["row"]: e["kind"] for e in selection.to_dict("en", None)["excluded"]} == {
        **dict.fromkeys([2, 5], "repeated"),
        4: "unusable",
        **dict.fromkeys([6, 7, 8, 9, 12], "filtered"),
    }


@pytest.mark.slow
def test_filters_select_remind_and_survive_in_the_workbook(markets, tmp_path):
    path, frame = markets
    assert "mixed_population" in {w["code"] for w in as_json("forecast", path, *FLEET)["warnings"]}
    filters = ["--filter", "market=DE", "--filter", "Werk=nord"]
    result = as_json("forecast", path, *FLEET, *filters, "-o", tmp_path / "out.xlsx")
    account = result["claims"]
    assert account["used"] + account["repeated"] == (frame["Land"] == "DE").sum()
    assert account["rows"] == account["used"] + len(account["excluded"])
    warned = {warning["code"] for warning in result["warnings"]}
    assert "count_must_match" in warned and "mixed_population" not in warned
    assert as_json("forecast", tmp_path / "out.xlsx")["eckel"] == result["eckel"]
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "out.xlsx")["T1"] for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}


def test_a_mistyped_filter_is_refused(markets):
    assert "no claim has “D” in Land" in refusal(
        "forecast", markets[0], *FLEET, "--filter", "Land=D"
    )
    assert "no column “Farbe”" in refusal("forecast", markets[0], *FLEET, "--filter", "Farbe=rot")
    assert "lacks a “=”" in refusal("forecast", markets[0], *FLEET, "--filter", "DE")


def test_groups_are_ranked_and_a_small_one_does_not_stop_the_rest(markets, tmp_path):
    path, _ = markets
    (counts := tmp_path / "built.csv").write_text(
        "Country,Units\nDE,15000\n=1+1,3000\nat,900\nIT,50\n"
    )
    flags = [*PERIOD, "--delay", "1", "--by", "Land", "--production", counts]
    groups = as_json("forecast", path, *flags, "-o", tmp_path / "out.xlsx")["groups"]
    assert [group["name"] for group in groups[:2]] == ["=1+1", "DE"]
    errors = {group["name"]: group["error"] for group in groups[2:]}
    assert (
        "there are 2" in errors["at"] and "no units" in errors["CH"] and "no claims" in errors["IT"]
    )
    assert "" in errors
    alone = as_json("forecast", path, *FLEET, "--units", "15000", "--filter", "Land=DE")
    assert groups[1]["forecast"]["eckel"] == alone["eckel"]
    assert defects(tmp_path / "out.xlsx") == []
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    first, notes = book["Overview"]["B9"], " ".join(str(cell.value) for cell in book["Notes"]["C"])
    assert "market = Land" in notes and "Ignored: Werk" in notes
    assert (first.value, first.data_type) == ("=1+1", "s")
    assert "--production" in refusal("forecast", path, *FLEET, "--by", "Land")


def test_filters_hold_for_the_production_table_and_years_do_not_add_up(markets, tmp_path):
    (built := tmp_path / "built.csv").write_text(
        "Country,Month,Units\nDE,2022-03,9000\nAT,2022-03,500"
    )
    flags = [markets[0], *PERIOD, "--production", built, "--column", "production_date=-"]
    assert as_json("forecast", *flags, "--filter", "Land=DE")["fleet"]["units"] == 9000
    built.write_text("Land,Baujahr,Units\nDE,2021,9000\nDE,2022,9000")
    assert "Row 3: the group is named again" in refusal("forecast", *flags, "--by", "Land")


def test_a_group_may_lack_one_of_a_filters_values(markets):
    fleet = {key: value for key, value in vars(standard_fleet()).items() if key != "units"}
    overview = wc.forecast_groups(
        wc.read_claims(markets[0]), "Land", {"DE": 9000}, fleet, filters={"Land": ["DE", "CH"]}
    )
    assert overview.groups[0].forecast.study.selection.count("filtered") == 0


def test_a_group_takes_all_but_its_units_from_a_fleet(markets):
    fleet, claims = standard_fleet(warranty_months=36), wc.read_claims(markets[0])
    overview = wc.forecast_groups(claims, "Land", {"DE": 9000}, fleet, model="weibull2")
    own = overview.groups[0].forecast.study.fleet
    assert (own.units, own.warranty_months, own.data_cut) == (9000, 36, fleet.data_cut)


def test_the_output_never_replaces_the_input(tmp_path):
    weibull("demo", "-o", book := tmp_path / "filled.xlsx")
    before = book.read_bytes()
    (tmp_path / "link.xlsx").symlink_to(book)
    for output in (book, tmp_path / "link.xlsx"):
        assert "is an input" in refusal("forecast", book, "-o", output)
    assert book.read_bytes() == before


def test_a_locked_output_is_named_and_left_whole(tmp_path, monkeypatch):
    (report := tmp_path / "report.xlsx").write_text("old")
    (owner := tmp_path / "~$report.xlsx").touch()
    assert "is open in Excel" in refusal("forecast", EXAMPLE, *FLEET, "-o", report)
    owner.unlink()

    def locked(*_):
        raise PermissionError(13, "in use")

    monkeypatch.setattr(os, "replace", locked)
    assert "it is open in Excel" in refusal("forecast", EXAMPLE, *FLEET, "-o", report)
    assert report.read_text() == "old" and list(tmp_path.iterdir()) == [report]


def test_every_unusable_nhtsa_row_is_explained(reference):
    path = reference / "nhtsa_complaints_sample.csv"
    fleet = [
        "--units",
        "9000000",
        "--produced",
        "1985-01-01",
        "2017-12-31",
        "--data-cut",
        "2021-12-31",
    ]
    account = as_json("forecast", path, *fleet, "--mileage", "400", "1100", "1900")["claims"]
    raw = pd.read_csv(path)
    unread = ~(raw["miles"] > 1) | raw["miles"].isin([99_999, 999_999])
    ageless = raw[["purchase_date", "failure_date"]].isna().any(axis=1)
    bad = (unread & ageless) | (raw["failure_date"] < raw["purchase_date"].fillna(19500101))
    assert [entry["row"] for entry in account["excluded"]] == (raw.index[bad] + 2).tolist()
    assert all(entry["reason"] for entry in account["excluded"])
    assert account["used"] == (~bad).sum() > 40
