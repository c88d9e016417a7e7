"""Which claims count: one population, usable rows, first failures, inside the warranty."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from weibull_core.field.fleet.ages import Ages, middle, period_of
from weibull_core.field.fleet.ages import dates_of as dates_of
from weibull_core.field.fleet.ages import months_between as months_between
from weibull_core.field.fleet.lines import DROPPED, Lines, line_kinds
from weibull_core.field.fleet.populations import Filters as Filters
from weibull_core.field.fleet.populations import by_filter, by_start_of_use, other_periods
from weibull_core.field.fleet.populations import column_labels as column_labels
from weibull_core.field.fleet.survivors import Unfailed
from weibull_core.field.fleet.units import Fleet
from weibull_core.field.fleet.vehicles import vehicles as vehicles
from weibull_core.months import DAYS_PER_MONTH
from weibull_core.numerics.arrays import Bools, Floats, Ints
from weibull_core.tables.claims import kinds as row_kinds
from weibull_core.tables.claims.columns import MILEAGE, ROLES
from weibull_core.tables.claims.money import MIXED_CURRENCIES
from weibull_core.tables.claims.reading import Claims
from weibull_core.tables.claims.survivors import unflagged
from weibull_core.tables.claims.verdicts import kind_counts
from weibull_core.tables.roles.asking import ask
from weibull_core.tables.sources.grid import Cells
from weibull_core.tables.sources.rows import RowGroup
from weibull_core.tables.table import MISSING
from weibull_core.tables.values.dates import Days
from weibull_core.text import Language, Places, Text

Kind = Literal["filtered", "repeated", "unusable"]
KINDS: tuple[Kind, ...] = ("filtered", "repeated", "unusable")

AFTER_CUT = (
    Text("repair after the data cut", "Reparatur nach dem Datenstand"),
    Text("start of use after the data cut", "Nutzungsbeginn nach Datenstand"),
)
BEFORE_EXPORT = Text("repaired before {@claims_from}", "vor {@claims_from} repariert")
NOT_FAILED = Text("the vehicle has not failed", "das Fahrzeug ist nicht ausgefallen")
FURTHER_LINE = Text("a further line of the same claim", "eine weitere Zeile desselben Antrags")
NO_CLAIMS = (NOT_FAILED, FURTHER_LINE, *DROPPED)
_DATES = ("registration_date", "repair_date")
# Twelve calendar months can be a day or two longer than twelve average ones.
_CALENDAR_SLACK = 2 / DAYS_PER_MONTH
_MOST_WEIGHT = 10_000
_MISCOUNTED = 1.0  # months in service that are counted by the calendar can be so much too many


@dataclass(frozen=True)
class Selection:
    """The claims that count, and for every other row the one reason why it does not."""

    claims: Claims
    used: Bools
    excluded: tuple[tuple[Kind, RowGroup], ...]
    filters: Filters
    counted: Claims  # one row for each claim that counts, with the cost and parts of all its lines
    fleet: Fleet | None = None
    unfailed: Unfailed | None = None  # if the table lists all vehicles
    row_kinds: Mapping[str, int] = field(default_factory=dict)  # how many rows are of each kind

    @property
    def rows(self) -> Ints:
        return self.counted.rows

    @property
    def km(self) -> Floats:
        """NaN where a claim has an age but no reading."""
        return mileage_of(self.counted)

    @cached_property
    def months_range(self) -> tuple[Floats, Floats]:
        """The least and the most months from start of use to repair; NaN without an age."""
        ages = self._ages
        if not self.fleet or np.array_equal(ages.lower, ages.upper, equal_nan=True):
            return ages.lower, ages.upper
        oldest = min(_oldest(self.fleet), self.fleet.warranty_months or np.inf)
        return ages.lower, np.maximum(ages.lower, np.minimum(ages.upper, oldest))

    @cached_property
    def months(self) -> Floats:
        lower, upper = self.months_range
        return (lower + upper) / 2

    @property
    def costs(self) -> Floats | None:
        known = "cost" in self.counted and self.counted.units.get("cost") != MIXED_CURRENCIES
        return self.counted["cost"] if known and np.isfinite(self.counted["cost"]).any() else None

    @property
    def currency(self) -> str | None:
        """Of the costs, where the table names one."""
        return None if self.costs is None else self.counted.units.get("cost")

    @property
    def weights(self) -> Floats:
        """How many claims of the fleet each stands for. A weight adds no evidence."""
        return self.counted.values.get("claim_weight", np.ones(len(self.counted)))

    @property
    def kinds(self) -> Cells:
        """For each claim "failure", "goodwill" or "open"."""
        return np.array([kind.key for kind in row_kinds.Kind], dtype=object)[self.counted["kind"]]

    def dates(self, key: str) -> Days:
        """A month or a week is its middle day, of those up to the data cut."""
        cut = self.fleet.data_cut if self.fleet else None
        if key not in _DATES or not (self.counted.spans or "months_in_service" in self.counted):
            return middle(period_of(self.counted, key, cut))
        days = self._ages.days()[_DATES.index(key)]
        return np.minimum(days, np.datetime64(cut)) if cut else days

    @cached_property
    def _ages(self) -> Ages:
        return Ages.of(self.counted, self.fleet.data_cut if self.fleet else None)

    def count(self, kind: Kind) -> int:
        return sum(len(group.rows) for own, group in self.excluded if own == kind)

    def to_dict(self, language: Language, places: Places) -> dict[str, Any]:
        grid = self.claims.match.grid

        def listed(group: RowGroup, **more: str) -> Iterator[dict[str, Any]]:
            reason = group.reason.render(language, places)
            for row in group.rows.tolist():
                entry = {"row": row, "reason": reason, **more}
                if grid.origins:
                    entry["source"], entry["source_row"] = grid.origin(row)
                yield entry

        excluded = [entry for kind, group in self.excluded for entry in listed(group, kind=kind)]
        return {
            "rows": len(self.claims),
            "used": int(self.used.sum()),
            **{kind: self.count(kind) for kind in KINDS},
            "kinds": {key.replace("-", "_"): count for key, count in self.row_kinds.items()},
            "excluded": sorted(excluded, key=lambda entry: entry["row"]),
            "skipped": [entry for group in self.claims.skipped for entry in listed(group)],
        }


def select(
    claims: Claims,
    fleet: Fleet | None = None,
    filters: Filters | None = None,
    *,
    repeats: bool = False,
) -> Selection:
    """Sorts every row. ``repeats`` keeps a vehicle's later failures."""
    claims = by_start_of_use(claims) if fleet and fleet.by_registration else claims
    left = np.ones(len(claims), dtype=bool)
    excluded: list[tuple[Kind, RowGroup]] = []

    def exclude(kind: Kind, where: Bools, reason: Text) -> None:
        if (where := where & left).any():
            excluded.append((kind, RowGroup(claims.rows[where], reason)))
            left[where] = False

    chosen: dict[str, Bools] = {}
    for key, where, reason in by_filter(claims, filters or {}):
        if key and key in claims.verdicts:
            chosen[key] = ~where
        if key != "failed":
            exclude("filtered", where, reason)
    for where, reason in other_periods(claims, fleet) if fleet else ():
        exclude("filtered", where, reason)
    kinds = line_kinds(claims, left, chosen)
    sound = left & (kinds == row_kinds.Kind.NOT_FAILED)
    exclude("filtered", sound, NOT_FAILED)
    lines = Lines.of(claims, kinds)
    for where, reason in lines.dropped():
        exclude("filtered", where, reason)
    whole_claims = _with_all_lines(claims, lines, left)
    exclude("filtered", lines.further(claims, left), FURTHER_LINE)
    # Before the unusable rows go: a second repair stays a second one when the first is unreadable.
    ages = Ages.of(claims, fleet.data_cut if fleet else None)
    later = later_failures(claims, left)
    for group, index in _unreadable(claims, ages):
        if (index := index[left[index]]).size:
            excluded.append(("unusable", RowGroup(claims.rows[index], group.reason)))
            left[index] = False
    for where, reason in _impossible(claims, ages, fleet):
        exclude("unusable", where, reason)
    if not repeats:
        reason = Text("not the vehicle's first failure", "nicht der erste Ausfall des Fahrzeugs")
        exclude("repeated", later, reason)
    if fleet and fleet.claims_from:
        exclude("filtered", middle(ages.repair) < np.datetime64(fleet.claims_from), BEFORE_EXPORT)
    for where, reason in _beyond_warranty(claims, ages, fleet) if fleet else ():
        exclude("filtered", where, reason)
    unfailed = None
    if sound.sum() > left.sum():
        start, read = (dates_of(claims, key)[sound] for key in _DATES)
        unfailed = Unfailed(start, mileage_of(claims)[sound], read)
    counted = whole_claims.subset(left)
    if (weights := counted.values.get("claim_weight")) is not None:
        column = claims.header("claim_weight") or ROLES["claim_weight"].label
        reason = _NO_WEIGHT(column=column, most=_MOST_WEIGHT)
        counted.refuse(~((weights > 0) & (weights <= _MOST_WEIGHT)), reason)
    counts = {kind.key: count for kind, count in kind_counts(kinds).items()}
    return Selection(claims, left, tuple(excluded), filters or {}, counted, fleet, unfailed, counts)


