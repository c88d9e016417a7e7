"""The simulated examples that ship with the product, as inputs ready to run."""

from weibull_core.text import Language, Text
from xlwings_addin.analyses import ANALYSES, MAIN_ANALYSIS
from xlwings_addin.resources import EXAMPLES
from xlwings_addin.yellow_cells.filling import Filling, filling_of
from xlwings_addin.yellow_cells.inputs import Inputs, cell_places

LABEL = Text(
    "SIMULATED EXAMPLE, not real field data", "SIMULIERTES BEISPIEL, keine echten Felddaten"
)


def example_inputs(key: str, language: Language) -> Inputs:
    """Of an analysis, or of a template's main one."""
    analysis = ANALYSES[MAIN_ANALYSIS.get(key, key)]
    template, main = analysis.template, ANALYSES[MAIN_ANALYSIS[analysis.template.key]]
    path = EXAMPLES / f"simulated_{analysis.example_data or template.key}.csv"
    settings = {**main.example, **analysis.example}
    settings |= {"language": language, "title": LABEL.render(language)}
    return Inputs(
        template,
        settings,
        {table.key: path for table in template.tables[:1]},
        cell_places(template, language),
        source=path.name,
    )


def example_filling(key: str, language: Language) -> Filling:
    inputs = example_inputs(key, language)
    ANALYSES[MAIN_ANALYSIS[key]].compute(inputs)  # reads the tables as a run does
    return filling_of(inputs)
