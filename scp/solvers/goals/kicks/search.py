"""Annealing on one problem, as Python drives it."""

import math
from typing import Any

import numpy as np

from scp.solvers.goals.kicks import state as at
from scp.solvers.goals.kicks.blocks import Layout
from scp.solvers.goals.kicks.lanes import LANES
from scp.solvers.goals.kicks.rounds import Tuning, anneal, begin
from scp.solvers.goals.problem import Problem
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.gathering import entries_of

_NO_LOSS = 2**62


class Annealing:
    """It begins at ``start``, which need not be valid. Columns are the problem's own."""

    def __init__(self, problem: Problem, layout: Layout, start: Array, random: Array) -> None:
        self._layout, n_rows = layout, problem.instance.n_rows
        self._problem = problem
        costs, values, limit, _ = problem.rounded
        values, n_blocks = values[layout.rows], len(costs) // LANES + 1
        longest = int(np.diff(layout.blocks.column_starts).max())
        shift = max(0, min(int(values.max()) * longest, int(values.sum())).bit_length() - 29)
        weights = (-(-values >> shift)).astype(np.int32)
        unit = max(float(costs.mean()), 1)

        eights = np.zeros(n_blocks // 8 + 1, np.int64)

        def zeros(kind: Any) -> Array:
            return _aligned(n_blocks * LANES, kind)

        state = self._state = at.State(
            np.zeros(at.N_COUNTS, np.int64),
            np.zeros(at.N_REALS),
            random,
            values,
            weights,
            np.zeros(n_rows, np.int32),
            np.zeros(n_rows, np.uint32),
            np.arange(n_rows, dtype=np.uint32),
            np.arange(n_rows, dtype=np.uint32),
            np.full(n_rows, -1, np.int32),
            *map(zeros, (np.int64, np.float32, np.int32, np.int32, np.int32)),
            *map(zeros, (np.uint32, np.uint32, np.uint32)),
            *map(zeros, (np.uint32, np.bool_, np.bool_, np.uint32, np.bool_, np.bool_, np.uint32)),
            *np.zeros((2, n_blocks), np.uint16),
            eights.view(np.bool_),
            eights,
            np.zeros(n_blocks, np.uint32),
            np.zeros(longest + 1, np.uint32),
        )
        state.costs[: len(costs)] = costs[layout.columns]
        state.rough_costs[:] = state.costs / unit
        counts = state.counts
        counts[[at.LOST, at.UNCOVERED, at.OPEN]] = weights.sum(), values.sum(), n_rows
        counts[at.BEST_LOSS] = _NO_LOSS
        counts[at.BUDGET] = limit if problem.has_budget else costs.sum()
        counts[at.ALLOWED] = at.NO_AMOUNT if problem.has_budget else limit
        state.reals[at.COST_UNIT] = unit
        begin(
            layout.blocks, state, np.flatnonzero(np.isin(layout.columns, start)).astype(np.uint32)
        )
        members = state.members[: counts[at.SIZE]]
        worth = state.losses[members] / np.maximum(state.rough_costs[members], 1e-9)
        state.reals[at.PRICE] = max(worth.min(), 1) if len(worth) else weights.mean()

    def take_donor(self, columns: Array) -> None:
        state, blocks = self._state, self._layout.blocks
        own = np.flatnonzero(np.isin(self._layout.columns, columns))
        rows, sizes = entries_of(blocks.column_starts, blocks.column_rows, own)
        state.donors[:], state.is_donor[:] = at.NO_COLUMN, False
        state.donors[rows], state.is_donor[own] = np.repeat(own, sizes), True

    def run(self, tuning: Tuning, work: int, rounds: int) -> int:
        """Go on until that much work or that many rounds are done, and give the work."""
        self._state.counts[at.WORK] = 0
        anneal(self._layout.blocks, self._state, tuning, work, self.rounds + rounds)
        return int(self._state.counts[at.WORK])

    @property
    def rounds(self) -> int:
        return int(self._state.counts[at.ROUNDS])

    @property
    def best_loss(self) -> float:
        """With the problem's base, and perhaps rounded up. It is infinite before a solution."""
        loss, problem = int(self._state.counts[at.BEST_LOSS]), self._problem
        return math.inf if loss == _NO_LOSS else problem.base + loss * problem.rounded.loss_unit

    @property
    def best(self) -> Array:
        return self._layout.columns[self._state.best[: self._state.counts[at.BEST_SIZE]]]


def _aligned(size: int, kind: Any) -> Array:
    """Zeros whose blocks do not straddle the cache's lines."""
    room = np.zeros(size + 64, kind)
    return room[-room.ctypes.data % 64 // room.itemsize :][:size]
