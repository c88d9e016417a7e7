"""How the columns of wear readings, which columns.toml declares, are told by their content."""

from dataclasses import replace

import numpy as np

from weibull_core.numerics.arrays import Floats, Ints
from weibull_core.tables.lexicon.phrases import is_mark, says
from weibull_core.tables.life.measures import is_measure
from weibull_core.tables.roles.columns import declared
from weibull_core.tables.roles.content import Candidate, Content, Verdict
from weibull_core.tables.sources.grid import distinct

_USAGE = "distance|km|miles|hours|cycles"
_NOT_MEASURED = "from|limit|nominal|number|per|rate|since"
_MOST_PARTS = 12
_STEADY, UNSTEADY, _FEWEST_STEPS = 0.9, 0.75, 6  # shares of the steps that go one way


def rejects(label: str) -> bool:
    return says(label, "rejected|cancelled|not_accepted", "measured")


def steadiness(group: Ints, runtime: Floats, reading: Floats) -> float:
    """The share of the steps, from one reading of a group to its next, that go the same way."""
    order = np.lexsort((runtime, group))
    steps = np.diff(reading[order])[np.diff(group[order]) == 0]
    return max((steps >= 0).mean(), (steps <= 0).mean()) if steps.size >= _FEWEST_STEPS else 0


def _use_if(telling: bool, offer: Candidate) -> Verdict:
    """A bound, a rate or a date is never used unasked."""
    bound = any(word.concepts & {"to", "filler"} == {"to"} for word in offer.phrase.words)
    measured = not (bound or offer.content.dated or offer.mentions(_NOT_MEASURED))
    if telling and measured and has_numbers(offer.content):
        return "use"
    return "ask" if offer.resembles else None


def holds_runtimes(offer: Candidate) -> Verdict:
    return _use_if(offer.mentions(_USAGE), offer)


def holds_readings(offer: Candidate) -> Verdict:
    """Under a header that says nothing, they are the only column left with fractions."""
    fractions = [own for own in offer.free if has_numbers(own) and not own.whole]
    alone = "runtime" in offer.found and fractions == [offer.content]
    return _use_if(alone or offer.mentions("wear"), offer)


def names_units(offer: Candidate) -> Verdict:
    """Labels that come again, and each time at another runtime."""
    content, found, size = offer.content, offer.found, len(offer.content.cells)
    if len(content.levels) == size or (content.numeric and not content.whole):
        return None
    parts = found["part"].texts if "part" in found else [""] * size
    runtime, reading = found["runtime"].numbers, found["reading"].numbers
    apart = len(set(zip(parts, content.texts, runtime, strict=True))) == size
    if len(content.levels) == 1:
        return "ask" if offer.resembles and apart else None
    if offer.resembles:
        return "use" if apart else "ask"
    group = distinct(content.texts)[0]
    crossed = 2 * len(set(zip(parts, runtime, strict=True))) <= size
    steadier = steadiness(group, runtime, reading) >= _STEADY
    steadier &= steadiness(0 * group, runtime, reading) < UNSTEADY
    return "ask" if apart and (crossed or steadier) else None


def may_count(offer: Candidate) -> Verdict:
    return "ask" if is_mark(offer.name, "count") else None


def names_parts(content: Content) -> bool:
    return 1 < len(content.levels) <= min(_MOST_PARTS, len(content.cells) // 2)


def has_rejections(content: Content) -> bool:
    return len(content.levels) <= _MOST_PARTS and any(map(rejects, content.levels))


def names_measures(content: Content) -> bool:
    return len(content.levels) <= _MOST_PARTS and all(map(is_measure, content.levels))


def has_numbers(content: Content) -> bool:
    return content.numeric and len(content.levels) > 1


ROLES = declared(__file__, globals())
WEAR_COLUMNS = tuple(ROLES[key] for key in ("runtime", "reading", "unit", "part"))
LIMIT_COLUMNS = tuple(
    replace(ROLES[key], fits=None, required=key in ("part", "limit"))
    for key in ("part", "start", "limit", "offset")
)
