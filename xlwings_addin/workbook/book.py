"""A template, empty or filled, with or without results, as the bytes of a workbook."""

from weibull_core.text import Language, Text
from xlwings_addin.layout.blocks import Blocks
from xlwings_addin.layout.elements import CHART_SHEET
from xlwings_addin.layout.template import (
    DIGEST_NAME,
    FORMAT_NAME,
    INPUT_SHEET,
    TEMPLATE_NAME,
    Template,
)
from xlwings_addin.resources import vba_source
from xlwings_addin.workbook.canvas import Canvas
from xlwings_addin.workbook.input_sheets import write_inputs
from xlwings_addin.workbook.output_sheets import write_pages
from xlwings_addin.yellow_cells.filling import Filling

_NOT_RUN = Text(
    "No result yet. Fill in the yellow cells on sheet T1 and press Run on the Weibull tab.",
    "Noch kein Ergebnis. Bitte die gelben Zellen auf Blatt T1 ausfüllen und im Register Weibull "
    "auf Berechnen klicken.",
)


def build_workbook(
    template: Template,
    language: Language = "en",
    filling: Filling | None = None,
    blocks: Blocks | None = None,
    macros: bool = False,
    active: str = INPUT_SHEET,
) -> bytes:
    canvas = Canvas(language)
    first = [INPUT_SHEET] if template.settings else []
    inputs = list(dict.fromkeys([*first, *(table.sheet for table in template.tables)]))
    names = [*inputs[:1], *(page.sheet for page in template.pages), *inputs[1:]]
    sheets = {name: canvas.workbook.add_worksheet(name) for name in (*names, CHART_SHEET, "Lists")}
    for name in names:
        sheets[name].hide_gridlines(2)
    for name in inputs:
        sheets[name].set_tab_color("#FFE600")
    charts, lists = sheets[CHART_SHEET], sheets["Lists"]
    charts.hide()
    lists.hide()
    stamps = {TEMPLATE_NAME: template.key, FORMAT_NAME: template.version, DIGEST_NAME: None}
    for row, (name, value) in enumerate(stamps.items()):
        canvas.write(lists, row, 0, value, None)
        canvas.name(name, lists, row, 0)
    if inputs:
        write_inputs(canvas, template, filling or Filling(), lists, button=macros)
    blocks = blocks or {name: [[_NOT_RUN.render(language)]] for name in template.statuses}
    write_pages(canvas, template.pages, blocks, charts)
    sheets[active].activate()
    return canvas.finish({"RunButton.bas": vba_source("RunButton.bas")} if macros else None)
