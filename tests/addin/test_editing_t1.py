"""T1 after what people do to a table."""

import io
import re

import numpy as np
import openpyxl
import pytest

from tests.helpers import as_json, example_book, refusal
from tests.office.books import small_book, small_filling
from weibull_core.tables.sources.grid import cell_array
from xlwings_addin.analyses import MAIN_ANALYSIS, TEMPLATES
from xlwings_addin.examples import example_filling
from xlwings_addin.workbook.book import build_workbook
from xlwings_addin.yellow_cells.filling import FilledTable, Filling
from xlwings_addin.yellow_cells.leftovers import Fingerprint

FORECAST = TEMPLATES["forecast"]
FILTER_ROW = FORECAST.short_tables()[0].header_row + 2
LAST_ROW = 5 + len(small_filling().tables["claims"].rows)


@pytest.fixture
def book(office):
    return office.open(small_book())


@pytest.fixture(scope="module")
def answer(tmp_path_factory):
    (path := tmp_path_factory.mktemp("small") / "small.xlsm").write_bytes(small_book())
    return as_json("forecast", path)["probability"]


def saved_answer(book, tmp_path):
    return as_json("forecast", book.save(tmp_path / "saved.xlsx"))["probability"]


def settings_block(book, columns="BCD", rows=FILTER_ROW + 15):
    """Texts and formulas, and the areas that look alike with their colours, formats and rules."""
    block = book.cells(f"T1!{columns[0]}1:{columns[-1]}{rows}")
    looks = {
        area.RangeAddressesAsString: (area.CellBackColor, area.NumberFormat, area.Validation.Type)
        for area in book.cells(f"T1!{columns[1]}1:{columns[1]}{rows}").UniqueCellFormatRanges
    }
    by_row = {
        row: look
        for areas, look in looks.items()
        for first, last in re.findall(r"[A-Z](\d+)(?::[A-Z](\d+))?(?:[;,]|$)", areas)
        for row in range(int(first), int(last or first) + 1)
    }
    assert len(by_row) == rows
    return block.getFormulaArray(), by_row


@pytest.mark.parametrize(
    "template", [t for t in TEMPLATES.values() if t.tables], ids=lambda t: t.key
)
def test_an_empty_column_and_a_filter_range_keep_the_settings_out_of_a_sort(template):
    sheet = openpyxl.load_workbook(io.BytesIO(build_workbook(template)))["T1"]
    table, column = template.tables[0], template.settings_at[1]
    between = table.column - 1 if table.column > column else table.column + table.width
    assert not column - 1 <= between <= column + 1
    assert {row[between].value for row in sheet.iter_rows()} == {None}
    corners = sheet[sheet.auto_filter.ref][0]
    assert (corners[0].row, corners[0].column, len(corners)) == (
        table.header_row + 1,
        table.column + 1,
        table.width,
    )


def test_needed_cells_are_framed_and_optional_ones_are_not():
    sheet = openpyxl.load_workbook(io.BytesIO(small_book()))["T1"]
    framed = {
        setting.key
        for setting, row, column in FORECAST.placed_settings()
        if sheet.cell(row + 1, column + 1).border.left.style == "medium"
    }
    assert framed == {"units", "produced_from", "produced_to", "data_cut"}
    assert [cell.font.bold for cell in sheet[3][5:10]] == [True, True, True, False, False]


def test_sorting_filtering_and_inserting_change_nothing(book, tmp_path, answer):
    from com.sun.star.beans import PropertyValue
    from com.sun.star.table import TableSortField

    book.run()
    text, settings = book.value("report_answer"), book.cells("T1!B1:D80").getFormulaArray()
    region = book.book.wrap(book.cells("T1!G20")).current_region.cells
    keys = (TableSortField(Field=2, IsAscending=False),)
    fields = book.sequence("com.sun.star.table.TableSortField", keys)
    region.sort(
        [PropertyValue("SortFields", 0, fields, 0), PropertyValue("ContainsHeader", 0, True, 0)]
    )
    assert book.value("T1!H6") == max(row[2] for row in small_filling().tables["claims"].rows)
    assert book.cells("T1!B1:D80").getFormulaArray() == settings
    book.filter("T1", [6, 7, 8, 30])
    sheet = book.sheet("T1")
    sheet.Rows.insertByIndex(7, 2)
    for column in (7, 6, 5, 2, 0):
        sheet.Columns.insertByIndex(column, 1)
    book.type("T1!L9", 5)  # in the new column before the mileage
    book.run()
    assert (book.app.alerts, book.value("report_answer")) == ([], text)
    assert saved_answer(book, tmp_path) == pytest.approx(answer, rel=1e-6)


def test_a_filter_still_counts_below_rows_inserted_into_its_table(book, tmp_path):
    book.type(f"T1!B{FILTER_ROW + 11}", "part")
    book.type(f"T1!C{FILTER_ROW + 11}", "nowhere")
    book.sheet("T1").Rows.insertByIndex(FILTER_ROW + 2, 3)
    assert "nowhere" in refusal("forecast", book.save(tmp_path / "saved.xlsx"))


def test_a_deleted_row_is_restored_and_its_value_named(book, tmp_path):
    book.type("input_delay_months", 1.5)
    book.type("T2!Z1", "=$T1.C9")  # the user's own formula on the cell below
    book.run()
    before = settings_block(book)
    book.sheet("T1").Rows.removeByIndex(7, 1)
    assert "Press Run in Excel" in refusal("forecast", book.save(tmp_path / "saved.xlsx"))
    book.filter("T1", [20])
    book.run()
    (message,) = book.app.alerts
    assert "T1!C8 “Delay from build to use”: 1.5" in message
    assert book.value("report_answer").startswith("No result") and settings_block(book) == before
    assert book.cells("T2!Z1").Formula == "=$T1.C9"
    book.run()
    assert len(book.app.alerts) == 1 and "150,000 km" in book.value("report_answer")


