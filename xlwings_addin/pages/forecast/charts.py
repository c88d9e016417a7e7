"""The forecast's charts: the share failed on plain axes and on Weibull paper, and the mileage."""

import numpy as np

from weibull_core.field.result import Forecast
from weibull_core.numerics.arrays import Floats
from weibull_core.text import Text, joined
from xlwings_addin.layout.axes import Axis, linear_axis, log_axis, probability_axis
from xlwings_addin.layout.elements import DARK, GREEN, GREY, RED, Series
from xlwings_addin.layout.plot import Plot, Trace
from xlwings_addin.pages.chart_range import ranged_x, ranged_y
from xlwings_addin.pages.common import BOUNDS, DISTANCE, SHARE_FAILED, WEIBULL_CHART, percent
from xlwings_addin.pages.curves import LEFT_OUT, SECOND, curve_trace, point_traces, second_trace
from xlwings_addin.pages.forecast import found
from xlwings_addin.yellow_cells.inputs import Inputs

CURVES = (
    Series("observed", GREY, "points"),
    Series("points", DARK, "points"),
    LEFT_OUT,
    Series("eckel", DARK, "fine"),
    SECOND,
    Series("corrected", RED, "points"),
    Series("likelihood", RED, "line"),
    Series("band", RED, "dashed"),
    Series("answer", RED, "diamond"),
)
MILEAGES = (
    Series("claims", GREY, "points"),
    Series("eckel", DARK, "line"),
    Series("fleet", RED, "line"),
)
OUTLOOK = (
    Series("observed", GREY, "line"),
    Series("backed", DARK, "line"),
    Series("beyond", RED, "line"),
    Series("band", RED, "dashed"),
    Series("answer", RED, "diamond"),
    Series("latest", GREEN, "diamond"),
)
FORECAST, CORRECTED = Text("Forecast", "Prognose"), Text("Claims, corrected", "Fälle, korrigiert")
_CURVE_POINTS, _OUTLOOK_POINTS, _RATE_POINTS = 40, 16, 50
_MARK = Text("{share:%} at {at} {@unit}", "{share:%} bis {at} {@unit}")


def life_title(result: Forecast) -> Text:
    return Text("Months of service", "Monate im Betrieb") if result.study.in_months else DISTANCE


def along(axis: Axis) -> Floats:
    """Where to evaluate a weighed curve, which costs a thousand plain ones."""
    return np.geomspace(axis.low, axis.high, _CURVE_POINTS)


def outlook_plot(result: Forecast) -> Plot:
    """Where there is no reliable figure, only what has been observed."""
    points, likelihood, at = result.points, result.likelihood, result.at
    last = float(f"{points.km[-1]:.2g}")  # even steps, so that no claim's own distance shows
    steps = np.linspace(0, last if result.doubts else min(last, at), _CURVE_POINTS + 1)
    seen = np.append(0, points.observed)[np.searchsorted(points.km, steps, "right")]
    traces, ends = {"observed": Trace(steps, seen, _SO_FAR)}, [steps[-1], seen[-1]]
    if likelihood and not result.doubts:
        reach = min(result.data_end, at)
        km = np.union1d(np.linspace(0, at, _OUTLOOK_POINTS + 1), [reach])
        middle, lower, upper = (np.append(0, own) for own in likelihood.figures(km[1:]))
        label = BOUNDS(confidence=percent(likelihood.confidence))
        traces["backed"] = Trace(km[km <= reach], middle[km <= reach], _BACKED)
        if reach < at:
            traces["beyond"] = Trace(km[km >= reach], middle[km >= reach], _BEYOND)
        traces["band"] = Trace([*km, np.nan, *km], [*lower, np.nan, *upper], label)
        traces["answer"] = Trace([at], middle[-1:], _MARK(share=result.probability, at=at))
        ends = [at, upper[-1]]
        if latest := found.latest(result):
            traces["latest"] = Trace([at], [latest["probability"]], _LATEST(**latest))
            ends[1] = max(ends[1], latest["probability"])
    x = linear_axis(life_title(result), [0, ends[0]])
    title = _OUTLOOK if "answer" in traces else _NO_OUTLOOK
    return Plot(title, x, linear_axis(SHARE_FAILED, [0, ends[1]], True), traces)


