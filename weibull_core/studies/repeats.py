"""Repeat repairs: every replacement is a new part, with a life of its own."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from weibull_core.errors import FitError, InputError
from weibull_core.field.eckel.candidates import FEWEST_REACHED
from weibull_core.field.fleet.selection import Filters, months_between, select, vehicles
from weibull_core.field.fleet.units import Fleet
from weibull_core.field.forecast import forecast
from weibull_core.field.result import Forecast
from weibull_core.life.data import LifeData, Times
from weibull_core.life.fitting import Fit, fit_sample, sample_of
from weibull_core.numerics.arrays import Floats, Ints
from weibull_core.results import Result
from weibull_core.tables.claims.reading import Claims, with_each_part
from weibull_core.tables.sources.grid import Cells
from weibull_core.text import Language, Notice, Places, Text

_RATES = 400
_BY_CHANCE = 0.0015  # for a count of repeats so far from the expected one
_MATERIAL = 1.5  # times the repeats expected, or its inverse


@dataclass(frozen=True)
class Repeats(Result):
    """The life of first parts against that of all parts, replacements included."""

    forecast: Forecast
    first: Fit  # original parts only
    all_parts: Fit
    repeats: int
    expected_repeats: float  # if replacements lasted like the originals
    warnings: tuple[Notice, ...]

    @property
    def alike(self) -> bool:
        """Whether replacements last like the originals, as one curve through both assumes."""
        from scipy.special import pdtr, pdtrc

        count, expected = self.repeats, max(self.expected_repeats, 1e-9)
        chance = pdtrc(count - 1, expected) if count > expected else pdtr(count, expected)
        return bool(chance > _BY_CHANCE) or 1 / _MATERIAL < count / expected < _MATERIAL

    def to_dict(self, language: Language = "en", places: Places = None) -> dict[str, Any]:
        at = self.forecast.at
        fits = {
            key: {**fit.to_dict(language, places), "probability": float(fit.probability(at))}
            | {"failures": fit.sample.all_data.failed}
            for key, fit in (("first_failures", self.first), ("all_parts", self.all_parts))
        }
        counts = {
            "repeats": self.repeats,
            "expected_repeats": self.expected_repeats,
            "alike": self.alike,
        }
        warnings = [notice.to_dict(language, places) for notice in self.warnings]
        return {"at": at, **fits, **counts, "warnings": warnings}


def repeat_repairs(
    claims: Claims, fleet: Fleet, *, filters: Filters | None = None, **options: Any
) -> Repeats:
    """``options`` are those of ``forecast``, whose mileage gives the running parts their km."""
    if "vin" not in claims or not (claims["vin"] != "").any():
        raise InputError(_NO_VIN)
    first = forecast(claims, fleet, filters=filters, **options)
    for question in first.study.questions():
        raise InputError(question.text)
    if fleet.claims_from and fleet.claims_from > fleet.produced_from:
        raise InputError(_STARTS_LATE)
    if (first.study.selection.weights != 1).any():
        raise InputError(_SAMPLE(column=claims.header("claim_weight")))
    if first.eckel is None:
        raise FitError(first.eckel_refusal or _NO_VIN)
    fleet, every = first.study.fleet, select(claims, fleet, filters, repeats=True)
    vehicle = vehicles(claims)
    # Where the first repair is unusable, the later parts' lives are unknown as well.
    counted = np.isin(vehicle[every.used], vehicle[first.study.selection.used])
    start, months = every.dates("registration_date")[counted], every.months[counted]
    vehicle = vehicle[every.used][counted]
    km = (
        np.maximum(months, 0.01)
        if first.study.in_months
        else _completed(every.km[counted], months, vehicle)
    )
    order = np.lexsort((km, vehicle))
    km, vehicle, start, months = km[order], vehicle[order], start[order], months[order]
    again, last = np.diff(vehicle, prepend=-1) == 0, np.diff(vehicle, append=-1) != 0
    lives = np.diff(km, prepend=0)[again]
    driven = _driven(first)
    now = _km_now(km[last], months[last], start[last], fleet, driven)
    replacements = Times(np.maximum(now - km[last], 0), np.ones(now.size))
    curve = first.likelihood if first.likelihood else first.eckel
    unfailed = driven.count * (1 - curve.probability(driven.t))
    originals = Times(driven.t, unfailed * (fleet.units - now.size) / unfailed.sum())
    both = Times(
        *(
            np.concatenate([getattr(t, key) for t in (originals, replacements)])
            for key in ("t", "count")
        )
    )
    only_first = _johnson(km[~again], originals, first.eckel)
    exposed = np.concatenate([lives, replacements.t])
    expected = float(-only_first.curve.log_survival(exposed[exposed > 0]).sum())
    warnings = list(first.study.notices())
    if doubles := int((lives <= 0).sum()):
        warnings.insert(0, Notice("duplicate_claims", _DOUBLES(count=doubles)))
    if "part" in claims and _share_no_part(every.counted["part"][counted]):
        warnings.insert(0, Notice("several_parts", _SEVERAL_PARTS))
    pooled = _johnson(np.concatenate([km[~again], lives[lives > 0]]), both, first.eckel)
    return Repeats(
        first, only_first, pooled, int((lives > 0).sum()), expected, (*pooled.warnings, *warnings)
    )


def _completed(km: Floats, months: Floats, vehicle: Ints) -> Floats:
    """A missing reading follows from the age, at the vehicle's own rate or else the claims'."""
    known = (km > 0) & (months > 0)
    if not np.isnan(km).any() or not known.any():
        return km
    rates = np.full(vehicle.max() + 1, np.median(km[known] / months[known]))
    rates[vehicle[known]] = km[known] / months[known]
    return np.where(np.isnan(km), np.maximum(rates[vehicle] * months, 1), km)


def _share_no_part(parts: Cells) -> bool:
    named = parts[parts != ""]
    return named.size > 0 and not any(rows.all() for rows in with_each_part(named).values())


def _driven(first: Forecast) -> Times:
    """How far the units have got within the warranty, and the share at each distance."""
    fleet = first.study.fleet
    mileage = (first.likelihood and first.likelihood.mileage) or first.mileage
    rates = mileage.quantile((np.arange(_RATES) + 0.5) / _RATES) if mileage else np.ones(_RATES)
    ages, shares = fleet.ages()
    ages, shares = ages[ages > 0], shares[ages > 0]
    km = np.minimum(np.outer(ages, rates), fleet.warranty_km or np.inf).ravel()
    driven = Times(km, np.repeat(shares / _RATES, _RATES)).condensed(900)
    # Units not yet in service have run nothing, but they are among the unfailed.
    return Times(np.append(driven.t, 1e-9), np.append(driven.count, max(1 - shares.sum(), 0)))


def _km_now(km: Floats, months: Floats, start: np.ndarray, fleet: Fleet, driven: Times) -> Floats:
    """At the vehicle's own rate so far; without dates, the mean of the units that got further."""
    age = np.minimum(
        months_between(start, np.datetime64(fleet.data_cut)), fleet.warranty_months or np.inf
    )
    order = np.argsort(-driven.t)
    t, share = driven.t[order], driven.count[order] + 1e-300
    further = np.interp(km, t[::-1], (np.cumsum(t * share) / np.cumsum(share))[::-1])
    now = np.where(months > 0, km * age / np.where(months > 0, months, 1), further)
    return np.minimum(now, fleet.warranty_km or np.inf)


