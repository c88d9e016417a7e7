"""An XlsxWriter workbook with the few operations that all sheets share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from io import BytesIO
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.packager import Packager
from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from weibull_core.text import Language, Text
from xlwings_addin.layout.template import LANGUAGE
from xlwings_addin.workbook.long_tables import LongTable
from xlwings_addin.workbook.package import Parts, pack, with_macros
from xlwings_addin.workbook.saving import AUTHOR, CREATED
from xlwings_addin.workbook.styles import Styles

_SHORT = 100  # rows that XlsxWriter writes of any table


@dataclass(frozen=True)
class _Table:
    top: int
    left: int
    rows: Sequence[Sequence[object]]
    styles: Sequence[str]
    date_styles: Sequence[str]


class _Unpacked(Packager):  # type: ignore[misc]
    """Keeps the parts, which XlsxWriter would compress only for us to unpack them again."""

    def _create_package(self) -> list[object]:
        files = super()._create_package()
        self.parts: Parts = {name: file.getvalue().encode() for file, name, _ in files}
        return []


class Canvas:
    def __init__(self, language: Language) -> None:
        self.language: Language = language
        self.workbook = Workbook(BytesIO(), {"in_memory": True})
        self.workbook.set_properties({"created": CREATED, "author": AUTHOR})
        self.styles = Styles(self.workbook)
        self._long: dict[Any, _Table] = {}  # by sheet; written last

    def write(self, sheet: Any, row: int, column: int, value: object, style: str | None) -> None:
        """Never guesses from a string: "=1+1" stays text."""
        look = self.styles[style] if style else None
        if value is None or value == "":
            sheet.write_blank(row, column, None, look)
        elif isinstance(value, str):
            sheet.write_string(row, column, value, look)
        elif isinstance(value, date):
            sheet.write_datetime(row, column, value, look)
        else:
            sheet.write_number(row, column, value, look)

    def write_rows(
        self,
        sheet: Any,
        corner: tuple[int, int],
        rows: Sequence[Sequence[object]],
        styles: Sequence[str],
        date_style: str | None = None,
    ) -> None:
        """A table of any length, with a style for each column, and one for dates in any."""
        table = _Table(*corner, rows, styles, [date_style or style for style in styles])
        if len(rows) > _SHORT and sheet not in self._long:
            self._long[sheet] = table
        else:
            self._write_first(len(rows), sheet, table)

    def _write_first(self, count: int, sheet: Any, table: _Table) -> None:
        for row, values in enumerate(table.rows[:count], table.top):
            for i, value in enumerate(values):
                if value is not None and value != "":
                    styles = table.date_styles if isinstance(value, date) else table.styles
                    self.write(sheet, row, table.left + i, value, styles[i])

    def label(self, sheet: Any, row: int, column: int, text: Text, style: str) -> None:
        """A label that follows the language cell at once, without a run."""
        english, german = (text.render(language).replace('"', '""') for language in ("en", "de"))
        # Should the language cell be deleted, the labels keep the language of the file.
        as_built = "TRUE" if self.language == "de" else "FALSE"
        is_german = f'IFERROR({LANGUAGE.name}="{LANGUAGE.choices["de"]}",{as_built})'
        formula = f'=IF({is_german},"{german}","{english}")'
        sheet.write_formula(row, column, formula, self.styles[style], text.render(self.language))

    def name(
        self, name: str, sheet: Any, row: int, column: int, size: Sequence[int] = (1, 1)
    ) -> None:
        self.workbook.define_name(name, "=" + reference(sheet, row, column, size))

    def finish(self, macros: Mapping[str, str] | None = None) -> bytes:
        """``macros`` holds the sources of VBA modules by file name."""
        long = {
            f"xl/worksheets/sheet{sheet.index + 1}.xml": self._rest(sheet, table)
            for sheet, table in self._long.items()
        }
        packager = _Unpacked()
        self.workbook._get_packager = lambda: packager  # XlsxWriter's hook for this
        self.workbook.close()
        parts = with_macros(packager.parts, macros) if macros else packager.parts
        return pack(parts, {name: table.added_to(parts[name]) for name, table in long.items()})

    def _rest(self, sheet: Any, table: _Table) -> LongTable:
        """XlsxWriter gets the rows that the table shares with other cells."""
        shared = max(_SHORT, (sheet.dim_rowmax or 0) + 1 - table.top)
        self._write_first(shared, sheet, table)
        styles, date_styles = (
            [self.styles[name]._get_xf_index() for name in names]
            for names in (table.styles, table.date_styles)
        )
        return LongTable(table.top + shared, table.left, table.rows[shared:], styles, date_styles)


def reference(sheet: Any, row: int, column: int, size: Sequence[int] = (1, 1)) -> str:
    cells = xl_rowcol_to_cell(row, column, True, True)
    if tuple(size) != (1, 1):
        cells = xl_range_abs(row, column, row + size[0] - 1, column + size[1] - 1)
    return f"'{sheet.name}'!{cells}"
