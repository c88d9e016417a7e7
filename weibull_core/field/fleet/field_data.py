"""What every field analysis starts from: the claims that count, and the fleet they came from."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property
from typing import Any, Literal

import numpy as np

from weibull_core.errors import InputError
from weibull_core.field.eckel.mileage import ThreePointMileage
from weibull_core.field.fleet.checks import selection_notices
from weibull_core.field.fleet.odometers import Odometers
from weibull_core.field.fleet.rates import ADVISED, Rates, stand_ins
from weibull_core.field.fleet.selection import Selection, months_between
from weibull_core.field.fleet.units import Fleet
from weibull_core.field.timing.cohorts import DAY, Cohorts
from weibull_core.field.timing.effects import Effects
from weibull_core.field.timing.findings import Findings
from weibull_core.field.timing.limits import distance_limit, months_limit
from weibull_core.field.timing.waiting import Delay, Reporting
from weibull_core.field.timing.weighing import fit_effects, late_start
from weibull_core.life.data import Times
from weibull_core.months import DAYS_PER_MONTH
from weibull_core.numerics.arrays import Bools, Floats
from weibull_core.tables.claims.columns import REPAIR, START
from weibull_core.tables.table import Table
from weibull_core.text import Notice, Text, joined, pick

_FEWEST_KM = 5  # with fewer readings among dated claims, life is counted in months
_FEWEST_DELAYS = 10  # claims with a production date, to take the delay from


@dataclass(frozen=True)
class Study:
    selection: Selection
    fleet: Fleet  # with its delay settled
    delay_source: Literal["entered", "claims", "none"]
    rates: Rates
    odometers: Odometers | None = None  # of units that have not failed
    assumed: tuple[str, ...] = ()  # settings of the fleet that were left empty, and the claims show

    @classmethod
    def of(cls, selection: Selection, fleet: Fleet, odometers: Table | None = None) -> "Study":
        count = round(float(selection.weights.sum()))
        if not len(selection.rows):
            raise InputError(joined([_NONE, *_why_so_few(selection)]))
        if count > fleet.units:
            raise InputError(_TOO_MANY(claims=count, units=fleet.units))
        rates = Rates.of(selection.km, selection.months)
        if fleet.delay_months is not None:
            study = cls(selection, fleet, "entered", rates)
        elif (delays := _delays(selection)).size < _FEWEST_DELAYS:
            study = cls(selection, replace(fleet, delay_months=0.0), "none", rates)
        else:
            settled = replace(fleet, delay_months=max(float(delays.mean()), 0.0))
            study = cls(selection, settled, "claims", rates)
        study = study._with_limits()
        if study.in_months or not (readings := Odometers.of(odometers, selection, fleet)):
            return study
        return replace(study, odometers=readings.as_fleet(study.fleet, study.failures))

    def _with_limits(self) -> "Study":
        """With what the export evidently leaves out."""
        fleet, shown = self.fleet, dict[str, Any]()
        if fleet.warranty_months is None:
            shown["warranty_months"] = months_limit(self.selection, fleet)
        if fleet.warranty_km is None and not self.in_months:
            shown["warranty_km"] = distance_limit(self.selection)
        if fleet.claims_from is None and (since := late_start(self.cohorts)):
            shown["claims_from"] = fleet.data_cut + timedelta(min(round(since / DAY) + 1, -1))
        shown = {key: value for key, value in shown.items() if value}
        return replace(self, fleet=replace(fleet, **shown), assumed=(*shown,)) if shown else self

    @cached_property
    def delay(self) -> Delay:
        return Delay.of(self.selection, self.fleet, self.delay_source == "entered")

    @cached_property
    def reporting(self) -> Reporting | None:
        return Reporting.of(self.selection, self.fleet)

    @cached_property
    def cohorts(self) -> Cohorts:
        return Cohorts.of(self.selection, self.fleet, self.delay)

    @cached_property
    def effects(self) -> Effects:
        """Of production months, the calendar and late reports."""
        return fit_effects(self.cohorts, self.reporting)

    def findings(self, confidence: float = 0.9) -> Findings:
        return Findings(self.effects, bool(self.fleet.production), bool(self.reporting), confidence)

    @cached_property
    def in_months(self) -> bool:
        """Whether life is counted in months of service, for want of odometer readings."""
        with_km = np.count_nonzero(~np.isnan(self.selection.km))
        return bool(with_km < min(_FEWEST_KM, len(self.selection.rows) / 2))

    @cached_property
    def failures(self) -> Times:
        """The claims' km, or months. One without km adds to those of its age that have them."""
        return self.failures_of(np.ones(len(self.selection.rows), dtype=bool))

    def failures_of(self, chosen: Bools) -> Times:
        selection = self.selection
        km, months, weights = (
            own[chosen] for own in (selection.km, selection.months, selection.weights)
        )
        lives = np.maximum(months, 0.5 / DAYS_PER_MONTH) if self.in_months else km
        known, count = ~np.isnan(lives), weights.copy()
        dated = known & ~np.isnan(months)
        count[dated] *= 1 + stand_ins(months[dated], months[~known & ~np.isnan(months)])
        return Times(lives[known], count[known] * (weights.sum() / count[known].sum()))

    def explained(self, refusal: Text) -> Text:
        """With what else may have caused it."""
        return joined([refusal, *_why_so_few(self.selection)])

    def claims_mileage(self) -> ThreePointMileage:
        try:
            return self.rates.three_points()
        except InputError as error:
            raise InputError(self.explained(error.text)) from None

    def questions(self) -> Iterator[Notice]:
        if "claims_from" in self.assumed:
            yield Notice("early_claims_missing", _LATE_START(first=self.fleet.claims_from))

    def notices(self) -> Iterator[Notice]:
        yield from self.questions()
        for key in self.assumed:
            if key in _LIMITS:
                yield Notice("warranty_assumed", _LIMITS[key](limit=getattr(self.fleet, key)))
        yield from self.findings().notices()
        yield from selection_notices(self.selection, self.fleet)
        if self.delay_source == "none":
            yield Notice("no_delay", _NO_DELAY)
        if self.odometers:
            yield from self.odometers.notices
        elif 0 < self.rates.dated < ADVISED:
            yield Notice("few_dated_claims", _FEW(count=self.rates.dated, advised=ADVISED))


