"""Dates as people write them. The order of day and month is decided for a whole column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from numbers import Real

import numpy as np
from numpy.typing import NDArray

from weibull_core.errors import InputError
from weibull_core.tables.lexicon.vocabulary import vocabulary
from weibull_core.tables.lexicon.words import ascii_digits, simplify
from weibull_core.tables.sources.grid import Cells, as_text, distinct
from weibull_core.tables.values.periods import (
    QUARTER,
    WEEK,
    Spans,
    counts_weeks,
    full_year,
    month_period,
    numbered_period,
)
from weibull_core.tables.values.periods import Days as Days
from weibull_core.text import Text, neutral

ORDERS = ("dmy", "mdy", "ymd")
_YEARS = range(1950, 2101)  # a number outside is no date, and 31.12.9999 is a placeholder
_TIME = re.compile(
    r"(?:[t:]|,?\s+)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.?m\.?|uhr)?"
    r"\s*(?:z|utc|[+-]\d\d(?::?\d\d)?)?$"
    r"|(?<=\d{4}-\d\d-\d\d)-\d\d\.\d\d\.\d\d(?:\.\d+)?$"  # as DB2 writes it
)
_WEEKDAY = re.compile(
    r"^(?:[a-z]+day|[a-z]+tag|mittwoch|mon|tue|wed|thu|fri|sat|sun|[a-z]{2})\b[.,\s]+"
)
_EAST_ASIAN = str.maketrans("年月", "--", "日")
_REIWA = re.compile(r"^(?:令和|r)([0-9]{1,2})(?=[年./])")  # Japan's years since 2019
_THREE_NUMBERS = re.compile(r"(\d{1,4})\s?([./-])\s?(\d{1,2})\s?\2\s?(\d{1,4})\.?", re.ASCII)
_YEAR_LAST = re.compile(r"([0-3]?\d)([0-3]\d)((?:19|20)\d\d)", re.ASCII)  # 19 and 20 are no months
SERIALS = range(10_000, 80_000)  # a number below is a year or a mileage
_HALF_CONVERTED_FROM = 3  # real dates


@dataclass(frozen=True)
class DateColumn:
    """A column's distinct cells read in each order; NaT where that makes no date."""

    label: Text
    cells: Sequence[object]
    readings: dict[str, Days]
    spans: Spans

    @classmethod
    def of(
        cls,
        cells: Sequence[object],
        label: Text,
        date_1904: bool = False,
        months: bool = False,
        weeks: bool = False,
        header: str = "",
    ) -> "DateColumn":
        """With ``months`` a month stands for its middle; with ``weeks`` a week or quarter too."""
        parsed = [_readings(cell, date_1904) for cell in cells]
        spans = np.ones(len(cells), dtype=np.int8)
        if months and (open_cells := [i for i, entry in enumerate(parsed) if not any(entry)]):
            weekly = counts_weeks([cells[i] for i in open_cells], header)
            for i in open_cells:
                period = _period(cells[i], weekly)
                if period and period[0].year in _YEARS and (weeks or WEEK < period[1] < QUARTER):
                    parsed[i], spans[i] = (period[0],) * 3, period[1]
        readings = {
            order: np.array([entry[i] for entry in parsed], dtype="datetime64[D]")
            for i, order in enumerate(ORDERS)
        }
        return cls(label, cells, readings, spans)

    def possible_orders(self) -> set[str]:
        """The orders that read every cell that any order reads."""
        counts = {order: ~np.isnat(days) for order, days in self.readings.items()}
        readable = np.logical_or.reduce(list(counts.values()))
        return {order for order in ORDERS if (counts[order] == readable).all()}

    def read(self, chosen: str | None = None, hint: set[str] | None = None) -> Days:
        """The dates, by the ``chosen`` order, else by the column's own, else by the ``hint``."""
        if chosen:
            return self.readings[chosen]
        self._refuse_half_converted()
        possible = self.possible_orders()
        if not possible:
            dmy, mdy = (np.isnat(self.readings[order]) for order in ("dmy", "mdy"))
            examples = [self.cells[int(np.argmax(only))] for only in (mdy > dmy, dmy > mdy)]
            raise InputError(_MIXED(column=self.label, first=examples[0], second=examples[1]))
        first, *others = (self.readings[o] for o in sorted(possible & (hint or set()) or possible))
        for other in others:
            if (differs := np.flatnonzero((first != other) & ~np.isnat(first))).size:
                i = differs[0]
                readings = {"one": first[i].item(), "other": other[i].item()}
                raise InputError(_AMBIGUOUS(column=self.label, cell=self.cells[i], **readings))
        return first

    def _refuse_half_converted(self) -> None:
        """Excel in the wrong locale turns 03/04 into a swapped date and leaves 13/04 as text."""
        real = [cell for cell in self.cells if isinstance(cell, date)]
        if len(real) < _HALF_CONVERTED_FROM or any(day.day > 12 for day in real):
            return
        dmy, mdy = (np.isnat(self.readings[order]) for order in ("dmy", "mdy"))
        left = [c for c in self.cells if isinstance(c, str) and _THREE_NUMBERS.match(c.strip())]
        if left and any(day.day != day.month for day in real) and self._past_twelve(dmy & mdy):
            raise InputError(_HALF_CONVERTED(column=self.label, cell=left[0]))

    def _past_twelve(self, unreadable: NDArray[np.bool_]) -> bool:
        days = np.where(np.isnat(self.readings["dmy"]), self.readings["mdy"], self.readings["dmy"])
        text = np.array([isinstance(cell, str) for cell in self.cells]) & ~unreadable
        return bool(text.any()) and all(day.day > 12 for day in days[text].tolist())


