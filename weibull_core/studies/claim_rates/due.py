"""The claims that each production month is due to have by an age: those known, and the rest."""

from dataclasses import dataclass

import numpy as np

from weibull_core.field.likelihood.estimate import Likelihood
from weibull_core.field.likelihood.lives import AUTO
from weibull_core.field.likelihood.returns import first_failures
from weibull_core.field.likelihood.thinning import thinning
from weibull_core.field.likelihood.weighing import Explanation
from weibull_core.field.timing.arrivals import found_by_age
from weibull_core.field.timing.service import Service
from weibull_core.numerics.arrays import Floats, Ints, floats
from weibull_core.numerics.sampling import resampled
from weibull_core.numerics.series import convolved

_PAIRS, _DRAWS = 100, 200
_AGES, _STEP, _FEWEST_STEPS, _MOST_STEPS = 16, 0.5, 24, 300  # the step is in months
_SURE_TO_FAIL = 0.999


@dataclass(frozen=True)
class Due:
    """By equally likely draw and month. Only their ratios matter: the export sets the height."""

    known: Floats  # up to the age, and in the export
    rest: Floats  # up to the age: still to come, not reported yet, or before the export begins
    so_far: Floats  # at any age, and in the export
    ordinary: Floats  # the same, outside a campaign

    @classmethod
    def of(cls, likelihood: Likelihood, month: Ints, age: float, repeats: float) -> "Due":
        """``month`` is that of each of the service's days, ``repeats`` are per first failure."""
        service = likelihood.service
        edges = _edges(service, age)
        ages = (edges[1] - edges[0]) * (np.arange(edges.size - 1) + 0.5)
        rows, failed = _failed(likelihood, ages, age)
        starts = service.usual_starts(month, int(month.max()) + 1, edges)
        cohort = service.cohort[np.unique(month, return_index=True)[1]]
        levels = service.effects.levels[rows][:, cohort]
        calendar, exported, ordinary = (own[rows] for own in _weights(service, edges))

        def claims(by_age: Floats, weights: Floats) -> Floats:
            by_start = convolved(weights[:, ::-1], np.diff(by_age, prepend=0))[:, ::-1]
            return by_start @ starts.T * levels

        # Between one claim for each unit and a unit that goes on failing, as the repeats tell.
        again = -np.log1p(-np.minimum(failed, _SURE_TO_FAIL)) - failed
        first, more = (claims(own[0], exported).sum(axis=1) for own in (failed, again))
        whole, young = failed + np.minimum(repeats * first / (more + 1e-300), 1)[:, None] * again
        rest = claims(young, np.maximum(calendar - exported, 0))
        return cls(claims(young, exported), rest, claims(whole, exported), claims(whole, ordinary))


def _edges(service: Service, age: float) -> Floats:
    """Even steps of time, from the start of production until the last unit has that age."""
    ahead = max(service.delay.months.max() + age - service.built[0], 0)
    step, edges = service.steps(ahead, _STEP, _FEWEST_STEPS, _MOST_STEPS)
    return np.append(edges, edges[-1] + step * floats([1, 2]))


def _failed(likelihood: Likelihood, ages: Floats, oldest: float) -> tuple[Ints, Floats]:
    """By equally likely draw: its row of the effects, and the share with a claim by each age.

    That share comes twice: as it is, and as if the claims stopped at the ``oldest`` age.
    """
    service, wanted = likelihood.service, np.append(ages, np.minimum(ages, oldest))
    failed_by_age = first_failures(likelihood, max(oldest - service.built[-1], 0), _AGES)

    def found(explanation: Explanation) -> Floats:
        (failed, its_ages), rows = failed_by_age(explanation), explanation.timings
        failed = np.maximum.accumulate(np.nan_to_num(failed), axis=1)
        return np.column_stack(
            [rows, found_by_age(failed, its_ages, wanted, service.inspections, rows)]
        )

    drawn, weights = likelihood.over_draws(found, _PAIRS)
    drawn = drawn[resampled(weights, drawn[:, -1], _DRAWS)]
    rows, failed = drawn[:, 0].astype(np.int64), np.stack(np.split(drawn[:, 1:], 2, axis=1))
    steps = np.diff(failed, prepend=0) * thinning(likelihood, ages)[rows]
    return rows, np.cumsum(steps, axis=2) + (likelihood.model == AUTO) * likelihood.early_excess


def _weights(service: Service, edges: Floats) -> tuple[Floats, Floats, Floats]:
    """By draw and step: the calendar's factor, its part in the export, and that without a burst."""
    effects, middles = service.effects, (edges[1:] + edges[:-1]) / 2
    calendar, held = effects.calendar_by_step(edges)
    exported = calendar * held * effects.reported(edges[:-1], edges[1:])
    return calendar, exported, exported * ~effects.in_burst(middles)
