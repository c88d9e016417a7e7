"""Noticing that a shorter export was pasted over a longer one, whose last rows still stand."""

import math
from dataclasses import dataclass
from struct import pack
from zlib import crc32

import numpy as np

from weibull_core.tables.sources.grid import Cells, as_text, distinct

COLUMNS = 3  # the first ones are enough to tell rows apart
_MOST_MARKS = 1000  # so that they fit into one cell
_REPLACED = 10  # marks above the unchanged end, of which one may agree by chance


@dataclass(frozen=True)
class Fingerprint:
    rows: int
    total: int  # does not depend on the order of the rows
    marks: tuple[str, ...]  # of evenly spaced rows, from the last one up

    @classmethod
    def of(cls, cells: Cells) -> "Fingerprint":
        filled = np.flatnonzero((cells[:, :COLUMNS] != "").any(axis=1))
        sums = np.zeros(filled.max(initial=-1) + 1, dtype=np.int64)
        for column in cells[: len(sums), :COLUMNS].T:
            codes, kinds = distinct(column)
            sums += np.fromiter(map(crc32, map(_as_bytes, kinds)), np.int64, len(kinds))[codes]
        marks = sums[:: -_stride(len(sums))] % 0x10000
        return cls(len(sums), int(sums.sum()), tuple(f"{mark:04x}" for mark in marks))

    @classmethod
    def parse(cls, text: str) -> "Fingerprint":
        rows, total, *marks = text.split() or ["0", "0"]
        return cls(int(rows), int(total), tuple(marks))

    def __str__(self) -> str:
        return " ".join([str(self.rows), str(self.total), *self.marks])

    def rows_left_from(self, earlier: "Fingerprint") -> int:
        """About how many last rows are as they were, right below rows that were all replaced."""
        if self.rows != earlier.rows or self.total == earlier.total:
            return 0
        same = [one == other for one, other in zip(self.marks, earlier.marks, strict=True)]
        kept = same.index(False) if False in same else 0
        above = same[kept : kept + _REPLACED]
        return kept * _stride(self.rows) if len(above) == _REPLACED and sum(above) <= 1 else 0


def _as_bytes(cell: object) -> bytes:
    """The same for a cell as we write it and as Excel hands it back."""
    if isinstance(cell, float | int):
        return pack("<d", cell)
    return as_text(cell).removesuffix(" 00:00:00").encode()


def _stride(rows: int) -> int:
    return max(math.ceil(rows / _MOST_MARKS), 1)
