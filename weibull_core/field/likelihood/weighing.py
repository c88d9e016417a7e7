"""Weighing the rivals by their evidence: life models, usage families, and distance against age.

For each driver, every drawn life meets every drawn usage. What a life's pairs weigh together tells
how to draw that model's lives in the next round, and likewise for the usage. The last round's sums
are the evidence, and its pairs the draws that every figure comes from.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from weibull_core.errors import FitError, InputError
from weibull_core.field import priors
from weibull_core.field.likelihood.exposure import Exposure
from weibull_core.field.likelihood.joint import Data, Joint
from weibull_core.field.likelihood.lives import Life
from weibull_core.field.likelihood.usage import Usage
from weibull_core.field.timing.effects import as_built
from weibull_core.field.timing.serving import COMPONENTS
from weibull_core.life.curves import Curve, quiet
from weibull_core.numerics.arrays import Floats, Ints, floats
from weibull_core.numerics.sampling import Proposal, log_sum, normalised, resampled, serves
from weibull_core.progress import counted
from weibull_core.text import Text, one_of

DRIVERS: Mapping[str, Text] = {
    "auto": Text("test where possible", "prüfen, wo möglich"),
    "distance": Text("distance", "Laufleistung"),
    "age": Text("calendar age", "Kalenderalter"),
}
KEPT = 400  # pairs of each explanation
_SEARCHING, _FINAL = (160, 56), (640, 112)  # draws of each life model and each usage family
_FEWEST_ROUNDS, _MOST_ROUNDS, _MOST_FINALS = 3, 16, 2
_GAIN = 0.5  # in log evidence; a model that still gains this much in a round is on its way
_FORESEEN = 4  # rounds for which such a gain is expected to last
_BEHIND = 4.5  # in log evidence; a rival that far behind the best needs no precise draws
_CHECKED, _ACCOUNTED = 9, 4  # so many pairs must expect the number of claims within this factor
_FAR = 5.0  # times the typical distance; there a life's draws are put in order
_FAR_BEYOND = 1e6  # times the hazard up to most of the claims
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class Usages:
    """The drawn usages of all families."""

    usage: Usage
    components: Floats  # of the service's curve
    family: Ints  # index into ``Data.families``

    def take(self, rows: Ints | slice) -> "Usages":
        return Usages(self.usage.take(rows), self.components[rows], self.family[rows])


@dataclass(frozen=True)
class Explanation:
    """One life model under one driver, as equally likely pairs of a life and a usage."""

    joint: Joint
    life: Life
    log_evidence: float  # with the prior weights of the model and the driver
    x: Floats
    pool: Usages
    partners: Ints  # in the pool

    @property
    def power(self) -> float:
        return self.joint.exposure.driver.power

    @cached_property
    def curves(self) -> Curve:
        return self.life.curve(self.joint.reached, self.x)

    @property
    def curve(self) -> Curve:
        """At the mean of the parameters."""
        return self.life.curve(self.joint.reached, self.x.mean(axis=0))

    @cached_property
    def usages(self) -> Usages:
        return self.pool.take(self.partners)

    def thinned(self, count: int) -> "Explanation":
        rows = ((np.arange(count) + 0.5) * len(self.x) / count).astype(np.int64)
        return replace(self, x=self.x[rows], partners=self.partners[rows])

    @cached_property
    def timings(self) -> Ints:
        """The draw of the levels, calendar and lag that goes with each pair."""
        return self.joint.data.service.serving.matching(self.usages.components)

    def as_built(self, failed: Floats, levels: Floats | None = None) -> Floats:
        """For units with these levels, a row of them for each draw; by default, for the fleet."""
        service = self.joint.data.service
        levels = service.effects.level_classes if levels is None else levels
        heights = service.serving.heights(self.usages.components, self.timings)
        return as_built(failed, levels[self.timings] / heights[:, None], self._so_far)

    @cached_property
    def _so_far(self) -> Floats:
        """For each pair, the share up to which the curve follows the claims themselves."""
        return self.curves.probability(self.joint.most_claims_by)

    @quiet
    def probability(self, km: Floats, levels: Floats | None = None) -> Floats:
        """For each pair, the share that fails before each km; by default, of the fleet as built."""
        effects, hazard = (
            self.joint.data.service.effects,
            -np.log1p(-np.minimum(self.of_curve(km), 1)),
        )
        beyond = np.fmax(hazard / -np.log1p(-self._so_far), 1).clip(max=_FAR_BEYOND)
        failed = -np.expm1(-hazard * beyond ** (effects.bend[self.timings, None] - 1))
        levels = effects.level_classes if levels is None else levels
        return self.as_built(failed, levels * effects.pace[:, None] ** (1 - self.power))

    @quiet
    def of_curve(self, km: Floats) -> Floats:
        exposure = self.joint.exposure
        if not self.power or exposure.fastest is None:
            return self.curves.probability(km)
        usage = self.usages.usage
        offsets, shares = usage.typical_units()
        each = km.repeat(shares.shape[1])
        lives = exposure.driver.life(each, usage.months_to(each, np.tile(offsets, km.size)))
        failed = self.curves.probability(lives).reshape(len(shares), km.size, -1)
        return np.vecdot(failed, shares[:, None])

    def chances(self, exposure: Exposure) -> Floats:
        """For each pair, that a unit has a known claim inside the window."""
        served = exposure.service.serving.curve(self.usages.components)
        return exposure.chances(self.curves, self.usages.usage, served)


def powers_for(data: Data, driver: str) -> tuple[float, ...]:
    if driver not in DRIVERS:
        raise InputError(one_of("driver", driver, DRIVERS))
    shows = data.observed.shows
    if shows == "km" and driver == "age":
        raise FitError(_AGE_NEEDS_DATES)
    if shows == "age" or driver == "age":
        return (1.0,)
    if shows == "km" or driver == "distance":
        return (0.0,)
    return tuple(priors.DRIVER_WEIGHTS) if data.mileage_known else (0.0, 1.0)


def weigh(data: Data, lives: Sequence[Life], powers: Sequence[float]) -> list[Explanation]:
    """Every life model under every driver in question, the likeliest first."""
    if not data.service.serving.curve(np.zeros((1, COMPONENTS))).max() > data.service.serving.floor:
        raise FitError(_NOTHING_KNOWN)
    searches, best = [], -math.inf
    for power in counted(powers, _WEIGHING):
        searches.append(_search(Joint(data, data.exposure(power)), lives, best))
        best = max(best, searches[-1].evidence.max())
    if not np.isfinite(best):
        raise FitError(_NO_MODEL)
    found = [own for search in searches for own in _finished(search, best).explanations()]
    found.sort(key=lambda explanation: -explanation.log_evidence)
    # Claims that no unit can have had, going by its age or distance, leave the level unbounded.
    few = found[0].thinned(_CHECKED)
    due = data.observed.units * float(np.median(few.chances(few.joint.exposure)))
    if not 1 / _ACCOUNTED < due / data.observed.claims < _ACCOUNTED:
        raise FitError(_NO_MODEL)
    return found


def _search(joint: Joint, lives: Sequence[Life], to_beat: float) -> "_Round":
    data, observed = joint.data, joint.data.observed
    first = [life.first_proposal(observed.claims, observed.units) for life in lives]
    usage = [data.first_usage(joint.exposure.driver.power)] * len(data.families)
    counts = np.full(len(lives), _SEARCHING[0])
    now = _Round(joint, lives, first, usage, counts, _SEARCHING[1])
    for done in range(1, _MOST_ROUNDS):
        before, now = now, now.next(counts, _SEARCHING[1])
        on_its_way = (now.evidence > before.evidence + _GAIN) & ~now.served
        moving = on_its_way.any() or _usage_catches_up(before, now, to_beat)
        settled = now.served[now.evidence.argmax()] and not moving
        if settled and (done >= _FEWEST_ROUNDS or now.evidence.max() < to_beat - _BEHIND):
            break
    return now


@quiet
def _usage_catches_up(before: "_Round", now: "_Round", to_beat: float) -> bool:
    """A family that set out badly looks beaten for some rounds, and may yet be the best."""
    gain = now.family_evidence - before.family_evidence
    needed = max(log_sum(now.evidence), to_beat) - _BEHIND / 2
    return bool(((gain > _GAIN) & (now.family_evidence + _FORESEEN * gain > needed)).any())


def _finished(search: "_Round", best: float) -> "_Round":
    """With many more draws for the models that matter, until those draws serve."""
    for _ in range(_MOST_FINALS):
        if not (close := search.evidence > best - _BEHIND).any():
            break
        search = search.next(np.where(close, _FINAL[0], _SEARCHING[0]), _FINAL[1])
        if search.served[search.evidence > best - _BEHIND / 2].all():
            break
    return search


class _Round:
    """All pairs of one round, with their weights."""

    @quiet
    def __init__(
        self,
        joint: Joint,
        lives: Sequence[Life],
        life_proposals: Sequence[Proposal],
        usage_proposals: Sequence[Proposal],
        life_counts: Ints,
        usage_count: int,
    ) -> None:
        self._joint, self._lives = joint, lives
        self._proposals = life_proposals, usage_proposals
        tempering = joint.data.tempering
        failing, of_life = self._draw_lives(life_counts, tempering)
        seen, of_usage = self._draw_usages(usage_count, tempering)
        pairs = joint.of_both(failing, seen)
        pairs *= tempering
        pairs += of_usage
        np.fmax(pairs, -1e300, out=pairs)  # also in place of NaN
        top = pairs.max(axis=1)
        pairs -= top[:, None]
        self._pairs = np.exp(pairs, out=pairs)  # relative to each life's best
        self._top = np.where(top > -1e300, np.fmax(top + of_life, -np.inf), -np.inf)
        self._rows = np.split(np.arange(len(top)), np.cumsum(life_counts)[:-1])
        self._life_logs = self._top + np.log(self._pairs.sum(axis=1))
        usage_logs = np.log(np.nan_to_num(normalised(self._top)) @ self._pairs)
        self._usage_logs = np.split(usage_logs, len(usage_proposals))
        driver = math.log(priors.DRIVER_WEIGHTS[joint.exposure.driver.power])
        self.evidence = driver + floats([log_sum(self._life_logs[rows]) for rows in self._rows])
        shares = floats([*map(log_sum, self._usage_logs)]) - log_sum(usage_logs)
        self.family_evidence = log_sum(self.evidence) + shares
        self.served = np.array([serves(self._life_logs[rows]) for rows in self._rows])

    def _draw_lives(self, counts: Ints, tempering: float) -> tuple[Floats, Floats]:
        joint, failing, logs, self._life_x = self._joint, [], [], []
        for life, proposal, count in zip(self._lives, self._proposals[0], counts, strict=True):
            x, volume = proposal.draw(int(count))
            curves = life.curve(joint.reached, x)
            self._life_x.append(x)
            failing.append(joint.exposure.failing(curves))
            logs.append(tempering * joint.of_life(curves) + life.log_prior(x) + volume)
        return np.concatenate(failing), np.concatenate(logs)

    def _draw_usages(self, count: int, tempering: float) -> tuple[Floats, Floats]:
        joint, data = self._joint, self._joint.data
        drawn = [proposal.draw(count) for proposal in self._proposals[1]]
        self._usage_x, parts, logs = [x for x, _ in drawn], [], []
        for family, (x, volume) in zip(data.families, drawn, strict=True):
            parts.append(data.usage(family, x))
            logs.append(data.usage_prior(family, x) + volume)
        usage = Usage.joined(parts)
        components = np.concatenate(self._usage_x)[:, -COMPONENTS:]
        served = data.service.serving.curve(components)
        self._pool = Usages(usage, components, np.repeat(np.arange(len(parts)), count))
        seen = joint.exposure.seen(usage, served)
        return seen, tempering * joint.of_usage(usage, served, seen) + np.concatenate(logs)

    def next(self, life_counts: Ints, usage_count: int) -> "_Round":
        life_logs = [self._life_logs[rows] for rows in self._rows]
        lives = [*map(Proposal.refitted, self._proposals[0], self._life_x, life_logs)]
        usages = [*map(Proposal.bent, self._proposals[1], self._usage_logs)]
        return _Round(self._joint, self._lives, lives, usages, life_counts, usage_count)

    def explanations(self) -> Iterator[Explanation]:
        joint, far = self._joint, floats([_FAR * self._joint.reached.typical])
        turns = (0.5 + _GOLDEN * np.arange(KEPT)[:, None]) % 1
        each = zip(self._lives, self._life_x, self._rows, self.evidence.tolist(), strict=True)
        for life, x, rows, evidence in each:
            if not math.isfinite(evidence):
                continue
            heights = life.curve(joint.reached, x).height(far)[:, 0]
            kept = resampled(normalised(self._life_logs[rows]), heights, KEPT)
            below = np.cumsum(self._pairs[rows[kept]], axis=1)
            partners = (below < turns * below[:, -1:]).sum(axis=1)
            yield Explanation(joint, life, evidence, x[kept], self._pool, partners)


_AGE_NEEDS_DATES = Text(
    "Failure by age needs claims with both dates.",
    "Ausfall nach Alter braucht Fälle mit beiden Daten.",
)
_NO_MODEL = Text(
    "No model can explain these claims. Check their dates, {@data_cut} and {@mileage}.",
    "Kein Modell kann diese Fälle erklären. Bitte Daten, {@data_cut} und {@mileage} prüfen.",
)
_NOTHING_KNOWN = Text(
    "Reports take longer than any unit has been in service.",
    "Die Meldungen dauern länger, als irgendeine Einheit in Betrieb ist.",
)
_WEIGHING = Text(
    "Weighing the models, pass {n} of {of} …", "Wäge die Modelle ab, Durchgang {n} von {of} …"
)
