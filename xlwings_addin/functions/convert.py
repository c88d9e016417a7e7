"""A function's arguments, which arrive as rows of cells, as numbers, dates and tables."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from weibull_core.errors import InputError
from weibull_core.field.eckel.mileage import ThreePointMileage
from weibull_core.field.fleet.rates import Rates
from weibull_core.field.fleet.selection import select
from weibull_core.numerics.arrays import Bools, Floats, floats
from weibull_core.tables.claims.reading import CLAIM_COLUMNS, Claims, read_claims
from weibull_core.tables.roles.headers import Match
from weibull_core.tables.sources.grid import Grid, as_text, cell_array
from weibull_core.tables.table import locate
from weibull_core.tables.values.dates import epoch, parse_date
from weibull_core.tables.values.numbers import parse_number
from weibull_core.text import Notice, Text, joined, place
from xlwings_addin.excel_calls import caller_in_1904
from xlwings_addin.layout.elements import Rows
from xlwings_addin.layout.template import Setting
from xlwings_addin.yellow_cells.inputs import parse_setting


def numbers(cells: Rows, name: str) -> Floats:
    """In the shape of the range; NaN for an empty cell."""
    return _each(cells, name, parse_number)


def days(cells: Rows, name: str) -> Floats:
    in_1904 = caller_in_1904()
    return _each(cells, name, lambda cell, where: (parse_date(cell, where, in_1904) - epoch()).days)


def grid_of(cells: Rows) -> Grid:
    """A table in which a plain number may be a date."""
    return Grid.of(cells, date_1904=caller_in_1904())


def _each(cells: Rows, name: str, parse: Callable[[object, Text], float]) -> Floats:
    def where(row: int) -> Text:
        text = Text("{place}, row {row:d}", "{place}, Zeile {row:d}")
        return text(place=place(name), row=row) if len(cells) > 1 else place(name)

    return floats(
        [
            [parse(cell, where(i)) if as_text(cell) else np.nan for cell in row]
            for i, row in enumerate(cells, 1)
        ]
    )


def single(cells: Rows, name: str) -> object:
    if len(cells) > 1 or len(cells[0]) > 1:
        text = Text(
            "{place} takes one value, not a range.", "{place} erwartet einen Wert, keinen Bereich."
        )
        raise InputError(text(place=place(name)))
    return cells[0][0]


def number(cells: Rows, name: str) -> float:
    return parse_number(single(cells, name), place(name))


def optional_number(cells: Rows | None, name: str) -> float | None:
    return None if cells is None else number(cells, name)


def day(cells: Rows, name: str) -> date:
    return parse_date(single(cells, name), place(name), caller_in_1904())


def require(values: Floats, allowed: Bools, name: str, rule: Text) -> Floats:
    if (bad := ~allowed & ~np.isnan(values)).any():
        text = Text(
            "{place} must be {rule}, not {value:g}.", "{place} muss {rule} sein, nicht {value:g}."
        )
        value = np.broadcast_to(values, bad.shape)[bad][0]
        raise InputError(text(place=place(name), rule=rule, value=float(value)))
    return values


def not_negative(cells: Rows | None, name: str, default: float = 0.0) -> Floats:
    values = floats([[default]]) if cells is None else numbers(cells, name)
    return require(values, values >= 0, name, Text("0 or more", "mindestens 0"))


def probabilities(cells: Rows, name: str) -> Floats:
    values = numbers(cells, name)
    rule = Text("between 0 and 1 (10 % is 0.1)", "zwischen 0 und 1 (10 % ist 0,1)")
    return require(values, (values > 0) & (values < 1), name, rule)


def matching(**arguments: Floats) -> list[Floats]:
    """The arguments in one shape: a single value goes with every cell of a range."""
    try:
        return list(np.broadcast_arrays(*arguments.values()))
    except ValueError:
        names = [place(name) for name, values in arguments.items() if values.size > 1]
        raise InputError(ONE_SIZE(names=names)) from None


def spill(values: ArrayLike) -> Rows:
    return np.atleast_2d(floats(values)).tolist()


def with_warnings(rows: Rows, warnings: Sequence[Notice], more: Sequence[Text] = ()) -> Rows:
    """A table has room for what a single number would have to keep quiet about."""
    notes = [*(notice.text for notice in warnings), *more]
    return [*rows, *([joined(["!", note])] for note in notes)]


def setting(meaning: Setting, cells: Rows | None) -> Any:
    """An argument that is read like a template's yellow cell."""
    in_1904 = meaning.kind == "date" and caller_in_1904()
    return parse_setting(meaning, cells and single(cells, meaning.key), in_1904)


def claims_table(cells: Rows) -> Claims:
    """By header if there is one; else start of use, repair date and km, or km alone."""
    grid = grid_of(cells)
    match = locate(grid, CLAIM_COLUMNS, {})
    if match.header >= 0 and (match.found or match.unsure):
        return read_claims(match)
    keys = {3: ("registration_date", "repair_date", "mileage"), 1: ("mileage",)}.get(len(cells[0]))
    if keys is None:
        if not (match.found or match.unsure):
            raise InputError(_THREE_COLUMNS)
        return read_claims(match)
    return read_claims(Match(grid, -1, {key: i for i, key in enumerate(keys)}))


def mileage_of(cells: Rows) -> ThreePointMileage:
    if cell_array(cells[:4]).size == 3:
        return ThreePointMileage(*numbers(cells, "mileage").ravel().tolist())
    if len(cells[0]) < 3:
        raise InputError(_NO_MILEAGE)
    return _estimated(tuple(map(tuple, cells)), caller_in_1904())


@lru_cache(maxsize=8)
def _estimated(cells: Rows, _in_1904: bool) -> ThreePointMileage:
    """Cached: a column of formulas hands over the same claims again and again."""
    selection = select(claims_table(cells))
    # A single number has no place to list a row, so it may not quietly skip one.
    unusable = [group for kind, group in selection.excluded if kind == "unusable"]
    for group in (*unusable, *selection.claims.faults.get("mileage", ())):
        raise InputError(joined([place("mileage"), group.refusal()], ": "))
    return Rates.of(selection.km, selection.months).three_points()


ONE_SIZE = Text(
    "The ranges {names} must be of one size.", "Die Bereiche {names} müssen gleich groß sein."
)
_THREE_COLUMNS = Text(
    "Give the claims with their headers, or as three columns: start of use, repair date, km.",
    "Bitte die Fälle mit Überschriften angeben oder als drei Spalten: Nutzungsbeginn, "
    "Reparaturdatum, km.",
)
_NO_MILEAGE = Text(
    "{@mileage} must be three cells (10 %, 63.2 %, 90 %) or the three claim columns.",
    "{@mileage} muss aus drei Zellen (10 %, 63,2 %, 90 %) oder den drei Spalten der Fälle "
    "bestehen.",
)
