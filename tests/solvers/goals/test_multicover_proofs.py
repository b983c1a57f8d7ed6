"""What only `times` allows: its reductions, its cuts, and proving components apart."""

from dataclasses import replace
from itertools import combinations

import numpy as np

import scp
from scp.instance.goals import Times
from scp.solvers.goals.overlaps import without_dominated
from scp.solvers.goals.problem import problem_of
from scp.solvers.goals.small import SmallSearch
from scp.solvers.goals.tree.components import largest_component
from scp.solvers.goals.tree.cuts import find_cuts, halved_sum
from scp.solvers.goals.tree.rows import Rows
from scp.solvers.toolkit.pacing import finish
from tests.helpers import build
from tests.solvers.goals.small_instances import brute_force, plain_optimum, score_of


def islands(seed, n_points, n_islands=1):
    """Points that cover their neighbours, and need from one to three of them."""
    random = np.random.default_rng(seed)
    points = random.random((n_points, 2)) + 2 * random.integers(0, n_islands, (n_points, 1))
    rows = [np.flatnonzero(np.hypot(*(points - point).T) < 0.55) for point in points]
    times = np.minimum(random.integers(1, 4, n_points), list(map(len, rows)))
    costs = random.integers(1, 2 + 3 * (seed % 2), n_points)
    return replace(build(rows, costs), goal=Times(times.astype(np.int32)))


def optimum_through(instance, problem):
    search = SmallSearch(problem, 10**9)
    for _ in search.nodes():
        pass
    return score_of(instance, problem.original(np.array(search.solution, np.intp)))


def test_the_reductions_remove_rows_and_columns_and_keep_the_optimum():
    removed = np.zeros(2)
    for seed in range(150):
        instance = islands(seed, 11)
        problem = finish(without_dominated(problem_of(instance)))
        assert optimum_through(instance, problem) == brute_force(instance), seed
        removed += 11 - problem.instance.n_rows, 11 - problem.instance.n_columns
    assert removed.min() > 150


def test_settling_the_smaller_components_keeps_the_optimum():
    for seed in range(30):
        instance = islands(seed, 30, n_islands=3)
        problem = finish(largest_component(problem_of(instance), np.arange(30 * (seed % 3 > 0))))
        assert problem.instance.n_columns < 25
        assert optimum_through(instance, problem) == plain_optimum(instance), seed


def test_every_solution_satisfies_every_cut_and_the_cuts_of_cuts():
    random, subsets = np.random.default_rng(1), np.arange(256)[:, None] >> np.arange(8) & 1
    for seed in range(40):
        problem = problem_of(islands(seed, 8))
        solutions = subsets[[problem.loss(np.flatnonzero(one)) is not None for one in subsets]]
        rows = Rows(problem.instance, problem.times)
        for _ in range(10):
            every = np.arange(len(rows.times))
            some = random.choice(every, 3, replace=False)
            entries, times = halved_sum(rows, some, random.random(8) < 0.5)
            assert solutions[:, entries].sum(axis=1).min() >= times
            rows = rows.with_cuts(every, [(entries, times)])


def test_an_odd_cycle_is_cut_off():
    triangle = Rows(build(list(combinations(range(3), 2)), [1] * 3), np.ones(3, int))
    [(entries, times)] = finish(find_cuts(triangle, np.full(3, 0.5)))
    assert (entries.tolist(), times) == ([0, 1, 2], 2)


def test_the_proof_needs_no_other_method():
    alone = "exact:without=presolve+bound+multicover"
    for seed in range(20):
        instance = islands(seed, 36, n_islands=2)
        if seed == 0:  # nothing is left to decide
            instance = replace(instance, required=tuple(range(36)))
        result = scp.solve(instance, alone)
        assert (result.status, result.cost) == ("optimal", plain_optimum(instance)), seed
