"""The weighed model for a Nevada chart, where every unit's age is known and there is no usage."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from weibull_core.field import priors
from weibull_core.field.fleet.units import add_months
from weibull_core.field.likelihood.lives import WEIGHED, Life, Reached
from weibull_core.field.likelihood.returns import Coming, Plan
from weibull_core.field.likelihood.weighing import KEPT
from weibull_core.field.timing.arrivals import Arrivals, found_by_age
from weibull_core.field.timing.cohorts import Cohorts, period_for, table_of
from weibull_core.field.timing.effects import Effects, as_built, tempering
from weibull_core.field.timing.inspections import Inspections, find_inspections
from weibull_core.field.timing.serving import COMPONENTS, Serving
from weibull_core.field.timing.weighing import fit_effects
from weibull_core.life.curves import quiet
from weibull_core.life.data import LifeData
from weibull_core.numerics.arrays import Bools, Floats, Ints, floats
from weibull_core.numerics.sampling import Proposal, explored, log_sum, normalised, resampled
from weibull_core.studies.nevada_lives import ChartLives, tallied
from weibull_core.tables.nevada.reading import NevadaChart

_BINS = 48
_FEWEST_AGES = 5  # for the first to be counted apart
_STRAY_STARTS = 1e-6
_NEGLIGIBLE = 1e-3  # weight


@dataclass(frozen=True)
class ChartModel:
    """Cells are by shipment and age. Steps are the chart's periods since the first shipment."""

    chart: NevadaChart
    lives: ChartLives
    exact: bool  # whether returns lie at the ends of their periods

    @cached_property
    def _today(self) -> Ints:
        return self.chart.ages[:, -1]

    @cached_property
    def _steps(self) -> int:
        return int(self._today.max()) + (not self.chart.at_once)

    @cached_property
    def _ages(self) -> Ints:
        """At the end of each period of service."""
        return np.arange(1, math.ceil(min(self._today.max(), self.lives.warranty)) + 1)

    @cached_property
    def _seen(self) -> Bools:
        seen = self._today if self.chart.seen is None else self.chart.seen
        return self._ages <= np.minimum(seen, self._today)[:, None]

    def _by_age(self, cells: Floats | Ints) -> Floats:
        """A cell that reaches beyond the warranty counts at its last age."""
        row, column = np.nonzero(self.lives.counted)
        age = np.minimum(self.chart.ages[row, column], self._ages.size) - 1
        return table_of(row, age, floats(cells[row, column]), self._seen.shape)

    @cached_property
    def _returns(self) -> Floats:
        return self._by_age(self.lives.counted)

    @cached_property
    def _spans(self) -> Floats:
        spans = np.ones_like(self.chart.ages) if self.chart.spans is None else self.chart.spans
        return np.maximum(self._by_age(spans), 1)

    @cached_property
    def _period(self) -> int:
        return period_for(self._steps * self.chart.period, self.chart.period)

    def _period_of(self, steps: Ints) -> Ints:
        return steps * self.chart.period // self._period

    @cached_property
    def _cohort(self) -> Ints:
        return self._period_of(self._today.max() - self._today)

    @cached_property
    def _when(self) -> Ints:
        """The step of each cell; the last one for cells that have not come yet."""
        return np.minimum((self._steps - self._today)[:, None] + self._ages, self._steps) - 1

    @cached_property
    def effects(self) -> Effects:
        chart, months = self.chart, self._steps * self.chart.period
        size, shares = math.ceil(months / self._period), chart.shipped / chart.shipped.sum()
        units, repair = floats(np.bincount(self._cohort, shares)), self._period_of(self._when)
        start, cohort = repair[:, :1], self._cohort[:, None]
        starts = table_of(start[:, 0], self._cohort, shares * (self._today > 0), (size, units.size))
        cohorts = Cohorts(
            first=chart.last_month and add_months(chart.last_month.replace(day=1), 1 - months),
            period=self._period,
            edges=floats(self._period * np.arange(size + 1) - months),
            since=-months,
            units=units,
            starts=starts + _STRAY_STARTS * units,
            delay_slopes=np.zeros((size, 2)),
            counts=table_of(start, repair, self._returns, (size, size)),
            built=table_of(cohort, repair, self._returns, (units.size, size)),
            recorded=table_of(start, repair, floats(self._seen | (self._returns > 0)), (size, size))
            > 0,
        )
        # A cell that spans several periods has no place in the calendar.
        return fit_effects(cohorts, None, priors.NO_LAG_IN_A_CHART, bool(self._spans.max() == 1))

    @cached_property
    def _outside_burst(self) -> Bools:
        burst = self.effects.burst
        return ~np.isin(self._period_of(self._when), burst.periods if burst else ())

    @cached_property
    def _curves(self) -> Floats:
        """By draw and age, the weighted share of the units that is seen."""
        effects, chart, steps = self.effects, self.chart, np.arange(self._steps)
        start = floats(steps - self._steps) * chart.period
        calendar = effects.calendar(effects.cohorts.size)[:, self._period_of(steps)]
        calendar *= effects.reported(start, start + chart.period)
        units = effects.levels[:, self._cohort] * chart.shipped / chart.shipped.sum()
        ages = zip(self._when.T, (self._seen & self._outside_burst).T, strict=True)
        return np.column_stack([(units * calendar[:, when]) @ seen for when, seen in ages])

    @cached_property
    def _counts(self) -> Floats:
        return (self._returns * self._outside_burst).sum(axis=0)

    @cached_property
    def inspections(self) -> Inspections | None:
        if self.chart.period > 1 or self._spans.max() > 1:
            return None
        edges, serving = floats(np.append(0, self._ages)), self._curves.mean(axis=0)
        return find_inspections(
            edges, self._counts, serving, self.lives.warranty, self.effects.tempering
        )

    @cached_property
    def _fitted(self) -> Bools:
        """The ages that shape the curve: not the first month, nor those of services."""
        late, counts = self.inspections, self._counts
        fitted = ~late.hides(floats(self._ages) - 0.5) if late else np.ones(counts.size, dtype=bool)
        most = min(priors.MOST_IN_FIRST_WEEKS * counts.sum(), counts.sum() - priors.FEWEST_CLAIMS)
        monthly = self.chart.period == 1 and self._spans.max() == 1
        fitted[0] = not (monthly and counts.size >= _FEWEST_AGES and counts[0] <= most)
        return fitted

    @cached_property
    def _serving(self) -> Serving:
        late = self.inspections
        curves = late.missing_from(self._curves, floats(self._ages) - 0.5) if late else self._curves
        return Serving.of(curves, self._counts * self._fitted)

    @cached_property
    def _reached(self) -> Reached:
        ages, out = np.minimum(self._today, self.lives.warranty), self._today > 0
        units = self.chart.shipped + 1
        return Reached(floats(ages[out]), units[out] / units.sum())

    @cached_property
    def weighed(self) -> list[tuple[Life, float, Floats]]:
        """Each life model, the likeliest first, with its weight and equally likely parameters."""
        cells = self._returns * self._outside_burst * self._fitted
        row, age = np.nonzero(cells)
        edges = np.minimum(np.append(0.0, self._ages), self.lives.warranty)
        ends, starts = edges[age + 1], np.maximum(age + 1 - self._spans[row, age], 0)
        starts, ends, alike = tallied(ends if self.exact else starts, ends, cells[row, age])
        failures = LifeData.of(starts, None, alike, ends).condensed(_BINS)
        counts, units = cells.sum(axis=0), self.chart.shipped.sum()
        power, serving = tempering(counts.sum(), self.effects.dispersion), self._serving

        def explore(life: Life) -> tuple[Floats, Floats]:
            @quiet
            def log_density(x: Floats) -> Floats:
                own, z = x[:, :-COMPONENTS], x[:, -COMPONENTS:]
                curves, served = life.curve(self._reached, own), serving.curve(z)
                chance = (np.diff(curves.probability(edges)) * served) @ self._fitted
                fit = failures.log_likelihood(curves) + np.log(served + serving.floor) @ counts
                fit += (units - counts.sum()) * np.log(np.maximum(1 - chance, 1e-12))
                return (
                    power * fit + life.log_prior(own) + priors.STANDARD.log_density(z).sum(axis=1)
                )

            first = life.first_proposal(counts.sum(), units)
            deviations = [*np.diag(first.root), *[1] * COMPONENTS]
            return explored(
                log_density, Proposal.around([*first.centre, *[0] * COMPONENTS], deviations)
            )

        drawn, found = [explore(life) for life in WEIGHED], []
        weights = normalised([log_sum(logs) for _, logs in drawn])
        for life, (x, logs), weight in zip(WEIGHED, drawn, weights.tolist(), strict=True):
            if np.isfinite(logs).any():
                far = life.curve(self._reached, x[:, :-COMPONENTS]).height(2 * edges[-1:])[:, 0]
                found.append((life, weight, x[resampled(normalised(logs), far, KEPT)]))
        return sorted(found, key=lambda model: -model[1])

    @quiet
    def coming(self, months: int, plan: Plan, pool: float) -> Coming:
        chart, effects, past = self.chart, self.effects, self._steps * self.chart.period
        edges, total = floats(np.arange(-past, months + 1)), float(chart.shipped.sum())
        arrivals, size = Arrivals(effects, edges, floats(np.arange(months + 1))), edges.size - 1
        first = np.minimum(past - self._today * chart.period, size)
        table = table_of(
            self._cohort, first, chart.shipped / total, (effects.levels.shape[1], size + 1)
        )
        starts = effects.levels @ table[:, :size]
        planned = np.outer(effects.levels @ effects.latest, (edges >= 0) & (edges < plan.months))
        ages = np.minimum(np.arange(1.0, size + 1), self.lives.warranty * chart.period)
        returned = float(self._returns.sum()) / total

        def cumulative(life: Life, x: Floats) -> Floats:
            z, curves = x[:, -COMPONENTS:], life.curve(self._reached, x[:, :-COMPONENTS])
            rows = self._serving.matching(z)
            levels = effects.level_classes[rows] / self._serving.heights(z, rows)[:, None]
            so_far = curves.probability(floats([self._reached.typical]))
            failed = as_built(curves.probability(ages / chart.period), levels, so_far)
            steps = np.diff(found_by_age(failed, ages, ages, self.inspections, rows), prepend=0)
            if not self._fitted[0]:
                steps[:, 0] = self._counts[0] / total / np.maximum(self._curves[rows, 0], 1e-9)
            claims = total * (1 - returned) * arrivals.of_unclaimed(starts[rows], steps, rows)
            return (
                claims + plan.future_units * arrivals.known(planned[rows, :-1], steps, rows)[:, 1:]
            )

        models = [model for model in self.weighed if model[1] > _NEGLIGIBLE]
        drawn = np.concatenate([cumulative(life, x) for life, _, x in models])
        weights = np.repeat([weight for _, weight, _ in models], KEPT)
        return Coming.weighed(drawn, weights, pool, priors.DRIFT, effects.dispersion)
