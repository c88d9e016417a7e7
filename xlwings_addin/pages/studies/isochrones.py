"""The page of isochrones."""

import numpy as np

from weibull_core.studies.isochrones import AGES, Isochrones, isochrones
from weibull_core.text import Text, joined, neutral
from xlwings_addin.layout.axes import linear_axis, month_axis, month_label
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import (
    PALETTE,
    Block,
    Chart,
    Columns,
    Page,
    Paragraph,
    Series,
    fields,
)
from xlwings_addin.layout.plot import Plot, Trace
from xlwings_addin.pages.common import heading, months_text, titled, warnings_text
from xlwings_addin.pages.declaring import Study
from xlwings_addin.pages.forecast import settings
from xlwings_addin.yellow_cells.inputs import Inputs

_WARNINGS = Paragraph("isochrones_warnings", 30, "small", height=7)
_TABLE = Block(
    "isochrones_table",
    38,
    fields("month", "count", *["share"] * len(AGES), ("text", 3)),
    shared=True,
)
_SERIES = (
    *(
        Series(str(age), PALETTE[i], "linked", source=Columns(_TABLE, 0, 2 + i))
        for i, age in enumerate(AGES)
    ),
    Series("odd", PALETTE[-1], "ring"),
)
ISOCHRONES_PAGE = Page(
    "Isochrones",
    (
        *heading("isochrones"),
        Chart("isochrones_chart", 7, 22, _SERIES, x="month", y="percent"),
        _WARNINGS,
        _TABLE,
    ),
    optional=True,
)


def compute(inputs: Inputs) -> Isochrones:
    claims, fleet = settings.claims_of(inputs), settings.fleet_of(inputs)
    return isochrones(claims, fleet, filters=settings.filters_of(inputs))


def show(result: Isochrones, inputs: Inputs) -> Content:
    ages = [months_text(age) for age in AGES]
    top = float(np.nanmax(result.rates))
    traces = {str(age): Trace((), (), label) for age, label in zip(AGES, ages, strict=True)}
    odd = [result.months.index(month) for month in result.ratios]
    stands_out = Text("Stands out", "Auffällig")
    if odd:
        traces["odd"] = Trace(odd, np.nanmax(result.rates[odd], axis=1), stands_out)
    times = {
        month: _TIMES(ratio=ratio, age=result.clearest_at[month])
        for month, ratio in result.ratios.items()
    }
    named = [neutral("{m} ({text})")(m=month_label(m), text=text) for m, text in times.items()]
    all_clear = _ALIKE if result.compared else _ALONE
    rows = [
        [month, units, *rates, times.get(month)]
        for month, units, rates in zip(
            result.months, result.units.tolist(), result.rates.tolist(), strict=True
        )
    ]
    x = month_axis(Text("Production month", "Produktionsmonat"), result.months)
    y = linear_axis(
        Text("Claims per unit built", "Fälle je gebauter Einheit"), [0, 1.06 * top], percent=True
    )
    return {
        "isochrones_title": titled(Text("Isochrones", "Isochronen"), inputs),
        "isochrones_subtitle": _ABOUT,
        "isochrones_answer": _ODD(months=joined(named[:5], "; ")) if named else all_clear,
        "isochrones_chart": Plot(
            Text("Claims by age in service", "Fälle nach Alter im Betrieb"), x, y, traces
        ),
        "isochrones_warnings": warnings_text(result.warnings, inputs.words, _WARNINGS),
        "isochrones_table": [
            [Text("Month", "Monat"), Text("Units", "Stückzahl"), *ages, stands_out],
            *rows,
        ],
    }


_TIMES = Text(
    "{ratio:.1f} times the others at {age} {age:month|months}",
    "{ratio:.1f}-fach nach {age} {age:Monat|Monaten}",
)
_ABOUT = Text(
    "First failures per unit built, up to each age in service. A line is drawn only where the "
    "whole month has reached that age. To see more months, widen the production period on T1.",
    "Erstausfälle je gebauter Einheit bis zum jeweiligen Alter. Eine Linie steht nur, wo der ganze "
    "Monat dieses Alter erreicht hat. Für mehr Monate den Produktionszeitraum auf T1 erweitern.",
)
_ODD = Text(
    "Production months that stand out from the others: {months}. Evaluate them separately.",
    "Produktionsmonate, die gegenüber den übrigen auffallen: {months}. Bitte getrennt auswerten.",
)
_ALONE = Text(
    "Only one production month has been in service long enough, so there is nothing to compare.",
    "Nur ein Produktionsmonat ist lange genug in Betrieb; es gibt nichts zu vergleichen.",
)
_ALIKE = Text(
    "No production month stands out beyond chance, so they can be evaluated together.",
    "Kein Produktionsmonat fällt über den Zufall hinaus auf; sie lassen sich gemeinsam auswerten.",
)


STUDY = Study(
    key="isochrones",
    label=Text("Isochrones", "Isochronen"),
    purpose=Text(
        "Show claims per unit by production month and age, and the months that stand out.",
        "Fälle je Einheit nach Produktionsmonat und Alter zeigen, samt auffälligen Monaten.",
    ),
    compute=compute,
    show=show,
    page=ISOCHRONES_PAGE,
    summary=("isochrones_answer", "isochrones_table"),
    rank=4,
    image="ChartTypeLineInsertGallery",
)
