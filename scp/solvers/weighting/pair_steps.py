"""Row weighting for equal costs, with each swap judged as a pair.

Adding a column lowers the losses of the chosen columns that share its rows. So for each column of
an uncovered row, a step finds the best column to drop *given* that addition, and makes the best
such swap. The first two solvers of the PACE 2025 heuristic track search this way.
"""

import numpy as np

from scp.solvers.toolkit.arrays import Array, Index, Uint64s
from scp.solvers.toolkit.instructions import trailing_zeros
from scp.solvers.toolkit.randomness import below
from scp.solvers.toolkit.sparse import Matrix, length, span
from scp.solvers.weighting.pair_state import (
    BEST_SIZE,
    CURSOR,
    JOURNALED,
    MOST_CANDIDATES,
    SIZE,
    STEPS,
    UNCOVERED,
    WAITING,
    WEAKEST,
    WEIGHT_CAP,
    WORK,
    PairState,
    add,
    drop,
    shift_gains,
)
from scp.support.jit import inlined, kernel

NO_SWAP = 2**62
# How many chosen columns are sampled for a low loss: in each step, and to shrink the set.
_SAMPLE_PER_STEP, _SAMPLE_PER_DROP = 4, 64


@kernel
def search_pairs(
    matrix: Matrix,
    state: PairState,
    random: Uint64s,
    last_step: int,
    last_work: int,
    alert_below: int,
) -> None:
    """Search until a count is reached, or a cover has fewer columns than ``alert_below``."""
    counts = state.counts
    while counts[STEPS] < last_step and counts[WORK] < last_work:
        old = new = -1
        change = -1
        if counts[WAITING] > 0:
            counts[WAITING] -= 1
            column = int(np.int64(state.changes[counts[WAITING]]))
            old, new = (column, -1) if state.chosen[column] else (-1, column)
        elif counts[UNCOVERED] == 0 and counts[SIZE] < counts[BEST_SIZE]:
            _save_best(state)
            if counts[SIZE] < alert_below:
                return
        elif counts[SIZE] >= counts[BEST_SIZE]:
            counts[WEAKEST] = state.members[0]
            _sample_weakest(state, _SAMPLE_PER_DROP)
            old = counts[WEAKEST]
        else:
            counts[STEPS] += 1
            _sample_weakest(state, _SAMPLE_PER_STEP)
            row = state.uncovered[below(random, counts[UNCOVERED])]
            change, old, new = best_swap(matrix, state, row, random)
        if new >= 0:
            add(matrix, state, np.uint32(new))
        if old >= 0:
            drop(matrix, state, np.uint32(old))
        if change >= 0 and counts[UNCOVERED] > 0:
            row = state.uncovered[below(random, counts[UNCOVERED])]
            if state.rows[row]["weight"] < counts[WEIGHT_CAP]:
                state.rows[row]["weight"] += 1
                shift_gains(matrix, state, row, 1)


@inlined
def best_swap(matrix: Matrix, state: PairState, row: Index, random: Array) -> tuple[int, int, int]:
    """The least change in uncovered weight, and the columns to drop and to add for it.

    A column that the last step flipped stays as it is. Ties go to the pair left alone for longest.
    """
    best_change, best_idle, best_old, best_new = NO_SWAP, 0, -1, -1
    weakest = np.uint32(state.counts[WEAKEST])
    for candidate in range(_list_candidates(matrix, state, row, random)):
        new = state.candidates[candidate]
        gain = np.int64(state.columns[new]["gain"])
        if -gain > best_change:
            continue
        count = _sum_reliefs(matrix, state, new)
        if state.chosen[weakest]:
            state.critical[count] = weakest
            count += 1
        for place in range(count):
            old = state.critical[place]
            column = state.columns[old]
            change = column["loss"] - column["relief"] - gain
            column["relief"] = 0
            if change <= best_change and _idle(state, old) > 1:
                idle = _idle(state, old) + _idle(state, new)
                if change < best_change or idle > best_idle:
                    best_change, best_idle = change, idle
                    best_old, best_new = int(np.int64(old)), int(np.int64(new))
    return best_change, best_old, best_new


