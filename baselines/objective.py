"""An instance's costs or values on the scale that outside solvers' fixed tolerances are made for.

The way back, from their bounds and claims to ours, is here too.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scp.instance import Instance, cheapest_per_row, exact_costs, exact_values
from scp.instance.costs import SUM_TOLERANCE
from scp.instance.goals import AtLeast, Budget, Times
from scp.instance.tally import coverage, covered_value
from scp.running.run import Run

# Real costs are scaled until every cover costs 10**4 or more, so that a solver's absolute
# tolerances, 1e-5 at worst, are at most SUM_TOLERANCE of the optimum.
_DIGITS = 4
_BOUND_MARGIN = 1e-6
_CAP = 1000  # times the cost of a simple cover
# A float's last digits are noise to a MIP solver: beyond this it cannot tell a cost from the next.
_LARGEST_EXACT = 1e10


@dataclass(frozen=True)
class Objective:
    """A cover of value ``v`` under ``weights`` scores no better than ``offset + unit * v``.

    The two are equal for every cover that could be optimal. A lower value is always better: under
    a budget the weights are those of the covered rows, and they and the unit are negative.
    """

    instance: Instance
    weights: NDArray[np.float64]
    unit: Fraction
    offset: Fraction
    whole: bool

    def value(self, cover: NDArray[np.intp]) -> float:
        counted = coverage(self.instance, cover) > 0 if self.instance.goal.maximises else cover
        return math.fsum(self.weights[counted].tolist())

    def score(self, value: float) -> Fraction:
        return self.offset + self.unit * Fraction(value)

    def report(self, run: Run, cover: NDArray[np.intp] | None, bound: float, proved: bool) -> None:
        """Record what a solver's bound, and its claim that ``cover`` is optimal, really show."""
        if not math.isfinite(bound):
            return
        instance, goal = self.instance, self.instance.goal
        value = math.inf if cover is None else self.value(cover)
        safe = bound - _BOUND_MARGIN * max(1.0, abs(bound))
        if not goal.maximises:
            safe = max(0.0, safe)
        if self.whole and abs(value) <= _LARGEST_EXACT:
            safe = math.ceil(safe)
            proved = safe >= value or (proved and bound > value - 0.5)
        elif goal.scale(instance).are_decimal or cover is None:
            proved = False
        else:
            # A tolerance in which a whole column can hide proves nothing.
            cheapest = abs(self.weights).min(where=self.weights != 0, initial=math.inf)
            slack = abs(value) * SUM_TOLERANCE
            proved = proved and bound >= value - slack and slack < cheapest
        if proved and cover is not None:
            run.record_bound(goal.score(instance, cover))
        else:
            run.record_bound(self.score(safe))


def objective_of(instance: Instance) -> Objective:
    goal = instance.goal
    if isinstance(goal, Budget):
        return _covered_value(instance, goal)
    # Every cover holds these, and a dear one would drown the differences between the rest.
    forced = np.array(instance.required, np.intp)
    if not isinstance(goal, AtLeast):
        sizes = np.diff(instance.row_starts)
        is_tight = sizes == (goal.times if isinstance(goal, Times) else 1)
        forced = np.union1d(forced, instance.row_columns[np.repeat(is_tight, sizes)])
    costs, offset = instance.costs.copy(), exact_costs(instance).cost_of(forced)
    costs[forced] = 0
    if isinstance(goal, Times):
        simple = _cheapest_of_each_row(instance, costs, goal.times)
    elif isinstance(goal, AtLeast):
        simple = _cheapest_that_reach(instance, costs, goal.amount)
    else:
        return _scaled(instance, costs, offset, lambda own: cheapest_per_row(instance, own))
    return _scaled(instance, costs, offset, lambda own: own[simple])


