"""From inputs to a result, and from a result to what is handed out: pages, workbooks and JSON."""

from dataclasses import dataclass, replace
from typing import Any

from xlwings_addin.analyses import READING, Analysis
from xlwings_addin.layout.blocks import Blocks, Content, render
from xlwings_addin.pages.common import columns_read, further_tables
from xlwings_addin.yellow_cells.filling import filling_of
from xlwings_addin.yellow_cells.inputs import Inputs, cell_places


def computed(analysis: Analysis, inputs: Inputs) -> Any:
    for setting, _, _ in inputs.template.placed_settings():
        inputs[setting.key]  # a mistyped setting is refused before any long work
    inputs.progress(READING)
    return analysis.compute(inputs)


@dataclass(frozen=True)
class Pages:
    """A result's pages, which take too long to make twice."""

    analysis: Analysis
    result: Any
    inputs: Inputs
    content: Content
    blocks: Blocks

    @classmethod
    def of(cls, analysis: Analysis, result: Any, inputs: Inputs) -> "Pages":
        # Whoever reads the workbook has its yellow cells at hand, not the flags.
        places = inputs.places | cell_places(analysis.template, inputs.language)
        inputs = replace(inputs, places=places)
        content = analysis.show(result, inputs)
        blocks = render(analysis.template, content, inputs.words)
        return cls(analysis, result, inputs, content, blocks)

    def workbook(self, macros: bool = False) -> bytes:
        from xlwings_addin.workbook.book import build_workbook

        template, language = self.analysis.template, self.inputs.language
        filling = filling_of(self.inputs)
        return build_workbook(template, language, filling, self.blocks, macros, self.analysis.sheet)

    def shared_workbook(self) -> bytes:
        from xlwings_addin.sharing.workbook import screened_workbook

        return screened_workbook([(self.analysis, self.result)], self.inputs)


def document(result: Any, inputs: Inputs) -> dict[str, Any]:
    """What ``--json`` prints."""
    words = inputs.words
    used, ignored = columns_read(inputs)
    further = {
        layout.key: {"used": table.used_columns(), "ignored": table.ignored_columns()}
        for layout, table in further_tables(inputs)
    }
    columns = {"used": used, "ignored": ignored, **further}
    sides = {"one_sided": True} if inputs.raw.get("one_sided") and inputs["one_sided"] else {}
    return result.to_dict(words.language, words.places) | {"columns": columns} | sides
