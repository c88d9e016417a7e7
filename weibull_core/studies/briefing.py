"""A forecast with the figures that a report shows beside it."""

from dataclasses import dataclass
from typing import Any

from weibull_core.field.result import Forecast
from weibull_core.studies.claim_rates.analysis import claim_rates
from weibull_core.studies.claim_rates.result import ClaimRates
from weibull_core.text import Language, Notice, Places


@dataclass(frozen=True)
class Briefing:
    forecast: Forecast
    rates: ClaimRates | None  # None where the likelihood declines

    @classmethod
    def of(cls, forecast: Forecast, months_in_service: float, target: float | None) -> "Briefing":
        known = forecast.likelihood
        return cls(forecast, claim_rates(forecast, months_in_service, target) if known else None)

    @property
    def warnings(self) -> tuple[Notice, ...]:
        return self.forecast.warnings

    def to_dict(self, language: Language = "en", places: Places = None) -> dict[str, Any]:
        rates = self.rates and self.rates.to_dict(language, places)
        return self.forecast.to_dict(language, places) | {"claim_rates": rates}