def _cheapest_of_each_row(
    instance: Instance, costs: NDArray[np.float64], times: NDArray[np.int32]
) -> NDArray[Any]:
    rows = np.repeat(np.arange(instance.n_rows), np.diff(instance.row_starts))
    ordered = instance.row_columns[np.lexsort((costs[instance.row_columns], rows))]
    return ordered[np.arange(len(rows)) - instance.row_starts[rows] < times[rows]]


def _cheapest_that_reach(
    instance: Instance, costs: NDArray[np.float64], amount: Fraction
) -> NDArray[np.intp]:
    order = np.argsort(costs)
    enough = bisect_left(
        range(len(order)), amount, key=lambda count: covered_value(instance, order[:count])
    )
    return order[:enough]


def _covered_value(instance: Instance, goal: Budget) -> Objective:
    """Only the rows that may or may not be covered get a weight."""
    costs, required = exact_costs(instance), np.array(instance.required, np.intp)
    left = costs.most_grains(float(goal.budget)) - int(costs.grains[required].sum())
    affordable = np.flatnonzero(costs.grains <= min(left, int(costs.grains.sum())))
    is_sure = coverage(instance, required) > 0
    is_open = ~is_sure & (coverage(instance, affordable) > 0)
    values = np.where(is_open, 1.0 if instance.values is None else instance.values, 0.0)
    scaled = _scaled(instance, values, exact_values(instance).cost_of(is_sure), lambda own: own)
    return replace(scaled, weights=-scaled.weights, unit=-scaled.unit)


def _scaled(
    instance: Instance,
    costs: NDArray[np.float64],
    offset: Fraction,
    bracket: Callable[[NDArray[Any]], NDArray[Any]],
) -> Objective:
    """``bracket`` picks costs such that the optimum lies between their largest and their sum."""
    exact, picked = instance.goal.scale(instance), bracket(costs)
    least, most = float(picked.max(initial=0)), sum(picked.tolist())
    if least == 0:
        priced = np.flatnonzero(costs)
        unit = exact.cost_of(priced[[costs[priced].argmin()]]) if len(priced) else Fraction(1)
        return Objective(instance, np.sign(costs), unit, offset, whole=True)
    if exact.are_decimal:
        grains = np.where(costs > 0, exact.grains, 0)
        cap = _CAP * sum(bracket(grains).tolist())
        if cap < int(grains.max()):
            grains[grains > cap] = cap
        divisor = int(np.gcd.reduce(grains))
        if (grains := grains // divisor).max() <= 2**53:
            return Objective(instance, grains.astype(float), exact.grain * divisor, offset, True)

    exponent = max(math.floor(math.log10(least)), -323)
    magnitude = 10.0**exponent
    unit = (Fraction(10) ** exponent if exponent > -300 else Fraction(magnitude)) / 10**_DIGITS
    costs = np.minimum(costs, _CAP * most)
    weights = costs / magnitude * 10**_DIGITS
    # Costs such as 3e-8 or 3e25 are whole numbers now, but for the rounding of floats.
    rounded = weights.round()
    if (
        (exact.are_decimal and costs[costs > 0].min() <= 2**53)
        or weights.max() >= 1e12
        or not np.allclose(weights, rounded, rtol=1e-14, atol=0)
        or len(np.unique(rounded)) < len(np.unique(costs))
    ):
        return Objective(instance, weights, unit, offset, whole=False)
    divisor = int(np.gcd.reduce(rounded.astype(np.int64)))
    return Objective(instance, rounded / divisor, unit * divisor, offset, whole=True)


def meets_target(instance: Instance, score: Fraction, run: Run) -> bool:
    scale = instance.goal.scale(instance)
    reaches = scale.is_at_least if instance.goal.maximises else scale.is_at_most
    return run.target is not None and reaches(score, run.target)


def chosen_cover(instance: Instance, values: NDArray[np.float64]) -> NDArray[np.intp] | None:
    """The columns at 1, if they meet the goal: solvers have tolerances, and may have no answer."""
    columns = np.flatnonzero(values[: instance.n_columns] > 0.5)
    return None if instance.goal.fault(instance, columns) else columns
