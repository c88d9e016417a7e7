"""A chart as SVG, drawn from the cells and with the looks that Excel's own chart is given."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from weibull_core.text import Language
from xlwings_addin.browser.nodes import Node, node
from xlwings_addin.browser.number_formats import shown
from xlwings_addin.layout import plot
from xlwings_addin.layout.axes import Value
from xlwings_addin.layout.blocks import Blocks, field_columns
from xlwings_addin.layout.elements import COLUMN_PIXELS, ROW_PIXELS, Chart, Scale, Series
from xlwings_addin.workbook.charts import AXIS_FORMATS, series_look

Point = tuple[float, float] | None  # None breaks a line

_LEFT, _RIGHT, _TOP, _BOTTOM = 72, 34, 8, 42  # pixels around the plot
_TITLE_AND_LEGEND = 70
_PIXELS_A_POINT = 4 / 3
_LETTER = 7  # pixels
_DASHES = {"dash": "6 4", "long_dash": "12 5", "dash_dot": "8 3 2 3", "square_dot": "2 3"}
# Outlines within the square from -1 to 1.
_OUTLINES = {
    "square": "M-1-1H1V1H-1Z",
    "triangle": "M0-1L1 1H-1Z",
    "diamond": "M0-1L1 0L0 1L-1 0Z",
    "x": "M-1-1L1 1M-1 1L1-1",
    "circle": "M-1 0A1 1 0 0 0 1 0A1 1 0 0 0-1 0",
}


@dataclass(frozen=True)
class _Axis:
    scale: Scale
    limits: plot.Limits
    length: float  # in pixels

    def pixel(self, value: Any) -> float:
        low, high = self._along(self.limits.low), self._along(self.limits.high)
        return round((self._along(value) - low) / (high - low) * self.length, 1)

    def _along(self, value: Any) -> float:
        if self.scale in ("log", "probability"):
            return math.log(value) if value > 0 else math.nan
        return _number(value)

    def ticks(self) -> Iterator[tuple[Value, bool]]:
        """Each grid line, and whether it has a label. Weibull paper brings its own as series."""
        low, high = _number(self.limits.low), _number(self.limits.high)
        if self.scale == "log":
            for decade in range(math.ceil(math.log10(high / low)) + 1):
                values = ((low * 10**decade * n, n == 1) for n in range(1, 10))
                yield from (tick for tick in values if tick[0] <= high * (1 + 1e-9))
        elif self.scale != "probability":
            step = self.limits.step or (high - low) / 5
            is_dated = isinstance(self.limits.low, date)
            for n in range(int((high - low) / step + 1e-9) + 1):
                value = round(low + n * step, 12) + 0.0
                yield date.fromordinal(int(value)) if is_dated else value, True

    def label(self, value: Value, language: Language) -> str:
        return shown(value, AXIS_FORMATS[self.scale], language)


def _number(value: Any) -> float:
    return value.toordinal() if isinstance(value, date) else value


def figure(chart: Chart, blocks: Blocks, language: Language) -> Node:
    cells = blocks[chart.name]
    width, height = chart.width * COLUMN_PIXELS, chart.height * ROW_PIXELS - _TITLE_AND_LEGEND
    x = _Axis(chart.x, plot.limits(cells, plot.X_ROW), width - _LEFT - _RIGHT)
    y = _Axis(chart.y, plot.limits(cells, plot.Y_ROW), height - _TOP - _BOTTOM)
    title, x_title, y_title = (
        str(cells[row][0] or "") for row in (plot.TITLE_ROW, plot.X_ROW, plot.Y_ROW)
    )
    drawn, labels, legend = [], [], []
    for series, column in plot.series_columns(chart).items():
        look, name = series_look(series), cells[0][column + 1]
        points = [_placed(pair, x, y) for pair in _values(series, column, cells, blocks)]
        if not any(points):
            continue
        if "data_labels" in look:
            pairs = zip(points, look["data_labels"]["custom"], strict=False)
            labels += [_text(own["value"], -6, at[1] + 4, "end") for at, own in pairs if at]
        drawn.append(node("g", *_line(points, look), *_marks(points, look), data_series=series.key))
        if series.legend and name:
            legend.append(node("li", _sample(look), str(name)))
    area = {"width": x.length, "height": y.length}
    inside = node(
        "g",
        *_grid(x, y, language),
        node("svg", *drawn, **area),  # cuts off what lies beyond the axes
        node("rect", class_="frame", **area),
        *labels,
        _text(x_title, x.length / 2, y.length + _BOTTOM - 6, "middle"),
        node("g", _text(y_title, -y.length / 2, 12 - _LEFT, "middle"), transform="rotate(-90)"),
        transform=f"translate({_LEFT} {_TOP})",
    )
    about = f"{title}: {y_title}, {x_title}"
    picture = node("svg", inside, viewBox=f"0 0 {width} {height}", role="img", aria_label=about)
    return node("figure", node("figcaption", title), picture, node("ul", *legend))


def _values(series: Series, column: int, cells: plot.ChartCells, blocks: Blocks) -> list[Any]:
    x, y = column, column + 1
    if source := series.source:
        offsets = field_columns(source.table)
        cells, x, y = blocks.get(source.table.name, []), offsets[source.x], offsets[source.y]
    return [(row[x], row[y]) for row in cells[1 : plot.MOST_POINTS + 1]]


def _placed(pair: tuple[Any, Any], x: _Axis, y: _Axis) -> Point:
    if any(value is None or isinstance(value, str) for value in pair):
        return None
    point = x.pixel(pair[0]), round(y.length - y.pixel(pair[1]), 1)
    return None if math.isnan(sum(point)) else point


def _grid(x: _Axis, y: _Axis, language: Language) -> Iterator[Node]:
    taken = -math.inf  # how far the labels of the x axis reach
    for value, is_major in x.ticks():
        at, label = x.pixel(value), x.label(value, language)
        yield node("path", d=f"M{at} 0V{y.length}", class_="major" if is_major else "minor")
        if is_major and at - len(label) * _LETTER / 2 > taken:
            taken = at + len(label) * _LETTER / 2
            yield _text(label, at, y.length + 16, "middle")
    for value, is_major in y.ticks():
        at = y.length - y.pixel(value)
        yield node("path", d=f"M0 {at}H{x.length}", class_="major" if is_major else "minor")
        if is_major:
            yield _text(y.label(value, language), -6, at + 4, "end")


def _text(text: str, x: float, y: float, anchor: str) -> Node:
    return node("text", text, x=x, y=y, text_anchor=anchor)


def _line(points: Sequence[Point], look: dict[str, Any]) -> list[Node]:
    line = look["line"]
    if line.get("none"):
        return []
    pairs = zip([None, *points], points, strict=False)
    path = "".join(f"{'L' if before else 'M'}{at[0]} {at[1]}" for before, at in pairs if at)
    stroke = {
        "stroke": line["color"],
        "stroke_width": line["width"] * _PIXELS_A_POINT,
        "stroke_dasharray": _DASHES.get(line.get("dash_type"), "none"),
        "opacity": 1 - line.get("transparency", 0) / 100,
    }
    return [node("path", d=path, fill="none", **stroke)]


def _marks(points: Sequence[Point], look: dict[str, Any]) -> list[Node]:
    marker = look["marker"]
    if marker["type"] == "none":
        return []
    radius = marker["size"] * _PIXELS_A_POINT / 2
    shape = {
        "d": _OUTLINES.get(marker["type"], _OUTLINES["circle"]),
        "fill": marker["fill"].get("color", "none"),
        "stroke": marker["border"]["color"],
        "stroke_width": 1 / radius,
    }
    return [
        node("path", transform=f"translate({at[0]} {at[1]}) scale({radius:.2f})", **shape)
        for at in points
        if at
    ]


def _sample(look: dict[str, Any]) -> Node:
    drawn = [*_line([(0, 10), (26, 10)], look), *_marks([(13, 10)], look)]
    return node("svg", *drawn, width=26, height=20, aria_hidden="true")
