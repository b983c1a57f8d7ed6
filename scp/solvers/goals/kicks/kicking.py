"""The two ways in which a round begins: a random kick, and a graft from another solution."""

import numpy as np

from scp.solvers.goals.kicks.blocks import Blocks
from scp.solvers.goals.kicks.lanes import LANES
from scp.solvers.goals.kicks.state import (
    CHANGED,
    NO_COLUMN,
    OPEN,
    PINNED,
    State,
    add,
    drop,
    is_chosen,
    wake,
)
from scp.solvers.toolkit.arrays import Index
from scp.solvers.toolkit.instructions import trailing_zeros
from scp.solvers.toolkit.randomness import below, uniform
from scp.solvers.toolkit.sparse import length, span
from scp.support.jit import inlined

_MOST_KICKS = 2
_ONLY_DROPS, _ONLY_ADDS = 0.15, 0.35  # the other kicks move a member
_AT_OPEN_ROWS = 0.5
_MOST_GRAFTED = 30.0
_TRIES = 12


@inlined
def kick(blocks: Blocks, state: State) -> None:
    """Add, drop or move a few columns that lie near each other, and pin them."""
    counts, random = state.counts, state.random
    row = below(random, len(state.weights))
    if counts[OPEN] > 0 and uniform(random) < _AT_OPEN_ROWS:
        row = state.open_rows[below(random, counts[OPEN])]
    for _ in range(1 + np.int64(below(random, _MOST_KICKS))):
        column, kind = _column_of(blocks, state, row), uniform(random)
        if not is_chosen(state, column) and not state.is_pinned[column]:
            member = _member_near(blocks, state, column)
            if kind >= _ONLY_DROPS or member == NO_COLUMN:
                add(blocks, state, column)
                _pin(state, column)
            if kind < 1 - _ONLY_ADDS and member != NO_COLUMN:
                drop(blocks, state, member)
                _pin(state, member)
        row = _row_of(blocks, state, _column_of(blocks, state, _row_of(blocks, state, column)))


@inlined
def graft(blocks: Blocks, state: State) -> bool:
    """Make a region like the donor solution. Say whether a place was found where they differ.

    A donor's column evicts the members that it overlaps, and their rows call for more columns.
    """
    counts, column = state.counts, NO_COLUMN
    for _ in range(2 * _TRIES):
        column = np.int64(state.donors[below(state.random, len(state.donors))])
        if column != NO_COLUMN and not is_chosen(state, column):
            break
    else:
        return False
    add(blocks, state, column)
    most, done = _MOST_GRAFTED ** uniform(state.random), 0
    while done < min(counts[CHANGED], most):
        column = np.int64(state.changed[done])
        done += 1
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
def _member_near(blocks: Blocks, state: State, column: Index) -> Index:
    for _ in range(_TRIES):
        row = _row_of(blocks, state, column)
        if state.coverers[row] == 1 and not state.is_pinned[state.owners[row]]:
            return np.int64(state.owners[row])
    return NO_COLUMN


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
    lane = (trailing_zeros((mask | mask << LANES) >> turn) + turn) % LANES
    return np.int64(blocks.word_blocks[word]) * LANES + lane
