"""The reserve's figures, and the terms on which they are stated."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from weibull_core.errors import InputError
from weibull_core.field.result import Forecast
from weibull_core.results import Result
from weibull_core.studies.reserve.amounts import Amount
from weibull_core.studies.reserve.notices import reserve_warnings
from weibull_core.studies.whole.export_fit import ExportFit
from weibull_core.text import Language, Notice, Places, Text

_STEEPEST_RISE = 0.5  # a year, up or down


@dataclass(frozen=True)
class Terms:
    """The terms on which a reserve is stated."""

    suffices: float = 0.75  # the probability with which the amount is to suffice
    cost_rise: float = 0.0  # a year; 0.03 is 3 %
    year_starts: int = 1  # the business year's first month
    separators: str | None = None  # between the parts of one claim

    def __post_init__(self) -> None:
        if not 0.5 <= self.suffices <= 0.995:
            raise InputError(_SUFFICES)
        if not abs(self.cost_rise) <= _STEEPEST_RISE:
            raise InputError(_RISE(most=_STEEPEST_RISE))
        if self.year_starts not in range(1, 13):
            raise InputError(_MONTH)


@dataclass(frozen=True)
class Period:
    """A month or a business year, as far as it lies after the data cut."""

    first: date
    last: date
    amount: Amount

    def to_dict(self) -> dict[str, Any]:
        days = {"from": self.first.isoformat(), "to": self.last.isoformat()}
        return days | self.amount.to_dict()


@dataclass(frozen=True)
class Portion:
    """Of one part, production period or group."""

    name: str
    claims_so_far: float | None
    next_12_months: Amount
    total: Amount

    def to_dict(self, key: str) -> dict[str, Any]:
        so_far = {} if self.claims_so_far is None else {"claims_so_far": self.claims_so_far}
        year = {"next_12_months": self.next_12_months.to_dict()}
        return {key: self.name, **so_far, **self.total.to_dict(), **year}


@dataclass(frozen=True)
class Reserve(Result):
    """All claims that will still arrive for the units built, repeat repairs included.

    ``total`` is ``unreported`` plus ``future``. Open claims and planned production are not in it.
    """

    next_12_months: Amount
    total: Amount
    to_warranty_end: bool  # or else ``total`` ends with the last of the months
    months: tuple[Period, ...]
    cumulative: tuple[Period, ...]  # from the data cut to the end of each of the next 12 months
    years: tuple[Period, ...]
    parts: tuple[Portion, ...]  # the costliest first; none if the claims name none
    production: tuple[Portion, ...]
    groups: tuple[Portion, ...]
    unreported: Amount  # repairs that were done by the data cut
    future: Amount
    goodwill: Amount | None  # within the total
    goodwill_share: float | None  # paid of the failures beyond the warranty
    open: Amount
    planned: Portion | None
    sufficient: float | None  # for the total and the open claims
    currency: str | None
    terms: Terms
    confidence: float
    exports: Mapping[str, ExportFit]  # by group
    left_out: tuple[Notice, ...] = ()  # the groups without a result

    @property
    def probability(self) -> float:
        return self.terms.suffices

    @property
    def forecast(self) -> Forecast:
        """Of the largest group, where there are groups."""
        return next(iter(self.exports.values())).forecast

    @property
    def claims_so_far(self) -> float:
        return sum(float(own.tally.selection.weights.sum()) for own in self.exports.values())

    @cached_property
    def _notices(self) -> tuple[list[Notice], list[Notice]]:
        return reserve_warnings(self.exports, self.total.cost is not None)

    @property
    def doubts(self) -> tuple[Notice, ...]:
        """With any of these, the figures are no basis for a budget."""
        return (*self.left_out, *self._notices[0])

    @property
    def warnings(self) -> tuple[Notice, ...]:
        return (*self.doubts, *self._notices[1])

    def to_dict(self, language: Language = "en", places: Places = None) -> dict[str, Any]:
        amounts = ("next_12_months", "total", "unreported", "future", "open")
        return {
            **{key: getattr(self, key).to_dict() for key in amounts},
            "to_warranty_end": self.to_warranty_end,
            "currency": self.currency,
            "confidence": self.confidence,
            "reliable": not self.doubts,
            "sufficient": {"probability": self.probability, "amount": self.sufficient},
            "goodwill": self.goodwill and self.goodwill.to_dict() | {"share": self.goodwill_share},
            "planned": self.planned and self.planned.to_dict("name"),
            "claims_so_far": self.claims_so_far,
            "cost_rise": self.terms.cost_rise,
            "years": [year.to_dict() for year in self.years],
            "months": [month.to_dict() for month in self.months],
            "parts": [part.to_dict("part") for part in self.parts],
            "production": [period.to_dict("from") for period in self.production],
            "groups": [group.to_dict("name") for group in self.groups],
            "warnings": [notice.to_dict(language, places) for notice in self.warnings],
        }


_SUFFICES = Text(
    "{@suffices} must lie between 50 % and 99.5 %.",
    "{@suffices} muss zwischen 50 % und 99,5 % liegen.",
)
_RISE = Text(
    "{@cost_rise} can be {most:.0%} a year at most, up or down.",
    "{@cost_rise} darf höchstens {most:.0%} im Jahr betragen, aufwärts oder abwärts.",
)
_MONTH = Text(
    "{@year_starts} must be a month from 1 to 12.",
    "{@year_starts} muss ein Monat von 1 bis 12 sein.",
)
