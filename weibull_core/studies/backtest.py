"""The forecast as it would have come out at earlier data cuts, against what has happened since."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from weibull_core.errors import InputError, WeibullError
from weibull_core.field.fleet.field_data import Study
from weibull_core.field.fleet.selection import Filters, select
from weibull_core.field.fleet.units import Fleet, add_months
from weibull_core.field.likelihood.lives import AUTO
from weibull_core.field.likelihood.returns import Counts, Plan, predict_returns
from weibull_core.field.options import Options, answer_at
from weibull_core.field.timing.cohorts import DAY, time_of
from weibull_core.progress import counted
from weibull_core.results import Result
from weibull_core.tables.claims.reading import Claims
from weibull_core.text import Language, Notice, Places, Text

MONTHS_BACK = (3, 6, 9, 12)
_MOST_UNDATED = 0.1  # share of the claims


@dataclass(frozen=True)
class Trial:
    cut: date
    known: int
    actual: tuple[int, ...]  # claims since the cut, by each following month
    expected: tuple[float, ...] = ()
    lower: float = np.nan
    upper: float = np.nan
    probability: float = np.nan
    refusal: Text | None = None
    last_year: int = 0  # the yardstick: claims in the same months a year earlier

    @property
    def held(self) -> bool:
        return self.lower <= self.actual[-1] <= self.upper


@dataclass(frozen=True)
class Backtest(Result):
    """Forecasts from earlier data cuts, against the claims that have come since."""

    trials: tuple[Trial, ...]
    data_cut: date
    at: float
    warnings: tuple[Notice, ...]

    def to_dict(self, language: Language = "en", places: Places = None) -> dict[str, Any]:
        trials = [
            {"cut": trial.cut.isoformat(), "known": trial.known, "actual": trial.actual[-1]}
            | {"same_as_last_year": trial.last_year}
            | (
                {"error": trial.refusal.render(language, places)}
                if trial.refusal
                else {"expected": trial.expected[-1], "held": trial.held}
                | {key: getattr(trial, key) for key in ("lower", "upper", "probability")}
            )
            for trial in self.trials
        ]
        return {"trials": trials, "warnings": [n.to_dict(language, places) for n in self.warnings]}


def backtest(
    claims: Claims,
    fleet: Fleet,
    *,
    filters: Filters | None = None,
    progress: Callable[[date], None] = lambda _: None,
    **options: Any,
) -> Backtest:
    """``options`` are those of ``forecast``. A refit sees only the claims known by its cut."""
    chosen = Options(**options)
    study = Study.of(select(claims, fleet, filters), fleet, chosen.odometers)
    at = answer_at(chosen.at, study)
    selection, used = study.selection, study.selection.counted
    repair = selection.dates("repair_date")
    if (undated := int(np.isnat(repair).sum())) > _MOST_UNDATED * repair.size:
        raise InputError(_NEEDS_DATES(count=undated))
    arrived = np.where(np.isnat(repair), repair, np.fmax(repair, selection.dates("report_date")))
    trials = []

    def known_by(day: date) -> int:
        return round(float(selection.weights[arrived <= np.datetime64(day)].sum()))

    for back in counted(MONTHS_BACK, _REFITTING):
        ends = [add_months(fleet.data_cut, i - back) for i in range(back + 1)]
        progress(ends[0])
        known, *later = map(known_by, ends)
        last_year = known_by(add_months(ends[-1], -12)) - known_by(add_months(ends[0], -12))
        trial = Trial(ends[0], known, tuple(count - known for count in later), last_year=last_year)
        try:
            limits = {key: getattr(study.fleet, key) for key in study.assumed}
            then = replace(fleet, data_cut=ends[0], **limits)
            known_then = select(used.subset(arrived <= np.datetime64(ends[0])), then)
            earlier = replace(Study.of(known_then, then), odometers=study.odometers)
            likelihood = chosen.likelihood(earlier)
            since = predict_returns(likelihood, earlier.fleet, Plan(), ends[1:]).cumulative
            share = float(likelihood.probability(at)[0])
            if likelihood.model == AUTO and not study.reporting:
                since = _as_known_today(since, study, ends)
            ended = since.at(-1)
            trial = replace(trial, lower=ended["lower"], upper=ended["upper"], probability=share)
            trials.append(replace(trial, expected=tuple(since.expected.tolist())))
        except WeibullError as error:
            trials.append(replace(trial, refusal=error.text))
    if all(trial.refusal for trial in trials):
        raise InputError(_TOO_EARLY(cut=trials[0].cut, why=trials[0].refusal))
    left_out = [Notice("undated_left_out", _UNDATED(count=undated))] if undated else []
    return Backtest(tuple(trials), fleet.data_cut, at, (*left_out, *study.notices()))


def _as_known_today(since: Counts, study: Study, ends: list[date]) -> Counts:
    """Without report dates the claims count by their repair, and the latest are not all in yet."""
    times = time_of(np.array(ends, "datetime64[D]"), study.fleet) + DAY
    known = np.median(study.effects.reported(times[:-1], times[1:]), axis=0)
    expected = np.cumsum(np.diff(since.expected, prepend=0) * known)
    share = expected / np.maximum(since.expected, 1e-9)
    return Counts(expected, np.floor(since.lower * share), np.ceil(since.upper * share))


_NEEDS_DATES = Text(
    "A back-test needs the repair dates, and {count} claims have none.",
    "Ein Rücktest braucht die Reparaturdaten; {count} Fälle haben keines.",
)
_UNDATED = Text(
    "{count} {count:claim has no repair date and is|claims have no repair date and are} left out "
    "of both the refits and the actual counts.",
    "{count} {count:Fall ohne Reparaturdatum fehlt|Fälle ohne Reparaturdatum fehlen} sowohl in den "
    "Rechnungen als auch in den Istzahlen.",
)
_TOO_EARLY = Text(
    "Even at {cut} no forecast was possible yet. {why}",
    "Selbst zum {cut} war noch keine Prognose möglich. {why}",
)
_REFITTING = Text("Refitting at data cut {n} of {of} …", "Rechne zum Datenstand {n} von {of} …")
