"""Fitting a life model, and the result."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from weibull_core.errors import FitError, InputError
from weibull_core.life import likelihood, regression
from weibull_core.life.bounds import Bounds
from weibull_core.life.curves import Curve
from weibull_core.life.data import LifeData
from weibull_core.life.location import GOOD_CORRELATION, dubey
from weibull_core.life.models import MODELS, Model, Weibull3
from weibull_core.life.prediction import Prediction, predict
from weibull_core.life.ranks import plotting_points
from weibull_core.life.sample import Sample, Skip
from weibull_core.numerics.arrays import Floats
from weibull_core.numerics.newton import Optimum
from weibull_core.results import Result
from weibull_core.text import Language, Notice, Places, Text, one_of

METHODS: Mapping[str, Text] = {
    "mle": Text("maximum likelihood", "Maximum Likelihood"),
    "y_on_x": Text("regression, Y on X", "Regression, Y auf X"),
    "x_on_y": Text("regression, X on Y", "Regression, X auf Y"),
}
T0_METHODS: Mapping[str, Text] = {
    "correlation": Text("best correlation", "beste Korrelation"),
    "dubey": Text("Dubey", "Dubey"),
}
_FLATTEST, _STEEPEST = 0.02, 1000  # fixed shapes
_FEW_FAILURES = 10  # with fewer, the shape is said to be very uncertain
_MANY_POINTS = 2000  # with more, models are compared on binned points


@dataclass(frozen=True)
class Recipe:
    """How to fit. ``t0_method`` is for regression; a likelihood fit finds t0 by likelihood."""

    model: str = "weibull2"
    method: str = "mle"
    shape: float | None = None
    t0_method: str = "correlation"
    negative_t0: bool = False

    def __post_init__(self) -> None:
        for key, allowed in (("model", MODELS), ("method", METHODS), ("t0_method", T0_METHODS)):
            if getattr(self, key) not in allowed:
                raise InputError(one_of(key, getattr(self, key), allowed))
        fixable = self.model == "weibull2" and _FLATTEST <= (self.shape or 0) <= _STEEPEST
        if self.shape is not None and not fixable:
            raise InputError(_FIXED_SHAPE)
        if self.t0_method == "dubey" and self.model == "weibull3" and self.method == "mle":
            raise InputError(_DUBEY_NEEDS_REGRESSION)


@dataclass(frozen=True)
class Fit(Result):
    """A life model fitted to data: its parameters, shares failed, lives and bounds."""

    recipe: Recipe
    sample: Sample
    curve: Curve
    flaw: Notice | None = None  # why the fit is not at an optimum
    remark: Notice | None = None

    @property
    def model(self) -> str:
        return self.recipe.model

    @property
    def method(self) -> str:
        return self.recipe.method

    @property
    def label(self) -> Text:
        return MODELS[self.model].label

    @property
    def at_optimum(self) -> bool:
        return self.flaw is None

    @property
    def parameters(self) -> dict[str, float]:
        return {name: float(value) for name, value in self.curve.parameters().items()}

    @property
    def estimated(self) -> list[str]:
        """The parameters worth showing: a two-parameter line has no t0."""
        return [name for name in self.parameters if name != "location" or self.model == "weibull3"]

    @property
    def shape(self) -> float | None:
        """None for a model that has no single one; so too ``scale`` and ``location``."""
        return self.parameters.get("shape")

    @property
    def scale(self) -> float | None:
        return self.parameters.get("scale")

    @property
    def location(self) -> float | None:
        return self.parameters.get("location")

    @cached_property
    def loglik(self) -> float:
        return float(self.sample.data.log_likelihood(self.curve))

    @property
    def aic(self) -> float:
        return 2 * (MODELS[self.model].size - (self.recipe.shape is not None) - self.loglik)

    @cached_property
    def r(self) -> float:
        return regression.correlation(self.sample.points, self.curve)

    @property
    def warnings(self) -> tuple[Notice, ...]:
        return tuple(self._warnings())

    def _warnings(self) -> Iterator[Notice]:
        yield from filter(None, (self.flaw, self.remark))
        failed = self.sample.all_data.failed
        if not failed:
            yield Notice("no_failures", _NO_FAILURES)
        elif failed < _FEW_FAILURES and self.recipe.shape is None:
            yield Notice("few_failures", _FEW(count=failed))
        if self.r < GOOD_CORRELATION:
            yield Notice("low_correlation", _LOW_R(r=self.r))

    def probability(self, t: ArrayLike) -> Floats:
        return self.curve.probability(t)

    def life(self, probability: ArrayLike) -> Floats:
        return self.curve.life(probability)

    @property
    def mean(self) -> float:
        """The mean life; infinite under a model in which some units never fail."""
        return float(self.curve.mean())

    def next_failures(self, period: float, confidence: float = 0.9) -> Prediction:
        """Among the units still running, if each of them runs on for ``period``."""
        running, drawn = self.sample.all_data.running, self.bounds().curves().chance_within
        return predict(running, period, self.curve.chance_within, drawn, confidence)

    def bounds(self, kind: str = "likelihood_ratio", confidence: float = 0.9) -> Bounds:
        """Always those of the likelihood fit, whatever this fit's method."""
        recipe = self.recipe
        return Bounds(
            self.sample.data, recipe.model, recipe.shape, recipe.negative_t0, kind, confidence
        )

    def to_dict(self, language: Language = "en", places: Places = None) -> dict[str, Any]:
        return {
            "model": self.model,
            "method": self.method,
            **dict.fromkeys(("shape", "scale", "location")),
            **self.parameters,
            "r": None if math.isnan(self.r) else self.r,
            "at_optimum": self.at_optimum,
            "formula": self.curve.formula().render(language, places),
        }


