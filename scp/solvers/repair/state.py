"""What the repair keeps between pauses, and how a choice or an exclusion updates it.

There are three layers. ``cover`` is the last cover. ``chosen`` starts equal to it in an attempt,
and may leave rows uncovered. ``values`` holds what the attempt has decided or deduced so far, and
``chosen`` follows those. An attempt succeeds as soon as ``chosen`` covers every row, so it touches
only the region that the change affects.
"""

from typing import Annotated, NamedTuple

import numpy as np

from scp.instance import Instance
from scp.solvers.repair.matching import Matching
from scp.solvers.toolkit.arrays import Array, Flags, Index, Int8s, Int32s, Integers, Uint32s
from scp.solvers.toolkit.item_lists import list_item, unlist_item
from scp.solvers.toolkit.sparse import Matrix, length, span
from scp.support.jit import inlined

(
    SIZE,  # of the cover
    WORK,
    UNCOVERED,
    TRAIL,  # its length
    PROPAGATED,  # how much of the trail has had its consequences drawn
    FOLLOWED,  # how much of the trail `chosen` agrees with
    LEVEL,
    CLAUSES_END,
    LAST_CLAUSES_END,  # the last that leaves an attempt room for a full set of rows
    TOUCHED,
    STAMP,  # counts the moves to the front of the queue
    TARGET,  # the surplus column of the current attempt, or NONE
    CONFLICTS,  # in this attempt
    FIRST_STAMP,  # STAMP, TRAIL and CLAUSES_END before this attempt
    FIRST_TRAIL,
    FIRST_CLAUSES_END,
    NEWEST,  # the head of the queue of pairs that were in conflicts
    CURSOR,  # every pair before this one in that queue has a value
) = range(18)

NONE = -1
EXCLUDED, OPEN, TAKEN = -1, 0, 1
TIERS = 10

# A clause is its size, the next clause in the lists of its two watched columns, and its columns.
# The first two columns are the watched ones. A row of two columns has no clause, and is written to
# the place SCRATCH when it is needed as one.
NEXT, COLUMNS = 1, 3
SCRATCH = 0
_LEARNT_ROOM = 1_000_000

_COLUMN = np.dtype([("level", "i4"), ("reason", "i4")])
_LINK = np.dtype([("newer", "i4"), ("older", "i4"), ("stamp", "i8")])


class Effort(NamedTuple):
    """What outlasts a change of cover."""

    tiers: Int8s
    """For each column, how many attempts on it have run out of conflicts."""
    budgets: Integers
    """For each tier, the conflicts that an attempt may have."""
    spent: Integers
    """For each tier, its conflicts so far, less a reward for each success."""


class State(NamedTuple):
    counts: Integers  # indexed by the names above
    cover: Flags
    chosen: Flags
    coverers: Int32s  # by row: how many chosen columns cover it
    uncovered: Uint32s
    uncovered_places: Uint32s
    touched: Uint32s  # the columns in which `chosen` and `cover` may differ
    is_touched: Flags
    values: Int8s  # both columns of a surplus pair are TAKEN
    trail: Uint32s  # the excluded columns, in order
    level_starts: Int32s
    columns: Annotated[
        Array, _COLUMN
    ]  # `reason` is a clause, NONE, or -2 - c for the row of two columns with c
    watches: Int32s  # by column: the first clause that watches it
    clauses: Int32s
    seen: Flags
    learnt: Uint32s
    links: Annotated[Array, _LINK]  # by the lower column of a pair
    first_waiting: Int32s  # by tier: a list of surplus columns
    next_waiting: Int32s


def new_effort(n_columns: int, first_conflicts: int, growth: int) -> Effort:
    budgets = first_conflicts * growth ** np.arange(TIERS, dtype=np.int64)
    return Effort(np.zeros(n_columns, np.int8), budgets, np.zeros(TIERS, np.int64))


