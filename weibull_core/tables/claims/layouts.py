"""What each table of claims must have before its cells are read, alone or joined with others:
one column of readings beside one of units, and headers that mean what those of the others do.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from weibull_core.errors import InputError
from weibull_core.tables.claims.columns import MILEAGE
from weibull_core.tables.claims.kinds import Verdicts
from weibull_core.tables.claims.survivors import meaning_of_yes
from weibull_core.tables.claims.times import months_in_step
from weibull_core.tables.roles.columns import Column
from weibull_core.tables.roles.content import Content
from weibull_core.tables.roles.headers import NO_COLUMN, Match
from weibull_core.tables.sources.grid import Cells, distinct
from weibull_core.tables.values.numbers import numbers_in
from weibull_core.tables.values.periods import counts_weeks
from weibull_core.tables.values.units import (
    KM_PER_MILE,
    currency_in,
    in_thousands,
    unit_behind,
    unit_in,
)
from weibull_core.text import Text

UNIT_KEY = "mileage_unit"
_DISTANCES = {"km", "mi"}
_WITH_UNIT = re.compile(r"(.*\d)\s*([^\W\d]+)\.?\s*")
_ROUNDING = 0.02  # by this share a reading may differ from itself in the other unit
_MOST_AGREE = 0.9
_BY_HEADER = {"mileage": in_thousands, "months_in_service": months_in_step}
# A table without such a column gets blanks in it, and a blank there may mean "no".
_NEVER_OPTIONAL = {"failed", "approval"}


def with_one_mileage(match: Match) -> Match:
    if match.picks.get(UNIT_KEY) == NO_COLUMN:
        return match
    return _from_cells(_from_two_columns(match))


def _from_two_columns(match: Match) -> Match:
    """A column for km and one for miles, each row with a reading in either or in both."""
    pair = _km_and_miles(match)
    if not pair or (_units(match) != "").any():
        return match
    km, miles = (numbers_in(match.body[:, pair[unit]]) for unit in ("km", "mi"))
    both = (km > 0) & (miles > 0)
    agree = np.isclose(km[both], KM_PER_MILE * miles[both], rtol=_ROUNDING, atol=1)
    if agree.sum() < _MOST_AGREE * both.sum():
        return match
    unit, other = ("mi", "km") if match.found.get("mileage") == pair["mi"] else ("km", "mi")
    read = {"km": km > 0, "mi": miles > 0}
    taken = read[other] & ~read[unit]
    readings = np.where(taken, match.body[:, pair[other]], match.body[:, pair[unit]])
    units = np.select([taken, read[unit]], [other, unit], "").astype(object)
    found = {**match.found, "mileage": pair[unit], f"mileage_{other}": pair[other]}
    unsure = {key: options for key, options in match.unsure.items() if key != "mileage"}
    return _rewritten(replace(match, found=found, unsure=unsure), readings, units)


def _km_and_miles(match: Match) -> dict[str, int]:
    """The two columns by their unit, if the mileage is certainly one of them."""
    own = match.options("mileage")
    columns = {*own, *(i for i, name in match.free.items() if MILEAGE.rank(name) is not None)}
    pair = {unit_in(match.names[i]) or "": i for i in columns}
    return pair if own and len(columns) == 2 and pair.keys() == _DISTANCES else {}


def _from_cells(match: Match) -> Match:
    """Cells such as "560 mi", alone, beside "900 km" or among bare numbers."""
    if "mileage" not in match.found:
        return match
    readings = match.body[:, match.found["mileage"]]
    written = "".join([cell for cell in readings.tolist() if type(cell) is str])
    words = () if written.isdigit() else set(re.findall(r"[^\W\d]+", written.lower()))
    if "mi" not in map(unit_behind, words):
        return match
    codes, cells = distinct(readings)
    numbers, units = np.array(list(map(_apart, cells)), dtype=object)[codes].T
    return _rewritten(match, numbers, np.where(units == "", _units(match), units))


def _apart(cell: object) -> tuple[object, str]:
    """The number and its unit of distance, or the cell as it is and ""."""
    parts = _WITH_UNIT.fullmatch(cell) if isinstance(cell, str) else None
    if parts and (unit := unit_behind(parts[2].lower()) or "") in _DISTANCES:
        return parts[1], unit
    return cell, ""


def _units(match: Match) -> Cells:
    if UNIT_KEY in match.found:
        return match.body[:, match.found[UNIT_KEY]]
    return np.full(len(match.body), "", dtype=object)


def _rewritten(match: Match, readings: Cells, units: Cells) -> Match:
    """A new column of units follows the last header, so a line with too many fields still shows."""
    grid, counts, headed = match.grid, match.grid.field_counts, match.header >= 0
    cells = grid.cells.copy()
    if (index := match.found.get(UNIT_KEY)) is None:
        index = int(counts[match.header]) if headed and counts is not None else len(match.names)
        cells, counts = np.insert(cells, index, "", axis=1), None if counts is None else counts + 1
        cells[match.header, index] = UNIT_KEY if headed else ""
    cells[match.header + 1 :, match.found["mileage"]] = readings
    cells[match.header + 1 :, index] = units
    grid = replace(grid, cells=cells, field_counts=counts)
    return replace(match, grid=grid, found={**match.found, UNIT_KEY: index})


def require_one_meaning(tables: Mapping[str, Match], spec: Sequence[Column]) -> None:
    """The joined table has only the first one's headers, and all cells are read by those."""
    for column in spec:
        having = {name: own for name, own in tables.items() if column.key in own.found}
        headers = {name: own.names[own.found[column.key]] for name, own in having.items()}
        cells = [distinct(own.body[:, own.found[column.key]])[1] for own in having.values()]
        lacking = [name for name in tables if name not in having and column.key in _NEVER_OPTIONAL]
        if having and len(_meanings(column, [*headers.values()], cells, bool(lacking))) > 1:
            named = [_HEADED(name=name, header=header) for name, header in headers.items()]
            named += [_WITHOUT(name=name) for name in lacking]
            raise InputError(_DIFFERENT(label=column.label, headers=named))


def _meanings(column: Column, headers: list[str], cells: list[Any], lacking: bool) -> set[object]:
    if column.dated:
        return set(map(counts_weeks, cells, headers))
    if column.key == "cost":
        return set(filter(None, map(currency_in, headers)))
    if column.key == "failed":
        return {*map(meaning_of_yes, headers), *["lacking"] * lacking}
    if column.key in ("approval", "cancelled", "claim_type"):
        content = Content(np.array([*chain(*cells), *[""] * lacking], dtype=object))
        columns = [Verdicts(own or "status", content) for own in headers + [""] * lacking]
        labels = [*content.labels, *[""] * (content.filled < 1)]
        return {tuple(map(own.leaves_out, labels)) for own in columns}
    return set(map(_BY_HEADER[column.key], headers)) if column.key in _BY_HEADER else set()


_HEADED = Text("{name}: “{header}”", "{name}: „{header}“")
_WITHOUT = Text("{name}: no such column", "{name}: keine solche Spalte")
_DIFFERENT = Text(
    "The column “{label}” does not mean the same in all tables ({headers}). Write its values in "
    "one way in all of them, under one header.",
    "Die Spalte „{label}“ bedeutet nicht in allen Tabellen dasselbe ({headers}). Bitte ihre Werte "
    "überall auf dieselbe Art schreiben, unter derselben Überschrift.",
)