def days_in(cells: Cells, date_1904: bool = False) -> Days:
    """At a glance: NaT where a cell is no date or period, in the order that reads the most."""
    codes, kinds = distinct(cells)
    column = DateColumn.of(kinds, neutral(""), date_1904, months=True, weeks=True)
    return min(column.readings.values(), key=lambda days: np.isnat(days).sum())[codes]


def parse_date(cell: object, place: Text, date_1904: bool = False) -> date:
    """One setting."""
    readings = _readings(cell, date_1904)
    found = {day for day in readings if day}
    years = [int(year) for year in re.findall(r"(?<!\d)\d{4}(?!\d)", as_text(cell))]
    if not found and years and years[0] not in _YEARS:
        span = {"first": _YEARS[0], "last": _YEARS[-1]}
        raise InputError(_FAR_YEAR(place=place, cell=as_text(cell), year=years[0], **span))
    if len(found) != 1:
        text = (
            Text(
                "{place}: “{cell}” can be read in more than one way. Write it as 2023-12-31.",
                "{place}: „{cell}“ ist mehrdeutig. Bitte in der Form 31.12.2023 schreiben.",
            )
            if found
            else Text(
                "{place}: “{cell}” is not a date. Write it as 2023-12-31 or 31.12.2023.",
                "{place}: „{cell}“ ist kein Datum. Bitte in der Form 31.12.2023 schreiben.",
            )
        )
        raise InputError(text(place=place, cell=as_text(cell)))
    return found.pop()


def epoch(date_1904: bool = False) -> date:
    """The day that Excel's serials count from."""
    return date(1904, 1, 1) if date_1904 else date(1899, 12, 30)


def few_days_a_month(days: Days) -> bool:
    """Whether these distinct days are at most two for each month that they touch."""
    return days.size <= 2 * np.unique(days.astype("datetime64[M]")).size


def month_number(name: str) -> int | None:
    return vocabulary().months.get(simplify(name))


def _readings(cell: object, date_1904: bool) -> tuple[date | None, ...]:
    if isinstance(cell, date):
        day = cell.date() if isinstance(cell, datetime) else cell
        return (day if day.year in _YEARS else None,) * 3
    if isinstance(cell, int) and abs(cell) > 1e15:
        return None, None, None
    if isinstance(cell, Real) and not _YEAR_LAST.fullmatch(as_text(cell)):
        return (_from_number(float(cell), date_1904),) * 3
    text = _WEEKDAY.sub("", _TIME.sub("", _plain(cell))).translate(_EAST_ASIAN)
    if numbers := _THREE_NUMBERS.fullmatch(text):
        return _from_three_numbers(*numbers.groups())
    if year_last := _YEAR_LAST.fullmatch(text):
        first, second, year = year_last.groups()
        return _date(year, second, first), _date(year, first, second), None
    if re.fullmatch(r"[1-9]\d{4,13}(?:[.,]\d+)?", text, re.ASCII):
        return (_from_number(float(text.replace(",", ".")), date_1904),) * 3
    return (_from_words(text),) * 3


