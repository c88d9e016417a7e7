"""Workbooks of formats 1 and 2, as released and as users have changed them."""

import io
from datetime import datetime

import openpyxl
import pytest

from tests.helpers import as_json, refusal
from tests.office.books import in_1904, without_charts
from tests.office.tools import defects
from tests.released_books import RELEASED, entered, write_filled
from xlwings_addin.analyses import MAIN_ANALYSIS, TEMPLATES
from xlwings_addin.cli.saved_book import SavedBook
from xlwings_addin.workbook.book import build_workbook
from xlwings_addin.yellow_cells.inputs import parse_setting, placed_tables, read_settings
from xlwings_addin.yellow_cells.migration import carried_over

pytestmark = pytest.mark.slow

FORECAST = RELEASED / "forecast_1.xlsm"
QUICK = ["--model", "weibull2", "--second-model", "weibull2"]
each_old_template = pytest.mark.parametrize(
    "key", [key for key, template in TEMPLATES.items() if template.first_version == 1]
)


def migrated(path, key, folder):
    template, book = TEMPLATES[key], SavedBook(path)
    old = read_settings(template, book)
    filling = carried_over(old, placed_tables(template, book))
    (new := folder / "new.xlsx").write_bytes(build_workbook(template, old.language, filling))
    return new


def edited(folder, change):
    book = openpyxl.load_workbook(FORECAST)
    change(book["T1"])
    book.save(path := folder / "old.xlsx")
    return path


def figures(value):
    """A result without its sentences, which name cells."""
    if isinstance(value, dict):
        return {key: figures(entry) for key, entry in value.items() if key != "columns"}
    if isinstance(value, list):
        return [figures(entry) for entry in value]
    return None if isinstance(value, str) else value


@pytest.mark.parametrize("old", sorted(RELEASED.glob("*_[12].xlsm")), ids=lambda path: path.stem)
def test_every_input_is_carried_over_and_gives_the_same_result(tmp_path, old):
    template = TEMPLATES[key := old.stem.partition("_")[0]]
    new = migrated(old, key, tmp_path)
    before, after = entered(old, template), entered(new, template)
    defaults = {setting.key: str(setting.default) for setting, _, _ in template.placed_settings()}
    assert after == before | {"settings": defaults | before["settings"]}
    command = MAIN_ANALYSIS[key]
    assert figures(as_json(command, new)) == figures(as_json(command, old))


@each_old_template
def test_every_entry_of_the_old_drop_downs_is_still_understood(key):
    book, template = openpyxl.load_workbook(RELEASED / f"{key}_1.xlsm"), TEMPLATES[key]
    checked = 0
    for name, reference in book.defined_names.items():
        ((sheet, cell),) = reference.destinations
        for rule in book[sheet].data_validations.dataValidation if ":" not in cell else ():
            if rule.type == "list" and cell.replace("$", "") in rule.sqref:
                setting = template.setting(name.removeprefix("input_"))
                for (entry,) in book["Lists"][rule.formula1.partition("!")[2].replace("$", "")]:
                    german, english = entry.value.split('"')[3::2]
                    assert parse_setting(setting, german) == parse_setting(setting, english)
                    checked += 1
    assert checked >= 10


def test_further_columns_keep_their_meaning_beside_the_new_labelled_ones(tmp_path):
    def change(sheet):
        for row in range(6, 281):
            sheet[f"Z{row}"], sheet[f"H{row}"] = sheet[f"H{row}"].value, 1
            sheet[f"Y{row}"] = "AB"[row % 4 == 0]
        sheet["H4"], sheet["B46"], sheet["C46"] = "Z", "Y", "A"

    old = edited(tmp_path, change)
    before, after = (
        as_json("forecast", old, *QUICK),
        as_json("forecast", migrated(old, "forecast", tmp_path), *QUICK),
    )
    assert figures(after) == figures(before)
    assert 0 < before["claims"]["used"] < as_json("forecast", FORECAST, *QUICK)["claims"]["used"]
    assert "months_in_service" not in before["columns"]["used"]


