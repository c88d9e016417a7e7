"""The buttons that open a new workbook. The writers are imported late: a run needs none."""

import tempfile
from pathlib import Path

from weibull_core.text import Language
from xlwings_addin import excel_calls
from xlwings_addin.analyses import TEMPLATES
from xlwings_addin.excel import OpenBook
from xlwings_addin.layout.template import Template
from xlwings_addin.pages.forecast.adopting import adopt
from xlwings_addin.ribbon.exports import Export, chosen_claims, selected_claims
from xlwings_addin.workbook.saving import save, unused_name
from xlwings_addin.yellow_cells.filling import Filling


def new(book: OpenBook, key: str, language: Language) -> None:
    _open_template(book, TEMPLATES[key], language, Filling())


def example(book: OpenBook, key: str, language: Language) -> None:
    from xlwings_addin.examples import example_filling

    _open_template(book, TEMPLATES[key], language, example_filling(key, language), "_Example")


def from_selection(book: OpenBook, key: str, language: Language) -> None:
    _open_claims(book, key, language, selected_claims(book))


def from_file(book: OpenBook, key: str, language: Language) -> None:
    if export := chosen_claims(book, language):
        _open_claims(book, key, language, export)


def show_help(book: OpenBook, _: str, language: Language) -> None:
    from xlwings_addin.workbook.helpfile import help_workbook

    _open(book, Path(tempfile.gettempdir(), "Weibull_Help.xlsx"), help_workbook(language))


def open_new(book: OpenBook, name: str, data: bytes) -> Path:
    """Saves a workbook among the user's documents, never over another, and opens it."""
    folder = excel_calls.documents_folder() / "Weibull"
    folder.mkdir(parents=True, exist_ok=True)
    return _open(book, folder / name, data)


def _open_claims(book: OpenBook, key: str, language: Language, export: Export) -> None:
    filling, message = adopt(export.grid)
    _open_template(book, TEMPLATES[key], language, filling)
    book.tell(export.with_notes(message).render(language))


def _open_template(
    book: OpenBook, template: Template, language: Language, filling: Filling, suffix: str = ""
) -> None:
    from xlwings_addin.workbook.book import build_workbook

    # Without macros, which draw warnings and are stopped in mail. The tab has the Run button.
    name = f"{Path(template.file_name).stem}{suffix}.xlsx"
    open_new(book, name, build_workbook(template, language, filling))


def _open(book: OpenBook, path: Path, data: bytes) -> Path:
    # Excel cannot open two workbooks of one name, even from different folders.
    path = unused_name(path, {other.name for other in book.app.books})
    save(path, data)
    book.app.books.open(str(path))
    return path
