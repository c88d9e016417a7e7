"""The scan: alerts for parts that got worse, and all parts ranked by what is still to come."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np

from weibull_core.errors import InputError
from weibull_core.field.fleet.field_data import Study
from weibull_core.field.fleet.selection import Filters, Selection, select, vehicles
from weibull_core.field.fleet.units import Fleet
from weibull_core.field.options import Options
from weibull_core.field.result import Forecast
from weibull_core.life.ranks import tail_of
from weibull_core.numerics.arrays import Floats, Ints, floats
from weibull_core.progress import Listener, told_to
from weibull_core.results import Result
from weibull_core.studies.export import Export, burst_in_words
from weibull_core.studies.outlook import OPEN_MONTHS, Outlook
from weibull_core.studies.part_names import NO_PARTS, WITHOUT_PART
from weibull_core.studies.reserve.by_part import ToCome, to_come_by_part
from weibull_core.studies.reserve.result import Terms
from weibull_core.studies.scan.alerts import Kind, Rise, find_rises, months_with_units
from weibull_core.studies.scan.calendars import Calendars
from weibull_core.studies.timeline import NO_UNITS, Timeline
from weibull_core.tables.claims.reading import Claims, with_each_part
from weibull_core.text import Language, Notice, Places, Text, joined

_STEEPEST_RISE = 20.0  # that is carried into the outlook; a part without a past has no ratio
_FEWEST_TO_SHOW = 0.5  # claims expected in a month; below it, a single one is a peak
_FEWEST_FOR_FLEET = 6  # parts, for a rise of all together to say more than their own alerts
# About mileage, one part's population or a delay of zero, none of which the scan relies on.
_NOT_OF_CONCERN = (
    "few_dated_claims",
    "no_delay",
    "mixed_population",
    "groups_differ",
    "mileage_unknown",
)


@dataclass(frozen=True)
class Alert:
    part: str
    kind: Kind
    first: date
    last: date
    claims: int
    expected: float  # at the part's own earlier rate
    ratio: float
    chance: float  # of so many claims or more, had nothing changed


@dataclass(frozen=True)
class ScannedPart:
    name: str
    claims: int
    to_come: float
    lower: float
    upper: float
    cost_to_come: float | None
    by_month: Floats  # its claims over those expected if all months were alike; NaN if too few


@dataclass(frozen=True)
class Scan(Result):
    """The parts that are getting worse, and every part's claims to come."""

    alerts: tuple[Alert, ...]  # the clearest first
    parts: tuple[ScannedPart, ...]  # the most cost to come first, or the most claims
    months: tuple[date, ...]
    by_build: bool  # whether these are months of production, and not of the start of use
    months_ahead: int | None  # None: to the end of the warranty
    confidence: float
    warnings: tuple[Notice, ...]
    # Behind the claims to come; None where they are the outlook's, for want of a forecast.
    forecast: Forecast | None = field(default=None, repr=False)

    def to_dict(self, language: Language = "en", places: Places = None) -> dict[str, Any]:
        alerted = {alert.part for alert in self.alerts}
        return {
            "alerts": [
                vars(alert) | {"first": alert.first.isoformat(), "last": alert.last.isoformat()}
                for alert in self.alerts
            ],
            "parts": [
                {
                    "part": part.name,
                    "claims": part.claims,
                    "to_come": {"expected": part.to_come, "lower": part.lower, "upper": part.upper},
                    "cost_to_come": part.cost_to_come,
                    "alert": part.name in alerted,
                }
                for part in self.parts
            ],
            "to_warranty_end": self.months_ahead is None,
            "confidence": self.confidence,
            "warnings": [notice.to_dict(language, places) for notice in self.warnings],
        }


