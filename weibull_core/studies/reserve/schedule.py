"""When a failure of each age becomes a claim. That is the same for all parts."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from weibull_core.field.likelihood.returns import Plan
from weibull_core.field.timing.service import Service
from weibull_core.numerics.arrays import Floats, Ints

_STEP, _FEWEST_STEPS, _MOST_STEPS = 0.5, 30, 240  # months; up to the data cut; in all


@dataclass(frozen=True)
class Schedule:
    """Its tables give the claims a unit, if every unit failed within one class of age.

    Their last axis is the claims known at the data cut, and then those of each step ``ahead``.
    """

    service: Service
    rows: Ints  # the draws of the levels, calendar and lag
    ages: Floats  # the classes' edges, from 0
    ahead: Floats  # months after the data cut, from 0

    @cached_property
    def _edges(self) -> Floats:
        return self.service.steps(self.ahead[-1], _STEP, _FEWEST_STEPS, _MOST_STEPS)[1]

    @property
    def _step(self) -> float:
        return float(self._edges[self._edges > 0][0])

    @cached_property
    def _calendar(self) -> Floats:
        """By draw and step; 0 where the export's repairs are missing or were left out."""
        effects, edges = self.service.effects, self._edges
        calendar, held = effects.calendar_by_step(edges)
        return calendar[self.rows] * held * ~effects.in_burst((edges[1:] + edges[:-1]) / 2)

    @cached_property
    def _reported(self) -> Floats:
        """By draw, step of the repair and step of the report."""
        effects, edges = self.service.effects, self._edges[:, None]
        drawn, index = np.unique(effects.lag[self.rows], return_inverse=True)
        known = [effects.lags[i].known(edges[:-1], edges[1:], self.ahead) for i in drawn]
        return np.diff(known, prepend=0).clip(0)[index] * self._calendar[:, :, None]

    def _repairs(self, starts: Floats) -> Floats:
        """By row of starts, class of age and step."""
        begun = np.cumsum(np.pad(starts, ((0, 0), (1, 0))), axis=1)
        unit_months = self._step * (np.cumsum(begun, axis=1) - begun / 2)
        back, steps = self.ages / self._step, starts.shape[1]
        shifted = np.zeros((len(starts), back.size, steps))
        gained = np.diff(unit_months)
        for i, (part, whole) in enumerate(map(math.modf, back.tolist())):
            for first, share in ((int(whole), 1 - part), (int(whole) + 1, part)):
                shifted[:, i, first:] += share * gained[:, : max(steps - first, 0)]
        return (shifted[:, :-1] - shifted[:, 1:]).clip(0) / np.diff(self.ages)[:, None]

    @cached_property
    def _of_fleet(self) -> Floats:
        return self._repairs(self.service.starts(self._edges)[self.rows])

    @cached_property
    def claims(self) -> Floats:
        """By draw, class of age and step."""
        return self._of_fleet @ self._reported

    @property
    def unreported(self) -> Floats:
        """By draw and class of age: of the coming claims, those repaired by the data cut."""
        later = self._reported[:, :, 1:].sum(axis=2) * (self._edges[:-1] < 0)
        return np.vecdot(self._of_fleet, later[:, None])

    def planned(self, plan: Plan, level: Floats) -> Floats:
        """Like ``claims``, but of all units that are still to be built."""
        first = -min(float(self.service.built[0]), 0.0)
        built = np.diff(np.clip(self._edges, first, first + plan.months)) * plan.future_units
        starts = self.service.delayed(np.outer(level, built), self._step)[self.rows]
        return self._repairs(starts) @ self._reported

    @property
    def by_cohort(self) -> Floats:
        """By cohort, class of age and step: the mean over the draws, at a level of 1."""
        service = self.service
        starts = service.usual_starts(
            service.cohort, service.effects.cohorts.units.size, self._edges
        )
        return self._repairs(starts) @ self._reported.mean(axis=0)
