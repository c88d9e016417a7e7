"""The claims as an age-period-cohort table: by production, start of use and repair.

Times are months since the end of the data cut's day, so the past is negative.
"""

import math
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from weibull_core.field import priors
from weibull_core.field.fleet.selection import Selection, dates_of
from weibull_core.field.fleet.units import Fleet, add_months
from weibull_core.field.timing.waiting import Delay
from weibull_core.months import DAYS_PER_MONTH
from weibull_core.numerics.arrays import Bools, Floats, Ints, floats
from weibull_core.tables.values.dates import Days, few_days_a_month

DAY = 1 / DAYS_PER_MONTH
_PERIODS = (1, 2, 3, 6, 12)  # months
_MOST_PERIODS = 72
_RECENT = 4  # periods in which the day of a repair tells something about the lag
_MOSTLY = 0.8  # of the claims must have a production date for the cohorts to rest on it
_FEWEST_LATER = 0.03  # share of the rows
_STRAY_STARTS = 0.002  # share of the units that start in any period at all


@dataclass(frozen=True)
class Cohorts:
    first: date | None  # month of the first period; None where the calendar is not known
    period: int  # months
    edges: Floats  # of the periods up to the data cut, which may fall within the last
    since: float  # from when on the export holds repairs
    units: Floats  # share of the fleet in each cohort, which is a period of production
    starts: Floats  # by period of start and cohort: share of the fleet
    delay_slopes: Floats  # by period of start: ln(starts) against the delay's two normals
    counts: Floats  # claims by period of start and of repair
    built: Floats | None  # claims by cohort and period of repair, where production dates are known
    recorded: Bools  # like ``counts``: the cells that the export covers
    exported: float = 0.0  # until when the export evidently goes on beyond the data cut
    # The days of the repairs, where these are dated to the day, and how many each has.
    days: Floats = field(default_factory=lambda: np.empty(0))
    day_counts: Floats = field(default_factory=lambda: np.empty(0))

    @classmethod
    def of(cls, selection: Selection, fleet: Fleet, delay: Delay) -> "Cohorts":
        first = np.datetime64(fleet.produced_from, "M")
        last = np.datetime64(max(fleet.data_cut, fleet.produced_to), "M")
        period = period_for(int((last - first).astype(np.int64)) + 1)

        def period_of(days: Days) -> Ints:
            return (days.astype("datetime64[M]") - first).astype(np.int64) // period

        size = int(period_of(np.array([fleet.data_cut], "datetime64[D]"))[0]) + 1
        edges = time_of(first + (period * np.arange(size + 1)).astype("timedelta64[M]"), fleet)
        days, shares = fleet.build_days()
        cohort = period_of(days)
        units = floats(np.bincount(cohort, shares))

        def starts(normals: list[float]) -> Floats:
            times = time_of(days, fleet)[:, None] + DAY / 2 + delay.drawn(floats([normals]))
            begun = np.minimum(np.searchsorted(edges, times, "right") - 1, size - 1)
            weights = shares[:, None] * (times < 0) / times.shape[1]
            table = table_of(begun, cohort[:, None], weights, (size, units.size))
            return table + _STRAY_STARTS * units / size

        built, start, repair = (
            selection.dates(f"{key}_date") for key in ("production", "registration", "repair")
        )
        since = float(time_of(np.array(fleet.claims_from or fleet.produced_from), fleet))
        dated = (repair >= start) & (time_of(repair, fleet) >= since - DAY / 2)
        dated &= (start >= first) & ~in_first_weeks(selection)
        built, start, repair = built[dated], start[dated], repair[dated]
        weights, repaired = relative_weights(selection.weights)[dated], period_of(repair)
        by_cohort, slopes = None, np.zeros((size, 2))
        if np.count_nonzero(~np.isnat(built)) > _MOSTLY * built.size:
            usual = np.timedelta64(round(delay.months.mean() / DAY), "D")
            made = period_of(np.where(np.isnat(built), start - usual, built))
            made = made.clip(0, units.size - 1)
            weights = weights * (units[made] > 0)
            by_cohort = table_of(made, repaired, weights, (units.size, size))
        else:
            steps = [
                [np.log(starts([*s * axis]).sum(axis=1)) for s in (1, -1)] for axis in np.eye(2)
            ]
            slopes = np.column_stack([(more - less) / 2 for more, less in steps])
        distinct, index = np.unique(repair, return_inverse=True)
        by_day = (
            0 if few_days_a_month(distinct) or "repair_date" in selection.counted.spans else None
        )
        return cls(
            first=first.item(),
            period=period,
            edges=edges,
            since=since,
            units=units,
            starts=starts([0, 0]),
            delay_slopes=slopes,
            counts=table_of(period_of(start), repaired, weights, (size, size)),
            built=by_cohort,
            recorded=np.triu(np.ones((size, size), dtype=bool)),
            exported=_exported(selection, fleet),
            days=time_of(distinct, fleet)[:by_day],
            day_counts=floats(np.bincount(index, weights))[:by_day],
        )

    @property
    def size(self) -> int:
        return self.edges.size - 1

    @property
    def covered(self) -> tuple[Floats, Floats]:
        """The start and end of what the export holds of each period."""
        edges = np.clip(self.edges, self.since, 0)
        return edges[:-1], edges[1:]

    def period_at(self, times: Floats) -> Ints:
        later = self.size + (times - self.edges[-1]) // self.period
        earlier = np.maximum(np.searchsorted(self.edges, times, "right") - 1, 0)
        return np.where(times < self.edges[-1], earlier, later).astype(np.int64)

    def month(self, period: int) -> date | None:
        return self.first and add_months(self.first, period * self.period)

    def repair_spans(self) -> tuple[Floats, Floats, Floats]:
        """From when to when so many claims were repaired; recent ones by the day, if known."""
        (start, end), counts = self.covered, self.counts.sum(axis=0)
        older = max(self.size - _RECENT, 0) if self.days.size else self.size
        recent = self.days > self.edges[older] - DAY / 2
        return (
            np.append(start[:older], self.days[recent]),
            np.append(end[:older], self.days[recent] + DAY),
            np.append(counts[:older], self.day_counts[recent]),
        )

    def without(self, periods: range) -> "Cohorts":
        """As if the export lacked the repairs of these periods."""
        kept = ~np.isin(np.arange(self.size), periods)
        return replace(
            self,
            counts=self.counts * kept,
            built=None if self.built is None else self.built * kept,
            recorded=self.recorded & kept,
            day_counts=self.day_counts * kept[self.period_at(self.days + DAY / 2)],
        )


