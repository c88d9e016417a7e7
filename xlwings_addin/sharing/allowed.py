"""What may leave the house. All that is not allowed stays, so a new page or warning is safe."""

import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from types import CodeType
from typing import Any

from weibull_core.errors import InputError
from weibull_core.tables.sources.grid import as_text
from weibull_core.text import place
from xlwings_addin.layout.elements import Block, Part
from xlwings_addin.layout.template import Template
from xlwings_addin.sharing.vehicles import (
    VEHICLE_COLUMNS,
    WITHHELD,
    vehicle_numbers,
    without_vehicles,
)
from xlwings_addin.yellow_cells.inputs import Inputs

# What the user typed to describe the report, and the columns that its figures are ranked by.
_SETTINGS = ("title", "unit", "currency", "by")
_COLUMNS = ("part", "group", "mode")
_FILTERS = "filters"  # a figure is wrong without the selection that it is for
_ROW_BY_ROW = ("T2", "Rows")  # sheets that hold nothing but a table of the other kind
_SHORTENED = 30  # signs; pages cut a long name off, but never shorter than this
_CURRENCY_CODE = 3  # signs
_PACKAGES = ("weibull_core", "xlwings_addin")


def public_template(template: Template) -> Template:
    """Under a key of its own, so that no run takes the copy for a template."""
    pages = tuple(page for page in template.pages if page.sheet not in _ROW_BY_ROW)
    return replace(template, key="shared", settings=(), tables=(), pages=pages)


def may_leave(part: Part) -> bool:
    return not isinstance(part, Block) or part.rows is not None or part.shared


class AllowedTexts:
    """The texts that the program's own code spells out, and the user's names for what is ranked.

    ``groups`` are further such names, which the inputs do not hold.
    """

    def __init__(self, inputs: Inputs, groups: Iterable[str] = ()) -> None:
        self._own, self._vehicles = set(_own_texts()), vehicle_numbers(inputs)
        self._own |= {column.key for table in inputs.template.tables for column in table.columns}
        self._names = {_folded(name) for name in (*_names(inputs), *_groups(inputs, groups))}
        self._lines = "\n".join(self._names)

    def __call__(self, text: str) -> str:
        if text in self._own or not text.strip():
            return text
        return without_vehicles(text, self._vehicles) if self._is_name(text) else WITHHELD

    def _is_name(self, text: str) -> bool:
        """Also one of several parts that a cell lists, or the start of a long name."""
        folded = _folded(text)
        if folded in self._names:
            return True
        end = "" if len(text) >= _SHORTENED else r"(?!\w)"
        return bool(re.search(rf"(?<!\w){re.escape(folded)}{end}", self._lines))


def _folded(text: str) -> str:
    return " ".join(text.split()).casefold()


def _names(inputs: Inputs) -> Iterator[str]:
    yield from (as_text(inputs.raw.get(key)) for key in _SETTINGS)
    for name, table in inputs.understood.items():
        if len(currency := table.units.get("cost") or "") <= _CURRENCY_CODE:
            yield currency
        for key in table.values if name == _FILTERS else _COLUMNS:
            if key in table:
                yield from map(as_text, set(table[key].tolist()))


def _groups(inputs: Inputs, further: Iterable[str]) -> set[str]:
    """The values of the column that the user divides by, unless they are single vehicles."""
    by, tables = as_text(inputs.raw.get("by")), inputs.template.tables
    if not (by and tables and (table := inputs.understood.get(tables[0].key)) is not None):
        return set()
    with suppress(InputError):  # the analysis had no use for the setting
        found = table.match.found
        if found.get(by, table.match.index(by)) not in map(found.get, VEHICLE_COLUMNS):
            return {*table.labels(by, place("by")).tolist(), *further}
    return set()


def _own_texts() -> Iterator[str]:
    """Such as a column's key or the header "Eckel". No user's text can be among them."""
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] in _PACKAGES and module.__spec__:
            loader: Any = module.__spec__.loader
            yield from _texts_in(loader.get_code(name))


def _texts_in(constant: object) -> Iterator[str]:
    if isinstance(constant, str):
        yield constant
    elif isinstance(constant, CodeType):
        yield from _texts_in(constant.co_consts)
    elif isinstance(constant, tuple | frozenset):
        for entry in constant:
            yield from _texts_in(entry)
