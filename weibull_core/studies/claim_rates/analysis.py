"""A month's projection is its own claims so far, plus what the forecast says is still due."""

import math
from dataclasses import dataclass

import numpy as np

from weibull_core.errors import FitError, InputError
from weibull_core.field.fleet.selection import Selection, select
from weibull_core.field.fleet.units import require_positive
from weibull_core.field.likelihood.estimate import Likelihood
from weibull_core.field.likelihood.returns import Price
from weibull_core.field.result import Forecast
from weibull_core.field.timing.cohorts import DAY, time_of
from weibull_core.life.ranks import tail_of
from weibull_core.numerics.arrays import Bools, Floats, Ints, floats
from weibull_core.studies.claim_rates.due import Due
from weibull_core.studies.claim_rates.result import ClaimRates, Figure, Rate
from weibull_core.text import Notice, Text

USUAL_MONTHS = 12.0
_MOST_MONTHS = 600
_MOSTLY = 0.8  # of the claims must have the dates for an observed figure
_TRIALS, _SEED = 5, 1939  # for each draw


def claim_rates(
    forecast: Forecast, months_in_service: float = USUAL_MONTHS, target: float | None = None
) -> ClaimRates:
    """Claims per 1,000, ppm and cost per vehicle by production month. ``target`` is per 1,000."""
    check_rates(months_in_service, target)
    study, likelihood = forecast.study, forecast.likelihood
    if likelihood is None:
        raise FitError(forecast.warnings[0].text)
    fleet, first = study.fleet, study.selection
    claims = first
    if first.count("repeated"):
        claims = select(first.claims, fleet, first.filters, repeats=True)
    warranty = likelihood.service.warranty_months
    age = min(months_in_service, warranty)
    days, shares = fleet.build_days()
    months, index = np.unique(days.astype("datetime64[M]"), return_inverse=True)
    units = floats(np.bincount(index, shares)) * fleet.units
    built = claims.dates("registration_date" if fleet.by_registration else "production_date")
    built = built.astype("datetime64[M]")
    own = np.where(np.isin(built, months), np.searchsorted(months, built), months.size)
    repeats = max(float(claims.weights.sum() / first.weights.sum()) - 1, 0)
    due = Due.of(likelihood, index[::-1], age, repeats)
    aged = ~np.isnan(claims.months)
    tally = _Tally(due, own, aged, aged & ((claims.months <= age) | (age >= warranty)))
    mean, trials = _still_due(due, claims, likelihood)
    units, confidence = np.append(units, fleet.units), likelihood.confidence
    counts, tried = tally.figures(claims.weights, mean, trials, units / 1000, confidence)
    costs: list[Figure | None] = [None] * units.size
    if price := Price.of(forecast.plan, claims.costs):
        paid = np.full(aged.size, price.mean)
        if price.claims and claims.costs is not None:
            paid = np.nan_to_num(claims.costs, nan=price.mean)
        rest = mean * price.mean, _priced(trials, price)
        costs = [*tally.figures(claims.weights * paid, *rest, units, confidence)[0]]
    known, whole = (_with_total(own) for own in (due.known, due.known + due.rest))
    complete = np.median(known / np.maximum(whole, 1e-300), axis=0)
    above = [None] * units.size if target is None else (tried > target).mean(axis=0).tolist()
    columns = [*months.tolist(), None], units.tolist(), complete.tolist(), counts, costs, above
    *rates, total = (Rate(*row) for row in zip(*columns, strict=True))
    units_known = bool(fleet.production) or months.size == 1
    warnings = [doubt for doubt in forecast.doubts if doubt.code != "out_of_reach"]
    warnings += [Notice("even_production", _EVEN)] * (not units_known)
    if age < months_in_service:
        warnings.append(Notice("beyond_warranty", _BEYOND(asked=months_in_service, age=age)))
    return ClaimRates(
        age, target, total, tuple(rates), units_known, claims.currency, confidence, tuple(warnings)
    )


def check_rates(months_in_service: float, target: float | None) -> None:
    require_positive(months_in_service, "rates_months")
    if months_in_service > _MOST_MONTHS:
        raise InputError(_TOO_OLD(months=months_in_service, most=_MOST_MONTHS))
    if target is not None and not 0 <= target < math.inf:
        raise InputError(_NO_TARGET)


