"""Numbers as people write them. The decimal sign is decided for a whole column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import repeat
from math import nan
from numbers import Real
from typing import Any

import numpy as np

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import Floats
from weibull_core.tables.lexicon.words import ascii_digits
from weibull_core.tables.sources.grid import Cells, as_text, error_name, marked
from weibull_core.tables.values.units import currency_in, unit_behind
from weibull_core.text import Notice, Text, joined, neutral

DECIMAL_SIGNS = {"point": ".", "comma": ","}
_LARGEST = 1e300
_REWRITES = {
    r"^'|^<about>(?:\. ?| |(?<![a-z]))(?=\d)": "",
    # ($120.00), 120.00 CR and SAP's 120,00- are negative.
    r"^\(([^\d\n]+\d.*|.*[.,]\d\d[^\d\n]*)\)$": r"-\1",
    r"^(.*\d)(?:-| ?<credit>)$": r"-\1",
}
_CURRENCY_FIRST = re.compile(r"(?m)^(-?) ?([^\d\s.,-]+) ?(-?[.,]?\d.*)")
_UNIT = r"(?m)(?<=\d)(?:[,.]-)? ?({})\.?$"
_DIGITS = r"\d+(?:[ '’]\d{3})*"
_FORMS = {
    sign: rf"(?:{_DIGITS}\{sign}?|(?:{_DIGITS})?\{sign}{_DIGITS})(?:[eE][+-]?\d{{1,3}})?"
    rf"|[1-9]\d{{0,2}}(?:\{group}\d{{3}})+(?:\{sign}\d*)?"
    for sign, group in (".,", ",.")
}


@dataclass(frozen=True)
class NumberColumn:
    """A column's cells read with each decimal sign; NaN where that makes no number."""

    label: Text
    cells: Cells | Sequence[object]
    readings: dict[str, Floats]
    unit: str | None

    @classmethod
    def of(cls, cells: Cells | Sequence[object], label: Text) -> "NumberColumn":
        own = np.fromiter(cells, object, len(cells)) if isinstance(cells, Sequence) else cells
        text = np.fromiter(map(isinstance, own, repeat(str)), bool, len(own))
        lines, units = _without_units(own[text].tolist())
        point = _read(lines, ".", ",")
        values = np.empty((2, len(own)))
        values[:, text] = point, _read(lines, ",", ".") if "," in lines or "." in lines else point
        values[:, ~text] = list(map(_real, own[~text]))
        values[np.abs(values) > _LARGEST] = nan
        if len(units) > 1:
            raise InputError(_MIXED(column=label, cells=list(units.values())))
        return cls(label, cells, {".": values[0], ",": values[1]}, next(iter(units), None))

    def proven_signs(self) -> set[str]:
        """The decimal signs that some cell allows and the other sign does not."""
        point, comma = (np.isfinite(self.readings[sign]) for sign in ".,")
        return {sign for sign, only in ((".", point > comma), (",", comma > point)) if only.any()}

    def read(
        self, chosen: str | None = None, hint: str | None = None, whole: bool = False
    ) -> tuple[Floats, list[Notice]]:
        """The values, by the ``chosen`` sign, else by the column's own, else by the ``hint``.

        A hint from the rest of the file never turns a column of ``whole`` numbers into fractions.
        """
        point, comma = self.readings["."], self.readings[","]
        if chosen:
            return self.readings[chosen], []
        unclear = np.flatnonzero(np.abs(point - comma) > 0)
        if not unclear.size:
            return np.fmax(point, comma), []
        proven = self.proven_signs()
        if len(proven) == 1:
            return self.readings[proven.pop()], []
        example = self.cells[unclear[0]]
        grouping = set(np.where(point < comma, ",", ".")[unclear].tolist())
        if not proven and len(grouping) == 1:
            if self._only_grouping_fits(unclear):
                return self.readings[grouping.pop()], []
            if hint and (hint in grouping or not whole):
                value = self.readings[hint][unclear[0]]
                note = _ASSUMED(column=self.label, cell=example, value=value)
                return self.readings[hint], [Notice("decimal_assumed", note)]
        small, large = sorted((point[unclear[0]], comma[unclear[0]]), key=abs)
        raise InputError(_AMBIGUOUS(column=self.label, cell=example, small=small, large=large))

    def _only_grouping_fits(self, unclear: np.ndarray) -> bool:
        """No number format writes 850 beside 17.250 and means seventeen and a quarter."""
        bare = any(
            isinstance(cell, str) and value > 0 and not re.search(r"[.,]\d", cell)
            for cell, value in zip(self.cells, self.readings["."], strict=True)
        )
        return bare and any(re.search(r"[.,]\d\d0", str(self.cells[i])) for i in unclear)