def _delays(selection: Selection) -> Floats:
    built, start = selection.dates("production_date"), selection.dates("registration_date")
    delays = months_between(built, start)
    return delays[delays > -1]  # a production month stands for its 15th


def _why_so_few(selection: Selection) -> Iterator[Text]:
    claims, used = selection.claims, len(selection.rows)
    if len(claims) > 2 * used:
        groups = sorted((group for _, group in selection.excluded), key=lambda g: -len(g.rows))
        yield _LEFT_OUT(count=len(claims) - used, example=groups[0].refusal())
    unread = []
    for column in (START, REPAIR):
        if column.key not in claims and used:
            yield _NO_COLUMN(label=column.label)
        elif sum(group.rows.size for group in claims.faults.get(column.key, ())) > used:
            unread.append(pick(column.key, "-"))
    if unread:
        yield _DO_WITHOUT(pick=joined(unread))


_NONE = Text("No claim is left to evaluate.", "Es bleibt kein Fall zum Auswerten.")
_LEFT_OUT = Text("{count} rows do not count. {example}", "{count} Zeilen zählen nicht. {example}")
_NO_COLUMN = Text(
    "No column for “{label}” was found; {@columns} picks one.",
    "Eine Spalte für „{label}“ wurde nicht gefunden; sie lässt sich über {@columns} wählen.",
)
_DO_WITHOUT = Text(
    "To do without these dates, use {pick} and enter {@mileage}.",
    "Um ohne diese Daten zu rechnen, bitte {pick} verwenden und {@mileage} eingeben.",
)
_TOO_MANY = Text(
    "There are {claims} claims but only {units} units. Correct {@units}.",
    "Es gibt {claims} Fälle, aber nur {units} Einheiten. Bitte {@units} korrigieren.",
)
_LATE_START = Text(
    "The repairs begin on {first}, though the older units should have had claims before. Does the "
    "export start there? If so, enter its first day in {@claims_from}. If it is complete, enter "
    "the first day of production there.",
    "Die Reparaturen beginnen am {first}, obwohl die älteren Einheiten schon vorher Fälle gehabt "
    "haben müssten. Beginnt der Export erst dort? Dann bitte seinen ersten Tag in {@claims_from} "
    "eingeben. Ist er vollständig, dort bitte den ersten Produktionstag eingeben.",
)
_LIMITS = {
    "warranty_months": Text(
        "The claims stop at {limit} months, so that is taken as the warranty. If it is another, "
        "enter it in {@warranty_months}.",
        "Die Fälle enden bei {limit} Monaten; das gilt daher als Garantiezeit. Ist es eine andere, "
        "bitte in {@warranty_months} eingeben.",
    ),
    "warranty_km": Text(
        "The claims stop at {limit} {@unit}, so that is taken as the warranty's limit. If it is "
        "another, enter it in {@warranty_km}.",
        "Die Fälle enden bei {limit} {@unit}; das gilt daher als Garantiegrenze. Ist es eine "
        "andere, bitte in {@warranty_km} eingeben.",
    ),
}
_NO_DELAY = Text(
    "The time from build to use is unknown. The forecast guesses it from the start dates; Eckel's "
    "method takes it as zero, and so reads low if units stand first. Enter {@delay_months}.",
    "Die Zeit vom Bau bis zur Nutzung ist unbekannt. Die Prognose schätzt sie aus dem "
    "Nutzungsbeginn; Eckels Methode setzt null an und fällt zu niedrig aus, wenn die Einheiten "
    "zunächst stehen. Bitte {@delay_months} eingeben.",
)
_FEW = Text(
    "Only {count} claims show how far a unit drives a month; {advised} are advised for estimating "
    "the fleet's mileage.",
    "Nur {count} Fälle zeigen, wie weit eine Einheit im Monat fährt; für die Schätzung der "
    "Laufleistung der Flotte sind {advised} ratsam.",
)
