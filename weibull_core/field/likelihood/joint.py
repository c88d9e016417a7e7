"""One likelihood for the life and the fleet's usage together.

    log L = sum over claims of [log f(life) + log g(offset) + log s(age)] + (n - r) log(1 - P)

f is the life's density, g the fleet's (not the claims') density of usage, s the weighted share of
units that is seen at that age (``timing.serving``), and P the chance that a unit has a known claim
by the data cut. Only P involves both the life and the usage.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from weibull_core.field import priors
from weibull_core.field.eckel.mileage import ThreePointMileage
from weibull_core.field.fleet.field_data import Study
from weibull_core.field.likelihood.exposure import Driver, Exposure, Window
from weibull_core.field.likelihood.lives import Reached
from weibull_core.field.likelihood.observed import Driven, Observed
from weibull_core.field.likelihood.usage import ENTERED, Usage, through, usage_of
from weibull_core.field.priors import Normal
from weibull_core.field.timing.effects import Effects, tempering
from weibull_core.field.timing.service import Service
from weibull_core.field.timing.serving import COMPONENTS
from weibull_core.field.timing.waiting import Reporting
from weibull_core.life.curves import Curve, quiet
from weibull_core.life.data import Times
from weibull_core.numerics.arrays import Bools, Floats, floats
from weibull_core.numerics.sampling import Proposal

_BINS = 24
_MOST = 0.8  # share of the claims
_HEAVIEST = 4.0  # deviations of ln(rate) above the claims' mean, beyond which none is expected
_NUDGE = 1e-4  # for a derivative in ln(age)
_TINY = 1e-9  # keeps one impossible claim from ruling out every draw
_ROUNDING = 1e-6  # of a sum of weights
_VAGUE = 0.7  # a range's lower end over its upper
_FIRST_WIDTH = 0.05  # on either side of the first life
_RANGE_DIGITS = 2  # of the logarithm, to which equal ranges are joined
_SLOPES = np.linspace(0.3, 3, 271)
_HABITS = 3 + COMPONENTS  # fall, low use, variation, and the service's: all standard normals


@dataclass(frozen=True)
class Data:
    """Everything that is known before any model is chosen."""

    observed: Observed
    service: Service
    warranty_km: float
    entered: ThreePointMileage | None
    readings: Driven | None  # of units that have not failed
    kept: Bools  # the claims at times and ages that the service's curve covers

    @classmethod
    def of(cls, study: Study, entered: ThreePointMileage | None, auto: bool) -> "Data":
        """Only under `auto` do production months, the calendar and services differ."""
        readings, known = None, entered
        if study.in_months:
            entered = known = None
        elif study.odometers and not entered:
            own, known = study.odometers, study.odometers.three_points()
            count = own.count * min(own.km.size, priors.MOST_READINGS) / own.count.sum()
            readings = Driven(own.km, own.months, count).condensed()
        limit = math.inf if study.in_months else study.fleet.warranty_km or math.inf
        selection, fleet, reporting = study.selection, study.fleet, study.reporting
        effects = (
            study.effects
            if auto
            else Effects.plain(study.cohorts, reporting or Reporting.at_once())
        )
        service = Service.of(selection, fleet, study.delay, effects)
        service = service.with_inspections(selection) if auto else service
        kept = service.counts(selection, fleet)
        return cls(Observed.of(study, known, kept, auto), service, limit, entered, readings, kept)

    @property
    def tempering(self) -> float:
        return tempering(self.observed.claims, self.service.effects.dispersion)

    @property
    def mileage_known(self) -> bool:
        return bool(self.entered or self.readings)

    @property
    def families(self) -> tuple[str, ...]:
        if self.observed.shows == "age":
            return ("lognormal",)  # of no consequence; only the delay is left of the usage
        return (ENTERED,) if self.entered else tuple(priors.USAGE_WEIGHTS)

    @cached_property
    def _entered(self) -> tuple[float, float, float]:
        return through(self.entered) if self.entered else (0.0, 1.0, 0.0)

    def usage(self, family: str, x: Floats) -> Usage:
        power, error = self._entered[2], self.observed.age_error
        return usage_of(family, x, power, error, self.service.mean_age)

    def usage_prior(self, family: str, x: Floats) -> Floats:
        habits = priors.STANDARD.log_density(x[:, -_HABITS:]).sum(axis=1)
        if fixed := self._fixed_usage():
            return habits + fixed[0].log_density(x[:, 0]) + fixed[1].log_density(x[:, 1])
        return habits + priors.SPREAD.log_density(x[:, 1]) + math.log(priors.USAGE_WEIGHTS[family])

    def _fixed_usage(self) -> tuple[Normal, Normal] | None:
        if not self.entered and self.observed.shows != "age":
            return None
        centre, spread, _ = self._entered
        return Normal(centre, priors.ENTERED_MEDIAN), priors.around(spread, priors.ENTERED_SPREAD)

    def first_usage(self, power: float) -> Proposal:
        if fixed := self._fixed_usage():
            centre, deviations = (
                [prior.mean for prior in fixed],
                [prior.deviation for prior in fixed],
            )
        else:
            known = self.readings or self.observed.shown
            (mean, spread), chance = known.log_rates(), float(known.count.sum()) ** -0.5
            # Where distance wears, the claims come from heavier users, by shape times variance.
            tilt = 0 if self.readings else (1 - power) * math.exp(priors.SHAPE.mean) * spread**2
            centre = [mean - tilt, math.log(spread)]
            deviations = [0.6 * tilt + (2 * chance + 0.05) * spread, 0.1 + chance]
        return Proposal.around([*centre, *[0] * _HABITS], [*deviations, *[1] * _HABITS])

    def exposure(self, power: float) -> Exposure:
        observed, service = self.observed, self.service
        services = service.inspections.left_out.ravel().tolist() if service.inspections else []
        limits = observed.handover, self.warranty_km, service.warranty_months
        window = Window(*limits, left_out=(0.0, observed.youngest, *services))
        driver = Driver(power, observed.typical)
        if observed.shows == "age":
            return Exposure(service, driver, window, None, age_steps=48)
        rates = [own.log_rates() for own in (self.readings, self.with_ages) if own]
        if self.entered or observed.shows == "km":
            centre, spread = self._entered[:2] if self.entered else rates[0]
            rates.append((centre + spread, spread))
        fastest = max(math.exp(mean + _HEAVIEST * spread) for mean, spread in rates)
        return Exposure(service, driver, window, fastest)

    @cached_property
    def with_ages(self) -> Driven | None:
        return self.observed.shown.condensed() if self.observed.shows == "both" else None


@dataclass(frozen=True)
class Joint:
    """The likelihood under one driver, in its three parts."""

    data: Data
    exposure: Exposure

    @cached_property
    def reached(self) -> Reached:
        """Under the first guess of the usage: the yardstick of the life's parameters."""
        data, exposure = self.data, self.exposure
        x = data.first_usage(exposure.driver.power).centre[None]
        seen = exposure.seen(
            data.usage(data.families[0], x), data.service.serving.curve(x[:, -COMPONENTS:])
        )
        further = np.append(np.maximum.accumulate(seen[0, ::-1])[::-1][::2], 0)
        return Reached(exposure.edges[1::2], -np.diff(further))

    @cached_property
    def most_claims_by(self) -> Floats:
        shown = self.data.observed.shown
        return np.quantile(self.exposure.driver.life(shown.km, shown.months), [_MOST])

    @quiet
    def of_life(self, curves: Curve) -> Floats:
        observed, (exact, since, vague) = self.data.observed, self._lives
        stray = priors.STRAY * observed.claims / observed.units
        total = np.log(np.exp(curves.log_density(exact.t)) * exact.t + stray) @ exact.count
        between = curves.probability(vague.t) - curves.probability(since)
        between *= (vague.t + since) / (vague.t - since) / 2  # as a density of the logarithm
        return total + np.log(between + stray) @ vague.count

    @quiet
    def of_usage(self, usage: Usage, served: Floats, seen: Floats) -> Floats:
        data, power = self.data, self.exposure.driver.power
        total = _odometers(usage, data.readings, 1.0) if data.readings else np.zeros(len(seen))
        if data.observed.shows == "km":
            return total + np.log(seen + _TINY) @ self._claims_by_step
        if data.with_ages:
            total += _odometers(usage, data.with_ages, power, self._tilt)
        serving, count = self._serving
        return total + np.log(served @ serving + data.service.serving.floor) @ count

    @quiet
    def of_both(self, failing: Floats, seen: Floats) -> Floats:
        """A row for each life and a column for each usage."""
        observed, chance = self.data.observed, failing @ seen.T
        only_counted = observed.claims - observed.shown.count.sum()
        of_counted = only_counted * np.log(chance) if only_counted > _ROUNDING else 0.0
        total = np.subtract(1, chance, out=chance)  # in place, for there are a million pairs
        np.log(total.clip(1e-12, out=total), out=total)
        total *= observed.units - observed.claims
        total += of_counted
        return total

    @cached_property
    def _lives(self) -> tuple[Times, Floats, Times]:
        """Exact ones, and the starts and ends of those that are known only roughly.

        Taken as exact, a heap of rounded values would pass for the end of a failure-free time.
        """
        observed, driver = self.data.observed, self.exposure.driver
        shown, lives = observed.shown, driver.life(observed.shown.km, observed.shown.months)
        lower, upper = map(driver.life, observed.km_range, observed.age_range)
        first = lives == lives.min()  # where a density can grow without end
        lower = np.where(first, np.minimum(lower, lives * (1 - _FIRST_WIDTH)), lower)
        upper = np.where(first, np.maximum(upper, lives * (1 + _FIRST_WIDTH)), upper)
        vague = first | (lower < _VAGUE * upper)
        ends = np.log([np.maximum(lower, upper / 1e4)[vague], upper[vague]])
        ranges, index = np.unique(ends.round(_RANGE_DIGITS), axis=1, return_inverse=True)
        count = floats(np.bincount(index.ravel(), shown.count[vague]))
        since, until = np.exp(ranges)
        return (
            Times(lives[~vague], shown.count[~vague]).condensed(_BINS),
            since,
            Times(until, count),
        )

    @cached_property
    def _tilt(self) -> float:
        """Roughly, the power of its rate to which a unit's chance of a claim is proportional."""
        shown, exposure, service = self.data.observed.shown, self.exposure, self.data.service
        seen = service.serving.curve(np.zeros((1, COMPONENTS)))[0] @ exposure.counted
        mean = np.average(np.log(shown.months), weights=shown.count)
        due = np.diff(exposure.ages ** _SLOPES[:, None], prepend=0) @ seen + _TINY
        fits = np.log(_SLOPES) + _SLOPES * mean - np.log(due)
        return float(_SLOPES[fits.argmax()]) * (1 - exposure.driver.power)

    @cached_property
    def _serving(self) -> tuple[Floats, Floats]:
        shown, half_day = self.data.observed.shown, 1 / 60
        index = np.unique(np.floor(shown.months * 96 / shown.months.max()), return_inverse=True)[1]
        count = floats(np.bincount(index, shown.count))
        ages = np.bincount(index, shown.count * shown.months) / count
        return self.data.service.averaging(np.maximum(ages - half_day, 0), ages + half_day), count

    @cached_property
    def _claims_by_step(self) -> Floats:
        shown, middles = self.data.observed.shown, self.exposure.middles
        position = np.interp(shown.km, middles, np.arange(middles.size))
        left = np.minimum(position.astype(np.int64), middles.size - 2)
        upper = shown.count * (position - left)
        lower = np.bincount(left, shown.count - upper, middles.size)
        return floats(lower + np.bincount(left + 1, upper, middles.size))


def _odometers(usage: Usage, driven: Driven, power: float, tilt: float = 0.0) -> Floats:
    """The log density of ln km and ln age, without the life's; at power 1, of ln km at each age."""
    median, widening = usage.at_age(driven.months)
    offset = (np.log(driven.km) - median) / widening
    # A km without its last digit looks like a slow unit, but is as frequent as the claim it was.
    meant = usage.density(offset + math.log(10)) * 10**tilt
    density = (usage.density(offset) + priors.LOST_DIGIT * meant) / widening
    if power < 1:  # how fast such a unit spends its life at that age
        later, wider = usage.at_age(driven.months * math.exp(_NUDGE))
        pace = (later - median + offset * (wider - widening)) / _NUDGE
        density *= power + (1 - power) * np.maximum(pace, 0.05)
    return np.log(density + _TINY) @ driven.count
