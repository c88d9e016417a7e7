"""A table's rows, held column by column: a million rows as lists would take 250 MB."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np

from weibull_core.text import Text

WRITING_ROWS = Text(
    "Writing a long table, portion {n} of {of} …",
    "Schreibe eine lange Tabelle, Teil {n} von {of} …",
)


@dataclass(frozen=True)
class ByColumn(Sequence[list[Any]]):
    columns: Sequence[Any]  # equally long sequences, or numpy's arrays

    @classmethod
    def of(cls, rows: Sequence[Sequence[object]]) -> "ByColumn":
        return rows if isinstance(rows, cls) else cls([*zip_longest(*rows, fillvalue="")])

    def values(self) -> Iterator[Sequence[Any]]:
        """Each column as plain Python values."""
        return (own.tolist() if isinstance(own, np.ndarray) else own for own in self.columns)

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def __iter__(self) -> Iterator[list[Any]]:
        return map(list, zip(*self.values(), strict=True))

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return ByColumn([own[index] for own in self.columns])
        row = range(len(self))[index]
        return next(iter(self[row : row + 1]))
