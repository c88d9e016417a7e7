"""The yellow table in which the user says what a column's values mean."""

from collections.abc import Sequence

from weibull_core.errors import InputError
from weibull_core.tables.roles.asking import Meanings
from weibull_core.tables.roles.headers import Column
from weibull_core.tables.sources.grid import Grid
from weibull_core.tables.table import MISSING, Table
from weibull_core.text import Text
from xlwings_addin.layout.template import InputTable

MEANING_FLAG = "--meaning"
_COLUMN = Column("column", Text("Column", "Spalte"), "text", required=True)
_VALUE = Column("value", Text("Value (* for all others)", "Wert (* für alle übrigen)"), "text")
_MEANING = Column("meaning", Text("Meaning", "Bedeutung"), "text", required=True)
MEANINGS = InputTable(
    "meanings",
    Text("What the values of a column mean", "Was die Werte einer Spalte bedeuten"),
    (_COLUMN, _VALUE, _MEANING),
    row=1,
    column=0,
    sheet="Meanings",
)


def meanings_in(table: Table) -> Meanings:
    for column in (_COLUMN, _MEANING):
        table.refuse(table[column.key] == "", MISSING(label=column.label))
    values = table["value"] if "value" in table else [""] * len(table)
    meanings: dict[str, dict[str, str]] = {}
    for name, value, meaning in zip(table["column"], values, table["meaning"], strict=True):
        if meanings.setdefault(name, {}).setdefault(value, meaning) != meaning:
            raise InputError(_TWICE(value=value, name=name))
    return meanings


def meanings_grid(entries: Sequence[str]) -> Grid:
    """From flags such as Status:R=rejected."""
    rows = [tuple(column.key for column in MEANINGS.columns)]
    for entry in entries:
        name, _, rest = entry.partition(":")
        if "=" not in rest:
            raise InputError(_FORM(flag=MEANING_FLAG, entry=entry))
        rows.append((name, *rest.rpartition("=")[::2]))
    return Grid.of(rows)


_TWICE = Text(
    "{@meanings} gives “{value}” in column {name} two meanings.",
    "{@meanings} gibt „{value}“ in Spalte {name} zwei Bedeutungen.",
)
_FORM = Text(
    "{flag}: “{entry}” is not of the form COLUMN:VALUE=MEANING.",
    "{flag}: „{entry}“ hat nicht die Form SPALTE:WERT=BEDEUTUNG.",
)
