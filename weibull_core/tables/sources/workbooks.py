"""Workbooks as calamine reads them, after a scan for what it does not tell.

calamine fills the rectangle up to the farthest cell. It returns an error cell as an empty one, and
an empty date is allowed where an error is not.
"""

import io
import posixpath
import re
import struct
from collections.abc import Callable, Iterator
from functools import cache
from itertools import product
from pathlib import Path
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZIP_DEFLATED, ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from weibull_core.tables.sources import limits
from weibull_core.tables.sources.grid import Grid, cell_array, column_number
from weibull_core.tables.sources.sheet import Sheet, is_compact

_BINARY_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 42: "#N/A"}
_XLS_VALUES = {0x06, 0xBD, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E}  # the records of filled cells
_FILLED = re.compile(rb' r="([A-Z]{1,3})(\d{1,7})"[^>/]*>(?!</)')
_WIDE = re.compile(rb' r="([A-Z]{2,3})\d+"[^>/]*>(?!</)')


def read_workbook(
    path: Path, archive: ZipFile | None, choose: Callable[[list[str]], str | None]
) -> Iterator[Grid]:
    """The sheet that is chosen from the names, or else every visible one."""
    parts = archive.namelist() if archive else []
    xlsx, xlsb = "xl/workbook.xml" in parts, "xl/workbook.bin" in parts
    # Of the other kinds, calamine loads every sheet as it opens the file.
    scanned = [] if xlsx or xlsb else _ods(archive) if archive else [*_xls(path)]
    for sheet in scanned:
        sheet.extent(whole=True)
    with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
        wanted = choose(book.sheet_names)
        for index, entry in enumerate(book.sheets_metadata):
            chosen = entry.name == wanted if wanted else entry.visible == SheetVisibleEnum.Visible
            if not chosen or entry.typ != SheetTypeEnum.WorkSheet:
                continue
            sheet, copy = scanned[index] if scanned else Sheet(entry.name), None
            if archive and not scanned:
                copy = (_xlsx if xlsx else _xlsb)(archive, index, sheet)
            height, width = sheet.extent() if sheet.values else (None, None)
            loaded = (copy or book).get_sheet_by_index(index)
            sheet.merged += [(a[0], b[0], a[1]) for a, b in loaded.merged_cell_ranges or ()]
            yield sheet.grid(cell_array(loaded.to_python(False, height), width))


def _sheet_part(archive: ZipFile, workbook: str, relation: str) -> str:
    relations = ElementTree.fromstring(archive.read(f"xl/_rels/{workbook}.rels"))
    target = next(node.attrib["Target"] for node in relations if node.get("Id") == relation)
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _xlsx(archive: ZipFile, index: int, sheet: Sheet) -> CalamineWorkbook | None:
    """Scans one sheet, and gives a mended copy of the workbook if it has strays or errors."""
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    sheet.date_1904 = any(n.get("date1904") in ("1", "true") for n in book.findall("{*}workbookPr"))
    entry = book.findall("{*}sheets/{*}sheet")[index]
    relation = next(value for key, value in entry.items() if key.endswith("}id"))
    part, number = _sheet_part(archive, "workbook.xml", relation), cache(column_number)
    height = width = rows = cells = errors = 0
    for xml in _whole_rows(archive, part):
        sheet.hidden_rows += len(re.findall(rb'row [^>]*hidden="(?:1|true)"[^>/]*>', xml))
        last = re.search(rb'r="(\d+)"', xml[xml.rfind(b"row ") :])
        height = int(last[1]) if last else height
        wide = [number(own.decode()) for own in {*_WIDE.findall(xml)}]
        width = max([width, *wide])
        limits.check(sheet.name, columns=len(wide) + number("Z"))
        rows += xml.count(b"v></c></row>") + xml.count(b"is></c></row>")
        cells += xml.count(b"</c>")
        errors += b' t="e"' in xml
    compact = is_compact(height, width, height - rows, cells)  # listing costs as much as reading
    for xml in () if compact else _whole_rows(archive, part):
        for letters, row in _FILLED.findall(xml):
            sheet.put(int(row) - 1, number(letters.decode()) - 1)
    return _mended(archive, part, sheet.strays) if errors or sheet.strays else None


def _mended(archive: ZipFile, part: str, strays: list[str]) -> CalamineWorkbook:
    """With only this sheet's cells, less the strays, and with its errors as texts."""
    stray = rf'(?s)<((?:\w+:)?c)\b[^<>]*? r="(?:{"|".join(strays)})"[^>/]*>.*?</\1>'.encode()
    with ZipFile(packed := io.BytesIO(), "w", ZIP_DEFLATED, compresslevel=1) as copy:
        for name in set(archive.namelist()) - {part}:
            if name.endswith((".xml", ".rels")) and not name.startswith("xl/worksheets/"):
                copy.writestr(name, archive.read(name))
        with copy.open(part, "w") as file:
            for xml in _whole_rows(archive, part):
                named = any(f'"{cell}"'.encode() in xml for cell in strays)
                file.write(
                    (re.sub(stray, b"", xml) if named else xml).replace(b't="e"', b't="str"')
                )
    return CalamineWorkbook.from_filelike(io.BytesIO(packed.getvalue()))


