"""Reading many rows or columns at once, outside kernels."""

import numpy as np

from scp.instance import Indices
from scp.solvers.toolkit.arrays import Array


def entries_of(starts: Indices, entries: Indices, lines: Array) -> tuple[Array, Array]:
    """The entries of some rows or columns, one line after another, and how many each line has."""
    firsts = starts[lines].astype(np.intp)
    sizes = starts[lines + 1] - firsts
    places = np.repeat(firsts - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum())
    return entries[places], sizes
