"""How much of each day's failures an export shows, from the forecast's own model of the calendar.

Days count from the first day of production up to the data cut.
"""

from dataclasses import dataclass, replace

import numpy as np

from weibull_core.field import priors
from weibull_core.field.timing.cohorts import DAY
from weibull_core.field.timing.effects import DRAWS, Effects
from weibull_core.numerics.arrays import Bools, Floats, Ints, floats

_KEPT = np.random.default_rng(DRAWS).permutation(DRAWS // 4) % 4 + np.arange(0, DRAWS, 4)


@dataclass(frozen=True)
class Coverage:
    """By day of repair. The tables have a row for each equally likely draw, or just one."""

    held: Bools  # False before the export's first day and during a campaign
    reported: Floats  # the share that is known at the data cut
    season: Floats  # factors of the claim rate
    drift: Floats

    @classmethod
    def whole(cls, days: int) -> "Coverage":
        return cls(np.ones(days, dtype=bool), *np.ones((3, 1, days)))

    def since(self, day: int) -> "Coverage":
        return replace(self, held=self.held & (np.arange(self.held.size) >= day))

    def with_lag(self, effects: Effects) -> "Coverage":
        reported = effects.reported(self._times, self._times + DAY)[_KEPT]
        return replace(self, reported=np.maximum(reported, priors.STRAY_REPORTS))

    def without_burst(self, effects: Effects) -> "Coverage":
        return replace(self, held=self.held & ~effects.in_burst(self._times + DAY / 2))

    def with_season(self, effects: Effects) -> "Coverage":
        season = effects.season(effects.cohorts.size)
        return replace(self, season=season[_KEPT][:, self._periods(effects)])

    def with_calendar(self, effects: Effects) -> "Coverage":
        drift = effects.calendar(effects.cohorts.size) / effects.season(effects.cohorts.size)
        return replace(self.with_season(effects), drift=drift[_KEPT][:, self._periods(effects)])

    def without_trend(self, repairs: Ints) -> "Coverage":
        """The drift less its straight line through the days of these repairs."""
        days, logs = np.arange(self.held.size) - repairs.mean(), np.log(self.drift)
        moments = np.bincount(repairs.clip(0), minlength=days.size) * days
        slopes = logs @ moments / max(days @ moments, 1)
        return replace(self, drift=np.exp(logs - np.outer(slopes, days)))

    @property
    def draws(self) -> Floats:
        """Claims in the export for each that a plain day would give."""
        calendar = self.season * self.drift
        # A draw's height is the claims' own; only its form is in doubt.
        height = np.exp(np.log(calendar).mean(axis=1, keepdims=True))
        return floats(self.held * self.reported * calendar / height)

    @property
    def _times(self) -> Floats:
        return floats(np.arange(-self.held.size, 0)) * DAY

    def _periods(self, effects: Effects) -> Ints:
        return effects.cohorts.period_at(self._times + DAY / 2)
