"""What a column says about each row: a failure, goodwill, a campaign, a rejection."""

import re
import tomllib
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property, lru_cache
from pathlib import Path

from weibull_core.tables.lexicon.phrases import answer, mentions, phrase
from weibull_core.tables.roles.content import Content, label_of
from weibull_core.text import Text

LONGEST_CODE = 3  # letters
_MOST_VERDICTS = 60  # under a header that announces them


class Kind(IntEnum):
    """Of two columns, the one with the later kind decides. Those up to goodwill count."""

    FAILURE = 0
    OPEN = 1
    GOODWILL = 2
    NO_FAULT_FOUND = 3
    CAMPAIGN = 4
    REJECTED = 5
    CANCELLED = 6
    CREDIT_NOTE = 7
    NOT_FAILED = 8
    UNKNOWN = 9
    PERHAPS_CREDIT = 10  # credited to the dealer, which is paid, or to the maker, which is undone

    @property
    def key(self) -> str:
        return self.name.lower().replace("_", "-")


KIND_NAMES = {
    Kind.FAILURE: Text("failure", "Ausfall"),
    Kind.GOODWILL: Text("goodwill", "Kulanz"),
    Kind.OPEN: Text("open", "offen"),
    Kind.CAMPAIGN: Text("campaign", "Aktion"),
    Kind.NO_FAULT_FOUND: Text("no fault found", "kein Fehler"),
    Kind.REJECTED: Text("rejected", "abgelehnt"),
    Kind.CANCELLED: Text("cancelled", "storniert"),
    Kind.CREDIT_NOTE: Text("credit note", "Gutschrift"),
    Kind.NOT_FAILED: Text("not failed", "nicht ausgefallen"),
}
_WORDS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
_NEUTRAL, _LEFT_OUT = _WORDS["neutral"], _WORDS["left_out"]
_IN_HEADERS = f"{_NEUTRAL} {_WORDS['in_headers']}"
_TOPICS = {pattern: [kind, "failure"] for kind, pattern in _LEFT_OUT.items()} | _WORDS["topics"]
_SAYS_NOTHING = {*_NEUTRAL.split(), *_WORDS["say_nothing"].split()}
_CODE_FIRST = re.compile(r"^\w{1,4} ?[-:=–] +(?=\w{3})")


@lru_cache(maxsize=4096)
def kind_of(label: str) -> Kind | None:
    """Of a cell that speaks for itself, with no word that is unknown or contradicts another."""
    said = phrase(_CODE_FIRST.sub("", label))
    for rule in _WORDS["cells"] if said.known else ():
        beside = f"{_NEUTRAL} {rule.get('in_cells', _WORDS['in_cells'])} {rule.get('beside', '')}"
        pattern = rule.get("says") or _LEFT_OUT[rule["kind"]]
        if said.says(pattern, beside) and not said.mentions(rule.get("never", "")):
            return Kind[rule["kind"].upper()]
    return None


def is_unread(header: str) -> bool:
    said = phrase(header)
    words = (word for word in said.words if len(word.text) > 2 or not word.text.isascii())  # not Q7
    nothing = all(not word.concepts or word.concepts & _SAYS_NOTHING for word in words)
    return nothing and not said.mentions("aside|failure")


