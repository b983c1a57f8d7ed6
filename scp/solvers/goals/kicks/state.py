"""A solution, with what each column would gain or lose by changing sides.

Moves are chosen by *weights*: the rows' values, rounded so that a column's sum fits 31 bits.
Whether a solution is valid, and whether it is the best, goes by the values themselves.
"""

from typing import NamedTuple

import numpy as np

from scp.solvers.goals.kicks.blocks import Blocks
from scp.solvers.goals.kicks.lanes import LANES, add_to_block
from scp.solvers.toolkit.arrays import (
    Flags,
    Float32s,
    Floats,
    Index,
    Int32s,
    Integers,
    Uint16s,
    Uint32s,
    Uint64s,
)
from scp.solvers.toolkit.instructions import trailing_zeros
from scp.solvers.toolkit.item_lists import list_item, unlist_item
from scp.solvers.toolkit.sparse import length, span
from scp.support.jit import called, inlined

# Places in `counts`. LOST is the weight left uncovered, and UNCOVERED the value. HELD is the
# solution from which the round began, and DISTANCE the number of columns that differ from it.
(SIZE, COST, LOST, UNCOVERED, OPEN, QUEUED, CHANGED, PINNED, WORK, ROUNDS) = range(10)
(BUDGET, ALLOWED, HELD_COST, HELD_LOST, BEST_SIZE, BEST_LOSS, DISTANCE, N_COUNTS) = range(10, 18)
# Places in `reals`. Cost is charged at LOW a unit below the budget, and at HIGH above it.
PRICE, LOW, HIGH, COST_UNIT, USUAL_RISE, N_REALS = range(6)

NO_COLUMN: Index = -1
NO_AMOUNT = -1
"""Stands in ALLOWED under a budget. Under `at_least`, that is the value that may be left out."""


class State(NamedTuple):
    counts: Integers
    reals: Floats
    random: Uint64s
    # By row
    values: Integers
    weights: Int32s
    coverers: Int32s
    owners: Uint32s  # the exclusive or of its chosen columns, which is the column if there is one
    open_rows: Uint32s  # those that are uncovered
    open_places: Uint32s
    donors: Int32s  # a column of another solution that covers it, or NO_COLUMN
    # By column
    costs: Integers
    rough_costs: Float32s
    gains: Int32s
    losses: Int32s
    reliefs: Int32s  # all 0 between moves
    members: Uint32s
    places: Uint32s
    queue: Uint32s  # the members that may have an improving swap
    changed: Uint32s  # the columns that have changed sides in this round
    is_changed: Flags
    was_chosen: Flags
    pinned: Uint32s  # the kicked columns, which may not change back at once
    is_pinned: Flags
    is_donor: Flags
    best: Uint32s
    # By block
    chosen: Uint16s
    queued: Uint16s
    is_touched: Flags
    touched_eights: Integers  # the same flags, eight at a time
    touched: Uint32s
    picked_rows: Uint32s


