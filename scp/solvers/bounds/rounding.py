"""Rounding a bound up to the next cost that a cover can have."""

import math
from fractions import Fraction

import numpy as np

from scp.instance import Instance


def cost_grain(instance: Instance) -> float:
    """The largest number found of which every cost is an exact multiple; 0 if none is."""
    positive = instance.costs[instance.costs > 0]
    if len(positive) == 0 or positive.min() == positive.max():
        return float(instance.costs.max())
    shift = 62 - math.frexp(positive.max())[1]
    scaled = np.ldexp(positive, shift)
    if scaled.min() < 1 or (scaled != np.floor(scaled)).any():
        return 0.0
    whole = scaled.astype(np.int64)
    # Most often a few costs already show the grain, and a remainder is quicker than a gcd.
    grain = np.gcd.reduce(whole[:1000])
    return math.ldexp(float(np.gcd.reduce(whole[whole % grain != 0], initial=grain)), -shift)


def rounded_up(bound: float | Fraction, grain: float) -> float:
    """Lift an exact bound to the next multiple of the grain, and give it as a float."""
    total = Fraction(bound)
    if grain > 0:
        total = math.ceil(total / Fraction(grain)) * Fraction(grain)
    # A cover's cost is its exact sum rounded to nearest too, and rounding keeps the order.
    return float(total)
