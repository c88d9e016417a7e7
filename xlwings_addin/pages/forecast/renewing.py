"""A new export in the place of a forecast's claims."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date

import numpy as np

from weibull_core.errors import InputError
from weibull_core.field.fleet.selection import dates_of
from weibull_core.field.fleet.units import month_end
from weibull_core.tables.claims.reading import CLAIM_COLUMNS, Claims, locate_claims
from weibull_core.tables.roles.headers import NO_COLUMN, Match
from weibull_core.tables.sources.grid import Grid, as_text
from weibull_core.tables.sources.rows import data_rows
from weibull_core.tables.table import locate
from weibull_core.text import Text, joined
from xlwings_addin.pages.forecast.settings import CLAIMS
from xlwings_addin.yellow_cells.filling import FilledTable, fill_from_match
from xlwings_addin.yellow_cells.inputs import Inputs
from xlwings_addin.yellow_cells.placing import PlacedTable

_QUIET_DAYS = 7  # so long a month may end without a claim


@dataclass(frozen=True)
class Renewal:
    cells: list[list[object]]  # the headers and the claims, in the sheet's columns
    picks: list[object]
    cut: date | None  # None if the export does not tell
    question: Text


def renewal(inputs: Inputs, placed: PlacedTable, export: Grid, workbook: str) -> Renewal:
    old = _earlier_match(placed)
    match = _matched_as_before(export, old, placed)
    options = {key: inputs[key] for key in ("date_order", "decimal")}
    filled, claims = fill_from_match(CLAIMS, match, **options)
    if not filled.rows or not (match.found or match.unsure):
        raise InputError(_NO_CLAIMS(source=export.sheet))
    old_cut, cut = inputs["data_cut"], None if claims is None else _cut(claims, inputs["data_cut"])
    cells = _in_place(placed, filled)
    before, after = len(data_rows(old, ())[0]), len(filled.rows)
    notes = [_REPLACE(before=before, workbook=workbook, after=after, source=export.sheet)]
    notes.append(_NEW_CUT(cut=cut) if cut else _NO_CUT)
    if after < before or (cut and old_cut and cut < old_cut):
        notes.append(_OLDER)
    if gone := [name for name in old.names if name and name not in map(as_text, cells[0])]:
        notes.append(_GONE(names=gone))
    picks: list[object] = [""] * (placed.picks.cells.shape[1] if placed.picks else 0)
    for column, pick in zip(CLAIM_COLUMNS, filled.picks, strict=True):
        if (index := placed.pick_index(column.key)) is not None:
            picks[index] = pick
    return Renewal(cells, picks, cut, joined(notes, "\n\n"))


def _earlier_match(placed: PlacedTable) -> Match:
    with suppress(InputError):  # a question about a column is still open
        if match := placed.match():
            return match
    return Match(placed.grid, placed.header, {})


def _matched_as_before(export: Grid, old: Match, placed: PlacedTable) -> Match:
    """Under a header that the old export had too, the user's earlier choice holds."""
    fresh = locate(export, CLAIM_COLUMNS, {})
    shared = {name for name in old.names if name and fresh.names.count(name) == 1}
    picks = {
        key: name
        for key, i in old.found.items()
        if (name := old.names[i]) in shared
        and (key in old.picks or fresh.found.get(key) != fresh.names.index(name))
    }
    picks |= {key: NO_COLUMN for key in placed.positions if placed.pick(key) == NO_COLUMN}
    return locate_claims(export, picks)


def _cut(claims: Claims, old: date | None) -> date | None:
    """The last day in the export; or that month's end, if the cuts are at month ends."""
    days = np.concatenate([dates_of(claims, key) for key in ("repair_date", "report_date")])
    days = days[days <= np.datetime64(date.today())]
    if not days.size:
        return None
    last: date = days.max().item()
    end = month_end(last)
    monthly = old is not None and old == month_end(old)
    return end if monthly and (end - last).days < _QUIET_DAYS and end <= date.today() else last


def _in_place(placed: PlacedTable, filled: FilledTable) -> list[list[object]]:
    """Each labelled column goes where its label now stands, and the others into the free ones."""
    width = placed.grid.cells.shape[1]
    new = Grid.of([filled.headers, *filled.rows]).cells
    last = max(placed.positions.values())
    free = iter(range(last + 1, width))
    cells = np.full((len(new), width), "", dtype=np.object_)
    for i, values in enumerate(new.T):
        key = CLAIM_COLUMNS[i].key if i < len(CLAIM_COLUMNS) else ""
        if key in placed.positions:
            cells[:, placed.positions[key]] = values
        elif (values != "").any() and (column := next(free, None)) is not None:
            # These columns have no date format, so a date would show as a number.
            cells[:, column] = [f"{v:%Y-%m-%d}" if isinstance(v, date) else v for v in values]
    return cells[:, : np.flatnonzero((cells != "").any(axis=0)).max() + 1].tolist()


_NO_CLAIMS = Text(
    "No claims were found in “{source}”. Nothing was changed.",
    "In „{source}“ wurden keine Fälle gefunden. Nichts wurde geändert.",
)
_REPLACE = Text(
    "Replace the {before} rows of claims in “{workbook}” with the {after} rows from “{source}”? "
    "This cannot be undone. All settings stay.",
    "Die {before} Zeilen mit Fällen in „{workbook}“ durch die {after} Zeilen aus „{source}“ "
    "ersetzen? Das lässt sich nicht rückgängig machen. Alle Einstellungen bleiben.",
)
_NEW_CUT = Text(
    "{@data_cut} becomes {cut}, going by the last claim. If the export reaches further, correct it "
    "afterwards and run again.",
    "{@data_cut} wird nach dem letzten Fall auf {cut} gesetzt. Reicht der Export weiter, bitte "
    "danach korrigieren und erneut berechnen.",
)
_NO_CUT = Text(
    "The export's dates do not give the data cut, so {@data_cut} is emptied. Enter it, and press "
    "Run forecast.",
    "Aus dem Export ergibt sich kein Datenstand; {@data_cut} wird deshalb geleert. Bitte eingeben "
    "und auf Prognose berechnen klicken.",
)
_OLDER = Text(
    "Caution: the export has fewer rows or ends earlier than the present claims. It must hold all "
    "claims since production began, not only the new ones.",
    "Achtung: Der Export hat weniger Zeilen oder endet früher als die bisherigen Fälle. Er muss "
    "alle Fälle seit Produktionsbeginn enthalten, nicht nur die neuen.",
)
_GONE = Text(
    "These columns are not in the export, and will be gone: {names}.",
    "Diese Spalten fehlen im Export und entfallen: {names}.",
)
