"""A real scheduler and workers, as threads of this process that talk over loopback."""

import pickle
from collections import Counter
from contextlib import closing
from threading import Event

import pytest

import scp
from benchmarks.kill_trials import trial_instance
from scp.solvers.proofs.tree import spreading

distributed = pytest.importorskip("distributed", reason="needs the extra 'cluster'")

from scp.long_proofs import cluster as module  # noqa: E402
from scp.long_proofs import errands  # noqa: E402
from scp.support import dask_link  # noqa: E402
from tests.long_proofs.test_checkpoints import HARD, TREE_ONLY  # noqa: E402


@pytest.fixture
def cluster(monkeypatch, tmp_path):
    monkeypatch.setattr(spreading, "_WORK_AT_HOME", 2_000_000)
    monkeypatch.setattr(spreading, "_LEAST_WORK", 3_000_000)
    monkeypatch.setattr(dask_link, "POLL_SECONDS", 0.02)
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    shape = {"n_workers": 2, "threads_per_worker": 1, "processes": False}
    options = {"scheduler_kwargs": {"dashboard": False}, "local_directory": tmp_path}
    with closing(distributed.LocalCluster(**local, **shape, **options)) as started:
        yield started


def solve_with(cluster, monkeypatch, mishap, **options):
    """``mishap`` is called on a worker before each errand, with a count of the errands so far."""
    tally = Counter()

    def watched(instance, errand):
        tally[worker := distributed.get_worker()] += 1
        mishap(tally.total(), worker)
        return spreading.run_errand(instance, errand)

    errands.code_version()
    monkeypatch.setattr(errands, "run_errand", watched)
    result = scp.solve(HARD, TREE_ONLY, scheduler=cluster.scheduler_address, **options)
    assert (result.status, result.cost) == ("optimal", scp.solve(HARD, TREE_ONLY).cost)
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


@pytest.mark.skip(reason="it can hang, either in the proof or while the cluster closes")
def test_the_proof_outlives_its_scheduler(cluster, monkeypatch, caplog):
    def mishap(number, worker):
        if number == 3:
            worker.loop.add_callback(cluster.scheduler.close)

    solve_with(cluster, monkeypatch, mishap)
    cluster.scheduler_comm = None  # or Dask would wait 30 s to tell the scheduler to end
    assert "lost the Dask scheduler" in caplog.text


def test_a_worker_asks_for_an_instance_that_it_lacks_and_refuses_other_code():
    def parcel(instance):
        return pickle.dumps(errands.Parcel("key", instance, spreading.Errand([], 0, 1)))

    version = errands.code_version()
    assert errands.perform(version, parcel(None)) is None
    assert errands.perform(version, parcel(trial_instance(1))) is not None
    assert errands.perform(version, parcel(None)) is not None
    with pytest.raises(RuntimeError, match="another version"):
        errands.perform("other", parcel(None))
