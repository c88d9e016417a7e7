"""Tables that web portals save as ".xls": HTML, and Excel's XML Spreadsheet 2003."""

import email
import email.policy
import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from html.parser import HTMLParser
from math import isfinite
from xml.parsers import expat

from weibull_core.errors import InputError
from weibull_core.tables.sources import limits
from weibull_core.tables.sources.grid import Grid
from weibull_core.tables.sources.sheet import Sheet
from weibull_core.text import Text

_WIDEST = 16_384  # a sheet's columns
_HTML = {"table": "sheet", "tr": "row", "td": "cell", "th": "cell", "br": "break"}
_XML = {"worksheet": "sheet", "row": "row", "cell": "cell", "data": "data", "comment": "comment"}


def read_markup(text: str) -> list[Grid]:
    """A grid for each table or sheet; none if the text is some other markup."""
    try:
        if text.startswith("MIME-Version:"):  # a web archive, as SAP writes it
            parts = email.message_from_bytes(text.encode(), policy=email.policy.default).walk()
            pages = (part for part in parts if part.get_content_type() == "text/html")
            text = "".join(page.get_content() for page in pages)
        sheets = _Reader().read(text.lstrip())
    except expat.ExpatError as error:
        raise InputError(_BROKEN(line=error.lineno)) from None
    except (AssertionError, LookupError, UnicodeError):  # html's on "<![x", email's on a charset
        return []
    return [sheet.grid() for sheet in sheets if sheet.values and sheet.name]


class _Sheet(Sheet):
    """Filled cell by cell. ``row`` and ``column`` are the next cell's."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.row, self.column = -1, 0
        self.covered: dict[int, tuple[int, int]] = {}  # by column: the last row, and the width

    def begin_row(self, number: int = 0) -> None:
        self.row, self.column = max(number - 1, self.row + 1), 0
        limits.check(self.name, rows=self.row + 1)

    def add(self, cell: object, number: int, across: int, down: int) -> None:
        self.row = max(self.row, 0)
        while (above := self.covered.get(self.column)) and above[0] >= self.row:
            self.column += above[1]
        self.column = min(max(self.column, number - 1), _WIDEST)
        if cell != "":
            self.put(self.row, self.column, cell)
        if down > 1:
            self.merged.append((self.row, self.row + down - 1, self.column))
            self.covered[self.column] = self.row + down - 1, across
        self.column += across


class _Reader(HTMLParser):
    """Of both kinds. In HTML end tags may be missing, and a table may stand in another's cell."""

    def read(self, text: str) -> list[_Sheet]:
        self.sheets: list[_Sheet] = []
        self.open: list[_Sheet] = []
        self.cell: dict[str, str] | None = None  # the attributes of the one that is open
        self.pieces: list[str] = []
        self.in_comment = False
        self.tags = _XML if re.search(r"<(?:\w+:)?Workbook\b", text[:5000]) else _HTML
        if self.tags is _HTML:
            self.feed(text)
            self.close()
            self._end_cell()
        elif "<!ENTITY" not in text:  # which no spreadsheet writes, and which may be endless
            parser = expat.ParserCreate()
            parser.StartElementHandler = lambda tag, given: self.handle_starttag(tag, given.items())
            parser.EndElementHandler = self.handle_endtag
            parser.CharacterDataHandler = self.handle_data
            parser.Parse(text, True)
        return self.sheets

    def handle_starttag(self, tag: str, attrs: Iterable[tuple[str, str | None]]) -> None:
        kind, given = self.tags.get(_local(tag)), {_local(key): own or "" for key, own in attrs}
        self.in_comment |= kind == "comment"
        if kind in ("sheet", "row", "cell"):
            self._end_cell()
        if kind == "sheet":
            name = given.get("name") if self.tags is _XML else ""
            self.sheets.append(_Sheet(name or f"Table {len(self.sheets) + 1}"))
            self.open.append(self.sheets[-1])
        elif kind == "row" and self.open:
            self.open[-1].begin_row(_whole(given.get("index")))
            self.open[-1].hidden_rows += given.get("hidden") == "1"
        elif kind == "cell" and self.open:
            self.cell, self.pieces = given, []
        elif kind == "data" and self.cell is not None and not self.in_comment:
            self.cell, self.pieces = {"type": "", **self.cell, **given}, []
        elif kind == "break":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        kind = self.tags.get(_local(tag))
        self.in_comment &= kind != "comment"
        if kind in ("sheet", "row", "cell", "data") and not self.in_comment:
            self._end_cell()
        if kind == "sheet" and self.open:
            self.open.pop()

    def handle_data(self, data: str) -> None:
        if self.cell is not None and not self.in_comment:
            self.pieces.append(data)
        elif self.open and data.strip() in ("SheetHidden", "SheetVeryHidden"):
            self.open[-1].name = ""  # and so it is not read

    def _end_cell(self) -> None:
        if (cell := self.cell) is not None:
            across = _whole(cell.get("colspan")) or 1 + _whole(cell.get("mergeacross"))
            down = _whole(cell.get("rowspan")) or 1 + _whole(cell.get("mergedown"))
            value = _typed("".join(self.pieces), cell.get("type"))
            self.open[-1].add(value, _whole(cell.get("index")), across, down)
            self.cell = None


def _local(name: str) -> str:
    return name.rpartition(":")[2].lower()


def _typed(text: str, kind: str | None) -> object:
    with suppress(ValueError):
        if kind == "DateTime":
            return datetime.fromisoformat(text[:19])
        if kind == "Number" and isfinite(float(text)):
            return float(text)
    return " ".join(text.split()) if kind is None else text


def _whole(attribute: str | None) -> int:
    return int(attribute) if attribute and re.fullmatch("[0-9]{1,9}", attribute) else 0


_BROKEN = Text(
    "The file's XML is damaged in line {line:d}. Export it again.",
    "Das XML der Datei ist in Zeile {line:d} beschädigt. Bitte erneut exportieren.",
)
