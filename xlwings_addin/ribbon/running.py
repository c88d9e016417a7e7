"""Running an analysis in the open workbook."""

from contextlib import suppress

from weibull_core.errors import InputError
from weibull_core.tables.sources.grid import as_text
from weibull_core.text import Language, Text, joined
from xlwings_addin.analyses import ANALYSES, MAIN_ANALYSIS, READING, WRITING, Analysis
from xlwings_addin.excel import OpenBook
from xlwings_addin.excel_charts import adjust_charts
from xlwings_addin.layout.blocks import Blocks, render
from xlwings_addin.layout.template import (
    DIGEST_NAME,
    FINGERPRINT_NAME,
    INPUT_SHEET,
    TEMPLATE_NAME,
    Template,
)
from xlwings_addin.pages.common import NO_RESULT
from xlwings_addin.pages.forecast.history import HISTORY_PAGE, History
from xlwings_addin.ribbon.messages import Shown, reason
from xlwings_addin.ribbon.migrating import migrate
from xlwings_addin.ribbon.restoring import renew_spare_copy, restore_rows
from xlwings_addin.yellow_cells.inputs import (
    Inputs,
    format_in,
    placed_tables,
    read_cell,
    read_settings,
    take_table,
)
from xlwings_addin.yellow_cells.leftovers import Fingerprint
from xlwings_addin.yellow_cells.placing import Deleted, PlacedTable


def run(book: OpenBook, key: str, _: Language) -> None:
    """Without a ``key``, the analysis that the active workbook is made for."""
    analysis = ANALYSES[key or MAIN_ANALYSIS.get(kind_of(book), "forecast")]
    if is_outdated(book, analysis.template):
        migrate(book, analysis, settings_of(book, analysis.template))
    else:
        calculate(book, analysis)


def kind_of(book: OpenBook) -> str:
    return as_text(read_cell(book, TEMPLATE_NAME))


def is_outdated(book: OpenBook, template: Template) -> bool:
    """Refuses a workbook of another kind, or of a later release."""
    if kind_of(book) != template.key:
        raise InputError(_WRONG_BOOK(title=template.title))
    return format_in(template, book).version < template.version


def settings_of(book: OpenBook, template: Template) -> Inputs:
    book.calculate()
    inputs = read_settings(template, book)
    inputs.source, book.language = INPUT_SHEET, inputs.language
    inputs.progress = book.show_progress
    inputs.progress(READING)
    return inputs


def restored_settings(book: OpenBook, template: Template) -> Inputs:
    """Stops at lost values, which the user has to check first."""
    lost = restore_rows(book, template) if not is_outdated(book, template) else None
    inputs = settings_of(book, template)
    if lost:
        raise Shown(inputs.words(lost))
    return inputs


def calculate(book: OpenBook, analysis: Analysis, new_export: bool = False) -> None:
    template = analysis.template
    lost = restore_rows(book, template)
    inputs = settings_of(book, template)
    try:
        if lost:
            raise InputError(lost)
        digest = _read_tables(book, inputs)
        result = analysis.compute(inputs)
        content = analysis.show(result, inputs)
        if analysis is ANALYSES["forecast"] and ((history := History.read(book)) or new_export):
            content |= history.including(result, inputs, new_export).content(inputs)
        inputs.progress(WRITING)
        blocks = render(template, content, inputs.words)
        hidden = _replace(book, template, blocks, digest == read_cell(book, DIGEST_NAME))
        book.write({DIGEST_NAME: [[digest]]})
    except Deleted as error:
        raise Shown(inputs.words(error.text)) from None
    except Exception as error:
        message = inputs.words(reason(error))
        with suppress(Exception):  # a protected sheet must not swallow the message
            said = inputs.words(NO_RESULT(reason=message))
            status: Blocks = {name: [[said]] for name in template.statuses}
            _replace(book, template, status, keep_others=False)
        raise Shown(message) from None
    notes = [adjust_charts(book, template.pages, blocks), hidden and _HIDDEN(sheets=hidden)]
    first = HISTORY_PAGE.sheet if new_export else analysis.sheet
    sheet = book.sheet_of(next(page for page in template.pages if page.sheet == first))
    if sheet and first not in hidden:
        sheet.impl.activate()  # the public call first searches every running Excel
    if any(notes):
        book.tell(inputs.words(joined(filter(None, notes), "\n\n")))


def _read_tables(book: OpenBook, inputs: Inputs) -> str:
    """Returns the digest of all yellow cells."""
    template = inputs.template
    tables = placed_tables(template, book)
    # The first write, so that not even a crash leaves the old answer standing.
    book.write({name: [[inputs.words(_RUNNING)]] for name in template.statuses})
    renew_spare_copy(book, inputs)
    for placed in tables[:1]:
        _refuse_leftovers(book, placed)
    for placed in tables:
        take_table(inputs, placed)
    return inputs.digest()


def _refuse_leftovers(book: OpenBook, placed: PlacedTable) -> None:
    """Once only: whoever runs again has said that the rows belong."""
    earlier = Fingerprint.parse(as_text(read_cell(book, FINGERPRINT_NAME)))
    now = Fingerprint.of(placed.grid.cells[1:])
    book.write({FINGERPRINT_NAME: [[str(now)]]})
    if left := now.rows_left_from(earlier):
        last = placed.grid.first_row + now.rows
        raise InputError(_LEFTOVERS(first=last - left + 1, last=last, sheet=placed.grid.sheet))


def _replace(book: OpenBook, template: Template, blocks: Blocks, keep_others: bool) -> list[str]:
    """Pages of other analyses stay only while the inputs are the ones they were made from.

    Returns the filled sheets that could not be shown.
    """
    hidden = []
    for page in template.pages:
        filled = any(part.name in blocks for part in page.parts)
        if not filled and (page is HISTORY_PAGE or (page.optional and keep_others)):
            continue
        book.clear([page])
        if page.optional and not book.show(page, filled) and filled:
            hidden.append(page.sheet)
    book.write(blocks)
    return hidden


_RUNNING = Text(
    "No result: the last run did not finish.", "Kein Ergebnis: Der letzte Lauf kam nicht zum Ende."
)
_HIDDEN = Text(
    "The results are complete, but the workbook is protected, so {sheets} stays hidden. Lift that "
    "under Review, Protect Workbook, and run again.",
    "Die Ergebnisse sind vollständig, aber die Mappe ist geschützt; {sheets} bleibt deshalb "
    "ausgeblendet. Bitte unter Überprüfen, Arbeitsmappe schützen aufheben und erneut berechnen.",
)
_WRONG_BOOK = Text(
    "The active workbook is not a “{title}”. Switch to one, or start one from the Weibull tab.",
    "Die aktive Mappe ist nicht „{title}“. Bitte dorthin wechseln oder im Register Weibull eine "
    "neue anlegen.",
)
_LEFTOVERS = Text(
    "On {sheet}, the rows from about {first:d} to {last:d} are as they were, while those above "
    "have been replaced. If you pasted a shorter export, they are left from the earlier one: clear "
    "them. If they belong to the data, run again.",
    "Auf {sheet} sind die Zeilen von etwa {first:d} bis {last:d} unverändert, die darüber aber "
    "ersetzt. Falls Sie einen kürzeren Export eingefügt haben, stammen sie noch vom früheren: "
    "Bitte leeren. Gehören sie zu den Daten, bitte erneut berechnen.",
)