@dataclass(frozen=True)
class _Tally:
    """Where each claim counts. One that lacks an age or a month is shared out as claims are due."""

    due: Due
    month: Ints  # one past the last where it is not known
    aged: Bools
    within: Bools

    def figures(
        self, values: Floats, mean: Floats, trials: Floats, units: Floats, confidence: float
    ) -> tuple[list[Figure], Floats]:
        """For each month and then the fleet; and their trials. ``values`` are the claims'."""
        due, count = self.due, units.size - 1
        own = floats(np.bincount(self.month, values * self.within, count + 1))
        young = due.known.sum(axis=1) / due.so_far.sum(axis=1)
        loose = own[-1] + values[~self.aged].sum() * young
        shares = (due.known + 1e-300) / (due.known + 1e-300).sum(axis=1, keepdims=True)
        shared = loose[:, None] * shares
        middle = np.median(shared + mean, axis=0)  # scaled, so that the months add up to the fleet
        middle *= np.median((shared + mean).sum(axis=1)) / max(middle.sum(), 1e-300)
        expected = _with_total(own[:-1] + middle) / units
        tried = _with_total(own[:-1] + np.tile(shared, (_TRIALS, 1)) + trials) / units
        tail = tail_of(confidence)
        lower, upper = np.quantile(tried, [tail, 1 - tail], axis=0)
        placed, dated = np.mean(self.aged & (self.month < count)), self.aged.mean()
        shown = [*[placed > _MOSTLY] * count, dated > _MOSTLY]
        observed = (np.append(own[:-1], own.sum()) / units).tolist()
        ends = zip(expected, np.minimum(lower, expected), np.maximum(upper, expected), strict=True)
        return [
            Figure(seen if is_shown else None, *map(float, row))
            for seen, is_shown, row in zip(observed, shown, ends, strict=True)
        ], tried


def _still_due(due: Due, claims: Selection, likelihood: Likelihood) -> tuple[Floats, Floats]:
    """Claims by month: each draw's mean, at the height of the export's count, and trials."""
    effects, weights = likelihood.service.effects, claims.weights
    if claims.fleet:
        repairs = time_of(claims.dates("repair_date"), claims.fleet) + DAY / 2
        weights = weights[~effects.in_burst(repairs)]
    count = float(weights.sum())
    mean = due.rest * count / due.ordinary.sum(axis=1, keepdims=True)
    scatter = effects.dispersion * float(weights @ weights) / count
    random, means = np.random.default_rng(_SEED), np.tile(mean, (_TRIALS, 1))
    heights = random.gamma(count / scatter, scatter / count, (len(means), 1))
    return mean, scatter * floats(random.poisson(means * heights / scatter))


def _priced(counts: Floats, price: Price) -> Floats:
    """The mean price is uncertain for all months alike, and each claim scatters around it."""
    random = np.random.default_rng(_SEED + 1)
    shared = random.standard_normal((len(counts), 1)) / math.sqrt(max(price.claims, 1))
    spread = np.sqrt(np.log1p(price.scatter**2 / np.maximum(counts, 1)))
    own = spread * random.standard_normal(counts.shape) - spread**2 / 2
    return counts * price.mean * np.exp(price.scatter * shared + own)


def _with_total(by_month: Floats) -> Floats:
    return np.concatenate([by_month, by_month.sum(axis=-1, keepdims=True)], axis=-1)


_EVEN = Text(
    "The months' figures take production to be even, so a high one may only mean that more were "
    "built. To judge a month, give the units by month in {@production}.",
    "Die Monatswerte setzen gleichmäßige Produktion voraus; ein hoher kann also bloß heißen, dass "
    "mehr gebaut wurde. Um einen Monat zu beurteilen, bitte die Stückzahl je Monat in "
    "{@production} angeben.",
)
_BEYOND = Text(
    "Claims end with the warranty, so the figures are for {age} months in service, not {asked}.",
    "Mit der Garantie enden die Fälle; die Werte gelten daher für {age} Monate im Betrieb, nicht "
    "für {asked}.",
)
_TOO_OLD = Text(
    "{@rates_months} is {months} months, and the limit is {most}. Is it a distance?",
    "{@rates_months} beträgt {months} Monate; die Grenze liegt bei {most}. Ist es eine Strecke?",
)
_NO_TARGET = Text("{@rates_target} must be 0 or more.", "{@rates_target} muss mindestens 0 sein.")
