"""A table that is spread over several sheets or files, as one."""

import os
import re
import sys
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import cast

import numpy as np

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import Ints
from weibull_core.tables.claims.layouts import UNIT_KEY, require_one_meaning, with_one_mileage
from weibull_core.tables.roles.content import label_of
from weibull_core.tables.roles.headers import NO_COLUMN, Column, Match, simplify
from weibull_core.tables.roles.matching import require_certain, settled
from weibull_core.tables.sources import limits
from weibull_core.tables.sources.files import ALL_SHEETS
from weibull_core.tables.sources.grid import Grid, each
from weibull_core.tables.sources.locating import SEVERAL, Source, tables_in
from weibull_core.tables.sources.rows import data_rows, overlong_rows
from weibull_core.tables.values.dates import days_in, month_number
from weibull_core.tables.values.numbers import numbers_in
from weibull_core.tables.values.units import unit_in
from weibull_core.text import Notice, Text, joined

_SOURCE = "Source"  # the header of the column that names each row's table


class SeveralSheets(InputError):
    """They may be one list or different ones, which only the user knows."""

    def __init__(self, sheets: list[str]) -> None:
        super().__init__(joined([SEVERAL(sheets=sheets), _AS_ONE(all=ALL_SHEETS)]))
        self.sheets = sheets


def stacked(
    source: "Source | Sequence[Source]",
    spec: Sequence[Column],
    picks: Mapping[str, str],
    sheet: str | None,
) -> tuple[Match, list[Notice]]:
    """The one table of all sources. A row that an earlier source holds too is left out."""
    one = isinstance(source, str) or not isinstance(source, Sequence)
    sources = cast("Sequence[Source]", [source] if one else source)
    parts: dict[str, Match] = {}
    for number, own in enumerate(sources, 1):
        tables = [with_one_mileage(table) for table in tables_in(own, spec, picks, sheet)]
        if tables[1:] and sheet != ALL_SHEETS:
            _require_sequels(tables, spec)
        file = Path(own).name if isinstance(own, str | os.PathLike) else f"#{number}"
        for table in tables:
            name = " ".join([file] * (len(sources) > 1) + [table.grid.sheet] * (len(tables) > 1))
            parts[f"{name} #{number}" if name in parts else name] = table
    if len(parts) == 1:
        return next(iter(parts.values())), []
    parts = {name: _with_own_picks(match, spec) for name, match in parts.items()}
    differences = list(_differences(parts, spec))
    copies = dict(zip(parts, _copies(list(parts.values()), spec), strict=True))
    match = replace(_one_below_the_other(parts, copies), picks=picks)
    starts = [_FROM(name=name, row=here) for name, here, _ in match.grid.origins]
    notices = [Notice("stacked_tables", _STACKED(parts=starts)), *differences]
    if counts := [joined([len(own), name], " × ") for name, own in copies.items() if own]:
        notices.append(Notice("overlapping_tables", _OVERLAP(counts=counts)))
    return match, notices


def _require_sequels(tables: Sequence[Match], spec: Sequence[Column]) -> None:
    """“2022”, “Q1” and “Tabelle2” carry a list on. “Rejected” or “Pump” may be another list."""
    names = [table.grid.sheet for table in tables]
    in_turn = all(re.search(r"\d", name) or month_number(name) for name in names)
    words = (re.findall(r"[^\W\d_]+", name.casefold()) for name in names)
    stems = {"".join(own) for own in words if not any(map(month_number, own))}
    alike = all(table.found.keys() == tables[0].found.keys() for table in tables)
    if not in_turn or len(stems) > 1 or not alike or any(_copies(tables, spec)):
        raise SeveralSheets(names)


def _with_own_picks(match: Match, spec: Sequence[Column]) -> Match:
    """A pick is for the tables that have such a header. The others may have a known one."""
    picks = {k: name for k, name in match.picks.items() if k in match.found or name == NO_COLUMN}
    return match if picks == match.picks else settled(replace(match, picks=picks), spec)


def _differences(parts: Mapping[str, Match], spec: Sequence[Column]) -> Iterator[Notice]:
    """Refuses tables that cannot be joined."""
    keys = {key for match in parts.values() for key in match.found}
    for name, match in parts.items():
        try:
            require_certain(match, spec)
            for group in overlong_rows(match, np.arange(match.header + 1, len(match.grid.cells))):
                raise InputError(group.refusal())
        except InputError as error:
            raise InputError(joined([name, error.text], ": ")) from None
        lacking = [c.label for c in spec if c.kind != "text" and c.key in keys - match.found.keys()]
        if lacking:
            yield Notice("column_lacking", _LACKING(name=name, labels=lacking))
    if len({match.grid.date_1904 for match in parts.values()}) > 1:
        raise InputError(_DATE_SYSTEMS)
    require_one_meaning(parts, spec)


