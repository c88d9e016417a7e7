"""The workbook for returns from a Nevada chart."""

from dataclasses import replace

import numpy as np

from weibull_core.field.timing.findings import SHIPPED
from weibull_core.life.models import MODELS
from weibull_core.studies.nevada import NevadaForecast, forecast_nevada
from weibull_core.studies.nevada_lives import TIMINGS
from weibull_core.tables.nevada.axes import LAYOUTS
from weibull_core.tables.nevada.columns import NEVADA_COLUMNS
from weibull_core.tables.nevada.counts import CELLS
from weibull_core.tables.nevada.periods import PERIODS
from weibull_core.tables.nevada.reading import NevadaChart, read_nevada
from weibull_core.text import Text, joined
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.template import YES_NO, InputTable, Setting, Template
from xlwings_addin.pages import common
from xlwings_addin.pages.curve_settings import FIELD_MODEL, SHAPE
from xlwings_addin.pages.declaring import Analysis
from xlwings_addin.pages.findings import FINDINGS_PAGE, findings_content
from xlwings_addin.pages.returns import PLAN_SETTINGS, RETURNS_PAGE, plan_of, returns_content
from xlwings_addin.yellow_cells.inputs import Inputs
from xlwings_addin.yellow_cells.sides import ONE_SIDED

_READING = (
    Setting(
        "cumulative",
        "choice",
        Text("Returns are running totals", "Rückläufer sind kumuliert"),
        Text("each cell includes those to its left", "jede Zelle enthält die links davon"),
        "--cumulative",
        choices=YES_NO,
    ),
    Setting(
        "cells",
        "choice",
        Text("The cells hold", "Die Zellen enthalten"),
        Text("empty: as titled, else counts", "leer: laut Titel, sonst Anzahlen"),
        "--cells",
        choices=CELLS,
    ),
    Setting(
        "layout",
        "choice",
        Text("The columns are", "Die Spalten sind"),
        Text("only needed if 1, 2, 3 is ambiguous", "nur nötig, wenn 1, 2, 3 mehrdeutig ist"),
        "--layout",
        choices=LAYOUTS,
    ),
    Setting(
        "period",
        "choice",
        Text("One column is a", "Eine Spalte ist ein"),
        Text("empty: as headed, else a month", "leer: laut Überschrift, sonst Monat"),
        "--period",
        choices=PERIODS,
    ),
)
NEVADA = Template(
    key="returns",
    file_name="Weibull_Returns.xlsm",
    title=Text("Returns from a Nevada chart", "Rückläufer aus einer Nevada-Tabelle"),
    advice=Text(
        "Paste the chart with its headers at F4: a row for each shipment, a column for each "
        "period.",
        "Die Tabelle samt Überschriften in F4 einfügen: eine Zeile je Lieferung, eine Spalte je "
        "Zeitraum.",
    ),
    settings=(
        Text("Model", "Modell"),
        common.WARRANTY_MONTHS,
        FIELD_MODEL,
        SHAPE,
        Setting(
            "timing",
            "choice",
            Text("A return happened", "Ein Ausfall geschah"),
            Text("“at its end” overstates wear-out", "„an seinem Ende“ überschätzt Verschleiß"),
            "--timing",
            default="interval",
            choices=TIMINGS,
        ),
        common.CONFIDENCE,
        ONE_SIDED,
        *PLAN_SETTINGS,
        common.READING_HEADING,
        common.DECIMAL,
        *_READING,
        *common.REPORT_SETTINGS,
    ),
    settings_at=(2, 2),
    tables=(
        InputTable(
            "chart",
            Text("Nevada chart", "Nevada-Tabelle"),
            NEVADA_COLUMNS,
            row=1,
            column=5,
            spare=180,
            picks=True,
        ),
    ),
    pages=(RETURNS_PAGE, FINDINGS_PAGE, common.NOTES_PAGE),
    status="returns_answer",
)


