"""Ways in which Excel differs from LibreOffice. The engine imitates each of them."""

import re
import subprocess
import sys
from datetime import date
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pandas as pd
import pytest

from tests.helpers import EXAMPLE, example_book
from tests.office.books import blank_book, in_1904, small_book, without_charts
from tests.office.tools import ROOT
from tests.tables.exports import NO_VIN
from weibull_core.tables.claims.reading import CLAIM_COLUMNS
from xlwings_addin.analyses import TEMPLATES
from xlwings_addin.functions.catalogue import FUNCTIONS
from xlwings_addin.workbook.book import build_workbook
from xlwings_addin.workbook.package import unpack
from xlwings_addin.yellow_cells.filling import FilledTable, Filling


def test_a_filtered_result_table_is_rewritten_whole(office):
    book = office.open(small_book())
    book.run()
    whole = book.contents("T2")
    for by_table in (False, True):
        book.filter("T2", [7, 8, 20], by_table)
        book.filter("T1", [30])
        book.run()
        assert book.app.alerts == [] and book.contents("T2") == whole
        assert list(book.book.filters) == ["T1"]  # the user's view of the claims stays


def test_a_number_beyond_the_calendar_in_a_date_cell_spoils_nothing_else(office):
    book = office.open(small_book())
    formula = "=MILEAGE_QUANTILE(0.5;$T1.F6:H100)"
    before = book.formula(formula)
    book.run()
    answer = book.value("report_answer")
    repaired = date.fromordinal(date(1899, 12, 30).toordinal() + int(book.value("T1!G7")))
    book.cells("T1!G7").setValue(int(f"{repaired:%Y%m%d}"))
    book.run()
    assert book.app.alerts == [] and book.value("report_answer") == answer
    assert book.formula(formula) == before and before[0][0] > 500


def test_we_put_no_date_format_on_what_is_no_date(tmp_path):
    claims = FilledTable([[date(2022, 5, 1), 99999999.0, 100.0], [-5.0, date(2023, 1, 1), 200.0]])
    data = build_workbook(TEMPLATES["forecast"], filling=Filling({}, {"claims": claims}))
    (tmp_path / "book.xlsx").write_bytes(data)
    sheet = openpyxl.load_workbook(tmp_path / "book.xlsx")["T1"]
    assert [sheet[cell].is_date for cell in ("F6", "G6", "F7", "G7")] == [True, False, False, True]


@pytest.mark.slow
@pytest.mark.parametrize("module", ["ribbon", "functions.de"])
def test_xlwings_exit_handler_does_not_get_to_end_other_excels(module):
    script = f"""
import atexit, sys
from tests.office.windows import load_udfs
load_udfs()
import xlwings
xlwings._xlwindows.cleanup = atexit.register(lambda: print("taskkill"))
import xlwings_addin.{module}
print("done")
"""
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert run.stdout.split() == ["done"], run.stderr


def test_a_mac_gets_its_cells_in_portions_and_its_errors_from_the_texts(office, monkeypatch):
    book = office.open(small_book())
    book.type("T1!G7", "=NA()")
    book.type("T1!F90", "=1/0")
    book.run()
    expected = book.contents("Rows"), book.value("report_answer")
    assert "#DIV/0!" in str(expected[0])
    book.type("T1!A2000", "a note far below")
    book.app.mac = True
    monkeypatch.setattr("xlwings_addin.excel_calls.ON_MAC", True)
    book.run()
    assert book.app.alerts == book.app.too_large == []
    assert (book.contents("Rows"), book.value("report_answer")) == expected


def test_new_workbooks_go_to_the_documents_folder_that_windows_names(office, tmp_path, monkeypatch):
    def known_folder(_window, _folder, _token, _flags, buffer):
        buffer.value = str(tmp_path / "OneDrive" / "Dokumente")
        return 0

    shell = SimpleNamespace(shell32=SimpleNamespace(SHGetFolderPathW=known_folder))
    monkeypatch.setattr("ctypes.windll", shell, raising=False)
    book = office.open(blank_book())
    book.press("OnNewWear")
    assert book.app.opened[0].parent == Path(tmp_path, "OneDrive", "Dokumente", "Weibull")


def test_a_1904_workbook_has_the_same_dates(office):
    usual, other = office.open(small_book()), office.open(in_1904(small_book()))
    assert usual.value("T1!C7") - other.value("T1!C7") == 1462
    months = "=MONTHS_IN_SERVICE($T1.C5;DATE(2027;1;1))"
    assert other.formula(months) == usual.formula(months) == [[pytest.approx(60, abs=0.05)]]
    for book in (usual, other):
        book.run()
    assert other.app.alerts == [] and other.value("report_answer") == usual.value("report_answer")
    first, second = usual.contents("Returns"), other.contents("Returns")
    shifts = [value - second[place] for place, value in first.items() if value != second[place]]
    assert len(shifts) >= 12 and set(shifts) == {1462}


