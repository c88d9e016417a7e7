"""Wearing parts in series, and the bounds of the share worn out."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from weibull_core.errors import InputError
from weibull_core.life.ranks import tail_of
from weibull_core.numerics.arrays import Floats, floats
from weibull_core.results import Result
from weibull_core.text import Language, Notice, Places, Text, joined
from weibull_core.wear.part import WornPart

_WIDE_OPEN = 0.15  # of all units: the difference between paths from which it is pointed out
_LOG_TIMES = (-30.0, 60.0)  # within which a life is sought
_HALVINGS = 45  # which leave eleven digits of it


def in_series(probabilities: ArrayLike) -> Floats:
    """The system fails with its first part. The parts run along the first axis."""
    return 1 - np.prod(1 - floats(probabilities), axis=0)


@dataclass(frozen=True)
class WearSystem(Result):
    """The wearing parts of a system, which fails with the first of them."""

    parts: tuple[WornPart, ...]
    at: float
    notices: tuple[Notice, ...] = ()
    confidence: float = 0.9

    def __post_init__(self) -> None:
        if not 0 < self.at < np.inf:
            raise InputError(Text("{@at} must be greater than 0.", "{@at} muss größer als 0 sein."))
        tail_of(self.confidence)

    def probability(self, t: ArrayLike) -> Floats:
        return in_series([part.probability(t) for part in self.parts])

    def band(self, t: ArrayLike) -> tuple[Floats, Floats]:
        """The bounds of the share worn out, stretched where needed to hold the estimate."""
        estimate, tail = self.probability(t), tail_of(self.confidence)
        drawn = [part.fleets.shares(t) for part in self.parts if part.fleets]
        if len(drawn) < len(self.parts):
            return np.zeros_like(estimate), np.ones_like(estimate)
        ends = np.quantile(in_series(drawn), [tail, 1 - tail], axis=1)
        lower, upper = ends.reshape(2, *np.shape(estimate))
        return np.minimum(lower, estimate), np.maximum(upper, estimate)

    @cached_property
    def bounds(self) -> tuple[float, float]:
        lower, upper = self.band(self.at)
        return float(lower), float(upper)

    def life(self, probability: float, part: WornPart | None = None) -> float:
        """Of the system, or of one part. Infinite if so many never wear out."""
        return _reached((part or self).probability, probability)

    def life_bounds(self, probability: float) -> tuple[float, float]:
        return (
            _reached(lambda t: self.band(t)[1], probability),
            _reached(lambda t: self.band(t)[0], probability),
        )

    def alone(self, part: WornPart) -> "WearSystem":
        return replace(self, parts=(part,))

    @cached_property
    def open_range(self) -> tuple[float, float] | None:
        """The bounds, where it is the path or its constant that leaves them wide open."""
        if all(part.choice.named and not part.course.sought for part in self.parts):
            return None
        drawn = [part.fleets.measured_shares(self.at) for part in self.parts if part.fleets]
        low, high = np.quantile(in_series(drawn), [0.05, 0.95])
        one_unit = 1 / min(part.size for part in self.parts)
        return self.bounds if high - low > _WIDE_OPEN + one_unit else None

    @property
    def limiting(self) -> WornPart:
        """The part most often worn out at the chosen runtime; on a tie, the first to reach 10 %."""
        return max(self.parts, key=lambda p: (float(p.probability(self.at)), -self.life(0.1, p)))

    @cached_property
    def warnings(self) -> tuple[Notice, ...]:
        own = (part.about(notice) for part in self.parts for notice in part.notices())
        unsettled = [Notice("bend_not_settled", _OPEN)] if self.open_range else []
        return (*self._beaten(), *unsettled, *self.notices, *own)

    def _beaten(self) -> Iterator[Notice]:
        for part in self.parts:
            if better := part.choice.better:
                share = float(part.on(better).probability(self.at))
                text = _OTHER_CONSTANT if better.key == part.course.key else _OTHER_PATH
                text = text(path=better.path.label, value=better.constant, share=share)
                advice = _CLEAR if part.course.path.constant and not part.course.sought else _AUTO
                yield part.about(Notice("path_beaten", joined([text, advice])))

    def _figures(self) -> dict[str, float]:
        (lower, upper), (soonest, latest) = self.bounds, self.life_bounds(0.1)
        share = {"probability": float(self.probability(self.at)), "lower": lower, "upper": upper}
        return share | {"b10": self.life(0.1), "b10_lower": soonest, "b10_upper": latest}

    def to_dict(self, language: Language = "en", places: Places = None) -> dict[str, Any]:
        figures = self._figures()
        own = [self.alone(part)._figures() for part in self.parts] if self.parts[1:] else [figures]
        parts = [p.to_dict(language, places) | f for p, f in zip(self.parts, own, strict=True)]
        return {
            "at": self.at,
            "confidence": self.confidence,
            **figures,
            "limiting_part": self.limiting.name,
            "parts": parts,
            "warnings": [notice.to_dict(language, places) for notice in self.warnings],
        }


def _reached(share: Callable[[float], Floats], probability: float) -> float:
    """When a rising share reaches ``probability``."""
    low, high = _LOG_TIMES
    if share(np.exp(high)) < probability:
        return np.inf
    if share(np.exp(low)) >= probability:
        return 0.0
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if share(np.exp(middle)) < probability else (low, middle)
    return float(np.exp(high))


_OPEN = Text(
    "The readings do not settle how the path bends, and that makes the bounds wide. Measure the "
    "same units again at longer runtimes, or enter {@offset} or {@exponent} from experience.",
    "Die Messwerte legen die Krümmung des Verlaufs nicht fest; daher sind die Grenzen weit. Bitte "
    "dieselben Prüflinge bei längeren Laufzeiten erneut messen oder {@offset} oder {@exponent} "
    "aus Erfahrung eingeben.",
)
_OTHER_PATH = Text(
    "The {path} path fits the readings clearly better than the one named, and gives {share:%}.",
    "Der Verlauf „{path}“ passt deutlich besser zu den Messwerten als der gewählte und ergibt "
    "{share:%}.",
)
_OTHER_CONSTANT = Text(
    "The {path} path fits the readings clearly better with {value} than with the value entered, "
    "and then gives {share:%}.",
    "Der Verlauf „{path}“ passt mit {value} deutlich besser zu den Messwerten als mit dem "
    "eingegebenen Wert und ergibt dann {share:%}.",
)
_AUTO = Text("To use it, set {@path} to “auto”.", "Dafür bitte {@path} auf „auto“ setzen.")
_CLEAR = Text(
    "To use it, set {@path} to “auto”, without offset or exponent.",
    "Dafür bitte {@path} auf „auto“ setzen, ohne Offset und Exponent.",
)
