"""A real scheduler and workers, on loopback."""

import pickle
import socket
from collections import Counter
from contextlib import closing
from itertools import count
from threading import Event

import pytest

import scp
from benchmarks.kill_trials import trial_instance
from scp.solvers.proofs.tree import spreading
from tests.harness.campaigning import wait_until

distributed = pytest.importorskip("distributed", reason="needs the extra 'cluster'")

from scp.long_proofs import cluster as module  # noqa: E402
from scp.long_proofs import errands  # noqa: E402
from scp.support import dask_link  # noqa: E402
from tests.long_proofs.test_checkpoints import HARD, TREE_ONLY  # noqa: E402


@pytest.fixture(autouse=True)
def short_errands(monkeypatch):
    monkeypatch.setattr(spreading, "_WORK_AT_HOME", 2_000_000)
    monkeypatch.setattr(spreading, "_LEAST_WORK", 3_000_000)
    monkeypatch.setattr(dask_link, "POLL_SECONDS", 0.02)


@pytest.fixture
def cluster(tmp_path):
    """As threads of this process, so that a test can reach into the workers."""
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    shape = {"n_workers": 2, "threads_per_worker": 1, "processes": False}
    options = {"scheduler_kwargs": {"dashboard": False}, "local_directory": tmp_path}
    with closing(distributed.LocalCluster(**local, **shape, **options)) as started:
        yield started


def assert_proves(address, **options):
    result = scp.solve(HARD, TREE_ONLY, scheduler=address, **options)
    assert (result.status, result.cost) == ("optimal", scp.solve(HARD, TREE_ONLY).cost)


def solve_with(cluster, monkeypatch, mishap, **options):
    """``mishap`` is called on a worker before each errand, with a count of the errands so far."""
    tally = Counter()

    def watched(instance, errand):
        tally[worker := distributed.get_worker()] += 1
        mishap(tally.total(), worker)
        return spreading.run_errand(instance, errand)

    errands.code_version()
    monkeypatch.setattr(errands, "run_errand", watched)
    assert_proves(cluster.scheduler_address, **options)
    return tally


def test_one_worker_dies_another_hangs_and_a_third_joins(cluster, monkeypatch, tmp_path):
    monkeypatch.setattr(module, "PATIENCE_SECONDS", 0.3)
    struck, ended = [], Event()

    def mishap(number, worker):
        if number >= 3 and len(struck) < 2 and worker not in struck:
            struck.append(worker)
            if len(struck) == 1:
                cluster.scale(3)
                worker.loop.add_callback(worker.close, executor_wait=False)
            ended.wait(60)

    try:
        tally = solve_with(cluster, monkeypatch, mishap, checkpoint=tmp_path / "proof")
    finally:
        ended.set()
    assert (len(struck), len(tally)) == (2, 3)


def test_failing_workers_are_left_out(cluster, monkeypatch, caplog):
    tally = solve_with(cluster, monkeypatch, lambda *_: 1 / 0)
    assert tally.total() <= 6
    assert caplog.text.count("gets no more work: ZeroDivisionError") == 1


@pytest.mark.parametrize("mishap", ["terminate", "suspend"])
def test_the_proof_outlives_its_scheduler(launch_cluster, monkeypatch, caplog, mishap):
    """In processes, since a `LocalCluster` may never close once it has lost its scheduler."""
    cluster, send, numbers = launch_cluster(n_workers=1), module.DaskCrew.send, count(1)

    def struck(crew, *arguments):
        monkeypatch.setattr(dask_link, "ANSWER_SECONDS", 0.2)
        if is_struck := next(numbers) == 3:
            getattr(cluster.scheduler, mishap)()
        send(crew, *arguments)
        wait_until(lambda: not (is_struck and crew._link.is_up), 60)

    monkeypatch.setattr(module.DaskCrew, "send", struck)
    monkeypatch.setattr(dask_link, "CLOSE_SECONDS", 0.05)
    assert_proves(cluster.address)
    assert "lost the Dask scheduler" in caplog.text


def test_a_silent_scheduler_is_given_up(monkeypatch):
    monkeypatch.setattr(dask_link, "CONNECT_SECONDS", 0.2)
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"tcp://127.0.0.1:{server.getsockname()[1]}"
        with pytest.raises(scp.InputError, match="cannot reach a Dask scheduler"):
            scp.solve(HARD, TREE_ONLY, scheduler=address)


def test_a_worker_asks_for_an_instance_that_it_lacks_and_refuses_other_code():
    def parcel(instance):
        return pickle.dumps(errands.Parcel("key", instance, spreading.Errand([], 0, 1)))

    version = errands.code_version()
    assert errands.perform(version, parcel(None)) is None
    assert errands.perform(version, parcel(trial_instance(1))) is not None
    assert errands.perform(version, parcel(None)) is not None
    with pytest.raises(RuntimeError, match="another version"):
        errands.perform("other", parcel(None))
