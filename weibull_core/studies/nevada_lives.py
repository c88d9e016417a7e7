"""A Nevada chart as life data. Time is counted in the chart's periods."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from weibull_core.errors import FitError, InputError
from weibull_core.field.fleet.units import require_positive
from weibull_core.life.data import LifeData, Times
from weibull_core.numerics.arrays import Floats, floats
from weibull_core.tables.nevada.reading import NevadaChart
from weibull_core.text import Notice, Text, one_of

TIMINGS: Mapping[str, Text] = {
    "interval": Text("within the month", "innerhalb des Monats"),
    "exact": Text("at its end", "an seinem Ende"),
}


@dataclass(frozen=True)
class ChartLives:
    data: LifeData
    running: Times  # the units that have not come back, at their ages today
    warranty: float  # infinite without one
    notices: tuple[Notice, ...]
    counted: Floats  # the chart's returns, without those after the warranty

    @classmethod
    def of(cls, chart: NevadaChart, timing: str, warranty_months: float | None) -> "ChartLives":
        """``timing`` "exact" puts every return at the end of its period, as some programs do."""
        if timing not in TIMINGS:
            raise InputError(one_of("timing", timing, TIMINGS))
        months = chart.warranty_months if warranty_months is None else warranty_months
        warranty = math.inf
        if months is not None:
            warranty = require_positive(months, "warranty_months") / chart.period
        starts = chart.ages - (1 if chart.spans is None else chart.spans)
        counted = np.where(starts < warranty, chart.returns, 0)
        returned = counted > 0
        if not returned.any():
            raise FitError(_NO_RETURNS)
        running = Times(floats(chart.ages[:, -1]), chart.shipped - counted.sum(axis=1))
        seen = np.clip(running.t if chart.seen is None else chart.seen, 0, warranty)
        ends = np.minimum(floats(chart.ages[returned]), warranty)
        since = starts[returned] if timing == "interval" else ends
        since, ends, counts = tallied(floats(since), ends, counted[returned])
        data = LifeData.of(
            np.concatenate([since, seen]),
            None,
            np.concatenate([counts, running.count]),
            np.concatenate([ends, np.full(seen.size, np.nan)]),
        )
        late = chart.returns.sum() - counted.sum()
        own = [Notice("returns_after_warranty", _LATE(count=late))] if late else []
        settled = () if warranty_months is None else ("warranty_assumed", "returns_stop")
        still_open = [notice for notice in chart.notices if notice.code not in settled]
        return cls(data, running, warranty, (*still_open, *own), counted)


def tallied(starts: Floats, ends: Floats, counts: Floats) -> tuple[Floats, Floats, Floats]:
    """Cells of one age are one interval: a long chart has far more cells than ages."""
    spans, alike = np.unique(np.column_stack([starts, ends]), axis=0, return_inverse=True)
    return spans[:, 0], spans[:, 1], floats(np.bincount(alike.ravel(), counts))


_NO_RETURNS = Text("The chart has no returns.", "Die Tabelle enthält keine Rückläufer.")
_LATE = Text(
    "{count} {count:return|returns} came after the warranty and {count:does|do} not count.",
    "{count} Rückläufer {count:kam|kamen} nach Ende der Garantie und {count:zählt|zählen} nicht.",
)
