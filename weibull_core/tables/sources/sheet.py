"""A sheet's filled cells and the part worth reading: a far cell must cost no time or memory."""

import math
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import Bools, Ints
from weibull_core.tables.sources import limits
from weibull_core.tables.sources.grid import Cells, Grid, column_letter
from weibull_core.text import Notice, Text

FAR_ROWS, FAR_COLUMNS = 5_000, 256  # so many empty ones lie before a stray cell
_FAR_COLUMNS_IF_LONG = 32  # beside a long table, fewer make a large empty area
_MOST_STRAYS = 20  # more may be data, and are never left out
_SMALL, _CELLS_TO_A_FILLED = 2_000_000, 50  # a rectangle that is larger and emptier is refused
_MOST_WASTED = 10_000_000  # empty cells that calamine may load for the sake of a stray
_PORTION = 100_000  # cells between two looks at the limits


@dataclass
class Sheet:
    """Rows and columns count from 0. Of a compact sheet no cell need be listed."""

    name: str = ""
    date_1904: bool = False
    hidden_rows: int = 0
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # top, bottom and column
    listed: "array[int]" = field(default_factory=lambda: array("q"))  # row, column, row, ...
    values: list[object] = field(default_factory=list)  # "" for one that calamine reads

    def put(self, row: int, column: int, value: object = "") -> None:
        self.listed.extend((row, column))
        self.values.append(value)
        if not len(self.values) % _PORTION:
            columns = set(self.listed[1 - 2 * _PORTION :: 2])
            limits.check(self.name, columns=len(columns), cells=len(self.values))

    @property
    def places(self) -> Ints:
        return np.frombuffer(self.listed, np.int64).reshape(-1, 2)

    @cached_property
    def far(self) -> Bools:
        rows, columns = self.places.T
        height = _end(rows, FAR_ROWS)
        gap = np.clip(_SMALL // height, _FAR_COLUMNS_IF_LONG, FAR_COLUMNS)
        far = (rows >= height) | (columns >= _end(columns, gap))
        return far & (far.sum() <= _MOST_STRAYS)

    @property
    def strays(self) -> list[str]:
        return [_address(*place) for place in self.places[self.far].tolist()]

    def extent(self, whole: bool = False) -> tuple[int, int]:
        """The rows and columns from A1 on. ``whole``: the strays too will be loaded."""
        places = self.places[~self.far | whole]
        height, width = (places.max(axis=0, initial=-1) + 1).tolist()
        wasted = whole and height * width - math.prod(self.extent()) > _MOST_WASTED
        if wasted or height * width > max(_SMALL, _CELLS_TO_A_FILLED * len(self.values)):
            farthest = places[(places / (np.median(places, axis=0) + 1)).sum(axis=1).argmax()]
            raise InputError(_SPARSE(subject=limits.subject(self.name), cell=_address(*farthest)))
        limits.check(self.name, cells=height * width)
        return height, width

    def grid(self, loaded: Cells | None = None) -> Grid:
        """With our own values over those that calamine has ``loaded``."""
        height, width = loaded.shape if loaded is not None and not self.values else self.extent()
        limits.check(self.name, rows=height, columns=width)
        cells = np.full((height, width), "", dtype=np.object_)
        if loaded is not None:
            cells[: loaded.shape[0], : loaded.shape[1]] = loaded[:height, :width]
        values = np.array(self.values, dtype=np.object_)
        own = (values != "") & ~self.far
        cells[tuple(self.places[own].T)] = values[own]
        note = _STRAYS(subject=limits.subject(self.name), cells=self.strays)
        notices = (Notice("stray_cells", note),) if self.strays else ()
        details = self.name, self.date_1904, self.hidden_rows
        return Grid(cells, 1, 1, *details, merged=(*self._unmerged(cells),), notices=notices)

    def _unmerged(self, cells: Cells) -> Iterator[tuple[int, int]]:
        """Copies a merged cell into each of its rows that holds anything of its own."""
        for top, bottom, column in self.merged:
            below = cells[top + 1 : bottom + 1] if column < cells.shape[1] else cells[:0]
            for row in (top + 1 + np.flatnonzero((below != "").any(axis=1))).tolist():
                cells[row, column] = cells[top, column]
                yield row + 1, column


def is_compact(height: int, width: int, gap: int, filled: int) -> bool:
    """Whether no cell can be far from the others, with at most ``gap`` empty rows in a run."""
    small = height * width <= max(_SMALL, 4 * filled)
    return small and width <= FAR_COLUMNS and gap <= FAR_ROWS


def _end(positions: Ints, gap: int) -> int:
    """Of the run of rows or columns that holds the middle cell; among a few cells, of the first."""
    used = np.unique(np.append(positions, 0))
    ends = used[np.append(np.diff(used) > gap, True)]
    middle = np.quantile(positions, 0.5, method="lower") if positions.size > _MOST_STRAYS else 0
    return int(ends[np.searchsorted(ends, middle)]) + 1


def _address(row: int, column: int) -> str:
    return f"{column_letter(column + 1)}{row + 1}"


_SPARSE = Text(
    "{subject} has entries as far out as cell {cell}, with almost nothing in between. Delete them, "
    "or move them next to the table.",
    "{subject} hat Einträge bis hinaus zur Zelle {cell} und dazwischen fast nichts. Bitte löschen "
    "oder an die Tabelle heranrücken.",
)
_STRAYS = Text(
    "{subject} has entries far from the table, which were not read: {cells}.",
    "{subject} hat weit von der Tabelle entfernt Einträge, die nicht gelesen wurden: {cells}.",
)
