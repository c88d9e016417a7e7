"""The choices behind a forecast, checked once and passed on together."""

from collections.abc import Mapping
from dataclasses import dataclass
from inspect import Signature, signature

from weibull_core.errors import InputError
from weibull_core.field.eckel.mileage import ThreePointMileage
from weibull_core.field.fleet.field_data import Study
from weibull_core.field.fleet.units import require_positive
from weibull_core.field.likelihood.estimate import Likelihood, likelihood_forecast
from weibull_core.field.likelihood.lives import AUTO
from weibull_core.field.likelihood.returns import Plan
from weibull_core.life.fitting import Recipe
from weibull_core.life.models import MODELS
from weibull_core.life.sample import Skip
from weibull_core.tables.table import Table
from weibull_core.text import Text, one_of

USUAL_KM, USUAL_MONTHS = 150_000.0, 36.0
_MOST_MONTHS = 1200
FIELD_MODELS: Mapping[str, Text] = {
    AUTO: Text("auto: weigh the models", "auto: Modelle abwägen"),
    **{key: model.label for key, model in MODELS.items()},
}


def named_recipe(model: str, shape: float | None, **more: object) -> tuple[Recipe, bool]:
    """The curve to fit, and whether the user named it. A fixed shape names the straight line."""
    if model not in FIELD_MODELS:
        raise InputError(one_of("model", model, FIELD_MODELS))
    recipe = Recipe("weibull2" if model == AUTO else model, shape=shape, **more)  # type: ignore[arg-type]
    return recipe, model != AUTO or shape is not None


@dataclass(frozen=True)
class Options:
    """The arguments of ``forecast``."""

    mileage: ThreePointMileage | None = None
    at: float = USUAL_KM
    odometers: Table | None = None
    model: str = AUTO
    method: str = "y_on_x"
    shape: float | None = None
    t0_method: str = "correlation"
    negative_t0: bool = False
    skip_first: Skip = 0
    skip_last: int = 1
    corrected_mileage: bool = False
    driver: str = "auto"
    confidence: float = 0.9
    future_units: float = 0
    future_months: float = 12
    cost_per_claim: float | None = None

    def __post_init__(self) -> None:
        require_positive(self.at, "at")
        if not isinstance(self.mileage, ThreePointMileage | None):
            raise TypeError("mileage is a ThreePointMileage")
        if self.mileage and self.odometers is not None:
            raise InputError(_BOTH)
        _ = self.recipe, self.plan  # a wrong value is refused before any long work

    @property
    def recipe(self) -> Recipe:
        """Of Eckel's curve, and of the likelihood's life if it is ``named``."""
        curve = {key: getattr(self, key) for key in ("method", "t0_method", "negative_t0")}
        return named_recipe(self.model, self.shape, **curve)[0]

    @property
    def named(self) -> bool:
        return named_recipe(self.model, self.shape)[1]

    @property
    def plan(self) -> Plan:
        return Plan(self.future_units, self.future_months, self.cost_per_claim)

    def likelihood(self, study: Study, weighed: bool = False) -> Likelihood:
        recipe = self.recipe if self.named and not weighed else None
        return likelihood_forecast(study, self.mileage, recipe, self.driver, self.confidence)


def with_options(own: Signature) -> Signature:
    """With each of them by name in place of ``**options``, for help() and notebooks."""
    *named, _ = own.parameters.values()
    further = [p for p in signature(Options).parameters.values() if p.name not in own.parameters]
    return own.replace(parameters=[*named, *(p.replace(kind=p.KEYWORD_ONLY) for p in further)])


def answer_at(at: float, study: Study) -> float:
    """Where life is counted in months, the usual distance gives way to the warranty's end."""
    if not study.in_months:
        return at
    if at == USUAL_KM:
        return study.fleet.warranty_months or USUAL_MONTHS
    if at > _MOST_MONTHS:
        raise InputError(_IN_MONTHS(at=at))
    return at


_BOTH = Text(
    "Give either the three points in {@mileage} or the readings in {@odometers}, not both.",
    "Bitte entweder die drei Punkte in {@mileage} oder die Ablesungen in {@odometers} angeben, "
    "nicht beides.",
)
_IN_MONTHS = Text(
    "The claims have no mileage, so {@at} is in months of service, and {at} is too many. Enter "
    "months, or pick the mileage column with {@columns}.",
    "Die Fälle haben keine Laufleistung; {@at} zählt daher Monate im Betrieb, und {at} sind zu "
    "viele. Bitte Monate eingeben oder über {@columns} die Spalte der Laufleistung wählen.",
)
