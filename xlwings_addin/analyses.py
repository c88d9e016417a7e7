"""The analyses that the ribbon and the command line offer: one entry serves both."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from weibull_core.text import Text
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.template import Template
from xlwings_addin.pages import nevada, success_run
from xlwings_addin.pages.forecast import (
    backtest,
    compare,
    isochrones,
    overview,
    parts,
    repeats,
    reserve,
    scan,
    summary,
)
from xlwings_addin.pages.forecast import template as forecast
from xlwings_addin.pages.life import report as life_report
from xlwings_addin.pages.life import template as life
from xlwings_addin.pages.repairs import report as repairs_report
from xlwings_addin.pages.repairs import template as repairs
from xlwings_addin.pages.wear import report as wear_report
from xlwings_addin.pages.wear import template as wear
from xlwings_addin.yellow_cells.inputs import Inputs


@dataclass(frozen=True)
class Analysis:
    template: Template
    purpose: Text
    compute: Callable[[Inputs], Any]  # gives a result that has ``to_dict`` and ``warnings``
    show: Callable[[Any, Inputs], Content]
    sheet: str  # the page to look at first
    summary: tuple[str, ...]  # the parts that the terminal prints


def _field_study(page: ModuleType, purpose: Text, sheet: str, printed: tuple[str, ...]) -> Analysis:
    show = forecast.beside_forecast(page.show)
    return Analysis(forecast.FORECAST, purpose, page.compute, show, sheet, printed)


ANALYSES: Mapping[str, Analysis] = {
    "forecast": Analysis(
        forecast.FORECAST,
        Text(
            "Forecast from warranty claims the share of the fleet failed by a distance.",
            "Aus Garantiefällen prognostizieren, welcher Anteil bis zu einer Laufleistung "
            "ausfällt.",
        ),
        forecast.compute,
        forecast.show,
        summary.SUMMARY_PAGE.sheet,
        summary.TERMINAL,
    ),
    "reserve": _field_study(
        reserve,
        Text(
            "Give the claims and the cost still to come, by year, part and production period.",
            "Die noch kommenden Fälle und Kosten nach Jahr, Bauteil und Produktion angeben.",
        ),
        "Reserve",
        reserve.SUMMARY,
    ),
    "backtest": _field_study(
        backtest,
        Text(
            "Refit at earlier data cuts and compare with the claims since then.",
            "Zu früheren Datenständen neu rechnen und mit den Fällen seither vergleichen.",
        ),
        "Backtest",
        ("backtest_answer", "backtest_table"),
    ),
    "parts": _field_study(
        parts,
        Text(
            "Rank the parts, each with its own prognosis and slope.",
            "Die Bauteile ordnen, jedes mit eigener Prognose und Steigung.",
        ),
        "Parts",
        ("parts_answer", "parts_table", "parts_subtitle"),
    ),
    "isochrones": _field_study(
        isochrones,
        Text(
            "Show claims per unit by production month and age, and the months that stand out.",
            "Fälle je Einheit nach Produktionsmonat und Alter zeigen, samt auffälligen Monaten.",
        ),
        "Isochrones",
        ("isochrones_answer", "isochrones_table"),
    ),
    "repeats": _field_study(
        repeats,
        Text(
            "Count replacement parts at their own distance, beside the first failures.",
            "Ersatzteile mit ihrer eigenen Laufleistung zählen, neben den Erstausfällen.",
        ),
        "Repeats",
        ("repeats_answer", "repeats_figures"),
    ),
    "scan": _field_study(
        scan,
        Text(
            "Scan all parts for those that are getting worse, and rank them by claims to come.",
            "Alle Bauteile auf Verschlechterung prüfen und nach den erwarteten Fällen ordnen.",
        ),
        "Scan",
        scan.SUMMARY,
    ),
    "compare": _field_study(
        compare,
        Text(
            "Compare production before and after a date, or two suppliers, plants or markets.",
            "Die Produktion vor und nach einem Datum vergleichen, oder zwei Lieferanten, Werke "
            "oder Märkte.",
        ),
        "Compare",
        compare.SUMMARY,
    ),
    "wear": Analysis(
        wear.WEAR,
        Text(
            "Extrapolate wear readings to lives, before anything has failed.",
            "Verschleißmesswerte zu Lebensdauern hochrechnen, bevor etwas ausgefallen ist.",
        ),
        wear.compute,
        wear_report.show,
        "Report",
        ("report_subtitle", "report_answer", "report_parts", "report_paths"),
    ),
    "fit": Analysis(
        life.LIFE,
        Text(
            "Fit life data: times with suspensions, counts or intervals. Also when to replace.",
            "Lebensdauerdaten auswerten: Laufzeiten mit laufenden Einheiten, Anzahlen oder "
            "Intervallen. Auch das Tauschintervall.",
        ),
        life.compute,
        life_report.show,
        "Report",
        life_report.SUMMARY,
    ),
    "history": Analysis(
        repairs.HISTORY,
        Text(
            "Machines that are repaired and run on: repairs and cost by age, the trend, and those "
            "to come.",
            "Maschinen, die repariert werden und weiterlaufen: Reparaturen und Kosten nach Alter, "
            "Trend und Ausblick.",
        ),
        repairs.compute,
        repairs_report.show,
        "Report",
        repairs_report.SUMMARY,
    ),
    "returns": Analysis(
        nevada.NEVADA,
        Text(
            "Predict returns and cost from a Nevada chart of shipments and returns by month.",
            "Rückläufer und Kosten aus einer Nevada-Tabelle der Lieferungen und Rückläufer "
            "vorhersagen.",
        ),
        nevada.compute,
        nevada.show,
        "Returns",
        ("returns_subtitle", "returns_answer", "findings_answer", "returns_table"),
    ),
    "plan": Analysis(
        success_run.PLAN,
        Text(
            "Plan a success run: units, test length, reliability or confidence.",
            "Einen Success Run planen: Prüflinge, Prüfdauer, Zuverlässigkeit oder "
            "Aussagesicherheit.",
        ),
        success_run.compute,
        success_run.show,
        "Plan",
        ("plan_answer", "plan_caption", "plan_table", "plan_subtitle"),
    ),
}
BY_GROUP = Analysis(
    overview.OVERVIEW,
    Text(
        "Run one forecast for each value of this column and rank them.",
        "Für jeden Wert dieser Spalte eine Prognose rechnen und eine Rangfolge bilden.",
    ),
    overview.compute,
    overview.show,
    "Overview",
    ("overview_answer", "overview_groups", "overview_notes"),
)
# The first analysis of each template is the one that its Run button starts.
MAIN_ANALYSIS = {analysis.template.key: key for key, analysis in reversed([*ANALYSES.items()])}
TEMPLATES = {analysis.template.key: analysis.template for analysis in ANALYSES.values()}

READING = Text("Reading and computing …", "Lese und rechne …")
WRITING = Text("Writing the pages …", "Schreibe die Seiten …")
