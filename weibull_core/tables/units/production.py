"""Tables of units built: by month, down or across, and by group for a ranked overview."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from weibull_core.errors import InputError
from weibull_core.tables.claims.columns import ROLES, role_named
from weibull_core.tables.lexicon.phrases import mentions, says
from weibull_core.tables.lexicon.words import simplify
from weibull_core.tables.roles.columns import Column, declared
from weibull_core.tables.roles.content import Candidate, Content, Verdict
from weibull_core.tables.roles.headers import Match
from weibull_core.tables.roles.matching import with_joined_dates
from weibull_core.tables.sources.grid import Grid, among, as_text, is_blank, repeated
from weibull_core.tables.sources.locating import grids_of
from weibull_core.tables.sources.rows import is_total
from weibull_core.tables.table import Source, Table, locate, read_table
from weibull_core.tables.values.dates import days_in
from weibull_core.tables.values.numbers import numbers_in
from weibull_core.tables.values.periods import QUARTER
from weibull_core.tables.values.units import in_thousands
from weibull_core.text import Text, joined, place

Filters = Mapping[str, Sequence[str]] | None
_WARRANTY = {"warranty_months": "months|time|period|years", "warranty_km": "km|miles|distance"}
_ACROSS = "→"  # in place of the sheet's name: turned, and its rows are not known to add up
_FEWEST_MONTHS, _TOP_ROWS = 3, 20


def _month(offer: Candidate) -> Verdict:
    return "use" if offer.content.written_dates and (offer.headless or offer.resembles) else "ask"


def _units(offer: Candidate) -> Verdict:
    alone = not any(own.numeric for own in offer.others)
    return "use" if alone and (offer.headless or offer.says("total|number")) else "ask"


PRODUCTION_COLUMNS = MONTH, UNITS = tuple(declared(__file__, globals()).values())


def read_production_table(source: Source, filters: Filters = None, **options: Any) -> Table:
    table = _read(source, PRODUCTION_COLUMNS, filters, options)
    if not len(table):
        raise InputError(_NO_ROWS)
    if table.match.grid.sheet == _ACROSS and repeated(table.labels("month", _NO_ROWS)).any():
        raise InputError(_SEVERAL_ROWS)
    return table


def read_production(source: "Source | Table", **options: Any) -> dict[date, float]:
    """Units by month; rows of the same month add up."""
    table = source if isinstance(source, Table) else read_production_table(source, **options)
    return _by_month(table, np.ones(len(table), dtype=bool))


def counts_registrations(table: Table) -> bool | None:
    """Whether the months are those of the start of use; None if the headers do not say."""
    headers = f"{table.header('month')}, {table.header('units')}"
    if mentions(headers, "registration|sale|in_use"):
        return True
    return False if mentions(headers, "production") else None


def names_units(table: Table, sheet: str) -> bool:
    """Whether its headers or the name of its sheet say that it counts units."""
    words = f"{sheet} {table.header('month')} {table.header('units')}"
    return mentions(words, "production|units|registration|sale|delivery")


def read_groups(source: Source, column: str, filters: Filters = None, **options: Any) -> Table:
    """A table of each group's units, by month or not. ``column`` names the groups."""
    label = Text("Group", "Gruppe")
    group = Column("group", label, "text", column.replace(",", " "), required=True)
    if role := role_named(column):
        group = replace(group, vaguely=ROLES[role].says, beside=ROLES[role].beside)
    try:
        table = _read(source, (group, replace(MONTH, required=False), UNITS), filters, options)
        if "month" not in table:  # the rows may be different years, which must not add up
            table.refuse(repeated(table["group"]), _AGAIN)
    except InputError as error:
        raise InputError(joined([place("production"), error.text], ": ")) from None
    return table


def units_by_group(table: Table) -> dict[str, float | Mapping[date, float]]:
    members = {name: table["group"] == name for name in dict.fromkeys(table["group"])}
    if "month" in table:
        return {name: _by_month(table, rows) for name, rows in members.items()}
    return {name: float(table["units"][rows][0]) for name, rows in members.items()}


def stated_warranty(table: Table) -> dict[str, set[float]]:
    """The limits that these rows, of claims or of units, state in columns of their own."""
    stated = {}
    for (key, measure), (index, name) in product(_WARRANTY.items(), table.match.free.items()):
        by_time = key == "warranty_months"
        if says(name, f"warranty {measure}", "limit to"):
            numbers = numbers_in(table.raw(index)) * (1000 if in_thousands(name) else 1)
            limits = np.unique(numbers[numbers > 0])
            if limits.size and not (by_time and mentions(name, "km|miles")):
                # A bare "Garantiedauer" of 2 or 5 is in years.
                bare = by_time and not mentions(name, "months") and limits.max() < 6
                stated[key] = set(
                    (limits * (12 if bare or mentions(name, "years") else 1)).tolist()
                )
    return stated


def same_column(one: str, other: str) -> bool:
    role = role_named(one)
    return simplify(one) == simplify(other) or (role is not None and role == role_named(other))


