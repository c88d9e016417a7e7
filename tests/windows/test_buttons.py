"""Every button: the VBA's command line, cmd.exe, real COM. Then the same press on Linux."""

import re
import shutil

import pytest

from tests.helpers import EXAMPLE, example_book
from tests.office.tools import ROOT
from tests.windows.comparing import assert_alike, saved_cells
from tests.windows.stand_in import BOOK_NAME
from xlwings_addin.analyses import ANALYSES, TEMPLATES
from xlwings_addin.buttons import BUTTONS
from xlwings_addin.examples import example_inputs
from xlwings_addin.workbook.book import build_workbook
from xlwings_addin.yellow_cells.filling import filling_of


def cells(book):
    return {name: book.contents(name) for name in book.document.Sheets.ElementNames}


def without_folders(messages):
    return [re.sub(r"(?:[A-Z]:\\|(?<!\w)/).*[\\/]", "", message) for message in messages]


def press_on_both(excel, office, data, macro, prepare=None):
    """Gives the workbook that was pressed under Wine, having held it against the one on Linux."""
    there, here = (office.open(data, "de") for _ in range(2))
    there.book.name = here.book.name = BOOK_NAME
    there.app.chosen_file, here.app.chosen_file = excel.windows.name_of(EXAMPLE), EXAMPLE
    for book in (there, here) if prepare else ():
        prepare(book)
    before = cells(there)

    excel.press(there, macro)
    here.macro(f"WeibullRibbon.{macro}", *[here.document] * macro.startswith("On"))

    assert without_folders(there.app.alerts) == without_folders(here.app.alerts), excel.failures
    assert_alike(cells(there), cells(here))
    opened = [saved_cells(excel.windows.path_of(path)) for path in there.app.opened]
    assert_alike(opened, [saved_cells(path) for path in here.app.opened])
    there.has_changed = cells(there) != before
    return there


def workbook_for(button):
    """The example of the button's analysis or template, filled in and not yet run."""
    if button.action != "run":
        return example_book(button.target if button.target in TEMPLATES else "forecast", "de")
    analysis = ANALYSES[button.target]
    analysis.compute(inputs := example_inputs(button.target, "de"))  # reads the tables
    return build_workbook(analysis.template, "de", filling_of(inputs), macros=True)


def select_an_export(book):
    """Half of the claims, on a sheet of their own."""
    rows = [line.split(",") for line in EXAMPLE.read_text().splitlines()][::2]
    book.document.Sheets.insertNewByName("Export", 99)
    book.cells(f"Export!A1:F{len(rows)}").setDataArray(rows)
    book.select("Export!B3")


def enter_groups(book):
    book.cells("T1!M6:M405").setDataArray([("Süd",), ("Nord",)] * 200)
    book.cells("T1!F406:O2000").clearContents(1023)
    book.type("input_by", "Markt")
    book.cells("Groups!A3:B4").setDataArray([("Süd", 12_000), ("Nord", 8_000)])


# By action: what a user does before the press.
PREPARATIONS = {
    "selection": select_an_export,
    "update": select_an_export,
    "groups": enter_groups,
    "share": lambda book: book.run(),
}


@pytest.fixture(scope="module", autouse=True)
def documents(windows):
    """The Documents folder, moved as OneDrive moves it."""
    (folder := windows.home / "OneDrive - Müller & Söhne/Dokumente").mkdir(
        parents=True, exist_ok=True
    )
    key = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Explorer\User Shell Folders"
    assert windows.run("reg", "add", key, "/v", "Personal", "/d", folder, "/f").status == 0
    return folder


@pytest.fixture(autouse=True)
def no_earlier_workbooks(documents):
    shutil.rmtree(documents / "Weibull", ignore_errors=True)


@pytest.mark.parametrize("button", BUTTONS, ids=lambda button: button.callback)
def test_a_button_does_what_it_does_on_linux(excel, office, button):
    prepare = PREPARATIONS.get(button.action)
    book = press_on_both(excel, office, workbook_for(button), button.callback, prepare)
    # Two equal refusals would prove nothing. A new action that fails here needs its preparation.
    assert book.app.opened or book.has_changed, book.app.alerts
    assert "Kein Ergebnis" not in str(cells(book))
    assert button.action != "run" or book.app.alerts == []


def test_every_macro_of_the_installed_addin_is_pressed(excel):
    macros = re.findall(r"Public Sub (\w+)", excel.addin.modules["WeibullRibbon.bas"])
    assert {*macros} == {button.callback for button in BUTTONS} | {"Auto_Open", "WeibullRunActive"}


def test_run_moves_a_workbook_of_format_1_into_documents(windows, excel, office, documents):
    data = (ROOT / "tests/released/wear_1.xlsm").read_bytes()
    (opened,) = press_on_both(excel, office, data, "WeibullRunActive").app.opened
    assert windows.path_of(opened).parent == documents / "Weibull"


def test_run_restores_deleted_rows_and_refuses_in_a_message_box(excel, office):
    def delete_rows(book):
        book.sheet("T1").Rows.removeByIndex(6, 1)

    book = press_on_both(excel, office, example_book("wear", "de"), "WeibullRunActive", delete_rows)
    (message,) = book.app.alerts
    assert "T1!G7 „" in message and "13,4" in message
