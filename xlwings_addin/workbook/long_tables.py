"""The rows of a long table as a sheet's XML, made column by column and a portion at a time.

XlsxWriter keeps an object for each cell and needs ten times as long. It still writes all else.
"""

import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache
from html import escape
from itertools import groupby
from typing import Any

from xlsxwriter.utility import xl_cell_to_rowcol, xl_col_to_name, xl_rowcol_to_cell

from weibull_core.progress import counted
from xlwings_addin.layout.by_column import WRITING_ROWS, ByColumn

_Piece = str | Sequence[str]  # of a row's XML: the same in all rows, or each row's own

_PORTION = 5000  # rows
_EMPTY = ("", None)
_LONGEST_TEXT = 32_767
_EPOCH, _FALSE_LEAP_DAY = datetime(1899, 12, 30), 61  # Excel counts a 29 February 1900
# What XML cannot hold, and text that would be taken for the escape of such a character.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_DIMENSION = re.compile(rb'<dimension ref="(?:\w+:)?(\w+)"/>')


@dataclass(frozen=True)
class LongTable:
    """Rows that lie below all other cells of their sheet. Styles are the file's own numbers."""

    top: int
    left: int
    rows: Sequence[Sequence[object]]
    styles: Sequence[int]
    date_styles: Sequence[int]

    def added_to(self, sheet: bytes) -> Iterator[bytes]:
        head, end, tail = _DIMENSION.sub(self._dimension, sheet, 1).partition(b"</sheetData>")
        yield head
        for start in counted(range(0, len(self.rows), _PORTION), WRITING_ROWS):
            yield self._portion(start).encode()
        yield end + tail

    def _dimension(self, old: re.Match[bytes]) -> bytes:
        right = max(xl_cell_to_rowcol(old[1].decode())[1], self.left + len(self.styles) - 1)
        corner = xl_rowcol_to_cell(self.top + len(self.rows) - 1, right)
        return f'<dimension ref="A1:{corner}"/>'.encode()

    def _portion(self, start: int) -> str:
        """A cell has an address only after an empty column; otherwise it follows its neighbour."""
        rows, first = self.rows[start : start + _PORTION], self.top + start + 1
        numbers = _numbers([*range(first, first + len(rows))])
        pieces: list[_Piece] = ['<row r="', numbers, '">']
        follows = False
        for i, values in enumerate(ByColumn.of(rows).values()):
            if values[0] in _EMPTY and values.count(values[0]) == len(values):
                follows = False
                continue
            pieces += (
                ["<c"] if follows else [f'<c r="{xl_col_to_name(self.left + i)}', numbers, '"']
            )
            pieces += _column(values, self.styles[i], self.date_styles[i])
            follows = True
        return _interleaved([*pieces, "</row>"], len(rows))


def _interleaved(pieces: list[_Piece], rows: int) -> str:
    runs = groupby(pieces, key=lambda piece: isinstance(piece, str))
    pieces = [own for same, run in runs for own in (["".join(map(str, run))] if same else run)]
    texts: list[Any] = pieces * rows
    for i, piece in enumerate(pieces):
        if not isinstance(piece, str):
            texts[i :: len(pieces)] = piece
    return "".join(texts)


def _column(values: Sequence[Any], style: int, date_style: int) -> list[_Piece]:
    """Its cells, from their style on."""
    types = set(map(type, values))
    if types <= {float, int}:
        return [f' s="{style}"><v>', _numbers(values), "</v></c>"]
    if types == {str} and all(map(str.isalnum, values)) and max(map(len, values)) <= _LONGEST_TEXT:
        return [f' s="{style}" t="inlineStr"><is><t>', values, "</t></is></c>"]
    cells = {value: _cell(value, style, date_style) for value in set(values)}
    return [list(map(cells.__getitem__, values))]


def _numbers(values: Sequence[object]) -> list[str]:
    if sys.platform == "emscripten":  # the browser page has no orjson
        return list(map(repr, values))
    import orjson

    return orjson.dumps(values).decode()[1:-1].split(",")


@lru_cache(maxsize=_PORTION)  # the same days come in every portion
def _cell(value: Any, style: int, date_style: int) -> str:
    """A cell's element, from its style on."""
    if value in _EMPTY:
        return f' s="{style}"/>'
    if isinstance(value, str):
        return f' s="{style}" t="inlineStr"><is>{_text(value)}</is></c>'
    if isinstance(value, date):
        return f' s="{date_style}"><v>{_serial(value):.16g}</v></c>'
    return f' s="{style}"><v>{float(value)!r}</v></c>'


def _text(value: str) -> str:
    value = value[:_LONGEST_TEXT]
    safe = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(value, quote=False))
    return f'<t xml:space="preserve">{safe}</t>'


def _serial(value: date) -> float:
    moment = value if isinstance(value, datetime) else datetime(value.year, value.month, value.day)
    days = (moment - _EPOCH) / timedelta(1)
    return days if days >= _FALSE_LEAP_DAY else days - 1
