"""Talking to the terminal: refusals, progress, and a result's summary."""

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields, is_dataclass, replace
from typing import Any

import typer

from weibull_core.errors import WeibullError
from weibull_core.progress import told_to
from weibull_core.text import Notice, Text, neutral
from xlwings_addin.layout.blocks import LEFT_ALIGNED, Content, Words
from xlwings_addin.layout.elements import Block, Rows
from xlwings_addin.layout.template import Template
from xlwings_addin.pages.common import Abridged
from xlwings_addin.yellow_cells.inputs import Inputs

_MOST_ROWS = 25
_LONGEST_NAME = 200  # characters
# What a terminal would obey, and the marks that turn the direction of writing.
_CONTROLS = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_NUMBERS = {
    "share": "{n:%}",
    "fine share": "{n:%}",
    "row": "{n:.0f}",
    "count": "{n:,.0f}",
    "tenths": "{n:,.1f}",
    "ratio": "{n:.4f}",
}


def printable(text: Text | str, words: Words) -> str:
    """Names from the user's file are shortened, and cannot steer the terminal."""
    spoken = words(text if isinstance(text, str) else _with_short_names(text))
    return _CONTROLS.sub(lambda sign: ascii(sign[0])[1:-1], spoken)


def _with_short_names(value: Any) -> Any:
    if isinstance(value, str):
        return value if len(value) <= _LONGEST_NAME else value[: _LONGEST_NAME - 1] + "…"
    if isinstance(value, Text):
        return value(**{key: _with_short_names(own) for key, own in value.values.items()})
    if isinstance(value, list | tuple):
        return [*map(_with_short_names, value)]
    if is_dataclass(value) and not isinstance(value, type):  # advice that quotes a header
        names = (field.name for field in fields(value) if field.init)
        return replace(value, **{key: _with_short_names(getattr(value, key)) for key in names})
    return value


@contextmanager
def refusing(words: Callable[[], Words]) -> Iterator[None]:
    """Bad input ends with one message on standard error and status 2."""
    try:
        yield
    except WeibullError as error:
        typer.echo(" ".join(printable(error.text, words()).splitlines()), err=True)
        raise typer.Exit(2) from None


@contextmanager
def showing_progress(inputs: Inputs) -> Iterator[None]:
    """Only on a terminal: in a log or a pipe it would be noise."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.markup import escape

    with Console(stderr=True).status("") as status:
        inputs.progress = lambda text: status.update(escape(printable(text, inputs.words)))
        with told_to(inputs.progress):
            yield


def print_summary(
    template: Template,
    content: Content,
    names: Sequence[str],
    warnings: Sequence[Notice],
    words: Words,
) -> None:
    from rich.console import Console

    console = Console(markup=False, highlight=False, emoji=False)
    parts = {part.name: part for part in template.parts()}
    for name in names:
        entry, part = content.get(name), parts.get(name)  # some sentences are on no page
        if isinstance(entry, Text | str):
            console.print(printable(entry, words), end="\n\n", soft_wrap=not console.is_terminal)
        elif isinstance(entry, Sequence) and isinstance(part, Block):
            # Wide enough never to break a number; a narrow terminal wraps whole lines.
            Console(markup=False, highlight=False, emoji=False, width=170).print(
                _table(part, entry.brief if isinstance(entry, Abridged) else entry, words), ""
            )
    for notice in warnings:
        console.print("! " + printable(notice.text, words), soft_wrap=not console.is_terminal)


def _table(part: Block, rows: Rows, words: Words) -> object:
    from rich import box
    from rich.table import Table

    def shown(value: object, style: str) -> str:
        if value is None or value != value:
            return ""
        if isinstance(value, Text | str):
            return printable(_with_short_names(value), words)
        return words(
            neutral(_NUMBERS.get(style, "{n:%Y-%m}" if style == "month" else "{n}"))(n=value)
        )

    styles = [style for style, _ in part.fields]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    for i, style in enumerate(styles):
        title = shown(rows[0][i], style) if i < len(rows[0]) else ""
        table.add_column(
            title, justify="left" if style in LEFT_ALIGNED else "right", overflow="fold"
        )
    for i, row in enumerate(rows[1 : _MOST_ROWS + 1]):
        own = [part.row_styles[i]] * len(row) if i < len(part.row_styles) else styles
        table.add_row(*map(shown, row, own))
    if len(rows) > _MOST_ROWS + 1:
        more = Text("… and {n} more: see -o or --json", "… und {n} weitere: siehe -o oder --json")
        table.caption = words(more(n=len(rows) - 1 - _MOST_ROWS))
    return table
