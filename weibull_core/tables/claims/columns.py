"""The traits and judges that columns.toml names for the columns of a warranty export."""

import re

import numpy as np

from weibull_core.tables.claims.kinds import LONGEST_CODE, Verdicts
from weibull_core.tables.claims.survivors import failure_flag, says_failed  # noqa: F401
from weibull_core.tables.lexicon.phrases import is_mark, says
from weibull_core.tables.roles.columns import declared
from weibull_core.tables.roles.content import FEW_LEVELS, Candidate, Content, Verdict
from weibull_core.tables.values.units import currency_in, usage_unit

_DATES = ("registration_date", "repair_date")
_NEARLY_ALL = 0.95
_FEW_LINES = 0.01  # further lines for each claim, that would hardly move the answer
_MOST_LINES = 20  # of one claim or vehicle, on average
_MOST_UNITS = 3  # km, miles and hours, or a blank
_LEAST_READING = 100  # that one reading in ten must reach
_LEAST_SPREAD = 1.3  # of the highest tenth of the readings over the lowest
_MOST_WEIGHT = 100
_VIN = re.compile("(?=.*[a-z])(?=.*[0-9])[a-hj-npr-z0-9]{17}")
_MASK = re.compile(r"(?i)x{4}|[*#?•]{2}|\.{3}|…")
_NO_READING = "number|code|year|aside|cost|price|money|total|factor|labour|material|count|claims"


def verdicts(content: Content) -> bool:
    return bool(Verdicts("", content).role)


def identifiers(content: Content) -> bool:
    many = len(content.levels) > content.present.sum() / _MOST_LINES
    return many and not content.flag and not verdicts(content)


def counts(content: Content) -> bool:
    numbers_rows = content.serial and not content.few
    return content.whole and not (content.numbers < 0).any() and not numbers_rows


def one_currency(content: Content) -> bool:
    return len({currency_in(own) for own in content.labels if not own.isdigit()} - {None}) < 2


def units(content: Content) -> bool:
    """A lone M or H may be a size or a plant."""
    texts = content.texts[content.present]
    known = content.few and np.mean([bool(usage_unit(text)) for text in texts]) >= _NEARLY_ALL
    return bool(known) and any(own[1:] or usage_unit(own) == "km" for own in content.levels)


def readings(content: Content) -> bool:
    """The header Miles may also stand above a yes or no, and "km/mi" above units."""
    unlike = content.flag or units(content) or content.written_dates
    return not unlike or content.levels in ({"0"}, {"1"})


def _like_an_odometer(content: Content) -> bool:
    """Large numbers of many sizes, unlike a date, a numbering or a code."""
    if not content.numeric or content.serial or content.dated:
        return False
    km = content.numbers[content.numbers > 0]
    if len(set(km)) < min(FEW_LEVELS, max(km.size / 2, 1)):
        return False
    low, high = np.quantile(km, [0.1, 0.9])
    return bool(high >= _LEAST_READING and high > _LEAST_SPREAD * low)


def date(offer: Candidate) -> Verdict:
    """A date under an unknown header matters only where it would give the claims an age."""
    if offer.content.numeric and offer.mentions("number") and not offer.mentions("date"):
        return None  # claim 45123 is no day in July 2023
    lacking = [key for key in _DATES if key not in offer.found]
    others = [own for own in offer.others if own.dated and not own.constant]
    if "months_in_service" in offer.found or 1 + len(others) < len(lacking):
        bare = offer.key == "repair_date" and offer.says("date")
        return "ask" if offer.resembles or bare else None
    if len(others) == 1 and len(lacking) == 2:  # the earlier of two is the start
        days, other = offer.content.days, others.pop().days
        lead = (days < other).sum() - (days > other).sum()
        if lead < 0 if offer.key == "registration_date" else lead > 0:
            return None
    return "use" if offer.headless and not others else "ask"


def built(offer: Candidate) -> Verdict:
    """Dates that come before the start of use, under a header that does not say of what."""
    days, start = offer.content.days, offer.found["registration_date"].days
    before = (days > start).sum() < (1 - _NEARLY_ALL) * (days < start).sum()
    unread = offer.phrase.concepts <= {"date", "filler"} and not offer.phrase.known
    surely_dates = offer.content.written_dates or offer.mentions("date")
    return "ask" if before and unread and surely_dates else None


def mileage(offer: Candidate) -> Verdict:
    if offer.resembles:
        return "ask"
    if offer.mentions(f"{_NO_READING}|months|days|weeks") or not _like_an_odometer(offer.content):
        return None
    return "use" if offer.headless and not any(map(_like_an_odometer, offer.others)) else "ask"


