"""The moves that lower the *energy*: the weight left uncovered, plus the charge for the cost."""

import numpy as np

from scp.solvers.goals.kicks.blocks import Blocks
from scp.solvers.goals.kicks.lanes import LANES, clear_block, lanes_above
from scp.solvers.goals.kicks.state import (
    BUDGET,
    COST,
    COST_UNIT,
    HIGH,
    LOW,
    NO_COLUMN,
    QUEUED,
    SIZE,
    WORK,
    State,
    add,
    add_weights,
    charge,
    drop,
    is_chosen,
    wake,
)
from scp.solvers.toolkit.arrays import Index
from scp.solvers.toolkit.instructions import trailing_zeros
from scp.solvers.toolkit.randomness import below
from scp.solvers.toolkit.sparse import length, span
from scp.support.jit import inlined

_WINDOW = 2048  # the most members, and the most blocks, that one look across the solution takes in
_LEAST_GAIN = 1e-3  # below it, rounding could make moves go round in circles


@inlined
def swap_next(blocks: Blocks, state: State) -> None:
    """Take a member from the queue, and swap it for the best column that shares a row of its own.

    A column's *relief* is the weight that it would save of what the member alone covers.
    """
    counts = state.counts
    place = below(state.random, counts[QUEUED])
    counts[QUEUED] -= 1
    member, state.queue[place] = np.int64(state.queue[place]), state.queue[counts[QUEUED]]
    state.queued[member // LANES] ^= 1 << (member % LANES)
    if state.is_pinned[member] or not is_chosen(state, member):
        return
    picked = np.uint64(0)
    for entry in span(blocks.column_starts, member):
        state.picked_rows[picked] = row = blocks.column_rows[entry]
        picked += np.uint64(state.coverers[row] == 1)
    touched = add_weights(blocks, state, state.reliefs, picked, 1)
    rest, loss = counts[COST] - state.costs[member], state.losses[member]
    best, most = NO_COLUMN, _LEAST_GAIN - charge(state, counts[COST])
    for block in state.touched[:touched]:
        best, most = _best_in(state, block, rest, loss, best, most)
        clear_block(state.reliefs, block)
    counts[WORK] += 20 + length(blocks.column_starts, member)
    if best != NO_COLUMN:
        add(blocks, state, best)
        drop(blocks, state, member)


@inlined
def move_far(blocks: Blocks, state: State) -> bool:
    """Drop the weakest member, add the best column, or both. Say whether any of that helped."""
    counts, cost = state.counts, state.counts[COST]
    weakest, least = NO_COLUMN, np.inf
    first, end = _window(state, counts[SIZE])
    for member in state.members[first:end]:
        energy = state.losses[member] + charge(state, cost - state.costs[member])
        if energy < least and not state.is_pinned[member]:
            weakest, least = np.int64(member), energy
    best, most = NO_COLUMN, -np.inf
    for block in range(*_window(state, len(state.chosen))):
        best, most = _best_in(state, block, cost, np.int32(0), best, most)
    counts[WORK] += 3 * (end - first) + 2 * min(len(state.chosen), _WINDOW)

    both = np.inf
    if best != NO_COLUMN and weakest != NO_COLUMN:
        both = charge(state, cost - state.costs[weakest] + state.costs[best])
        both += state.losses[weakest] - state.gains[best]
    lowest = min(least, -most, both)
    if lowest >= charge(state, cost) - _LEAST_GAIN:
        return False
    if lowest < least:
        add(blocks, state, best)
        wake(state, best)
    if lowest == least or lowest < -most:
        drop(blocks, state, weakest)
    return True


@inlined
def _window(state: State, size: Index) -> tuple[Index, Index]:
    if size <= _WINDOW:
        return 0, size
    end = np.int64(below(state.random, size + _WINDOW))
    return max(end - _WINDOW, 0), min(end + 1, size)


@inlined
def _best_in(
    state: State, block: Index, rest: int, loss: Index, best: int, most: float
) -> tuple[int, float]:
    """The better of ``best`` and the block's columns, beside others that cost ``rest``."""
    reals = state.reals
    terms = (rest - state.counts[BUDGET]) / reals[COST_UNIT], reals[LOW], reals[HIGH], most
    mask = lanes_above(state.gains, state.reliefs, state.rough_costs, block, loss, terms)
    mask &= ~np.int64(state.chosen[block])
    while mask:
        column = np.int64(block) * LANES + trailing_zeros(mask)
        mask &= mask - 1
        won = state.gains[column] + state.reliefs[column]
        net = won - loss - charge(state, rest + state.costs[column])
        if net > most and won > 0 and not state.is_pinned[column]:
            best, most = column, net
    return best, most
