"""The trade's figures for each production month and for the fleet."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from weibull_core.results import Result
from weibull_core.text import Language, Notice, Places


@dataclass(frozen=True)
class Figure:
    """What the export holds so far, and the projection for when all units have the age."""

    observed: float | None  # None where the claims lack the dates for it
    expected: float
    lower: float
    upper: float

    def times(self, factor: float) -> "Figure":
        observed = None if self.observed is None else self.observed * factor
        return Figure(observed, self.expected * factor, self.lower * factor, self.upper * factor)


@dataclass(frozen=True)
class Rate:
    month: date | None  # None for the fleet
    units: float
    complete: float  # the share of the claims due by the age that the export should hold by now
    per_1000: Figure
    cost_per_vehicle: Figure | None
    chance_above_target: float | None

    @property
    def ppm(self) -> Figure:
        return self.per_1000.times(1000)

    def to_dict(self) -> dict[str, Any]:
        return {
            **({"month": f"{self.month:%Y-%m}"} if self.month else {}),
            "units": self.units,
            "complete": self.complete,
            "per_1000": vars(self.per_1000),
            "ppm": vars(self.ppm),
            "cost_per_vehicle": self.cost_per_vehicle and vars(self.cost_per_vehicle),
            "chance_above_target": self.chance_above_target,
        }


@dataclass(frozen=True)
class ClaimRates(Result):
    """Of all claims, repeat repairs included."""

    months_in_service: float
    target: float | None  # claims per 1,000
    fleet: Rate
    months: tuple[Rate, ...]
    units_known: bool  # by month; otherwise they are taken to be even
    currency: str | None
    confidence: float
    warnings: tuple[Notice, ...]

    @property
    def above_target(self) -> list[Rate]:
        """The months whose lower bound is above it. Without their units, none can be named."""
        if self.target is None or not self.units_known:
            return []
        return [rate for rate in self.months if rate.per_1000.lower > self.target]

    def to_dict(self, language: Language = "en", places: Places = None) -> dict[str, Any]:
        return {
            "months_in_service": self.months_in_service,
            "target_per_1000": self.target,
            "units_known": self.units_known,
            "currency": self.currency,
            "confidence": self.confidence,
            "fleet": self.fleet.to_dict(),
            "months": [rate.to_dict() for rate in self.months],
            "warnings": [notice.to_dict(language, places) for notice in self.warnings],
        }