def vin(offer: Candidate) -> Verdict:
    texts = offer.content.texts[offer.content.present]
    if np.mean([bool(_VIN.fullmatch(text)) for text in texts]) >= _NEARLY_ALL:
        return "use"
    named = offer.says("vehicle|machine|unit|serial", "number") and identifiers(offer.content)
    return "ask" if named and len(offer.content.levels) < len(texts) else None


def claim_number(offer: Candidate) -> Verdict:
    """A number that comes again on lines of the same repair, and only there."""
    facts = [own.texts for own in offer.among(*_DATES, "mileage")]
    numbers = len(offer.content.levels)
    again = len(offer.content.texts) - numbers
    strays = len(set(zip(offer.content.texts, *facts, strict=True))) - numbers
    if not facts or offer.content.filled < 1 or not again or strays > (1 - _NEARLY_ALL) * again:
        return None
    if offer.resembles:
        return "use"
    # With a VIN the further lines fall away as repeat repairs.
    matters = "vin" not in offer.found or "cost" in offer.found
    return "ask" if matters and again > max(1, _FEW_LINES * numbers) else None


def verdict(offer: Candidate) -> Verdict:
    return "use" if Verdicts(offer.header, offer.content).role == offer.key else None


def mileage_unit(offer: Candidate) -> Verdict:
    """Codes are used too: their meaning is asked for when the readings are converted."""
    content, levels = offer.content, offer.content.levels
    if "mileage" not in offer.known:
        return None
    named = offer.says("unit, distance|km kind|flag, km miles", "distance km reading code flag")
    plain = named or any(is_mark(word, "distance") for word in levels)
    if (plain and units(content)) or (content.flag and offer.says("miles", "flag")):
        return "use"
    if len(levels) == 2 and all(is_mark(word, "unit_system") for word in levels):
        return "ask"
    if not named or any(says(word, "pieces|aside") for word in levels):
        return None
    coded = 1 < len(set(content.texts)) <= _MOST_UNITS and max(map(len, levels)) <= LONGEST_CODE
    return "use" if coded or any(word[1:] and usage_unit(word) for word in levels) else None


def cost(offer: Candidate) -> Verdict:
    if offer.says("total", "claim net") and offer.content.fractional:
        return "use"
    # Only credit notes change how many claims there are. Under any header, they show as amounts
    # that the same repair has with the other sign too.
    amounts = offer.content.numbers
    if not (amounts < 0).any():
        return None
    facts = [own.texts for own in offer.among("vin") or offer.among(*_DATES, "mileage")]
    lines = set(zip(amounts, *facts, strict=True))
    undone = [(-amount, *repair) in lines for amount, *repair in lines if amount < 0]
    named = offer.resembles and not offer.mentions("aside")
    return "ask" if named or (facts and np.mean(undone) > 0.5) else None


def count(offer: Candidate) -> Verdict:
    """A tally has one row for each month or class, and its counts reach down to a few."""
    content, facts = offer.content, offer.among(*_DATES, "months_in_service")
    rows = set(zip(*(own.texts for own in facts or offer.found.values()), strict=True))
    tally = len(rows) == len(content.cells) and not content.flag
    coarse = all(own.coarse for own in offer.among(*_DATES, "mileage"))
    looks = offer.unknown and tally and coarse and np.nanmin(content.numbers) <= FEW_LEVELS
    return "ask" if offer.resembles or is_mark(offer.name, "count") or looks else None


def weight(offer: Candidate) -> Verdict:
    content = offer.content
    fits = np.nanmin(content.numbers) >= 1 and np.nanmedian(content.numbers) <= _MOST_WEIGHT
    looks = offer.unknown and content.fractional and len(content.levels) <= _MOST_UNITS
    return "ask" if fits and (offer.resembles or looks) else None


def own_share(offer: Candidate) -> Verdict:
    content = offer.content
    fits = content.percent or offer.mentions("percent") or np.nanmax(content.numbers) <= 1
    return "ask" if "cost" in offer.known and fits and (offer.resembles or offer.unknown) else None


ROLES = declared(__file__, globals())
CLAIM_COLUMNS = tuple(ROLES.values())
START, REPAIR, MILEAGE = (ROLES[key] for key in (*_DATES, "mileage"))


def is_masked(vin: str) -> bool:
    return bool(_MASK.search(vin))


def role_named(name: str) -> str | None:
    """So that "Land" in one file finds "Country" in another."""
    return next((column.key for column in CLAIM_COLUMNS if column.rank(name) is not None), None)
