"""The page that compares two groups."""

import math
from datetime import date

import numpy as np

from weibull_core.studies.compare.analysis import compare
from weibull_core.studies.compare.result import Comparison
from weibull_core.text import Text, joined
from xlwings_addin.layout.axes import linear_axis, log_axis, probability_axis
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import PALETTE, Block, Chart, Page, Paragraph, Series, fields
from xlwings_addin.layout.plot import Plot, Trace
from xlwings_addin.pages.common import (
    BOUNDS,
    DISTANCE,
    SHARE_FAILED,
    heading,
    percent,
    titled,
    warnings_text,
)
from xlwings_addin.pages.declaring import Study
from xlwings_addin.pages.forecast import settings
from xlwings_addin.pages.forecast.group_units import group_units
from xlwings_addin.yellow_cells.inputs import Inputs

_SERIES = (Series("first", PALETTE[0], "line"), Series("second", PALETTE[1], "fine"))
_WARNINGS = Paragraph("compare_warnings", 34, "small", height=10)
COMPARE_PAGE = Page(
    "Compare",
    (
        *heading("compare", answer_rows=4),
        Block("compare_table", 8, fields(("text", 4), *[("count", 2)] * 2, ("share", 4)), rows=4),
        Chart("compare_seen", 13, 20, _SERIES, width=6, x="linear", y="percent"),
        Chart("compare_forecast", 13, 20, _SERIES, column=6, width=6),
        _WARNINGS,
    ),
    optional=True,
)
_IN_SERVICE = Text("Months in service", "Monate im Betrieb")


def compute(inputs: Inputs) -> Comparison:
    claims, options = settings.claims_of(inputs), settings.forecast_options(inputs)
    groups = None
    if inputs["by"] and not inputs["split"]:
        groups, fleet = group_units(inputs, options["filters"])
    else:
        fleet = settings.fleet_of(inputs)
    return compare(claims, fleet, split=inputs["split"], by=inputs["by"], groups=groups, **options)


def show(result: Comparison, inputs: Inputs) -> Content:
    names = _names(result)
    at = (_MONTHS if result.dates_only else _DISTANCE)(at=result.at)
    header = [
        result.by or Text("Production", "Produktion"),
        Text("Units", "Stückzahl"),
        Text("Claims", "Fälle"),
        Text("Failed by {at}", "Ausgefallen bis {at}")(at=at),
    ]
    rows = [
        [n, g.units, g.claims, g.probability] for n, g in zip(names, result.groups, strict=True)
    ]
    if result.forecast and result.groups[0].probability is not None:
        units = sum(group.units for group in result.groups)
        whole = result.forecast.probability
        rows.append([_BOTH, units, sum(group.claims for group in result.groups), whole])
    about = [_ABOUT]
    if found := result.search:
        about.append(_SEARCHED(count=found.days))
        if result.verdict in ("better", "worse") and found.earliest < found.latest:
            about.append(_BETWEEN(first=found.earliest, last=found.latest))
    return {
        "compare_title": titled(Text("Comparison", "Vergleich"), inputs),
        "compare_subtitle": joined(about),
        "compare_answer": joined([result.statement, _ratio_in_words(result, names, at)]),
        "compare_table": [header, *rows],
        "compare_seen": _seen(result, names),
        "compare_forecast": _forecast(result, names),
        "compare_warnings": warnings_text(result.warnings, inputs.words, _WARNINGS),
    }


def _names(result: Comparison) -> list[Text | str]:
    if result.split is None:
        return [group.name[:40] for group in result.groups]
    sides = Text("before {day}", "vor {day}"), Text("from {day}", "ab {day}")
    return [side(day=result.split) for side in sides]


def _ratio_in_words(result: Comparison, names: list[Text | str], at: Text) -> Text:
    ratio = result.ratio
    if math.isnan(ratio.estimate):
        return _NO_OVERLAP
    text = _RATIO if 0 < ratio.estimate < math.inf else _NO_CLAIMS
    return text(
        at=at,
        first=names[0],
        second=names[1],
        without=names[ratio.estimate == 0],
        bounds=BOUNDS(confidence=percent(result.confidence)),
        **vars(ratio),
    )