@inlined
def is_chosen(state: State, column: Index) -> bool:
    return state.chosen[column // LANES] >> (column % LANES) & 1 != 0


@inlined
def wake(state: State, column: Index) -> None:
    _wake_lanes(state, column // LANES, 1 << (column % LANES))


@inlined
def _wake_lanes(state: State, block: Index, lanes: Index) -> None:
    mask = np.int64(state.chosen[block] & ~state.queued[block] & lanes)
    while mask:
        lane = trailing_zeros(mask)
        mask &= mask - 1
        state.queued[block] |= 1 << lane
        state.queue[state.counts[QUEUED]] = block * LANES + lane
        state.counts[QUEUED] += 1


@inlined
def _change_sides(state: State, column: Index) -> None:
    if not state.is_changed[column]:
        state.is_changed[column], state.was_chosen[column] = True, is_chosen(state, column)
        state.changed[state.counts[CHANGED]] = column
        state.counts[CHANGED] += 1
    state.counts[DISTANCE] += 1 if is_chosen(state, column) == state.was_chosen[column] else -1
    state.chosen[column // LANES] ^= 1 << (column % LANES)


@inlined
def add_weights(blocks: Blocks, state: State, sums: Int32s, n_rows: Index, sign: int) -> int:
    """Add the picked rows' weights to their columns' sums. List the blocks, and say how many."""
    first, last, work = len(state.chosen), 0, np.int64(0)
    for row in state.picked_rows[:n_rows]:
        start, end = blocks.word_starts[row], blocks.word_starts[row + np.uint64(1)]
        weight = np.int32(sign * state.weights[row])
        first = min(first, blocks.word_blocks[start])
        work += np.int64(end - start)
        for word in span(blocks.word_starts, row):
            block = blocks.word_blocks[word]
            add_to_block(sums, block, blocks.word_masks[word], weight)
            state.is_touched[block] = True
        last = max(last, blocks.word_blocks[end - np.uint64(1)])
    touched = 0
    for eight in range(first // 8, last // 8 + 1):
        flags, state.touched_eights[eight] = state.touched_eights[eight], 0
        while flags:
            state.touched[touched] = 8 * eight + trailing_zeros(flags) // 8
            flags &= flags - 1
            touched += 1
    state.counts[WORK] += work + 4 * touched + max(last - first, 0) // 16
    return touched


@called
def add(blocks: Blocks, state: State, column: Index) -> None:
    """Choose a column, and wake the members that now lose less."""
    counts, work = state.counts, 3 * length(blocks.column_starts, column)
    _change_sides(state, column)
    list_item(state.members, state.places, counts, SIZE, column)
    state.losses[column] = state.gains[column]
    counts[COST] += state.costs[column]
    counts[LOST] -= state.gains[column]
    picked = np.uint64(0)
    for entry in span(blocks.column_starts, column):
        row = blocks.column_rows[entry]
        state.picked_rows[picked] = row
        picked += np.uint64(state.coverers[row] == 0)
        if state.coverers[row] == 1:
            state.losses[state.owners[row]] -= state.weights[row]
            wake(state, state.owners[row])
        state.coverers[row] += 1
        state.owners[row] ^= column
    for row in state.picked_rows[:picked]:
        counts[UNCOVERED] -= state.values[row]
        unlist_item(state.open_rows, state.open_places, counts, OPEN, row)
    add_weights(blocks, state, state.gains, picked, -1)
    counts[WORK] += work


@called
def drop(blocks: Blocks, state: State, column: Index) -> None:
    """Give up a column, and wake the members whose blocks gain by that."""
    counts, work = state.counts, 3 * length(blocks.column_starts, column)
    _change_sides(state, column)
    unlist_item(state.members, state.places, counts, SIZE, column)
    counts[COST] -= state.costs[column]
    counts[LOST] += state.losses[column]
    picked = np.uint64(0)
    for entry in span(blocks.column_starts, column):
        row = blocks.column_rows[entry]
        state.coverers[row] -= 1
        state.owners[row] ^= column
        state.picked_rows[picked] = row
        picked += np.uint64(state.coverers[row] == 0)
        if state.coverers[row] == 1:
            state.losses[state.owners[row]] += state.weights[row]
    for row in state.picked_rows[:picked]:
        counts[UNCOVERED] += state.values[row]
        list_item(state.open_rows, state.open_places, counts, OPEN, row)
    for block in state.touched[: add_weights(blocks, state, state.gains, picked, 1)]:
        _wake_lanes(state, block, 0xFFFF)
    counts[WORK] += work


@inlined
def charge(state: State, cost: int) -> float:
    """What a total cost counts for, in weight."""
    over = (cost - state.counts[BUDGET]) / state.reals[COST_UNIT]
    return over * (state.reals[HIGH] if over > 0 else state.reals[LOW])


@inlined
def keep_if_best(state: State) -> None:
    """Under `at_least`, each new best lowers the budget."""
    counts = state.counts
    if counts[COST] > counts[BUDGET]:
        return
    if counts[ALLOWED] == NO_AMOUNT:
        if counts[UNCOVERED] >= counts[BEST_LOSS]:
            return
        counts[BEST_LOSS] = counts[UNCOVERED]
    elif counts[UNCOVERED] <= counts[ALLOWED]:
        counts[BEST_LOSS], counts[BUDGET] = counts[COST], counts[COST] - 1
    else:
        return
    counts[BEST_SIZE] = counts[SIZE]
    counts[WORK] += counts[SIZE] // 8
    for place in range(counts[SIZE]):
        state.best[place] = state.members[place]
