"""The commands. Each analysis gets its flags from its template's yellow cells."""

from inspect import Parameter, Signature
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from weibull_core import __version__
from weibull_core.errors import InputError
from weibull_core.text import Language, Text, one_of
from xlwings_addin.analyses import ANALYSES, BY_GROUP, MAIN_ANALYSIS, TEMPLATES
from xlwings_addin.cli.flags import input_options, option
from xlwings_addin.cli.gathering import STACKED, chosen_analysis, gather, is_offered
from xlwings_addin.cli.running import WRITTEN, check_workbook_name, run
from xlwings_addin.cli.setup import add_setup_commands
from xlwings_addin.cli.terminal import refusing
from xlwings_addin.layout.blocks import Words
from xlwings_addin.layout.template import Template
from xlwings_addin.workbook.saving import save, unused_name
from xlwings_addin.yellow_cells.inputs import Inputs

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
LanguageFlag = Annotated[Literal["en", "de"], typer.Option("--language", help="en or de.")]
_OUTPUT = "Write the workbook: .xlsx, or .xlsm with a Run button."
_SHARE = (
    "Write a copy for sharing (.xlsx): the result pages without claims, vehicle numbers or macros."
)
_JSON = "Print the result as JSON and nothing else."


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"weibull-field {__version__}")
        raise typer.Exit


@app.callback()
def _start(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Weibull forecasts from warranty claims, with or without Excel."""


def _file_argument(template: Template) -> Parameter:
    if not template.tables:
        about = typer.Argument(help="A filled template, in place of flags.", metavar="[FILE]")
        optional: Any = Annotated[list[Path] | None, about]
        return Parameter("file", Parameter.KEYWORD_ONLY, default=None, annotation=optional)
    several = " Claims may be several files." * (template.tables[0].key == STACKED)
    about = typer.Argument(
        help=f"A table (CSV, text or workbook) or a filled template.{several}", metavar="FILE"
    )
    return Parameter("file", Parameter.KEYWORD_ONLY, annotation=Annotated[list[Path], about])


def _add_analysis(key: str) -> None:
    analysis = ANALYSES[key]

    def command(
        file: list[Path] | None,
        output: Path | None,
        share: Path | None,
        as_json: bool,
        **given: Any,
    ) -> None:
        inputs = Inputs(analysis.template)
        with refusing(lambda: inputs.words):
            gather(inputs, file, given)
            sources = [
                value for value in (*(file or ()), *given.values()) if isinstance(value, Path)
            ]
            chosen = chosen_analysis(key, inputs, given)
            run(chosen, inputs, output, as_json, sources, share=share)

    parameters = [
        _file_argument(analysis.template),
        option("output", Path, "--output", "-o", help=_OUTPUT, metavar="FILE"),
        option("share", Path, "--share", help=_SHARE, metavar="FILE"),
        option("as_json", bool, "--json", help=_JSON),
        *(flag for flag in input_options(analysis.template) if is_offered(key, flag.name)),
    ]
    if key == "forecast":
        parameters.append(option("by", str, "--by", help=BY_GROUP.purpose.en, metavar="COLUMN"))
    command.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    app.command(key, help=analysis.purpose.en, short_help=analysis.purpose.en)(command)


for _key in ANALYSES:
    _add_analysis(_key)


def _refusing_in(language: Language) -> Any:
    return refusing(lambda: Words(language, {"template": "--template", "analysis": "ANALYSIS"}))


@app.command()
def new(
    file: Annotated[Path, typer.Argument(metavar="FILE.xlsm")],
    template: Annotated[str, typer.Option(help=", ".join(MAIN_ANALYSIS))] = "forecast",
    language: LanguageFlag = "en",
) -> None:
    """Write an empty template."""
    from xlwings_addin.workbook.book import build_workbook

    with _refusing_in(language):
        if template not in TEMPLATES:
            raise InputError(one_of("template", template, TEMPLATES))
        check_workbook_name(file)
        if file.exists():
            text = Text(
                "{path} exists already. Choose another name.",
                "{path} gibt es schon. Bitte einen anderen Namen wählen.",
            )
            raise InputError(text(path=str(file)))
        macros = file.suffix.lower() == ".xlsm"
        save(file, build_workbook(TEMPLATES[template], language, macros=macros))
    typer.echo(WRITTEN(path=str(file)).render(language))


@app.command()
def demo(
    analysis: Annotated[str, typer.Argument(help=", ".join(ANALYSES))] = "forecast",
    output: Annotated[Path | None, typer.Option("--output", "-o", help=_OUTPUT)] = None,
    share: Annotated[Path | None, typer.Option("--share", help=_SHARE)] = None,
    as_json: Annotated[bool, typer.Option("--json", help=_JSON)] = False,
    language: LanguageFlag = "en",
) -> None:
    """Run an analysis on a simulated example."""
    from xlwings_addin.examples import LABEL, example_inputs

    with _refusing_in(language):
        if analysis not in ANALYSES:
            raise InputError(one_of("analysis", analysis, ANALYSES))
        inputs = example_inputs(analysis, language)
        typer.echo(LABEL.render(language) + "\n", err=as_json)
        target = output or (None if as_json or share else unused_name(Path("weibull_demo.xlsx")))
        run(ANALYSES[analysis], inputs, target, as_json, share=share)


add_setup_commands(app)
