"""A run's inputs, and reading them from a template's yellow cells by defined name."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from weibull_core.errors import InputError
from weibull_core.life.ranks import OneSided
from weibull_core.tables.roles.headers import Match
from weibull_core.tables.sources.grid import Grid, as_text, cell_array, error_name
from weibull_core.tables.table import Source, Table, read_table
from weibull_core.tables.values.dates import parse_date
from weibull_core.tables.values.numbers import parse_number
from weibull_core.text import Language, Text, joined, one_of, place, without_picks
from xlwings_addin.layout.blocks import Words
from xlwings_addin.layout.template import (
    FORMAT_NAME,
    INPUT_SHEET,
    YES_NO,
    Setting,
    Template,
)
from xlwings_addin.yellow_cells.formats import Format, format_of
from xlwings_addin.yellow_cells.meanings import MEANINGS, meanings_in
from xlwings_addin.yellow_cells.placing import (
    Cells,
    PlacedTable,
    address,
    place_table,
    require_rows,
    require_tables,
)
from xlwings_addin.yellow_cells.sides import ONE_SIDED, SIDES

_READER_OPTIONS = ("sheet", "date_order", "decimal", "date_system")


@dataclass
class Inputs:
    """Settings as they were typed, the tables, and what to call each in a message."""

    template: Template
    raw: dict[str, object] = field(default_factory=dict)
    tables: dict[str, Source] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)
    understood: dict[str, Table] = field(default_factory=dict)  # the tables once they are read
    source: str = ""
    progress: Callable[[Text], None] = lambda _: None
    date_1904: bool = False
    counted_in: Text | None = None  # in place of the usage unit, where the claims have no km

    def __getitem__(self, key: str) -> Any:
        value: Any = parse_setting(self.template.setting(key), self.raw.get(key), self.date_1904)
        return OneSided(value) if key == "confidence" and self._one_sided() else value

    def _one_sided(self) -> bool:
        return bool(parse_setting(ONE_SIDED, self.raw.get(ONE_SIDED.key)))

    def read(self, key: str, reader: Callable[..., Table]) -> Table:
        """Picked columns and the sheet concern the first table only."""
        if key not in self.understood:
            main = key == self.template.tables[0].key
            try:
                options = self.reader_options()
                options |= self._meanings() if main else {"columns": None, "sheet": None}
                self.understood[key] = reader(self._source(key), **options)
            except InputError as error:
                if main:
                    raise
                raise InputError(joined([place(key), without_picks(error.text)], ": ")) from None
        return self.understood[key]

    def _meanings(self) -> dict[str, Any]:
        if MEANINGS.key not in self.tables:
            return {}
        table = self.read(MEANINGS.key, partial(read_table, spec=MEANINGS.columns))
        return {"meanings": meanings_in(table)}

    def _source(self, key: str) -> Source:
        if key not in self.tables:
            text = Text("There are no data in {place}.", "In {place} stehen keine Daten.")
            raise InputError(text(place=place(key)))
        return self.tables[key]

    def reader_options(self) -> dict[str, Any]:
        settings = {setting.key for setting, _, _ in self.template.placed_settings()}
        options = {k: self[k] if k in settings else self.raw.get(k) for k in _READER_OPTIONS}
        return {**options, "columns": self.columns}

    @property
    def language(self) -> Language:
        try:
            return self["language"]
        except InputError:
            return "en"

    @property
    def words(self) -> Words:
        counted_in = self.counted_in and self.counted_in.render(self.language)
        unit = counted_in or as_text(self.raw.get("unit"))
        try:
            sides = {"sides": SIDES.render(self.language)} if self._one_sided() else {}
        except InputError:  # these words must be able to say so
            sides = {}
        return Words(self.language, {**self.places, **sides, **({"unit": unit} if unit else {})})

    def digest(self) -> str:
        """Changes with any yellow cell: tells whether an earlier page still belongs to them."""
        digest = hashlib.sha256()
        for setting, _, _ in self.template.placed_settings():
            digest.update(as_text(self.raw.get(setting.key)).encode() + b"\0")
        for table in self.tables.values():
            if isinstance(table, Match):
                digest.update(repr((table.found, table.picks, table.grid.cells.tolist())).encode())
        return "sha256 " + digest.hexdigest()


def parse_setting(setting: Setting, cell: object, date_1904: bool = False) -> object:
    if cell is None or not as_text(cell):
        return setting.default
    where = place(setting.key)
    if name := error_name(cell):
        text = Text("{place} holds the error {name}.", "{place} enthält den Fehlerwert {name}.")
        raise InputError(text(place=where, name=name))
    if setting.kind == "date":
        return parse_date(cell, where, date_1904)
    if setting.kind == "count" and as_text(cell).lower() == "auto":
        return "auto"
    if setting.kind == "share":
        percent = as_text(cell).endswith("%")
        number = parse_number(as_text(cell).rstrip("% ") if percent else cell, where)
        return number / 100 if percent or number > 1 else number
    if setting.kind in ("number", "whole", "count"):
        number = parse_number(cell, where, whole=setting.kind != "number")
        return int(number) if setting.kind == "count" and number.is_integer() else number
    if setting.kind == "text":
        return as_text(cell)
    if setting.choices is YES_NO and as_text(cell) in ("0", "1"):
        return as_text(cell) == "1"
    for key, label in setting.choices.items():
        if as_text(cell).casefold() in (name.casefold() for name in (str(key), label.en, label.de)):
            return key
    names = [label.en if isinstance(key, bool) else key for key, label in setting.choices.items()]
    raise InputError(one_of(setting.key, as_text(cell), names))


def read_cell(cells: Cells, name: str) -> object:
    grid = cells.read(name)
    return None if grid is None else grid.cells[0, 0]


def read_settings(template: Template, cells: Cells) -> Inputs:
    """The yellow cells; ``read_tables`` adds the tables, once the language is known."""
    inputs, grids = Inputs(template), {}
    for setting, _, _ in template.placed_settings():
        if (grid := cells.read(setting.name)) is not None:
            inputs.raw[setting.key], grids[setting.key] = grid.cells[0, 0], (grid, setting.label)
            inputs.date_1904 = grid.date_1904
    inputs.places = _places(grids, inputs.language)
    return inputs


def format_in(template: Template, cells: Cells) -> Format:
    version = read_cell(cells, FORMAT_NAME)
    if not isinstance(version, float | int) or version > template.version:
        raise InputError(_NEWER(version=as_text(version), known=template.version))
    return format_of(template, int(version))


def read_tables(inputs: Inputs, cells: Cells) -> None:
    for placed in placed_tables(inputs.template, cells):
        take_table(inputs, placed)


def placed_tables(template: Template, cells: Cells) -> list[PlacedTable]:
    """The tables that the workbook's format has. Refuses a workbook that has lost input cells."""
    held = format_in(template, cells)
    require_tables(template, held, cells)
    require_rows(template, held, cells)
    return [place_table(t, held, cells) for t in template.tables if t.key in held.tables]


