"""Rewrites the reference pages from the code: python docs/build.py"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path

from weibull_core.tables.sources.grid import as_text, column_letter
from xlwings_addin.analyses import ANALYSES, TEMPLATES
from xlwings_addin.functions.catalogue import FUNCTIONS
from xlwings_addin.functions.declare import WHY, Function
from xlwings_addin.layout.template import YES_NO, InputTable, Setting, Template

FOLDER = Path(__file__).parent
_NOTE = "<!-- Written by docs/build.py. -->\n"
# By the module that declares the functions.
_TOPICS = {
    "mileage": "Warranty claims",
    "forecast": "Warranty claims",
    "life": "Life data",
    "wear": "Wear",
    "success_run": "Success run",
}


def functions() -> Iterator[str]:
    yield f"""# Worksheet functions

On Windows, these functions work in every workbook once the add-in is installed. Arguments in
brackets may be left out, and a German Excel separates arguments with `;`. A table spills into the
neighbouring cells, with any warnings below it, marked `!`. Whole columns such as `F:H` are read
down to the last used row, and messages count rows from the top of the range. Dates follow the
workbook's date system, 1900 or 1904.

A function that refuses its input gives `#VALUE!`, which `IFERROR` catches. `={WHY.name}(A1)` then
gives the reason for the formula in A1, or all its warnings. Without an argument, it gives the last
reason anywhere. A colleague without the add-in sees `#NAME?` once a formula recalculates, so paste
the values before you send a workbook.

For example, `=WEIBULL_LIFE(0.1, WEIBULL_FIT(A2:A50, B2:B50))` gives the B10 life from the times in
column A and the status in column B.
"""
    for topic, members in groupby(FUNCTIONS.values(), _topic):
        group = list(members)
        yield f"## {topic}\n"
        yield from (f"`={function.usage}`<br>\n{function.help}\n" for function in group)
        yield "### Arguments\n"
        yield from _arguments(group)
        yield ""


def _topic(function: Function) -> str:
    return _TOPICS[function.body.__module__.rpartition(".")[2]]


def _arguments(group: Iterable[Function]) -> Iterator[str]:
    """Each once. Where its meaning varies, the rarer meanings name their functions."""
    users: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for function in group:
        for name, text in function.arguments.items():
            users[name][str(text)].append(function.name)
    for name, meanings in sorted(users.items()):
        usual, *others = sorted(meanings, key=lambda text: -len(meanings[text]))
        yield f"- `{name}`: {usual}"
        yield from (f"  - In {', '.join(meanings[text])}: {text}" for text in others)


def settings() -> Iterator[str]:
    yield """# Cells, flags and columns

This page lists every yellow cell on sheet T1 with its flag for the [command](commands.md), and the
hint that stands beside it. Each cell also has a defined name that starts with `input_`. Given a
filled workbook, a command reads its cells, and a flag overrides its cell. A column's key, in
brackets, is its name for `--column`.
"""
    told: set[str] = set()
    for template in TEMPLATES.values():
        yield from _workbook(template, told)


def _workbook(template: Template, told: set[str]) -> Iterator[str]:
    """What an earlier workbook has too is in ``told``, and is not explained again."""
    keys = [f"`{key}`" for key, entry in ANALYSES.items() if entry.template is template]
    yield f"## {template.title}\n\n`{template.file_name}` serves {', '.join(keys)}.\n"
    known = []
    for setting, row, column in template.placed_settings():
        cell, line = f"{column_letter(column + 1)}{row + 1}", _described(setting)
        if line in told:
            known.append(f"{cell} `{setting.flag}`")
        else:
            yield f"- {cell} {line}"
        told.add(line)
    yield f"- As above: {', '.join(known)}\n" if known else ""
    for table in template.tables:
        line = _columns(table)
        yield f"Sheet {table.sheet} is as above.\n" if line in told else line
        told.add(line)


def _described(setting: Setting) -> str:
    parts = [str(setting.hint)]
    if setting.choices is not YES_NO:
        parts += [", ".join(f"`{key}`" for key in setting.choices)] if setting.choices else []
        parts += [] if setting.default is None else [f"default `{as_text(setting.default)}`"]
    return f"**{setting.label}** (`{setting.flag}`): {'; '.join(parts)}"


def _columns(table: InputTable) -> str:
    columns = (
        f"{column_letter(number)} {column.label} (`{column.key}`{', needed' * column.required})"
        for number, column in enumerate(table.columns, table.column + 1)
    )
    return f"**{table.title}**, sheet {table.sheet} from row {table.header_row + 2}: " + (
        f"{'; '.join(columns)}.\n"
    )


def pages() -> Iterator[tuple[Path, str]]:
    for page in (functions, settings):
        yield FOLDER / f"{page.__name__}.md", _NOTE + "\n".join(page())


if __name__ == "__main__":
    for path, text in pages():
        path.write_text(text, encoding="utf-8", newline="\n")
