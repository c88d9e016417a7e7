"""Each row's kind, from all columns that speak of it, and the questions that are left."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from weibull_core.numerics.arrays import Floats, Ints
from weibull_core.numerics.ranking import apart
from weibull_core.tables.claims.kinds import KIND_NAMES, Kind, Verdicts, is_unread, kind_of
from weibull_core.tables.claims.survivors import failure_marks
from weibull_core.tables.lexicon.phrases import phrase, says
from weibull_core.tables.roles.asking import OTHERS, Values, column_name, told_about
from weibull_core.tables.roles.content import Content, sample_rows
from weibull_core.tables.roles.headers import NO_COLUMN, Match
from weibull_core.tables.sources.grid import as_labels, distinct, missing
from weibull_core.tables.table import Table
from weibull_core.text import Text, joined, meant

_ALLOWED = {kind.key: name for kind, name in KIND_NAMES.items()}
_BY_KEY: dict[str | None, Kind] = {kind.key: kind for kind in Kind}
# By role, the header to go by where a column's own says nothing.
_UNNAMED = {"approval": "accepted", "cancelled": "cancelled", "claim_type": "claim type"}
_FACTS = ("registration_date", "repair_date", "mileage", "months_in_service")
_MOST_CHOICES, _PEER_GROUPS = 6, 6
_MOST_GROUPS, _SMALLEST_GROUP = 12, 10
_USUAL, _ALL_BUT_FEW = 0.65, 0.97  # between these lies the share of a status' commonest code
_FEWEST_ROWS = 60  # for those shares to tell
_LONGEST_CODE = 4  # signs
_ABBREVIATION = re.compile(r"[a-z]{1,3}|[b-df-hj-np-tv-xz\d]+")
_YEAR = re.compile(r"199\d|20[0-4]\d")
_BY_CHANCE = 0.001  # for all columns and measures together
_CLEAR_RATIO, _BUNCHED = 1.3, 2.0  # of the groups' median lives, and of their dates' spreads


def with_kinds(table: Table) -> Table:
    """Each such column's values become kinds, and "kind" is what all of them say together."""
    match, found, questions = table.match, dict(table.match.found), {}
    for key, index, column, why in _columns(table):
        understand = failure_marks(table) if key == "failed" else _understanding(column)
        read = Values.of(match, index, table.raw(index), _ALLOWED, understand)
        credits = map(column.may_credit, read.labels)
        doubts = np.where(list(credits), Kind.PERHAPS_CREDIT, Kind.UNKNOWN)
        kinds = np.array(list(map(_BY_KEY.get, read.meanings, doubts)), dtype=np.int8)
        table = table.holding(**{key: kinds[read.codes]})
        found[key], questions[key] = index, read.question(why)
        if questions[key] and why in (_DIFFERENT, _LIKE_A_STATUS):  # it may well be harmless
            rest = _REST(answer=meant(column_name(match, index), {OTHERS: "failure"}))
            questions[key] = joined([questions[key], rest])
    for key in (key for key in questions if says(match.names[found[key]], "aside")):
        # Remarks that only repeat another column's rejections leave the verdict to that column.
        own, others = table[key], combined([table[k] for k in questions if k != key], len(table))
        repeated = others[(own > Kind.GOODWILL) & (own < Kind.UNKNOWN)]
        if repeated.size and ((repeated > Kind.GOODWILL) & (repeated < Kind.UNKNOWN)).all():
            own[own == Kind.UNKNOWN] = Kind.FAILURE
    table = table.holding(kind=combined([table[key] for key in questions], len(table)))
    return _naming_unread(replace(table, match=replace(match, found=found), verdicts=questions))


def combined(columns: list[Ints], size: int) -> Ints:
    """What is unknown does not matter in a row that another column leaves out."""
    known, unknown = np.zeros(size, dtype=np.int8), np.zeros(size, dtype=bool)
    for kinds in columns:
        known = np.maximum(known, np.where(kinds < Kind.UNKNOWN, kinds, 0))
        unknown |= kinds >= Kind.UNKNOWN
    return np.where(unknown & (known <= Kind.GOODWILL), Kind.UNKNOWN, known)


def kind_counts(kinds: Ints) -> dict[Kind, int]:
    counts = np.bincount(kinds, minlength=len(Kind))
    return {kind: int(counts[kind]) for kind in KIND_NAMES}


