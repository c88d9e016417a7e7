"""Claims still to come, month by month, with prediction intervals and cost."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from typing import Any

import numpy as np
from scipy.special import ndtri

from weibull_core.errors import InputError
from weibull_core.field import priors
from weibull_core.field.fleet.units import Fleet, add_months
from weibull_core.field.likelihood.estimate import Likelihood
from weibull_core.field.likelihood.exposure import Exposure
from weibull_core.field.likelihood.lives import AUTO
from weibull_core.field.likelihood.thinning import thinning
from weibull_core.field.likelihood.weighing import Explanation
from weibull_core.field.timing.arrivals import Arrivals, found_by_age
from weibull_core.life.ranks import tail_of
from weibull_core.months import DAYS_PER_MONTH
from weibull_core.numerics.arrays import Floats, floats
from weibull_core.numerics.counts import binomial_at
from weibull_core.numerics.sampling import quantiles, resampled, standard_normals
from weibull_core.text import Text, place

OPEN_HORIZON, LONGEST_HORIZON = 24, 180  # months, without and with a warranty period
_LONGEST_PLAN = 120  # months of future production
_TRIALS, _SEED = 2000, 1951
_DRAWS, _AGES = 300, 40
_STEP, _FEWEST_STEPS, _MOST_STEPS = 0.25, 40, 600  # months; up to the data cut; in all


@dataclass(frozen=True)
class Plan:
    """Units still to be built, and what a claim costs."""

    future_units: float = 0  # a month
    future_months: float = 12
    cost_per_claim: float | None = None

    def __post_init__(self) -> None:
        for key, value in vars(self).items():
            if value is not None and not 0 <= value < math.inf:
                text = Text("{place} must be 0 or more.", "{place} muss mindestens 0 sein.")
                raise InputError(text(place=place(key)))
        if self.future_months != int(self.future_months) or self.future_months > _LONGEST_PLAN:
            raise InputError(_WHOLE_MONTHS(most=_LONGEST_PLAN))

    @property
    def months(self) -> int:
        return int(self.future_months) if self.future_units else 0


@dataclass(frozen=True)
class Price:
    """What a claim costs: as entered, or the mean and scatter of the claims' own costs."""

    mean: float
    scatter: float = 0.0  # deviation over mean
    claims: int = 0  # that it was taken from

    @classmethod
    def of(cls, plan: Plan, costs: Floats | None = None) -> "Price | None":
        if plan.cost_per_claim is not None:
            return cls(plan.cost_per_claim)
        known = np.empty(0) if costs is None else costs[~np.isnan(costs)]
        if known.size < 2 or known.mean() <= 0:
            return None
        return cls(float(known.mean()), float(known.std(ddof=1) / known.mean()), known.size)

    def totals(self, counts: Floats) -> Floats:
        """A trial's costs: the mean is uncertain, and the coming claims scatter around it."""
        variance = self.scatter**2 * (1 / np.maximum(counts, 1) + 1 / max(self.claims, 1))
        spread = np.sqrt(np.log1p(variance))
        return counts * self.mean * np.exp(spread * _normals(_SEED + 1) - spread**2 / 2)


@dataclass(frozen=True)
class Counts:
    expected: Floats
    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, expected: Floats, trials: Floats, confidence: float) -> "Counts":
        tail = tail_of(confidence)
        ends = np.quantile(trials, [tail, 1 - tail], axis=0, method="inverted_cdf")
        return cls(expected, *floats(ends))

    def at(self, index: int) -> dict[str, float]:
        return {name: float(values[index]) for name, values in vars(self).items()}


@dataclass(frozen=True)
class Coming:
    """Cumulative claims by each month ahead: the figure, and each draw's mean with its weight."""

    expected: Floats
    drawn: Floats
    weights: Floats
    pool: float  # the units that can still fail
    drift: float = 0.0
    dispersion: float = 1.0

    @classmethod
    def weighed(cls, drawn: Floats, weights: Floats, pool: float, *scatter: float) -> "Coming":
        """The median, since a mean would follow the few draws in which a steep cause sets in."""
        drawn = np.maximum.accumulate(np.nan_to_num(drawn).clip(0), axis=1)
        return cls(quantiles(drawn, weights, [0.5])[0], drawn, weights, pool, *scatter)

    def trials(self) -> Floats:
        """Claims in each month of many futures: the parameters' error, the drift, and chance."""
        drawn = np.nan_to_num(self.drawn)
        means = drawn[resampled(self.weights, drawn[:, -1], _TRIALS)]
        means = means * np.exp(self.drift * _normals(_SEED))
        if self.dispersion > 1:
            steps = np.maximum(np.diff(means, prepend=0), 0)
            spread = np.sqrt(np.log1p((self.dispersion - 1) / np.maximum(steps, 1)))
            normals = standard_normals(_TRIALS, steps.shape[1], _SEED)
            means = np.cumsum(steps * np.exp(spread * normals - spread**2 / 2), axis=1)
        failed = np.maximum.accumulate(np.clip(means / max(self.pool, 1), 0, 1), axis=1)
        steps = np.diff(failed, prepend=0)
        chances = np.minimum(steps / np.maximum(1 - failed + steps, np.finfo(float).tiny), 1)
        left, months = np.full(_TRIALS, float(round(self.pool))), []
        for month, chance in enumerate(chances.T):
            months.append(binomial_at(_normals(_SEED + 2 + month)[:, 0], left, chance))
            left = left - months[-1]
        return np.column_stack(months)