def scan(
    claims: Claims,
    fleet: Fleet,
    *,
    filters: Filters | None = None,
    separators: str | None = None,
    cost_per_claim: float | None = None,
    confidence: float = 0.9,
    progress: Listener | None = None,
    cost_rise: float = 0.0,
    **options: Any,
) -> Scan:
    """The alerts count each vehicle's first claim for each part. What is to come is the reserve's.

    The claims' own costs are used where they have any, and ``cost_per_claim`` otherwise.
    ``confidence`` and the ``options`` of ``forecast`` concern only what is to come.
    """
    tail_of(confidence)
    if "part" not in claims or not (claims["part"] != "").any():
        raise InputError(NO_PARTS)
    if cost_per_claim is not None and not 0 <= cost_per_claim < np.inf:
        raise InputError(_NEGATIVE_COST)
    chosen = Options(confidence=confidence, cost_per_claim=cost_per_claim, **options)
    study = Study.of(select(claims, fleet, filters), fleet, chosen.odometers)
    export = Export(study, fleet)
    export.ask()
    selection = select(claims, fleet, filters, repeats=True)
    whole = export.timeline(selection)
    export.refuse_empty_years(whole)
    names, owner, index = _first_claims(selection, whole, separators)
    timeline = whole.subset(index)
    supply = timeline.supply(timeline.built(), timeline.likeliest_delay)[0]
    calendars = Calendars(export, selection, timeline, owner, supply)
    with told_to(progress):
        rises, campaigns = calendars.confirmed(find_rises(timeline, owner, supply))
    coverage = timeline.coverage.with_season(export.effects)
    burst = export.effects.burst
    if over := bool(burst and burst.ended):  # one that goes on is for the alerts to name
        coverage = coverage.without_burst(export.effects)
    usual, usual_owner = timeline.within(coverage), owner[timeline.holds(coverage)]
    terms = Terms(cost_rise=cost_rise, separators=separators)
    with told_to(progress):
        forecast, reserved = to_come_by_part(study, chosen, terms)
    if all(name.casefold() in reserved for name in names):
        to_come = [reserved[name.casefold()] for name in names]
    else:
        forecast, outlook = None, Outlook.of(usual)
        starts = _weighted_starts(outlook, rises, len(names))
        rough = outlook.to_come(usual_owner, starts, confidence).tolist()
        to_come = [ToCome(median, lower, upper, None) for median, lower, upper in rough]
    prices = _prices(selection, timeline, owner, cost_per_claim)
    months, by_month = _by_month(usual, usual_owner, len(names), supply)
    counts = [round(count) for count in np.bincount(owner, timeline.weights).tolist()]
    parts = [
        ScannedPart(name, count, median, lower, upper, cost or (price and price * median), own)
        for name, count, (median, lower, upper, cost), price, own in zip(
            names, counts, to_come, prices, by_month, strict=True
        )
    ]
    parts.sort(key=lambda part: (-(part.cost_to_come or 0), -part.to_come))
    warnings = [
        Notice("campaign", joined([names[part], burst_in_words(effects)], ": "))
        for part, effects in campaigns.items()
        if not (over and burst and effects.burst and effects.burst.periods == burst.periods)
    ]
    warnings += [*_fleet_wide(usual, usual_owner, supply, rises), *whole.notices()]
    warnings += [] if whole.by_build else [Notice("no_production_dates", _BY_START)]
    if forecast and forecast.doubts:
        warnings.append(Notice("to_come_doubtful", _DOUBTFUL(why=forecast.doubts[0].text)))
    if unnamed := int((selection.counted["part"] == "").sum()):
        warnings.append(Notice("claims_without_part", WITHOUT_PART(count=unnamed)))
    # A vehicle's later claims are for other parts as a rule, and count here.
    warnings += export.notices((*_NOT_OF_CONCERN, "many_repeats"), burst=over)
    return Scan(
        tuple(_alert(names[part], rise, timeline) for part, rise in rises.items()),
        tuple(parts),
        months,
        timeline.by_build,
        None if timeline.fleet.warranty_months else OPEN_MONTHS,
        confidence,
        tuple(warnings),
        forecast,
    )


def _first_claims(
    selection: Selection, timeline: Timeline, separators: str | None
) -> tuple[list[str], Ints, Ints]:
    """The parts' names; then for each first claim of a part, the part and the claim."""
    counted = selection.counted
    order = np.argsort(timeline.repair, kind="stable")
    vehicle = vehicles(counted)[timeline.index[order]]
    holders = with_each_part(counted["part"][timeline.index[order]], separators)
    if not holders:
        raise InputError(NO_PARTS)
    named = map(np.flatnonzero, holders.values())
    firsts = [order[own[np.unique(vehicle[own], return_index=True)[1]]] for own in named]
    owner = np.repeat(np.arange(len(firsts)), [own.size for own in firsts])
    return list(holders), owner, np.concatenate(firsts)


def _alert(name: str, rise: Rise, timeline: Timeline) -> Alert:
    first, last = timeline.date(rise.window.first), timeline.date(rise.window.last)
    figures = rise.claims, rise.expected, rise.ratio, rise.chance
    return Alert(name, rise.window.kind, first, last, *figures)


