"""The real callbacks on the real templates, in LibreOffice."""

from datetime import date

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from tests.heavy import case
from tests.helpers import example_book, weibull
from tests.office.books import blank_book, lean_example, small_book, without_charts
from tests.office.engine import meter
from tests.office.tools import defects
from weibull_core.tables.values.dates import epoch
from xlwings_addin.analyses import ANALYSES, MAIN_ANALYSIS, TEMPLATES
from xlwings_addin.buttons import BUTTONS
from xlwings_addin.layout.elements import CHART_SHEET
from xlwings_addin.resources import TEMPLATES as FOLDER
from xlwings_addin.workbook.package import unpack


def buttons(action):
    return pytest.mark.parametrize(
        "button", [b for b in BUTTONS if b.action == action], ids=lambda b: b.callback
    )


def output_sheets(template):
    return [page.sheet for page in template.pages] + [CHART_SHEET]


def outputs(book, sheets):
    return {(sheet, *place): v for sheet in sheets for place, v in book.contents(sheet).items()}


def saved_outputs(path, sheets):
    """The source's name is all that may differ between the two routes."""

    def expected(value):
        if isinstance(value, str):
            return value.replace("filled.xlsm", "T1")
        return (
            (value - epoch()).days if isinstance(value, date) else pytest.approx(value, rel=1e-12)
        )

    with CalamineWorkbook.from_path(path) as book:
        return {
            (sheet, i, j): expected(value)
            for sheet in sheets
            for i, row in enumerate(book.get_sheet_by_name(sheet).to_python(skip_empty_area=False))
            for j, value in enumerate(row)
            if value != ""
        }


@pytest.mark.parametrize(
    ("language", "button"),
    [
        case(language, b, always=language == "en" or b.target in MAIN_ANALYSIS.values())
        for language in ("en", "de")
        for b in BUTTONS
        if b.action == "run"
    ],
    ids=lambda value: getattr(value, "callback", None),
)
def test_run_writes_the_command_lines_cells_and_no_input(office, tmp_path, button, language):
    template = ANALYSES[button.target].template
    (filled := tmp_path / "filled.xlsm").write_bytes(example_book(template.key, language))
    # Charts take most of LibreOffice's time. No language changes what a run does to them, and a
    # further analysis does to the main one's charts what that does itself.
    data, sheet = filled.read_bytes(), ANALYSES[button.target].sheet
    if language != "en" or button.target not in MAIN_ANALYSIS.values():
        data = without_charts(data, but_on=sheet if language == "en" else None)
    book = office.open(data, language)
    before = {table.sheet: book.contents(table.sheet) for table in template.tables}

    book.press(button.callback)

    assert book.app.alerts == []
    assert {sheet: book.contents(sheet) for sheet in before} == before
    assert book.document.CurrentController.ActiveSheet.Name == sheet
    assert len(book.app.statuses) >= 3 and book.app.statuses[-1] is False
    assert weibull(button.target, filled, "-o", tmp_path / "out.xlsx").exit_code == 0
    expected = saved_outputs(tmp_path / "out.xlsx", output_sheets(template))
    assert len(expected) > (300 if template.tables else 50)
    assert outputs(book, output_sheets(template)) == expected


def test_the_committed_template_runs_on_typed_cells_without_dates(office):
    book = office.open((FOLDER / "Weibull_Forecast.xlsm").read_bytes())
    typed = {"C4": 5000, "C5": "2022-01-01", "C6": "2022-06-30", "C7": "2023-12-31"}
    typed |= {"C11": 600, "C12": 1600, "C13": 2800, "C14": "h"}
    typed |= {f"H{6 + i}": 1500 * (i + 1) for i in range(20)}
    for cell, value in typed.items():
        book.type(f"T1!{cell}", value)
    book.run()
    assert book.app.alerts == []
    assert "150,000 h" in book.value("report_answer")
    assert book.cells("T2!A5:C5").getDataArray() == ((1500, pytest.approx(1 / 5001), 1500),)


def test_a_shorter_run_clears_the_longer_one_and_needs_as_many_calls(office):
    book, calls = office.open(lean_example()), []  # charts' calls go by their series, not by rows
    book.cells("T1!L5:L2000").clearContents(1023)  # only the longer run would rank its parts
    for _ in range(2):
        start = meter.calls
        book.press("OnRunForecast")
        calls.append(meter.calls - start)
        rows = max(row for row, _ in book.contents("T2"))
        book.cells("T1!F126:O2000").clearContents(1023)
    assert book.app.alerts == []
    assert 100 < rows <= 3 + 120
    assert calls[0] == calls[1]


def test_a_long_table_written_in_portions_is_the_same(office, monkeypatch):
    whole, portioned = office.open(lean_example()), office.open(lean_example())
    whole.press("OnRunForecast")
    monkeypatch.setattr("xlwings_addin.excel._PORTION", 200)
    portioned.press("OnRunForecast")
    assert max(row for row, _ in whole.contents("T2")) > 400
    assert portioned.contents("T2") == whole.contents("T2")