def test_a_formula_reads_the_odometers_serials_as_its_own_workbook_counts_them(monkeypatch):
    def forecast(epoch):
        def serials(frame):
            days = frame.select_dtypes("datetime").apply(lambda own: (own - epoch).dt.days)
            return [list(frame), *frame.assign(**days).astype(float).to_numpy().tolist()]

        for module in ("convert", "forecast"):
            name = f"xlwings_addin.functions.{module}.caller_in_1904"
            monkeypatch.setattr(name, lambda: epoch.year == 1904)
        fleet = [[[5000.0]], [["2022-01-01"]], [["2022-12-31"]], [["2023-12-31"]], *[None] * 5]
        readings = serials(NO_VIN.drop(columns="repair_date"))
        return FUNCTIONS["WEIBULL_FORECAST"](serials(NO_VIN), *fleet, [["weibull2"]], readings)

    usual = forecast(pd.Timestamp("1899-12-30"))
    assert 0 < usual[1][1] < 1 and forecast(pd.Timestamp("1904-01-01")) == usual


def test_the_first_click_survives_excel_closing_the_untouched_book(office):
    book = office.open(blank_book())
    book.book.untouched = True
    book.press("OnNewWear")
    assert book.book.closed and book.app.alerts == [] and book.app.statuses[-1] is False


def test_an_update_leaves_no_date_format_under_numbers(office, tmp_path):
    book = office.open(small_book())
    further = book.cells("input_claims").RangeAddress.StartColumn + len(CLAIM_COLUMNS)
    cells = book.sheet("T1").getCellRangeByPosition(further, 5, further, 200)
    cells.NumberFormat = book.cells("input_data_cut").NumberFormat
    claims = pd.read_csv(EXAMPLE)[::5].assign(plant=[4711, 4712] * 55, note="long " * 2000)
    claims.to_excel(path := tmp_path / "export.xlsx", index=False)
    book.app.chosen_file = path
    book.cells("row_filters_1").setDataArray([("plant", "4711")])
    book.press("OnUpdateFile")
    assert len(book.app.alerts) == 1 and cells.getCellByPosition(0, 0).String == "4711"
    assert book.value("History!B30") == 110 and 40 < book.value("History!C30") <= 55


def test_formulas_in_yellow_cells_are_calculated_first(office):
    book = office.open(small_book())
    book.type("input_future_units", 4000)
    book.type("input_units", "=input_future_units")
    book.document.calculateAll()
    book.document.enableAutomaticCalculation(False)
    book.type("input_future_units", 5000)
    book.type("input_future_months", 6)
    assert book.value("input_units") == 4000
    book.run()
    assert "5,000" in book.contents("Report").values()


def test_a_number_in_a_currencys_format_is_a_number(office):
    book = office.open(small_book())
    book.book.has_currency = True
    locale = book.cells("T1!A1").CharLocale
    book.cells("input_title").setValue(4711)
    for name in ("input_title", "input_units", "T1!H6:H115"):
        book.cells(name).NumberFormat = book.document.NumberFormats.getStandardFormat(8, locale)
    assert type(book.book.wrap(book.cells("input_title")).raw_value) is Decimal
    book.run()
    book.press("OnShare")
    assert book.app.alerts == [] and book.value("report_title") == "4711"
    assert openpyxl.load_workbook(book.app.opened[0])["Report"]["A1"].value == "4711"


def test_the_copy_counts_months_as_the_original_does(office):
    """Under a date's format, Excel hands over month 5 as a day that is written back as 4."""
    chart = FilledTable(
        [[1.0, 900.0, 2.0, 3.0, 5.0], [2.0, 800.0, 1.0, 4.0], [3.0, 700.0, 2.0]],
        ["lot", "shipped", "month 1", "month 2", "month 3"],
    )
    filling = Filling({"model": "weibull2", "layout": "age"}, {"chart": chart})
    book = office.open(without_charts(build_workbook(TEMPLATES["returns"], "en", filling)))
    book.run()
    book.press("OnShare")
    assert book.app.alerts == []
    months = [month for (month,) in book.cells("Returns!B35:B37").getDataArray()]
    sheet = unpack(book.app.opened[0].read_bytes())["xl/worksheets/sheet1.xml"].decode()
    assert list(map(float, re.findall(r'r="B3[5-7]"[^>]*><v>(.*?)<', sheet))) == months == [1, 2, 3]


def test_a_protected_workbook_gets_its_results_and_a_word_on_the_hidden_sheet(office):
    book = office.open(without_charts(example_book()))
    book.type("input_model", "weibull2")
    book.document.protect("")
    book.run()
    assert book.app.alerts == [] and book.value("report_answer").startswith("By 150,000 km")
    book.press("OnRunIsochrones")
    (message,) = book.app.alerts
    assert "Isochrones stays hidden" in message and book.value("isochrones_answer")
    assert book.value("report_answer").startswith("By 150,000 km")


def test_a_german_excel_has_its_own_list_sign_and_error_names(office):
    book = office.open(without_charts(example_book()))
    book.app.german = True
    areas = book.document.createInstance("com.sun.star.sheet.SheetCellRanges")
    areas.addRangeAddresses([book.cells(f"T1!{a}").RangeAddress for a in ("F5:H50", "F70:H99")], 0)
    book.document.CurrentController.select(areas)
    book.press("OnSelectionForecast")
    assert book.app.opened == [] and "Select one table" in book.app.alerts[0]
    book.sheet("T1").Rows.removeByIndex(7, 1)
    book.run()
    assert "“Delay from build to use”" in book.app.alerts[1]