def _weighted_starts(outlook: Outlook, rises: Mapping[int, Rise], parts: int) -> Floats:
    """A unit of a bad batch counts as several, so that a young batch is not averaged away."""
    timeline = outlook.timeline
    built = timeline.built()
    starts = np.tile(outlook.starts(built), (parts, 1))
    for part, rise in rises.items():
        weights = np.ones(built.size)
        weights[rise.window.first : rise.window.last + 1] = min(rise.ratio, _STEEPEST_RISE)
        if rise.window.kind == "production":
            starts[part] = outlook.starts(built * weights)
        elif rise.window.kind == "start_of_use":
            starts[part] *= weights
    return starts


def _prices(
    selection: Selection, timeline: Timeline, owner: Ints, cost_per_claim: float | None
) -> list[float | None]:
    """Each part's mean cost. A claim for several parts is shared among them evenly."""
    if selection.costs is None or np.isnan(selection.costs[timeline.index]).all():
        return [cost_per_claim] * (int(owner.max()) + 1)
    costs = selection.costs[timeline.index] / np.bincount(timeline.index)[timeline.index]
    priced = np.bincount(owner, timeline.weights * np.isfinite(costs))
    means = np.bincount(owner, timeline.weights * np.nan_to_num(costs)) / (priced + (priced == 0))
    otherwise = np.nanmean(costs) if cost_per_claim is None else cost_per_claim
    return np.where(priced > 0, means, otherwise).tolist()


def _by_month(
    timeline: Timeline, owner: Ints, parts: int, supply: Floats
) -> tuple[tuple[date, ...], Floats]:
    firsts = timeline.month_starts(timeline.cut)
    kept = months_with_units(supply, firsts)
    seen, by_horizon = np.zeros((2, parts, supply.size))
    evidence = timeline.evidence_by(owner)
    np.add.at(seen, (owner, timeline.origin), evidence)
    np.add.at(by_horizon, (owner, timeline.horizon), evidence)
    expected = timeline.expected_by_origin(by_horizon, supply)
    seen, expected = (np.add.reduceat(days, firsts, axis=1)[:, kept] for days in (seen, expected))
    shown = (expected >= _FEWEST_TO_SHOW) | (seen > 1)
    ratios = np.where(shown, seen / np.maximum(expected, NO_UNITS), np.nan)
    return tuple(timeline.date(int(day)).replace(day=1) for day in firsts[kept]), floats(ratios)


def _fleet_wide(
    timeline: Timeline, owner: Ints, supply: Floats, rises: Mapping[int, Rise]
) -> list[Notice]:
    """The parts' own tests discount what all of them share, so that is told here."""
    rest = ~np.isin(owner, list(rises))
    if np.unique(owner[rest]).size < _FEWEST_FOR_FLEET:
        return []
    shared = find_rises(timeline.subset(rest), np.zeros_like(owner[rest]), supply).values()
    return [
        Notice("all_parts_rose", _ALL_PARTS(ratio=alert.ratio, when=period(alert)))
        for alert in (_alert("", own[0], timeline) for own in shared)
    ]


def period(alert: Alert) -> Text:
    if alert.kind == "recent_weeks":
        weeks = round((alert.last - alert.first).days / 7)
        return Text("last {n} weeks", "letzte {n} Wochen")(n=weeks)
    first, last = (
        Text("{day:%Y-%m}", "{day:%m/%Y}")(day=day.replace(day=1))
        for day in (alert.first, alert.last)
    )
    months = first if first == last else Text("{a} to {b}", "{a} bis {b}")(a=first, b=last)
    built = Text("built {months}", "gebaut {months}")
    in_use = Text("first used {months}", "Nutzungsbeginn {months}")
    return (built if alert.kind == "production" else in_use)(months=months)


_DOUBTFUL = Text(
    "The claims to come are no basis for a budget. {why}",
    "Die erwarteten Fälle taugen nicht für ein Budget. {why}",
)
_NEGATIVE_COST = Text(
    "{@cost_per_claim} must be 0 or more.", "{@cost_per_claim} muss mindestens 0 sein."
)
_BY_START = Text(
    "The claims lack production dates, so the months of first use are scanned. These blur a bad "
    "batch, and it is found later than with production dates.",
    "Den Fällen fehlt das Produktionsdatum; geprüft werden daher die Monate des Nutzungsbeginns. "
    "Sie verwischen eine schlechte Charge, und sie fällt später auf als mit Produktionsdaten.",
)
_ALL_PARTS = Text(
    "All parts together show {ratio:.1f} times their earlier rate ({when}). The alerts discount "
    "this. Check {@production}, and look for a common cause.",
    "Alle Bauteile zusammen zeigen das {ratio:.1f}-Fache ihrer früheren Quote ({when}). Die Alarme "
    "rechnen das heraus. Bitte {@production} prüfen und nach einer gemeinsamen Ursache suchen.",
)
