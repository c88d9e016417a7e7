"""Life data by group or by failure mode: a fit for each, and whether they differ."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from numpy.typing import ArrayLike

from weibull_core.errors import FitError
from weibull_core.life.analysis import LifeAnalysis
from weibull_core.life.data import LifeData
from weibull_core.life.equality import FEWEST_FOR_SLOPE, Equality, Test, equality_of
from weibull_core.life.fitting import Fit, Recipe, fit_sample, sample_of
from weibull_core.life.modes import AllModes
from weibull_core.life.split import UNNAMED, Columns, split
from weibull_core.results import Result
from weibull_core.text import Language, Notice, Places, Text, joined, neutral

_FEW_FOR_TESTS = 10  # failures in a group


@dataclass(frozen=True)
class GroupFits(Result):
    """A fit for each group or failure mode, and whether they differ."""

    groups: Mapping[str, LifeAnalysis]
    equality: Equality | None  # None for a single group
    combined: AllModes | None  # for failure modes only
    confidence: float
    warnings: tuple[Notice, ...]

    def __getitem__(self, name: str) -> Fit:
        return self.groups[name].fit

    @classmethod
    def of(
        cls,
        columns: Columns,
        labels: ArrayLike,
        modes: bool,
        recipe: Recipe,
        at: float | None = None,
        period: float | None = None,
        confidence: float = 0.9,
        kind: str = "likelihood_ratio",
        **plotting: Any,
    ) -> "GroupFits":
        whole = LifeData.of(**columns)
        sets = split(columns, labels, modes)
        equality = equality_of([*sets.values()], recipe.shape) if len(sets) > 1 else None
        # Modes share their units, so what holds for the ages of one holds for the whole.
        said_once = {"few_failures", "bounds_of_likelihood"}
        said_once |= {"far_extrapolation", "unseen_start"} if modes else set()
        groups, warnings = {}, []
        for name, data in sets.items():
            fit, borrowed = _fit(data, recipe, equality, plotting)
            group = LifeAnalysis.of(
                fit, at or whole.longest, kind, confidence, None if modes else period
            )
            notices = [Notice("common_shape", _BORROWED(shape=fit.shape))] if borrowed else []
            groups[name] = replace(group, warnings=(*notices, *group.warnings))
            warnings += [
                Notice(notice.code, joined([name, notice.text], ": "))
                for notice in groups[name].warnings
                if notice.code not in said_once
            ]
        if UNNAMED in sets:
            warnings.append(Notice("unnamed_group", _UNNAMED(name=UNNAMED)))
        if equality and min(data.failed for data in sets.values()) < _FEW_FOR_TESTS:
            warnings.append(Notice("few_for_tests", _FEW(count=_FEW_FOR_TESTS)))
        combined = None
        if modes:
            combined = AllModes.of([*groups.values()], whole.running, confidence, period)
            for i, name in enumerate(groups):
                groups[name] = replace(groups[name], next_period=combined.next_period_of(i))
        return cls(groups, equality, combined, confidence, tuple(warnings))

    def differ(self, test: Test | None) -> bool:
        return test is not None and test.p < 1 - self.confidence

    @property
    def unlike(self) -> bool:
        """Whether one line cannot stand for all. Modes of one slope add up to a line."""
        if self.equality is None:
            return False
        lives = self.differ(self.equality.lives) and self.combined is None
        return lives or self.differ(self.equality.slopes)

    @property
    def verdict(self) -> Text:
        return joined(self._verdict())

    def _verdict(self) -> Iterator[Text]:
        if self.equality is None:
            yield _ONLY_ONE
            return
        slopes, lives = self.equality.slopes, self.equality.lives
        if slopes:
            yield _SLOPES[self.differ(slopes)](p=p_text(slopes.p))
        text = _LIVES_UNDER_DOUBT if self.differ(slopes) else _LIVES[self.differ(lives)]
        yield text(p=p_text(lives.p), shape=self.equality.common_shape)
        if self.differ(lives) and not self.differ(slopes):
            first, *_, last = sorted(self.groups, key=lambda name: float(self[name].life(0.5)))
            yield _ORDER[self.combined is not None](first=first, last=last)

    def to_dict(self, language: Language = "en", places: Places = None) -> dict[str, Any]:
        def outcome(test: Test | None) -> dict[str, Any] | None:
            return None if test is None else {**vars(test), "differ": self.differ(test)}

        return {
            "split": "modes" if self.combined else "groups",
            "groups": [
                {"name": name, **group.figures(language, places)}
                for name, group in self.groups.items()
            ],
            "combined": self.combined and self.combined.figures(),
            "tests": self.equality
            and {
                "equal_slopes": outcome(self.equality.slopes),
                "equal_lives": outcome(self.equality.lives),
                "common_shape": self.equality.common_shape,
            },
            "verdict": self.verdict.render(language, places),
            "warnings": [notice.to_dict(language, places) for notice in self.warnings],
        }


def fit_groups(
    times: ArrayLike,
    groups: ArrayLike,
    failed: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    *,
    modes: bool = False,
    upper: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    model: str = "weibull2",
    method: str = "mle",
    shape: float | None = None,
    at: float | None = None,
    period: float | None = None,
    confidence: float = 0.9,
) -> GroupFits:
    """Fits each group by itself; ``groups`` names each unit's, and the rest is as for ``fit``.

    With ``modes``, the names are failure modes: every unit is exposed to all of them, and a
    failure by one is a suspension for the others.
    """
    columns = {"times": times, "failed": failed, "counts": counts, "upper": upper, "entry": entry}
    return GroupFits.of(
        columns, groups, modes, Recipe(model, method, shape), at, period, confidence
    )


def _fit(
    data: LifeData, recipe: Recipe, equality: Equality | None, plotting: Mapping[str, Any]
) -> tuple[Fit, bool]:
    """The fit, and whether it had to borrow the slope that all have in common."""
    sample = sample_of(data, **plotting)
    if equality is None or recipe.shape:
        return fit_sample(sample, recipe if data.failed else replace(recipe, method="mle")), False
    try:
        if data.failed >= FEWEST_FOR_SLOPE and (fit := fit_sample(sample, recipe)).at_optimum:
            return fit, False
    except FitError:
        pass
    return fit_sample(sample, Recipe(shape=equality.common_shape)), True


def p_text(p: float) -> Text:
    pattern = "p < {p:g}" if p < 0.001 else "p = {p:.2g}"
    return neutral(pattern)(p=max(p, 0.001))


_SLOPES = {
    True: Text("The slopes differ ({p}).", "Die Steigungen unterscheiden sich ({p})."),
    False: Text(
        "The data show no difference in slope ({p}).",
        "Die Daten zeigen keinen Unterschied in der Steigung ({p}).",
    ),
}
_LIVES = {
    True: Text(
        "With the common slope b = {shape}, the lives differ ({p}).",
        "Bei der gemeinsamen Steigung b = {shape} unterscheiden sich die Lebensdauern ({p}).",
    ),
    False: Text(
        "With the common slope b = {shape}, they show no difference in life ({p}).",
        "Bei der gemeinsamen Steigung b = {shape} zeigt sich kein Unterschied in der Lebensdauer "
        "({p}).",
    ),
}
_LIVES_UNDER_DOUBT = Text(
    "Which lasts longer therefore depends on the age; the test of equal lives ({p}) assumes one "
    "slope and says little.",
    "Was länger hält, hängt daher vom Alter ab; der Test auf gleiche Lebensdauer ({p}) setzt eine "
    "gemeinsame Steigung voraus und sagt wenig.",
)
_ORDER = {
    False: Text(
        "“{last}” lasts longest, and “{first}” least.",
        "„{last}“ hält am längsten, „{first}“ am kürzesten.",
    ),
    True: Text("“{first}” strikes earliest.", "„{first}“ tritt am frühesten auf."),
}
_ONLY_ONE = Text(
    "There is only one, and nothing to compare it with.",
    "Es gibt nur eine und damit nichts zu vergleichen.",
)
_BORROWED = Text(
    "Its own failures give no curve, so it is a Weibull line with the common slope b = {shape}.",
    "Die eigenen Ausfälle ergeben keine Kurve; es gilt eine Weibull-Gerade mit der gemeinsamen "
    "Steigung b = {shape}.",
)
_UNNAMED = Text(
    "The rows without a name are fitted together as “{name}”.",
    "Die Zeilen ohne Namen sind gemeinsam als „{name}“ angepasst.",
)
_FEW = Text(
    "With fewer than {count} failures in a group or mode, its slope is very uncertain, and the "
    "tests find a difference somewhat too easily.",
    "Bei weniger als {count} Ausfällen in einer Gruppe oder Ausfallart ist deren Steigung sehr "
    "unsicher, und die Tests finden etwas zu leicht einen Unterschied.",
)
