"""Running a workbook of an earlier format: in a new file, so that the old one stays untouched."""

from pathlib import Path

from weibull_core.errors import WeibullError
from weibull_core.text import Text, joined
from xlwings_addin.analyses import WRITING, Analysis
from xlwings_addin.excel import OpenBook
from xlwings_addin.layout.blocks import render
from xlwings_addin.layout.template import INPUT_SHEET
from xlwings_addin.pages.common import NO_RESULT
from xlwings_addin.pages.forecast.history import History
from xlwings_addin.ribbon.messages import in_words_of
from xlwings_addin.ribbon.opening import open_new
from xlwings_addin.yellow_cells.inputs import Inputs, format_in, placed_tables
from xlwings_addin.yellow_cells.migration import carried_over, new_choices, read_filling


def migrate(book: OpenBook, analysis: Analysis, old: Inputs, next_step: Text | None = None) -> None:
    from xlwings_addin.workbook.book import build_workbook

    template, language = analysis.template, old.language
    with in_words_of(old):
        filling, history = carried_over(old, placed_tables(template, book)), History.read(book)
    inputs = Inputs(template, dict(filling.settings), source=INPUT_SHEET, progress=old.progress)
    notes = [
        *new_choices(old, format_in(template, book).version),
        *([next_step] if next_step else []),
    ]
    try:
        read_filling(inputs, filling)
        content, active = analysis.show(analysis.compute(inputs), inputs), analysis.sheet
    except WeibullError as error:  # the inputs move all the same, and are mended there
        notes.append(NO_RESULT(reason=error.text))
        content, active = dict.fromkeys(template.statuses, notes[-1]), INPUT_SHEET
    if history:
        content |= history.content(inputs)
    inputs.progress(WRITING)
    blocks = render(template, content, inputs.words)
    data = build_workbook(template, language, filling, blocks, active=active)
    name = book.book.name
    path = open_new(book, f"{Path(name).stem} (format {template.version}).xlsx", data)
    book.tell(inputs.words(joined([_MOVED(name=name, path=str(path)), *notes], "\n\n")))


_MOVED = Text(
    "“{name}” was made with an earlier version. Its inputs and any history were copied to {path}; "
    "please work there from now on. The old workbook is unchanged, with its earlier results and "
    "your own sheets. Formulas in yellow cells were copied as their values.",
    "„{name}“ stammt aus einer früheren Version. Die Eingaben und ein etwaiger Verlauf wurden nach "
    "{path} kopiert; bitte künftig dort arbeiten. Die alte Mappe bleibt unverändert, samt früheren "
    "Ergebnissen und Ihren eigenen Blättern. Formeln in gelben Zellen wurden als Werte kopiert.",
)