def _johnson(lives: Floats, running: Times, eckel: Fit) -> Fit:
    kept = running.t > 0
    data = LifeData.right_censored(
        Times(lives, np.ones(lives.size)), Times(running.t[kept], running.count[kept])
    )
    sample, asked = sample_of(data), eckel.sample
    order = np.argsort(-running.t)
    reach = running.t[order][
        min(int(np.searchsorted(np.cumsum(running.count[order]), FEWEST_REACHED)), order.size - 1)
    ]
    unreached = int((lives > reach).sum())
    sample = replace(sample, skip_first=asked.skip_first, skip_last=max(unreached, 1))
    return fit_sample(sample, eckel.recipe)


_STARTS_LATE = Text(
    "An export that begins at {@claims_from} cannot tell a vehicle's first repair from a later "
    "one. Export the earlier repairs too.",
    "Ein Export ab {@claims_from} kann die erste Reparatur eines Fahrzeugs nicht von späteren "
    "unterscheiden. Bitte auch die früheren Reparaturen exportieren.",
)
_SAMPLE = Text(
    "By “{column}”, these claims are a sample, which can lack a vehicle's other repairs. Repeat "
    "repairs need an export of all claims.",
    "Laut „{column}“ sind diese Fälle eine Stichprobe, in der weitere Reparaturen eines Fahrzeugs "
    "fehlen können. Wiederholreparaturen brauchen einen Export aller Fälle.",
)
_NO_VIN = Text(
    "Repeat repairs are told by the vehicle. Fill in the column Vehicle (VIN), or pick it with "
    "{@columns}.",
    "Wiederholreparaturen erkennt man am Fahrzeug. Bitte die Spalte Fahrzeug (FIN) füllen oder "
    "über {@columns} wählen.",
)
_DOUBLES = Text(
    "Taken as duplicates: {count} {count:claim|claims} at the vehicle's last mileage.",
    "Als doppelt gewertet: {count} {count:Fall|Fälle} bei der letzten Laufleistung des Fahrzeugs.",
)
_SEVERAL_PARTS = Text(
    "The claims name several parts, and any second claim counts as a replacement failing. Select "
    "one part in {@filters}.",
    "Die Fälle nennen mehrere Bauteile, und jeder Folgefall gilt als Ausfall eines Ersatzteils. "
    "Bitte in {@filters} ein Bauteil wählen.",
)
