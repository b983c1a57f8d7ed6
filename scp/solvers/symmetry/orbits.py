"""Orbits of columns. An array of orbits gives each column the least column of its orbit."""

from collections.abc import Iterable

import numpy as np

from scp.solvers.toolkit.arrays import Array, Int32s
from scp.support.jit import kernel


def identity(n_columns: int) -> Array:
    """The permutation that moves nothing, which is also the orbits of the trivial group."""
    return np.arange(n_columns, dtype=np.int32)


def orbits_of(generators: Iterable[Array], n_columns: int) -> Array:
    orbits = identity(n_columns)
    for generator in generators:
        merge_orbits(orbits, generator)
    return orbits


def count_orbits(orbits: Array) -> int:
    return int(np.count_nonzero(orbits == identity(len(orbits))))


@kernel
def merge_orbits(orbits: Int32s, permutation: Int32s) -> int:
    """Join each column's orbit with that of its image, and say how many orbits are left."""
    for column in range(len(orbits)):
        first, second = orbits[column], orbits[permutation[column]]
        # Rem's union-find: every link points to a lesser column.
        while orbits[first] != orbits[second]:
            if orbits[first] < orbits[second]:
                first, second = second, first
            parent = orbits[first]
            orbits[first] = orbits[second]
            first = parent
    n_orbits = 0
    for column in range(len(orbits)):
        orbits[column] = orbits[orbits[column]]
        n_orbits += orbits[column] == column
    return n_orbits
