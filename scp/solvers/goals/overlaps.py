"""The reductions under `times` that compare two rows, or two columns.

A row goes if another row needs so many columns that enough of them must lie in it too.

A column goes if as many others as any of its rows needs each hold all its rows, and cost no more.
A solution with it either lacks one of those, which can take its place, or does not need it.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scp.solvers.goals.problem import Problem
from scp.solvers.toolkit.arrays import (
    Array,
    FixedFloats,
    Flags,
    Index,
    Int32s,
    Uint32s,
)
from scp.solvers.toolkit.pacing import SLICE_ENTRIES, Pausable
from scp.solvers.toolkit.sparse import Matrix, length, matrix_of, span
from scp.support.jit import inlined, kernel

_MOST_PAIRS = 15_000_000  # of entries in a line, over all lines: what one pass may compare
_LEAST_PROGRESS = 0.01


class _Pass(NamedTuple):
    times: Int32s
    costs: FixedFloats
    goes: Flags
    overlaps: Uint32s  # with the line at hand; otherwise all 0
    neighbours: Uint32s


def without_dominated(problem: Problem) -> Pausable[Problem]:
    none, before = problem.columns[:0], np.inf
    while 0 < problem.instance.n_entries < (1 - _LEAST_PROGRESS) * before:
        before = problem.instance.n_entries
        if (rows := (yield from _dominated(problem, are_rows=True))).any():
            problem = replace(problem, times=problem.times * ~rows).decided(none, none)
        if (columns := (yield from _dominated(problem, are_rows=False))).any():
            problem = problem.decided(none, np.flatnonzero(columns))
        yield 3 * before
    return problem


def _dominated(problem: Problem, are_rows: bool) -> Pausable[Array]:
    instance, matrix = problem.instance, matrix_of(problem.instance)
    if not are_rows:
        matrix = Matrix(*matrix[2:], *matrix[:2])
    n_lines, crossings = len(matrix.row_starts) - 1, np.diff(matrix.column_starts).astype(float)
    goes, pairs = np.zeros(n_lines, np.bool_), int(crossings @ crossings)
    if 0 < pairs <= _MOST_PAIRS:
        scratch = np.zeros((2, n_lines + 1), np.uint32)
        state = _Pass(problem.times.astype(np.int32), instance.costs, goes, *scratch)
        chunk = max(1, n_lines * SLICE_ENTRIES // pairs)
        for first in range(0, n_lines, chunk):
            _compare(matrix, state, are_rows, first, min(first + chunk, n_lines))
            yield min(pairs, SLICE_ENTRIES)
    return goes


@kernel
def _compare(matrix: Matrix, state: _Pass, are_rows: bool, first: int, end: int) -> None:
    """The lines to compare are the rows of ``matrix``. One that has gone removes no other."""
    for line in range(first, end):
        wanted, size = 1, length(matrix.row_starts, line)
        if not are_rows:
            for entry in span(matrix.row_starts, line):
                wanted = max(wanted, state.times[matrix.row_columns[entry]])
        for place in range(_list_neighbours(matrix, state, line)):
            other = state.neighbours[place]
            overlap, state.overlaps[other] = np.int64(state.overlaps[other]), 0
            if other == line or state.goes[other]:
                continue
            if are_rows:
                outside = length(matrix.row_starts, other) - overlap
                wanted -= state.times[other] - outside >= state.times[line]
            else:
                wanted -= overlap == size and state.costs[other] <= state.costs[line]
        state.goes[line] = wanted <= 0


@inlined
def _list_neighbours(matrix: Matrix, state: _Pass, line: Index) -> int:
    count = 0
    for entry in span(matrix.row_starts, line):
        for crossing in span(matrix.column_starts, matrix.row_columns[entry]):
            other = matrix.column_rows[crossing]
            state.neighbours[count] = other
            count += state.overlaps[other] == 0
            state.overlaps[other] += 1
    return count
