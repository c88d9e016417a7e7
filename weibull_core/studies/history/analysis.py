"""From a table of repairs to its analysis, with what the table itself leaves open."""

import re
from collections.abc import Iterator
from datetime import date

import numpy as np

from weibull_core.errors import InputError
from weibull_core.life.repairs.analysis import History
from weibull_core.life.repairs.log import RepairLog
from weibull_core.numerics.arrays import Floats
from weibull_core.studies.history.ages import ages_of
from weibull_core.tables.history.reading import RepairTable, numbers
from weibull_core.text import Notice, Text

_WELL_OBSERVED = 0.5  # of the units reach the age that is answered for, unless one is asked
_YEAR, _USUAL_PERIOD = 365.0, 0.2  # the second as a share of that age
_MOST_UNITS = 10_000_000
_SILENT, _LONG_SILENCE = 5.0, 0.3  # repairs due before a unit's first, and that share of its time


def repair_history(
    table: RepairTable,
    at: float | None = None,
    *,
    period: float | None = None,
    units: float | None = None,
    until: float | None = None,
    data_cut: date | None = None,
    log_from: date | None = None,
    ends_at_repair: bool = False,
    confidence: float = 0.9,
) -> History:
    """The mean repairs of a unit by the age ``at``, their trend, and those of the next ``period``.

    A unit without an end of its own was observed to the reading ``until``, or to ``data_cut``;
    ``ends_at_repair`` confirms that it stopped at its last repair. Dates become days since each
    unit's start of use, and ``log_from`` is the first day that the log covers. ``units`` counts
    also those that the log omits for having had no repair.
    """
    if not (repair := table.kind == "repair").any():
        raise InputError(Text("The log holds no repair.", "Die Liste enthält keine Reparatur."))
    ages = ages_of(table, until, data_cut, log_from)
    notices, unended = [*table.notices, *ages.notices], int(ages.unended.sum())
    if unended and not ends_at_repair:
        if unended == ages.end.size > 1:
            raise InputError(_NO_ENDS)
        notices.append(Notice("ends_at_repair", _SOME_OPEN(count=unended)))
    count, cost = np.nan_to_num(numbers(table, "count"), nan=1), numbers(table, "cost")
    table.refuse(repair & ((count < 0) | (cost < 0)), _NEGATIVE)
    rows = np.lexsort((ages.t, table.owner))
    rows, (entry, end) = rows[repair[rows]], _with_absent(ages.entry, ages.end, units)
    log = RepairLog(table.owner[rows], ages.t[rows], count[rows], entry, end)
    costs, unpriced = _costs(cost[rows], log.count)
    notices += [Notice("costs_missing", _UNPRICED(count=unpriced))] if unpriced else []
    notices += _doubts(log, table)
    reached = float(np.quantile(end, 1 - _WELL_OBSERVED, method="lower")) or log.longest
    if period is None:
        yearly = table.unit("time") == "d" and reached >= _YEAR
        period = _YEAR if yearly else float(f"{_USUAL_PERIOD * reached:.1g}")
    return History(log, costs, reached if at is None else at, period, confidence, tuple(notices))


def _with_absent(entry: Floats, end: Floats, units: float | None) -> tuple[Floats, Floats]:
    """The units without a row are taken to have been observed like the others."""
    if units is None:
        return entry, end
    if not end.size <= units <= _MOST_UNITS:
        raise InputError(_UNITS(count=end.size, most=_MOST_UNITS))
    absent = int(units) - end.size
    like = np.argsort(end)[((np.arange(absent) + 0.5) * end.size / max(absent, 1)).astype(np.int64)]
    return np.append(entry, entry[like]), np.append(end, end[like])


def _costs(cost: Floats, count: Floats) -> tuple[Floats | None, int]:
    """With the mean of the others where one is missing, and how many those are."""
    known = ~np.isnan(cost)
    if not cost[known].any():
        return None, 0
    return np.where(known, cost, count * cost[known].sum() / count[known].sum()), int(sum(~known))


