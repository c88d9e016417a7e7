"""The form's fields, made from a template's yellow cells, and how values are written in them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

from weibull_core.tables.roles.headers import Match
from weibull_core.tables.sources.grid import as_text
from weibull_core.text import Language, Text, neutral
from xlwings_addin.analyses import ANALYSES, BY_GROUP
from xlwings_addin.cli.gathering import STACKED, is_offered
from xlwings_addin.layout.template import LANGUAGE, InputTable, Setting
from xlwings_addin.pages.common import READING_HEADING
from xlwings_addin.yellow_cells.inputs import Inputs
from xlwings_addin.yellow_cells.meanings import MEANINGS

Value = str | list[list[str]]  # as typed; a short table's rows
PICK = "column_"  # before a column's key, as in a message's places
FOR_EACH = "for_each"


@dataclass(frozen=True)
class Field:
    key: str  # also what a message calls it by
    kind: Literal["text", "choice", "file", "rows"]
    label: Text
    hint: Text | None = None
    setting: Setting | None = None
    table: InputTable | None = None
    choices: dict[str, Text] = field(default_factory=dict)


@dataclass(frozen=True)
class Group:
    heading: Text
    fields: list[Field] = field(default_factory=list)


def groups_of(key: str) -> list[Group]:
    """For an analysis: the headings of its sheet, and then what the command has only flags for."""
    template = ANALYSES[key].template
    groups = [Group(template.title)]
    for entry in template.settings:
        if isinstance(entry, Text):
            groups.append(Group(entry))
        elif entry is not LANGUAGE and is_offered(key, entry.key):
            groups[-1].fields.append(_of_setting(entry))
    tables = [table for table in template.tables[1:] if is_offered(key, table.key)]
    groups += [
        Group(table.title, [Field(table.key, "rows", table.title, table=table)])
        for table in tables
        if _is_typed(table)
    ]
    further = [Field(t.key, "file", t.title, table=t) for t in tables if not _is_typed(t)]
    if key == "forecast":
        further.append(Field(FOR_EACH, "text", _FOR_EACH, BY_GROUP.purpose))
    groups.append(Group(_FURTHER, further))
    if template.tables:
        main = template.tables[0]
        reading = next((group for group in groups if group.heading == READING_HEADING), None)
        if reading is None:
            groups.append(reading := Group(READING_HEADING))
        reading.fields.extend(_reader_fields(main))
        groups.append(Group(COLUMNS, [Field(PICK + c.key, "text", c.label) for c in main.columns]))
    return [group for group in groups if group.fields]


def fields_of(key: str) -> list[Field]:
    return [own for group in groups_of(key) for own in group.fields]


def _is_typed(table: InputTable) -> bool:
    """A few rows, which nobody would keep in a file."""
    return table.rows is not None or table is MEANINGS


def _of_setting(setting: Setting) -> Field:
    choices = {str(key): label for key, label in setting.choices.items()}
    kind: Any = "choice" if setting.kind == "choice" else "text"
    return Field(setting.key, kind, setting.label, setting.hint, setting, choices=choices)


def _reader_fields(main: InputTable) -> Iterator[Field]:
    yield Field("sheet", "text", _SHEET, _SHEETS if main.key == STACKED else _ONE_SHEET)
    years = {year: neutral(year) for year in ("1900", "1904")}
    yield Field("date_system", "choice", _DATE_SYSTEM, _SERIALS, choices=years)


def places_of(key: str, language: Language) -> dict[str, str]:
    """What a message calls each field. In a sentence, "unit" is the unit itself."""
    labels = {own.key: own.label for own in fields_of(key) if own.key != "unit"}
    labels |= {"columns": COLUMNS, "mileage": _MILEAGE}
    labels |= {"by": _FOR_EACH} if FOR_EACH in labels else {}
    return {name: _QUOTED(label=label).render(language) for name, label in labels.items()}


def typed(setting: Setting, value: object, language: Language) -> str:
    """As a user would type it."""
    if isinstance(value, date):
        return neutral("{day}")(day=value).render(language)
    if setting.kind == "choice" or not isinstance(value, float | int):
        return "" if value is None else str(value)
    share = setting.kind == "share"
    digits = neutral("{n:.12g}")(n=value * 100 if share else value).render(language)
    return digits + " %" * share


def values_of(inputs: Inputs, language: Language) -> dict[str, Value]:
    """The fields of a filled template or an example. A default leaves its field empty."""
    values: dict[str, Value] = {}
    for setting, _, _ in inputs.template.placed_settings():
        try:
            value = inputs[setting.key]
        except ValueError:
            value = as_text(inputs.raw[setting.key])  # the run says what is wrong with it
        if value != setting.default and setting is not LANGUAGE:
            values[setting.key] = typed(setting, value, language)
    for table in inputs.template.tables[1:]:
        if _is_typed(table) and isinstance(match := inputs.tables.get(table.key), Match):
            rows = (list(map(as_text, row)) for row in match.grid.cells[match.header + 1 :])
            values[table.key] = [row for row in rows if any(row)]
    return values


COLUMNS = Text("Columns", "Spalten")
_QUOTED = Text("“{label}”", "„{label}“")
_MILEAGE = Text("Mileage of the fleet", "Laufleistung der Flotte")
_FURTHER = Text("Further tables", "Weitere Tabellen")
_FOR_EACH = Text("One forecast for each", "Eine Prognose je")
_SHEET = Text("Sheet", "Blatt")
_ONE_SHEET = Text("the one that holds the table", "das mit der Tabelle")
_SHEETS = Text(
    "the one that holds the table; all for several", "das mit der Tabelle; all für mehrere"
)
_DATE_SYSTEM = Text("Date system", "Datumssystem")
_SERIALS = Text(
    "only for dates that a text file gives as plain numbers",
    "nur für Daten, die eine Textdatei als bloße Zahlen angibt",
)
