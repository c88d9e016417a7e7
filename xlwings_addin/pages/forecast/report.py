"""The forecast's report, with Eckel's result and chart: one printed page."""

import numpy as np

from weibull_core.field.fleet.selection import KINDS
from weibull_core.field.likelihood.lives import AUTO
from weibull_core.field.options import FIELD_MODELS
from weibull_core.field.result import Forecast
from weibull_core.life.fitting import METHODS
from weibull_core.text import Text, joined, neutral
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import (
    Block,
    Chart,
    Page,
    Paragraph,
    fields,
)
from xlwings_addin.pages.common import (
    B10,
    CORRELATION,
    FAILED_BY,
    FROM,
    KEY_FIGURES,
    LOWER,
    TO,
    UPPER,
    columns_text,
    heading,
    months_text,
    warnings_text,
)
from xlwings_addin.pages.curves import (
    PARAMETER_LABELS,
    early_failures_note,
)
from xlwings_addin.pages.forecast import charts, found, verdict
from xlwings_addin.pages.forecast.tables import HIDDEN_RULE, KIND_LABELS
from xlwings_addin.yellow_cells.inputs import Inputs

_WARNINGS = Paragraph("report_warnings", 60, "small", height=14)
REPORT_PAGE = Page(
    "Report",
    (
        *heading("report", answer_rows=4),
        Paragraph("report_findings", 7, "note", height=2),
        Paragraph("report_reading", 9, "note", height=3),
        Chart("report_chart", 12, 29, charts.CURVES, width=8),
        Chart("report_mileage", 12, 17, charts.MILEAGES, column=8, width=4),
        Block("report_nearer", 29, fields("count", *["share"] * 3), rows=4, column=8),
        Block("report_rows", 34, fields(("text", 3), "count"), rows=6, column=8),
        Paragraph("report_explanation", 41, "note", height=4),
        Block(
            "report_figures",
            45,
            fields(("text", 3), "number", "number"),
            rows=11,
            row_styles=("share", "share", "share", "number", "ratio"),
        ),
        Block("report_inputs", 45, fields(("text", 2), ("right", 4)), rows=12, column=6),
        Paragraph("report_columns", 57, "small", height=3),
        _WARNINGS,
    ),
)
_SOURCES = {
    "entered": Text("entered", "eingegeben"),
    "claims": Text("from the claims", "aus den Fällen"),
    "odometers": Text("from readings", "aus Ablesungen"),
    "corrected": Text("corrected", "korrigiert"),
    "none": Text("not known", "unbekannt"),
}
_THREE = neutral("{q10:,.5g} / {q632:,.5g} / {q90:,.5g}")


def report_content(result: Forecast, inputs: Inputs) -> Content:
    selection, title = result.study.selection, Text("Field forecast", "Feldprognose")
    early = result.classic and early_failures_note(result.classic.sample)
    figures = key_figures(result)
    if result.doubts:
        figures[0][0] = _UNRELIABLE_FIGURES
    return {
        "report_title": inputs["title"] or title,
        "report_subtitle": joined(
            [title, inputs.source, HIDDEN_RULE][0 if inputs["title"] else 1 :], " · "
        ),
        "report_answer": verdict.answer(result),
        "report_findings": found.sentences(result),
        "report_reading": verdict.reading(result),
        "report_explanation": joined(filter(None, [verdict.explanation(result), early])),
        "report_chart": charts.weibull_plot(result, inputs),
        "report_mileage": charts.mileage_plot(result),
        "report_nearer": _nearer(result),
        "report_rows": [
            [Text("Rows (see sheet Rows)", "Zeilen (siehe Blatt Rows)")],
            [Text("read", "gelesen"), len(selection.claims)],
            *([KIND_LABELS[kind], selection.count(kind)] for kind in KINDS),
            [Text("used", "verwendet"), len(selection.rows)],
        ],
        "report_figures": figures,
        "report_inputs": _inputs_used(result),
        "report_columns": columns_text(inputs),
        "report_warnings": warnings_text(result.warnings, inputs.words, _WARNINGS),
    }


def _nearer(result: Forecast) -> list[list[object]]:
    """The forecast where the data end, at the warranty limit, and at the chosen distance."""
    header: list[object] = [neutral("{@unit}"), Text("Failed", "Ausfälle"), FROM, TO]
    if result.likelihood is None or result.doubts:
        return [header]
    marks = sorted({result.data_end, result.warranty_limit or result.at, result.at})
    return [header, *np.column_stack([marks, *result.likelihood.figures(marks)]).tolist()]