def _whole_rows(archive: ZipFile, part: str) -> Iterator[bytes]:
    with archive.open(part) as file:
        rest: list[bytes] = []
        while portion := file.read(1 << 22):
            head, end, tail = portion.rpartition(b"row>")
            if end:
                yield b"".join([*rest, head, end])
                rest = []
            rest.append(tail)
        yield b"".join(rest)


def _xlsb(archive: ZipFile, index: int, sheet: Sheet) -> None:
    relations, row = [], 0
    for kind, body in _xlsb_records(archive.read("xl/workbook.bin")):
        if kind == 153:  # BrtWbProp
            sheet.date_1904 = bool(body[0] & 1)
        elif kind == 156:  # BrtBundleSh
            relations.append(body[12:].decode("utf-16-le")[: int.from_bytes(body[8:12], "little")])
    part = _sheet_part(archive, "workbook.bin", relations[index])
    for kind, body in _xlsb_records(archive.read(part)):
        if kind == 0:  # BrtRowHdr
            row = int.from_bytes(body[:4], "little")
            sheet.hidden_rows += bool(body[11] & 0x10)
        elif 2 <= kind <= 11:  # a cell with a value; 3 and 11 are errors
            error = _BINARY_ERRORS.get(body[8], "#NUM!") if kind in (3, 11) else ""
            sheet.put(row, int.from_bytes(body[:4], "little"), error)
        elif kind == 176:  # BrtMergeCell
            sheet.merged.append(struct.unpack_from("<III", body))
    sheet.extent(whole=True)


def _xlsb_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    stream = io.BytesIO(data)

    def seven_bit_number() -> int:
        byte = stream.read(1)[0]
        return byte if byte < 0x80 else byte - 0x80 + (seven_bit_number() << 7)

    while stream.tell() < len(data):
        yield seven_bit_number(), stream.read(seven_bit_number())


def _ods(archive: ZipFile) -> list[Sheet]:
    sheets: list[Sheet] = []
    rows, columns, hidden, date_1904 = range(0), range(0), False, False

    def start(tag: str, given: dict[str, str]) -> None:
        nonlocal rows, columns, hidden, date_1904
        if tag == "table:null-date":
            date_1904 = given.get("table:date-value", "").startswith("1904")
        elif tag == "table:table":
            sheets.append(Sheet(given.get("table:name", ""), date_1904))
            rows = range(0)
        elif tag == "table:table-row":
            rows, columns = _following(rows, given.get("table:number-rows-repeated")), range(0)
            hidden = given.get("table:visibility", "visible") != "visible"
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            columns = _following(columns, given.get("table:number-columns-repeated"))
            if "office:value-type" in given:
                sheet, filled = sheets[-1], len(sheets[-1].values) + len(rows) * len(columns)
                limits.check(sheet.name, rows=rows.stop, cells=filled)
                sheet.hidden_rows, hidden = sheet.hidden_rows + hidden * len(rows), False
                for place in product(rows, columns):
                    sheet.put(*place, "#ERROR!" * (given.get("calcext:value-type") == "error"))
                if down := int(given.get("table:number-rows-spanned", 1)) - 1:
                    sheet.merged.append((rows.start, rows.start + down, columns.start))

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    with archive.open("content.xml") as part:
        parser.ParseFile(part)
    return sheets


def _following(before: range, count: str | None) -> range:
    return range(before.stop, before.stop + int(count or 1))


def _xls(path: Path) -> Iterator[Sheet]:
    from pyopenvba.cfb import CFB

    container = CFB.from_bytes(path.read_bytes())
    name = next(name for name in container.list_streams() if name.lower() in ("workbook", "book"))
    stream = container.get_stream(name)
    book = list(_xls_records(stream, 0))
    for entry in (body for kind, body in book if kind == 0x85):  # BoundSheet8
        title = entry[8:].decode("utf-16-le" if entry[7] == 1 else "latin-1", "replace")
        sheet = Sheet(title, date_1904=(0x22, b"\1\0") in book)
        for kind, body in _xls_records(stream, int.from_bytes(entry[:4], "little")):
            if kind in _XLS_VALUES:
                row, column = struct.unpack_from("<HH", body)
                for step in range(len(body) // 6 - 1 if kind == 0xBD else 1):  # MulRk holds several
                    sheet.put(row, column + step, _xls_error(kind, body))
            sheet.hidden_rows += kind == 0x208 and bool(body[12] & 0x20)  # Row
        yield sheet


def _xls_error(kind: int, body: bytes) -> str:
    constant = kind == 0x205 and body[7] == 1  # BoolErr
    computed = kind == 0x06 and body[6] == 2 and body[12:14] == b"\xff\xff"  # Formula
    return _BINARY_ERRORS.get(body[6 if constant else 8], "#NUM!") if constant or computed else ""


def _xls_records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """The records of the part that starts here, without those of charts nested in it."""
    depth = 0
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        depth += (kind == 0x809) - (kind == 0x0A)
        if depth == 0:
            return
        if depth == 1:
            yield kind, stream[position + 4 : position + 4 + size]
        position += 4 + size
