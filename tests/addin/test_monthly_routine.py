"""Opening an export, updating from the next one, and the forecast by group."""

from datetime import date

import openpyxl
import pandas as pd
import pytest

from tests.helpers import EXAMPLE, as_json, weibull
from tests.office.books import in_1904, small_book, without_charts
from tests.office.tools import defects
from xlwings_addin.workbook.package import unpack

OPTIONS = ["--units", 4000, "--produced", "2022-01-01", "2022-12-31", "--delay", 1]
OPTIONS += ["--model", "weibull2", "--driver", "distance"]
HISTORY = "History!A30:I32"


def export(folder, cut):
    """A German export of every fifth claim that was known at the cut."""
    claims = pd.read_csv(EXAMPLE, parse_dates=["registration_date", "repair_date"])
    claims = claims[::5].query("repair_date <= @cut").drop(columns="production_date")
    claims = claims.rename(columns={"mileage": "KM-Stand"}).assign(Notiz="=1+1")
    claims.to_csv(path := folder / f"{cut}.csv", sep=";", index=False, date_format="%d.%m.%Y")
    return path


def command_line(path, cut):
    return as_json("forecast", path, *OPTIONS, "--data-cut", cut)["probability"]


def filled_at(folder, cut):
    arguments = [export(folder, cut), *OPTIONS, "--data-cut", cut, "-o", folder / "filled.xlsm"]
    assert weibull("forecast", *arguments).exit_code == 0
    return (folder / "filled.xlsm").read_bytes()


def history(book):
    """Each row's data cut and share."""
    rows = [row for row in book.cells(HISTORY).getDataArray() if row[0]]
    assert all(lower < share < upper for *_, share, lower, upper in rows)
    return {str(date.fromordinal(book.book.epoch.toordinal() + int(r[0]))): r[6] for r in rows}


def test_each_update_replaces_the_claims_and_adds_to_the_history(office, tmp_path):
    book = office.open(without_charts(filled_at(tmp_path, "2023-08-31"), but_on="History"))
    settings = book.cells("T1!C8:C80").getDataArray()
    for cut in ("2023-10-31", "2023-12-31"):
        book.app.chosen_file = export(tmp_path, cut)
        book.filter("T1", [9, 10])
        book.press("OnUpdateFile")
        assert "All settings stay" in book.app.alerts.pop() and book.app.alerts == []
    cuts = list(history(book))
    assert len(cuts) == 3 and cuts[0] == "2023-08-31" and cuts[2] == "2023-12-31"
    files = [export(tmp_path, cut) for cut in ("2023-08-31", "2023-10-31", "2023-12-31")]
    assert list(history(book).values()) == pytest.approx(list(map(command_line, files, cuts)))
    assert book.cells("T1!C8:C80").getDataArray() == settings
    assert book.document.CurrentController.ActiveSheet.Name == "History"
    assert "=1+1" in book.contents("T1").values()
    (chart,) = (shape.Model for shape in book.sheet("History").DrawPage)
    drawn = chart.FirstDiagram.CoordinateSystems[0].ChartTypes[0].DataSeries[1].DataSequences[0]
    assert drawn.Values.Data[:3] == pytest.approx(list(history(book).values()))

    # A refusal leaves the history alone, and a corrected data cut corrects its last row.
    book.type("input_data_cut", "2020-01-31")
    book.run()
    assert list(history(book)) == cuts
    book.type("input_data_cut", "2024-01-15")
    book.run()
    assert list(history(book)) == [*cuts[:2], "2024-01-15"]


def test_a_shorter_selection_in_another_workbook_updates_a_1904_forecast(office, tmp_path):
    book = office.open(in_1904(small_book()))
    book.sheet("T1").Columns.insertByIndex(6, 1)
    frame = pd.read_csv(export(tmp_path, "2023-08-31"), sep=";")
    frame.to_excel(tmp_path / "export.xlsx", sheet_name="Export", index=False)
    own = office.open((tmp_path / "export.xlsx").read_bytes())
    own.select("Export!B3")
    own.press("OnUpdateSelection")
    assert "No forecast is open" in own.app.alerts.pop()

    own.app.others, book.book._app = [book.book], own.app
    own.press("OnUpdateSelection")
    assert "Caution" in own.app.alerts[0] and "production_date" in own.app.alerts[0]
    saved = book.save(tmp_path / "saved.xlsx")
    cut = list(history(book))[-1]
    options = ["--warranty-months", 36, "--warranty-km", 100_000]
    expected = as_json("forecast", tmp_path / "export.xlsx", *OPTIONS, *options, "--data-cut", cut)
    assert cut.startswith("2023-08") and history(book)[cut] == pytest.approx(
        expected["probability"]
    )
    assert as_json("forecast", saved)["probability"] == pytest.approx(expected["probability"])


