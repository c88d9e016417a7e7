"""A plotted point is a claim's mileage. So points move to round distances, and merge there."""

from collections import defaultdict
from statistics import median_low
from typing import Any

import numpy as np

from xlwings_addin.layout import plot
from xlwings_addin.layout.blocks import Cell
from xlwings_addin.layout.elements import Chart
from xlwings_addin.yellow_cells.inputs import Inputs

_DIGITS = 2  # that are left of a point's distance


def coarsened(chart: Chart, rows: list[list[Cell]], inputs: Inputs) -> list[list[Cell]]:
    if chart.x not in ("log", "linear"):
        return rows
    for series, column in plot.series_columns(chart).items():
        given: list[Any] = [row[column : column + 2] for row in rows[1:]]
        points = [(x, y) for x, y in given if None not in (x, y)]
        if series.look in ("points", "crosses", "linked", "ring"):
            points = [(_rounded(x), y) for x, y in points]
            points = _merged(points) if chart.y == "probability" else points
            for i, row in enumerate(rows[1:]):
                row[column : column + 2] = points[i] if i < len(points) else (None, None)
        elif series.is_line and _follows_the_data([x for x, _ in points], inputs):
            for row, (x, _) in zip(rows[1:], given, strict=True):
                row[column] = x and _rounded(x)
    return rows


def _rounded(x: float) -> float:
    return float(f"{x:.{_DIGITS}g}")


def _follows_the_data(distances: list[float], inputs: Inputs) -> bool:
    """As a staircase does, which steps at each repair. A fitted curve stays as smooth as it is."""
    tables = inputs.understood.values()
    columns = (own for table in tables for own in table.values.values() if own.dtype.kind == "f")
    return any(2 * np.isin(distances, own).sum() > len(distances) for own in columns)


def _merged(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    heights = defaultdict(list)
    for x, y in points:
        heights[x].append(y)
    return [(x, median_low(ys)) for x, ys in heights.items()]
