"""Dates as people write them. The order of day and month is decided for a whole column."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

import numpy as np

from weibull_core.errors import InputError
from weibull_core.tables.lexicon.vocabulary import vocabulary
from weibull_core.tables.lexicon.words import simplify
from weibull_core.tables.sources.grid import Cells, as_text, distinct, marked, plain
from weibull_core.tables.values import periods
from weibull_core.tables.values.periods import Days as Days
from weibull_core.text import Text, neutral

ORDERS = ("dmy", "mdy", "ymd")
SERIALS = range(10_000, 80_000)  # a number below is a year or a mileage
_YEARS = range(1950, 2101)  # a number outside is no date, and 31.12.9999 is a placeholder
_BEFORE_REIWA = 2018  # Japan counts its years anew
_HALF_CONVERTED_FROM = 3  # real dates
_TIME = re.compile(
    r"(?:[t:]|,?\s+)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?[a-z.\s]{0,9}(?:[+-]\d\d(?::?\d\d)?)?$"
    r"|(?<=\d{4}-\d\d-\d\d)-\d\d\.\d\d\.\d\d(?:\.\d+)?$"  # as DB2 writes it
)
_THREE_NUMBERS = re.compile(r"(\d{1,4})\s?([./-])\s?(\d{1,2})\s?\2\s?(\d{1,4})\.?", re.ASCII)
_YEAR_LAST = re.compile(r"([0-3]?\d)([0-3]\d)((?:19|20)\d\d)", re.ASCII)  # 19 and 20 are no months


@dataclass(frozen=True)
class DateColumn:
    """A column's distinct cells read in each order; NaT where that makes no date."""

    label: Text
    cells: Sequence[object]
    readings: dict[str, Days]
    spans: periods.Spans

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
        codes, texts = distinct([*map(_without_time, cells)])
        days, spans = [_days(text, date_1904) for text in texts], np.ones(len(texts), np.int8)
        others = {i: _bare(text) for i, text in enumerate(texts) if months and not any(days[i])}
        weekly = periods.counts_weeks([*others.values()], header)
        for i, text in others.items():
            middle, span = _period(text, weekly) or (date.min, 1)
            if middle.year in _YEARS and (weeks or periods.WEEK < span < periods.QUARTER):
                days[i], spans[i] = (middle,) * 3, span
        iso = [str(day or "NaT") for own in days for day in own]  # numpy is slow to take a date
        table = np.array(iso, dtype="datetime64[D]").reshape(-1, len(ORDERS))[codes]
        return cls(label, cells, dict(zip(ORDERS, table.T, strict=True)), spans[codes])

    def possible_orders(self) -> set[str]:
        """The orders that read every cell that any order reads."""
        unread = np.isnat([*self.readings.values()]).all(axis=0)
        return {order for order in ORDERS if (np.isnat(self.readings[order]) == unread).all()}

    def read(self, chosen: str | None = None, hint: set[str] | None = None) -> Days:
        """The dates, by the ``chosen`` order, else by the column's own, else by the ``hint``."""
        if chosen:
            return self.readings[chosen]
        self._refuse_half_converted()
        if not (possible := self.possible_orders()):
            dmy, mdy = (np.isnat(self.readings[order]) for order in ("dmy", "mdy"))
            examples = [self.cells[int(np.argmax(only))] for only in (mdy > dmy, dmy > mdy)]
            raise InputError(_MIXED(column=self.label, first=examples[0], second=examples[1]))
        first, *others = (self.readings[o] for o in sorted(possible & (hint or set()) or possible))
        for other in others:
            for i in np.flatnonzero((first != other) & ~np.isnat(first)).tolist():
                readings = {"one": first[i].item(), "other": other[i].item()}
                raise InputError(_AMBIGUOUS(column=self.label, cell=self.cells[i], **readings))
        return first

    def _refuse_half_converted(self) -> None:
        """Excel in the wrong locale turns 03/04 into a swapped date and leaves 13/04 as text."""
        real = [cell for cell in self.cells if isinstance(cell, date)]
        if len(real) < _HALF_CONVERTED_FROM or any(day.day > 12 for day in real):
            return
        dmy, mdy = self.readings["dmy"], self.readings["mdy"]
        days = zip(self.cells, np.where(np.isnat(dmy), mdy, dmy).tolist(), strict=True)
        texts = {cell: day.day for cell, day in days if isinstance(cell, str) and day}
        left = [cell for cell in texts if _THREE_NUMBERS.match(cell.strip())]
        if left and min(texts.values()) > 12 and any(day.day != day.month for day in real):
            raise InputError(_HALF_CONVERTED(column=self.label, cell=left[0]))


def days_in(cells: Cells, date_1904: bool = False) -> Days:
    """At a glance: NaT where a cell is no date or period, in the order that reads the most."""
    codes, kinds = distinct(cells)
    column = DateColumn.of(kinds, neutral(""), date_1904, months=True, weeks=True)
    return min(column.readings.values(), key=lambda days: np.isnat(days).sum())[codes]


def parse_date(cell: object, place: Text, date_1904: bool = False) -> date:
    """One setting."""
    found = set(filter(None, _days(_without_time(cell), date_1904)))
    if len(found) == 1:
        return found.pop()
    year = re.search(r"(?<!\d)\d{4}(?!\d)", as_text(cell))
    fault = _SEVERAL_WAYS if found else _NO_DATE
    if not found and year and int(year[0]) not in _YEARS:
        fault = _FAR_YEAR(year=year[0], first=_YEARS[0], last=_YEARS[-1])
    raise InputError(fault(place=place, cell=as_text(cell)))


