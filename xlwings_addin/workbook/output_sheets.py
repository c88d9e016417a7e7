"""The result pages: their formats, names and charts, and the values if there are any."""

from typing import Any

from xlwings_addin.layout.blocks import LEFT_ALIGNED, Blocks, Cell, size
from xlwings_addin.layout.elements import (
    COLUMN_PIXELS,
    ROW_PIXELS,
    SHEET_ROWS,
    Block,
    Chart,
    Page,
    Paragraph,
)
from xlwings_addin.workbook.canvas import Canvas
from xlwings_addin.workbook.charts import write_chart

_COLUMNS = 12


def write_pages(canvas: Canvas, pages: tuple[Page, ...], blocks: Blocks, data: Any) -> None:
    """``data`` is the hidden sheet that holds the charts' blocks, side by side."""
    left = 0
    for page in pages:
        sheet = canvas.workbook.get_worksheet_by_name(page.sheet)
        sheet.set_column_pixels(0, _COLUMNS - 1, COLUMN_PIXELS)
        sheet.set_default_row(ROW_PIXELS * 0.75)
        bottom = 0
        for part in page.parts:
            values = blocks.get(part.name, [])
            if isinstance(part, Chart):
                write_chart(canvas, sheet, part, blocks, data, left)
                left += size(part)[1]
            elif isinstance(part, Paragraph):
                _write_paragraph(canvas, sheet, part, values[0][0] if values else None)
            else:
                _write_block(canvas, sheet, part, values)
            bottom = max(
                bottom, part.row + (size(part)[0] if isinstance(part, Block) else part.height)
            )
        table = next((p for p in page.parts if isinstance(p, Block) and p.rows is None), None)
        sheet.set_paper(9)  # A4
        sheet.set_margins(0.5, 0.4, 0.5, 0.5)
        sheet.fit_to_pages(1, 0 if table else 1)
        sheet.print_area(0, 0, (SHEET_ROWS if table else bottom) - 1, _COLUMNS - 1)
        if table:
            sheet.repeat_rows(table.row)
            if table.row < 8:
                sheet.freeze_panes(table.row + 1, 0)
        if page.optional and not any(part.name in blocks for part in page.parts):
            sheet.hide()


def _write_paragraph(canvas: Canvas, sheet: Any, part: Paragraph, text: Cell) -> None:
    corner = (part.row + part.height - 1, part.column + part.width - 1)
    sheet.merge_range(part.row, part.column, *corner, "", canvas.styles[part.style])
    canvas.write(sheet, part.row, part.column, text, part.style)
    canvas.name(part.name, sheet, part.row, part.column)
    if part.style == "title":
        sheet.set_row(part.row, 27)


def _write_block(canvas: Canvas, sheet: Any, part: Block, values: list[list[Cell]]) -> None:
    styles = [style for style, span in part.fields for _ in range(span)]
    # Narrow columns wrap their headers; a wide field's header runs on instead.
    headers = [
        "header text" if style in LEFT_ALIGNED else "header right" if span > 1 else "header wrapped"
        for style, span in part.fields
        for _ in range(span)
    ]
    if part.rows is None:
        sheet.set_row(part.row, 42 if headers.count("header wrapped") > 2 else 18)
        for column, style in enumerate(styles, part.column):
            sheet.set_column_pixels(column, column, COLUMN_PIXELS, canvas.styles[style])
        canvas.write_rows(sheet, (part.row + 1, part.column), values[1:], styles)
    for i in range(part.rows or 1):
        own = styles if i else headers
        if 0 < i <= len(part.row_styles):
            own = [s if s in LEFT_ALIGNED else part.row_styles[i - 1] for s in styles]
        cells = values[i] if i < len(values) else [None] * part.width
        for column, (value, style) in enumerate(zip(cells, own, strict=True), part.column):
            canvas.write(sheet, part.row + i, column, value, style)
    canvas.name(part.name, sheet, part.row, part.column, size(part))
