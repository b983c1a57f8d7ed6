"""Searching the candidate flips: the chosen columns, and those that cover an uncovered row.

Each search takes two passes with no unpredictable branch: one finds the least change, and one
lists the columns that reach it.
"""

import numpy as np

from scp.solvers.grasp.walk import CHOSEN, NEVER, SCANS, UNCOVERED, UNCOVERED_ENTRIES, Walk
from scp.solvers.toolkit.arrays import Array, Index
from scp.solvers.toolkit.sparse import Matrix, span
from scp.support.jit import inlined


@inlined
def least_drop(walk: Walk) -> int:
    least = NEVER
    for slot in range(np.uint32(walk.totals[CHOSEN])):
        least = min(least, walk.drop_changes[slot])
    return least


@inlined
def least_add(matrix: Matrix, walk: Walk) -> int:
    least = NEVER
    if walk.totals[UNCOVERED_ENTRIES] > len(walk.gains) // 2:  # a vector sweep is then quicker
        for column in range(np.uint32(len(walk.gains))):
            change = walk.costs[column] - walk.gains[column]
            least = min(least, change if walk.gains[column] > 0 else NEVER)
        return least
    for place in range(np.uint32(walk.totals[UNCOVERED])):
        for entry in span(matrix.row_starts, walk.uncovered[place]):
            neighbour = matrix.row_columns[entry]
            least = min(least, walk.costs[neighbour] - walk.gains[neighbour])
    return least


@inlined
def list_drops(walk: Walk, most: int, out: Array, count: Index) -> Index:
    """Append the drops that change the objective by ``most`` or less, and give the new count."""
    for slot in range(np.uint32(walk.totals[CHOSEN])):
        out[np.uint32(count)] = walk.chosen[slot]
        count += walk.drop_changes[slot] <= most
    return count


@inlined
def list_adds(matrix: Matrix, walk: Walk, most: int, out: Array, count: Index) -> Index:
    """Append the additions that change the objective by ``most`` or less, once each."""
    if walk.totals[UNCOVERED_ENTRIES] > len(walk.gains):
        for column in range(np.uint32(len(walk.gains))):
            if walk.costs[column] - walk.gains[column] <= most and walk.gains[column] > 0:
                out[np.uint32(count)] = column
                count += 1
        return count
    walk.totals[SCANS] += 1
    scan = walk.totals[SCANS]
    for place in range(np.uint32(walk.totals[UNCOVERED])):
        for entry in span(matrix.row_starts, walk.uncovered[place]):
            neighbour = matrix.row_columns[entry]
            change = walk.costs[neighbour] - walk.gains[neighbour]
            if change <= most and walk.seen[neighbour] != scan:
                walk.seen[neighbour] = scan
                out[np.uint32(count)] = neighbour
                count += 1
    return count
