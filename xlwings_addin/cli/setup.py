"""The commands that put the add-in in place, check it and remove it."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from weibull_core.text import Text
from xlwings_addin.cli.running import WRITTEN
from xlwings_addin.cli.terminal import refusing
from xlwings_addin.installation.language import system_language
from xlwings_addin.layout.blocks import Words

LanguageFlag = Annotated[
    Literal["en", "de"] | None,
    typer.Option("--language", help="en or de. Default: de on a German Windows, else en."),
]


def add_setup_commands(app: typer.Typer) -> None:
    for command in (install, uninstall, doctor):
        app.command(short_help=command.__doc__)(command)


def install(
    to: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Only write weibull.xlam there.")
    ] = None,
    language: LanguageFlag = None,
    addin: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Take this signed add-in as it is.")
    ] = None,
) -> None:
    """Build the Excel add-in for this Python and put it where Excel loads it."""
    from xlwings_addin.installation import install as setup

    words = Words(language or system_language(), {})
    with refusing(lambda: words):
        path = setup.install(setup.Machine.current(), words.language, to, addin)
    typer.echo(words(WRITTEN(path=str(path))))
    if to is None:
        typer.echo(words(_START))


def uninstall(language: LanguageFlag = None) -> None:
    """Remove the Excel add-in. Workbooks are not touched."""
    from xlwings_addin.installation import install as setup

    words = Words(language or system_language(), {})
    with refusing(lambda: words):
        removed = setup.uninstall(setup.Machine.current())
    typer.echo(words(_REMOVED if removed else _WAS_ABSENT))


def doctor(language: LanguageFlag = None) -> None:
    """Check the installation and the PC's policies, and name the remedy for each problem."""
    from xlwings_addin.installation.doctor import examine
    from xlwings_addin.installation.install import Machine

    words = Words(language or system_language(), {})
    found = examine(Machine.current(), words.language)
    for finding in found.findings:
        typer.echo(f"[{words(_LEVELS[finding.level])}] {words(finding.text)}")
        if finding.remedy:
            typer.echo(f"    {words(finding.remedy)}")
    if found.for_it:
        typer.echo("\n".join(["", *found.for_it]))
    raise typer.Exit(any(finding.level == "problem" for finding in found.findings))


_START = Text(
    "Start Excel and look for the Weibull tab.", "Excel starten und das Register Weibull öffnen."
)
_REMOVED = Text("The add-in is removed.", "Das Add-in ist entfernt.")
_WAS_ABSENT = Text("The add-in was not installed.", "Das Add-in war nicht installiert.")
_LEVELS = {
    "ok": Text("ok", "ok"),
    "warning": Text("warning", "Warnung"),
    "problem": Text("problem", "Problem"),
}
