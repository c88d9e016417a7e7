"""A list of all vehicles: the column that tells which of them have failed."""

from collections.abc import Callable

import numpy as np

from weibull_core.numerics.arrays import Bools
from weibull_core.tables.claims.kinds import Kind
from weibull_core.tables.lexicon.phrases import answer, is_mark, phrase
from weibull_core.tables.roles.content import Candidate, Content, Verdict, label_of
from weibull_core.tables.roles.headers import NO_COLUMN
from weibull_core.tables.sources.grid import Cells, among, distinct
from weibull_core.tables.table import Table
from weibull_core.text import Text, pick

_RUNNING = "running|censored|in_use|ok|not_failure"
# The shares with a repair date, of the rows that are marked as failed and of the others.
_MOST_REPAIRED, _HARDLY_ANY = 0.8, 0.02


def says_failed(content: Content) -> bool:
    states = set(map(_has_failed, content.labels))
    return content.flag or (True in states and None not in states)


def failure_flag(offer: Candidate) -> Verdict:
    content, said = offer.content, offer.phrase
    if len(set(content.texts)) != 2:
        return None
    repair = offer.found.get("repair_date")
    marks = repair is not None and _goes_with(content.texts, repair.present) is not None
    states = f"failure|claim|event|censor|{_RUNNING}"
    named = said.says(f"{states}, status, flag, f_or_s", "flag status digits vehicle")
    named &= not said.mentions("claim status, aside, found")
    if says_failed(content):  # F and S alone may be sizes
        spelled = not content.flag and max(map(len, content.labels)) > 3
        return "use" if marks or named or spelled else None
    strange = all(map(str.isalpha, content.levels)) and said.says("failure|censored", "flag")
    return "use" if (marks and named) or (strange and len(content.levels) == 2) else None


def meaning_of_yes(header: str) -> bool | None:
    """Whether it means failed. Programs disagree on what a 1 means under "Censor"."""
    said = phrase(header)
    if said.mentions(_RUNNING):
        return False
    return True if said.mentions("failure|claim|event") and not said.mentions("censor") else None


def failure_marks(table: Table) -> Callable[[str], str | None]:
    """What each value of the column means, as far as that is certain."""
    marks, header = table["failed"], table.header("failed")
    labels, picked = distinct(marks)[1], "failed" in table.match.picks
    failed = {label: _has_failed(label) for label in labels if label}
    # "NOK" may be the part, or the claim.
    plain = None not in failed.values() and not any(phrase(own).says("nok") for own in failed)
    repaired = ~np.isnat(table["repair_date"]) if "repair_date" in table else None
    if not failed:
        failed = {"": True}
    elif plain:
        failed[""] = False
    elif repaired is not None and (marked := _goes_with(marks, repaired)) is not None:
        failed = {label: label == marks[marked.argmax()] for label in labels}
    elif all(answer(label_of(label)) is not None for label in failed):
        yes = meaning_of_yes(header)
        if yes is None and (picked or not header) and not phrase(header).mentions("censor"):
            yes = True
        failed = {} if yes is None else {own: bool(answer(label_of(own))) == yes for own in labels}
    elif picked and "" in labels and False not in failed.values():
        failed = {label: bool(label) for label in labels}  # any date or finding is a failure
    elif not picked:
        failed = {}
    if failed and not picked and repaired is not None and repaired.mean() > _MOST_REPAIRED:
        # All have a repair date. "Breakdown: no" or "Review: passed" may then be claims as well.
        sound = among(marks, [label for label in labels if failed.get(label) is False]).mean()
        words = [phrase(text) for text in (header, *labels)]
        vague = words[0].mentions("in_use|running") or any(own.mentions("ok") for own in words)
        failed = {} if sound and (sound < 0.5 or vague) else failed
    keys = {True: Kind.FAILURE.key, False: Kind.NOT_FAILED.key, None: None}
    return lambda label: keys[failed.get(label)]


def unflagged(table: Table) -> Text | None:
    """A question, if most rows of a table without a flag are in use and were never repaired."""
    told = {"failed", "months_in_service"} & {*table.match.found} or "failed" in table.match.picks
    if told or "repair_date" not in table or "registration_date" not in table:
        return None
    started, unrepaired = ~np.isnat(table["registration_date"]), np.isnat(table["repair_date"])
    unreadable = sum(group.rows.size for group in table.faults["repair_date"])
    if 2 * ((started & unrepaired).sum() - unreadable) <= len(table) or unrepaired.all():
        return None
    yes, no = pick("failed", table.name("repair_date")), pick("failed", NO_COLUMN)
    return _UNREPAIRED(blank=int(unrepaired.sum()), rows=len(table), yes=yes, no=no)


def _has_failed(label: str) -> bool | None:
    if phrase(label).says("failure|nok|not_running|not_ok") or is_mark(label, "failed"):
        return True
    return False if phrase(label).says(_RUNNING) or is_mark(label, "running") else None


def _goes_with(labels: Cells, repaired: Bools) -> Bools | None:
    """The rows of the one label, of two, that goes with having a repair date."""
    codes, names = distinct(labels)
    shares = np.bincount(codes, repaired) / np.bincount(codes)
    telling = len(names) == 2 and shares.max() > _MOST_REPAIRED and shares.min() < _HARDLY_ANY
    return codes == shares.argmax() if telling else None


_UNREPAIRED = Text(
    "{blank} of the {rows} rows have a start of use but no repair date. If these vehicles have "
    "not failed, use {yes}. If every row is a claim, use {no}.",
    "{blank} der {rows} Zeilen haben einen Nutzungsbeginn, aber kein Reparaturdatum. Sind diese "
    "Fahrzeuge nicht ausgefallen, bitte {yes} verwenden. Ist jede Zeile ein Schadensfall, bitte "
    "{no} verwenden.",
)
