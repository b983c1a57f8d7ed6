"""Cuts and the simplex method in plain covering: their bounds, and when `exact` starts them."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import linprog

import scp
from scp.instance import as_csr
from scp.solvers.goals.tree import cuts
from scp.solvers.portfolio.auto import Auto
from scp.solvers.portfolio.engines import Engines
from scp.solvers.portfolio.exact import Exact
from scp.solvers.proofs.cutting import bound_by_cuts
from scp.solvers.proofs.proof import Proof
from scp.solvers.toolkit.pacing import finish
from tests.helpers import build, random_instance
from tests.solvers.portfolio.helpers import context_for, following
from tests.solvers.proofs.small_instances import COST_KINDS, plain_cover, small_instance

AT_ONCE = {"tree_alone": 1, "linear_delay": 0, "near_linear_delay": 0}


def priced_map(seed, size):
    random = np.random.default_rng(seed)
    points = random.random((size, 2)) * math.sqrt(size)
    return scp.Instance.from_points(points, 1.8, costs=random.integers(20, 40, size))


def bound_with_cuts(instance):
    proof = Proof(instance, np.arange(instance.n_columns))
    finish(bound_by_cuts(proof))
    return proof


@pytest.mark.parametrize("kind", COST_KINDS)
def test_cuts_never_raise_the_bound_above_the_optimum(kind):
    for seed in range(8):
        instance = small_instance(seed, kind, most_columns=24)
        proof = bound_with_cuts(instance)
        assert proof.lower <= proof.costs.total(np.array(plain_cover(instance)))


def test_cuts_close_the_gap_of_odd_cycles():
    """The LP takes half of each column: 15 in all."""
    rows = [[5 * ring + k, 5 * ring + (k + 1) % 5] for ring in range(6) for k in range(5)]
    assert bound_with_cuts(build(rows, [1] * 30)).lower > 15


def test_cuts_lift_a_maps_bound_above_the_lps():
    instance = priced_map(0, 400)
    relaxed = linprog(instance.costs, -as_csr(instance), -np.ones(instance.n_rows)).fun
    assert math.ceil(relaxed) < bound_with_cuts(instance).bound <= scp.solve(instance, "highs").cost


def test_where_the_search_for_cuts_pauses_changes_neither_bound_nor_work(monkeypatch):
    def outcome():
        proof = Proof(priced_map(0, 200), np.arange(200))
        works = list(bound_by_cuts(proof))
        return len(works), proof.lower, sum(works)

    few, *usual = outcome()
    monkeypatch.setattr(cuts, "_ENTRIES_PER_PAUSE", 7)
    monkeypatch.setattr(cuts, "_CUTS_PER_PAUSE", 2)
    many, *paused = outcome()
    assert many > few
    assert paused == usual


@pytest.mark.parametrize("without", ["cuts", "simplex"])
def test_exact_proves_a_map_with_either_engine(without):
    instance, settings = priced_map(1, 500), AT_ONCE | {"reach": 0}
    result = scp.solve(instance, following(Exact, proof=settings)(without=without))
    assert (result.status, result.cost) == ("optimal", scp.solve(instance, "highs").cost)
    used = {name for name in ("cuts", "simplex") if result.counters.get(f"{name}.work")}
    assert used == {"cuts", "simplex"} - {without}


@pytest.mark.parametrize(("slots", "gives_way"), [(0, True), (100, False)])
def test_a_far_tree_gives_way_only_if_no_crew_would_stand_idle(slots, gives_way):
    proof = Proof(build([[0, 1]], [1, 1]))
    proof.forecasts |= {"tree": 1e15, "simplex": math.inf}
    engines = Engines(context_for(proof.instance), 1, False, crew=SimpleNamespace(slots=slots))
    assert (engines._share("tree", proof) < 1) == gives_way


@pytest.mark.parametrize(
    ("solver", "instance"), [(Exact, random_instance(1, 200, 400, 12)), (Auto, priced_map(1, 500))]
)
def test_neither_is_compiled_for_a_wide_random_gap_nor_for_auto(solver, instance):
    result = scp.solve(instance, following(solver, proof=AT_ONCE)(steps=400_000))
    assert result.counters["tree.work"]
    assert not {"cuts.work", "simplex.work"} & result.counters.keys()


def test_a_gap_that_only_branching_has_narrowed_starts_no_simplex_method(monkeypatch):
    raise_root_lower = Proof.raise_root_lower

    def with_a_weak_root(proof, grains):
        raise_root_lower(proof, grains)
        proof.root_lower = 0

    monkeypatch.setattr(Proof, "raise_root_lower", with_a_weak_root)
    solver = following(Exact, proof=AT_ONCE | {"reach": 0})(without="cuts")
    result = scp.solve(priced_map(1, 500), solver)
    assert result.status == "optimal"
    assert "simplex.work" not in result.counters
