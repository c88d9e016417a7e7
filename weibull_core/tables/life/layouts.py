"""Roles that only the whole table shows: one header alone does not tell them."""

from dataclasses import replace

import numpy as np

from weibull_core.tables.lexicon.phrases import mentions, says
from weibull_core.tables.life.columns import ROLES, TIMED, is_flag
from weibull_core.tables.life.questions import which
from weibull_core.tables.life.status import SURVIVAL, names_failures
from weibull_core.tables.roles.content import Content
from weibull_core.tables.roles.headers import NO_COLUMN, Match
from weibull_core.text import Text

_TESTED = "tested|at_risk"
_SAMPLES = ("inspected", "at_risk")  # what the units beside the failures may be


def arranged(match: Match) -> Match:
    held = match.contents
    for step in (_ends, _time, _tallies, _units_tested, _a_count_for_each):
        match = step(match, held)
    for index in match.options("count"):
        if mentions(match.names[index], "cumulative"):
            raise which(match, index, "none", doubt=_CUMULATIVE)
    times = match.unsure.get("time", [])
    if len(times) > 1 and (fitted := _the_one(match, times, "install")) is not None:
        other = next(i for i in times if i != fitted)
        raise which(match, other, "time", doubt=_METER(fitted=match.title(fitted)))
    if not {"time", "lower", "suspension_time"} & match.found.keys():
        return match
    # Beside times, dates are spare; but a failure date can still tell which units failed.
    told = {"status", "upper", "suspension_time"} & match.found.keys()
    spare = [key for key in match.found if ROLES[key].dated and (told or key != "failure_date")]
    return assigned(match, **dict.fromkeys(spare))


def assigned(match: Match, **roles: int | None) -> Match:
    """Each of these columns leaves its former role; None closes a role."""
    given = {key: index for key, index in roles.items() if index is not None}
    found = {k: i for k, i in match.found.items() if k not in roles and i not in given.values()}
    closed = dict.fromkeys(roles.keys() - given.keys(), NO_COLUMN)
    return replace(match, found=found | given, picks={**match.picks, **closed})


def _the_one(match: Match, columns: list[int], pattern: str) -> int | None:
    """Of these columns, the only one whose header mentions it."""
    hits = [i for i in columns if mentions(match.names[i], pattern)]
    return hits[0] if len(hits) == 1 else None


def _whole(match: Match, held: list[Content], *taken: str) -> dict[int, str]:
    """The headers above whole numbers, but for those of these roles."""
    others = {match.found.get(key) for key in taken}
    return {i: name for i, name in enumerate(match.names) if i not in others and held[i].whole}


def _ends(match: Match, held: list[Content]) -> Match:
    """Two possible times may be an interval's ends. Beside a time, “Min” and “Max” are not."""
    ends = [key for key in ("lower", "upper") if key not in match.picks]
    if "time" in match.found:
        found = [key for key in ends if key in match.found]
        extremes = [key for key in found if mentions(match.names[match.found[key]], "extreme")]
        return assigned(match, **dict.fromkeys(extremes))
    named = {key: _the_one(match, match.options("time"), ROLES[key].hints) for key in ends}
    return assigned(match, **named) if len({*named.values()} - {None}) == 2 else match


def _time(match: Match, held: list[Content]) -> Match:
    """The time under a header that would else mean another thing."""
    found, filled = match.found, [i for i, content in enumerate(held) if content.filled]
    if len(filled) == 1 and not match.picks and "suspension_time" not in found:
        return assigned(match, time=filled[0])
    if "time" in {*found, *match.picks}:
        return match
    # Beside a status alone, an end time is simply the time.
    known = {*found, *match.unsure, *match.picks}
    if {"upper", "status"} <= found.keys() and not {"time", "lower"} & known:
        return assigned(match, time=found["upper"])
    # Under “Failures” and “Suspensions” stand times, if no other column holds any.
    others = [i for i in match.options("time") if i != found.get("suspension_time")]
    if "suspension_time" in found and len(others) == 1 and names_failures(match.names[others[0]]):
        return assigned(match, time=others[0])
    return match


