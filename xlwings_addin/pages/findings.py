"""The page of production months, the season and late reports, for claims and for a Nevada chart."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from weibull_core.field.timing.findings import (
    BUILT,
    LAG_DAYS,
    MONTH_NAMES,
    REGISTERED,
    SHIPPED,
    Findings,
)
from weibull_core.numerics.arrays import Floats
from weibull_core.text import Text, joined, neutral
from xlwings_addin.layout.axes import Axis, linear_axis, month_axis
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import (
    DARK,
    GREY,
    RED,
    Block,
    Chart,
    Columns,
    Page,
    Rows,
    Series,
    fields,
)
from xlwings_addin.layout.plot import Plot, Trace
from xlwings_addin.pages.common import BOUNDS, FROM, LOWER, TO, heading, percent, titled
from xlwings_addin.yellow_cells.inputs import Inputs

_LEVELS = Block(
    "findings_levels", 40, fields(("month", 2), "count", *["hundredths"] * 3), shared=True
)
_SEASON = Block("findings_season", 40, fields(("text", 2), *["hundredths"] * 3), 13, column=7)
_BY_MONTH = (
    Series("average", GREY, "line"),
    Series("level", RED, "linked", source=Columns(_LEVELS, 0, 2)),
    Series("lower", RED, "dashed", legend=False, source=Columns(_LEVELS, 0, 3)),
    Series("upper", RED, "dashed", source=Columns(_LEVELS, 0, 4)),
)
_CURVE = (Series("curve", DARK, "line"), Series("band", DARK, "dashed"))
FINDINGS_PAGE = Page(
    "Findings",
    (
        *heading("findings", answer_rows=5),
        Chart("findings_production", 9, 16, _BY_MONTH, x="month", y="linear"),
        Chart("findings_calendar", 25, 14, _CURVE, width=6, x="linear", y="linear"),
        Chart("findings_lag", 25, 14, _CURVE, column=6, width=6, x="linear", y="percent"),
        _LEVELS,
        _SEASON,
    ),
)

MONTH_OF = {
    BUILT: Text("Production month", "Produktionsmonat"),
    REGISTERED: Text("Month of registration", "Zulassungsmonat"),
    SHIPPED: Text("Month shipped", "Liefermonat"),
}


def about_quality(findings: Findings, latest: Text | None = None) -> Text:
    """One sentence. ``latest`` is a clause on what the latest production would reach."""
    if not findings.dated:
        return _UNDATED
    found = findings.about_production
    if not findings.units_known:
        return _QUALITY_OR_VOLUME(found=found) if found else _NEEDS_UNITS
    if len(findings.cohorts) == 1:
        return _ONE_MONTH
    return neutral("{said}.")(said=joined(filter(None, [found or _ALIKE, latest]), "; "))


def findings_content(
    findings: Findings, units: float, inputs: Inputs, latest: Text | None = None
) -> Content:
    content: Content = {
        "findings_title": titled(_TITLE, inputs),
        "findings_subtitle": _ABOUT,
        "findings_answer": about_quality(findings, latest),
    }
    if not findings.dated:
        return content
    bounds = BOUNDS(confidence=percent(findings.confidence))
    answer = [content["findings_answer"], findings.about_season or _NO_SEASON, _about_lag(findings)]
    content |= _production(findings, units, bounds) | _season(findings, bounds)
    x = Axis(Text("Days after the repair", "Tage nach der Reparatur"), "linear", 0, 180, 30)
    y = Axis(Text("Share reported", "Anteil gemeldet"), "percent", 0, 1.05, 0.25)
    label = _FROM_DATES if findings.lag_known else _INFERRED
    traces = _curve(LAG_DAYS.tolist(), findings.reported, label, bounds)
    plot = Plot(Text("Reporting lag", "Meldeverzug"), x, y, traces)
    return content | {"findings_answer": joined(answer), "findings_lag": plot}


def _about_lag(findings: Findings) -> Text:
    days = dict(zip(("days", "lower", "upper"), findings.lag_days.tolist(), strict=True))
    return (_LAG_KNOWN if findings.lag_known else _LAG if findings.late else _NO_LAG)(**days)


def _production(findings: Findings, units: float, bounds: Text) -> Content:
    cohorts, levels = findings.effects.cohorts, findings.levels
    title = _LEVEL_OF[findings.units_known]
    across = MONTH_OF[findings.made]
    months: Sequence[date | int]
    if cohorts.first:
        months = dated = [*filter(None, map(cohorts.month, findings.cohorts))]
        x, ends = month_axis(across, dated), [0, len(dated) - 1]
    else:
        months = numbers = [cohort * cohorts.period + 1 for cohort in findings.cohorts]
        x = replace(linear_axis(across, [0, *numbers]), scale="month")
        ends = [numbers[0], numbers[-1]]
    traces = {
        "average": Trace(ends, [1, 1], Text("Average", "Mittel")),
        "level": Trace((), (), _LEVEL),
        "lower": Trace((), (), LOWER),
        "upper": Trace((), (), bounds),
    }
    counts = (units * cohorts.units[findings.cohorts]).tolist()
    rows: Rows = [
        [month, count if findings.units_known else None, *level]
        for month, count, level in zip(months, counts, levels.tolist(), strict=True)
    ]
    return {
        "findings_production": Plot(title, x, linear_axis(_TIMES, [0, levels.max()]), traces),
        _LEVELS.name: [[across, Text("Units", "Stückzahl"), _LEVEL, FROM, TO], *rows],
    }


def _season(findings: Findings, bounds: Text) -> Content:
    season, numbers = findings.season, range(1, 13)
    dated = findings.effects.cohorts.first
    x = Axis(_OF_REPAIR if dated else _OF_CYCLE, "linear", 1, 12, 1)
    y, traces = linear_axis(_TIMES, [0, season.max()]), _curve(numbers, season, _LEVEL, bounds)
    names = MONTH_NAMES if dated else numbers
    return {
        "findings_calendar": Plot(Text("Season", "Saison"), x, y, traces),
        _SEASON.name: [
            [_OF_REPAIR, _LEVEL, FROM, TO],
            *([name, *row] for name, row in zip(names, season.tolist(), strict=True)),
        ],
    }


def _curve(x: Sequence[float], figures: Floats, label: Text, bounds: Text) -> dict[str, Trace]:
    middle, lower, upper = figures.T
    traces = {"curve": Trace([*x], middle, label)}
    if (lower < upper).any():
        traces["band"] = Trace([*x, np.nan, *x], [*lower, np.nan, *upper], bounds)
    return traces


_TITLE = Text("Production months, season and lag", "Produktionsmonate, Saison und Meldeverzug")
_ABOUT = Text(
    "A level of 2 means twice the average rate of failure, over all ages; a month with few claims "
    "is estimated closer to 1. The forecast allows for months, season and lag if its model is "
    "auto; Eckel's method does not.",
    "Niveau 2 heißt: die doppelte mittlere Ausfallrate, über alle Alter; ein Monat mit wenigen "
    "Fällen wird näher an 1 geschätzt. Mit dem Modell auto berücksichtigt die Prognose Monate, "
    "Saison und Verzug; Eckels Methode tut es nicht.",
)
_LEVEL, _TIMES = Text("Level", "Niveau"), Text("Times the average", "Vielfaches des Mittels")
_LEVEL_OF = {
    True: Text("Rate of failure by month", "Ausfallrate je Monat"),
    False: Text(
        "Claims by production month: volume and quality together",
        "Fälle je Produktionsmonat: Stückzahl und Qualität zusammen",
    ),
}
_OF_REPAIR = Text("Month of repair", "Monat der Reparatur")
_OF_CYCLE = Text("Month, from the first shipment", "Monat ab der ersten Lieferung")
_FROM_DATES = Text("From report dates", "Aus Meldedaten")
_INFERRED = Text("Inferred", "Erschlossen")
_UNDATED = Text(
    "Without the dates of start of use and repair, the claims show nothing about production months "
    "or seasons.",
    "Ohne Nutzungsbeginn und Reparaturdatum zeigen die Fälle nichts über Produktionsmonate oder "
    "Jahreszeiten.",
)
_NEEDS_UNITS = Text(
    "To tell whether production is getting better or worse, give the units by month in "
    "{@production}.",
    "Ob die Produktion besser oder schlechter wird, zeigt sich erst mit der Stückzahl je Monat in "
    "{@production}.",
)
_QUALITY_OR_VOLUME = Text(
    "{found}; to see whether those units are worse or just more were built, give the units by "
    "month in {@production}.",
    "{found}; ob diese Einheiten schlechter sind oder nur mehr gebaut wurden, zeigt die Stückzahl "
    "je Monat in {@production}.",
)
_ONE_MONTH = Text(
    "There is only one production month, and so nothing to compare.",
    "Es gibt nur einen Produktionsmonat und daher nichts zu vergleichen.",
)
_ALIKE = Text(
    "No production month is clearly worse than the others",
    "Kein Produktionsmonat ist deutlich schlechter als die übrigen",
)
_NO_SEASON = Text("No clear season shows.", "Eine deutliche Saison zeigt sich nicht.")
_LAG_KNOWN = Text(
    "Half of the repairs are reported within {days:.0f} days.",
    "Die Hälfte der Reparaturen ist nach {days:.0f} Tagen gemeldet.",
)
_LAG = Text(
    "Reports seem to take about {days:.0f} days ({lower:.0f} to {upper:.0f}).",
    "Meldungen brauchen offenbar etwa {days:.0f} Tage ({lower:.0f} bis {upper:.0f}).",
)
_NO_LAG = Text("No clear reporting lag shows.", "Ein deutlicher Meldeverzug zeigt sich nicht.")
