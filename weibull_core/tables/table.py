"""The one reader: any source to typed columns, with every unreadable cell accounted for."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import Bools, Ints
from weibull_core.results import Result
from weibull_core.tables.roles.asking import Meanings, ask
from weibull_core.tables.roles.content import sample_rows
from weibull_core.tables.roles.headers import Column, Match
from weibull_core.tables.roles.matching import role_questions
from weibull_core.tables.sources.grid import Cells, as_labels, missing
from weibull_core.tables.sources.limits import ROWS
from weibull_core.tables.sources.locating import Source as Source
from weibull_core.tables.sources.locating import locate as locate
from weibull_core.tables.sources.rows import RowGroup, data_rows, overlong_rows
from weibull_core.tables.values.dates import ORDERS
from weibull_core.tables.values.numbers import DECIMAL_SIGNS
from weibull_core.tables.values.parsing import parse
from weibull_core.tables.values.periods import Spans, written
from weibull_core.tables.values.units import unit_in as unit_in
from weibull_core.text import Notice, Text, joined, neutral, one_of

_MOST_GROUPS = 12
_SPELLINGS = {"date_order": ORDERS, "decimal": DECIMAL_SIGNS, "date_system": (1900, 1904)}


@dataclass(frozen=True)
class Table(Result):
    """Typed columns by key: NaN, NaT or "" where a cell is blank or cannot be read."""

    match: Match
    rows: Ints  # as the user's spreadsheet numbers them
    values: Mapping[str, NDArray[Any]]
    faults: Mapping[str, tuple[RowGroup, ...]]  # the unreadable cells; under "" the broken lines
    skipped: tuple[RowGroup, ...]  # total rows and repeated headers, which are not data
    notices: tuple[Notice, ...]
    units: Mapping[str, str]  # as written behind the numbers
    subset_of: "Table | None" = None
    spans: Mapping[str, Spans] = field(default_factory=dict)  # of dates that are months or weeks
    as_read: "Table | None" = None  # before a reader converted or repeated any of its values
    # The columns that tell each row's kind, by key, each with its question if one is open.
    verdicts: Mapping[str, Text | None] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def __getitem__(self, key: str) -> NDArray[Any]:
        return self.values[key]

    def get(self, key: str, blank: object = np.nan) -> NDArray[Any]:
        """The column; where the table has none, one that holds ``blank`` in every row."""
        return self[key] if key in self else np.full(len(self), blank)

    def name(self, key: str) -> str:
        """What picks this column."""
        return self.match.name(self.match.found[key])

    @property
    def whole(self) -> "Table":
        return self if self.subset_of is None else self.subset_of

    def subset(self, where: Bools | Ints) -> "Table":
        """The rows that a mask picks, or rising indices."""
        rows = self.rows[where]
        faults = {key: _within(groups, rows) for key, groups in self.faults.items()}
        values = {key: column[where] for key, column in self.values.items()}
        spans = {key: own[where] for key, own in self.spans.items()}
        part = replace(self, rows=rows, values=values, faults=faults, spans=spans)
        return replace(part, skipped=(), notices=(), subset_of=self.whole, as_read=None)

    def noting(self, *notices: Notice) -> "Table":
        return replace(self, notices=(*self.notices, *notices))

    def note(self, code: str, text: Text) -> "Table":
        return self.noting(Notice(code, text))

    def keeping(self, where: Bools | Ints) -> "Table":
        """As ``subset``, but the other rows are gone for good."""
        kept = replace(self.subset(where), subset_of=None, as_read=self.as_read)
        return replace(kept, skipped=self.skipped, notices=self.notices)

    def faulting(self, key: str, where: Bools, reason: Text) -> "Table":
        """These cells too count as unreadable."""
        groups = [RowGroup(self.rows[where], reason)] if where.any() else []
        return self.with_faults(key, (*self.faults.get(key, ()), *groups))

    def holding(self, **values: NDArray[Any]) -> "Table":
        return replace(self, values={**self.values, **values})

    def with_faults(self, key: str, groups: Iterable[RowGroup]) -> "Table":
        return replace(self, faults={**self.faults, key: tuple(groups)})

    def one_row_each(self, count: Column) -> "Table":
        """A row that stands for three comes three times, under its one number."""
        counts = self[count.key]
        self.require_read(count.key)
        self.require_filled(count)
        self.refuse((counts < 0) | (counts % 1 > 0), _NO_COUNT)
        if counts.sum() > ROWS:
            reason = _TOO_MANY(column=self.title(count.key), count=counts.max(), most=ROWS)
            self.refuse(counts == counts.max(), reason)
        return self.keeping(np.repeat(np.arange(len(self)), counts.astype(np.int64)))

    def unit(self, key: str) -> str | None:
        """As the column's cells or its header name it."""
        return self.units.get(key) or unit_in(self.header(key))

    def positions(self, rows: Ints) -> Ints:
        """Where these rows are in the columns. A row that stands for several units is in many."""
        first, after = np.searchsorted(self.rows, rows), np.searchsorted(self.rows, rows, "right")
        counts = after - first
        return np.arange(counts.sum()) + np.repeat(after - counts.cumsum(), counts)

    def header(self, key: str) -> str:
        return self.match.names[self.match.found[key]] if key in self.match.found else ""

    def title(self, key: str) -> str:
        return self.match.title(self.match.found[key])

    def used_columns(self) -> dict[str, str]:
        """Each key's header, or its letter where it has none."""
        found = sorted(self.match.found.items(), key=lambda entry: entry[1])
        return {key: self.header(key) or self.match.grid.letter(index) for key, index in found}

    def ignored_columns(self) -> list[str]:
        names, grid = self.match.names, self.match.grid
        own = len(names) - bool(grid.origins)  # stacked tables end in a column of their names
        return [names[i] or grid.letter(i) for i in self._ignored() if i < own]

    def columns_text(self) -> Text:
        return columns_sentence(self.used_columns(), self.ignored_columns())

    def group_columns(self) -> dict[str, Cells]:
        """The ignored columns that sort the rows into a few groups, by what picks them."""
        sample = self.rows[sample_rows(len(self))] - self.match.grid.first_row
        return {
            self.match.name(i): as_labels(self.raw(i))
            for i in self._ignored()
            if 1 < len(set(self.match.grid.cells[sample, i]) - {""}) <= _MOST_GROUPS
        }

    def _ignored(self) -> list[int]:
        """A column without a single entry has nothing to ignore."""
        return [i for i in self.match.free if any(cell != "" for cell in self.match.body[:, i])]

    def understood_cells(self) -> Cells:
        """The rows with each value as it was understood, so that no setting is needed again.

        A cell that was not understood stays as it is.
        """
        table = self if self.as_read is None else self.as_read
        cells = table.match.grid.cells[table.rows - table.match.grid.first_row]
        typed = {key: values for key, values in table.values.items() if values.dtype != object}
        for key, values in typed.items():
            known = ~missing(values)
            kinds, codes = np.unique(values[known], return_inverse=True)
            own = kinds.astype(object)[codes]  # a million rows share few objects
            if key in table.spans:
                own = np.frompyfunc(cache(written), 2, 1)(own, table.spans[key][known])
            cells[known, table.match.found[key]] = own
        for group in table.faults[""]:  # a line with shifted fields must not turn into a good row
            rows = np.flatnonzero(np.isin(table.rows, group.rows))
            for index in (table.match.found[key] for key in typed):
                cells[rows, index] = [f"? {cell}" for cell in cells[rows, index]]
        return cells

    def raw(self, index: int) -> Cells:
        return self.match.grid.cells[self.rows - self.match.grid.first_row, index]

    def labels(self, name: str, place: Text) -> Cells:
        """Any column as text, by key, header or letter."""
        return as_labels(self.raw(self.match.column(name, place)))

    def refuse(self, where: Bools, reason: Text) -> None:
        """For tables in which every row counts: stop at the first row where ``where`` holds."""
        if where.any():
            raise InputError(RowGroup(self.rows[where], reason).refusal())

    def require_read(self, *keys: str) -> None:
        for group in (group for key in keys for group in self.faults[key]):
            raise InputError(group.refusal())

    def require_readable(self, *filled: Column) -> None:
        """Stop at the first unreadable cell, and at the first blank one in the columns given."""
        self.require_read(*self.faults)
        self.require_filled(*filled)

    def require_filled(self, *columns: Column) -> None:
        """Those of them that the table has."""
        for column in (own for own in columns if own.key in self):
            values = self[column.key]
            blank = values == "" if values.dtype == object else missing(values)
            self.refuse(blank, MISSING(label=column.label))

    def refuse_negative(self, *columns: Column) -> None:
        for column in columns:
            self.refuse(self.get(column.key) < 0, NEGATIVE(label=column.label))


