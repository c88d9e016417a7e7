"""The success run: how many units must pass how long a test to show a reliability.

A unit whose reliability at the required life is R survives a test ``ratio`` times as long with
R ** (ratio ** shape). The confidence is the chance that such units would show more failures than
the test allows.
"""

import math
from dataclasses import dataclass
from typing import Any

from scipy.special import betainc, betaincinv

from weibull_core.errors import InputError
from weibull_core.field.fleet.units import require_positive
from weibull_core.results import Result
from weibull_core.text import Language, Notice, Places, Text, place

_MOST_UNITS = 10**12
_LONG_TEST, _SHORT_TEST = 3.0, 0.5  # times the required life; beyond, the shape decides all
_ROUNDING = 1e-12


@dataclass(frozen=True)
class SuccessRun(Result):
    """A test plan; ``solved`` names the figure that follows from the others."""

    solved: str  # units, ratio, reliability or confidence
    units: int
    ratio: float
    reliability: float
    confidence: float
    shape: float | None
    failures: int
    life: float | None

    @property
    def length(self) -> float | None:
        return self.life and self.life * self.ratio

    @property
    def warnings(self) -> tuple[Notice, ...]:
        if self.ratio > _LONG_TEST:
            return (Notice("long_test", _LONG(ratio=self.ratio)),)
        return (Notice("short_test", _SHORT),) if self.ratio < _SHORT_TEST else ()

    def to_dict(self, language: Language = "en", places: Places = None) -> dict[str, Any]:
        warnings = [notice.to_dict(language, places) for notice in self.warnings]
        return {**vars(self), "length": self.length, "warnings": warnings}


def success_run(
    *,
    reliability: float | None = None,
    confidence: float | None = None,
    units: float | None = None,
    ratio: float | None = None,
    shape: float | None = None,
    failures: float = 0,
    life: float | None = None,
) -> SuccessRun:
    """Solves for the one of ``units``, ``reliability`` and ``confidence`` that is left out.

    With all three given it solves for ``ratio``, the test's length over the required ``life``,
    which is otherwise 1 unless given. The confidence is one-sided.
    """
    allowed = _whole(failures, "failures", least=0)
    count = None if units is None else _whole(units, "units", least=allowed + 1)
    for key, share in (("reliability", reliability), ("confidence", confidence)):
        if share is not None and not 0 < share < 1:
            raise InputError(_SHARE(place=place(key), value=share))
    for key, value in (("ratio", ratio), ("shape", shape), ("life", life)):
        if value is not None:
            require_positive(value, key)
    try:
        if count and reliability and confidence:
            if ratio is not None:
                raise InputError(_NOTHING_LEFT)
            power = _hazard_shown(count, allowed, confidence) / -math.log(reliability)
            solved, ratio = "ratio", power ** (1 / _known(shape))
            return SuccessRun(solved, count, ratio, reliability, confidence, shape, allowed, life)
        ratio = ratio or 1.0
        power = 1.0 if ratio == 1 else ratio ** _known(shape)
        if reliability and confidence:
            solved, count = "units", _fewest_units(reliability, power, allowed, confidence)
        elif count and confidence:
            hazard = _hazard_shown(count, allowed, confidence)
            solved, reliability = "reliability", math.exp(-hazard / power)
        elif count and reliability:
            solved, confidence = "confidence", _confidence(count, reliability, power, allowed)
        else:
            raise InputError(_TOO_LITTLE)
    except (OverflowError, ZeroDivisionError):
        raise InputError(_OUT_OF_REACH) from None
    return SuccessRun(solved, count, ratio, reliability, confidence, shape, allowed, life)


def _confidence(units: int, reliability: float, power: float, failures: int) -> float:
    failing = -math.expm1(power * math.log(reliability))
    return float(betainc(failures + 1, units - failures, failing))


def _hazard_shown(units: int, failures: int, confidence: float) -> float:
    """The upper bound of -ln(survival) at the end of the test."""
    failing = float(betaincinv(failures + 1, units - failures, confidence))
    return -math.log1p(-failing) if failing < 1 else math.inf


def _fewest_units(reliability: float, power: float, failures: int, confidence: float) -> int:
    def enough(units: int) -> bool:
        return _confidence(units, reliability, power, failures) >= confidence - _ROUNDING

    too_few, suffices = failures, _MOST_UNITS
    if not enough(suffices):
        raise InputError(_OUT_OF_REACH)
    while suffices - too_few > 1:
        middle = (too_few + suffices) // 2
        too_few, suffices = (too_few, middle) if enough(middle) else (middle, suffices)
    return suffices


def _known(shape: float | None) -> float:
    if shape is None:
        raise InputError(_NO_SHAPE)
    return shape


def _whole(value: float, setting: str, least: int) -> int:
    if not (least <= value < _MOST_UNITS and value == int(value)):
        raise InputError(_WHOLE(place=place(setting), least=least, value=value))
    return int(value)


_SHARE = Text(
    "{place} must lie between 0 and 100 %, not at {value:%}.",
    "{place} muss zwischen 0 und 100 % liegen, nicht bei {value:%}.",
)
_WHOLE = Text(
    "{place} must be a whole number, {least} or more, not {value}.",
    "{place} muss eine ganze Zahl ab {least} sein, nicht {value}.",
)
_NOTHING_LEFT = Text(
    "Nothing is left to solve for. Leave out one of {@units}, {@ratio}, {@reliability} and "
    "{@confidence}.",
    "Es bleibt nichts zu berechnen. Bitte eine der Angaben {@units}, {@ratio}, {@reliability} und "
    "{@confidence} weglassen.",
)
_TOO_LITTLE = Text(
    "Give at least two of {@reliability}, {@confidence} and {@units}.",
    "Bitte mindestens zwei der Angaben {@reliability}, {@confidence} und {@units} machen.",
)
_NO_SHAPE = Text(
    "A test that is longer or shorter than the required life needs the slope in {@shape}.",
    "Für eine Prüfung, die länger oder kürzer ist als die geforderte Lebensdauer, wird die "
    "Steigung in {@shape} gebraucht.",
)
_OUT_OF_REACH = Text(
    "No real test fits these figures. Check {@ratio}, {@shape} and {@reliability}.",
    "Zu diesen Angaben passt keine reale Prüfung. Bitte {@ratio}, {@shape} und {@reliability} "
    "prüfen.",
)
_LONG = Text(
    "The test runs {ratio:.1f} times the required life. The proof then rests on the slope: if the "
    "true one is lower than {@shape}, less is shown than stated.",
    "Die Prüfung dauert das {ratio:.1f}-Fache der geforderten Lebensdauer. Der Nachweis ruht dann "
    "auf der Steigung: Ist die wahre kleiner als {@shape}, ist weniger gezeigt als angegeben.",
)
_SHORT = Text(
    "The test covers less than half the required life. Wear that sets in later cannot show in it.",
    "Die Prüfung deckt weniger als die Hälfte der geforderten Lebensdauer ab. Später einsetzender "
    "Verschleiß kann sich darin nicht zeigen.",
)
