"""Flags made from a template's settings."""

from inspect import Parameter
from pathlib import Path
from typing import Annotated, Any

import typer

from weibull_core.tables.sources.grid import as_text
from xlwings_addin.cli.gathering import STACKED, by_flag
from xlwings_addin.layout.template import YES_NO, Template
from xlwings_addin.yellow_cells.meanings import MEANING_FLAG, MEANINGS

_SEVERAL = {
    "--produced": ("FROM TO", "First and last day of production."),
    "--mileage": ("Q10 Q632 Q90", "The fleet's monthly mileage at 10, 63.2 and 90 %."),
}
_METAVARS = {
    "whole": "N",
    "count": "N",
    "share": "SHARE",
    "number": "NUMBER",
    "date": "DATE",
    "text": "TEXT",
}


def option(name: str, kind: Any, *flags: str, help: str, metavar: str | None = None) -> Parameter:
    declared = typer.Option(*flags, help=help, metavar=metavar, show_default=False)
    annotation: Any = Annotated[kind if kind is bool else kind | None, declared]
    default = False if kind is bool else None
    return Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def input_options(template: Template) -> list[Parameter]:
    options = []
    for flag, settings in by_flag(template).items():
        first = settings[0]
        about = f"{first.label.en} ({first.hint.en.replace('empty:', 'if omitted:')})."
        needed = "Needed. " * first.needed
        if len(settings) > 1:
            metavar, about = _SEVERAL[flag]
            kind = tuple[(str,) * len(settings)]  # type: ignore[misc,valid-type]
            options.append(option(first.key, kind, flag, help=needed + about, metavar=metavar))
        elif first.choices is YES_NO:
            options.append(option(first.key, bool, flag, help=about))
        else:
            metavar = _METAVARS.get(first.kind) or "|".join(map(str, first.choices))
            about += f" Default: {as_text(first.default)}." if first.default is not None else ""
            options.append(option(first.key, str, flag, help=needed + about, metavar=metavar))
    for table in template.tables[1:]:
        if table.key == "filters":
            about = "Count only claims with this value. Repeat it for more values or columns."
            options.append(
                option("filters", list[str], "--filter", help=about, metavar="COLUMN=VALUE")
            )
        elif table is MEANINGS:
            about = "What a value of a column means, such as Status:R=rejected. Repeat it for more."
            form = "COLUMN:VALUE=MEANING"
            options.append(option(table.key, list[str], MEANING_FLAG, help=about, metavar=form))
        else:
            about = f"A file with this table: {table.title.en}."
            options.append(option(table.key, Path, f"--{table.key}", help=about, metavar="FILE"))
    return options + (reader_options(template) if template.tables else [])


def reader_options(template: Template) -> list[Parameter]:
    keys = ", ".join(column.key for column in template.tables[0].columns)
    pick = f"Pick a column by header or letter; - for none. Keys: {keys}."
    several = "; all for several" if template.tables[0].key == STACKED else ""
    sheets = f"The sheet that holds the table{several}."
    serials = "The date system of dates given as plain numbers in a text file."
    return [
        option("columns", list[str], "--column", help=pick, metavar="KEY=HEADER"),
        option("sheet", str, "--sheet", help=sheets, metavar="NAME"),
        option("date_system", int, "--date-system", help=serials, metavar="1900|1904"),
    ]
