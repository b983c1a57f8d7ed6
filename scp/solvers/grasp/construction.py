"""The paper's Procedure 1: the randomised greedy construction.

A column's *quality* is the number of uncovered rows that it covers, per unit of cost. The
restricted candidate list (RCL) holds the columns whose quality is at least alpha times the best.
Each step adds a random column of that list to the cover.

Qualities only fall as the cover grows. So no column can join the list until the best quality falls,
and only then is the list built again. Until then it may hold columns that no longer belong in it.
Such a column is discarded when it is drawn.
"""

from typing import NamedTuple

import numpy as np

from scp.instance import Instance
from scp.solvers.toolkit.arrays import (
    Array,
    Flags,
    Floats,
    Index,
    Int32s,
    Integers,
    Uint32s,
    Uint64s,
)
from scp.solvers.toolkit.randomness import below
from scp.solvers.toolkit.sparse import Matrix, length, span
from scp.support.jit import inlined, kernel

# The sizes of the cover, of the set of uncovered rows, of `rcl` and of `best_columns`.
PICKED, UNCOVERED, RCL_SIZE, N_BEST_COLUMNS = range(4)

# Rounding must not shut out a quality of exactly alpha times the best, such as 9 of 10 at 0.9.
_ROUNDING_MARGIN = 1 - 1e-12


class Construction(NamedTuple):
    inverse_costs: Floats
    counts: Integers  # indexed by the names above
    best_quality: Floats  # one number
    new_rows: Int32s  # by column: the uncovered rows that it covers
    covered: Flags
    cover: Uint32s
    rcl: Uint32s
    best_columns: Uint32s  # the columns that had the best quality when the RCL was built


def new_construction(instance: Instance, costs: Array) -> Construction:
    columns = instance.n_columns
    return Construction(
        inverse_costs=1 / costs,
        counts=np.zeros(4, np.int64),
        best_quality=np.zeros(1),
        new_rows=np.zeros(columns, np.int32),
        covered=np.zeros(instance.n_rows, np.bool_),
        cover=np.zeros(columns, np.uint32),
        rcl=np.zeros(columns, np.uint32),
        best_columns=np.zeros(columns, np.uint32),
    )


@kernel
def construct(
    matrix: Matrix, state: Construction, random: Uint64s, alpha: float, picks: int
) -> int:
    """Add up to ``picks`` columns, and say how many were added.

    It stops when the cover is complete. The next call then starts a new cover.
    """
    if state.counts[UNCOVERED] == 0:
        _start_empty(matrix, state)
    for pick in range(picks):
        if not _best_quality_is_unchanged(state):
            _build_rcl(state, alpha)
        _take(matrix, state, _draw_from_rcl(state, random, alpha))
        if state.counts[UNCOVERED] == 0:
            return pick + 1
    return picks


@inlined
def _start_empty(matrix: Matrix, state: Construction) -> None:
    state.counts[:] = 0
    state.counts[UNCOVERED] = len(state.covered)
    state.covered[:] = False
    for column in range(len(state.new_rows)):
        state.new_rows[column] = length(matrix.column_starts, column)


@inlined
def _quality(state: Construction, column: Index) -> float:
    return float(state.new_rows[column] * state.inverse_costs[column])


@inlined
def _rcl_threshold(state: Construction, alpha: float) -> float:
    """The least quality in the RCL. It is above 0, so that each column covers a new row."""
    return max(alpha * state.best_quality[0] * _ROUNDING_MARGIN, 1e-300)


@inlined
def _best_quality_is_unchanged(state: Construction) -> bool:
    """Whether any column still has the quality that was the best when the RCL was built."""
    while state.counts[N_BEST_COLUMNS] > 0:
        if (
            _quality(state, state.best_columns[state.counts[N_BEST_COLUMNS] - 1])
            == state.best_quality[0]
        ):
            return True
        state.counts[N_BEST_COLUMNS] -= 1
    return False


@inlined
def _build_rcl(state: Construction, alpha: float) -> None:
    best = 0.0
    for column in range(np.uint32(len(state.new_rows))):
        best = max(best, _quality(state, column))
    state.best_quality[0] = best
    threshold, listed, n_best = _rcl_threshold(state, alpha), 0, 0
    for column in range(np.uint32(len(state.new_rows))):
        if _quality(state, column) >= threshold:
            state.rcl[listed] = state.best_columns[n_best] = column
            listed += 1
            n_best += _quality(state, column) == best
    state.counts[RCL_SIZE], state.counts[N_BEST_COLUMNS] = listed, n_best


@inlined
def _draw_from_rcl(state: Construction, random: Array, alpha: float) -> Index:
    while True:
        place = below(random, state.counts[RCL_SIZE])
        state.counts[RCL_SIZE] -= 1
        column, state.rcl[place] = state.rcl[place], state.rcl[state.counts[RCL_SIZE]]
        if _quality(state, column) >= _rcl_threshold(state, alpha):
            return column


@inlined
def _take(matrix: Matrix, state: Construction, column: Index) -> None:
    state.cover[state.counts[PICKED]] = column
    state.counts[PICKED] += 1
    for entry in span(matrix.column_starts, column):
        row = matrix.column_rows[entry]
        if not state.covered[row]:
            state.covered[row] = True
            state.counts[UNCOVERED] -= 1
            for other in span(matrix.row_starts, row):
                state.new_rows[matrix.row_columns[other]] -= 1
