"""A chart as Excel's own: series, axes, titles and legend, all linked to cells."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from weibull_core.tables.values.dates import epoch
from xlwings_addin.layout import paper, plot
from xlwings_addin.layout.blocks import Blocks, Cell, field_columns
from xlwings_addin.layout.elements import (
    COLUMN_PIXELS,
    DARK,
    PALETTE,
    ROW_PIXELS,
    Chart,
    Columns,
    Scale,
    Series,
)
from xlwings_addin.workbook.canvas import Canvas, reference

_FONT = {"name": "Calibri", "size": 9, "color": "#404040", "bold": False}
_GRID_LINE = {"color": "#808080", "width": 0.5, "transparency": 70}
_MINOR_LINE = {"color": "#EEEEEE", "width": 0.5}
_FRAME = {"color": "#808080", "width": 0.75}
_NUMBER = "[>=1000]#,##0;General"
AXIS_FORMATS: dict[Scale, str] = {
    "log": _NUMBER,
    "linear": _NUMBER,
    "percent": "0.0##%",
    "month": f"[<{plot.FIRST_DATE}]0;yyyy\\-mm",
    # Blank labels keep room for those of the percent scale, at any size of the chart.
    "probability": '"' + "\N{NO-BREAK SPACE}" * 18 + '"',
}
# Shapes and dashes tell the colours apart a second time.
_SHAPES = ("circle", "square", "triangle", "diamond", "circle", "square", "triangle")
_DASHES = ("solid", "solid", "long_dash", "solid", "dash_dot", "dash", "square_dot")
_MARKER_SIZES = {"circle": 4, "square": 4, "triangle": 5, "diamond": 5}


@dataclass(frozen=True)
class _Source:
    """A rectangle of cells with their values, which the chart keeps a copy of."""

    sheet: Any
    top: int
    left: int
    cells: plot.ChartCells

    def link(self, row: int, column: int, rows: int = 1) -> tuple[str, list[Cell]]:
        address = reference(self.sheet, self.top + row, self.left + column, (rows, 1))
        values = [_serial(cells[column]) for cells in self.cells[row : row + rows]]
        return f"={address}", values + [None] * (rows - len(values))

    def text(self, row: int, column: int) -> tuple[str, list[Cell]]:
        address, (text,) = self.link(row, column)
        return address, [text or " "]  # for none at all, LibreOffice shows "Chart Title"


def write_chart(
    canvas: Canvas, sheet: Any, part: Chart, blocks: Blocks, data: Any, left: int
) -> None:
    """The chart's block goes on the hidden sheet ``data``, from column ``left`` on."""
    block = _Source(data, 0, left, blocks.get(part.name, []))
    _write_block(canvas, part, block)
    options = {"type": "scatter", "subtype": "straight_with_markers", "name": part.name}
    chart = canvas.workbook.add_chart(options)
    columns = plot.series_columns(part)
    # A series that draws from a table has a twin of one point, which can leave the legend.
    unlisted = [own for own in columns if own.source or not own.legend]
    for i, series in enumerate([*unlisted, *(own for own in columns if own.legend)]):
        column = columns[series]
        source, x, y = block, column, column + 1
        if series.source and i < len(unlisted):
            source, x, y = _table(sheet, series.source, blocks)
        links = {
            "name": block.text(0, column + 1),
            "categories": source.link(1, x, plot.MOST_POINTS),
            "values": source.link(1, y, plot.MOST_POINTS),
        }
        addresses = {key: address for key, (address, _) in links.items()}
        copies = {f"{key}_data": values for key, (_, values) in links.items()}
        chart.add_series(addresses | copies | series_look(series))
    if part.x == "month":
        _show_month_numbers(canvas, sheet, part)
    chart.set_title(_title(block, plot.TITLE_ROW, {"size": 12, "bold": True, "color": DARK}))
    chart.set_x_axis(_axis(block, plot.X_ROW, part.x))
    chart.set_y_axis(_axis(block, plot.Y_ROW, part.y))
    deleted = list(range(len(unlisted)))
    chart.set_legend({"position": "bottom", "font": _FONT, "delete_series": deleted})
    chart.set_chartarea({"border": {"none": True}, "fill": {"color": "#FFFFFF"}})
    chart.set_plotarea({"border": _FRAME})
    chart.set_size({"width": part.width * COLUMN_PIXELS, "height": part.height * ROW_PIXELS})
    chart.show_blanks_as("gap")
    sheet.insert_chart(part.row, part.column, chart)


