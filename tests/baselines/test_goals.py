"""The ILP baselines under the other goals, against brute force."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import scp
from baselines.model import models_of
from scp.instance.conditions import PosedInstance
from scp.instance.goals import AtLeast, Budget
from scp.instance.tally import coverage, covered_value
from scp.library import generators
from tests.helpers import build

EXACT = ["highs", "pulp-highs", "pulp-cbc"]
GOALS = ["times", "at_least", "budget"]
# From whole numbers below 10. The last three hide their differences in a solver's tolerances.
SCALES = {
    "unit": np.ones_like,
    "whole": lambda small: small,
    "tenths": lambda small: small / 10,
    "tiny": lambda small: small * 1e-9 * np.pi,
    "huge": lambda small: small * 1e25,
    "close": lambda small: small + 1e8,
    "closer": lambda small: small + 1e13,
    "wide": lambda small: 10.0 ** (small * 5 - 20),
}
PROVABLE = {"unit", "whole", "tenths", "tiny", "huge"}


def drawn(seed, goal, costs, values, n_rows=12, n_columns=8):
    """A limit lies exactly at some set of columns, so that there are near misses."""
    generator = np.random.default_rng(seed)
    rows = [generator.choice(n_columns, generator.integers(4), False) for _ in range(n_rows)]
    instance = build(rows, SCALES[costs](generator.integers(0, 10, n_columns) * 1.0))
    posed = PosedInstance(instance, required=(0,) * (seed % 2))
    posed = posed.with_goal(values=SCALES[values](generator.integers(1, 10, n_rows) * 1.0))
    some = np.arange(generator.integers(2, n_columns))
    if goal == "times":
        return posed.with_goal(times=[generator.integers(len(row) + 1) for row in rows]).equivalent
    limit = AtLeast(covered_value(posed.given, some))
    if goal == "budget":
        limit = Budget(instance.cost_of(some) * (1 + 1e-15 * (costs == "wide")))
    return replace(posed, given=replace(posed.given, goal=limit)).equivalent


def optimum(instance):
    goal, columns = instance.goal, range(instance.n_columns)
    subsets = (np.array(c, int) for k in range(len(columns) + 1) for c in combinations(columns, k))
    scores = [goal.score(instance, c) for c in subsets if not goal.fault(instance, c)]
    return float((max if goal.maximises else min)(scores))


def check(instance, solver, provable):
    result, best = scp.solve(instance, solver), optimum(instance)
    low, high = (best, result.bound) if instance.goal.maximises else (result.bound, best)
    assert low <= high * (1 + 1e-12)
    assert result.score == pytest.approx(best, rel=1e-12 if result.status == "optimal" else 1e-6)
    assert result.status == "optimal" or not provable


@pytest.mark.parametrize("solver", EXACT)
@pytest.mark.parametrize("goal", GOALS)
def test_the_optimum_is_that_of_brute_force_on_any_scale(solver, goal):
    for seed, scale in enumerate(SCALES):
        costs, values = ("whole", scale) if goal == "at_least" else (scale, "whole")
        check(drawn(seed, goal, costs, values), solver, scale in PROVABLE or goal != "times")
        if solver == "highs":
            check(drawn(seed, goal, scale, scale), solver, scale in PROVABLE)


@pytest.mark.parametrize("solver", EXACT)
def test_a_limit_missed_by_a_tolerance_is_not_met(solver):
    apart = build([[0], [1], [2]], [1e13 + 1, 1e13 + 2, 1e13 + 4])
    result = scp.solve(apart, solver, budget=2e13 + 3, values=[1, 2, 4])
    assert (result.status, result.cover) == ("optimal", (2,))
    apart = build([[0], [1], [2]], [1, 2, 4])
    result = scp.solve(apart, solver, at_least=2e13 + 4, values=[1e13 + 1, 1e13 + 2, 1e13 + 4])
    assert (result.status, result.cover) == ("optimal", (0, 2))


@pytest.mark.parametrize("goal", ["at_least", "budget"])
@pytest.mark.parametrize("scale", ["closer", "wide"])
def test_the_strict_model_admits_the_valid_solutions_alone(goal, scale):
    instance = drawn(2, goal, scale, scale, n_columns=6)
    *_, model = models_of(instance)
    for bits in range(2**6):
        chosen = np.flatnonzero([bits >> column & 1 for column in range(6)])
        point = np.zeros(len(model.weights))
        point[chosen], point[6:18] = 1, coverage(instance, chosen) > 0
        carry, fits = 18, True
        for start, end, need in zip(model.starts, model.starts[1:], model.needs, strict=False):
            variables, factors = model.variables[start:end], model.coefficients[start:end]
            if carry in variables:
                point[carry] = max(0, np.ceil((need - point[variables] @ factors) / factors[-1]))
                carry += 1
            fits &= point[variables] @ factors >= need
        fits &= ((model.lower <= point) & (point <= model.upper)).all()
        assert fits == (instance.goal.fault(instance, chosen) is None)


@pytest.mark.parametrize("solver", EXACT)
def test_a_target_under_a_budget_is_a_value_to_reach(solver):
    result = scp.solve(generators.steiner(4), solver, budget=40, target=900)
    assert result.status == "feasible"
    assert 900 <= result.covered < result.upper_bound <= 1080
    assert [value for _, value in result.trace] == sorted({value for _, value in result.trace})