@inlined
def _list_candidates(matrix: Matrix, state: PairState, row: Index, random: Array) -> int:
    """List the row's columns that may be added; of a long row, those of greatest gain."""
    first, size, count = matrix.row_starts[row], length(matrix.row_starts, row), 0
    state.counts[WORK] += 2 * size + 60
    if size <= MOST_CANDIDATES:
        for entry in span(matrix.row_starts, row):
            column = state.candidates[count] = matrix.row_columns[entry]
            count += _idle(state, column) > 1
        return count
    offset, least = np.int64(below(random, size)), -1  # the offset breaks ties
    for number in range(offset, offset + size):
        column = matrix.row_columns[np.uint32(first + number - size * (number >= size))]
        gain = state.columns[column]["gain"]
        if gain > least and _idle(state, column) > 1:
            count = min(count + 1, MOST_CANDIDATES)
            place = count - 1
            while place > 0 and state.columns[state.candidates[place - 1]]["gain"] < gain:
                state.candidates[place] = state.candidates[place - 1]
                place -= 1
            state.candidates[place] = column
            if count == MOST_CANDIDATES:
                least = state.columns[state.candidates[count - 1]]["gain"]
    return count


@inlined
def _sum_reliefs(matrix: Matrix, state: PairState, new: Index) -> int:
    """Work out how far adding a column would lower each loss, and list those columns."""
    count = np.uint32(0)
    if len(state.masks):
        first = np.uint64(matrix.column_starts[new])
        for word in span(state.mask_starts, new):
            bits = state.masks[word]
            while bits:
                index = matrix.column_rows[first + np.uint64(trailing_zeros(bits))]
                state.critical[count] = index
                count = np.uint32(count + (state.coverers[index] == 1))
                bits &= bits - np.uint64(1)
            first += np.uint64(64)
    else:
        state.counts[WORK] += length(matrix.column_starts, new)
        for entry in span(matrix.column_starts, new):
            index = state.critical[count] = matrix.column_rows[entry]
            count = np.uint32(count + (state.coverers[index] == 1))
    for place in range(count):
        row = state.rows[state.critical[place]]
        state.critical[place] = row["owner"]
        state.columns[row["owner"]]["relief"] += row["weight"]
    state.counts[WORK] += 6 * count + 30
    return int(np.int64(count))


@inlined
def _sample_weakest(state: PairState, samples: int) -> None:
    """Look at the next few chosen columns, and keep the one of least loss seen so far."""
    counts = state.counts
    weakest, least = np.uint32(counts[WEAKEST]), NO_SWAP
    if state.chosen[weakest] and _idle(state, weakest) > 1:
        least = state.columns[weakest]["loss"]
    for _ in range(min(samples, counts[SIZE])):
        counts[CURSOR] = counts[CURSOR] + 1 if counts[CURSOR] + 1 < counts[SIZE] else 0
        column = state.members[np.uint32(counts[CURSOR])]
        loss = state.columns[column]["loss"]
        if loss <= least and _idle(state, column) > (1 if loss < least else _idle(state, weakest)):
            weakest, least = column, loss
    counts[WEAKEST] = weakest
    counts[WORK] += 4 * samples


@inlined
def _idle(state: PairState, column: Index) -> int:
    """The steps since a column was flipped; at least 2 for one that no step has flipped."""
    flipped = state.columns[column]["flipped"]
    return int(np.int64(np.uint32(state.counts[STEPS] - flipped)) + 2 * (flipped == 0))


@inlined
def _save_best(state: PairState) -> None:
    counts = state.counts
    if counts[JOURNALED] > len(state.journal):
        for column in range(len(state.best)):
            state.best[column] = state.chosen[column]
    else:
        for column in state.journal[: counts[JOURNALED]]:
            state.best[column] = state.chosen[column]
    counts[BEST_SIZE], counts[JOURNALED] = counts[SIZE], 0
