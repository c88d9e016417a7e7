"""The yellow cells that set the range of a report's Weibull chart."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from weibull_core.errors import InputError
from weibull_core.numerics.arrays import floats
from weibull_core.text import Text, place
from xlwings_addin.layout.axes import SHARES, Axis, log_axis, probability_axis
from xlwings_addin.layout.plot import Trace
from xlwings_addin.layout.template import Setting
from xlwings_addin.yellow_cells.inputs import Inputs

_AUTOMATIC = Text("empty: to suit the data", "leer: passend zu den Daten")
CHART_RANGE = (
    Text("Range of the Weibull chart", "Bereich des Weibull-Netzes"),
    Setting(
        "chart_from",
        "number",
        Text("Chart from", "Diagramm von"),
        Text(
            "best 100, 1,000 or 10,000; may be empty", "am besten 100, 1.000 oder 10.000; optional"
        ),
        "--chart-from",
    ),
    Setting(
        "chart_to",
        "number",
        Text("Chart to", "Diagramm bis"),
        Text("extends the curves; may be empty", "verlängert die Kurven; optional"),
        "--chart-to",
    ),
    Setting(
        "chart_lowest",
        "share",
        Text("Lowest share shown", "Kleinster gezeigter Anteil"),
        _AUTOMATIC,
        "--chart-lowest",
    ),
    Setting(
        "chart_highest",
        "share",
        Text("Highest share shown", "Größter gezeigter Anteil"),
        _AUTOMATIC,
        "--chart-highest",
    ),
)


def ranged_x(title: Text, values: Sequence[float], inputs: Inputs) -> Axis:
    """A log axis for these values, unless the yellow cells say otherwise."""
    low, high = _ends(inputs, "chart_from", "chart_to")
    return _between(log_axis(title, _within(values, low, high)), low, high)


def ranged_y(
    title: Text, shares: Sequence[float], traces: Mapping[str, Trace], inputs: Inputs
) -> Axis:
    """Weibull paper for these shares, and for the curves up to a chosen end of the chart."""
    low, high = _ends(inputs, "chart_lowest", "chart_highest")
    if low and low >= SHARES[-2]:
        raise InputError(_TOO_HIGH(place=place("chart_lowest"), share=SHARES[-2]))
    high = high and min(high, SHARES[-1])  # 100 % lies infinitely far up
    if end := inputs["chart_to"]:
        ends = [floats(t.y)[np.isclose(floats(t.x), end)] for t in traces.values()]
        shares = np.concatenate([shares, *ends]).tolist()
    return _between(probability_axis(title, _within(shares, low, high)), low, high)


def _ends(inputs: Inputs, first: str, last: str) -> tuple[float | None, float | None]:
    low, high = inputs[first], inputs[last]
    for key, value in ((first, low), (last, high)):
        if value is not None and value <= 0:
            raise InputError(_NOT_POSITIVE(place=place(key)))
    if low and high and low >= high:
        raise InputError(_REVERSED(first=place(first), last=place(last)))
    return low, high


def _within(values: Sequence[float], low: float | None, high: float | None) -> list[float]:
    """So that an end left to the data never lands on the wrong side of a chosen one."""
    shown = floats(values)
    return [*np.clip(shown[shown > 0], low or 0, high or np.inf), *filter(None, (low, high))]


def _between(axis: Axis, low: float | None, high: float | None) -> Axis:
    high = high or axis.high
    return replace(axis, low=low or (axis.low if axis.low < high else high / 10), high=high)


_NOT_POSITIVE = Text(
    "{place} must be above 0, because the axis is logarithmic.",
    "{place} muss über 0 liegen, denn die Achse ist logarithmisch.",
)
_TOO_HIGH = Text("{place} must be below {share:%}.", "{place} muss unter {share:%} liegen.")
_REVERSED = Text("{first} must be below {last}.", "{first} muss kleiner sein als {last}.")
