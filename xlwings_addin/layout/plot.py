"""What a chart shows, as its block of cells on the hidden sheet.

The block's first column holds the titles and the axes' limits. Then each series has an x and a y
column, with its name above the y values. A gap is an empty cell, never text: Excel would number
the points 1, 2, 3 for one text among the x values, and take it for a zero on a log axis.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from weibull_core.numerics.arrays import Floats, floats
from weibull_core.text import Language, Text, joined
from xlwings_addin.layout import paper
from xlwings_addin.layout.axes import Axis, Value
from xlwings_addin.layout.elements import GREY, Chart, Series

MOST_POINTS = 400  # of a series
FIRST_DATE = 1000  # on a month axis, a smaller number counts months
COLUMN_WIDTH = 12  # in letters
TITLE_ROW, X_ROW, Y_ROW = 0, 1, 5  # an axis has four cells: its title, low, high and step
GRID = Series("percent grid", GREY, "grid", legend=False)
SCALE = Series("percent scale", GREY, "labels", legend=False)
_LONGEST_LABEL = 255  # Excel's limit for a title or a series' name
# Control codes, those that turn the direction of writing, and what XML cannot hold.
_ILLEGIBLE = re.compile(
    r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)

ChartCells = Sequence[Sequence[Any]]


@dataclass(frozen=True)
class Trace:
    x: ArrayLike
    y: ArrayLike  # NaN breaks a line
    label: Text | str | None = None


@dataclass(frozen=True)
class Plot:
    title: Text
    x: Axis
    y: Axis
    traces: Mapping[str, Trace]


@dataclass(frozen=True)
class Limits:
    low: Value | None
    high: Value | None
    step: float | None


def legible(text: str, longest: int) -> str:
    """A user's text as a result shows it: an invisible code is spelt out, and the end cut off."""
    text = _ILLEGIBLE.sub(lambda code: ascii(code[0])[1:-1], text[: longest + 1])
    return text if len(text) <= longest else text[: longest - 1] + "…"


def series_columns(chart: Chart) -> dict[Series, int]:
    """Each series' x column. Those outside the legend come first, so their index never shifts."""
    helpers = (GRID, SCALE) if chart.y == "probability" else ()
    ordered = sorted((*helpers, *chart.series), key=lambda series: series.legend)
    return {series: 1 + 2 * i for i, series in enumerate(ordered)}


def block_size(chart: Chart) -> tuple[int, int]:
    return 1 + MOST_POINTS, 1 + 2 * len(series_columns(chart))


def limits(cells: ChartCells, axis_row: int) -> Limits:
    return Limits(*(cells[axis_row + i][0] if cells else None for i in (1, 2, 3)))


def unused_columns(chart: Chart, cells: ChartCells) -> list[int]:
    """Hiding a series' columns is what takes it out of the legend.

    An empty chart keeps its first series, or LibreOffice would cut the chart off from its cells.
    """
    return [
        column + i
        for series, column in [*series_columns(chart).items()][0 if cells else 1 :]
        if series.legend and not (cells and cells[0][column + 1])
        for i in (0, 1)
    ]


def plot_cells(
    chart: Chart, plot: Plot, words: Callable[[Text | str], str], language: Language
) -> list[list[Any]]:
    if (plot.x.scale, plot.y.scale) != (chart.x, chart.y):
        raise ValueError(f"declare {chart.name} with x={plot.x.scale!r}, y={plot.y.scale!r}")
    traces = dict(plot.traces)

    def label(text: Text | str) -> str:
        return legible(words(text), _LONGEST_LABEL)

    if chart.y == "probability":
        grid, scale = (
            paper.grid_points(plot.x, plot.y),
            paper.scale_points(plot.x, plot.y, language),
        )
        traces[GRID.key] = Trace(grid[:, 0], grid[:, 1], paper.GRID_NAME)
        traces[SCALE.key] = Trace(scale[:, 0], scale[:, 1], paper.SCALE_NAME)
    columns: list[list[Any]] = [[label(plot.title)]]
    for axis in (plot.x, plot.y):
        columns[0] += [label(axis.title), *axis.limits()]
    for series in series_columns(chart):
        if (trace := traces.get(series.key)) is None:
            columns += [[], []]
            continue
        x, y = _points(trace, series, plot)
        name = label(trace.label or _borrowed_name(series, chart, plot))
        columns += [[label(plot.x.title), *plot.x.cells(x)], [name, *plot.y.cells(y)]]
    return [
        [c[row] if row < len(c) else None for c in columns] for row in range(max(map(len, columns)))
    ]


def _borrowed_name(series: Series, chart: Chart, plot: Plot) -> Text:
    """A curve without a label is named after the points of its colour."""
    alike = (plot.traces.get(other.key) for other in chart.series if other.colour == series.colour)
    names = [trace.label for trace in alike if trace and trace.label]
    return joined([*names[:1], Text("Curve", "Kurve")], ": ")


def _points(trace: Trace, series: Series, plot: Plot) -> tuple[Floats, Floats]:
    x, y = floats(trace.x), floats(trace.y)
    place = np.column_stack([plot.x.position(x), plot.y.position(y)])
    x, y = (np.where(np.isnan(place).any(axis=1), np.nan, values) for values in (x, y))
    if len(place) <= MOST_POINTS:
        return x, y
    if series.is_line:
        kept = np.linspace(0, len(place) - 1, MOST_POINTS).round().astype(int)
        return x[kept], y[kept]
    kept = np.flatnonzero((np.abs(place - 0.5) <= 0.5 + 1e-9).all(axis=1))
    patches = float(MOST_POINTS)
    while len(kept) > MOST_POINTS:  # one point for each patch of the chart, so stragglers stay
        patch = np.floor(place[kept] * patches) @ (1, 2 * MOST_POINTS)
        kept = kept[np.sort(np.unique(patch, return_index=True)[1])]
        patches /= 1.2
    return x[kept], y[kept]
