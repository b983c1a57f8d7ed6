"""The GRASP kernels against naive references that recompute everything from the chosen set."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import scp
from scp.harness.shuffling import shuffle
from scp.solvers.grasp import construction
from scp.solvers.grasp.improvement import improve, improve_dual
from scp.solvers.grasp.walk import COST, UNCOVERED, chosen_columns, new_walk, start_from
from scp.solvers.toolkit.randomness import seeded
from scp.solvers.toolkit.sparse import matrix_of
from scp.solvers.toolkit.whole_costs import whole_costs
from tests.helpers import DATA, build, existing, instances, random_instance

seeds = st.integers(0, 1000)


class Walker:
    """Makes one move at a time through the real procedures, from the cover of all columns."""

    def __init__(self, instance, seed):
        self.matrix, self.walk, self.random = matrix_of(instance), new_walk(instance), seeded(seed)
        self.rows = [set(instance.row(row).tolist()) for row in range(instance.n_rows)]
        self.costs = self.walk.costs.tolist()
        start_from(self.matrix, self.walk, np.arange(instance.n_columns, dtype=np.uint32))

    @property
    def chosen(self):
        return set(chosen_columns(self.walk).tolist())

    def move(self, p, procedure=improve, size=1):
        before = self.chosen
        assert procedure(self.matrix, self.walk, self.random, float(p), size, 1) == 1
        return before ^ self.chosen

    def objective(self, chosen):
        penalties = (min(self.costs[j] for j in row) for row in self.rows if not row & chosen)
        return sum(self.costs[j] for j in chosen) + sum(penalties)

    def candidates(self, chosen):
        return chosen.union(*(row for row in self.rows if not row & chosen))


@given(instances(), seeds)
def test_incremental_scores_equal_recomputed_ones(instance, seed):
    walker = Walker(instance, seed)
    walk = walker.walk
    for step in range(30):
        walker.move(0.4, improve_dual if step % 3 == 0 else improve)
        chosen = walker.chosen
        uncovered = [i for i, row in enumerate(walker.rows) if not row & chosen]
        assert sorted(walk.uncovered[: walk.totals[UNCOVERED]]) == uncovered
        assert walk.totals[COST] == sum(walker.costs[j] for j in chosen)
        for j in range(instance.n_columns):
            kept = (
                walk.drop_changes[walk.slots[j]] if j in chosen else walk.costs[j] - walk.gains[j]
            )
            assert kept == walker.objective(chosen ^ {j}) - walker.objective(chosen)


@given(instances(max_rows=14, max_columns=20), seeds)
def test_best_flip_is_the_best_candidate(instance, seed):
    walker = Walker(instance, seed)
    for _ in range(25):
        walker.move(0)
        before = walker.chosen
        candidates = walker.candidates(before)
        (flipped,) = walker.move(1)
        assert flipped in candidates
        best = min(walker.objective(before ^ {j}) for j in candidates)
        assert walker.objective(walker.chosen) == best


@given(instances(max_rows=14, max_columns=14), seeds)
def test_best_dual_flip_is_the_best_pair(instance, seed):
    walker = Walker(instance, seed)
    for _ in range(20):
        walker.move(0, size=3)
        before = walker.chosen
        pairs = [
            {first, second}
            for first in walker.candidates(before)
            for second in walker.candidates(before ^ {first}) - {first}
        ] or [{first} for first in walker.candidates(before)]
        assert walker.move(1, improve_dual) in pairs
        best = min(walker.objective(before ^ pair) for pair in pairs)
        assert walker.objective(walker.chosen) == best


@pytest.mark.parametrize("size", [1, 2, 3])
@pytest.mark.parametrize("n_columns", [1, 2, 5])
def test_random_moves_flip_distinct_columns_uniformly(size, n_columns):
    walker = Walker(build([range(n_columns)], [1] * n_columns), 1)
    moves = [walker.move(0, size=size) for _ in range(2000)]
    assert {len(move) for move in moves} == {min(size, n_columns)}
    shares = np.bincount([column for move in moves for column in move]) / len(moves)
    assert shares == pytest.approx([min(size, n_columns) / n_columns] * n_columns, abs=0.04)


def test_best_flip_breaks_ties_uniformly():
    instance = build([[0, 1, 2, 3]], [1] * 4)
    counts = Counter(Walker(instance, seed).move(1).pop() for seed in range(1000))
    assert [counts[column] for column in range(4)] == pytest.approx([250] * 4, abs=50)


def constructed(instance, seed, alpha):
    state = construction.new_construction(instance, whole_costs(instance))
    picks = construction.construct(matrix_of(instance), state, seeded(seed), alpha, 10**6)
    return state.cover[:picks].tolist()


@given(instances(), seeds, st.sampled_from([0.0, 0.5, 0.9, 1.0]))
def test_construction_draws_only_from_the_restricted_list(instance, seed, alpha):
    uncovered = set(range(instance.n_rows))
    for column in constructed(instance, seed, alpha):
        news = [len(uncovered & set(instance.column(j))) for j in range(instance.n_columns)]
        assert news[column] > 0
        if any(new and cost == 0 for new, cost in zip(news, instance.costs, strict=True)):
            assert alpha == 0 or instance.costs[column] == 0
        else:
            best = max(new / cost for new, cost in zip(news, instance.costs, strict=True) if new)
            assert news[column] / instance.costs[column] >= alpha * best * (1 - 1e-9)
        uncovered -= set(instance.column(column))
    assert not uncovered


def test_construction_draws_uniformly_and_includes_the_threshold():
    sizes = [10, 9, 9, 8]
    instance = build([[j] for j, size in enumerate(sizes) for _ in range(size)], [1] * 4)
    counts = Counter(constructed(instance, seed, 0.9)[0] for seed in range(900))
    assert [counts[column] for column in range(4)] == pytest.approx([300, 300, 300, 0], abs=50)
    assert counts[3] == 0


def test_improvement_beats_construction_alone():
    instance = random_instance(1, 150, 200, 6)
    alone = scp.solve(instance, "grasp:iterations=5,max_flips=0")
    assert scp.solve(instance, "grasp:iterations=5").cost < alone.cost


def test_endless_run_is_refused():
    with pytest.raises(scp.InputError, match="needs a time limit or a target"):
        scp.solve(random_instance(1, 5, 5, 2), "grasp:iterations=none")


@pytest.mark.parametrize(
    ("name", "papers_best", "papers_mean"),
    [
        ("scp41", 40, 40),
        ("scp51", 37, 37.2),
        ("scp61", 21, 22),
        ("scpa1", 42, 42),
        ("scpe1", 6, 6),
        ("scpclr10", 25, 25.6),
        ("scpcyc07", 154, 155.2),
    ],
)
def test_quality_is_no_worse_than_the_papers(name, papers_best, papers_mean):
    instance = shuffle(scp.read(existing(DATA / f"{name}.txt")).unicost(), 1)
    costs = [scp.solve(instance, "grasp", seed=seed).cost for seed in range(1, 6)]
    assert min(costs) <= papers_best
    assert np.mean(costs) <= papers_mean
    enough = papers_best + 3
    duals = (scp.solve(instance, "grasp-dual", seed=seed, target=enough) for seed in range(1, 6))
    assert any(result.cost <= enough for result in duals)
