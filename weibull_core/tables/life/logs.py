"""A log of repairs that was given as life data. Its times are readings; the lives are the gaps."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import Bools, Floats, Ints
from weibull_core.tables.history.columns import UNIT
from weibull_core.tables.history.reading import read_history
from weibull_core.tables.life.questions import Open
from weibull_core.tables.sources.grid import as_labels, distinct
from weibull_core.tables.table import Table
from weibull_core.text import Notice, Text, joined, one_of

Lives = dict[str, Any]  # the arguments of ``fit``
TIMES = {"lives": Text("lives", "Lebensdauern"), "readings": Text("readings", "Zählerstände")}
_MANY_UNITS = 5  # so many are no mere groups
_MOSTLY = 0.8  # of the units have a last row, at which they still run


def by_gaps(table: Table, lives: Lives, times: str | None) -> tuple[Table, Lives]:
    """``times`` is the user's word on what they are; without it, the table has to show it."""
    if times not in (None, *TIMES):
        raise InputError(one_of("times", times, TIMES))
    t, failed = lives["times"], lives["failed"]
    plain = t.size == len(table) and lives["entry"] is None and np.isnan(lives["upper"]).all()
    plain = plain and "time" in table and (lives["counts"][~failed] == 1).all()
    for index, unit, named in _units(table) if plain and times != "lives" else ():
        many = unit.max() + 1 >= _MANY_UNITS
        if (named and times) or ((named or many) and _ends_running(unit, t, failed)):
            return _as_gaps(table, lives, index, unit)
        if named and _rises(unit, t, failed):
            doubt = _MAY_BE(title=table.match.title(index))
            if many and index in table.match.free:
                raise Open([joined([doubt, _IF_LIVES])])
            return table.note("perhaps_log", doubt), lives
    if times == "readings":
        raise InputError(_NO_LOG)
    return table, lives


def is_log(source: object, sheet: Any = None) -> bool:
    """Whether the reader of repair logs finds units in it that were repaired again and again."""
    if not isinstance(source, Path):  # a template's labels have already given other roles
        return False
    try:
        table = read_history(source, sheet=sheet)
    except InputError:
        return False
    repair = table.kind == "repair"
    if "unit" not in table or np.bincount(table.owner[repair]).max(initial=0) < 2:
        return False
    return "time" not in table or _ends_running(table.owner, table.t, repair)


def _units(table: Table) -> Iterator[tuple[int, Ints, bool]]:
    """The columns with a name in every row and some twice, and whether they are headed as units."""
    match = table.match
    columns = sorted([*match.free, *match.options("group")])
    ranks = ((i, UNIT.rank(match.names[i], vague)) for i in columns for vague in (False, True))
    named = [i for i, rank in ranks if rank is not None]
    for index in dict.fromkeys([*named, *columns]):
        unit, names = distinct(as_labels(table.raw(index)))
        if 1 < len(names) < len(table) and "" not in names:
            yield index, unit, index in named


def _ends_running(unit: Ints, t: Floats, failed: Bools) -> bool:
    order = np.lexsort((~failed, t, unit))
    last, running = np.diff(unit[order], append=-1) != 0, (~failed & (t > 0))[order]
    return bool(running[last].mean() >= _MOSTLY and not running[~last].any())


def _rises(unit: Ints, t: Floats, failed: Bools) -> bool:
    """Down the table, each unit's times rise, and it fails until its last row."""
    order = np.argsort(unit, kind="stable")
    again = np.diff(unit[order]) == 0
    rising = (np.diff(t[order]) >= 0) & failed[order][:-1]
    return bool(again.sum() > 2 and rising[again].all())


def _as_gaps(table: Table, lives: Lives, index: int, unit: Ints) -> tuple[Table, Lives]:
    t, failed, gaps = lives["times"], lives["failed"], np.empty(unit.size)
    order = np.lexsort((~failed, t, unit))
    first = np.diff(unit[order], prepend=-1) != 0
    gaps[order] = np.where(first, t[order], np.diff(t[order], prepend=0))
    # Several repairs at one reading end one life.
    counts = np.where((gaps > 0) | (t == 0) & failed, np.minimum(lives["counts"], 1), 0)
    match = replace(table.match, found={"unit": index} | table.match.found)
    notice = Notice("repair_log", _GAPS(title=match.title(index), count=unit.max() + 1))
    table = replace(table, match=match, notices=(notice, *table.notices))
    return table, lives | {"times": gaps, "counts": counts}


HISTORY_ADVICE = Text(
    "For the repairs to come and their trend, use “Repair history” (weibull history).",
    "Für die kommenden Reparaturen und ihren Trend bitte „Reparaturverlauf“ verwenden (weibull "
    "history).",
)
_IF_LIVES = Text(
    "If each row is a part's own life, set {@times} to lives.",
    "Ist jede Zeile die eigene Lebensdauer eines Teils, bitte {@times} auf lives setzen.",
)
_GAPS = Text(
    "This is a log of repairs: column {title} names {count} units, and the times are their "
    "readings. The curve is fitted to the gaps between repairs, as if each made the unit as good "
    "as new. {advice} {otherwise}",
    "Das ist eine Reparaturliste: Spalte {title} nennt {count} Einheiten, die Zeiten sind deren "
    "Zählerstände. Die Kurve gilt für die Abstände zwischen den Reparaturen, als mache jede die "
    "Einheit neuwertig. {advice} {otherwise}",
)(advice=HISTORY_ADVICE, otherwise=_IF_LIVES)
_MAY_BE = Text(
    "This may be a log of repairs: column {title} names each unit several times, at rising times. "
    "If those are readings, set {@times} to readings to fit the gaps. {advice}",
    "Das kann eine Reparaturliste sein: Spalte {title} nennt jede Einheit mehrmals, bei steigenden "
    "Zeiten. Sind das Zählerstände, bitte {@times} auf readings setzen, um die Abstände "
    "auszuwerten. {advice}",
)(advice=HISTORY_ADVICE)
_NO_LOG = Text(
    "With {@times} set to readings, the table needs a column headed “Unit” that names each row's "
    "unit, and no intervals or entry ages.",
    "Steht {@times} auf readings, braucht die Tabelle eine Spalte „Einheit“, die zu jeder Zeile "
    "die Einheit nennt, und darf keine Intervalle oder Eintrittsalter haben.",
)
