"""Where a workbook's input cells are now, after rows and columns were inserted or deleted."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from weibull_core.errors import InputError
from weibull_core.tables.roles.headers import (
    NO_COLUMN,
    Match,
    begins_with_digit,
    is_numbered_header,
)
from weibull_core.tables.sources.grid import Grid, as_text
from weibull_core.text import Text
from xlwings_addin.layout.template import HEADING_NAMES, InputTable, Template
from xlwings_addin.yellow_cells.formats import Format

UNSURE = "?"  # in a pick cell: the user has yet to choose
_NAMED_SINCE = 2  # the format that gave names to labels and rows


class Cells(Protocol):
    """A workbook, open in Excel or on disk. None means that a name or its cells are gone."""

    def corner(self, name: str) -> tuple[int, int] | None:
        """The first cell's row and column, from 1."""

    def read(self, name: str, rows_below: int | None = 0, rows_above: int = 0) -> Grid | None:
        """The named cells and so many rows below (None: all) and above."""


class Deleted(InputError):
    """Input cells are gone. Nothing may be written now, since a write ends Excel's Undo."""


@dataclass(frozen=True)
class PlacedTable:
    layout: InputTable
    grid: Grid  # the row of headers, and all below it
    positions: dict[str, int]  # of the labelled columns in the grid, by key
    picks: Grid | None

    def pick(self, key: str) -> str:
        index = self.pick_index(key)
        return "" if index is None or self.picks is None else as_text(self.picks.cells[0, index])

    def pick_index(self, key: str) -> int | None:
        if self.picks is None or key not in self.positions:
            return None
        index = self.grid.first_column + self.positions[key] - self.picks.first_column
        return index if 0 <= index < self.picks.cells.shape[1] else None

    @property
    def header(self) -> int:
        """-1 if the data were pasted one row too high: none of them may get lost."""
        top = self.grid.cells[0, list(self.positions.values())]
        return -1 if self.picks and any(map(begins_with_digit, top)) else 0

    def match(self) -> Match | None:
        """The columns are what their labels say, unless a pick cell names another."""
        filled = (self.grid.cells[self.header + 1 :] != "").any(axis=0)
        if not filled.any():
            return None
        picks = {key: pick for key in self.positions if (pick := self.pick(key))}
        match = Match(self.grid, self.header, {}, picks=picks, labelled=True)
        for column in (c for c in self.layout.columns if c.key in self.positions):
            pick, position = self.pick(column.key), self.positions[column.key]
            if self.picks and pick and pick != NO_COLUMN:
                if (index := match.index(pick)) is None:
                    cell = address(self.picks, 0, self.pick_index(column.key) or 0)
                    text = _CHOOSE if pick == UNSURE else _UNKNOWN_PICK
                    raise InputError(text(cell=cell, label=column.label, pick=pick))
                match.found[column.key] = index
            elif (column.required and not column.unless) or (filled[position] and not pick):
                match.found[column.key] = position
        return match


def require_tables(template: Template, held: Format, cells: Cells) -> None:
    """Refuses what no run can restore: a lost row of headers, or a lost column that is needed."""
    named = held.version >= _NAMED_SINCE
    needs = dict.fromkeys(HEADING_NAMES if named else (), _SETTINGS)
    for table in template.tables:
        if table.key in held.tables and table not in template.short_tables():
            needs[table.name] = table.title
            if held.tables[table.key].picks:
                needs[table.picks_name] = table.title
            needs |= {
                table.label_name(c.key): c.label for c in table.columns if named and c.required
            }
    for name, label in needs.items():
        if cells.corner(name) is None:
            raise Deleted(_DELETED(label=label))


def require_rows(template: Template, held: Format, cells: Cells) -> None:
    """Only those that the workbook's format has. No run restores those of an earlier format."""
    own = {template.setting(key).name: template.setting(key).label for key in held.settings}
    later = {setting.name for setting, _, _ in template.placed_settings()} - own.keys()
    rows = {row.name: row.label for row in template.named_rows() if row.name not in later}
    needs = rows if held.version >= _NAMED_SINCE else own
    advice = _RESTORABLE if held.version == template.version else _DELETED
    for name, label in needs.items():
        if cells.corner(name) is None:
            raise Deleted(advice(label=label))