def _doubts(log: RepairLog, table: RepairTable) -> Iterator[Notice]:
    unit, t = (own[table.kind == "repair"] for own in (table.owner, table.t))
    order = np.argsort(unit, kind="stable")
    steps = np.diff(t[order])[np.diff(unit[order]) == 0]
    if "date" not in table and min((steps > 0).sum(), (steps < 0).sum()) > steps.size / 5:
        yield Notice("readings_unordered", _UNORDERED)
    first = log.end.copy()
    first[log.unit[::-1]] = log.t[::-1]
    busy = log.by_unit(log.count)
    later = np.maximum(busy - 1, 0).sum() / max(float((log.end - first).sum()), 1e-300)
    silent = (first - log.entry)[busy > 0]
    long = silent.sum() > _LONG_SILENCE * log.end[busy > 0].sum()
    if long and later * np.median(silent) > _SILENT:
        yield Notice("late_first_repairs", _LATE)
    # A row without a time only lists its unit, and one that has repairs needs no such row.
    limits = [numbers(table, key) for key in ("entry", "end", "start_date", "end_date")]
    bare = (table.kind == "other") & np.isnan([table.t, *limits]).all(axis=0)
    if (rows := table.rows[bare & np.isin(table.owner, unit)]).size:
        yield Notice("rows_without_time", _NO_TIME(count=rows.size, row=int(rows[0])))
    # A note below the table reads like a unit without a repair, but is not named like the others.
    if "unit" in table and table.kind[-1] == "other":
        *others, last = (re.sub(r"\d+", "0", name.casefold()) for name in table["unit"])
        if last not in others:
            yield Notice("last_row_is_unit", _LAST_ROW(row=int(table.rows[-1])))


_NO_ENDS = Text(
    "No unit has an end of observation, and without the time since its last repair things seem to "
    "get worse. Give each unit a row “End” with today's reading or date, or set {@until} for "
    "readings or {@data_cut} for dates. If each really stopped at its last repair, set "
    "{@ends_at_repair}.",
    "Keine Einheit hat ein Beobachtungsende, und ohne die Zeit seit der letzten Reparatur scheint "
    "alles schlechter zu werden. Bitte jeder Einheit eine Zeile „Ende“ mit heutigem Stand oder "
    "Datum geben oder {@until} für Zählerstände bzw. {@data_cut} für Daten setzen. Endete jede "
    "wirklich mit ihrer letzten Reparatur, bitte {@ends_at_repair} setzen.",
)
_SOME_OPEN = Text(
    "{count} {count:unit has|units have} no end of observation, so the last repair stands for it. "
    "If operation went on, add the end: otherwise the rate comes out too high.",
    "{count} {count:Einheit hat|Einheiten haben} kein Beobachtungsende; dafür gilt die letzte "
    "Reparatur. Lief der Betrieb weiter, bitte das Ende ergänzen: Sonst wird die Rate zu hoch.",
)
_NEGATIVE = Text("the count or the cost is negative", "Anzahl oder Kosten sind negativ")
_UNITS = Text(
    "{@units} must be from {count}, the units in the log, to {most}.",
    "{@units} muss von {count}, den Einheiten der Liste, bis {most} reichen.",
)
_UNPRICED = Text(
    "{count} {count:repair has|repairs have} no cost; the mean of the others stands in.",
    "{count} {count:Reparatur hat|Reparaturen haben} keine Kosten; es gilt das Mittel der übrigen.",
)
_UNORDERED = Text(
    "A unit's times both rise and fall down the table. They were sorted, and taken to count from "
    "new. If they count from the last repair, set {@gaps}.",
    "Die Zeiten einer Einheit steigen und fallen in der Tabelle. Sie wurden sortiert und gelten ab "
    "neu. Zählen sie ab der letzten Reparatur, bitte {@gaps} setzen.",
)
_LATE = Text(
    "The units go long without a repair and then have many. If the log only began later, the "
    "trend is false: give each unit a row “Start” with its reading then, or for dates set "
    "{@log_from}.",
    "Die Einheiten bleiben lange ohne Reparatur und haben dann viele. Begann die Liste erst "
    "später, ist der Trend falsch: Bitte jeder Einheit eine Zeile „Beginn“ mit dem damaligen Stand "
    "geben oder für Daten {@log_from} setzen.",
)
_LAST_ROW = Text(
    "Row {row:d} counts as a unit without a repair. If it is only a note below the table, delete "
    "it: otherwise the rate comes out too low.",
    "Zeile {row:d} zählt als Einheit ohne Reparatur. Ist sie nur eine Anmerkung unter der Tabelle, "
    "bitte löschen: Sonst wird die Rate zu niedrig.",
)
_NO_TIME = Text(
    "{count} {count:row has|rows have} no reading or date (first: row {row:d}). Such a "
    "row is not counted as a repair. If it is one, fill it in: otherwise the rate is too low.",
    "{count} {count:Zeile hat|Zeilen haben} keinen Stand und kein Datum, zuerst Zeile {row:d}. "
    "Eine solche Zeile zählt nicht als Reparatur. Ist sie eine, bitte ergänzen: Sonst wird die "
    "Rate zu niedrig.",
)
