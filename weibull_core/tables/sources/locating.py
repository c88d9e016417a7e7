"""Finding a table in a file: its sheet, and its header row if it has one."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from numbers import Number
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import Bools
from weibull_core.tables.roles.headers import Column, Match
from weibull_core.tables.roles.matching import by_headers, resembles, settled
from weibull_core.tables.sources.files import read_grids
from weibull_core.tables.sources.grid import Grid, as_text, each, is_blank, marked
from weibull_core.tables.sources.rows import is_total
from weibull_core.tables.values.units import currency_in, unit_in
from weibull_core.text import Text

if TYPE_CHECKING:
    import pandas as pd

Origin: TypeAlias = "str | os.PathLike[str] | pd.DataFrame | Grid"
Source: TypeAlias = "Origin | Match"

_SEARCHED_ROWS = 100
_TOP_ROWS = 10  # further down, only a row with more words than its neighbours may be the header
_LONGEST_VALUE, _LONGEST_UNIT = 40, 7
# A number or a date, perhaps with a sign, a month's name or a unit; not "2nd failure date".
_VALUE = r"(?:[-+'<>\s]|<money>)*[.,]?\d[\d\W]*(?:[^\W\d]{1,9}(?:[\d\W]+[^\W\d]{0,2})?)?[\d\W]*"


def locate(
    source: Source, spec: Sequence[Column], columns: Mapping[str, str], sheet: str | None = None
) -> Match:
    """The one table of a source, with each column's role as far as it can be told."""
    first, *others = tables_in(source, spec, columns, sheet)
    if others:
        raise InputError(SEVERAL(sheets=[match.grid.sheet for match in (first, *others)]))
    return first


def tables_in(
    source: Source, spec: Sequence[Column], picks: Mapping[str, str], sheet: str | None = None
) -> list[Match]:
    """The table that fits best and those of other sheets that fit as well, in the file's order."""
    if isinstance(source, Match):
        # A flag wins over a yellow cell, and may take a column from another role.
        news = {key: name for key, name in picks.items() if source.picks.get(key) != name}
        taken = {source.index(news[c.key]) for c in spec if c.key in news and not c.shares}
        found = {k: i for k, i in source.found.items() if k not in news and i not in taken}
        return [settled(replace(source, found=found, picks={**source.picks, **news}), spec)]
    grids = grids_of(source, sheet)
    tables = [settled(_table_of(grid, spec, picks), spec) for grid in grids if grid.cells.size]
    if not tables:
        raise InputError(Text("The file holds no data.", "Die Datei enthält keine Daten."))

    def rank(match: Match) -> tuple[bool, bool, int]:
        known = {*match.found, *match.unsure}
        return _complete(known, spec), match.header >= 0, 2 * len(match.found) + len(match.unsure)

    best = max(tables, key=rank)
    whole = [match for match in tables if rank(match)[:2] == (True, best.header >= 0)]
    return [match for match in whole if len(match.found) >= len(best.found) - 1] or [best]


def grids_of(source: Origin, sheet: str | None) -> list[Grid]:
    if isinstance(source, str | os.PathLike):
        return read_grids(Path(source), sheet)
    return [source if isinstance(source, Grid) else Grid.of_frame(source)]


def _complete(known: set[str], spec: Sequence[Column]) -> bool:
    return all(column.key in known for column in spec if column.needed(known))


