"""Finding the parts that are worse than their own past, with few false alarms over all of them.

Each *window* is a run of production months, or the last few weeks. Given its horizon, each claim
has a known chance of lying in the window if nothing changed, so a part's count there is a sum of
independent yes-or-no events, and no rate has to be estimated. The allowed chance of a false alarm
is shared out over all parts and windows.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from scipy.special import expit, logit, ndtr

from weibull_core.field.timing.cohorts import relative_weights
from weibull_core.numerics.arrays import Bools, Floats, Ints, floats
from weibull_core.progress import counted
from weibull_core.studies.timeline import NO_UNITS, Timeline
from weibull_core.text import Text

Kind = Literal["production", "start_of_use", "recent_weeks"]

FALSE_ALARM = 0.05  # for the whole scan
MATERIAL = 1.5  # times the part's own past; large parts show every ripple
_WEEKS, _WEEKS_SHARE = (2, 4, 8, 13), 0.2  # and their share of the false alarms
_LONGEST_RUN = 3  # months, unless the run lasts to this day
_RECENT_MONTHS, _OLD_WEIGHT = 12, 0.25  # an older run gets that part of a recent one's share
_SMALLEST_MONTH = 0.02  # of the largest month's units
_FEWEST_CLAIMS = 3  # a part with fewer raises no alert, and takes no share of the false alarms
_WORTH_A_TEST = 2.3  # standard deviations
_FEWEST_OTHERS, _PARTS_DIFFER = 5, 0.3  # for a rise to be the fleet's; deviation between parts
_LARGEST_SHIFT = 3.0  # log odds that a rise of all parts can explain
_CERTAIN, _NO_TILT = 1e-9, 1e-3


@dataclass(frozen=True)
class Window:
    kind: Kind
    first: int
    last: int
    allowed: float  # chance of a false alarm for one part


@dataclass(frozen=True)
class Rise:
    window: Window
    claims: int
    expected: float  # at the part's own earlier rate
    chance: float  # of so many claims or more, had nothing changed
    ratio: float

    @property
    def surprise(self) -> float:
        """Below 1 for an alert."""
        return self.chance / self.window.allowed if self.ratio >= MATERIAL else math.inf


@dataclass(frozen=True)
class _Units:
    """The units at risk by horizon, under one row of coverage or under each of several."""

    timeline: Timeline
    supply: Floats
    seen: Floats
    _known: dict[int, Floats] = field(default_factory=dict)

    def _before(self, day: int) -> Floats:
        if day not in self._known:
            earlier = self.supply * (np.arange(self.supply.size) < day)
            self._known[day] = self.timeline.at_risk(earlier, self.seen)
        return self._known[day]

    def chances(self, window: Window) -> Floats:
        """That a claim lies in the window and not before it; none where that tells nothing."""
        if window.kind == "recent_weeks":
            earlier = self.seen * (np.arange(self.supply.size) < window.first)
            before = self.timeline.at_risk(self.supply, earlier)
        else:
            before = self._before(window.first)
        chance = 1 - before / np.maximum(self._before(window.last + 1), NO_UNITS)
        telling = (chance > _CERTAIN) & (before > NO_UNITS * self.supply.size)
        return np.where(telling, np.minimum(chance, 1 - _CERTAIN), 0)


def find_rises(timeline: Timeline, owner: Ints, supply: Floats) -> dict[int, list[Rise]]:
    """The rises of each part that has any, the clearest first. ``owner`` is each claim's part."""
    sizes = np.bincount(owner)
    tested = sizes >= _FEWEST_CLAIMS
    ends = np.cumsum(sizes)
    order = np.argsort(owner, kind="stable")
    timeline, owner = timeline.subset(order), owner[order]
    units, evidence = _Units(timeline, supply, timeline.seen), timeline.evidence_by(owner)
    windows = list(_windows(timeline, supply, FALSE_ALARM / max(int(tested.sum()), 1)))
    found: dict[int, list[Rise]] = {}
    for window in counted(windows, _TESTING):
        inside, chance = _of_claims(timeline, window, units.chances(window))
        seen, mean, variance = (
            floats(np.bincount(owner, evidence * values))
            for values in (inside, chance, chance * (1 - chance))
        )
        shifts = _shared_shift(seen - mean, variance)
        suspect = tested & (seen - mean > _WORTH_A_TEST * np.sqrt(variance))
        for part in np.flatnonzero(suspect).tolist():
            own = slice(ends[part] - sizes[part], ends[part])
            rise = _rise(window, inside[own], chance[own], timeline.weights[own], shifts[part])
            if rise.surprise < 1:
                found.setdefault(part, []).append(rise)
    return {part: sorted(own, key=lambda rise: rise.surprise) for part, own in found.items()}


