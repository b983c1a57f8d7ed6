"""The budgets at which a curve has its points."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from scp.errors import InputError
from scp.instance import Instance, exact_costs
from scp.instance.asking import checked_budget

MOST_POINTS = 100
_MOST_GIVEN = 1000
_ROUND_STEPS = 1, 2, 3, 4, 5, 6, 8, 10


def check_one_end(budgets: object, budget: object, at_least: object) -> None:
    if budgets is not None and not (budget is None and at_least is None):
        raise InputError("--budgets sets every point, so leave out --budget and --at-least")


def given_budgets(budgets: Any) -> list[float]:
    """Check numbers, or text such as ``"10,20,50"``. Give them in order, without repeats."""
    if isinstance(budgets, str):
        budgets = [part.strip() for part in budgets.split(",")]
        if padded := [
            part for part in budgets if len(part) == 3 and part[0] == "0" and part.isdigit()
        ]:
            raise InputError(
                f"--budgets has the part {padded[0]!r}; "
                "commas separate budgets, so write 1000 and not 1,000"
            )
    numbers = []
    for budget in budgets if isinstance(budgets, Iterable) else [budgets]:
        numbers.append(checked_budget(budget))
        if len(numbers) > _MOST_GIVEN:
            raise InputError(f"a curve takes at most {_MOST_GIVEN:,} budgets")
    if not numbers:
        raise InputError("give at least one budget")
    return sorted(set(numbers))


def spread_budgets(instance: Instance, last: Fraction) -> list[float]:
    """Round budgets in equal steps, from the least that buys anything up to ``last``."""
    costs = exact_costs(instance)
    first = costs.cost_of(list(instance.required))
    if not first and len(priced := np.flatnonzero(instance.costs > 0)):
        first = costs.cost_of([priced[instance.costs[priced].argmin()]])
    if first >= last:
        return [allowing(instance, last)]
    if (last - first) / costs.grain < MOST_POINTS:
        step = costs.grain
    else:
        least_step = (last - first) / (MOST_POINTS - 2)
        unit = costs.grain if costs.are_decimal or costs.grain * 10**6 > last else Fraction(1)
        unit *= Fraction(10) ** math.floor(math.log10(least_step / unit))
        step = next(unit * size for size in _ROUND_STEPS if unit * size >= least_step)
    between = (step * count for count in range(first // step + 1, math.ceil(last / step)))
    return sorted({allowing(instance, cost) for cost in (first, *between, last)})


def allowing(instance: Instance, cost: Fraction) -> float:
    """The budget that just allows a cost."""
    budget = float(cost)
    fits = exact_costs(instance).is_at_most(cost, budget)
    return budget if fits else math.nextafter(budget, math.inf)
