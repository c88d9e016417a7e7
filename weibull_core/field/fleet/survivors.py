"""A list of all vehicles, and what those that have not failed tell."""

from dataclasses import dataclass

from weibull_core.numerics.arrays import Floats
from weibull_core.tables.values.periods import Days


@dataclass(frozen=True)
class Unfailed:
    """The vehicles of a list that have not failed; NaT and NaN where a cell is blank."""

    start: Days
    km: Floats
    read: Days  # the day of that reading; NaT: the data cut
