"""One forecast for each market, type or other group, ranked."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from datetime import date
from typing import Any

from weibull_core.errors import InputError, WeibullError
from weibull_core.field.fleet.selection import Filters, column_labels
from weibull_core.field.fleet.units import Fleet
from weibull_core.field.forecast import forecast
from weibull_core.field.result import Forecast
from weibull_core.progress import counted
from weibull_core.results import Result
from weibull_core.tables.claims.reading import Claims
from weibull_core.tables.roles.asking import Questions
from weibull_core.tables.sources.grid import among, distinct
from weibull_core.tables.units.production import stated_warranty
from weibull_core.text import Language, Notice, Places, Text, place

MOST_GROUPS = 200  # each takes about a second
_SIZE = ("units", "production")
Counts = Mapping[str, float | Mapping[date, float]]


@dataclass(frozen=True)
class Group:
    name: str
    rows: int
    units: float | None
    forecast: Forecast | None = None
    refusal: Text | None = None


@dataclass(frozen=True)
class Overview(Result):
    """A forecast for each group, or the reason why it has none."""

    by: str
    groups: tuple[Group, ...]  # the worst first; those without a result last
    warnings: tuple[Notice, ...]

    def to_dict(self, language: Language = "en", places: Places = None) -> dict[str, Any]:
        groups = [
            {
                "name": group.name,
                "rows": group.rows,
                "units": group.units,
                "probability": group.forecast and group.forecast.probability,
                "error": group.refusal and group.refusal.render(language, places),
                "forecast": group.forecast and _own_rows(group.forecast.to_dict(language, places)),
            }
            for group in self.groups
        ]
        warnings = [notice.to_dict(language, places) for notice in self.warnings]
        return {"by": self.by, "groups": groups, "warnings": warnings}


def forecast_groups(
    claims: Claims,
    by: str,
    counts: Counts,
    fleet: Fleet | Mapping[str, Any],
    *,
    filters: Filters | None = None,
    warranty: Callable[[str], Mapping[str, set[float]]] = lambda _: {},
    progress: Callable[[str], None] = lambda _: None,
    **options: Any,
) -> Overview:
    """``counts`` gives each group's units, or units by month; ``fleet`` all else about it.

    ``fleet`` is a ``Fleet``, whose own units play no part, or the arguments for one.
    A group's own limits, as ``warranty`` or a column of its claims states them, come before those.
    """
    if isinstance(fleet, Fleet):
        fleet = {f.name: getattr(fleet, f.name) for f in fields(fleet) if f.name not in _SIZE}
    labels = column_labels(claims, by, "by")
    names = group_names(claims, by, counts)
    if len({name.casefold() for name in counts}) < len(counts):
        raise InputError(_TWICE)
    if len(names) > MOST_GROUPS:
        raise InputError(_TOO_MANY(column=by, count=len(names), most=MOST_GROUPS))
    groups, notices = [], list(claims.notices)
    for name in counted(names, _COMPUTING):
        progress(name)
        member, built = among(labels, [name]), counts.get(name)
        units = sum(built.values()) if isinstance(built, Mapping) else built
        result = refusal = None
        try:
            if built is None or not member.any():
                raise InputError(_NO_COUNT if built is None else _NO_CLAIMS)
            size = {"production" if isinstance(built, Mapping) else "units": built}
            rows = claims.subset(member)
            stated = {**stated_warranty(rows), **warranty(name)}
            limits = {key: min(values) for key, values in stated.items() if len(values) == 1}
            own = Fleet(**{**fleet, **size, **limits})
            notices += [
                Notice("own_warranty", _OWN_WARRANTY(name=name, place=place(key), value=value))
                for key, value in limits.items()
                if value != fleet.get(key)
            ]
            result = forecast(rows, own, filters=filters, **options)
            units = own.units
        except Questions:  # they are about the whole table
            raise
        except WeibullError as error:
            refusal = error.text
        groups.append(Group(name, int(member.sum()), units, result, refusal))
    if not any(group.forecast for group in groups):
        largest = max(groups, key=lambda group: group.rows)
        raise InputError(_NONE(name=largest.name, why=largest.refusal))
    groups.sort(key=_rank)
    return Overview(by, tuple(groups), tuple(notices))


def group_names(claims: Claims, by: str, counts: Counts) -> list[str]:
    labels = distinct(column_labels(claims, by, "by"))[1]
    return list({name.casefold(): name for name in (*labels, *counts)}.values())


def _own_rows(result: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in result.items() if key != "points"}


_TWICE = Text(
    "{@production} names a group twice, in different case.",
    "{@production} nennt eine Gruppe zweimal in verschiedener Schreibweise.",
)
_NO_COUNT = Text("{@production} has no units for it.", "{@production} nennt dafür keine Stückzahl.")
_TOO_MANY = Text(
    "{@by}: “{column}” has {count} groups, and the limit is {most}. Choose a coarser column, or "
    "keep only the largest groups in both tables.",
    "{@by}: „{column}“ hat {count} Gruppen; die Grenze liegt bei {most}. Bitte eine gröbere Spalte "
    "wählen oder in beiden Tabellen nur die größten Gruppen behalten.",
)
_OWN_WARRANTY = Text(
    "For “{name}”, {place} is {value}, as the table states.",
    "Für „{name}“ gilt laut Tabelle {value} als {place}.",
)
_NO_CLAIMS = Text("It has no claims.", "Dazu gibt es keine Fälle.")
_NONE = Text(
    "No group gives a result. The largest, “{name}”: {why}",
    "Keine Gruppe liefert ein Ergebnis. Die größte, „{name}“: {why}",
)


def _rank(group: Group) -> tuple[int, float]:
    """Eckel's figure alone reads low, and cannot be ranked among the likelihood's."""
    if group.forecast is None:
        return 2, 0.0
    return int(group.forecast.likelihood is None), -group.forecast.probability


_COMPUTING = Text("Computing {n} of {of}: {name} …", "Rechne {n} von {of}: {name} …")
