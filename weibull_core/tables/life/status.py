"""What the marks in a status or failure-mode column mean. Where that is not certain, ask."""

import re

import numpy as np

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import Bools
from weibull_core.tables.lexicon.phrases import answer, is_mark, mentions, phrase, says
from weibull_core.tables.life.questions import Open, advised
from weibull_core.tables.roles.asking import OTHERS, Values, column_name, told_about
from weibull_core.tables.roles.content import label_of
from weibull_core.tables.sources.grid import Cells, as_labels, as_text, distinct
from weibull_core.tables.sources.rows import RowGroup
from weibull_core.tables.table import Table
from weibull_core.text import Text, joined, quoted

_STATES = {
    "failed": Text("failed", "ausgefallen"),
    "running": Text("running", "läuft"),
    "left": Text("left", "links"),  # failed before the time given
    "interval": Text("interval", "Intervall"),
    "exact": Text("exact", "exakt"),  # failed at that very time
}
FAILED, RUNNING, LEFT, INTERVAL, EXACT = _STATES
SURVIVAL = "running|censored|not_failure|sound|in_use"
MOST_MODES = 50  # different ones in a column

_FAILURE = "failure|event"
_LETTERS = {
    "failed|uncensored": FAILED,
    "exact": EXACT,
    "running|right": RUNNING,
    "left": LEFT,
    "interval": INTERVAL,
}
# The whole mark must say so, for a "running noise" is a failure.
_WORDS = (
    (LEFT, "left", "censored|censor|failure"),
    (INTERVAL, "interval", "censored|censor|failure"),
    (RUNNING, f"{SURVIVAL}|censor|right|ok, not event", "found|yet|unit|specimen"),
    (RUNNING, "preventive", "removed|remedied|service|repair"),
    (EXACT, "exact|observed", "failure"),
    (FAILED, f"{_FAILURE}|nok|not_censored|not_running|not_ok", "found|unit|specimen"),
)
_LEGENDS = (
    r"(?<!\w)(?P<mark>[01])\s*[=:]\s*(?P<word>[^\W\d][^\d,;/()\[\]]*)",
    r"(?P<word>[^\W\d][^\d,;/()\[\]=]*)[=(]\s*(?P<mark>[01])(?!\d)",
    r"(?<!\w)(?P<mark>[01]) (?P<word>[^\W\d][^\d,;/()\[\]]*)",
)


def state_of(mark: str) -> str | None:
    """Of a mark that speaks for itself."""
    if len(mark) == 1 and mark.isascii():
        return next((state for names, state in _LETTERS.items() if is_mark(mark, names)), None)
    return next((state for state, words, beside in _WORDS if says(mark, words, beside)), None)


def answer_of(mark: str) -> bool | None:
    """Among status codes, -1 is no database's yes."""
    return None if (word := label_of(mark)) == "-1" else answer(word)


def is_open(cell: object) -> bool:
    """Minitab's * and R's Inf: an interval without this end."""
    mark = as_text(cell).lstrip("+-")
    return mark in ("*", ".", "∞") or (mark.isalpha() and says(mark, "endless"))


def names_no_mode(mark: str) -> bool:
    """A single letter may as well be a mode's name."""
    running = names_state(mark) and not says(mark, "right") and state_of(mark) == RUNNING
    return running or label_of(mark) in ("", "0") or says(mark, "none")


def may_be_running(mark: str) -> bool:
    """Such a unit's observation ended, but whether by a failure is for the user to say."""
    ended = is_mark(mark, "running") or says(mark, "service|remedied|inspected")
    return ended or mentions(mark, f"removed|preventive|no_fault|{SURVIVAL}")


def names_survivors(header: str) -> bool:
    return mentions(header, SURVIVAL)


def names_failures(header: str) -> bool:
    return mentions(header, _FAILURE) and not names_survivors(header)


def names_state(header: str) -> bool:
    """“Broken” or “Survived” heads a column of answers, whatever their language."""
    return not is_mark(header, "|".join(_LETTERS)) and state_of(header) is not None


def names_use(header: str) -> bool:
    """“Operating hours” and “Days in service” are what every unit has, failed or not."""
    words = [own.concepts for own in phrase(header).words if own.concepts & {*SURVIVAL.split("|")}]
    return all(own & {"in_use", "going"} for own in words)


def yes_fails(header: str) -> bool | None:
    """Whether a 1 or a yes under this header is a failure. Tools disagree on “Censor”."""
    for entry in (entry for legend in _LEGENDS for entry in re.finditer(legend, header)):
        if state := state_of(entry["word"].strip()):
            return (state != RUNNING) == (entry["mark"] == "1")
    if mentions(header, f"censor, {_FAILURE} {SURVIVAL}"):
        return None
    if names_state(header):
        return state_of(header) != RUNNING
    if (
        is_mark(header, "event")
        or says(header, "status|f_or_s", "digits")
        or names_failures(header)
    ):
        return True
    return False if names_survivors(header) else None


