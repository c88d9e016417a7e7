"""The analyses that the ribbon, the command and the browser page offer."""

from collections.abc import Mapping

from weibull_core.text import Text
from xlwings_addin import pages
from xlwings_addin.pages.declaring import Analysis as Analysis
from xlwings_addin.pages.declaring import declared
from xlwings_addin.pages.forecast.overview import BY_GROUP as BY_GROUP
from xlwings_addin.pages.forecast.template import FURTHER_ANALYSES

_MAIN: list[Analysis] = declared(pages, "ANALYSIS")
ANALYSES: Mapping[str, Analysis] = {
    analysis.key: analysis for analysis in (_MAIN[0], *FURTHER_ANALYSES, *_MAIN[1:])
}
# By template: the analysis that its Run button starts.
MAIN_ANALYSIS = {analysis.template.key: analysis.key for analysis in _MAIN}
TEMPLATES = {analysis.template.key: analysis.template for analysis in _MAIN}

READING = Text("Reading and computing …", "Lese und rechne …")
WRITING = Text("Writing the pages …", "Schreibe die Seiten …")
