"""Greedy, the reductions and the searches, held to naive sums and to the plain search."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import scp
from scp.instance import as_csr
from scp.instance.goals import AtLeast, Budget, Times
from scp.instance.tally import coverage
from scp.library.sources import load
from scp.solvers.goals.greedy import completed, greedy_solution
from scp.solvers.goals.kicks import state as kicks
from scp.solvers.goals.kicks.blocks import layout_of
from scp.solvers.goals.kicks.lanes import LANES
from scp.solvers.goals.kicks.search import Annealing
from scp.solvers.goals.multicover.search import Multicover
from scp.solvers.goals.problem import problem_of
from scp.solvers.goals.reductions import reduced
from scp.solvers.goals.small import SmallSearch
from scp.solvers.settings import DEFAULTS
from scp.solvers.toolkit.pacing import finish
from scp.solvers.toolkit.randomness import seeded
from tests.helpers import random_instance
from tests.solvers.goals.small_instances import CASES, plain_optimum, score_of, small_instance

SEARCH_ALONE = "auto:steps=3000,without=proof"


def map_with(goal, points=600, most_cost=9):
    instance, random = load(f"disks:points={points}").instance, np.random.default_rng(1)
    costs = random.integers(1, most_cost + 1, instance.n_columns).astype(float)
    values = random.integers(1, 500, instance.n_rows).astype(float)
    goals = {
        "budget": Budget(12.0 * most_cost**0.5),
        "at_least": AtLeast(Fraction(int(0.9 * values.sum()))),
        "times": Times(np.minimum(np.diff(instance.row_starts), 2).astype(np.int32)),
    }
    return replace(instance, costs=costs, values=values, goal=goals[goal])


def least_loss(problem):
    search = SmallSearch(problem, 1 << 2200)
    for _ in search.nodes():
        pass
    return search.loss


def test_greedy_gives_a_valid_solution_with_no_needless_column():
    for seed in range(len(CASES)):
        problem = problem_of(small_instance(seed))
        columns = finish(greedy_solution(problem, seed))
        loss = problem.loss(columns)
        assert loss is not None, seed
        if problem.rounded.limit == problem.limit:
            for place in range(len(columns)):
                without = problem.loss(np.delete(columns, place))
                assert without is None or without > loss, seed


def test_greedy_takes_the_most_value_for_the_cost():
    instance = scp.Instance.from_sets([{1, 2, 3}, {3, 4}, {5}, {6}], costs=[4, 2, 2, 9])
    assert scp.solve(instance, "greedy", budget=4).cover == (1, 2)
    assert scp.solve(instance, "greedy", at_least=4).cover == (0, 1)


def test_the_reductions_keep_the_least_loss():
    removed = 0
    for seed in range(len(CASES)):
        problem = problem_of(small_instance(seed, most_columns=18))
        smaller = finish(reduced(problem, DEFAULTS.presolve))
        removed += len(problem.costs) - len(smaller.costs)
        assert least_loss(smaller) == least_loss(problem), seed
    assert removed > len(CASES)


@pytest.mark.parametrize("instance", [map_with("budget"), random_instance(1, 70, 100, 30)])
def test_the_blocks_hold_the_same_matrix(instance):
    instance = problem_of(replace(instance, goal=Budget(99))).instance
    blocks, columns, rows = finish(layout_of(instance))
    expected = as_csr(instance).toarray()[rows][:, columns]
    by_words, by_columns = np.zeros((2, len(rows), len(columns) + LANES), int)
    for row in range(len(rows)):
        for word in range(*blocks.word_starts[row : row + 2]):
            lanes = np.flatnonzero(int(blocks.word_masks[word]) >> np.arange(LANES) & 1)
            by_words[row, LANES * blocks.word_blocks[word] + lanes] += 1
    for column in range(len(columns)):
        by_columns[
            blocks.column_rows[slice(*blocks.column_starts[column : column + 2])], column
        ] = 1
    assert (by_words == by_columns).all()
    assert (by_words[:, : len(columns)] == expected).all()
    assert by_words.sum() == instance.n_entries


@pytest.mark.parametrize("goal", ["budget", "at_least"])
@pytest.mark.parametrize("most_cost", [1, 9])
def test_annealing_keeps_true_sums_through_kicks_grafts_and_undoing(goal, most_cost):
    problem = problem_of(map_with(goal, most_cost=most_cost))
    layout, first = finish(layout_of(problem.instance)), finish(greedy_solution(problem, 1))
    matrix = as_csr(problem.instance).toarray()[layout.rows][:, layout.columns].astype(int)
    search = Annealing(problem, layout, first, seeded(1))
    search.take_donor(np.arange(0, len(problem.costs), 7))
    state = search._state
    for _ in range(30):
        search.run(heat=0.3, spread=1.4, grafts=0.3, work=70_000, rounds=1000)
        members = state.members[: state.counts[kicks.SIZE]]
        counts = matrix[:, members].sum(axis=1)
        assert (state.gains[: len(problem.costs)] == state.weights * (counts == 0) @ matrix).all()
        assert (state.losses[members] == state.weights * (counts == 1) @ matrix[:, members]).all()
        assert state.counts[kicks.UNCOVERED] == state.values[counts == 0].sum()
        assert state.counts[kicks.COST] == state.costs[members].sum()
        assert not state.reliefs.any()
        assert problem.loss(search.best) == search.best_loss
    assert search.best_loss < problem.loss(first)


def test_row_weighting_keeps_true_sums_and_merges_only_valid_regions():
    problem = problem_of(map_with("times", points=3000))
    first, matrix = finish(greedy_solution(problem, 1)), as_csr(problem.instance).astype(int)
    weights = np.ones(problem.instance.n_rows)
    search = Multicover(problem, first, first, weights, problem.costs, seeded(1))
    state, losses = search._state, [problem.loss(first)]
    for _ in range(30):
        search.run(work=200_000, steps=10**6)
        needs = problem.times - coverage(problem.instance, np.flatnonzero(state.chosen))
        assert (state.gains == state.weights * (needs > 0) @ matrix).all()
        assert (state.losses == state.weights * (needs >= 0) @ matrix).all()
        losses.append(problem.loss(search.best))
        assert losses[-1] == search.best_loss <= losses[-2]
    assert losses[-1] < losses[0]


def test_the_searches_alone_find_the_optimum_of_small_instances():
    for seed in range(0, len(CASES), 2):
        instance = small_instance(seed, most_columns=20)
        problem = problem_of(instance)
        if max(problem.costs.sum(), problem.values.sum()) < 2**29:  # or moves go by rounded ones
            result = scp.solve(instance, SEARCH_ALONE)
            assert score_of(instance, list(result.cover)) == plain_optimum(instance), seed


@pytest.mark.parametrize("goal", ["budget", "at_least", "times"])
def test_a_seed_and_steps_fix_the_solution_and_a_start_is_never_made_worse(goal):
    instance = map_with(goal, points=1500)
    first, again = (scp.solve(instance, "auto:steps=1500", seed=3) for _ in range(2))
    assert first.cover == again.cover
    assert first.score != scp.solve(instance, "greedy").score
    assert scp.solve(instance, "auto:steps=0", start=first.cover).score == first.score


@pytest.mark.parametrize("goal", ["budget", "at_least", "times"])
def test_two_threads_stop_at_a_target(goal):
    instance = map_with(goal, points=1500)
    target = scp.solve(instance, "auto:steps=300").score
    result = scp.solve(instance, target=target, threads=2, time_limit=60)
    assert result.score >= target if goal == "budget" else result.score <= target


@pytest.mark.parametrize("goal", ["at_least", "times"])
def test_a_solution_that_lost_columns_to_the_presolve_is_completed(goal):
    problem = finish(reduced(problem_of(map_with(goal)), DEFAULTS.presolve))
    kept = finish(greedy_solution(problem, 1))[::2]
    assert problem.loss(kept) is None
    columns = finish(completed(problem, problem.original(kept), 1))
    assert problem.loss(columns) is not None
    assert set(kept) < set(columns)


def test_a_budget_has_a_bound_before_the_search_begins():
    sets = [{1, 2, 3}, {3, 4}, {5}, {6}, {7}]
    result = scp.solve(scp.Instance.from_sets(sets), "auto:steps=0", budget=2)
    assert (result.covered, result.upper_bound) == (4, 5)
