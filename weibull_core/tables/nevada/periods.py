"""What the labels of a Nevada chart's rows and columns say: months, quarters, years or ages."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import Ints
from weibull_core.tables.lexicon.phrases import mentions, phrase
from weibull_core.tables.sources.grid import as_text
from weibull_core.tables.values.dates import DateColumn, month_number
from weibull_core.tables.values.periods import full_year
from weibull_core.text import Text, neutral

# A date is in the calendar, a name is in some year (June, Q3), and a number only counts.
Kind = Literal["date", "name", "number", "age"]
COUNTED = {"number", "age"}

PERIODS = {
    "month": Text("month", "Monat"),
    "quarter": Text("quarter", "Quartal"),
    "year": Text("year", "Jahr"),
}
MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
_STEPS = (1, 2, 3, 4, 6, 12)  # the months that a period may have
_LENGTHS = {1: "month|months|month_mark", 3: "quarter|quarters", 12: "year|years|year_mark"}
_PARTS = {3: "quarter|quarters|quarter_mark", 6: "half_year"}  # of a year
_AGED = "age|in_use|service|later"
_OF_TIME = "|".join([*_LENGTHS.values(), _AGED, "half_year|period|ordinal|digits|filler"])
_THOUSAND = re.compile(r"\b1[.,' ]?000\b")
_WORD = re.compile(r"[^\W\d_]+")


@dataclass(frozen=True)
class Label:
    kind: Kind
    value: int  # a date's or a name's first month, from 0; else the number
    months: int | None  # the period's length, if the label tells
    subject: str = ""  # its other words, as in "Returned 2021"
    day: object = None  # a date's cell, whose order of day and month only its neighbours settle

    def goes_with(self, other: "Label") -> bool:
        """In one row, as "1 month" does with "2 months"."""
        same_kind = self.kind == other.kind and (self.day is None) == (other.day is None)
        lengths = {self.months, other.months} - {None}
        return (same_kind or {self.kind, other.kind} <= COUNTED) and len(lengths) <= 1


@lru_cache(maxsize=4096, typed=True)  # the search for the headers asks of each cell many times
def read_label(cell: object, date_1904: bool = False) -> Label | None:
    if isinstance(cell, str) and re.fullmatch(r"\d+[.,]0+|\d[.,]\d+[eE]\+0?\d", cell.strip()):
        cell = float(cell.replace(",", "."))  # as a program writes a whole number
    if dated := _months_of([cell], date_1904):
        return Label("date", dated[0], None, day=cell)
    text = _THOUSAND.sub("", unicodedata.normalize("NFKC", as_text(cell)).lower())
    named = [month for word in _WORD.findall(text) if (month := month_number(word))]
    said = phrase(_WORD.sub(lambda word: "" if month_number(word[0]) else word[0], text))
    months = next((length for length, words in _LENGTHS.items() if said.mentions(words)), None)
    subject = " ".join(w.text for w in said.words if w.concepts.isdisjoint(_OF_TIME.split("|")))
    rest = _WORD.sub(lambda word: word[0] * bool(month_number(word[0])), text).strip(" :_()-.+/%‰")
    numbers = re.findall(r"[0-9]+", text)
    part = next((length for length, words in _PARTS.items() if said.mentions(words)), 0)
    if part and (first := _part_of_year(numbers, part)) is not None:
        return Label("date", first, part, subject)
    if len(named) == 2 and (span := named[1] - named[0] + 1) in _STEPS:  # Jan-Feb 2024
        year = 12 * full_year(numbers[0]) if numbers else 0
        return Label("date" if numbers else "name", year + named[0] - 1, span, subject)
    if dated := _months_of([rest], date_1904):
        return Label("date", dated[0], None, subject, rest)
    if named:
        return None if numbers else Label("name", named[0] - 1, 1, subject)
    if said.mentions("fiscal") and re.fullmatch(r"[0-9]{2}", rest):
        rest = f"20{rest}"
    if re.fullmatch(r"(?:19|20)\d\d", rest):
        return Label("date", 12 * int(rest), 12, subject)
    if not re.fullmatch(r"[0-9]{1,3}(?: *[-–] *[0-9]{1,3})?", rest):
        return None
    plural = said.mentions("months|quarters|years") and not said.mentions("month|year")
    aged = numbers[1:] or plural or said.mentions(_AGED) or re.search(r"\+ ?\d", text)
    return Label("age" if aged else "number", int(numbers[-1]), months, subject)


def _months_of(cells: Sequence[object], date_1904: bool) -> list[int]:
    """Empty unless all are dates. Only one order makes 01/02/2024, 01/03/2024 months in a row."""
    readings = DateColumn.of(cells, neutral(""), date_1904, months=True).readings.values()
    months = [days.astype("datetime64[M]") for days in readings if not np.isnat(days).any()]
    numbers = [(own.astype(np.int64) + 1970 * 12).tolist() for own in months]
    return max(numbers, key=lambda own: (len(set(own)), min(own) - max(own)), default=[])


def _part_of_year(numbers: list[str], months: int) -> int | None:
    """The first month of Q3 2023, 2023-Q3, Q3/23 or H2 2023."""
    part, year = sorted(numbers, key=len) if len(numbers) == 2 else ("", "")
    if len(part) != 1 or not 0 < int(part) <= 12 // months or len(year) not in (2, 4):
        return None
    return 12 * full_year(year) + months * (int(part) - 1)


@dataclass(frozen=True)
class Axis:
    """The labels of all rows, or of all columns."""

    kind: Kind
    values: Ints  # as in a label; names run on into the next year
    months: int | None

    @classmethod
    def of(cls, cells: Sequence[object], date_1904: bool) -> "Axis":
        labels: list[Label] = []
        for cell in cells:
            label = read_label(cell, date_1904)
            finer = label and mentions(label.subject, "week|weeks|day|days|km|miles")
            if label is None or finer or (labels and not label.goes_with(labels[0])):
                raise InputError(NOT_A_PERIOD(label=as_text(cell)))
            labels.append(label)
        kind = "age" if any(label.kind == "age" for label in labels) else labels[0].kind
        values = np.array([label.value for label in labels])
        months = next((label.months for label in labels if label.months), None)
        if days := [label.day for label in labels if label.day is not None]:
            values = np.array(_months_of(days, date_1904))
        if not values.size:  # the dates have no order of day and month in common
            odd = next(i for i in range(len(days)) if not _months_of(days[: i + 1], date_1904))
            raise InputError(NOT_A_PERIOD(label=as_text(cells[odd])))
        steps = set(np.diff(values).tolist())
        if kind == "number" and months == 3 and set(values) <= {1, 2, 3, 4}:
            values = _running_on(values, 4)
        elif kind == "name" or (kind == "number" and {-11} <= steps <= {-11, 0, 1}):  # 12, 1, 2
            values = _running_on(values, 12)
        return cls(kind, values, months)

    @property
    def stride(self) -> int:
        return int(np.gcd.reduce(np.diff(self.values), initial=0))

    @property
    def step(self) -> int | None:
        """The period's length in months, as the labels name it or keep to it."""
        if self.kind in COUNTED or (self.months and self.kind == "date"):
            return self.months
        return self.stride if self.stride in _STEPS else 1

    def in_periods(self, months: int) -> Ints:
        if self.kind in COUNTED:
            return self.values * max((self.months or 1) // months, 1)
        return self.values // months


def _running_on(values: Ints, cycle: int) -> Ints:
    """Names in a row, forwards or backwards, count on beyond the turn of the year."""
    if np.unique(values).size == values.size == np.ptp(values) + 1 < cycle:
        return values  # all within one year, in any order
    forwards = np.diff(values, prepend=values[0]) % cycle
    names, first, index = np.unique(values, return_index=True, return_inverse=True)
    if names.size < min(values.size, cycle) and np.unique(forwards[forwards > 0]).size > 1:
        order = np.argsort(first)  # the same months again, as for a second plant
        return _running_on(names[order], cycle)[np.argsort(order)][index]
    backwards = -forwards % cycle
    if backwards.sum() < forwards.sum():
        return values[-1] + backwards.sum() - np.cumsum(backwards)
    if forwards.sum() >= cycle and np.unique(values).size == values.size == cycle:
        return values  # sorted by the alphabet, as a pivot table of texts is
    return values[0] + np.cumsum(forwards)


NOT_A_PERIOD = Text(
    "“{label}” is not a month, quarter or year like the others; a Nevada chart counts no weeks, "
    "days or distances. Write them all in one way: 2024-06, Jun, Q2 2024, 2024, or 1, 2, 3.",
    "„{label}“ ist kein Monat, Quartal oder Jahr wie die übrigen; Wochen, Tage oder Strecken sind "
    "nicht möglich. Bitte alle gleich schreiben: 06.2024, Jun, Q2 2024, 2024 oder 1, 2, 3.",
)
