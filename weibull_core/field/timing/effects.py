"""What production months, the calendar and late reports do, as equally likely draws."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from weibull_core.field import priors
from weibull_core.field.timing import components
from weibull_core.field.timing.cohorts import Cohorts
from weibull_core.field.timing.components import DRIFT, SEASON, WAVES
from weibull_core.field.timing.waiting import Reporting
from weibull_core.numerics.arrays import Bools, Floats, Ints, floats
from weibull_core.numerics.sampling import standard_normals

DRAWS = 256
_CLASSES = 8  # of equally many units, into which the cohorts' levels are condensed
_NEARLY_ALL = 0.98
_LATEST = 3  # months of production


@dataclass(frozen=True)
class Burst:
    """Periods with far more claims than those around them. They are left out of every fit."""

    periods: range
    claims: float
    factor: float
    ended: bool


@dataclass(frozen=True)
class Effects:
    cohorts: Cohorts
    whitened: Floats  # a row of standard normals for each draw, as ``components.roots`` orders them
    variances: Floats  # of the prior that each draw belongs to
    levels: Floats  # of each cohort's hazard; the fleet's mean is 1
    lags: tuple[Reporting, ...]
    lag: Ints  # index into ``lags``
    dispersion: float = 1.0  # the counts' variance over Poisson's
    burst: Burst | None = None

    @classmethod
    def plain(cls, cohorts: Cohorts, reporting: Reporting) -> "Effects":
        """All months alike, and no lag but what report dates show. Only the delay is drawn."""
        count = cohorts.units.size
        whitened = np.zeros((DRAWS, count + 2 + WAVES + cohorts.size + 1))
        whitened[:, count : count + 2] = standard_normals(DRAWS, 2)
        none, ones = np.zeros((DRAWS, DRIFT + 1)), np.ones((DRAWS, count))
        return cls(cohorts, whitened, none, ones, (reporting,), np.zeros(DRAWS, np.int64))

    @property
    def delay(self) -> Floats:
        """Its two normals."""
        return self.whitened[:, self.cohorts.units.size :][:, :2]

    @property
    def _of_calendar(self) -> Floats:
        return self.whitened[:, self.cohorts.units.size + 2 : -1]

    def season(self, periods: int) -> Floats:
        """By draw and period from the first; the mean over a year is 1."""
        year = max(12 // self.cohorts.period, 1)
        strengths = self._of_calendar[:, :WAVES] * components.wave_deviations(self.variances)
        factors = np.exp(strengths @ components.waves(self.cohorts, year).T)
        return (factors / factors.mean(axis=1, keepdims=True))[:, np.arange(periods) % year]

    def calendar(self, periods: int) -> Floats:
        """Season times drift. Beyond the data cut, the drift goes on by chance."""
        size = max(periods, self.cohorts.size)
        future = standard_normals(DRAWS, size - self.cohorts.size, seed=1)
        normals = np.column_stack([self._of_calendar[:, WAVES:], future])
        drift = normals @ components.drift_root(self.cohorts, size).T[:, :periods]
        return self.season(periods) * np.exp(drift * self.variances[:, DRIFT, None] ** 0.5)

    def calendar_by_step(self, edges: Floats) -> tuple[Floats, Floats]:
        """By draw and step between these times; and each step's share after the export began."""
        periods = self.cohorts.period_at((edges[1:] + edges[:-1]) / 2)
        exported = np.diff(np.maximum(edges, self.cohorts.since)) / np.diff(edges)
        return self.calendar(int(periods[-1]) + 1)[:, periods], exported

    def in_burst(self, times: Floats) -> Bools:
        """An unknown time is not."""
        periods = self.cohorts.period_at(np.nan_to_num(times))
        return np.isin(periods, self.burst.periods if self.burst else ()) & ~np.isnan(times)

    def reported(self, start: Floats, end: Floats) -> Floats:
        """By draw: the share of the repairs of each stretch of time that is known at the cut."""
        return np.stack([lag.known(start, end) for lag in self.lags])[self.lag]

    @cached_property
    def pace(self) -> Floats:
        """By draw: where the season stops the usage, its mean over the claims' own lives; else 1.

        The claims' rates then hold that much of the season already, and it must not count twice.
        """
        counts, size = self.cohorts.counts, self.cohorts.size
        start, repair = np.nonzero(counts)
        shares = counts[start, repair] / (repair + 1 - start) / max(counts.sum(), 1)
        lived = np.cumsum(
            np.bincount(start, shares, size + 1) - np.bincount(repair + 1, shares, size + 1)
        )
        stops = (self.variances[:, SEASON] > priors.STOPS_USAGE**2) & counts.any()
        return np.where(stops, self.season(size) @ lived[:-1], 1.0)

    @property
    def bend(self) -> Floats:
        """By draw: the factor on a curve's slope beyond the claims. A named model has none."""
        normals = standard_normals(DRAWS, 1, seed=3)[:, 0]
        return np.exp(priors.BEND_BEYOND * normals * self.variances.any(axis=1))

    @property
    def season_weight(self) -> float:
        return float(np.mean(self.variances[:, SEASON] > 0))

    @property
    def lag_months(self) -> Floats:
        """Each draw's median."""
        return floats([np.median(lag.delays) for lag in self.lags])[self.lag]

    @property
    def longest_lag(self) -> float:
        """Months by which nearly all repairs are reported, in most draws."""
        longest = floats([np.quantile(lag.delays, _NEARLY_ALL) for lag in self.lags])
        return float(np.median(longest[self.lag]))

    @property
    def tempering(self) -> float:
        return tempering(float(self.cohorts.counts.sum()), self.dispersion)

    @cached_property
    def level_classes(self) -> Floats:
        """By draw, the mean level in each of a few classes of equally many units."""
        order = np.argsort(self.levels, axis=1)
        units = self.cohorts.units[order]
        below = np.cumsum(units, axis=1)[:, :, None] - units[:, :, None]
        within = np.clip(np.arange(1, _CLASSES + 1) / _CLASSES - below, 0, units[:, :, None])
        totals = (np.take_along_axis(self.levels, order, axis=1)[:, None] @ within)[:, 0]
        return np.diff(totals, prepend=0) * _CLASSES

    @property
    def latest(self) -> Floats:
        """The share of each cohort in the latest production that is mostly in use."""
        cohorts = self.cohorts
        in_use = cohorts.starts.sum(axis=0) > cohorts.units / 2
        chosen = np.flatnonzero(in_use if in_use.any() else cohorts.units)
        chosen = chosen[-max(_LATEST // cohorts.period, 1) :]
        units = cohorts.units * np.isin(np.arange(cohorts.units.size), chosen)
        return units / units.sum()


@np.errstate(divide="ignore")
def as_built(failed: Floats, levels: Floats, so_far: Floats | float) -> Floats:
    """From a fitted curve's shares to those of units with these levels; a row of each for a draw.

    The curve is already the mean over the levels up to the share that the claims show ``so_far``,
    so only what follows saturates.
    """
    hazard = -np.log1p(-np.minimum(failed, 1))
    so_far = np.minimum(hazard, -np.log1p(-np.minimum(so_far, _NEARLY_ALL)))
    later = np.expm1((so_far - hazard)[:, :, None] * levels[:, None]).mean(axis=2)
    return -np.expm1(np.log1p(later) - so_far * levels.mean(axis=1, keepdims=True))


def tempering(claims: float, dispersion: float) -> float:
    """The power of the likelihood: below 1 for overdispersed counts, and for very many claims."""
    return min(1 / dispersion, priors.MOST_CLAIMS / max(claims, 1))
