"""A log of repairs: each row's unit, its kind of event, and its meter reading or date."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from weibull_core.numerics.arrays import Bools, Floats, Ints, floats
from weibull_core.tables.history.columns import EVENTS, HISTORY_COLUMNS, TIME, UNIT, event_of
from weibull_core.tables.roles.asking import Values, ask
from weibull_core.tables.roles.headers import NO_COLUMN
from weibull_core.tables.sources.grid import Cells, distinct, each
from weibull_core.tables.table import Source, Table, read_table
from weibull_core.text import Text, pick


@dataclass(frozen=True)
class RepairTable(Table):
    owner: Ints = field(default_factory=lambda: np.empty(0, np.int64))  # each row's unit, from 0
    kind: Cells = field(default_factory=lambda: np.empty(0, object))  # a key of EVENTS
    t: Floats = field(default_factory=lambda: np.empty(0))  # a reading from new, or a day

    def unit(self, key: str) -> str | None:
        return Table.unit(self, "time") if "time" in self else "d"


def read_history(source: Source, *, gaps: bool = False, **options: Any) -> RepairTable:
    """With ``gaps``, a time counts from its unit's row before. The rest is for ``read_table``."""
    table = read_table(source, HISTORY_COLUMNS, further=_open_events, **options)
    table.require_readable(UNIT)
    unit = distinct(each(table.get("unit", "?"), str.casefold))[0]
    t = _readings(table, unit, gaps) if "time" in table else numbers(table, "date")
    kind = _kinds(table, unit, t)
    if "unit" not in table:
        table.refuse((kind == "end") & (np.cumsum(kind == "end") > 1), _WHOSE)
    return RepairTable(**vars(table), owner=unit, kind=kind, t=t)


def numbers(table: Table, key: str) -> Floats:
    """Dates as their ordinals, and NaN where the table has no such column."""
    if (values := table.get(key)).dtype.kind == "M":
        return (values - np.datetime64("0000-12-31")) / np.timedelta64(1, "D")
    return floats(values)


def of_each(extreme: np.ufunc, unit: Ints, values: Floats) -> Floats:
    found = np.full(unit.max(initial=-1) + 1, np.nan)
    extreme.at(found, unit.astype(np.intp), values)
    return found


def _readings(table: Table, unit: Ints, gaps: bool) -> Floats:
    """Dates beside them tell whether a meter was changed, or the column is no meter at all."""
    t, days = numbers(table, "time").copy(), numbers(table, "date")
    table.refuse_negative(TIME)
    if gaps:
        order = np.lexsort((days, unit))
        sums = np.append(0, np.nancumsum(t[order]))
        t[order] += sums[:-1] - sums[np.searchsorted(unit[order], unit[order])]
    order = np.lexsort((t, days, unit))
    order, falls = order[~np.isnan(t + days)[order]], np.zeros(t.size, dtype=bool)
    falls[order[1:]] = (np.diff(t[order]) < 0) & (np.diff(unit[order]) == 0)
    table.refuse(falls, _FALLS(pick=pick("time", NO_COLUMN)))
    return t


def _kinds(table: Table, unit: Ints, t: Floats) -> Cells:
    kind = np.where(np.isnan(t), "other", "repair").astype(object)
    if "event" in table:
        told = ~np.isnan(t) | (table["event"] != "")
        values = _events(table, table.match.found["event"], told)
        ask([values.question(_WHICH)])
        kind[told] = values.each_row()
    else:  # some programs mark every unit's end by a last row that costs nothing
        free = (numbers(table, "cost") == 0) & (t == of_each(np.fmax, unit, t)[unit])
        kind[free & (set(unit[free]) == set(unit))] = "end"
    return np.where((numbers(table, "count") == 0) & (kind == "repair"), "other", kind)


def _events(table: Table, index: int, rows: Bools) -> Values:
    meaning = partial(event_of, header=table.match.names[index])
    return Values.of(table.match, index, table.raw(index)[rows], EVENTS, meaning)


def _open_events(table: Table) -> list[Text | None]:
    """Asked together with the columns in doubt, of which the events may be one."""
    columns = table.match.options("event")[:1]
    return [_events(table, i, table.raw(i) != "").question(_WHICH) for i in columns]


_WHICH = Text("Which rows are repairs?", "Welche Zeilen sind Reparaturen?")
_WHOSE = Text(
    "a second unit ends here, but no column names the units. Add one headed “Unit”",
    "Hier endet eine zweite Einheit, aber keine Spalte nennt sie. Bitte eine „Einheit“ ergänzen",
)
_FALLS = Text(
    "the reading is lower than at an earlier date. Correct it, or to go by the dates use {pick}",
    "Der Stand ist niedriger als an einem früheren Tag. Bitte korrigieren oder, um nach dem Datum "
    "zu gehen, {pick} verwenden",
)