def _write_block(canvas: Canvas, part: Chart, block: _Source) -> None:
    for row, cells in enumerate(block.cells):
        for column, value in enumerate(cells, block.left):
            if value is not None:
                canvas.write(block.sheet, row, column, value, None)
    rows, width = plot.block_size(part)
    unused = plot.unused_columns(part, block.cells)
    dated = plot.series_columns(part).values() if part.x == "month" else ()
    for i in range(width):
        style = canvas.styles["date"] if i in dated else None
        block.sheet.set_column(
            block.left + i, block.left + i, plot.COLUMN_WIDTH, style, {"hidden": i in unused}
        )
    canvas.name(part.name, block.sheet, 0, block.left, (rows, width))


def _table(sheet: Any, columns: Columns, blocks: Blocks) -> tuple[_Source, int, int]:
    table, offsets = columns.table, field_columns(columns.table)
    source = _Source(sheet, table.row, table.column, blocks.get(table.name, []))
    return source, offsets[columns.x], offsets[columns.y]


def _show_month_numbers(canvas: Canvas, sheet: Any, part: Chart) -> None:
    """Data without a calendar have months counted from now in the column of dates."""
    rule = {"type": "cell", "criteria": "<", "value": plot.FIRST_DATE}
    rule["format"] = canvas.workbook.add_format({"num_format": "0"})
    for table, x in dict.fromkeys((s.source.table, s.source.x) for s in part.series if s.source):
        column = table.column + field_columns(table)[x]
        sheet.conditional_format(table.row + 1, column, table.row + plot.MOST_POINTS, column, rule)


def _title(block: _Source, row: int, font: dict[str, Any]) -> dict[str, Any]:
    address, text = block.text(row, 0)
    return {"name": address, "data": text, "name_font": _FONT | font}


def _axis(block: _Source, row: int, scale: Scale) -> dict[str, Any]:
    ends = plot.limits(block.cells, row)
    axis = _title(block, row, {"size": 10}) | {
        "min": _serial(ends.low),
        "max": _serial(ends.high),
        "major_unit": ends.step,
        "crossing": "min",
        "num_format": AXIS_FORMATS[scale],
        "num_font": _FONT,
        "line": _FRAME,
        "major_gridlines": {"visible": scale != "probability", "line": _GRID_LINE},
    }
    if scale == "log":
        minor = {"visible": True, "line": _MINOR_LINE}
        axis |= {"log_base": 10, "minor_gridlines": minor, "minor_tick_mark": "outside"}
    elif scale == "probability":
        axis |= {"log_base": 10, "major_tick_mark": "none"}
    return axis


def _serial(value: Cell) -> Cell:
    return (value - epoch(False)).days if isinstance(value, date) else value


def series_look(series: Series) -> dict[str, Any]:
    colour = {"color": series.colour}
    index = PALETTE.index(series.colour) if series.colour in PALETTE else 0
    shape = _SHAPES[index]
    solid = {"type": shape, "size": _MARKER_SIZES[shape], "fill": colour, "border": colour}
    marker = {
        "points": solid,
        "linked": solid,
        "crosses": {"type": "x", "size": 6, "fill": {"none": True}, "border": colour},
        "ring": {"type": "circle", "size": 13, "fill": {"none": True}, "border": colour},
        "diamond": solid | {"type": "diamond", "size": 10},
    }.get(series.look, {"type": "none"})
    line = {
        "line": colour | {"width": 2},
        "linked": colour | {"width": 1.5},
        "fine": colour | {"width": 1.5, "dash_type": _DASHES[index]},
        "dashed": colour | {"width": 1, "dash_type": "dash"},
        "grid": _GRID_LINE,  # see-through, as LibreOffice draws the first series on top
    }.get(series.look, {"none": True})
    look: dict[str, Any] = {"marker": marker, "line": line}
    if series.look == "labels":
        labels = [{"value": text, "font": _FONT} for text in paper.scale_labels()]
        look["data_labels"] = {"value": True, "position": "left", "font": _FONT, "custom": labels}
    return look
