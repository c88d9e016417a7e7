"""A claim's odometer reading: in one unit, and unknown where the cell only fills the field."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import Bools, Floats
from weibull_core.tables.claims.columns import MILEAGE
from weibull_core.tables.claims.mileage_columns import UNIT_KEY
from weibull_core.tables.lexicon.phrases import answer, language_of, phrase, says
from weibull_core.tables.roles.asking import ask
from weibull_core.tables.roles.content import label_of
from weibull_core.tables.roles.headers import NO_COLUMN
from weibull_core.tables.sources.grid import Cells, each
from weibull_core.tables.table import Table
from weibull_core.tables.values.units import KM_PER_MILE, TEN_KM, in_thousands, usage_unit
from weibull_core.text import Notice, Text, pick

_PLACEHOLDERS = [99_999, 1_234_567, 12_345_678, *(d * 111_111 for d in (1, 8, 9))]
_PLACEHOLDERS += [d * (10**n // 9) for d in (1, 8, 9) for n in range(7, 12)]
# These are also true readings now and then, and count as placeholders only where they pile up.
_DOUBTFUL = (999, 9_999, 11_111, 12_345, 123_456, 1_000_000)
_PILE, _PILE_SHARE = 6, 0.005
_ONE_IS_REAL_BELOW = 100  # a median so low that a reading of 1 is nothing unusual
_KM = {"km": 1.0, "mi": KM_PER_MILE, TEN_KM: 10.0}
_FEW_BLANK = 0.2  # share of the units
_MOST_THOUSANDS, _FEW_SLIPS = 2000, 0.05  # a reading above that is in whole km, or a placeholder


def with_clean_mileage(table: Table, unit: str | None, miles_code: str | None) -> Table:
    """Each reading that is none becomes NaN, with its reason among the faults."""
    ask([miles_question(table, miles_code)])
    if (faults := table.faults["mileage"]) and np.isnan(table["mileage"]).all():
        raise InputError(_WITHOUT(why=faults[0].refusal(), pick=pick("mileage", NO_COLUMN)))
    table = _from_thousands(table) if in_thousands(table.header("mileage")) else table
    km = table["mileage"].copy()
    table = table.noting(*_fractions(km[km > 0]))
    for where, reason in list(_no_readings(km)):
        table, km[where] = table.faulting("mileage", where, reason), np.nan
    table = table.holding(mileage=km)
    if UNIT_KEY not in table and table.unit("mileage") != TEN_KM:
        return table
    wanted = "mi" if usage_unit(label_of(unit)) == "mi" else "km"
    return _in_one_unit(table, _units(table, miles_code), wanted)


def miles_question(table: Table, miles_code: str | None) -> Text | None:
    """If a column of units holds nothing but codes."""
    if UNIT_KEY not in table or None not in (units := set(_units(table, miles_code))):
        return None
    codes, none = sorted(set(table[UNIT_KEY]) - {""}), pick(UNIT_KEY, NO_COLUMN)
    question = _WHICH_CODE(column=table.title(UNIT_KEY), codes=codes, none=none)
    return None if units - {None, ""} else question


def _no_readings(km: Floats) -> Iterator[tuple[Bools, Text]]:
    yield km == 0, Text("Mileage is zero", "Laufleistung ist null")
    yield km < 0, Text("Mileage is negative", "Laufleistung ist negativ")
    piled = [n for n in _DOUBTFUL if (km == n).sum() >= max(_PILE, _PILE_SHARE * len(km))]
    others = km[km > 1]
    one = [1] if others.size and np.median(others) > _ONE_IS_REAL_BELOW else []
    for number in np.unique(km[np.isin(km, [*one, *piled, *_PLACEHOLDERS])]).tolist():
        yield km == number, _PLACEHOLDER(label=MILEAGE.label, number=number)


def _units(table: Table, miles_code: str | None) -> Cells:
    """Of each reading; "" where the unit or the reading is lacking, and None for a strange code."""
    read = table.get("mileage", 1) > 0
    words = each(np.where(read, table.get(UNIT_KEY, ""), ""), _as_code)
    told = miles_code is not None and (miles_code := _as_code(miles_code)) in words
    flags = says(table.header(UNIT_KEY), "miles", "flag")

    def unit(word: str) -> str | None:
        if (told and word == miles_code) or (flags and answer(word)):
            return "mi"
        plain = told or (flags and (not word or answer(word) is False))
        return usage_unit(word) or ("km" if plain else None if word else "")

    return np.where(read, each(words, unit), "")


def _as_code(cell: str) -> str:
    """A spreadsheet turns 02 into 2."""
    return re.sub(r"^0+(?=\d)", "", label_of(cell))


def _in_one_unit(table: Table, units: Cells, wanted: str) -> Table:
    table.refuse(each(units, lambda own: own is None, bool), _UNKNOWN_UNIT)
    read, usual = table["mileage"] > 0, table.unit("mileage") or ""
    if len(named := set(units) - {""}) == 1:
        # A few blanks were forgotten; with many, only the exceptions are marked.
        usual = named.pop() if np.mean(units[read] == "") <= _FEW_BLANK else usual or wanted
    units[read & (units == "")] = usual
    if TEN_KM in units:
        units[units == TEN_KM] = _meaning_of_mil(table)
    # Miles alone stay miles, for km is also what is wanted when nobody has chosen.
    if (named := set(units) - {""}) in ({"mi"}, {"h"}):
        wanted = named.pop()
    elif not named <= _KM.keys():
        raise InputError(_HOURS(column=table.header(UNIT_KEY)))
    km = table["mileage"].copy()
    for other in sorted(named - {wanted}):
        km[where := units == other] *= _KM[other] / _KM[wanted]
        note = _CONVERTED(count=int(where.sum()), other=other, unit=wanted)
        table = table.note("units_converted", note)
    km[lacking := read & (units == "") & (units != "").any()] = np.nan
    table = table.holding(mileage=km).faulting("mileage", lacking, _NO_UNIT)
    return replace(table, units={**table.units, "mileage": wanted})


def _meaning_of_mil(table: Table) -> str:
    """Ten km in a Swedish table, and a mile in a Polish or Turkish one."""
    language, senses = language_of(table.match.names), phrase(TEN_KM).words[0].senses
    for concept, unit in (("ten_km", TEN_KM), ("miles", "mi")):
        if (language, concept) in senses:
            return unit
    raise InputError(_WHICH_MIL(column=table.header("mileage")))


def _from_thousands(table: Table) -> Table:
    km, header = table["mileage"], table.header("mileage")
    beyond = km > _MOST_THOUSANDS
    if beyond.sum() > _FEW_SLIPS * (km > 0).sum():
        raise InputError(_NOT_THOUSANDS(column=header, value=float(km[beyond][0])))
    table = table.holding(mileage=np.where(beyond, km, (1000 * km).round()))
    return table.note("mileage_in_thousands", _THOUSANDS(column=header))


def _fractions(km: Floats) -> Iterator[Notice]:
    # 17.123 km, opened by an Excel that takes the point for a decimal sign, is stored as 17.123.
    fractions = km[km != km.round()]
    thousandths = np.allclose(fractions, fractions.round(3), rtol=0, atol=1e-9)
    if thousandths and (fractions != fractions.round(2)).any() and fractions.max() < 1000:
        yield Notice("mileage_fractions", _FRACTIONS(value=float(fractions[0])))


_WITHOUT = Text(
    "{why} The column holds no reading at all. Correct it, or use {pick} for a forecast in months.",
    "{why} Die Spalte enthält keinen einzigen Zählerstand. Bitte korrigieren oder für eine "
    "Prognose in Monaten {pick} verwenden.",
)
_WHICH_MIL = Text(
    "In “{column}”, a “mil” may be 10 km or a mile. Convert the readings, and write km or mi.",
    "In „{column}“ kann „mil“ 10 km oder eine Meile sein. Bitte umrechnen und km oder mi angeben.",
)
_THOUSANDS = Text(
    "“{column}” counts in thousands, and was multiplied by 1000.",
    "„{column}“ zählt in Tausend und wurde mit 1000 multipliziert.",
)
_NOT_THOUSANDS = Text(
    "The header “{column}” speaks of thousands, but the column holds readings such as {value}. "
    "Correct the header or the readings.",
    "Die Überschrift „{column}“ spricht von Tausend, die Spalte enthält aber Werte wie {value}. "
    "Bitte die Überschrift oder die Werte korrigieren.",
)
_PLACEHOLDER = Text("{label} {number} is a placeholder", "{label} {number} ist ein Platzhalter")
_NO_UNIT = Text("the mileage has no unit", "die Laufleistung hat keine Einheit")
_UNKNOWN_UNIT = Text(
    "the unit of the mileage must be km, mi or h",
    "die Einheit der Laufleistung muss km, mi oder h sein",
)
_WHICH_CODE = Text(
    "Column {column} may tell km from miles, and holds {codes}. Set {@miles_code} to the value "
    "that stands for miles; all other readings are then km. If it is no unit of the mileage, use "
    "{none}.",
    "Spalte {column} unterscheidet womöglich km von Meilen und enthält {codes}. Bitte "
    "{@miles_code} auf den Wert setzen, der für Meilen steht; alle anderen Zählerstände sind dann "
    "km. Ist es keine Einheit der Laufleistung, bitte {none} verwenden.",
)
_HOURS = Text(
    "The column “{column}” mixes hours and distances. Evaluate each kind in a table of its own.",
    "Die Spalte „{column}“ mischt Stunden und Strecken. Bitte jede Art in einer eigenen Tabelle "
    "auswerten.",
)
_CONVERTED = Text(
    "{count} {count:reading was|readings were} converted from {other} to {unit}.",
    "{count} {count:Zählerstand wurde|Zählerstände wurden} von {other} in {unit} umgerechnet.",
)
_FRACTIONS = Text(
    "Mileages such as {value:.3f} have three decimals. If a spreadsheet took the thousands "
    "separator for a decimal sign, they are 1000 times too small: check against the export.",
    "Laufleistungen wie {value:.3f} haben drei Nachkommastellen. Falls eine Tabellenkalkulation "
    "das Tausenderzeichen als Dezimalzeichen gelesen hat, sind sie 1000-mal zu klein: Bitte mit "
    "dem Export vergleichen.",
)
