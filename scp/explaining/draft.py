"""Quick changes to a solution, in NumPy: they give each search its start, and need no compiling."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from scp.instance import Instance, exact_costs, exact_values
from scp.instance.goals import AtLeast, Budget, Goal
from scp.instance.tally import Columns, column_sums, line_sums
from scp.solvers.goals.problem import fitted


class Draft:
    """Chosen columns, and what each other column would add to them.

    Values that span over 60 bits are rounded, so check what it gives.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance, self._costs = instance, exact_costs(instance)
        self._times, weights = instance.goal.needs(instance)
        self._weights, self._shift = fitted(weights, 60, up=True)
        self._counts = np.zeros(instance.n_rows, np.int64)
        self._is_chosen = np.zeros(instance.n_columns, np.bool_)
        wanted = np.where(self._times > 0, self._weights, 0)[instance.column_rows]
        self._gains = line_sums(wanted, np.diff(instance.column_starts).astype(np.intp))
        self._lacking, self._cost = int(self._weights @ self._times), 0
        self.picks: list[int] = []
        """The columns that the last ``mended`` added, in order."""
        highest = instance.costs.max(initial=0) or 1
        self._per_cost = 1 / np.maximum(instance.costs / highest, 1e-200)

    def mended(self, cover: Columns, goal: Goal, banned: Collection[int] = ()) -> Columns | None:
        """Drop the banned columns and any that overspend, and then add columns greedily."""
        self._move_to(np.setdiff1d(cover, list(banned)) if banned else cover)
        budget, may_lack = self._limits(goal)
        self.picks = []
        while self._cost > budget:
            self._change(self._least_useful(), -1)
        per_cost = np.where(self._is_chosen, 0, self._per_cost)
        per_cost[list(banned)] = 0
        grains = self._costs.grains
        dearest = int(grains.max(initial=0))
        while self._lacking > may_lack:
            merits = np.minimum(self._gains, self._lacking - may_lack) * per_cost
            if budget - self._cost < dearest:
                merits[grains > budget - self._cost] = 0
            if not merits.any():
                return self._cover if goal.maximises else None
            self._change(column := int(merits.argmax()), 1)
            per_cost[column] = 0
            self.picks.append(column)
        return self._cover

    def swapped(self, cover: Columns, column: int, dislikes: NDArray[np.float64]) -> Columns:
        """Replace a column with the least disliked one that leaves the solution as good."""
        goal, grains = self._instance.goal, self._costs.grains
        budget, may_lack = self._limits(goal)
        self._move_to(cover)
        may_lack = self._lacking if goal.maximises else may_lack
        may_cost = budget if goal.maximises else self._cost
        self._change(column, -1)
        others = np.flatnonzero((self._gains >= self._lacking - may_lack) & ~self._is_chosen)
        others = others[grains[others] <= may_cost - self._cost]
        self._change(int(others[dislikes[others].argmin()]) if len(others) else column, 1)
        return self._cover

    @property
    def _cover(self) -> Columns:
        return np.flatnonzero(self._is_chosen)

    def _limits(self, goal: Goal) -> tuple[int, int]:
        """The most that a solution may cost, and the weight that it need not cover."""
        budget, may_lack = int(self._costs.grains.sum()), 0
        if isinstance(goal, Budget):
            budget = min(budget, self._costs.most_grains(goal.budget))
        elif isinstance(goal, AtLeast):
            values = exact_values(self._instance)
            may_lack = (values.cost_of(slice(None)) - goal.amount) // values.grain >> self._shift
        return budget, may_lack

    def _least_useful(self) -> int:
        instance, cover = self._instance, self._cover
        cover = cover[(instance.costs[cover] > 0) & ~np.isin(cover, instance.required)]
        at_stake = np.where(self._counts <= self._times, self._weights, 0)
        losses = column_sums(instance, cover, at_stake)
        return int(cover[(losses * self._per_cost[cover]).argmin()])

    def _move_to(self, cover: Columns) -> None:
        is_wanted = np.zeros_like(self._is_chosen)
        is_wanted[cover] = True
        added, dropped = is_wanted & ~self._is_chosen, self._is_chosen & ~is_wanted
        for columns, step in ((added, 1), (dropped, -1)):
            for column in np.flatnonzero(columns).tolist():
                self._change(column, step)

    def _change(self, column: int, step: int) -> None:
        """Add a column with a step of 1, or drop it with -1."""
        instance, rows = self._instance, self._instance.column(column)
        shortfalls = self._times[rows] - self._counts[rows] + (step < 0)  # without the column
        self._counts[rows] += step
        self._is_chosen[column] = step > 0
        self._cost += step * int(self._costs.grains[column])
        self._lacking -= step * int(self._weights[rows[shortfalls > 0]].sum())
        turned = rows[shortfalls == 1].astype(np.intp)
        starts = instance.row_starts[turned].astype(np.intp)
        sizes = instance.row_starts[turned + 1] - starts
        entries = np.repeat(starts - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())
        changes = np.repeat(step * self._weights[turned], sizes)
        np.subtract.at(self._gains, instance.row_columns[entries], changes)
