"""What a run sets in an open workbook's charts besides cells: the limits, and the legend."""

import sys
from collections.abc import Iterable
from datetime import date
from typing import Any

from weibull_core.tables.values.dates import epoch
from weibull_core.text import Text
from xlwings_addin.excel import OpenBook
from xlwings_addin.layout import plot
from xlwings_addin.layout.blocks import Blocks
from xlwings_addin.layout.elements import Chart, Page

_X_AXIS, _Y_AXIS = 1, 2  # Excel's xlCategory and xlValue
_MAC_NAMES = {
    "MinimumScale": "minimum_scale",
    "MaximumScale": "maximum_scale",
    "MajorUnit": "major_unit",
}


def adjust_charts(book: OpenBook, pages: Iterable[Page], blocks: Blocks) -> Text | None:
    """Call it once the blocks are written. It never raises; it returns what the user must know."""
    failed = []
    for page in pages:
        for part in page.parts:
            if isinstance(part, Chart) and part.name in blocks:
                try:
                    _adjust(book, page, part, blocks[part.name])
                except Exception:  # COM and AppleScript have their own errors; the result stands
                    failed.append(page.sheet)
    return _NOT_ADJUSTED(sheets=list(dict.fromkeys(failed))) if failed else None


def _adjust(book: OpenBook, page: Page, part: Chart, cells: plot.ChartCells) -> None:
    block, sheet = book.range(part.name), book.sheet_of(page)
    if block is None or sheet is None:
        return
    # First the series: Excel has no axes to offer while all of them are hidden.
    block.column_width = plot.COLUMN_WIDTH
    data, left = block.sheet, block.column
    for column in plot.unused_columns(part, cells)[::2]:
        data.range((1, left + column), (1, left + column + 1)).column_width = 0
    for chart in sheet.charts:  # the user may have deleted it, or made copies
        if chart.name == part.name:
            for kind, row in ((_X_AXIS, plot.X_ROW), (_Y_AXIS, plot.Y_ROW)):
                _set_limits(_Axis(chart, kind), plot.limits(cells, row), book.date_1904)


class _Axis:
    """One axis by COM's names, on Windows and on a Mac."""

    def __init__(self, chart: Any, kind: int) -> None:
        self._mac = sys.platform == "darwin"
        if self._mac:
            from xlwings._xlmac import kw

            which = kw.category_axis if kind == _X_AXIS else kw.value_axis
            self._api = chart.api[1].get_axis(axis_type=which, which_axis=kw.primary_axis)
        else:
            self._api = chart.api[1].Axes(kind)

    def get(self, name: str) -> Any:
        return getattr(self._api, _MAC_NAMES[name]).get() if self._mac else getattr(self._api, name)

    def set(self, name: str, value: float) -> None:
        if self._mac:
            getattr(self._api, _MAC_NAMES[name]).set(value)
        else:
            setattr(self._api, name, value)


def _set_limits(axis: _Axis, limits: plot.Limits, date_1904: bool) -> None:
    low, high = (
        (end - epoch(date_1904)).days if isinstance(end, date) else end
        for end in (limits.low, limits.high)
    )
    ends = [("MinimumScale", low), ("MaximumScale", high)]
    if low >= axis.get("MaximumScale"):  # the ends must not cross on the way
        ends.reverse()
    for name, value in [*ends, ("MajorUnit", limits.step)]:
        if value is not None:
            axis.set(name, float(value))


_NOT_ADJUSTED = Text(
    "The results are complete, but Excel did not let the charts on {sheets} be adjusted. They may "
    "lack a curve or show an earlier range. Lift any sheet protection and run again.",
    "Die Ergebnisse sind vollständig, aber Excel ließ die Diagramme auf {sheets} nicht anpassen. "
    "Es kann eine Kurve fehlen oder ein früherer Bereich zu sehen sein. Bitte einen Blattschutz "
    "aufheben und neu berechnen.",
)
