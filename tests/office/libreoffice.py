"""LibreOffice running the built add-in's own VBA on a real workbook."""

import gc
import os
import re
import signal
import struct
import subprocess
import traceback
from functools import cache, lru_cache
from pathlib import Path

import xlwings as xw
from oletools.olevba import VBA_Parser

from tests.office.engine import Book, connect
from tests.office.tools import import_uno
from tests.office.windows import load_udfs
from xlwings_addin.installation.addin import build_addin
from xlwings_addin.workbook.package import pack, unpack, with_macros

HERE = Path(__file__).parent
OMITTED = -2147352572  # COM's mark for an argument that was left out
(_VALUE_ERROR,) = struct.unpack("<d", struct.pack("<Q", 0x7FF8 << 48 | 519))  # as Calc codes it
# Calc shows CVErr(2015) as a text, reads an error's Value as 0, and forgets private objects.
_IN_CALC = {
    "Application.Caller": "Caller",
    "Refusal = CVErr(VALUE_ERROR)": 'Refusal = Ask(Array("error"))',
    "IsError(cell.Cells(1, 1).Value)": 'cell.Text = "#VALUE!"',
    "Private Kept": "Global Kept",
}


def vba_modules(data):
    """Read back by oletools, which had no part in writing them."""
    found = VBA_Parser("book.xlsm", data=data).extract_macros()
    return {name: source for _, _, name, source in found}


@cache
def _addin_modules(language):
    built = vba_modules(build_addin("python", language))
    # LibreOffice has no Application.Caller in a cell function.
    wrappers = built["WeibullFunctions.bas"].replace("TypeOf Application.Caller Is Range", "True")
    answers = built["WeibullAnswers.bas"]
    for excels, own in _IN_CALC.items():
        assert excels in answers
        answers = answers.replace(excels, own)
    return {
        "WeibullAnswers.bas": answers,
        "WeibullRibbon.bas": built["WeibullRibbon.bas"],
        "WeibullFunctions.bas": wrappers,
        "xlwings.bas": (HERE / "Bridge.bas").read_text(),
        "Server.cls": (HERE / "Server.cls").read_text(),
    }


def _short_prints(parts):
    """To break whole columns into pages takes LibreOffice twice as long as the rest of loading."""
    name, columns = "xl/workbook.xml", rb"(Print_Area[^<]*!\$[A-Z]+):(\$[A-Z]+)<"
    return parts | {name: re.sub(columns, rb"\1$1:\2$500<", parts[name])}


@lru_cache(16)
def _with_addin(data, language):
    """LibreOffice loads no add-ins, so the add-in's modules go into a copy of the workbook."""
    return pack(with_macros(_short_prints(unpack(data)), _addin_modules(language)))


def _properties(**values):
    from com.sun.star.beans import PropertyValue

    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


