"""A refusal's questions, each with the answers that its sentence spells out, as controls."""

from collections.abc import Iterator, Mapping
from typing import Any

from weibull_core.errors import WeibullError
from weibull_core.tables.roles.asking import OTHERS, Questions
from weibull_core.tables.roles.headers import NO_COLUMN
from weibull_core.text import Only, Pick, Text
from xlwings_addin.browser.fields import PICK, Field
from xlwings_addin.layout.blocks import Words
from xlwings_addin.yellow_cells.meanings import MEANINGS

_FILTERS = "filters"
_MOST_MENUS = 20


def questions_in(error: WeibullError, fields: Mapping[str, Field], words: Words) -> list[Any]:
    asked = error.questions if isinstance(error, Questions) else [error.text]
    return [_question(text, fields, words) for text in asked]


def _question(text: Text, fields: Mapping[str, Field], words: Words) -> dict[str, Any]:
    """An offer puts a value into a field; a menu puts a row into the table of meanings."""
    offers: dict[str, tuple[str, object]] = {}
    menus = []
    for part in _parts(text):
        if isinstance(part, Pick) and (field := fields.get(PICK + part.key)):
            label = _NONE if part.header == NO_COLUMN else _TAKE
            offers[words(label(role=field.label, header=part.header))] = field.key, part.header
        elif isinstance(part, Only) and _FILTERS in fields:
            label = _ONLY(column=part.column, values=list(part.values))
            offers[words(label)] = _FILTERS, [[part.column, value] for value in part.values]
        elif isinstance(part, Text) and "choices" in part.values and MEANINGS.key in fields:
            menus += _menus(part.values["choices"], words)
    if menus and {"why", "column"} <= text.values.keys():
        text = _MEANING(**text.values)  # the menus replace the rest, on how to write an answer
    for part in _parts(text) if offers else ():
        if isinstance(part, Text) and {"label", "options"} <= part.values.keys():
            text = _WHICH(**part.values)  # likewise the offers
    return {
        "text": words(text),
        "offers": [[label, *answer] for label, answer in offers.items()],
        "menus": menus,
    }


def _parts(value: object) -> Iterator[object]:
    yield value
    inside = [*value.values.values()] if isinstance(value, Text) else value
    if isinstance(inside, list | tuple):
        for part in inside:
            yield from _parts(part)


def _menus(choices: Any, words: Words) -> list[dict[str, Any]]:
    """Nothing is chosen in advance where the reader does not know: the user must say it."""
    column, values, allowed = choices
    if len(values) > _MOST_MENUS:
        unknown = [entry for entry in values if not entry[2]]
        values, rest = unknown[:_MOST_MENUS], sum(entry[1] for entry in unknown[_MOST_MENUS:])
        values += [(OTHERS, rest, None)] * bool(rest)
    return [
        {
            "field": MEANINGS.key,
            "row": [column, value],
            "label": words(_COUNTED(value=_NAMES.get(value, value), count=count)),
            "options": [words(label) for label in allowed.values()],
            "known": words(allowed[meaning]) if meaning else "",
        }
        for value, count, meaning in values
    ]


_MEANING = Text(
    "{why} What do the values of column {column} mean?",
    "{why} Was bedeuten die Werte der Spalte {column}?",
)
_WHICH = Text(
    "Which column holds “{label}”?",
    "Welche Spalte enthält „{label}“?",
)
_TAKE = Text("{role}: column “{header}”", "{role}: Spalte „{header}“")
_NONE = Text("{role}: no column", "{role}: keine Spalte")
_ONLY = Text("Only rows with {column}: {values}", "Nur Zeilen mit {column}: {values}")
_COUNTED = Text("{value} ({count} {count:row|rows})", "{value} ({count} {count:Zeile|Zeilen})")
_NAMES = {"": Text("blank", "leer"), OTHERS: Text("all others", "alle übrigen")}