def _table_of(grid: Grid, spec: Sequence[Column], picks: Mapping[str, str]) -> Match:
    """The row that looks most like the header of the table wanted."""
    top = grid.cells[:_SEARCHED_ROWS]
    filled, values = ~each(top, is_blank, bool), each(top, _is_value, bool)
    data, words = _data_like(grid, filled, values), (filled & ~values).sum(axis=1)

    def score(table: Match) -> tuple[bool, int, int]:
        match, row = by_headers(table, spec), table.header
        # A picked letter fits every row, and so says nothing about this one.
        named = {k for k, i in match.found.items() if picks.get(k, "").upper() != grid.letter(i)}
        free = match.free.values()
        alike = {c.key for c in spec for name in free if name and resembles(c, name)} - named
        alike |= match.unsure.keys()
        # A title may resemble a header, but spans no table.
        points = 2 * len(named) + len(alike) * (2 * filled[row].sum() > filled.sum(axis=1).max())
        return bool(points) and _complete({*match.found, *alike}, spec), points, min(words[row], 2)

    likely = (np.arange(len(top)) < _TOP_ROWS) | (words > words[-1]) | (words > np.roll(words, 1))
    rows = np.flatnonzero(likely & (words > 0) & ~data).tolist()
    tables = [Match(grid, row, {}, picks=picks) for row in rows]
    if tables and score(best := max(tables, key=score))[1]:
        # Up to three rows make one header: groups, names and units.
        for lower in range(max(best.header, 1), min(best.header + 3, len(top) - 1)):
            pair = lower <= best.header + 1 and not (data[lower - 1] or values[lower].any())
            if pair and filled[lower - 1].sum() > 1 and filled[lower].any():
                joined = _one_header(replace(best, header=lower), spec)
                # Units below their headers, or headers that only the upper row tells apart.
                names = [*map(as_text, top[lower, filled[lower]])]
                tie = all(map(_is_unit, names)) or len({*names}) < len(names)
                tie &= data[lower + 1] and not data[lower]
                if (score(joined)[:2], tie) > (score(best)[:2], False):
                    best = joined
        return best
    if not data.any():
        return Match(grid, int(filled.sum(axis=1).argmax()), {}, picks=picks)
    first = int(data.argmax())
    above = np.flatnonzero(filled[:first].any(axis=1))
    if above.size and 2 * filled[above[-1]].sum() > filled[first].sum():
        return Match(grid, int(above[-1]), {}, picks=picks)
    return Match(grid.from_row(first), -1, {}, picks=picks)


def _one_header(match: Match, spec: Sequence[Column]) -> Match:
    """Joins the header with the row above, whose cells reach to the right, as merged ones do."""

    def role(name: str) -> Column | None:
        known = by_headers(Match(Grid.of([[name]]), 0, {}), spec).found
        return next((column for column in spec if column.key in known), None)

    cells, row, group = match.grid.cells.copy(), match.header, ""
    for i, (above, own) in enumerate(zip(map(as_text, cells[row - 1]), match.names, strict=True)):
        group = above or (group if own else "")
        both, heading = f"{group} {own}".strip(), role(group)
        measured = heading and heading.numeric
        if above and (not own or own == above):
            cells[row, i], group = above, ""
        elif (measured or currency_in(group)) and is_total(own):  # "Sum" among the costs
            cells[row, i] = group
        elif measured or role(both) or not role(own) or match.names.count(own) > 1:
            cells[row, i] = both
    cells[row - 1] = ""
    counts = match.grid.field_counts
    if counts is not None:
        counts = np.where(np.arange(len(counts)) == row, counts[row - 1 : row + 1].max(), counts)
    return replace(match, grid=replace(match.grid, cells=cells, field_counts=counts))


def _is_unit(name: str) -> bool:
    named = unit_in(f"({name})") or currency_in(name)
    return name[0] in "([" or (len(name) <= _LONGEST_UNIT and bool(named))


def _data_like(grid: Grid, filled: Bools, values: Bools) -> Bools:
    """The rows that have numbers or dates where the other rows have them."""
    valued = 2 * values.sum(axis=0) >= np.maximum(filled.sum(axis=0), 1)
    right, wrong = values[:, valued].sum(axis=1), (filled & ~values)[:, valued].sum(axis=1)
    data = (right > 0) & (wrong == 0)
    # "*,F" is data with a slip in it, for no header comes again in its column.
    labels = grid.cells[: len(data), ~valued & filled.any(axis=0)]
    for row in np.flatnonzero(~data[:_TOP_ROWS] & (wrong[:_TOP_ROWS] == 1)):
        again = (labels[data] == labels[row]).any(axis=0) & (labels[row] != "")
        data[row] = again.any()
    return data


def _is_value(cell: object) -> bool:
    if isinstance(cell, str):
        return len(cell) < _LONGEST_VALUE and bool(marked(_VALUE).fullmatch(cell))
    return isinstance(cell, Number | date)


SEVERAL = Text(
    "Several sheets hold such a table: {sheets}. Name one with {@sheet}.",
    "Mehrere Blätter enthalten eine solche Tabelle: {sheets}. Bitte eines mit {@sheet} angeben.",
)
