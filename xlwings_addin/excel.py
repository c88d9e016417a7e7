"""An open workbook, through xlwings. Every range call is slow, so cells move in blocks."""

import re
from collections.abc import Iterable
from datetime import date
from typing import Any

from weibull_core.errors import InputError
from weibull_core.progress import counted
from weibull_core.tables.sources.grid import Grid
from weibull_core.tables.values.dates import epoch
from weibull_core.text import Language, Text
from xlwings_addin import excel_calls
from xlwings_addin.excel_calls import block
from xlwings_addin.layout.blocks import LONGEST_TEXT, Blocks
from xlwings_addin.layout.by_column import WRITING_ROWS
from xlwings_addin.layout.elements import SHEET_ROWS, Block, Page, Paragraph, Rows

_PORTION = 300_000  # rows a call; a whole sheet in one array may exhaust a 32-bit Excel
_LONGEST_STATUS = 250  # characters; Excel refuses more than 255
_VISIBLE = (True, -1)  # on a Mac, and COM's xlSheetVisible
_LIST_SIGN = re.compile("[,;]")  # between a selection's areas; it follows Excel's language


class OpenBook:
    def __init__(self, book: Any, language: Language = "en") -> None:
        self.language: Language = language  # of the status bar
        # Excel closes an untouched Book1 when a file opens, and then it cannot be asked again.
        self.book, self.app = book, book.app
        self.date_1904 = excel_calls.date_1904(book)
        self._ranges: dict[str, Any] = {}
        self._unfiltered: set[str] = set()

    def show_progress(self, text: Text) -> None:
        self.app.status_bar = text.render(self.language)[:_LONGEST_STATUS]

    def calculate(self) -> None:
        """Under manual calculation a formula shows what it gave when it was last asked."""
        if self.app.calculation == "manual":
            self.app.calculate()

    def range(self, name: str) -> Any:
        if name not in self._ranges:
            self._ranges[name] = self._look_up(name)
        return self._ranges[name]

    def forget_ranges(self) -> None:
        """After cells have moved."""
        self._ranges.clear()

    def _look_up(self, name: str) -> Any:
        """None if the name does not exist or its cells have been deleted."""
        if name not in self.book.names:
            return None
        entry = self.book.names[name]
        try:
            return entry.refers_to_range
        except Exception:
            if "#" in entry.refers_to:  # #REF!, in Excel's language
                return None
            raise

    def corner(self, name: str) -> tuple[int, int] | None:
        cells = self.range(name)
        return None if cells is None else (cells.row, cells.column)

    def read(self, name: str, rows_below: int | None = 0, rows_above: int = 0) -> Grid | None:
        if (cells := self.range(name)) is None:
            return None
        if rows_below is None:
            rows_below = max(_last(cells.sheet.used_range)[0] - cells.row, 0)
        rows_above = min(rows_above, cells.row - 1)
        if more := rows_above + rows_below:
            cells = block(cells, more + 1, cells.shape[1], -rows_above)
        return self._grid(cells)

    def selected_table(self, from_top: bool = False) -> Grid:
        """The selection; for one cell, its table's columns down to the end of the sheet.

        Excel's own idea of a table ends at the first empty row, which would cut the claims short.
        """
        self.calculate()
        cells = self.app.selection
        if cells is None or _LIST_SIGN.search(cells.address):
            raise InputError(_SELECT_ONE)
        sheet, one_cell = cells.sheet, cells.shape == (1, 1)
        cells = cells.current_region if one_cell else cells
        first = (1 if from_top and one_cell else cells.row, cells.column)
        (used_row, used_column), (row, column) = _last(sheet.used_range), _last(cells)
        last = (used_row if one_cell else min(row, used_row), min(column, used_column))
        return self._grid(sheet.range(first, (max(last[0], first[0]), max(last[1], first[1]))))

    def _grid(self, cells: Any) -> Grid:
        where = {"first_row": cells.row, "first_column": cells.column, "sheet": cells.sheet.name}
        return Grid.of(excel_calls.values(cells), date_1904=self.date_1904, **where)

    def unfilter(self, sheet: Any) -> None:
        """Excel leaves out the rows that a filter hides when it clears, and writes wrong ones."""
        if (name := sheet.name) not in self._unfiltered:
            excel_calls.show_all_data(sheet)
            self._unfiltered.add(name)

    def clear_down(self, name: str) -> None:
        """The named row and all below it."""
        cells = self.range(name)
        self.unfilter(cells.sheet)
        block(cells, SHEET_ROWS - cells.row + 1, cells.shape[1]).clear_contents()

    def clear(self, pages: Iterable[Page]) -> None:
        for page in pages:
            for part in page.parts:
                if (cells := self.range(part.name)) is None:
                    continue
                self.unfilter(cells.sheet)
                if isinstance(part, Paragraph):
                    cells.raw_value = ""  # Excel refuses to clear a part of merged cells
                elif isinstance(part, Block) and part.rows is None:
                    self.clear_down(part.name)
                else:
                    cells.clear_contents()

    def write(self, blocks: Blocks) -> None:
        for name, rows in blocks.items():
            if (cells := self.range(name)) is not None:
                self.write_at(cells, rows)

    def write_at(self, cells: Any, rows: Rows) -> None:
        """From the first of ``cells`` on."""
        for top in counted(range(0, len(rows), _PORTION), WRITING_ROWS):
            values = [[*map(self._typed, row)] for row in rows[top : top + _PORTION]]
            target = block(cells, len(values), len(values[0]), top)
            target.raw_value = values[0][0] if len(values) == len(values[0]) == 1 else values

    def _typed(self, value: object) -> object:
        if value is None or value == "":
            return ""
        if isinstance(value, str):  # Excel parses written text as if typed; this keeps it text
            return "'" + value[:LONGEST_TEXT]
        if isinstance(value, date):  # as a serial, out of reach of any time zone
            return float(value.toordinal() - epoch(self.date_1904).toordinal())
        return value

    def tell(self, message: str) -> None:
        self.app.alert(message, "Weibull", mode="info")

    def confirms(self, question: str) -> bool:
        return self.app.alert(question, "Weibull", "ok_cancel", "info") != "cancel"

    def show(self, page: Page, shown: bool) -> bool:
        """Whether its sheet now is so. In a protected workbook, none can be shown or hidden."""
        sheet = self.sheet_of(page)
        if sheet is not None and (sheet.visible in _VISIBLE) != shown:
            try:
                sheet.visible = shown
            except Exception:  # COM and AppleScript have their own errors
                return False
        return True

    def sheet_of(self, page: Page) -> Any:
        """Found by a name on it, because the user may rename the sheet."""
        cells = self.range(page.parts[0].name)
        return None if cells is None else cells.sheet


def _last(cells: Any) -> tuple[int, int]:
    height, width = cells.shape
    return cells.row + height - 1, cells.column + width - 1


_SELECT_ONE = Text(
    "Select one table with its headers, or one cell in it.",
    "Bitte eine Tabelle samt Überschriften markieren oder eine Zelle darin.",
)
