"""What the shape of the plot suggests, in plain words.

Each bend is a model. It is named only if its likelihood beats the straight line's by a margin
that chance rarely gives; of several, the one with most to spare.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from weibull_core.errors import FitError
from weibull_core.life import likelihood
from weibull_core.life.data import LifeData
from weibull_core.life.models import (
    MODELS,
    Anchor,
    CompetingModel,
    LimitedModel,
    MixtureModel,
    Weibull2,
    Weibull3,
)
from weibull_core.numerics.arrays import Floats
from weibull_core.numerics.newton import maximise
from weibull_core.text import Language, Text, joined

FEWEST = 10
# Twice the gain in log-likelihood that each model must show.
_MARGINS = {"weibull3": 7.0, "limited": 6.5, "competing": 11.0, "mixture": 17.0}
_CLOSE = 4.0  # a rival with so little less to spare is named too
_FEWEST_TIMES = 6  # different ones, for a mixture's five parameters
_NEAREST_T0 = 0.005  # its gap to the first failure, as a share of that time
_CAUSES: Mapping[str, Text] = {
    "straight": Text(
        "The points follow a straight line as closely as chance allows, so one slope describes "
        "them.",
        "Die Punkte folgen im Rahmen des Zufalls einer Geraden; eine Steigung beschreibt sie also.",
    ),
    "failure_free_time": Text(
        "The curve bends gently to the right, which points to a failure-free time. Next step: "
        "the model with t0.",
        "Die Kurve krümmt sich sanft nach rechts; das spricht für eine ausfallfreie Zeit. "
        "Nächster Schritt: das Modell mit t0.",
    ),
    "pre_damage": Text(
        "The curve bends to the left, which points to damage before the start of use, or to "
        "chance failures on top of wear. Next step: a negative t0, or competing modes.",
        "Die Kurve krümmt sich nach links; das spricht für eine Vorschädigung oder für "
        "Zufallsausfälle neben Verschleiß. Nächster Schritt: ein negatives t0 oder konkurrierende "
        "Ausfallarten.",
    ),
    "several_causes": Text(
        "The curve has a kink, which points to several causes. Next step: a mixture or "
        "competing modes, or split the failures by part.",
        "Die Kurve hat einen Knick; das spricht für mehrere Ursachen. Nächster Schritt: "
        "Mischverteilung oder konkurrierende Ausfallarten, oder nach Bauteilen trennen.",
    ),
    "flattens": Text(
        "The curve flattens at the end: either failures are missing (warranty over, units not "
        "that far yet), or only a batch is affected. Next step: check the warranty limits, "
        "then the limited population.",
        "Die Kurve flacht am Ende ab: Entweder fehlen Ausfälle (Garantie abgelaufen, Anwärter), "
        "oder nur eine Charge ist betroffen. Nächster Schritt: Garantiegrenzen prüfen, dann die "
        "Teilgesamtheit.",
    ),
    "steepens": Text(
        "The curve steepens at the end: replacement parts may be counted at the vehicle's "
        "mileage, or a wear-out sets in. Next step: count first failures only, then competing "
        "modes.",
        "Die Kurve wird am Ende steiler: Vielleicht zählen Ersatzteile mit der Laufleistung des "
        "Fahrzeugs, oder Verschleiß setzt ein. Nächster Schritt: nur Erstausfälle zählen, dann "
        "konkurrierende Ausfallarten.",
    ),
    "mixed": Text(
        "The data mix groups or failure modes that clearly differ. Next step: fit each by itself.",
        "Die Daten vermischen Gruppen oder Ausfallarten, die sich deutlich unterscheiden. Nächster "
        "Schritt: jede für sich anpassen.",
    ),
    "too_few": Text(
        "There are too few failures to tell a bend from chance.",
        "Es gibt zu wenige Ausfälle, um eine Krümmung vom Zufall zu unterscheiden.",
    ),
}
_OPENING = Text("Reading of the plot:", "Deutung des Verlaufs:")
_RIVAL = Text(
    "“{model}” explains the bend almost as well.", "„{model}“ erklärt die Krümmung fast ebenso gut."
)
_NO_SINGLE_SLOPE = Text(
    "A single slope b through these points has no physical meaning.",
    "Eine einzige Steigung b durch diese Punkte hat keine physikalische Bedeutung.",
)


@dataclass(frozen=True)
class Reading:
    cause: str
    model: str = "weibull2"  # the one to try next
    rival: str | None = None  # a model of another cause that fits almost as well

    @property
    def single_slope(self) -> bool:
        return self.cause not in ("several_causes", "steepens", "flattens", "mixed")

    @property
    def text(self) -> Text:
        sentences = [_OPENING, _CAUSES[self.cause]]
        sentences += [] if self.single_slope else [_NO_SINGLE_SLOPE]
        return joined(
            [*sentences, *([_RIVAL(model=MODELS[self.rival].label)] if self.rival else [])]
        )

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        return {
            **vars(self),
            "corrected": False,  # for a fleet's mileage, as a forecast's reading is
            "single_slope": self.single_slope,
            "message": self.text.render(language),
        }


def read_plot(data: LifeData) -> Reading:
    few = data.condensed(likelihood.ROUGH_BINS)
    if data.failed < FEWEST or np.unique(few.failure_times.t).size < _FEWEST_TIMES:
        return Reading("too_few")
    try:
        anchor = likelihood.anchor_of(few, negative_t0=True)
    except FitError:
        return Reading("too_few")
    # Found on few points, but judged on many: a steep curve can slip between the few.
    many, line = data.condensed(likelihood.FINE_BINS), Weibull2(anchor)
    straight = likelihood.objective(line, many)(likelihood.most_likely(line, few, True).x[None])[0]
    spare = {
        reading: 2 * (loglik - straight) - _MARGINS[reading.model]
        for reading, loglik in _bends(anchor, few, many)
        if np.isfinite(loglik)
    }
    if not (bends := sorted((r for r in spare if spare[r] > 0), key=lambda r: -spare[r])):
        return Reading("straight")
    best, *others = bends
    rivals = (r for r in others if r.cause != best.cause and spare[r] > spare[best] - _CLOSE)
    return replace(best, rival=next((rival.model for rival in rivals), None))


def _bends(anchor: Anchor, few: LifeData, many: LifeData) -> Iterator[tuple[Reading, float]]:
    shifted = Weibull3(anchor)

    def shifted_on(data: LifeData, x: Floats) -> Floats:
        # Units that pre-damage killed before their start are in nobody's data.
        from_new = data.units - data.entries.count.sum()
        unseen = from_new * shifted.curve(x).log_survival(np.zeros(1))[:, 0]
        # Near the first failure the likelihood grows without end; this term offsets that.
        return likelihood.objective(shifted, data)(x) - unseen + np.minimum(x[:, 2], 0) / 2

    lower, upper = shifted.box()
    lower[2] = math.log(_NEAREST_T0)
    x = maximise(partial(shifted_on, few), shifted.starts(), lower, upper, rough=True)[0].x
    cause = "pre_damage" if x[2] > 0 else "failure_free_time"
    yield Reading(cause, "weibull3"), float(shifted_on(many, x[None])[0])
    for model in (LimitedModel(anchor), CompetingModel(anchor), MixtureModel(anchor)):
        found = likelihood.most_likely(model, few, rough=True)
        if model.degenerate(found):
            continue
        cause = "flattens" if model.key == "limited" else "several_causes"
        if type(model) is CompetingModel and model.first_share(found.x) > 0.5:
            cause = "steepens"
        yield Reading(cause, model.key), float(many.log_likelihood(model.curve(found.x)))
