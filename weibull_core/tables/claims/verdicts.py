"""Each row's kind, from all columns that speak of it, and the questions that are left."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from weibull_core.numerics.arrays import Floats, Ints
from weibull_core.numerics.ranking import apart
from weibull_core.tables.claims.kinds import KIND_NAMES, LONGEST_CODE, Kind, Verdicts, is_unread
from weibull_core.tables.claims.survivors import failure_marks
from weibull_core.tables.lexicon.phrases import phrase
from weibull_core.tables.roles.asking import OTHERS, Values, column_name, told_about
from weibull_core.tables.roles.content import sample_rows
from weibull_core.tables.roles.headers import NO_COLUMN
from weibull_core.tables.sources.grid import as_labels, distinct, missing
from weibull_core.tables.table import Table
from weibull_core.text import Text, joined, meant

VERDICT_ROLES = ("approval", "cancelled", "claim_type")
_ALLOWED = {kind.key: name for kind, name in KIND_NAMES.items()}
_BY_KEY: dict[str | None, Kind] = {kind.key: kind for kind in Kind}
_UNNAMED = {"approval": "accepted", "cancelled": "cancelled", "claim_type": "claim type"}
_FACTS = ("registration_date", "repair_date", "mileage", "months_in_service")
_MOST_CHOICES, _PEER_GROUPS = 6, 6
_MOST_GROUPS, _SMALLEST_GROUP = 12, 10
_USUAL, _EXCEPTIONS = 0.65, 0.03  # the least shares of a status' commonest code, and of the rest
_FEWEST_ROWS, _LONGEST_SHORT = 60, 3  # for those shares to tell; letters of an abbreviation
_BY_CHANCE = 0.001  # for all columns and measures together
_CLEAR_RATIO, _BUNCHED = 1.3, 2.0  # of the groups' median lives, and of their dates' spreads


def with_kinds(table: Table) -> Table:
    """Each such column's values become kinds, and "kind" is what all of them say together."""
    match, found, questions = table.match, dict(table.match.found), {}
    kinds: dict[str, Ints] = {}
    for key, index, column, why in _columns(table):
        understand = failure_marks(table) if key == "failed" else _understanding(column)
        read = Values.of(match, index, table.raw(index), _ALLOWED, understand)
        doubts = (
            Kind.PERHAPS_CREDIT if column.may_credit(v) else Kind.UNKNOWN for v in read.labels
        )
        each_kind = np.array(list(map(_BY_KEY.get, read.meanings, doubts)), dtype=np.int8)
        found[key], kinds[key], questions[key] = index, each_kind[read.codes], read.question(why)
        if questions[key] and why in (_DIFFERENT, _LIKE_A_STATUS):  # it may well be harmless
            rest = _REST(answer=meant(column_name(match, index), {OTHERS: "failure"}))
            questions[key] = joined([questions[key], rest])
    table = table.holding(**kinds, kind=combined(list(kinds.values()), len(table)))
    return replace(table, match=replace(match, found=found), verdicts=questions)


def is_unread_choice(table: Table, index: int) -> bool:
    """Whether a column sorts the rows into a few groups, and nothing tells what they are."""
    content = table.match.contents[index]
    few = content.varies and len(set(content.texts)) <= _MOST_GROUPS and not content.dated
    return few and is_unread(table.match.names[index])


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
    roles = {match.found[key]: key for key in (*VERDICT_ROLES, "failed") if key in match.found}
    doubted = {i for options in match.unsure.values() for i in options}
    free = [i for i in match.free if i not in doubted]
    free += [i for i in match.options("part") if is_unread(match.names[i])]  # it may hold findings
    unread = [i for i in free if is_unread_choice(table, i)]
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
    # sunroof, so a yes or no is doubted only if the header has no word that may name one.
    rest = counts.sum() - counts.max()
    skewed = _EXCEPTIONS <= rest / counts.sum() <= 1 - _USUAL and counts.sum() >= _FEWEST_ROWS
    named = any(
        len(word.text) > _LONGEST_SHORT and not word.senses
        for word in phrase(match.names[index]).words
    )
    coded = max(map(len, content.levels)) <= LONGEST_CODE and not (content.flag and named)
    return _LIKE_A_STATUS if skewed and coded and counts.size <= _MOST_CHOICES else None


def _differs(table: Table, index: int, tried: int) -> bool:
    """Campaigns come within weeks, false alarms early, and rejected claims cost nothing."""
    rows = sample_rows(len(table))
    codes = distinct(as_labels(table.raw(index)[rows]))[0]
    own = {
        key: _as_numbers(table[key][rows]) for key in (*_FACTS, "production_date") if key in table
    }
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
    classes = (
        np.searchsorted(np.sort(start[known]), start[known]) * _PEER_GROUPS // max(known.size, 1)
    )
    for peers in (known[classes == own] for own in np.unique(classes)):
        relative[peers] = values[peers] / max(np.median(values[peers]), 1e-9)
    return relative


def _in_classes(values: Floats, groups: list[np.ndarray]) -> bool:
    """Whether the groups are made from this measure, as a year is from a date."""
    known = [own for group in groups if (own := values[group & np.isfinite(values)]).size]
    ranges = np.array(sorted((own.min(), own.max()) for own in known)).reshape(-1, 2)
    return len(known) > 1 and bool((ranges[1:, 0] > ranges[:-1, 1]).all())


def _as_numbers(values: np.ndarray) -> Floats:
    dated = values.dtype.kind == "M"
    return np.where(missing(values), np.nan, values.astype(np.int64) if dated else values)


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
_REST = Text(
    "If all of them are failures, use {answer}.",
    "Sind alle Ausfälle, bitte {answer} verwenden.",
)
