"""The `exact` solver as users run it, and the proof that `auto` makes on the side."""

import math
import signal
import sys
import threading
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

import scp
from scp.instance import as_csr
from scp.library.generators import generate
from scp.running.run import Run
from scp.solvers.portfolio import engines, progress, proving
from scp.solvers.portfolio.exact import Exact
from scp.solvers.proofs.maxsat import has_maxsat
from tests.helpers import build, random_instance
from tests.solvers.portfolio.helpers import following
from tests.solvers.proofs.small_instances import COST_KINDS, exact_cost, plain_cover, small_instance

SPARSE = random_instance(1, 1500, 500, 3)
DENSE = random_instance(1, 200, 250, 38)


@pytest.mark.parametrize("solver", ["auto", "exact"])
@pytest.mark.parametrize("kind", COST_KINDS)
def test_a_small_instance_ends_optimal(solver, kind):
    for seed in range(6):
        instance = small_instance(seed, kind, most_columns=30)
        result = scp.solve(instance, solver)
        assert result.status == "optimal"
        # Covers whose exact costs round to the same float are equally optimal.
        just_below = exact_cost(instance, result.cover) * (2**52 - 1) / 2**52
        assert exact_cost(instance, plain_cover(instance)) >= just_below


def test_a_gap_that_the_lp_leaves_is_closed():
    result = scp.solve(build([[0, 1], [1, 2], [0, 2]], [10, 11, 12]))
    assert (result.status, result.cost) == ("optimal", 21)


def test_components_are_proved_apart():
    # One tree over all thirty would have to multiply their branches.
    block = as_csr(generate("steiner:k=2"))
    instance = scp.Instance.from_matrix(sparse.block_diag([block] * 30).tocsr())
    result = scp.solve(instance, "exact", start=range(instance.n_columns))
    assert (result.status, result.cost) == ("optimal", 30 * 5)


def test_two_threads_prove_the_same_optimum():
    instance = random_instance(2, 150, 300, 12, most_cost=5)
    alone, together = (scp.solve(instance, "exact", threads=count) for count in (1, 2))
    assert alone.status == together.status == "optimal"
    assert alone.cost == together.cost
    assert together.counters["nodes"] > 1


def test_a_hard_instance_gets_a_bound_above_the_lps():
    instance = random_instance(1, 200, 400, 12)
    relaxed = linprog(instance.costs, -as_csr(instance), -np.ones(instance.n_rows)).fun
    result = scp.solve(instance, "auto:steps=1500000")
    assert math.ceil(relaxed) < result.lower_bound < result.cost


def test_a_budget_of_steps_caps_the_proof():
    few, more = (scp.solve(DENSE, f"auto:steps={steps}") for steps in (150_000, 600_000))
    assert few.counters["nodes"] < more.counters["nodes"]
    assert more.status == "feasible"


def test_a_run_with_no_limit_waits_for_a_likely_proof_only(monkeypatch):
    stalled = SimpleNamespace(work=10**9, run=Run(SPARSE, 0), search_may_end=True)
    for seconds, forecast, waits in ((0.9, np.inf, True), (1.1, np.inf, False), (2, 4e9, True)):
        monkeypatch.setattr(stalled.run, "elapsed", lambda seconds=seconds: seconds)
        stalled.proof_forecast = forecast
        assert progress.proof_is_far(stalled) is not waits


@pytest.mark.parametrize("instance", [SPARSE, DENSE], ids=["sparse", "dense"])
def test_every_engine_pauses_often_and_the_bound_only_rises(instance, monkeypatch):
    pauses, bounds, close = [], [], engines.Engines.close

    def watched(self, proof):
        for work in close(self, proof):
            pauses.append(work)
            bounds.append(proof.bound)
            if sum(pauses) > 150_000_000:
                raise KeyboardInterrupt
            yield work

    monkeypatch.setattr(engines.Engines, "close", watched)
    with pytest.raises(scp.Interrupted) as stop:
        scp.solve(instance, "exact")
    started = [name for name in ("bit-sets", "maxsat") if name not in stop.value.result._unused]
    assert started == (["bit-sets"] if instance is DENSE else ["maxsat"] * has_maxsat())
    assert max(pauses) < 30_000_000
    assert all(earlier <= later for earlier, later in pairwise(bounds))
    assert 0 < stop.value.result.lower_bound < stop.value.result.cost


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_gives_the_result_so_far(threads, monkeypatch):
    work, main = proving.Prover.work, threading.main_thread().ident
    timer = threading.Timer(0.3, signal.pthread_kill, (main, signal.SIGINT))

    def start_timer(prover):
        if timer.ident is None:
            timer.start()
        return work(prover)

    monkeypatch.setattr(proving.Prover, "work", start_timer)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(scp.Interrupted) as stop:
            scp.solve(SPARSE, "exact", time_limit=300, threads=threads)
    finally:
        signal.signal(signal.SIGINT, before)
    assert stop.value.result.status == "feasible"


@pytest.mark.parametrize(("instance", "advised"), [(SPARSE, True), (DENSE, False)])
def test_without_the_extra_it_says_when_maxsat_would_help(instance, advised, monkeypatch):
    for module in (engines, proving):
        monkeypatch.setattr(module, "has_maxsat", lambda: False)
    result = scp.solve(instance, following(Exact, proof={"work_before_advice": 5_000_000})(20000))
    assert result.counters["nodes"] > 1
    assert any("maxsat" in note for note in result.notes) is advised


def test_an_instance_too_large_to_prove_ends_and_says_so(monkeypatch):
    monkeypatch.setattr(proving, "tree_fits", lambda _: False)
    monkeypatch.setattr(progress, "_LEAST_SECONDS", 0)
    result = scp.solve(generate("steiner:k=2"), "exact")
    assert (result.status, result.cost) == ("feasible", 5)
    assert "too large" in result.notes[0]


def test_exact_does_without_highs(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    assert scp.solve(generate("steiner:k=3"), "exact").status == "optimal"