def with_states(
    table: Table, yes_fails: bool | None, failed: str | None
) -> tuple[Table, Cells | None]:
    """None where no column speaks of the status. ``failed`` is the user's word on the marks."""
    key = next((key for key in ("status", "failure_date", "mode") if key in table), None)
    if failed is not None and key not in ("status", "mode"):
        raise InputError(_NO_MARKS)
    if "inspected" in table:
        return table.note("inspected_once", _ONCE), np.full(len(table), LEFT)
    if key is None or (key == "mode" and ("upper" in table or not any(table[key]))):
        return table, None
    if key == "failure_date":
        return table, np.where(np.isnat(table[key]), RUNNING, FAILED)
    if key == "status":
        return table, _from_status(table, yes_fails, failed)
    states = _from_modes(table, failed)
    if not (running := distinct(table[key][states == RUNNING])[1]):
        return table, None
    marks = [mark or Text("blank", "leer") for mark in running]
    return table.note("status_from_mode", _FROM_MODE(title=table.title(key), marks=marks)), states


def has_ends(table: Table) -> bool:
    return "upper" in table or ("lower" in table and "time" in table)


def _from_status(table: Table, yes_fails: bool | None, failed: str | None) -> Cells:
    index, marks = table.match.found["status"], distinct(table["status"])[1]
    known, title = _known(marks, yes_fails, has_ends(table)), table.title("status")
    if failed is not None:
        known = _as_told(failed, marks, known, title)
    elif len(known) == len(marks) > 1 and set(known.values()) == {RUNNING}:
        known = {}  # a C may be a crack
    elif mentions(table.header("time"), "inspected") and not has_ends(table):
        known = {mark: state for mark, state in known.items() if state != FAILED}
    values = Values.of(table.match, index, table.raw(index), _STATES, known.get)
    if not (question := values.question(_NOT_CERTAIN)):
        return values.each_row()
    if not known and len(marks) <= 2 and None not in map(answer_of, marks):
        yes, no = (next((m for m in marks if answer_of(m) == own), str(own)) for own in (1, 0))
        advice = _EITHER(yes=quoted(yes), no=quoted(no))
        raise _open(values, advised(_WHICH(title=title, marks=marks), advice))
    # The first row that is neither understood nor a plain 0 or 1 is the likeliest slip.
    odd = [i for i, meaning in enumerate(values.meanings) if meaning is None]
    odd = [i for i in odd if answer_of(values.labels[i]) is None] or odd
    problem = RowGroup(table.rows[np.isin(values.codes, odd)], _UNKNOWN).refusal()
    # Three codes may well mean more than failed and running.
    coded = len(marks) > 2 and any(re.fullmatch(r"[-\d.,]+|.", mark) for mark in marks)
    raise _open(values, advised(problem, question, *[_OR_FAILED] * (not coded)))


def _from_modes(table: Table, failed: str | None) -> Cells:
    index, marks = table.match.found["mode"], distinct(table["mode"])[1]
    known = {mark: RUNNING if names_no_mode(mark) else FAILED for mark in marks}
    if failed is not None:
        known = _as_told(failed, marks, known, table.title("mode"))
        return _unless(table, index, known, [mark for mark in marks if mark not in known])
    # Beside a clear word for running, an S or a C is a mode's letter.
    lettered = RUNNING in known.values()
    doubtful = [m for m in marks if known[m] == FAILED and (m[1:] or not lettered)]
    return _unless(table, index, known, list(filter(may_be_running, doubtful)), _OR_FAILED)


def removed_intact(table: Table, failed: Bools) -> Bools:
    """Rows that count as failed, though another column calls their removal planned."""
    intact, match = np.zeros(len(table), dtype=bool), table.match
    beside = ("group", "mode") if "status" in match.found else ("group",)
    for index in sorted([*match.free, *(match.found[key] for key in beside if key in match.found)]):
        marks = distinct(as_labels(table.raw(index)[failed]))[1]
        marks = marks if len(marks) <= MOST_MODES else []
        # The PM of 1:30 PM is no maintenance.
        planned = [m for m in marks if mentions(m, "preventive") and not re.search(r"\d:\d", m)]
        if planned or index in told_about(match):
            intact |= failed & (_unless(table, index, {}, planned) == RUNNING)
    return intact


def _unless(
    table: Table, index: int, known: dict[str, str], doubtful: list[str], *advice: Text
) -> Cells:
    """In a column of modes or remarks, a mark is a failure unless it is known or in doubt."""

    def state(mark: str) -> str | None:
        return None if mark in doubtful else known.get(mark, FAILED)

    values = Values.of(table.match, index, table.raw(index), _STATES, state)
    if question := values.question(_MODE_OR_NOT(mark=min(doubtful, default=""))):
        raise _open(values, joined([question, *advice]) if advice else question)
    return values.each_row()


