"""Costs as exact whole numbers, however fine or far apart they are.

Every float is a whole multiple of some power of two. So all costs are whole multiples of one
*grain*, their greatest common divisor, and so is the cost of every cover.
"""

import math
from fractions import Fraction

import numpy as np

from scp.solvers.toolkit.arrays import Array, Floats, Integers

DIGIT_BITS = 31


class ExactCosts:
    """``grains[j] * grain`` is exactly the cost of column j."""

    def __init__(self, costs: Floats) -> None:
        self.grains, self._exponent = _whole_numbers(costs)
        self._divisor = max(int(np.gcd.reduce(self.grains)), 1)
        self.grains //= self._divisor
        self.grain = self._divisor * Fraction(2) ** self._exponent
        total_bits = (int(self.grains.sum()) * self._divisor).bit_length()
        powers = range(self._exponent, self._exponent + max(total_bits, 1), DIGIT_BITS)
        self.place_values = np.array([math.ldexp(1.0, min(power, 1023)) for power in powers])
        """What a digit is worth in each place. A sum may need over 64 bits, so kernels add costs in
        digits of `DIGIT_BITS` bits."""

    def total(self, columns: Array) -> int:
        """The cost of distinct columns, in grains."""
        return int(self.grains[columns].sum())

    def digits(self, grains: int) -> Integers:
        """A cost from 0 to the sum of all costs, as one digit for each of ``place_values``."""
        value, places = grains * self._divisor, range(len(self.place_values))
        return np.array([value >> DIGIT_BITS * place & (1 << DIGIT_BITS) - 1 for place in places])

    def at_least(self, cost: Fraction) -> int:
        """The fewest grains that reach a cost."""
        return math.ceil(cost / self.grain)


def _whole_numbers(costs: Floats) -> tuple[Array, int]:
    """Whole numbers and an exponent such that each cost is its number times 2 to that exponent."""
    if costs.sum() < 2.0**62 and (costs == np.floor(costs)).all():
        return costs.astype(np.int64), 0
    fractions, exponents = np.frexp(costs)
    mantissas = np.ldexp(fractions, 53).astype(np.int64)
    zeros = np.bitwise_count((mantissas & -mantissas) - 1).astype(np.int64)
    lowest_bits = exponents - 53 + zeros
    exponent = int(lowest_bits[costs > 0].min())
    shifts = np.where(costs > 0, lowest_bits - exponent, 0)
    # Python's own integers have no largest value.
    return (mantissas >> zeros).astype(object) << shifts.astype(object), exponent
