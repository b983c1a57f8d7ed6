"""Row weighting on one problem, as Python drives it."""

import numpy as np

from scp.solvers.goals.multicover import steps as at
from scp.solvers.goals.problem import Problem
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.sparse import matrix_of


class Multicover:
    def __init__(
        self, problem: Problem, start: Array, weights: Array, seeming: Array, random: Array, opts
    ) -> None:
        self._problem = problem
        self._matrix, costs = matrix_of(problem.instance), problem.rounded[0]
        n_rows, n_columns = len(weights), len(costs)
        counts = np.zeros(at.N_COUNTS, np.int64)
        counts[[at.SHORT, at.BEST_COST, at.SAMPLE, at.TENURE, at.ALL]] = n_rows, 2**62, *opts
        self._state = at.State(
            counts,
            random,
            weights.astype(np.int64),
            problem.times.astype(np.int32),
            np.arange(n_rows, dtype=np.uint32),
            np.arange(n_rows, dtype=np.uint32),
            costs,
            1 / np.maximum(seeming, 1e-10),
            *np.zeros((2, n_columns), np.int64),
            np.zeros(n_columns, np.bool_),
            np.full(n_columns, -10),
            *np.zeros((2, n_columns), np.uint32),
        )
        at.begin(self._matrix, self._state, start.astype(np.uint32))

    def run(self, work: int, steps: int) -> int:
        """Go on until that much work or that many steps are done, and give the work."""
        self._state.counts[at.WORK] = 0
        at.search(self._matrix, self._state, work, self.steps + steps)
        return int(self._state.counts[at.WORK])

    @property
    def steps(self) -> int:
        return int(self._state.counts[at.STEPS])

    @property
    def best_loss(self) -> float:
        return (
            self._problem.base
            + int(self._state.counts[at.BEST_COST]) * self._problem.rounded.loss_unit
        )

    @property
    def best(self) -> Array:
        return self._state.best[: self._state.counts[at.BEST_SIZE]].astype(np.intp)
