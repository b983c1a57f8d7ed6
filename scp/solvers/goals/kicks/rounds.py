"""A round: kick the solution in one place, descend, and keep the change or undo it by annealing."""

import math
from typing import NamedTuple

import numpy as np

from scp.solvers.goals.kicks.blocks import Blocks
from scp.solvers.goals.kicks.descent import move_far, swap_next
from scp.solvers.goals.kicks.lanes import LANES, add_to_block, lowest_lane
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
    NO_COLUMN,
    OPEN,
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
from scp.solvers.toolkit.arrays import Index, Uint32s
from scp.solvers.toolkit.randomness import below, uniform
from scp.solvers.toolkit.sparse import length, span
from scp.support.jit import inlined, kernel


class Tuning(NamedTuple):
    heat: float
    """The temperature, as a share of the usual rise in energy of a round that makes it worse."""
    spread: float
    """Cost is charged at the price times this above the budget, and divided by this below it."""
    price_step: float
    most_kicks: float
    adds: float
    drops: float
    open_share: float
    grafts: float
    most_grafted: float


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
def anneal(blocks: Blocks, state: State, tuning: Tuning, last_work: int, last_round: int) -> None:
    counts, reals = state.counts, state.reals
    while counts[WORK] < last_work and counts[ROUNDS] < last_round:
        reals[LOW], reals[HIGH] = reals[PRICE] / tuning.spread, reals[PRICE] * tuning.spread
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
            _keep_or_undo(blocks, state, tuning)
            if uniform(state.random) >= tuning.grafts or not _graft(blocks, state, tuning):
                _kick(blocks, state, tuning)
        keep_if_best(state)


@inlined
def _rise(state: State) -> float:
    counts = state.counts
    charged = charge(state, counts[COST]) - charge(state, counts[HELD_COST])
    return counts[LOST] - counts[HELD_LOST] + charged


@inlined
def _keep_or_undo(blocks: Blocks, state: State, tuning: Tuning) -> None:
    counts, reals = state.counts, state.reals
    rise = _rise(state)
    is_kept = rise <= 0 or counts[ROUNDS] == 0
    if not is_kept:
        reals[USUAL_RISE] += (rise - reals[USUAL_RISE]) / min(counts[ROUNDS], 200)
        is_kept = rise < -tuning.heat * reals[USUAL_RISE] * math.log(1 - uniform(state.random))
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
        reals[PRICE] *= tuning.price_step
    elif counts[COST] < counts[BUDGET]:
        reals[PRICE] = max(reals[PRICE] / tuning.price_step, 1e-3)


@inlined
def _kick(blocks: Blocks, state: State, tuning: Tuning) -> None:
    """Add, drop or move a few columns that lie near each other, and pin them."""
    counts, random = state.counts, state.random
    row = below(random, len(state.weights))
    if counts[OPEN] > 0 and uniform(random) < tuning.open_share:
        row = state.open_rows[below(random, counts[OPEN])]
    for _ in range(1 + int(tuning.most_kicks * uniform(random))):
        column, kind = _column_of(blocks, state, row), uniform(random)
        if not is_chosen(state, column) and not state.is_pinned[column]:
            member = -1
            for _ in range(8):
                near = _row_of(blocks, state, column)
                if state.coverers[near] == 1:
                    member = np.int64(state.owners[near])
            if member >= 0 and state.is_pinned[member]:
                member = -1
            if kind >= tuning.drops or member < 0:
                add(blocks, state, column)
                _pin(state, column)
            if kind < 1 - tuning.adds and member >= 0:
                drop(blocks, state, member)
                _pin(state, member)
        row = _row_of(blocks, state, _column_of(blocks, state, _row_of(blocks, state, column)))


@inlined
def _graft(blocks: Blocks, state: State, tuning: Tuning) -> bool:
    """Make a region like the donor solution, if a place is found where they differ.

    A donor's column evicts the members that it overlaps, and their rows call for more columns.
    """
    counts, column = state.counts, NO_COLUMN
    for _ in range(20):
        column = np.int64(state.donors[below(state.random, len(state.donors))])
        if column != NO_COLUMN and not is_chosen(state, column):
            break
    else:
        return False
    most = tuning.most_grafted ** uniform(state.random)
    add(blocks, state, column)
    at = 0
    while at < min(counts[CHANGED], most):
        column = np.int64(state.changed[at])
        at += 1
        for entry in span(blocks.column_starts, column):
            row = blocks.column_rows[entry]
            if not state.is_donor[column]:
                if state.coverers[row] == 0 and state.donors[row] != NO_COLUMN:
                    add(blocks, state, np.int64(state.donors[row]))
            elif state.coverers[row] == 2 and not state.is_donor[state.owners[row] ^ column]:
                drop(blocks, state, np.int64(state.owners[row] ^ column))
    for column in state.changed[: counts[CHANGED]]:
        wake(state, column)
    return True


@inlined
def _pin(state: State, column: Index) -> None:
    state.is_pinned[column] = True
    state.pinned[state.counts[PINNED]] = column
    state.counts[PINNED] += 1


@inlined
def _row_of(blocks: Blocks, state: State, column: Index) -> Index:
    size = length(blocks.column_starts, column)
    return blocks.column_rows[blocks.column_starts[column] + below(state.random, size)]


@inlined
def _column_of(blocks: Blocks, state: State, row: Index) -> int:
    word = blocks.word_starts[row] + below(state.random, length(blocks.word_starts, row))
    mask, turn = np.int64(blocks.word_masks[word]), np.int64(below(state.random, LANES))
    lane = (lowest_lane((mask | mask << LANES) >> turn) + turn) % LANES
    return np.int64(blocks.word_blocks[word]) * LANES + lane
