"""The bound that any multipliers give, worked out in whole numbers."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from scp.solvers.goals.bounds.steps import add_up
from scp.solvers.goals.problem import Problem
from scp.solvers.toolkit.arrays import Array

_BITS = 61  # of the sum of all whole multipliers, each as often as its row's times


class Grains:
    """Costs or values: exactly, and as floats in a ``unit`` of so many grains."""

    def __init__(self, grains: Array) -> None:
        distinct, self._places = np.unique(grains, return_inverse=True)
        self._distinct = distinct.astype(object)
        self.unit = max(1, int(distinct[len(distinct) // 2]))
        floats = np.minimum(self._distinct, self.unit << 40) / self.unit
        self.floats = floats.astype(float)[self._places]

    def in_units(self, grains: int) -> float:
        return min(grains, self.unit << 100) / self.unit

    def at(self, rate: Fraction) -> Array:
        """Each times the rate, rounded down, and held below what would overflow."""
        products = np.minimum(self._distinct * rate.numerator // rate.denominator, 2 << _BITS)
        whole: Array = products.astype(np.int64)[self._places]
        return whole


class Verdict(NamedTuple):
    bound: Fraction | None
    """On the loss, without the problem's base. None if the multipliers say nothing."""
    worths: Array
    """In the multipliers' unit, like the cost rate."""
    cost_rate: float


class Judge:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.costs, self.values = Grains(problem.costs), Grains(problem.values)

    def verdict(self, multipliers: Array, value_rate: float) -> Verdict:
        """Both arguments go with the floats of the values. The best cost rate is found here."""
        problem, instance = self._problem, self._problem.instance
        total = float(multipliers @ problem.times)
        if not 1e-200 < total < math.inf:
            return Verdict(None, np.zeros(instance.n_columns), 0.0)
        scale = 2.0 ** (_BITS - math.frexp(total)[1])
        whole, per_value = (np.maximum(multipliers, 0) * scale).astype(np.int64), Fraction(0)
        if not problem.has_times:
            per_value = Fraction(value_rate) * Fraction(scale) / self.values.unit
            whole = np.minimum(whole, self.values.at(per_value))
        worths = np.zeros(instance.n_columns, np.int64)
        add_up(instance.column_starts, instance.column_rows, whole, worths)
        earned = int(whole @ problem.times)
        rate = self._best_rate(worths, earned - per_value * problem.limit)
        per_cost = Fraction(rate) / self.costs.unit
        profits = worths - self.costs.at(per_cost)
        earned -= sum(profits[profits > 0].tolist())
        own, other = (per_value, per_cost) if problem.has_budget else (per_cost, per_value)
        bound = (earned - other * problem.limit) / own if own else None
        return Verdict(bound, worths / scale, rate / scale)

    def _best_rate(self, worths: Array, needed: Fraction) -> float:
        """The worth per cost of the column at which the fractional knapsack is full."""
        problem, costs = self._problem, self.costs.floats
        rates = worths / np.maximum(costs, 1e-30)
        order = np.argsort(-rates)
        if problem.has_budget:
            sizes, room = costs[order], self.costs.in_units(problem.limit)
        else:
            sizes, room = worths[order].astype(float), float(max(needed, Fraction(0)))
        place = int(np.searchsorted(np.cumsum(sizes), room, side="right"))
        if place == len(order):
            return 0.0 if problem.has_budget else float(rates[order[-1]])
        return float(rates[order[place]])
