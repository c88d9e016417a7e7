"""A Nevada chart: a row for each shipment, and a column for each period of return."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import Bools, Floats, Ints
from weibull_core.results import Result
from weibull_core.tables.lexicon.phrases import mentions
from weibull_core.tables.nevada.axes import LAYOUTS, Scale
from weibull_core.tables.nevada.columns import NEVADA_COLUMNS, NO_RETURNS, return_columns
from weibull_core.tables.nevada.counts import CELLS, as_counts, cells_of
from weibull_core.tables.nevada.headers import find_chart
from weibull_core.tables.nevada.periods import PERIODS, Axis
from weibull_core.tables.nevada.record import TELLING, Record, doubts
from weibull_core.tables.roles.asking import Questions
from weibull_core.tables.roles.columns import Column
from weibull_core.tables.roles.headers import Match
from weibull_core.tables.roles.matching import require_certain
from weibull_core.tables.sources.grid import each
from weibull_core.tables.sources.rows import is_total
from weibull_core.tables.table import Source, Table, read_table
from weibull_core.text import Notice, Text, one_of

_FEWEST_ROWS = 2  # that must stop at one age before it is taken for the warranty
_MOST_PERIODS, _MOST_CELLS = 600, 180 * 180  # the forecast's memory grows with the cells
_NOT_BY_CHANCE = 7  # expected returns: that none came has a chance below 0.1 %


@dataclass(frozen=True)
class NevadaChart(Result):
    """The units shipped in each period, and their returns by period."""

    shipped: Floats
    returns: Floats  # a row for each shipment, a column for each calendar period
    ages: Ints  # of each cell, in periods of service; below 1 where the units were not out yet
    last_month: date | None  # known only if the labels have years
    at_once: bool  # the period of shipment is the first in service; else the next one is
    period: int = 1  # months to a column; ages count these periods
    seen: Ints | None = None  # each row's age when its record ends; None: at the last column
    spans: Ints | None = None  # the periods that each cell covers; None: one
    warranty_months: float | None = None  # where the blanks show it
    notices: tuple[Notice, ...] = ()
    by_age: bool = False  # how the table was laid out
    cumulative: bool = False  # and whether it held running totals
    cells: str = "counts"  # or rates
    # Of the rows that are still to be shipped, which the other fields leave out: the periods until
    # each enters service, and its units.
    planned: tuple[tuple[int, float], ...] = ()

    @classmethod
    def of(
        cls,
        table: Table,
        *,
        layout: str | None = None,
        period: str | None = None,
        cumulative: bool | None = None,
        cells: str | None = None,
    ) -> "NevadaChart":
        """The options settle what the headers leave open.

        ``layout`` is calendar or age, ``period`` is month, quarter or year, ``cumulative`` says
        whether the cells are running totals, and ``cells`` is counts, shares, percent, per-1000 or
        ppm.
        """
        chosen = ("layout", layout, LAYOUTS), ("period", period, PERIODS), ("cells", cells, CELLS)
        for setting, value, allowed in chosen:
            if value not in (None, *allowed):
                raise InputError(one_of(setting, value, allowed))
        match, table = table.match, replace(table, notices=())
        keys = {match.found[key]: key for key in table.values if key.startswith("returns_")}
        order, columns = _in_order(match, list(keys))
        rows = None
        if "ship_month" in table:
            rows = Axis.of(table.raw(match.found["ship_month"]).tolist(), match.grid.date_1904)
        entered = np.column_stack([table[keys[i]] for i in order])
        unit = cells or cells_of(table, entered)
        try:
            scale = Scale.of(rows, columns, entered, layout, period)
        except Questions as error:
            raise (
                Questions([*error.questions, unit]) if isinstance(unit, Text) else error
            ) from None
        if isinstance(unit, Text):
            raise Questions([unit])
        table, entered, cumulative = as_counts(table, scale, entered, cumulative, unit)
        table = table if rows else table.note("rows_in_order", _IN_ORDER)
        scale, entered = _without_gaps(table, scale, entered, [match.names[i] for i in order])
        table, record, at_once = (_by_age if scale.by_age else _by_calendar)(table, scale, entered)
        return replace(_chart(table, scale, record, at_once), cumulative=cumulative, cells=unit)


def read_nevada(source: Source, **options: Any) -> Table:
    """The shipments, and every column that is headed by a period."""
    match = find_chart(source, options.get("columns") or {}, options.get("sheet"))
    require_certain(match, NEVADA_COLUMNS)
    named = {f"returns_{i}": i for i in _in_order(match, return_columns(match))[0]}
    label = Text("Returns in {month}", "Rückläufer {month}")
    spec = [Column(key, label(month=match.names[i]), "whole") for key, i in named.items()]
    whole = replace(match, found=match.found | named)
    table = read_table(whole, (*NEVADA_COLUMNS, *spec), **options)
    # No period is called a total, whatever else its row holds.
    table = table.keeping(~each(table.get("ship_month", ""), is_total, bool))
    table.require_readable(*NEVADA_COLUMNS)
    # Charts are often laid out for months that have not come yet.
    last = max((i for i, key in enumerate(named) if not np.isnan(table[key]).all()), default=0)
    if not last:
        raise InputError(NO_RETURNS)
    if coming := list(named)[last + 1 :]:
        table = table.note("empty_months", _COMING(first=table.header(coming[0])))
    return replace(table, values={k: own for k, own in table.values.items() if k not in coming})


def _in_order(match: Match, columns: list[int]) -> tuple[list[int], Axis]:
    """These columns from the earliest period on, and their periods."""
    axis = Axis.of(match.grid.cells[match.header, columns].tolist(), match.grid.date_1904)
    order = np.argsort(axis.values, kind="stable")
    return [columns[i] for i in order], replace(axis, values=axis.values[order])


def _without_gaps(
    table: Table, scale: Scale, entered: Floats, names: list[str]
) -> tuple[Scale, Floats]:
    """A pivot table omits a period without returns. One that should have had some is refused."""
    given = scale.columns
    if (twice := np.diff(given) < 1).any():
        raise InputError(_GAPS(one=names[twice.argmax()], next=names[twice.argmax() + 1]))
    first = min(given[0], scale.rows.min() + 1)
    reach = np.ptp(scale.rows) + given[-1] if scale.by_age else np.ptp([*scale.rows, *given])
    down, across = np.unique(scale.rows).size, max(int(np.ptp(scale.rows)), given.size)
    if reach > _MOST_PERIODS or down * across > _MOST_CELLS:
        oldest, newest = table.rows[[scale.rows.argmin(), scale.rows.argmax()]]
        place = {"oldest": oldest, "newest": newest, "first": names[0], "last": names[-1]}
        raise InputError(_TOO_LARGE(down=down, across=across, reach=reach, **place))
    if scale.by_age or given.size > given[-1] - first:
        return scale, entered
    columns = np.arange(first, given[-1] + 1)
    lacking, whole = ~np.isin(columns, given), np.full((len(entered), columns.size), np.nan)
    whole[:, ~lacking] = entered
    ages = columns - scale.rows[:, None]
    expected = Record(table["shipped"], whole, ages, ages[:, -1]).expected_in(lacking)
    missed = np.bincount(np.cumsum(~lacking), expected * lacking)  # before each given column
    if missed[i := int(missed.argmax())] >= _NOT_BY_CHANCE:
        raise InputError(_GAPS(one=names[i - 1], next=names[i]) if i else _LATE(first=names[0]))
    if (entered == 0).any():  # the chart writes its zeros out, as far as each row goes
        goes_on = np.cumsum(~np.isnan(whole[:, ::-1]), axis=1)[:, ::-1] > 0
        whole[lacking & goes_on & (ages > 0)] = 0
    return replace(scale, columns=columns), whole


def _by_calendar(table: Table, scale: Scale, entered: Floats) -> tuple[Table, Record, bool]:
    """With whether the period of shipment is the first in service."""
    table.refuse(np.nansum(entered * (scale.since < 0), axis=1) > 0, _TOO_EARLY)
    diagonal = entered[scale.since == 0]
    # Zeros alone are padding, unless the chart begins with the first period shipped.
    at_once = bool((diagonal >= 0 if scale.columns[0] <= scale.rows.min() else diagonal > 0).any())
    ages = scale.since + int(at_once)
    return table, Record(table["shipped"], entered, ages, ages[:, -1]), at_once


def _by_age(table: Table, scale: Scale, entered: Floats) -> tuple[Table, Record, bool]:
    """Likewise. No header says which period is the last, so the entries must."""
    at_once = scale.from_start or bool(scale.columns[0] == 0 and (entered[:, 0] > 0).any())
    rows, ends = scale.rows, scale.columns + int(at_once)
    entered, ends = entered[:, ends > 0], ends[ends > 0]
    ages, when = np.broadcast_to(ends, entered.shape), rows[:, None] + ends
    latest = int(when[entered > 0].max(initial=rows[~np.isnan(entered).all(axis=1)].max()))
    record = Record(table["shipped"], entered, ages, latest - rows)
    zeros = (entered == 0) & (when > latest)
    rectangle = not np.isnan(entered).any() and latest <= rows.max() + ends[0]
    if zeros.any() and (rectangle or record.expected(zeros).sum() >= TELLING):
        table, entered = table.note("zeros_as_padding", _PADDING), np.where(zeros, np.nan, entered)
    cut = int(when[~np.isnan(entered)].max(initial=latest if record.has_gaps else rows.min() + 1))
    return table, replace(record, entered=entered, today=cut - rows), at_once


def _chart(table: Table, scale: Scale, record: Record, at_once: bool) -> NevadaChart:
    """The record by calendar period, however it was laid out."""
    today, seen = record.today, record.seen(scale.by_age)
    table, warranty = table.noting(*doubts(table, record, seen, scale.period)), None
    if not scale.by_age and ((seen == seen.max()) & (seen < today)).sum() >= _FEWEST_ROWS:
        warranty = float(seen.max() * scale.period)
        table = table.note("warranty_assumed", _WARRANTY(months=warranty))
    width = today.max() if scale.by_age else scale.columns.size
    ages = today[:, None] - np.arange(width)[::-1]
    returns, spans = np.zeros(ages.shape), np.ones_like(ages)
    row, column = np.nonzero(record.entered > 0)
    cells = row, record.ages[row, column] - ages[row, 0]
    returns[cells] = record.entered[row, column]
    spans[cells] = np.diff(record.ages[0], prepend=0)[column]
    if (planned := _planned(table, record, at_once)).any():
        units, first = record.shipped[planned].sum(), table.rows[planned][0]
        table = table.note("planned_rows", _PLANNED(count=planned.sum(), units=units, row=first))
    return NevadaChart(
        record.shipped[~planned],
        returns[~planned],
        ages[~planned],
        scale.last_month(int(scale.rows[0] + today[0]) - at_once),
        at_once,
        scale.period,
        seen[~planned],
        spans[~planned] if scale.by_age else None,
        warranty,
        table.notices,
        scale.by_age,
        planned=tuple((-int(today[i]), float(record.shipped[i])) for i in np.flatnonzero(planned)),
    )


def _planned(table: Table, record: Record, at_once: bool) -> Bools:
    """Rows after the last period of returns are a plan, and so is the last if it says so."""
    planned = record.today < at_once
    for i in np.flatnonzero((record.today == at_once) & ~(record.entered > 0).any(axis=1)):
        row = table.match.grid.cells[table.rows[i] - table.match.grid.first_row]
        planned[i] = any(mentions(cell, "plan") for cell in row if isinstance(cell, str))
    return planned & ~planned.all()


_PLANNED = Text(
    "{count} {count:row|rows} with {units} units, such as row {row:d}, {count:lies|lie} after the "
    "last period of returns. They are taken for a plan, and are not in the forecast.",
    "{count} {count:Zeile|Zeilen} mit {units} Einheiten, etwa Zeile {row:d}, {count:liegt|liegen} "
    "nach dem letzten Rücklaufzeitraum. Sie gelten als Plan und gehen nicht in die Prognose ein.",
)
_TOO_LARGE = Text(
    "The chart has {down} periods shipped by {across} of returns, and spans {reach} periods: from "
    "row {oldest:d} to row {newest:d}, and from “{first}” to “{last}”. The limits are {cells} "
    "cells and {periods} periods. Check those years, add the months up to quarters, or remove the "
    "oldest shipments.",
    "Die Tabelle hat {down} Liefer- mal {across} Rücklaufzeiträume und umfasst {reach} Zeiträume: "
    "von Zeile {oldest:d} bis {newest:d} und von „{first}“ bis „{last}“. Die Grenzen sind {cells} "
    "Zellen und {periods} Zeiträume. Bitte diese Jahre prüfen, Monate zu Quartalen zusammenfassen "
    "oder alte Lieferungen entfernen.",
)(cells=_MOST_CELLS, periods=_MOST_PERIODS)
_IN_ORDER = Text(
    "No column says when the units were shipped, so each row is taken for the next period.",
    "Keine Spalte nennt den Lieferzeitraum; jede Zeile gilt daher als der nächste Zeitraum.",
)
_WARRANTY = Text(
    "The rows end after {months} months in service, which is taken for the warranty. If it is "
    "longer, enter {@warranty_months}.",
    "Die Zeilen enden nach {months} Einsatzmonaten; das gilt als Garantiedauer. Ist sie länger, "
    "bitte {@warranty_months} eingeben.",
)
_PADDING = Text(
    "The zeros at the lower right count as ages that these units have not reached yet.",
    "Die Nullen rechts unten gelten als Alter, das diese Einheiten noch nicht erreicht haben.",
)
_GAPS = Text(
    "The columns of returns must follow month on month, or by quarter or year, but “{next}” comes "
    "after “{one}”. A period without returns needs a column of zeros.",
    "Die Spalten der Rückläufer müssen lückenlos aufeinander folgen, aber nach „{one}“ kommt "
    "„{next}“. Ein Zeitraum ohne Rückläufer braucht eine Spalte mit Nullen.",
)
_LATE = Text(
    "The returns begin only with “{first}”, long after the first shipment. Add the earlier "
    "columns, with zeros if there were no returns, or remove the earlier shipments.",
    "Die Rückläufer beginnen erst mit „{first}“, lange nach der ersten Lieferung. Bitte die "
    "früheren Spalten ergänzen, ohne Rückläufer mit Nullen, oder frühere Lieferungen entfernen.",
)
_COMING = Text(
    "From {first} on the columns are empty, so these months count as still to come. If they had "
    "no returns, enter 0.",
    "Ab {first} sind die Spalten leer; diese Monate gelten als noch ausstehend. Gab es dort keine "
    "Rückläufer, bitte 0 eintragen.",
)
_TOO_EARLY = Text(
    "there are returns before the shipment; if the columns are times in service, head them 1 MIS, "
    "2 MIS and so on",
    "Es gibt Rückläufer vor der Lieferung; stehen die Spalten für die Einsatzdauer, bitte mit "
    "1 MIS, 2 MIS usw. überschreiben",
)