def listed_units(claims: Claims, fleet: Fleet | None, filters: Filters | None) -> int | None:
    """How many vehicles of this population the table lists, if it lists the unfailed ones too."""
    if not claims.verdicts:
        ask([unflagged(claims.whole)])
        return None
    member, chosen = np.ones(len(claims), dtype=bool), {}
    for key, where, _ in by_filter(claims, filters or {}):
        if key and key in claims.verdicts:
            chosen[key] = ~where
        elif key != "part":
            member &= ~where
    for where, _ in other_periods(claims, fleet) if fleet else ():
        member &= ~where
    unfailed = line_kinds(claims, member, chosen) == row_kinds.Kind.NOT_FAILED
    # Among claims, a few marked "no defect found" do not make a list of the fleet.
    if 2 * unfailed[member].sum() <= member.sum():
        return None
    return int(np.unique(vehicles(claims)[member]).size)


def mileage_of(claims: Claims) -> Floats:
    return claims["mileage"] if "mileage" in claims else np.full(len(claims), np.nan)


def later_failures(claims: Claims, considered: Bools) -> Bools:
    """By date, then km; by km alone for a vehicle with an undated claim."""
    later = np.zeros(len(claims), dtype=bool)
    if "vin" not in claims or not len(claims):
        return later
    vehicle = vehicles(claims)
    considered = considered & (np.bincount(vehicle)[vehicle] > 1)
    vehicle = vehicle[considered]
    km, repair = mileage_of(claims)[considered], dates_of(claims, "repair_date")[considered]
    when = np.where(np.isnat(repair), np.nan, repair.astype(np.int64))
    if "repair_date" not in claims and "months_in_service" in claims:
        when = claims["months_in_service"][considered]
    undated = np.isin(vehicle, vehicle[np.isnan(when)])
    order = np.lexsort((km, np.where(undated, 0, when), vehicle))
    later[np.flatnonzero(considered)[order[1:]]] = np.diff(vehicle[order]) == 0
    return later


