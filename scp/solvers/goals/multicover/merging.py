"""Improve a solution with those regions of a search's state that are complete and no dearer.

On a map the search is ahead of its best solution in some places, and behind it in others. The
columns in which the two differ form a *region* if they share rows that their common columns leave
short. Each region can be taken from either side, whatever is done with the others.
"""

from typing import NamedTuple

import numpy as np

from scp.solvers.toolkit.arrays import Flags, Index, Int32s, Integers, Uint32s
from scp.solvers.toolkit.sparse import Matrix, length, span
from scp.support.jit import inlined, kernel

_REFUSED = 2**61


class Merged(NamedTuple):
    chosen: Flags
    needs: Int32s
    parents: Uint32s  # a forest over the columns, with a tree for each region
    rises: Integers  # at a region's root, what taking it would add to the cost
    links: Int32s  # for each row, a differing column in it; -1 between calls


@kernel
def merge(
    matrix: Matrix, merged: Merged, differing: Uint32s, costs: Integers, other_needs: Int32s
) -> int:
    """Flip the differing columns of each region that is worth it. Give the work."""
    work = 0
    for column in differing:
        merged.parents[column], merged.rises[column] = column, 0
        work += 8 * length(matrix.column_starts, column)
        if merged.chosen[column]:
            _shift_needs(matrix, merged, column, 1)
    for column in differing:
        for entry in span(matrix.column_starts, column):
            row = matrix.column_rows[entry]
            if merged.needs[row] > 0:
                if merged.links[row] >= 0:
                    merged.parents[_root(merged, merged.links[row])] = _root(merged, column)
                merged.links[row] = column
    for column in differing:
        root = _root(merged, column)
        merged.rises[root] += -costs[column] if merged.chosen[column] else costs[column]
        for entry in span(matrix.column_starts, column):
            row = matrix.column_rows[entry]
            merged.links[row] = -1
            if merged.needs[row] > 0 and other_needs[row] > 0:
                merged.rises[root] = _REFUSED
    for column in differing:
        merged.chosen[column] ^= merged.rises[_root(merged, column)] <= 0
        if merged.chosen[column]:
            _shift_needs(matrix, merged, column, -1)
    return work


@inlined
def _shift_needs(matrix: Matrix, merged: Merged, column: Index, amount: int) -> None:
    for entry in span(matrix.column_starts, column):
        merged.needs[matrix.column_rows[entry]] += amount


@inlined
def _root(merged: Merged, column: Index) -> Index:
    parents, root = merged.parents, np.uint32(column)
    while parents[root] != root:
        parents[root] = parents[parents[root]]
        root = parents[root]
    return root
