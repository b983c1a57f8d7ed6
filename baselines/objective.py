"""An instance's costs on the scale that outside solvers' fixed tolerances are made for.

The way back, from their bounds and claims to ours, is here too.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from scp.instance import Instance, cheapest_per_row
from scp.result import BOUND_TOLERANCE
from scp.running.run import Run

# Real costs are scaled until every cover costs 10**4 or more, so that a solver's absolute
# tolerances, 1e-5 at worst, are at most BOUND_TOLERANCE of the optimum.
_DIGITS = 4
_BOUND_MARGIN = 1e-6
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
        return float(self.offset + self.unit * Fraction(value))

    def report(self, run: Run, cover: NDArray[np.intp] | None, bound: float, proved: bool) -> None:
        """Record what a solver's bound, and its claim that ``cover`` is optimal, really show."""
        if not math.isfinite(bound):
            return
        value = math.inf if cover is None else self.value(cover)
        safe = max(0.0, bound - _BOUND_MARGIN * max(1.0, bound))
        if self.whole and value <= _LARGEST_EXACT:
            safe = math.ceil(safe)
            proved = safe >= value or (proved and bound > value - 0.5)
        elif self.instance.has_integral_costs or cover is None:
            proved = False
        else:
            proved = proved and bound >= value * (1 - BOUND_TOLERANCE)
        run.record_bound(run.best_cost if proved else self.cost(safe))


def objective_of(instance: Instance) -> Objective:
    costs = instance.costs.copy()
    # Every cover holds these, and a dear one would drown the differences between the rest.
    lone_rows = np.diff(instance.row_starts) == 1
    forced = np.unique(instance.row_columns[instance.row_starts[:-1][lone_rows]])
    offset = Fraction(instance.cost_of(forced))
    costs[forced] = 0

    # The optimum lies between the largest of these and their sum.
    cheapest = cheapest_per_row(instance, costs)
    least, most = float(cheapest.max()), sum(cheapest.tolist())
    if least == 0:
        unit = Fraction(costs[costs > 0].min() if costs.any() else 1)
        return Objective(instance, np.sign(costs), unit, offset, whole=True)
    costs = np.minimum(costs, 1000 * most)

    unit = Fraction(1)
    whole = instance.has_integral_costs
    if not whole:
        exponent = max(math.floor(math.log10(least)), -323)
        magnitude = 10.0**exponent
        unit = (Fraction(10) ** exponent if exponent > -300 else Fraction(magnitude)) / 10**_DIGITS
        costs = costs / magnitude * 10**_DIGITS
        # Short decimals are whole numbers now, but for the rounding of floats.
        whole = costs.max() < 1e12 and np.allclose(costs, costs.round(), rtol=1e-14, atol=0)
    if whole:
        divisor = int(np.gcd.reduce(costs.round().astype(np.int64)))
        costs, unit = costs.round() / divisor, unit * divisor
    return Objective(instance, costs, unit, offset, bool(whole))


def chosen_cover(instance: Instance, values: NDArray[np.float64]) -> NDArray[np.intp] | None:
    """The columns at 1, if they are a cover: without an incumbent, solvers leave anything there."""
    columns = np.flatnonzero(values > 0.5)
    return None if len(instance.uncovered_rows(columns)) else columns