def test_all_claim_rows_can_be_deleted_before_a_new_export_is_pasted(book):
    for cell, value in {"input_language": "Deutsch", f"T1!B{FILTER_ROW}": "Bauteil"}.items():
        book.type(cell, value)
    book.type(f"T1!C{FILTER_ROW}", "Pump")
    book.run()
    before, claims = settings_block(book), book.cells(f"T1!F6:O{LAST_ROW}").getDataArray()
    text = book.value("report_answer")
    book.sheet("T1").Rows.removeByIndex(5, 600)
    book.cells(f"T1!F6:O{LAST_ROW}").setDataArray(claims)
    book.run()
    for named in (
        "C7 „Datenstand“: 31.12.2023",
        f"B{FILTER_ROW} „Nur Fälle zählen mit“: Bauteil, Pump",
    ):
        assert named in book.app.alerts[0]
    assert settings_block(book) == before
    book.run()
    assert len(book.app.alerts) == 1 and book.value("report_answer") == text


def test_a_deleted_heading_comes_back_without_a_word(book):
    before = settings_block(book, rows=20)
    book.sheet("T1").Rows.removeByIndex(9, 1)
    book.run()
    assert book.app.alerts == [] and settings_block(book, rows=20) == before


def test_rows_are_restored_where_the_table_stands_to_the_left(office):
    book = office.open(example_book("wear"))
    before = settings_block(book, "FGH", 30)
    book.sheet("T1").Rows.removeByIndex(5, 100)
    book.run()
    assert "T1!G7 “Limit”: 13.4" in book.app.alerts[0] and settings_block(book, "FGH", 30) == before


@pytest.mark.parametrize(
    ("lines", "index", "named"), [("Columns", 7, "Mileage"), ("Rows", 4, "Claims")]
)
def test_what_cannot_be_restored_is_refused_while_undo_still_works(book, lines, index, named):
    getattr(book.sheet("T1"), lines).removeByIndex(index, 1)
    book.sheet("T1").Rows.removeByIndex(12, 1)
    book.run()
    assert f"“{named}” have been deleted" in book.app.alerts[0] and "Undo" in book.app.alerts[0]
    assert book.book.can_undo


def test_a_deleted_optional_column_and_ctrl_t_headers_do_no_harm(book, tmp_path):
    book.sheet("T1").Columns.removeByIndex(10, 1)  # the report date
    expected = as_json("forecast", book.save(tmp_path / "before.xlsx"))
    assert expected["columns"]["used"]["part"] == "part"
    # For a table "without headers", Excel moves the data down and numbers the columns.
    book.book.wrap(book.cells("T1!F6:N6")).insert("down", None)
    book.cells("T1!F6:N6").setDataArray((tuple(f"Spalte{i}" for i in range(1, 10)),))
    after = as_json("forecast", book.save(tmp_path / "after.xlsx"))
    assert after["probability"] == expected["probability"]
    assert "Spalte" not in str(after["warnings"]) and after["claims"]["rows"] == 110


def test_a_shorter_export_is_questioned_once_and_a_longer_one_counts(book):
    claims = book.cells(f"T1!F6:O{LAST_ROW}").getDataArray()
    book.cells("T1!F6:O85").setDataArray(claims[20:100])
    book.run()
    assert f"from about 86 to {LAST_ROW}" in book.app.alerts[0]
    book.cells(f"T1!F86:O{LAST_ROW}").clearContents(23)
    book.run()
    shorter = len(book.contents("T2"))
    book.cells(f"T1!F6:O{LAST_ROW}").setDataArray(claims)
    book.run()
    assert len(book.app.alerts) == 1 and len(book.contents("T2")) > shorter


@pytest.mark.parametrize("size", [50, 5000])
def test_only_a_replaced_top_counts_as_a_shorter_export(size):
    rng = np.random.default_rng(1)
    old = cell_array(rng.integers(1, 10**5, (size, 3)).astype(float).tolist())

    def left(cells):
        return Fingerprint.of(cells).rows_left_from(Fingerprint.parse(str(Fingerprint.of(old))))

    edited, pasted = old.copy(), old.copy()
    edited[[3, 4, size // 2], 2] = 1.0
    pasted[: size - 20] = old[20:]
    resorted = np.vstack([old[:-5][::-1], old[-5:]])
    assert [left(old), left(edited), left(resorted), left(old[:-9])] == [0, 0, 0, 0]
    assert left(pasted) == 20


@pytest.mark.slow
@pytest.mark.parametrize("key", ["forecast", "life"])
def test_the_headers_that_ctrl_t_puts_into_empty_cells_change_nothing(tmp_path, key):
    table, results = TEMPLATES[key].tables[0], []
    filling = small_filling() if key == "forecast" else example_filling(key, "en")
    for headers in ([], [f"Spalte{i + 1}" for i in range(table.width)]):
        tables = {table.key: FilledTable(filling.tables[table.key].rows, headers)}
        data = build_workbook(TEMPLATES[key], "en", Filling(filling.settings, tables))
        (path := tmp_path / "book.xlsx").write_bytes(data)
        results.append(as_json(MAIN_ANALYSIS[key], path))
    assert results[0]["probability"] == results[1]["probability"]
    assert list(results[0]["columns"]["used"]) == list(results[1]["columns"]["used"])