@dataclass(frozen=True)
class Verdicts:
    """One column, as far as it may say which rows count."""

    header: str
    content: Content
    picked: bool = False

    @property
    def role(self) -> str | None:
        """The key that it goes by, or None if it judges no claim."""
        labels, said = self.content.labels, phrase(self.header)
        if said.says("debit_credit", "flag") and self.content.few:
            return "cancelled"
        if self._topic:
            return "approval" if self._topic[0] == Kind.FAILURE else "cancelled"
        if len(labels) > _MOST_VERDICTS or self.content.dated:
            return None
        telling = list(filter(_is_telling, labels))
        kinds = set(map(kind_of, telling)) - {None}
        left_out = {kind for kind in kinds if kind and kind > Kind.OPEN}
        few, several = self.content.few, self.content.varies
        codes = max(map(len, labels), default=0) <= LONGEST_CODE and several and few
        foreign = said.mentions("aside|vehicle|part|engine|market") and not said.mentions("claim")
        if said.says("claim|warranty|billing kind", _IN_HEADERS) and several:
            return "claim_type"
        if said.says("status|decision", f"{_IN_HEADERS} rejected accepted paid") and not foreign:
            return "approval" if several or left_out else None
        if left_out and (few or said.mentions("finding|status|decision|kind")):
            return "approval" if max(left_out) >= Kind.REJECTED else "claim_type"
        if said.says("finding, order|repair kind", _IN_HEADERS) and codes:
            return "claim_type"
        # Among unknown words, "recall" still casts doubt, and so does "supplier" under "Finding".
        doubts = ",".join([*_LEFT_OUT.values(), "warranty|preventive|inspection"])
        doubts += ",ok|nok|supplier|aside|decision" if said.mentions("finding") else ""
        unread = few and several and self.header and is_unread(self.header)
        if unread and any(mentions(own, doubts) for own in telling):
            return "claim_type"
        some_status = said.mentions("status|decision") and not foreign
        return "approval" if some_status and (codes or (kinds and several and few)) else None

    def meaning(self, label: str) -> Kind | None:
        """None where the user must say it."""
        said, known, yes = phrase(self.header), kind_of(label), answer(label_of(label))
        # A lease may be cancelled and its claim stand.
        of_something_else = said.mentions("aside status") and said.words[1:] and not self.picked
        if said.mentions("debit_credit") or (known and of_something_else):
            return None
        if self._topic:
            if_yes, if_no = self._topic
            if not label and if_no != Kind.FAILURE and self._has_no:
                return Kind.OPEN  # a blank among yes and no
            if not label or yes is False:
                return if_no
            # Any entry under "Cancelled on" is a yes, if some rows lack one.
            entry = if_no == Kind.FAILURE and (self.content.filled < 1 or self._has_no)
            if yes or (entry and (known is None or said.mentions("reason"))):
                return if_yes
        elif not label:
            return Kind.OPEN if said.mentions("status|decision") else Kind.FAILURE
        elif phrase(label).says("ok") and said.mentions("status|decision"):
            contrasted = any(mentions(own, "nok|not_ok") for own in self.content.labels)
            return None if contrasted else Kind.FAILURE  # the part may be in order, or the claim
        return known

    def leaves_out(self, label: str) -> bool:
        return (self.meaning(label) or Kind.FAILURE) > Kind.GOODWILL

    def may_credit(self, label: str) -> bool:
        return mentions(self.header, "debit_credit|credited") or mentions(label, "credited")

    @cached_property
    def _has_no(self) -> bool:
        return False in map(answer, self.content.levels)

    @cached_property
    def _topic(self) -> tuple[Kind | None, Kind | None] | None:
        """Where the header is the verdict, and the cells say whether it holds."""
        said, content = phrase(self.header), self.content
        for pattern in filter(said.mentions, _TOPICS):
            if_yes, if_no = (Kind.__members__.get(own.upper()) for own in _TOPICS[pattern])
            flag, marks = content.flag, if_no == Kind.FAILURE
            two_words = len(content.labels) == 2 and not any(map(kind_of, content.labels))
            two_words &= not (content.numeric or content.dated or "warranty" in pattern)
            if said.says(pattern, f"{_IN_HEADERS} reason number date" if marks else _IN_HEADERS):
                plenty = pattern == "credited" and content.filled > 0.5  # as proof of payment
                if flag or two_words or (marks and (content.filled < 1 or self._has_no)):
                    return None if plenty else (if_yes, if_no)
            elif flag and not said.mentions("aside|cost|goodwill"):
                return (None, if_no) if marks else (if_yes, None)
        return None


def _is_telling(label: str) -> bool:
    """Turkish "red" rejects a claim, but not in a column of colours."""
    return len(label) > LONGEST_CODE or not label.isascii() or phrase(label).says("sound")