def _plain(cell: object) -> str:
    text = ascii_digits(as_text(cell)).strip().removeprefix("'").lower()
    return _REIWA.sub(lambda era: str(2018 + int(era[1])), text).removesuffix(" r.")


def _period(cell: object, weeks: bool) -> tuple[date, int] | None:
    # A spreadsheet takes 03.2020 for the number 3.202.
    fraction = isinstance(cell, float) and 1 < cell < 54 and not cell.is_integer()
    text = f"{cell:.4f}" if fraction else _plain(cell).translate(_EAST_ASIAN).removesuffix("-")
    month, numbers = _month_and_numbers(text)
    if month and len(numbers) == 1 and (day := _date(numbers[0], month, "1")):
        return month_period(day.year, day.month)
    return numbered_period(text, weeks)


def _from_three_numbers(a: str, separator: str, b: str, c: str) -> tuple[date | None, ...]:
    if len(a) > 2:
        return (_date(a, b, c),) * 3
    dmy, mdy = _date(c, b, a), _date(c, a, b)
    if separator == ".":  # dots are German: day first, wherever that makes a date
        return dmy, (None if dmy else mdy), (dmy if len(c) > 2 else None)
    ymd = _date(a, b, c) if len(a) == len(b) == len(c) == 2 else None
    return dmy, mdy, ymd if ymd and ymd <= date.today() else None


def _from_number(number: float, date_1904: bool) -> date | None:
    if SERIALS.start <= number < SERIALS.stop:
        day = epoch(date_1904) + timedelta(int(number))
        return day if day.year in _YEARS else None
    digits = f"{number:.0f}"
    compact = len(digits) in (8, 14) and digits.isdigit()
    return _date(digits[:4], digits[4:6], digits[6:8]) if compact else None


def _from_words(text: str) -> date | None:
    month, numbers = _month_and_numbers(text)
    if not month or len(numbers) != 2:
        return None
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return _date(year, month, day)


def _month_and_numbers(text: str) -> tuple[str | None, list[str]]:
    """The month's number, if its name is the only word, and the numbers beside it."""
    bare = re.sub(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:de|r)\b", " ", text)
    names = re.findall(r"[^\W\d_]+", bare)
    month = month_number(names[0]) if len(names) == 1 else None
    return str(month) if month else None, re.findall(r"[0-9]+", bare)


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(day) > 2 or len(month) > 2:
        return None
    full = full_year(year)
    try:
        return date(full, int(month), int(day)) if full in _YEARS else None
    except ValueError:
        return None


_FAR_YEAR = Text(
    "{place}: “{cell}” lies in the year {year:d}. Dates must lie between {first:d} and {last:d}.",
    "{place}: „{cell}“ liegt im Jahr {year:d}. Möglich sind {first:d} bis {last:d}.",
)
_AMBIGUOUS = Text(
    "{column} is ambiguous: “{cell}” can mean {one} or {other}. Set {@date_order} to dmy (day "
    "first), mdy (month first) or ymd.",
    "{column} ist mehrdeutig: „{cell}“ kann {one} oder {other} bedeuten. Bitte {@date_order} auf "
    "dmy (Tag zuerst), mdy (Monat zuerst) oder ymd setzen.",
)
_MIXED = Text(
    "{column} mixes date orders: “{first}” and “{second}”. Correct the dates, or set "
    "{@date_order} to dmy or mdy; dates that do not fit are then listed as unusable.",
    "{column} mischt Datumsformate: „{first}“ und „{second}“. Bitte korrigieren oder "
    "{@date_order} auf dmy oder mdy setzen; unpassende Daten gelten dann als unbrauchbar.",
)
_HALF_CONVERTED = Text(
    "{column} holds real dates only up to the 12th of a month and text such as “{cell}” for the "
    "rest. Excel has probably swapped day and month on opening: use the original export. If the "
    "dates are right, set {@date_order}.",
    "{column} enthält echte Daten nur bis zum 12. eines Monats, sonst Text wie „{cell}“. Excel "
    "hat beim Öffnen vermutlich Tag und Monat vertauscht: Bitte den ursprünglichen Export "
    "verwenden. Stimmen die Daten, bitte {@date_order} setzen.",
)