def test_an_update_that_is_cancelled_or_finds_no_claims_changes_nothing(office, tmp_path):
    book = office.open(small_book())
    book.press("OnUpdateFile")  # no file is chosen
    book.app.chosen_file, book.app.answer = export(tmp_path, "2023-08-31"), "cancel"
    book.press("OnUpdateFile")
    book.app.chosen_file.write_text("Name;Ort\nA;B\n")
    book.press("OnUpdateFile")
    book.select("T1!G9")
    book.press("OnUpdateSelection")
    _, no_claims, own = book.app.alerts
    assert "No claims were found" in no_claims and "own input sheet" in own
    assert book.book.can_undo


def test_an_export_file_opens_as_a_new_forecast(office, tmp_path):
    book = office.open(small_book())
    book.press("OnOpenForecast")
    assert book.app.opened == book.app.alerts == []
    book.app.chosen_file = export(tmp_path, "2023-12-31")
    book.press("OnOpenForecast")
    assert "110 rows" in book.app.alerts[0] and "2023-12-31.csv" in book.app.alerts[0]
    assert defects(book.app.opened[0]) == []
    assert command_line(book.app.opened[0], "2023-12-31") == command_line(
        book.app.chosen_file, "2023-12-31"
    )


def test_an_export_may_come_in_several_files_or_sheets(office, tmp_path):
    book = office.open(without_charts(filled_at(tmp_path, "2023-08-31")))
    whole = export(tmp_path, "2023-12-31")
    expected = command_line(whole, "2023-12-31")
    book.app.chosen_file = [export(tmp_path, "2023-08-31"), whole]
    book.press("OnOpenForecast")
    assert "110 rows" in book.app.alerts[0] and "count once" in book.app.alerts[0]
    assert command_line(book.app.opened[0], "2023-12-31") == expected

    claims, book.app.chosen_file = pd.read_csv(whole, sep=";"), tmp_path / "regions.xlsx"
    with pd.ExcelWriter(book.app.chosen_file) as writer:
        claims[:70].to_excel(writer, sheet_name="Nord", index=False)
        claims[70:].to_excel(writer, sheet_name="Süd", index=False)
    book.app.answer = "cancel"
    book.press("OnOpenForecast")
    assert "Nord, Süd" in book.app.alerts[1] and len(book.app.opened) == 1
    book.app.answer = "ok"
    book.press("OnUpdateFile")
    assert "110 rows from “regions.xlsx”" in book.app.alerts[-1]
    assert list(history(book).values())[-1] == pytest.approx(expected)


def test_the_forecast_by_group_is_the_command_lines(office, tmp_path):
    book = office.open(small_book())
    book.press("OnGroupsForecast")
    assert "Groups!A3" in book.app.alerts.pop()
    book.cells("T1!M6:M115").setDataArray((("DE",), ("FR",)) * 55)
    saved = book.save(tmp_path / "small.xlsx")
    book.type("input_by", "market")
    book.cells("Groups!A3:B4").setDataArray((("DE", 2500), ("FR", 1500)))
    book.press("OnGroupsForecast")
    assert book.app.alerts == [] and book.book.can_undo
    (tmp_path / "units.csv").write_text("market,units\nDE,2500\nFR,1500\n")
    blank = openpyxl.load_workbook(saved)
    blank["T1"]["C4"] = None
    blank.save(saved)
    groups = as_json("forecast", saved, "--by", "market", "--production", tmp_path / "units.csv")
    sheet = openpyxl.load_workbook(book.app.opened[0])["Overview"]
    assert {row[1].value: row[7].value for row in sheet["A9:H10"]} == {
        group["name"]: pytest.approx(group["probability"]) for group in groups["groups"]
    }


def test_the_copy_for_sharing_opens_without_a_vehicle_number(office):
    book = office.open(small_book())
    book.press("OnShare")
    assert "Press Run first" in book.app.alerts.pop()
    book.run()
    book.press("OnShare")
    (copy,) = book.app.opened
    assert book.app.alerts == [] and copy.name == "workbook shared.xlsx"
    text = b"".join(unpack(copy.read_bytes()).values()).decode()
    assert book.value("T1!I6") not in text and "150,000 km" in text
