"""The plain search, the bound and the tree, held to brute force and to each other."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

import scp
from scp.instance import as_csr
from scp.instance.goals import AtLeast, Budget, Times
from scp.solvers.goals.bounds.judging import Judge
from scp.solvers.goals.bounds.relaxation import Relaxation
from scp.solvers.goals.problem import problem_of
from scp.solvers.goals.small import SmallSearch
from scp.solvers.goals.tree import search as tree_search
from scp.solvers.goals.tree import state
from scp.solvers.toolkit.pacing import finish
from tests.helpers import ROOT, random_instance
from tests.solvers.goals.small_instances import (
    CASES,
    brute_force,
    plain_optimum,
    poor_solution,
    score_of,
    small_instance,
)

EVERY_CASE = range(len(CASES))
GOALS = Times(np.full(60, 2, np.int32)), AtLeast(54), Budget(35)


def medium_problem(goal):
    return problem_of(replace(random_instance(1, 60, 64, 5, 20), goal=goal))


def least_loss(problem):
    search = SmallSearch(problem, 1 << 2200)
    for _ in search.nodes():
        pass
    return search.loss


class TreeAlone:
    """The tree with no other method, from a poor solution."""

    def __init__(self, problem):
        poor = np.arange(0 if problem.has_budget else problem.instance.n_columns)
        self.loss = problem.loss(poor)
        self.search = tree_search.TreeSearch(problem, lambda: self.loss, self.offer)

    def offer(self, problem, columns):
        loss = problem.loss(columns)
        self.loss = self.loss if loss is None else min(self.loss, loss)

    def bounds(self, at_each_pause=lambda search: None):
        bounds = []
        for _ in self.search.work():
            at_each_pause(self.search)
            bounds.append(self.search.bound)
        return [*bounds, self.search.bound]


def test_the_plain_search_finds_what_brute_force_finds():
    for seed in EVERY_CASE:
        instance = small_instance(seed, most_columns=10)
        assert plain_optimum(instance) == brute_force(instance), seed


def test_the_compiled_methods_prove_the_optimum_from_a_poor_solution():
    for seed in EVERY_CASE[::2]:
        instance = small_instance(seed, most_columns=30)
        result = scp.solve(instance, "exact:without=presolve", start=poor_solution(instance))
        assert result.status == "optimal", seed
        assert score_of(instance, list(result.cover)) == plain_optimum(instance), seed


def test_the_tree_alone_ends_at_the_optimum_and_its_bound_never_passes_it():
    for seed in EVERY_CASE:
        problem = problem_of(small_instance(seed + 960, most_columns=26))
        tree, least = TreeAlone(problem), least_loss(problem)
        bounds = tree.bounds()
        assert bounds == sorted(bounds), seed
        assert bounds[-1] == tree.loss == least, seed


@pytest.mark.parametrize("goal", GOALS, ids=lambda goal: goal.name)
@pytest.mark.parametrize(
    ("module", "name", "value"),
    [(tree_search, "_DIVE_PIVOTS", 0), (state, "_SNAPSHOT_CELLS", 1500)],
    ids=["short dives", "few snapshots"],
)
def test_no_node_is_lost_between_dives(monkeypatch, goal, module, name, value):
    problem = medium_problem(goal)
    finish((usual := TreeAlone(problem)).search.work())
    monkeypatch.setattr(module, name, value)
    tree = TreeAlone(problem)
    assert max(tree.bounds()) == tree.loss == usual.loss


@pytest.mark.parametrize("goal", GOALS, ids=lambda goal: goal.name)
def test_the_simplex_method_reaches_the_linear_optimum_from_any_basis(goal):
    problem = medium_problem(goal)
    search = TreeAlone(problem).search
    next(search.work())
    for _ in range(2):
        search._next_node()
        list(search._dive(most_depth=0))
        assert search._frontier.least.estimate == pytest.approx(linear_optimum(problem), rel=1e-4)


def test_cuts_lose_no_solution(monkeypatch):
    for name in "_DIVE_PIVOTS", "_NEAR", "_LEAST_GAIN":
        monkeypatch.setattr(tree_search, name, -1)
    goals_with_cuts = set()
    for seed in EVERY_CASE:
        problem = problem_of(small_instance(seed + 1920, most_columns=28))
        tree = TreeAlone(problem)
        assert max(tree.bounds()) == tree.loss == least_loss(problem), seed
        if tree.search.nodes and len(tree.search._rows.times) > len(problem.times):
            goals_with_cuts.add(problem.goal)
    assert len(goals_with_cuts) == 3


def test_a_proof_holds_whatever_the_simplex_method_gives(monkeypatch):
    random = np.random.default_rng(1)

    def spoil(search):
        multipliers = search._tree.basis.multipliers
        multipliers *= random.choice([1, 1, 1, 1, 0, -1, 3, 1e9], len(multipliers))
        multipliers[:] = np.clip(multipliers, -1e100, 1e100)
        multipliers[0] = random.choice([multipliers[0], np.nan], p=[0.9, 0.1])

    monkeypatch.setattr(tree_search, "SLICE_ENTRIES", 2000)
    for seed in EVERY_CASE[::5]:
        problem = problem_of(small_instance(seed, most_columns=12))
        tree = TreeAlone(problem)
        assert max(tree.bounds(spoil)) == tree.loss == least_loss(problem), seed


def test_exact_says_when_a_basis_outgrows_its_table(monkeypatch):
    monkeypatch.setattr(state, "_MOST_BASIS", 3)
    tree = TreeAlone(medium_problem(GOALS[0]))
    assert max(tree.bounds()) < tree.loss
    assert tree.search.is_stuck
    result = scp.solve(
        random_instance(1, 60, 64, 5, 1), "exact:without=presolve", times=2, time_limit=0.3
    )
    assert result.status == "feasible"
    assert any("too large to prove" in note for note in result.notes)


def test_any_multipliers_give_a_true_bound():
    random = np.random.default_rng(1)
    for seed in EVERY_CASE:
        problem = problem_of(small_instance(seed, most_columns=14))
        if problem.instance.n_rows:
            least, relaxation = least_loss(problem), Relaxation(problem)
            for _ in range(3):
                finish(relaxation.improve())
            assert relaxation.bound <= least, seed
            multipliers = random.exponential(size=problem.instance.n_rows)
            bound = Judge(problem).verdict(multipliers, random.exponential()).bound
            assert bound is None or problem.base + bound <= least, seed


def linear_optimum(problem):
    m, n = problem.instance.n_rows, problem.instance.n_columns
    loss, limited = np.append(problem.costs, np.zeros(m)), np.append(np.zeros(n), problem.values)
    if problem.has_budget:
        loss, limited = limited, loss
    rows = sparse.hstack([as_csr(problem.instance), sparse.eye(m)]).toarray()
    limits = np.append(-problem.times, problem.limit)
    return linprog(loss, np.vstack([-rows, limited]), limits, bounds=(0, 1)).fun


@pytest.mark.parametrize("goal", GOALS, ids=lambda goal: goal.name)
def test_the_bound_nears_the_linear_optimum(goal):
    problem = medium_problem(goal)
    relaxation, optimum = Relaxation(problem), linear_optimum(problem)
    for _ in range(12):
        finish(relaxation.improve())
    assert 0.995 * optimum <= relaxation.value <= optimum + 1e-6
    guide = relaxation.guide()
    earned = guide.multipliers @ problem.times + np.minimum(guide.reduced_costs, 0).sum()
    assert earned - guide.price * problem.limit == pytest.approx(optimum, rel=0.02)


def test_a_small_instance_is_proved_without_numba():
    program = """
import sys, scp
sets = {k: [k, (k + 1) % 20, (k + 7) % 20] for k in range(20)}
for goal in {"times": 2}, {"at_least": "80%"}, {"budget": 5}:
    print(scp.solve(scp.Instance.from_sets(sets), **goal).status)
print("numba" in sys.modules)
"""
    output = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True)
    assert output.split() == ["optimal", "optimal", "optimal", "False"]
