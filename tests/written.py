"""The values of a written workbook. openpyxl takes ten times as long, and is kept for its looks."""

import re
from io import BytesIO
from xml.etree import ElementTree
from zipfile import ZipFile

from openpyxl.utils import range_boundaries
from python_calamine import CalamineWorkbook


class Written:
    def __init__(self, path):
        self.data = path.read_bytes()
        book = ElementTree.fromstring(ZipFile(BytesIO(self.data)).read("xl/workbook.xml"))
        self._names = {name.get("name"): name.text for name in book.iterfind(".//{*}definedName")}

    def rows(self, sheet):
        book = CalamineWorkbook.from_filelike(BytesIO(self.data))
        return book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)

    def texts(self, sheet):
        return [cell for row in self.rows(sheet) for cell in row if cell and isinstance(cell, str)]

    def __getitem__(self, name):
        """A named cell's value, or the filled cells in each row of a named block."""
        sheet, area = re.fullmatch("'?(.+?)'?!(.+)", self._names[name]).groups()
        left, top, right, bottom = range_boundaries(area)
        rows = (self.rows(sheet) + [[]] * bottom)[top - 1 : bottom]
        filled = [[cell for cell in row[left - 1 : right] if cell != ""] for row in rows]
        return filled if ":" in area else next(iter(filled[0]), None)
