"""Learn a clause from each conflict, and decide next on the pairs of the latest conflicts.

The clause is that of the first unique implication point. The order of decisions is a move-to-front
queue, which each attempt starts empty. Restarts and shortened clauses gained nothing in attempts
this short.
"""

import numpy as np

from scp.solvers.repair.clauses import add_clause
from scp.solvers.repair.matching import Matching
from scp.solvers.repair.state import (
    COLUMNS,
    CURSOR,
    EXCLUDED,
    FIRST_STAMP,
    LEVEL,
    NEWEST,
    NONE,
    OPEN,
    SCRATCH,
    STAMP,
    TRAIL,
    WORK,
    State,
    exclude,
    take,
    undo,
)
from scp.solvers.toolkit.arrays import Array, Index
from scp.solvers.toolkit.randomness import below
from scp.solvers.toolkit.sparse import Matrix, length, span
from scp.support.jit import inlined


@inlined
def learn(matching: Matching, state: State, conflict: int) -> None:
    """Add a clause that rules the conflict out, go back to where it takes a column, and take it."""
    learnt, size, level = state.learnt, _resolve(matching, state, conflict), 0
    for place in range(1, size):
        column = learnt[place]
        state.seen[column] = False
        if state.columns[column]["level"] > level:
            level = state.columns[column]["level"]
            learnt[1], learnt[place] = column, learnt[1]
    undo(matching, state, level, np.int64(state.level_starts[level]))
    take(matching, state, learnt[0], add_clause(state, size) if size > 1 else NONE)
    state.counts[CURSOR] = state.counts[NEWEST]


@inlined
def _resolve(matching: Matching, state: State, clause: int) -> int:
    """Resolve until one column of this level is left. Put it first in ``learnt``; give the size."""
    clauses, counts = state.clauses, state.counts
    size, unresolved, place = 1, 0, counts[TRAIL]
    while True:
        counts[WORK] += 3 * clauses[clause] + 20
        for entry in range(clause + COLUMNS, clause + COLUMNS + clauses[clause]):
            column = np.uint32(clauses[entry])
            if state.values[column] != EXCLUDED or state.seen[column]:
                continue
            level = state.columns[column]["level"]
            if level > 0:
                state.seen[column] = True
                _move_to_front(state, _pair_of(matching, column))
                if level == counts[LEVEL]:
                    unresolved += 1
                else:
                    state.learnt[size] = column
                    size += 1
        place -= 1
        while not state.seen[state.trail[place]]:
            place -= 1
        column = state.trail[place]
        state.seen[column] = False
        unresolved -= 1
        if unresolved == 0:
            state.learnt[0] = column
            return size
        clause = state.columns[column]["reason"]
        if clause < NONE:
            clauses[SCRATCH + COLUMNS] = clauses[SCRATCH + COLUMNS + 1] = -2 - clause
            clause = SCRATCH


@inlined
def _pair_of(matching: Matching, column: Index) -> Index:
    return min(np.int64(column), np.int64(matching.mates[column]))


@inlined
def _move_to_front(state: State, pair: Index) -> None:
    links, newest = state.links, state.counts[NEWEST]
    state.counts[WORK] += 8
    if pair == newest:
        return
    state.counts[STAMP] += 1
    link = links[pair]
    if link["stamp"] > state.counts[FIRST_STAMP]:
        links[link["newer"]]["older"] = link["older"]
        if link["older"] != NONE:
            links[link["older"]]["newer"] = link["newer"]
    if newest != NONE:
        links[newest]["newer"] = pair
    link["older"], link["stamp"] = newest, state.counts[STAMP]
    state.counts[NEWEST] = pair


@inlined
def decide(matrix: Matrix, matching: Matching, state: State, random: Array) -> None:
    """Hold one open pair as it is chosen: the latest in a conflict, or one of an uncovered row.

    So a pair changes only when it is forced to.
    """
    counts, column = state.counts, state.counts[CURSOR]
    while column != NONE and state.values[column] != OPEN:
        column = np.int64(state.links[column]["older"])
        counts[WORK] += 3
    counts[CURSOR] = column
    if column == NONE:
        row, latest = state.uncovered[0], -1
        counts[WORK] += 5 * length(matrix.row_starts, row)
        for entry in span(matrix.row_starts, row):
            other = np.int64(matrix.row_columns[entry])
            if state.values[other] == OPEN:
                stamp = state.links[_pair_of(matching, other)]["stamp"]
                key = 256 * stamp + np.int64(below(random, 256))
                if key > latest:
                    column, latest = other, key
    elif state.chosen[column]:
        column = np.int64(matching.mates[column])
    state.level_starts[counts[LEVEL]] = counts[TRAIL]
    counts[LEVEL] += 1
    exclude(matching, state, np.uint32(column), NONE)