def fit(
    times: ArrayLike,
    failed: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    model: str = "weibull2",
    method: str = "mle",
    *,
    upper: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    shape: float | None = None,
    t0_method: str = "correlation",
    negative_t0: bool = False,
    positions: str = "benard",
    ties: str = "each",
    skip_first: Skip = 0,
    skip_last: int = 0,
) -> Fit:
    """Fits life data. ``failed`` is 1 for a failure and 0 for a unit that is still running.

    With ``upper``, a unit failed between its time and that. ``entry`` is the age from which a
    unit was observed (left truncation). ``shape`` fixes b (Weibayes).
    """
    recipe = Recipe(model, method, shape, t0_method, negative_t0)
    data = LifeData.of(times, failed, counts, upper, entry=entry)
    return fit_sample(sample_of(data, positions, ties, skip_first, skip_last), recipe)


def sample_of(
    data: LifeData,
    positions: str = "benard",
    ties: str = "each",
    skip_first: Skip = 0,
    skip_last: int = 0,
) -> Sample:
    plot = cache(lambda: plotting_points(data, positions, ties))
    return Sample(data, plot, skip_last=skip_last).starting(skip_first)


def fit_sample(sample: Sample, recipe: Recipe, rough: bool = False) -> Fit:
    """``rough`` lets a regression stop at binned points, which is close enough to compare."""
    if not sample.all_data.units:
        raise InputError(Text("There are no data to fit.", "Es gibt keine Daten zum Anpassen."))
    if not sample.all_data.failed and (recipe.shape is None or recipe.method != "mle"):
        raise FitError(_NEEDS_SHAPE)
    if recipe.method == "mle":
        return _by_likelihood(sample, recipe)
    if sample.all_data.truncated:
        raise InputError(_ENTRY_NEEDS_LIKELIHOOD)
    points = sample.points
    regression.require_points(points, MODELS[recipe.model].size - (recipe.shape is not None))
    if recipe.model == "weibull2":
        return Fit(recipe, sample, regression.straight_line(points, recipe.method, recipe.shape))
    if recipe.model == "weibull3" and recipe.t0_method == "dubey":
        t0 = dubey(points, recipe.negative_t0)
        return Fit(recipe, sample, regression.straight_line(points, recipe.method, location=t0))
    model = MODELS[recipe.model](regression.anchor_of(points, recipe.negative_t0))
    if isinstance(model, Weibull3):
        return _result(
            sample, recipe, model, regression.best_correlation(model, points, recipe.method)
        )
    return _result(
        sample, recipe, model, regression.least_squares(model, points, recipe.method, rough)
    )


