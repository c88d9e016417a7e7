"""Taking vehicle numbers out of the few texts that may leave, such as the report's subject."""

import re
from collections.abc import Container

from weibull_core.tables.sources.grid import as_text
from xlwings_addin.yellow_cells.inputs import Inputs

WITHHELD = "•••"
VEHICLE_COLUMNS = ("vin", "unit", "claim_number")  # a claim's number leads to its vehicle
_VIN = re.compile(r"(?<![^\W_])(?=\d*[A-Z])(?=[A-Z]*\d)[A-Z\d]{17}(?![^\W_])", re.IGNORECASE)
_WORD = re.compile(r"[^\W_]+")
_SHORTEST = 5  # signs; a shorter vehicle number could be any figure
_MOST_WORDS = 5  # of one vehicle number, such as a number plate


def vehicle_numbers(inputs: Inputs) -> set[str]:
    """In capitals."""
    return {
        as_text(cell).upper()
        for table in inputs.understood.values()
        for key in VEHICLE_COLUMNS
        if key in table
        for cell in set(table[key].tolist())
    }


def without_vehicles(text: str, vehicles: Container[str]) -> str:
    text = _VIN.sub(WITHHELD, text)
    while found := _vehicle_in(text, vehicles):
        text = text[: found[0]] + WITHHELD + text[found[1] :]
    return text


def _vehicle_in(text: str, vehicles: Container[str]) -> tuple[int, int] | None:
    words = list(_WORD.finditer(text))
    for i, first in enumerate(words):
        for last in reversed(words[i : i + _MOST_WORDS]):
            name = text[first.start() : last.end()]
            is_telling = len(name) >= _SHORTEST and any(sign.isdigit() for sign in name)
            if is_telling and name.upper() in vehicles:
                return first.start(), last.end()
    return None
