"""Numbers as people write them. The decimal sign is decided for a whole column."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import Floats
from weibull_core.tables.lexicon.words import ascii_digits
from weibull_core.tables.sources.grid import Cells, as_text, distinct, error_name
from weibull_core.tables.values.units import CURRENCIES, unit_behind
from weibull_core.text import Notice, Text, neutral

DECIMAL_SIGNS = {"point": ".", "comma": ","}
_WITH_UNIT = re.compile(r"(.*\d)(?:[,.]-)?\s*([^\d\s.,]+)\.?")
_SIGNS = "|".join(map(re.escape, [*CURRENCIES, "%"]))
_CURRENCY_FIRST = re.compile(rf"(?i)(-?)\s*({_SIGNS})\s*(-?\d.*)")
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
    """A column's distinct cells read with each decimal sign; NaN where that makes no number."""

    label: Text
    cells: Sequence[object]
    readings: dict[str, Floats]
    unit: str | None

    @classmethod
    def of(cls, cells: Sequence[Any], label: Text) -> "NumberColumn":
        # Bare digits are most of a long column, and need no closer look.
        point = np.array(
            [
                float(cell) if type(cell) is str and cell.isdigit() and cell.isascii() else math.nan
                for cell in cells
            ]
        )
        comma = point.copy()
        units: dict[str, object] = {}
        for i in np.flatnonzero(np.isnan(point)).tolist():
            if isinstance(cell := cells[i], str):
                point[i], comma[i], unit = _readings(cell)
                if unit:
                    units.setdefault(unit, cell)
            elif _is_number(cell):
                point[i] = comma[i] = float(cell)
        if len(units) > 1:
            raise InputError(
                Text(
                    "{column} mixes units ({cells}). Convert all values to one unit.",
                    "{column} mischt Einheiten ({cells}). Bitte alle Werte in eine umrechnen.",
                )(column=label, cells=list(units.values()))
            )
        point[np.isinf(point)], comma[np.isinf(comma)] = np.nan, np.nan
        return cls(label, cells, {".": point, ",": comma}, next(iter(units), None))

    def proven_signs(self) -> set[str]:
        """The decimal signs that some cell allows and the other sign does not."""
        point, comma = (np.isfinite(self.readings[sign]) for sign in ".,")
        return {sign for sign, only in ((".", point > comma), (",", comma > point)) if only.any()}

    def read(
        self, chosen: str | None = None, hint: str | None = None, whole: bool = False
    ) -> tuple[Floats, Notice | None]:
        """The values, by the ``chosen`` sign, else by the column's own, else by the ``hint``.

        A hint from the rest of the file never turns a column of ``whole`` numbers into fractions.
        """
        point, comma = self.readings["."], self.readings[","]
        if chosen:
            return self.readings[chosen], None
        unclear = np.flatnonzero(np.abs(point - comma) > 0)
        if not unclear.size:
            return np.fmax(point, comma), None
        proven = self.proven_signs()
        if len(proven) == 1:
            return self.readings[proven.pop()], None
        example = self.cells[unclear[0]]
        grouping = {"," if point[i] < comma[i] else "." for i in unclear}
        if not proven and len(grouping) == 1:
            if self._only_grouping_fits(unclear):
                return self.readings[grouping.pop()], None
            if hint and (hint in grouping or not whole):
                value = self.readings[hint][unclear[0]]
                note = _ASSUMED(column=self.label, cell=example, value=value)
                return self.readings[hint], Notice("decimal_assumed", note)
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
    codes, kinds = distinct(cells.ravel())
    try:
        column = NumberColumn.of(kinds, neutral(""))
    except InputError:  # mixed units, which the reader converts or names
        column = NumberColumn.of([re.sub(r"[^\d.,]+$", "", as_text(c)) for c in kinds], neutral(""))
    return np.fmax(*column.readings.values())[codes].reshape(cells.shape)


def parse_number(cell: object, place: Text, whole: bool = False) -> float:
    """One setting. Where only a ``whole`` number makes sense, 150.000 and 150,000 are the same."""
    point, comma = (r[0] for r in NumberColumn.of([cell], place).readings.values())
    if math.isnan(point) and math.isnan(comma):
        text = Text("{place}: “{cell}” is not a number.", "{place}: „{cell}“ ist keine Zahl.")
        raise InputError(text(place=place, cell=error_name(cell) or str(cell)))
    if abs(point - comma) > 0 and not whole:
        small, large = sorted((point, comma), key=abs)
        raise InputError(
            Text(
                "{place}: “{cell}” can mean {large:.0f} or {small:g}. Write {large:.0f} without a "
                "separator, or {small:.4f} with four decimals.",
                "{place}: „{cell}“ kann {large:.0f} oder {small:g} bedeuten. Bitte {large:.0f} "
                "ohne Trennzeichen oder {small:.4f} mit vier Nachkommastellen schreiben.",
            )(place=place, cell=cell, small=small, large=large)
        )
    return float(max((value for value in (point, comma) if not math.isnan(value)), key=abs))


def _is_number(cell: Any) -> bool:
    if isinstance(cell, Decimal):
        return cell.is_finite()
    numeric = isinstance(cell, Real) and not isinstance(cell, bool)
    return numeric and -1e300 < cell < 1e300 and error_name(cell) is None


def _readings(cell: str) -> tuple[float, float, str | None]:
    text, unit = ascii_digits(cell).strip().removeprefix("'").replace("−", "-"), None
    if not text[:1].isdigit() or text.endswith(("-", "CR")):
        text = _as_bookkeepers_write(text)
    if suffixed := _WITH_UNIT.fullmatch(text):
        text, unit = suffixed[1], unit_behind(suffixed[2].lower())
        if unit is None:
            return math.nan, math.nan, None
    text, spaced = _SPACES.subn("", text)
    point, comma = (
        float(text.replace(group, "").replace(sign, "."))
        if _FORMS[sign].fullmatch(text) and not (spaced and group in text)
        else math.nan
        for sign, group in (".,", ",.")
    )
    return point, comma, unit


def _as_bookkeepers_write(text: str) -> str:
    """$120 is 120 $, and ($120.00), 120.00 CR and SAP's 120,00- are negative."""
    if negative := re.fullmatch(r"\((\D+\d.*|.*[.,]\d\d\D*)\)|(.*\d)(?:-| ?CR)", text):
        text = "-" + (negative[1] or negative[2])
    money = _CURRENCY_FIRST.fullmatch(text)
    return f"{money[1]}{money[3]} {money[2]}" if money else text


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
