"""A rectangle of raw cells, wherever it came from, and what counts as blank or as an error."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain, count
from typing import TYPE_CHECKING, Any
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from weibull_core.numerics.arrays import Bools, Ints
from weibull_core.tables.lexicon.vocabulary import vocabulary
from weibull_core.tables.lexicon.words import ascii_digits
from weibull_core.text import Notice

if TYPE_CHECKING:  # importing pandas takes longer than reading 100,000 claims
    import pandas as pd

Cells = NDArray[np.object_]
# COM hands over a cell's error as 0x800A0000 + its number, as a signed integer.
_COM_ERRORS = range(0x800A0000 - 2**32 + 2000, 0x800A0000 - 2**32 + 2100)


@dataclass(frozen=True)
class Grid:
    cells: Cells
    first_row: int = 1
    first_column: int = 1
    sheet: str = ""
    date_1904: bool = False
    hidden_rows: int = 0
    delimiter: str = ""
    field_counts: Ints | None = None  # of each line of a text file
    # Of tables stacked into one: each one's name, first row here, and that row's number there.
    origins: tuple[tuple[str, int, int], ...] = ()
    merged: tuple[tuple[int, int], ...] = ()  # each copy of a merged cell: row number, and index
    notices: tuple[Notice, ...] = ()

    @classmethod
    def of(cls, rows: Sequence[Sequence[object]], **details: Any) -> "Grid":
        return cls(cell_array(rows), **details)

    @classmethod
    def of_frame(cls, frame: "pd.DataFrame") -> "Grid":
        """The frame as a spreadsheet would show it: the header in row 1."""
        frame = frame.reset_index() if set(frame.index.names) - {None, *frame.columns} else frame
        body = frame.astype(object).where(frame.notna(), "").to_numpy(object)
        return cls(np.vstack([cell_array([[*map(str, frame.columns)]]), body]))

    def rebuilt(self, headers: Sequence[object], columns: Sequence[Any]) -> "Grid":
        """Another table from the same file. The columns broadcast, so wide turns into long."""
        flat = [own.ravel() for own in np.broadcast_arrays(*(np.array(c, object) for c in columns))]
        cells = np.vstack([cell_array([headers]), np.column_stack(flat)])
        return replace(self, cells=cells, field_counts=None, merged=())

    def origin(self, row: int) -> tuple[str, int]:
        """The sheet or file that a row came from, if there are several, and its number there."""
        for name, here, there in reversed(self.origins):
            if row >= here:
                return name, row - here + there
        return "", row

    def from_row(self, index: int) -> "Grid":
        counts = None if self.field_counts is None else self.field_counts[index:]
        first = self.first_row + index
        return replace(self, cells=self.cells[index:], first_row=first, field_counts=counts)

    def repeats(self, index: int) -> Bools:
        """The rows in which this column only repeats a merged cell: an amount counts once."""
        again = [row - self.first_row for row, column in self.merged if column == index]
        return np.isin(np.arange(len(self.cells)), again)

    def letter(self, index: int) -> str:
        return column_letter(self.first_column + index)


def cell_array(rows: Sequence[Sequence[object]], width: int | None = None) -> Cells:
    """Rows of any length as a rectangle; empty cells become empty strings."""
    width = max(map(len, rows), default=0) if width is None else width
    full = (row if len(row) == width else [*row, *[""] * width][:width] for row in rows)
    cells = np.fromiter(chain.from_iterable(full), object, len(rows) * width)
    cells[(cells == None) | missing(cells)] = ""  # noqa: E711 (each cell is compared)
    return cells.reshape(len(rows), width)


def missing(values: NDArray[Any]) -> Bools:
    """NaN and NaT, the only values that differ from themselves."""
    return values != values


def column_letter(number: int) -> str:
    head, last = divmod(number - 1, 26)
    return (column_letter(head) if head else "") + chr(ord("A") + last)


def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**i for i, letter in enumerate(reversed(letters.upper())))


@cache
def marked(pattern: str) -> re.Pattern[str]:
    """A regular expression in which <name> stands for any of the lexicon's marks of that name."""

    def any_mark(name: re.Match[str]) -> str:
        return f"(?:{'|'.join(map(re.escape, sorted(vocabulary().marks[name[1]])[::-1]))})"

    return re.compile(re.sub(r"(?<!\?P)<(\w+)>", any_mark, pattern))


@cache
def _blanks() -> set[str]:
    marks = vocabulary().marks
    return marks["blank"] | {dash * length for dash in marks["dash"] for length in range(11)}


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and cell.strip().lower() in _blanks())


def error_name(cell: object) -> str | None:
    """The name of the error in a cell such as #N/A or #WERT!, or None for any other cell."""
    if isinstance(cell, str):
        named = marked(r"(?i)#(.*[!?#])?|<error>\d*").fullmatch(cell.strip())
        return named[0] if named else None
    return "#ERROR!" if isinstance(cell, int | float) and cell < 0 and cell in _COM_ERRORS else None


def as_text(cell: object) -> str:
    """A cell as a label: part number 4711.0 is "4711"."""
    if cell is None or isinstance(cell, str):
        return str(cell or "").strip()
    whole = isinstance(cell, float) and cell.is_integer()
    return error_name(cell) or (f"{cell:z.0f}" if whole else str(cell).strip())


def plain(cell: object) -> str:
    """As typed, but with the usual digits and without the apostrophe that makes a cell text."""
    return ascii_digits(as_text(cell)).strip().removeprefix("'")


def as_labels(cells: Cells) -> Cells:
    """Each cell as text, with a Mac's accents made the usual ones, and "" for any blank."""
    texts = [normalize("NFC", own.strip()) if type(own) is str else as_text(own) for own in cells]
    if not _blanks().isdisjoint(map(str.lower, filter(None, texts))):
        texts = ["" if text.lower() in _blanks() else text for text in texts]
    return np.fromiter(texts, object, len(texts))


def distinct(cells: Cells | Sequence[object]) -> tuple[Ints, list[Any]]:
    """Each cell's index into the list of distinct cells, so that each is parsed only once."""
    seen: dict[Any, int] = defaultdict(count().__next__)
    return np.fromiter(map(seen.__getitem__, cells), np.int64, len(cells)), list(seen)


def each(cells: Cells, read: Callable[[Any], object], dtype: Any = object) -> NDArray[Any]:
    """What ``read`` makes of each cell. It sees equal cells only once."""
    codes, kinds = distinct(cells.ravel())
    return np.fromiter(map(read, kinds), dtype, len(kinds))[codes].reshape(cells.shape)


def first_alike(values: NDArray[Any]) -> Ints:
    """For each value, where it first occurs."""
    codes = distinct(values)[0] if values.dtype == object else values
    _, first, index = np.unique(codes, return_index=True, return_inverse=True)
    return first[index]


def among(labels: Cells, wanted: Sequence[str]) -> Bools:
    """In any case, and however an accent is written."""
    folded = {normalize("NFC", as_text(value)).casefold() for value in wanted}
    return each(labels, lambda label: normalize("NFC", label).casefold() in folded, bool)


def repeated(labels: Cells) -> Bools:
    """Whether a label, in any case, has come before."""
    return first_alike(each(labels, str.casefold)) < np.arange(len(labels))