MISSING = Text("{label} is missing", "{label} fehlt")
NEGATIVE = Text("{label} is negative", "{label} ist negativ")


def columns_sentence(used: Mapping[str, str], ignored: Sequence[str]) -> Text:
    pairs = [
        header if header == key else neutral("{key} = {header}")(key=key, header=header)
        for key, header in used.items()
    ]
    return joined([_USED(columns=pairs), _IGNORED(columns=ignored) if ignored else _NONE_IGNORED])


def read_table(
    source: Source,
    spec: Sequence[Column],
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    date_system: int | None = None,
    meanings: Meanings | None = None,
    further: Callable[[Table], Iterable[Text | None]] = lambda _: (),
) -> Table:
    """Reads the columns of ``spec``. The options settle what the data leave open.

    ``columns`` picks columns by header or letter, ``date_order`` is dmy, mdy or ymd, ``decimal``
    is point or comma, and ``date_system`` is 1900 or 1904, for dates given as Excel's serials.
    ``meanings`` says what a column's values mean. If anything is open, ``further`` adds the
    caller's own questions, about a table that lacks the columns in doubt.
    """
    for setting, value in zip(_SPELLINGS, (date_order, decimal, date_system), strict=True):
        if value not in (None, *_SPELLINGS[setting]):
            raise InputError(one_of(setting, value, _SPELLINGS[setting]))
    keys = [column.key for column in spec]
    if unknown := [key for key in columns or {} if key not in keys]:
        raise InputError(_NO_SUCH_KEY(key=unknown[0], keys=keys))
    match = locate(source, spec, columns or {}, sheet)
    match = replace(match, meanings=meanings) if meanings else match
    questions = list(role_questions(match, spec))
    present = [column for column in spec if column.key in match.found]
    indices, skipped = data_rows(match, present)
    grid, faults = match.grid, {"": overlong_rows(match, indices)}
    table = Table(match, indices + grid.first_row, {}, faults, skipped, grid.notices, {})
    date_1904 = date_system == 1904 if date_system else grid.date_1904
    table, unclear = parse(table, present, date_order, DECIMAL_SIGNS.get(decimal or ""), date_1904)
    if questions or unclear:
        ask([*questions, *unclear, *further(table)])
    return table.note("hidden_rows", _HIDDEN(count=grid.hidden_rows)) if grid.hidden_rows else table


