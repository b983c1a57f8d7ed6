"""An instance's costs on the scale that outside solvers' fixed tolerances are made for.

The way back, from their bounds and claims to ours, is here too.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from scp.instance import Instance, cheapest_per_row, exact_costs
from scp.instance.costs import SUM_TOLERANCE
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
    """A cover of value ``v`` under ``weights`` costs at least ``offset + unit * v``.

    The two are equal for every cover that could be optimal.
    """

    instance: Instance
    weights: NDArray[np.float64]
    unit: Fraction
    offset: Fraction
    whole: bool

    def value(self, cover: NDArray[np.intp]) -> float:
        return math.fsum(self.weights[cover].tolist())

    def cost(self, value: float) -> float:
        return float(self.exact_cost(value))

    def exact_cost(self, value: float) -> Fraction:
        return self.offset + self.unit * Fraction(value)

    def report(self, run: Run, cover: NDArray[np.intp] | None, bound: float, proved: bool) -> None:
        """Record what a solver's bound, and its claim that ``cover`` is optimal, really show."""
        if not math.isfinite(bound):
            return
        exact = exact_costs(self.instance)
        value = math.inf if cover is None else self.value(cover)
        safe = max(0.0, bound - _BOUND_MARGIN * max(1.0, bound))
        if self.whole and value <= _LARGEST_EXACT:
            safe = math.ceil(safe)
            proved = safe >= value or (proved and bound > value - 0.5)
        elif exact.are_decimal or cover is None:
            proved = False
        else:
            # A tolerance in which a whole column can hide proves nothing.
            cheapest = self.weights.min(where=self.weights > 0, initial=math.inf)
            slack = value * SUM_TOLERANCE
            proved = proved and bound >= value - slack and slack < cheapest
        if proved and cover is not None:
            run.record_bound(exact.cost_of(cover))
        else:
            run.record_bound(self.exact_cost(safe))


def objective_of(instance: Instance) -> Objective:
    costs, exact = instance.costs.copy(), exact_costs(instance)
    # Every cover holds these, and a dear one would drown the differences between the rest.
    lone_rows = np.diff(instance.row_starts) == 1
    forced = np.unique(instance.row_columns[instance.row_starts[:-1][lone_rows]])
    offset = exact.cost_of(forced)
    costs[forced] = 0

    # The optimum lies between the largest of these and their sum.
    cheapest = cheapest_per_row(instance, costs)
    least, most = float(cheapest.max()), sum(cheapest.tolist())
    if least == 0:
        priced = np.flatnonzero(costs)
        unit = exact.cost_of(priced[[costs[priced].argmin()]]) if len(priced) else Fraction(1)
        return Objective(instance, np.sign(costs), unit, offset, whole=True)
    if exact.are_decimal:
        grains = np.where(costs > 0, exact.grains, 0)
        cap = _CAP * sum(cheapest_per_row(instance, grains).tolist())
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


def chosen_cover(instance: Instance, values: NDArray[np.float64]) -> NDArray[np.intp] | None:
    """The columns at 1, if they are a cover: without an incumbent, solvers leave anything there."""
    columns = np.flatnonzero(values > 0.5)
    return None if len(instance.uncovered_rows(columns)) else columns
