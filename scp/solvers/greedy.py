"""Chvátal's greedy: take the column with the most new rows per unit of cost, until all are covered.

Qualities only fall, so a heap may hold stale ones and mend each as it comes to the top. The
heap holds just the columns near the best quality, and is filled again when it runs empty.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from scp.instance import Instance
from scp.instance.goals import COVER_ALL, GOAL_NAMES
from scp.running.protocol import Solver
from scp.running.run import Run
from scp.solvers.goals.greedy import greedy_solution
from scp.solvers.goals.problem import problem_of
from scp.solvers.toolkit.arrays import Array, Floats, Index, Int32s, Integers, Uint32s
from scp.solvers.toolkit.decimal_costs import in_whole_numbers
from scp.solvers.toolkit.heap import heapify, sift_down
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.toolkit.randomness import seeded, uniforms
from scp.solvers.toolkit.redundancy import without_redundant
from scp.solvers.toolkit.sparse import Matrix, length, matrix_of, span
from scp.solvers.toolkit.whole_costs import whole_costs
from scp.support.jit import inlined, kernel
from scp.support.jit.batches import compiling_together

GREEDY_KERNELS = __name__, "scp.solvers.toolkit.randomness", "scp.solvers.toolkit.redundancy"
_GOAL_KERNELS = ("scp.solvers.goals.greedy",)

_PICKED, _UNCOVERED, _HEAPED = range(3)
_NEAR_BEST = 0.9
_TIE_NOISE = 1e-10
_CHUNK = 500_000


@dataclass(frozen=True)
class Greedy(Solver):
    """One greedy cover, with ties broken at random and redundant columns removed."""

    goals = GOAL_NAMES

    @in_whole_numbers
    def solve(self, instance: Instance, run: Run) -> None:
        with compiling_together(GREEDY_KERNELS, _GOAL_KERNELS):
            for _ in self._work(instance, run):
                if run.should_stop():
                    return

    def _work(self, instance: Instance, run: Run) -> Pausable[None]:
        if instance.goal == COVER_ALL:
            run.record((yield from greedy_cover(instance, whole_costs(instance), run.seed)))
        else:
            problem = problem_of(instance)
            run.record(problem.original((yield from greedy_solution(problem, run.seed))))


class _State(NamedTuple):
    per_cost: Floats
    counts: Integers
    floor: Floats  # the least quality that the heap holds
    new_rows: Int32s
    coverers: Uint32s
    cover: Uint32s
    keys: Floats  # qualities, negated: the heap keeps its least key on top
    columns: Uint32s


def greedy_cover(instance: Instance, costs: Array, seed: int) -> Pausable[Array]:
    """``costs`` are the instance's whole costs."""
    matrix = matrix_of(instance)
    state = _State(
        per_cost=(1 + _TIE_NOISE * uniforms(seeded(seed), len(costs))) / costs,
        counts=np.array([0, instance.n_rows, 0]),
        floor=np.zeros(1),
        new_rows=np.diff(instance.column_starts).view(np.int32),
        coverers=np.zeros(instance.n_rows, np.uint32),
        cover=np.empty(instance.n_rows, np.uint32),
        keys=np.empty(instance.n_columns),
        columns=np.empty(instance.n_columns, np.uint32),
    )
    while not _pick_columns(matrix, state):
        yield _CHUNK
    latest_first = state.cover[: state.counts[_PICKED]][::-1]
    cover = latest_first[np.argsort(-costs[latest_first], kind="stable")]
    return without_redundant(matrix, cover, state.coverers)


@kernel
def _pick_columns(matrix: Matrix, state: _State) -> bool:
    """Work for a chunk, and say whether the cover is complete."""
    work = 0
    while state.counts[_UNCOVERED] > 0 and work < _CHUNK:
        if state.counts[_HEAPED] == 0:
            _fill_heap(state)
            work += len(state.new_rows)
        column = state.columns[0]
        quality = state.new_rows[column] * state.per_cost[column]
        if quality == -state.keys[0]:
            work += _take(matrix, state, column)
        elif quality >= state.floor[0]:
            sift_down(state.keys, state.columns, state.counts[_HEAPED], 0, -quality, column)
        else:
            state.counts[_HEAPED] -= 1
            last = state.counts[_HEAPED]
            sift_down(state.keys, state.columns, last, 0, state.keys[last], state.columns[last])
        work += 50
    return state.counts[_UNCOVERED] == 0


@inlined
def _fill_heap(state: _State) -> None:
    best, size = 0.0, 0
    for column in range(len(state.new_rows)):
        best = max(best, state.new_rows[column] * state.per_cost[column])
    floor = state.floor[0] = _NEAR_BEST * best
    for column in range(len(state.new_rows)):
        quality = state.new_rows[column] * state.per_cost[column]
        if quality >= floor:
            state.keys[size], state.columns[size] = -quality, column
            size += 1
    state.counts[_HEAPED] = size
    heapify(state.keys, state.columns, size)


@inlined
def _take(matrix: Matrix, state: _State, column: Index) -> int:
    state.cover[state.counts[_PICKED]] = column
    state.counts[_PICKED] += 1
    work = 0
    for entry in span(matrix.column_starts, column):
        row = matrix.column_rows[entry]
        state.coverers[row] += 1
        if state.coverers[row] == 1:
            state.counts[_UNCOVERED] -= 1
            work += length(matrix.row_starts, row)
            for other in span(matrix.row_starts, row):
                state.new_rows[matrix.row_columns[other]] -= 1
    return work
