"""The units in the field: how many, built when, and how long in service at the data cut."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from numbers import Real

import numpy as np
from numpy.typing import NDArray

from weibull_core.errors import InputError
from weibull_core.months import DAYS_PER_MONTH
from weibull_core.numerics.arrays import Floats, floats
from weibull_core.tables.values.dates import parse_date
from weibull_core.text import Text, needed, place

_MOST_MONTHS = 600
_FADED = 0.2  # of the strongest month


@dataclass(frozen=True, init=False)
class Fleet:
    """Units built evenly over a period, or as ``production`` (any day of a month: units) says.

    With a table, the period and the units follow from it; a period given as well picks its months.
    ``delay_months`` is the time from build to start of use; ``None`` leaves it to the claims.
    ``claims_from`` is the first day of repairs in an export that leaves out the earlier ones.
    With ``by_registration`` the table counts the units by the month in which their use began.
    ``goodwill_months`` is the age up to which failures beyond the warranty may still be paid.
    """

    units: int
    produced_from: date
    produced_to: date
    data_cut: date
    delay_months: float | None
    warranty_months: float | None
    warranty_km: float | None
    production: Mapping[date, float] | None
    claims_from: date | None
    by_registration: bool
    goodwill_months: float | None

    def __init__(
        self,
        units: float | None = None,
        produced_from: date | None = None,
        produced_to: date | None = None,
        data_cut: date | None = None,
        delay_months: float | None = None,
        warranty_months: float | None = None,
        warranty_km: float | None = None,
        production: Mapping[date, float] | None = None,
        claims_from: date | None = None,
        by_registration: bool = False,
        goodwill_months: float | None = None,
    ) -> None:
        start, end = _day(produced_from, "produced_from"), _day(produced_to, "produced_to")
        if production is not None and len(production) and by_registration:
            end, delay_months = _last_start(production, start, end), 0.0
        table = (
            None
            if production is None or not len(production)
            else _months_within(production, start, end)
        )
        if table:
            start, end = start or min(table), end or month_end(max(table))
            units = _table_total(table, units)
        values = {
            "units": units,
            "produced_from": start,
            "produced_to": end,
            "data_cut": _day(data_cut, "data_cut"),
        }
        if lacking := [key for key, value in values.items() if value is None]:
            raise InputError(needed(*lacking))
        values |= {
            "units": _whole(units),
            "delay_months": delay_months,
            "warranty_months": warranty_months,
            "warranty_km": warranty_km,
            "goodwill_months": goodwill_months,
            "claims_from": _day(claims_from, "claims_from"),
            "by_registration": by_registration and bool(table),
        }
        for key, entry in {**values, "production": table}.items():
            object.__setattr__(self, key, entry)
        self._check()

    def _check(self) -> None:
        if self.produced_to < self.produced_from:
            raise InputError(
                Text(
                    "Production ends ({end}, {@produced_to}) before it starts ({start}).",
                    "Die Produktion endet ({end}, {@produced_to}) vor ihrem Beginn ({start}).",
                )(start=self.produced_from, end=self.produced_to)
            )
        if self.data_cut <= self.produced_from:
            raise InputError(
                Text(
                    "The data cut ({cut}, {@data_cut}) must lie after the start of production "
                    "({start}).",
                    "Der Datenstand ({cut}, {@data_cut}) muss nach dem Produktionsbeginn "
                    "({start}) liegen.",
                )(cut=self.data_cut, start=self.produced_from)
            )
        if self.claims_from and self.claims_from >= self.data_cut:
            raise InputError(_FROM_AFTER_CUT(start=self.claims_from, cut=self.data_cut))
        if self.delay_months is not None and not 0 <= self.delay_months < math.inf:
            raise InputError(
                Text(
                    "{@delay_months} must be 0 or more.", "{@delay_months} muss mindestens 0 sein."
                )
            )
        for key in ("warranty_months", "warranty_km", "goodwill_months"):
            if getattr(self, key) is not None:
                require_positive(getattr(self, key), key)
        for key in ("warranty_months", "delay_months", "goodwill_months"):
            if (months := getattr(self, key) or 0) > _MOST_MONTHS:
                raise InputError(_TOO_LONG(place=place(key), value=months, most=_MOST_MONTHS))
        if self.goodwill_months and self.goodwill_months < (self.warranty_months or math.inf):
            raise InputError(_GOODWILL)
        if not (self.months_since_start()[0] > 0).any():
            raise InputError(
                Text(
                    "No unit is in service at the data cut. Check {@data_cut} and {@delay_months}.",
                    "Zum Datenstand ist keine Einheit in Betrieb. Bitte {@data_cut} und "
                    "{@delay_months} prüfen.",
                )
            )

    def build_days(self) -> tuple[NDArray[np.datetime64], Floats]:
        """The days on which units were built, and each day's share of the fleet."""
        days = np.arange(
            np.datetime64(self.produced_from), np.datetime64(self.produced_to + timedelta(1))
        )
        built = np.ones(days.size)
        if self.production:
            months, index, length = np.unique(
                days.astype("datetime64[M]"), return_inverse=True, return_counts=True
            )
            per_month = floats([self.production.get(month, 0) for month in months.tolist()])
            built = (per_month / length)[index]
        return days[built > 0], built[built > 0] / built.sum()

    def months_since_start(self) -> tuple[Floats, Floats]:
        """Months from start of use to the data cut for each build day, and its share of the fleet.

        Negative for units that are not in use yet, and not capped by the warranty.
        """
        days, shares = self.build_days()
        age = floats(np.datetime64(self.data_cut) - days) / DAYS_PER_MONTH
        return age - (self.delay_months or 0.0), shares

    def ages(self) -> tuple[Floats, Floats]:
        """The distinct observed months in service, rising, and their shares of the fleet."""
        months, share = self.months_since_start()
        ages, index = np.unique(np.clip(months, 0, self.warranty_months), return_inverse=True)
        return ages, floats(np.bincount(index, share))


