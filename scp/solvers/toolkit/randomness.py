"""SplitMix64 with its state in an array: 3 ns a draw inside a kernel, and the same everywhere."""

import numpy as np

from scp.solvers.toolkit.arrays import Array, Floats, Index, Uint64s
from scp.support.jit import inlined, kernel


def seeded(seed: int) -> Array:
    state = np.array([seed], dtype=np.uint64)
    _scramble(state)
    return state


def uniforms(state: Array, count: int) -> Array:
    values = np.empty(count)
    _fill(state, values)
    return values


@inlined
def draw(state: Array) -> np.uint64:
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def below(state: Array, bound: Index) -> np.uint32:
    """A whole number from 0 to ``bound - 1``."""
    return np.uint32(((draw(state) >> np.uint64(32)) * np.uint64(bound)) >> np.uint64(32))


@inlined
def uniform(state: Array) -> float:
    """A number from 0 up to, but not including, 1."""
    return float(np.int64(draw(state) >> np.uint64(11))) * 2.0**-53


@kernel
def _scramble(state: Uint64s) -> None:
    state[0] = draw(state)


@kernel
def _fill(state: Uint64s, values: Floats) -> None:
    for place in range(len(values)):
        values[place] = uniform(state)
