"""The inputs of a workbook of an earlier format, arranged for today's template."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from weibull_core.errors import InputError
from weibull_core.tables.roles.headers import Match
from weibull_core.tables.sources.grid import Cells, Grid, as_text, column_letter
from weibull_core.tables.values.dates import serials_from_1900
from weibull_core.text import Text, place
from xlwings_addin.layout.template import InputTable
from xlwings_addin.yellow_cells.filling import FilledTable, Filling, plain_cell
from xlwings_addin.yellow_cells.inputs import Inputs, cell_places, take_table
from xlwings_addin.yellow_cells.placing import PlacedTable

_GAINED_AUTO = {"forecast": "model", "returns": "model", "wear": "path"}  # since format 1


def carried_over(old: Inputs, tables: Sequence[PlacedTable]) -> Filling:
    """Every cell as it stands, sound or not. A setting that is new is left to its default."""
    settings = {key: _setting(old, key) for key in old.raw}
    filled = {placed.layout.key: _table(placed) for placed in tables}
    for row in filled["filters"].rows if "filters" in filled else ():
        row[0] = _renamed(tables[0], as_text(row[0]))
    return Filling(settings, filled)


def new_choices(old: Inputs, version: int) -> Iterator[Text]:
    key = _GAINED_AUTO.get(old.template.key)
    if key and version == 1:
        yield _AUTO(cell=place(key), auto=old.template.setting(key).choices["auto"])


def read_filling(inputs: Inputs, filling: Filling) -> None:
    """Takes the tables as a run will find them in the workbook that is written from ``filling``."""
    inputs.places |= cell_places(inputs.template, inputs.language)
    for layout in inputs.template.tables:
        filled = filling.tables.get(layout.key, FilledTable([]))
        labels = [column.label.render(inputs.language) for column in layout.columns]
        rows = [filled.headers if layout.spare else labels, *filled.rows]
        grid = _grid(layout, rows, layout.header_row)
        picks = _grid(layout, [filled.picks], layout.row + 1) if layout.picks else None
        positions = {column.key: i for i, column in enumerate(layout.columns)}
        take_table(inputs, PlacedTable(layout, grid, positions, picks))


def _grid(layout: InputTable, rows: Sequence[Sequence[object]], row: int) -> Grid:
    padded = [[*rows[0], *[""] * (layout.width - len(rows[0]))], *rows[1:]]
    return Grid.of(padded, first_row=row + 1, first_column=layout.column + 1, sheet=layout.sheet)


def _setting(old: Inputs, key: str) -> object:
    if as_text(old.raw[key]):
        with suppress(InputError):
            return old[key]
    return plain_cell(old.raw[key])


def _sources(placed: PlacedTable) -> list[int | None]:
    """For each new column, the old one that fills it. The further ones keep their order."""
    layout, labelled = placed.layout, placed.positions.values()
    used = np.flatnonzero((placed.grid.cells != "").any(axis=0))
    further = [i for i in range(used.max(initial=-1) + 1) if i not in labelled]
    if len(further) > layout.spare > 0:
        raise InputError(_TOO_WIDE(title=layout.title, most=layout.spare))
    return [*(placed.positions.get(c.key) for c in layout.columns), *further[: layout.spare]]


def _table(placed: PlacedTable) -> FilledTable:
    layout, cells, sources = placed.layout, _in_1900(placed), _sources(placed)
    height = np.flatnonzero((cells != "").any(axis=1)).max(initial=0) + 1
    headers, *rows = (
        ["" if i is None else plain_cell(row[i]) for i in sources]
        for row in cells[:height].tolist()
    )
    picks = [_renamed(placed, placed.pick(column.key)) for column in layout.columns]
    return FilledTable(rows, headers, picks)


def _renamed(placed: PlacedTable, name: str) -> str:
    """A column that was named by its letter gets its new letter."""
    by_letter = Match(placed.grid, -1, {}).index(name) if name else None
    headers = Match(placed.grid, placed.header, {}).names
    if by_letter is None or name.casefold() in map(str.casefold, headers):
        return name
    sources = _sources(placed)
    index = sources.index(by_letter) if by_letter in sources else len(sources)
    return column_letter(placed.layout.column + 1 + index)


def _in_1900(placed: PlacedTable) -> Cells:
    """Plain numbers that stand for dates, counted as the new workbook counts them."""
    cells, found = placed.grid.cells, placed.positions
    if not placed.grid.date_1904:
        return cells
    with suppress(InputError):
        found = match.found if (match := placed.match()) else found
    cells = cells.copy()
    for index in (found[c.key] for c in placed.layout.columns if c.dated and c.key in found):
        cells[:, index] = serials_from_1900(cells[:, index])
    return cells


_AUTO = Text(
    "{cell} is carried over as it stood. New in its list is the weighed model, “{auto}”, which "
    "new workbooks use by default.",
    "{cell} wurde unverändert übernommen. Neu in der Liste ist das gewichtete Modell "
    "„{auto}“, das in neuen Mappen vorgegeben ist.",
)
_TOO_WIDE = Text(
    "“{title}” has more than {most} further columns. Delete those that you do not need.",
    "„{title}“ hat mehr als {most} weitere Spalten. Bitte nicht benötigte löschen.",
)
