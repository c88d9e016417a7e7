"""The reserve: the claims and the cost that are still to come from the whole export."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np

from weibull_core.field.eckel.mileage import ThreePointMileage
from weibull_core.field.fleet.selection import Filters
from weibull_core.field.fleet.units import Fleet, add_months, month_end
from weibull_core.field.forecast import forecast
from weibull_core.field.likelihood.returns import horizon
from weibull_core.field.result import Forecast
from weibull_core.numerics.arrays import Floats, floats
from weibull_core.progress import counted
from weibull_core.studies.groups import Overview
from weibull_core.studies.reserve.amounts import Amount, Chance, Range, central
from weibull_core.studies.reserve.due import Due
from weibull_core.studies.reserve.result import Period, Portion, Reserve, Terms
from weibull_core.studies.whole.export_fit import ExportFit
from weibull_core.studies.whole.tally import NO_PART
from weibull_core.tables.claims.reading import Claims
from weibull_core.text import Notice, Text

_DAY = timedelta(1)


def reserve(
    claims: Claims,
    fleet: Fleet,
    mileage: ThreePointMileage | None = None,
    *,
    filters: Filters | None = None,
    suffices: float = Terms.suffices,
    cost_rise: float = Terms.cost_rise,
    year_starts: int = Terms.year_starts,
    separators: str | None = None,
    **options: Any,
) -> Reserve:
    """``cost_rise`` is a year's, so 0.03 for 3 %. ``options`` are those of ``forecast``."""
    terms = Terms(suffices, cost_rise, year_starts, separators)
    return reserve_of(forecast(claims, fleet, mileage, filters=filters, **options), terms)


def reserve_of(made: Forecast | Overview, terms: Terms | None = None) -> Reserve:
    """From a finished forecast, or from one for each market or other group."""
    terms = terms or Terms()
    exports, left_out = _exports(made, terms.separators)
    first = next(iter(exports.values()))
    cut, plan = first.forecast.study.fleet.data_cut, first.forecast.plan
    (count, complete), year = (
        _horizon(exports.values()),
        [add_months(cut, i + 1) for i in range(12)],
    )
    months = _month_ends(cut, count)
    last = months[-1]
    ends = sorted(
        {*months, year[-1], *_month_ends(cut, _horizon(exports.values(), plan.months)[0])}
    )
    dues = {
        name: Due.of(exports[name], ends, terms.cost_rise) for name in counted(exports, _ADDING)
    }
    currencies = {export.tally.selection.currency for export in exports.values()}

    def summed(key: str) -> Floats:
        return floats(np.sum([getattr(due, key) for due in dues.values()], axis=0))

    steps = summed("steps")
    total = steps.sum(axis=2)
    chance = Chance(
        central(total[0]),
        max(due.drift for due in dues.values()),
        max(1 / float(export.worth(floats(1))) for export in exports.values()),
        first.likelihood.confidence,
        len(currencies) == 1 and all(due.prices for due in dues.values()),
    )

    def periods(spans: Iterable[tuple[date, date]]) -> tuple[Period, ...]:
        spans = list(spans)
        # Planned production needs further steps, in which a stray claim may still arrive.
        closed = [(a, ends[-1] if b == last else b) for a, b in spans]
        amounts = chance.amounts(steps @ _within(closed, [cut, *ends]))
        return tuple(Period(a + _DAY, b, own) for (a, b), own in zip(spans, amounts, strict=True))

    years = [end for end in months if (end + _DAY).month == terms.year_starts or end == last]
    cumulative, unreported = periods((cut, end) for end in year), summed("unreported")
    claims, cost = summed("open").tolist()
    sufficient = np.quantile(chance.trials(total[:, :, None])[1], terms.suffices) + cost
    parts = _portions(chance, [due.parts for due in dues.values()], _so_far(exports.values()))
    parts.sort(key=lambda part: -(part.total.cost or part.total.claims).expected)
    cohorts = [{day.isoformat(): own for day, own in due.cohorts.items()} for due in dues.values()]
    groups = {name: np.sum([*due.parts.values()], axis=0) for name, due in dues.items()}
    in_groups = {name: float(own.tally.selection.weights.sum()) for name, own in exports.items()}
    shares = [due.paid for due in dues.values() if due.paid is not None]
    planned = {"planned": summed("planned")}
    return Reserve(
        next_12_months=cumulative[-1].amount,
        total=chance.amount(total),
        to_warranty_end=complete,
        months=periods(zip([cut, *months], months, strict=False)),
        cumulative=cumulative,
        years=periods(zip([cut, *years], years, strict=False)),
        parts=tuple(parts) if any(part.name != NO_PART for part in parts) else (),
        production=tuple(sorted(_portions(chance, cohorts), key=lambda own: own.name)),
        groups=tuple(_portions(chance, [groups], in_groups)) if isinstance(made, Overview) else (),
        unreported=chance.amount(unreported),
        future=chance.amount(np.maximum(total - unreported, 0)),
        goodwill=chance.amount(summed("goodwill")) if shares else None,
        goodwill_share=float(np.mean(shares)) if shares else None,
        open=Amount(Range(*[claims] * 3), Range(*[cost] * 3) if chance.priced else None),
        planned=_portions(chance, [planned])[0] if plan.months else None,
        sufficient=float(sufficient) if chance.priced else None,
        currency=currencies.pop() if chance.priced else None,
        terms=terms,
        confidence=chance.confidence,
        exports=exports,
        left_out=left_out,
    )


