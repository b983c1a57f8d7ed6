"""The loop of the single-flip search: drop a column, add those that fit, and raise weights."""

import numpy as np

from scp.solvers.toolkit.arrays import Array, Index, Uint32s, Uint64s
from scp.solvers.toolkit.randomness import below
from scp.solvers.toolkit.sparse import Matrix, span
from scp.solvers.weighting.flips import add, drop, shift_gains
from scp.solvers.weighting.least_loss import least_slot
from scp.solvers.weighting.overlaps import has_table, sum_lane_gains, take_best_lane
from scp.solvers.weighting.state import (
    BEST_COST,
    CHEAPEST,
    CLOCK,
    CLOCK_LIMIT,
    COST,
    EMPTY,
    FREE,
    JOURNALED,
    RAISED_ROWS,
    SLOTS,
    STEPS,
    UNCOVERED,
    WAITING,
    WEIGHT_CAP,
    WORK,
    State,
)
from scp.support.jit import inlined, kernel

PAUSED, ALERTED, NEAR_OVERFLOW = range(3)


@kernel
def search(
    matrix: Matrix, state: State, random: Uint64s, last_step: int, last_work: int, alert_below: int
) -> int:
    """Search until a count is reached, a cover costs less than ``alert_below``, or a weight or
    the clock is about to overflow. Say which.
    """
    counts = state.counts
    while counts[STEPS] < last_step and counts[WORK] < last_work:
        if counts[CLOCK] >= counts[CLOCK_LIMIT]:
            return NEAR_OVERFLOW
        if counts[UNCOVERED] == 0 and counts[WAITING] == 0:
            if counts[COST] < counts[BEST_COST]:
                _save_best(state)
                if counts[COST] < alert_below:
                    return ALERTED
        else:
            column = _next_addition(matrix, state, random)
            if column != EMPTY:
                add(matrix, state, column)
                continue
            counts[STEPS] += 1
            if not _raise_weights(matrix, state, random):
                return NEAR_OVERFLOW
        if counts[FREE] < counts[SLOTS]:
            drop(matrix, state, least_slot(state))
    return PAUSED


@kernel
def drop_slots(matrix: Matrix, state: State, slots: Uint32s) -> None:
    for slot in slots:
        drop(matrix, state, slot)


@inlined
def _next_addition(matrix: Matrix, state: State, random: Array) -> np.uint32:
    """The best column of a random uncovered row, or EMPTY if it would not beat the best cover."""
    counts = state.counts
    if counts[WAITING] > 0:
        counts[WAITING] -= 1
        return state.start[counts[WAITING]]
    room = counts[BEST_COST] - counts[COST]
    if counts[CHEAPEST] >= room:
        return EMPTY
    row = state.uncovered[below(random, counts[UNCOVERED])]
    if has_table(state):
        column = _best_column_by_table(matrix, state, row, random)
    else:
        column = _best_column(matrix, state, row)
    return column if state.costs[column] < room else EMPTY


@inlined
def _best_column(matrix: Matrix, state: State, row: Index) -> Index:
    """The greatest gain per cost, and among equals the column left alone for longest."""
    best, best_changed = np.float32(-1), np.uint32(0)
    best_column = matrix.row_columns[matrix.row_starts[row]]
    for entry in span(matrix.row_starts, row):
        column = matrix.row_columns[entry]
        value = np.float32(state.gains[column]) * state.columns[column]["inverse_cost"]
        if value >= best:
            changed = state.columns[column]["changed"]
            if (value > best or changed < best_changed) and _may_return(matrix, state, column):
                best, best_changed, best_column = value, changed, column
    return best_column


@inlined
def _best_column_by_table(matrix: Matrix, state: State, row: Index, random: Array) -> Index:
    """The greatest gain per cost, and among equals any."""
    sum_lane_gains(state, row)
    first = matrix.row_starts[row]
    while True:
        lane = take_best_lane(state, row, random)
        if lane == EMPTY:
            return matrix.row_columns[first]
        if _may_return(matrix, state, matrix.row_columns[first + lane]):
            return matrix.row_columns[first + lane]


@inlined
def _may_return(matrix: Matrix, state: State, column: Index) -> bool:
    """Configuration checking: a dropped column waits until one that shares a row has flipped."""
    dropped = state.columns[column]["changed"]
    if dropped == 0:
        return True
    if dropped == state.counts[CLOCK]:
        return False
    for entry in span(matrix.column_starts, column):
        if state.rows[matrix.column_rows[entry]]["changed"] > dropped:
            return True
    return False


@inlined
def _raise_weights(matrix: Matrix, state: State, random: Array) -> bool:
    count = state.counts[UNCOVERED]
    first = np.int64(below(random, count))
    for place in range(min(count, state.counts[RAISED_ROWS])):
        row = state.uncovered[np.uint32(first + place - count * (first + place >= count))]
        if state.rows[row]["weight"] >= state.counts[WEIGHT_CAP]:
            return False
        state.rows[row]["weight"] += 1
        shift_gains(matrix, state, row, 1)
    return True


@inlined
def _save_best(state: State) -> None:
    counts = state.counts
    counts[BEST_COST] = counts[COST]
    overflowed = counts[JOURNALED] > len(state.journal)
    for place in range(counts[SLOTS] if overflowed else counts[JOURNALED]):
        slot = place if overflowed else np.int64(state.journal[place])
        state.best_members[slot] = state.members[slot]
    counts[JOURNALED] = 0
