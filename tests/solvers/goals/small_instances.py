"""Small instances of each goal with every kind of number, and two ways to their optima."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np

from scp.instance import Instance, exact_costs, exact_values, from_rows
from scp.instance.goals import AtLeast, Budget, Goal, Times
from scp.instance.tally import covered_value
from scp.solvers.goals.problem import problem_of
from scp.solvers.goals.small import SmallSearch
from scp.solvers.toolkit.arrays import Array

KINDS: dict[str, Callable[[np.random.Generator, int], Array]] = {
    "unit": lambda random, n: np.ones(n),
    "whole": lambda random, n: random.integers(1, 101, n),
    "zeros": lambda random, n: random.integers(0, 5, n),
    "decimals": lambda random, n: random.integers(1, 800, n) / 100,
    "floats": lambda random, n: random.uniform(0.5, 10, n),
    "1e17": lambda random, n: np.where(random.random(n) < 0.3, 1e17, random.integers(1, 9, n)),
    "huge": lambda random, n: 1e15 + random.integers(0, 100, n),
    "spread": lambda random, n: 10.0 ** random.uniform(-150, 150, n),
}
CASES = list(product(KINDS, KINDS, ("times", "at_least", "budget")))
"""The costs' kind, the values' kind and the goal. A seed picks one in turn."""


def small_instance(seed: int, most_columns: int = 40) -> Instance:
    random, (cost_kind, value_kind, name) = np.random.default_rng(seed), CASES[seed % len(CASES)]
    n_columns = int(random.integers(3, most_columns + 1))
    longest = int(random.integers(2, max(3, n_columns // 3) + 1))
    n_rows = int(random.integers(n_columns // 2, 3 * n_columns + 1))
    sizes = random.integers(1 + seed % 2, longest + 1, n_rows)
    rows = np.concatenate([random.choice(n_columns, size, replace=False) for size in sizes])
    costs, values = KINDS[cost_kind](random, n_columns), KINDS[value_kind](random, n_rows)
    instance = from_rows(np.concatenate([[0], np.cumsum(sizes)]), rows, n_columns, costs)
    required = random.choice(n_columns, random.choice([0, 0, 1, 2]), replace=False)
    instance = replace(instance, required=tuple(sorted(required.tolist())))
    if name == "times":
        times = random.integers(0, 4, n_rows) if random.random() < 0.5 else 2
        return replace(instance, goal=Times(np.minimum(times, sizes).astype(np.int32)))
    instance = replace(instance, values=values.astype(float))
    # A limit that some solution meets exactly is the hardest to judge.
    some = np.flatnonzero(random.random(n_columns) < random.uniform(0.05, 0.5))
    goal: Goal = AtLeast(covered_value(instance, some))
    if name == "budget":
        budget = float(exact_costs(instance).cost_of(np.union1d(some, required)))
        goal = Budget(budget)
        if goal.fault(instance, required):
            goal = Budget(float(np.nextafter(budget, np.inf)))
    return replace(instance, goal=goal)


def poor_solution(instance: Instance) -> list[int]:
    return list(instance.required if instance.goal.maximises else range(instance.n_columns))


def score_of(instance: Instance, solution: list[int] | Array) -> Fraction:
    columns = np.array(solution, np.intp)
    assert instance.goal.fault(instance, columns) is None
    return instance.goal.score(instance, columns)


def brute_force(instance: Instance) -> Fraction:
    """The best score, by tables over all subsets of the columns."""
    goal, costs, values = instance.goal, exact_costs(instance), exact_values(instance)
    subsets, cost = np.arange(2**instance.n_columns), np.zeros(1, costs.grains.dtype)
    for grains in costs.grains.tolist():
        cost = np.concatenate((cost, cost + grains))
    required = sum(1 << column for column in instance.required)
    valid, covered = subsets & required == required, np.zeros(len(subsets), values.grains.dtype)
    for row, grains in enumerate(values.grains.tolist()):
        counts = np.bitwise_count(subsets & sum(1 << c for c in instance.row(row).tolist()))
        if isinstance(goal, Times):
            valid &= counts >= goal.times[row]
        else:
            covered[counts > 0] += grains
    if isinstance(goal, Budget):
        valid &= cost <= min(costs.most_grains(goal.budget), int(cost[-1]))
        return int(covered[valid].max()) * values.grain
    if isinstance(goal, AtLeast):
        valid &= covered >= -(-goal.amount // values.grain)
    return int(cost[valid].min()) * costs.grain


def plain_optimum(instance: Instance) -> Fraction:
    problem = problem_of(instance)
    search = SmallSearch(problem, 1 << 2200)
    for _ in search.nodes():
        pass
    return score_of(instance, problem.original(np.array(search.solution, np.intp)))
