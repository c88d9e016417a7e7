"""From raw cells to typed columns. Each column may settle how the others are written."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import Bools, Ints
from weibull_core.progress import counted
from weibull_core.tables.roles.headers import Column
from weibull_core.tables.sources.grid import as_labels, as_text, distinct, error_name, is_blank
from weibull_core.tables.sources.rows import RowGroup
from weibull_core.tables.values.dates import ORDERS, DateColumn
from weibull_core.tables.values.numbers import NO_NUMBER, NumberColumn
from weibull_core.text import Text

if TYPE_CHECKING:
    from weibull_core.tables.table import Table

_DATES_LOOKED_AT = 20  # of each column, for the country that the file comes from
_LONGEST_QUOTE = 60


def parse(
    table: "Table", columns: Sequence[Column], order: str | None, sign: str | None, date_1904: bool
) -> tuple["Table", list[Text]]:
    """Fills the table with these columns, but for those on which it returns a question."""
    coded, dates, numbers = {}, {}, {}
    for column in counted([own for own in columns if own.kind != "text"], _READING):
        key, periods = column.key, column.kind == "month"
        coded[key] = distinct(table.raw(table.match.found[key]))
        cells, label = coded[key][1], _COLUMN(title=table.title(key))
        if column.dated:
            dates[key] = DateColumn.of(cells, label, date_1904, periods, periods, table.header(key))
        else:
            numbers[key] = NumberColumn.of(cells, label)
    orders = set(ORDERS).intersection(*(own.possible_orders() for own in dates.values()))
    hint = _decimal_hint(table.match.grid.delimiter, [*numbers.values()], [*dates.values()])
    unclear: dict[bool, Text] = {}  # one setting settles all dates, and one all numbers
    for column in columns:
        if (key := column.key) not in coded:
            table = table.holding(**{key: as_labels(table.raw(table.match.found[key]))})
            continue
        try:
            values, notices = (
                (dates[key].read(order, orders), [])
                if column.dated
                else numbers[key].read(sign, hint, column.kind == "whole")
            )
        except InputError as error:
            unclear.setdefault(column.dated, error.text)
            continue
        table = table.holding(**{key: values[coded[key][0]]}).noting(*notices)
        table = table.with_faults(key, _faults(column, table.rows, *coded[key], np.isnan(values)))
    units = {key: own.unit for key, own in numbers.items() if own.unit}
    spans = {key: own.spans[coded[key][0]] for key, own in dates.items() if (own.spans > 1).any()}
    return replace(table, units=units, spans=spans), list(unclear.values())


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


def _faults(
    column: Column, rows: Ints, codes: Ints, cells: list[Any], empty: Bools
) -> Iterator[RowGroup]:
    """The rows of each of the distinct ``cells`` that gave no value and is no blank."""
    affected = np.isin(codes, [i for i in np.flatnonzero(empty) if not is_blank(cells[i])])
    groups = defaultdict(list)
    for row, code in zip(rows[affected].tolist(), codes[affected].tolist(), strict=True):
        groups[code].append(row)
    for code, group in groups.items():
        text = _ERROR if error_name(cells[code]) else _NO_DATE if column.dated else NO_NUMBER
        cell = as_text(cells[code])[:_LONGEST_QUOTE]
        yield RowGroup(np.array(group), text(label=column.label, cell=cell))


_ERROR = Text("{label} is the error {cell}", "{label} ist der Fehlerwert {cell}")
_NO_DATE = Text("{label}: “{cell}” is not a date", "{label}: „{cell}“ ist kein Datum")
_READING = Text("Reading column {n} of {of} …", "Lese Spalte {n} von {of} …")
_COLUMN = Text("Column {title}", "Spalte {title}")
