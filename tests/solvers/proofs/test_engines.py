"""Each engine alone, from a poor cover, against brute force in exact arithmetic and HiGHS."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scp
from scp.library.generators import generate
from scp.solvers.proofs import threads
from scp.solvers.proofs.bit_sets.search import bit_set_search
from scp.solvers.proofs.cliques import disjoint_cliques
from scp.solvers.proofs.exact_costs import ProofCosts
from scp.solvers.proofs.maxsat import has_maxsat
from scp.solvers.proofs.proof import Proof
from scp.solvers.proofs.tree import search, worker
from scp.solvers.proofs.tree.budget import budget_after
from scp.solvers.proofs.tree.search import branch_and_bound
from scp.solvers.proofs.tree.state import new_cutoff
from scp.solvers.toolkit.pacing import finish
from tests.helpers import build, random_instance
from tests.solvers.proofs.small_instances import COST_KINDS, ENGINES, exact_cost, small_instance

ANY_COST = st.floats(0, 1e300) | st.floats(0, 1e-300) | st.integers(0, 2**60).map(float)


def least_cost(instance):
    """The optimum as a fraction, by trying each column of the first uncovered row."""
    rows = [set(instance.row(row).tolist()) for row in range(instance.n_rows)]
    costs = [Fraction(cost) for cost in instance.costs.tolist()]

    def cheapest(rows):
        if not rows:
            return 0
        first = min(rows, key=len)
        return min(costs[c] + cheapest([row for row in rows if c not in row]) for c in first)

    return cheapest(rows)


def closed_from_all_columns(engine, instance, optimum, **options):
    """Run an engine to its end, and hold its bound to the optimum at every pause."""
    proof = Proof(instance, np.arange(instance.n_columns))
    for _ in engine(proof, **options):
        assert proof.lower * proof.costs.grain <= optimum
    assert proof.closed
    assert len(instance.uncovered_rows(proof.cover)) == 0
    assert exact_cost(instance, proof.cover) == optimum == proof.bound
    return proof


def engine_named(name):
    if name == "maxsat" and not has_maxsat():
        pytest.skip("the maxsat extra is not installed")
    return ENGINES[name]


def engines_and_costs():
    for name in ENGINES:
        for kind in ("unit", "equal") if name == "bit-sets" else COST_KINDS:
            yield name, kind


@pytest.mark.parametrize(("name", "kind"), list(engines_and_costs()))
def test_an_engine_finds_and_proves_the_exact_optimum(name, kind):
    for seed in range(12):
        instance = small_instance(seed, kind, most_columns=14)
        closed_from_all_columns(engine_named(name), instance, least_cost(instance))


@pytest.mark.parametrize("name", ENGINES)
def test_an_engine_agrees_with_highs_where_it_must_search(name):
    most_cost, nodes = {"tree": 30, "bit-sets": 1, "maxsat": 3, "simplex": 1}[name], 0
    for seed in range(4):
        instance = random_instance(seed, 90, 40, 9 if name == "bit-sets" else 4, most_cost)
        optimum = scp.solve(instance, "highs").cost
        nodes += closed_from_all_columns(engine_named(name), instance, optimum).nodes
    assert nodes > 30


@pytest.mark.parametrize("name", ENGINES)
def test_a_cutoff_at_the_optimum_finds_nothing_and_one_above_finds_it(name):
    instance = generate("steiner:k=2")
    for below, size in ((5, None), (6, 5)):
        proof = Proof(instance, below=Fraction(below))
        finish(engine_named(name)(proof))
        assert proof.bound == 5
        assert (None if proof.cover is None else len(proof.cover)) == size


@pytest.mark.parametrize("engine", [branch_and_bound, bit_set_search])
@pytest.mark.parametrize("count", [2, 5])
def test_threads_share_a_search_and_lose_no_branch(engine, count, monkeypatch):
    monkeypatch.setattr(threads, "_CHUNK_ALONE", 5_000)
    monkeypatch.setattr(threads, "_CHUNK_TOGETHER", 20_000)
    for seed in range(5):
        instance = random_instance(seed, 120, 45, 10)
        alone = Proof(instance, np.arange(45))
        finish(bit_set_search(alone) if engine is branch_and_bound else branch_and_bound(alone))
        closed_from_all_columns(engine, instance, alone.bound, threads=count)


def test_the_bound_rises_step_by_step_before_the_tree_ends(monkeypatch):
    monkeypatch.setattr(search, "_HEAD_START", 0)
    monkeypatch.setattr(threads, "_CHUNK_ALONE", 20_000)
    instance = generate("steiner:k=3")
    proof = Proof(instance, below=Fraction(18))
    bounds = {proof.bound for _ in branch_and_bound(proof)}
    assert bounds >= {9, 10, 11, 12, 18}  # the LP gives 9


def test_a_tree_that_outgrows_its_memory_claims_nothing(monkeypatch):
    monkeypatch.setattr(worker, "MOST_STACK_BYTES", 1)
    instance = random_instance(1, 900, 400, 12)
    proof = Proof(instance, np.arange(400))
    finish(branch_and_bound(proof))
    assert not proof.closed


def test_the_full_tree_alone_closes_a_proof():
    closed_from_all_columns(branch_and_bound, generate("steiner:k=3"), 18, raise_bound=False)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(ANY_COST, min_size=1, max_size=8), st.data())
def test_a_budget_has_the_exact_sign_and_errs_upwards(costs, data):
    instance, subsets = build([[0]], costs), st.sets(st.integers(0, len(costs) - 1))
    allowed, taken = (np.array(sorted(data.draw(subsets)), np.uint32) for _ in range(2))
    exact = ProofCosts(instance.costs)
    assert exact.total(allowed) * exact.grain == exact_cost(instance, allowed)
    cutoff = new_cutoff(instance, exact)
    cutoff.digits[:] = exact.digits(exact.total(allowed))
    budget = budget_after(cutoff, taken, len(taken))
    left = exact_cost(instance, allowed) - exact_cost(instance, taken)
    assert budget == -1 if left < 0 else left <= budget <= left * (1 + Fraction(1, 10**9))


def test_cliques_are_disjoint_and_made_of_two_column_rows():
    instance = random_instance(3, 200, 30, 2)
    edges = {tuple(instance.row(row).tolist()) for row in range(200)}
    cliques = finish(disjoint_cliques(instance))
    members = [column for clique in cliques for column in clique]
    assert len(members) == len(set(members))
    assert max(map(len, cliques)) >= 3
    assert all((a, b) in edges for clique in cliques for a in clique for b in clique if a < b)


@pytest.mark.parametrize("seed", [879, 19, 29])
def test_costs_far_apart_do_not_make_the_tree_creep_down_from_a_poor_cover(seed):
    instance = small_instance(seed, "spread")
    proof = Proof(instance, np.arange(instance.n_columns))
    for _ in branch_and_bound(proof):
        assert proof.nodes < 5000
    assert float(proof.bound) == scp.solve(instance).cost


@pytest.mark.parametrize("raise_bound", [True, False])
def test_the_tree_recovers_from_a_poor_first_cover(raise_bound):
    """With nothing to drop, like columns make the ascent swing. That took over 60,000 nodes."""
    for seed in range(6):
        instance = random_instance(seed, 100, 400, 9 + seed)
        proof = Proof(instance, np.arange(400))
        for _ in branch_and_bound(proof, raise_bound=raise_bound):
            assert proof.nodes < 2000
        assert proof.closed
