"""The claims as the likelihood takes them: which show what, and what is set aside."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from weibull_core.errors import FitError
from weibull_core.field import priors
from weibull_core.field.eckel.mileage import ThreePointMileage
from weibull_core.field.fleet.field_data import Study
from weibull_core.field.fleet.rates import stand_ins
from weibull_core.field.fleet.selection import Selection
from weibull_core.field.timing.cohorts import in_first_weeks, relative_weights
from weibull_core.field.timing.service import COARSE
from weibull_core.months import DAYS_PER_MONTH
from weibull_core.numerics.arrays import Bools, Floats, floats
from weibull_core.text import Text

_CLASSES = 10  # of age and of rate, where there are too many claims to take one by one
_NO_HANDOVER = 1e-6
_ROUNDINGS, _MOSTLY = (10_000, 5000, 1000, 500, 100, 50, 10), 0.8


@dataclass(frozen=True)
class Driven:
    """Odometer readings at known ages. Each may stand for several."""

    km: Floats
    months: Floats
    count: Floats

    def condensed(self) -> "Driven":
        """Two readings for each class of age and rate, with its mean and variance of ln(rate)."""
        if self.km.size <= 2 * _CLASSES**2:
            return self
        logs = np.log(self.km / self.months)
        classes = _class_of(np.log(self.months + 1)) * (_CLASSES + 1) + _class_of(logs)
        index = np.unique(classes, return_inverse=True)[1]
        count = floats(np.bincount(index, self.count))

        def mean(values: Floats) -> Floats:
            return np.bincount(index, self.count * values) / count

        centre, months = mean(logs), np.tile(mean(self.months), 2)
        spread = np.sqrt(mean((logs - centre[index]) ** 2))
        rates = np.exp(np.concatenate([centre - spread, centre + spread]))
        return Driven(rates * months, months, np.tile(count / 2, 2))

    def log_rates(self) -> tuple[float, float]:
        """Their mean and deviation."""
        logs = np.log(self.km / self.months)
        mean = float(np.average(logs, weights=self.count))
        return mean, max(float(np.average((logs - mean) ** 2, weights=self.count)) ** 0.5, 0.02)


def _class_of(values: Floats) -> Floats:
    return np.floor((values - values.min()) * _CLASSES / (np.ptp(values) + 1e-9))


@dataclass(frozen=True)
class Observed:
    """``shown`` are the claims that show all that the model is about: km and age, or one of them.

    Every other claim is still a failure. It also adds to the count of those that are nearest to it
    in what it does show, so that gaps which depend on age or distance bias nothing.
    """

    shows: Literal["both", "km", "age"]
    shown: Driven  # NaN for what they do not show
    age_range: tuple[Floats, Floats]  # of each of these
    claims: float  # all but those set aside or left out
    set_aside: float  # repairs at handover, or in the first weeks
    handover: float  # km, or months where there are no km
    typical: float  # the claims' median rate; 1 without km
    units: float  # fewer than the fleet's where a claim stands for several
    youngest: float  # months; younger claims are set aside
    rounding: float = 0.0  # the step to which the km are rounded

    @classmethod
    def of(
        cls, study: Study, mileage: ThreePointMileage | None, kept: Bools, first_weeks: bool
    ) -> "Observed":
        """``mileage`` is the fleet's, if it is known. ``first_weeks`` sets those weeks aside."""
        youngest = _youngest(study.selection, kept) if first_weeks else 0.0
        if study.in_months:
            return _ages_only(study, kept, youngest)
        km, months, rates = study.selection.km, study.selection.months, study.rates
        if not (rates.kept.any() or mileage):
            raise FitError(_TOO_FEW_COMPLETE(count=0, needed=priors.FEWEST_COMPLETE))
        typical = float(np.median(rates.values[rates.kept]) if rates.kept.any() else mileage.q632)  # type: ignore[union-attr]
        # Where ages are too vague to tell the first weeks, their distance stands for them.
        vague = first_weeks and not _by_the_day(study.selection)
        days, share = (priors.FIRST_WEEKS, 3) if vague else (priors.HANDOVER_MONTHS, 1)
        handover = min(typical * days, float(np.nanmedian(km)) * share * priors.HANDOVER_SHARE)
        # Readings that were rounded to zero arrive as missing, and are told by their age.
        rounding = _rounding(km[~np.isnan(km)])
        handover, young = max(handover, rounding / 2), rounding / typical
        early = np.where(np.isnan(km), months <= max(days, young), km <= handover)
        early &= ~(months > max(1, young))
        early |= np.where(np.isnan(months), km / typical, months) < youngest
        sound = kept & ~early & ~(rates.values > rates.highest)
        has_age = sound & (months > 0)
        has_km = sound & (km > handover) & ~(rates.values < typical * priors.SLOWEST)
        complete = has_km & has_age
        by_km = bool(mileage and complete.sum() < max(has_km.sum() / 2, priors.FEWEST_COMPLETE))
        shown = has_km if by_km else complete
        _require(shown, kept, mileage)
        count = np.ones(shown.sum()) + stand_ins(km[shown], km[has_km & ~shown])
        if not by_km or has_age[shown].all():
            count += stand_ins(months[shown], months[has_age & ~shown])
        (lower, upper), weights = (
            study.selection.months_range,
            relative_weights(study.selection.weights),
        )
        count *= weights[shown]
        return cls(
            "km" if by_km else "both",
            Driven(km[shown], months[shown], count * weights[shown].sum() / count.sum()),
            (lower[shown], upper[shown]),
            float(weights[kept & ~early].sum()),
            float(weights[kept & early].sum()),
            handover,
            typical,
            _units(study),
            youngest,
            rounding,
        )

    def by_age(self, edges: Floats) -> Floats:
        """The claims between these ages, each spread over its range."""
        lower, upper = self.age_range
        below = [np.clip((edge - lower) / (upper - lower + 1e-9), 0, 1) for edge in edges[1:-1]]
        totals = floats([0, *(own @ self.shown.count for own in below), self.shown.count.sum()])
        return np.diff(totals)

    @property
    def km_range(self) -> tuple[Floats, Floats]:
        km, half = self.shown.km, self.rounding / 2
        return np.maximum(km - half, self.handover), km + half

    @cached_property
    def age_error(self) -> float:
        """The deviation of an age that is known only within its range, in months."""
        lower, upper = self.age_range
        return 0.0 if self.shows != "both" else float(np.median(upper - lower)) / 4