def _columns(table: Table) -> Iterator[tuple[str, int, Verdicts, Text]]:
    """Those that may say which rows count, each with its key and the reason to ask about it."""
    match, told = table.match, told_about(table.match)
    roles = {match.found[key]: key for key in (*_UNNAMED, "failed") if key in match.found}
    doubted = {i for options in match.unsure.values() for i in options}
    free = [i for i in match.free if i not in doubted]
    free += [i for i in match.options("part") if is_unread(match.names[i])]  # it may hold findings
    unread = [i for i in free if _is_unread_choice(match, i)]
    for index in dict.fromkeys([*roles, *free, *told]):
        key, content = roles.get(index), match.contents[index]
        column = Verdicts(match.names[index], content, key in match.picks)
        if key == "failed":
            yield key, index, column, _WHO_FAILED
        elif key:  # without a role of its own, the user has placed or picked it
            column = column if column.role else replace(column, header=_UNNAMED[key])
            yield key, index, column, _WHICH_COUNT
        elif content.filled and (index in told or match.picks.get(column.role or "") != NO_COLUMN):
            why = _WHICH_COUNT if index in told or column.role else None
            if why := why or (_doubt(table, index, len(unread)) if index in unread else None):
                yield f"kind_{match.grid.letter(index)}", index, column, why


def _understanding(column: Verdicts) -> Callable[[str], str | None]:
    # A lone value that is unknown divides nothing. And whoever picks a column for its rejections
    # has said that its other values count.
    told = column.picked and any(map(column.leaves_out, column.content.labels))

    def understand(label: str) -> str | None:
        if (kind := column.meaning(label)) is not None:
            return kind.key
        counts = not column.content.varies or (told and not column.may_credit(label))
        return Kind.FAILURE.key if counts else None

    return understand


def _is_unread_choice(match: Match, index: int) -> bool:
    """Whether a column sorts the rows into a few groups, and nothing tells what they are."""
    content = match.contents[index]
    dated = content.dated or all(map(_YEAR.fullmatch, content.levels))
    few = content.varies and len(set(content.texts)) <= _MOST_GROUPS and not dated
    return few and is_unread(match.names[index])


def _naming_unread(table: Table) -> Table:
    """Such columns as gave no reason to ask may still mark rejections that look like the rest."""
    match, unread = table.match, []
    for index in (i for i in match.free if _is_unread_choice(match, i)):
        cells = dict.fromkeys(table.raw(index))  # each once, without page headers and totals
        own = Content(np.fromiter(cells, object))
        of_sources = match.grid.origins and index + 1 == len(match.names)
        recurring = 2 * len(own.levels) < len(table) and not match.contents[index].fractional
        if own.varies and recurring and None in map(kind_of, own.labels) and not of_sources:
            unread.append(index)
    if not unread:
        return table
    codes, values = distinct(table.raw(unread[0]))
    rarest = Counter(as_labels(np.fromiter(values, object))[codes]).most_common()[-1][0]
    answer = meant(column_name(match, unread[0]), {rarest: "rejected", OTHERS: "failure"})
    titles = [match.title(i) for i in unread]
    return table.note("columns_not_understood", _UNREAD(columns=titles, answer=answer))


def _doubt(table: Table, index: int, tried: int) -> Text | None:
    """Why to ask about a column of a few values under a header that says nothing."""
    match, content = table.match, table.match.contents[index]
    counts = np.bincount(distinct(content.texts)[0])
    # In a language that is not known, a status would go unnoticed.
    facts = [match.names[i] for key in _FACTS for i in match.options(key)]
    foreign = 2 * sum(bool(name) and not phrase(name).concepts for name in facts) > len(facts)
    if foreign and counts.size <= _MOST_CHOICES:
        return _WHICH_COUNT
    if _differs(table, index, tried):
        return _DIFFERENT
    # Rejected claims may look like the rest, but they are exceptions to one usual code. So is a
    # sunroof, which is why the header must have no word that may name such a thing.
    words = [own.text for own in phrase(match.names[index]).words]
    mute = all(_ABBREVIATION.fullmatch(own) or says(own, "code|flag|placeholder") for own in words)
    coded = counts.size <= _MOST_CHOICES and max(map(len, content.levels)) <= _LONGEST_CODE
    usual = counts.sum() >= _FEWEST_ROWS and _USUAL <= counts.max() / counts.sum() <= _ALL_BUT_FEW
    return _LIKE_A_STATUS if mute and coded and usual else None


