"""Odometer readings in one unit: classes spread, and unknown where a cell only fills the field."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import Bools, Floats
from weibull_core.tables.claims.columns import MILEAGE
from weibull_core.tables.claims.layouts import UNIT_KEY
from weibull_core.tables.lexicon.phrases import answer, language_of, mentions, phrase, says
from weibull_core.tables.roles.asking import ask
from weibull_core.tables.roles.content import label_of
from weibull_core.tables.roles.headers import NO_COLUMN
from weibull_core.tables.sources.grid import Cells, as_text, distinct, each
from weibull_core.tables.table import Table
from weibull_core.tables.values.numbers import numbers_in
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
_NUMBER = re.compile(r"(\d+(?:[.,' \u00a0]\d{3})*)(k\b)?", re.IGNORECASE)
_FEW_LIMITS = 60


def cleaned(table: Table, unit: str | None, miles_code: str | None) -> Table:
    """Each reading that is none becomes NaN, with its reason among the faults."""
    ask([question(table, miles_code)])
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


def question(table: Table, miles_code: str | None) -> Text | None:
    """If a column of units holds nothing but codes."""
    if UNIT_KEY not in table or set(_units(table, miles_code)) - {""} != {None}:
        return None
    codes, none = sorted(set(table[UNIT_KEY]) - {""}), pick(UNIT_KEY, NO_COLUMN)
    return _WHICH_CODE(column=table.title(UNIT_KEY), codes=codes, none=none)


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


def with_classes(table: Table) -> Table:
    """The mileage becomes each class's middle, and "class_width" is added as a share of that."""
    km, header = table["mileage"], table.header("mileage")
    # The "to" of "km to failure" ends no class.
    ends = mentions(header, "to") and not mentions(header, "failure|repair|claim")
    if table.faults["mileage"] and np.isnan(km).mean() > 0.5:
        codes, cells = distinct(table.raw(table.match.found["mileage"]))
        lower, upper = np.array([_limits(as_text(cell)) for cell in cells])[codes].T
        if np.isnan(upper).mean() > 0.5:
            return table
    elif ends and (limits := np.unique(km[km > 0])).size <= _FEW_LIMITS:
        lower, upper = np.append(0, limits)[np.searchsorted(limits, np.nan_to_num(km))], km
        for index, name in enumerate(table.match.names):
            if says(name, "km|miles|distance from", "thousand class"):
                lower = numbers_in(table.raw(index))
    else:
        return table
    widths = np.where(np.isfinite(upper), upper - lower, 0)
    upper = np.where(np.isinf(upper), lower + widths.max(), upper)  # an open class is as the widest
    middle = (lower + upper) / 2
    table = table.holding(mileage=middle, class_width=(upper - lower) / np.fmax(middle, 1e-9))
    table = table.with_faults("mileage", table.subset(np.isnan(middle)).faults["mileage"])
    return table.note("mileage_in_classes", _CLASSES(column=header))


def spread_in_classes(table: Table) -> Table:
    """Evenly over each class, the older claims further up."""
    km, ages = table["mileage"], table.get("months_in_service", 0)
    if "registration_date" in table and "repair_date" in table:
        ages = table["repair_date"] - table["registration_date"]
    order = np.lexsort((ages, km))
    first, after = (np.searchsorted(km[order], km[order], side) for side in ("left", "right"))
    place = np.empty(len(km))
    place[order] = (np.arange(len(km)) - first + 0.5) / (after - first) - 0.5
    return table.holding(mileage=km * (1 + place * table["class_width"]))


def _limits(text: str) -> tuple[float, float]:
    found = _NUMBER.findall(text)
    numbers = [float(re.sub(r"\D", "", digits)) * (1000 if k else 1) for digits, k in found]
    if len(numbers) == 2:  # in 10-20k, both count in thousands
        lower = numbers[0] * (1000 if found[1][1] and numbers[0] < numbers[1] / 1000 else 1)
        return (lower, numbers[1]) if lower < numbers[1] else (np.nan, np.nan)
    if len(numbers) == 1 and (re.search(r"[>≥+]", text) or mentions(text, "over|from")):
        return numbers[0], np.inf
    if len(numbers) == 1 and (re.search(r"[<≤]", text) or mentions(text, "to")):
        return 0, numbers[0]
    return np.nan, np.nan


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
_CLASSES = Text(
    "“{column}” gives classes, not readings. The claims of each class are spread evenly over it.",
    "„{column}“ nennt Klassen statt Zählerstände. Die Fälle jeder Klasse werden gleichmäßig über "
    "sie verteilt.",
)
