"""The state of the improvement phase, and the flip that keeps its scores up to date.

The objective is the cost of the chosen columns plus a penalty for each uncovered row: the cost
of that row's cheapest column. With unit costs it is chosen columns + uncovered rows.
"""

from typing import NamedTuple

import numpy as np

from scp.instance import Instance
from scp.solvers.toolkit.arrays import Array, Index
from scp.solvers.toolkit.sparse import Matrix, cheapest_per_row, length, span
from scp.solvers.toolkit.whole_costs import whole_costs
from scp.support.jit import inlined, kernel

CHOSEN, UNCOVERED, UNCOVERED_ENTRIES, COST, BEST_COST, SCANS = range(6)
NOT_CHOSEN = np.uint32(2**32 - 1)
NEVER = 2**62


class Walk(NamedTuple):
    costs: Array
    penalties: Array
    totals: Array  # indexed by the names above
    gains: Array  # by column: the penalties of the uncovered rows that it covers
    slots: Array  # by column: its place in `chosen`, or NOT_CHOSEN
    chosen: Array
    drop_changes: Array  # by slot: what dropping that column does to the objective
    coverers: Array  # by row: how many chosen columns cover it
    owners: Array  # by row: the XOR of those columns, which names a sole coverer at once
    uncovered: Array
    places: Array  # by row: its place in `uncovered`
    seen: Array  # by column: the last scan that listed it
    ties: Array
    firsts: Array


def new_walk(instance: Instance) -> Walk:
    n_rows, n_columns = instance.n_rows, instance.n_columns
    costs = whole_costs(instance)
    return Walk(
        costs=costs,
        penalties=cheapest_per_row(instance, costs),
        totals=np.array([0, 0, 0, 0, NEVER, 0], np.int64),
        gains=np.zeros(n_columns, np.int64),
        slots=np.full(n_columns, NOT_CHOSEN),
        chosen=np.zeros(n_columns, np.uint32),
        drop_changes=np.zeros(n_columns, np.int64),
        coverers=np.zeros(n_rows, np.uint32),
        owners=np.zeros(n_rows, np.uint32),
        uncovered=np.zeros(n_rows, np.uint32),
        places=np.zeros(n_rows, np.uint32),
        seen=np.zeros(n_columns, np.int64),
        ties=np.zeros(n_columns + 1, np.uint32),
        firsts=np.zeros(n_columns + 1, np.uint32),
    )


def chosen_columns(walk: Walk) -> Array:
    return walk.chosen[: walk.totals[CHOSEN]]


@kernel
def start_from(matrix: Matrix, walk: Walk, cover: Array) -> None:
    """Put the walk on a cover."""
    walk.gains[:] = 0
    walk.slots[:] = NOT_CHOSEN
    walk.coverers[:] = 0
    walk.owners[:] = 0
    walk.totals[:BEST_COST] = 0
    for column in cover:
        _enlist(walk, column, 0)
        for entry in span(matrix.column_starts, column):
            walk.coverers[matrix.column_rows[entry]] += 1
            walk.owners[matrix.column_rows[entry]] ^= column
    for row in range(len(walk.coverers)):
        if walk.coverers[row] == 1:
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
    _enlist(walk, column, int(walk.gains[column]))
    for entry in span(matrix.column_starts, column):
        row = matrix.column_rows[entry]
        coverers, owner = walk.coverers[row], walk.owners[row]
        walk.coverers[row], walk.owners[row] = coverers + 1, owner ^ column
        if coverers == 1:
            walk.drop_changes[walk.slots[owner]] -= walk.penalties[row]
        elif coverers == 0:
            walk.totals[UNCOVERED] -= 1
            walk.totals[UNCOVERED_ENTRIES] -= length(matrix.row_starts, row)
            last = walk.uncovered[np.uint32(walk.totals[UNCOVERED])]
            walk.uncovered[walk.places[row]], walk.places[last] = last, walk.places[row]
            _shift_gains(matrix, walk, row, -walk.penalties[row])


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
        coverers, owner = walk.coverers[row] - 1, np.uint32(walk.owners[row] ^ column)
        walk.coverers[row], walk.owners[row] = coverers, owner
        if coverers == 1:
            walk.drop_changes[walk.slots[owner]] += walk.penalties[row]
        elif coverers == 0:
            place = np.uint32(walk.totals[UNCOVERED])
            walk.uncovered[place], walk.places[row] = row, place
            walk.totals[UNCOVERED] += 1
            walk.totals[UNCOVERED_ENTRIES] += length(matrix.row_starts, row)
            _shift_gains(matrix, walk, row, walk.penalties[row])


@inlined
def _enlist(walk: Walk, column: Index, loss: int) -> None:
    slot = np.uint32(walk.totals[CHOSEN])
    walk.chosen[slot], walk.slots[column] = column, slot
    walk.drop_changes[slot] = loss - walk.costs[column]
    walk.totals[CHOSEN] += 1
    walk.totals[COST] += walk.costs[column]


@inlined
def _shift_gains(matrix: Matrix, walk: Walk, row: Index, amount: int) -> None:
    for entry in span(matrix.row_starts, row):
        walk.gains[matrix.row_columns[entry]] += amount
