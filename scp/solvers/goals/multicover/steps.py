"""A step drops the column that loses least for its cost, and adds columns while they fit.

They fit while the solution stays cheaper than the best. Rows that are then still short get heavier.
"""

from typing import NamedTuple

import numpy as np

from scp.solvers.toolkit.arrays import Flags, Floats, Index, Int32s, Integers, Uint32s, Uint64s
from scp.solvers.toolkit.randomness import below
from scp.solvers.toolkit.sparse import Matrix, length, span
from scp.support.jit import inlined, kernel

SIZE, COST, SHORT, STEPS, WORK, BEST_SIZE, BEST_COST, SAMPLE, TENURE, ALL, N_COUNTS = range(11)


class State(NamedTuple):
    counts: Integers
    random: Uint64s
    # By row
    weights: Integers
    needs: Int32s  # below 0 where it has columns to spare
    short_rows: Uint32s
    short_places: Uint32s
    # By column
    costs: Integers
    per_cost: Floats
    gains: Integers  # the weight of its short rows
    losses: Integers  # the weight of its rows that have none to spare
    chosen: Flags
    flipped_at: Integers
    members: Uint32s
    best: Uint32s


@kernel
def begin(matrix: Matrix, state: State, columns: Uint32s) -> None:
    """Choose the first columns, in a state where all rows are short and all sums 0."""
    for row in range(len(state.weights)):
        _shift(matrix, state, state.gains, row, state.weights[row])
        _shift(matrix, state, state.losses, row, state.weights[row])
    for column in columns:
        _add(matrix, state, column)


@kernel
def search(matrix: Matrix, state: State, last_work: int, last_step: int) -> None:
    counts = state.counts
    while counts[WORK] < last_work and counts[STEPS] < last_step:
        counts[STEPS] += 1
        counts[WORK] += 50
        if counts[SHORT] == 0 and counts[COST] < counts[BEST_COST]:
            counts[BEST_COST], counts[BEST_SIZE] = counts[COST], counts[SIZE]
            for place in range(counts[SIZE]):
                state.best[place] = state.members[place]
        if counts[SIZE] > 0:
            _drop(matrix, state, _weakest_place(state))
        while counts[SHORT] > 0:
            column = _best_column(
                matrix, state, state.short_rows[below(state.random, counts[SHORT])]
            )
            if counts[COST] + state.costs[column] >= counts[BEST_COST]:
                break
            _add(matrix, state, column)
        for _ in range(min(counts[SHORT], counts[ALL])):
            row = state.short_rows[below(state.random, counts[SHORT])]
            state.weights[row] += 1
            _shift(matrix, state, state.gains, row, 1)
            _shift(matrix, state, state.losses, row, 1)


@inlined
def _weakest_place(state: State) -> Index:
    """Among a stretch of the members. The oldest wins a tie, and the newest are spared."""
    counts = state.counts
    size = min(counts[SIZE], counts[SAMPLE])
    place = weakest = np.int64(below(state.random, counts[SIZE]))
    least, oldest = np.inf, counts[STEPS]
    for _ in range(size):
        column = state.members[np.uint64(place)]
        loss = state.losses[column] * state.per_cost[column]
        if loss <= least:
            age = state.flipped_at[column]
            if (loss < least or age < oldest) and (
                age < counts[STEPS] - counts[TENURE] or loss == 0
            ):
                weakest, least, oldest = place, loss, age
        place = place + 1 if place + 1 < counts[SIZE] else 0
    counts[WORK] += size
    return weakest


@inlined
def _best_column(matrix: Matrix, state: State, row: Index) -> Index:
    """A short row has a column that is not chosen. One that was just dropped is the last resort."""
    best, most, oldest = np.uint32(0), -1.0, 0
    for entry in span(matrix.row_starts, row):
        column = matrix.row_columns[entry]
        gain = state.gains[column] * state.per_cost[column]
        if gain >= most and not state.chosen[column]:
            age = state.flipped_at[column]
            if age >= state.counts[STEPS] - (state.counts[TENURE] - 1):
                gain = 0.0
            if gain > most or (gain == most and age < oldest):
                best, most, oldest = column, gain, age
    state.counts[WORK] += 2 * length(matrix.row_starts, row)
    return best


@inlined
def _add(matrix: Matrix, state: State, column: Index) -> None:
    counts = state.counts
    state.chosen[column], state.flipped_at[column] = True, counts[STEPS]
    state.members[counts[SIZE]] = column
    counts[SIZE] += 1
    counts[COST] += state.costs[column]
    counts[WORK] += 3 * length(matrix.column_starts, column)
    for entry in span(matrix.column_starts, column):
        row = matrix.column_rows[entry]
        state.needs[row] -= 1
        if state.needs[row] == 0:
            _shift(matrix, state, state.gains, row, -state.weights[row])
            counts[SHORT] -= 1
            last, place = state.short_rows[counts[SHORT]], state.short_places[row]
            state.short_rows[place], state.short_places[last] = last, place
        elif state.needs[row] == -1:
            _shift(matrix, state, state.losses, row, -state.weights[row])


@inlined
def _drop(matrix: Matrix, state: State, place: Index) -> None:
    counts, column = state.counts, state.members[place]
    state.chosen[column], state.flipped_at[column] = False, counts[STEPS]
    counts[SIZE] -= 1
    counts[COST] -= state.costs[column]
    state.members[place] = state.members[counts[SIZE]]
    counts[WORK] += 3 * length(matrix.column_starts, column)
    for entry in span(matrix.column_starts, column):
        row = matrix.column_rows[entry]
        state.needs[row] += 1
        if state.needs[row] == 1:
            _shift(matrix, state, state.gains, row, state.weights[row])
            state.short_rows[counts[SHORT]], state.short_places[row] = row, counts[SHORT]
            counts[SHORT] += 1
        elif state.needs[row] == 0:
            _shift(matrix, state, state.losses, row, state.weights[row])


@inlined
def _shift(matrix: Matrix, state: State, sums: Integers, row: Index, amount: int) -> None:
    for entry in span(matrix.row_starts, row):
        sums[matrix.row_columns[entry]] += amount
    state.counts[WORK] += 4 + length(matrix.row_starts, row) // 2
