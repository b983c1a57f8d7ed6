"""Unordered lists, such as the uncovered rows, that gain or lose an item in constant time.

``items`` holds a list, ``places`` gives each listed item's place in it, and ``counts[size]`` is its
length. Unsigned indices spare numba's check for negative ones.
"""

import numpy as np

from scp.solvers.toolkit.arrays import Array, Index, Integers
from scp.support.jit import inlined


@inlined
def list_item(items: Array, places: Array, counts: Integers, size: int, item: Index) -> None:
    end = np.uint32(counts[size])
    items[end], places[item] = item, end
    counts[size] += 1


@inlined
def unlist_item(items: Array, places: Array, counts: Integers, size: int, item: Index) -> None:
    """The last item fills the hole."""
    counts[size] -= 1
    last, hole = items[np.uint32(counts[size])], places[item]
    items[hole], places[last] = last, hole
