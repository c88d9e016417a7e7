"""Every claim, repeat repairs included, with an entry for each part that it names."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from weibull_core.errors import InputError
from weibull_core.field.fleet.field_data import Study
from weibull_core.field.fleet.selection import Selection, select, vehicles
from weibull_core.field.likelihood.observed import Observed
from weibull_core.numerics.arrays import Bools, Floats, Ints, floats
from weibull_core.tables.claims.reading import with_each_part
from weibull_core.text import Text

NO_PART = ""  # also holds the parts beyond the most frequent ones
MOST_PARTS = 300


@dataclass(frozen=True)
class Tally:
    selection: Selection  # with the claims that were paid as goodwill
    names: tuple[str, ...]  # the most claims first
    part: Ints  # of each entry
    claim: Ints  # its place in the selection
    covered: Bools  # inside the warranty
    pooled: Mapping[str, Ints]  # the claims of each part that has no life of its own
    refusal: Text | None  # why the column of parts was not used

    @classmethod
    def of(cls, study: Study, separators: str | None) -> "Tally":
        inside = study.selection
        claims, fleet, filters = inside.claims, inside.fleet or study.fleet, inside.filters
        if inside.count("repeated"):
            inside = select(claims, fleet, filters, repeats=True)
        selection = inside
        if fleet.goodwill_months:
            wider = replace(fleet, warranty_months=fleet.goodwill_months, warranty_km=None)
            selection = select(claims, wider, filters, repeats=True)
        counted, covered = selection.counted, inside.used[selection.used]
        holders, refusal = {}, None
        try:
            holders = with_each_part(counted["part"], separators) if "part" in counted else {}
        except InputError as error:
            refusal = error.text
        # A part that was only ever paid as goodwill has no life to fit.
        rows = {name: np.flatnonzero(own) for name, own in holders.items() if covered[own].any()}
        rarest = sorted(rows, key=lambda name: -rows[name].size)[MOST_PARTS:]
        pooled = {name: rows.pop(name) for name in rarest}
        unnamed = np.ones(len(counted), dtype=bool)
        for own in rows.values():
            unnamed[own] = False
        if covered[unnamed].any():
            rows[NO_PART] = np.flatnonzero(unnamed)
        names = sorted(rows, key=lambda name: -np.count_nonzero(covered[rows[name]]))
        claim = np.concatenate([rows[name] for name in names])
        part = np.repeat(np.arange(len(names)), [rows[name].size for name in names])
        return cls(selection, tuple(names), part, claim, covered[claim], pooled, refusal)

    @cached_property
    def km(self) -> Floats:
        return self.selection.km[self.claim]

    @cached_property
    def months(self) -> Floats:
        return self.selection.months[self.claim]

    @cached_property
    def weights(self) -> Floats:
        return self.selection.weights[self.claim]

    @cached_property
    def portions(self) -> Floats:
        """A claim for several parts is shared among them, so that the parts add up."""
        return 1 / np.bincount(self.claim)[self.claim]

    @cached_property
    def first(self) -> Bools:
        """The part's first failure in its vehicle, inside the warranty."""
        vehicle = vehicles(self.selection.counted)[self.claim]
        again = np.flatnonzero(np.bincount(vehicle)[vehicle] > 1)
        keys = self.km, self.months, ~self.covered, vehicle, self.part
        order = again[np.lexsort([key[again] for key in keys])]
        first = np.ones(vehicle.size, dtype=bool)
        first[order[1:]] = (np.diff(vehicle[order]) != 0) | (np.diff(self.part[order]) != 0)
        return first & self.covered

    def early(self, observed: Observed) -> Bools:
        """At the handover or in the first weeks: these are counted apart from the life."""
        if observed.shows == "age":
            return (self.months <= observed.handover) | (self.months < observed.youngest)
        months = np.where(np.isnan(self.months), self.km / observed.typical, self.months)
        km = np.where(np.isnan(self.km), self.months * observed.typical, self.km)
        return (months < observed.youngest) | ((km <= observed.handover) & (months <= 1))

    def by_part(self, chosen: Bools, values: Floats | float = 1.0) -> Floats:
        """The weighted sum over these entries."""
        weighted = np.where(chosen, self.weights * values, 0)
        return floats(np.bincount(self.part, weighted, len(self.names)))

    @cached_property
    def stands_for(self) -> float:
        """How many claims of the fleet one row is worth. That adds no evidence."""
        return float((self.weights**2).sum() / self.weights.sum())
