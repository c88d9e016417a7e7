"""An xlwings engine on LibreOffice that behaves as Excel is reported to, faults included.

Each ``api`` has Excel's COM members under their own names, and AppleScript's in lower case.
Each new UNO object costs some ten round trips, so during a macro one cursor on each sheet stands in
for the ranges that are read and written.
"""

import re
import time
from collections import namedtuple
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property, wraps
from itertools import pairwise, product
from math import prod
from pathlib import Path
from types import SimpleNamespace

import xlwings as xw
from xlwings import base_classes as base

from tests.office.charts import Charts, set_column_width
from weibull_core.tables.sources.grid import column_letter, column_number

_COM_BASE = 0x800A0000 - 2**32
_ERRORS = {"#DIV/0!": 2007, "#VALUE!": 2015, "#REF!": 2023, "#NAME?": 2029, "#N/A": 2042}
_NAMED = {_COM_BASE + number: name for name, number in _ERRORS.items()}
_SPILL = _COM_BASE + 2045  # one of the errors that xlwings has no name for
_CONTENTS, _DATES, _WITH_ERROR, _INSERT_DOWN = 1 | 2 | 4 | 16, 2, 4, 1
_LAST_SERIAL = 2_958_465  # 31 December 9999
_AUTOMATIC, _MANUAL, _CURRENCY, _VALUES = -4105, -4135, 8, 1
_LONGEST_IN_ARRAY = 8203  # signs of a text
MAC_REPLY = 30_000  # cells
_CURSOR_ROWS = 100_000  # a cursor that reaches the end of the sheet cannot be moved down
_REFERENCE = re.compile(r"\$'?(.+?)'?\.\$([A-Z]+)\$(\d+)(?::\$([A-Z]+)\$(\d+))?")

Area = namedtuple("Area", "StartRow StartColumn EndRow EndColumn")  # from 0, as UNO has them

meter = SimpleNamespace(calls=0, cells=0, seconds=0.0)


