"""Wear readings side by side, with a column for each unit or for each runtime."""

import re
from dataclasses import replace

import numpy as np

from weibull_core.errors import InputError
from weibull_core.tables.lexicon.phrases import mentions
from weibull_core.tables.roles.headers import Match
from weibull_core.tables.sources.grid import Grid, as_text, distinct, each, is_blank
from weibull_core.tables.values.numbers import NO_NUMBER, numbers_in
from weibull_core.tables.wear.columns import UNSTEADY, steadiness
from weibull_core.text import Notice, Text, joined

_NUMBERED = re.compile(r"(.*?)[\W_]*(?:\d+|\b[A-Z])(\s*[(\[].*)?")  # Pad 1, P2, C, Pin 3 (mm)
_NO_UNIT = "mean|total|limit|nominal|temperature"  # a column beside those of the units
_RUNTIME = re.compile(r"(?:[^\W\d]+ )?(\d[\d.,' ]*?) ?([^\W\d]*)")


def unfolded(match: Match) -> Match:
    """The table with a row for each reading, which most tables have already."""
    if match.picks.keys() - {"runtime"} or {"runtime", "reading", "unit"} <= match.found.keys():
        return match
    if not (grid := (units := _units_across(match)) or _runtimes_across(match)):
        return match
    cells = grid.cells[~each(grid.cells[:, 1], is_blank, bool)]
    numbers = numbers_in(cells[1:, :2])
    for row, i in np.argwhere(np.isnan(numbers)):
        at, _, name = own = [as_text(cell) for cell in cells[1 + row, :3]]
        label = Text("{name} at {at}", "{name} bei {at}")(name=name, at=at) if i else cells[0, 0]
        raise InputError(joined([NO_NUMBER(label=label, cell=own[i]), "."], ""))
    # Repeated measurements of different units would go up and down, or share a runtime.
    unit, (runtime, reading) = distinct(cells[1:, 2])[0], numbers.T
    apart = len(set(zip(unit, runtime, strict=True))) == len(unit)
    if not apart or steadiness(unit, runtime, reading) < UNSTEADY:
        raise InputError(_SIDE_BY_SIDE)
    notice = Notice("side_by_side", _EACH_A_UNIT if units else _EACH_A_RUNTIME)
    grid = replace(grid, cells=cells, notices=(notice, *grid.notices))
    return Match(grid, 0, {"runtime": 0, "reading": 1, "unit": 2})


def _units_across(match: Match) -> Grid | None:
    """Columns of text, such as remarks, come along."""
    held, names, runtime = match.contents, match.names, match.found.get("runtime")
    rest = [i for i, own in enumerate(held) if own.filled and i != runtime]
    numeric = [i for i in rest if np.isfinite(held[i].numbers).any() and not held[i].dated]
    readings = [i for i in numeric if not mentions(names[i], _NO_UNIT)]
    if runtime is None or len(readings) < 2 or match.found.get("unit") not in (None, *readings):
        return None
    stems = {own and own.groups() for own in (_NUMBERED.fullmatch(names[i]) for i in readings)}
    if (len(stems) > 1 or None in stems) and not _comparable(match, readings):
        return None
    body, further = match.body, [i for i in rest if i not in readings]
    units = [names[i] for i in readings]
    return match.grid.rebuilt(
        [names[runtime], *[f"{units[0]} … {units[-1]}"] * 2, *(names[i] for i in further)],
        [body[:, [runtime]], body[:, readings], units, *(body[:, [i]] for i in further)],
    )


def _comparable(match: Match, columns: list[int]) -> bool:
    """Whatever the units are called, their readings are of one size and go one way."""
    runtime = match.contents[match.found["runtime"]].numbers
    paths = [match.contents[i].numbers[np.argsort(runtime)] for i in columns]
    paths = [path[~np.isnan(path)] for path in paths]
    one_size = max(map(min, paths)) < min(map(max, paths))
    one_way = len({path[-1] > path[0] for path in paths}) == 1
    once = np.unique(runtime).size == runtime.size
    return once and one_size and one_way and "reading" not in match.found


def _runtimes_across(match: Match) -> Grid | None:
    """The units stand in the first column. Such a header looks like data, so it may be unfound."""
    cells = match.grid.cells[max(match.header, 0) :]
    cells = cells[:, (cells != "").any(axis=0)]
    names = [as_text(cell) for cell in cells[:1].ravel()]
    heads = [own for name in names[1:] if (own := _RUNTIME.fullmatch(name))]
    if len(heads) < max(len(names) - 1, 2) or len({own[2] for own in heads}) > 1:
        return None
    runtimes = np.array([" ".join(own.groups()).strip() for own in heads], dtype=object)
    if not (np.diff(numbers_in(runtimes)) > 0).all() or np.isfinite(numbers_in(cells[:1, 0])).any():
        return None
    headers = [*[f"{names[1]} … {names[-1]}"] * 2, names[0]]
    return match.grid.rebuilt(headers, [runtimes, cells[1:, 1:], cells[1:, :1]])


_SIDE_BY_SIDE = Text(
    "Several columns seem to hold readings, but they do not read as units that wear steadily. "
    "Give each reading a row of its own, with the columns Runtime, Wear and Specimen.",
    "Mehrere Spalten scheinen Messwerte zu enthalten, ergeben aber keine stetig verschleißenden "
    "Prüflinge. Bitte jedem Messwert eine eigene Zeile geben, mit den Spalten Laufzeit, Messwert "
    "und Prüfling.",
)
_EACH_A_UNIT = Text(
    "Each column of readings is taken for one unit.",
    "Jede Spalte mit Messwerten gilt als ein Prüfling.",
)
_EACH_A_RUNTIME = Text(
    "Each row is taken for one unit, and the headers for the runtimes.",
    "Jede Zeile gilt als ein Prüfling, die Überschriften gelten als Laufzeiten.",
)