def _copies(tables: Sequence[Match], spec: Sequence[Column]) -> Iterator[list[int]]:
    """Of each table, the rows that an earlier one holds too, as exports that overlap do."""
    shared = [column for column in spec if all(column.key in table.found for table in tables)]
    keys = {column.key for column in shared}
    # Two vehicles may well agree in a reading, or in their dates.
    telling = bool(keys & {"vin", "claim_number"}) or ("mileage" in keys and len(keys) > 2)
    seen: set[Hashable] = set()
    for table in tables:
        rows = data_rows(table, shared)[0] if telling else np.arange(0)
        columns = [_comparable(table, column, rows) for column in shared]
        # In a browser a hash has 32 bits, too few to stand for a row.
        alike = zip(*columns, strict=True)
        marks: list[Hashable] = list(map(hash, alike) if sys.hash_info.width >= 64 else alike)
        yield [row for row, mark in zip(rows.tolist(), marks, strict=True) if mark in seen]
        seen.update(marks)


def _comparable(table: Match, column: Column, rows: Ints) -> list[object]:
    """The same for the same value, however a file writes it."""
    cells = table.grid.cells[rows, table.found[column.key]]
    if column.dated:
        return days_in(cells, table.grid.date_1904).tolist()
    return (np.nan_to_num(numbers_in(cells)) if column.numeric else each(cells, label_of)).tolist()


def _one_below_the_other(parts: Mapping[str, Match], copies: Mapping[str, list[int]]) -> Match:
    """Columns of one role go together, and the others by their headers."""
    grids, units = [own.grid for own in parts.values()], {*map(_mileage_unit, parts.values())}
    headers: dict[Hashable, str] = {}
    for match in parts.values():
        headers |= {k: match.names[i] for i, k in enumerate(_identities(match)) if k not in headers}
    if units_differ := len(units) > 1:
        headers.setdefault(UNIT_KEY, UNIT_KEY)
    order, height = [*headers], 1 + sum(len(match.body) for match in parts.values())
    limits.check(rows=height, columns=len(order) + 1, cells=height * (len(order) + 1))
    cells = np.full((height, len(order) + 1), "", dtype=np.object_)
    cells[0], start = [*headers.values(), _SOURCE], 1
    origins, merged = [], []
    for name, match in parts.items():
        kept = (match.body != "").any(axis=1)
        kept[[row - match.header - 1 for row in copies[name]]] = False
        rows, places = start + np.flatnonzero(kept), [*map(order.index, _identities(match))]
        if units_differ:
            cells[rows, order.index(UNIT_KEY)] = _mileage_unit(match)
        cells[rows[:, None], places] = match.body[kept]
        cells[rows, -1] = name
        origins.append((name, start + 1, top := match.grid.first_row + match.header + 1))
        merged += [(row - top + start + 1, places[i]) for row, i in match.grid.merged if row > top]
        start += len(kept)
    delimiter = grids[0].delimiter if len({grid.delimiter for grid in grids}) == 1 else ""
    details = grids[0].date_1904, sum(grid.hidden_rows for grid in grids), delimiter
    notices = tuple(notice for grid in grids for notice in grid.notices)
    grid = Grid(cells, 1, 1, "", *details, origins=(*origins,), merged=(*merged,), notices=notices)
    return Match(grid, 0, {key: i for i, key in enumerate(order) if isinstance(key, str)})


def _identities(match: Match) -> list[Hashable]:
    roles = {index: key for key, index in match.found.items()}
    names = [simplify(name) for name in match.names]
    return [roles.get(i) or (name, names[:i].count(name)) for i, name in enumerate(names)]


def _mileage_unit(match: Match) -> str:
    return ("mileage" in match.found and unit_in(match.names[match.found["mileage"]])) or "km"


_AS_ONE = Text(
    "To read them as one, use {@sheet} {all}.", "Mit {@sheet} {all} werden sie zusammen gelesen."
)
_FROM = Text("{name} from row {row:d}", "{name} ab Zeile {row:d}")
_STACKED = Text(
    "Several tables were read as one, with the rows numbered through: {parts}.",
    "Mehrere Tabellen wurden als eine gelesen, mit durchgezählten Zeilen: {parts}.",
)
_LACKING = Text(
    "{name} has no column for {labels}, unlike the other tables.",
    "{name} hat anders als die übrigen Tabellen keine Spalte für {labels}.",
)
_OVERLAP = Text(
    "Rows that an earlier table holds too count once: {counts}.",
    "Zeilen, die schon in einer früheren Tabelle stehen, zählen einmal: {counts}.",
)
_DATE_SYSTEMS = Text(
    "The workbooks count their dates from different years, 1900 and 1904. Copy them into one.",
    "Die Mappen zählen ihre Daten ab verschiedenen Jahren, 1900 und 1904. Bitte in eine kopieren.",
)
