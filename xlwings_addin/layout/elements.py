"""What a result page is made of. Rows and columns count from 0."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

SHEET_ROWS = 1_048_576
CHART_SHEET = "ChartData"
COLUMN_PIXELS, ROW_PIXELS = 80, 21
# No two are equally light, so that they stay apart in grey print and for colour-blind readers.
DARK, GREY, RED, GREEN, ORANGE = "#17365D", "#BFBFBF", "#C4161C", "#0F8A72", "#E69A00"
PALETTE = (DARK, RED, GREEN, ORANGE, "#6A1FA8", "#4D94F0", "#2B1A00")

Rows = Sequence[Sequence[object]]
Look = Literal[
    "points", "crosses", "diamond", "ring", "line", "fine", "dashed", "linked", "grid", "labels"
]
Scale = Literal["log", "probability", "linear", "percent", "month"]


@dataclass(frozen=True)
class Paragraph:
    """One text in a merged area."""

    name: str
    row: int
    style: str
    height: int = 1
    column: int = 0
    width: int = 12


@dataclass(frozen=True)
class Block:
    """A table: a header row, then values. Each field is a style and the columns it spans."""

    name: str
    row: int
    fields: tuple[tuple[str, int], ...]
    rows: int | None = None  # with the header; None: to the end of the sheet
    column: int = 0
    row_styles: tuple[str, ...] = ()  # for tables whose rows, not columns, are of one kind
    # A table of open length could have a row for each claim, so sharing leaves it out unless told.
    shared: bool = False

    @property
    def width(self) -> int:
        return sum(span for _, span in self.fields)

    @property
    def capacity(self) -> int:
        return self.rows or SHEET_ROWS - self.row


@dataclass(frozen=True)
class Columns:
    """Two fields of a table on the chart's page, counted from 0."""

    table: Block
    x: int
    y: int


@dataclass(frozen=True)
class Series:
    key: str
    colour: str
    look: Look
    legend: bool = True
    source: Columns | None = None  # None: its trace's values, on the hidden sheet

    @property
    def is_line(self) -> bool:
        return self.look not in ("points", "crosses", "diamond", "ring")


@dataclass(frozen=True)
class Chart:
    """A scatter chart; by default on Weibull paper. The scales are fixed in the template."""

    name: str
    row: int
    height: int  # in rows
    series: tuple[Series, ...]
    column: int = 0
    width: int = 12
    x: Scale = "log"
    y: Scale = "probability"


Part = Paragraph | Block | Chart


@dataclass(frozen=True)
class Page:
    """An output sheet: twelve equal columns. An optional page is hidden while it is empty."""

    sheet: str
    parts: tuple[Part, ...]
    optional: bool = False
    since: int = 3  # the format since which it is as it is now


def fields(*entries: str | tuple[str, int]) -> tuple[tuple[str, int], ...]:
    return tuple((entry, 1) if isinstance(entry, str) else entry for entry in entries)
