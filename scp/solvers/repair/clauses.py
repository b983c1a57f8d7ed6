"""Clauses with two watched columns each, and unit propagation over them."""

import numpy as np

from scp.solvers.repair.matching import Matching
from scp.solvers.repair.state import (
    CLAUSES_END,
    COLUMNS,
    EXCLUDED,
    NEXT,
    NONE,
    OPEN,
    PROPAGATED,
    SCRATCH,
    TAKEN,
    TRAIL,
    WORK,
    State,
    take,
)
from scp.solvers.toolkit.arrays import Index
from scp.solvers.toolkit.sparse import Matrix, length, span
from scp.support.jit import inlined


@inlined
def add_row(matrix: Matrix, matching: Matching, state: State, row: Index) -> bool:
    """Enforce a row from now on, at level 0. False if all its columns are excluded."""
    size = 0
    state.counts[WORK] += 2 * length(matrix.row_starts, row) + 5
    for entry in span(matrix.row_starts, row):
        column = matrix.row_columns[entry]
        if state.values[column] == TAKEN:
            return True
        if state.values[column] == OPEN:
            state.learnt[size] = column
            size += 1
    if size == 1:
        take(matching, state, state.learnt[0], NONE)
    elif size > 1 and length(matrix.row_starts, row) > 2:
        add_clause(state, size)
    return size > 0


@inlined
def add_clause(state: State, size: int) -> int:
    """Make a clause of the first columns of ``learnt``, and say where it is."""
    clauses, clause = state.clauses, state.counts[CLAUSES_END]
    clauses[clause] = size
    for place in range(size):
        clauses[clause + COLUMNS + place] = state.learnt[place]
    for side in range(2):
        clauses[clause + NEXT + side] = state.watches[state.learnt[side]]
        state.watches[state.learnt[side]] = clause
    state.counts[CLAUSES_END] += COLUMNS + size
    return int(clause)


@inlined
def remove_clauses_from(state: State, first: Index) -> None:
    clauses, end = state.clauses, state.counts[CLAUSES_END]
    for marking in (True, False):  # the second pass clears the marks
        clause = first
        while clause < end:
            for side in range(2):
                column = clauses[clause + COLUMNS + side]
                if marking and not state.seen[column]:
                    _unwatch_from(state, column, first)
                state.seen[column] = marking
            clause += COLUMNS + clauses[clause]
    state.counts[CLAUSES_END] = first


@inlined
def _unwatch_from(state: State, column: Index, first: Index) -> None:
    clauses, clause = state.clauses, np.int64(state.watches[column])
    state.watches[column] = NONE
    while clause != NONE:
        link = clause + NEXT + (clauses[clause + COLUMNS] != column)
        following = np.int64(clauses[link])
        if clause < first:
            clauses[link], state.watches[column] = state.watches[column], clause
        clause = following
        state.counts[WORK] += 6


@inlined
def propagate(matching: Matching, state: State) -> int:
    """Take each clause's last open column. Give a clause that has none left, or NONE."""
    counts = state.counts
    while counts[PROPAGATED] < counts[TRAIL]:
        column = state.trail[np.uint32(counts[PROPAGATED])]
        counts[PROPAGATED] += 1
        counts[WORK] += length(matching.starts, column) + 20
        for place in span(matching.starts, column):
            other = np.uint32(matching.neighbours[place])
            if state.values[other] == OPEN:
                take(matching, state, other, -2 - np.int64(column))
            elif state.values[other] == EXCLUDED:
                state.clauses[SCRATCH + COLUMNS] = column
                state.clauses[SCRATCH + COLUMNS + 1] = other
                return SCRATCH
        conflict = _move_watches(matching, state, column)
        if conflict != NONE:
            return conflict
    return NONE


@inlined
def _move_watches(matching: Matching, state: State, column: Index) -> int:
    clauses, values = state.clauses, state.values
    clause, last_link, work = np.int64(state.watches[column]), np.int64(NONE), np.int64(0)
    while clause != NONE:
        first = clause + COLUMNS
        side = np.int64(clauses[np.uint32(first)] != column)
        link, other = clause + NEXT + side, np.uint32(clauses[np.uint32(first + 1 - side)])
        following = np.int64(clauses[np.uint32(link)])
        work += 6
        if values[other] != TAKEN:
            place, end = first + 2, first + clauses[np.uint32(clause)]
            while place < end and values[np.uint32(clauses[np.uint32(place)])] == EXCLUDED:
                place += 1
            work += place - first + 4
            if place < end:
                fresh = np.uint32(clauses[np.uint32(place)])
                clauses[np.uint32(first + side)], clauses[np.uint32(place)] = fresh, column
                clauses[np.uint32(link)], state.watches[fresh] = state.watches[fresh], clause
                if last_link == NONE:
                    state.watches[column] = following
                else:
                    clauses[np.uint32(last_link)] = following
                clause = following
                continue
            if values[other] == EXCLUDED:
                break
            take(matching, state, other, clause)
        clause, last_link = following, link
    state.counts[WORK] += work
    return int(clause)