def key_figures(result: Forecast) -> list[list[object]]:
    """Label, the likelihood forecast, Eckel. Eckel's are withheld where its assumption fails."""
    fit, likelihood = result.classic, result.likelihood
    values = likelihood.curve.parameters() if likelihood else {}
    with_t0 = likelihood and likelihood.model == "weibull3"
    names = fit.estimated if fit else [name for name in values if name != "location" or with_t0]
    of_line = likelihood and likelihood.model == AUTO
    labels = [FAILED_BY(at=result.at), LOWER, UPPER, B10, CORRELATION]
    labels += [_OF_LINE[name] if of_line else PARAMETER_LABELS[name] for name in names]
    ours: list[object] = ["–"] * len(labels)
    eckel = list(ours)
    if likelihood:
        ours = [*likelihood.answer(result.at).values(), likelihood.life(0.1), None]
        ours += [float(values[name]) for name in names]
    if fit:
        eckel = [result.eckel_probability, None, None, float(fit.life(0.1)), fit.r]
        eckel += [fit.parameters[name] for name in names]
    header: list[object] = [KEY_FIGURES, "Likelihood", "Eckel"]
    return [header, *map(list, zip(labels, ours, eckel, strict=True))]


_OF_LINE = {
    "shape": Text("Shape b of a straight line", "Form b einer Geraden"),
    "scale": Text("Characteristic life T of that line", "Charakt. Lebensdauer T der Geraden"),
}


def _points_text(mileage: object) -> Text:
    return _THREE(**{key: float(f"{value:.4g}") for key, value in vars(mileage).items()})


def _inputs_used(result: Forecast) -> list[list[object]]:
    study, fit, likelihood = result.study, result.eckel, result.likelihood
    fleet, none = study.fleet, Text("none", "keine")

    def marked(key: str, value: Text) -> list[Text]:
        return [_INFERRED(value=value) if key in study.assumed else value] * bool(vars(fleet)[key])

    warranty = marked("warranty_months", months_text(fleet.warranty_months))
    warranty += marked("warranty_km", neutral("{n} {@unit}")(n=fleet.warranty_km))
    (since,) = marked("claims_from", joined([fleet.claims_from])) or [_FROM_THE_START]
    period = Text("{first} to {last}", "{first} bis {last}")(
        first=fleet.produced_from, last=fleet.produced_to
    )
    filters = [
        neutral("{name} = {values}")(name=name, values=v)
        for name, v in study.selection.filters.items()
    ]
    delay = [months_text(fleet.delay_months), _SOURCES[study.delay_source]]
    if likelihood and study.delay_source == "none":
        delay = [_GUESSED(n=float(likelihood.service.delay.months.mean()))]
    if likelihood and (late := round(likelihood.report_delay, 1)):
        delay.append(_LATE(n=late))
    model = likelihood.model if likelihood else fit.model if fit else AUTO
    fixed = [Text("b fixed", "b vorgegeben")] if fit and fit.recipe.shape else []
    mileage = [_points_text(result.mileage)] if result.mileage else []
    by_month = [Text("by month", "je Monat")] if fleet.production else []
    return [
        [Text("Inputs used", "Verwendete Eingaben")],
        [Text("Units built", "Stückzahl"), neutral("{n}")(n=fleet.units)],
        [Text("Production", "Produktion"), joined([period, *by_month], ", ")],
        [Text("Repairs from", "Reparaturen ab"), since],
        [Text("Data cut", "Datenstand"), joined([fleet.data_cut])],
        [Text("Delay", "Verzug"), joined(delay, ", ")],
        [Text("Warranty limits", "Garantiegrenzen"), joined(warranty, ", ") if warranty else none],
        [
            Text("Mileage a month", "Monatslaufleistung"),
            joined([*mileage, _SOURCES[result.mileage_source]], ", "),
        ],
        [Text("Filters", "Filter"), joined(filters, "; ") if filters else none],
        [Text("Model", "Modell"), joined([FIELD_MODELS[model], *fixed], ", ")],
        [Text("Eckel's curve", "Eckels Kurve"), METHODS[fit.method] if fit else none],
        [
            Text("Points left out", "Ausgelassene Punkte"),
            _SKIPPED(first=fit.sample.skip_first, last=fit.sample.skip_last) if fit else none,
        ],
    ]


_UNRELIABLE_FIGURES = Text("Key figures, not reliable", "Kennzahlen, nicht belastbar")
_LATE = Text("reports {n:.1f} months late", "Meldeverzug {n:.1f} Monate")
_INFERRED = Text("{value} (inferred)", "{value} (erschlossen)")
_FROM_THE_START = Text("the start of production", "Produktionsbeginn")
_SKIPPED = Text("first {first}, last {last}", "erste {first}, letzte {last}")
_GUESSED = Text("about {n:.1f} months, guessed; Eckel 0", "etwa {n:.1f} Monate, geschätzt; Eckel 0")
