"""The state of the local search, and the flip that keeps it up to date.

A *flip* adds a column to the chosen ones, or drops one. The *walk* is the search's path from flip
to flip, on which rows may be uncovered.

The search lowers an objective: the cost of the chosen columns, plus a penalty for each uncovered
row. A row's penalty is the cost of its cheapest column. With unit costs, the objective is the
number of chosen columns plus the number of uncovered rows.
"""

from typing import NamedTuple

import numpy as np

from scp.instance import Instance, cheapest_per_row
from scp.solvers.toolkit.arrays import Array, Index, Integers, Uint32s
from scp.solvers.toolkit.item_lists import list_item, unlist_item
from scp.solvers.toolkit.sparse import Matrix, length, span
from scp.solvers.toolkit.whole_costs import whole_costs
from scp.support.jit import inlined, kernel

(
    CHOSEN,  # how many columns are chosen
    UNCOVERED,  # how many rows are uncovered
    UNCOVERED_ENTRIES,  # the sum of those rows' lengths
    COST,  # of the chosen columns, without penalties
    BEST_COST,  # of the best cover so far
    SCAN_NUMBER,  # counts the scans for candidates, so that `seen` never needs clearing
) = range(6)
NOT_CHOSEN = np.uint32(2**32 - 1)
INFINITY = 2**62


class Walk(NamedTuple):
    costs: Integers
    penalties: Integers  # by row
    totals: Integers  # indexed by the names above
    gains: Integers  # by column: the penalties of the uncovered rows that it covers
    slots: Uint32s  # by column: its place in `chosen`, or NOT_CHOSEN
    chosen: Uint32s  # by slot: the chosen column
    drop_changes: Integers  # by slot: what dropping that column does to the objective
    cover_counts: Uint32s  # by row: how many chosen columns cover it
    owners: Uint32s  # by row: the XOR of those columns, which names the column if there is just one
    uncovered: Uint32s  # the uncovered rows, in any order
    places: Uint32s  # by row: its place in `uncovered`
    seen: Integers  # by column: the last scan that listed it
    ties: Uint32s  # room to list the equally good flips
    first_flips: Uint32s  # room to list the flips with which BestDualFlip may begin


def new_walk(instance: Instance) -> Walk:
    n_rows, n_columns = instance.n_rows, instance.n_columns
    costs = whole_costs(instance)
    return Walk(
        costs=costs,
        penalties=cheapest_per_row(instance, costs),
        totals=np.array([0, 0, 0, 0, INFINITY, 0], np.int64),
        gains=np.zeros(n_columns, np.int64),
        slots=np.full(n_columns, NOT_CHOSEN),
        chosen=np.zeros(n_columns, np.uint32),
        drop_changes=np.zeros(n_columns, np.int64),
        cover_counts=np.zeros(n_rows, np.uint32),
        owners=np.zeros(n_rows, np.uint32),
        uncovered=np.zeros(n_rows, np.uint32),
        places=np.zeros(n_rows, np.uint32),
        seen=np.zeros(n_columns, np.int64),
        ties=np.zeros(n_columns + 1, np.uint32),
        first_flips=np.zeros(n_columns + 1, np.uint32),
    )


def chosen_columns(walk: Walk) -> Array:
    return walk.chosen[: walk.totals[CHOSEN]]


@kernel
def start_from(matrix: Matrix, walk: Walk, cover: Uint32s) -> None:
    """Make the columns of a cover the chosen ones, and compute all scores afresh."""
    walk.gains[:] = 0
    walk.slots[:] = NOT_CHOSEN
    walk.cover_counts[:] = 0
    walk.owners[:] = 0
    walk.totals[:BEST_COST] = 0
    for column in cover:
        _append_chosen(walk, column, 0)
        for entry in span(matrix.column_starts, column):
            walk.cover_counts[matrix.column_rows[entry]] += 1
            walk.owners[matrix.column_rows[entry]] ^= column
    for row in range(len(walk.cover_counts)):
        if walk.cover_counts[row] == 1:
            walk.drop_changes[walk.slots[walk.owners[row]]] += walk.penalties[row]


@inlined
def is_chosen(walk: Walk, column: Index) -> bool:
    return walk.slots[column] != NOT_CHOSEN


@inlined
def flip_change(walk: Walk, column: Index) -> int:
    """What flipping a column would do to the objective."""
    if is_chosen(walk, column):
        return int(walk.drop_changes[walk.slots[column]])
    return int(walk.costs[column] - walk.gains[column])


@inlined
def flip(matrix: Matrix, walk: Walk, column: Index) -> None:
    if is_chosen(walk, column):
        _drop(matrix, walk, np.uint32(column))
    else:
        _add(matrix, walk, np.uint32(column))


@inlined
def _add(matrix: Matrix, walk: Walk, column: Index) -> None:
    _append_chosen(walk, column, int(walk.gains[column]))
    for entry in span(matrix.column_starts, column):
        row = matrix.column_rows[entry]
        count, owner = walk.cover_counts[row], walk.owners[row]
        walk.cover_counts[row], walk.owners[row] = count + 1, owner ^ column
        if count == 1:
            walk.drop_changes[walk.slots[owner]] -= walk.penalties[row]
        elif count == 0:
            unlist_item(walk.uncovered, walk.places, walk.totals, UNCOVERED, row)
            walk.totals[UNCOVERED_ENTRIES] -= length(matrix.row_starts, row)
            _add_to_gains(matrix, walk, row, -walk.penalties[row])


@inlined
def _drop(matrix: Matrix, walk: Walk, column: Index) -> None:
    walk.totals[CHOSEN] -= 1
    walk.totals[COST] -= walk.costs[column]
    slot, end = walk.slots[column], np.uint32(walk.totals[CHOSEN])
    walk.chosen[slot], walk.drop_changes[slot] = walk.chosen[end], walk.drop_changes[end]
    walk.slots[walk.chosen[slot]] = slot
    walk.slots[column] = NOT_CHOSEN
    for entry in span(matrix.column_starts, column):
        row = matrix.column_rows[entry]
        count, owner = walk.cover_counts[row] - 1, np.uint32(walk.owners[row] ^ column)
        walk.cover_counts[row], walk.owners[row] = count, owner
        if count == 1:
            walk.drop_changes[walk.slots[owner]] += walk.penalties[row]
        elif count == 0:
            list_item(walk.uncovered, walk.places, walk.totals, UNCOVERED, row)
            walk.totals[UNCOVERED_ENTRIES] += length(matrix.row_starts, row)
            _add_to_gains(matrix, walk, row, walk.penalties[row])


@inlined
def _append_chosen(walk: Walk, column: Index, loss: int) -> None:
    """``loss`` is the sum of the penalties of the rows that only this column covers."""
    slot = np.uint32(walk.totals[CHOSEN])
    walk.chosen[slot], walk.slots[column] = column, slot
    walk.drop_changes[slot] = loss - walk.costs[column]
    walk.totals[CHOSEN] += 1
    walk.totals[COST] += walk.costs[column]


@inlined
def _add_to_gains(matrix: Matrix, walk: Walk, row: Index, amount: int) -> None:
    for entry in span(matrix.row_starts, row):
        walk.gains[matrix.row_columns[entry]] += amount
