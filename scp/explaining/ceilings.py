"""Upper bounds for all the points of a curve, from what is proved at a few of them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from scp.instance import Instance, exact_costs, exact_values
from scp.instance.goals import Budget
from scp.instance.tally import coverable_value, covered_value
from scp.solvers.goals.problem import Problem, problem_of
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import finish

_MOST_ROUNDS = 12
_GAP_PARTS = 30  # a round that closes less than one such part of the gap is the last


class Ceilings:
    """``values[k]`` is a value that nothing within ``budgets[k]`` exceeds."""

    def __init__(self, instance: Instance, budgets: Sequence[float]) -> None:
        costs, required = exact_costs(instance), np.array(instance.required, np.intp)
        self._total = exact_values(instance).cost_of(slice(None))
        self._grain = exact_values(instance).grain
        self.values = [coverable_value(instance)] * len(budgets)
        paid = costs.cost_of(required) // costs.grain
        self._rooms = [costs.most_grains(budget) - paid for budget in budgets]
        self._base = covered_value(instance, required)
        self._has_equal_costs = bool((costs.grains == 1).all())
        problem = self._problem = problem_of(replace(instance, goal=Budget(budgets[-1])))
        if problem.instance.n_rows:  # as if no two sets overlapped
            self._share(np.full(problem.instance.n_rows, np.inf))

    def lower(self, point: int, value: Fraction) -> None:
        """Take a bound at one point. It holds for the smaller budgets too.

        With equal costs, the best k of K sets cover at least k/K of what those add to the required
        ones. So it also bounds the larger budgets, in proportion.
        """
        value, room = value // self._grain * self._grain, self._rooms[point]
        if value >= self.values[point]:
            return
        for other, other_room in enumerate(self._rooms):
            if other_room <= room:
                self.values[other] = min(self.values[other], value)
            elif self._has_equal_costs and room > 0:
                scaled = self._base + (value - self._base) * other_room / room
                self.values[other] = min(self.values[other], scaled // self._grain * self._grain)

    def relax(self, point: int, covered: Fraction, has_time: Callable[[], object]) -> None:
        """Find good multipliers for one budget. They give a bound for every other budget too."""
        from scp.solvers.goals.bounds.relaxation import Relaxation

        problem = replace(self._problem, limit=min(self._rooms[point], self._problem.limit))
        if not problem.instance.n_rows:
            return
        relaxation, loss = Relaxation(problem), (self._total - covered) / self._grain
        bounds: list[int] = []
        while len(bounds) < _MOST_ROUNDS and has_time():
            finish(relaxation.improve())
            bounds.append(relaxation.bound)
            if len(bounds) > 3 and (bounds[-1] - bounds[-2]) * _GAP_PARTS <= loss - bounds[-1]:
                break
        if bounds:
            self.lower(point, self._total - bounds[-1] * self._grain)
            self._share(relaxation.guide().multipliers)

    def _share(self, multipliers: Array) -> None:
        for point, least in enumerate(least_losses(self._problem, multipliers, self._rooms)):
            self.lower(point, self._total - least * self._grain)


def least_losses(problem: Problem, multipliers: Array, rooms: Sequence[int]) -> list[int]:
    """The Lagrangian bound on the uncovered value, for each room left by the required columns.

    A row's multiplier is at most its value. So a solution misses at least the sum of all
    multipliers, less those of its columns' rows, and a fractional knapsack bounds the latter.
    Floats only choose the knapsack's price, and any price gives a bound.
    """
    if max(int(problem.values.sum()), int(problem.costs.sum())) > 2**900:
        return [problem.base] * len(rooms)
    scale = 2.0 ** (60 - int(problem.values.sum()).bit_length())
    ceilings = np.nextafter(problem.values.astype(float), 0)
    whole = (np.clip(np.nan_to_num(multipliers), 0, ceilings) * scale).astype(np.int64)
    matrix, costs = problem.instance, problem.costs.astype(float)
    worths = np.add.reduceat(whole[matrix.column_rows], matrix.column_starts[:-1].astype(np.intp))
    rates = worths / np.maximum(costs, 1e-30)
    order = np.argsort(-rates)
    spent, losses = np.cumsum(costs[order]), []
    for room in rooms:
        place = int(np.searchsorted(spent, float(min(room, 2**1000)), side="right"))
        price = float(rates[order[place]]) if place < len(order) else 0.0
        above, per = price.as_integer_ratio()
        near = np.flatnonzero((rates >= price * (1 - 1e-9)) | (costs == 0))
        profits = worths[near].astype(object) * per - problem.costs[near].astype(object) * above
        most = Fraction(sum(profits[profits > 0].tolist()) + above * room, per)
        losses.append(problem.base + max(0, math.ceil((int(whole.sum()) - most) / Fraction(scale))))
    return losses