def new_state(instance: Instance, matching: Matching, cover: Array) -> State:
    """A state whose rows are still to be loaded. The cover must have a column of each pair."""
    n_rows, n_columns, mates = instance.n_rows, instance.n_columns, matching.mates
    counts = np.zeros(CURSOR + 1, np.int64)
    counts[[SIZE, CLAUSES_END, TARGET]] = len(cover), COLUMNS + 2, NONE
    chosen = np.zeros(n_columns, np.bool_)
    chosen[cover] = True
    values = (chosen & chosen[mates]).astype(np.int8)
    values[~chosen & (mates == np.arange(n_columns))] = EXCLUDED
    # Room for the rows, for those that one attempt adds, and for learnt clauses.
    row_room = instance.n_entries + COLUMNS * n_rows
    clauses = np.empty(2 * row_room + 2 * n_columns + _LEARNT_ROOM, np.int32)
    clauses[SCRATCH], counts[LAST_CLAUSES_END] = 2, len(clauses) - row_room
    return State(
        counts=counts,
        cover=chosen.copy(),
        chosen=chosen,
        coverers=np.empty(n_rows, np.int32),
        uncovered=np.empty(n_rows, np.uint32),
        uncovered_places=np.empty(n_rows, np.uint32),
        touched=np.empty(n_columns, np.uint32),
        is_touched=np.zeros(n_columns, np.bool_),
        values=values,
        trail=np.empty(n_columns, np.uint32),
        level_starts=np.empty(n_columns + 1, np.int32),
        columns=np.zeros(n_columns, _COLUMN),
        watches=np.full(n_columns, NONE, np.int32),
        clauses=clauses,
        seen=np.zeros(n_columns, np.bool_),
        learnt=np.empty(n_columns, np.uint32),
        links=np.zeros(n_columns, _LINK),
        first_waiting=np.full(TIERS, NONE, np.int32),
        next_waiting=np.empty(n_columns, np.int32),
    )


@inlined
def exclude(matching: Matching, state: State, column: Index, reason: Index) -> None:
    """Rule a column out, which takes its mate."""
    state.values[np.uint32(matching.mates[column])] = TAKEN
    state.values[column] = EXCLUDED
    state.columns[column]["level"], state.columns[column]["reason"] = state.counts[LEVEL], reason
    state.trail[np.uint32(state.counts[TRAIL])] = column
    state.counts[TRAIL] += 1


@inlined
def take(matching: Matching, state: State, column: Index, reason: Index) -> None:
    exclude(matching, state, np.uint32(matching.mates[column]), reason)


@inlined
def undo(matching: Matching, state: State, level: Index, trail: Index) -> None:
    """Go back to that level and length of the trail. ``chosen`` stays as it is."""
    counts = state.counts
    counts[WORK] += 3 * (counts[TRAIL] - trail)
    for column in state.trail[trail : counts[TRAIL]]:
        state.values[column] = state.values[np.uint32(matching.mates[column])] = OPEN
    counts[LEVEL], counts[TRAIL] = level, trail
    counts[PROPAGATED] = min(counts[PROPAGATED], trail)
    counts[FOLLOWED] = min(counts[FOLLOWED], trail)


@inlined
def follow_trail(matrix: Matrix, matching: Matching, state: State) -> None:
    for column in state.trail[state.counts[FOLLOWED] : state.counts[TRAIL]]:
        if state.chosen[column]:
            flip(matrix, state, np.uint32(matching.mates[column]))
            flip(matrix, state, column)
    state.counts[FOLLOWED] = state.counts[TRAIL]


@inlined
def flip(matrix: Matrix, state: State, column: Index) -> None:
    counts = state.counts
    counts[WORK] += 2 * length(matrix.column_starts, column) + 15
    if not state.is_touched[column]:
        state.is_touched[column], state.touched[np.uint32(counts[TOUCHED])] = True, column
        counts[TOUCHED] += 1
    state.chosen[column] = not state.chosen[column]
    if state.chosen[column]:
        for entry in span(matrix.column_starts, column):
            row = matrix.column_rows[entry]
            state.coverers[row] += 1
            if state.coverers[row] == 1:
                unlist_item(state.uncovered, state.uncovered_places, counts, UNCOVERED, row)
    else:
        for entry in span(matrix.column_starts, column):
            row = matrix.column_rows[entry]
            state.coverers[row] -= 1
            if state.coverers[row] == 0:
                list_item(state.uncovered, state.uncovered_places, counts, UNCOVERED, row)
