"""Units whose months run across a row, or that stand on a further sheet of the claims' file."""

from contextlib import suppress
from pathlib import Path

import numpy as np

from weibull_core.tables.lexicon.phrases import says
from weibull_core.tables.roles.content import Content
from weibull_core.tables.roles.headers import Match
from weibull_core.tables.sources.grid import Grid, as_text, is_blank
from weibull_core.tables.sources.locating import Source, grids_of
from weibull_core.tables.sources.rows import is_total
from weibull_core.tables.values.dates import days_in

ACROSS = "→"  # in place of the sheet's name: turned, and its rows are not known to add up
_FEWEST_MONTHS, _TOP_ROWS = 3, 20


def turned_down(source: Source, sheet: str | None) -> Grid | None:
    """With a row for each month of each of its rows; None if it is not such a table."""
    if isinstance(source, Match):
        return None
    turned = [own for grid in grids_of(source, sheet) if (own := _turned(grid))]
    return turned[0] if len(turned) == 1 else None


def _turned(grid: Grid) -> Grid | None:
    for top, row in enumerate(grid.cells[:_TOP_ROWS]):
        days = days_in(row, grid.date_1904)
        months = np.flatnonzero(~np.isnat(days))
        steps = np.diff(days[months]).astype(np.int64)
        if months.size < _FEWEST_MONTHS or np.ptp(steps) > 3 or steps[0] < 7:
            continue
        body = [own for own in grid.cells[top + 1 :] if Content(own[months]).numeric]
        if not body or Content(body[0][months]).dated:
            return None
        left = list(range(months[0]))
        rows = [own for own in body if not any(is_total(as_text(own[i])) for i in left)] or body
        summed = len(rows) < len(body)
        rows = [own for own in rows if not any(says(as_text(own[i]), "cumulative") for i in left)]
        # Where the first column reads "Month" above "Units", its entry is the header of the units.
        corner = as_text(row[months[0] - 1])
        named = bool(rows and left) and (not corner or says(corner, "month|date"))
        headers = ["" if named else row[i] for i in left]
        units = f"Units ({as_text(rows[0][left[-1]])})" if named and len(rows) == 1 else "Units"
        cells = [
            [*own[left], row[i], 0 if is_blank(own[i]) else own[i]] for own in rows for i in months
        ]
        details = {"date_1904": grid.date_1904, "delimiter": grid.delimiter}
        return Grid.of(
            [[*headers, "Month", units], *cells], sheet="" if summed else ACROSS, **details
        )
    return None


def sheet_names(path: Path) -> list[str]:
    """Without reading the sheets; none of a text file."""
    from python_calamine import CalamineError, CalamineWorkbook

    with suppress(CalamineError), path.open("rb") as file:
        return CalamineWorkbook.from_filelike(file).sheet_names
    return []
