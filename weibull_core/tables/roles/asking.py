"""The one way of asking: all open questions at once, and the user's word on a column's values."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import Ints
from weibull_core.tables.lexicon.phrases import says
from weibull_core.tables.lexicon.words import simplify
from weibull_core.tables.roles.content import label_of
from weibull_core.tables.roles.headers import Match
from weibull_core.tables.sources.grid import Cells, as_labels, distinct
from weibull_core.text import Text, joined, meant, neutral, place

Meanings = Mapping[str, Mapping[str, str]]  # by a column's header or letter, and then by value
OTHERS = "*"  # in place of a value: all that are neither named nor understood
_MOST_LISTED, _LONGEST_LISTED = 20, 60
_BLANK = Text("blank", "leer")


class Questions(InputError):
    """What only the user can settle."""

    def __init__(self, questions: list[Text]) -> None:
        numbered = [joined([f"({i})", question]) for i, question in enumerate(questions, 1)]
        several = joined([_SEVERAL(count=len(questions)), *numbered], "\n")
        super().__init__(several if questions[1:] else questions[0])
        self.questions = questions


def ask(questions: Iterable[Text | None]) -> None:
    if still_open := [question for question in questions if question]:
        raise Questions(still_open)


@dataclass(frozen=True)
class Values:
    """The distinct values of one column, and what each means; None where that is open."""

    match: Match
    index: int
    codes: Ints  # for each row, its place in ``labels``
    labels: list[str]
    meanings: list[str | None]
    allowed: Mapping[str, Text]

    @classmethod
    def of(
        cls,
        match: Match,
        index: int,
        cells: Cells,
        allowed: Mapping[str, Text],
        understand: Callable[[str], str | None],
    ) -> "Values":
        """The user's word on a value comes first, then ``understand``, then that on the rest."""
        codes, raw = distinct(cells)
        merged, labels = distinct(as_labels(np.array(raw, dtype=object)))
        told, words = {}, set(map(label_of, labels))
        for value, meaning in told_about(match).get(index, {}).items():
            word = label_of(value)
            word = "" if word not in words and says(value, "blank") else word
            told[word] = _meaning(meaning, allowed, value)
        meanings = [
            told.get(label_of(own)) or understand(own) or told.get(OTHERS) for own in labels
        ]
        return cls(match, index, merged[codes], labels, meanings, allowed)

    def each_row(self) -> Cells:
        return np.array(self.meanings, dtype=object)[self.codes]

    def question(self, why: Text) -> Text | None:
        """``why`` begins it. None if nothing is open."""
        counts = np.bincount(self.codes, minlength=len(self.labels))
        order = sorted(range(len(counts)), key=lambda i: (-counts[i], self.labels[i]))
        choices = [(self.labels[i], int(counts[i]), self.meanings[i]) for i in order]
        if not (unknown := [label for label, _, own in choices if not own][:_MOST_LISTED]):
            return None
        listed = [
            neutral("{value} ({n}: {known})" if own else "{value} ({n})")(
                value=label[:_LONGEST_LISTED] or _BLANK, n=n, known=self.allowed.get(own or "")
            )
            for label, n, own in choices[:_MOST_LISTED]
        ]
        name = column_name(self.match, self.index)
        return _WHAT(
            why=why,
            column=self.match.title(self.index),
            values=listed + ["…"] * (len(order) > _MOST_LISTED),
            allowed=list(self.allowed.values()),
            answer=meant(name, dict.fromkeys(unknown, "…")),
            choices=(name, choices, self.allowed),  # for a caller that offers lists to choose from
        )


def column_name(match: Match, index: int) -> str:
    """In a flag, a colon ends the column's name."""
    return match.grid.letter(index) if ":" in match.name(index) else match.name(index)


def told_about(match: Match) -> dict[int, Mapping[str, str]]:
    """By column. A later export may lack a value that an answer names, but not its column."""
    told: dict[int, Mapping[str, str]] = {}
    for name, values in match.meanings.items():
        index = match.column(name, place("meanings"))
        told[index] = {**told.get(index, {}), **{str(v): own for v, own in values.items()}}
    return told


def _meaning(written: str, allowed: Mapping[str, Text], value: str) -> str:
    for key, label in allowed.items():
        if simplify(written) in map(simplify, (key, label.en, label.de)):
            return key
    raise InputError(_NO_SUCH_MEANING(value=value, written=written, allowed=list(allowed.values())))


_SEVERAL = Text("{count} questions are open.", "{count} Fragen sind offen.")
_WHAT = Text(
    "{why} Column {column} holds {values}. Say what each value means, as in {answer}. The "
    "meanings are: {allowed}. The value * stands for all that are left.",
    "{why} Spalte {column} enthält {values}. Bitte angeben, was jeder Wert bedeutet, in der Form "
    "{answer}. Möglich sind: {allowed}. Der Wert * steht für alle übrigen.",
)
_NO_SUCH_MEANING = Text(
    "{@meanings}: “{value}” cannot mean “{written}”. Choose from: {allowed}.",
    "{@meanings}: „{value}“ kann nicht „{written}“ bedeuten. Möglich sind: {allowed}.",
)
