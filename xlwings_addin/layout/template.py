"""A template: its yellow cells, its tables and its pages. Rows and columns count from 0."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from weibull_core.tables.roles.headers import Column
from weibull_core.text import Text
from xlwings_addin.layout.elements import Page, Part

INPUT_SHEET = "T1"
# Defined names that every template has.
TEMPLATE_NAME, FORMAT_NAME, DIGEST_NAME = "weibull_template", "weibull_format", "weibull_digest"
# The three cells of the settings' first heading: above the labels, the values and the hints.
HEADING_NAMES = ("weibull_labels", "weibull_values", "weibull_hints")
# On a hidden sheet: a copy of the settings' rows, and the main table's fingerprint.
SPARE_NAME, FINGERPRINT_NAME = "weibull_spare", "weibull_fingerprint"


@dataclass(frozen=True, eq=False)
class Setting:
    """One yellow cell, and the flag that stands for it on the command line."""

    key: str
    kind: Literal["number", "whole", "count", "share", "date", "text", "choice"]
    label: Text
    hint: Text
    flag: str
    default: object = None
    choices: Mapping[Any, Text] = field(default_factory=dict)
    minimum: float | None = 0
    needed: bool = False  # a first run wants it, so it stands out on the sheet
    since: int = 3  # the format that brought it; formats.py lists those of 1 and 2

    @property
    def name(self) -> str:
        return f"input_{self.key}"


@dataclass(frozen=True)
class InputTable:
    """Yellow columns under a row of labels.

    A table with spare columns has a yellow row for the user's own headers; one with ``picks`` has
    another above it, to take a column's values from a different column.
    """

    key: str
    title: Text
    columns: tuple[Column, ...]
    row: int  # of the labels
    column: int
    sheet: str = INPUT_SHEET
    rows: int | None = None  # None: to the end of the sheet
    spare: int = 0
    picks: bool = False
    since: int = 3  # the format since which it has these columns

    @property
    def name(self) -> str:
        """Of the row just above the data."""
        return f"input_{self.key}"

    @property
    def picks_name(self) -> str:
        return f"input_{self.key}_columns"

    def label_name(self, key: str) -> str:
        """Of a column's label, which moves with the column."""
        return f"label_{self.key}_{key}"

    def row_name(self, number: int) -> str:
        """Of a row, from 1, in a table of fixed height."""
        return f"row_{self.key}_{number}"

    @property
    def header_row(self) -> int:
        return self.row + self.picks + bool(self.spare)

    @property
    def width(self) -> int:
        return len(self.columns) + self.spare


@dataclass(frozen=True)
class NamedRow:
    """Cells in the settings' columns. They share their row with data, and are deleted with it."""

    name: str
    row: int
    column: int
    width: int
    label: Text
    is_input: bool = True
    default: object = None


@dataclass(frozen=True)
class Template:
    key: str
    file_name: str
    title: Text
    advice: Text
    settings: tuple[Setting | Text, ...]  # one to a row; a Text is a heading
    settings_at: tuple[int, int]  # the first entry's value cell
    tables: tuple[InputTable, ...]
    pages: tuple[Page, ...]
    status: str  # the paragraph that tells why there is no result
    first_version: int = 1
    status_too: tuple[str, ...] = ()  # further such paragraphs

    @property
    def version(self) -> int:
        """The format: a workbook of an earlier one is migrated."""
        settings = [setting.since for setting, _, _ in self.placed_settings()]
        return max(settings + [t.since for t in self.tables] + [p.since for p in self.pages])

    @property
    def statuses(self) -> tuple[str, ...]:
        return (self.status, *self.status_too)

    def placed_settings(self) -> Iterator[tuple[Setting, int, int]]:
        first, column = self.settings_at
        for row, entry in enumerate(self.settings, first):
            if isinstance(entry, Setting):
                yield entry, row, column

    def short_tables(self) -> list[InputTable]:
        """Those of fixed height. They have two columns, and stand below the settings."""
        return [table for table in self.tables if table.rows and table.sheet == INPUT_SHEET]

    def named_rows(self) -> Iterator[NamedRow]:
        for setting, row, column in self.placed_settings():
            yield NamedRow(setting.name, row, column, 1, setting.label, default=setting.default)
        for table in self.short_tables():
            top, shape = table.header_row, (table.column, table.width, table.title)
            yield NamedRow(table.name, top, *shape, is_input=False)
            for number in range(1, (table.rows or 0) + 1):
                yield NamedRow(table.row_name(number), top + number, *shape)

    def setting(self, key: str) -> Setting:
        return next(entry for entry, _, _ in self.placed_settings() if entry.key == key)

    def parts(self) -> Iterator[Part]:
        return (part for page in self.pages for part in page.parts)


LANGUAGE = Setting(
    "language",
    "choice",
    Text("Language / Sprache", "Sprache / Language"),
    Text("of this sheet and the results", "dieses Blatts und der Ergebnisse"),
    "--language",
    default="en",
    choices={"en": Text("English", "English"), "de": Text("Deutsch", "Deutsch")},
)
YES_NO: Mapping[object, Text] = {False: Text("no", "nein"), True: Text("yes", "ja")}
