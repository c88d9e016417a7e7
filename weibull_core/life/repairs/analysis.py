"""Everything that the report on a repair history says."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import betainc, gammaincinv, ndtr, stdtrit

from weibull_core.errors import FitError, InputError
from weibull_core.life.analysis import Estimate, estimate, named
from weibull_core.life.prediction import count_bounds
from weibull_core.life.ranks import tail_of
from weibull_core.life.repairs.log import MeanFunction, RepairLog, Spread
from weibull_core.life.repairs.trend import PowerLaw, Renewal
from weibull_core.numerics.arrays import Floats, floats
from weibull_core.results import Result
from weibull_core.text import Language, Notice, Places, Text, place

_FEW_REPAIRS, _FEW_UNITS = 10, 5
_FARTHEST, _MOST_COUNTED = 20, 1e9  # times the longest age; repairs in the next period
_MISFIT = 3.0  # standard errors between the power law and the counted mean
_RECENT = 0.4  # the share of the repairs that then count as the later ones
_LEAST_SKEW, _LEAST_FREEDOM = 0.01, 4.0
_TELLS_OF_ABSENT = 0.05  # the chance that every unit has a repair, below which some seem missing


@dataclass(frozen=True)
class History(Result):
    """Repairs per unit by age, their trend, and the repairs and cost to come."""

    log: RepairLog
    costs: Floats | None  # of each entry of the log
    at: float
    period: float
    confidence: float = 0.9
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        most = _FARTHEST * self.log.longest
        for key in ("at", "period"):
            if not 0 < getattr(self, key) <= most:
                raise InputError(_OUT_OF_REACH(place=place(key), most=most, times=_FARTHEST))
        tail_of(self.confidence)

    @property
    def _tail(self) -> float:
        return tail_of(self.confidence)

    @cached_property
    def counted(self) -> MeanFunction:
        return MeanFunction(self.log, self.log.count)

    @cached_property
    def law(self) -> PowerLaw:
        return PowerLaw.of(self.log)

    @cached_property
    def renewal(self) -> Renewal | None:
        return Renewal.of(self.law)

    @cached_property
    def recent(self) -> PowerLaw | None:
        """That of the later repairs, where one law does not follow them all, as in a bathtub."""
        if self.renewal or self.law.misfit() < _MISFIT:
            return None
        try:
            later = self.log.since(float(np.quantile(self.log.t, 1 - _RECENT, method="lower")))
            return PowerLaw.of(later) if later.repairs >= _FEW_REPAIRS else None
        except FitError:
            return None

    @property
    def shape(self) -> Estimate:
        return self.law.shape_bounds(self._tail)

    @property
    def trend_test(self) -> str:
        return "gaps" if self.renewal else "later_repairs" if self.recent else "power_law"

    @property
    def trend_p(self) -> float:
        return (self.renewal or self.recent or self.law).trend_p

    @property
    def verdict(self) -> str:
        """One of worse, steady and improving."""
        if self.trend_p >= 2 * self._tail:
            return "steady"
        rising = self.renewal.z > 0 if self.renewal else (self.recent or self.law).shape > 1
        return "worse" if rising else "improving"

    def _ahead(self, start: Floats, end: Floats) -> tuple[float, Spread, float]:
        """The repairs in these spans, their spread, and the part of it that chance explains."""
        law = self.recent or self.law
        if self.renewal and self.verdict == "steady":  # the rate has settled
            rate = 1 / float(self.renewal.life.mean())
            return rate * float((end - start).sum()), law.spread(1, 0), law.chance_variance(1, 0)
        total, of_shape = law.between(start, end)
        total = self.renewal.between(start, end) if self.renewal else total
        return total, law.spread(1, of_shape), law.chance_variance(1, of_shape)

    def mean_repairs(self, t: float) -> Estimate:
        """Of one unit, by this age. Beyond the longest observed, the fitted rate carries on."""
        return self._mean(self.counted, t)

    def mean_cost(self, t: float) -> Estimate | None:
        if self.costs is None or not self.costs.any():
            return None
        return self._mean(MeanFunction(self.log, self.costs), t)

    def _mean(self, function: MeanFunction, t: float) -> Estimate:
        longest = self.log.longest
        seen = function.at(min(t, longest), self._tail)
        if t <= longest:
            return seen
        more, spread, _ = self._ahead(floats([longest]), floats([t]))
        each = float(function.values.sum()) / self.log.repairs
        value, lower, upper = np.add(seen, spread.about(each * more, self._tail)).tolist()
        return value, lower, upper

    @property
    def time_between(self) -> float:
        """The mean time between a unit's repairs at the longest age."""
        longest = floats([self.log.longest])
        return 1e-6 * float(longest[0]) / self._ahead(longest, longest * (1 + 1e-6))[0]

    @cached_property
    def _next(self) -> tuple[float, float]:
        """Mean and variance. The same units run on, so their differences add no doubt."""
        log = self.log
        mean, _, doubt = self._ahead(log.end, log.end + self.period)
        at_once = np.unique(log.unit + 1j * log.t, return_inverse=True)[1]
        bursts = float((np.bincount(at_once, log.count) ** 2).sum()) / log.repairs
        chance = mean
        if self.renewal:  # parts that wear out fail more regularly than chance would have it
            regular, each = self.renewal.scatter, mean / log.units
            chance = log.units * min(each, max(each * (1 - each), regular * each + 1 / 6))
            doubt *= regular
        return mean, bursts * (chance + doubt * mean**2)

    @cached_property
    def next_repairs(self) -> Estimate:
        """Of all units together, if each runs on for the period."""
        mean, variance = self._next
        if mean > _MOST_COUNTED / 100:
            raise FitError(_RUNS_AWAY)
        size = mean**2 / max(abs(variance - mean), 1e-9 * mean)

        def at_most(count: int) -> float:
            """Of the negative binomial or the binomial that has this mean and variance."""
            if variance >= mean:
                return float(betainc(size, count + 1, size / (size + mean)))
            return float(betainc(size - count, count + 1, 1 - mean / size)) if count < size else 1.0

        most = min(mean + 100 * math.sqrt(variance) + 10, _MOST_COUNTED)
        return mean, *count_bounds(at_most, mean, most, self._tail)

    @cached_property
    def next_cost(self) -> Estimate | None:
        if self.costs is None or not self.costs.any():
            return None
        (count, variance), log = self._next, self.log
        each = float(self.costs.sum()) / log.repairs
        scatter = float((self.costs / log.count / each - 1) ** 2 @ log.count) / log.repairs
        # A gamma, shifted to have the three moments of a random number of random costs.
        second = variance + scatter * count * (1 + count / log.repairs)
        third = variance * (2 * variance / count - 1 + 3 * scatter) + 2 * count * scatter**2
        size = 4 / max(third / second**1.5, _LEAST_SKEW) ** 2
        # Student's t, since the variance is only as well known as the expected count.
        doubt = self._ahead(log.end, log.end + self.period)[2]
        beyond = float(ndtr(stdtrit(max(2 / doubt, _LEAST_FREEDOM), self._tail)))
        reach = (gammaincinv(size, [beyond, 1 - beyond]) - size) * math.sqrt(second / size)
        lower, upper = each * np.maximum(count + reach, 0)
        return estimate(count * each, (float(lower) * (self.next_repairs[1] > 0), float(upper)))

    @cached_property
    def warnings(self) -> tuple[Notice, ...]:
        return (*self.notices, *self._warnings())

    def _warnings(self) -> Iterator[Notice]:
        log, law = self.log, self.law
        if self.at > log.longest:
            yield Notice("beyond_observed", _BEYOND(at=self.at, longest=log.longest))
        elif (left := float(log.observed(floats([self.at]))[0])) < min(_FEW_UNITS, log.units):
            yield Notice("few_observed", _FEW_LEFT(count=left, at=self.at))
        if (unseen := self._unobserved()) > 0:
            yield Notice("unseen_ages", _UNSEEN(length=unseen, at=self.at))
        if log.repairs < _FEW_REPAIRS:
            yield Notice("few_repairs", _FEW(count=log.repairs))
        all_repaired = np.prod(-np.expm1(law.mean(log.entry) - law.mean(log.end)))
        if log.by_unit(log.count).all() and all_repaired < _TELLS_OF_ABSENT and not self.renewal:
            yield Notice("only_repaired_units", _ALL_REPAIRED)
        if recent := self.recent:
            text = _NO_POWER_LAW(since=float(recent.log.t.min()), shape=recent.shape)
            yield Notice("power_law_misfit", text)

    def _unobserved(self) -> float:
        """The ages up to ``at`` at which no unit was observed."""
        edges = np.unique(np.minimum([0, *self.log.entry, *self.log.end], self.at))
        return float(np.diff(edges) @ (self.log.observed(edges[1:]) == 0))

    def to_dict(self, language: Language = "en", places: Places = None) -> dict[str, Any]:
        cost, (t, mean) = self.mean_cost(self.at), self.counted.steps()
        shape, lower, upper = self.shape
        return {
            "units": self.log.units,
            "repairs": self.log.repairs,
            "at": self.at,
            "confidence": float(self.confidence),
            "mean_repairs": named(self.mean_repairs(self.at), "estimate"),
            "mean_cost": cost and named(cost, "estimate"),
            "power_law": {
                "shape": shape,
                "lower": lower,
                "upper": upper,
                "scale": self.law.scale,
            },
            "verdict": self.verdict,
            "trend": {"test": self.trend_test, "p": self.trend_p},
            "time_between_repairs": self.time_between,
            "next_period": {
                "period": self.period,
                **named(self.next_repairs, "expected"),
                "cost": self.next_cost and named(self.next_cost, "expected"),
            },
            "points": [
                {"time": age, "mean_repairs": value}
                for age, value in zip(t.tolist(), mean.tolist(), strict=True)
            ],
            "warnings": [notice.to_dict(language, places) for notice in self.warnings],
        }


