"""Random elements of a group, by product replacement (Celler and others, 1995)."""

import math
from collections.abc import Sequence
from random import Random

import numpy as np

from scp.solvers.symmetry.orbits import identity, orbits_of
from scp.solvers.toolkit.arrays import Array

_LEAST_POOL_SIZE = 6
_FIRST_STEPS_PER_ELEMENT, _STEPS_PER_DRAW = 4, 2


class RandomElements:
    """Keeps a pool of generators, and keeps replacing one by its product with another."""

    def __init__(self, generators: Sequence[Array], random: Random) -> None:
        self._pool = list(generators) * math.ceil(_LEAST_POOL_SIZE / len(generators))
        self._product = identity(len(generators[0]))
        self._random = random
        self._mix(_FIRST_STEPS_PER_ELEMENT * len(self._pool))

    def draw(self) -> Array:
        """A nearly uniform element, but never the identity."""
        while True:
            self._mix(_STEPS_PER_DRAW)
            if (self._product != identity(len(self._product))).any():
                return self._product

    def draw_power(self) -> Array:
        """A random power of a random element, but never the identity.

        Most elements of a large group have long cycles. Their powers have small orders as well.
        """
        element = self.draw()
        order, new_order = order_of(element), 1
        while new_order == 1:
            for prime, times in _prime_factors(order).items():
                new_order *= prime ** self._random.randint(0, times)
        return power(element, order // new_order)

    def _mix(self, steps: int) -> None:
        pool = self._pool
        for _ in range(steps):
            first = self._random.randrange(len(pool))
            second = first - self._random.randrange(1, len(pool))
            pool[first] = pool[first].take(pool[second])
            self._product = self._product.take(pool[first])


def order_of(permutation: Array) -> int:
    cycle_lengths = np.bincount(orbits_of([permutation], len(permutation)))
    distinct_lengths = np.flatnonzero(np.bincount(cycle_lengths)[1:]) + 1
    return math.lcm(*distinct_lengths.tolist())


def power(permutation: Array, exponent: int) -> Array:
    result = identity(len(permutation))
    for bit in f"{exponent:b}":
        result = result.take(result)
        if bit == "1":
            result = result.take(permutation)
    return result


def _prime_factors(number: int) -> dict[int, int]:
    """Trial division. No prime in a permutation's order is greater than its length."""
    factors: dict[int, int] = {}
    divisor = 2
    while number > 1:
        if number % divisor:
            divisor += 1
        else:
            factors[divisor] = factors.get(divisor, 0) + 1
            number //= divisor
    return factors
