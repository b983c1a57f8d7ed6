"""What every one of our heuristics promises."""

import itertools
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import scp
from scp.library.sources import load
from scp.solvers.toolkit import pacing
from tests.helpers import brute_force, build, instances, random_instance

BUDGETED = [
    "greedy",
    "grasp:iterations=3",
    "grasp-dual:iterations=3",
    "grasp-random2:iterations=3",
    "grasp-random3:iterations=3",
    "weighting:steps=3000",
    "auto:steps=3000",
]
ENDLESS = ["grasp:iterations=none", "grasp-dual:iterations=none", "weighting", "auto"]


@pytest.mark.parametrize("solver", BUDGETED)
@given(instance=instances(), seed=st.integers(0, 99))
def test_results_are_honest(solver, instance, seed):
    result, optimum = scp.solve(instance, solver, seed=seed), brute_force(instance)
    assert all(set(instance.row(row)) & set(result.cover) for row in range(instance.n_rows))
    assert (result.lower_bound or 0) <= optimum <= result.cost
    if solver.startswith(("weighting", "auto")):
        assert result.cost == pytest.approx(optimum, rel=1e-12)
    times, costs = zip(*result.trace, strict=True)
    assert list(times) == sorted(times)
    assert times[-1] <= result.total_time
    assert list(costs) == sorted(set(costs), reverse=True)


@pytest.mark.parametrize("solver", BUDGETED)
@pytest.mark.parametrize("shape", [(120, 600, 12, 50), (2500, 900, 3, 1)])
def test_the_seed_fixes_the_cover_however_fast_the_clock_runs(solver, shape, monkeypatch):
    # GRASP sizes its chunks by this clock. The others must not let it decide anything.
    instance = random_instance(1, *shape)
    first = scp.solve(instance, solver, seed=7)
    seconds = itertools.count(step=10.0)
    monkeypatch.setattr(pacing, "perf_counter", lambda: next(seconds))
    monkeypatch.setattr(scp.Run, "elapsed", lambda run: next(seconds))
    hurried = scp.solve(instance, solver, seed=7)
    assert hurried.total_time >= 10
    assert hurried.cover == first.cover


@pytest.mark.parametrize("solver", ["weighting:steps=20000", "auto:steps=20000"])
@pytest.mark.parametrize("n_rows", [900, 2500])
def test_the_seed_fixes_a_large_cover_whatever_the_clock_says(solver, n_rows, monkeypatch):
    # Free columns and tenths give many covers of one true cost, which the kernels tell apart.
    pattern = random_instance(1, n_rows, n_rows, 3)
    costs = np.random.default_rng(1).integers(0, 8, n_rows) / 10
    instance = build([pattern.row(row) for row in range(n_rows)], costs)
    first = scp.solve(instance, solver)
    record = scp.Run.record
    monkeypatch.setattr(scp.Run, "record", lambda *both: (record(*both), time.sleep(0.002)))
    slowed = scp.solve(instance, solver)
    assert slowed.cover == first.cover
    assert [cost for _, cost in slowed.trace] == [cost for _, cost in first.trace]


@pytest.mark.parametrize("solver", BUDGETED)
@pytest.mark.parametrize("big_m", [1e18, 1e300])
def test_a_big_m_cost_does_not_flatten_the_others(solver, big_m):
    instance = build([{0, 1, 2}, {0, 1, 3}, {0, 1, 4}], [big_m, 9, 2, 2, 2])
    assert scp.solve(instance, solver).cost == 6


@pytest.mark.parametrize("solver", BUDGETED)
def test_seeds_differ(solver):
    instance = load("cyc:k=6").instance
    assert len({scp.solve(instance, solver, seed=seed).cover for seed in range(4)}) > 1


@pytest.mark.parametrize("solver", ENDLESS)
def test_the_target_and_the_time_limit_end_a_run(solver):
    instance = load("cyc:k=6").instance
    reached = scp.solve(instance, solver, target=66)
    assert reached.cost <= 66
    assert all(cost > 66 for _, cost in reached.trace[:-1])
    assert scp.solve(instance, solver, time_limit=0.05).total_time >= 0.05


