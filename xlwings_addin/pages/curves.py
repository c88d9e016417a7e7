"""Points and fitted curves on Weibull paper, and the names of their parameters."""

from collections.abc import Mapping

import numpy as np

from weibull_core.life.fitting import Fit
from weibull_core.life.models import MODELS
from weibull_core.life.reading import Reading
from weibull_core.life.sample import Sample
from weibull_core.text import Text, joined, neutral
from xlwings_addin.layout.axes import Axis
from xlwings_addin.layout.elements import GREEN, ORANGE, Series
from xlwings_addin.layout.plot import Trace

PARAMETER_LABELS = {
    "shape": Text("Shape b", "Form b"),
    "scale": Text("Characteristic life T", "Charakteristische Lebensdauer T"),
    "location": Text("Failure-free time t0", "Ausfallfreie Zeit t0"),
    "fraction": Text("Share affected", "Betroffener Anteil"),
    "median": Text("Median life", "Mediane Lebensdauer"),
    "sigma": Text("Spread σ of ln t", "Streuung σ von ln t"),
    "weight1": Text("Share of the first cause", "Anteil der ersten Ursache"),
    **{f"shape{i}": Text(f"Shape b{i}", f"Form b{i}") for i in (1, 2)},
    **{
        f"scale{i}": Text(f"Characteristic life T{i}", f"Charakteristische Lebensdauer T{i}")
        for i in (1, 2)
    },
    **{name: neutral(f"Parameter {name}") for name in "ack"},
}
LEFT_OUT = Series("left out", ORANGE, "crosses")
SECOND = Series("second", GREEN, "line")


def point_traces(sample: Sample, label: Text) -> dict[str, Trace]:
    points, out = sample.all_points, ~sample.kept
    traces = {"points": Trace(sample.points.t, sample.points.share, label)}
    if out.any():
        traces["left out"] = Trace(
            points.t[out], points.share[out], Text("Left out", "Ausgelassen")
        )
    return traces


def curve_trace(fit: Fit, axis: Axis, label: Text | None = None) -> Trace:
    """Labelled with its formula, unless a ``label`` is given."""
    t = axis.samples()
    if (t0 := fit.location or 0) > axis.low:  # the curve rises from minus infinity there
        t = np.sort(np.concatenate([t, t0 + t0 * np.geomspace(1e-4, 0.3, 25)]))
    doubt = [] if fit.at_optimum else [Text("(not at an optimum)", "(kein Optimum)")]
    return Trace(
        t,
        fit.probability(t),
        label or joined([joined([fit.label, fit.curve.formula()], ": "), *doubt]),
    )


def second_trace(models: Mapping[str, Fit | Text], key: str | None, axis: Axis) -> dict[str, Trace]:
    if key is None:
        return {}
    fit = models[key]
    missing = Text(
        "{model}: no fit, see sheet Models", "{model}: keine Anpassung, siehe Blatt Models"
    )
    shown = (
        curve_trace(fit, axis)
        if isinstance(fit, Fit)
        else Trace([], [], missing(model=MODELS[key].label))
    )
    return {"second": shown}


def reading_note(reading: Reading, fit: Fit) -> Text:
    followed = reading.model == fit.model != "weibull2"
    in_use = Text("“{model}” is in use here.", "Hier wird „{model}“ verwendet.")(model=fit.label)
    return joined(
        filter(None, [reading.text, followed and in_use, early_failures_note(fit.sample)])
    )


def early_failures_note(sample: Sample) -> Text | None:
    count = sample.proposed_skip
    return _EARLY(count=count) if count > sample.skip_first else None


_EARLY = Text(
    "{count} leading {count:point looks|points look} like early failures. To leave "
    "{count:it|them} out, set {@skip_first} to {count} or auto.",
    "{count} {count:Punkt am Anfang sieht|Punkte am Anfang sehen} nach Frühausfällen aus. Zum "
    "Auslassen {@skip_first} auf {count} oder auto setzen.",
)
