"""The forecast: from claims and a fleet to the share failed at a chosen distance."""

from contextlib import suppress
from inspect import signature
from typing import Any

from weibull_core.errors import FitError, InputError
from weibull_core.field.eckel.candidates import eckel_prognosis, prognosis_sample
from weibull_core.field.eckel.mileage import ThreePointMileage
from weibull_core.field.fleet.field_data import Study
from weibull_core.field.fleet.rates import NEEDED
from weibull_core.field.fleet.selection import Filters, select
from weibull_core.field.fleet.units import Fleet
from weibull_core.field.likelihood.estimate import Likelihood
from weibull_core.field.options import Options, answer_at, with_options
from weibull_core.field.result import Forecast
from weibull_core.life.fitting import fit_sample
from weibull_core.tables.claims.reading import Claims
from weibull_core.text import Text


def forecast(
    claims: Claims,
    fleet: Fleet,
    mileage: ThreePointMileage | None = Options.mileage,
    at: float = Options.at,
    *,
    filters: Filters | None = None,
    **options: Any,
) -> Forecast:
    """The likelihood forecast and Eckel's prognosis. Without any km, ``at`` is in months.

    ``model`` "auto" weighs the life models, and leaves Eckel's curve the straight line. ``method``,
    ``t0_method`` and the points to skip concern Eckel's curve only, which takes its mileage from
    the likelihood forecast if ``corrected_mileage`` is set. ``odometers``, from ``read_odometers``,
    take the place of ``mileage``.
    """
    chosen = Options(mileage, at, **options)
    if not isinstance(claims, Claims):
        raise TypeError("claims come from read_claims")
    return forecast_of(Study.of(select(claims, fleet, filters), fleet, chosen.odometers), chosen)


forecast.__signature__ = with_options(signature(forecast))  # type: ignore[attr-defined]


def forecast_of(study: Study, options: Options) -> Forecast:
    """Either method's result stands when the other fails."""
    at = answer_at(options.at, study)
    likelihood = weighed = eckel = refusal = eckel_refusal = None
    try:
        likelihood = weighed = options.likelihood(study)
    except FitError as error:
        refusal = error.text
        if options.driver == "age" and not study.in_months:
            raise InputError(_ONLY_DISTANCE(why=refusal)) from None
    if likelihood and options.named:
        weighed = None
        with suppress(FitError):
            weighed = options.likelihood(study, weighed=True)
    mileage, source = _eckels_mileage(study, options, likelihood, refusal)
    points = eckel_prognosis(study.failures, study.fleet, mileage)
    try:
        sample = prognosis_sample(points, options.skip_first, options.skip_last)
        eckel = fit_sample(sample, options.recipe)
    except FitError as error:
        if likelihood is None:
            raise
        eckel_refusal = error.text
    return Forecast(
        *(study, at, options.mileage, mileage, source, points, eckel, likelihood, refusal),
        *(options.driver, options.plan, weighed, eckel_refusal),
    )


def _eckels_mileage(
    study: Study, options: Options, likelihood: Likelihood | None, refusal: Text | None
) -> tuple[ThreePointMileage | None, str]:
    if study.in_months and likelihood:
        return None, "none"
    if options.mileage and not study.in_months:
        return options.mileage, "entered"
    if study.odometers:
        return study.odometers.three_points(), "odometers"
    too_few = study.rates.dated < NEEDED
    if likelihood and (options.corrected_mileage or too_few):
        return likelihood.mileage, "corrected"
    if refusal and too_few:
        raise InputError(study.explained(refusal))
    return study.claims_mileage(), "claims"


_ONLY_DISTANCE = Text(
    "Failure by calendar age ({@driver}) needs the likelihood forecast, which failed. {why}",
    "Ausfall nach Kalenderalter ({@driver}) braucht die Likelihood-Prognose, die scheiterte. {why}",
)