def _exports(
    made: Forecast | Overview, separators: str | None
) -> tuple[dict[str, ExportFit], tuple[Notice, ...]]:
    if isinstance(made, Forecast):
        return {"": ExportFit.of(made, separators)}, ()
    groups = sorted(made.groups, key=lambda group: -group.rows)
    found = {group.name: group.forecast for group in groups if group.forecast}
    fitted = {name: own for name, own in found.items() if own.likelihood} or found
    lacking = [
        _LEFT_OUT(name=own.name, why=own.refusal or found[own.name].likelihood_refusal)
        for own in groups
        if own.name not in fitted
    ]
    exports = {name: ExportFit.of(own, separators) for name, own in fitted.items()}
    return exports, tuple(Notice("group_left_out", text) for text in lacking)


def _month_ends(cut: date, count: int) -> list[date]:
    last = add_months(cut, count)
    return sorted({min(month_end(add_months(cut, i)), last) for i in range(count + 1)} - {cut})


def _horizon(exports: Iterable[ExportFit], plan: int = 0) -> tuple[int, bool]:
    """The months to show, and whether the last claim has arrived by then."""
    found = []
    for export in exports:
        service, made = export.likelihood.service, export.forecast
        limit = made.study.fleet.goodwill_months or service.warranty_months
        built = float(service.built[0])
        waits = service.delay.months.max() + service.effects.longest_lag
        found.append(horizon(limit + waits - (min(built, 0) - plan if plan else built)))
    return max(12, *(count for count, _ in found)), all(complete for _, complete in found)


def _within(spans: Sequence[tuple[date, date]], edges: Sequence[date]) -> Floats:
    """By step and span, the share of the step that lies within it."""
    days = floats([edge.toordinal() for edge in edges])[:, None]
    start, end = floats([[day.toordinal() for day in span] for span in spans]).T
    return np.diff(np.clip(days, start, end), axis=0) / np.diff(days, axis=0)


def _so_far(exports: Iterable[ExportFit]) -> dict[str, float]:
    counts: dict[str, float] = {}
    for tally in (export.tally for export in exports):
        each = tally.by_part(np.ones(tally.part.size, dtype=bool), tally.portions).tolist()
        for name, count in zip(tally.names, each, strict=True):
            counts[name.casefold()] = counts.get(name.casefold(), 0) + count
    return counts


def _portions(
    chance: Chance, each: Sequence[Mapping[str, Floats]], so_far: Mapping[str, float] | None = None
) -> list[Portion]:
    """What is due for each name, summed over the groups."""
    names: dict[str, str] = {}
    dues: dict[str, Floats] = {}
    for name, due in (entry for group in each for entry in group.items()):
        key = names.setdefault(name.casefold(), name)
        dues[key] = dues.get(key, 0) + due
    if not dues:
        return []
    amounts = chance.amounts(np.concatenate([*dues.values()], axis=2))
    counts = {name.casefold(): count for name, count in (so_far or {}).items()}
    return [
        Portion(name, counts.get(name.casefold()), amounts[2 * i], amounts[2 * i + 1])
        for i, name in enumerate(dues)
    ]


_LEFT_OUT = Text(
    "The group “{name}” is missing from the sums. {why}",
    "Die Gruppe „{name}“ fehlt in den Summen. {why}",
)
_ADDING = Text(
    "Reserve for group {n} of {of}: {name} …", "Rückstellung für Gruppe {n} von {of}: {name} …"
)
