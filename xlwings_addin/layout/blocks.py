"""From a page's content to the rectangles of plain values that both writers put into cells."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from weibull_core.text import Language, Text
from xlwings_addin.layout.by_column import ByColumn
from xlwings_addin.layout.elements import Block, Chart, Paragraph, Part, Rows
from xlwings_addin.layout.plot import Plot, block_size, legible, plot_cells, series_columns
from xlwings_addin.layout.template import Template

Content = dict[str, Text | str | Rows | Plot]  # by the name of the part
Cell = str | float | date | None
Blocks = dict[str, list[list[Cell]]]

LEFT_ALIGNED = ("text", "wrapped", "month")
LONGEST_TEXT = 8000  # COM refuses longer strings in an array


@dataclass(frozen=True)
class Words:
    """How sentences are worded for one reader: the language, and what the settings are called."""

    language: Language
    places: Mapping[str, str]

    def __call__(self, text: Text | str) -> str:
        return text.render(self.language, self.places) if isinstance(text, Text) else text

    def cell(self, value: object) -> Cell:
        if isinstance(value, float):
            return value if math.isfinite(value) else None if math.isnan(value) else "∞"
        if isinstance(value, Text | str):
            return legible(self(value), LONGEST_TEXT) or None
        return value if value is None or isinstance(value, date) else float(value)  # type: ignore[arg-type]

    def cells(self, values: Sequence[Any]) -> Sequence[Cell]:
        """A column. A long one is plain numbers, or the same few sentences over and over."""
        if set(map(type, values)) == {float} and math.isfinite(sum(values)):
            return values
        distinct = dict(zip(map(id, values), values, strict=True))
        cells = {key: self.cell(value) for key, value in distinct.items()}
        return list(map(cells.__getitem__, map(id, values)))


def size(part: Part) -> tuple[int, int]:
    """The rows and columns that the part's defined name covers. An open table's: its header."""
    if isinstance(part, Paragraph):
        return 1, 1
    return block_size(part) if isinstance(part, Chart) else (part.rows or 1, part.width)


def field_columns(table: Block) -> list[int]:
    """Text runs on into empty neighbours, so a wide field needs no merged cells."""
    offsets, start = [], 0
    for style, span in table.fields:
        offsets.append(start if style in LEFT_ALIGNED else start + span - 1)
        start += span
    return offsets


def render(template: Template, content: Content, words: Words) -> Blocks:
    parts = [part for part in template.parts() if part.name in content]
    blocks = {part.name: _rectangle(part, content[part.name], words) for part in parts}
    for chart in (part for part in parts if isinstance(part, Chart)):
        _add_legend_points(chart, blocks)
    return blocks


def _add_legend_points(chart: Chart, blocks: Blocks) -> None:
    """A series that draws from a table cannot be hidden, so the legend has its first point."""
    cells = blocks[chart.name]
    for series, column in series_columns(chart).items():
        if (source := series.source) and series.legend:
            x, y = (field_columns(source.table)[field] for field in (source.x, source.y))
            rows = blocks.get(source.table.name, [])[1:]
            if first := next((row for row in rows if row[y] is not None), None):
                cells[1][column : column + 2] = first[x], first[y]
            else:
                cells[0][column : column + 2] = None, None


def _rectangle(part: Part, content: Text | str | Rows | Plot, words: Words) -> list[list[Cell]]:
    if isinstance(content, Text | str):
        return [[words.cell(content)]]
    if isinstance(content, Plot):
        assert isinstance(part, Chart)
        return plot_cells(part, content, words, words.language)
    assert isinstance(part, Block)
    if len(content) > part.capacity:
        more = Text("… and {count} more", "… und {count} weitere")
        content = [*content[: part.capacity - 1], [more(count=len(content) - part.capacity + 1)]]
    columns: list[Sequence[Cell]] = [[None] * len(content)] * part.width
    for offset, values in zip(field_columns(part), ByColumn.of(content).values(), strict=False):
        columns[offset] = [words.cell(values[0]), *words.cells(values[1:])]
    rows: Any = ByColumn(columns)
    return rows if isinstance(content, ByColumn) else list(rows)  # a long table stays as it came
