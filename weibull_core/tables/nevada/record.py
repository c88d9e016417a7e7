"""How long each row of a Nevada chart was observed, as its blanks and zeros show."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import chdtrc

from weibull_core.numerics.arrays import Bools, Floats, Ints
from weibull_core.tables.sources.grid import distinct
from weibull_core.tables.sources.rows import is_total
from weibull_core.tables.table import Table
from weibull_core.text import Notice, Text

# Where this many returns were to be expected, none at all is no accident (chance below 1 %).
TELLING = 5.0
_CHANCE, _CLEAR_RATIO = 0.001, 1.5  # for groups of rows to count as different


@dataclass(frozen=True)
class Record:
    """The entries, NaN where blank, with each cell's age."""

    shipped: Floats
    entered: Floats
    ages: Ints
    today: Ints  # each row's age

    @cached_property
    def due(self) -> Bools:
        return (self.ages >= 1) & (self.ages <= self.today[:, None])

    @cached_property
    def last_entry(self) -> Ints:
        """Of each row, as an age."""
        return np.where(self.due & ~np.isnan(self.entered), self.ages, 0).max(axis=1)

    @property
    def has_gaps(self) -> bool:
        """Blanks between entries can only be zeros, and so show the chart's habit."""
        inner = self.due & (self.ages < self.last_entry[:, None])
        return bool(np.isnan(self.entered[inner]).any())

    @cached_property
    def rates(self) -> Floats:
        """Returns per unit shipped, by age."""
        units = np.broadcast_to(self.shipped[:, None], self.ages.shape)[self.due]
        ages, size = self.ages[self.due], max(int(self.ages.max()), 1) + 1
        returns = np.bincount(ages, np.nan_to_num(self.entered[self.due]), size)
        return returns / np.maximum(np.bincount(ages, units, size), 1)

    def expected(self, cells: Bools) -> Floats:
        """For each row, the returns that these cells would hold at the rates of their ages."""
        return np.where(cells, self.rates[np.maximum(self.ages, 0)], 0).sum(axis=1) * self.shipped

    def expected_in(self, lacking: Bools) -> Floats:
        """For each column, its returns at the rates by age of the columns not ``lacking``."""
        known = replace(self, ages=self.ages[:, ~lacking], entered=self.entered[:, ~lacking])
        ages = np.unique(known.ages[known.due])
        rates = np.interp(self.ages, ages, known.rates[ages]) if ages.size else 0 * self.ages
        return self.shipped @ (rates * self.due)

    def differing(self, groups: Ints) -> Floats | None:
        """Each group's returns over those expected at its ages, if they clearly differ."""
        expected = np.bincount(groups, self.expected(self.due))
        returned = np.bincount(groups, np.nansum(self.entered, axis=1))
        if expected.min() < TELLING:
            return None
        chance = chdtrc(expected.size - 1, ((returned - expected) ** 2 / expected).sum())
        ratios = returned / expected
        return ratios if chance < _CHANCE and ratios.max() > _CLEAR_RATIO * ratios.min() else None

    def stops_at(self, age: int) -> bool:
        """Whether it can hardly be chance that no return is older, even if they were dying down."""
        ages = np.unique(self.ages[self.due & (self.ages <= age)])
        if not ages.size:
            return False
        last, before = self.rates[ages[-1]], self.rates[ages[-2:][0]]
        rate = min(last, self.rates[ages[ages.size // 2 :]].mean())
        decline = min(last / before, 1) if before else 1
        later = np.where(self.due & (self.ages > age), decline ** np.abs(self.ages - age), 0)
        return bool(rate * later.sum(axis=1) @ self.shipped >= TELLING)

    def seen(self, by_age: bool) -> Ints:
        """The age up to which each row was observed: later blanks are no zeros."""
        reached = np.where(self.due, self.ages, 0).max(axis=1)
        if not self.has_gaps and (by_age or (self.entered[self.due] == 0).any()):
            return self.last_entry
        oldest = int(self.last_entry.max())
        reached = np.minimum(reached, oldest) if self.stops_at(oldest) else reached
        missed = self.expected(self.due & (self.ages > self.last_entry[:, None]))
        return np.where(missed >= TELLING, self.last_entry, reached)


def doubts(table: Table, record: Record, seen: Ints, period: int) -> Iterator[Notice]:
    """What a user should know about how the cells were taken."""
    if (short := (record.due & (record.ages > seen[:, None])).any(axis=1)).any():
        rows = [str(row) for row in table.rows[short][:5]] + ["…"] * int(short.sum() > 5)
        yield Notice("blanks_not_observed", _NOT_OBSERVED(rows=rows))
    oldest = int(record.ages[record.entered > 0].max(initial=0))
    observed = replace(record, today=seen)
    if observed.stops_at(oldest):
        yield Notice("returns_stop", _STOP(months=oldest * period))
    for header, labels in table.group_columns().items():
        groups, names = distinct(labels)
        sorts = 2 <= len(names) <= len(labels) / 2 and not is_total(header)
        if sorts and (ratios := observed.differing(groups)) is not None:
            high, low = names[int(ratios.argmax())], names[int(ratios.argmin())]
            yield Notice("groups_differ", _GROUPS(header=header, high=high, low=low))


_NOT_OBSERVED = Text(
    "Blanks that close a row count as not observed (row {rows}). Where they mean no returns, "
    "enter 0.",
    "Leere Zellen am Zeilenende gelten als nicht beobachtet (Zeile {rows}). Wo sie für keine "
    "Rückläufer stehen, bitte 0 eintragen.",
)
_STOP = Text(
    "The returns stop abruptly after {months} months in service. If the warranty ends there, enter "
    "{months} in {@warranty_months}; else the later months count as free of failures.",
    "Die Rückläufer brechen nach {months} Einsatzmonaten ab. Endet dort die Garantie, bitte "
    "{months} in {@warranty_months} eingeben; sonst gelten die späteren Monate als ausfallfrei.",
)
_GROUPS = Text(
    "Column “{header}” sorts the rows into groups: at the same age, “{high}” has clearly more "
    "returns than “{low}”. The result is for this mix; for one group, analyse its rows alone.",
    "Die Spalte „{header}“ teilt die Zeilen in Gruppen: Bei gleichem Alter hat „{high}“ deutlich "
    "mehr Rückläufer als „{low}“. Das Ergebnis gilt für diese Mischung; für eine Gruppe bitte nur "
    "deren Zeilen auswerten.",
)