def connect(uno, pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    from com.sun.star.connection import NoConnectException

    for _ in range(600):
        with suppress(NoConnectException):
            context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
            return context.ServiceManager.createInstance("com.sun.star.frame.Desktop")
        time.sleep(0.2)
    raise TimeoutError("LibreOffice did not start")


def metered(function):
    @wraps(function)
    def measured(*arguments, **options):
        start = time.perf_counter()
        try:
            return function(*arguments, **options)
        finally:
            meter.calls += 1
            meter.seconds += time.perf_counter() - start

    return measured


class Engine:
    name, type = "excel", "desktop"

    @staticmethod
    def clean_value_data(data, datetime_builder, empty_as, number_builder, err_to_str):
        def clean(value):
            if isinstance(value, int) and value in _NAMED:
                return _NAMED[value] if err_to_str else None
            return empty_as if value in ("", None) else value

        return [[clean(value) for value in row] for row in data]

    @staticmethod
    def prepare_xl_data_element(value, options):
        return "" if value is None else value


ENGINE = Engine()
xw.engines.add(xw.Engine(impl=ENGINE))


def _apple(read):
    """A property as AppleScript offers it."""
    return SimpleNamespace(get=read)


class App(base.App):
    """A test sets ``chosen_file`` and ``answer`` for the dialogs, and ``german`` or ``mac``."""

    engine, pid = ENGINE, 1
    chosen_file, answer, german, mac = False, "ok", False, False
    array_range = None  # the rows and columns of a formula that cannot spill

    def __init__(self, book):
        self.book, self.others = book, []
        self.alerts, self.opened, self.statuses, self.too_large = [], [], [], []

    books = property(lambda self: Books(self))
    status_bar = property(None, lambda self, text: self.statuses.append(text))

    @property
    def api(self):
        return SimpleNamespace(
            GetOpenFilename=self._open_dialog,
            get_open_filename=lambda: self.chosen_file and str(self.chosen_file),
            Calculation=_AUTOMATIC if self.calculation == "automatic" else _MANUAL,
            Caller=SimpleNamespace(
                Worksheet=SimpleNamespace(Parent=self.book.api),
                HasArray=self.array_range is not None,
                Rows=SimpleNamespace(Count=(self.array_range or (1, 1))[0]),
                Count=prod(self.array_range or ()),
            ),
        )

    @property
    def calculation(self):
        return "automatic" if self.book.document.isAutomaticCalculationEnabled() else "manual"

    def calculate(self):
        self.book.document.calculate()

    def _open_dialog(self, _kinds, _first, _title, _button="", several=False):
        """Where several files may be chosen, even a single one comes in a tuple."""
        files = self.chosen_file if isinstance(self.chosen_file, list) else [self.chosen_file]
        return self.chosen_file and (tuple(map(str, files)) if several else str(files[0]))

    @property
    def selection(self):
        chosen = self.book.document.CurrentSelection
        if hasattr(chosen, "RangeAddresses"):
            areas = [self.book.wrap(area) for area in chosen]
            areas[0].address = (";" if self.german else ",").join(a.address for a in areas)
            return areas[0]
        return self.book.wrap(chosen)

    def alert(self, prompt, title, buttons, mode, callback):
        self.alerts.append(prompt)
        return self.answer


class Books(base.Books):
    def __init__(self, app):
        self.app = app

    def __iter__(self):
        return iter([self.app.book, *self.app.others])

    def __call__(self, name):
        raise KeyError(name)

    def open(self, fullname, *options):
        self.app.opened.append(Path(fullname))
        self.app.book.closed = self.app.book.untouched
        return self.app.book


class Book(base.Book):
    """Excel closes an ``untouched`` Book1 as soon as a file opens."""

    name, untouched, closed = "workbook.xlsm", False, False
    has_currency = False  # set by a test, since looking for such formats takes long

    def __init__(self, document):
        self.document, self._app = document, App(self)
        null = document.NullDate
        self.epoch = datetime(null.Year, null.Month, null.Day)
        self.filters = {}  # by sheet: the hidden rows from 0, and whether a table hides them
        self._sheets = {}
        self.can_undo = True  # until the first change that a program makes
        self.cursors = None  # by sheet: the cursor and its area
        self.adjusted_charts = set()
        self._contents = {}  # of the defined names

    names = property(lambda self: Names(self))

    @property
    def app(self):
        if self.closed:
            raise OSError("The object invoked has disconnected from its clients.")
        return self._app

    @property
    def api(self):
        in_1904 = self.epoch.year == 1904
        return SimpleNamespace(Date1904=in_1904, date_1904=_apple(lambda: in_1904))

    named_ranges = cached_property(lambda self: self.document.NamedRanges)
    known_names = cached_property(lambda self: set(self.named_ranges.ElementNames))

    @contextmanager
    def during_macro(self, contents):
        """While only this engine moves cells, cursors and the names' contents can be kept."""
        self.cursors, self._contents = {}, contents
        try:
            yield
        finally:
            self.cursors, self._contents = None, {}

    def forget_places(self):
        self.cursors, self._contents = self.cursors and {}, {}

    def sheet(self, name):
        if name not in self._sheets:
            self._sheets[name] = Sheet(self, name)
        return self._sheets[name]

    def content_of(self, name):
        return self._contents.get(name) or self.named_ranges.getByName(name).Content

    def wrap(self, cells):
        return Range(self.sheet(cells.Spreadsheet.Name), cells.RangeAddress)


class Names(base.Names):
    def __init__(self, book):
        self.book = book

    @metered
    def contains(self, name):
        return name in self.book.known_names

    @metered
    def __call__(self, name):
        return Name(self.book, name, self.book.content_of(name))


class Name:
    def __init__(self, book, name, content):
        self.book, self.name, self.content = book, name, content

    @property
    def refers_to(self):
        return self.content.replace("#REF!", "#BEZUG!" if self.book._app.german else "#REF!")

    @property
    def refers_to_range(self):
        if "#REF!" in self.content:
            raise OSError("Exception occurred.")
        sheet, left, top, right, bottom = _REFERENCE.fullmatch(self.content).groups()
        corners = (
            (int(top), column_number(left)),
            (int(bottom or top), column_number(right or left)),
        )
        return self.book.sheet(sheet).range(*corners)


class Sheet(base.Sheet):
    def __init__(self, book, name):
        self._book, self._name, self.sheet = book, name, book.document.Sheets.getByName(name)

    book = property(lambda self: self._book)
    charts = cached_property(lambda self: Charts(self))
    name = property(metered(lambda self: self._name))

    @property
    @metered
    def visible(self):
        return -1 if self.sheet.IsVisible else 0

    @visible.setter
    @metered
    def visible(self, shown):
        if self._book.document.isProtected():
            raise OSError("Unable to set the Visible property of the Worksheet class")
        self.sheet.IsVisible = bool(shown)

    @property
    def api(self):
        filters, name = self._book.filters, self._name
        hidden, by_table = filters.get(name, ((), False))

        def show_all():
            if not hidden or by_table:  # a table's filter answers only while a cell of it is active
                raise OSError("ShowAllData method of Worksheet class failed")
            del filters[name]

        own = SimpleNamespace(FilterMode=True, ShowAllData=lambda: filters.pop(name))
        return SimpleNamespace(
            FilterMode=bool(hidden) and not by_table,
            ShowAllData=show_all,
            ListObjects=[SimpleNamespace(AutoFilter=own)] if by_table else [],
            filter_mode=_apple(lambda: bool(hidden)),
            show_all_data=show_all,
        )

    @metered
    def activate(self):
        self._book.document.CurrentController.setActiveSheet(self.sheet)

    @property
    @metered
    def used_range(self):
        cursor = self.sheet.createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        return Range(self, cursor.RangeAddress)

    @metered
    def range(self, first, last=None):
        (top, left), (bottom, right) = (
            corner if isinstance(corner, tuple) else (corner.row, corner.column)
            for corner in (first, first if last is None else last)
        )
        return Range(self, Area(top - 1, left - 1, bottom - 1, right - 1))


class Range(base.Range):
    def __init__(self, sheet, area):
        self._sheet, self.area = sheet, Area(*(getattr(area, edge) for edge in Area._fields))

    @cached_property
    def cells(self):
        top, left, bottom, right = self.area
        return self._sheet.sheet.getCellRangeByPosition(left, top, right, bottom)

    @property
    def _for_now(self):
        """Like ``cells``, but good only until another range of the sheet is used."""
        cursors, sheet, area = self._sheet.book.cursors, self._sheet, self.area
        if cursors is None or area.EndRow > _CURSOR_ROWS:
            return self.cells
        if sheet not in cursors:
            cursors[sheet] = sheet.sheet.createCursor(), Area(0, 0, 0, 0)
            cursors[sheet][0].collapseToSize(1, 1)
        cursor, old = cursors[sheet]
        if area != old:
            cursor.gotoOffset(area.StartColumn - old.StartColumn, area.StartRow - old.StartRow)
            cursor.collapseToSize(*self.shape[::-1])
        cursors[sheet] = cursor, area
        return cursor

    @cached_property
    def address(self):
        top, left, bottom, right = (edge + 1 for edge in self.area)
        corners = f"${column_letter(left)}${top}", f"${column_letter(right)}${bottom}"
        return ":".join(dict.fromkeys(corners))

    sheet = property(lambda self: self._sheet)
    row = property(lambda self: self.area.StartRow + 1)
    column = property(lambda self: self.area.StartColumn + 1)
    api = property(lambda self: RangeApi(self))
    column_width = property(None, lambda self, width: set_column_width(self.cells, width))

    @property
    def shape(self):
        area = self.area
        return area.EndRow - area.StartRow + 1, area.EndColumn - area.StartColumn + 1

    def __len__(self):
        return self.shape[0] * self.shape[1]

    def __call__(self, row, column):
        return self._sheet.range((self.row + row - 1, self.column + column - 1))

    @property
    def current_region(self):
        cursor = self._sheet.sheet.createCursorByRange(self.cells)
        cursor.collapseToCurrentRegion()
        return Range(self._sheet, cursor.RangeAddress)

    def _to_change(self):
        """The visible stretches: a change leaves out the rows that a filter hides."""
        book, area = self._sheet.book, self.area
        book.can_undo = False
        if self._sheet._name not in book.filters:
            return [self]
        hidden = sorted(book.filters[self._sheet._name][0])
        edges = [area.StartRow - 1, *(r for r in hidden if area.StartRow <= r <= area.EndRow)]
        return [
            self._sheet.range((above + 2, self.column), (below, area.EndColumn + 1))
            for above, below in pairwise([*edges, area.EndRow + 1])
            if below > above + 1
        ]

    @metered
    def clear_contents(self):
        for part in self._to_change():
            part._for_now.clearContents(_CONTENTS)

    @metered
    def insert(self, shift, copy_origin):
        self._to_change()
        if self._sheet._name in self._sheet.book.filters:
            raise OSError("This would move cells in a filtered range.")
        self._sheet.sheet.insertCells(self.cells.RangeAddress, {"down": _INSERT_DOWN}[shift])
        self._sheet.book.forget_places()

    @metered
    def copy(self, destination):
        self._to_change()
        corner = destination.impl.cells.getCellByPosition(0, 0).CellAddress
        self._sheet.sheet.copyRange(corner, self.cells.RangeAddress)

    @property
    @metered
    def number_format(self):
        """LibreOffice's number for the format: like Excel's code, it is only good to pass on."""
        return str(self.cells.NumberFormat)

    @number_format.setter
    @metered
    def number_format(self, code):
        for part in self._to_change():
            part.cells.NumberFormat = int(code)

    def _in_currency(self):
        formats = self._sheet.book.document.NumberFormats
        for alike in self.cells.UniqueCellFormatRanges:
            if formats.getByKey(alike.NumberFormat).Type & _CURRENCY:
                yield from self._places(alike.queryContentCells(_VALUES))

    def _set_name(self, name):
        self._sheet.book.named_ranges.getByName(name).Content = self.cells.AbsoluteName
        self._sheet.book.forget_places()

    def _set_color(self, color):
        self.cells.CellBackColor = int(color[1:], 16)

    name, color = property(None, metered(_set_name)), property(None, metered(_set_color))

    def _places(self, found):
        top, left = self.area.StartRow, self.area.StartColumn
        for area in found.RangeAddresses:
            yield from product(
                range(area.StartRow - top, area.EndRow + 1 - top),
                range(area.StartColumn - left, area.EndColumn + 1 - left),
            )

    @metered
    def reply(self, dates=False, texts=False):
        """Rows of values. Errors are numbers, or on a Mac empty unless ``texts`` are asked for."""
        mac = self._sheet.book._app.mac
        if mac and len(self) > MAC_REPLY:
            self._sheet.book._app.too_large.append(self.shape)
            raise OSError("The reply is too large.")
        meter.cells += len(self)
        rows = [list(row) for row in self._for_now.getDataArray()]
        kinds = {type(cell) for row in rows for cell in row}
        dated = dates and float in kinds
        for i, j in self._places(self._for_now.queryContentCells(_DATES)) if dated else ():
            if not 0 <= rows[i][j] <= _LAST_SERIAL:
                raise OSError("Out of present range.")
            rows[i][j] = self._sheet.book.epoch + timedelta(rows[i][j])
        for i, j in self._in_currency() if dated and self._sheet.book.has_currency else ():
            rows[i][j] = Decimal(f"{rows[i][j]:.4f}")
        failed = type(None) in kinds
        for i, j in self._places(self.cells.queryFormulaCells(_WITH_ERROR)) if failed else ():
            text = self.cells.getCellByPosition(j, i).String
            number = _COM_BASE + _ERRORS[text] if text in _ERRORS else _SPILL
            rows[i][j] = text if texts else None if mac else number
        rows = [[str(cell) for cell in row] for row in rows] if texts else rows
        if self.shape == (1, 1):
            return rows[0][0]
        return rows[0] if mac and len(rows) == 1 else rows

    @property
    def raw_value(self):
        return self.reply(dates=True)

    @raw_value.setter
    @metered
    def raw_value(self, value):
        """As if typed, like Excel: "=1+1" becomes a formula unless an apostrophe leads."""

        def typed(entry):
            if isinstance(entry, str) and len(entry) > _LONGEST_IN_ARRAY:
                raise OSError("Exception occurred.")
            if hasattr(entry, "toordinal"):
                return str(entry.toordinal() - self._sheet.book.epoch.toordinal())
            return entry if isinstance(entry, str) else repr(entry)

        rows = value if isinstance(value, list) else [[value]]
        for part in self._to_change():  # Excel starts each stretch at the array's top again
            entries = tuple(tuple(map(typed, row)) for row in rows[: part.shape[0]])
            part._for_now.setFormulaArray(entries)


class RangeApi:
    def __init__(self, cells):
        self._cells = cells

    Value2 = property(lambda self: self._cells.reply())
    value2 = property(lambda self: _apple(self._cells.reply))
    string_value = property(lambda self: _apple(lambda: self._cells.reply(texts=True)))