def _within(groups: Iterable[RowGroup], rising: Ints) -> tuple[RowGroup, ...]:
    kept = (
        (own, np.searchsorted(rising, own.rows, "right") > np.searchsorted(rising, own.rows))
        for own in groups
    )
    return tuple(RowGroup(own.rows[where], own.reason) for own, where in kept if where.any())


_USED = Text("Columns used: {columns}.", "Verwendete Spalten: {columns}.")
_IGNORED = Text("Ignored: {columns}.", "Nicht beachtet: {columns}.")
_NONE_IGNORED = Text("None was ignored.", "Keine blieb unbeachtet.")
_NO_SUCH_KEY = Text(
    "{@columns}: “{key}” is not one of {keys}.", "{@columns}: „{key}“ ist keines von {keys}."
)
_NO_COUNT = Text(
    "the count must be a whole number, 0 or more", "die Anzahl muss ganzzahlig ab 0 sein"
)
_TOO_MANY = Text(
    "column {column} counts {count} here, and the limit for all rows is {most}",
    "Spalte {column} zählt hier {count}; die Grenze für alle Zeilen liegt bei {most}",
)
_HIDDEN = Text(
    "{count} {count:row is|rows are} hidden or filtered out in Excel. Such rows count like visible "
    "ones.",
    "{count} {count:Zeile ist|Zeilen sind} ausgeblendet oder gefiltert. Solche Zeilen zählen wie "
    "sichtbare.",
)
