"""Which parts the claims are about, and how each of them fails."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import filterfalse
from typing import Any

import numpy as np

from weibull_core.errors import InputError
from weibull_core.field.eckel.candidates import Prognosis, eckel_prognosis
from weibull_core.field.eckel.mileage import ThreePointMileage
from weibull_core.field.fleet.field_data import Study
from weibull_core.field.fleet.selection import Filters, select
from weibull_core.field.fleet.splits import advises_parts
from weibull_core.field.fleet.units import Fleet
from weibull_core.field.forecast import forecast_of
from weibull_core.field.likelihood.diagnosis import behaviour
from weibull_core.field.likelihood.estimate import Likelihood
from weibull_core.field.likelihood.goodness import corrected_points
from weibull_core.field.notices import data_warnings
from weibull_core.field.options import USUAL_KM, Options
from weibull_core.field.result import Forecast
from weibull_core.life.data import Times
from weibull_core.numerics.arrays import Floats, Ints
from weibull_core.progress import counted
from weibull_core.results import Result
from weibull_core.studies.part_names import NO_PARTS, WITHOUT_PART
from weibull_core.studies.whole.export_fit import ExportFit
from weibull_core.studies.whole.part_life import PartLife
from weibull_core.studies.whole.tally import NO_PART, Tally
from weibull_core.tables.claims.reading import Claims
from weibull_core.text import Language, Notice, Places, Text

FEWEST_CLAIMS = 10  # to name a part's behaviour
BEHAVIOURS: Mapping[str, Text] = {
    "early": Text("early failure", "Frühausfall"),
    "chance": Text("chance", "Zufall"),
    "wear": Text("wear", "Verschleiß"),
    "open": Text("not decided", "offen"),
    "mixed": Text("no one slope", "uneinheitlich"),
    "too_few": Text("too few", "zu wenige"),
}
_SURELY_TWO = 0.9  # weight of the models with two causes
_MATERIAL = 1.1  # times the figure that is shown


@dataclass(frozen=True)
class Part:
    name: str
    km: Floats  # of each vehicle's first claim for it, where known; or months of service
    claims: int
    share: float  # of the claims that name a part; with several to a claim, the sum exceeds 1
    likelihood: Likelihood | PartLife | None = None  # the forecast's own, if it is the only part
    study: Study | None = None
    mileage: ThreePointMileage | None = None  # of the fleet

    @property
    def median_km(self) -> float | None:
        return float(np.median(self.km)) if self.km.size else None

    @cached_property
    def slope(self) -> list[float] | None:
        """With its two bounds."""
        if not isinstance(life := self.likelihood, Likelihood):
            return life.slope if life else None
        shape = life.curve.parameters().get("shape")
        return None if shape is None else [float(shape), *life.shape_bounds()]

    @property
    def behaviour(self) -> str:
        if self.likelihood is None or self.claims < FEWEST_CLAIMS:
            return "too_few"
        two_causes = sum(self.likelihood.weights.get(key, 0) for key in ("competing", "mixture"))
        if self.slope is None or two_causes > _SURELY_TWO:
            return "mixed"
        return behaviour(self.likelihood)  # type: ignore[arg-type]

    @cached_property
    def points(self) -> Prognosis | None:
        """Eckel's, for this part alone."""
        if not (self.likelihood and self.study and self.km.size):
            return None
        failures = Times(self.km, np.full(self.km.size, self.claims / self.km.size))
        return eckel_prognosis(failures, self.study.fleet, self.mileage)

    @cached_property
    def corrected(self) -> tuple[Floats, Floats] | None:
        """The points that check its forecast."""
        if isinstance(life := self.likelihood, Likelihood):
            return corrected_points(life, self.study) if self.study else None
        return life.corrected_points() if life else None

    def figures(self, at: float) -> dict[str, float | None]:
        shares = [float(own[0]) for own in self.likelihood.figures(at)] if self.likelihood else None
        keys = ("probability", "lower", "upper", "shape", "shape_lower", "shape_upper")
        values = [value for own in (shares, self.slope) for value in own or (None,) * 3]
        return dict(zip(keys, values, strict=True))


