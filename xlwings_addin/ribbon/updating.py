"""The monthly routine: a new export replaces the claims, and the history gains a row."""

from contextlib import suppress
from datetime import date, datetime

from weibull_core.errors import InputError, WeibullError
from weibull_core.tables.sources.grid import Grid
from weibull_core.text import Language, Text
from xlwings_addin.analyses import ANALYSES
from xlwings_addin.excel import OpenBook
from xlwings_addin.excel_calls import block
from xlwings_addin.excel_charts import adjust_charts
from xlwings_addin.layout.blocks import render
from xlwings_addin.layout.template import FINGERPRINT_NAME, FORMAT_NAME
from xlwings_addin.pages.forecast.history import HISTORY_PAGE, History
from xlwings_addin.pages.forecast.renewing import Renewal, renewal
from xlwings_addin.pages.forecast.settings import CLAIMS
from xlwings_addin.ribbon.exports import chosen_claims, selected_claims
from xlwings_addin.ribbon.messages import in_words_of
from xlwings_addin.ribbon.migrating import migrate
from xlwings_addin.ribbon.running import calculate, is_outdated, kind_of, restored_settings
from xlwings_addin.yellow_cells.inputs import Inputs, placed_tables, take_table
from xlwings_addin.yellow_cells.placing import PlacedTable

_ANALYSIS = ANALYSES["forecast"]
_TEMPLATE = _ANALYSIS.template


def update(active: OpenBook, source: str, language: Language) -> None:
    """``source`` is "file" or "selection"."""
    book = active if source == "file" else _open_forecast(active)
    inputs = restored_settings(book, _TEMPLATE)
    if is_outdated(book, _TEMPLATE):
        migrate(book, _ANALYSIS, inputs, _AGAIN)
        return
    export = chosen_claims(book, language) if source == "file" else selected_claims(active)
    if export is None:
        return
    with in_words_of(inputs):
        tables = placed_tables(_TEMPLATE, book)
        if source == "selection" and book is active:
            _refuse_own_claims(export.grid, tables[0])
        new = renewal(inputs, tables[0], export.grid, book.book.name)
        if not book.confirms(inputs.words(export.with_notes(new.question))):
            return
        if not History.read(book):
            _start_history(book, inputs, tables)
    _write(book, new, tables[0])
    if new.cut:
        calculate(book, _ANALYSIS, new_export=True)
    else:
        book.range(CLAIMS.name).sheet.impl.activate()


def _open_forecast(active: OpenBook) -> OpenBook:
    """The export is in the active workbook, so the forecast may be in another."""
    if kind_of(active) == _TEMPLATE.key:
        return active
    forecasts = [b for b in map(OpenBook, active.app.books) if kind_of(b) == _TEMPLATE.key]
    forecasts = [b for b in forecasts if not is_outdated(b, _TEMPLATE)] or forecasts
    if len(forecasts) != 1:
        raise InputError(_SEVERAL(names=[b.book.name for b in forecasts]) if forecasts else _NONE)
    return forecasts[0]


def _refuse_own_claims(export: Grid, claims: PlacedTable) -> None:
    if export.sheet == claims.grid.sheet:
        raise InputError(_OWN_CLAIMS)


def _start_history(book: OpenBook, inputs: Inputs, tables: list[PlacedTable]) -> None:
    """The first update would otherwise take the figure of the old claims away for good."""
    with suppress(WeibullError):  # they may never have given one
        for placed in tables:
            take_table(inputs, placed)
        history = History(()).including(_ANALYSIS.compute(inputs), inputs, new_export=True)
        blocks = render(_TEMPLATE, history.content(inputs), inputs.words)
        book.write(blocks)
        book.show(HISTORY_PAGE, True)
        adjust_charts(book, [HISTORY_PAGE], blocks)


def _write(book: OpenBook, new: Renewal, claims: PlacedTable) -> None:
    # First the old answer goes: it no longer belongs to what will stand on the sheet.
    book.clear(page for page in _TEMPLATE.pages if page is not HISTORY_PAGE)
    book.clear_down(CLAIMS.name)
    _format_columns(book, new.cells[1:], claims)
    book.write_at(book.range(CLAIMS.name), new.cells)
    book.write_at(book.range(CLAIMS.picks_name), [new.picks])
    book.write({_TEMPLATE.setting("data_cut").name: [[new.cut]], FINGERPRINT_NAME: [[None]]})


def _format_columns(book: OpenBook, rows: list[list[object]], claims: PlacedTable) -> None:
    """Clearing leaves the formats, and Excel hands over any number in a date's format as a date.

    The formats are taken from our own cells, since their codes differ with Excel's language.
    """
    names = _TEMPLATE.setting("data_cut").name, _TEMPLATE.setting("units").name, FORMAT_NAME
    dated, whole, general = (book.range(name).number_format for name in names)
    counts = {claims.positions.get(own.key) for own in CLAIMS.columns if own.kind == "whole"}
    for i, values in enumerate(zip(*rows, strict=True)):
        kinds = set(map(type, values))
        if kinds != {str}:
            own = dated if kinds & {date, datetime} else whole if i in counts else general
            block(book.range(CLAIMS.name), len(rows), 1, 1, i).number_format = own


_AGAIN = Text(
    "The claims are not updated yet: repeat the update with the new workbook.",
    "Die Fälle sind noch nicht aktualisiert: Bitte mit der neuen Mappe wiederholen.",
)
_NONE = Text(
    "No forecast is open. Open the one to update, then select a cell of the new export.",
    "Es ist keine Prognose geöffnet. Bitte die zu aktualisierende öffnen und dann eine Zelle des "
    "neuen Exports markieren.",
)
_SEVERAL = Text(
    "Several forecasts are open: {names}. Close all but the one to update.",
    "Mehrere Prognosen sind geöffnet: {names}. Bitte nur die zu aktualisierende offen lassen.",
)
_OWN_CLAIMS = Text(
    "The selection is on the forecast's own input sheet. Select a cell of the new export.",
    "Die Markierung liegt auf dem Eingabeblatt der Prognose. Bitte eine Zelle des neuen Exports "
    "markieren.",
)
