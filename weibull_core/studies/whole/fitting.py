"""Fitting all parts at once: first the usage that they share, then each part's life given it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from weibull_core.field import priors
from weibull_core.field.likelihood.estimate import Likelihood
from weibull_core.field.likelihood.joint import Data
from weibull_core.field.likelihood.usage import Usage
from weibull_core.field.timing.serving import COMPONENTS
from weibull_core.life.curves import quiet
from weibull_core.numerics.arrays import Floats, floats
from weibull_core.numerics.sampling import (
    Proposal,
    effective_size,
    normalised,
    resampled,
    standard_normals,
)
from weibull_core.progress import counted
from weibull_core.studies.whole.likelihood import Driving, Shown, drivings
from weibull_core.studies.whole.lives import DRAWS, Lives, chance_factors
from weibull_core.studies.whole.shapes import Shapes
from weibull_core.text import Text

_LEADING = 40  # parts, the most frequent ones, that the usage is taken from
_SEARCHING, _FINAL = 56, 112  # draws of each usage family
_FEWEST_ROUNDS, _MOST_ROUNDS, _SETTLED = 3, 9, 0.3  # and the share of a family's draws that count
_PRIOR_PARTS, _BORROWINGS = 3.0, 8  # the priors count like so many parts
_FOR_SLOPES = slice(None, None, 8)  # of the draws
_LEVELLINGS, _MOST_HAZARD, _TINY = 4, 50.0, 1e-12


@dataclass(frozen=True)
class Fitted:
    lives: Lives
    model_weights: dict[str, Floats]  # for each part
    slopes: Floats  # of the stated model, rising
    slope_weights: Floats  # by part and slope


@quiet
def fit_parts(likelihood: Likelihood, shown: Shown, claimed: Floats, worth: Floats) -> Fitted:
    """``claimed`` is each part's first claims a unit, and ``worth`` how many they count for."""
    data, found = likelihood.data, likelihood.explanations
    models = {own.life.key: own.life for own in sorted(found, key=lambda own: own.life.key)}
    start = max(data.observed.handover, data.observed.youngest * data.observed.typical)
    shapes = Shapes.of([*models.values()], found[0].joint.reached, start)
    powers = sorted({own.power for own in found})
    usage, components = _shared_usage(
        drivings(shown.of_first(_LEADING), shapes, data, powers), data
    )
    drivers, served = drivings(shown, shapes, data, powers), data.service.serving.curve(components)
    seen = [own.exposure.seen(usage, served) for own in drivers]
    tilts = _borrowed(drivers, usage, seen)
    each = [own.candidates(usage, *more) for own, *more in zip(drivers, seen, tilts, strict=True)]
    rows, logs = (np.concatenate(own, axis=1) for own in zip(*each, strict=True))
    below = np.cumsum(np.exp(logs - logs.max(axis=1, keepdims=True)), axis=1)
    turns = (standard_normals(DRAWS, shown.parts, 2).argsort(axis=0).T + 0.5) / DRAWS
    picks = (below < turns[:, None] * below[:, -1:]).sum(axis=1)
    curve, driver = np.take_along_axis(rows, picks, axis=1).T, picks.T // each[0][0].shape[1]
    level, wanted = np.empty(curve.shape), claimed * chance_factors(worth, 3)
    for i, own in enumerate(drivers):
        draw = np.nonzero(mine := driver == i)[0]
        hazards = shapes.hazards.at(own.exposure.edges)[curve[mine]]
        level[mine] = _levels(hazards, seen[i][draw], wanted[mine])
    lives = Lives(data, usage, components, shapes.hazards, curve, floats(powers)[driver], level)
    weights = {key: (shapes.model[curve] == i).mean(axis=0) for i, key in enumerate(shapes.keys)}
    stated = shapes.keys.index("weibull2") if "weibull2" in shapes.keys else 0
    return Fitted(lives, weights, *_slopes(drivers, stated, usage, seen))


