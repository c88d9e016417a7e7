"""Running an analysis from the command line: JSON or a summary, and the workbook."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import orjson
import typer

from weibull_core.errors import InputError
from weibull_core.text import Text
from xlwings_addin.analyses import BY_GROUP, WRITING, Analysis
from xlwings_addin.cli.terminal import print_summary, printable, showing_progress
from xlwings_addin.cli.writing import Pages, computed, document
from xlwings_addin.layout.blocks import Content
from xlwings_addin.pages.common import columns_text
from xlwings_addin.workbook.saving import check_target, save_output
from xlwings_addin.yellow_cells.inputs import Inputs

WRITTEN = Text("Written: {path}", "Geschrieben: {path}")


def run(
    analysis: Analysis,
    inputs: Inputs,
    output: Path | None,
    as_json: bool,
    sources: Sequence[Path] = (),
    share: Path | None = None,
) -> None:
    if output:
        check_workbook_name(output)
    if share:
        _check_share_name(share, output)
    targets = [path for path in (output, share) if path]
    for target in targets:
        check_target(target, sources)
    with showing_progress(inputs):
        result = computed(analysis, inputs)
        if targets:
            inputs.progress(WRITING)
            content = _write(Pages.of(analysis, result, inputs), output, share)
        else:
            content = {} if as_json else analysis.show(result, inputs)
    words = inputs.words
    if as_json:
        print_json(document(result, inputs))
        return
    print_summary(analysis.template, content, analysis.summary, result.warnings, words)
    if inputs.understood and analysis is not BY_GROUP:  # whose notes begin with the columns
        typer.echo("\n" * bool(result.warnings) + printable(columns_text(inputs), words))
    for target in targets:
        typer.echo("\n" + words(WRITTEN(path=str(target))))


def _write(pages: Pages, output: Path | None, share: Path | None) -> Content:
    books = {output: pages.workbook(macros=output.suffix.lower() == ".xlsm")} if output else {}
    books |= {share: pages.shared_workbook()} if share else {}
    for path, data in books.items():
        if kept := save_output(path, data):
            typer.echo(pages.inputs.words(kept), err=True)
    return pages.content


def _check_share_name(share: Path, output: Path | None) -> None:
    if share.suffix.lower() != ".xlsx":
        text = Text(
            "A copy for sharing has no macros: {name} must end in .xlsx.",
            "Eine Kopie zur Weitergabe hat keine Makros: {name} muss auf .xlsx enden.",
        )
        raise InputError(text(name=share.name))
    if output and share.resolve() == output.resolve():
        raise InputError(
            Text(
                "-o and --share need different names.",
                "-o und --share brauchen verschiedene Namen.",
            )
        )


def check_workbook_name(path: Path) -> None:
    if path.suffix.lower() not in (".xlsx", ".xlsm"):
        text = Text(
            "The name {name} must end in .xlsx or .xlsm.",
            "Der Name {name} muss auf .xlsx oder .xlsm enden.",
        )
        raise InputError(text(name=path.name))


def print_json(entries: dict[str, Any]) -> None:
    """In UTF-8. JSON has no infinity, so a life that is never reached is null."""
    typer.echo(orjson.dumps(entries, default=float, option=orjson.OPT_SERIALIZE_NUMPY))
