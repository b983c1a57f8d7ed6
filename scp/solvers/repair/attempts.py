"""An attempt tries to do without one surplus column, within a budget of conflicts.

A column whose attempt runs out of conflicts waits in the next *tier*, which has a larger budget.
The tiers get equal numbers of conflicts, but one that succeeds gets more.
"""

import numpy as np

from scp.solvers.repair.clauses import add_row, propagate, remove_clauses_from
from scp.solvers.repair.learning import decide, learn
from scp.solvers.repair.matching import Matching
from scp.solvers.repair.state import (
    CLAUSES_END,
    COLUMNS,
    CONFLICTS,
    CURSOR,
    FIRST_CLAUSES_END,
    FIRST_STAMP,
    FIRST_TRAIL,
    LAST_CLAUSES_END,
    LEVEL,
    NEWEST,
    NONE,
    OPEN,
    SIZE,
    STAMP,
    TAKEN,
    TARGET,
    TIERS,
    TOUCHED,
    TRAIL,
    UNCOVERED,
    WORK,
    Effort,
    State,
    exclude,
    flip,
    follow_trail,
    undo,
)
from scp.solvers.toolkit.arrays import Array, Index, Integers, Uint64s
from scp.solvers.toolkit.randomness import below
from scp.solvers.toolkit.sparse import Matrix, length, span
from scp.support.jit import inlined, kernel

_SUCCEEDED, _IMPOSSIBLE, _OUT_OF_CONFLICTS, _UNDECIDED = range(4)


@kernel
def load_rows(matrix: Matrix, matching: Matching, state: State, first: int, end: int) -> None:
    """The cover satisfies whatever follows from the rows, so this cannot meet a conflict."""
    for row in range(first, end):
        coverers = 0
        for entry in span(matrix.row_starts, row):
            coverers += state.chosen[matrix.row_columns[entry]]
        state.coverers[row] = coverers
        if coverers == 1 or length(matrix.row_starts, row) > 2:
            add_row(matrix, matching, state, row)


@kernel
def enlist(state: State, effort: Effort, surplus: Integers) -> None:
    for column in surplus:
        _wait(state, effort, column)


@kernel
def attempt(
    matrix: Matrix,
    matching: Matching,
    state: State,
    effort: Effort,
    random: Uint64s,
    last_work: int,
) -> bool:
    """Make attempts until the work reaches ``last_work``. False if no more can be made."""
    counts = state.counts
    while counts[WORK] < last_work:
        conflict, outcome = propagate(matching, state), _UNDECIDED
        if counts[TARGET] == NONE:
            is_full = counts[CLAUSES_END] > counts[LAST_CLAUSES_END]
            if is_full or not _choose_target(state, effort):
                return False
            if not _begin(matrix, matching, state, random):
                outcome = _IMPOSSIBLE
        elif conflict == NONE:
            follow_trail(matrix, matching, state)
            if counts[UNCOVERED] == 0:
                outcome = _SUCCEEDED
            else:
                decide(matrix, matching, state, random)
        elif counts[LEVEL] == 0:
            outcome = _IMPOSSIBLE
        elif counts[CONFLICTS] >= effort.budgets[effort.tiers[counts[TARGET]]] or (
            counts[CLAUSES_END] + COLUMNS + len(state.values) > len(state.clauses)
        ):
            outcome = _OUT_OF_CONFLICTS
        else:
            counts[CONFLICTS] += 1
            learn(matching, state, conflict)
        if outcome != _UNDECIDED:
            _end(matrix, matching, state, effort, outcome)
    return True


@inlined
def _wait(state: State, effort: Effort, column: Index) -> None:
    tier = effort.tiers[column]
    state.next_waiting[column], state.first_waiting[tier] = state.first_waiting[tier], column


@inlined
def _choose_target(state: State, effort: Effort) -> bool:
    best, least = NONE, 2**62
    for tier in range(TIERS):
        if state.first_waiting[tier] != NONE and effort.spent[tier] + effort.budgets[tier] < least:
            best, least = tier, effort.spent[tier] + effort.budgets[tier]
    if best != NONE:
        column = state.counts[TARGET] = state.first_waiting[best]
        state.first_waiting[best] = state.next_waiting[column]
    return best != NONE


@inlined
def _begin(matrix: Matrix, matching: Matching, state: State, random: Array) -> bool:
    """Open the target's pair, and enforce its rows. False if that is plainly impossible."""
    counts = state.counts
    column = np.uint32(counts[TARGET])
    mate = np.uint32(matching.mates[column])
    counts[FIRST_TRAIL], counts[FIRST_CLAUSES_END] = counts[TRAIL], counts[CLAUSES_END]
    counts[CONFLICTS], counts[NEWEST], counts[CURSOR] = 0, NONE, NONE
    counts[FIRST_STAMP] = counts[STAMP]
    counts[WORK] += 100
    state.values[column] = state.values[mate] = OPEN
    flip(matrix, state, column if below(random, 2) else mate)
    if mate == column:
        exclude(matching, state, column, NONE)
    for side in range(1 + (mate != column)):
        for entry in span(matrix.column_starts, mate if side else column):
            if not add_row(matrix, matching, state, matrix.column_rows[entry]):
                return False
    return True


@inlined
def _end(matrix: Matrix, matching: Matching, state: State, effort: Effort, outcome: int) -> None:
    counts = state.counts
    column, counts[TARGET] = counts[TARGET], NONE
    tier = effort.tiers[column]
    effort.spent[tier] += counts[CONFLICTS] + 1
    trail = np.int64(state.level_starts[0]) if counts[LEVEL] > 0 else counts[TRAIL]
    undo(matching, state, 0, trail if outcome == _SUCCEEDED else counts[FIRST_TRAIL])
    if outcome == _SUCCEEDED:
        counts[SIZE] -= 1
        effort.spent[tier] //= 2
    else:
        # What was learnt rests on the target's rows, which no longer have to be enforced.
        remove_clauses_from(state, counts[FIRST_CLAUSES_END])
        state.values[column] = state.values[matching.mates[column]] = TAKEN
    for touched in state.touched[: counts[TOUCHED]]:
        if outcome == _SUCCEEDED:
            state.cover[touched] = state.chosen[touched]
        elif state.cover[touched] != state.chosen[touched]:
            flip(matrix, state, touched)
        state.is_touched[touched] = False
    counts[TOUCHED] = 0
    if outcome == _OUT_OF_CONFLICTS and tier + 1 < TIERS:
        effort.tiers[column] += 1
        _wait(state, effort, column)
