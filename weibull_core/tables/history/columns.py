"""The columns of a repair log, and the words for its events."""

from weibull_core.numerics.arrays import Bools
from weibull_core.tables.lexicon.phrases import is_mark, mentions, says
from weibull_core.tables.roles.columns import declared
from weibull_core.tables.roles.content import Candidate, Content, Verdict
from weibull_core.tables.sources.grid import as_text
from weibull_core.text import Text

EVENTS = {
    "repair": Text("repair", "Reparatur"),
    "start": Text("start", "Beginn"),
    "end": Text("end", "Ende"),
    "other": Text("other", "Sonstiges"),  # only shows that the unit was still observed
}
_PLANNED = "preventive|service|inspection"
_REPAIR, _OVER = "failure|repair|remedied", "end|running|censored|observed|not_failure|ok"


def event_of(value: str, header: str = "") -> str | None:
    if value in ("0", "1") or says(value, "yes|no"):
        ends = says(header, "end|running|censored", "flag observed")
        if ends or not header or says(header, f"status|event|{_REPAIR}", "flag kind digits"):
            return "repair" if (value == "1" or says(value, "yes")) != ends else "end"
    elif is_mark(value, "running|end") or says(value, _OVER, "in_use last yet"):
        return "end"
    elif says(value, "start|install|registration", "in_use observed"):
        return "start"
    elif says(value, "reading", "last hours km distance"):
        return "other"
    elif mentions(value, _PLANNED):
        return "other" if says(value, _PLANNED, "remedied") else None
    return "repair" if is_mark(value, "failed") or mentions(value, _REPAIR) else None


def recurring_names(content: Content) -> bool:
    names = not content.dated and (content.whole or not content.numeric) and content.filled > 0.9
    return names and 1 < len(content.levels) <= 0.8 * len(content.cells)


def events(content: Content) -> bool:
    """Not of repairs alone, which would tell nothing."""
    marks = not content.dated and (not content.numeric or content.levels <= {"0", "1"})
    return marks and any(event_of(label) not in ("repair", None) for label in content.labels)


def unit(offer: Candidate) -> Verdict:
    """They are the units for certain if each of them has one end."""
    content, told = offer.content, offer.found.get("event")
    ends = [event_of(as_text(cell)) == "end" for cell in told.cells] if told else []
    return "use" if _one_each(content, ends) else "ask"


def event(offer: Candidate) -> Verdict:
    """An unknown word that each unit has once, among other words, may well mark its end."""
    content, kinds = offer.content, set(map(event_of, offer.content.labels))
    if events(content):
        return "ask" if None in kinds or content.numeric or "repair" not in kinds else "use"
    words = not (content.numeric or content.dated) and content.few and content.varies
    units = [own for own in offer.among("unit") if words and len(own.levels) > 2]
    once = (_one_each(own, content.texts == word) for own in units for word in content.levels)
    return "ask" if any(once) else None


def _one_each(units: Content, rows: Bools | list[bool]) -> bool:
    return sorted(units.texts[rows]) == sorted(units.levels)


def time(offer: Candidate) -> Verdict:
    return "ask" if "date" not in offer.found or offer.mentions("reading|distance|in_use") else None


def end(offer: Candidate) -> Verdict:
    """Each unit's reading today, beside every one of its repairs."""
    own, times = offer.content, offer.found["time"]
    later = len(own.levels) <= len(times.levels) and not (own.numbers < times.numbers).any()
    return "ask" if later and offer.mentions(TIME.says) else None


HISTORY_COLUMNS = UNIT, TIME, *_ = tuple(declared(__file__, globals()).values())
