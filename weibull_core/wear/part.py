"""One wearing part: its units' lives on Weibull paper."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any
from zlib import crc32

import numpy as np
from numpy.typing import ArrayLike

from weibull_core.errors import FitError, InputError
from weibull_core.life.data import LifeData
from weibull_core.life.fitting import Fit, Recipe, fit_sample, sample_of
from weibull_core.life.location import GOOD_CORRELATION, location_test
from weibull_core.numerics.arrays import Floats, floats
from weibull_core.text import Language, Notice, Places, Text, joined
from weibull_core.wear.bounds import Fleets
from weibull_core.wear.choice import Choice
from weibull_core.wear.paths import PATHS, Course, fit_course

# Of the units that wear out: so many are needed for a line, a bent curve, and counting instead.
_FEWEST_FOR_LINE, _FEWEST_FOR_BEND, _FEWEST_TO_COUNT = 3, 8, 10
_T0_CHANCE = 0.05  # below which the F-test supports a t0
_FAR_FACTOR = 3  # the typical life over the longest runtime, from which it is pointed out

TREATMENTS: Mapping[str, Text] = {
    "extrapolated": Text("extrapolated to the limit", "bis zur Grenze hochgerechnet"),
    "past_limit": Text(
        "already past the limit; life read back along the path",
        "schon jenseits der Grenze; Lebensdauer aus dem Verlauf zurückgerechnet",
    ),
    "no_wear": Text(
        "no wear, or growth; never worn out, but part of the sample size",
        "kein Verschleiß oder Zuwachs; nie verschlissen, aber Teil der Stichprobe",
    ),
    "levels_off": Text(
        "the path levels off first; never worn out, but part of the sample size",
        "Verlauf flacht vorher ab; nie verschlissen, aber Teil der Stichprobe",
    ),
    "no_rate": Text(
        "runtime zero, or no rate of wear to be read; left out",
        "Laufzeit null oder keine Verschleißrate ablesbar; ausgelassen",
    ),
}


@dataclass(frozen=True)
class WornPart:
    name: str
    choice: Choice
    unit_names: Sequence[str]
    model: str = "auto"  # t0 where it fits
    method: str = "y_on_x"

    def __post_init__(self) -> None:
        if not self.size:
            raise InputError(_NO_RATE)

    @property
    def course(self) -> Course:
        return self.choice.course

    @cached_property
    def lives(self) -> Floats:
        return self.course.lives

    @property
    def size(self) -> int:
        return int((~np.isnan(self.lives)).sum())

    @property
    def worn(self) -> Floats:
        return self.lives[np.isfinite(self.lives)]

    @cached_property
    def treatments(self) -> list[str]:
        r, lives = self.course.readings, self.lives
        past = np.bincount(r.unit, (r.reading - r.limit) * r.direction >= 0) > 0
        cases = [np.isnan(lives), past, self.course.rate * r.direction <= 0, np.isinf(lives)]
        return np.select(
            cases, ["no_rate", "past_limit", "no_wear", "levels_off"], "extrapolated"
        ).tolist()

    @cached_property
    def fit(self) -> Fit | None:
        """None where fewer than three lives differ; the counted share then has to serve."""
        worn = self.worn
        if np.unique(worn).size < _FEWEST_FOR_LINE:
            return None
        # Units that never wear out outlast all others: no points, but part of the sample size.
        never = self.size - worn.size
        data = LifeData.of([*worn, worn.max()], [*[1] * worn.size, 0], [*[1] * worn.size, never])
        sample = sample_of(data)
        if self.model != "auto":
            return fit_sample(sample, Recipe(self.model, self.method))
        line = fit_sample(sample, Recipe("weibull2", self.method))
        if worn.size < _FEWEST_FOR_BEND:
            return line
        poor = not line.r >= GOOD_CORRELATION
        # Wear that slows down gives a few very long lives, which only the last model can follow.
        for model in ("weibull3", "double_exponential") if poor else ("weibull3",):
            with suppress(FitError):
                bent = fit_sample(sample, Recipe(model, self.method))
                t0 = bent.location
                needed = poor or (t0 and location_test(sample.points, t0).p < _T0_CHANCE)
                if needed and bent.at_optimum and bent.r >= GOOD_CORRELATION:
                    return bent
        return line

    @property
    def counted(self) -> bool:
        """Where no curve follows the points, counting them is nearer the truth."""
        return self.fit is None or (
            self.worn.size >= _FEWEST_TO_COUNT and self.fit.r < GOOD_CORRELATION
        )

    def probability(self, t: ArrayLike) -> Floats:
        """Never more than the share of units that wear out at all."""
        if self.fit is None or self.counted:
            return np.searchsorted(np.sort(self.worn), floats(t), side="right") / self.size
        return np.minimum(self.fit.probability(t), self.worn.size / self.size)

    @cached_property
    def fleets(self) -> Fleets | None:
        return self.choice.fleets(seed=crc32(self.name.encode()))

    def on(self, course: Course) -> "WornPart":
        """The same readings on another path."""
        return replace(self, choice=Choice(course.readings, course))

    @cached_property
    def paths(self) -> dict[str, Course]:
        """All that can be drawn through these readings."""
        choice, courses = self.choice, {}
        for key in PATHS:
            with suppress(FitError):
                weighed = key in choice.weighing.paths
                courses[key] = choice.weighed(key) if weighed else fit_course(choice.readings, key)
        return courses | {self.course.key: self.course}

    def about(self, notice: Notice) -> Notice:
        """With the part's name, if it has one."""
        return replace(notice, text=joined([self.name, notice.text], ": ")) if self.name else notice

    def notices(self) -> Iterator[Notice]:
        course, r = self.course, self.course.readings
        if r.receding:
            yield Notice("readings_recede", _RECEDING)
        if course.at_edge:
            yield Notice("no_bend", _AT_EDGE(path=course.path.label, value=course.constant))
        if self.fit is None:
            yield Notice("few_worn", _FEW(count=self.worn.size))
        elif np.median(self.worn) > _FAR_FACTOR * r.runtime.max():
            yield Notice("far_extrapolation", _FAR(times=np.median(self.worn) / r.runtime.max()))
        for notice in self.fit.warnings if self.fit else ():
            few = notice.code == "few_failures"  # its advice, a fixed shape, is not on offer here
            yield Notice("few_worn", _UNSURE(count=self.worn.size)) if few else notice
        if self.fit and self.counted:
            yield Notice("counted", _COUNTED)
        for key in ("past_limit", "no_wear", "levels_off", "no_rate"):
            if count := self.treatments.count(key):
                text = Text(
                    "{count} of {size} units: {how}.", "{count} von {size} Einheiten: {how}."
                )
                yield Notice(key, text(count=count, size=self.lives.size, how=TREATMENTS[key]))

    def to_dict(self, language: Language, places: Places) -> dict[str, Any]:
        course, better = self.course, self.choice.better
        return {
            "name": self.name,
            "path": course.key,
            **({course.path.constant: course.constant} if course.path.constant else {}),
            "path_named": self.choice.named is not None,
            "weights": self.choice.weighing.weights,
            "better_path": better and better.key,
            "units": self.size,
            "worn": self.worn.size,
            "counted": self.counted,
            "fit": self.fit and self.fit.to_dict(language, places),
            "lives": [
                {"unit": unit, "life": life, "treatment": treatment}
                for unit, life, treatment in zip(
                    self.unit_names, self.lives.tolist(), self.treatments, strict=True
                )
            ],
        }


