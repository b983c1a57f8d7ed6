"""Costs as the proof engines count them: in grains, and for kernels in digits."""

import math
from fractions import Fraction

import numpy as np

from scp.instance.costs import ExactCosts
from scp.solvers.toolkit.arrays import Array, Floats, Integers

DIGIT_BITS = 31


class ProofCosts(ExactCosts):
    """Each cost is taken at its floating-point value, as the kernels see it."""

    def __init__(self, costs: Floats) -> None:
        super().__init__(costs, as_floats=True)
        self._divisor = self.grain.numerator
        exponent = 1 - self.grain.denominator.bit_length()
        total_bits = (int(self.grains.sum()) * self._divisor).bit_length()
        powers = range(exponent, exponent + max(total_bits, 1), DIGIT_BITS)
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
