"""Chart axes as numbers: a scale, and a range that Excel labels well."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from numpy.typing import ArrayLike

from weibull_core.field.fleet.units import add_months
from weibull_core.months import DAYS_PER_MONTH
from weibull_core.numerics.arrays import Floats, floats
from weibull_core.text import Text
from xlwings_addin.layout.elements import Scale

HAIR = 1e-6
_MOST_MONTH_LABELS = 13
_UPPER_SHARES = (0.1, 0.2, 0.3, 0.5, 0.632, 0.9, 0.99, 0.999)

Value = float | date


@dataclass(frozen=True)
class Axis:
    title: Text
    scale: Scale
    low: float
    high: float
    step: float | None = None  # between labels; None on a log axis, which labels the decades
    dates: Sequence[date] = ()  # what 0, 1, 2 and so on stand for

    @property
    def is_log(self) -> bool:
        return self.scale in ("log", "probability")

    def samples(self) -> Floats:
        """Enough values to draw a smooth curve along this axis."""
        return (np.geomspace if self.is_log else np.linspace)(self.low, self.high, 121)

    def plotted(self, values: ArrayLike) -> Floats:
        """The numbers that the chart holds; NaN for those that its axis has no place for."""
        shown = floats(values)
        with np.errstate(all="ignore"):
            shown = -np.log1p(-shown) if self.scale == "probability" else shown
        return np.where(np.isfinite(shown) & ((shown > 0) | (not self.is_log)), shown, np.nan)

    def position(self, values: ArrayLike) -> Floats:
        """0 at the low end, 1 at the high end."""
        stretch = np.log if self.is_log else floats
        low, high = stretch(self.plotted([self.low, self.high]))
        return (stretch(self.plotted(values)) - low) / (high - low)

    def cells(self, values: ArrayLike) -> list[Value | None]:
        return [None if math.isnan(v) else self._cell(v) for v in self.plotted(values).tolist()]

    def limits(self) -> list[Value | None]:
        """Weibull paper ends a hair beyond its last lines, or rounding would cost their labels."""
        if self.scale != "probability":
            return [*self.cells([self.low, self.high]), self.step]
        return [*self.cells([self.low * (1 - HAIR), self.high * (1 + HAIR)]), None]

    def _cell(self, value: float) -> Value:
        if not self.dates:
            return float(f"{value:.9g}")
        nearest = min(max(round(value), 0), len(self.dates) - 1)
        return self.dates[nearest] + timedelta(round((value - nearest) * DAYS_PER_MONTH))


def log_axis(title: Text, values: ArrayLike) -> Axis:
    """Excel labels a log axis at tenfold steps from its start, so it starts at a power of ten."""
    shown = floats(values)
    shown = shown[(shown > 0) & np.isfinite(shown)]
    low = _steps(shown.min(), shown.min(), (1,))[0]
    high = _steps(low, max(shown.max() * 1.05, 10 * low), (1, 2, 5))[-1]
    return Axis(title, "log", low, high)


def probability_axis(title: Text, values: ArrayLike) -> Axis:
    """Weibull paper: the chart holds H = -ln(1 - F) on a log axis."""
    shown = floats(values)
    shown = np.clip(shown[shown > 0], SHARES[1], 0.9989)
    low = max(share for share in SHARES if share < shown.min())
    return Axis(title, "probability", low, next(s for s in SHARES if s > shown.max()))


def linear_axis(title: Text, values: ArrayLike, percent: bool = False) -> Axis:
    shown = floats(values)
    low, high = np.nanmin(shown), np.nanmax(shown)
    span = (high - low) or abs(high) or 1.0
    step = _steps(span / 8, span / 8, (1, 2, 5))[-1]
    first, last = math.floor(low / step), math.floor(high / step + 0.02) + 1
    return Axis(title, "percent" if percent else "linear", first * step, last * step, step)


def month_axis(title: Text, months: Sequence[date]) -> Axis:
    """A trace gives the months as 0, 1, 2 and so on; the chart holds their dates."""
    first = months[0]
    span = (months[-1] - first).days / DAYS_PER_MONTH
    every = next(n for n in (1, 2, 3, 6, 12, 24, 60, 600) if span < n * _MOST_MONTH_LABELS)
    low = (_first_tick(first, every, span) - first).days / DAYS_PER_MONTH
    return Axis(title, "month", low, len(months) - 0.5, every * DAYS_PER_MONTH, months)


def _first_tick(first: date, every: int, span: float) -> date:
    """Ticks are average months apart. This start keeps each in its month, close to the points."""

    def holds(start: date) -> bool:
        return all(
            (start + timedelta(int(n * DAYS_PER_MONTH))).month == add_months(start, n).month
            for n in range(0, int(span) + 3, every)
        )

    inward = -1 if first.day > 15 else 1
    anchor = first if inward < 0 else add_months(first, -1)
    return next(filter(holds, (anchor + timedelta(inward * days) for days in range(15))))


def month_label(month: date) -> Text:
    return Text("{month:%Y-%m}", "{month:%m/%Y}")(month=month)


def _steps(low: float, high: float, multiples: Sequence[int]) -> list[float]:
    """Round values from the last at or below ``low`` to the first at or above ``high``."""
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    values = [float(f"{multiple}e{power}") for power in powers for multiple in multiples]
    first = max(i for i, value in enumerate(values) if value <= low * (1 + 1e-9))
    return values[first : next(i for i, v in enumerate(values) if v >= high * (1 - 1e-9)) + 1]


# The lines of Weibull paper.
SHARES = (*_steps(1e-10, 0.05, (1, 2, 5)), *_UPPER_SHARES)