_NO_RATE = Text(
    "No unit has a reading at a runtime above 0.",
    "Keine Einheit hat einen Messwert bei einer Laufzeit über 0.",
)
_RECEDING = Text(
    "With growing runtime the readings move away from the limit. Are {@start} and {@limit} "
    "swapped?",
    "Mit wachsender Laufzeit entfernen sich die Messwerte vom Grenzwert. Sind {@start} und "
    "{@limit} vertauscht?",
)
_AT_EDGE = Text(
    "The readings do not bend as the {path} path does; its constant stopped at {value}, the end of "
    "the range searched. Compare the other paths.",
    "Die Messwerte krümmen sich nicht wie der Verlauf „{path}“; seine Konstante blieb bei {value} "
    "am Rand des Suchbereichs. Bitte die anderen Verläufe vergleichen.",
)
_FEW = Text(
    "Too few units wear out for a curve ({count}). The share is simply counted.",
    "Für eine Kurve verschleißen zu wenige Einheiten ({count}). Der Anteil ist nur gezählt.",
)
_COUNTED = Text(
    "The share worn out is therefore counted from the units' lives, not read from the curve.",
    "Der verschlissene Anteil ist daher aus den Lebensdauern gezählt, nicht an der Kurve "
    "abgelesen.",
)
_UNSURE = Text(
    "Only {count} units wear out, so the curve is very uncertain.",
    "Nur {count} Einheiten verschleißen; die Kurve ist daher sehr unsicher.",
)
_FAR = Text(
    "The typical life is {times:.0f} times the longest runtime measured, so it depends mostly on "
    "the path chosen.",
    "Die typische Lebensdauer ist das {times:.0f}-Fache der längsten gemessenen Laufzeit und hängt "
    "daher vor allem vom gewählten Verlauf ab.",
)
