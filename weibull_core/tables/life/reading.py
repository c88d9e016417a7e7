"""Tables of life data, in any of the usual layouts, as times with a status and a count."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import numpy as np

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import Bools, Floats, Ints
from weibull_core.tables.lexicon.phrases import mentions
from weibull_core.tables.life.columns import LIFE_COLUMNS, ROLES
from weibull_core.tables.life.layouts import arranged, assigned
from weibull_core.tables.life.logs import Lives, by_gaps
from weibull_core.tables.life.measures import in_one_measure
from weibull_core.tables.life.questions import Open, in_one_go
from weibull_core.tables.life.status import (
    FAILED,
    RUNNING,
    is_open,
    names_no_mode,
    removed_intact,
    with_states,
    yes_fails,
)
from weibull_core.tables.life.sudden_death import as_tallies, with_group_sizes
from weibull_core.tables.life.times import from_dates, from_times
from weibull_core.tables.roles.asking import Questions, told_about
from weibull_core.tables.roles.headers import NO_COLUMN, Match
from weibull_core.tables.sources.grid import Cells, as_text, distinct, each
from weibull_core.tables.table import MISSING, Source, Table, locate, read_table
from weibull_core.text import Notice, Text, place

_TIME_KEYS = ("time", "lower", "upper", "suspension_time")
_BEYOND = re.compile(r"[>≥]\s*(\d.*)|(.*\d)\s*\+")  # >500 or 500+


@dataclass(frozen=True)
class LifeTable(Table):
    """``lives`` are the arguments of ``fit``: times, failed, counts, upper and entry."""

    lives: Mapping[str, Any] = field(default_factory=dict)
    origin: Ints = field(default_factory=lambda: np.empty(0, np.int64))  # each life's table row
    by: str | None = None  # the key of the column that divides the lives
    failed_marks: str | None = None  # where a setting had to name them

    def unit(self, key: str) -> str | None:
        """That of the lives, whichever columns they came from."""
        units = [Table.unit(self, own) for own in _TIME_KEYS if own in self]
        return next(filter(None, units), None) if units else "d"

    def are_modes(self, labels: Cells) -> bool:
        """Whether these labels, one for each row, name only the failures."""
        running = labels[self.origin[~self.lives["failed"]]].tolist()
        return bool(running) and all(names_no_mode(label) for label in set(running))


@in_one_go
def read_life(
    source: Source,
    *,
    by: str | None = None,
    failed: str | None = None,
    negative_suspended: bool = False,
    data_cut: date | None = None,
    unit: str | None = None,
    times: str | None = None,
    sudden_death: bool = False,
    group_size: float | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    **options: Any,
) -> LifeTable:
    """``failed`` lists the status marks that mean failed, where they do not speak for themselves.

    ``by`` names a column of groups or failure modes. Lives from dates run to ``data_cut`` and
    are counted in ``unit``, by default in days. ``times`` is lives or readings, for a table that
    may be a repair log. With ``sudden_death`` or a ``group_size``, each row is a group that ran
    until its first failure. The other options are those of ``read_table``.
    """
    picks = dict(columns or {})
    if inverted := (column := picks.pop("suspended", NO_COLUMN)) != NO_COLUMN:
        picks["status"] = column  # in which 1 means running
    located = locate(_without_empty_times(source), LIFE_COLUMNS, picks, sheet)
    located = replace(located, meanings=options.get("meanings") or {})
    match, by = _divided(arranged(_with_marked_status(located, failed)), by)
    table, beyond = _read(with_group_sizes(match, sudden_death, group_size), picks, options)
    table = replace(table, match=replace(table.match, picks=located.picks))
    timed = [key for key in _TIME_KEYS if key in table]
    table = in_one_measure(table, [*timed, "time"][0])
    table.require_readable()
    table, states = with_states(table, False if inverted else _yes_fails(table, source), failed)
    if beyond.any():
        states = np.where(beyond, RUNNING, FAILED) if states is None else states
        table.refuse(beyond & (states != RUNNING), _FAILED_BEYOND)
    if inverted and states is not None:
        failed = ",".join(distinct(table["status"][states != RUNNING])[1]) or "0"
    if timed:
        t, ended, upper = from_times(table, states, negative_suspended)
    else:
        t, ended, upper = from_dates(table, states, data_cut, unit)
    intact = removed_intact(table, ended)
    ended, upper = ended & ~intact, np.where(intact, np.nan, upper)
    if sudden_death or group_size:
        table, tallied = as_tallies(table, ended, group_size)
        lives, origin = _lives(tallied, t, ended, upper)
    else:
        lives, origin = _lives(table, t, ended, upper)
        table, lives = by_gaps(table, lives, times)
    table = table.noting(*(Notice("total_rows", group.refusal()) for group in table.skipped))
    if states is None and lives["failed"].all() and "upper" not in table:
        table = table.note("no_status", _NO_STATUS)
    return LifeTable(**vars(table), lives=lives, origin=origin, by=by, failed_marks=failed)


def _without_empty_times(source: Source) -> Source:
    """A template has its column of times even where other columns stand in for it."""
    if not isinstance(source, Match) or (source.body[:, source.options("time")] != "").any():
        return source
    return replace(source, found={key: i for key, i in source.found.items() if key != "time"})


def _with_marked_status(match: Match, failed: str | None) -> Match:
    """To name the marks that mean failed is to say that the table has a status."""
    options = match.unsure.get("status", [])
    told = [i for i in told_about(match) if i in match.free]
    if told and not {"status", "mode", "failure_date"} & {*match.found, *match.picks}:
        return assigned(match, status=told[0])
    settles = failed is not None and len(options) == 1 and "mode" not in match.found
    return assigned(match, status=options[0]) if settles else match


def _divided(match: Match, by: str | None) -> tuple[Match, str | None]:
    """The key of the column that ``by`` names. A mere header such as Group divides nothing."""
    if by is None:
        index = match.found.get("group")
        if index is not None and ("group" in match.picks or not match.names[index]):
            return match, "group"
        return assigned(match, group=None), None
    labelled = [k for k in ("group", "mode") if k in match.found and ROLES[k].rank(by) is not None]
    index = match.column(labelled[0] if labelled and match.index(by) is None else by, place("by"))
    key = next((k for k in ("mode", "status") if match.found.get(k) == index), "group")
    if key == "group" and index in {*match.found.values()} - {match.found.get("group")}:
        raise InputError(_IN_USE(title=match.title(index)))
    return assigned(match, **{"group": None, key: index}), key


def _read(match: Match, picks: dict[str, str], options: dict[str, Any]) -> tuple[Table, Bools]:
    """The table with open ends as blanks and 500 for 500+, and the rows that had such a plus."""
    # A last row without the required column may be a total; beside suspensions it is data.
    required = {"time": "suspension_time" not in match.found}
    required["lower"] = "lower" in match.found and "time" not in match.found
    spec = [replace(c, required=required[c.key]) if c.key in required else c for c in LIFE_COLUMNS]
    try:
        table = read_table(match, spec, columns=picks, **options)
    except Questions as error:
        raise Open(error.questions, *_supposed(locate(match, spec, picks))) from None
    beyond = np.zeros(len(table), dtype=bool)
    if table.faults.get("time"):
        grid, index = table.match.grid, table.match.found["time"]
        hits = [_BEYOND.fullmatch(as_text(cell)) for cell in table.raw(index)]
        beyond, cells = np.array([bool(hit) for hit in hits]), grid.cells.copy()
        cells[table.rows[beyond] - grid.first_row, index] = [h[1] or h[2] for h in hits if h]
        plain = read_table(match.with_cells(cells), spec, columns=picks, **options)
        table = replace(plain, as_read=table)
    for key in filter(table.faults.get, (*_TIME_KEYS, "entry", "count", "suspension_count")):
        marked = set(table.rows[each(table.raw(table.match.found[key]), is_open, bool)].tolist())
        table = table.with_faults(key, (g for g in table.faults[key] if g.rows[0] not in marked))
    return table, beyond


def _supposed(match: Match) -> list[dict[str, Any]]:
    """A time or a date in doubt is taken and other roles are not; a status may go either way."""
    picks: dict[str, str] = {}
    for key, options in match.unsure.items():
        names = [name for name in map(match.name, options) if name not in picks.values()]
        taken = names and (key in ("time", "status") or ROLES[key].dated)
        picks[key] = names[0] if taken else NO_COLUMN
    if not picks:  # then it is the spelling that is in doubt
        return [{"date_order": "dmy", "decimal": "point"}]
    without = [picks | {"status": NO_COLUMN}] if "status" in picks else []
    return [{"columns": own} for own in (picks, *without)]


def _yes_fails(table: Table, source: Source) -> bool | None:
    if not (header := table.header("status")):
        # A template's label and a function's help say what 1 means; a bare file does not.
        return isinstance(source, Match) or None
    # To pick "Censored" as "Failed (1) or not (0)" is to contradict its header.
    return yes_fails(header) or None if "status" in table.match.picks else yes_fails(header)


def _lives(table: Table, times: Floats, failed: Bools, upper: Floats) -> tuple[Lives, Ints]:
    """A row gives a second life where it also holds units without failure."""
    own, counts = ~np.isnan(times), table.get("count", 1.0)
    more, later = table.get("suspension_count", 1.0), table.get("suspension_time")
    if "suspension_time" in table:
        later = np.where(own, np.nan, later) if _one_unit_to_a_row(times, later) else later
        table.refuse(~own & np.isnan(later), MISSING(label=ROLES["time"].label))
    elif tested := {"inspected", "at_risk"} & table.values.keys():
        counts, later = np.nan_to_num(counts), np.fmax(times, upper)
        key, order = tested.pop(), np.argsort(later, kind="stable")
        more = table[key] - counts * (not mentions(table.header(key), "not_failure|ok|running"))
        if key == "at_risk":  # those who meet the next time have not left
            more[order[:-1]] -= (more + counts)[order[1:]]
        intact = np.nan_to_num(table["suspension_count"]) if "suspension_count" in table else more
        table.refuse((more < 0) | (np.abs(more - intact) > 0), _NO_SUM)
    elif "suspension_count" in table:
        counts, more = np.nan_to_num(counts), np.nan_to_num(more)
        later = np.fmax(times, upper)
    extra = ~np.isnan(later)
    uncounted = (own & np.isnan(counts)) | (extra & np.isnan(more))
    table.refuse(uncounted, MISSING(label=ROLES["count"].label))
    origin = np.append(np.flatnonzero(own), np.flatnonzero(extra))
    lives = {
        "times": np.append(times[own], later[extra]),
        "failed": np.append(failed[own], np.zeros(extra.sum(), dtype=bool)),
        "counts": np.append(counts[own], more[extra]),
        "upper": np.append(upper[own], np.full(extra.sum(), np.nan)),
        "entry": table["entry"][origin] if "entry" in table else None,
    }
    return lives, origin


def _one_unit_to_a_row(failures: Floats, others: Floats) -> bool:
    """Two lists have no gaps. Here every unit has its age today, and some an earlier failure."""
    failed = ~np.isnan(failures)
    gaps = (np.diff(failed.astype(int)) > 0).any()
    return bool(gaps and not np.isnan(others).any() and (others >= failures)[failed].all())


_NO_SUM = Text(
    "the units tested, failed and intact do not add up",
    "Geprüfte, ausgefallene und intakte Einheiten passen nicht zusammen",
)
_FAILED_BEYOND = Text(
    "the time says that the unit ran on, but its status says failed",
    "Laut Laufzeit lief die Einheit weiter, laut Status ist sie ausgefallen",
)
_NO_STATUS = Text(
    "There is no status column, so every row counts as a failure. Units that are still running "
    "belong in the table too, marked 0. For warranty claims, use the forecast.",
    "Es gibt keine Statusspalte, also zählt jede Zeile als Ausfall. Noch laufende Einheiten "
    "gehören mit 0 ebenfalls in die Tabelle. Für Garantiefälle bitte die Prognose verwenden.",
)
_IN_USE = Text(
    "{@by}: column {title} holds the data themselves. Name one with groups or failure modes.",
    "{@by}: Spalte {title} enthält die Daten selbst. Bitte eine mit Gruppen oder Ausfallarten "
    "nennen.",
)
