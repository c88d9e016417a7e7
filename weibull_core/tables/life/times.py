"""Each row's life: its time and the end of its interval, from times or from dates."""

from datetime import date

import numpy as np

from weibull_core.errors import InputError
from weibull_core.months import DAYS_PER_MONTH
from weibull_core.numerics.arrays import Bools, Floats
from weibull_core.tables.lexicon.phrases import is_mark, mentions, says
from weibull_core.tables.life.columns import ROLES
from weibull_core.tables.life.questions import Open, advised, which
from weibull_core.tables.life.status import EXACT, FAILED, INTERVAL, LEFT, RUNNING, has_ends
from weibull_core.tables.roles.headers import NO_COLUMN
from weibull_core.tables.sources.grid import Cells
from weibull_core.tables.sources.rows import RowGroup
from weibull_core.tables.table import MISSING, Table
from weibull_core.text import Text, joined, pick

Times = tuple[Floats, Bools, Floats]  # the time, whether it failed, and NaN or the interval's end

_DAYS = {"hours": 1 / 24, "day|days": 1.0, "week|weeks": 7.0, "month|months": DAYS_PER_MONTH}
_DAYS["year|years"] = 12 * DAYS_PER_MONTH
_NEVER = np.datetime64("NaT", "D")


def from_times(table: Table, states: Cells | None, negative_running: bool) -> Times:
    first, last = (key if key in table else "time" for key in ("lower", "upper"))
    time, start, end = table.get("time"), table.get(first), table.get("upper")
    picked = first in table.match.picks and last == "time"
    if "lower" in table and "upper" not in table and "time" in table:
        if not picked and mentions(table.header("lower"), "start"):  # of the observation, perhaps
            raise which(table.match, table.match.found["lower"], "entry", "lower")
        end = time
    elif "lower" in table:
        alone = np.isnan(start) & np.isnan(end)
        start, end = np.where(alone, time, start), np.where(alone & (states is None), time, end)
    if states is None:
        states = np.where(np.isnan(end) if has_ends(table) else start < 0, RUNNING, FAILED)
    if "suspension_time" not in table:
        table.refuse(np.isnan(start) & np.isnan(end), MISSING(label=ROLES["time"].label))
    failed, inspected = states != RUNNING, mentions(table.header(first), "inspection|last")
    table.refuse((start < 0) & failed, _NEGATIVE)
    if (start < 0).any() and not negative_running:
        problem = RowGroup(table.rows[start < 0], _NEGATIVE).refusal()
        raise Open([advised(problem, _NEGATIVE_ADVICE)], {"negative_suspended": True})
    start = np.abs(start)
    # After a last inspection a unit may well have run on; any other start is in doubt.
    if (ran_on := ~failed & (end > start)).any() and not (picked or inspected):
        picks = {"entry": table.name(first), "time": table.name(last)}
        picks |= {} if table.header(last) else {"upper": NO_COLUMN}
        advice = _ENTRY_ADVICE(name=picks["entry"], picks=joined(map(pick, picks, picks.values())))
        problem = RowGroup(table.rows[ran_on], _RUNNING_WITH_END).refusal()
        raise Open([advised(problem, advice)])
    # A last inspection without a time beside it only begins an interval.
    begun = (states == FAILED) & np.isnan(time) & (inspected and "lower" in table)
    table.refuse(((states == INTERVAL) | begun) & np.isnan(end), _NO_END)
    latest = np.where(np.isnan(end), start, end)
    left = (states == LEFT) & ~(start < end)
    spans = failed & (states != EXACT) & ~np.isnan(end) | left
    begins = np.where(left | np.isnan(start), 0, start)
    return np.where(spans, begins, latest), failed, np.where(spans, latest, np.nan)


def from_dates(
    table: Table, states: Cells | None, data_cut: date | None, unit: str | None
) -> Times:
    table.require_filled(ROLES["start_date"])
    failure = table.get("failure_date", _NEVER)
    end = np.where(np.isnat(failure), table.get("end_date", _NEVER), failure)
    if states is None:
        raise which(table.match, table.match.found["end_date"], "failure_date", doubt=_WHY_ENDED)
    failed, cut = states != RUNNING, np.datetime64(data_cut, "D")
    table.refuse(failed & np.isnat(end), _NO_DATE)
    table.refuse((end > cut) | (table["start_date"] > cut), _AFTER_CUT)
    if np.isnat(end).any() and not data_cut:
        raise Open([_NO_CUT(count=np.isnat(end).sum())], {"data_cut": date.max})
    days = (np.where(np.isnat(end), cut, end) - table["start_date"]).astype(float)
    table.refuse(days < 0, _BEFORE_START)
    day = 1 / _days_in(unit or "days")
    # A failure on the first day lies somewhere within that day.
    return days * day, failed, np.where(failed & (days == 0), day, np.nan)


def _days_in(unit: str) -> float:
    for names, days in _DAYS.items():
        if says("years" if is_mark(unit, "annum") else unit, names):
            return days
    raise InputError(_NO_TIME_UNIT(name=unit))


_NEGATIVE = Text("the time is negative", "Die Zeit ist negativ")
_NEGATIVE_ADVICE = Text(
    "If the minus sign marks units that are still running, switch on {@negative_suspended}. If it "
    "comes from a wrong subtraction, correct the time.",
    "Kennzeichnet das Minus noch laufende Einheiten, bitte {@negative_suspended} einschalten. "
    "Stammt es aus einer falschen Subtraktion, bitte die Zeit korrigieren.",
)
_NO_END = Text(
    "the unit failed within an interval, but the time by which it had failed is missing",
    "Die Einheit fiel in einem Intervall aus, aber die Zeit, bis zu der sie ausfiel, fehlt",
)
_RUNNING_WITH_END = Text(
    "the unit is marked as running, but has a time by which it failed",
    "Die Einheit gilt als laufend, hat aber eine Zeit, bis zu der sie ausfiel",
)
_ENTRY_ADVICE = Text(
    "If “{name}” is the age from which each unit was observed, use {picks}. If the rows are "
    "intervals, leave the end empty for a running unit.",
    "Ist „{name}“ das Alter, ab dem jede Einheit beobachtet wurde, bitte {picks} verwenden. Sind "
    "die Zeilen Intervalle, bitte bei laufenden Einheiten das Ende leer lassen.",
)
_WHY_ENDED = Text(
    "Nothing says which units failed. Beside column {title}, add a status with F and S.",
    "Es fehlt die Angabe, was ausfiel. Bitte zu Spalte {title} einen Status (F, S) ergänzen.",
)
_NO_DATE = Text("the unit failed, but has no date", "Die Einheit fiel aus, hat aber kein Datum")
_AFTER_CUT = Text("a date lies after {@data_cut}", "Ein Datum liegt nach {@data_cut}")
_BEFORE_START = Text("the end lies before the start", "Das Ende liegt vor dem Betriebsbeginn")
_NO_CUT = Text(
    "{count} of the rows have no end date, so their units are still running. Set {@data_cut} to "
    "the day up to which failures were recorded.",
    "{count} der Zeilen haben kein Enddatum, ihre Einheiten laufen also noch. Bitte {@data_cut} "
    "auf den Tag setzen, bis zu dem Ausfälle erfasst wurden.",
)
_NO_TIME_UNIT = Text(
    "Lives from dates cannot be in “{name}”. Choose h, days, weeks, months or years as the unit.",
    "Lebensdauern aus Datumsangaben gibt es nicht in „{name}“. Bitte h, Tage, Wochen, Monate oder "
    "Jahre als Einheit wählen.",
)
