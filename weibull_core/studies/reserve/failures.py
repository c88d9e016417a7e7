"""Each part's failures by age, with those of the parts that replace it, and goodwill."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammaln

from weibull_core.field.likelihood.exposure import Exposure
from weibull_core.field.likelihood.thinning import thinning
from weibull_core.field.timing.arrivals import found_by_age
from weibull_core.field.timing.cohorts import DAY, time_of
from weibull_core.numerics.arrays import Bools, Floats, floats
from weibull_core.numerics.sampling import standard_normals
from weibull_core.studies.reserve.schedule import Schedule
from weibull_core.studies.whole.export_fit import ExportFit
from weibull_core.studies.whole.lives import DRAWS, Lives, chance_factors

_AGES, _HEAP = 30, 0.5  # steps; months within which a service finds what has waited
_MOST_HAZARD = 30.0
_REPEATS_PRIOR, _GOODWILL_PRIOR = 3.0, 10.0  # claims that it takes to outweigh what is expected
_FEWEST_SEEN, _LEAST_CLAIMS = 0.05, 0.3  # share of the fleet; of a part whose claims are all early
_PAID = (np.arange(400) + 0.5) ** 2 / 400**2  # shares of the failures beyond the warranty
_TINY = 1e-12


@dataclass(frozen=True)
class Failures:
    """By draw, part and class of age, for the whole fleet."""

    schedule: Schedule
    firsts: Floats
    covered: Floats  # by the warranty, repeat repairs included
    goodwill: Floats | None = None
    paid: float | None = None  # the share of the failures beyond the warranty

    @classmethod
    def of(cls, export: ExportFit, ahead: Floats) -> "Failures":
        lives, tally, fleet = export.lives, export.tally, export.forecast.study.fleet
        ages = _classes(lives, ahead[-1], fleet.goodwill_months)
        schedule = Schedule(lives.data.service, lives.timings, ages, ahead)
        so_far, exported = schedule.claims[:, None, :, 0], _exported(export)
        usual = exported & tally.covered & ~export.early
        firsts, further = _by_age(lives, ages, ahead[-1])
        if export.several_parts:  # or else the returns bring this with them
            thinned = thinning(export.likelihood, (ages[1:] + ages[:-1]) / 2)[lives.timings, None]
            firsts, further = firsts * thinned, further * thinned
        # Each draw is brought to the claims that came, within their chance.
        seen = np.maximum(tally.by_part(usual & tally.first), _LEAST_CLAIMS)
        scale = seen * chance_factors(export.worth(seen), 4) / (np.vecdot(firsts, so_far) + _TINY)
        due = scale * np.vecdot(further, so_far)
        again, more = _repeats(lives, due, seen, tally.by_part(usual & ~tally.first))

        def repairs(firsts: Floats, further: Floats) -> Floats:
            return (scale * more)[:, :, None] * (firsts + again[:, :, None] * further)

        covered, goodwill, paid = repairs(firsts, further), None, None
        if fleet.goodwill_months:
            beyond = repairs(*_by_age(lives, ages, ahead[-1], fleet.goodwill_months)) - covered
            beyond, granted = beyond.clip(0), tally.by_part(exported & ~tally.covered)
            shares, paid = _paid(export.worth(np.vecdot(beyond, so_far)), export.worth(granted))
            goodwill = beyond * shares[:, :, None]
        firsts, started = firsts * scale[:, :, None], np.maximum(so_far[:, :, 0], _FEWEST_SEEN)
        firsts[:, :, 0] += tally.by_part(exported & export.early & tally.first) / started
        covered[:, :, 0] += tally.by_part(exported & export.early) / started
        return cls(schedule, firsts, covered, goodwill, paid)


def _exported(export: ExportFit) -> Bools:
    """The entries at times that the schedule covers."""
    tally, fleet = export.tally, export.forecast.study.fleet
    times = time_of(tally.selection.dates("repair_date"), fleet)[tally.claim] + DAY / 2
    return ~export.likelihood.service.left_out(times, fleet)


def _exposure(lives: Lives, power: float, ahead: float, goodwill: float | None) -> Exposure:
    own = lives.data.exposure(power)
    window, service = replace(own.window, left_out=(0.0, lives.data.observed.youngest)), own.service
    if goodwill:
        window = replace(window, months=goodwill, km=math.inf)
        service = replace(service, warranty_months=goodwill)
    return replace(own, window=window, service=service, ahead=ahead, age_steps=_AGES)


def _classes(lives: Lives, ahead: float, goodwill: float | None) -> Floats:
    ages = _exposure(lives, lives.powers[0], ahead, None).ages
    beyond = _exposure(lives, lives.powers[0], ahead, goodwill).ages
    late = lives.data.service.inspections
    visits = np.concatenate([late.ages, late.ages - _HEAP]) if late else np.empty(0)
    return np.unique([0, *ages, *beyond[beyond > ages[-1]], *visits[visits < ages[-1]].clip(0)])


def _by_age(
    lives: Lives, ages: Floats, ahead: float, goodwill: float | None = None
) -> tuple[Floats, Floats]:
    """First failures, and those that would follow if a repair left the part as old as it was."""
    failed = floats(0)
    for power in lives.powers:
        exposure = _exposure(lives, power, ahead, goodwill)
        hazard = np.minimum(lives.hazard(exposure.edges), _MOST_HAZARD)
        hazard *= (lives.power == power)[:, :, None]
        first = -np.expm1(-hazard)
        failed = failed + np.diff([first, hazard - first]) @ exposure.reaching(lives.usage).mT

    def found_by(wanted: Floats) -> Floats:
        each = np.eye(exposure.ages.size)
        return failed @ found_by_age(each, exposure.ages, wanted, None, lives.timings)

    found = found_by(ages)
    if late := lives.data.service.inspections:
        until = np.where(ages > late.ages[-1], ages, late.found_by(ages))
        found -= late.drawn[lives.timings, None, None] * (found - found_by(until))
    steps = np.diff(found).clip(0) * (ages[1:] > lives.data.observed.youngest)
    return steps[0], steps[1]


def _repeats(lives: Lives, due: Floats, firsts: Floats, repeats: Floats) -> tuple[Floats, Floats]:
    """How many of the further failures come, and a factor for repairs that did not hold.

    A new part lasts longer than a worn one: to second order, the renewal function of a Weibull is
    F + k (H - F), with k = 2 Γ(1 + b)² / Γ(1 + 2b). The repeat repairs so far correct that k.
    """
    slopes = lives.hazards.slopes[lives.curve].clip(0.3, 10)
    renewal = 2 * np.exp(2 * gammaln(1 + slopes) - gammaln(1 + 2 * slopes))
    expected = (renewal * due).sum(axis=1, keepdims=True)
    again = renewal * (repeats.sum() + _REPEATS_PRIOR) / (expected + _REPEATS_PRIOR)
    again = np.minimum(again, np.maximum(renewal, 1))
    return again, (firsts + repeats) / (firsts + again * due)


def _paid(due: Floats, granted: Floats) -> tuple[Floats, float]:
    """By draw and part, the share that is paid of the failures beyond the warranty; its median."""
    logs = (granted.sum() + 0.5) * np.log(_PAID) - np.outer(due.sum(axis=1), _PAID)
    below = np.cumsum(np.exp(logs - logs.max(axis=1, keepdims=True)) * (1 - _PAID), axis=1)
    turns = (standard_normals(DRAWS, 1, 5).argsort(axis=0) + 0.5) / DRAWS
    shares = _PAID[(below < turns * below[:, -1:]).sum(axis=1)][:, None]
    own = (granted + _GOODWILL_PRIOR) / (shares * due + _GOODWILL_PRIOR) if granted.size > 1 else 1
    return shares * own, float(np.median(shares))
