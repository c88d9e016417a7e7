"""Finding a Nevada chart in a sheet: one row of headers, the shipments and the returns."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta

import numpy as np

from weibull_core.tables.lexicon.phrases import is_mark, says
from weibull_core.tables.nevada.columns import NEVADA_COLUMNS, SHIP_MONTH, is_count, labels_in
from weibull_core.tables.nevada.periods import COUNTED, read_label
from weibull_core.tables.roles.headers import Match
from weibull_core.tables.roles.matching import by_headers, require_certain
from weibull_core.tables.sources.grid import Cells, Grid, as_text, each, is_blank
from weibull_core.tables.sources.locating import Source, grids_of, locate
from weibull_core.tables.sources.rows import is_total
from weibull_core.tables.values.dates import SERIALS, epoch
from weibull_core.tables.values.numbers import numbers_in

_HEADER_ROWS = 30  # that are searched
_NEXT_PERIOD = {1, -3, -11}  # from one number to the next, also after Q4 or December


def find_chart(source: Source, picks: Mapping[str, str], sheet: str | None) -> Match:
    """The chart with a row for each shipment, under a single row of headers."""
    match = locate(_at_its_header(source, picks, sheet), NEVADA_COLUMNS, picks, sheet)
    match = match.with_cells(np.where(each(match.grid.cells, _is_void, bool), "", match.grid.cells))
    if "shipped" not in picks and (turned := _turned(match.grid)):
        return turned
    if isinstance(source, Match) and "shipped" not in picks:
        match = _as_pasted(match)
    match = _numbered(match) or _one_header_row(match)
    if "shipped" not in match.found or "ship_month" in match.unsure:
        return match  # the reader asks for the column
    if "ship_month" not in {*match.found, *picks}:
        match = _with_row_labels(match)
    return _with_years(match)


def _at_its_header(source: Source, picks: Mapping[str, str], sheet: str | None) -> Source:
    """A row of periods looks like data to the general reader, so the header is sought here."""
    if isinstance(source, Match):
        own = _header_of(source.grid, {})
        return own if own and own.header > source.header and "shipped" in own.found else source
    headers = [match for grid in grids_of(source, sheet) if (match := _header_of(grid, picks))]
    headers = [match for match in headers if "shipped" in match.found] or headers
    return replace(headers[0], found={}, unsure={}) if len(headers) == 1 else source


def _header_of(grid: Grid, picks: Mapping[str, str]) -> Match | None:
    def score(match: Match) -> tuple[int, bool]:
        labels = labels_in(match, match.header)
        words = [i for i in match.found.values() if re.match(r"[^\W\d]", match.names[i])]
        named = sum(not labels[i] for i in words) + len(match.unsure)
        return named, _is_period_row(match, match.header)

    rows = range(min(_HEADER_ROWS, len(grid.cells)))
    matches = (by_headers(Match(grid, row, {}, picks=picks), NEVADA_COLUMNS) for row in rows)
    return max((match for match in matches if any(score(match))), key=score, default=None)


def _is_period_row(match: Match, row: int, column: int = 0) -> bool:
    """Whether periods, and not a quantity and its returns, stand from this column on."""
    return sum(label.kind != "number" for label in labels_in(match, row)[column:] if label) > 1


def _is_void(cell: object) -> bool:
    """A pivot table writes “(blank)” for the rows and columns without a label."""
    text = as_text(cell)
    return is_mark(text, "no_entry") or (text.startswith("(") and says(text, "blank"))


def _in_calendar(cell: object, grid: Grid) -> bool:
    return (label := read_label(cell, grid.date_1904)) is not None and label.kind not in COUNTED


def _turned(grid: Grid) -> Match | None:
    """A chart with a column for each shipment, and the units shipped in its first row."""
    cells = grid.cells[(grid.cells != "").any(axis=1)]
    for top, row in enumerate(cells[: min(_HEADER_ROWS, len(cells) - 3)]):
        columns = [i for i, cell in enumerate(cells[top + 1]) if is_count(cell) and row[i] != ""]
        columns = [i for i in columns if not is_total(as_text(row[i]))]
        if len(columns) < 2 or not all(_in_calendar(cell, grid) for cell in row[columns]):
            continue
        body, first = cells[top + 1 :], columns[0]
        body = body[[not (first and is_total(as_text(own[first - 1]))) for own in body]]
        block = body[:, columns]
        if any(is_count(cell) or read_label(cell) for cell in body[:1, :first].flat):
            return None  # a shipment stands beside them
        units, *returns = np.nan_to_num(numbers_in(block))
        counts = each(block, lambda cell: is_blank(cell) or is_count(cell), bool).all()
        if not counts or (units <= sum(returns)).any():
            return None
        named = first and any(body[1:, first - 1])
        periods = body[1:, first - 1] if named else range(1, len(body))
        headers = [*(column.label.en for column in NEVADA_COLUMNS), *periods]
        turned = grid.rebuilt(headers, [row[columns], *block])
        return Match(turned, 0, {"ship_month": 0, "shipped": 1})
    return None


def _as_pasted(match: Match) -> Match:
    """In the workbook, pasted headers may show that the columns are not in the labels' order."""
    own = by_headers(Match(match.grid, match.header, {}), NEVADA_COLUMNS).found
    given = match.found["shipped"]
    if own.get("shipped", given) == given:
        return match
    counts = any(map(is_count, match.body[:, given]))
    if counts and given not in own.values() and not labels_in(match, match.header)[given]:
        require_certain(replace(match, unsure={"shipped": [given, own["shipped"]]}), NEVADA_COLUMNS)
    return replace(match, found=own)