def numbers_in(cells: Cells) -> Floats:
    """At a glance: NaN where a cell is none, 17.000 as the larger number, and in any unit."""
    try:
        column = NumberColumn.of(cells.ravel(), neutral(""))
    except InputError:  # mixed units, which the reader converts or names
        bare = [re.sub(r"[^\d.,]+$", "", as_text(cell)) for cell in cells.flat]
        column = NumberColumn.of(bare, neutral(""))
    return np.fmax(*column.readings.values()).reshape(cells.shape)


def parse_number(cell: object, place: Text, whole: bool = False) -> float:
    """One setting. Where only a ``whole`` number makes sense, 150.000 and 150,000 are the same."""
    readings = {float(own[0]) for own in NumberColumn.of([cell], place).readings.values()}
    if not (values := sorted(filter(np.isfinite, readings), key=abs)):
        raise InputError(joined([NO_NUMBER(label=place, cell=as_text(cell)), "."], ""))
    if values[1:] and not whole:
        raise InputError(_TWO_WAYS(place=place, cell=cell, small=values[0], large=values[1]))
    return values[-1]


def _real(cell: Any) -> float:
    real = isinstance(cell, (float, int, Real, Decimal)) and not isinstance(cell, bool)
    try:
        return float(cell) if real and (cell >= 0 or not error_name(cell)) else nan
    except ArithmeticError:  # too large, or Decimal's NaN
        return nan


def _without_units(texts: list[str]) -> tuple[str, dict[str, str]]:
    """Each text behind a line break, and each unit with an example.

    One long text is read several times faster than many short ones.
    """
    lines = "\n".join(["", *texts])
    if lines.count("\n") == len(texts) and re.fullmatch(r"[0-9.,\n]*", lines):
        return lines, {}
    lines = ascii_digits("\n".join(["", *map(" ".join, map(str.split, texts))])).replace("−", "-")
    for pattern, plainer in _REWRITES.items():
        lines = marked(f"(?im){pattern}").sub(plainer, lines)
    lines, units = _CURRENCY_FIRST.sub(_currency_last, lines), dict[str, str]()
    for word in dict.fromkeys(re.findall(_UNIT.format(r"[^\d\s.,]+"), lines)):
        if unit := unit_behind(word.lower()):
            first, *rest = re.split(_UNIT.format(re.escape(word)), lines)[::2]
            units.setdefault(unit, texts[first.count("\n") - 1])
            lines = "".join([first, *rest])
    return lines, units


def _currency_last(found: re.Match[str]) -> str:
    minus, sign, amount = found.groups()
    return f"{minus}{amount} {sign}" if sign == "%" or currency_in(sign) else found[0]


def _read(lines: str, sign: str, group: str) -> Floats:
    """With this decimal sign; NaN for a line of another form."""
    numbers = re.sub(rf"(?am)\n(?!\d+$|[+-]?(?:{_FORMS[sign]})$).*", "\nnan", lines)
    for space in f"{group} '’":
        numbers = numbers.replace(space, "")
    return np.fromstring(numbers.replace(sign, "."), sep="\n")


NO_NUMBER = Text("{label}: “{cell}” is not a number", "{label}: „{cell}“ ist keine Zahl")
_TWO_WAYS = Text(
    "{place}: “{cell}” can mean {large:.0f} or {small:g}. Write {large:.0f} without a separator, "
    "or {small:.4f} with four decimals.",
    "{place}: „{cell}“ kann {large:.0f} oder {small:g} bedeuten. Bitte {large:.0f} ohne "
    "Trennzeichen oder {small:.4f} mit vier Nachkommastellen schreiben.",
)
_MIXED = Text(
    "{column} mixes units ({cells}). Convert all values to one unit.",
    "{column} mischt Einheiten ({cells}). Bitte alle Werte in eine umrechnen.",
)
_ASSUMED = Text(
    "{column}: “{cell}” was read as {value:g}, in line with the rest of the file. If that is "
    "wrong, set {@decimal}.",
    "{column}: „{cell}“ wurde passend zum Rest der Datei als {value:g} gelesen. Falls das nicht "
    "stimmt, bitte {@decimal} setzen.",
)
_AMBIGUOUS = Text(
    "{column} is ambiguous: “{cell}” can mean {large:.0f} or {small:g}. Set {@decimal} to the "
    "decimal sign of the data: point or comma.",
    "{column} ist mehrdeutig: „{cell}“ kann {large:.0f} oder {small:g} bedeuten. Bitte "
    "{@decimal} auf das Dezimalzeichen der Daten setzen: point (Punkt) oder comma (Komma).",
)
