"""The page that compares all life models."""

from collections.abc import Mapping

import numpy as np

from weibull_core.errors import FitError
from weibull_core.life.fitting import METHODS, Fit
from weibull_core.life.location import dubey, location_test
from weibull_core.life.models import MODELS
from weibull_core.life.reading import Reading
from weibull_core.text import Text, joined
from xlwings_addin.layout.axes import log_axis, probability_axis
from xlwings_addin.layout.blocks import Content
from xlwings_addin.layout.elements import (
    GREY,
    PALETTE,
    Block,
    Chart,
    Page,
    Paragraph,
    Series,
    fields,
)
from xlwings_addin.layout.plot import Plot
from xlwings_addin.pages.common import FAILED_BY, SHARE_FAILED, WEIBULL_CHART, heading
from xlwings_addin.pages.curve_settings import MODEL
from xlwings_addin.pages.curves import LEFT_OUT, curve_trace, early_failures_note, point_traces

MODELS_PAGE = Page(
    "Models",
    (
        *heading("models"),
        Chart(
            "models_chart",
            7,
            26,
            (
                Series("points", GREY, "points"),
                LEFT_OUT,
                *(Series(key, colour, "fine") for key, colour in zip(MODELS, PALETTE, strict=True)),
            ),
        ),
        Block(
            "models_table",
            34,
            fields(("text", 3), "ratio", "tenths", ("share", 2), ("text", 6)),
            rows=8,
        ),
        Paragraph("models_notes", 43, "body", height=18),
    ),
)


def models_content(
    chosen: Fit,
    models: Mapping[str, Fit | Text],
    reading: Reading,
    at: float,
    title: Text,
    about: Text,
) -> Content:
    points = chosen.sample.all_points
    sound = {key: fit for key, fit in models.items() if isinstance(fit, Fit) and fit.at_optimum}
    answers = {key: float(fit.probability(at)) for key, fit in sound.items()}
    x = log_axis(title, [*points.t[[0, -1] if points.t.size else []], at])
    y = probability_axis(SHARE_FAILED, [*points.share[:1], *points.share[-1:], *answers.values()])
    traces = point_traces(chosen.sample, Text("Points", "Punkte"))
    traces |= {key: curve_trace(fit, x, fit.label) for key, fit in sound.items()}
    rows: list[list[object]] = [
        [MODEL.label, "r", "AIC" if chosen.method == "mle" else None, FAILED_BY(at=at), "F(t)"]
    ]
    notes: list[object] = []
    for key, entry in models.items():
        if key in sound:
            fit = sound[key]
            aic = fit.aic if fit.method == "mle" else None
            rows.append([fit.label, fit.r, aic, answers.get(key), fit.curve.formula()])
        else:
            rows.append(
                [
                    MODELS[key].label,
                    None,
                    None,
                    None,
                    Text("no fit", "keine Anpassung"),
                ]
            )
        if not isinstance(entry, Fit):
            notes.append(joined([MODELS[key].label, entry], ": "))
        elif notice := entry.flaw or entry.remark:
            notes.append(notice.text)
    if len(answers) > 1:
        notes.insert(0, _RANGE(low=min(answers.values()), high=max(answers.values())))
    notes += [*_location_notes(models["weibull3"]), early_failures_note(chosen.sample)]
    return {
        "models_title": Text("The models compared", "Die Modelle im Vergleich"),
        "models_subtitle": about(method=METHODS[chosen.method]),
        "models_answer": reading.text,
        "models_chart": Plot(WEIBULL_CHART, x, y, traces),
        "models_table": rows,
        "models_notes": joined([joined(["•", note]) for note in notes if note], "\n"),
    }


def _location_notes(fit: Fit | Text) -> list[Text]:
    if not (isinstance(fit, Fit) and fit.at_optimum and fit.location):
        return []
    points = fit.sample.points
    if np.unique(points.t).size < 4 or fit.location >= points.t[0]:
        return []
    notes = [_F_TEST(**vars(location_test(points, fit.location)))]
    try:
        return [*notes, _DUBEY(t0=dubey(points, fit.recipe.negative_t0))]
    except FitError:
        return notes


_RANGE = Text(
    "The models' answers range from {low:%} to {high:%}. More parameters always raise r, so prefer "
    "the simplest model that the reading above supports.",
    "Die Antworten der Modelle reichen von {low:%} bis {high:%}. Mehr Parameter erhöhen r immer; "
    "bitte das einfachste Modell wählen, das die Deutung oben stützt.",
)
_F_TEST = Text(
    "With t0 = {t0} {@unit}, r is {r:.4f} instead of {r_without:.4f}. F-test: F = {f}, p = "
    "{p:.2g}. The test takes the points as independent and so says yes too easily.",
    "Mit t0 = {t0} {@unit} ist r {r:.4f} statt {r_without:.4f}. F-Test: F = {f}, p = {p:.2g}. Der "
    "Test hält die Punkte für unabhängig und bejaht daher zu leicht.",
)
_DUBEY = Text(
    "Dubey's three points give t0 = {t0} {@unit}.", "Dubeys drei Punkte ergeben t0 = {t0} {@unit}."
)