def _by_likelihood(sample: Sample, recipe: Recipe) -> Fit:
    data = sample.data
    searched = data.since.size or (data.truncated and recipe.shape is None)
    if recipe.model == "weibull2" and not searched:
        return Fit(recipe, sample, likelihood.weibull_line(data, recipe.shape))
    size = MODELS[recipe.model].size
    model = likelihood.model_for(data, recipe.model, recipe.shape, recipe.negative_t0)
    if size > 2 and (count := np.unique(model.anchor.failures.t).size) <= size:
        raise FitError(regression.TOO_FEW(count=count, needed=size + 1))
    return _result(sample, recipe, model, likelihood.most_likely(model, data))


def _result(sample: Sample, recipe: Recipe, model: Model, optimum: Optimum) -> Fit:
    curve = model.curve(optimum.x)
    with np.errstate(over="ignore"):
        if not (np.isfinite(optimum.value) and np.isfinite([*curve.parameters().values()]).all()):
            raise FitError(_NO_FIT(model=model.label))
    flaw = model.flaw(optimum)
    return Fit(recipe, sample, curve, flaw, None if flaw else model.remark(optimum))


def compare_models(chosen: Fit) -> dict[str, Fit | Text]:
    """Every model by the chosen fit's method, or the reason why it cannot be fitted."""
    results: dict[str, Fit | Text] = {}
    rough = chosen.sample.points.t.size > _MANY_POINTS
    for key in MODELS:
        try:
            recipe = replace(chosen.recipe, model=key, shape=None)
            results[key] = (
                chosen if key == chosen.model else fit_sample(chosen.sample, recipe, rough)
            )
        except (FitError, InputError) as error:
            results[key] = error.text
    return results


def comparison_dicts(
    models: Mapping[str, Fit | Text],
    at: float,
    language: Language,
    places: Places,
) -> list[dict[str, Any]]:
    return [
        {**entry.to_dict(language, places), "probability": float(entry.probability(at))}
        if isinstance(entry, Fit)
        else {"model": key, "error": entry.render(language, places)}
        for key, entry in models.items()
    ]


_FIXED_SHAPE = Text(
    "{@shape} must be from 0.02 to 1000, and goes only with the two-parameter Weibull ({@model}).",
    "{@shape} muss zwischen 0,02 und 1000 liegen und gilt nur für die zweiparametrige "
    "Weibull-Verteilung ({@model}).",
)
_DUBEY_NEEDS_REGRESSION = Text(
    "Dubey's t0 ({@t0_method}) belongs to a regression. Change {@method}.",
    "Dubeys t0 ({@t0_method}) gehört zu einer Regression. Bitte {@method} ändern.",
)
_ENTRY_NEEDS_LIKELIHOOD = Text(
    "A regression cannot allow for entry ages. Set {@method} to mle (maximum likelihood).",
    "Eine Regression kann Eintrittsalter nicht berücksichtigen. Bitte {@method} auf mle (Maximum "
    "Likelihood) setzen.",
)
_NEEDS_SHAPE = Text(
    "Nothing has failed. Enter a shape from experience in {@shape} and use maximum likelihood "
    "(Weibayes).",
    "Nichts ist ausgefallen. Bitte in {@shape} eine Form aus Erfahrung vorgeben und Maximum "
    "Likelihood verwenden (Weibayes).",
)
_NO_FAILURES = Text(
    "Nothing has failed. The curve assumes that the first failure is about to happen, so the true "
    "life is longer with 63 % confidence.",
    "Nichts ist ausgefallen. Die Kurve nimmt an, der erste Ausfall stehe unmittelbar bevor; die "
    "wahre Lebensdauer ist mit 63 % Sicherheit länger.",
)
_FEW = Text(
    "With {count} {count:failure|failures} the shape is very uncertain. A shape from experience "
    "({@shape}) may be better.",
    "Bei {count} {count:Ausfall|Ausfällen} ist die Form sehr unsicher. Eine Form aus Erfahrung "
    "({@shape}) kann besser sein.",
)
_LOW_R = Text(
    "The curve follows the points poorly (r = {r:.3f}, below 0.95).",
    "Die Kurve folgt den Punkten schlecht (r = {r:.3f}, unter 0,95).",
)
_NO_FIT = Text(
    "“{model}” cannot be fitted to these data. Choose a simpler model.",
    "„{model}“ lässt sich an diese Daten nicht anpassen. Bitte ein einfacheres Modell wählen.",
)
