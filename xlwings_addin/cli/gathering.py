"""The inputs that files and flags give together. The browser page gathers its own here too."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from weibull_core.errors import InputError
from weibull_core.tables.sources.grid import Grid, as_text
from weibull_core.text import Text
from xlwings_addin.analyses import ANALYSES, BY_GROUP, Analysis
from xlwings_addin.cli.saved_book import SavedBook
from xlwings_addin.layout.template import TEMPLATE_NAME, Setting, Template
from xlwings_addin.yellow_cells.inputs import Inputs, read_cell, read_settings, read_tables
from xlwings_addin.yellow_cells.meanings import MEANING_FLAG, meanings_grid

# Flags that no yellow cell stands for, by the key that messages call them by.
_READER_FLAGS = {"columns": "--column", "sheet": "--sheet", "date_system": "--date-system"}
STACKED = "claims"  # the one table that may be spread over sheets and files


def is_offered(key: str, name: str) -> bool:
    """Whether the analysis has a use for this setting or table of its template."""
    template = ANALYSES[key].template
    users = [own.key for own in ANALYSES.values() if own.template is template and name in own.only]
    return not users or key in users


def chosen_analysis(key: str, inputs: Inputs, given: Mapping[str, Any]) -> Analysis:
    """A forecast with ``--by`` is one for each group."""
    if key != "forecast" or not given.get("by"):
        return ANALYSES[key]
    inputs.raw["by"], inputs.places["by"] = given["by"], "--by"
    return BY_GROUP


def gather(inputs: Inputs, file: Path | Sequence[Path] | None, given: Mapping[str, Any]) -> None:
    """Fills ``inputs`` from tables or a filled template. A flag wins over a yellow cell."""
    template = inputs.template
    inputs.raw["language"] = given.get("language")
    inputs.places |= _READER_FLAGS | {"filters": "--filter"}
    files = [file] if isinstance(file, Path) else list(file or ())
    filled = bool(files) and _take_files(inputs, files)
    for flag, settings in by_flag(template).items():
        value = given.get(settings[0].key)
        if value or not filled:
            values = value if isinstance(value, tuple) else [value or None] * len(settings)
            inputs.raw |= {
                setting.key: entry for setting, entry in zip(settings, values, strict=True)
            }
            inputs.places |= {setting.key: flag for setting in settings if setting.key != "unit"}
            inputs.places |= {"mileage": flag} if flag == "--mileage" else {}
    for table in template.tables[1:]:
        listed = {"filters": ("--filter", _filter_grid), "meanings": (MEANING_FLAG, meanings_grid)}
        flag, as_table = listed.get(table.key, (f"--{table.key}", None))
        if source := given.get(table.key):
            inputs.tables[table.key] = as_table(source) if as_table else source
        if source or not filled:
            inputs.places[table.key] = flag
    inputs.columns = dict(_pairs(given.get("columns") or [], "--column"))
    inputs.raw |= {key: given.get(key) for key in ("sheet", "date_system")}


def _take_files(inputs: Inputs, files: list[Path]) -> bool:
    """Whether it is a filled template, whose yellow cells are then read."""
    template = inputs.template
    main = template.tables[0].key if template.tables else ""
    inputs.source = inputs.places[main] = ", ".join(file.name for file in files)
    books = [SavedBook(file) for file in files]
    kinds = [as_text(read_cell(book, TEMPLATE_NAME)) for book in books]
    if files[1:] and (any(kinds) or main != STACKED):
        raise InputError(_ONE_FILE(files=inputs.source))
    if main and not kinds[0]:
        inputs.tables[main] = files if files[1:] else files[0]  # type: ignore[assignment]
        return False
    if kinds[0] != template.key:
        raise InputError(_OTHER_TEMPLATE(file=inputs.source, title=template.title))
    cells = read_settings(template, books[0])
    inputs.raw, inputs.date_1904 = cells.raw, cells.date_1904
    inputs.places |= cells.places
    read_tables(inputs, books[0])
    return True


def by_flag(template: Template) -> dict[str, list[Setting]]:
    flags: dict[str, list[Setting]] = {}
    for setting, _, _ in template.placed_settings():
        flags.setdefault(setting.flag, []).append(setting)
    return flags


def _filter_grid(entries: Sequence[str]) -> Grid:
    return Grid.of([("column", "value"), *_pairs(entries, "--filter")])


def _pairs(entries: Sequence[str], flag: str) -> list[tuple[str, str]]:
    for entry in entries:
        if "=" not in entry:
            text = Text("{flag}: “{entry}” lacks a “=”.", "{flag}: In „{entry}“ fehlt ein „=“.")
            raise InputError(text(flag=flag, entry=entry))
    return [(name.strip(), value.strip()) for name, _, value in (e.partition("=") for e in entries)]


_ONE_FILE = Text(
    "Only tables of claims can be read as one. Give just one of these files: {files}.",
    "Nur Tabellen mit Schadensfällen lassen sich zusammen lesen. Bitte nur eine dieser Dateien "
    "angeben: {files}.",
)
_OTHER_TEMPLATE = Text(
    "{file} is a Weibull workbook of another kind; this command needs a “{title}”.",
    "{file} ist eine Weibull-Mappe anderer Art; dieser Befehl braucht „{title}“.",
)
