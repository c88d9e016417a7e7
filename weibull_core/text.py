"""Sentences for the user, in English and German.

A sentence is written in both languages where it is used, and is put into words only at the edge,
where the language and the names of the settings (a cell, a flag, an argument) are known.

    Text("{n} claims exceed {@units}.", "{n} Fälle übersteigen {@units}.")(n=1200)

``{@key}`` names a setting and ``{@unit}`` the usage unit; ``{@sides}`` marks one-sided bounds.
A value may be a number, a date, a string, another ``Text`` or a list of these. Numbers get the
language's separators; ``{p:%}`` is a percentage to three digits, ``{cost:~}`` an amount rounded to
three, ``{row:d}`` has no grouping, and other format specs work as usual.
``{n:claim is|claims are}`` gives the words that go with the number.
"""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from numbers import Integral, Real
from string import Formatter
from typing import Any, Literal

Language = Literal["en", "de"]

Places = Mapping[str, str] | None  # what the caller calls each setting
_GERMAN_SEPARATORS = str.maketrans(",.", ".,")
_UNLESS_TOLD = {"unit": "km", "sides": ""}


@dataclass(frozen=True)
class Text:
    en: str
    de: str
    values: Mapping[str, object] = field(default_factory=dict, hash=False)

    def __call__(self, **values: object) -> "Text":
        """This sentence with its placeholders filled."""
        return replace(self, values={**self.values, **values})

    def __str__(self) -> str:
        return self.render()

    def render(self, language: Language = "en", places: Places = None) -> str:
        """The finished sentence. ``places`` says what each ``{@key}`` is called by the caller."""
        pattern = self.de if language == "de" else self.en
        return _Renderer(language, places or {}).vformat(pattern, (), self.values)


@dataclass(frozen=True)
class Notice:
    """A warning that travels with a result. Programs rely on the code, people read the text."""

    code: str
    text: Text

    def to_dict(self, language: Language = "en", places: Places = None) -> dict[str, str]:
        return {"code": self.code, "message": self.text.render(language, places)}


def neutral(pattern: str) -> Text:
    """A pattern that reads the same in both languages. Never pass a user's text as the pattern."""
    return Text(pattern, pattern)


def joined(parts: Iterable[object], separator: str = " ") -> Text:
    values = {f"part{i}": part for i, part in enumerate(parts)}
    return neutral(separator.join(f"{{{key}}}" for key in values))(**values)


def place(setting: str) -> Text:
    """What the caller calls this setting: a cell, a flag or an argument."""
    return neutral(f"{{@{setting}}}")


@dataclass(frozen=True)
class Pick:
    key: str
    header: str

    def worded(self, places: Mapping[str, str]) -> Text:
        values = {"key": self.key, "header": self.header}
        if not _can_pick(self.key, places):
            return (_LEAVE_OUT if self.header == "-" else _RENAME)(**values)
        if cell := places.get(f"column_{self.key}"):
            return Text("“{header}” in {cell}", "„{header}“ in {cell}")(cell=cell, **values)
        if "columns" in places:
            return neutral("{@columns} {pair}")(pair=quoted(f"{self.key}={self.header}"))
        return neutral("columns={pair}")(pair=repr({self.key: self.header}))


def _can_pick(key: str, places: Mapping[str, str]) -> bool:
    """Not in a worksheet function or a second table: there the headers themselves must say it."""
    return f"column_{key}" in places or places.get("columns", "--").startswith("--")


_LEAVE_OUT = Text("the table without that column", "die Tabelle ohne diese Spalte")
_RENAME = Text(
    "the header “{key}” in place of “{header}”", "die Überschrift „{key}“ statt „{header}“"
)


@dataclass(frozen=True)
class _HowToPick:
    key: str

    def worded(self, places: Mapping[str, str]) -> Text:
        if _can_pick(self.key, places):
            return Text(
                "Pick it by header or letter with {@columns}.",
                "Bitte über {@columns} mit Überschrift oder Buchstabe wählen.",
            )
        return Text(
            "Give its column the header “{key}”.", "Bitte die Spalte mit „{key}“ überschreiben."
        )(key=self.key)


def how_to_pick(key: str) -> Text:
    """A sentence for a column that was not found."""
    return neutral("{how}")(how=_HowToPick(key))


@dataclass(frozen=True)
class _Unpickable:
    text: Text


def without_picks(text: Text) -> Text:
    """The sentence about a second table, to which the picked columns do not apply."""
    return neutral("{own}")(own=_Unpickable(text))


def pick(key: str, header: str) -> Text:
    """Exactly what the caller enters to take a column for a role; "-" is none.

    It reads as the object of "use" or "verwenden".
    """
    return neutral("{pick}")(pick=Pick(key, header))


@dataclass(frozen=True)
class Only:
    column: str
    values: Sequence[str]

    def worded(self, places: Mapping[str, str]) -> Text:
        if not {"columns", "filters"} & places.keys():
            return neutral("filters={pair}")(pair=repr({self.column: list(self.values)}))
        if "filters" not in places:
            return Text("only the rows with {values}", "nur die Zeilen mit {values}")(**vars(self))
        if places["filters"].startswith("--"):
            pairs = (quoted(f"{self.column}={value}") for value in self.values)
            return joined(neutral("{@filters} {pair}")(pair=pair) for pair in pairs)
        row = Text("“{column}” | “{value}”", "„{column}“ | „{value}“")
        rows = [row(column=self.column, value=value) for value in self.values]
        return neutral("{rows} in {@filters}")(rows=rows)


