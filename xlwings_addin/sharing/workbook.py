"""The workbook for sharing. It is made from the results, and from no cell that shows them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from weibull_core.errors import InputError
from weibull_core.studies.groups import Overview
from weibull_core.text import Text
from xlwings_addin.analyses import ANALYSES, WRITING, Analysis
from xlwings_addin.layout.blocks import Content, render
from xlwings_addin.layout.elements import Chart, Paragraph
from xlwings_addin.layout.template import DIGEST_NAME, INPUT_SHEET, Template
from xlwings_addin.pages.forecast.history import History
from xlwings_addin.sharing.allowed import AllowedTexts, may_leave, public_template
from xlwings_addin.sharing.points import coarsened
from xlwings_addin.sharing.vehicles import WITHHELD
from xlwings_addin.sharing.wording import screened_inputs
from xlwings_addin.workbook.book import build_workbook
from xlwings_addin.yellow_cells.inputs import Inputs, read_cell, read_settings, read_tables
from xlwings_addin.yellow_cells.placing import Cells


def copy_for_sharing(
    template: Template, cells: Cells, progress: Callable[[Text], None] = lambda _: None
) -> bytes:
    """Of the analyses that a workbook shows, each computed again from its inputs."""
    inputs = read_settings(template, cells)
    read_tables(inputs, cells)
    if read_cell(cells, DIGEST_NAME) not in (None, "", inputs.digest()):
        raise InputError(_CHANGED)
    shown = [own for own in ANALYSES.values() if own.template is template and _is_shown(own, cells)]
    if not shown:
        raise InputError(_NO_RESULT)
    inputs.progress = progress
    results = [(analysis, analysis.compute(inputs)) for analysis in shown]
    progress(WRITING)
    return screened_workbook(results, inputs, History.read(cells))


def _is_shown(analysis: Analysis, cells: Cells) -> bool:
    """By tables and charts, since a paragraph may only say that there is no result."""
    own = next(page for page in analysis.template.pages if page.sheet == analysis.sheet)
    pages = [own] if own.optional else [p for p in analysis.template.pages if not p.optional]
    parts = (part for page in pages for part in page.parts if not isinstance(part, Paragraph))
    grids = (cells.read(part.name) for part in parts)
    return any(grid and (grid.cells != "").any() for grid in grids)


def screened_workbook(
    results: Sequence[tuple[Analysis, Any]], inputs: Inputs, history: History | None = None
) -> bytes:
    """Of analyses of one template, each with its result. It opens on the first one's page."""
    template, active = results[0][0].template, results[0][0].sheet
    public = public_template(template)
    groups = [g.name for _, own in results if isinstance(own, Overview) for g in own.groups]
    sheets = {INPUT_SHEET, *(table.sheet for table in inputs.template.tables)}
    sheets |= {page.sheet for page in template.pages}
    absent = tuple(sheets - {page.sheet for page in public.pages})
    screened = screened_inputs(inputs, AllowedTexts(inputs, groups), absent)
    content: Content = history.content(screened) if history else {}
    for analysis, result in results:
        content |= analysis.show(result, screened)
    content |= {
        p.name: [[_LEFT_OUT]] for p in public.parts() if p.name in content and not may_leave(p)
    }
    blocks = render(public, content, replace(screened.words, listening=False))
    pages = tuple(page for page in public.pages if any(p.name in blocks for p in page.parts))
    for page in pages:
        for part in page.parts:
            if isinstance(part, Chart) and part.name in blocks:
                blocks[part.name] = coarsened(part, blocks[part.name], inputs)
            elif isinstance(part, Paragraph) and part.style == "subtitle":
                ((subtitle,),) = blocks.get(part.name, [[None]])
                entries = [own for own in str(subtitle or "").split(" · ") if own != WITHHELD]
                entries += [inputs.words(_COPY)] * (page.sheet == active)
                blocks[part.name] = [[" · ".join(filter(None, entries))]]
    return build_workbook(
        replace(public, pages=pages), inputs.language, None, blocks, active=active
    )


_COPY = Text(
    "Copy for sharing: no single rows, points at rounded distances, ••• for withheld text.",
    "Kopie zur Weitergabe: ohne Einzelzeilen, Punkte bei gerundeten Laufleistungen, ••• für "
    "zurückgehaltenen Text.",
)
_LEFT_OUT = Text("Only in the original", "Nur im Original")
_CHANGED = Text(
    "The inputs have changed since the last run. Press Run, then make the copy.",
    "Die Eingaben haben sich seit dem letzten Lauf geändert. Bitte erst berechnen, dann die Kopie "
    "erstellen.",
)
_NO_RESULT = Text(
    "There is no result to share yet. Press Run first.",
    "Es gibt noch kein Ergebnis zum Weitergeben. Bitte zuerst berechnen.",
)
