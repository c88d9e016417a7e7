"""Tables of wear readings, and of each part's start value and limit."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from weibull_core.errors import InputError
from weibull_core.tables.lexicon.phrases import says
from weibull_core.tables.life.measures import in_one_measure
from weibull_core.tables.roles.headers import NO_COLUMN, Match
from weibull_core.tables.roles.matching import by_headers
from weibull_core.tables.sources.grid import each, repeated
from weibull_core.tables.table import Source, Table, locate, read_table
from weibull_core.tables.wear.columns import LIMIT_COLUMNS, ROLES, WEAR_COLUMNS, rejects
from weibull_core.tables.wear.layouts import unfolded
from weibull_core.text import Text, joined, pick

_ALL_COLUMNS = [column for key, column in ROLES.items() if key != "offset"]
_PLACED = {column.key for column in WEAR_COLUMNS}


def read_wear(source: Source, **options: Any) -> Table:
    """Wear readings by unit and runtime, from a file or a DataFrame."""
    picks = options.get("columns") or {}
    if isinstance(source, Match):
        match = _as_pasted(source, picks)
    else:
        match = unfolded(locate(source, _ALL_COLUMNS, picks, options.get("sheet")))
    table = read_table(match, _ALL_COLUMNS, **options)
    for key in (key for key in _OWN if key in table):
        raise InputError(_ignorable(_OWN[key], table, key))
    if "status" in table:
        rejected = each(table["status"], rejects, bool)
        note = _ignorable(_LEFT_OUT(count=int(rejected.sum())), table, "status")
        table = table.keeping(~rejected).note("rejected_readings", note)
    table = in_one_measure(table, "runtime")
    named = [ROLES[key] for key in ("unit", "part") if any(table.get(key, ""))]
    table.require_readable(ROLES["runtime"], ROLES["reading"], *named)
    table.refuse_negative(ROLES["runtime"])
    for name in sorted(own for own in {*table.get("unit", "")} if says(own, "length|km|percent")):
        raise InputError(_UNIT_OF_MEASURE(name=name))
    if "count" in table and "unit" in table:
        raise InputError(_ignorable(_COUNT_OF_ONE, table, "count"))
    return table.one_row_each(ROLES["count"]) if "count" in table else table


def read_limits(source: Source, **options: Any) -> Table:
    table = read_table(source, LIMIT_COLUMNS, **options)
    table.require_readable(ROLES["limit"])
    table.refuse(repeated(table["part"]), _TWICE)
    return table


def _as_pasted(source: Match, picks: Mapping[str, str]) -> Match:
    """Headers pasted over the workbook's labels say more than the columns' places.

    The workbook has no cells for picks, so a doubt is settled by moving the columns.
    """
    own = by_headers(Match(source.grid, source.header, {}), WEAR_COLUMNS).found
    moved = any(source.found.get(key, index) != index for key, index in own.items())
    match = locate(replace(source, found={}) if moved else source, _ALL_COLUMNS, picks)
    roles = match.found.keys()
    if moved and (match.unsure or not {"runtime", "reading"} <= roles <= _PLACED):
        raise InputError(_OUT_OF_ORDER(titles=match.titles()))
    return match


def _ignorable(text: Text, table: Table, key: str) -> Text:
    return joined([text(header=table.header(key)), _IGNORE(pick=pick(key, NO_COLUMN))])


_OUT_OF_ORDER = Text(
    "The pasted columns are {titles}, and it is not certain which is which. Put the runtimes in "
    "the first yellow column, the readings in the second, the units in the third and the parts in "
    "the fourth. The last two may stay empty.",
    "Eingefügt sind die Spalten {titles}; ihre Zuordnung ist nicht sicher. Bitte die Laufzeiten in "
    "die erste gelbe Spalte setzen, die Messwerte in die zweite, die Prüflinge in die dritte und "
    "die Bauteile in die vierte. Die letzten beiden dürfen leer bleiben.",
)
_UNIT_OF_MEASURE = Text(
    "The column that should name the units measured holds “{name}”. Clear it.",
    "Die Spalte, die die Prüflinge benennen soll, enthält „{name}“. Bitte leeren.",
)
_IGNORE = Text(
    "To ignore the column, use {pick}.", "Um die Spalte zu übergehen, bitte {pick} verwenden."
)
_TWICE = Text("the part is named twice", "das Bauteil steht doppelt da")
_OWN = {
    "start": Text(
        "Column “{header}” differs from row to row. Enter each unit's own start value as its "
        "reading at runtime 0, or each part's in {@limits}.",
        "Die Spalte „{header}“ ist von Zeile zu Zeile verschieden. Bitte den Startwert jedes "
        "Prüflings als Messwert bei Laufzeit 0 eintragen oder den jedes Bauteils in {@limits}.",
    ),
    "limit": Text(
        "Column “{header}” differs from row to row. Enter each part's own limit in {@limits}.",
        "Die Spalte „{header}“ ist von Zeile zu Zeile verschieden. Bitte den Grenzwert jedes "
        "Bauteils in {@limits} eintragen.",
    ),
}
_LEFT_OUT = Text(
    "Readings left out because column “{header}” rejects them: {count}.",
    "Ausgelassene Messwerte, die Spalte „{header}“ verwirft: {count}.",
)
_COUNT_OF_ONE = Text(
    "Column “{header}” looks like a count of units, but each row names a single unit.",
    "Die Spalte „{header}“ sieht nach einer Stückzahl aus, aber jede Zeile nennt einen Prüfling.",
)
