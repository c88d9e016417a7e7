"""What a comparison found."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

from weibull_core.field.result import Forecast
from weibull_core.numerics.arrays import Floats
from weibull_core.results import Result
from weibull_core.studies.compare.search import Search
from weibull_core.text import Language, Notice, Places, Text, joined

ALIKE = 1.25  # groups whose bounds lie within this factor are called alike
Verdict = Literal["better", "worse", "alike", "too_early"]


@dataclass(frozen=True)
class Ratio:
    estimate: float
    lower: float
    upper: float

    @property
    def verdict(self) -> Verdict:
        if self.upper < 1 or self.lower > 1:
            return "better" if self.upper < 1 else "worse"
        return "alike" if self.lower > 1 / ALIKE and self.upper < ALIKE else "too_early"


@dataclass(frozen=True)
class Group:
    name: str
    units: int
    claims: float  # not whole where the claims do not tell their group
    months: Floats  # since production or in service
    claimed: Floats  # the share with a claim by then, as seen
    reach: Floats  # distances up to ``at``; none without a forecast
    failed: Floats  # the share failed by then, as forecast

    @property
    def probability(self) -> float | None:
        return float(self.failed[-1]) if self.failed.size else None


@dataclass(frozen=True)
class Comparison(Result):
    """Two groups' shares failed, their ratio with bounds, and the verdict."""

    groups: tuple[Group, Group]
    ratio: Ratio  # the second's share failed by ``at`` over the first's
    at: float
    dates_only: bool  # then ``at`` is in months of service
    confidence: float
    split: date | None
    by: str | None
    search: Search | None
    by_build: bool  # whether the groups' months count from production
    awaited_ratio: float | None  # if it is too early: the difference to wait for,
    decidable_by: date | None  # and the data cut by which that should show, if it ever will
    warnings: tuple[Notice, ...]
    forecast: Forecast | None = field(default=None, repr=False)  # of both groups together

    @property
    def verdict(self) -> Verdict:
        return self.ratio.verdict

    @property
    def statement(self) -> Text:
        first, second = (group.name for group in self.groups)
        subjects = (_EARLIER, _LATER(day=self.split)) if self.split else (first, second)
        said = (_SEARCHED if self.search else _VERDICTS)[self.verdict]
        sentences = [said(first=subjects[0], second=subjects[1], day=self.split)]
        if self.awaited_ratio:
            when = _BY_THEN(day=self.decidable_by) if self.decidable_by else _NEVER
            sentences.append(when(ratio=self.awaited_ratio))
        return joined(sentences)

    def to_dict(self, language: Language = "en", places: Places = None) -> dict[str, Any]:
        search = self.search and {
            "days_tried": self.search.days,
            "earliest": self.search.earliest.isoformat(),
            "latest": self.search.latest.isoformat(),
        }
        return {
            "at": self.at,
            "split": self.split and self.split.isoformat(),
            "by": self.by,
            "search": search,
            "groups": [
                {"name": g.name, "units": g.units, "claims": g.claims, "probability": g.probability}
                for g in self.groups
            ],
            "ratio": vars(self.ratio),
            "confidence": self.confidence,
            "verdict": self.verdict,
            "statement": self.statement.render(language, places),
            "awaited_ratio": self.awaited_ratio,
            "decidable_by": self.decidable_by and self.decidable_by.isoformat(),
            "warnings": [notice.to_dict(language, places) for notice in self.warnings],
        }


_EARLIER = Text("earlier production", "die frühere")
_LATER = Text("Production from {day}", "Die Produktion ab {day}")
_VERDICTS: Mapping[Verdict, Text] = {
    "better": Text("{second} is better than {first}.", "{second} ist besser als {first}."),
    "worse": Text("{second} is worse than {first}.", "{second} ist schlechter als {first}."),
    "alike": Text("{second} is much the same as {first}.", "{second} ist etwa so gut wie {first}."),
    "too_early": Text(
        "It is too early to tell. {second} may be better or worse than {first}.",
        "Für eine Aussage ist es zu früh. {second} kann besser oder schlechter sein als {first}.",
    ),
}
_SEARCHED: Mapping[Verdict, Text] = {
    "better": Text(
        "Production got better, most likely on {day}.",
        "Die Produktion ist besser geworden, am ehesten zum {day}.",
    ),
    "worse": Text(
        "Production got worse, most likely on {day}.",
        "Die Produktion ist schlechter geworden, am ehesten zum {day}.",
    ),
    "alike": Text(
        "Production shows no change that matters, even at the likeliest day, {day}.",
        "Die Produktion zeigt keine wesentliche Änderung, auch nicht zum auffälligsten Tag, {day}.",
    ),
    "too_early": Text(
        "It is too early to tell: no change stands out beyond chance. The likeliest day is {day}.",
        "Für eine Aussage ist es zu früh: Keine Änderung geht über den Zufall hinaus. Am "
        "auffälligsten ist der {day}.",
    ),
}
_BY_THEN = Text(
    "A true ratio of {ratio:.2f} should show by about {day:%Y-%m}.",
    "Ein wahres Verhältnis von {ratio:.2f} sollte sich etwa bis {day:%m/%Y} zeigen.",
)
_NEVER = Text(
    "These units will hardly give enough claims to show a true ratio of {ratio:.2f}.",
    "Diese Einheiten liefern kaum je genug Fälle, um ein wahres Verhältnis von {ratio:.2f} zu "
    "zeigen.",
)
