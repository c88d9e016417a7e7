"""A user's table as it goes into a template's yellow columns."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date, time, timedelta
from typing import Any

import numpy as np

from weibull_core.errors import InputError
from weibull_core.tables.roles.headers import NO_COLUMN, Match
from weibull_core.tables.sources.grid import Cells, Grid, as_text, error_name
from weibull_core.tables.sources.rows import data_rows
from weibull_core.tables.table import Table, read_table
from xlwings_addin.layout.by_column import ByColumn
from xlwings_addin.layout.template import InputTable
from xlwings_addin.yellow_cells.inputs import Inputs
from xlwings_addin.yellow_cells.placing import UNSURE


@dataclass(frozen=True)
class FilledTable:
    rows: Sequence[list[object]]
    headers: list[object] = field(default_factory=list)
    picks: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Filling:
    settings: dict[str, object] = field(default_factory=dict)
    tables: dict[str, FilledTable] = field(default_factory=dict)


def filling_of(inputs: Inputs) -> Filling:
    """The yellow cells of a run that has read its tables."""
    template, tables = inputs.template, {}
    for layout in template.tables:
        if layout.key in inputs.understood:
            tables[layout.key] = fill_from_table(layout, inputs.understood[layout.key])
        elif isinstance(unread := inputs.tables.get(layout.key), Match):  # for another analysis
            tables[layout.key] = _arranged(layout, unread, unread.grid.cells[unread.header + 1 :])
    if "meanings" in inputs.understood:  # the columns move, so a letter becomes a header
        match = inputs.understood[template.tables[0].key].match
        tables["meanings"] = replace(tables["meanings"], rows=[*tables["meanings"].rows])
        for row in tables["meanings"].rows:
            if (index := match.index(as_text(row[0]))) is not None:
                row[0] = _header(match, index)
    settings = {setting.key: inputs[setting.key] for setting, _, _ in template.placed_settings()}
    return Filling(settings, tables)


def fill_from_table(layout: InputTable, table: Table) -> FilledTable:
    """Values as they were understood; a cell that was not stays as it is, to be listed again."""
    return _arranged(layout, table.match, table.understood_cells())


def fill_from_match(
    layout: InputTable, match: Match, **options: Any
) -> tuple[FilledTable, Table | None]:
    """For a table that may still need the user's word on columns, dates or numbers."""
    certain = replace(
        match, unsure={}, picks={**match.picks, **dict.fromkeys(match.unsure, NO_COLUMN)}
    )
    present = [column for column in layout.columns if column.key in match.found]
    indices, _ = data_rows(match, present)
    try:
        table = read_table(certain, present, **options) if present else None
    except InputError:
        table = None  # copied as it is; the run then asks for the setting that settles it
    filled = _arranged(
        layout, match, table.understood_cells() if table else match.grid.cells[indices]
    )
    known = {*match.found, *match.unsure}
    picks = [
        UNSURE if c.key in match.unsure or (c.needed(known) and c.key not in known) else pick
        for c, pick in zip(layout.columns, filled.picks, strict=True)
    ]
    return replace(filled, picks=picks), table


def _arranged(layout: InputTable, match: Match, cells: Cells) -> FilledTable:
    sources = [match.found.get(column.key) for column in layout.columns]
    # A column that serves two roles stands under the first, and the other picks it.
    order = [None if source in sources[:i] else source for i, source in enumerate(sources)]
    others = [i for i in range(len(match.names)) if i not in order]
    others = [i for i in others if match.names[i] or (cells[:, i] != "").any()]
    doubtful = {i for options in match.unsure.values() for i in options} | {*match.found.values()}
    order += sorted(others, key=lambda i: i not in doubtful)[: layout.spare]
    empty = np.broadcast_to(np.array("", dtype=object), len(cells))
    rows = ByColumn([empty if i is None else _plain(cells[:, i]) for i in order])
    headers = ["" if i is None else _header(match, i) for i in order]
    return FilledTable(rows, headers, _picks(layout, match, order, headers))


def _plain(column: Cells) -> Cells:
    is_plain = set(map(type, column.tolist())) <= {str, float, date}
    return column if is_plain else np.array([*map(plain_cell, column)], dtype=object)


def _picks(
    layout: InputTable, match: Match, order: list[int | None], headers: list[object]
) -> list[str]:
    """By header where that is unique: unlike a letter, it survives an inserted column."""
    placed, picks = Match(Grid.of([headers], first_column=layout.column + 1), 0, {}), []
    for column, own in zip(layout.columns, order, strict=False):
        source = match.found.get(column.key)
        if source is None:
            picks.append(NO_COLUMN if match.picks.get(column.key) == NO_COLUMN else "")
        else:
            picked = column.key in match.picks or own is None
            picks.append(placed.name(order.index(source)) if picked else "")
    return picks


def _header(match: Match, index: int) -> object:
    """A date stays a date: the columns of a Nevada chart are months."""
    cell = match.grid.cells[match.header, index] if match.names[index] else None
    return cell if isinstance(cell, date) else match.names[index] or match.grid.letter(index)


def plain_cell(cell: Any) -> object:
    if isinstance(cell, str | date):
        return cell
    if isinstance(cell, bool | time | timedelta):
        return str(cell)
    return error_name(cell) or float(cell)
