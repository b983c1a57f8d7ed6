"""The plain search: right on its own, a reference for the compiled methods, and free of numba."""

import subprocess
import sys
from dataclasses import replace
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import scp
from scp.library.generators import generate
from scp.solvers.portfolio.auto import Auto
from scp.solvers.small import SmallSearch
from tests.helpers import ROOT, build, random_instance


@pytest.fixture(autouse=True, scope="module")
def compiled_methods_only():
    """Here `small` has its turn."""


def methods_of(result):
    return {key.removesuffix(".work") for key in result.counters if key.endswith(".work")}


@given(
    rows=st.lists(st.sets(st.integers(0, 8), min_size=1, max_size=4), min_size=1, max_size=25),
    costs=st.lists(st.integers(0, 5), min_size=9, max_size=9),
    offset=st.sampled_from([0, 3, 10**40]),
    seed=st.integers(0, 9),
)
def test_it_finds_what_brute_force_finds(rows, costs, offset, seed):
    costs = [cost + offset for cost in costs]
    covers = [
        set(chosen)
        for size in range(10)
        for chosen in combinations(range(9), size)
        if all(row.intersection(chosen) for row in rows)
    ]
    search = SmallSearch((sum(1 << column for column in row) for row in rows), costs, seed)
    list(search.nodes())
    assert search.cost == sum(costs[column] for column in search.cover)
    assert search.cost == min(sum(costs[column] for column in cover) for cover in covers)
    assert set(search.cover) in covers
    assert not any(set(search.cover) - {column} in covers for column in search.cover)


@pytest.mark.parametrize("most_cost", [1, 3, 100])
@pytest.mark.parametrize(("n_rows", "per_row"), [(20, 3), (70, 2), (80, 4), (150, 10)])
def test_it_and_the_compiled_methods_prove_the_same_optimum(n_rows, per_row, most_cost):
    for seed in range(4):
        instance = random_instance(seed, n_rows, 30, per_row, most_cost)
        plain, compiled = scp.solve(instance), scp.solve(instance, "exact:without=small")
        assert methods_of(plain) == {"small"}
        assert "small" not in methods_of(compiled)
        assert (plain.status, compiled.status, plain.cost) == ("optimal", "optimal", compiled.cost)


def test_a_difference_that_no_float_total_shows_still_decides():
    costs = [2.0**-60, 2.0**-61, 2.0**-61 + 2.0**-100, 1 / 3]
    for seed in range(8):
        result = scp.solve(build([[0, 1], [0, 2], [3]], costs), seed=seed)
        assert (result.status, result.cover) == ("optimal", (0, 3))


def test_the_last_of_64_columns_counts():
    result = scp.solve(build([[row, 63] for row in range(63)], [1] * 63 + [62]))
    assert (result.cover, methods_of(result)) == ((63,), {"small"})


def test_the_seed_fixes_the_cover_and_breaks_the_ties():
    cycle = build([[row, (row + 1) % 9] for row in range(9)], [1] * 9)
    covers = [scp.solve(cycle, seed=seed).cover for seed in range(6)]
    assert covers == [scp.solve(cycle, seed=seed).cover for seed in range(6)]
    assert len(set(covers)) > 1


def test_it_heeds_the_target_the_start_and_the_time_limit():
    steiner = generate("steiner:k=3")
    reached = scp.solve(steiner, target=20)
    assert (reached.status, methods_of(reached)) == ("feasible", {"small"})
    assert reached.cost <= 20
    best = scp.solve(steiner, target=18).cover
    proved = scp.solve(steiner, start=best, seed=2)
    assert (proved.status, proved.cover, len(proved.trace)) == ("optimal", best, 1)
    assert scp.solve(steiner, time_limit=0.005).counters.get("nodes", 0) < proved.counters["nodes"]


@pytest.mark.parametrize("limit", [{"work": 500}, {"most_rows": 100}])
def test_the_compiled_methods_take_over_when_its_work_is_spent(limit):
    settings = replace(Auto.plan.settings, small=replace(Auto.plan.settings.small, **limit))

    class Hasty(Auto):
        plan = replace(Auto.plan, settings=settings)

    result = scp.solve(generate("steiner:k=3"), Hasty())
    assert (result.status, result.cost) == ("optimal", 18)
    assert {"small", "greedy", "proof"} <= methods_of(result)


def test_the_command_imports_no_heavy_library_for_a_small_table():
    command = [sys.executable, "-X", "importtime", "-m", "scp", "solve"]
    ran = subprocess.run(
        [*command, "instances/examples/depots.csv"], cwd=ROOT, capture_output=True, text=True
    )
    imported = {line.rpartition("|")[2].strip() for line in ran.stderr.splitlines()}
    assert "optimal" in ran.stdout
    assert "numpy" in imported
    assert not imported & {"numba", "scipy", "pandas", "rich", "importlib.metadata"}
