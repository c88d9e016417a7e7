"""The columns of a Nevada chart: when and how much was shipped, and what came back."""

import re
from bisect import bisect
from collections import defaultdict
from difflib import get_close_matches

import numpy as np

from weibull_core.errors import InputError
from weibull_core.tables.lexicon.phrases import is_mark, mentions, phrase
from weibull_core.tables.nevada.periods import COUNTED, NOT_A_PERIOD, Label, read_label
from weibull_core.tables.roles.columns import declared
from weibull_core.tables.roles.content import Candidate, Verdict
from weibull_core.tables.roles.headers import Match
from weibull_core.tables.sources.grid import as_text, error_name, is_blank
from weibull_core.tables.sources.rows import is_total
from weibull_core.tables.values.dates import month_number
from weibull_core.tables.values.units import currency_in
from weibull_core.text import Text

_RETURNED = "return|failure|claim|repair|cumulative"
_MISTYPED = 0.7  # the likeness from which a header is taken for a slip of the pen


def shipments(offer: Candidate) -> Verdict:
    header = offer.header
    if not header or read_label(header):
        return None
    if offer.says("size_mark") or offer.says("total count|units", "delivery|sale|production|from"):
        return "use"
    other = offer.mentions(f"{_RETURNED}|cost|price|currency|number")
    if other or is_total(header) or currency_in(header):
        return None
    return "use" if offer.resembles and not offer.content.dated else "ask"


NEVADA_COLUMNS = SHIP_MONTH, SHIPPED = tuple(declared(__file__, globals()).values())


def labels_in(match: Match, row: int) -> list[Label | None]:
    """What each cell of the row says as a period. Row -1 is the header that a table lacks."""
    cells = match.grid.cells[row] if row >= 0 else match.names
    return [read_label(cell, match.grid.date_1904) for cell in cells]


def is_count(cell: object) -> bool:
    return bool(re.fullmatch(r"\d+(?:[.,]0+)?|\d{1,3}(?:[.,\s']\d{3})+", as_text(cell)))


def return_columns(match: Match) -> list[int]:
    """The one series of columns that are headed by periods, wherever they stand."""
    labels = labels_in(match, match.header)
    alike: dict[tuple[str, bool], dict[int, Label]] = defaultdict(dict)
    for i, name in match.free.items():
        if (label := labels[i]) and not is_total(name):
            alike[label.subject, label.kind in COUNTED][i] = label
    series = [(subject, own) for (subject, _), own in alike.items() if len(own) > 1]
    returns = [own for subject, own in series if not subject or mentions(subject, _RETURNED)]
    returns = returns or [own for _, own in series]
    if len(returns) > 1:
        raise InputError(_SEVERAL(columns=[match.title(min(own)) for own in returns]))
    if not returns:
        raise InputError(NO_RETURNS)
    _refuse_lost_returns(match, returns[0])
    return list(returns[0])


def _refuse_lost_returns(match: Match, series: dict[int, Label]) -> None:
    """Counts in or beside the series, under a header that was left out or mistyped."""
    first, last = min(series), max(series)
    for i, name in match.free.items():
        if i in series or not first - 1 <= i <= last + 1 or is_total(name):
            continue
        if not any(map(is_count, match.body[:, i])):
            continue
        if is_blank(name) and i > min(first, max(match.found.values())):
            raise InputError(_UNNAMED(column=match.title(i)))
        unknown = name and not phrase(name).concepts
        if _mistyped(name, [match.names[j] for j in series]) or (unknown and _skips(series, i)):
            raise InputError(NOT_A_PERIOD(label=name))


def _skips(series: dict[int, Label], column: int) -> bool:
    """Whether the ages skip just the one that would stand in this column."""
    ages = [label.value for label in series.values() if label.kind == "age"]
    steps, place = np.diff(ages, prepend=0), bisect(list(series), column)
    return place < len(ages) == len(series) and bool(steps[place] == 2 * np.median(steps))


def _mistyped(header: str, others: list[str]) -> bool:
    word, label = header.lower(), read_label(header)
    spoilt = error_name(header) or is_mark(word.lstrip("+-"), "overflow")
    begins_alike = month_number(word[:3]) or re.match(r"[<>≥]? ?\d", word)
    near = get_close_matches(word, [other.lower() for other in others], cutoff=_MISTYPED)
    return bool(spoilt or begins_alike or near or (label and not phrase(label.subject).concepts))


NO_RETURNS = Text(
    "The chart needs at least two columns of returns, each under its month, quarter, year or age. "
    "A pivot table turns a list of returns into such a chart.",
    "Die Tabelle braucht mindestens zwei Spalten mit Rückläufern, jede unter ihrem Monat, Quartal, "
    "Jahr oder Alter. Aus einer Liste von Rückläufern wird sie mit einer Pivot-Tabelle.",
)
_UNNAMED = Text(
    "Column {column} has returns but no month above them.",
    "Spalte {column} hat Rückläufer, aber keinen Monat darüber.",
)
_SEVERAL = Text(
    "More than one row of months could hold the returns, from the columns {columns} on. Keep one, "
    "and head its columns alike.",
    "Mehrere Monatsreihen kommen für die Rückläufer infrage, ab den Spalten {columns}. Bitte nur "
    "eine behalten und ihre Spalten einheitlich beschriften.",
)