@pytest.mark.parametrize("solver", ENDLESS)
def test_ctrl_c_gives_the_best_cover_so_far(solver, monkeypatch):
    instance = load("cyc:k=8").instance
    scp.solve(instance, solver, time_limit=0.001)

    def interrupt_once_there_is_a_cover(run):
        if run.best_cost < np.inf:
            raise KeyboardInterrupt

    monkeypatch.setattr(scp.Run, "should_stop", interrupt_once_there_is_a_cover)
    with pytest.raises(scp.Interrupted) as stop:
        scp.solve(instance, solver, time_limit=600)
    assert stop.value.result.status == "feasible"


AWKWARD = {
    "no rows": build([], [1, 2]),
    "one column": build([[0], [0]], [4]),
    "all forced": build([[0], [1], [2]], [2, 3, 4]),
    "a forced component": build([[0], [1, 2], [2, 3], [1, 3]], [5, 1, 1, 1]),
    "an empty column": build([[0, 2], [2, 3]], [1, 1, 3, 1]),
    "a trap for greedy": build([[0, 2], [0, 2], [1, 2], [1, 2], [0, 3], [1, 4]], [5, 5, 5, 1, 1]),
    "some free": build([[0, 1], [1, 2], [2, 3]], [0, 2, 5, 1]),
    "all free": build([[0, 1], [1, 2]], [0, 0, 0]),
    **{
        f"a cycle at {unit:g}": build(
            [[i, (i + 1) % 5] for i in range(5)], [unit * cost for cost in (3, 4, 5, 4, 2)]
        )
        for unit in (1e-9, 0.125, 1e9)
    },
    "large and small": build([[0, 1], [1, 2], [2, 3], [3, 4]], [1e9 + 1, 1e9, 7, 6, 1]),
}


@pytest.mark.parametrize("solver", [spec.partition(":")[0] for spec in BUDGETED])
def test_awkward_instances(solver):
    for name, instance in AWKWARD.items():
        result, optimum = scp.solve(instance, solver), brute_force(instance)
        assert (result.lower_bound or 0) <= optimum <= result.cost, name
        if solver in ("auto", "weighting"):
            assert result.cost == optimum, name


@given(instances(max_rows=14, max_columns=14, costs=("unit", "real")))
def test_greedy_covers_are_minimal(instance):
    cover = set(scp.solve(instance, "greedy").cover)
    assert all(len(instance.uncovered_rows(cover - {column})) for column in cover)


def test_greedy_equals_the_naive_greedy():
    pattern = random_instance(1, 200, 500, 15)
    instance = build(
        [pattern.row(row) for row in range(200)], np.random.default_rng(1).uniform(1, 3, 500)
    )
    columns = [set(instance.column(j)) for j in range(500)]
    uncovered, cover = set(range(200)), []
    while uncovered:
        cover.append(max(range(500), key=lambda j: len(columns[j] & uncovered) / instance.costs[j]))
        uncovered -= columns[cover[-1]]
    for column in sorted(cover, key=lambda j: -instance.costs[j]):
        if not len(instance.uncovered_rows(set(cover) - {column})):
            cover.remove(column)
    assert scp.solve(instance, "greedy").cover == tuple(sorted(cover))


@pytest.mark.parametrize("solver", ["weighting", "auto"])
def test_a_starting_cover_is_never_lost(solver):
    instance = load("cyc:k=7").instance
    good = scp.solve(instance, "weighting:steps=50000")
    assert scp.solve(instance, f"{solver}:steps=10").cost > good.cost
    assert scp.solve(instance, f"{solver}:steps=10", start=good.cover).cost <= good.cost


def test_auto_stops_as_optimal_when_its_bound_is_met():
    # Covering the edges of a bipartite graph: the LP is integral, and reductions do not settle it.
    generator = np.random.default_rng(1)
    edges = generator.integers(0, 30, (200, 2)) + np.array([0, 30])
    instance = build(edges, generator.integers(5, 10, 60))
    result = scp.solve(instance, "auto", time_limit=60)
    assert result.total_time < 60
    assert (result.status, result.cost) == ("optimal", scp.solve(instance, "highs").cost)
