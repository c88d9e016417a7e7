"""A table's headers, and which of its columns has which role."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from weibull_core.errors import InputError
from weibull_core.tables.lexicon.phrases import is_mark
from weibull_core.tables.lexicon.words import simplify as simplify
from weibull_core.tables.roles.columns import Column as Column
from weibull_core.tables.roles.content import Content, contents
from weibull_core.tables.sources.grid import Cells, Grid, as_text, column_number, is_blank
from weibull_core.text import Text

NO_COLUMN = "-"
_MOST_TITLES = 30  # in a message


@dataclass(frozen=True)
class Match:
    """Columns by their index in the grid. ``header`` is -1 where the table has none."""

    grid: Grid
    header: int
    found: dict[str, int]
    unsure: dict[str, list[int]] = field(default_factory=dict)
    picks: Mapping[str, str] = field(default_factory=dict)  # the user's word on columns
    labelled: bool = False  # ``found`` follows a template's labels, and its headers are yet unread
    meanings: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # the word on values

    @cached_property
    def names(self) -> list[str]:
        if self.header < 0:
            return [""] * self.grid.cells.shape[1]
        return [" ".join(as_text(cell).split()) for cell in self.grid.cells[self.header]]

    @cached_property
    def contents(self) -> list[Content]:
        return contents(self.grid, self.header)

    @property
    def body(self) -> Cells:
        return self.grid.cells[self.header + 1 :]

    @property
    def free(self) -> dict[int, str]:
        """The headers of the columns without a role."""
        return {i: name for i, name in enumerate(self.names) if i not in self.found.values()}

    def options(self, key: str) -> list[int]:
        """The column with this role, or those that may have it."""
        return [self.found[key]] if key in self.found else self.unsure.get(key, [])

    def with_cells(self, cells: Cells) -> "Match":
        return replace(self, grid=replace(self.grid, cells=cells))

    def title(self, index: int) -> str:
        letter = self.grid.letter(index)
        return f"{letter} ({self.names[index]})" if self.names[index] else letter

    def name(self, index: int) -> str:
        """What picks this column: its header if that is its alone, else its letter."""
        own = self.names[index]
        return own if own and self.names.count(own) == 1 else self.grid.letter(index)

    def index(self, name: str) -> int | None:
        """The column with this header or, failing that, this letter."""
        for same in (str.strip, simplify):
            hits = [i for i, own in enumerate(self.names) if own and same(own) == same(name)]
            if len(hits) > 1:
                raise InputError(_TWICE(name=name, columns=[self.title(i) for i in hits]))
            if hits:
                return hits[0]
        if re.fullmatch(r"[A-Za-z]{1,2}", name.strip()):
            index = column_number(name.strip()) - self.grid.first_column
            return index if 0 <= index < len(self.names) else None
        return None

    def column(self, name: str, place: Text) -> int:
        """By key, header or letter, as the setting at ``place`` names it."""
        if (index := self.found[name] if name in self.found else self.index(name)) is None:
            raise self.lacks(name, place)
        return index

    def lacks(self, name: str, place: Text) -> InputError:
        return InputError(_NO_SUCH_COLUMN(place=place, name=name, has=self.titles() or "–"))

    def titles(self) -> list[str]:
        return [self.title(i) for i, name in enumerate(self.names) if name][:_MOST_TITLES]


def begins_with_digit(cell: object) -> bool:
    """As a date or a reading does, and hardly any header."""
    return not is_blank(cell) and as_text(cell)[:1].isdigit()


def is_numbered_header(cell: object) -> bool:
    """Column1, as Excel heads a table without headers."""
    found = re.fullmatch(r"(\D+?) ?\d+", as_text(cell))
    return bool(found and is_mark(found[1], "column"))


_NO_SUCH_COLUMN = Text(
    "{place}: there is no column “{name}”. The columns are: {has}.",
    "{place}: Es gibt keine Spalte „{name}“. Vorhanden sind: {has}.",
)
_TWICE = Text(
    "More than one column is called “{name}”: {columns}. Give its letter instead.",
    "Mehrere Spalten heißen „{name}“: {columns}. Bitte stattdessen den Buchstaben angeben.",
)