def _differs(table: Table, index: int, tried: int) -> bool:
    """Campaigns come within weeks, false alarms early, and rejected claims cost nothing."""
    rows = sample_rows(len(table))
    codes = distinct(as_labels(table.raw(index)[rows]))[0]
    keys = [key for key in (*_FACTS, "production_date") if key in table]
    own = {k: np.where(missing(table[k][rows]), np.nan, table[k][rows].astype(float)) for k in keys}
    if {"registration_date", "repair_date"} <= own.keys():
        own["age"] = own["repair_date"] - own["registration_date"]
    groups = [codes == i for i in np.flatnonzero(np.bincount(codes) >= _SMALLEST_GROUP)]
    unpaid = np.nan_to_num(table.get("cost")[rows]) == 0
    if any(unpaid[g].mean() > 0.9 for g in groups) and any(unpaid[g].mean() < 0.1 for g in groups):
        return True
    if any(_in_classes(values, groups) for values in own.values()):
        return False
    measures = [(own[k], _CLEAR_RATIO) for k in ("mileage", "months_in_service", "age") if k in own]
    if (days := own.get("repair_date")) is not None:
        spread = np.full(len(days), np.nan)
        for group in (group & np.isfinite(days) for group in groups):
            spread[group] = np.abs(days[group] - np.median(days[group])) if group.any() else 0
        measures.append((spread, _BUNCHED))
    if (start := own.get("registration_date", own.get("production_date"))) is not None:
        measures = [(_beside_peers(values, start), ratio) for values, ratio in measures]
    level = _BY_CHANCE / tried / max(len(measures), 1)
    return any(apart(codes, values, level, ratio, _SMALLEST_GROUP) for values, ratio in measures)


def _beside_peers(values: Floats, start: Floats) -> Floats:
    """Over the median of vehicles as old. A later software version has younger claims anyway."""
    relative = np.full(len(values), np.nan)
    known = np.flatnonzero(np.isfinite(values + start))
    ranks = np.searchsorted(np.sort(start[known]), start[known])
    classes = _PEER_GROUPS * ranks // max(known.size, 1)
    for peers in (known[classes == own] for own in np.unique(classes)):
        relative[peers] = values[peers] / max(np.median(values[peers]), 1e-9)
    return relative


def _in_classes(values: Floats, groups: list[np.ndarray]) -> bool:
    """Whether the groups are made from this measure, as a year is from a date."""
    known = [own for group in groups if (own := values[group & np.isfinite(values)]).size]
    ranges = np.array(sorted((own.min(), own.max()) for own in known)).reshape(-1, 2)
    return len(known) > 1 and bool((ranges[1:, 0] > ranges[:-1, 1]).all())


_WHICH_COUNT = Text(
    "It is not certain which claims count.", "Es ist nicht sicher, welche Fälle zählen."
)
_WHO_FAILED = Text(
    "It is not certain which vehicles have failed.",
    "Es ist nicht sicher, welche Fahrzeuge ausgefallen sind.",
)
_DIFFERENT = Text(
    "The claims differ clearly by a column that is not understood; some may be no failures.",
    "Die Fälle unterscheiden sich deutlich nach einer Spalte, die nicht verstanden wird; manche "
    "sind womöglich keine Ausfälle.",
)
_LIKE_A_STATUS = Text(
    "A column that is not understood has one usual code and some exceptions, as a status has.",
    "Eine Spalte, die nicht verstanden wird, hat wie ein Status einen Regelwert und Ausnahmen.",
)
_UNREAD = Text(
    "Not understood, and so no reason to leave a row out: {columns}. If a value there marks rows "
    "that are no failures, say so. For example, {answer} would declare rejections.",
    "Nicht verstanden und daher kein Grund, eine Zeile auszulassen: {columns}. Kennzeichnet ein "
    "Wert dort Zeilen, die keine Ausfälle sind, bitte angeben; so würde {answer} Ablehnungen "
    "kennzeichnen.",
)
_REST = Text("Use {answer} if all are failures.", "Sind alle Ausfälle, bitte {answer} verwenden.")
