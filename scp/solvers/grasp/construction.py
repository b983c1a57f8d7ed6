"""The paper's Procedure 1: the randomised greedy construction.

A column's quality is the number of uncovered rows that it covers, per unit of cost. Qualities
only fall, so the restricted candidate list (RCL) is built again only when the best quality
does. In between, a drawn column that has fallen out of the list is discarded.
"""

from typing import NamedTuple

import numpy as np

from scp.instance import Instance
from scp.solvers.toolkit.arrays import Array, Index
from scp.solvers.toolkit.randomness import below
from scp.solvers.toolkit.sparse import Matrix, length, span
from scp.support.jit import inlined, kernel

PICKED, UNCOVERED, LISTED, LEADING = range(4)

# Keeps a quality of exactly alpha times the best, such as 9 of 10 at 0.9, safe from rounding.
_SLACK = 1 - 1e-12


class Construction(NamedTuple):
    per_cost: Array
    counts: Array  # indexed by the names above
    best_quality: Array
    new_rows: Array  # by column: the uncovered rows that it covers
    covered: Array
    cover: Array
    rcl: Array
    leaders: Array  # the columns that had the best quality when the RCL was built


def new_construction(instance: Instance, costs: Array) -> Construction:
    columns = instance.n_columns
    return Construction(
        per_cost=1 / costs,
        counts=np.zeros(4, np.int64),
        best_quality=np.zeros(1),
        new_rows=np.zeros(columns, np.int32),
        covered=np.zeros(instance.n_rows, np.bool_),
        cover=np.zeros(columns, np.uint32),
        rcl=np.zeros(columns, np.uint32),
        leaders=np.zeros(columns, np.uint32),
    )


@kernel
def construct(matrix: Matrix, state: Construction, random: Array, alpha: float, picks: int) -> int:
    """Add up to ``picks`` columns and say how many. After a whole cover it starts a new one."""
    if state.counts[UNCOVERED] == 0:
        _start_empty(matrix, state)
    for pick in range(picks):
        if not _best_quality_stands(state):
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
    return float(state.new_rows[column] * state.per_cost[column])


@inlined
def _limit(state: Construction, alpha: float) -> float:
    return max(alpha * state.best_quality[0] * _SLACK, 1e-300)  # never a column that adds nothing


@inlined
def _best_quality_stands(state: Construction) -> bool:
    while state.counts[LEADING] > 0:
        if _quality(state, state.leaders[state.counts[LEADING] - 1]) == state.best_quality[0]:
            return True
        state.counts[LEADING] -= 1
    return False


@inlined
def _build_rcl(state: Construction, alpha: float) -> None:
    best = 0.0
    for column in range(np.uint32(len(state.new_rows))):
        best = max(best, _quality(state, column))
    state.best_quality[0] = best
    limit, listed, leading = _limit(state, alpha), 0, 0
    for column in range(np.uint32(len(state.new_rows))):
        if _quality(state, column) >= limit:
            state.rcl[listed] = state.leaders[leading] = column
            listed += 1
            leading += _quality(state, column) == best
    state.counts[LISTED], state.counts[LEADING] = listed, leading


@inlined
def _draw_from_rcl(state: Construction, random: Array, alpha: float) -> Index:
    while True:
        place = below(random, state.counts[LISTED])
        state.counts[LISTED] -= 1
        column, state.rcl[place] = state.rcl[place], state.rcl[state.counts[LISTED]]
        if _quality(state, column) >= _limit(state, alpha):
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
