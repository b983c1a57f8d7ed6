"""What a solver can tell its run, and what the run checks."""

import itertools
import random
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pytest

import scp
from scp.cli.live_solve import RunStatus
from scp.instance import from_rows
from scp.running import audit, clock
from scp.running.solving import solve_watched
from tests.helpers import build

PATH = build([[0, 1], [1, 2]], [1, 9, 4])


@dataclass(frozen=True)
class Does(scp.Solver):
    action: object

    def solve(self, instance, run):
        self.action(run)


def recording(covers):
    def action(run):
        for cover in covers:
            with suppress(scp.SolverError):  # a solver cannot hide the fault
                run.record(cover)

    return Does(action)


@pytest.mark.parametrize("allowance", [0, 500, 2**20])
def test_a_run_fails_exactly_when_a_cover_in_its_trace_misses_a_row(monkeypatch, allowance):
    monkeypatch.setattr(audit, "MAX_WAITING_BYTES", allowance)
    rng, failures = random.Random(1), 0
    for _ in range(100):
        rows = [rng.sample(range(12), 5) for _ in range(6)]
        instance = build(rows, [1] * 12)
        covers = [rng.sample(range(12), size) for size in range(10, 3, -1)]
        if all(set(row) & set(cover) for row in rows for cover in covers):
            assert len(scp.solve(instance, recording(covers)).trace) == len(covers)
        else:
            failures += 1
            with pytest.raises(scp.SolverError, match="not a cover: it misses row"):
                scp.solve(instance, recording(covers))
    assert 10 < failures < 90


def test_a_cheaper_true_cover_does_not_excuse_a_false_one():
    instance = build([[0, 1], [1, 2]], [5, 1, 5])
    with pytest.raises(scp.SolverError, match="at cost 5 is not a cover: it misses row 2"):
        scp.solve(instance, recording([[0], [1]]))


def test_waiting_covers_take_bounded_memory(monkeypatch):
    monkeypatch.setattr(audit, "MAX_WAITING_BYTES", 2**20)
    instance = from_rows([0, 1], [0], 20_000)
    solver = recording(np.arange(size) for size in range(20_000, 19_700, -1))
    tracemalloc.start()
    result = scp.solve(instance, solver)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(result.trace) == 300
    assert peak < 5 * 2**20  # all the covers together take 48 MB


def test_threads_share_one_run():
    instance = from_rows([0, 1], [0], 400)

    def action(run):
        def work(first):
            for size in range(400 - first, 0, -run.threads):
                run.record(np.arange(size))
                run.record_bound(1 / size)
                run.count("nodes", 2)
                run.note("said once")

        with ThreadPoolExecutor(run.threads) as pool:
            list(pool.map(work, range(run.threads)))
        assert run.lower_bound == 1

    result = scp.solve(instance, Does(action), threads=4)
    assert (result.cover, result.status) == ((0,), "optimal")
    assert (result.counters, result.notes) == ({"nodes": 800}, ("said once",))
    assert all(a[0] <= b[0] and a[1] > b[1] for a, b in itertools.pairwise(result.trace))


@pytest.mark.parametrize("threads", [0, -1, 1.5, "2", 10**6])
def test_threads_are_a_positive_count(threads):
    with pytest.raises(scp.InputError, match="threads must be"):
        scp.solve(PATH, threads=threads)


def test_a_plug_in_that_stops_the_clock_is_marked_self_timed(monkeypatch):
    now, changes = [0.0], []
    monkeypatch.setattr(clock, "perf_counter", lambda: now[0])

    def action(run):
        now[0] += 1
        with run.off_the_clock():
            with run.off_the_clock():
                now[0] += 10
            now[0] += 10
            assert run.elapsed() == 1
        now[0] += 2
        run.record([1])

    result = solve_watched(PATH, Does(action), watcher=lambda run, on: changes.append(on))
    assert (result.trace, result.self_timed) == (((3, 9),), True)
    assert changes == [True, False, True]


def test_a_plug_ins_history_is_its_own_word():
    solver = Does(lambda run: run.record_history([0, 2], [(0.5, 9), (2, 5)], self_timed=False))
    result = scp.solve(PATH, solver)
    assert (result.trace, result.self_timed) == (((0.5, 9), (2, 5)), True)


def test_a_notebook_shows_a_result_with_its_notes_as_text():
    page = scp.solve(PATH, Does(lambda run: (run.record([1]), run.note("<b>"))))._repr_html_()
    assert "feasible" in page
    assert "&lt;b&gt;" in page


def test_the_live_line_shows_the_cost_and_the_bound():
    status, lines = RunStatus(), []

    def action(run):
        lines.append(status.__rich__())
        run.record([0, 2])
        run.record_bound(4)
        lines.append(status.__rich__())

    assert "Preparing" in status.__rich__()
    solve_watched(PATH, Does(action), watcher=status.watch)
    assert "no cover yet" in lines[0]
    assert "cost 5, lower bound 4, gap 2" in lines[1]