def only(column: str, values: Sequence[str]) -> Text:
    """Exactly what the caller enters to count only the rows with these values; as ``pick``."""
    return neutral("{only}")(only=Only(column, values))


@dataclass(frozen=True)
class Meant:
    column: str
    answers: Mapping[str, str]

    def worded(self, places: Mapping[str, str]) -> Text:
        if not {"columns", "meanings"} & places.keys():
            return neutral("meanings={pair}")(pair=repr({self.column: dict(self.answers)}))
        if places.get("meanings", "").startswith("--"):
            pairs = (quoted(f"{self.column}:{v}={own}") for v, own in self.answers.items())
            return joined(neutral("{@meanings} {pair}")(pair=pair) for pair in pairs)
        if "meanings" not in places:  # a worksheet function: there the cells must say it
            row = Text("“{own}” in place of “{value}”", "„{own}“ statt „{value}“")
            return joined((row(value=v, own=own) for v, own in self.answers.items()), ", ")
        row = Text("“{column}” | “{value}” | “{own}”", "„{column}“ | „{value}“ | „{own}“")
        rows = [row(column=self.column, value=v, own=own) for v, own in self.answers.items()]
        return neutral("{rows} in {@meanings}")(rows=rows)


def meant(column: str, answers: Mapping[str, str]) -> Text:
    """Exactly what the caller enters to say what these values of a column mean; as ``pick``."""
    return neutral("{meant}")(meant=Meant(column, answers))


@dataclass(frozen=True)
class _InUnit:
    text: Text
    unit: Text


def counted_in(text: Text, unit: Text) -> Text:
    """The sentence with this for ``{@unit}``, whatever the caller's usage unit is."""
    return neutral("{own}")(own=_InUnit(text, unit))


def quoted(argument: str) -> str:
    """As one argument of a command, in cmd and in other shells."""
    return argument if re.fullmatch(r"[\w=.+/-]+", argument) else f'"{argument}"'


@dataclass(frozen=True)
class _Needed:
    settings: Sequence[str]

    def worded(self, places: Mapping[str, str]) -> Text:
        names = [*dict.fromkeys(place(key).render("en", places) for key in self.settings)]
        return Text("{names} {n:is|are} needed.", "{names} {n:fehlt|fehlen}.")(
            names=names, n=len(names)
        )


def needed(*settings: str) -> Text:
    """Two settings may be one flag, which is then named once."""
    return neutral("{needed}")(needed=_Needed(settings))


def one_of(setting: str, value: object, allowed: Iterable[object]) -> Text:
    return Text(
        "{place} must be one of {allowed}, not “{value}”.",
        "{place} muss eines von {allowed} sein, nicht „{value}“.",
    )(place=place(setting), allowed=[str(entry) for entry in allowed], value=str(value))


def three_digits(value: float) -> float:
    """More would claim what nobody knows."""
    return float(f"{value:.3g}")


def significant(value: float, digits: int = 3) -> str:
    """At least ``digits`` significant digits; an exponent only where digits would be unreadable."""
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if math.isnan(value):
        return "–"
    if value == 0:
        return "0"
    power = int(f"{value:.{digits - 1}e}".partition("e")[2])  # once rounded: 99.97 is 100
    if not -7 < power < 10:
        return f"{value:.{digits - 1}e}"
    return f"{value:,.{max(0, digits - 1 - power)}f}"


class _Renderer(Formatter):
    def __init__(self, language: Language, places: Mapping[str, str]) -> None:
        self.language: Language = language
        self.places = places

    def get_field(self, field_name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> Any:
        if field_name.startswith("@"):
            key = field_name[1:]
            return self.places.get(key, _UNLESS_TOLD.get(key, f"`{key}`")), field_name
        return super().get_field(field_name, args, kwargs)

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, _InUnit):
            places = {**self.places, "unit": value.unit.render(self.language)}
            return value.text.render(self.language, places)
        if isinstance(value, _Unpickable):
            places = {k: name for k, name in self.places.items() if not k.startswith("column_")}
            return value.text.render(self.language, places | {"columns": ""})
        if isinstance(value, Pick | _HowToPick | Only | Meant | _Needed):
            value = value.worded(self.places)
        if isinstance(value, Text):
            return value.render(self.language, self.places)
        if isinstance(value, date):
            german = self.language == "de"
            return value.strftime(format_spec or ("%d.%m.%Y" if german else "%Y-%m-%d"))
        if isinstance(value, list | tuple):
            return ", ".join(self.format_field(item, format_spec) for item in value)
        if isinstance(value, Real) and "|" in format_spec:
            singular, plural = format_spec.split("|")
            return singular if value == 1 else plural
        if isinstance(value, Real):
            digits = _digits(value, format_spec)
            return digits.translate(_GERMAN_SEPARATORS) if self.language == "de" else digits
        return format(value, format_spec)


def _digits(value: Real, spec: str) -> str:
    if spec == "%":
        return significant(100 * float(value)) + " %"
    if spec == "~":
        return f"{three_digits(float(value)):,.0f}"
    if spec:
        return format(value, spec).replace("%", " %")
    if isinstance(value, Integral) or (float(value).is_integer() and abs(float(value)) < 1e10):
        return f"{float(value):,.0f}"
    return significant(float(value))
