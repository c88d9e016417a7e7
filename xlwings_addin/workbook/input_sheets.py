"""The sheets with the yellow cells."""

from typing import Any

from weibull_core.text import Text
from xlwings_addin.layout.elements import SHEET_ROWS
from xlwings_addin.layout.template import (
    FINGERPRINT_NAME,
    HEADING_NAMES,
    INPUT_SHEET,
    LANGUAGE,
    SPARE_NAME,
    Setting,
    Template,
)
from xlwings_addin.workbook.canvas import Canvas, reference
from xlwings_addin.workbook.input_tables import (
    fingerprint,
    write_pointers,
    write_short_table,
    write_table,
)
from xlwings_addin.workbook.validation import choice_rule, value_rule
from xlwings_addin.yellow_cells.filling import FilledTable, Filling
from xlwings_addin.yellow_cells.inputs import choice_label

RUN_MACRO = "RunWeibull"
# Rows of the hidden sheet, below its stamps and its drop-downs' entries.
_FINGERPRINT_ROW, _POINTERS_ROW, _SPARE_SHIFT = 10, 20, 50
_PRINTED_COLUMNS = 10
_LEGEND = Text(
    "framed: needed; the others are optional", "umrahmt: nötig; die übrigen sind optional"
)


def write_inputs(
    canvas: Canvas, template: Template, filling: Filling, lists: Any, button: bool
) -> None:
    """``lists`` is the hidden sheet for the drop-downs' entries and the spare copy."""
    sheet = canvas.workbook.get_worksheet_by_name(INPUT_SHEET)
    first, column = template.settings_at
    main = template.tables[:1]
    sheet.set_column(column - 1, column - 1, 33)
    sheet.set_column(column, column, 19)
    sheet.set_column(column + 1, column + 1, 47)
    left = min([column - 1, *(table.column for table in main)])
    if left:
        sheet.set_column(0, left - 1, 1.5)
    for table in template.tables:
        if table not in template.short_tables():
            write_table(canvas, table, filling.tables.get(table.key, FilledTable([])))
        if table.picks:
            write_pointers(canvas, table, lists, _POINTERS_ROW)
    sheet.set_row(0, 28)
    canvas.label(sheet, 0, left, template.title, "title")
    canvas.label(sheet, 1, left, template.advice, "plain")
    _write_settings(canvas, template, filling, sheet, lists)
    _write_settings(canvas, template, filling, lists, lists)
    _name_settings(canvas, template, sheet, lists)
    rows = next((filling.tables[t.key].rows for t in main if t.key in filling.tables), [])
    canvas.write(lists, _FINGERPRINT_ROW, 0, fingerprint(rows), None)
    canvas.name(FINGERPRINT_NAME, lists, _FINGERPRINT_ROW, 0)
    sheet.set_landscape()
    sheet.set_paper(9)
    sheet.fit_to_pages(1, 0)
    edges = [table.column + min(table.width, _PRINTED_COLUMNS) - 1 for table in main]
    sheet.print_area(0, 0, SHEET_ROWS - 1, max([column + 1, *edges]))
    sheet.set_selection(first + 1, column, first + 1, column)
    if button:
        options = {"macro": RUN_MACRO, "caption": "Run / Berechnen", "width": 130, "height": 28}
        sheet.insert_button(0, column + 1, options | {"x_offset": 200, "y_offset": 4})


def _write_settings(
    canvas: Canvas, template: Template, filling: Filling, sheet: Any, lists: Any
) -> None:
    """Onto T1, or as the spare copy that deleted rows are restored from onto ``lists``."""
    shift, spare = (_SPARE_SHIFT, "spare ") if sheet is lists else (0, "")
    first, column = template.settings_at
    for index, entry in enumerate(template.settings):
        row = shift + first + index
        if isinstance(entry, Text):
            canvas.label(sheet, row, column - 1, entry, "header")
            for offset in (0, 1):
                canvas.write(sheet, row, column + offset, None, "header")
            continue
        value = filling.settings.get(entry.key, entry.default)
        value = canvas.language if entry is LANGUAGE else value
        shown, needed = (
            choice_label(entry.choices, value, canvas.language),
            "needed " * entry.needed,
        )
        canvas.label(sheet, row, column - 1, entry.label, f"{needed}text")
        canvas.write(sheet, row, column, shown, f"{spare}{needed}input {entry.kind}")
        canvas.label(sheet, row, column + 1, entry.hint, "hint")
        if rule := _validation(canvas, entry, lists, index + 1):
            sheet.data_validation(row, column, row, column, rule)
    if any(setting.needed for setting, _, _ in template.placed_settings()):
        canvas.label(sheet, shift + first, column + 1, _LEGEND, "legend")
    for table in template.short_tables():
        filled = filling.tables.get(table.key, FilledTable([]))
        write_short_table(canvas, sheet, table, filled, shift, spare)


def _name_settings(canvas: Canvas, template: Template, sheet: Any, lists: Any) -> None:
    first, column = template.settings_at
    for offset, name in enumerate(HEADING_NAMES, -1):
        canvas.name(name, sheet, first, column + offset)
    canvas.name(SPARE_NAME, lists, _SPARE_SHIFT + first, column - 1)
    for entry in template.named_rows():
        canvas.name(entry.name, sheet, entry.row, entry.column, (1, entry.width))


def _validation(canvas: Canvas, setting: Setting, lists: Any, column: int) -> dict[str, Any] | None:
    if setting.kind != "choice":
        return value_rule(setting.kind, setting.minimum)
    for row, label in enumerate(setting.choices.values()):
        canvas.label(lists, row, column, label, "plain")
    return choice_rule(reference(lists, 0, column, (len(setting.choices), 1)))