def _open(values: Values, question: Text) -> Open:
    name = column_name(values.match, values.index)
    told = values.match.meanings.get(name, {})
    return Open([question], {"meanings": {name: {**told, OTHERS: FAILED}}})


def _known(marks: list[str], yes_fails: bool | None, intervals: bool) -> dict[str, str]:
    words = {label_of(mark) for mark in marks}
    states = {mark: state for mark in marks if (state := state_of(mark))}
    # Without intervals or an R beside them, L may be "läuft", and I "intakt".
    if not (intervals or any(is_mark(word, "right") or says(word, "right") for word in words)):
        states = {m: state for m, state in states.items() if not is_mark(m, "left|interval")}
    codes = {"2": LEFT, "3": INTERVAL} if intervals and "3" in words else {}  # R's
    # Beside a -1 or a 2, a 1 need not mean what it does beside a 0 alone.
    if yes_fails is None or any(re.fullmatch(r"-?\d+", w) for w in words - {"0", "1", *codes}):
        return states
    ticks = any(words) and all(is_mark(word, "tick") for word in words - {""})
    for mark in set(marks) - states.keys():
        if (yes := False if ticks and not mark else answer_of(mark)) is not None:
            states[mark] = FAILED if yes == yes_fails else RUNNING
        elif yes_fails and label_of(mark) in codes:
            states[mark] = codes[label_of(mark)]
    return states


def _as_told(failed: str, marks: list[str], known: dict[str, str], title: str) -> dict[str, str]:
    words = {label_of(mark) for mark in marks}
    named = [failed] if label_of(failed) in words else re.split("[,;]", failed)
    told = {"" if says(name, "blank") else label_of(name) for name in named}
    # In a test without failures, 1 is rightly named and yet absent.
    if told - words and (len(words) > 1 or None in map(answer_of, told | words)):
        raise InputError(_NO_SUCH_MARK(title=title, failed=failed))
    kinds = {mark: state for mark, state in known.items() if state != RUNNING}
    # Among three codes, a negative one is a third state, which the setting cannot name.
    marks = [mark for mark in marks if len(words) <= 2 or not re.match(r"-\d", mark)]
    return {m: kinds.get(m, FAILED) if label_of(m) in told else RUNNING for m in marks}


_WHICH = Text(
    "Column {title} holds {marks}, and it is not certain which means failed and which censored "
    "(still running).",
    "Spalte {title} enthält {marks}; es ist nicht sicher, was davon ausgefallen bedeutet und was "
    "zensiert (läuft noch).",
)
_EITHER = Text(
    "If {yes} means censored, set {@failed} to {no}. If {yes} means failed, set {@failed} to "
    "{yes}.",
    "Bedeutet {yes} zensiert, bitte {@failed} auf {no} setzen. Bedeutet {yes} ausgefallen, bitte "
    "{@failed} auf {yes} setzen.",
)
_UNKNOWN = Text(
    "the status must be 1 or F for a failure, 0 or S for a unit still running, or Left, Right or "
    "Interval",
    "Der Status muss 1 oder F für Ausfall sein, 0 oder S für eine noch laufende Einheit oder "
    "Links, Rechts oder Intervall",
)
_NOT_CERTAIN = Text(
    "A unit may have failed at its time (failed) or before it (left), or not at all (running).",
    "Eine Einheit fiel zu ihrer Zeit aus (ausgefallen), davor (links) oder gar nicht (läuft).",
)
_OR_FAILED = Text(
    "If each unit either failed at its time or not at all, it is enough to list in {@failed} the "
    "values that mean a failure.",
    "Fiel jede Einheit entweder zu ihrer Zeit aus oder gar nicht, genügt es, in {@failed} die "
    "Werte zu nennen, die einen Ausfall bedeuten.",
)
_MODE_OR_NOT = Text(
    "“{mark}” may be a failure mode, or mark a unit that has not failed.",
    "„{mark}“ kann eine Ausfallart sein oder eine Einheit ohne Ausfall kennzeichnen.",
)
_NO_SUCH_MARK = Text(
    "{@failed} names “{failed}”, but column {title} does not hold all of that.",
    "{@failed} nennt „{failed}“, aber nicht alles davon steht in Spalte {title}.",
)
_ONCE = Text(
    "Each row counts as a sample that was inspected once: its failures happened at some time "
    "before.",
    "Jede Zeile gilt als einmal geprüfte Stichprobe: Ihre Ausfälle geschahen irgendwann davor.",
)
_FROM_MODE = Text(
    "There is no status column. These entries in column {title} count as still running: {marks}.",
    "Es gibt keine Statusspalte. Diese Einträge in Spalte {title} gelten als laufend: {marks}.",
)
_NO_MARKS = Text(
    "{@failed} is set, but no status column was found. Pick it (status) with {@columns}.",
    "{@failed} ist gesetzt, aber es wurde keine Statusspalte gefunden. Bitte über {@columns} "
    "wählen (status).",
)
