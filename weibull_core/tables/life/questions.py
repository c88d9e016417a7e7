"""All that a table of life data leaves open is asked at once, though one doubt hides the next."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from weibull_core.errors import InputError
from weibull_core.tables.roles.asking import Questions
from weibull_core.tables.roles.headers import NO_COLUMN, Match
from weibull_core.text import Text, joined, neutral, pick

Settings = ParamSpec("Settings")
Read = TypeVar("Read")


class Open(Questions):
    """With the answers to suppose, each as settings."""

    def __init__(self, questions: list[Text], *answers: dict[str, Any]) -> None:
        super().__init__(questions)
        self.answers = answers


def in_one_go(read: Callable[Settings, Read]) -> Callable[Settings, Read]:
    """After a question it reads again with each supposed answer, only to find further ones."""

    @wraps(read)
    def reading(*source: Any, **given: Any) -> Read:
        try:
            return read(*source, **given)
        except Open as error:
            asked, answers = error.questions, [_with(given, own) for own in error.answers]
        for settings in (own for own in answers if own != given):
            try:
                reading(*source, **settings)
            except InputError as error:  # a refusal may be the fault of what was supposed
                asked += [own for own in getattr(error, "questions", []) if own not in asked]
        raise Questions(asked)

    return reading


def _with(given: dict[str, Any], answer: dict[str, Any]) -> dict[str, Any]:
    """An answer adds to the columns and meanings that are given."""
    added = {k: {**(given.get(k) or {}), **v} for k, v in answer.items() if isinstance(v, dict)}
    return given | answer | added


def advised(problem: Text, *advice: Text) -> Text:
    """A worksheet function has no settings, and so tells only the ``problem``."""
    return neutral("{problem} {advice}")(problem=problem, advice=joined(advice))


def which(match: Match, index: int, *keys: str, doubt: Text | None = None) -> Open:
    """The roles that a column may have, each with its case. The first is supposed."""
    picks = {key: (key, match.name(index)) for key in keys} | {"none": ("count", NO_COLUMN)}
    options = [_USE(case=_CASES[key], pick=pick(*picks[key])) for key in keys]
    question = joined([(doubt or _UNCERTAIN)(title=match.title(index)), *options])
    return Open([question], {"columns": dict([picks[keys[0]]])})


_UNCERTAIN = Text(
    "It is not certain what column {title} holds.",
    "Es ist nicht sicher, was Spalte {title} enthält.",
)
_USE = Text("If {case}, use {pick}.", "Wenn {case}, bitte {pick} verwenden.")
_CASES = {
    "count": Text("that many failed at each time", "jeweils so viele ausfielen"),
    "none": Text("each row is one unit", "jede Zeile eine Einheit ist"),
    "suspension_count": Text(
        "that many left the test each time without failure",
        "jeweils so viele den Versuch ohne Ausfall verließen",
    ),
    "inspected": Text(
        "each row is a sample of its own, inspected once at that age",
        "jede Zeile eine eigene, in diesem Alter einmal geprüfte Stichprobe ist",
    ),
    "at_risk": Text(
        "the rows follow one test, and so many were left just before each time",
        "die Zeilen einem Versuch folgen und kurz vor jeder Zeit noch so viele liefen",
    ),
    "entry": Text(
        "it is the age from which each unit was observed",
        "sie das Alter nennt, ab dem jede Einheit beobachtet wurde",
    ),
    "lower": Text(
        "it is the last inspection at which the unit was intact",
        "sie die letzte Prüfung ohne Befund nennt",
    ),
    "time": Text("the latter counts from the fitting", "letztere schon ab dem Einbau zählt"),
    "failure_date": Text("each of its dates is a failure", "jedes Datum darin ein Ausfall ist"),
}
