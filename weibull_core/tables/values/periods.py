"""Dates that are only a month, a quarter or a calendar week."""

from calendar import monthrange
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from weibull_core.tables.lexicon.phrases import mentions
from weibull_core.tables.sources.grid import marked, plain

Days = NDArray[np.datetime64]
Spans = NDArray[np.int8]  # the days that each date may be: 1, 7, or its month's or quarter's

WEEK, QUARTER = 7, 90  # days; no quarter is shorter
MID_MONTH = 14  # a month stands for its 15th, a week for its Thursday
_OLDEST_SHORT_YEAR = 69
_CELLS_LOOKED_AT = 500
_PAST_TWELVE = 0.2  # three weeks in four have a number past 12, where a single 13/2022 is a slip
_YEAR, _ANY_YEAR = r"(?P<year>(?:19|20)\d\d)", r"(?P<year>(?:19|20)?\d\d)"
_NUMBER, _FOURTH = r"(?P<number>\d\d?)", r"(?P<number>[1-4])"
_QUARTERS = (
    rf"<quarter>\W*{_FOURTH}\W*{_ANY_YEAR}",
    rf"{_FOURTH}\W*<quarter>\W*{_ANY_YEAR}",
    rf"{_YEAR}\W*<quarter>\W*{_FOURTH}",
    rf"{_YEAR}\W*{_FOURTH}\W*<quarter>",
)
_WEEKS = (
    rf"{_YEAR}\W*<week>\W*{_NUMBER}",
    rf"<week>\W*{_NUMBER}\W+{_ANY_YEAR}",
    rf"<week>\W*{_YEAR}\W*{_NUMBER}",
    rf"{_NUMBER}\W*<week>\W*{_YEAR}",
)
_BARE = (
    rf"0?{_NUMBER}\s?[-./,\s]\s?{_YEAR}",  # SAP's periods have three digits
    rf"(?P<number>0[1-9]|1[0-2]){_YEAR}",
    rf"{_YEAR}(?:[-./\s]|m|(?=\d\d$)){_NUMBER}",
    rf"{_NUMBER}/(?P<year>\d\d)",
)


def numbered_period(text: str, weeks: bool) -> tuple[date, int] | None:
    """The middle day and the length of 03/2022, 202203, Q1 2022 or KW 12/2022."""
    kinds = {_QUARTERS: _quarter, _WEEKS: _week, _BARE: _week if weeks else month_period}
    for forms, period in kinds.items():
        for year, number in _read(text, forms):
            with suppress(ValueError):
                return period(year, number)
    return None


def _read(text: str, forms: Sequence[str]) -> list[tuple[int, int]]:
    """The year and the number, by each form that fits."""
    fitting = (marked(form).fullmatch(text) for form in forms)
    return [(full_year(found["year"]), int(found["number"])) for found in fitting if found]


def _week(year: int, number: int) -> tuple[date, int]:
    return date.fromisocalendar(year, number, 4), WEEK


def _quarter(year: int, number: int) -> tuple[date, int]:
    days = sum(month_period(year, 3 * number - i)[1] for i in range(3))
    return date(year, 3 * number - 2, 1) + timedelta(days // 2), days


def full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) > 2 else year + (2000 if year < _OLDEST_SHORT_YEAR else 1900)


def month_period(year: int, month: int) -> tuple[date, int]:
    return date(year, month, 1 + MID_MONTH), monthrange(year, month)[1]


def counts_weeks(cells: Sequence[object], header: str) -> bool:
    """Beside 28/2022, or under "KW", 12/2022 is a calendar week too."""
    bare = [number for cell in cells[:_CELLS_LOOKED_AT] for _, number in _read(plain(cell), _BARE)]
    past = sum(12 < number <= 53 for number in bare)
    return mentions(header, "week|weeks") or past > _PAST_TWELVE * len(bare)


def limits_of(middle: Days, spans: Spans) -> tuple[Days, Days]:
    """The first and the last day of each period."""
    monthly = (spans > WEEK) & (spans < QUARTER)
    first = middle - np.where(monthly, MID_MONTH, spans // 2).astype("timedelta64[D]")
    return first, first + (spans - 1).astype("timedelta64[D]")


def whole_months(days: Days) -> tuple[Days, Spans]:
    """Each day's month as a period."""
    months = days.astype("datetime64[M]")
    first = months.astype("datetime64[D]")
    lengths = (months + np.timedelta64(1, "M") - first).astype(np.int8)
    return first + np.timedelta64(MID_MONTH, "D"), np.where(np.isnat(days), np.int8(1), lengths)


def written(middle: date, span: int) -> date | str:
    """In a form that is read back as the same period."""
    if span == WEEK:
        return f"{middle:%G-W%V}"
    if span >= QUARTER:
        return f"{middle.year}-Q{(middle.month + 2) // 3}"
    return f"{middle:%Y-%m}" if span > WEEK else middle
