"""Take the column that gains most for its cost, until the goal is met or nothing more fits.

Gains only fall, so the heap holds stale ones, and each is worked out anew as it comes to the top.
"""

from typing import NamedTuple

import numpy as np

from scp.solvers.goals.problem import Problem
from scp.solvers.toolkit.arrays import Array, Floats, Index, Int32s, Integers, Uint32s
from scp.solvers.toolkit.heap import heapify, sift_down
from scp.solvers.toolkit.pacing import SLICE_ENTRIES, Pausable
from scp.solvers.toolkit.sparse import Matrix, length, matrix_of, span
from scp.support.jit import inlined, kernel

_PRICED, _HEAPED, _PICKED, _ROOM, _LACKING = range(5)
_UNLIMITED = 2**62
_TIE_NOISE = 1e-10


class _State(NamedTuple):
    counts: Integers  # by the names above. _LACKING is the value that must still be covered
    costs: Integers
    values: Integers
    per_cost: Floats
    needs: Int32s  # below 0 where a row has columns to spare
    picked: Uint32s
    keys: Floats  # gains for the cost, negated
    columns: Uint32s


def greedy_solution(problem: Problem, seed: int) -> Pausable[Array]:
    """A valid solution with no needless column. Ties are broken at random."""
    matrix, size = matrix_of(problem.instance), len(problem.costs)
    costs, values, limit, _ = problem.rounded
    lacking = int(values @ problem.times) - (0 if problem.has_budget else limit)
    noise = 1 + _TIE_NOISE * np.random.default_rng(seed).random(size)
    state = _State(
        counts=np.array([0, size, 0, limit if problem.has_budget else _UNLIMITED, lacking]),
        costs=costs,
        values=values,
        per_cost=noise / np.maximum(costs, _TIE_NOISE),
        needs=problem.times.astype(np.int32),
        picked=np.empty(size, np.uint32),
        keys=np.empty(size),
        columns=np.arange(size, dtype=np.uint32),
    )
    while not _pick_columns(matrix, state):
        yield SLICE_ENTRIES
    latest_first = state.picked[: state.counts[_PICKED]][::-1]
    picked = latest_first[np.argsort(-costs[latest_first], kind="stable")]
    spare = 0 if problem.has_budget else -int(state.counts[_LACKING])
    return picked[: _drop_needless(matrix, state, picked, spare)].astype(np.intp)


def completed(problem: Problem, original: Array, seed: int) -> Pausable[Array]:
    """A valid solution that holds those of some original columns that the problem still has."""
    own = problem.own(original)
    if problem.loss(own) is not None:
        return own
    rest = problem.decided(own, own[:0])
    yield 3 * problem.instance.n_entries
    return problem.own(rest.original((yield from greedy_solution(rest, seed))))


@kernel
def _pick_columns(matrix: Matrix, state: _State) -> bool:
    """Work for a chunk, and say whether it is done."""
    counts, work = state.counts, 0
    while counts[_PRICED] < len(state.keys) and work < SLICE_ENTRIES:
        column = counts[_PRICED]
        state.keys[column] = -_gain(matrix, state, column) * state.per_cost[column]
        work += length(matrix.column_starts, column)
        counts[_PRICED] += 1
        if counts[_PRICED] == len(state.keys):
            heapify(state.keys, state.columns, len(state.keys))
    while counts[_LACKING] > 0 and counts[_HEAPED] > 0:
        if work >= SLICE_ENTRIES:
            return False
        column = state.columns[0]
        gain = _gain(matrix, state, column) if state.costs[column] <= counts[_ROOM] else 0
        key = -min(gain, counts[_LACKING]) * state.per_cost[column]
        work += 50 + length(matrix.column_starts, column)
        if gain > 0 and key > state.keys[0]:
            sift_down(state.keys, state.columns, counts[_HEAPED], 0, key, column)
            continue
        if gain > 0:
            state.picked[counts[_PICKED]] = column
            counts[_PICKED] += 1
            counts[_ROOM] -= state.costs[column]
            counts[_LACKING] -= gain
            for entry in span(matrix.column_starts, column):
                state.needs[matrix.column_rows[entry]] -= 1
        counts[_HEAPED] -= 1
        last = counts[_HEAPED]
        sift_down(state.keys, state.columns, last, 0, state.keys[last], state.columns[last])
    return True


@inlined
def _gain(matrix: Matrix, state: _State, column: Index) -> int:
    gain = 0
    for entry in span(matrix.column_starts, column):
        row = matrix.column_rows[entry]
        gain += state.values[row] * (state.needs[row] > 0)
    return gain


@kernel
def _drop_needless(matrix: Matrix, state: _State, picked: Uint32s, spare: int) -> int:
    """Drop, in order, each column that loses no more value than is spare. Say how many are left."""
    kept = 0
    for column in picked:
        loss = 0
        for entry in span(matrix.column_starts, column):
            row = matrix.column_rows[entry]
            loss += state.values[row] * (state.needs[row] >= 0)
        if loss > spare:
            picked[kept] = column
            kept += 1
        else:
            spare -= loss
            for entry in span(matrix.column_starts, column):
                state.needs[matrix.column_rows[entry]] += 1
    return kept
