"""Claims per unit built, by production month and age: which months belong together."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from weibull_core.errors import InputError
from weibull_core.field.fleet.field_data import Study
from weibull_core.field.fleet.selection import Filters, months_between, select
from weibull_core.field.fleet.units import Fleet, month_end
from weibull_core.field.timing.cohorts import relative_weights
from weibull_core.months import DAYS_PER_MONTH
from weibull_core.numerics.arrays import Bools, Floats, floats
from weibull_core.results import Result
from weibull_core.studies.export import Export
from weibull_core.studies.timeline import EVEN_PRODUCTION, NO_UNITS
from weibull_core.tables.claims.reading import Claims
from weibull_core.tables.values.dates import Days
from weibull_core.text import Language, Notice, Places, Text

AGES = (1, 3, 6, 12, 18, 24, 36)
_FALSE_ALARM = 0.05  # for the whole table
_MATERIAL = 1.5  # times the other months' rate, or its inverse
_LEAST_HELD = 1 / 3  # of a month's claims up to an age, for the rest to be filled in
_FLOOR = 0.01  # of the mean hazard
_FEWEST_SEEN = 0.01  # of the units that reached an age; with fewer, the export lacks that age


@dataclass(frozen=True)
class Isochrones(Result):
    """Claims per unit by production month and months in service."""

    months: tuple[date, ...]
    units: Floats
    rates: Floats  # months by ages; NaN where the export does not show the month that old
    ratios: Mapping[date, float]  # of the months that stand out, to the others
    clearest_at: Mapping[date, int]  # the age at which each of those ratios was found
    warnings: tuple[Notice, ...]

    @property
    def compared(self) -> bool:
        return bool((~np.isnan(self.rates[:, 0])).sum() > 1)

    def to_dict(self, language: Language = "en", places: Places = None) -> dict[str, Any]:
        months = [
            {
                "month": f"{month:%Y-%m}",
                "units": units,
                "rates": [None if np.isnan(rate) else rate for rate in rates],
                "stands_out": self.ratios.get(month),
            }
            for month, units, rates in zip(
                self.months, self.units.tolist(), self.rates.tolist(), strict=True
            )
        ]
        warnings = [notice.to_dict(language, places) for notice in self.warnings]
        return {"ages": list(AGES), "months": months, "warnings": warnings}


def isochrones(claims: Claims, fleet: Fleet, *, filters: Filters | None = None) -> Isochrones:
    """Claims per unit of each production month at equal ages, and the months that stand out."""
    study = Study.of(select(claims, fleet, filters), fleet)
    export, fleet, selection = Export(study, fleet), study.fleet, study.selection
    export.ask()
    warnings = [*export.notices(("few_dated_claims",))]
    delay, built = fleet.delay_months or 0.0, selection.dates("production_date")
    known = ~np.isnan(selection.months)
    if guessed := int((np.isnat(built) & known).sum()):
        from_start = selection.dates("registration_date") - round(delay * DAYS_PER_MONTH)
        inside = np.clip(
            from_start, np.datetime64(fleet.produced_from), np.datetime64(fleet.produced_to)
        )
        built = np.where(np.isnat(built), inside, built)
        warnings.insert(0, Notice("production_month_guessed", _GUESSED(count=guessed)))
    if (undated := int((~known).sum())) > known.size / 2:
        raise InputError(_NEEDS_DATES(count=undated))
    warnings[:0] = [Notice("undated_left_out", _UNDATED(count=undated))] if undated else []
    warnings[:0] = [] if fleet.production else [Notice("even_production", EVEN_PRODUCTION)]
    days, shares = fleet.build_days()
    months, index = np.unique(days.astype("datetime64[M]"), return_inverse=True)
    units = floats(np.bincount(index, shares) * fleet.units)
    held, exposure, in_burst = _coverage(export, months)
    known &= ~in_burst
    own = built[known].astype("datetime64[M]") == months[:, None]
    counts, evidence = (
        floats(own @ (weights[known, None] * (selection.months[known, None] <= floats(AGES))))
        for weights in (selection.weights, relative_weights(selection.weights))
    )
    last = np.array(
        [min(month_end(month), fleet.produced_to) for month in months.tolist()],
        dtype="datetime64[D]",
    )
    age = months_between(last, np.datetime64(fleet.data_cut)) - delay
    findings = study.findings()
    if findings.lag_known or findings.late:
        lags = floats([lag.delays.mean() for lag in study.effects.lags])
        age -= np.median(lags[study.effects.lag])
    too_young = np.minimum(age, fleet.warranty_months or np.inf)[:, None] < floats(AGES)
    if too_young.all():
        raise InputError(_TOO_YOUNG)
    if (blank := too_young | (held < _LEAST_HELD)).all():
        raise InputError(_YOUTH_MISSING)
    if (held[~too_young] < 1).any():
        warnings.insert(0, Notice("rates_filled_in", _FILLED_IN))
    evidence[blank] = counts[blank] = np.nan
    odd = _standing_out(evidence, units[:, None] * exposure)
    ratios = {months[i].item(): ratio for i, (ratio, _) in odd.items()}
    ages = {months[i].item(): age for i, (_, age) in odd.items()}
    rates = counts / (units[:, None] * held)
    return Isochrones(tuple(months.tolist()), units, rates, ratios, ages, tuple(warnings))


def _coverage(export: Export, months: Days) -> tuple[Floats, Floats, Bools]:
    """By month and age, the share of the claims that fall on days which the export holds, and that
    share times the season. Then the claims that a campaign takes out."""
    study, effects, fleet = export.study, export.effects, export.study.fleet
    in_burst = np.zeros(len(study.selection.rows), dtype=bool)
    late = fleet.claims_from and fleet.claims_from > fleet.produced_from
    if not (late or effects.burst or study.findings().seasonal):
        ones = np.ones((months.size, len(AGES)))
        return ones, ones, in_burst
    whole = export.timeline()
    coverage = whole.coverage.without_burst(effects).with_season(effects)
    in_burst[whole.index] = ~whole.holds(coverage)
    line, days = whole.within(coverage), whole.cut + 1
    month = (np.datetime64(fleet.produced_from) + np.arange(days)).astype("datetime64[M]")
    starts = line.likeliest_delay.starts(line.built()[:days] * (month == months[:, None]))
    factors = np.ones(days), coverage.held * 1.0, coverage.held * coverage.season.mean(axis=0)
    # By month and days in service.
    reached, held, exposed = (line.at_risk(starts, floats(own))[:, ::-1] for own in factors)
    claims = np.bincount((line.repair - line.start).clip(0, days - 1), line.weights, days)
    # The floor gives ages without any claim an even share.
    hazard = claims / (exposed.sum(axis=0) + NO_UNITS) + _FLOOR * claims.sum() / exposed.sum()
    within = np.arange(days)[:, None] <= floats(AGES) * DAYS_PER_MONTH
    due, *shown = (own * hazard @ within + NO_UNITS for own in (reached, held, exposed))
    lacking = held.sum(axis=0) < _FEWEST_SEEN * reached.sum(axis=0)
    return (shown[0] / due).round(6) * ~(lacking @ within), shown[1] / due, in_burst


def _standing_out(counts: Floats, units: Floats) -> dict[int, tuple[float, int]]:
    """The least likely month is set aside first, so that it cannot make the others look odd."""
    from scipy.special import betainc

    found: dict[int, tuple[float, int]] = {}
    usable = ~np.isnan(counts) & ((~np.isnan(counts)).sum(axis=0) >= 2)
    threshold = _FALSE_ALARM / (2 * max(int(usable.sum()), 1))
    for _ in range(max((len(units) - 1) // 2, 1)):
        own, exposed = np.where(usable, counts, 0), usable * units
        total, whole = own.sum(axis=0), np.maximum(exposed.sum(axis=0), 1e-9)
        with np.errstate(all="ignore"):
            share, others = exposed / whole, np.maximum(total - own, 0)
            more, fewer = betainc(own, others + 1, share), betainc(others, own + 1, 1 - share)
            chance = np.minimum(np.where(own > 0, more, 1), np.where(others > 0, fewer, 1))
            ratio = own / exposed / (np.maximum(total - own, 0.5) / (whole - exposed))
        odd = usable & (chance < threshold) & ((ratio > _MATERIAL) | (ratio < 1 / _MATERIAL))
        if not odd.any():
            break
        chance *= np.where(ratio < 1, 1.001, 1)  # of two months, name the worse
        month, age = np.unravel_index(np.where(odd, chance, 1).argmin(), odd.shape)
        found[int(month)], usable[month] = (float(ratio[month, age]), AGES[age]), False
    return dict(sorted(found.items()))


_GUESSED = Text(
    "{count} {count:claim has|claims have} no production date. It is taken as start of use less "
    "the delay, which smears a bad month over its neighbours.",
    "{count} {count:Fall hat|Fälle haben} kein Produktionsdatum. Es gilt Nutzungsbeginn minus "
    "Verzug; das verwischt einen schlechten Monat über seine Nachbarn.",
)
_NEEDS_DATES = Text(
    "Isochrones need the start of use and the repair date, and {count} claims lack one.",
    "Isochronen brauchen Nutzungsbeginn und Reparaturdatum; bei {count} Fällen fehlt eines.",
)
_UNDATED = Text(
    "The rates leave out {count} {count:claim|claims} without both dates.",
    "In den Quoten {count:fehlt|fehlen} {count} {count:Fall|Fälle} ohne beide Daten.",
)
_FILLED_IN = Text(
    "The export lacks some days, before {@claims_from} or during a campaign. A rate is scaled up "
    "for them, and left blank where they hold over two thirds of its claims.",
    "Dem Export fehlen Tage, vor {@claims_from} oder während einer Aktion. Eine Quote wird dafür "
    "hochgerechnet und bleibt leer, wo über zwei Drittel ihrer Fälle darauf entfallen.",
)
_YOUTH_MISSING = Text(
    "Isochrones count from the start of use, and an export that begins at {@claims_from} lacks the "
    "units' first months. Export the earlier repairs too, or use the comparison.",
    "Isochronen zählen ab Nutzungsbeginn, und einem Export ab {@claims_from} fehlen die ersten "
    "Monate der Einheiten. Bitte auch die früheren Reparaturen exportieren oder den Vergleich "
    "nutzen.",
)
_TOO_YOUNG = Text(
    "No production month has been in service for a whole month yet.",
    "Noch kein Produktionsmonat ist einen ganzen Monat in Betrieb.",
)