def compute(inputs: Inputs) -> NevadaForecast:
    table = inputs.read("chart", read_nevada)
    options = {
        key: inputs[key] for key in ("model", "shape", "timing", "warranty_months", "confidence")
    }
    chart = NevadaChart.of(table, **{setting.key: inputs[setting.key] for setting in _READING})
    if chart.cumulative:  # a title that said so does not go into the workbook
        inputs.raw["cumulative"] = "yes"
    if chart.cells != "counts":
        inputs.raw["cells"] = chart.cells
    return forecast_nevada(chart, plan=plan_of(inputs), notices=table.notices, **options)


def show(result: NevadaForecast, inputs: Inputs) -> Content:
    chart = result.chart
    past = np.repeat(chart.returns.sum(axis=0) / chart.period, chart.period)
    content = returns_content(result.returns, past, result.warnings, inputs)
    doubts = [notice.text for notice in result.warnings if notice.code == "looks_cumulative"]
    content["returns_answer"] = joined([content["returns_answer"], *doubts])
    periods, shipped_in = _PERIOD_NAMES.get(chart.period) or (_SPANS(n=chart.period), _SPAN)
    basis = (_BASIS if len(result.weights) == 1 else _WEIGHED)(
        weights=[
            _WEIGHT(model=MODELS[key].label, weight=w) for key, w in [*result.weights.items()][:3]
        ],
        returned=chart.returns.sum(),
        shipped=chart.shipped.sum(),
        formula=result.fit.curve.formula(),
        periods=periods,
        first=(_AT_ONCE if chart.at_once else _NEXT)(period=shipped_in),
    )
    content["returns_subtitle"] = joined([content["returns_subtitle"], basis], "\n")
    read = common.columns_text(inputs)
    content["returns_warnings"] = joined([content["returns_warnings"], read], "\n")
    findings = replace(result.findings, made=SHIPPED)
    content |= findings_content(findings, float(chart.shipped.sum()), inputs)
    return content | common.notes_content(result.warnings, inputs.words, inputs)


_PERIOD_NAMES = {
    1: (Text("months", "Monaten"), Text("month shipped", "Liefermonats")),
    3: (Text("quarters", "Quartalen"), Text("quarter shipped", "Lieferquartals")),
    12: (Text("years", "Jahren"), Text("year shipped", "Lieferjahres")),
}
_SPANS = Text("periods of {n} months", "Zeiträumen von {n} Monaten")
_SPAN = Text("period shipped", "Lieferzeitraums")
_AT_ONCE = Text("the start of the {period}", "Beginn des {period}")
_NEXT = Text("the end of the {period}", "Ende des {period}")
_WEIGHT = Text("{model} {weight:.0%}", "{model} {weight:.0%}")
_WEIGHED = Text(
    "{returned} returns of {shipped} units, aged from {first}. Models weighed: {weights}.",
    "{returned} Rückläufer bei {shipped} Einheiten, Alter ab {first}. Modelle: {weights}.",
)
_BASIS = Text(
    "{returned} returns of {shipped} units shipped. With t in {periods} from {first}, F(t) = "
    "{formula}.",
    "{returned} Rückläufer bei {shipped} gelieferten Einheiten. Mit t in {periods} ab {first} ist "
    "F(t) = {formula}.",
)


ANALYSIS = Analysis(
    key="returns",
    label=Text("Nevada chart", "Nevada-Tabelle"),
    purpose=Text(
        "Predict returns and cost from a Nevada chart of shipments and returns by month.",
        "Rückläufer und Kosten aus einer Nevada-Tabelle der Lieferungen und Rückläufer "
        "vorhersagen.",
    ),
    compute=compute,
    show=show,
    template=NEVADA,
    page=NEVADA.pages[0],
    summary=("returns_subtitle", "returns_answer", "findings_answer", "returns_table"),
    rank=4,
    image="TableInsert",
    example={"warranty_months": 24.0, "cost_per_claim": 120.0},
)