_OUT_OF_REACH = Text(
    "{place} must be more than 0 and at most {most} {@unit}, {times} times the longest age.",
    "{place} muss über 0 liegen und darf höchstens {most} {@unit} sein, das {times}-Fache des "
    "höchsten Alters.",
)
_RUNS_AWAY = Text(
    "The repairs rise so steeply that those of the next period cannot be told. Shorten {@period}.",
    "Die Reparaturen steigen so steil, dass sich die des nächsten Zeitraums nicht angeben lassen. "
    "Bitte {@period} verkürzen.",
)
_BEYOND = Text(
    "No unit was observed beyond {longest} {@unit}. From there to {at} {@unit} the figures assume "
    "that the trend goes on.",
    "Keine Einheit wurde über {longest} {@unit} hinaus beobachtet. Von dort bis {at} {@unit} "
    "setzen die Zahlen voraus, dass der Trend anhält.",
)
_FEW_LEFT = Text(
    "Only {count} of the units {count:was|were} still observed at {at} {@unit}, so the curve's end "
    "is uncertain.",
    "Bei {at} {@unit} {count:wurde|wurden} nur noch {count} der Einheiten beobachtet; das Ende der "
    "Kurve ist daher unsicher.",
)
_UNSEEN = Text(
    "For {length} of the first {at} {@unit} no unit was observed. The mean number of repairs "
    "leaves those ages out.",
    "Während {length} der ersten {at} {@unit} wurde keine Einheit beobachtet. Die mittlere Zahl "
    "der Reparaturen lässt diese Alter aus.",
)
_FEW = Text(
    "With {count} {count:repair|repairs}, only a very strong trend can show.",
    "Bei {count} {count:Reparatur|Reparaturen} kann sich nur ein sehr starker Trend zeigen.",
)
_ALL_REPAIRED = Text(
    "Every unit in the log has a repair, which is unlikely at this rate. If units without one are "
    "missing, all figures are too high: give each a row, or enter the number of all in {@units}.",
    "Jede Einheit der Liste hat eine Reparatur, was bei dieser Rate unwahrscheinlich ist. Fehlen "
    "Einheiten ohne Reparatur, sind alle Zahlen zu hoch: Bitte jeder eine Zeile geben oder die "
    "Gesamtzahl in {@units} eintragen.",
)
_NO_POWER_LAW = Text(
    "One power law does not follow all the repairs. The verdict and the next period therefore rest "
    "on those from {since} {@unit} on, whose shape is {shape}.",
    "Ein einziges Potenzgesetz folgt nicht allen Reparaturen. Urteil und nächster Zeitraum beruhen "
    "daher auf denen ab {since} {@unit}, deren Form {shape} ist.",
)