def _normals(seed: int) -> Floats:
    """A column of evenly spread standard normals, shuffled."""
    return ndtri((np.random.default_rng(seed).permutation(_TRIALS)[:, None] + 0.5) / _TRIALS)


@dataclass(frozen=True)
class Returns:
    ends: Sequence[date | None]  # of each coming month; None where the calendar is not known
    monthly: Counts
    cumulative: Counts
    confidence: float
    to_warranty_end: bool
    plan: Plan
    price: Price | None
    cost: Counts | None  # cumulative

    @classmethod
    def of(
        cls,
        ends: Sequence[date | None],
        coming: Coming,
        confidence: float,
        to_warranty_end: bool,
        plan: Plan,
        costs: Floats | None = None,
    ) -> "Returns":
        """``costs`` are those of the claims so far."""
        trials, expected, price = coming.trials(), coming.expected, Price.of(plan, costs)
        monthly = Counts.of(np.maximum(np.diff(expected, prepend=0), 0), trials, confidence)
        totals = np.cumsum(trials, axis=1)
        cumulative = Counts.of(expected, totals, confidence)
        cost = Counts.of(expected * price.mean, price.totals(totals), confidence) if price else None
        return cls(ends, monthly, cumulative, confidence, to_warranty_end, plan, price, cost)

    def to_dict(self) -> dict[str, Any]:
        months = [
            {
                "month": i + 1,
                "ends": end and end.isoformat(),
                **self.monthly.at(i),
                "cumulative": self.cumulative.at(i),
            }
            for i, end in enumerate(self.ends)
        ]
        return {
            "months": months,
            "total": self.cumulative.at(-1),
            "to_warranty_end": self.to_warranty_end,
            "confidence": self.confidence,
            "cost": self.cost and self.cost.at(-1),
            "cost_per_claim": self.price and vars(self.price),
        }


def horizon(months_to_end: float) -> tuple[int, bool]:
    """How many months to show, and whether the warranty ends within them."""
    if math.isinf(months_to_end):
        return OPEN_HORIZON, False
    months = max(math.ceil(months_to_end), 1)
    return min(months, LONGEST_HORIZON), months <= LONGEST_HORIZON


def first_failures(
    likelihood: Likelihood, ahead: float, age_steps: int
) -> Callable[[Explanation], tuple[Floats, Floats]]:
    """For an explanation's pairs, the share failed under warranty by some ages; and those ages."""

    @cache
    def exposure(power: float) -> Exposure:
        own = likelihood.data.exposure(power)
        window = replace(own.window, left_out=())
        return replace(own, window=window, ahead=ahead, age_steps=age_steps)

    def failed(explanation: Explanation) -> tuple[Floats, Floats]:
        own = exposure(explanation.power)
        shares = own.by_age(explanation.curves, explanation.usages.usage)
        return explanation.as_built(shares), own.ages

    return failed


def predict_returns(
    likelihood: Likelihood,
    fleet: Fleet,
    plan: Plan,
    ends: Sequence[date] | None = None,
    costs: Floats | None = None,
) -> Returns:
    """Claims by the month in which they become known, late reports of past repairs included."""
    service, cut, observed = likelihood.service, fleet.data_cut, likelihood.data.observed
    effects, last_built = service.effects, min(service.built[0], 0) - plan.months
    waits = service.delay.months.max() + effects.longest_lag
    count, complete = horizon(
        service.warranty_months + waits - (last_built if plan.months else service.built[0])
    )
    ends = ends or [add_months(cut, i + 1) for i in range(count)]
    ahead = floats([0, *((end - cut).days / DAYS_PER_MONTH for end in ends)])
    step, edges = service.steps(ahead[-1], _STEP, _FEWEST_STEPS, _MOST_STEPS)
    ages = step * (np.arange(edges.size - 1) + 0.5)
    arrivals, starts = Arrivals(effects, edges, ahead), service.starts(edges)
    planned = np.diff(np.clip(edges, -last_built - plan.months, -last_built)) * plan.future_units
    # A level is one of quality only where the units by month are known.
    level = effects.levels @ effects.latest if fleet.production else np.ones(len(starts))
    planned = service.delayed(np.outer(level, planned), step) if plan.months else planned
    unclaimed = fleet.units * (1 - (observed.claims + observed.set_aside) / observed.units)

    auto = likelihood.model == AUTO
    factors = thinning(likelihood, ages)

    failed_by_age = first_failures(likelihood, ahead[-1], _AGES)

    def cumulative(explanation: Explanation) -> Floats:
        (failed, its_ages), rows = failed_by_age(explanation), explanation.timings
        found = found_by_age(failed, its_ages, ages, service.inspections, rows)
        steps = np.diff(found, prepend=0) * factors[rows]
        steps[:, 0] += auto * likelihood.early_excess
        claims = unclaimed * arrivals.of_unclaimed(starts[rows], steps, rows)
        return claims + arrivals.known(planned[rows], steps, rows)[:, 1:] if plan.months else claims

    pool = unclaimed + plan.future_units * plan.months
    drift = priors.DRIFT if auto else 0.0
    scatter = effects.dispersion * fleet.units / observed.units
    coming = Coming.weighed(*likelihood.over_draws(cumulative, _DRAWS), pool, drift, scatter)
    return Returns.of(ends, coming, likelihood.confidence, complete, plan, costs)


_WHOLE_MONTHS = Text(
    "{@future_months} must be a whole number up to {most}.",
    "{@future_months} muss eine ganze Zahl bis {most} sein.",
)
