"""Find the best of the candidate flips.

A candidate either drops a chosen column, or adds a column that covers an uncovered row. Its
*change* is what it would add to the objective, so the lowest change is the best.

One pass finds the best change, and a second lists the columns that have it. Two simple passes are
quicker than one whose branches the processor cannot predict.
"""

import numpy as np

from scp.solvers.grasp.walk import CHOSEN, INFINITY, SCAN_NUMBER, UNCOVERED, UNCOVERED_ENTRIES, Walk
from scp.solvers.toolkit.arrays import Array, Index
from scp.solvers.toolkit.sparse import Matrix, span
from scp.support.jit import inlined


@inlined
def best_drop_change(walk: Walk) -> int:
    least = INFINITY
    for slot in range(np.uint32(walk.totals[CHOSEN])):
        least = min(least, walk.drop_changes[slot])
    return least


@inlined
def best_add_change(matrix: Matrix, walk: Walk) -> int:
    least = INFINITY
    # With many uncovered rows, it is quicker to look at every column than to go through the rows.
    if walk.totals[UNCOVERED_ENTRIES] > len(walk.gains) // 2:
        for column in range(np.uint32(len(walk.gains))):
            change = walk.costs[column] - walk.gains[column]
            least = min(least, change if walk.gains[column] > 0 else INFINITY)
        return least
    for place in range(np.uint32(walk.totals[UNCOVERED])):
        for entry in span(matrix.row_starts, walk.uncovered[place]):
            row_column = matrix.row_columns[entry]
            least = min(least, walk.costs[row_column] - walk.gains[row_column])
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
    walk.totals[SCAN_NUMBER] += 1
    scan = walk.totals[SCAN_NUMBER]
    for place in range(np.uint32(walk.totals[UNCOVERED])):
        for entry in span(matrix.row_starts, walk.uncovered[place]):
            row_column = matrix.row_columns[entry]
            change = walk.costs[row_column] - walk.gains[row_column]
            if change <= most and walk.seen[row_column] != scan:
                walk.seen[row_column] = scan
                out[np.uint32(count)] = row_column
                count += 1
    return count
