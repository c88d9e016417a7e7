"""The yellow tables."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np

from weibull_core.tables.sources.grid import cell_array
from weibull_core.text import Text, joined
from xlwings_addin.layout.by_column import ByColumn
from xlwings_addin.layout.elements import SHEET_ROWS
from xlwings_addin.layout.template import INPUT_SHEET, InputTable
from xlwings_addin.workbook.canvas import Canvas, reference
from xlwings_addin.workbook.validation import value_rule
from xlwings_addin.yellow_cells.filling import FilledTable
from xlwings_addin.yellow_cells.leftovers import COLUMNS, Fingerprint

_DATE_STYLES = ("input date", "input month")
_POINTER_PIXELS = 132


def write_table(canvas: Canvas, table: InputTable, filled: FilledTable) -> None:
    """One that reaches to the end of its sheet."""
    sheet = canvas.workbook.get_worksheet_by_name(table.sheet)
    top, left = table.header_row + 1, table.column
    styles = _styles(table)
    for i, style in enumerate(styles):
        sheet.set_column(left + i, left + i, 17, canvas.styles[style])
        for row in range(table.row):
            canvas.write(sheet, row, left + i, None, "plain")
        canvas.write(sheet, table.row, left + i, None, "optional label" if table.picks else "label")
        if table.spare:
            header = filled.headers[i] if i < len(filled.headers) else None
            style = "input month" if isinstance(header, date) else "input header"
            canvas.write(sheet, table.header_row, left + i, header, style)
    _write_labels(canvas, sheet, table)
    if table.picks:
        _write_picks(canvas, sheet, table, filled)
    elif table.sheet != INPUT_SHEET:
        canvas.label(sheet, table.row - 1, left, table.title, "plain")
    canvas.name(table.name, sheet, table.header_row, left, (1, table.width))
    # With a filter range of its own, Excel sorts the data and nothing above or beside them.
    sheet.autofilter(table.header_row, left, top + len(filled.rows), left + table.width - 1)
    # Only a date gets a date's format: Excel cannot hand over a range with 99999999 in one.
    numbers = ["input number" if style in _DATE_STYLES else style for style in styles]
    canvas.write_rows(sheet, (top, left), filled.rows, numbers, date_style="input date")


def _styles(table: InputTable) -> list[str]:
    return [f"input {column.kind}" for column in table.columns] + ["input"] * table.spare


def _write_labels(canvas: Canvas, sheet: Any, table: InputTable) -> None:
    """The columns up to the last required one are the ones to fill first, and stand out."""
    leading = max((i for i, column in enumerate(table.columns) if column.required), default=0)
    for i, column in enumerate(table.columns):
        place = table.column + i
        canvas.label(sheet, table.row, place, column.label, "optional " * (i > leading) + "label")
        canvas.name(table.label_name(column.key), sheet, table.row, place)
        if rule := value_rule(column.kind, None):
            # A warning only: odd values are the reader's business, which lists them by row.
            rule |= {"error_type": "warning"}
            sheet.data_validation(table.header_row + 1, place, SHEET_ROWS - 1, place, rule)
    if table.spare:
        further = (Text("Further columns", "Weitere Spalten"), "optional label")
        label, style = further if table.picks else (table.title, "label")
        canvas.label(sheet, table.row, table.column + len(table.columns), label, style)


def _write_picks(canvas: Canvas, sheet: Any, table: InputTable, filled: FilledTable) -> None:
    row, left, count = table.row + 1, table.column, len(table.columns)
    for i in range(table.width):
        pick = filled.picks[i] if i < len(filled.picks) else None
        canvas.write(sheet, row, left + i, pick, "input text" if i < count else "plain")
    headers = "=" + reference(sheet, table.header_row, left, (1, table.width))
    rule = {"validate": "list", "source": headers, "show_error": False}
    sheet.data_validation(row, left, row, left + count - 1, rule)
    canvas.name(table.picks_name, sheet, row, left, (1, count))
    sheet.freeze_panes(table.header_row + 1, 0)


def write_pointers(canvas: Canvas, table: InputTable, lists: Any, top: int) -> None:
    """As text boxes: text in these cells would join the settings to the table when sorting."""
    sheet, column = canvas.workbook.get_worksheet_by_name(table.sheet), table.column - 1
    sheet.set_column_pixels(column, column, _POINTER_PIXELS)
    pointers = (
        Text("Use another column", "Andere Spalte nehmen"),
        Text("Your headers", "Ihre Überschriften"),
        table.title,
    )
    for i, pointer in enumerate(joined([text, "▸"]) for text in pointers):
        canvas.label(lists, top + i, 0, pointer, "plain")
        options = {
            "textlink": "=" + reference(lists, top + i, 0),
            "width": _POINTER_PIXELS - 2,
            "height": 19,
            "font": {"name": "Calibri", "size": 8, "color": "#595959"},
            "align": {"vertical": "middle"},
            "line": {"none": True},
            "fill": {"none": True},
            "object_position": 2,  # moves with its cell and keeps its size
        }
        sheet.insert_textbox(table.row + 1 + i, column, pointer.render(canvas.language), options)


def write_short_table(
    canvas: Canvas, sheet: Any, table: InputTable, filled: FilledTable, shift: int, spare: str
) -> None:
    """One of fixed height, ``shift`` rows down; ``spare`` goes before the styles of a copy."""
    top, rows = table.row + shift, [*filled.rows, *[[]] * ((table.rows or 0) - len(filled.rows))]
    canvas.label(sheet, top - 1, table.column, table.title, "header")
    for i, (column, style) in enumerate(zip(table.columns, _styles(table), strict=True)):
        canvas.label(sheet, top, table.column + i, column.label, "optional label")
        for row, values in enumerate(rows, top + 1):
            value = values[i] if i < len(values) else None
            own = "input date" if isinstance(value, date) else style
            canvas.write(sheet, row, table.column + i, value, spare + own)


def fingerprint(rows: Sequence[Sequence[object]]) -> str:
    if isinstance(rows, ByColumn):  # of cells as they were read, so none needs cleaning
        return str(Fingerprint.of(np.column_stack(rows.columns[:COLUMNS])))
    return str(Fingerprint.of(cell_array([row[:COLUMNS] for row in rows])))
