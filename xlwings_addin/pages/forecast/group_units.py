"""The units of the groups to compare: from sheet Groups, or from a production table by group."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date

from weibull_core.errors import InputError
from weibull_core.field.fleet.units import Fleet
from weibull_core.studies.compare.analysis import UNITS_UNKNOWN
from weibull_core.studies.compare.sides import group_fleets
from weibull_core.studies.groups import Counts
from weibull_core.tables.sources.grid import Grid
from weibull_core.tables.table import read_table
from weibull_core.tables.units.production import read_groups, same_column, units_by_group
from weibull_core.text import Text, joined
from xlwings_addin.pages.forecast import settings
from xlwings_addin.pages.forecast.compare_settings import GROUPS
from xlwings_addin.yellow_cells.inputs import Inputs


def group_units(inputs: Inputs, filters: Mapping[str, Sequence[str]]) -> tuple[Counts, Fleet]:
    """The groups that the filters leave, in the filters' order or else the table's."""
    by = inputs["by"]
    picks = [value for name in filters if same_column(name, by) for value in filters[name]]
    counts = _read(inputs, {name: filters[name] for name in filters if not same_column(name, by)})
    known = {name.casefold(): name for name in counts}
    if missing := [name for name in picks if name.casefold() not in known]:
        raise InputError(_NO_COUNT(name=missing[0]))
    chosen = [known[name.casefold()] for name in picks] or list(counts)
    groups = {name: counts[name] for name in chosen}
    fleet = _fleet(inputs, counts)
    both = group_fleets(fleet, groups)[0].units
    if inputs["units"] not in (None, fleet.units, both):
        raise InputError(_OTHER_TOTAL(units=inputs["units"], total=both))
    if "production" not in inputs.tables:
        inputs.raw["units"] = both  # for the forecast that is shown beside the comparison
    return groups, fleet


def _read(inputs: Inputs, filters: Mapping[str, Sequence[str]]) -> Counts:
    key = "groups" if "groups" in inputs.tables else "production"
    if key not in inputs.tables:
        raise InputError(UNITS_UNKNOWN)
    try:
        counts = units_by_group(read_groups(inputs.tables[key], inputs["by"], filters))
    except InputError as error:
        if key == "production":
            raise InputError(joined([UNITS_UNKNOWN, error.text])) from None
        inputs.places["production"] = inputs.places.get(key, key)  # as the reader calls its table
        raise
    if key == "production":
        inputs.places["groups"] = inputs.places.get(key, key)
    _keep_for_the_workbook(inputs, counts)
    if key == "production" and not any(isinstance(own, Mapping) for own in counts.values()):
        del inputs.tables[key]  # without months it is no production table to anything else
    return counts


def _keep_for_the_workbook(inputs: Inputs, counts: Counts) -> None:
    rows: list[tuple[object, ...]] = []
    for name, own in counts.items():
        if isinstance(own, Mapping):
            rows += [(name, units, month) for month, units in own.items()]
        else:
            rows.append((name, own))
    header = tuple(column.label.en for column in GROUPS.columns)[: len(rows[0])] if rows else ()
    inputs.understood["groups"] = read_table(Grid.of([header, *rows]), GROUPS.columns)


def _fleet(inputs: Inputs, counts: Counts) -> Fleet:
    """Of all groups, also of those that are not compared."""
    months: Counter[date] = Counter()
    total = 0.0
    for own in counts.values():
        if isinstance(own, Mapping):
            months.update(own)
        else:
            total += own
    if not months and "production" in inputs.tables:
        return settings.fleet_of(inputs)
    entered = settings.fleet_settings(inputs)
    entered["units"] = total or None
    return Fleet(**entered, production=months)


_NO_COUNT = Text(
    "{@groups} has no units for “{name}”.", "{@groups} nennt keine Stückzahl für „{name}“."
)
_OTHER_TOTAL = Text(
    "{@units} says {units} units, but the two groups have {total} together. Correct one of them, "
    "or leave out {@units}.",
    "{@units} nennt {units} Einheiten, die beiden Gruppen haben zusammen aber {total}. Bitte eines "
    "korrigieren oder {@units} weglassen.",
)