def period_for(months: int, step: int = 1) -> int:
    """The shortest period of whole steps in which so many months are few enough."""
    fitting = (own for own in _PERIODS if own % step == 0 and months <= own * _MOST_PERIODS)
    whole = math.lcm(step, 12)
    return next(fitting, whole * math.ceil(months / whole / _MOST_PERIODS))


def time_of(days: Days, fleet: Fleet) -> Floats:
    """Of the start of each day."""
    passed = days.astype("datetime64[D]") - np.datetime64(fleet.data_cut)
    return (floats(passed / np.timedelta64(1, "D")) - 1) * DAY


def _exported(selection: Selection, fleet: Fleet) -> float:
    """By the median of the later repairs, since the last ones may be slips of the pen."""
    times = time_of(dates_of(selection.claims, "repair_date"), fleet)
    later = times[times >= 0]
    enough = later.size >= max(priors.FEWEST_CLAIMS, _FEWEST_LATER * times.size)
    return float(np.median(later)) if enough else 0.0


def in_first_weeks(selection: Selection) -> Bools:
    """The claims that are counted apart; none if they are much of what there is."""
    young = selection.months_range[1] < priors.FIRST_WEEKS
    most = min(priors.MOST_IN_FIRST_WEEKS * young.size, young.size - priors.FEWEST_CLAIMS)
    return young & (young.sum() <= most)


def relative_weights(weights: Floats) -> Floats:
    """Scaled so that their sum is the effective sample size: a weight adds no evidence."""
    return weights * weights.sum() / ((weights**2).sum() or 1)


def table_of(rows: Ints, columns: Ints, weights: Floats, shape: tuple[int, int]) -> Floats:
    cells = (rows * shape[1] + columns).ravel()
    return floats(np.bincount(cells, weights.ravel(), shape[0] * shape[1])).reshape(shape)