def retested(timeline: Timeline, supply: Floats, windows: list[Window]) -> Iterator[Rise]:
    """One part's claims under their coverage, whose doubt adds to that of the count."""
    usual, drawn = (_Units(timeline, supply, seen) for seen in (timeline.seen, timeline.seen_draws))
    for window in windows:
        inside, chance = _of_claims(timeline, window, usual.chances(window))
        due = drawn.chances(window) @ timeline.by_horizon(timeline.evidence * (chance > 0))
        variance = timeline.evidence @ (chance * (1 - chance))
        widened = math.sqrt(1 + due.var() / (variance + _CERTAIN))
        yield _rise(window, inside, chance, timeline.weights, widened=widened)


def months_with_units(supply: Floats, firsts: Ints) -> Ints:
    """Which of the months that begin on these days have enough units to be judged."""
    units = np.add.reduceat(supply, firsts)
    return np.flatnonzero(units > _SMALLEST_MONTH * units.max())


def _windows(timeline: Timeline, supply: Floats, allowed: float) -> Iterator[Window]:
    for weeks in _WEEKS:
        first = timeline.cut - 7 * weeks + 1
        share = allowed * _WEEKS_SHARE / len(_WEEKS)
        yield Window("recent_weeks", max(first, 0), timeline.cut, share)
    firsts = timeline.month_starts(timeline.cut)
    lasts = np.append(firsts[1:] - 1, timeline.cut)
    months = months_with_units(supply, firsts)
    runs = [
        (i, j)
        for i in range(1, months.size)
        for j in range(i, months.size)
        if j - i < _LONGEST_RUN or j == months.size - 1
    ]
    weights = [1 if months.size - i <= _RECENT_MONTHS + j - i else _OLD_WEIGHT for i, j in runs]
    kind: Kind = "production" if timeline.by_build else "start_of_use"
    for (i, j), weight in zip(runs, weights, strict=True):
        share = allowed * (1 - _WEEKS_SHARE) * weight / sum(weights)
        yield Window(kind, int(firsts[months[i]]), int(lasts[months[j]]), share)


def _of_claims(timeline: Timeline, window: Window, chances: Floats) -> tuple[Bools, Floats]:
    """Which claims lie in the window, and their chances to; none for those that tell nothing."""
    days = timeline.known if window.kind == "recent_weeks" else timeline.origin
    chance = chances[timeline.horizon] * (days <= window.last)
    return (days >= window.first) & (chance > 0), chance


def _shared_shift(excess: Floats, variance: Floats) -> Floats:
    """For each part, the log odds by which the other parts rose too.

    A wrong production count lifts all parts alike, and is no fault of one of them.
    """
    damping = 1 / (1 + _PARTS_DIFFER**2 * variance)  # no large part speaks for all
    weight = variance * damping
    if np.count_nonzero(variance) <= _FEWEST_OTHERS:
        return np.zeros(excess.size)
    others = weight.sum() - weight + _CERTAIN
    shift = ((excess * damping).sum() - excess * damping) / others
    beyond_chance = np.maximum(1 - 1 / (others * shift**2 + _CERTAIN), 0)
    return np.clip(shift * beyond_chance, 0, _LARGEST_SHIFT)


def _rise(
    window: Window,
    inside: Bools,
    chance: Floats,
    weights: Floats,
    shift: float = 0.0,
    widened: float = 1.0,
) -> Rise:
    """``widened`` is the count's standard deviation over that from chance alone."""
    possible = chance > 0
    inside, weights, chance = inside[possible], weights[possible], chance[possible]
    total = float(weights @ inside)
    evidence = relative_weights(weights)
    if (claims := float(evidence @ inside)) < 1:
        return Rise(window, round(total), total, 1.0, 1.0)
    levels, index = np.unique(chance, return_inverse=True)
    odds, counts = logit(levels), floats(np.bincount(index, evidence))
    ratio = math.exp(_log_odds_ratio(odds, counts, claims)) if weights @ ~inside else math.inf
    tail = ndtr(-_deviations(odds + shift, counts, claims) / widened)
    return Rise(window, round(total), total / ratio, float(tail), ratio)


def _deviations(odds: Floats, counts: Floats, claims: float) -> float:
    """The normal score of so many claims or more, by a saddlepoint, which holds for a handful."""
    target = claims - 0.5
    tilt = _log_odds_ratio(odds, counts, target)
    if tilt <= _NO_TILT:
        return 0.0
    growth = counts @ (np.logaddexp(0, odds + tilt) - np.logaddexp(0, odds))
    root = math.sqrt(2 * (tilt * target - growth))
    tilted = expit(odds + tilt)
    scale = 2 * math.sinh(tilt / 2) * math.sqrt(counts @ (tilted * (1 - tilted)))
    return root + math.log(scale / root) / root


def _log_odds_ratio(odds: Floats, counts: Floats, claims: float) -> float:
    """By how much the odds must rise for so many claims to be expected."""
    value = 0.0
    for _ in range(60):
        chance = expit(odds + value)
        step = (claims - counts @ chance) / (counts @ (chance * (1 - chance)))
        value += float(np.clip(step, -1, 1))
        if abs(step) < 1e-8:
            break
    return value


_TESTING = Text("Testing period {n} of {of} …", "Prüfe Zeitraum {n} von {of} …")
