"""How long the units have been in use, and how many of them are seen at each age."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from weibull_core.field.fleet.selection import Selection
from weibull_core.field.fleet.units import Fleet
from weibull_core.field.timing.cohorts import DAY, relative_weights, time_of
from weibull_core.field.timing.effects import DRAWS, Effects
from weibull_core.field.timing.inspections import Inspections, find_inspections
from weibull_core.field.timing.serving import Serving
from weibull_core.field.timing.waiting import Delay
from weibull_core.numerics.arrays import Bools, Floats, Ints, floats
from weibull_core.numerics.series import convolved, spread_over

_STEPS = 160  # of time up to the data cut
COARSE = 0.2  # months; an age that is vaguer than this was not given by the day


@dataclass(frozen=True)
class Service:
    built: Floats  # months from each day of production to the data cut, rising
    shares: Floats
    cohort: Ints
    delay: Delay
    effects: Effects
    warranty_months: float
    claim_ages: Floats  # rising; they say which ages matter
    inspections: Inspections | None = None

    @classmethod
    def of(cls, selection: Selection, fleet: Fleet, delay: Delay, effects: Effects) -> "Service":
        days, shares = fleet.build_days()
        built, ages = -time_of(days, fleet) - DAY / 2, selection.months[selection.months >= 0]
        ages, limit = np.sort(ages)[:: 1 + ages.size // 2000], fleet.warranty_months or math.inf
        months = days.astype("datetime64[M]") - np.datetime64(fleet.produced_from, "M")
        cohort = months.astype(np.int64) // effects.cohorts.period
        return cls(built[::-1], shares[::-1], cohort[::-1], delay, effects, limit, ages)

    def with_inspections(self, selection: Selection) -> "Service":
        lower, upper = selection.months_range
        dated = ~np.isnan(upper)
        if 2 * dated.sum() < dated.size:
            return self
        months, width, first = selection.months[dated], 0.5, 0.0
        by_day = self.effects.cohorts.days.size and np.median((upper - lower)[dated]) <= COARSE
        if not by_day:  # classes that hold whole months
            width, first = 1.0, round(2 * float(np.median((months + 0.25) % 1)) + 0.5) % 2 / 2
        edges = np.arange(first, self.oldest() + width - DAY, width)
        if edges.size < 2:
            return self
        counts = np.histogram(
            np.minimum(months, edges[-1]), edges, weights=relative_weights(selection.weights)[dated]
        )[0]
        serving = self._curves.mean(axis=0) @ self.averaging(edges[:-1], edges[1:])
        limits = self.warranty_months, self.effects.tempering
        found = find_inspections(edges, floats(counts), serving, *limits)
        return replace(self, inspections=found) if found else self

    def counts(self, selection: Selection, fleet: Fleet) -> Bools:
        """Which claims lie at the times and ages that the curve covers."""
        repairs = time_of(selection.dates("repair_date"), fleet) + DAY / 2
        tests = [(repairs, self.left_out(repairs, fleet))]
        if self.inspections:
            tests.append((selection.months, self.inspections.hides(selection.months)))
        kept = np.ones(repairs.size, dtype=bool)
        for values, outside in tests:
            unknown = np.isnan(values)
            kept &= unknown | ~outside
            if unknown.any() and not unknown.all():  # of these, the same share goes, spread evenly
                rows = np.flatnonzero(unknown)[np.argsort(selection.km[unknown], kind="stable")]
                gone = np.floor(0.5 + np.arange(rows.size + 1) * outside[~unknown].mean())
                kept[rows[np.diff(gone) > 0]] = False
        return kept

    def left_out(self, repairs: Floats, fleet: Fleet) -> Bools:
        """Which of these times lie in a burst, or before the export's first day."""
        before = bool(fleet.claims_from) & (repairs < self.effects.cohorts.since)
        return self.effects.in_burst(repairs) | before

    def oldest(self, ahead: float = 0.0) -> float:
        return min(self.built[-1] + ahead, self.warranty_months)

    @cached_property
    def mean_age(self) -> float:
        """Of the units in use, whatever the warranty."""
        ages = self.built - min(float(self.delay.months.mean()), self.built[-1] / 2)
        return float(np.average(ages[ages > 0], weights=self.shares[ages > 0]))

    def steps(self, ahead: float, usual: float, fewest: int, most: int) -> tuple[float, Floats]:
        """An even step in months, and its edges from the first build to ``ahead`` of the data cut.

        At least ``fewest`` lie before the data cut, unless that makes more than ``most`` in all.
        """
        past = float(self.knots[-1])
        step = max(min(usual, past / fewest), (past + ahead) / most)
        return step, step * floats(np.arange(-math.ceil(past / step), math.ceil(ahead / step) + 1))

    def starts(self, edges: Floats) -> Floats:
        """By draw and even step: the share of the fleet that starts, times its level."""
        built = self._built_by(self.cohort, self.effects.cohorts.units.size, edges)
        return self.delayed(self.effects.levels @ built, edges[1] - edges[0])

    def usual_starts(self, group: Ints, count: int, edges: Floats) -> Floats:
        """Like ``starts``, by each day's ``group``, at a level of 1 and with the usual delay."""
        delays = self.delay.months / (edges[1] - edges[0])
        waits = spread_over(delays, np.full(delays.size, 1 / delays.size), edges.size - 1)
        return convolved(self._built_by(group, count, edges), waits)

    def _built_by(self, group: Ints, count: int, edges: Floats) -> Floats:
        position = (-self.built - edges[0]) / (edges[1] - edges[0]) - 0.5
        return spread_over(position, self.shares, edges.size - 1, group, count)

    def delayed(self, built: Floats, step: float) -> Floats:
        delays = self.delay.drawn(self.effects.delay) / step
        shares, own = np.full(delays.shape, 1 / delays.shape[1]), np.arange(len(delays))[:, None]
        return convolved(built, spread_over(delays, shares, built.shape[1], own, len(delays)))

    @cached_property
    def knots(self) -> Floats:
        """The ages at which the curve is tabulated."""
        return np.linspace(0, self.built[-1] + DAY / 2, _STEPS + 1)

    @cached_property
    def _curves(self) -> Floats:
        """By draw and knot."""
        effects, cohorts, edges = self.effects, self.effects.cohorts, -self.knots[::-1]
        start, end = edges[:-1], edges[1:]
        lacking = [(-math.inf, cohorts.since)]
        if burst := effects.burst:
            lacking.append((cohorts.edges[burst.periods.start], cohorts.edges[burst.periods.stop]))
        held = 1 - sum(np.diff(np.clip(edges, *span)) for span in lacking) / (end - start)
        seen = effects.calendar(cohorts.size)[:, cohorts.period_at((start + end) / 2)]
        seen *= effects.reported(start, end) * np.maximum(held, 0)
        curves = convolved(self.starts(edges), seen[:, ::-1])[:, ::-1]
        curves = np.column_stack([curves, np.zeros(DRAWS)])
        return self.inspections.missing_from(curves, self.knots) if self.inspections else curves

    @cached_property
    def serving(self) -> Serving:
        ages = self.claim_ages
        claims = spread_over(ages / self.knots[1], np.ones(ages.size), _STEPS + 1)[0]
        return Serving.of(self._curves, claims, floats(self.knots <= self.warranty_months))

    def averaging(self, start: Floats, end: Floats) -> Floats:
        """By knot and stretch of age: what turns a curve into its mean over that stretch."""

        def below(age: Floats) -> Floats:
            x = np.clip((age - self.knots[:, None]) / self.knots[1], -1, 1)
            return x - x * np.abs(x) / 2

        return (below(end) - below(start)) * self.knots[1] / (end - start)
