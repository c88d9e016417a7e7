"""From the lines of an export to its claims: rejections, credit notes, and lines of one number."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from weibull_core.numerics.arrays import Bools, Floats, Ints, floats
from weibull_core.tables.claims.kinds import Kind
from weibull_core.tables.claims.reading import Claims
from weibull_core.tables.claims.survivors import unflagged
from weibull_core.tables.claims.verdicts import combined
from weibull_core.tables.roles.asking import ask
from weibull_core.tables.sources.grid import Cells, first_alike, missing
from weibull_core.text import Text

_FACTS = ("vin", "registration_date", "repair_date", "mileage", "months_in_service")
_CENT = 0.005


@dataclass(frozen=True)
class Lines:
    claim: Ints  # for each line, the first line of its claim
    kinds: Ints
    undone: Bools  # the line's claim was withdrawn, or credited in full
    totals: Floats | None  # the own share of the cost of the line's claim

    @classmethod
    def of(cls, claims: Claims, kinds: Ints) -> "Lines":
        costs = claims["cost"] if "cost" in claims else np.full(len(claims), np.nan)
        claim = _with_credit_notes(claims, _by_number(claims, kinds), kinds)
        undone, totals = _balance(claim, kinds, costs)
        if "own_cost" in claims:
            totals = _balance(claim, kinds, claims["own_cost"])[1]
        return cls(claim, kinds, undone, totals if "cost" in claims else None)

    def dropped(self) -> Iterator[tuple[Bools, Text]]:
        for kind, reason in _REASONS.items():
            yield self.kinds == kind, reason
        yield self.undone, _UNDONE

    def further(self, claims: Claims, considered: Bools) -> Bools:
        """All of a claim's lines but the one that says most about it."""
        further = np.zeros(len(claims), dtype=bool)
        several = np.bincount(self.claim, considered, len(claims))[self.claim] > 1
        lines = np.flatnonzero(considered & several)
        gaps = sum(_blank(claims[key][lines]).astype(int) for key in _FACTS if key in claims)
        lines = lines[np.lexsort((gaps + np.zeros(lines.size), self.claim[lines]))]
        further[lines[1:]] = np.diff(self.claim[lines]) == 0
        return further

    def parts(self, names: Cells, considered: Bools) -> Cells:
        """For each line, the parts that all lines of its claim name."""
        merged = names.copy()
        several = considered & (np.bincount(self.claim, considered, len(names))[self.claim] > 1)
        named: dict[int, dict[str, None]] = {}
        for claim, name in zip(self.claim[several].tolist(), names[several], strict=True):
            named.setdefault(claim, {})[name] = None
        merged[several] = ["\n".join(filter(None, named[own])) for own in self.claim[several]]
        return merged


def line_kinds(claims: Claims, considered: Bools, chosen: dict[str, Bools]) -> Ints:
    """``chosen``: for a column that tells kinds, the lines that the user's filter on it lets count.

    Asks about the values that are still unknown, if a line that is ``considered`` depends on one.
    """
    columns = {key: claims[key] for key in claims.verdicts}
    for key, wanted in chosen.items():
        own, others = columns[key], Kind.NOT_FAILED if key == "failed" else Kind.REJECTED
        left_out = np.where((own > Kind.GOODWILL) & (own < Kind.UNKNOWN), own, others)
        left_out[own == Kind.PERHAPS_CREDIT] = Kind.CREDIT_NOTE
        columns[key] = np.where(wanted, np.where(own <= Kind.GOODWILL, own, Kind.FAILURE), left_out)
    kinds = combined(list(columns.values()), len(claims))
    if "cost" in claims:
        kinds[(claims["cost"] < 0) & (kinds != Kind.REJECTED)] = Kind.CREDIT_NOTE
    unknown = considered & (kinds == Kind.UNKNOWN)
    needed = (key for key, own in columns.items() if (own[unknown] >= Kind.UNKNOWN).any())
    ask([unflagged(claims.whole), *(claims.verdicts[key] for key in needed)])
    return kinds


