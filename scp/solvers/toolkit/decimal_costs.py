"""Short decimals become whole numbers at the door of our solvers.

The methods take each cost at its floating-point value. Were they to see 0.1, the bounds that they
prove would not hold for one tenth.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from scp.instance import Instance, exact_costs
from scp.instance.goals import COVER_ALL
from scp.running.run import Run

_Solver = TypeVar("_Solver")
_Solve = Callable[[_Solver, Instance, Run], None]
_COSTS = "best_cost", "best_score", "lower_bound", "sufficient_cost", "target"


def in_whole_numbers(solve: _Solve[_Solver]) -> _Solve[_Solver]:
    """Decorate ``solve``, so that for 0.1, 0.2 and 0.3 it does just what it does for 1, 2 and 3."""

    @wraps(solve)
    def scaled_solve(self: _Solver, instance: Instance, run: Run) -> None:
        exact = exact_costs(instance)
        # The methods of the other goals count in grains themselves.
        if exact.are_whole or not exact.are_decimal or instance.goal != COVER_ALL:
            return solve(self, instance, run)
        if exact.grains_fit_floats:
            costs = exact.grains.astype(np.float64)
            costs.flags.writeable = False
            instance, view = replace(instance, costs=costs), _ScaledRun(run, exact.grain, 0)
        else:  # beside a cost such as 1e30. The error is so small that the next grain makes it up.
            view = _ScaledRun(run, Fraction(1), exact.float_error)
        return solve(self, instance, cast(Run, view))

    return scaled_solve


class _ScaledRun:
    """A run whose costs and bounds are counted in another unit. All else is the real run's."""

    def __init__(self, run: Run, unit: Fraction, error: float) -> None:
        vars(self).update(_run=run, _unit=unit, _error=Fraction(error))

    def __getattr__(self, name: str) -> Any:
        value = getattr(self._run, name)
        if name in _COSTS and value:
            # These only steer the search. The last digits are the noise of the division.
            return float(f"{value / float(self._unit):.15g}")
        return value

    def __setattr__(self, name: str, value: object) -> None:
        setattr(self._run, name, value)

    def record_bound(self, bound: float | Fraction) -> None:
        self._run.record_bound(Fraction(bound) * self._unit - self._error)
