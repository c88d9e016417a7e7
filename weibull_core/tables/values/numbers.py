"""Numbers as people write them. The decimal sign is decided for a whole column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from math import nan
from numbers import Real
from typing import Any

import numpy as np

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import Floats
from weibull_core.tables.sources.grid import Cells, as_text, error_name, marked, plain
from weibull_core.tables.values.units import currency_in, unit_behind
from weibull_core.text import Notice, Text, joined, neutral

DECIMAL_SIGNS = {"point": ".", "comma": ","}
_LARGEST = 1e300
_WITH_UNIT = re.compile(r"(.*\d)(?:[,.]-)?\s*([^\d\s.,]+)\.?")
_CURRENCY_FIRST = re.compile(r"(-?)\s*([^\d\s-]+)\s*(-?\d.*)")
_CENTS = re.compile(r"(\d+)([.,])(\d\d?)", re.ASCII)
_SPACES = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_FORMS = {
    sign: re.compile(
        rf"[+-]?(?:(?:\d+(?:\{sign}\d*)?|\{sign}\d+)(?:[eE][+-]?\d{{1,3}})?"
        rf"|[1-9]\d{{0,2}}(?:\{group}\d{{3}})+(?:\{sign}\d*)?)",
        re.ASCII,
    )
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
        # Bare digits and real numbers are most of a long column, and need no closer look.
        bare = (
            c if (c.isdecimal() if type(c) is str else type(c) is float and c >= 0) else nan
            for c in cells
        )
        point, comma = values = np.tile(np.fromiter(map(float, bare), float, len(cells)), (2, 1))
        units: dict[str, object] = {}
        for i in np.flatnonzero(np.isnan(point)).tolist():
            if isinstance(cell := cells[i], str):
                point[i], comma[i], unit = _readings(cell)
                if unit:
                    units.setdefault(unit, cell)
            elif _is_number(cell):
                point[i] = comma[i] = cell
        values[np.abs(values) > _LARGEST] = nan
        if len(units) > 1:
            raise InputError(_MIXED(column=label, cells=list(units.values())))
        return cls(label, cells, {".": point, ",": comma}, next(iter(units), None))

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


def _is_number(cell: Any) -> bool:
    if isinstance(cell, Decimal):
        return cell.is_finite()
    real = type(cell) is int or (isinstance(cell, Real) and not isinstance(cell, bool))
    return real and -_LARGEST < cell < _LARGEST and not (cell < 0 and error_name(cell))


@lru_cache(maxsize=4096)
def _readings(cell: str) -> tuple[float, float, str | None]:
    """With a decimal point and with a decimal comma, and the unit."""
    if cents := _CENTS.fullmatch(cell):  # the usual amount, which is spared the rest
        value = float(f"{cents[1]}.{cents[3]}")
        return (value, nan, None) if cents[2] == "." else (nan, value, None)
    text = marked(r"(?i)^<about>(?:\.\s*|\s+|(?<![a-z]))(?=\d)").sub(
        "", plain(cell).replace("−", "-")
    )
    text, unit = _as_bookkeepers_write(text), None
    if suffixed := _WITH_UNIT.fullmatch(text):
        text, unit = suffixed[1], unit_behind(suffixed[2].lower())
        if unit is None:
            return nan, nan, None
    text, spaced = _SPACES.subn("", text)
    point, comma = (
        float(text.replace(group, "").replace(sign, "."))
        if _FORMS[sign].fullmatch(text) and not (spaced and group in text)
        else nan
        for sign, group in (".,", ",.")
    )
    return point, comma, unit


def _as_bookkeepers_write(text: str) -> str:
    """$120 is 120 $, and ($120.00), 120.00 CR and SAP's 120,00- are negative."""
    negative = marked(r"(?i)\((\D+\d.*|.*[.,]\d\d\D*)\)|(.*\d)(?:-| ?<credit>)").fullmatch(text)
    text = "-" + (negative[1] or negative[2]) if negative else text
    money = _CURRENCY_FIRST.fullmatch(text)
    if money and (money[2] == "%" or currency_in(money[2])):
        return f"{money[1]}{money[3]} {money[2]}"
    return text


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
