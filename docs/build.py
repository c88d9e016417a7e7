"""Rewrites the reference pages from the code: python docs/build.py"""

from collections.abc import Iterator
from pathlib import Path

from weibull_core.tables.sources.grid import as_text, column_letter
from xlwings_addin.analyses import ANALYSES, TEMPLATES
from xlwings_addin.functions.catalogue import FUNCTIONS
from xlwings_addin.functions.declare import WHY
from xlwings_addin.layout.template import YES_NO, InputTable, Setting

FOLDER = Path(__file__).parent
_NOTE = "<!-- Written by docs/build.py from the code. -->\n"


def functions() -> Iterator[str]:
    yield f"""# Worksheet functions

They work in every workbook once the add-in is installed, on Windows only. Arguments in brackets
may be left out. Tables and ranges spill. A refusal is the error `#VALUE!`, which `IFERROR` catches;
`={WHY.name}(A1)` gives its reason. Warnings stand below a table and start with `!`.
Whole columns such as `F:H` are read down to the sheet's last used row. Row numbers count from the
top of the range given. A German Excel separates the arguments with `;`.
"""
    for function in (*FUNCTIONS.values(), WHY):
        yield f"## {function.name}\n\n`={function.usage}`\n\n{function.help}\n"
        yield "| Argument | Meaning |\n|---|---|"
        yield from (f"| `{name}` | {text} |" for name, text in function.arguments.items())
        yield ""


def settings() -> Iterator[str]:
    yield """# Cells, flags and columns

Every yellow cell on sheet T1 has a flag, and a defined name that starts with `input_`. Given a
filled workbook, a command takes the cells, and a flag wins over its cell. Further flags are in
[Commands and Python](commands.md).
"""
    for template in TEMPLATES.values():
        keys = [f"`{key}`" for key, entry in ANALYSES.items() if entry.template is template]
        yield f"## {template.title}\n\n`{template.file_name}`; commands: {', '.join(keys)}.\n"
        yield "| Cell | Setting | Flag | Meaning |\n|---|---|---|---|"
        for setting, row, column in template.placed_settings():
            cell = f"{column_letter(column + 1)}{row + 1}"
            yield f"| {cell} | {setting.label} | `{setting.flag}` | {_meaning(setting)} |"
        yield ""
        for table in template.tables:
            yield from _columns(table)


def _meaning(setting: Setting) -> str:
    parts = [str(setting.hint).replace("|", "\\|")]
    if setting.choices is not YES_NO:
        parts += [", ".join(f"`{key}`" for key in setting.choices)] if setting.choices else []
        parts += [] if setting.default is None else [f"default `{as_text(setting.default)}`"]
    return "; ".join(parts)


def _columns(table: InputTable) -> Iterator[str]:
    yield f"### {table.title}: sheet {table.sheet}, from row {table.header_row + 2}\n"
    yield "| Column | Holds | Key | Also found under |\n|---|---|---|---|"
    for number, column in enumerate(table.columns, table.column + 1):
        names = [column.label.de, *f"{column.headers},{column.vague_headers}".split(",")]
        headers = ", ".join(filter(None, map(str.strip, names)))
        label = f"{column.label}{' (needed)' if column.required else ''}"
        yield f"| {column_letter(number)} | {label} | `{column.key}` | {headers} |"
    yield ""


def pages() -> Iterator[tuple[Path, str]]:
    for page in (functions, settings):
        yield FOLDER / f"{page.__name__}.md", _NOTE + "\n".join(page())


if __name__ == "__main__":
    for path, text in pages():
        path.write_text(text, encoding="utf-8", newline="\n")