def _numbered(match: Match) -> Match | None:
    """A chart without headers gets 1, 2, 3 above its returns; its shape tells what they are."""
    cells, found = match.grid.cells, match.found
    top, used = int((cells != "").any(axis=1).argmax()), (cells != "").any(axis=0)
    first, last = int(used.argmax()), int(used.cumsum().argmax())
    labelled = labels_in(match, top)[first] and not is_count(cells[top, first])
    if "shipped" not in found and labelled and first < last:
        found = {"ship_month": first, "shipped": first + 1}
    if (shipped := found.get("shipped")) is None:
        return None
    others = replace(match, found=found).free.values()
    if match.header >= 0 and not any(others) and any(map(is_count, match.body[:1, shipped])):
        top = match.header + 1
    elif not is_count(cells[top, shipped]) or _is_period_row(match, top, shipped):
        return None
    before = max(found.values())
    headers = [str(i - before) if before < i <= last else "" for i in range(cells.shape[1])]
    grid = match.grid.from_row(top).rebuilt(headers, list(cells[top:].T))
    return Match(replace(grid, first_row=grid.first_row - 1), 0, found, picks=match.picks)


def _one_header_row(match: Match) -> Match:
    """Joins a header of two rows, such as "Returns" or the year above the months."""
    cells, top, free = match.grid.cells.copy(), match.header, list(match.free)
    if "shipped" not in match.found or top < 0:
        return match
    if top + 1 < len(cells) and _continues_header(match):
        upper = [i for i, cell in enumerate(match.body[0]) if i not in free or cell == ""]
        top += 1
        cells[top, upper] = cells[top - 1, upper]
    above = cells[top - 1] if top else np.full(cells.shape[1], "")
    for i, year in zip(free, _filled_on(above[free]), strict=True):
        total = cells[top, i] == "" and is_total(as_text(above[i]))  # a pivot table's, of a year
        cells[top, i] = above[i] if total else _in_year(cells[top, i], year)
    return replace(match.with_cells(cells), header=top)


def _continues_header(match: Match) -> bool:
    """Periods in a row, with no shipment beside them. A row of data with a slip is none."""
    row, labels = match.body[0], labels_in(match, match.header + 1)
    beside = any(labels[i] or re.search(r"\d", as_text(row[i])) for i in match.found.values())
    periods = [label for i in match.free if (label := labels[i])]
    steps = np.diff([label.value for label in periods if label.kind == "number"])
    return not beside and len(periods) > 1 and set(steps.tolist()) <= _NEXT_PERIOD


def _filled_on(cells: Cells) -> Cells:
    """A merged cell holds its value only once."""
    return cells[np.maximum.accumulate(np.where(cells != "", np.arange(cells.size), 0))]


def _in_year(cell: object, year: object) -> object:
    own, around = read_label(cell), read_label(year)
    if not (own and around and around.kind == "date" and around.months == 12):
        return cell
    if own.kind == "number" and own.months == 3:
        return f"Q{own.value} {around.value // 12}"
    month = own.value + (own.kind == "name")
    dated = own.kind in ("name", "number") and 1 <= month <= 12
    return f"{around.value // 12}-{month:02d}" if dated else cell


def _with_row_labels(match: Match) -> Match:
    """Under any header, a column of dates or of months' names says when the units were shipped."""
    rows = match.body[each(match.body[:, match.found["shipped"]], is_count, bool)]
    periods = labels_in(match, match.header)
    for i in (i for i in match.free if not periods[i]):
        dated = sum(_in_calendar(cell, match.grid) for cell in rows[:, i])
        if 2 * dated > len(rows) and not _is_money(rows[:, i]):
            return replace(match, found=match.found | {"ship_month": i})
    return match


def _is_money(cells: Cells) -> bool:
    """Amounts can pass for Excel's serials, but they do not fall on a month's first or last day."""
    amounts = [int(text) for text in map(as_text, cells) if text.isdecimal()]
    return any((epoch() + timedelta(own + 1)).day > 2 for own in amounts if own in SERIALS)


def _with_years(match: Match) -> Match:
    """Year and month of shipment in two columns become one label."""
    years = [i for i, name in enumerate(match.names) if says(name, "year", SHIP_MONTH.beside)]
    month = match.found.get("ship_month")
    if month is None or not years or years[0] == month:
        return match
    cells, start = match.grid.cells.copy(), match.header + 1
    own = zip(cells[start:, month], _filled_on(cells[start:, years[0]]), strict=True)
    cells[start:, month] = [_in_year(cell, year) for cell, year in own]
    return match.with_cells(cells)