def serials_from_1900(cells: Cells) -> list[object]:
    """The dates of a workbook that counts from 1904, as any other counts them."""
    low, high, shift = SERIALS.start, SERIALS.stop, (epoch(True) - epoch()).days
    return [c + shift if isinstance(c, float) and low <= c < high else c for c in cells]


def epoch(date_1904: bool = False) -> date:
    """The day that Excel's serials count from."""
    return date(1904, 1, 1) if date_1904 else date(1899, 12, 30)


def few_days_a_month(days: Days) -> bool:
    """Whether these distinct days are at most two for each month that they touch."""
    return days.size <= 2 * np.unique(days.astype("datetime64[M]")).size


def month_number(name: str) -> int | None:
    return vocabulary().months.get(simplify(name))


def _without_time(cell: object) -> str:
    """Real dates and numbers too are read from their text."""
    if isinstance(cell, date):
        return date.isoformat(cell)
    if isinstance(cell, float) and 1 < cell < 54 and not cell.is_integer():
        return f"{cell:.4f}"  # a spreadsheet takes 03.2020 for the number 3.202
    return _TIME.sub("", plain(cell).lower())


def _bare(text: str) -> str:
    """Without the words that a language puts between the numbers of a date."""
    text = marked(r"(?:\s|(?<=\W\d{4}))<in_date>\b\.?|(?<!\d{3})<date_dash>$").sub("", text)
    text = marked("<date_dash>").sub("-", text)
    return marked(r"^<reiwa>(\d\d?)(?=[-./])").sub(lambda y: str(_BEFORE_REIWA + int(y[1])), text)


@lru_cache(maxsize=8192)  # the columns of a table share their days
def _days(text: str, date_1904: bool) -> tuple[date | None, ...]:
    """By each of the orders."""
    about_the_day = marked(r"^(?:<weekday>|[a-z]{2})[.,\s]+|(?<=\d)(?<!\d{3})<after_day>\b")
    text = about_the_day.sub("", _bare(text))
    if numbers := _THREE_NUMBERS.fullmatch(text):
        return _from_three_numbers(*numbers.groups())
    if year_last := _YEAR_LAST.fullmatch(text):
        first, second, year = year_last.groups()
        return _date(year, second, first), _date(year, first, second), None
    if number := re.fullmatch(r"([1-9]\d{4,13})(?:[.,]\d+)?", text, re.ASCII):
        return (_from_number(number[1], date_1904),) * 3
    month, rest = _month_and_numbers(text)
    if not month or len(rest) != 2:
        return (None,) * 3
    day, year = reversed(rest) if len(rest[0]) == 4 else rest
    return (_date(year, month, day),) * 3


def _period(text: str, weeks: bool) -> tuple[date, int] | None:
    month, numbers = _month_and_numbers(text)
    if month and len(numbers) == 1 and (day := _date(numbers[0], month, "1")):
        return periods.month_period(day.year, day.month)
    return periods.numbered_period(text, weeks)


def _from_three_numbers(a: str, separator: str, b: str, c: str) -> tuple[date | None, ...]:
    if len(a) > 2:
        return (_date(a, b, c),) * 3
    dmy, mdy = _date(c, b, a), _date(c, a, b)
    if separator == ".":  # dots are German: day first, wherever that makes a date
        return dmy, (None if dmy else mdy), (dmy if len(c) > 2 else None)
    ymd = _date(a, b, c) if len(a) == len(b) == len(c) == 2 else None
    return dmy, mdy, ymd if ymd and ymd <= date.today() else None


def _from_number(digits: str, date_1904: bool) -> date | None:
    if int(digits) in SERIALS:
        day = epoch(date_1904) + timedelta(int(digits))
        return day if day.year in _YEARS else None
    return _date(digits[:4], digits[4:6], digits[6:8]) if len(digits) in (8, 14) else None


def _month_and_numbers(text: str) -> tuple[str, list[str]]:
    """The month's number, if its name is the only word, and the numbers beside it."""
    names = re.findall(r"[^\W\d_]+", text)
    month = month_number(names[0]) if len(names) == 1 else None
    return str(month or ""), re.findall(r"[0-9]+", text)


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) in (2, 4) and len(day) <= 2 and periods.full_year(year) in _YEARS:
        with suppress(ValueError):
            return date(periods.full_year(year), int(month), int(day))
    return None


_NO_DATE = Text(
    "{place}: “{cell}” is not a date. Write it as 2023-12-31 or 31.12.2023.",
    "{place}: „{cell}“ ist kein Datum. Bitte in der Form 31.12.2023 schreiben.",
)
_SEVERAL_WAYS = Text(
    "{place}: “{cell}” can be read in more than one way. Write it as 2023-12-31.",
    "{place}: „{cell}“ ist mehrdeutig. Bitte in der Form 31.12.2023 schreiben.",
)
_FAR_YEAR = Text(
    "{place}: “{cell}” lies in the year {year}. Dates must lie between {first:d} and {last:d}.",
    "{place}: „{cell}“ liegt im Jahr {year}. Möglich sind {first:d} bis {last:d}.",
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
