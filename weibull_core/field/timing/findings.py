"""What the dates of the claims show, as figures with bounds and in words."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any

import numpy as np

from weibull_core.field.timing.cohorts import DAY
from weibull_core.field.timing.effects import Effects
from weibull_core.life.ranks import tail_of
from weibull_core.numerics.arrays import Floats, floats
from weibull_core.text import Notice, Text, joined

SURE = 0.9  # chance from which something counts as found
_APART = 1.5  # factor between two levels that is worth a sentence
_STOPS = 15  # factor between two seasons from which its size says nothing
_LONG_LAG = 0.5  # months
LAG_DAYS = np.arange(0, 181, 5)
BUILT, SHIPPED = Text("built", "gebaut"), Text("shipped", "geliefert")
REGISTERED = Text("registered", "zugelassen")


@dataclass(frozen=True)
class Standout:
    """A run of production months whose level differs from that of the other months."""

    first: int  # of the cohorts
    last: int
    factor: float


@dataclass(frozen=True)
class Findings:
    """Each figure is a row of its median and its two bounds."""

    effects: Effects
    units_known: bool  # by month; without them, a level is volume times quality
    lag_known: bool  # from report dates
    confidence: float = 0.9
    made: Text = BUILT  # what happened to a cohort's units in its months

    def _bounded(self, draws: Floats) -> Floats:
        tail = tail_of(self.confidence)
        return floats(np.quantile(draws, [0.5, tail, 1 - tail], axis=0)).T

    @property
    def dated(self) -> bool:
        return bool(self.effects.cohorts.counts.any())

    @cached_property
    def cohorts(self) -> list[int]:
        """Those in which something was built."""
        return np.flatnonzero(self.effects.cohorts.units).tolist()

    @property
    def levels(self) -> Floats:
        return self._bounded(self.effects.levels[:, self.cohorts])

    @property
    def trend(self) -> Floats | None:
        """The latest production's level over that of the production before it."""
        effects, latest = self.effects, self.effects.latest
        before = effects.cohorts.units * (np.arange(latest.size) < np.argmax(latest > 0))
        if not (self.units_known and self.dated and before.any()):
            return None
        return self._bounded(effects.levels @ latest / (effects.levels @ before) * before.sum())

    @property
    def latest_months(self) -> Text:
        chosen = np.flatnonzero(self.effects.latest).tolist()
        return self._when(chosen[0], chosen[-1])

    def _when(self, first: int, last: int) -> Text:
        """Of a run of periods."""
        cohorts = self.effects.cohorts
        if start := cohorts.month(first):
            return months_named(start, _last_day(cohorts.month(last + 1)))
        numbers = {"first": first * cohorts.period + 1, "last": (last + 1) * cohorts.period}
        return (_NUMBERED if numbers["first"] < numbers["last"] else _NUMBER)(**numbers)

    @property
    def season(self) -> Floats:
        """From January to December; without a calendar, from the first period on."""
        cohorts = self.effects.cohorts
        months = (np.arange(12) - (cohorts.first.month - 1 if cohorts.first else 0)) % 12
        return self._bounded(self.effects.season(12)[:, months // cohorts.period])

    @property
    def seasonal(self) -> bool:
        season = self.season[:, 0]
        return self.effects.season_weight > SURE and bool(season.max() > _APART * season.min())

    @property
    def lag_days(self) -> Floats:
        """From repair to report, of half of the claims."""
        return self._bounded(self.effects.lag_months / DAY)

    @property
    def late(self) -> bool:
        return bool(np.mean(self.effects.lag_months > _LONG_LAG) > SURE)

    @property
    def reported(self) -> Floats:
        """The share of the repairs that is known after each of ``LAG_DAYS``."""
        within = [(lag.delays <= LAG_DAYS[:, None] * DAY).mean(axis=1) for lag in self.effects.lags]
        return self._bounded(np.stack(within)[self.effects.lag])

    @cached_property
    def standout(self) -> Standout | None:
        """The run of at most half of the units that is most surely unlike the rest."""
        cohorts, found, best = self.effects.cohorts, None, 0.0
        units = np.append(0, np.cumsum(cohorts.units))
        claims = np.cumsum(np.pad(self.effects.levels * cohorts.units, ((0, 0), (1, 0))), axis=1)
        for first in self.cohorts:
            last = np.array(
                [c for c in self.cohorts if c >= first and units[c + 1] - units[first] < 0.6]
            )
            if not last.size:
                continue
            share, own = units[last + 1] - units[first], claims[:, last + 1] - claims[:, [first]]
            logs = np.log(own / share * (1 - share) / np.maximum(1 - own, 1e-12))
            scores = logs.mean(axis=0) / (logs.std(axis=0) + 1e-9)
            scores *= np.mean(logs > np.log(_APART), axis=0) > SURE
            if scores.max() > best:
                best, i = float(scores.max()), int(scores.argmax())
                found = Standout(first, int(last[i]), float(np.exp(np.median(logs[:, i]))))
        return found

    @property
    def about_production(self) -> Text | None:
        """The months that stand out, as a sentence without its full stop."""
        if not (found := self.standout):
            return None
        values = {"when": self._when(found.first, found.last), "factor": found.factor}
        return (_WORSE if self.units_known else _MORE)(made=self.made, **values)

    @property
    def about_season(self) -> Text | None:
        if not self.seasonal:
            return None
        season = self.season[:, 0]
        high, low = (
            _IN_MONTH(name=MONTH_NAMES[i]) if self.effects.cohorts.first else _NUMBER(first=i + 1)
            for i in (int(season.argmax()), int(season.argmin()))
        )
        factor = float(season.max() / season.min())
        return (_SEASON if factor < _STOPS else _OFF_SEASON)(factor=factor, high=high, low=low)

    def notices(self, late: Text | None = None) -> Iterator[Notice]:
        if burst := self.effects.burst:
            cohorts = self.effects.cohorts
            first, after = cohorts.month(burst.periods.start), cohorts.month(burst.periods.stop)
            when = months_named(first, _last_day(after)) if first else _SOME_PERIODS
            said = _BURST(when=when, count=round(burst.claims), factor=burst.factor)
            yield Notice("campaign", joined([said, _ENDED if burst.ended else _GOING_ON]))
        if self.late and not self.lag_known:
            yield Notice("late_data_cut", (late or _LATE)(days=round(self.lag_days[0])))

    def to_dict(self) -> dict[str, Any]:
        def named(figure: str, row: Floats) -> dict[str, float]:
            return dict(zip((figure, "lower", "upper"), row.tolist(), strict=True))

        cohorts = self.effects.cohorts
        months = [
            {
                "month": _label(cohorts.month(cohort), cohort, cohorts.period, i),
                **named("level", row),
            }
            for cohort, row in zip(self.cohorts, self.levels, strict=True)
            for i in range(cohorts.period)
        ]
        season = [{"month": i, **named("level", row)} for i, row in enumerate(self.season, 1)]
        return {
            "production": {
                "months": months,
                "units_known": self.units_known,
                "trend": None if (trend := self.trend) is None else named("factor", trend),
            },
            "season": {"months": season, "weight": self.effects.season_weight},
            "reporting_lag_days": named("expected", self.lag_days),
            "dispersion": self.effects.dispersion,
        }


def months_named(first: date, last: date) -> Text:
    """Such as "in March and April 2022"."""
    apart = 12 * (last.year - first.year) + last.month - first.month
    start, end = (_OF_YEAR(name=MONTH_NAMES[d.month - 1], year=d.year) for d in (first, last))
    start = MONTH_NAMES[first.month - 1] if first.year == last.year else start
    return _IN_MONTH(name=end) if not apart else (_TWO if apart == 1 else _RUN)(a=start, b=end)


def _last_day(next_month: date | None) -> date:
    assert next_month
    return next_month - timedelta(1)


def _label(first: date | None, cohort: int, period: int, later: int) -> str | int:
    """Year and month or, without a calendar, the month's number."""
    if first is None:
        return cohort * period + later + 1
    return str(np.datetime64(first, "M") + np.timedelta64(later, "M"))


_ENGLISH = "January February March April May June July August September October November December"
_GERMAN = "Januar Februar März April Mai Juni Juli August September Oktober November Dezember"
MONTH_NAMES = tuple(map(Text, _ENGLISH.split(), _GERMAN.split()))
_OF_YEAR = Text("{name} {year:d}", "{name} {year:d}")
_IN_MONTH = Text("in {name}", "im {name}")
_TWO = Text("in {a} and {b}", "im {a} und {b}")
_RUN = Text("from {a} to {b}", "von {a} bis {b}")
_NUMBER = Text("in month {first}", "im Monat {first}")
_NUMBERED = Text("in months {first} to {last}", "in den Monaten {first} bis {last}")
_SOME_PERIODS = Text("in a few successive columns", "in einigen benachbarten Spalten")
_WORSE = Text(
    "Units {made} {when} fail {factor:.1f} times as often as the others",
    "Einheiten, die {when} {made} wurden, fallen {factor:.1f}-mal so oft aus wie die übrigen",
)
_MORE = Text(
    "Production {when} has {factor:.1f} times as many claims as the other months",
    "Die Produktion {when} hat {factor:.1f}-mal so viele Fälle wie die übrigen Monate",
)
_SEASON = Text(
    "Failures are {factor:.1f} times as frequent {high} as {low}.",
    "Ausfälle sind {high} {factor:.1f}-mal so häufig wie {low}.",
)
_OFF_SEASON = Text(
    "Failures peak {high} and all but stop {low}.",
    "Ausfälle häufen sich {high} und bleiben {low} fast ganz aus.",
)
_BURST = Text(
    "The {count} repairs {when} are {factor:.1f} times as many as are due, as in a campaign. The "
    "model auto leaves that time out.",
    "Die {count} Reparaturen {when} sind {factor:.1f}-mal so viele wie zu erwarten, wie bei einer "
    "Aktion. Das Modell auto lässt diese Zeit aus.",
)
_ENDED = Text(
    "If they were real failures, such a burst may come again on top of it.",
    "Waren es echte Ausfälle, kann eine solche Häufung zusätzlich wiederkommen.",
)
_GOING_ON = Text(
    "The burst has not ended, so it may be a new problem. If it is a campaign, mark or remove its "
    "rows.",
    "Die Häufung hält an und kann daher ein neues Problem sein. Ist es eine Aktion, bitte ihre "
    "Zeilen kennzeichnen oder entfernen.",
)
_LATE = Text(
    "The last weeks before the data cut lack claims: reports seem to take about {days} days, or "
    "the export is older than {@data_cut} says. The model auto allows for that; Eckel's method "
    "does not. Check {@data_cut}, and add the report dates if you have them.",
    "In den letzten Wochen vor dem Datenstand fehlen Fälle: Meldungen brauchen offenbar etwa "
    "{days} Tage, oder der Export ist älter als {@data_cut}. Das Modell auto berücksichtigt das, "
    "Eckels Methode nicht. Bitte {@data_cut} prüfen und, falls vorhanden, die Meldedaten ergänzen.",
)