def _tallies(match: Match, held: list[Content]) -> Match:
    """For each time, how many units failed and how many were taken out."""
    times = [match.found[key] for key in ("time", "lower", "upper") if key in match.found]
    names = _whole(match, held, "time", "lower", "upper")
    counts = [i for i, name in names.items() if not mentions(name, f"{TIMED}|{_TESTED}")]
    failures = [i for i in counts if names_failures(names[i])]
    gone = _the_one(match, [*{*counts} - {*failures}], f"{SURVIVAL}|censor|removed|ok")
    if not times or len(failures) != 1 or gone is None or _told(match):
        return match
    own = {"count": failures[0], "suspension_count": gone}
    picked = {"status", "suspension_time", *own} & match.picks.keys()
    if any(key not in own or match.found.get(key) != own[key] for key in picked):
        return match
    if is_flag(held[failures[0]]) and is_flag(held[gone]) and "count" in match.found:
        return assigned(match, status=failures[0], suspension_count=None)
    if "suspension_count" not in picked:
        left, lost = held[gone].numbers, held[failures[0]].numbers
        if left.size > 2 and left[-2] > 0 and (np.diff(left) == -lost[1:]).all():
            raise which(match, gone, "suspension_count", doubt=_DWINDLING)
        seen = mentions(names[gone], "not_failure|ok") or mentions(
            match.names[min(times)], "inspected"
        )
        if seen and (left > 0).all() and not any(mentions(name, _TESTED) for name in match.names):
            raise which(match, gone, "inspected", "suspension_count")
    return assigned(match, **own)


def _told(match: Match) -> str | None:
    """What the units beside the failures are, by a pick or by the workbook's label."""
    found = {key: i for key, i in match.found.items() if key in _SAMPLES}
    return next((key for key, i in found.items() if key in match.picks or not match.names[i]), None)


def _units_tested(match: Match, held: list[Content]) -> Match:
    """Beside the failures: a fresh sample in each row, or one test whose units dwindle."""
    found, role = match.found, _told(match)
    own = [found[key] for key in _SAMPLES if key in found]
    if "time" not in found or "status" in found or (not own and {*_SAMPLES} & match.picks.keys()):
        return match
    free = _whole(match, held, *found.keys() - {"count"})
    named = [i for i, name in free.items() if names_failures(name)]
    rest = [i for i in free if i not in named]
    tested = own or [i for i in rest if mentions(free[i], _TESTED)]
    if named and not tested and "suspension_time" not in found:
        tested = [i for i in rest if says(free[i], "count|units|total|size_mark")]
    failed = named or [i for i in rest if i not in tested]
    if len(tested) != 1 or len(failed) != 1:
        return match
    units, lost = held[tested[0]].numbers, np.nan_to_num(held[failed[0]].numbers)
    if not own and (lost > units).any():
        return match
    if "suspension_count" in found and not role:
        whole = units == lost + np.nan_to_num(held[found["suspension_count"]].numbers)
        samples = whole.sum() > max(whole.size / 2, 1)
        return assigned(match, inspected=tested[0] if samples else None, at_risk=None)
    if not role and (named or own):
        order = np.argsort(held[found["time"]].numbers, kind="stable")
        growth = units[order][1:] - (units - lost)[order][:-1]
        if (growth > 0).any() and np.ptp(units):
            role = "inspected"
        elif growth.size and (growth <= 0).all():
            role = (
                "at_risk"
                if mentions(match.names[tested[0]], "at_risk") or not growth.any()
                else None
            )
    if not role:
        raise which(match, tested[0], *_SAMPLES, doubt=_BESIDE_FAILURES)
    return assigned(match, count=failed[0], **dict.fromkeys(_SAMPLES) | {role: tested[0]})


def _a_count_for_each(match: Match, held: list[Content]) -> Match:
    """Counts beside two columns of times come in the order of those."""
    found, times, roles = match.found, ("time", "suspension_time"), ("count", "suspension_count")
    if not found.keys() >= {*times} or match.picks.keys() & roles:
        return match
    counts = [
        i for i, own in _whole(match, held, *times).items() if mentions(own, "count|size_mark")
    ]
    if len(counts) == 2 and "suspension_count" not in found:
        own, other = counts if found["time"] < found["suspension_time"] else counts[::-1]
        return assigned(match, count=own, suspension_count=other)
    if counts == [found.get("count")] and not names_failures(match.names[counts[0]]):
        raise which(match, counts[0], *roles)
    return match


_DWINDLING = Text(
    "Column {title} looks like the units still in the test. Keep only its last value, so that they "
    "count once.",
    "Spalte {title} sieht nach den jeweils verbliebenen Einheiten aus. Bitte nur ihren letzten "
    "Wert stehen lassen, damit sie einmal zählen.",
)
_CUMULATIVE = Text(
    "Column {title} holds running totals. Replace them by each row's own count.",
    "Spalte {title} enthält aufsummierte Werte. Bitte durch die Anzahl jeder Zeile ersetzen.",
)
_BESIDE_FAILURES = Text(
    "It is not certain what column {title} counts. The failures must be each row's own.",
    "Es ist nicht sicher, was Spalte {title} zählt. Die Ausfälle dürfen nicht kumuliert sein.",
)
_METER = Text(
    "Column {fitted} looks like the meter reading when the part was fitted. Add a column “Time” "
    "that holds column {title} less that reading.",
    "Spalte {fitted} sieht nach dem Zählerstand beim Einbau aus. Bitte eine Spalte „Laufzeit“ "
    "ergänzen, die diesen Stand von Spalte {title} abzieht.",
)