def _with_all_lines(claims: Claims, lines: Lines, considered: Bools) -> Claims:
    """Each line with its whole claim's cost and parts, and without what is settled by now."""
    settled = {*claims.verdicts, "own_cost"}
    values = {key: own for key, own in claims.values.items() if key not in settled}
    values["kind"] = lines.kinds
    if lines.totals is not None:
        values["cost"] = lines.totals
    if "part" in claims and "claim_number" in claims:
        values["part"] = lines.parts(claims["part"], considered)
    return replace(claims, values=values, subset_of=claims.whole, verdicts={})


def _unreadable(claims: Claims, ages: Ages) -> Iterator[tuple[RowGroup, Ints]]:
    """The faults that cost a claim its place: with an age, it can do without its mileage."""
    ageless = np.isnan(ages.upper)
    for key in ("", *_DATES, "months_in_service", "mileage"):
        for group in claims.faults.get(key, ()):
            index = claims.positions(group.rows)
            yield group, index[ageless[index]] if key else index


def _impossible(claims: Claims, ages: Ages, fleet: Fleet | None) -> Iterator[tuple[Bools, Text]]:
    lacking = np.isnan(mileage_of(claims)) & np.isnan(ages.upper)
    yield lacking, MISSING(label=MILEAGE.label) if "mileage" in claims else _NO_AGE
    early = ages.repair[1] < ages.start[0]
    yield early, Text("repair before the start of use", "Reparatur vor Nutzungsbeginn")
    if fleet:
        cut = np.datetime64(fleet.data_cut)
        yield from zip((ages.repair[0] > cut, ages.start[0] > cut), AFTER_CUT, strict=True)
        if "months_in_service" in claims:
            room = np.fmin(months_between(ages.start[0], cut), _oldest(fleet))
            yield np.isnat(ages.repair[0]) & (ages.lower > room + _MISCOUNTED), _TOO_OLD


def _beyond_warranty(claims: Claims, ages: Ages, fleet: Fleet) -> Iterator[tuple[Bools, Text]]:
    if fleet.warranty_km:
        reason = Text(
            "beyond the warranty of {n} {@unit}", "außerhalb der Garantie von {n} {@unit}"
        )
        yield mileage_of(claims) > fleet.warranty_km, reason(n=fleet.warranty_km)
    if fleet.warranty_months:
        reason = Text("beyond the warranty of {n} months", "außerhalb der Garantie von {n} Monaten")
        exact = ages.lower == ages.upper
        beyond = ages.lower > fleet.warranty_months + _CALENDAR_SLACK
        # The 13th month begins at 12, and lies wholly outside a warranty of 12.
        counted_in_months = np.isnat(ages.start[0]) | np.isnat(ages.repair[0])
        beyond |= counted_in_months & ~exact & (ages.lower >= fleet.warranty_months)
        yield beyond, reason(n=fleet.warranty_months)


def _oldest(fleet: Fleet) -> float:
    return (fleet.data_cut - fleet.produced_from).days / DAYS_PER_MONTH


_NO_WEIGHT = Text(
    "“{column}” must be greater than 0, and {most} at most",
    "„{column}“ muss größer als 0 sein und höchstens {most}",
)
_NO_AGE = Text("a date or the age is missing", "ein Datum oder das Alter fehlt")
_TOO_OLD = Text(
    "more months in service than had passed by the data cut",
    "mehr Monate in Betrieb, als bis zum Datenstand vergangen waren",
)
