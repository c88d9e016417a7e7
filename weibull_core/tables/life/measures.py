"""What lives and runtimes are counted in, as a header or a column of units names it."""

from dataclasses import replace

from weibull_core.errors import InputError
from weibull_core.tables.lexicon.phrases import is_mark, language_of, mentions, says
from weibull_core.tables.sources.grid import as_labels, distinct
from weibull_core.tables.table import Table, unit_in
from weibull_core.text import Text

_NAMES = {  # in English and in German
    "minutes": ("min", "min"),
    "day|days": ("d", "d"),
    "week|weeks": ("weeks", "Wochen"),
    "month|months": ("months", "Monate"),
    "year|years": ("years", "Jahre"),
}
_OTHERS = "km|miles|hours|cycles|length|percent"
_MOST_MEASURES = 12


def is_measure(label: str) -> bool:
    named = says(label, "|".join([*_NAMES, _OTHERS]))
    return is_mark(label, "inch") or (named and not is_mark(label, "no_measure"))


def in_one_measure(table: Table, key: str) -> Table:
    """A column of units must not change from row to row. Its unit becomes that of ``key``."""
    unit = table.units.get(key) or _unit(table.header(key))
    for index in table.match.free:
        cells = distinct(table.raw(index))[1]
        names = {*as_labels(table.raw(index))} - {""} if len(cells) <= _MOST_MEASURES else set()
        if names and all(map(is_measure, names)):
            if len({_unit(name) or name.lower() for name in names}) > 1:
                raise InputError(_MIXED(column=table.match.title(index), names=sorted(names)))
            unit = table.units.get(key) or _unit(names.pop()) or unit
    return replace(table, units={**table.units, key: unit}) if unit else table


def _unit(text: str) -> str | None:
    named = (own for words, own in _NAMES.items() if mentions(text, words))
    return unit_in(text) or next(named, (None, None))[language_of([text]) == "de"]


_MIXED = Text(
    "Column {column} names different units of measure: {names}. Convert all rows to one, and "
    "correct this column too.",
    "Spalte {column} nennt verschiedene Maßeinheiten: {names}. Bitte alle Zeilen in eine "
    "umrechnen und auch diese Spalte anpassen.",
)
