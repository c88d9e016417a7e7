"""What a column of life data is, where its header is none of the known ones."""

import numpy as np

from weibull_core.tables.lexicon.phrases import is_mark, says
from weibull_core.tables.life import status as marks
from weibull_core.tables.life.status import RUNNING, names_failures, names_survivors, state_of
from weibull_core.tables.roles.columns import declared
from weibull_core.tables.roles.content import Candidate, Content, Verdict
from weibull_core.tables.sources.grid import each

_IDENTIFIERS = "number|serial|vin"
_CALENDAR = "week|weeks|month|months|year|years"
_SUSPENDED = f"{marks.SURVIVAL}|censor"
_OTHER_TIMES = "entry|start|sale|date|model|production|repair|downtime|cost|labour|per|warranty"
_LONGEST = 1900  # beyond it, years and months are those of the calendar
_FEW_WORDS, _MOST_MARKS = 3, 6  # different ones in a column
_SMALL_COUNT, _STANDING_OUT = 3, 5  # most counts are small, and those of running units stand out
_LEAST_COUNT = 5  # a column of counts has some entry no larger


def holds_numbers(content: Content) -> bool:
    """Mostly: in a short table, a total's label or one slip is a large share."""
    closed = content.present & ~each(content.cells, marks.is_open, bool)
    return bool(2 * np.isfinite(content.numbers[closed]).sum() >= closed.sum())


def is_flag(content: Content) -> bool:
    return len(content.levels) <= _MOST_MARKS and content.flag and "-1" not in content.levels


def holds_times(content: Content) -> bool:
    return holds_numbers(content) and not is_flag(content)


def holds_marks(content: Content) -> bool:
    return not holds_numbers(content) or (content.whole and len(content.levels) <= _MOST_MARKS)


def time(offer: Candidate) -> Verdict:
    content, others = offer.content, list(filter(holds_times, offer.others))
    calendar = offer.mentions(_CALENDAR) and (content.numbers > _LONGEST).any()
    timed = offer.mentions(TIMED) and not (
        calendar or offer.mentions(f"{_OTHER_TIMES}|plan|nominal")
    )
    if names_survivors(offer.header):
        # Beside a column of the failures' times, it is that of the running units.
        alone = all(other.filled == content.filled == 1 for other in others)
        return "use" if timed and alone and marks.names_use(offer.header) else None
    if timed:
        ends = "lower" in offer.found and offer.mentions(ROLES["upper"].hints)
        return None if ends and not names_failures(offer.header) else "use"
    if {"lower", "upper", "failure_date", "end_date"} & {*offer.found} or offer.mentions(_COUNTED):
        return None
    if others and (_numbers_rows(content) or offer.mentions(_IDENTIFIERS)):
        return None
    if others and names_failures(offer.header):  # these may as well be counts
        return "ask"
    return "use" if all(_numbers_rows(other) or _like_counts(other) for other in others) else "ask"


def status(offer: Candidate) -> Verdict:
    content, few = offer.content, len(offer.content.levels) <= _MOST_MARKS
    if (states := set(map(state_of, _marks(content)))) and None not in states:
        return _status_in_known_words(offer, states)
    if is_flag(content):
        if marks.yes_fails(offer.header) is not None or offer.mentions("censor|censored"):
            return "use"
    elif mode(offer):
        return None
    elif few and offer.says("event"):
        return "use"
    if {"upper", "failure_date", "suspension_time"} & offer.found.keys():  # they tell the status
        return None
    if is_flag(content):
        return "ask" if content.varies else None
    if offer.mentions("reason"):  # not every removal is a failure
        return None if "mode" in offer.found else "ask"
    return "ask" if few and _may_be_status(offer) else None


def _status_in_known_words(offer: Candidate, states: set[str | None]) -> Verdict:
    """Single letters other than F with S or C may as well name a shift or a rig."""
    content, own = offer.content, _marks(offer.content)
    if offer.resembles:
        return "use"
    if all(says(mark, "left|right") for mark in own):
        return None
    usual = len(content.levels) == len(states) == 2 and all(
        is_mark(m, "failed|running") for m in own
    )
    if content.filled == 1 and (usual or any(len(mark.encode()) > 2 for mark in own)):
        return "use"
    return "ask" if content.varies and RUNNING in states else None


def _may_be_status(offer: Candidate) -> bool:
    """Of a few marks whose meaning is not known."""
    content, header = offer.content, offer.header
    if content.numeric and offer.mentions(f"{_COUNTED}|{TIMED}"):
        return False
    words = [word for word in content.labels if len(word.encode()) > 1]
    if is_mark(offer.name, "censor") or any(state_of(w) or marks.may_be_running(w) for w in words):
        return True
    if content.numeric:
        return offer.resembles and not (names_failures(header) or names_survivors(header))
    # Two or three words that come again, under a header that says nothing that we know.
    sorts = 1 < len(words) <= _FEW_WORDS and 2 * len(words) < len(content.cells)
    strange = sorts and offer.phrase.concepts <= {"filler", "digits"}
    return offer.resembles or marks.names_state(header) or strange


def mode(offer: Candidate) -> Verdict:
    """Names of failures, beside a word such as Suspended, or their codes beside a 0."""
    content, own, untold = offer.content, _marks(offer.content), "status" not in offer.found
    suspended = content.filled == 1 and set(map(state_of, own)) == {None, RUNNING}
    suspended = suspended and any(says(mark, "running|censored") for mark in own)
    if not offer.mentions("mode"):
        return "use" if untold and suspended else None
    if content.numeric:
        return "use" if untold and holds_marks(content) and "0" in content.levels else None
    running = untold and (content.filled < 1 or any(map(marks.names_no_mode, own)))
    return "use" if names_failures(offer.header) or suspended or running else None


