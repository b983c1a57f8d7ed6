"""The further threads of `auto`."""

import threading

import pytest

import scp
from scp.solvers.portfolio import threads
from tests.helpers import build, random_instance


@pytest.mark.parametrize(
    "shape", [(3000, 3000, 7), (9000, 9000, 4, 9), (200, 2000, 40, 1), (900, 600, 5, 50)]
)
def test_threads_search_and_end_with_the_run(shape, monkeypatch):
    searched, search = [], threads._work

    def watched(runner, stop):
        steps = runner.searcher.steps_left
        search(runner, stop)
        searched.append(steps - runner.searcher.steps_left)

    monkeypatch.setattr(threads, "_work", watched)
    instance, before = random_instance(1, *shape), threading.active_count()
    result = scp.solve(instance, "auto:steps=50000", threads=3)
    assert result.cost < scp.solve(instance, "greedy").cost
    assert len(searched) == 2
    assert sum(searched) > 0
    assert threading.active_count() == before


def test_a_thread_may_start_after_the_presolve_has_solved_everything(monkeypatch):
    def late(runner, stop):
        stop.wait()
        assert next(runner.take_turns()) > 0

    monkeypatch.setattr(threads, "_work", late)
    path = build([[i, i + 1] for i in range(400)], [1] * 401)
    assert scp.solve(path, threads=2).status == "optimal"


def test_a_fault_in_another_thread_fails_the_run(monkeypatch):
    monkeypatch.setattr(threads, "_work", lambda *arguments: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        scp.solve(random_instance(1, 900, 600, 5), time_limit=0.02, threads=2)
