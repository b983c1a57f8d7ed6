"""Annealing on one problem, as Python drives it."""

import math
from typing import Any

import numpy as np

from scp.solvers.goals.kicks import state as at
from scp.solvers.goals.kicks.blocks import Layout
from scp.solvers.goals.kicks.lanes import LANES
from scp.solvers.goals.kicks.rounds import anneal, begin
from scp.solvers.goals.problem import Problem
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.gathering import entries_of

_NO_LOSS = 2**62
_WEIGHT_BITS = 29


class Annealing:
    """It begins at ``start``, which need not be valid. Columns are the problem's own."""

    def __init__(self, problem: Problem, layout: Layout, start: Array, random: Array) -> None:
        self._problem, self._layout = problem, layout
        state = self._state = _empty_state(problem, layout, random)
        begin(layout.blocks, state, self._in_layout(start).astype(np.uint32))
        members = state.members[: state.counts[at.SIZE]]
        worths = state.losses[members] / np.maximum(state.rough_costs[members], 1e-9)
        state.reals[at.PRICE] = max(worths.min(), 1) if len(worths) else state.weights.mean()

    def take_donor(self, columns: Array) -> None:
        """Set the solution from which regions are grafted."""
        state, blocks, own = self._state, self._layout.blocks, self._in_layout(columns)
        rows, sizes = entries_of(blocks.column_starts, blocks.column_rows, own)
        state.donors[rows], state.is_donor[own] = np.repeat(own, sizes), True

    def run(self, heat: float, spread: float, grafts: float, work: int, rounds: int) -> int:
        """Go on until that much work or that many rounds are done, and give the work."""
        state, last_round = self._state, self.rounds + rounds
        state.counts[at.WORK] = 0
        anneal(self._layout.blocks, state, heat, float(spread), float(grafts), work, last_round)
        return int(state.counts[at.WORK])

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

    def _in_layout(self, columns: Array) -> Array:
        return np.flatnonzero(np.isin(self._layout.columns, columns))


def _empty_state(problem: Problem, layout: Layout, random: Array) -> at.State:
    """No column is chosen, and the gains are still to be added up."""
    costs, values, limit, _ = problem.rounded
    n_rows, n_blocks = len(values), len(costs) // LANES + 1
    longest = int(np.diff(layout.blocks.column_starts).max())
    most_gain = min(int(values.max()) * longest, int(values.sum()))
    shift = max(0, most_gain.bit_length() - _WEIGHT_BITS)
    eights = np.zeros(n_blocks // 8 + 1, np.int64)

    def by_column(kind: Any) -> Array:
        """Zeros whose blocks do not straddle the lines of the processor's cache."""
        room = np.zeros(n_blocks * LANES + 64, kind)
        return room[-room.ctypes.data % 64 // room.itemsize :][: n_blocks * LANES]

    state = at.State(
        counts=np.zeros(at.N_COUNTS, np.int64),
        reals=np.zeros(at.N_REALS),
        random=random,
        values=values[layout.rows],
        weights=(-(-values[layout.rows] >> shift)).astype(np.int32),
        coverers=np.zeros(n_rows, np.int32),
        owners=np.zeros(n_rows, np.uint32),
        open_rows=np.arange(n_rows, dtype=np.uint32),
        open_places=np.arange(n_rows, dtype=np.uint32),
        donors=np.full(n_rows, at.NO_COLUMN, np.int32),
        costs=by_column(np.int64),
        rough_costs=by_column(np.float32),
        gains=by_column(np.int32),
        losses=by_column(np.int32),
        reliefs=by_column(np.int32),
        members=by_column(np.uint32),
        places=by_column(np.uint32),
        queue=by_column(np.uint32),
        changed=by_column(np.uint32),
        is_changed=by_column(np.bool_),
        was_chosen=by_column(np.bool_),
        pinned=by_column(np.uint32),
        is_pinned=by_column(np.bool_),
        is_donor=by_column(np.bool_),
        best=by_column(np.uint32),
        chosen=np.zeros(n_blocks, np.uint16),
        queued=np.zeros(n_blocks, np.uint16),
        is_touched=eights.view(np.bool_),
        touched_eights=eights,
        touched=np.zeros(n_blocks, np.uint32),
        picked_rows=np.zeros(longest + 1, np.uint32),
    )
    state.reals[at.COST_UNIT] = max(float(costs.mean()), 1)
    state.costs[: len(costs)] = costs[layout.columns]
    state.rough_costs[:] = state.costs / state.reals[at.COST_UNIT]
    counts = state.counts
    counts[[at.LOST, at.UNCOVERED, at.OPEN]] = state.weights.sum(), values.sum(), n_rows
    counts[at.BEST_LOSS] = _NO_LOSS
    counts[at.BUDGET] = limit if problem.has_budget else costs.sum()
    counts[at.ALLOWED] = at.NO_AMOUNT if problem.has_budget else limit
    return state