def weibull_plot(result: Forecast, inputs: Inputs) -> Plot:
    points, likelihood = result.points, result.likelihood
    x = ranged_x(life_title(result), [points.km[0], points.km[-1], result.at], inputs)
    shown = [points.observed[0], result.probability]
    traces = {"observed": Trace(points.km, points.observed, Text("Observed", "Beobachtet"))}
    if fit := result.classic:
        traces |= point_traces(fit.sample, Text("Eckel's points", "Punkte nach Eckel"))
        traces["eckel"] = curve_trace(fit, x, joined(["Eckel", fit.curve.formula()], ": "))
        if second := inputs["second_model"]:
            traces |= second_trace(result.models, second, x)
        shown += [fit.sample.points.share[-1], result.eckel_probability]
    if likelihood and result.corrected_points:
        km = along(x)
        middle, lower, upper = likelihood.figures(km)
        label = BOUNDS(confidence=percent(likelihood.confidence))
        traces["corrected"] = Trace(*result.corrected_points, CORRECTED)
        traces["likelihood"] = Trace(km, middle, FORECAST)
        traces["band"] = Trace([*km, np.nan, *km], [*lower, np.nan, *upper], label)
        shown += [*result.corrected_points[1][-1:], float(likelihood.band(result.at)[1][0])]
    if not result.doubts:
        label = _MARK(share=result.probability, at=result.at)
        traces["answer"] = Trace([result.at], [result.probability], label)
    return Plot(WEIBULL_CHART, x, ranged_y(SHARE_FAILED, shown, traces, inputs), traces)


def mileage_plot(result: Forecast) -> Plot:
    """Without any km, how long the fleet has served takes the mileage's place."""
    shares = np.array([0.0101, 0.1, 0.632, 0.9, 0.9899])
    if result.mileage is None:
        return _service_plot(result, shares)
    used = Text("Used by Eckel", "Bei Eckel verwendet")
    traces = {"eckel": Trace(result.mileage.quantile(shares), shares, used)}
    if result.likelihood and (fleet := result.likelihood.mileage):
        inferred = Text("Fleet, inferred", "Flotte, erschlossen")
        traces["fleet"] = Trace(fleet.quantile(shares), shares, inferred)
    x = log_axis(Text("{@unit} a month", "{@unit} pro Monat"), [t.x for t in traces.values()])  # type: ignore[arg-type]
    rates = result.study.rates
    if (kept := np.sort(rates.values[rates.kept])).size:
        picked = np.unique(np.linspace(0, kept.size - 1, _RATE_POINTS).astype(int))
        below = (picked + 1) / (kept.size + 1)
        traces["claims"] = Trace(kept[picked], below, Text("Claims", "Fälle"))
    y = probability_axis(Text("Share that drives less", "Anteil, der weniger fährt"), shares)
    return Plot(Text("Mileage distribution", "Laufleistungsverteilung"), x, y, traces)


def _service_plot(result: Forecast, shown: Floats) -> Plot:
    ages, shares = result.study.fleet.ages()
    below = (np.cumsum(shares) - shares / 2)[ages > 0]
    x = log_axis(life_title(result), ages[ages > 0])
    y = probability_axis(Text("Share that is younger", "Anteil, der jünger ist"), shown)
    trace = Trace(ages[ages > 0], below, Text("Fleet", "Flotte"))
    return Plot(Text("Age of the fleet", "Alter der Flotte"), x, y, {"fleet": trace})


_NO_OUTLOOK = Text(
    "Failed so far, without a forecast",
    "Bisher ausgefallen, ohne Prognose",
)
_OUTLOOK = Text("Share of the units that fail", "Anteil der Einheiten, die ausfallen")
_SO_FAR = Text("Failed so far", "Bisher ausgefallen")
_BACKED = Text("Forecast, within the data", "Prognose, innerhalb der Daten")
_BEYOND = Text("Forecast, extrapolated", "Prognose, hochgerechnet")
_LATEST = Text("Latest production: {probability:%}", "Jüngste Produktion: {probability:%}")
