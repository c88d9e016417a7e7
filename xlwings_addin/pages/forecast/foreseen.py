"""What the reserve foresaw at the last data cut, against what has come. It is kept on History."""

from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import Floats, floats
from weibull_core.studies.reserve.result import Reserve
from weibull_core.tables.values.dates import parse_date
from weibull_core.text import Text, joined
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import Block, Paragraph, fields
from xlwings_addin.pages.common import FROM, TO
from xlwings_addin.yellow_cells.filling import plain_cell
from xlwings_addin.yellow_cells.placing import Cells

_SENTENCE = Paragraph("history_came", 6, "body")
# Beside the printed page: twelve months for each of two data cuts.
_TABLE = Block("history_foreseen", 1, fields("date", "date", *["count"] * 8), 25, column=20)
FORESEEN_PARTS = (_SENTENCE, _TABLE)
_CUT = Text("Data cut", "Datenstand")
_HEADER = (
    _CUT,
    Text("Up to", "Bis zum"),
    Text("So far", "Bisher"),
    *(Text("To come", "Erwartet"), FROM, TO),
    Text("Cost so far", "Kosten bisher"),
    *(Text("To come", "Erwartet"), FROM, TO),
)


class _Row(NamedTuple):
    cut: date
    end: date
    figures: Floats  # claims and cost: so far, and the range to come; NaN without a price


@dataclass(frozen=True)
class Foreseen:
    rows: tuple[_Row, ...] = ()

    @classmethod
    def read(cls, cells: Cells) -> "Foreseen":
        """A table that the user has typed into counts as none."""
        if (grid := cells.read(_TABLE.name)) is None:
            return cls()
        try:
            rows = [[*map(plain_cell, row)] for row in grid.cells[1:].tolist() if row[0] != ""]
            return cls(tuple(_row(row, grid.date_1904) for row in rows))
        except (InputError, ValueError, TypeError):
            return cls()

    def including(self, reserve: Reserve | None) -> "Foreseen":
        """This run's outlook, after that of the data cut before."""
        # An export that begins on some day may have dropped claims, which would hide new ones.
        if reserve is None or reserve.forecast.study.fleet.claims_from:
            return Foreseen()
        cut, (claims, cost) = reserve.forecast.study.fleet.data_cut, _so_far(reserve)
        before = max((row.cut for row in self.rows if row.cut < cut), default=None)
        rows = [row for row in self.rows if row.cut == before][:12]
        for period in reserve.cumulative:
            count, money = period.amount.claims, period.amount.cost
            costs = [cost, *vars(money).values()] if money else [np.nan] * 4
            rows.append(_Row(cut, period.last, floats([[claims, *vars(count).values()], costs])))
        return Foreseen(tuple(rows))

    def content(self) -> Content:
        rows = [[row.cut, row.end, *row.figures.ravel().tolist()] for row in self.rows]
        content: Content = {_TABLE.name: [_HEADER, *rows]} if rows else {}
        return content | ({_SENTENCE.name: said} if rows and (said := self._compared()) else {})

    def _compared(self) -> Text | None:
        now = self.rows[-1]
        earlier = [row for row in self.rows if row.cut < now.cut]
        if not earlier or now.cut > earlier[-1].end:
            return None
        days = [day.toordinal() for day in (earlier[0].cut, *(row.end for row in earlier))]
        table = floats([np.zeros(6), *(row.figures[:, 1:].ravel() for row in earlier)])
        due = floats([np.interp(now.cut.toordinal(), days, own) for own in table.T]).reshape(2, 3)
        came = now.figures[:, 0] - earlier[0].figures[:, 0]
        if came[0] < 0:  # another selection
            return _FEWER(cut=earlier[0].cut)
        claims, cost = (
            dict(zip(("came", "expected", "lower", "upper"), (own, *foreseen), strict=True))
            for own, foreseen in zip(came.tolist(), due.tolist(), strict=True)
        )
        priced = np.isfinite([*cost.values()]).all()
        return joined([_CAME(cut=earlier[0].cut, **claims), *([_COST(**cost)] if priced else [])])


def _row(cells: list[Any], date_1904: bool) -> _Row:
    cut, end = (parse_date(cell, _CUT, date_1904) for cell in cells[:2])
    return _Row(
        cut, end, floats([np.nan if v in ("", None) else v for v in cells[2:]]).reshape(2, 4)
    )


def _so_far(reserve: Reserve) -> tuple[float, float]:
    selection = next(iter(reserve.exports.values())).tally.selection
    claims, entered = reserve.claims_so_far, reserve.forecast.plan.cost_per_claim
    if entered is not None or selection.costs is None:
        return claims, claims * (np.nan if entered is None else entered)
    return claims, float(np.nansum(selection.costs * selection.weights))


_CAME = Text(
    "Since {cut}, {came:,.0f} claims have come, against {expected:,.0f} forecast then "
    "({lower:,.0f} to {upper:,.0f}).",
    "Seit dem {cut} kamen {came:,.0f} Fälle; erwartet waren {expected:,.0f} ({lower:,.0f} bis "
    "{upper:,.0f}).",
)
_COST = Text(
    "They cost {came:,.0f}, against {expected:~} forecast ({lower:~} to {upper:~}).",
    "Sie kosteten {came:,.0f} bei erwarteten {expected:~} ({lower:~} bis {upper:~}).",
)
_FEWER = Text(
    "The export holds fewer claims than that of {cut}, so what has come since cannot be told.",
    "Der Export enthält weniger Fälle als der zum {cut}; was seither kam, lässt sich nicht sagen.",
)
