"""Quick changes to a solution, in NumPy: they give each search its start, and need no compiling."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scp.instance import Instance, exact_costs, exact_values
from scp.instance.goals import AtLeast, Budget, Goal, Times
from scp.instance.tally import Columns, coverage, rows_of
from scp.solvers.goals.problem import fitted


def _needs(instance: Instance) -> tuple[NDArray[Any], NDArray[Any]]:
    """For each row, how many columns it wants, and what each of them is worth to it in grains."""
    goal, ones = instance.goal, np.ones(instance.n_rows, np.int64)
    if goal.is_partial:
        return ones, exact_values(instance).grains
    return goal.times if isinstance(goal, Times) else ones, ones


def _line_sums(numbers: NDArray[Any], sizes: NDArray[Any]) -> NDArray[Any]:
    sums, is_filled = np.zeros(len(sizes), numbers.dtype), sizes > 0
    sums[is_filled] = np.add.reduceat(numbers, (np.cumsum(sizes) - sizes)[is_filled])
    return sums


def _sizes(starts: NDArray[Any], lines: NDArray[Any]) -> NDArray[np.intp]:
    return (starts[lines + 1] - starts[lines]).astype(np.intp)


def without_needless(instance: Instance, cover: Columns, kept: Collection[int] = ()) -> Columns:
    """Drop, dearest first, each column that the others are as good without."""
    (times, weights), counts = _needs(instance), coverage(instance, cover)
    spare = 0
    if isinstance(goal := instance.goal, AtLeast):
        spare = int(weights[counts > 0].sum()) - math.ceil(
            goal.amount / exact_values(instance).grain
        )
    spare = max(spare, 0)
    at_stake = np.where(counts <= times, weights, 0)[rows_of(instance, cover)]
    is_kept = _line_sums(at_stake, _sizes(instance.column_starts, cover)) > spare
    is_kept |= np.isin(cover, [*instance.required, *kept])
    places = np.flatnonzero(~is_kept)
    for place in places[np.argsort(-instance.costs[cover[places]], kind="stable")]:
        rows = instance.column(cover[place])
        if (loss := int(weights[rows[counts[rows] <= times[rows]]].sum())) <= spare:
            counts[rows] -= 1
            spare -= loss
        else:
            is_kept[place] = True
    return cover[is_kept]


class Draft:
    """Chosen columns, and what each other column would add to them.

    Values that span over 60 bits are rounded, so check what it gives.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance, self._costs = instance, exact_costs(instance)
        self._times, weights = _needs(instance)
        self._weights, self._shift = fitted(weights, 60, up=True)
        self._counts = np.zeros(instance.n_rows, np.int64)
        self._is_chosen = np.zeros(instance.n_columns, np.bool_)
        wanted = np.where(self._times > 0, self._weights, 0)[instance.column_rows]
        self._gains = _line_sums(wanted, np.diff(instance.column_starts).astype(np.intp))
        self._lacking, self._cost = int(self._weights @ self._times), 0
        highest = instance.costs.max(initial=0) or 1
        self._per_cost = 1 / np.maximum(instance.costs / highest, 1e-200)

    def mended(self, cover: Columns, goal: Goal, banned: Collection[int] = ()) -> Columns | None:
        """Drop the banned columns and any that overspend, and then add columns greedily."""
        self._move_to(np.setdiff1d(cover, list(banned)) if banned else cover)
        budget, may_lack = self._limits(goal)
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
        at_stake = np.where(self._counts <= self._times, self._weights, 0)[rows_of(instance, cover)]
        losses = _line_sums(at_stake, _sizes(instance.column_starts, cover))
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
        starts, sizes = instance.row_starts[turned], _sizes(instance.row_starts, turned)
        entries = np.repeat(starts - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())
        changes = np.repeat(step * self._weights[turned], sizes)
        np.subtract.at(self._gains, instance.row_columns[entries], changes)
