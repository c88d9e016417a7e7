"""Everything that the life-data report says: the fit, its bounds, the other models, the reading."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from weibull_core.errors import FitError
from weibull_core.life.bounds import Bounds, Interval
from weibull_core.life.fitting import Fit, compare_models, comparison_dicts, fit_sample
from weibull_core.life.prediction import Prediction
from weibull_core.life.reading import Reading, read_plot
from weibull_core.text import Language, Notice, Places, Text

B_LIVES = (0.01, 0.1, 0.5)
_NOTABLY_UNSEEN = 0.05  # of all units, failed before any was observed
Estimate = tuple[float, float, float]  # value, lower, upper
_UNKNOWN: Interval = math.nan, math.nan


def estimate(value: float, ends: Interval) -> Estimate:
    """A regression line may leave the likelihood's bounds; they are then widened to hold it."""
    return value, min(ends[0], value), max(ends[1], value)


def named(values: Estimate, first: str = "value") -> dict[str, float]:
    return dict(zip((first, "lower", "upper"), values, strict=True))


@dataclass(frozen=True)
class LifeAnalysis:
    fit: Fit
    at: float
    bounds: Bounds | None
    warnings: tuple[Notice, ...]
    next_period: Prediction | None = None
    contradiction: Text | None = None  # the regression's answer is one that the data rule out
    mixed: bool = False  # the data hold groups or failure modes that clearly differ

    @classmethod
    def of(
        cls,
        fit: Fit,
        at: float | None = None,
        kind: str = "likelihood_ratio",
        confidence: float = 0.9,
        period: float | None = None,
    ) -> "LifeAnalysis":
        """Without ``at``, the answer is for the longest time in the data."""
        data, warnings = fit.sample.all_data, [*fit.warnings]
        bounds = next_period = contradiction = None
        at = at or data.longest
        try:
            bounds = fit.bounds(kind, confidence) if fit.at_optimum else None
            if bounds and period is not None:
                next_period = fit.next_failures(period, confidence)
        except FitError as error:
            warnings.append(Notice("no_prediction" if bounds else "no_bounds", error.text))
        if bounds and fit.method != "mle":
            if contradiction := _contradiction(fit, bounds, at):
                warnings.append(Notice("regression_outside_bounds", contradiction))
            warnings.append(Notice("bounds_of_likelihood", _OTHER_BOUNDS))
        unseen = float(fit.probability(data.first_seen)) if data.first_seen else 0
        if unseen > _NOTABLY_UNSEEN:
            warnings.append(Notice("unseen_start", _UNSEEN(age=data.first_seen, share=unseen)))
        if at > 2 * data.longest:
            warnings.append(Notice("far_extrapolation", _FAR(at=at, longest=data.longest)))
        return cls(fit, at, bounds, tuple(warnings), next_period, contradiction)

    @cached_property
    def parameters(self) -> dict[str, Estimate]:
        values = self.fit.parameters
        return {
            name: estimate(values[name], self.bounds.parameter(name) if self.bounds else _UNKNOWN)
            for name in self.fit.estimated
        }

    def life(self, probability: float) -> Estimate:
        ends = self.bounds.life(probability) if self.bounds else _UNKNOWN
        return estimate(float(self.fit.life(probability)), ends)

    def probability(self, t: float) -> Estimate:
        ends = self.bounds.probability(t) if self.bounds else _UNKNOWN
        return estimate(float(self.fit.probability(t)), ends)

    @cached_property
    def mean(self) -> Estimate:
        return estimate(self.fit.mean, self.bounds.mean() if self.bounds else _UNKNOWN)

    @cached_property
    def models(self) -> dict[str, Fit | Text]:
        return compare_models(self.fit)

    @cached_property
    def reading(self) -> Reading:
        reading = read_plot(self.fit.sample.all_data)
        return Reading("mixed") if self.mixed and reading.single_slope else reading

    def figures(self, language: Language = "en", places: Places = None) -> dict[str, Any]:
        data = self.fit.sample.all_data
        return {
            **self.fit.to_dict(language, places),
            "loglik": self.fit.loglik,
            "units": data.units,
            "failures": data.failed,
            "at": self.at,
            **named(self.probability(self.at), "probability"),
            "bounds": self.bounds
            and {"kind": self.bounds.kind, "confidence": self.bounds.confidence},
            "parameters": {name: named(values) for name, values in self.parameters.items()},
            "lives": {f"b{100 * share:g}": named(self.life(share)) for share in B_LIVES},
            "mean_life": named(self.mean),
            "next_period": self.next_period and vars(self.next_period),
            "warnings": [notice.to_dict(language, places) for notice in self.warnings],
        }

    def to_dict(self, language: Language = "en", places: Places = None) -> dict[str, Any]:
        points = self.fit.sample.all_points
        columns = (points.t, points.rank, points.share)
        return {
            **self.figures(language, places),
            "points": [
                {"time": t, "rank": rank, "position": share}
                for t, rank, share in zip(*(column.tolist() for column in columns), strict=True)
            ],
            "models": comparison_dicts(self.models, self.at, language, places),
            "reading": self.reading.to_dict(language),
        }


def _contradiction(fit: Fit, bounds: Bounds, at: float) -> Text | None:
    share, (lower, upper) = float(fit.probability(at)), bounds.probability(at)
    if not (share < lower or share > upper):
        return None
    likely = fit_sample(fit.sample, replace(fit.recipe, method="mle", t0_method="correlation"))
    return _CONTRADICTED(share=float(likely.probability(at)), lower=lower, upper=upper)


_CONTRADICTED = Text(
    "The data contradict this regression line: maximum likelihood gives {share:%} ({lower:%} to "
    "{upper:%}). Set {@method} to mle.",
    "Die Daten widersprechen dieser Regressionslinie: Maximum Likelihood ergibt {share:%} "
    "({lower:%} bis {upper:%}). Bitte {@method} auf mle setzen.",
)
_OTHER_BOUNDS = Text(
    "The bounds are those of the maximum-likelihood fit, widened where the regression line lies "
    "outside them. It need not lie in their middle.",
    "Die Grenzen gehören zur Maximum-Likelihood-Anpassung und sind erweitert, wo die "
    "Regressionslinie außerhalb liegt. Sie muss nicht in ihrer Mitte liegen.",
)
_UNSEEN = Text(
    "No unit was observed before {age} {@unit}. That {share:%} fail before then follows from the "
    "curve's form alone, and is part of every share given here.",
    "Keine Einheit wurde vor {age} {@unit} beobachtet. Dass bis dahin {share:%} ausfallen, folgt "
    "allein aus der Form der Kurve und steckt in jedem hier genannten Anteil.",
)
_FAR = Text(
    "{at} {@unit} lies far beyond the longest time in the data, {longest} {@unit}.",
    "{at} {@unit} liegt weit jenseits der längsten Zeit in den Daten, {longest} {@unit}.",
)
