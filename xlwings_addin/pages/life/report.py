"""The pages on life data: the fit with its bounds, and the ranks."""

import math

import numpy as np

from weibull_core.life.analysis import B_LIVES, LifeAnalysis
from weibull_core.life.bounds import KINDS
from weibull_core.life.fitting import METHODS
from weibull_core.life.ranks import OneSided, Points
from weibull_core.studies.life import LifeStudy
from weibull_core.text import Text, joined, neutral
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import DARK, RED, Block, Chart, Page, Paragraph, Series, fields
from xlwings_addin.layout.plot import Plot, Trace
from xlwings_addin.pages import common, curves
from xlwings_addin.pages.chart_range import ranged_x, ranged_y
from xlwings_addin.pages.common import FAILED_BY, KEY_FIGURES, LOWER, UPPER, WEIBULL_CHART
from xlwings_addin.pages.life import groups, replacement
from xlwings_addin.pages.life.models import MODELS_PAGE, models_content
from xlwings_addin.pages.life.wording import (
    LIFE_IN,
    MEAN_LIFE,
    next_period_text,
    share_text,
    shown_text,
)
from xlwings_addin.yellow_cells.inputs import Inputs

_WARNINGS = Paragraph("report_warnings", 55, "small", height=11)
_SERIES = (
    Series("points", DARK, "points"),
    curves.LEFT_OUT,
    Series("curve", RED, "line"),
    Series("band", RED, "dashed"),
    curves.SECOND,
)
TITLE = Text("Weibull life data", "Weibull-Lebensdauerdaten")
PAGES = (
    Page(
        "Report",
        (
            *common.heading("report", answer_rows=4),
            Chart("report_chart", 8, 27, _SERIES),
            Block(
                "report_figures",
                36,
                fields(("text", 4), *[("number", 2)] * 3),
                rows=11,
                row_styles=("share",),
            ),
            Paragraph("report_reading", 48, "note", height=4),
            Paragraph("report_columns", 52, "small", height=2),
            _WARNINGS,
        ),
    ),
    groups.PAGE,
    replacement.PAGE,
    Page(
        "T2",
        (
            Paragraph("table_title", 0, "title"),
            Paragraph("table_note", 1, "small", height=2),
            Block(
                "table_points",
                3,
                fields(("number", 2), "tenths", *["fine share"] * 4, ("text", 2)),
            ),
        ),
    ),
    MODELS_PAGE,
    common.NOTES_PAGE,
)
SUMMARY = (
    "report_subtitle",
    "report_answer",
    *groups.SUMMARY,
    *replacement.SUMMARY,
    "report_figures",
    "models_table",
    "report_reading",
)


def ranks_table(points: Points, confidence: float) -> list[list[object]]:
    header: list[object] = [
        Text("Time", "Laufzeit"),
        Text("Rank", "Rang"),
        Text("Position", "Lage"),
        LOWER,
        UPPER,
    ]
    return [
        header,
        *np.transpose([points.t, points.rank, points.share, *points.bounds(confidence)]).tolist(),
    ]


def estimates(result: LifeAnalysis, lives: tuple[float, ...] = B_LIVES) -> list[list[object]]:
    at = FAILED_BY(at=result.at)
    b_life = Text("B{n:g} life", "Lebensdauer B{n:g}")
    return [
        [KEY_FIGURES, Text("Estimate", "Schätzwert"), LOWER, UPPER],
        [at, *result.probability(result.at)],
        *([b_life(n=100 * share), *result.life(share)] for share in lives),
        *([curves.PARAMETER_LABELS[name], *values] for name, values in result.parameters.items()),
        [MEAN_LIFE, *result.mean],
    ]


def show(study: LifeStudy, inputs: Inputs) -> Content:
    result = study.whole
    fit, confidence = result.fit, inputs["confidence"]
    sample, data = fit.sample, fit.sample.all_data
    bounds = common.BOUNDS(confidence=common.percent(confidence))
    about = [
        inputs.source,
        _COUNTS(failed=data.failed, units=data.units),
        fit.label,
        METHODS[fit.method],
    ]
    about += [] if math.isnan(fit.r) else [neutral("r = {r:.4f}")(r=fit.r)]
    kind = result.bounds.label if result.bounds else KINDS[inputs["bounds"]]
    about += [joined([bounds, kind], ": ")]
    table = ranks_table(sample.all_points, confidence)
    table[0] += [Text("Fitted curve", "Angepasste Kurve"), Text("In the fit", "In der Anpassung")]
    fitted = fit.probability(sample.all_points.t).tolist()
    for row, value, kept in zip(table[1:], fitted, sample.kept, strict=True):
        if data.truncated:  # fewer units were at risk than a rank's bounds assume
            row[3:] = None, None
        row += [value, common.IN_THE_FIT[bool(kept)]]
    last = min(float(fit.life(0.95)), 5 * data.longest)
    each = Text(
        "Each model fitted by {method}. A lower AIC is better.",
        "Jedes Modell angepasst per {method}. Ein kleineres AIC ist besser.",
    )
    return {
        "report_title": inputs["title"] or TITLE,
        "report_subtitle": joined(about, " · "),
        "report_answer": _answer(study, confidence),
        "report_chart": _plot(result, bounds, inputs),
        "report_figures": estimates(result),
        "report_reading": result.reading.text
        if study.divided
        else curves.reading_note(result.reading, fit),
        "report_columns": common.columns_text(inputs),
        "report_warnings": common.warnings_text(study.warnings, inputs.words, _WARNINGS),
        "table_title": Text("Ranks and plotting positions", "Ränge und Lage der Punkte"),
        "table_note": _TRUNCATED if data.truncated else _RANKS(bounds=bounds),
        "table_points": table,
        **models_content(fit, result.models, result.reading, result.at, LIFE_IN, each),
        **common.notes_content(study.warnings, inputs.words, inputs),
        **(groups.show(study.divided, inputs) if study.divided else {}),
        **(replacement.show(study.replacement, last, inputs) if study.replacement else {}),
    }


