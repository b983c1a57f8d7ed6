"""A round: kick the solution in one place, descend, and keep the change or undo it by annealing.

The cost may stray from the budget, at a charge. Its *price* rises while the solution that is held
costs too much, and falls while it costs too little, so the search keeps crossing the budget.
"""

import math

import numpy as np

from scp.solvers.goals.kicks.blocks import Blocks
from scp.solvers.goals.kicks.descent import move_far, swap_next
from scp.solvers.goals.kicks.kicking import graft, kick
from scp.solvers.goals.kicks.lanes import LANES, add_to_block
from scp.solvers.goals.kicks.state import (
    BUDGET,
    CHANGED,
    COST,
    DISTANCE,
    HELD_COST,
    HELD_LOST,
    HIGH,
    LOST,
    LOW,
    PINNED,
    PRICE,
    QUEUED,
    ROUNDS,
    USUAL_RISE,
    WORK,
    State,
    add,
    charge,
    drop,
    is_chosen,
    keep_if_best,
    wake,
)
from scp.solvers.toolkit.arrays import Uint32s
from scp.solvers.toolkit.randomness import uniform
from scp.solvers.toolkit.sparse import span
from scp.support.jit import inlined, kernel

_PRICE_STEP = 1.002
_LEAST_PRICE, _MOST_PRICE = 1e-3, 1e15
_REMEMBERED_RISES = 200


@kernel
def begin(blocks: Blocks, state: State, columns: Uint32s) -> None:
    """Choose the first columns, in a state where all rows are open and all gains 0."""
    for row in range(len(state.weights)):
        for word in span(blocks.word_starts, row):
            block, mask = blocks.word_blocks[word], blocks.word_masks[word]
            add_to_block(state.gains, block, mask, state.weights[row])
    for column in columns:
        add(blocks, state, np.int64(column))
        wake(state, column)
    keep_if_best(state)


@kernel
def anneal(
    blocks: Blocks,
    state: State,
    heat: float,
    spread: float,
    grafts: float,
    last_work: int,
    last_round: int,
) -> None:
    """Make moves, one at a time, so that it can stop anywhere. The settings explain the floats."""
    counts, reals = state.counts, state.reals
    while counts[WORK] < last_work and counts[ROUNDS] < last_round:
        reals[LOW], reals[HIGH] = reals[PRICE] / spread, reals[PRICE] * spread
        is_back = counts[DISTANCE] == 0 and counts[ROUNDS] > 0
        if not is_back and counts[QUEUED] > 0:
            swap_next(blocks, state)
        elif not is_back and move_far(blocks, state):
            pass
        elif counts[PINNED] > 0:
            for column in state.pinned[: counts[PINNED]]:
                state.is_pinned[column] = False
                wake(state, column)
            counts[PINNED] = 0
        else:
            _keep_or_undo(blocks, state, heat)
            if uniform(state.random) >= grafts or not graft(blocks, state):
                kick(blocks, state)
        keep_if_best(state)


@inlined
def _keep_or_undo(blocks: Blocks, state: State, heat: float) -> None:
    counts, reals = state.counts, state.reals
    rise = counts[LOST] - counts[HELD_LOST] + charge(state, counts[COST])
    rise -= charge(state, counts[HELD_COST])
    is_kept = rise <= 0 or counts[ROUNDS] == 0
    if not is_kept:
        reals[USUAL_RISE] += (rise - reals[USUAL_RISE]) / min(counts[ROUNDS], _REMEMBERED_RISES)
        is_kept = rise < -heat * reals[USUAL_RISE] * math.log(1 - uniform(state.random))
    changed = state.changed[: counts[CHANGED]]
    if is_kept:
        counts[HELD_LOST], counts[HELD_COST] = counts[LOST], counts[COST]
    else:  # adding first leaves fewer rows uncovered on the way
        for column in changed:
            if state.was_chosen[column] and not is_chosen(state, column):
                add(blocks, state, np.int64(column))
        for column in changed:
            if is_chosen(state, column) and not state.was_chosen[column]:
                drop(blocks, state, np.int64(column))
    for column in state.queue[: counts[QUEUED]]:
        state.queued[column // LANES] = 0
    for column in changed:
        state.is_changed[column] = False
    counts[CHANGED] = counts[QUEUED] = counts[DISTANCE] = 0
    counts[ROUNDS] += 1
    counts[WORK] += 100
    if counts[COST] > counts[BUDGET]:
        reals[PRICE] = min(reals[PRICE] * _PRICE_STEP, _MOST_PRICE)
    elif counts[COST] < counts[BUDGET]:
        reals[PRICE] = max(reals[PRICE] / _PRICE_STEP, _LEAST_PRICE)
