"""CSV, TSV and text exports: encoding, delimiter, cells."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import Ints
from weibull_core.tables.sources import limits
from weibull_core.tables.sources.encodings import decode
from weibull_core.tables.sources.grid import Grid
from weibull_core.tables.sources.sheet import FAR_COLUMNS, Sheet, is_compact
from weibull_core.text import Text

_DELIMITERS = "\t;|,"  # a tie goes to the earlier one: commas also occur in numbers and text
_SEP_LINE = re.compile(r'"?sep=(.)"?[^\S\r\n]*[,;\t]*(\r\n|\r|\n)', re.IGNORECASE)
_AS_FORMULA = re.compile(r'^="([^"]*)"$')  # ="0815" keeps Excel from dropping the zero
_SAMPLE_LENGTH, _HEAD = 200_000, 2000  # characters that show the delimiter, and the kind of file
_BATCH = 200  # lines in hand at once: more would set off the garbage collector
_FIELDS_TO_A_SHARED = 15  # few texts in mind are quick, and many save a long file's memory


def read_text(data: bytes) -> list[Grid]:
    text = decode(data).lstrip("\ufeff").rstrip("\x1a\0")
    if markup := text[:_HEAD].lstrip().startswith(("<", "MIME-Version:")):
        from weibull_core.tables.sources.markup import read_markup

        if grids := read_markup(text):
            return grids
    if "\0" in text or markup or text.startswith("%PDF"):
        raise InputError(_NO_TABLE)
    # Excel swallows a sep= line, so rows are numbered from the line after it.
    declared, formulas = _SEP_LINE.match(text), '="' in text
    delimiter = declared[1] if declared else _delimiter(text[:_SAMPLE_LENGTH])
    limits.check(rows=text.count("\n") or text.count("\r"), cells=text.count(delimiter or "\t"))
    body = io.BytesIO(text[declared.end() if declared else 0 :].encode())
    del data, text, declared  # the cells of a million rows need the room
    fields, counts = _split(io.TextIOWrapper(body, "utf-8", newline=""), delimiter or "\t")
    grid = _grid([_AS_FORMULA.sub(r"\1", own) for own in fields] if formulas else fields, counts)
    return [replace(grid, delimiter=delimiter, field_counts=counts[: len(grid.cells)])]


def _delimiter(sample: str) -> str:
    """The sign that splits most lines into equally many fields."""

    def lines_in_step(delimiter: str) -> int:
        reader = csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter)
        try:
            rows = [row for row in islice(reader, _BATCH) if row]
        except csv.Error:
            return 0
        # "km" above "17000,5" is one column: a real delimiter also splits a line with words.
        if not any(len(row) > 1 and any(map(str.isalpha, "".join(row))) for row in rows):
            return 0 if delimiter == "," and rows and len(rows[0]) == 1 else len(rows) // 2
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return max(widths.values())

    scores = {sign: lines_in_step(sign) for sign in _DELIMITERS if sign in sample}
    best = max(scores, key=scores.__getitem__, default="")
    return best if scores.get(best) else ""


def _split(lines: io.TextIOWrapper, delimiter: str) -> tuple[list[str], Ints]:
    """All fields, and how many each line has. Equal texts become one object, to save memory."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    fields: list[str] = []
    counts: list[int] = []
    seen: dict[str, str] = {}
    try:
        while rows := list(islice(reader, _BATCH)):
            if max(map(len, rows)) > FAR_COLUMNS or not all(map(any, rows)):
                rows = [_unpadded(row) if any(row) else [] for row in rows]
            counts += map(len, rows)
            own = list(chain.from_iterable(rows))
            seen = seen if len(seen) * _FIELDS_TO_A_SHARED < len(fields) else {}
            fields += map(seen.setdefault, own, own)
    except csv.Error:
        raise InputError(_UNCLOSED(line=reader.line_num)) from None
    lines.close()
    return fields, np.array(counts, dtype=np.int64)


def _unpadded(row: list[str]) -> list[str]:
    """Excel fills every line with delimiters up to the farthest cell of the sheet."""
    limits.check(columns=len(row) - row.count(""))
    return row if any(row[FAR_COLUMNS:]) else row[:FAR_COLUMNS]


def _grid(fields: list[str], counts: Ints) -> Grid:
    height, width = len(counts), int(counts.max(initial=0))
    gap = int(np.diff(np.flatnonzero(counts), prepend=-1, append=height).max()) - 1
    if is_compact(height, width, gap, len(fields)):
        limits.check(rows=height, cells=height * width)
        cells = np.fromiter(fields, np.object_, len(fields))
        gaps = np.repeat(counts.cumsum(), width - counts)
        return Grid((np.insert(cells, gaps, "") if gaps.size else cells).reshape(height, width))
    sheet, rest = Sheet(), iter(fields)
    for row, count in enumerate(counts):
        for column, cell in enumerate(islice(rest, count)):
            if cell:
                sheet.put(row, column, cell)
    return sheet.grid()


_NO_TABLE = Text(
    "The file is neither a workbook nor a table in plain text. Open it in Excel and save it as "
    ".xlsx or .csv.",
    "Die Datei ist weder eine Arbeitsmappe noch eine Texttabelle. Bitte in Excel öffnen und als "
    ".xlsx oder .csv speichern.",
)
_UNCLOSED = Text(
    "A quotation mark in or before line {line:d} is not closed where its field ends, so the rows "
    "cannot be told apart. Correct that line.",
    "Ein Anführungszeichen in oder vor Zeile {line:d} wird nicht am Feldende geschlossen; die "
    "Zeilen lassen sich nicht trennen. Bitte die Zeile korrigieren.",
)
