"""From failures by age to the claims that are known in each coming month."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from weibull_core.field.timing.effects import Effects
from weibull_core.field.timing.inspections import Inspections
from weibull_core.numerics.arrays import Floats, Ints
from weibull_core.numerics.series import convolved

_LEAST_LEFT = 0.01  # share of the fleet without a claim


@dataclass(frozen=True)
class Arrivals:
    effects: Effects
    edges: Floats  # of even steps of time, past and future
    ahead: Floats  # months after the data cut

    @cached_property
    def _calendar(self) -> Floats:
        calendar, exported = self.effects.calendar_by_step(self.edges)
        return calendar * exported

    @cached_property
    def _reported(self) -> dict[int, Floats]:
        """For each lag that was drawn, by step and month ahead."""
        start, end, lags = self.edges[:-1, None], self.edges[1:, None], self.effects.lags
        return {i: lags[i].known(start, end, self.ahead) for i in set(self.effects.lag.tolist())}

    def known(self, starts: Floats, failing: Floats, rows: Ints) -> Floats:
        """By draw and month ahead, from the starts in each step and the failures at each age.

        ``rows`` are the draws of the effects that go with them.
        """
        repairs = convolved(starts, failing) * self._calendar[rows]
        known, lags = np.empty((len(rows), self.ahead.size)), self.effects.lag[rows]
        for lag in set(lags.tolist()):
            known[lags == lag] = repairs[lags == lag] @ self._reported[lag]
        return known

    def of_unclaimed(self, starts: Floats, failing: Floats, rows: Ints) -> Floats:
        """Like ``known``, after the data cut and for a unit that has no claim by then."""
        known = self.known(starts, failing, rows)
        return (known[:, 1:] - known[:, :1]) / np.maximum(1 - known[:, :1], _LEAST_LEFT)


def found_by_age(
    failed: Floats, ages: Floats, wanted: Floats, late: Inspections | None, rows: Ints
) -> Floats:
    """From rows of the share ``failed`` by some ages to the share found by the ``wanted`` ones."""
    failed, ages = np.pad(failed, ((0, 0), (1, 0))), np.append(0, ages)

    def at(months: Floats) -> Floats:
        position = np.interp(months, ages, np.arange(ages.size))
        left = np.minimum(position.astype(np.int64), ages.size - 2)
        return failed[:, left] + (position - left) * (failed[:, left + 1] - failed[:, left])

    found = at(wanted)
    return found - late.drawn[rows, None] * (found - at(late.found_by(wanted))) if late else found