class Office:
    def __init__(self, folder):
        import_uno()
        self.folder, self.pipe, self.count = folder, f"weibull{os.getpid()}", 0
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        accept = f"--accept=pipe,name={self.pipe};urp;"
        self.process = subprocess.Popen(
            ["soffice", "--headless", "--norestore", profile, accept],
            start_new_session=True,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self.desktop = connect(import_uno(), self.pipe)

    def close(self):
        os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def load(self, path, **options):
        return self.desktop.loadComponentFromURL(
            path.as_uri(), "_blank", 0, _properties(Hidden=True, **options)
        )

    def convert(self, source, target, kind):
        document = self.load(source)
        document.storeToURL(target.as_uri(), _properties(FilterName=kind))
        document.close(True)
        return target

    def open(self, data, language="en"):
        self.count += 1
        path = self.folder / f"book{self.count}.xlsm"
        path.write_bytes(_with_addin(data, language))
        return Workbook(self.load(path, MacroExecutionMode=4))


class Workbook:
    def __init__(self, document):
        import unohelper
        from com.sun.star.task import XJob

        self.document, self.book, self.crashes = document, Book(document), []
        document.IsUndoEnabled = document.IsAdjustHeightEnabled = False
        self.app, self.udfs = self.book.app, load_udfs()
        job = type(
            "Job", (unohelper.Base, XJob), {"execute": lambda _, m: self._serve(*m[0].Value)}
        )
        self.macro("xlwings.Connect", job(), document)

    def _serve(self, kind, *request):
        if kind == "error":
            return _VALUE_ERROR
        xw.Book(impl=self.book).set_mock_caller()
        try:
            if kind == "run":
                command, names = request
                with self.book.during_macro(dict(name.split("=", 1) for name in names)):
                    exec(command, {})
                gc.unfreeze()  # unlike the add-in's Python, this one lives on
                return 0
            module, name, arguments = request
            rows = self.udfs.call_udf(module, name, [self._argument(a) for a in arguments])
            return tuple(tuple(self._result(value) for value in row) for row in rows)
        except Exception:
            self.crashes.append(traceback.format_exc())
            return ((0,),)
        finally:
            del xw.Book._mock_caller

    def _argument(self, value):
        if hasattr(value, "getCellRange"):
            return self.book.wrap(value.getCellRange())
        return OMITTED if value == "(omitted)" else float(value) if type(value) is int else value

    def _result(self, value):
        dated = hasattr(value, "toordinal")
        return float(value.toordinal() - self.book.epoch.toordinal()) if dated else value

    def macro(self, name, *arguments):
        url = f"vnd.sun.star.script:VBAProject.{name}?language=Basic&location=document"
        self.document.getScriptProvider().getScript(url).invoke(arguments, (), ())
        assert not self.crashes, self.crashes[0]

    def press(self, callback):
        self.macro(f"WeibullRibbon.{callback}", self.document)

    def run(self):
        """The sheet's own Run button."""
        self.macro("WeibullRibbon.WeibullRunActive")

    def cells(self, where):
        """By defined name, or as Sheet!A1:B2."""
        sheet, _, address = where.rpartition("!")
        if sheet:
            return self.sheet(sheet).getCellRangeByName(address)
        return self.document.NamedRanges.getByName(where).ReferredCells

    def sheet(self, name):
        return self.document.Sheets.getByName(name)

    def value(self, where):
        return self.cells(where).getDataArray()[0][0]

    def type(self, where, text):
        self.cells(where).setFormula(str(text))

    def select(self, where):
        self.document.CurrentController.select(self.cells(where))

    def filter(self, sheet, rows, by_table=False):
        """As if a filter hid these rows, counted from 1."""
        self.book.filters[sheet] = ([row - 1 for row in rows], by_table)

    def sequence(self, kind, entries):
        return import_uno().Any(f"[]{kind}", entries)

    def formula(self, text, rows=1, columns=1):
        """The values of an array formula; LibreOffice 7 does not spill."""
        if not self.document.Sheets.hasByName("Scratch"):
            self.document.Sheets.insertNewByName("Scratch", 99)
        self.sheet("Scratch").clearContents(1023)
        cells = self.sheet("Scratch").getCellRangeByPosition(0, 0, columns - 1, rows - 1)
        cells.setArrayFormula(text)
        values = [list(row) for row in cells.getDataArray()]
        assert not self.crashes, self.crashes[0]
        return values

    def reason(self, text):
        """Why a formula is refused, as the user would ask it."""
        self.formula(text)
        assert self.cells("Scratch!A1").Error, self.value("Scratch!A1")
        return self.why()

    def why(self):
        self.type("Scratch!Z99", "=WEIBULL_WHY(A1)")
        return self.value("Scratch!Z99")

    def contents(self, name):
        """A sheet's filled cells by row and column."""
        cursor = self.book.sheet(name).sheet.createCursor()
        cursor.collapseToSize(1, 1)
        cursor.gotoEndOfUsedArea(True)
        return {
            (i, j): value
            for i, row in enumerate(cursor.getDataArray())
            for j, value in enumerate(row)
            if value != ""
        }

    def save(self, path, kind="Calc MS Excel 2007 XML"):
        for chart in self.book.adjusted_charts:
            chart.follow_title_cells()
        self.document.storeToURL(path.as_uri(), _properties(FilterName=kind))
        return path