def month_end(day: date) -> date:
    return (day.replace(day=28) + timedelta(days=4)).replace(day=1) - timedelta(days=1)


def add_months(day: date, count: int) -> date:
    """The end of a month stays the end of a month."""
    year, month = divmod(day.year * 12 + day.month - 1 + count, 12)
    last = month_end(date(year, month + 1, 1))
    return last if day == month_end(day) else last.replace(day=min(day.day, last.day))


def require_positive(value: float, setting: str) -> float:
    if not (isinstance(value, Real) and 0 < value < math.inf):
        raise InputError(
            Text(
                "{place} must be greater than 0, not {value}.",
                "{place} muss größer als 0 sein, nicht {value}.",
            )(place=place(setting), value=value)
        )
    return value


def _day(value: object, setting: str) -> date | None:
    return None if value is None else parse_date(value, place(setting))


def _whole(units: float | None) -> int:
    if units is None or require_positive(units, "units") != int(units):
        raise InputError(
            Text(
                "{@units} must be a whole number, not {units:g}.",
                "{@units} muss eine ganze Zahl sein, nicht {units:g}.",
            )(units=units)
        )
    return int(units)


def _months_within(
    production: Mapping[date, float], start: date | None, end: date | None
) -> dict[date, float]:
    table: dict[date, float] = {}
    for day, units in production.items():
        month = date(day.year, day.month, 1)
        if (start and start.day > 1 and month < start.replace(day=1)) or (
            end and end < month and end != month_end(end)
        ):
            raise InputError(_PART_OF_A_MONTH)
        if not 0 <= units < math.inf or units != int(units):
            raise InputError(
                Text(
                    "{@production}: the units of {month:%Y-%m} must be a whole number, 0 or more.",
                    "{@production}: Die Stückzahl für {month:%m/%Y} muss ganzzahlig ab 0 sein.",
                )(month=month)
            )
        if (start is None or month_end(month) >= start) and (end is None or month <= end):
            table[month] = table.get(month, 0) + units
    if not sum(table.values()):
        raise InputError(
            Text(
                "{@production} has no units between {@produced_from} and {@produced_to}.",
                "{@production} enthält keine Einheiten zwischen {@produced_from} und "
                "{@produced_to}.",
            )
        )
    return dict(sorted(table.items()))


def _last_start(table: Mapping[date, float], start: date | None, end: date | None) -> date | None:
    """Registrations that begin with the production and die away after it are all of its units."""
    months = {date(day.year, day.month, 1): units for day, units in table.items() if units}
    if not (start and end and months) or min(months) < start.replace(day=1):
        return end
    fading = months[max(months)] < _FADED * max(months.values())
    return max(end, month_end(max(months))) if fading else end


def _table_total(table: Mapping[date, float], units: float | None) -> float:
    total = sum(table.values())
    if units is not None and units != total:
        raise InputError(
            Text(
                "{@units} says {units} units, but {@production} adds up to {total} for the "
                "production period. Correct one of them, or give the table alone.",
                "{@units} nennt {units} Einheiten, {@production} ergibt für den "
                "Produktionszeitraum aber {total}. Bitte eines korrigieren oder nur die Tabelle "
                "angeben.",
            )(units=units, total=total)
        )
    return total


_TOO_LONG = Text(
    "{place} is {value} months, and the limit is {most}. Is it a distance, or a slip?",
    "{place} beträgt {value} Monate; die Grenze liegt bei {most}. Ist es eine Strecke oder ein "
    "Tippfehler?",
)
_GOODWILL = Text(
    "{@goodwill_months} is the age at which goodwill ends, so it needs {@warranty_months} and "
    "cannot be below it.",
    "{@goodwill_months} ist das Alter, in dem die Kulanz endet; es braucht {@warranty_months} und "
    "darf nicht darunter liegen.",
)
_FROM_AFTER_CUT = Text(
    "The export's first day ({start}, {@claims_from}) must lie before the data cut ({cut}).",
    "Der erste Tag des Exports ({start}, {@claims_from}) muss vor dem Datenstand ({cut}) liegen.",
)
_PART_OF_A_MONTH = Text(
    "The production period ({@produced_from}) must pick whole months from {@production}, from a "
    "first day to a last one.",
    "Der Produktionszeitraum ({@produced_from}) muss aus {@production} ganze Monate wählen, von "
    "einem Ersten bis zu einem Letzten.",
)