def _seen(result: Comparison, names: list[Text | str]) -> Plot:
    traces = {
        series.key: Trace(group.months, group.claimed, name)
        for series, group, name in zip(_SERIES, result.groups, names, strict=True)
    }
    months = np.concatenate([[0], *(group.months for group in result.groups)])
    claimed = np.concatenate([[0], *(group.claimed for group in result.groups)])
    since_build = Text("Months since production", "Monate seit Produktion")
    return Plot(
        Text("Seen so far, at equal age", "Bisher gesehen, bei gleichem Alter"),
        linear_axis(since_build if result.by_build else _IN_SERVICE, months),
        linear_axis(Text("Units with a claim", "Einheiten mit Fall"), claimed, percent=True),
        traces,
    )


def _forecast(result: Comparison, names: list[Text | str]) -> Plot:
    traces = {
        series.key: Trace(group.reach, group.failed, name)
        for series, group, name in zip(_SERIES, result.groups, names, strict=True)
        if group.probability
    }
    title = Text("Forecast", "Prognose") if traces else Text("No forecast", "Keine Prognose")
    x = log_axis(_IN_SERVICE if result.dates_only else DISTANCE, [result.at / 15, result.at])
    shown = [share for g in result.groups for share in g.failed[g.reach >= x.low] if share > 0]
    return Plot(title, x, probability_axis(SHARE_FAILED, shown or [0.001, 0.1]), traces)


_BOTH = Text("both together", "beide zusammen")
_DISTANCE = Text("{at} {@unit}", "{at} {@unit}")
_MONTHS = Text("{at} months in service", "{at} Monate im Betrieb")
_RATIO = Text(
    "By {at}, the share failed for “{second}” is {estimate} times that for “{first}” ({bounds}: "
    "{lower} to {upper}).",
    "Bis {at} ist der Ausfallanteil für „{second}“ das {estimate}-Fache dessen für „{first}“ "
    "({bounds}: {lower} bis {upper}).",
)
_NO_CLAIMS = Text(
    "“{without}” has no claim at an age that both have reached. By {at}, the share failed for "
    "“{second}” is {lower:.2f} to {upper} times that for “{first}” ({bounds}).",
    "„{without}“ hat keinen Fall in einem Alter, das beide erreicht haben. Bis {at} ist der "
    "Ausfallanteil für „{second}“ das {lower:.2f}- bis {upper}-Fache dessen für „{first}“ "
    "({bounds}).",
)
_NO_OVERLAP = Text(
    "One group has not yet reached the age of any claim.",
    "Eine Gruppe hat noch von keinem Fall das Alter erreicht.",
)
_ABOUT = Text(
    "The groups are compared at equal age, allowing for season, slow trends and late reports. "
    "Beyond the claims so far, their Weibull lines are taken to be parallel unless the claims "
    "contradict that.",
    "Verglichen wird bei gleichem Alter, bereinigt um Jahreszeit, langsame Trends und späte "
    "Meldungen. Jenseits der bisherigen Fälle gelten die Weibull-Geraden als parallel, solange "
    "nichts dagegen spricht.",
)
_SEARCHED = Text(
    "The bounds allow for the search among {count} possible days of change.",
    "Die Grenzen berücksichtigen, dass {count} Stichtage geprüft wurden.",
)
_BETWEEN = Text(
    "The change lies between {first} and {last}.", "Die Änderung liegt zwischen {first} und {last}."
)


STUDY = Study(
    key="compare",
    label=Text("Compare", "Vergleich"),
    purpose=Text(
        "Compare production before and after a date, or two suppliers, plants or markets.",
        "Die Produktion vor und nach einem Datum vergleichen, oder zwei Lieferanten, Werke "
        "oder Märkte.",
    ),
    compute=compute,
    show=show,
    page=COMPARE_PAGE,
    summary=("compare_answer", "compare_table", "compare_subtitle"),
    rank=3,
    image="ReviewCompareTwoVersions",
    only=("split", "by", "groups"),
    scope=Text("It is for both groups together.", "Sie gilt für beide Gruppen zusammen."),
    example={"split": date(2022, 7, 1)},
    example_data="compare",
)
