"""The best solution of a run that has one of these goals."""

import math

import numpy as np

from scp.instance import Instance, exact_values
from scp.instance.tally import covered_value
from scp.running.run import Run
from scp.solvers.goals.problem import Problem
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.incumbent import Incumbent


class GoalIncumbent(Incumbent):
    """``cost`` is the exact loss, as ``Problem`` counts it. It is infinite before a solution."""

    def __init__(self, instance: Instance, run: Run) -> None:
        self._begin(run, math.inf)
        self._instance, self._grain = instance, instance.goal.scale(instance).grain
        self._total = exact_values(instance).cost_of(slice(None))

    @property
    def urgent_below(self) -> int:
        return self.cost

    def offer_cover(self, cover: Array) -> None:
        """Offer a valid solution of the whole instance."""
        instance = self._instance
        if instance.goal.maximises:
            loss = self._total - covered_value(instance, cover)
        else:
            loss = instance.goal.score(instance, cover)
        self.offer(loss // self._grain, lambda: cover, work=0)

    def offer_solution(self, problem: Problem, columns: Array) -> None:
        """Offer a problem's own columns. They are checked exactly, and ignored if not valid."""
        columns = columns.astype(np.intp)
        if (loss := problem.loss(columns)) is not None:
            self.offer(loss, lambda: problem.original(columns), work=0)

    def record_bound(self, loss: int) -> None:
        """Tell the run of a loss that no solution goes below."""
        amount = int(loss) * self._grain
        self._run.record_bound(self._total - amount if self._instance.goal.maximises else amount)
