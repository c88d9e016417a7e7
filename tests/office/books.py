"""Filled workbooks for the tests that need LibreOffice."""

import io
import re
from dataclasses import replace
from functools import cache, lru_cache

import openpyxl
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from xlwings_addin.analyses import TEMPLATES
from xlwings_addin.examples import example_filling
from xlwings_addin.layout.elements import Chart
from xlwings_addin.pages.forecast.history import HISTORY_PAGE
from xlwings_addin.workbook.book import build_workbook
from xlwings_addin.workbook.package import pack, unpack
from xlwings_addin.yellow_cells.filling import FilledTable, Filling


@cache
def small_filling():
    """Every fifth claim of the example, in a fifth of its fleet."""
    whole = example_filling("forecast", "en")
    claims = whole.tables["claims"]
    settings = whole.settings | {"units": 4000.0, "model": "weibull2", "driver": "distance"}
    return Filling(settings, {"claims": FilledTable(claims.rows[::5], claims.headers)})


@cache
def small_book():
    return _lean_book(TEMPLATES["forecast"], small_filling())


@cache
def lean_example(key="forecast"):
    return _lean_book(TEMPLATES[key], example_filling(key, "en"))


@cache
def empty_book(key, language="en"):
    return build_workbook(TEMPLATES[key], language, macros=True)


def _lean_book(template, filling):
    """Without the charts and further pages, which take most of LibreOffice's time."""
    pages = tuple(
        replace(page, parts=tuple(part for part in page.parts if not isinstance(part, Chart)))
        for page in template.pages
        if not page.optional or page is HISTORY_PAGE
    )
    return build_workbook(replace(template, pages=pages), "en", filling, macros=True)


@cache
def blank_book():
    """Excel's Book1, for the buttons that need no workbook."""
    openpyxl.Workbook().save(file := io.BytesIO())
    return file.getvalue()


@lru_cache(16)
def without_charts(data, but_on=None):
    """As if the user had deleted them. Every cell stays."""
    parts = unpack(data)
    sheets = re.findall(r'<sheet name="(.+?)"', parts["xl/workbook.xml"].decode())
    for number, sheet in enumerate(sheets, 1):
        if sheet != but_on:
            name = f"xl/worksheets/sheet{number}.xml"
            parts[name] = re.sub(rb"<drawing [^>]*>", b"", parts[name])
    return pack(parts)


def in_1904(data):
    """The same dates under the other date system. The charts are lost on the way."""
    book, file = openpyxl.load_workbook(io.BytesIO(data)), io.BytesIO()
    book.epoch = CALENDAR_MAC_1904
    book.save(file)
    return file.getvalue()