def place_table(table: InputTable, held: Format, cells: Cells) -> PlacedTable:
    grid = cells.read(table.name, _height(table, cells))
    if grid is None:
        raise Deleted(_DELETED(label=table.title))
    if table.rows:  # it stands in the settings' label and value columns
        positions = dict(
            zip(held.tables[table.key].keys, (0, grid.cells.shape[1] - 1), strict=True)
        )
    elif held.version >= _NAMED_SINCE:
        corners = {c.key: cells.corner(table.label_name(c.key)) for c in table.columns}
        positions = {key: at[1] - grid.first_column for key, at in corners.items() if at}
    else:
        positions = _by_order(table, held, cells, grid.cells.shape[1])
    if not positions or not all(0 <= i < grid.cells.shape[1] for i in positions.values()):
        raise Deleted(_MOVED(label=table.title))
    placed = PlacedTable(table, grid, positions, cells.read(table.picks_name))
    _drop_excels_headers(placed)
    return placed


def _drop_excels_headers(placed: PlacedTable) -> None:
    """Ctrl+T numbers the columns, in the empty header cells or in a row that it inserts below."""
    picked = {placed.pick(key) for key in placed.positions}
    top = placed.grid.cells[:2]
    for i, j in np.ndindex(top.shape):
        text = as_text(top[i, j])
        says_nothing = i or (j in placed.positions.values() and text not in picked)
        if says_nothing and is_numbered_header(text):
            top[i, j] = ""


def _height(table: InputTable, cells: Cells) -> int | None:
    """A table of fixed height grows when rows are inserted."""
    top, last = cells.corner(table.name), cells.corner(table.row_name(table.rows or 0))
    return last[0] - top[0] if top and last else table.rows


def _by_order(table: InputTable, held: Format, cells: Cells, width: int) -> dict[str, int]:
    """Format 1 has no names on its labels, but a column that the user inserted has no label."""
    old = held.tables[table.key]
    indices = list(range(len(old.keys)))
    if width != len(old.keys) + old.spare:
        above = cells.read(table.name, 0, old.picks + bool(old.spare))
        indices = [i for i, label in enumerate(above.cells[0] if above else ()) if label != ""]
        if len(indices) != len(old.keys) + bool(old.spare):
            raise Deleted(_MOVED(label=table.title))
    return dict(zip(old.keys, indices, strict=False))


def address(grid: Grid, row: int = 0, column: int = 0) -> str:
    return f"{grid.sheet}!{grid.letter(column)}{grid.first_row + row}"


_SETTINGS = Text("Settings", "Einstellungen")
_DELETED = Text(
    "The yellow cells for “{label}” have been deleted, probably with a whole row or column. Undo "
    "that, or copy the data into a new workbook.",
    "Die gelben Zellen für „{label}“ wurden gelöscht, vermutlich mit einer ganzen Zeile oder "
    "Spalte. Bitte rückgängig machen oder die Daten in eine neue Mappe kopieren.",
)
_RESTORABLE = Text(
    "The yellow cells for “{label}” have been deleted, probably with a whole row. Press Run in "
    "Excel, which restores them, and save the workbook.",
    "Die gelben Zellen für „{label}“ wurden gelöscht, vermutlich mit einer ganzen Zeile. Bitte in "
    "Excel auf Berechnen klicken, was sie wiederherstellt, und die Mappe speichern.",
)
_MOVED = Text(
    "The columns of “{label}” have been moved, added to or deleted, so it is not certain which is "
    "which. Undo that, or copy the data into a new workbook.",
    "Die Spalten von „{label}“ wurden verschoben, ergänzt oder gelöscht; ihre Zuordnung ist nicht "
    "mehr sicher. Bitte rückgängig machen oder die Daten in eine neue Mappe kopieren.",
)
_CHOOSE = Text(
    "It is not certain which column holds “{label}”. Pick it in {cell}, or enter “-” for none.",
    "Es ist nicht sicher, welche Spalte „{label}“ enthält. Bitte in {cell} wählen oder „-“ für "
    "keine eingeben.",
)
_UNKNOWN_PICK = Text(
    "{cell}: there is no column “{pick}” to take “{label}” from.",
    "{cell}: Es gibt keine Spalte „{pick}“ für „{label}“.",
)
