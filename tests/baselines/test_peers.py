from importlib.metadata import PackageNotFoundError

import numpy as np
import pytest
from hypothesis import given, settings

import scp
from baselines import versions
from scp.library import generators
from tests.baselines.awkward import SHAPES
from tests.helpers import brute_force, build, instances, random_instance

WEIGHTED = generators.random(60, 300, 0.05)


@pytest.fixture(scope="module", params=["ortools:rounds=3", "cft"])
def peer(request):
    pytest.importorskip("pycft" if request.param == "cft" else "ortools", reason="extra 'peers'")
    return request.param


def assert_honest(result, optimum):
    assert (result.lower_bound or 0) <= optimum * (1 + 1e-12)
    assert result.cost >= optimum * (1 - 1e-12)


@settings(max_examples=15)
@given(instance=instances())
def test_covers_and_bounds_hold_for_any_costs(peer, instance):
    assert_honest(scp.solve(instance, peer), brute_force(instance))


@pytest.mark.parametrize("shape", SHAPES)
def test_awkward_shapes(peer, shape):
    assert_honest(scp.solve(SHAPES[shape], peer), brute_force(SHAPES[shape]))


def test_ortools_keeps_its_last_real_cover_when_its_search_drops_a_needed_column():
    pytest.importorskip("ortools", reason="extra 'peers'")
    for seed in (20, 33, 243, 291):  # it does so on these
        shape = random_instance(seed, 7, 5, 3)
        costs = np.round(10 ** np.random.default_rng(seed).uniform(0, 6, 5))
        instance = build([shape.row(row) for row in range(7)], costs)
        assert_honest(scp.solve(instance, "ortools"), brute_force(instance))


@pytest.mark.parametrize("scale", [1e9, 1e12])
def test_cft_gives_a_cover_and_a_useful_bound_on_huge_costs(scale):
    pytest.importorskip("pycft", reason="extra 'peers'")
    small = random_instance(0, 8, 9, 3, most_cost=100)
    instance = build([small.row(row) for row in range(8)], small.costs * scale + np.arange(9))
    result = scp.solve(instance, "cft")
    assert 0.9 * result.cost < result.lower_bound <= brute_force(instance)


def test_cft_is_as_good_on_tiny_costs_as_on_whole_ones():
    pytest.importorskip("pycft", reason="extra 'peers'")
    optimum = scp.solve(WEIGHTED, "highs").cost
    rows = [WEIGHTED.row(row) for row in range(WEIGHTED.n_rows)]
    for scale in (1, 1e-8):
        result = scp.solve(build(rows, WEIGHTED.costs * scale), "cft")
        assert result.cost == pytest.approx(optimum * scale, rel=1e-9, abs=0)
        assert 0.9 * result.cost < result.lower_bound


def test_ortools_improves_with_rounds_and_repeats_with_its_seed():
    pytest.importorskip("ortools", reason="extra 'peers'")
    larger = generators.random(200, 1000, 0.02)
    first, again = (scp.solve(larger, "ortools:rounds=300", seed=4) for _ in range(2))
    assert first.cover == again.cover
    assert first.cost < scp.solve(larger, "ortools").cost
    assert scp.solve(WEIGHTED, "ortools", time_limit=0.2).total_time >= 0.2


@pytest.mark.parametrize("name", ["ortools", "cft"])
def test_a_missing_peer_names_the_extra(name, monkeypatch):
    def missing(package):
        raise PackageNotFoundError(package)

    monkeypatch.setattr(versions, "version", missing)
    with pytest.raises(scp.InputError, match=r"scpbench\[peers\]"):
        scp.solve(WEIGHTED, name)


def test_cft_names_its_limit_on_rows():
    pytest.importorskip("pycft", reason="extra 'peers'")
    with pytest.raises(scp.SolverError, match="at most 32,767 rows, and this has 32,768"):
        scp.solve(build([[0, 1]] * 2**15, [1, 2]), "cft")