def _rounding(km: Floats) -> float:
    return next((step for step in _ROUNDINGS if np.mean(km % step == 0) >= _MOSTLY), 0)


def _units(study: Study) -> float:
    selection = study.selection
    return study.fleet.units * float(
        relative_weights(selection.weights).sum() / selection.weights.sum()
    )


def _by_the_day(selection: Selection) -> bool:
    lower, upper = selection.months_range
    return bool(2 * np.count_nonzero(upper - lower <= COARSE) > lower.size)


def _youngest(selection: Selection, kept: Bools) -> float:
    young = selection.months_range[1] < priors.FIRST_WEEKS
    apart = np.array_equal(young, in_first_weeks(selection)) and _by_the_day(selection)
    return priors.FIRST_WEEKS if apart and (kept & ~young).sum() >= priors.FEWEST_CLAIMS else 0.0


def _ages_only(study: Study, kept: Bools, youngest: float) -> Observed:
    months, (lower, upper) = study.selection.months, study.selection.months_range
    # Ages in whole days end half a day later than they say.
    handover = (math.floor(priors.HANDOVER_MONTHS * DAYS_PER_MONTH) + 0.5) / DAYS_PER_MONTH
    if (upper - lower > COARSE).any():
        handover = _NO_HANDOVER
    early, weights = (
        (upper <= handover) | (months < youngest),
        relative_weights(study.selection.weights),
    )
    shown = kept & ~early & (months > 0)
    _require(shown, kept, None)
    driven = Driven(np.full(shown.sum(), np.nan), months[shown], weights[shown])
    counts = float(weights[kept & ~early].sum()), float(weights[kept & early].sum())
    ranges = lower[shown], upper[shown]
    return Observed("age", driven, ranges, *counts, handover, 1.0, _units(study), youngest)


def _require(shown: Bools, counted: Bools, mileage: ThreePointMileage | None) -> None:
    needed = priors.FEWEST_WITH_MILEAGE if mileage else priors.FEWEST_CLAIMS
    if counted.size < needed:
        raise FitError(_TOO_FEW(count=counted.size, needed=needed))
    if shown.sum() < (needed := min(needed, priors.FEWEST_COMPLETE)):
        raise FitError(_TOO_FEW_COMPLETE(count=int(shown.sum()), needed=needed))


_TOO_FEW = Text(
    "A forecast needs {needed} claims, and there are {count}.",
    "Eine Prognose braucht {needed} Fälle, vorhanden sind {count}.",
)
_TOO_FEW_COMPLETE = Text(
    "A forecast needs {needed} claims with plausible dates and mileage, beyond the first days of "
    "use, and there are {count}. Add the dates, or enter the three points in {@mileage}.",
    "Eine Prognose braucht {needed} Fälle mit plausiblen Daten und Laufleistungen nach den ersten "
    "Nutzungstagen, vorhanden sind {count}. Bitte die Daten ergänzen oder die drei Punkte in "
    "{@mileage} eingeben.",
)
