"""A step drops the column that loses least for its cost, and adds columns while they fit.

They fit while the solution stays cheaper than the best. Then one short row gets heavier.
"""

from typing import Any, NamedTuple

import numpy as np

from scp.solvers.toolkit.arrays import Flags, Floats, Index, Int32s, Integers, Uint32s, Uint64s
from scp.solvers.toolkit.item_lists import list_item, unlist_item
from scp.solvers.toolkit.randomness import below
from scp.solvers.toolkit.sparse import Matrix, length, span
from scp.support.jit import inlined, kernel

SIZE, COST, SHORT, STEPS, WORK, BEST_COST, RELIEVED, N_COUNTS = range(8)
MOST_RELIEVED = 64
_STRETCH = 400  # the most members that one step compares
_TENURE = 2  # the steps for which an added column stays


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
    places: Uint32s
    relieved: Uint32s  # a ring of the members whose losses have fallen lately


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
    """It also stops at a solution that is better than the best."""
    counts = state.counts
    while counts[WORK] < last_work and counts[STEPS] < last_step:
        if counts[SHORT] == 0 and counts[COST] < counts[BEST_COST]:
            return
        counts[STEPS] += 1
        counts[WORK] += 50
        if counts[SIZE] > 0:
            _drop(matrix, state, _weakest(state))
        while counts[SHORT] > 0:
            column = _best_column(
                matrix, state, state.short_rows[below(state.random, counts[SHORT])]
            )
            if counts[COST] + state.costs[column] >= counts[BEST_COST]:
                break
            _add(matrix, state, column)
        if counts[SHORT] > 0:
            row = state.short_rows[below(state.random, counts[SHORT])]
            state.weights[row] += 1
            _shift(matrix, state, state.gains, row, 1)
            _shift(matrix, state, state.losses, row, 1)


@inlined
def _weakest(state: State) -> Index:
    """Among a stretch of the members, and those whose losses have fallen lately."""
    counts = state.counts
    first = np.int64(below(state.random, counts[SIZE]))
    best = state.members[first], np.inf, counts[STEPS]
    end = first + min(counts[SIZE], _STRETCH)
    for column in state.members[first : min(end, counts[SIZE])]:
        best = _weaker(state, column, best)
    for column in state.members[: max(end - counts[SIZE], 0)]:
        best = _weaker(state, column, best)
    if counts[SIZE] > _STRETCH:
        for column in state.relieved:
            if state.chosen[column]:
                best = _weaker(state, column, best)
        end += MOST_RELIEVED
    counts[WORK] += end - first
    return best[0]


@inlined
def _weaker(state: State, column: Index, best: tuple[Any, ...]) -> tuple[Any, ...]:
    """``best`` is a column, its loss for its cost, and its last flip. The oldest wins a tie."""
    loss = state.losses[column] * state.per_cost[column]
    if loss <= best[1]:
        flipped = state.flipped_at[column]
        is_free = flipped < state.counts[STEPS] - _TENURE or loss == 0
        if is_free and (loss < best[1] or flipped < best[2]):
            return column, loss, flipped
    return best


@inlined
def _best_column(matrix: Matrix, state: State, row: Index) -> Index:
    """A short row has a column that is not chosen. One that was just dropped is the last resort."""
    best, most, oldest = np.uint32(0), -1.0, 0
    for entry in span(matrix.row_starts, row):
        column = matrix.row_columns[entry]
        gain = state.gains[column] * state.per_cost[column]
        if gain >= most and not state.chosen[column]:
            age = state.flipped_at[column]
            if age > state.counts[STEPS] - _TENURE:
                gain = 0.0
            if gain > most or (gain == most and age < oldest):
                best, most, oldest = column, gain, age
    state.counts[WORK] += 2 * length(matrix.row_starts, row)
    return best


@inlined
def _add(matrix: Matrix, state: State, column: Index) -> None:
    counts = state.counts
    state.chosen[column], state.flipped_at[column] = True, counts[STEPS]
    list_item(state.members, state.places, counts, SIZE, column)
    counts[COST] += state.costs[column]
    counts[WORK] += 3 * length(matrix.column_starts, column)
    for entry in span(matrix.column_starts, column):
        row = matrix.column_rows[entry]
        state.needs[row] -= 1
        if state.needs[row] == 0:
            _shift(matrix, state, state.gains, row, -state.weights[row])
            unlist_item(state.short_rows, state.short_places, counts, SHORT, row)
        elif state.needs[row] == -1:
            weight, relieved = state.weights[row], np.uint64(counts[RELIEVED])
            for other in span(matrix.row_starts, row):
                neighbour = matrix.row_columns[other]
                state.losses[neighbour] -= weight
                state.relieved[relieved % np.uint64(MOST_RELIEVED)] = neighbour
                relieved += np.uint64(state.chosen[neighbour] & (neighbour != column))
            counts[RELIEVED] = relieved
            counts[WORK] += 4 + length(matrix.row_starts, row)


@inlined
def _drop(matrix: Matrix, state: State, column: Index) -> None:
    counts = state.counts
    state.chosen[column], state.flipped_at[column] = False, counts[STEPS]
    unlist_item(state.members, state.places, counts, SIZE, column)
    counts[COST] -= state.costs[column]
    counts[WORK] += 3 * length(matrix.column_starts, column)
    for entry in span(matrix.column_starts, column):
        row = matrix.column_rows[entry]
        state.needs[row] += 1
        if state.needs[row] == 1:
            _shift(matrix, state, state.gains, row, state.weights[row])
            list_item(state.short_rows, state.short_places, counts, SHORT, row)
        elif state.needs[row] == 0:
            _shift(matrix, state, state.losses, row, state.weights[row])


@inlined
def _shift(matrix: Matrix, state: State, sums: Integers, row: Index, amount: int) -> None:
    for entry in span(matrix.row_starts, row):
        sums[matrix.row_columns[entry]] += amount
    state.counts[WORK] += 4 + length(matrix.row_starts, row) // 2