@dataclass(frozen=True)
class Parts(Result):
    """Each part's claims, slope and share failed."""

    parts: tuple[Part, ...]  # most claims first
    forecast: Forecast  # of all parts together
    warnings: tuple[Notice, ...]

    @property
    def overall(self) -> Prognosis:
        return self.forecast.points

    @property
    def at(self) -> float:
        return self.forecast.at

    def to_dict(self, language: Language = "en", places: Places = None) -> dict[str, Any]:
        parts = [
            {"name": part.name, "claims": part.claims, "share": part.share}
            | {"median_km": part.median_km, "behaviour": part.behaviour}
            | part.figures(self.at)
            for part in self.parts
        ]
        warnings = [notice.to_dict(language, places) for notice in self.warnings]
        return {"at": self.at, "parts": parts, "warnings": warnings}


def analyse_parts(
    claims: Claims,
    fleet: Fleet,
    mileage: ThreePointMileage | None = None,
    at: float = USUAL_KM,
    *,
    filters: Filters | None = None,
    separators: str | None = None,
    driver: str = "auto",
    confidence: float = 0.9,
    progress: Callable[[str], None] = lambda _: None,
    **options: Any,
) -> Parts:
    """All parts are fitted together: they share the usage, and each has its own life.

    ``options`` are those of ``forecast``.
    """
    if "part" not in claims or not (claims["part"] != "").any():
        raise InputError(NO_PARTS)
    chosen = Options(mileage, at, driver=driver, confidence=confidence, **options)
    study = Study.of(select(claims, fleet, filters), fleet, chosen.odometers)
    whole = forecast_of(study, chosen)
    export = ExportFit.of(whole, separators) if whole.likelihood else None
    tally = export.tally if export else Tally.of(study, separators)
    if tally.refusal:
        raise InputError(tally.refusal)
    named = tally.first & np.not_equal(tally.names, NO_PART)[tally.part]
    lives = tally.selection.months if study.in_months else tally.selection.km
    total = np.unique(np.concatenate([tally.claim[named], *tally.pooled.values()])).size

    driven = (whole.likelihood and whole.likelihood.mileage) or whole.mileage

    def part(name: str, rows: Ints, life: Likelihood | PartLife | None) -> Part:
        km = np.sort(lives[rows][~np.isnan(lives[rows])])
        return Part(name, km, rows.size, rows.size / total, life, study, driven)

    if export and export.several_parts:
        _ = export.fitted  # now, so that its rounds are counted and not taken for the first part
    parts = []
    for index in np.unique(tally.part[named]).tolist():
        progress(tally.names[index])
        life = PartLife(export, index) if export and export.several_parts else whole.likelihood
        parts.append(part(tally.names[index], tally.claim[named & (tally.part == index)], life))
    parts += [part(name, rows, None) for name, rows in tally.pooled.items()]
    if not parts:
        raise InputError(NO_PARTS)
    parts.sort(key=lambda own: -own.claims)
    about_data = data_warnings(study, whole.at, whole.data_end)
    warnings = [*_above_all(parts, whole), *filterfalse(advises_parts, about_data)]
    if unnamed := int((tally.selection.counted["part"] == "").sum()):
        warnings.insert(0, Notice("claims_without_part", WITHOUT_PART(count=unnamed)))
    return Parts(tuple(parts), whole, tuple(warnings))


def _above_all(parts: list[Part], whole: Forecast) -> Iterator[Notice]:
    for part in counted(parts, _FORECASTING):
        if isinstance(life := part.likelihood, PartLife):
            alone = float(life.alone(whole.at)[0, 0])
            if alone > _MATERIAL * life.probability(whole.at)[0]:
                text = _ABOVE_ALL(name=part.name, alone=alone, share=whole.probability)
                yield Notice("part_above_all", text)


_ABOVE_ALL = Text(
    "The claims for {name} point to {alone:%}, but no part can exceed all parts together "
    "({share:%}), so its figure is held below that. Both may be too low.",
    "Die Fälle für {name} deuten auf {alone:%}; kein Bauteil kann aber über allen zusammen liegen "
    "({share:%}), daher ist sein Wert darunter gehalten. Beide können zu niedrig sein.",
)
_FORECASTING = Text("Forecasting part {n} of {of} …", "Prognose für Bauteil {n} von {of} …")
