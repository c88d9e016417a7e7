"""Returns from a Nevada chart, where life is counted in months."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from weibull_core.errors import FitError
from weibull_core.field.fleet.units import add_months, month_end
from weibull_core.field.likelihood.lives import AUTO
from weibull_core.field.likelihood.returns import Coming, Plan, Returns, horizon
from weibull_core.field.options import named_recipe
from weibull_core.field.timing.findings import Findings
from weibull_core.life import likelihood
from weibull_core.life.curves import Curve, quiet
from weibull_core.life.data import Times
from weibull_core.life.fitting import Fit, fit_sample, sample_of
from weibull_core.numerics.arrays import Floats, floats
from weibull_core.numerics.draws import draw
from weibull_core.results import Result
from weibull_core.studies.nevada_lives import ChartLives
from weibull_core.studies.nevada_weighing import ChartModel
from weibull_core.tables.nevada.reading import NevadaChart
from weibull_core.text import Language, Notice, Places, Text, joined

_DRAWS = 1000
_LONGEST = 600  # periods


@dataclass(frozen=True)
class NevadaForecast(Result):
    """The life fitted to a Nevada chart, and the returns to come."""

    chart: NevadaChart
    fit: Fit  # under `auto`, the straight line
    returns: Returns
    warnings: tuple[Notice, ...]
    weights: Mapping[str, float]  # of the life models behind the returns
    findings: Findings

    def to_dict(self, language: Language = "en", places: Places = None) -> dict[str, Any]:
        return {
            "shipped": float(self.chart.shipped.sum()),
            "returned": float(self.chart.returns.sum()),
            "planned": sum(units for _, units in self.chart.planned),
            "in_service_when_shipped": self.chart.at_once,
            "period_months": self.chart.period,
            "fit": self.fit.to_dict(language, places),
            "likelihood": {"weights": dict(self.weights)},
            "returns": self.returns.to_dict(),
            **self.findings.to_dict(),
            "warnings": [notice.to_dict(language, places) for notice in self.warnings],
        }


@quiet
def expected_returns(
    curve: Curve,
    running: Times,
    ahead: Floats,
    plan: Plan | None = None,
    warranty: float = math.inf,
    month: float = 1.0,
) -> Floats:
    """Cumulative failures by each time ``ahead``, of units running at their ages and of new ones.

    The plan's units start one ``month`` apart, which is given in the curve's unit of time.
    """
    plan = plan or Plan()
    ages = np.minimum(np.concatenate([running.t, -month * np.arange(plan.months)]), warranty)
    counts = np.concatenate([running.count, np.full(plan.months, plan.future_units)])
    before = curve.log_survival(np.maximum(ages, 0))
    later = (curve.log_survival(np.clip(ages + time, 0, warranty)) for time in ahead)
    return np.stack([-np.expm1(after - before) @ counts for after in later], axis=-1)


def forecast_nevada(
    chart: NevadaChart,
    *,
    model: str = AUTO,
    shape: float | None = None,
    timing: str = "interval",
    warranty_months: float | None = None,
    confidence: float = 0.9,
    plan: Plan | None = None,
    notices: tuple[Notice, ...] = (),
) -> NevadaForecast:
    """``timing`` "exact" puts every return at the end of its month, as some programs do."""
    lives = ChartLives.of(chart, timing, warranty_months)
    plan, warnings = plan or Plan(), [*notices, *lives.notices]
    data, period = lives.data, chart.period
    ages, warranty = period * lives.running.t, period * lives.warranty  # in months
    recipe, named = named_recipe(model, shape)
    fit = fit_sample(sample_of(data), recipe)
    if fit.flaw and named:
        raise FitError(fit.flaw.text)
    months, complete = horizon(
        warranty - min(ages.min(), 1 - plan.months if plan.months else np.inf)
    )
    ahead, last = np.arange(1.0, months + 1), chart.last_month
    ends = [last and add_months(month_end(last), i + 1) for i in range(months)]
    pool = float(lives.running.count.sum()) + plan.future_units * plan.months

    def returned(curves: Curve) -> Floats:
        step = 1 / period
        return expected_returns(curves, lives.running, ahead * step, plan, lives.warranty, step)

    model_of_chart = ChartModel(chart, lives, timing == "exact")
    findings = Findings(model_of_chart.effects, True, False, confidence)
    if named:
        drawn, weights = returned(_drawn(fit)), {fit.model: 1.0}
        coming = Coming(returned(fit.curve), drawn, np.ones(len(drawn)), pool)
    else:
        weights = {life.key: weight for life, weight, _ in model_of_chart.weighed}
        coming = model_of_chart.coming(months, plan, pool)
        warnings += findings.notices(_LATE)
    if (oldest := min(ages.max() + months, warranty)) > 2 * ages.max():
        warnings.append(Notice("far_extrapolation", _FAR(oldest=oldest, seen=ages.max())))
    warnings = [_with_share(own, chart, fit, lives.warranty) for own in warnings]
    returns = Returns.of(ends, coming, confidence, complete, plan)
    own = [notice for notice in fit.warnings if named or notice.code == "few_failures"]
    return NevadaForecast(chart, fit, returns, (*own, *warnings), weights, findings)


def _with_share(notice: Notice, chart: NevadaChart, fit: Fit, warranty: float) -> Notice:
    """What the chart's planned rows would add, by the fitted line."""
    if notice.code != "planned_rows":
        return notice
    waits, units = floats(chart.planned).T
    ahead = floats([12 / chart.period, waits.max() + min(warranty, _LONGEST)])
    year, whole = expected_returns(fit.curve, Times(-waits, units), ahead, None, warranty)
    share = [_PLAN_YEAR(count=year), *[_PLAN_WHOLE(count=whole)] * math.isfinite(warranty)]
    return Notice(notice.code, joined([notice.text, *share]))


def _drawn(fit: Fit) -> Curve:
    """A column of curves of the named model, in proportion to their likelihood."""
    data = fit.sample.data
    family = likelihood.model_for(data, fit.model, fit.recipe.shape, False)
    loglik, best = likelihood.objective(family, data), likelihood.most_likely(family, data)
    return family.curve(draw(lambda x: loglik(x) + family.log_prior(x), best, family.box(), _DRAWS))


_LATE = Text(
    "The last columns lack returns: reports seem to take about {days} days. The forecast allows "
    "for that.",
    "In den letzten Spalten fehlen Rückläufer: Meldungen brauchen offenbar etwa {days} Tage. Die "
    "Prognose berücksichtigt das.",
)
_PLAN_YEAR = Text(
    "By the fitted line they would add {count:,.0f} returns in the next 12 months.",
    "Nach der angepassten Geraden kämen in den nächsten 12 Monaten {count:,.0f} Rückläufer hinzu.",
)
_PLAN_WHOLE = Text(
    "To the end of their warranty it is {count:,.0f}.",
    "Bis zum Ende ihrer Garantie sind es {count:,.0f}.",
)
_FAR = Text(
    "The forecast reaches an age of {oldest} months, and the data only {seen}. The later months "
    "hold only if no new cause of failure sets in.",
    "Die Prognose reicht bis zum Alter von {oldest} Monaten, die Daten nur bis {seen}. Die "
    "späteren Monate gelten nur, wenn keine neue Ausfallursache einsetzt.",
)
