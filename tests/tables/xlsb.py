"""The least that makes an .xlsb file, after [MS-XLSB]: nothing installable writes the format."""

import struct
from zipfile import ZipFile

DIV0 = object()
_RELATIONS = (
    '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
    '<Relationship Id="rId1" Target="{}" Type="http://schemas.openxmlformats.org/officeDocument'
    '/2006/relationships/{}"/></Relationships>'
)


def _record(kind, body=b""):
    def packed(number):
        return (
            bytes([number]) if number < 128 else bytes([number & 127 | 128]) + packed(number >> 7)
        )

    return packed(kind) + packed(len(body)) + body


def _text(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _cell(column, value):
    head = struct.pack("<II", column, 0)
    if value is DIV0:
        return _record(3, head + b"\x07")
    if value == "":
        return _record(1, head)
    if isinstance(value, str):
        return _record(6, head + _text(value))
    return _record(5, head + struct.pack("<d", value))


def write_xlsb(path, rows, date_1904=False, hidden=(), merged=(), far=()):
    """``merged``: first and last row and column. ``far``: the row and column of an "x"."""
    book = _record(131) + _record(153, struct.pack("<II", date_1904, 0) + _text("")) + _record(143)
    book += _record(156, struct.pack("<II", 0, 1) + _text("rId1") + _text("Claims"))
    book += _record(144) + _record(157, bytes(26)) + _record(132)
    cells = {i: dict(enumerate(row)) for i, row in enumerate(rows)}
    for row, column in far:
        cells.setdefault(row, {})[column] = "x"
    extent = struct.pack("<4I", 0, max(cells), 0, max(map(max, cells.values())))
    sheet = [_record(129), _record(148, extent), _record(145)]
    for i, row in cells.items():
        sheet += [_record(0, struct.pack("<IIH3BI", i, 0, 300, 0, 0x10 * (i in hidden), 0, 0))]
        sheet += [_cell(column, value) for column, value in row.items()]
    sheet += [_record(146), _record(177, struct.pack("<I", len(merged)))]
    sheet += [*(_record(176, struct.pack("<4I", *own)) for own in merged), _record(178)]
    with ZipFile(path, "w") as archive:
        archive.writestr("_rels/.rels", _RELATIONS.format("xl/workbook.bin", "officeDocument"))
        archive.writestr("xl/workbook.bin", book)
        relations = _RELATIONS.format("worksheets/sheet1.bin", "worksheet")
        archive.writestr("xl/_rels/workbook.bin.rels", relations)
        archive.writestr("xl/worksheets/sheet1.bin", b"".join(sheet) + _record(130))
    return path