def _answer(study: LifeStudy, confidence: float) -> Text:
    result, flaw = study.whole, study.whole.fit.flaw
    share = share_text(result.at, result.probability(result.at), confidence)
    sentences = [share, result.contradiction, flaw.text if flaw else None]
    if isinstance(confidence, OneSided) and result.bounds and not study.divided:
        sentences[0] = shown_text(result, confidence)
    read_as = {notice.code: _READ_AS.get(notice.code) for notice in study.warnings}
    sentences = [*read_as.values(), *sentences]
    if study.divided:
        modes = study.divided.combined
        sentences = [groups.together_text(modes) if modes else None, _UNDIVIDED, *sentences]
        sentences.append(_SEE_GROUPS)
    elif result.next_period:
        sentences.append(next_period_text(result.next_period, confidence))
    sentences.append(_SEE_REPLACEMENT if study.replacement else None)
    sentences.append(_MIXED if result.mixed and not study.divided else None)
    return joined(filter(None, sentences))


def _plot(result: LifeAnalysis, bounds: Text, inputs: Inputs) -> Plot:
    fit, points = result.fit, result.fit.sample.all_points
    first = points.t[0] if points.t.size else result.at / 10
    x = ranged_x(LIFE_IN, [first, points.t.max(initial=first), result.at], inputs)
    traces = curves.point_traces(fit.sample, Text("Failures", "Ausfälle"))
    traces |= {"curve": curves.curve_trace(fit, x)}
    traces |= curves.second_trace(result.models, inputs["second_model"], x)
    if result.bounds:
        t = np.geomspace(max(x.low, (fit.location or 0) * 1.02), x.high, 14)
        _, lower, upper = np.transpose([result.probability(time) for time in t])
        traces["band"] = Trace([*t, np.nan, *t], [*lower, np.nan, *upper], bounds)
    shown = [*points.share, *fit.probability([first, result.at])]
    return Plot(WEIBULL_CHART, x, ranged_y(common.SHARE_FAILED, shown, traces, inputs), traces)


_READ_AS = {
    "repair_log": Text(
        "Of the gaps between repairs:", "Für die Abstände zwischen den Reparaturen:"
    ),
    "perhaps_log": Text(
        "This may be a repair log: see the warnings.",
        "Das kann eine Reparaturliste sein: siehe Warnungen.",
    ),
}
_UNDIVIDED = Text("One curve for all the data:", "Eine Kurve für alle Daten:")
_SEE_GROUPS = Text("Sheet Groups has a curve for each.", "Blatt Groups zeigt die einzelnen Kurven.")
_SEE_REPLACEMENT = Text(
    "Sheet Replacement says when to replace.", "Blatt Replacement sagt, wann zu tauschen ist."
)
_MIXED = Text(
    "The data mix groups that clearly differ: see the warnings.",
    "Die Daten vermischen deutlich verschiedene Gruppen: siehe Warnungen.",
)
_TRUNCATED = Text(
    "Ranks among the units under observation at each failure. Before the first entry age, the "
    "Weibull line stands in for the data.",
    "Ränge unter den beim jeweiligen Ausfall beobachteten Einheiten. Vor dem ersten "
    "Eintrittsalter vertritt die Weibull-Gerade die Daten.",
)
_COUNTS = Text(
    "{failed} {failed:failure|failures} among {units} units",
    "{failed} {failed:Ausfall|Ausfälle} bei {units} Einheiten",
)
_RANKS = Text(
    "Johnson's ranks, with beta-binomial {bounds}. With intervals, the points are the steps of "
    "Turnbull's estimate and the bounds are approximate.",
    "Ränge nach Johnson mit beta-binomialen {bounds}. Bei Intervallen sind die Punkte die Stufen "
    "der Turnbull-Schätzung und die Grenzen genähert.",
)
