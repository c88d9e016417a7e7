"""What a forecast found about production months and the season, for its pages."""

from dataclasses import replace

from weibull_core.field.result import Forecast
from weibull_core.field.timing.findings import REGISTERED, Findings
from weibull_core.text import Text, joined
from xlwings_addin.layout.blocks import Content
from xlwings_addin.pages.findings import about_quality, findings_content
from xlwings_addin.yellow_cells.inputs import Inputs


def findings_of(result: Forecast) -> Findings:
    registered = result.study.fleet.by_registration
    return replace(result.findings, made=REGISTERED) if registered else result.findings


def latest(result: Forecast) -> dict[str, float] | None:
    """Only beside a figure that is reliable, and that comes from the same weighed models."""
    comparable = result.weighed is result.likelihood and result.findings.dated
    return result.latest if comparable and not result.doubts else None


def _latest_clause(result: Forecast) -> Text | None:
    figure = latest(result)
    return _LATEST(at=result.at, **figure) if figure else None


def quality(result: Forecast) -> Text:
    return about_quality(findings_of(result), _latest_clause(result))


def sentences(result: Forecast) -> Text:
    return joined(filter(None, [quality(result), result.findings.about_season]))


def page_content(result: Forecast, inputs: Inputs) -> Content:
    units = result.study.fleet.units
    return findings_content(findings_of(result), units, inputs, _latest_clause(result))


_LATEST = Text(
    "the latest production would reach {probability:%} by {at} {@unit} ({lower:%} to {upper:%})",
    "die jüngste Produktion käme bis {at} {@unit} auf {probability:%} ({lower:%} bis {upper:%})",
)
