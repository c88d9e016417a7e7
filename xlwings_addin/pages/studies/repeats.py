"""The page on repeat repairs."""

from weibull_core.life.fitting import METHODS
from weibull_core.studies.repeats import Repeats, repeat_repairs
from weibull_core.text import Text, joined
from xlwings_addin.layout.axes import log_axis, probability_axis
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import DARK, RED, Block, Chart, Page, Paragraph, Series, fields
from xlwings_addin.layout.plot import Plot, Trace
from xlwings_addin.pages.common import (
    B10,
    CORRELATION,
    FAILED_BY,
    KEY_FIGURES,
    SHARE_FAILED,
    WEIBULL_CHART,
    heading,
    titled,
    warnings_text,
)
from xlwings_addin.pages.curves import PARAMETER_LABELS, curve_trace
from xlwings_addin.pages.declaring import Study
from xlwings_addin.pages.forecast import settings
from xlwings_addin.pages.forecast.charts import life_title
from xlwings_addin.yellow_cells.inputs import Inputs

_WARNINGS = Paragraph("repeats_warnings", 46, "small", height=12)
_SERIES = tuple(
    Series(f"{key} {look}", colour, look)
    for key, colour in (("first", DARK), ("all", RED))
    for look in ("points", "line")
)
REPEATS_PAGE = Page(
    "Repeats",
    (
        *heading("repeats"),
        Chart("repeats_chart", 7, 27, _SERIES),
        Block(
            "repeats_figures",
            35,
            fields(("text", 4), ("number", 3), ("number", 3)),
            rows=10,
            row_styles=("count", "share", "number", "ratio"),
        ),
        _WARNINGS,
    ),
    optional=True,
)
_FIRST, _ALL = (
    Text("First failures", "Erstausfälle"),
    Text("With replacement parts", "Mit Ersatzteilen"),
)


def compute(inputs: Inputs) -> Repeats:
    claims, fleet = settings.claims_of(inputs), settings.fleet_of(inputs)
    return repeat_repairs(claims, fleet, **settings.forecast_options(inputs))


def show(result: Repeats, inputs: Inputs) -> Content:
    at, fits = result.forecast.at, (result.first, result.all_parts)
    shares, points = [float(fit.probability(at)) for fit in fits], result.all_parts.sample.points
    x = log_axis(life_title(result.forecast), [points.t[0], points.t[-1], at])
    traces = {}
    for key, label, fit in zip(("first", "all"), (_FIRST, _ALL), fits, strict=True):
        traces[f"{key} points"] = Trace(fit.sample.points.t, fit.sample.points.share, label)
        traces[f"{key} line"] = curve_trace(fit, x)
    y = probability_axis(SHARE_FAILED, [points.share[0], points.share[-1], *shares])
    unlike = _SOONER if result.repeats > result.expected_repeats else _LATER
    answer = [
        _COUNT(count=result.repeats, expected=result.expected_repeats),
        _ALIKE if result.alike else unlike,
    ]
    return {
        "repeats_title": titled(Text("Repeat repairs", "Wiederholreparaturen"), inputs),
        "repeats_subtitle": _ABOUT(method=METHODS[result.first.method]),
        "repeats_answer": joined(answer),
        "repeats_chart": Plot(WEIBULL_CHART, x, y, traces),
        "repeats_figures": [
            [KEY_FIGURES, _FIRST, _ALL],
            [Text("Failures", "Ausfälle"), *(fit.sample.all_data.failed for fit in fits)],
            [FAILED_BY(at=at), *shares],
            [B10, *(float(fit.life(0.1)) for fit in fits)],
            [CORRELATION, *(fit.r for fit in fits)],
            *(
                [PARAMETER_LABELS[name], *(fit.parameters[name] for fit in fits)]
                for name in result.first.estimated
            ),
        ],
        "repeats_warnings": warnings_text(result.warnings, inputs.words, _WARNINGS),
    }


_ABOUT = Text(
    "A replacement's life counts from the last repair. The two curves (Johnson's ranks, {method}) "
    "serve only to compare with and without replacements: for the share failed, quote the "
    "forecast.",
    "Die Lebensdauer eines Ersatzteils zählt ab der letzten Reparatur. Die beiden Kurven (Ränge "
    "nach Johnson, {method}) dienen nur dem Vergleich mit und ohne Ersatzteile: Für den "
    "Ausfallanteil gilt die Prognose.",
)
_ALIKE = Text(
    "That shows no clear difference between them.",
    "Das zeigt keinen deutlichen Unterschied.",
)
_SOONER = Text(
    "So they fail sooner than the originals: look at the repair and the spare part.",
    "Sie fallen also früher aus als die Originale: Bitte Reparatur und Ersatzteil prüfen.",
)
_LATER = Text(
    "So they last longer than the originals, or the export lacks repeat repairs.",
    "Sie halten also länger als die Originale, oder dem Export fehlen Wiederholreparaturen.",
)
_COUNT = Text(
    "Replacement parts that failed: {count}. If they lasted like the originals, it would be about "
    "{expected:.0f}.",
    "Ausgefallene Ersatzteile: {count}. Hielten sie wie die Originale, wären es etwa "
    "{expected:.0f}.",
)


STUDY = Study(
    key="repeats",
    label=Text("Repeat repairs", "Wiederholreparaturen"),
    purpose=Text(
        "Count replacement parts at their own distance, beside the first failures.",
        "Ersatzteile mit ihrer eigenen Laufleistung zählen, neben den Erstausfällen.",
    ),
    compute=compute,
    show=show,
    page=REPEATS_PAGE,
    summary=("repeats_answer", "repeats_figures", "repeats_subtitle", "repeats_verdict"),
    rank=5,
    image="RecurrenceEdit",
)
