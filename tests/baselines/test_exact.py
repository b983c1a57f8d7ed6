import os
import signal
import threading
import time

import highspy
import numpy as np
import pytest
from hypothesis import given, settings

import scp
from baselines import pulp_solvers
from baselines.objective import objective_of
from scp.library import generators
from scp.running.run import Run
from tests.baselines.awkward import SHAPES
from tests.helpers import brute_force, build, instances

EXACT = ["highs", "pulp-highs", "pulp-cbc"]
# No solver proves this in minutes. Its optimum is 61.
HARD = generators.steiner(4)


@pytest.fixture(autouse=True)
def patient_with_a_loaded_machine(monkeypatch):
    monkeypatch.setattr(pulp_solvers, "_PATIENCE", 100)


@pytest.mark.parametrize("solver", EXACT)
@settings(max_examples=20)
@given(instance=instances())
def test_the_optimum_is_that_of_brute_force(solver, instance):
    result = scp.solve(instance, solver)
    assert result.status == "optimal"
    assert result.cost == pytest.approx(brute_force(instance), rel=1e-9, abs=0)


def triples(costs):
    generator = np.random.default_rng(len(costs))
    return build([generator.choice(len(costs), 3, replace=False) for _ in range(25)], costs)


SMALL = np.array([3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8])
AWKWARD = {
    "tiny": SMALL * 1e-9 * np.pi,
    "subnormal": SMALL * 5e-324,
    "beyond infinite": SMALL * 1e25,
    "near the largest float": SMALL * 1e306,
    "large and close": SMALL + 1e8,
    "wide": 10.0 ** (SMALL * 5 - 20),
}


@pytest.mark.parametrize("solver", EXACT)
@pytest.mark.parametrize("costs", AWKWARD)
def test_costs_on_any_scale(solver, costs):
    instance = triples(AWKWARD[costs])
    result = scp.solve(instance, solver)
    # Of the wide costs, the cheapest vanish in the solver's tolerance.
    assert result.status == ("feasible" if costs == "wide" else "optimal")
    assert result.cost == pytest.approx(brute_force(instance), rel=1e-12, abs=0)


@pytest.mark.parametrize("solver", EXACT)
def test_whole_costs_too_close_to_tell_apart_are_not_called_optimal(solver):
    instance = triples(SMALL + 1e13)
    result = scp.solve(instance, solver)
    assert result.status == "feasible"
    assert 0.9999 * result.cost < result.lower_bound <= brute_force(instance)


@pytest.mark.parametrize("solver", EXACT)
@pytest.mark.parametrize("shape", SHAPES)
def test_awkward_shapes(solver, shape):
    result = scp.solve(SHAPES[shape], solver)
    assert result.status == "optimal"
    assert result.cost == pytest.approx(brute_force(SHAPES[shape]), rel=1e-12, abs=0)


@pytest.mark.parametrize("solver", EXACT)
def test_a_time_limited_cover_is_no_optimum(solver):
    result = scp.solve(HARD, solver, time_limit=1)
    assert result.status != "optimal"
    assert (result.lower_bound or 0) < 61 <= (result.cost or 61)


@pytest.mark.parametrize("solver", EXACT)
def test_a_limit_too_short_for_any_cover(solver):
    assert scp.solve(HARD, solver, time_limit=1e-9).status == "no_solution"


@pytest.mark.parametrize("solver", EXACT)
def test_the_target_ends_the_run_with_a_trace_and_a_bound(solver):
    result = scp.solve(HARD, solver, target=66)
    assert result.status == "feasible"
    assert 27 <= result.lower_bound < 61 <= result.cost <= 66
    seconds, costs = zip(*result.trace, strict=True)
    assert list(seconds) == sorted(seconds)
    assert list(costs) == sorted(set(costs), reverse=True)


@pytest.mark.parametrize("solver", EXACT)
def test_ctrl_c_gives_the_best_cover_so_far(solver, monkeypatch):
    found = threading.Event()
    record, follow = Run.record, pulp_solvers._CbcLog.follow

    def noting(lines):
        for line in lines:
            if "Integer solution" in line:
                found.set()
            yield line

    def press():
        found.wait()
        time.sleep(0.05)
        os.kill(os.getpid(), signal.SIGINT)

    monkeypatch.setattr(Run, "record", lambda *given: (record(*given), found.set()))
    monkeypatch.setattr(
        pulp_solvers._CbcLog, "follow", lambda log, lines, **how: follow(log, noting(lines), **how)
    )
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=press, daemon=True).start()
    try:
        with pytest.raises(scp.Interrupted) as caught:
            scp.solve(HARD, solver, time_limit=100)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert caught.value.result.status == "feasible"


def test_highs_lives_with_a_model_that_uses_other_threads():
    def two_threads():
        model = highspy.Highs()
        model.silent()
        model.setOptionValue("threads", 2)
        model.addVariable()
        return model.run()

    assert two_threads() == highspy.HighsStatus.kOk
    assert scp.solve(generators.steiner(2), "highs").cost == 5
    assert two_threads() == highspy.HighsStatus.kOk


@pytest.mark.parametrize(
    ("costs", "bound", "expected"),
    [([2, 4, 6], 2.0000001, 4), ([2, 4, 6], 2.2, 6), ([0.25, 0.5, 0.75], 1.5, 0.5)],
)
def test_a_bound_is_rounded_up_to_the_costs_unit_with_a_tolerance(costs, bound, expected):
    instance = build([[0, 1], [1, 2], [0, 2]], costs)
    run = Run(instance, seed=1)
    objective_of(instance).report(run, np.arange(3), bound, proved=False)
    assert run.sufficient_cost == expected