def take_table(inputs: Inputs, placed: PlacedTable) -> None:
    table, language = placed.layout, inputs.language
    inputs.places[table.key] = _named(table.title, address(placed.grid, 1), language)
    if picks := placed.picks:
        row = Text("row {row:d} of {sheet}", "Zeile {row:d} von {sheet}")
        inputs.places.setdefault(
            "columns", row(row=picks.first_row, sheet=picks.sheet).render(language)
        )
        for key in placed.positions:
            if (index := placed.pick_index(key)) is not None:
                inputs.places[f"column_{key}"] = address(picks, 0, index)
    if match := placed.match():
        inputs.tables[table.key] = match


def cell_places(template: Template, language: Language) -> dict[str, str]:
    """What a message calls each input of a workbook that is still to be written."""
    cells = {
        s.key: (INPUT_SHEET, row, column, s.label) for s, row, column in template.placed_settings()
    }
    cells |= {t.key: (t.sheet, t.header_row + 1, t.column, t.title) for t in template.tables}
    empty = cell_array([])
    picks = {
        f"column_{column.key}": address(Grid(empty, t.row + 2, t.column + 1, t.sheet), 0, i)
        for t in template.tables
        if t.picks
        for i, column in enumerate(t.columns)
    }
    return picks | _places(
        {
            key: (Grid(empty, row + 1, column + 1, sheet), label)
            for key, (sheet, row, column, label) in cells.items()
        },
        language,
    )


def _places(cells: Mapping[str, tuple[Grid, Text]], language: Language) -> dict[str, str]:
    # In a sentence, "unit" stands for the unit itself and not for its cell.
    places = {
        key: _named(label, address(grid), language)
        for key, (grid, label) in cells.items()
        if key != "unit"
    }
    if {"q10", "q90"} <= cells.keys():
        places["mileage"] = (
            f"{address(cells['q10'][0])}:{address(cells['q90'][0]).partition('!')[2]}"
        )
    return places


def _named(label: Text, cell: str, language: Language) -> str:
    name = label.render(language).removesuffix(" (optional)")
    return Text("{cell} “{name}”", "{cell} „{name}“")(cell=cell, name=name).render(language)


def choice_label(choices: Mapping[object, Text], value: object, language: Language) -> object:
    return choices[value].render(language) if value in choices else value


_NEWER = Text(
    "This workbook has format “{version}”, and this version of weibull-field knows formats up to "
    "{known}. Update weibull-field.",
    "Diese Mappe hat das Format „{version}“, diese Version von weibull-field kennt Formate bis "
    "{known}. Bitte weibull-field aktualisieren.",
)
