"""A result page for the browser, from the same blocks and styles as the workbook's sheet."""

from weibull_core.text import Language, Text
from xlwings_addin.browser.drawing import figure
from xlwings_addin.browser.nodes import Node, node
from xlwings_addin.browser.number_formats import shown
from xlwings_addin.layout.blocks import LEFT_ALIGNED, Cell, Content, Words, field_columns, render
from xlwings_addin.layout.elements import Block, Chart, Page, Paragraph, Part
from xlwings_addin.layout.plot import Plot
from xlwings_addin.layout.template import Template
from xlwings_addin.workbook.styles import style_look

MOST_ROWS = 500  # of a table; more than a chart draws from one
_COLUMNS = 12  # of a printed page
_USUAL_SIZE = 10  # points


def filled_pages(template: Template, content: Content) -> list[Page]:
    return [page for page in template.pages if any(part.name in content for part in page.parts)]


def sheet(template: Template, page: Page, content: Content, words: Words) -> Node:
    own, left_out = {p.name: content[p.name] for p in page.parts if p.name in content}, {}
    for name, entry in own.items():
        if not isinstance(entry, Text | str | Plot) and len(entry) > MOST_ROWS + 1:
            own[name], left_out[name] = entry[: MOST_ROWS + 1], len(entry) - 1 - MOST_ROWS
    blocks, parts = render(template, own, words), []
    for part in sorted(
        page.parts, key=lambda part: (part.column >= _COLUMNS, part.row, part.column)
    ):
        cells = blocks.get(part.name, [])
        if not any(value is not None for row in cells for value in row):
            continue
        if isinstance(part, Chart):
            inside = [figure(part, blocks, words.language)]
        elif isinstance(part, Paragraph):
            inside = [_paragraph(part, shown(cells[0][0], None, words.language))]
        else:
            inside = [_table(part, cells, words.language)]
            if count := left_out.get(part.name):
                inside.append(node("p", words(_MORE(count=count)), class_="hint"))
        parts.append(node("div", *inside, data_part=part.name, style=_area(part, page)))
    return node("div", *parts, class_="sheet")


def _area(part: Part, page: Page) -> dict[str, str]:
    """The sheet's rows and columns are those of a grid, in which empty rows take no room."""
    row, column = part.row, part.column
    if column >= _COLUMNS:  # what stands beside the printed page follows below it
        row, column = row + max(own.row + _height(own) for own in page.parts), column - _COLUMNS
    width = min(part.width, _COLUMNS - column)
    return {"grid-area": f"{row + 1} / {column + 1} / span {_height(part)} / span {width}"}


def _height(part: Part) -> int:
    return (part.rows or 1) if isinstance(part, Block) else part.height


def _paragraph(part: Paragraph, text: str) -> Node:
    look = style_look(part.style)
    style = {
        "font-size": f"{look.get('font_size', _USUAL_SIZE) / _USUAL_SIZE}em",
        "font-weight": "600" if look.get("bold") else "",
        "color": look.get("font_color", ""),
        "background": look.get("bg_color", ""),
    }
    tag = "h2" if part.style == "title" else "p"
    text = text.replace(" %", "\N{NO-BREAK SPACE}%")
    return node(tag, text, style=style, class_="boxed" if style["background"] else "")


def _table(part: Block, cells: list[list[Cell]], language: Language) -> Node:
    offsets = field_columns(part)
    header, *rows = ([row[offset] for offset in offsets] for row in cells)
    head = [_row(part, header, "th", None, language)] if any(header) else []
    own = dict(enumerate(part.row_styles))
    body = [_row(part, row, "td", own.get(i), language) for i, row in enumerate(rows)]
    widths = (node("col", style={"width": f"{span / part.width:.1%}"}) for _, span in part.fields)
    return node("table", node("colgroup", *widths), node("thead", *head), node("tbody", *body))


def _row(part: Block, values: list[Cell], tag: str, own: str | None, language: Language) -> Node:
    cells: list[Node] = []
    runs_on = False  # as in a sheet, a text takes the room of the empty cells to its right
    for value, (style, _) in zip(values, part.fields, strict=True):
        if value is None and runs_on:
            cells[-1][1]["colspan"] += 1
            continue
        is_left = style in LEFT_ALIGNED
        runs_on = is_left and isinstance(value, str)
        look = style_look(style if is_left else own or style)
        text = shown(value, look.get("num_format"), language)
        kind = "left" if is_left else "" if isinstance(value, str) else "figure"
        cells.append(node(tag, text, colspan=1, class_=kind))
    return node("tr", *cells)


_MORE = Text("… and {count} more in the workbook.", "… und {count} weitere in der Mappe.")
