"""How large an input may be. Every limit lies above a full Excel sheet of claims."""

from weibull_core.errors import InputError
from weibull_core.text import Text

FILE_BYTES, UNPACKED_BYTES = 500_000_000, 2_000_000_000
ROWS, COLUMNS, CELLS = 2_000_000, 1_000, 60_000_000
_NAMES = {
    "size": Text("bytes", "Bytes"),
    "unpacked": Text("bytes when unpacked", "Bytes in entpackter Form"),
    "rows": Text("rows", "Zeilen"),
    "columns": Text("columns", "Spalten"),
    "cells": Text("cells in the used area", "Zellen im benutzten Bereich"),
}


def check(sheet: str = "", **found: int) -> None:
    limits = dict(zip(_NAMES, (FILE_BYTES, UNPACKED_BYTES, ROWS, COLUMNS, CELLS), strict=True))
    for key, count in found.items():
        if count > limits[key]:
            sizes = {"found": count, "what": _NAMES[key], "limit": limits[key]}
            raise InputError(_TOO_LARGE(subject=subject(sheet), **sizes))


def subject(sheet: str) -> Text:
    named = Text("Sheet “{name}”", "Das Blatt „{name}“")(name=sheet)
    return named if sheet else Text("The file", "Die Datei")


_TOO_LARGE = Text(
    "{subject} is too large: it has {found} {what}, and the limit is {limit}. Export only the "
    "rows and columns that the analysis needs.",
    "{subject} ist zu groß: {found} {what} bei einer Grenze von {limit}. Bitte nur die Zeilen und "
    "Spalten exportieren, die die Auswertung braucht.",
)
