"""Putting back the settings that were deleted together with rows of data.

A hidden sheet holds a spare copy of the settings' rows, with their values at the last run. Cells
are inserted where rows are missing, so that the user's own formulas follow their settings.
"""

from dataclasses import dataclass

from weibull_core.errors import InputError
from weibull_core.text import Text, joined
from xlwings_addin.excel import OpenBook
from xlwings_addin.excel_calls import block
from xlwings_addin.layout.template import HEADING_NAMES, SPARE_NAME, NamedRow, Template
from xlwings_addin.workbook.styles import YELLOW
from xlwings_addin.yellow_cells.filling import plain_cell
from xlwings_addin.yellow_cells.inputs import Inputs, format_in, parse_setting
from xlwings_addin.yellow_cells.placing import address, require_tables

_MOST_LISTED = 10  # of the cells that held nothing of the user's


@dataclass(frozen=True)
class _Gap:
    """The template's rows between two that still have their names."""

    rows: range
    top: int  # where the first of them belongs on the sheet, from 1
    missing: int
    lost: list[NamedRow]


def restore_rows(book: OpenBook, template: Template) -> Text | None:
    """Returns what the user must check, if any input was lost."""
    require_tables(template, format_in(template, book), book)
    gaps = _gaps(book, template)
    if not gaps or book.range(SPARE_NAME) is None:
        return None
    for gap in reversed(gaps):  # from the bottom, so that the others keep their places
        _fill(book, template, gap)
    book.forget_ranges()
    lost = [row for gap in gaps for row in gap.lost if row.is_input]
    return _report(book, template, lost) if lost else None


def _gaps(book: OpenBook, template: Template) -> list[_Gap]:
    gaps, lost = [], []
    above, above_now = template.settings_at[0], book.range(HEADING_NAMES[0]).row
    for entry in template.named_rows():
        if (corner := book.corner(entry.name)) is None:
            lost.append(entry)
            continue
        # A heading has no name; its loss shows in the distance between its neighbours.
        if missing := max((entry.row - above) - (corner[0] - above_now), len(lost)):
            gaps.append(_Gap(range(above + 1, entry.row), above_now + 1, missing, lost))
        above, above_now, lost = entry.row, corner[0], []
    if lost:
        rows = range(above + 1, lost[-1].row + 1)
        gaps.append(_Gap(rows, above_now + 1, len(rows), lost))
    return [gap for gap in gaps if gap.rows]


def _fill(book: OpenBook, template: Template, gap: _Gap) -> None:
    first, value_column = template.settings_at
    columns = [book.range(name).column for name in HEADING_NAMES]
    sheet, spare = book.range(HEADING_NAMES[0]).sheet, book.range(SPARE_NAME)
    book.unfilter(sheet)
    sheet.range((gap.top, columns[0]), (gap.top + gap.missing - 1, columns[-1])).insert("down")
    for offset, column in enumerate(columns):
        source = block(spare, len(gap.rows), 1, gap.rows.start - first, offset)
        source.copy(sheet.range((gap.top, column)))
    for entry in gap.lost:
        row, own = gap.top + entry.row - gap.rows.start, columns[entry.column - value_column + 1 :]
        cells = sheet.range((row, own[0]), (row, own[entry.width - 1]))
        cells.name = entry.name
        if entry.is_input:
            cells.color = YELLOW


def _report(book: OpenBook, template: Template, lost: list[NamedRow]) -> Text:
    settings = {setting.name: setting for setting, _, _ in template.placed_settings()}
    entered: list[Text] = []
    untouched: list[Text] = []
    for entry in lost:
        grid = book.read(entry.name)
        assert grid is not None
        values = [plain_cell(cell) for cell in grid.cells[0] if cell != ""]
        line = _LINE(cell=address(grid), label=entry.label, values=values or _EMPTY)
        try:
            own = entry.name not in settings or (
                parse_setting(settings[entry.name], grid.cells[0, 0]) != entry.default
            )
        except InputError:
            own = True
        (entered if values and own else untouched).append(line)
    lines = [*entered, *untouched[: max(_MOST_LISTED - len(entered), 0)]]
    if more := len(lost) - len(lines):
        lines.append(_MORE(count=more))
    return joined([_RESTORED, *lines], "\n")


def renew_spare_copy(book: OpenBook, inputs: Inputs) -> None:
    template, spare = inputs.template, book.range(SPARE_NAME)
    if spare is None:
        return
    first = template.settings_at[0]
    values: list[list[object]] = [[""] for _ in template.settings]
    for setting, row, _ in template.placed_settings():
        values[row - first] = [plain_cell(inputs.raw[setting.key])]
    book.write_at(block(spare, 1, 1, right=1), values)
    for table in template.short_tables():
        grids = (book.read(table.row_name(i + 1)) for i in range(table.rows or 0))
        rows = [[plain_cell(cell) for cell in grid.cells[0, [0, -1]]] for grid in grids if grid]
        book.write_at(block(spare, 1, 1, table.header_row + 1 - first), rows)


_LINE = Text("• {cell} “{label}”: {values}", "• {cell} „{label}“: {values}")
_EMPTY = Text("empty", "leer")
_MORE = Text(
    "• {count} more, empty or at their defaults", "• {count} weitere, leer oder wie vorgegeben"
)
_RESTORED = Text(
    "Deleted rows took settings with them. These are restored as they were at the last run; "
    "whatever you entered there since is lost. Check them, and run again.",
    "Mit den gelöschten Zeilen gingen Einstellungen verloren. Sie sind mit dem Stand des letzten "
    "Laufs wiederhergestellt; spätere Eingaben dort fehlen. Bitte prüfen und erneut berechnen.",
)