def _by_number(claims: Claims, kinds: Ints) -> Ints:
    """Dealers may each count from 1, so lines of different vehicles are never one claim."""
    alone = np.arange(len(claims))
    if "claim_number" not in claims:
        if not all(key in claims for key in ("vin", "repair_date", "cost")):
            return alone
        # Without numbers, the amounts for one vehicle on one day are still one repair.
        apart = (claims["vin"] == "") | missing(claims["repair_date"]) | (kinds > Kind.GOODWILL)
        facts = [claims[key] for key in _FACTS if key in claims]
        return _alike_in([*facts, np.where(apart, alone, -1)])
    claim = np.where(claims["claim_number"] == "", alone, first_alike(claims["claim_number"]))
    if (claim == alone).all():
        return alone
    keys = [key for key in ("vin", "registration_date") if key in claims]
    for key in keys or [key for key in _FACTS if key in claims]:
        blank, own = _blank(claims[key]), first_alike(claims[key])
        usual = np.full(len(claims), len(claims))
        np.minimum.at(usual, claim[~blank], own[~blank])
        wide = claim.astype(np.int64) * (len(claims) + 1)
        claim = first_alike(wide + np.where(blank, usual[claim], own))
    return claim


def _with_credit_notes(claims: Claims, claim: Ints, kinds: Ints) -> Ints:
    """A credit note without its claim's number is known by the repair, or the vehicle and sum."""
    counting = kinds <= Kind.GOODWILL
    loose = (kinds == Kind.CREDIT_NOTE) & ~np.isin(claim, claim[counting])
    if not loose.any():
        return claim
    marks = [[claims[key] for key in _FACTS if key in claims]]
    if "vin" in claims and "cost" in claims:
        marks.append([claims["vin"], np.abs(claims["cost"])])
    claim = claim.copy()
    for columns in marks:
        same = _alike_in(columns)
        target = np.full(len(claims), -1)
        target[same[counting]] = claim[counting]
        found = loose & (target[same] >= 0) & ~_blank(columns[0])
        claim[found], loose = target[same[found]], loose & ~found
    return claim


def _balance(claim: Ints, kinds: Ints, costs: Floats) -> tuple[Bools, Floats]:
    """For each line, whether its claim was undone, and what the claim cost in the end."""

    def summed(values: Bools | Floats) -> Floats:
        return floats(np.bincount(claim, values, len(claim)))[claim]

    counting, credit = kinds <= Kind.GOODWILL, kinds == Kind.CREDIT_NOTE
    priced = counting & ~np.isnan(costs)
    paid = np.where(summed(priced) > 0, summed(np.where(priced, costs, 0)), np.nan)
    if counting.all():
        return ~counting, paid
    amounts = np.nan_to_num(np.abs(costs))
    net = paid - summed(np.where(credit, amounts, 0))
    credited = (summed(credit) > 0) & ~(net > _CENT)
    # A cancelled line before the accepted one is a first attempt; after it, it is the last word.
    last = np.full(len(claim), -1)
    np.maximum.at(last, claim[counting], np.flatnonzero(counting))
    late = (kinds == Kind.CANCELLED) & (np.arange(len(claim)) > last[claim])
    cancelled = (summed(late) > 0) & ~(net - summed(np.where(late, amounts, 0)) > _CENT)
    refused = (kinds >= Kind.REJECTED) & (kinds <= Kind.CREDIT_NOTE)
    never_accepted = (summed(counting & (kinds != Kind.OPEN)) == 0) & (summed(refused) > 0)
    return counting & (credited | cancelled | never_accepted), net


def _alike_in(columns: list[np.ndarray]) -> Ints:
    """For each line, the first one that agrees with it in all columns."""
    same = first_alike(columns[0])
    for column in columns[1:]:
        same = first_alike(same.astype(np.int64) * len(same) + first_alike(column))
    return same


def _blank(values: np.ndarray) -> Bools:
    return values == "" if values.dtype == object else missing(values)


_REASONS = {
    Kind.CAMPAIGN: Text("a recall or other campaign", "ein Rückruf oder eine andere Aktion"),
    Kind.NO_FAULT_FOUND: Text(
        "no fault of the part was found", "kein Fehler des Bauteils gefunden"
    ),
    Kind.REJECTED: Text("the claim was rejected", "der Antrag wurde abgelehnt"),
    Kind.CANCELLED: Text("the claim was cancelled", "der Antrag wurde storniert"),
    Kind.CREDIT_NOTE: Text("a credit note", "eine Gutschrift"),
}
_UNDONE = Text(
    "another line rejects, cancels or credits this claim",
    "eine andere Zeile lehnt diesen Antrag ab, storniert ihn oder schreibt ihn gut",
)
DROPPED = (*_REASONS.values(), _UNDONE)