def _read(source: Source, spec: Sequence[Column], filters: Filters, options: Any) -> Table:
    """Rows add up, so each must be units that were built, and counted once."""
    picks, sheet = options.get("columns") or {}, options.get("sheet")
    match = locate(_turned_down(source, sheet) or source, spec, picks, sheet)
    table = read_table(with_joined_dates(match, spec), spec, **options)
    for name, values in (filters or {}).items():  # a filter on the claims holds here too
        for header in (own for own in table.match.names if own and same_column(own, name)):
            table = table.subset(among(table.labels(header, place("filters")), values))
    table.require_readable(*reversed(spec))
    if in_thousands(header := table.header("units")):
        raise InputError(_IN_THOUSANDS(header=header))
    if mentions(header, "cumulative"):
        raise InputError(_CUMULATIVE(header=header))
    for labels in table.group_columns().values():
        table.refuse(among(labels, [name for name in set(labels) if says(name, "plan")]), _PLANNED)
    table.refuse(table["units"] < 0, Text("the units are negative", "die Stückzahl ist negativ"))
    return table


def _by_month(table: Table, rows: np.ndarray) -> dict[date, float]:
    months: dict[date, float] = defaultdict(float)
    spans = table.spans.get("month", np.ones(len(table)))[rows]
    days = table["month"][rows].tolist()
    for day, units, span in zip(days, table["units"][rows], spans, strict=True):
        third = float(units // 3) if span >= QUARTER else 0.0
        months[day.replace(day=1)] += float(units) - 2 * third
        for month in (day.month - 1, day.month + 1) if third else ():
            months[date(day.year, month, 1)] += third
    return dict(months)


def _turned_down(source: Source, sheet: str | None) -> Grid | None:
    """With a row for each month of each of its rows; None if it is not such a table."""
    if isinstance(source, Match):
        return None
    turned = [own for grid in grids_of(source, sheet) if (own := _turned(grid))]
    return turned[0] if len(turned) == 1 else None


def _turned(grid: Grid) -> Grid | None:
    for top, row in enumerate(grid.cells[:_TOP_ROWS]):
        days = days_in(row, grid.date_1904)
        months = np.flatnonzero(~np.isnat(days))
        steps = np.diff(days[months]).astype(np.int64)
        if months.size < _FEWEST_MONTHS or np.ptp(steps) > 3 or steps[0] < 7:
            continue
        body = [own for own in grid.cells[top + 1 :] if Content(own[months]).numeric]
        if not body or Content(body[0][months]).dated:
            return None
        left = list(range(months[0]))
        rows = [own for own in body if not any(is_total(as_text(own[i])) for i in left)] or body
        summed = len(rows) < len(body)
        rows = [own for own in rows if not any(says(as_text(own[i]), "cumulative") for i in left)]
        # Where the first column reads "Month" above "Units", its entry is the header of the units.
        corner = as_text(row[months[0] - 1])
        named = bool(rows and left) and (not corner or says(corner, "month|date"))
        headers = ["" if named else row[i] for i in left]
        units = f"Units ({as_text(rows[0][left[-1]])})" if named and len(rows) == 1 else "Units"
        cells = [
            [*own[left], row[i], 0 if is_blank(own[i]) else own[i]] for own in rows for i in months
        ]
        long = Grid.of([[*headers, "Month", units], *cells], sheet="" if summed else _ACROSS)
        return replace(long, date_1904=grid.date_1904, delimiter=grid.delimiter)
    return None


def sheet_names(path: Path) -> list[str]:
    """Without reading the sheets; none of a text file."""
    from python_calamine import CalamineError, CalamineWorkbook

    with suppress(CalamineError), path.open("rb") as file:
        return CalamineWorkbook.from_filelike(file).sheet_names
    return []


_NO_ROWS = Text(
    "The table has no rows for this selection.", "Die Tabelle hat keine Zeilen für diese Auswahl."
)
_SEVERAL_ROWS = Text(
    "Several rows stand under the months. Keep the one with the units built or, if they add up, "
    "put a row “Total” below them.",
    "Unter den Monaten stehen mehrere Zeilen. Bitte nur die mit der Stückzahl behalten oder, falls "
    "sie sich addieren, eine Zeile „Summe“ darunter setzen.",
)
_IN_THOUSANDS = Text(
    "The column “{header}” seems to count in thousands. Multiply it by 1000 and change its header.",
    "Die Spalte „{header}“ zählt offenbar in Tausend. Bitte mit 1000 multiplizieren und die "
    "Überschrift ändern.",
)
_CUMULATIVE = Text(
    "The column “{header}” seems to hold running totals. Give the units built in each month.",
    "Die Spalte „{header}“ enthält offenbar aufgelaufene Summen. Bitte die Stückzahl jedes Monats "
    "angeben.",
)
_PLANNED = Text(
    "these units are planned, not built; remove such rows",
    "diese Stückzahl ist geplant, nicht gebaut; bitte solche Zeilen entfernen",
)
_AGAIN = Text(
    "the group is named again; give one row for each group, or a column of months",
    "die Gruppe steht mehrfach da; bitte eine Zeile je Gruppe oder eine Monatsspalte angeben",
)
