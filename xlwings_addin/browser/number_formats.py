"""A cell's value as Excel shows it under one of the workbook's number formats."""

import operator
import re
from datetime import date

from weibull_core.text import Language, neutral
from xlwings_addin.layout.axes import month_label
from xlwings_addin.layout.blocks import Cell

_SECTION = re.compile(r"(?:\[([<>]=?)([-\d.]+)\])?(.*)")
_DIGITS = re.compile(r"(#,##)?0(?:\.(0*)(#*))?(E\+00)?(%)?")
_TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def shown(value: Cell, number_format: object, language: Language) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    pattern = str(number_format)
    if isinstance(value, date):
        is_month = "yyyy" in pattern and "dd" not in pattern
        return (month_label(value) if is_month else neutral("{day}")(day=value)).render(language)
    digits = _DIGITS.fullmatch(_section(pattern, value))
    if digits is None:
        return neutral("{n:.10g}")(n=value).render(language)
    grouped, fixed, optional, exponent, percent = digits.groups("")
    number = value * 100 if percent else value
    decimals = f"{number:.{len(fixed + optional)}f}".partition(".")[2].rstrip("0")
    spec = f"{',' * bool(grouped)}.{max(len(fixed), len(decimals))}{'E' if exponent else 'f'}"
    sign = "\N{NO-BREAK SPACE}%" if percent else ""
    return neutral(f"{{n:{spec}}}{sign}")(n=number).render(language)


def _section(pattern: str, value: float) -> str:
    """The first whose condition holds."""
    for section in pattern.split(";"):
        found = _SECTION.fullmatch(section)
        assert found
        if not found[1] or _TESTS[found[1]](value, float(found[2])):
            return found[3]
    return "General"