def count(offer: Candidate) -> Verdict:
    content, failures = offer.content, names_failures(offer.header)
    named = offer.mentions("count") and not offer.mentions("bulk")
    if named and offer.says("count", "units|specimen|part|material") and holds_numbers(content):
        return "use"
    if not content.whole or content.ones or (least := np.nanmin(content.numbers)) < 0:
        return None
    if offer.mentions(f"{marks.SURVIVAL}|{TIMED}|tested|at_risk"):
        return None
    if is_mark(offer.name, "size") or (failures and offer.mentions("count|number")):
        return "ask" if _numbers_rows(content) else "use"
    if _numbers_rows(content) or (is_flag(content) and not offer.resembles):
        return None
    small = least <= _LEAST_COUNT
    if offer.says("units|pieces, size_mark specimen|material", "size_mark"):
        return "use" if small else "ask"
    if len(content.levels) == 1 and not (small or failures):  # such as a gear's number of teeth
        return None
    if named or failures or _nameless(offer) or _larger_where_running(offer):
        return "ask"
    if small and (offer.resembles or offer.header == "#" or offer.says("number|claim|material")):
        return "ask"
    return "ask" if _like_counts(content) and not offer.mentions(_IDENTIFIERS) else None


def upper(offer: Candidate) -> Verdict:
    start, ends = offer.found.get("lower") or offer.found.get("time"), offer.content
    if not (start and _before(start, ends)):
        return None
    if "time" not in offer.found:
        return "use" if offer.resembles or names_failures(offer.header) else "ask"
    told = offer.found.get("status")
    if offer.resembles and told and marks.INTERVAL in map(state_of, _marks(told)):
        return "use"
    # One inspection ends an interval and begins the next.
    chained = np.intersect1d(start.numbers, ends.numbers).size > 1
    return "ask" if offer.resembles or offer.headless or chained else None


def lower(offer: Candidate) -> Verdict:
    if not (offer.resembles and _holds_earlier_ages(offer)):
        return None
    return "ask" if "time" in offer.found else "use"


def entry(offer: Candidate) -> Verdict:
    if not _holds_earlier_ages(offer):
        return None
    if offer.says("entry", f"{TIMED}|left|in_use"):
        return "use"
    return "ask" if offer.resembles or offer.headless else None


def suspension_time(offer: Candidate) -> Verdict:
    own, times = offer.content.numbers, offer.found.get("time")
    early = times and not (own >= np.fmin.reduce(times.numbers)).any()
    counts = offer.mentions("count|number|size_mark") or (own == 0).any() or early
    return "use" if offer.mentions(_SUSPENDED) and (offer.mentions(TIMED) or not counts) else None


def suspension_count(offer: Candidate) -> Verdict:
    if offer.mentions(f"{_SUSPENDED} count|number"):
        return "use"
    if "suspension_time" in offer.found:
        return "ask" if count(offer) else None
    untimed = offer.mentions(_SUSPENDED) and not offer.mentions(TIMED)
    return "ask" if untimed and not is_flag(offer.content) else None


def date(offer: Candidate) -> Verdict:
    """Beside a column of times, dates are only a record; but that of a failure tells of one."""
    written = not offer.content.numeric
    if {"time", "lower"} & offer.found.keys():
        return "use" if written and offer.resembles and offer.says("failure") else None
    if offer.resembles:
        return "use" if written else "ask"
    return "ask" if written and "start_date" not in offer.found else None


def _marks(content: Content) -> list[str]:
    """As they are written; none of a column that has too many to sort its rows."""
    return content.labels if len(content.levels) <= marks.MOST_MODES else []


def _before(first: Content, last: Content) -> bool:
    return bool((first.numbers < last.numbers).any() and not (first.numbers > last.numbers).any())


def _holds_earlier_ages(offer: Candidate) -> bool:
    end = offer.found.get("upper") or offer.found.get("time")
    return bool(end and _before(offer.content, end) and (offer.content.numbers > 0).any())


def _numbers_rows(content: Content) -> bool:
    """Also after the rows have been sorted by their times."""
    steps = np.diff(np.sort(content.numbers))
    return content.serial or (steps.size > 1 and bool((steps == 1).all()))


def _nameless(offer: Candidate) -> bool:
    """R leaves the header above its row names empty, but those never come twice."""
    if not offer.header:
        return offer.headless or len(offer.content.levels) < offer.content.present.sum()
    return offer.says("placeholder", "digits") and not offer.name.endswith("0")


def _larger_where_running(offer: Candidate) -> bool:
    """A few failures at each time, and many units that are still running."""
    if "status" not in offer.found:
        return False
    states, numbers = offer.found["status"].texts, offer.content.numbers
    largest = np.nanargmax(numbers)
    others = numbers[(states != states[largest]) & np.isfinite(numbers)]
    if not others.size or state_of(states[largest]) == marks.FAILED:
        return False
    return bool(0 < others.min() <= _LEAST_COUNT and numbers[largest] > 2 * others.max() + 1)


def _like_counts(content: Content) -> bool:
    if not content.whole or content.serial:
        return False
    least, middle, most = np.nanquantile(content.numbers, [0, 0.5, 1])
    return bool(least == 1 and middle <= _SMALL_COUNT and most > _STANDING_OUT * middle)


ROLES = declared(__file__, globals())
LIFE_COLUMNS = tuple(ROLES.values())
TIMED, _COUNTED = ROLES["time"].hints, ROLES["count"].hints
