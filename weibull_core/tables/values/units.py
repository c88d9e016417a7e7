"""The units that cells and headers name."""

import re
from functools import cache, lru_cache

from weibull_core.tables.lexicon.phrases import is_mark, language_of, mentions, phrase, says
from weibull_core.tables.lexicon.vocabulary import vocabulary
from weibull_core.text import Text

KM_PER_MILE = 1.609344
TEN_KM = "mil"  # in Sweden; in Poland and Turkey the word means miles

_USAGE = {"ten_km": TEN_KM, "miles": "mi", "km": "km", "hours": "h"}  # KM-Std is a reading in km
_CYCLES = Text("cycles", "Zyklen")


@cache
def _units(kind: str) -> dict[str, str]:
    """By mark, the units that the lexicon lists as "kind unit"."""
    listed = ((*name.partition(" "), marks) for name, marks in vocabulary().marks.items())
    return {mark: unit for own, _, unit, marks in listed if own == kind for mark in marks}


@lru_cache(maxsize=1024)
def usage_unit(word: str) -> str | None:
    """Of a cell in a column of units."""
    named = (unit for concept, unit in _USAGE.items() if says(word, concept))
    return _units("code").get(word.lower()) or next(named, None)


def unit_behind(word: str) -> str | None:
    """Behind a number, k is a thousand and m a metre."""
    unit = _units("currency").get(word) or _units("measure").get(word)
    if unit or word in _units("code") or not word.isalpha():
        return unit
    return usage_unit(word) or ("pcs" if says(word, "pieces") else None)


def unit_in(header: str) -> str | None:
    """Of the single letters, only h is clear enough."""
    words = [own for own in phrase(header).words if not re.fullmatch("[a-gi-z]", own.text)]
    for concept, unit in {**_USAGE, "cycles": "", "days": "d"}.items():
        for text in (word.text for word in words if concept in word.concepts):
            cycles = _CYCLES.de if language_of([text]) == "de" else _CYCLES.en
            cycles = text if is_mark(text, "many_cycles") else cycles
            return "km" if unit == TEN_KM and mentions(header, "km") else unit or cycles
    return None


@lru_cache(maxsize=1024)
def currency_in(header: str) -> str | None:
    words = re.findall(r"[a-zà-ž]+\$?|\S", header.lower())
    named = (_units("currency").get(own) for word in words for own in (word, word[-1]))
    return next(filter(None, named), None)


def in_thousands(header: str) -> bool:
    """In Spanish and Portuguese, "mil km" is a thousand."""
    return mentions(header, "thousand, ten_km km")