@pytest.mark.parametrize(
    ("cell", "value", "named"),
    [
        ("C4", 10, "T1!C4 “Units built”"),
        ("C4", "=1/0", "T1!C4 “Units built” holds the error #DIV/0!"),
        ("C7", "2021-01-01", "T1!C7 “Data cut”"),
        ("C11", 900, "T1!C11:C13"),
    ],
)
def test_a_refusal_names_the_cell_and_removes_the_old_result(office, cell, value, named):
    book = office.open(without_charts(example_book()))
    book.press("OnRunForecast")
    book.type(f"T1!{cell}", value)
    book.press("OnRunForecast")
    (message,) = book.app.alerts
    assert named in message
    left = outputs(book, output_sheets(TEMPLATES["forecast"]))
    assert list(left.values()) == [f"No result. {message}"] * 2  # on Summary and on Report


def test_a_crash_shows_one_plain_message(office, monkeypatch):
    book = office.open(small_book())
    book.press("OnRunForecast")
    monkeypatch.setattr("xlwings_addin.ribbon.running.render", lambda *_: 1 / 0)
    book.press("OnRunForecast")
    (message,) = book.app.alerts
    assert "stopped unexpectedly" in message and "Traceback" not in message
    assert book.contents("T2") == {}


def test_error_cells_are_listed_by_row(office):
    book = office.open(small_book())
    book.type("T1!G7", "=NA()")
    book.type("T1!H9", "=SQRT(-1)")  # arrives as a large negative number
    book.press("OnRunForecast")
    listed = book.contents("Rows")
    assert (listed[5, 0], listed[5, 4]) == (7, "Repair date is the error #N/A")
    assert (listed[6, 0], listed[6, 4]) == (9, "Mileage is the error #ERROR!")


def test_users_text_stays_text(office):
    book = office.open(small_book())
    book.type("input_title", "'=1+1")
    book.press("OnRunForecast")
    assert book.value("report_title") == "=1+1"


def test_a_part_named_like_a_formula_stays_text(office):
    book = office.open(without_charts(example_book()))
    book.type("T1!L6", "'=1+1")
    book.press("OnRunParts")
    assert "=1+1" in book.contents("Parts").values()


def test_a_further_page_stays_only_while_the_inputs_are_its_own(office):
    book = office.open(without_charts(example_book()))
    assert not book.sheet("Isochrones").IsVisible
    book.press("OnRunIsochrones")
    book.press("OnRunForecast")
    assert book.sheet("Isochrones").IsVisible and "2022-06" in book.value("isochrones_answer")
    book.type("T1!H6", 1234)
    book.press("OnRunForecast")
    assert not book.sheet("Isochrones").IsVisible and book.contents("Isochrones") == {}


def test_labels_follow_the_language_cell(office):
    book = office.open(small_book())
    book.type("input_language", "Deutsch")
    book.document.calculateAll()
    assert book.value("T1!B4") == "Stückzahl"
    book.press("OnRunForecast")
    assert "150.000 km" in book.value("report_answer")


def test_run_leaves_a_strangers_workbook_alone(office, tmp_path):
    own = openpyxl.Workbook()
    own.active["A1"] = "mine"
    own.save(tmp_path / "own.xlsx")
    book = office.open((tmp_path / "own.xlsx").read_bytes())
    book.press("OnRunForecast")
    assert "is not a “Weibull field forecast”" in book.app.alerts[0]
    assert book.contents("Sheet") == {(0, 0): "mine"}


@buttons("new")
def test_new_opens_a_fresh_template_each_time(office, button):
    book = office.open(blank_book())
    book.press(button.callback)
    book.press(button.callback)
    first, second = book.app.opened
    assert first != second and first.stem + ".xlsm" == TEMPLATES[button.target].file_name
    assert first.suffix == ".xlsx" and "xl/vbaProject.bin" not in unpack(first.read_bytes())
    assert office.open(second.read_bytes()).value("weibull_template") == button.target


@buttons("example")
def test_the_example_opens_runs_and_says_that_it_is_simulated(office, button):
    book = office.open(blank_book())
    book.press(button.callback)
    assert defects(book.app.opened[0]) == []
    example = office.open(book.app.opened[0].read_bytes())
    example.run()
    assert example.app.alerts == []
    assert "SIMULATED" in example.value(TEMPLATES[button.target].pages[0].parts[0].name)


def test_help_opens_in_the_addins_language(office):
    book = office.open(blank_book(), "de")
    book.press("OnHelp")
    (path,) = book.app.opened
    assert defects(path) == []
    texts = [cell.value for row in openpyxl.load_workbook(path).active for cell in row]
    assert {"Neue Prognose", "WEIBULL_CANDIDATES"} <= set(texts)