def _shared_usage(drivers: Sequence[Driving], data: Data) -> tuple[Usage, Floats]:
    """Equally likely draws, and their components of the service's curve."""
    shown = drivers[0].shown
    shared = shown.shared(data, 0.0 if data.observed.shows == "km" else 1.0)
    tempering = min(1.0, priors.MOST_CLAIMS / shown.counts.sum())

    def weighed(proposals: Sequence[Proposal], count: int) -> tuple[Usage, Floats, Floats]:
        drawn = [(key, *own.draw(count)) for key, own in zip(data.families, proposals, strict=True)]
        usage = Usage.joined([data.usage(key, x) for key, x, _ in drawn])
        components = np.concatenate([x for _, x, _ in drawn])[:, -COMPONENTS:]
        served = data.service.serving.curve(components)
        seen = [own.exposure.seen(usage, served) for own in drivers]
        each = [own.candidates(usage, its)[1] for own, its in zip(drivers, seen, strict=True)]
        top = (pairs := np.concatenate(each, axis=1)).max(axis=1)
        logs = (top + np.log(np.exp(pairs - top[:, None]).sum(axis=1))).sum(axis=0)
        logs = tempering * (logs + shared.of_usage(usage, served, seen[0]))
        logs += np.concatenate([data.usage_prior(key, x) + volume for key, x, volume in drawn])
        return usage, components, np.fmax(logs, -np.inf).reshape(len(drawn), count)

    proposals = [data.first_usage(drivers[0].power)] * len(data.families)
    for done in counted(range(1, _MOST_ROUNDS + 1), _FITTING):
        logs = weighed(proposals, _SEARCHING)[2]
        proposals = [*map(Proposal.bent, proposals, logs)]
        if done >= _FEWEST_ROUNDS and (effective_size(logs) > _SETTLED * _SEARCHING).all():
            break
    usage, components, logs = weighed(proposals, _FINAL)
    rows = resampled(normalised(logs.ravel()), usage.centre, DRAWS)
    return usage.take(rows), components[rows]


def _borrowed(drivers: Sequence[Driving], usage: Usage, seen: Sequence[Floats]) -> Floats:
    """By driver and shape, how the parts together change its log prior.

    The weights of the drivers, the models and the classes of slope are fitted to all parts. A part
    with few claims then follows the others.
    """
    shapes, count = drivers[0].shapes, len(drivers)
    kinds, index = np.unique([shapes.model, shapes.slope_class], axis=1, return_inverse=True)
    members = floats(index.ravel()[:, None] == np.arange(kinds.shape[1]))
    logs = [
        own.at(its.mean(axis=0)) + own.paces(usage).mean(axis=1, keepdims=True)
        for own, its in zip(drivers, seen, strict=True)
    ]
    chances = normalised(np.hstack(logs)).reshape(-1, count, len(members))
    evidence = (chances @ members).reshape(len(chances), -1)
    drives = [priors.DRIVER_WEIGHTS[own.power] for own in drivers]
    prior = np.outer(drives, np.exp(shapes.log_prior) @ members).ravel() + 1e-12
    prior /= prior.sum()
    traits, tilt = [np.repeat(np.arange(count), kinds.shape[1]), *np.tile(kinds, count)], prior**0
    for trait in traits * _BORROWINGS:
        found = (evidence * tilt / (evidence @ tilt)[:, None]).sum(axis=0) + _PRIOR_PARTS * prior
        ratios = np.bincount(trait, found)[trait] / np.bincount(trait, prior * tilt)[trait]
        tilt *= ratios / found.sum()
    return np.log(tilt).reshape(count, -1)[:, index.ravel()]


def _levels(hazards: Floats, seen: Floats, wanted: Floats) -> Floats:
    """The factor on each row of hazards with which the ``wanted`` share has claimed."""
    level = wanted / (np.vecdot(np.diff(hazards), seen) + _TINY)
    for _ in range(_LEVELLINGS):
        failing = -np.diff(np.exp(-level[:, None] * hazards))
        level *= wanted / (np.vecdot(failing, seen) + _TINY)
    return np.minimum(level, _MOST_HAZARD)


def _slopes(
    drivers: Sequence[Driving], model: int, usage: Usage, seen: Sequence[Floats]
) -> tuple[Floats, Floats]:
    shapes, few = drivers[0].shapes, usage.take(_FOR_SLOPES)
    own = np.flatnonzero(shapes.model == model)
    own = own[np.argsort(shapes.slope[own])]
    rows = np.broadcast_to(own, (drivers[0].shown.parts, own.size))
    logs = np.stack([d.over(rows, few, s[_FOR_SLOPES]) for d, s in zip(drivers, seen, strict=True)])
    weights = np.exp(logs - logs.max(axis=(0, 2), keepdims=True))
    weights /= weights.sum(axis=(0, 2), keepdims=True)
    return shapes.slope[own], weights.sum(axis=0).mean(axis=2)


_FITTING = Text(
    "Fitting all parts, round {n} of at most {of} …",
    "Passe alle Bauteile an, Runde {n} von höchstens {of} …",
)
