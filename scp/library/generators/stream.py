"""Random numbers that stay the same on every machine and in every release."""

import numpy as np
from numpy.typing import NDArray

from scp.library.generators.ranges import require

Integers = NDArray[np.int64]


class RandomStream:
    """SplitMix64. NumPy may change its own streams, and a spec must name one instance for good."""

    def __init__(self, seed: int) -> None:
        require(seed=(seed, 0, 2**32))
        self._seed = np.uint64(seed)
        self._drawn = 0

    def below(self, limit: int, count: int) -> Integers:
        bits = np.arange(self._drawn + 1, self._drawn + count + 1, dtype=np.uint64)
        self._drawn += count
        bits = bits * np.uint64(0x9E3779B97F4A7C15) + self._seed
        bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        return ((bits ^ (bits >> np.uint64(31))) % np.uint64(limit)).astype(np.int64)
