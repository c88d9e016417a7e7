"""A finished forecast, and what follows from it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from weibull_core.field import notices
from weibull_core.field.eckel.candidates import Prognosis, data_end
from weibull_core.field.eckel.mileage import ThreePointMileage
from weibull_core.field.fleet.field_data import Study
from weibull_core.field.likelihood.diagnosis import Diagnosis, sources_of_doubt
from weibull_core.field.likelihood.estimate import Likelihood
from weibull_core.field.likelihood.goodness import corrected_points, misfits
from weibull_core.field.likelihood.returns import Plan, Returns, predict_returns
from weibull_core.field.timing.findings import Findings
from weibull_core.life.fitting import Fit, compare_models, comparison_dicts
from weibull_core.life.reading import Reading, read_plot
from weibull_core.numerics.arrays import Floats
from weibull_core.results import Result
from weibull_core.text import Language, Notice, Places, Text

MONTHS = Text("months", "Monate")
_SETTLED = ("units", "delay_months", "warranty_months", "warranty_km")


@dataclass(frozen=True)
class Forecast(Result):
    """The share of the fleet that will have failed by ``at``, and the returns to come."""

    study: Study
    at: float
    entered_mileage: ThreePointMileage | None
    mileage: ThreePointMileage | None  # the one behind Eckel's points; None in months of service
    mileage_source: str  # entered, odometers, claims, corrected or none
    points: Prognosis
    eckel: Fit | None
    likelihood: Likelihood | None
    likelihood_refusal: Text | None
    driver: str
    plan: Plan
    weighed: Likelihood | None = None  # by `auto`; the same as ``likelihood`` unless one is named
    eckel_refusal: Text | None = None

    @cached_property
    def probability(self) -> float:
        """The headline: the likelihood forecast's, and Eckel's only without it."""
        if self.likelihood:
            return float(self.likelihood.probability(self.at)[0])
        return self.eckel_probability

    @property
    def eckel_probability(self) -> float:
        """NaN if Eckel's curve could not be fitted."""
        return float(self.eckel.probability(self.at)) if self.eckel else math.nan

    @property
    def by_distance(self) -> bool:
        """Whether Eckel's assumption stands, that failures follow what its points count."""
        by_age = self.driver == "age" or (self.likelihood and self.likelihood.age_power)
        return self.study.in_months or not by_age

    @property
    def classic(self) -> Fit | None:
        """Eckel's curve, where there is one and its assumption stands."""
        return self.eckel if self.by_distance else None

    @cached_property
    def data_end(self) -> float:
        study, mileage = self.study, (self.likelihood and self.likelihood.mileage) or self.mileage
        if self.by_distance or mileage is None:
            return data_end(study.failures.t, study.fleet, mileage)
        # Where age wears, the data end with the oldest units, and a usual one has not got far then.
        months = data_end(study.selection.months[study.selection.months > 0], study.fleet, None)
        return float(f"{months * mileage.quantile(0.5):.2g}")

    @property
    def warranty_limit(self) -> float | None:
        fleet = self.study.fleet
        return fleet.warranty_months if self.study.in_months else fleet.warranty_km

    @cached_property
    def corrected_points(self) -> tuple[Floats, Floats] | None:
        return corrected_points(self.likelihood, self.study) if self.likelihood else None

    @cached_property
    def returns(self) -> Returns | None:
        if self.likelihood is None:
            return None
        fleet, costs = self.study.fleet, self.study.selection.costs
        return predict_returns(self.likelihood, fleet, self.plan, costs=costs)

    @cached_property
    def findings(self) -> Findings:
        return self.study.findings(self.likelihood.confidence if self.likelihood else 0.9)

    @cached_property
    def latest(self) -> dict[str, float] | None:
        """The figure for the latest production, where the units by month tell its quality."""
        telling = self.findings.units_known and len(self.findings.cohorts) > 1
        return self.weighed.latest(self.at) if self.weighed and telling else None

    @cached_property
    def misfits(self) -> list[Text]:
        return misfits(self.likelihood) if self.likelihood else []

    @cached_property
    def alternative(self) -> tuple[str, float] | None:
        """The likeliest model and what `auto` gives, if that is outside a named model's bounds."""
        if not (self.likelihood and self.weighed) or self.weighed is self.likelihood:
            return None
        (lower,), (upper,) = self.likelihood.band(self.at)
        share = float(self.weighed.probability(self.at)[0])
        return None if lower <= share <= upper else (self.reading.model, share)

    @cached_property
    def models(self) -> dict[str, Fit | Text]:
        """Each model fitted to Eckel's points. Only JSON shows these, so they wait until asked."""
        return compare_models(self.eckel) if self.eckel else {}

    @cached_property
    def reading(self) -> Diagnosis | Reading:
        if self.weighed:
            return Diagnosis.of(self.weighed)
        return read_plot(self.eckel.sample.all_data) if self.eckel else Reading("too_few")

    @cached_property
    def sources_of_doubt(self) -> dict[str, float]:
        return sources_of_doubt(self.likelihood, self.at) if self.likelihood else {}

    @cached_property
    def doubts(self) -> list[Notice]:
        """Each of these leaves no reliable figure."""
        far = notices.out_of_reach(self.at, self.data_end)
        refusal = self.likelihood_refusal
        return [*notices.doubts(self.study, self.likelihood, refusal, self.misfits), *far]

    @cached_property
    def warnings(self) -> tuple[Notice, ...]:
        said = {doubt.code for doubt in self.doubts}
        about_data = notices.data_warnings(self.study, self.at, self.data_end)
        return (
            *self.doubts,
            *notices.eckel_failure(self.eckel_refusal),
            *notices.likelihood_warnings(self.likelihood, self.study),
            *([notices.other_model(*self.alternative)] if self.alternative else []),
            *(notice for notice in about_data if notice.code not in said),
            *notices.mileage_unused(self.study, self.entered_mileage),
            *notices.mileage_source(self.study, self.mileage_source, self.by_distance),
            *notices.eckel_warnings(self.points, self.classic),
        )

    def to_dict(self, language: Language = "en", places: Places = None) -> dict[str, Any]:
        study, likelihood = self.study, self.likelihood
        if study.in_months:
            places = {**(places or {}), "unit": MONTHS.render(language)}

        def answer(at: float | None) -> dict[str, float] | None:
            return {"at": at, **likelihood.answer(at)} if likelihood and at else None

        early = self.eckel.sample.proposed_skip if self.eckel else 0
        return {
            "claims": study.selection.to_dict(language, places),
            "fleet": {
                **{key: getattr(study.fleet, key) for key in _SETTLED},
                "claims_from": study.fleet.claims_from and study.fleet.claims_from.isoformat(),
                "assumed": list(study.assumed),
            },
            "mileage": {
                "source": self.mileage_source,
                **(vars(self.mileage) if self.mileage else dict.fromkeys(("q10", "q632", "q90"))),
                "trimmed_rows": study.selection.rows[study.rates.trimmed].tolist(),
            },
            "points": self._points(),
            "at": self.at,
            "in_months": study.in_months,
            "probability": self.probability,
            "reliable": not self.doubts,
            **self.findings.to_dict(),
            "latest_production": self.latest,
            "data_end": answer(self.data_end),
            "warranty_limit": answer(self.warranty_limit),
            "sources_of_doubt": self.sources_of_doubt,
            "eckel": self.eckel and self._eckel(self.eckel, language, places),
            "likelihood": likelihood and likelihood.to_dict(self.at),
            "auto": self.weighed
            and self.weighed.answer(self.at) | {"weights": self.weighed.weights},
            "returns": self.returns and self.returns.to_dict(),
            "models": comparison_dicts(self.models, self.at, language, places),
            "reading": {**self.reading.to_dict(language), "early_failures": early},
            "warnings": [notice.to_dict(language, places) for notice in self.warnings],
        }

    def eckel_curve(self) -> Floats:
        """At each of the points; NaN without a fit."""
        km = self.points.km
        return self.eckel.probability(km) if self.eckel else np.full(km.size, np.nan)

    def _points(self) -> list[dict[str, float]]:
        p = self.points
        columns = (p.km, p.failures, p.candidates, p.observed, p.prognosis, self.eckel_curve())
        return [
            {"km": x, "failures": a, "candidates": n, "observed": h, "prognosis": fk, "fitted": f}
            for x, a, n, h, fk, f in zip(*(column.tolist() for column in columns), strict=True)
        ]

    def _eckel(self, fit: Fit, language: Language, places: Places) -> dict[str, Any]:
        return {
            **fit.to_dict(language, places),
            "probability": self.eckel_probability,
            "b10": float(fit.life(0.1)),
            "skip_first": fit.sample.skip_first,
            "skip_last": fit.sample.skip_last,
            "assumption_holds": self.by_distance,
        }
