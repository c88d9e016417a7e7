"""Which rows are of one vehicle. A number that is masked or cut short stands for many."""

import sys

import numpy as np

from weibull_core.numerics.arrays import Bools, Ints
from weibull_core.tables.claims.columns import is_masked
from weibull_core.tables.sources.grid import first_alike
from weibull_core.tables.table import Table

_MOST = 0.5


def vehicles(table: Table) -> Ints:
    """A number for each vehicle. A row without a VIN that tells is a vehicle of its own."""
    alone = np.arange(len(table))
    if "vin" not in table:
        return alone
    same = _same_number(table)
    return np.where(_shared(table, same), alone, same)


def shared_numbers(table: Table) -> Bools:
    """The rows whose number other vehicles have too."""
    return _shared(table, _same_number(table)) if "vin" in table else np.zeros(len(table), bool)


def _same_number(table: Table) -> Ints:
    names = map(str.upper, table["vin"])
    if sys.hash_info.width >= 64:  # a second copy of a million VINs would take 150 MB
        marks = np.fromiter(map(hash, names), np.int64, len(table))
    else:  # in a browser a hash has 32 bits, and two of 100,000 VINs would share one
        marks = np.fromiter(names, object, len(table))
    return np.where(table["vin"] == "", np.arange(len(table)), first_alike(marks))


def _shared(table: Table, same: Ints) -> Bools:
    """A vehicle is built once and starts its use once."""
    again = np.bincount(same, minlength=len(same)) > 1
    shared = np.zeros(len(same), dtype=bool)
    shared[again] = [is_masked(vin) for vin in table["vin"][again]]
    for key in {"production_date", "registration_date"} & table.values.keys():
        dated = again[same] & ~np.isnat(table[key])
        days, one = table[key][dated], np.empty(len(same), dtype=table[key].dtype)
        one[same[dated]] = days
        shared[same[dated][days != one[same[dated]]]] = True
    # If most numbers that come again are shared, the others agree in their dates by chance.
    many = shared.sum() > max(_MOST * again.sum(), 2)
    return (again if many else shared)[same]
