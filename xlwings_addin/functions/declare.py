"""Declaring a worksheet function once: for xlwings, for the VBA wrapper and for the help."""

import inspect
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from weibull_core.errors import WeibullError
from weibull_core.text import Language, Text
from xlwings_addin.excel_calls import array_formula_rows
from xlwings_addin.layout.blocks import Cell, Words
from xlwings_addin.layout.elements import Rows

ERROR_MARK = "#WEIBULL! "  # the add-in's VBA turns such a line into #VALUE!, and keeps the reason
_LONGEST = 255  # one longer text in a function's result turns all of it into #VALUE!


@dataclass(frozen=True)
class Function:
    body: Callable[..., Rows]
    help: Text
    arguments: Mapping[str, Text]

    @property
    def name(self) -> str:
        return self.body.__name__.upper()

    def is_optional(self, argument: str) -> bool:
        return inspect.signature(self.body).parameters[argument].default is None

    @property
    def usage(self) -> str:
        names = (f"[{name}]" if self.is_optional(name) else name for name in self.arguments)
        return f"{self.name}({', '.join(names)})"

    def __call__(self, *cells: Rows | None, language: Language = "en") -> list[list[Cell]]:
        """The cells to spill, or one cell with one line that says what is wrong."""
        words = Words(language, _PLACES)
        given = [None if _is_empty(value) else value for value in cells]
        try:
            for name, value in zip(self.arguments, given, strict=False):
                if value is None and not self.is_optional(name):
                    raise WeibullError(Text("`{name}` is empty.", "`{name}` ist leer.")(name=name))
            rows = self.body(*given)
        except WeibullError as error:
            return _refusal(words(error.text))
        except Exception as error:  # a traceback in a cell helps nobody
            return _refusal(f"{type(error).__name__}: {error}")
        width = max(map(len, rows))
        lines = (line for row in rows for line in _wrapped([*map(words.cell, row)]))
        return [[*line, *[None] * (width - len(line))] for line in lines]

    def for_xlwings(self, language: Language) -> Callable[..., Any]:
        """Without annotations, which xlwings would take for converters."""
        import xlwings as xw

        from xlwings_addin.functions.arguments import ArgumentCells, equally_long

        def call(*cells):  # type: ignore[no-untyped-def]
            return _within_range(self(*equally_long(cells), language=language), language)

        parameters = inspect.signature(self.body).parameters.values()
        bare = [p.replace(annotation=inspect.Parameter.empty) for p in parameters]
        call.__signature__ = inspect.Signature(bare)  # type: ignore[attr-defined]
        call.__name__, call.__doc__ = self.name, self.help.render(language)
        for name in self.arguments:
            call = xw.arg(name, ArgumentCells, ndim=2, err_to_str=True)(call)
        return xw.func(category="Weibull")(call)


def worksheet_function(help: Text, **arguments: Text) -> Callable[[Callable[..., Rows]], Function]:
    def declare(body: Callable[..., Rows]) -> Function:
        if list(arguments) != list(inspect.signature(body).parameters):
            raise TypeError(f"{body.__name__}: the help must name each argument, in order")
        return Function(body, help, arguments)

    return declare


def _refusal(reason: str) -> list[list[Cell]]:
    return [[textwrap.shorten(ERROR_MARK + reason, _LONGEST, placeholder=" …")]]


def _within_range(rows: list[list[Cell]], language: Language) -> list[list[Cell]]:
    """An array formula shows only what fits its range. So a header or a warning tells of more."""
    notes = [i for i, row in enumerate(rows) if str(row[0]).startswith("! ")]
    if not notes or (height := array_formula_rows()) is None or height >= len(rows):
        return rows
    more = _CUT_OFF(rows=len(rows)).render(language)
    if height > notes[0]:
        rows[height - 1][0] = more
    elif all(cell is None or isinstance(cell, str) for cell in rows[0]):
        rows[0][0] = f"{rows[0][0] or ''} {more}".strip()
    return rows


def _wrapped(row: list[Cell]) -> list[list[Cell]]:
    """Only a note below a table can be too long, and it is alone in its row."""
    if isinstance(note := row[0], str) and len(note) > _LONGEST:
        return [[line] for line in textwrap.wrap(note, _LONGEST, subsequent_indent="   ")]
    return [row]


def _is_empty(cells: Rows | None) -> bool:
    return cells is None or all(cell in (None, "") for row in cells for cell in row)


def weibull_why(cell: Rows | None = None) -> Rows:
    """Only declared here, for the help. The add-in's VBA answers it, without Python."""
    raise WeibullError(WHY.help)


WHY = Function(
    weibull_why,
    Text(
        "Why a Weibull formula gives #VALUE!; or all the warnings of its table.",
        "Warum eine Weibull-Formel #WERT! ergibt; oder alle Warnungen ihrer Tabelle.",
    ),
    {
        "cell": Text(
            "The formula's first cell. Left out: the reason for the last refusal anywhere.",
            "Die erste Zelle der Formel. Ohne Angabe: der Grund der letzten Ablehnung überhaupt.",
        )
    },
)
_CUT_OFF = Text(
    "! Warnings are cut off: extend the range to {rows:d} rows.",
    "! Warnungen abgeschnitten: Bereich auf {rows:d} Zeilen erweitern.",
)
# Settings that a function has no argument for are settled by the cells themselves.
_PLACES = {
    "delay_months": "`delay`",
    "at": "`km`",
    "cost_per_claim": "`cost`",
    "t0_method": "`method`",
    "negative_t0": "`negative`",
    "decimal": "the cells (real numbers, not text)",
    "date_order": "the cells (real dates, not text)",
    "columns": "the header row",
}
