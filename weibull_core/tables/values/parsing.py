"""From raw cells to typed columns. Each column may settle how the others are written."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import Ints
from weibull_core.progress import counted
from weibull_core.tables.roles.headers import Column
from weibull_core.tables.sources.grid import Cells, as_labels, distinct, error_name, is_blank, plain
from weibull_core.tables.sources.rows import RowGroup
from weibull_core.tables.values.dates import ORDERS, DateColumn
from weibull_core.tables.values.numbers import NO_NUMBER, NumberColumn
from weibull_core.text import Text

if TYPE_CHECKING:
    from weibull_core.tables.table import Table

_DATES_LOOKED_AT = 20  # of each column, for the country that the file comes from
_QUOTED = 60  # characters of a cell


def parse(
    table: "Table", columns: Sequence[Column], order: str | None, sign: str | None, date_1904: bool
) -> tuple["Table", list[Text]]:
    """Fills the table with these columns, but for those on which it returns a question."""
    found = table.match.found
    codes, dates, numbers = {}, {}, {}
    for column in counted(columns, _READING):
        key, label = column.key, _COLUMN(title=table.title(column.key))
        if column.dated:
            (codes[key], cells), periods = distinct(table.raw(found[key])), column.kind == "month"
            dates[key] = DateColumn.of(cells, label, date_1904, periods, periods, table.header(key))
        elif column.numeric:
            numbers[key] = NumberColumn.of(table.raw(found[key]), label)
    orders = set(ORDERS).intersection(*(own.possible_orders() for own in dates.values()))
    hint = _decimal_hint(table.match.grid.delimiter, [*numbers.values()], [*dates.values()])
    unclear: dict[bool, Text] = {}  # one setting settles all dates, and one all numbers
    values: dict[str, NDArray[Any]] = {}
    for column in columns:
        try:
            if (key := column.key) in dates:
                values[key] = dates[key].read(order, orders)[codes[key]]
            elif key in numbers:
                values[key], notices = numbers[key].read(sign, hint, column.kind == "whole")
                table = table.noting(*notices)
            else:
                values[key] = as_labels(table.raw(found[key]))
                continue
            empty = replace(table, rows=table.rows[np.isnan(values[key])])
            table = table.with_faults(key, _faults(column, empty.rows, empty.raw(found[key])))
        except InputError as error:
            unclear.setdefault(column.dated, error.text)
    units = {key: own.unit for key, own in numbers.items() if own.unit}
    spans = {key: own.spans[codes[key]] for key, own in dates.items() if (own.spans > 1).any()}
    return replace(table, values=values, units=units, spans=spans), list(unclear.values())


def _decimal_hint(
    delimiter: str, numbers: list[NumberColumn], dates: list[DateColumn]
) -> str | None:
    """The decimal sign that the rest of the file suggests."""
    if proven := set().union(*(column.proven_signs() for column in numbers)):
        return proven.pop() if len(proven) == 1 else None
    first = (cell for column in dates for cell in column.cells[:_DATES_LOOKED_AT])
    written = [cell for cell in first if isinstance(cell, str)]
    if delimiter == ";" or any(re.match(r"\s*\d\d?\.\d\d?\.\d", cell) for cell in written):
        return ","
    return "." if delimiter == "," or any("/" in cell for cell in written) else None


def _faults(column: Column, rows: Ints, cells: Cells) -> Iterator[RowGroup]:
    """Of these cells without a value, the rows of each that is no blank."""
    groups = defaultdict(list)
    for row, cell in zip(rows.tolist(), cells, strict=True):
        groups[cell].append(row)
    for cell, group in (own for own in groups.items() if not is_blank(own[0])):
        text = _ERROR if error_name(cell) else _NO_DATE if column.dated else NO_NUMBER
        yield RowGroup(np.array(group), text(label=column.label, cell=plain(cell)[:_QUOTED]))


_ERROR = Text("{label} is the error {cell}", "{label} ist der Fehlerwert {cell}")
_NO_DATE = Text("{label}: “{cell}” is not a date", "{label}: „{cell}“ ist kein Datum")
_READING = Text("Reading column {n} of {of} …", "Lese Spalte {n} von {of} …")
_COLUMN = Text("Column {title}", "Spalte {title}")
