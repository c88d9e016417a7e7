"""How far the units drive: across the fleet, and as each grows older.

A unit's *offset* is ln of its monthly distance over the fleet's median, both at the reference age.
Some power of the rate is normal: power 0 is the lognormal, 1/3 the gamma (Wilson and Hilferty), and
a power in proportion to the shape is the Weibull. Three entered points fix a power of their own.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np
from scipy.special import exprel, ndtr, ndtri

from weibull_core.field import priors
from weibull_core.field.eckel.mileage import SHARES, ThreePointMileage
from weibull_core.numerics.arrays import Floats, Ints, floats

ENTERED = "entered"
# The power is a + b / spread. Exactly 0 would need a formula of its own.
_POWERS: Mapping[str, tuple[float, float]] = {
    "lognormal": (1e-7, 0),
    "gamma": (1 / 3, 0),
    "weibull": (0, 0.345),
}
# Power times spread. Beyond these, a visible share would stand still or drive without end.
_SKEWS = np.linspace(-0.25, 0.45, 142)
_TYPICAL = np.linspace(-3.5, 4.5, 17)  # standard normals
_MOST_VARIATION, _MOST_LOW_USE = 0.6, 0.5


@dataclass(frozen=True)
class Usage:
    """One entry for each draw. The methods take and give a leading axis of draws."""

    centre: Floats  # ln of the median rate
    spread: Floats
    power: Floats
    fall: Floats  # of a new unit's rate, per year
    low_share: Floats
    variation: Floats
    age_error: Floats  # months; dates given as a month scatter the rates of young claims
    reference_age: Floats

    def take(self, rows: Ints | slice) -> "Usage":
        return Usage(*(getattr(self, field.name)[rows] for field in fields(self)))

    @classmethod
    def joined(cls, parts: "list[Usage]") -> "Usage":
        names = (field.name for field in fields(cls))
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))

    def offset(self, log_km: Floats, months: Floats) -> Floats:
        """Of the unit that has driven this far at this age."""
        extra = (None,) * (log_km.ndim - months.ndim)
        median, widening = (part[(..., *extra)] for part in self.at_age(months))
        return (log_km - median) / widening

    def at_age(self, months: Floats) -> tuple[Floats, Floats]:
        """ln of the median distance, and how much wider the fleet is than at the reference age."""
        centre, fall, reference, variation, error, spread = _lifted(
            months.ndim,
            *(self.centre, self.fall, self.reference_age),
            *(self.variation, self.age_error, self.spread),
        )
        median = centre + np.log(months * _mean_pace(months, fall) / _mean_pace(reference, fall))
        variance = 1 + variation * (_unaveraged(months) - _unaveraged(reference))
        return median, np.sqrt(variance + (error / (spread * (months + error))) ** 2)

    def faster(self, offset: Floats) -> Floats:
        """The share of the fleet above each offset."""
        power, spread, low = _lifted(offset.ndim - 1, self.power, self.spread, self.low_share)
        share = ndtr(np.expm1(power * offset) / -(power * spread))
        share *= 1 - low
        share += _low_use(offset, low)
        return share

    def density(self, offset: Floats) -> Floats:
        power, spread, low = _lifted(offset.ndim - 1, self.power, self.spread, self.low_share)
        z = np.expm1(power * offset) / (power * spread)
        usual = np.exp(power * offset - z**2 / 2) / (spread * math.sqrt(2 * math.pi))
        above = _low_use(offset)
        return usual + low * (above * (1 - above) / priors.LOW_USE_WIDTH - usual)

    def typical_units(self) -> tuple[Floats, Floats]:
        """A few offsets that stand for the whole fleet, and their shares."""
        power, spread, low = _lifted(1, self.power, self.spread, self.low_share)
        usual = np.log1p(np.maximum(power * spread * _TYPICAL, -0.99)) / power
        shares = np.exp(-(_TYPICAL**2) / 2)
        offsets = np.column_stack([usual, np.full(len(usual), priors.LOW_USE_OFFSET)])
        return offsets, np.column_stack([(1 - low) * shares / shares.sum(), low])

    def months_to(self, km: Floats, offset: Floats) -> Floats:
        """The age at which the unit with each offset has driven each ``km``; it may be infinite."""
        centre, fall, reference, variation = _lifted(
            1, self.centre, self.fall, self.reference_age, self.variation
        )
        steady = km * _mean_pace(reference, fall) * np.exp(-centre)
        unaveraged = _unaveraged(steady * np.exp(-offset)) - _unaveraged(reference)
        steady = steady * np.exp(-offset * np.sqrt(1 + variation * unaveraged))
        exponent = _exponent(fall)
        grown = np.log1p(np.maximum(exponent * steady / priors.FALL_HALVES_AT, -1)) / exponent
        return priors.FALL_HALVES_AT * np.expm1(grown)

    def rates(self, shares: Floats) -> Floats:
        """The monthly distances that these shares of the fleet stay below, over all draws."""
        offsets = float(self.spread.mean()) * np.linspace(-12, 6, 361)
        logs = self.centre.mean() + offsets
        slower = 1 - self.faster(logs - self.centre[:, None]).mean(axis=0)
        return np.exp(np.interp(shares, slower, logs))


def usage_of(family: str, x: Floats, power: float, age_error: float, age: float) -> Usage:
    """``x``: the centre, ln of the spread, and fall, low use and variation as standard normals.

    ``power`` is that of entered points.
    """
    spread, ones = np.exp(x[:, 1]), np.ones(len(x))
    fixed, over_spread = _POWERS.get(family, (power, 0))
    private = np.minimum(spread / priors.PRIVATE_SPREAD, 1) ** 3
    return Usage(
        centre=x[:, 0],
        spread=spread,
        power=fixed + over_spread / spread,
        fall=priors.YEARLY_FALL.at(priors.stretched(x[:, 2])),
        low_share=np.minimum(private * np.exp(priors.LOW_USE_SHARE.at(x[:, 3])), _MOST_LOW_USE),
        variation=np.minimum(np.exp(priors.VARIATION.at(x[:, 4])), _MOST_VARIATION),
        age_error=age_error * ones,
        reference_age=age * ones,
    )


def through(mileage: ThreePointMileage) -> tuple[float, float, float]:
    """The centre, spread and power of the usual users, given the whole fleet's three points.

    Where no power fits all three, the upper two are met, since most claims come from there.
    """
    low_share = math.exp(priors.LOW_USE_SHARE.mean)
    z = ndtri((floats(SHARES) - low_share) / (1 - low_share))
    low, middle, high = np.log([mileage.q10, mileage.q632, mileage.q90])
    steps = np.log1p(np.outer(_SKEWS, z)) / _SKEWS[:, None]
    lopsided = (steps[:, 1] - steps[:, 0]) / (steps[:, 2] - steps[:, 1])
    skew = float(np.interp((middle - low) / (high - middle), lopsided, _SKEWS)) or 1e-7
    _, at_middle, at_high = np.log1p(skew * z) / skew
    spread = (high - middle) / (at_high - at_middle)
    return middle - spread * at_middle, spread, skew / spread


def _lifted(axes: int, *values: Floats) -> list[Floats]:
    return [value.reshape(-1, *(1,) * axes) for value in values]


def _mean_pace(months: Floats, fall: Floats) -> Floats:
    """The mean rate up to an age, over the first. The rate falls like a power of the age."""
    grown = np.log1p(months / priors.FALL_HALVES_AT)
    return exprel(_exponent(fall) * grown) / exprel(grown)


def _exponent(fall: Floats) -> Floats:
    return 1 - fall * priors.FALL_HALVES_AT / 12


def _unaveraged(months: Floats) -> Floats:
    return 1 / (1 + months / priors.VARIATION_HALVES_AT)


@np.errstate(over="ignore")
def _low_use(offset: Floats, whole: Floats | float = 1.0) -> Floats:
    """The low users above each offset: a logistic, for which scipy takes five times as long."""
    return whole / (1 + np.exp((offset - priors.LOW_USE_OFFSET) * (1 / priors.LOW_USE_WIDTH)))
