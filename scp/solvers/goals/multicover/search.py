"""Row weighting on one problem, as Python drives it."""

import numpy as np

from scp.instance.tally import coverage
from scp.solvers.goals.multicover import steps as at
from scp.solvers.goals.multicover.merging import Merged, merge
from scp.solvers.goals.problem import Problem
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.sparse import matrix_of


class Multicover:
    """A search for something cheaper than the valid solution ``best``, beginning at ``start``.

    Args:
        weights: The rows' first weights, from 1.
        seeming_costs: The costs by which columns are compared.
    """

    def __init__(
        self,
        problem: Problem,
        best: Array,
        start: Array,
        weights: Array,
        seeming_costs: Array,
        random: Array,
    ) -> None:
        self._problem, self._matrix = problem, matrix_of(problem.instance)
        costs, n_rows, n_columns = problem.rounded.costs, len(weights), len(seeming_costs)
        self._state = at.State(
            counts=np.zeros(at.N_COUNTS, np.int64),
            random=random,
            weights=weights.astype(np.int64),
            needs=problem.times.astype(np.int32),
            short_rows=np.arange(n_rows, dtype=np.uint32),
            short_places=np.arange(n_rows, dtype=np.uint32),
            costs=costs,
            per_cost=1 / np.maximum(seeming_costs, 1e-10),
            gains=np.zeros(n_columns, np.int64),
            losses=np.zeros(n_columns, np.int64),
            chosen=np.zeros(n_columns, np.bool_),
            flipped_at=np.full(n_columns, -10),
            members=np.zeros(n_columns, np.uint32),
            places=np.zeros(n_columns, np.uint32),
            relieved=np.zeros(at.MOST_RELIEVED, np.uint32),
        )
        self._state.counts[[at.SHORT, at.BEST_COST]] = n_rows, costs[best].sum()
        at.begin(self._matrix, self._state, start.astype(np.uint32))
        self._merged = Merged(
            chosen=np.zeros(n_columns, np.bool_),
            needs=(problem.times - coverage(problem.instance, best)).astype(np.int32),
            parents=np.empty(n_columns, np.uint32),
            rises=np.empty(n_columns, np.int64),
            links=np.full(n_rows, -1, np.int32),
        )
        self._merged.chosen[best] = True

    def run(self, work: int, steps: int) -> int:
        """Go on until that much work or that many steps are done, and give the work."""
        state, counts, last_step = self._state, self._state.counts, self.steps + steps
        counts[at.WORK] = 0
        while counts[at.WORK] < work and self.steps < last_step:
            at.search(self._matrix, state, work, last_step)
            differing = np.flatnonzero(state.chosen != self._merged.chosen).astype(np.uint32)
            counts[at.WORK] += 10_000 + len(state.costs) // 8
            counts[at.WORK] += merge(
                self._matrix, self._merged, differing, state.costs, state.needs
            )
            counts[at.BEST_COST] = state.costs[self.best].sum()
        return int(counts[at.WORK])

    @property
    def steps(self) -> int:
        return int(self._state.counts[at.STEPS])

    @property
    def best_loss(self) -> int:
        """With the problem's base, and perhaps rounded up."""
        cost = int(self._state.counts[at.BEST_COST])
        return self._problem.base + cost * self._problem.rounded.loss_unit

    @property
    def best(self) -> Array:
        return np.flatnonzero(self._merged.chosen)
