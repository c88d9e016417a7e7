"""The forecast workbook as a whole."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from weibull_core.errors import WeibullError
from weibull_core.field.fleet.selection import months_between
from weibull_core.field.forecast import forecast
from weibull_core.field.result import MONTHS, Forecast
from weibull_core.studies.briefing import Briefing
from weibull_core.studies.claim_rates.analysis import check_rates
from weibull_core.studies.compare.result import Comparison
from weibull_core.studies.parts import Parts
from weibull_core.studies.repeats import Repeats
from weibull_core.studies.reserve.result import Reserve
from weibull_core.studies.scan.analysis import Scan
from weibull_core.text import Text, joined
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import Page, Paragraph
from xlwings_addin.layout.template import Template
from xlwings_addin.pages.common import NO_RESULT, NOTES_PAGE, notes_content
from xlwings_addin.pages.findings import FINDINGS_PAGE
from xlwings_addin.pages.forecast import found, settings, verdict
from xlwings_addin.pages.forecast.backtest import BACKTEST_PAGE
from xlwings_addin.pages.forecast.compare import COMPARE_PAGE
from xlwings_addin.pages.forecast.compare_settings import GROUPS
from xlwings_addin.pages.forecast.history import HISTORY_PAGE
from xlwings_addin.pages.forecast.isochrones import ISOCHRONES_PAGE
from xlwings_addin.pages.forecast.parts import PARTS_PAGE
from xlwings_addin.pages.forecast.rates import RATES_PAGE, rates_content
from xlwings_addin.pages.forecast.repeats import REPEATS_PAGE
from xlwings_addin.pages.forecast.report import REPORT_PAGE, report_content
from xlwings_addin.pages.forecast.reserve import ONLY_BY_GROUP, RESERVE_PAGE
from xlwings_addin.pages.forecast.scan import SCAN_PAGE
from xlwings_addin.pages.forecast.summary import SUMMARY_PAGE, summary_content
from xlwings_addin.pages.forecast.tables import ROWS_PAGE, TABLE_PAGE, table_content
from xlwings_addin.pages.forecast.weights import WEIGHTS_PAGE, weights_content
from xlwings_addin.pages.returns import RETURNS_PAGE, RETURNS_TITLE, relevant, returns_content
from xlwings_addin.yellow_cells.inputs import Inputs
from xlwings_addin.yellow_cells.meanings import MEANINGS


def _with_verdict(page: Page) -> Page:
    """The forecast's verdict goes into the free row below the page's own answer."""
    own = next(part for part in page.parts if part.name.endswith("_answer"))
    assert isinstance(own, Paragraph)
    line = Paragraph(own.name.replace("_answer", "_verdict"), own.row + own.height, "small")
    return replace(page, parts=(*page.parts, line))


FORECAST = Template(
    key="forecast",
    file_name="Weibull_Forecast.xlsm",
    title=Text("Weibull field forecast", "Weibull-Feldprognose"),
    advice=Text(
        "Fill in the yellow cells and paste the claims from F6 down.",
        "Gelbe Zellen ausfüllen, Fälle ab F6 einfügen.",
    ),
    settings=settings.SETTINGS,
    settings_at=(2, 2),
    tables=(
        settings.CLAIMS,
        settings.FILTERS,
        settings.PRODUCTION,
        settings.ODOMETERS,
        GROUPS,
        MEANINGS,
    ),
    pages=(
        SUMMARY_PAGE,
        REPORT_PAGE,
        TABLE_PAGE,
        _with_verdict(FINDINGS_PAGE),
        _with_verdict(RATES_PAGE),
        _with_verdict(WEIGHTS_PAGE),
        _with_verdict(RETURNS_PAGE),
        RESERVE_PAGE,
        ROWS_PAGE,
        NOTES_PAGE,
        HISTORY_PAGE,
        _with_verdict(BACKTEST_PAGE),
        _with_verdict(PARTS_PAGE),
        _with_verdict(ISOCHRONES_PAGE),
        _with_verdict(REPEATS_PAGE),
        _with_verdict(SCAN_PAGE),
        _with_verdict(COMPARE_PAGE),
    ),
    status="report_answer",
    status_too=("summary_advice",),
)


def compute(inputs: Inputs) -> Briefing:
    check_rates(inputs["rates_months"], inputs["rates_target"])
    fleet, options = settings.fleet_of(inputs), settings.forecast_options(inputs)
    result = forecast(settings.claims_of(inputs), fleet, **options)
    if result.study.in_months:
        inputs.counted_in = MONTHS
    return _briefing(result, inputs)


def _briefing(result: Forecast, inputs: Inputs) -> Briefing:
    return Briefing.of(result, inputs["rates_months"], inputs["rates_target"])


def show(briefing: Briefing, inputs: Inputs) -> Content:
    result = briefing.forecast
    content = summary_content(briefing, inputs)
    content |= report_content(result, inputs) | table_content(result, inputs.source)
    content |= notes_content(result.warnings, inputs.words, inputs)
    content |= weights_content(result, inputs) | _returns_content(result, inputs)
    content |= found.page_content(result, inputs) | rates_content(briefing.rates, result, inputs)
    return _with_verdicts(content, verdict.in_brief(result))


def _returns_content(result: Forecast, inputs: Inputs) -> Content:
    if result.returns is None:
        return {"returns_title": RETURNS_TITLE, "returns_answer": result.warnings[0].text}
    selection = result.study.selection
    arrived = np.fmax(selection.dates("repair_date"), selection.dates("report_date"))
    ago = months_between(arrived[~np.isnat(arrived)], np.datetime64(result.study.fleet.data_cut))
    past, warnings = np.bincount(ago[ago >= 0].astype(int))[::-1], relevant(result.warnings)
    content = returns_content(result.returns, past, warnings, inputs, selection.currency)
    if doubts := relevant(result.doubts):
        content["returns_answer"] = _NO_COUNT(why=verdict.because(doubts[0].code))
    return content


def _with_verdicts(content: Content, brief: Text) -> Content:
    answered = (name.removesuffix("_answer") for name in content if name.endswith("_answer"))
    return content | {
        f"{page}_verdict": joined(filter(None, [brief, _SCOPES.get(page)])) for page in answered
    }


def beside_forecast(own: Callable[[Any, Inputs], Content]) -> Callable[[Any, Inputs], Content]:
    """A further analysis also renews the forecast's pages, so that all show the same inputs."""

    def both(result: Any, inputs: Inputs) -> Content:
        if isinstance(result, Reserve) and result.groups:
            return dict.fromkeys(FORECAST.statuses, ONLY_BY_GROUP) | own(result, inputs)
        try:
            fitted = _forecast_within(result)
            made = _briefing(fitted, inputs) if fitted else compute(inputs)
            usual = show(made, inputs)
        except WeibullError as error:
            refused: Content = dict.fromkeys(FORECAST.statuses, NO_RESULT(reason=error.text))
            return refused | own(result, inputs)
        # The table may hold the claims of further groups than the two that are compared.
        about = (isinstance(result, Comparison) and result.forecast) or made.forecast
        return usual | _with_verdicts(own(result, inputs), verdict.in_brief(about))

    return both


def _forecast_within(result: object) -> Forecast | None:
    """That of all claims, where the analysis has made it already."""
    if isinstance(result, Comparison):
        return result.forecast if result.by is None else None
    return result.forecast if isinstance(result, Parts | Repeats | Reserve | Scan) else None


_ALL_PARTS = Text("It is for all parts together.", "Sie gilt für alle Bauteile zusammen.")
# Where a page has figures of its own, what the forecast's is about.
_SCOPES = {
    "parts": _ALL_PARTS,
    "scan": _ALL_PARTS,
    "compare": Text("It is for both groups together.", "Sie gilt für beide Gruppen zusammen."),
}
_NO_COUNT = Text(
    "These claims give no reliable count of coming returns, because {why}. The table shows what "
    "the model gives all the same; do not budget with it.",
    "Diese Fälle ergeben keine belastbare Zahl kommender Rückläufer, weil {why}. Die Tabelle "
    "zeigt, was das Modell dennoch ergibt; bitte nicht damit planen.",
)
