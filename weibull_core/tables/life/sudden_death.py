"""Sudden-death tests: each row is a group that ran until its first failure."""

from dataclasses import replace

import numpy as np

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import Bools
from weibull_core.tables.lexicon.phrases import is_mark, mentions, says
from weibull_core.tables.life.columns import ROLES
from weibull_core.tables.life.layouts import assigned
from weibull_core.tables.life.questions import which
from weibull_core.tables.roles.content import Content
from weibull_core.tables.roles.headers import NO_COLUMN, Match
from weibull_core.tables.table import Table
from weibull_core.text import Notice, Text, how_to_pick, joined, pick

_SPECIMENS = "count|units|specimen|pieces|part|material"
_FEWEST_GROUPS = 3
_MOSTLY = 0.7  # of the rows have a time of their own, so the survivors are not listed


def with_group_sizes(match: Match, sudden_death: bool, group_size: float | None) -> Match:
    """The column of sizes becomes the count. Asks where the table only suggests such a test."""
    if group_size is not None:
        if not (group_size >= 1 and float(group_size).is_integer()):
            raise InputError(_NO_SIZE)
        return assigned(match, count=None)
    if "count" in match.picks and not (sudden_death and match.picks["count"] == NO_COLUMN):
        return match
    held = match.contents
    taken = {index for key, index in match.found.items() if key not in ("count", "group")}
    sizes = [i for i, own in enumerate(held) if i not in taken and _sizes(match.names[i], own)]
    if sudden_death:
        others = [i for i, own in enumerate(held) if own.filled and i not in sizes]
        if all(says(match.names[i], "rig|group", "number") for i in others):
            raise InputError(joined([_NO_TIMES, how_to_pick("time")]))
        if "count" not in match.found and len(sizes) != 1:
            raise InputError(_NO_SIZE)
        return match if "count" in match.found else assigned(match, count=sizes[0])
    if not _suggested(match, held, sizes):
        return match
    if sizes:
        raise which(match, sizes[0], "count", "none", doubt=_WITH_SIZE)
    raise which(match, match.found["time"], "none", doubt=_WITHOUT_SIZE)


def _sizes(header: str, content: Content) -> bool:
    named = is_mark(header, "size") or mentions(header, f"{_SPECIMENS}, group rig")
    few = len(content.levels) < len(content.cells)  # else they number the specimens
    return named and few and content.whole and bool(np.nanmin(content.numbers) > 1)


def _suggested(match: Match, held: list[Content], sizes: list[int]) -> bool:
    time, rows = match.found.get("time"), len(held[0].cells)
    if time is None or rows < _FEWEST_GROUPS or len(held[time].levels) < _MOSTLY * rows:
        return False
    names = match.names
    if any(mentions(name, "sudden_death") for name in names):
        return True
    if any(mentions(name, "first failure") for name in names):
        return bool(sizes) or any(
            says(name, "rig|group", "number inspection") and len(own.levels) == rows
            for name, own in zip(names, held, strict=True)
        )
    for i in sizes:
        whole_sample = held[i].numbers[0] == rows
        equal = len(held[i].levels) == 1 and "status" not in match.found and not whole_sample
        grouped = mentions(names[i], "group|per" if whole_sample else "group|per|rig")
        if grouped or (equal and rows > _FEWEST_GROUPS and says(names[i], _SPECIMENS, _SPECIMENS)):
            return True
    return False


def as_tallies(table: Table, failed: Bools, group_size: float | None) -> tuple[Table, Table]:
    """The table with its notice, and with each group's one failure beside the others, taken out."""
    if table.values.keys() & {"suspension_time", "suspension_count", "inspected", "at_risk"}:
        raise InputError(_LISTED)
    table.require_filled(ROLES["count"])
    size = table.get("count", float(group_size or 1))
    notice = Notice("sudden_death", _READ(groups=len(table), units=size.sum()))
    first = np.where(failed, np.minimum(size, 1), size)
    tallies = table.holding(count=first, suspension_count=size - first)
    return replace(table, notices=(notice, *table.notices)), tallies


_LOOKS = Text(
    "This looks like a sudden-death test, in which each row is a group that stopped at its first "
    "failure.",
    "Das sieht nach einem Sudden-Death-Test aus, bei dem jede Zeile eine Gruppe ist, die beim "
    "ersten Ausfall gestoppt wurde.",
)
_WITH_SIZE = Text(
    "{looks} If so, and column {title} is the group's size, set {@sudden_death}.",
    "{looks} Wenn ja und Spalte {title} die Gruppengröße ist, bitte {@sudden_death} setzen.",
)(looks=_LOOKS)
_WITHOUT_SIZE = Text(
    "{looks} If so, set {@sudden_death}, and {@group_size} to the specimens in each group.",
    "{looks} Wenn ja, bitte {@sudden_death} setzen und {@group_size} auf die Prüflinge je Gruppe.",
)(looks=_LOOKS)
_NO_SIZE = Text(
    "A sudden-death test needs the size of each group. Set {@group_size} to a whole number, 1 or "
    "more, or name its column with {pick}.",
    "Ein Sudden-Death-Test braucht die Größe jeder Gruppe. Bitte {@group_size} auf eine ganze Zahl "
    "ab 1 setzen oder ihre Spalte mit {pick} nennen.",
)(pick=pick("count", "…"))
_NO_TIMES = Text(
    "No column holds the times of the first failures.",
    "Keine Spalte enthält die Zeiten der Erstausfälle.",
)
_LISTED = Text(
    "The table already lists the units without failure, so it needs no {@sudden_death}.",
    "Die Tabelle nennt die Einheiten ohne Ausfall schon; {@sudden_death} ist daher unnötig.",
)
_READ = Text(
    "Read as a sudden-death test of {units} specimens in {groups} groups: at a group's first "
    "failure, its other specimens count as still running. The curve is that of a single specimen.",
    "Gelesen als Sudden-Death-Test mit {units} Prüflingen in {groups} Gruppen: Beim ersten Ausfall "
    "einer Gruppe gelten ihre übrigen Prüflinge als laufend. Die Kurve gilt für einen Prüfling.",
)
