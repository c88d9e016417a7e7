"""Signs that the claims that count are not one complete population."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from weibull_core.field.fleet.populations import OTHER_PERIODS, key_of
from weibull_core.field.fleet.selection import AFTER_CUT, NO_CLAIMS, Selection, listed_units
from weibull_core.field.fleet.splits import split_notices
from weibull_core.field.fleet.units import Fleet
from weibull_core.field.fleet.vehicles import shared_numbers
from weibull_core.numerics.arrays import Ints
from weibull_core.tables.claims.reading import CLAIM_COLUMNS
from weibull_core.tables.roles.headers import NO_COLUMN
from weibull_core.tables.sources.rows import RowGroup
from weibull_core.tables.units.production import stated_warranty
from weibull_core.text import Notice, Text, joined, pick, place

_MANY_CLAIMS = 10  # repeat repairs, of one vehicle or of all, that are worth a warning
_MANY_REPEATS_SHARE = 0.25
_FEW_TWINS, _FEW_TWINS_SHARE = 5, 0.05
_ROUND_KM = 100


def selection_notices(selection: Selection, fleet: Fleet) -> Iterator[Notice]:
    claims, used = selection.claims, selection.used
    yield from claims.notices
    if unusable := selection.count("unusable"):
        lost = unusable - sum(g.rows.size for _, g in selection.excluded if g.reason in AFTER_CUT)
        bias = [_TOO_LOW(share=lost / (lost + used.sum()))] if lost else []
        yield Notice("unusable_rows", joined([_UNUSABLE(count=unusable), *bias]))
    mixed = [
        Text("{label} ({count} values)", "{label} ({count} Werte)")(label=column.label, count=count)
        for column in CLAIM_COLUMNS
        if column.key in ("market", "type", "engine") and column.key in claims
        if (count := len({name.casefold() for name in set(claims[column.key][used])} - {""})) > 1
    ]
    if mixed:
        yield Notice("mixed_population", _MIXED(columns=mixed))
    if (selection.weights != 1).any():
        counts = {"count": len(selection.rows), "total": round(selection.weights.sum())}
        yield Notice("weighted_claims", _WEIGHTED(column=claims.header("claim_weight"), **counts))
    for key, stated in stated_warranty(selection.counted).items():
        if stated != {entered := getattr(fleet, key)} and (entered or len(stated) > 1):
            values = {"stated": sorted(stated), "entered": entered or "–"}
            yield Notice("warranty_differs", _WARRANTY(place=place(key), **values))
    yield from split_notices(selection)
    yield from _population_notices(selection, fleet)
    if "mileage" in claims and (unknown := int(np.isnan(selection.km).sum())):
        yield Notice("mileage_unknown", _NO_READING(count=unknown, total=len(selection.rows)))
    yield from _repeat_notices(selection)
    for key in ("production_date", "report_date"):
        if groups := claims.faults.get(key):
            yield Notice("unreadable_date", _IGNORED(refusal=RowGroup.merged(groups).refusal()))


def _repeat_notices(selection: Selection) -> Iterator[Notice]:
    """More claims come twice than second repairs would explain."""
    claims, used = selection.claims, len(selection.rows)
    if groups := [group for kind, group in selection.excluded if kind == "repeated"]:
        rows = RowGroup.merged(groups).rows
        again = np.searchsorted(claims.rows, rows)
        ((vin, count),) = Counter(claims["vin"][again]).most_common(1)
        usual = max(_MANY_CLAIMS, _MANY_REPEATS_SHARE * used)
        if count >= _MANY_CLAIMS:
            yield Notice("placeholder_vin", _ONE_VIN(vin=vin, count=count + 1))
        elif rows.size > usual and _other_repairs(selection, again) > usual:
            none = pick("vin", NO_COLUMN)
            yield Notice("many_repeats", _MANY_REPEATS(count=rows.size, pick=none))
    if shared := int(shared_numbers(claims).sum()):
        yield Notice("shared_vin", _SHARED(count=shared))
    told_apart = any(key in claims for key in ("vin", "claim_number", "claim_count"))
    if not told_apart and (twins := _twins(selection)) > max(_FEW_TWINS, _FEW_TWINS_SHARE * used):
        yield Notice("duplicate_claims", _TWINS(count=twins))


def _population_notices(selection: Selection, fleet: Fleet) -> Iterator[Notice]:
    """Rows that are no claims leave the fleet as it is; a selection of vehicles does not."""
    claims = selection.claims
    groups = [group for kind, group in selection.excluded if kind == "filtered"]
    if dropped := [group for group in groups if group.reason in NO_CLAIMS]:
        counts = [joined([len(group.rows), group.reason], " × ") for group in dropped]
        yield Notice("rows_not_claims", _NOT_CLAIMS(counts=joined(counts, "; ")))
    filtered = any(key_of(claims, name) not in claims.verdicts for name in selection.filters)
    listed = listed_units(claims, fleet, selection.filters)
    if listed and listed != fleet.units:
        yield Notice("list_differs", _LISTED(listed=listed, units=fleet.units))
    elif not listed and (filtered or any(group.reason in OTHER_PERIODS for group in groups)):
        yield Notice("count_must_match", _COUNT(units=fleet.units))


def _other_repairs(selection: Selection, again: Ints) -> int:
    """Further lines of a repair that counts are no sign of shortened vehicle numbers."""
    claims = selection.claims
    keys = [key for key in ("vin", "repair_date", "mileage", "months_in_service") if key in claims]
    later, first = (
        set(zip(*(claims[key][rows].astype(str) for key in keys), strict=True))
        for rows in (again, selection.used)
    )
    return len(later - first)


def _twins(selection: Selection) -> int:
    """Claims equal to another in both dates and km. Rounded readings are so by chance."""
    start, repair = (selection.dates(key) for key in ("registration_date", "repair_date"))
    known = ~np.isnat(repair - start) & (selection.km % _ROUND_KM > 0)
    days = start[known].astype(np.int64) * 2**16 + repair[known].astype(np.int64)
    keys = days + 1j * selection.km[known]
    return int(np.count_nonzero(np.diff(np.sort(keys)) == 0))


_UNUSABLE = Text(
    "Unusable rows: {count}, each listed with its reason.",
    "Unbrauchbare Zeilen: {count}, jede mit Grund aufgeführt.",
)
_TOO_LOW = Text(
    "If they are real failures, {share:.1%} of the claims are missing.",
    "Sind es echte Ausfälle, fehlen {share:.1%} der Fälle.",
)
_MIXED = Text(
    "The claims mix populations: {columns}. Evaluate one at a time, with its own production count.",
    "Die Fälle mischen Grundgesamtheiten: {columns}. Bitte jede einzeln mit ihrer Stückzahl "
    "auswerten.",
)
_COUNT = Text(
    "Only a selection of the claims counts. The {units} units must be those of exactly this "
    "selection.",
    "Es zählt nur eine Auswahl der Fälle. Die {units} Einheiten müssen genau zu dieser Auswahl "
    "gehören.",
)
_NOT_CLAIMS = Text(
    "Rows that are not counted: {counts}.",
    "Zeilen, die nicht zählen: {counts}.",
)
_LISTED = Text(
    "The table lists {listed} vehicles, but the fleet has {units}. If the list is only a sample "
    "of the fleet, the result is too low: leave {@units} empty.",
    "Die Tabelle nennt {listed} Fahrzeuge, die Flotte hat aber {units}. Ist die Liste nur eine "
    "Stichprobe, ist das Ergebnis zu niedrig: Dann bitte {@units} leer lassen.",
)
_NO_READING = Text(
    "{count} of the {total} claims {count:has|have} no usable mileage. Such claims count as "
    "failures at their age.",
    "{count} der {total} Fälle {count:hat|haben} keine brauchbare Laufleistung. Solche Fälle "
    "zählen als Ausfälle in ihrem Alter.",
)
_ONE_VIN = Text(
    "“{vin}” has {count} claims, of which one counts. If it is a placeholder, clear these cells.",
    "„{vin}“ hat {count} Fälle, von denen einer zählt. Ist es ein Platzhalter, bitte die Zellen "
    "leeren.",
)
_IGNORED = Text(
    "{refusal} Such claims count without that date.",
    "{refusal} Solche Fälle zählen ohne dieses Datum.",
)
_MANY_REPEATS = Text(
    "{count} claims count as repeat repairs and are left out. If the vehicle numbers are "
    "shortened, different vehicles share one: use {pick}.",
    "{count} Fälle gelten als Wiederholreparatur und entfallen. Sind die Fahrzeugnummern gekürzt, "
    "teilen sich mehrere Fahrzeuge eine: Dann bitte {pick} verwenden.",
)
_SHARED = Text(
    "{count} rows have a vehicle number that is masked, or that comes with several dates of "
    "production or start. Each counts as a vehicle of its own.",
    "{count} Zeilen haben eine Fahrzeugnummer, die maskiert ist oder mit mehreren Produktions- "
    "oder Startdaten vorkommt. Jede zählt als eigenes Fahrzeug.",
)
_WEIGHTED = Text(
    "By “{column}”, the {count} claims stand for {total}. The bounds rest on the {count}.",
    "Laut „{column}“ stehen die {count} Fälle für {total}. Die Grenzen beruhen auf den {count}.",
)
_WARRANTY = Text(
    "The claims state a warranty of {stated}, and {place} says {entered}. Evaluate each warranty "
    "with its own units and limit.",
    "Die Fälle nennen als Garantie {stated}; {place} sagt {entered}. Bitte jede Garantie mit ihrer "
    "Stückzahl und Grenze auswerten.",
)
_TWINS = Text(
    "{count} claims have the dates and mileage of another one. If they are duplicates, the result "
    "is too high.",
    "{count} Fälle haben Daten und Laufleistung eines anderen. Sind es Doppelte, ist das Ergebnis "
    "zu hoch.",
)