def test_plain_numbers_that_are_1904_dates_stay_the_same_days(tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(in_1904(FORECAST.read_bytes())))
    for cell in (book["T1"]["C7"], *book["T1"]["G"][5:100]):
        cell.value, cell.number_format = (cell.value - datetime(1904, 1, 1)).days, "General"
    book.save(old := tmp_path / "old.xlsx")
    new = as_json("forecast", migrated(old, "forecast", tmp_path), *QUICK)
    assert figures(new) == figures(as_json("forecast", FORECAST, *QUICK))


def test_the_ribbon_moves_an_edited_workbook_into_a_new_file_and_leaves_it_untouched(
    office, tmp_path
):
    book = office.open(FORECAST.read_bytes())
    book.sheet("T1").Columns.insertByIndex(6, 1)
    book.sheet("T1").Rows.insertByIndex(8, 1)
    book.type("input_units", "=9000+990")
    book.type("input_at", "viel")
    book.run()
    (message,), (new,) = book.app.alerts, book.app.opened
    assert new.name == "workbook (format 3).xlsx" and str(new) in message and book.book.can_undo
    assert "auto" in message and "Kein Ergebnis. T1!C9" in message
    assert defects(new) == [] and "viel" in refusal("forecast", new)
    options = [*QUICK, "--at", 100_000]
    assert as_json("forecast", new, *options)["probability"] == pytest.approx(
        as_json("forecast", FORECAST, *options)["probability"]
    )

    book.sheet("T1").Rows.removeByIndex(7, 1)
    book.run()
    assert "rückgängig" in book.app.alerts[1] and book.book.can_undo and len(book.app.opened) == 1


def test_the_history_of_format_2_moves_along_whether_or_not_the_run_succeeds(office):
    book = office.open(without_charts((RELEASED / "forecast_2.xlsm").read_bytes()))
    rows = [
        (45169, 200, 190, 9990, 100_000, "km", 0.11, 0.08, 0.15, "=vor dem Rückruf"),
        (45230, 240, 230, 9990, 100_000, "km", 0.12, 0.10, 0.14, ""),
        ("offen", "", "", "", "", "", "folgt", "", "", ""),
    ]
    book.cells("History!A30:J32").setDataArray(rows)
    book.type("input_model", "weibull2")
    book.run()
    book.type("input_units", "viele")
    book.press("OnUpdateFile")
    assert book.book.can_undo and len(book.app.opened) == 2
    for new in book.app.opened:
        sheet = openpyxl.load_workbook(new)["History"]
        first, second, third = ([cell.value for cell in row] for row in sheet["A30:J32"])
        assert first == [datetime(2023, 8, 31), *rows[0][1:]] and second[6] == 0.12
        assert third[0] == "offen" and sheet.sheet_state == "visible" and "12" in sheet["A4"].value

    moved = office.open(without_charts(book.app.opened[0].read_bytes()))
    moved.run()
    shares = [share for (share,) in moved.cells("History!G30:G34").getDataArray()]
    assert moved.app.alerts == [] and shares[:3] == [0.11, 0.12, "folgt"] and 0 < shares[3] < 1


def test_a_workbook_of_a_later_format_is_refused_and_left_alone(office):
    book = office.open(FORECAST.read_bytes())
    book.type("weibull_format", 99)
    book.run()
    assert "Update weibull-field" in book.app.alerts[0] and book.book.can_undo


@pytest.mark.parametrize("key", TEMPLATES)
def test_todays_format_can_be_filled_for_release(tmp_path, key):
    template = TEMPLATES[key]
    found = entered(write_filled(template, tmp_path), template)["settings"]
    changed = [s for s, _, _ in template.placed_settings() if found[s.key] != str(s.default)]
    assert len(changed) > 0.6 * len(found)
