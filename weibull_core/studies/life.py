"""A table of life data as a whole and divided, and the columns that ought to divide it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from weibull_core.errors import InputError, WeibullError
from weibull_core.life.analysis import LifeAnalysis
from weibull_core.life.data import LifeData
from weibull_core.life.equality import equality_of
from weibull_core.life.fitting import Recipe, fit_sample, sample_of
from weibull_core.life.groups import GroupFits
from weibull_core.life.replacement import Replacement, replacement
from weibull_core.life.split import split
from weibull_core.tables.life.reading import LifeTable
from weibull_core.tables.sources.grid import Cells
from weibull_core.text import Language, Notice, Places, Text, quoted

_CLEARLY = 0.002  # the p-value below which a column is pointed out that nobody asked about
_READ_AS = ("repair_log", "perhaps_log", "sudden_death")
_FEWEST_A_GROUP = 3  # units, on average


@dataclass(frozen=True)
class LifeStudy:
    whole: LifeAnalysis
    divided: GroupFits | None
    warnings: tuple[Notice, ...]
    replacement: Replacement | None = None

    def with_costs(self, planned: float, failure: float, confidence: float) -> "LifeStudy":
        found = replacement(self.whole.fit, planned, failure, confidence)
        mixed = [Notice("replacement_of_mix", _ONE_INTERVAL)] if self.whole.mixed else []
        return replace(self, warnings=(*self.warnings, *found.warnings, *mixed), replacement=found)

    def to_dict(self, language: Language = "en", places: Places = None) -> dict[str, Any]:
        return {
            **self.whole.to_dict(language, places),
            **(self.divided.to_dict(language, places) if self.divided else {}),
            "replacement": self.replacement and self.replacement.to_dict(),
            "warnings": [notice.to_dict(language, places) for notice in self.warnings],
        }


def life_data(table: LifeTable) -> LifeData:
    return LifeData.of(**table.lives, rows=table.rows[table.origin])


def study_life(
    table: LifeTable, recipe: Recipe, plotting: Mapping[str, Any], **question: Any
) -> LifeStudy:
    """``plotting`` goes to ``sample_of``, and ``question`` to ``LifeAnalysis.of``."""
    whole = LifeAnalysis.of(fit_sample(sample_of(life_data(table), **plotting), recipe), **question)
    hints = list(_hints(table))
    mixed, divided = any(hint.code in ("groups_differ", "modes_differ") for hint in hints), None
    if table.by:
        if plotting["skip_first"] or plotting["skip_last"]:
            raise InputError(_NO_SKIPPING)
        divided = divide(table, table.by, recipe, **question, **plotting)
        mixed |= divided.unlike
    warnings = (*hints, *whole.warnings, *(divided.warnings if divided else ()), *table.notices)
    # How the table was read comes before all else.
    first = sorted(warnings, key=lambda notice: notice.code not in _READ_AS)
    return LifeStudy(replace(whole, mixed=mixed), divided, tuple(first))


def divide(table: LifeTable, key: str, recipe: Recipe, **options: Any) -> GroupFits:
    """By the column ``key``; the options are those of ``GroupFits.of``."""
    life_data(table)  # so that a bad row is called by its number in the table
    modes = key != "group" or table.are_modes(table[key])
    return GroupFits.of(table.lives, table[key][table.origin], modes, recipe, **options)


def _hints(table: LifeTable) -> Iterator[Notice]:
    columns = table.group_columns()
    named = table.match.name(table.match.found["mode"]) if "mode" in table else None
    if named and table.by != "mode":
        columns[named] = table["mode"]
    for name, labels in columns.items():
        try:
            hint = _hint(table, name, labels, modes=name == named or table.are_modes(labels))
        except WeibullError:  # such a column divides nothing that could be fitted
            continue
        if hint:
            yield hint


def _hint(table: LifeTable, name: str, labels: Cells, modes: bool) -> Notice | None:
    sets = split(table.lives, labels[table.origin], modes)
    if not modes and len(sets) == len(table):  # such as the rigs of a sudden-death test
        return None
    if len(sets) < 2 or sum(data.units for data in sets.values()) < _FEWEST_A_GROUP * len(sets):
        return None
    tests, about = equality_of([*sets.values()]), {"name": name, "by": quoted(name)}
    if modes:
        differ = tests.slopes and tests.slopes.p < _CLEARLY
        return Notice("modes_differ" if differ else "several_modes", _MODES(**about))
    if tests.smallest_p >= _CLEARLY:
        return None
    return Notice("groups_differ", _GROUPS(**about, groups=list(sets)))


_NO_SKIPPING = Text(
    "With {@by}, no points can be left out. Set {@skip_first} and {@skip_last} to 0.",
    "Mit {@by} lassen sich keine Punkte auslassen. Bitte {@skip_first} und {@skip_last} auf 0 "
    "setzen.",
)
_ONE_INTERVAL = Text(
    "The interval for replacement follows from one curve for data that clearly differ. For a "
    "group or a failure mode, analyse it alone.",
    "Das Tauschintervall folgt aus einer Kurve für deutlich verschiedene Daten. Für eine Gruppe "
    "oder Ausfallart bitte diese allein auswerten.",
)
_GROUPS = Text(
    "Column “{name}” splits the data into groups that clearly differ ({groups}), so one curve for "
    "all describes none of them. To fit each, set {@by} to {by}.",
    "Spalte „{name}“ teilt die Daten in Gruppen, die sich deutlich unterscheiden ({groups}); eine "
    "gemeinsame Kurve beschreibt keine davon. Um jede anzupassen, bitte {@by} auf {by} setzen.",
)
_MODES = Text(
    "Column “{name}” names several failure modes, which this curve takes as one. To fit each and "
    "combine them, set {@by} to {by}.",
    "Spalte „{name}“ nennt mehrere Ausfallarten, die diese Kurve als eine behandelt. Um jede "
    "anzupassen und sie zu kombinieren, bitte {@by} auf {by} setzen.",
)
