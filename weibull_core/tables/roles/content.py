"""What a column holds, judged on a sample of its rows and on its rare values."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from weibull_core.numerics.arrays import Bools, Floats, Ints
from weibull_core.tables.lexicon.phrases import Phrase, answer, phrase
from weibull_core.tables.lexicon.words import simplify
from weibull_core.tables.sources.grid import Cells, Grid, as_text, each, is_blank
from weibull_core.tables.values.dates import Days, days_in, few_days_a_month
from weibull_core.tables.values.numbers import numbers_in

Verdict = Literal["use", "ask"] | None

FEW_LEVELS = 20  # distinct values, up to which a column may be a status or a code
_RUNS, _RUN = 100, 20  # the sample: so many runs of neighbouring rows, each so long
_GLANCE = 60  # cells that tell whether a column holds dates, which are slow to read
_MOST = 0.8  # of the filled cells decide what a column is; the rest may be typing errors
_ALL_BUT_SLIPS = 0.97
_FEW_VALUES = 30  # a column with no more is seen with each of them, however rare
_LIKELY_YEARS = np.datetime64("1985-01-01"), np.datetime64("2060-01-01")


@dataclass(frozen=True, eq=False)
class Content:
    """The same rows of every column, so that columns can be compared."""

    cells: Cells
    date_1904: bool = False

    @cached_property
    def present(self) -> Bools:
        return ~each(self.cells, is_blank, bool)

    @cached_property
    def filled(self) -> float:
        return float(self.present.mean()) if len(self.cells) else 0.0

    @cached_property
    def texts(self) -> Cells:
        """Simplified like headers, unless that leaves nothing; "" for a blank cell."""
        return each(self.cells, label_of)

    @cached_property
    def levels(self) -> set[str]:
        return set(self.texts) - {""}

    @cached_property
    def labels(self) -> list[str]:
        """The distinct cells as they are written, without the blank."""
        return list(dict.fromkeys(map(as_text, self.cells[self.present])))

    @property
    def flag(self) -> bool:
        return all(answer(word) is not None for word in self.levels)

    @property
    def few(self) -> bool:
        return len(self.levels) <= FEW_LEVELS

    @property
    def varies(self) -> bool:
        """Whether it divides the rows; a blank counts as a value."""
        return len(self.levels) + (self.filled < 1) > 1

    @property
    def constant(self) -> bool:
        """As a limit of the warranty is, or the day of the export."""
        return len(self.levels) == 1 and self.present.sum() > FEW_LEVELS

    @property
    def ones(self) -> bool:
        return self.levels == {"1"}

    @property
    def percent(self) -> bool:
        return any(label.endswith("%") for label in self.labels)

    @property
    def coarse(self) -> bool:
        """Whether it holds months, classes or round numbers, and no days or readings."""
        if self.dated:
            return few_days_a_month(np.unique(self.days))
        return not (self.numbers % 100 > 0).any()

    @cached_property
    def numbers(self) -> Floats:
        return numbers_in(self.cells)

    @cached_property
    def numeric(self) -> bool:
        return bool(self.filled) and np.isfinite(self.numbers[self.present]).mean() >= _MOST

    @property
    def whole(self) -> bool:
        return self.numeric and not np.nanmax(self.numbers % 1)

    @property
    def fractional(self) -> bool:
        return self.numeric and not self.whole

    @property
    def serial(self) -> bool:
        """Whether it numbers the rows, or the claims that they belong to."""
        if not self.whole or (numbers := self.numbers[np.isfinite(self.numbers)]).size < 3:
            return False
        return bool(np.isin(steps := np.diff(numbers), (0, 1)).mean() >= _MOST and steps.any())

    @cached_property
    def days(self) -> Days:
        return days_in(self.cells, self.date_1904)

    @cached_property
    def dated(self) -> bool:
        """Plain numbers are dates only if all of them are, and of our times."""
        first = Content(self.cells[self.present][:_GLANCE], self.date_1904)
        likely = (first.days >= _LIKELY_YEARS[0]) & (first.days < _LIKELY_YEARS[1])
        return bool(self.filled) and likely.mean() >= (_ALL_BUT_SLIPS if first.numeric else _MOST)

    @property
    def written_dates(self) -> bool:
        """Unlike plain numbers that may be dates."""
        return self.dated and not self.numeric


@dataclass(frozen=True)
class Candidate:
    """A column that no known header has claimed, as it is offered for a role."""

    header: str
    content: Content
    resembles: bool  # the header mentions one of the role's hints
    headless: bool  # the whole table has no headers
    found: Mapping[str, Content]  # the roles given so far
    free: Sequence[Content]  # the columns still without a role, this one among them
    key: str = ""  # of the role
    known: Collection[str] = ()  # the roles given so far, and those in doubt

    @property
    def phrase(self) -> Phrase:
        return phrase(self.header)

    @property
    def others(self) -> list[Content]:
        return [own for own in self.free if own is not self.content]

    @property
    def unknown(self) -> bool:
        """Whether no word of the header is in the lexicon."""
        return not self.phrase.concepts

    def among(self, *keys: str) -> list[Content]:
        """Those of these roles that have been given."""
        return [self.found[key] for key in keys if key in self.found]

    def says(self, pattern: str, beside: str = "") -> bool:
        return self.phrase.says(pattern, beside)

    def mentions(self, pattern: str) -> bool:
        return self.phrase.mentions(pattern)

    @property
    def name(self) -> str:
        return simplify(self.header)


def label_of(cell: object) -> str:
    """A cell as a word to look up: "Abgelehnt " is abgelehnt, and 1.0 is 1."""
    if is_blank(cell):
        return ""
    text = re.sub(r"^(-?\d+)[.,]0+$", r"\1", as_text(cell))
    return text if re.fullmatch(r"[-\d.,]+", text) else simplify(text) or text


def contents(grid: Grid, header: int) -> list[Content]:
    """Of each column below the header."""
    body = grid.cells[header + 1 :]
    rows = sample_rows(len(body))
    rare = [row for column in body.T for row in _rare_rows(column, rows)]
    sample = body[sorted({*rows.tolist(), *rare})]
    sample = sample[(sample != "").any(axis=1)]
    if header >= 0:
        sample = sample[(sample != grid.cells[header]).any(axis=1)]
    return [Content(column, grid.date_1904) for column in sample.T]


def _rare_rows(column: Cells, sampled: Ints) -> list[int]:
    """Where the values first come that the sample lacks, such as one rejection in 100,000."""
    seen = set(column[sampled].tolist())
    if len(seen) > _FEW_VALUES:
        return []
    cells = column.tolist()
    unseen = [cell for cell in dict.fromkeys(cells) if cell not in seen]
    return [cells.index(cell) for cell in unseen[:_FEW_VALUES]]


def sample_rows(count: int) -> Ints:
    """In runs, so that the lines of one claim are seen together."""
    if count <= _RUNS * _RUN:
        return np.arange(count)
    starts = np.linspace(0, count - _RUN, _RUNS).astype(np.int64)
    return (starts[:, None] + np.arange(_RUN)).ravel()
