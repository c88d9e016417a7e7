"""The forecast workbook as a whole."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from weibull_core.errors import WeibullError
from weibull_core.field.fleet.selection import months_between
from weibull_core.field.forecast import forecast
from weibull_core.field.result import MONTHS, Forecast
from weibull_core.studies.briefing import Briefing
from weibull_core.studies.claim_rates.analysis import check_rates
from weibull_core.studies.compare.result import Comparison
from weibull_core.studies.reserve.result import Reserve
from weibull_core.text import Text, joined
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import Page, Paragraph
from xlwings_addin.layout.template import Template
from xlwings_addin.pages import studies
from xlwings_addin.pages.common import NO_RESULT, NOTES_PAGE, notes_content
from xlwings_addin.pages.declaring import Analysis, Study, declared
from xlwings_addin.pages.findings import FINDINGS_PAGE
from xlwings_addin.pages.forecast import found, reserve, settings, verdict
from xlwings_addin.pages.forecast.compare_settings import GROUPS
from xlwings_addin.pages.forecast.history import HISTORY_PAGE
from xlwings_addin.pages.forecast.rates import RATES_PAGE, rates_content
from xlwings_addin.pages.forecast.report import REPORT_PAGE, report_content
from xlwings_addin.pages.forecast.summary import SUMMARY_PAGE, TERMINAL, summary_content
from xlwings_addin.pages.forecast.tables import ROWS_PAGE, TABLE_PAGE, table_content
from xlwings_addin.pages.forecast.weights import WEIGHTS_PAGE, weights_content
from xlwings_addin.pages.returns import RETURNS_PAGE, RETURNS_TITLE, relevant, returns_content
from xlwings_addin.yellow_cells.inputs import Inputs
from xlwings_addin.yellow_cells.meanings import MEANINGS

STUDIES: list[Study] = declared(studies, "STUDY")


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
        reserve.RESERVE_PAGE,
        ROWS_PAGE,
        NOTES_PAGE,
        HISTORY_PAGE,
        *(_with_verdict(study.page) for study in STUDIES),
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
    scopes = {study.key: study.scope for study in STUDIES}
    answered = (name.removesuffix("_answer") for name in content if name.endswith("_answer"))
    return content | {
        f"{page}_verdict": joined(filter(None, [brief, scopes.get(page)])) for page in answered
    }


def _beside_forecast(own: Callable[[Any, Inputs], Content]) -> Callable[[Any, Inputs], Content]:
    """A further analysis also renews the forecast's pages, so that all show the same inputs."""

    def both(result: Any, inputs: Inputs) -> Content:
        if isinstance(result, Reserve) and result.groups:
            return dict.fromkeys(FORECAST.statuses, reserve.ONLY_BY_GROUP) | own(result, inputs)
        fitted: Forecast | None = getattr(result, "forecast", None)
        # The table may hold the claims of further groups than the two that are compared.
        of_all = None if isinstance(result, Comparison) and result.by else fitted
        try:
            made = _briefing(of_all, inputs) if of_all else compute(inputs)
            usual = show(made, inputs)
        except WeibullError as error:
            refused: Content = dict.fromkeys(FORECAST.statuses, NO_RESULT(reason=error.text))
            return refused | own(result, inputs)
        brief = verdict.in_brief(fitted or made.forecast)
        return usual | _with_verdicts(own(result, inputs), brief)

    return both


_NO_COUNT = Text(
    "These claims give no reliable count of coming returns, because {why}. The table shows what "
    "the model gives all the same; do not budget with it.",
    "Diese Fälle ergeben keine belastbare Zahl kommender Rückläufer, weil {why}. Die Tabelle "
    "zeigt, was das Modell dennoch ergibt; bitte nicht damit planen.",
)


ANALYSIS = Analysis(
    key="forecast",
    label=Text("Run forecast", "Prognose berechnen"),
    purpose=Text(
        "Forecast from warranty claims the share of the fleet failed by a distance.",
        "Aus Garantiefällen prognostizieren, welcher Anteil bis zu einer Laufleistung ausfällt.",
    ),
    compute=compute,
    show=show,
    template=FORECAST,
    page=FORECAST.pages[0],
    summary=TERMINAL,
    rank=0,
    example={
        "units": 20_000.0,
        "produced_from": date(2022, 1, 1),
        "produced_to": date(2022, 12, 31),
        "data_cut": date(2023, 12, 31),
        "delay_months": 1.0,
        "warranty_months": 36.0,
        "warranty_km": 100_000.0,
        "cost_per_claim": 850.0,
        "currency": "EUR",
    },
)
FURTHER_ANALYSES = [
    Analysis(**vars(replace(study, show=_beside_forecast(study.show))), template=FORECAST)
    for study in (reserve.STUDY, *STUDIES)
]
