"""A real scheduler and two workers, on loopback."""

import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psutil
import pytest

import scp
from scp.harness.plan import make_plan
from scp.harness.store import load_campaign
from scp.harness.study import InstanceEntry, Study, solver_entries
from tests.harness.campaigning import (
    OTHER,
    SMALL,
    carry_out,
    covers,
    plan_of,
    run_arguments,
    stored_runs,
    wait_for_end,
    wait_until,
)

distributed = pytest.importorskip("distributed", reason="needs the extra 'cluster'")


@pytest.fixture
def cluster(launch_cluster):
    return launch_cluster(n_workers=2)


def held(tmp_path):
    return [int(path.suffix[1:]) for path in tmp_path.glob("gate.held.*")]


def test_instances_travel_once_and_faults_stay_in_their_run(cluster, tmp_path, monkeypatch):
    from scp.harness.execution.cluster import ClusterCrew

    sent = []
    scatter = distributed.Client.scatter

    def counting(client, data, workers, **options):
        sent.append((*data, *workers))
        return scatter(client, data, workers, **options)

    monkeypatch.setattr(distributed.Client, "scatter", counting)
    plan = plan_of("pick:seconds=0.02", instances=(SMALL, OTHER), seeds=range(6))
    carry_out(tmp_path / "sound", plan, ClusterCrew(cluster.address, print))
    assert covers(tmp_path / "sound") == [
        scp.solve(run.instance.instance, "pick", seed=run.seed).cover for run in plan.runs()
    ]
    assert len(sent) == len(set(sent)) <= 4
    assert len({address for _, address in sent}) == 2

    plan = plan_of("faulty:fault=segfault", "faulty:fault=hang", seeds=[1], time_limit=1, grace=1)
    carry_out(tmp_path / "faulty", plan, ClusterCrew(cluster.address, print))
    crashed, stuck = load_campaign(tmp_path / "faulty").runs
    assert "SIGSEGV" in crashed.failure
    assert "overran" in stuck.failure
    assert [worker.poll() for worker in cluster.workers] == [None, None]


def test_a_worker_the_campaign_and_the_scheduler_are_killed(cluster, launch, tmp_path):
    gate, folder = tmp_path / "gate", tmp_path / "out"

    def start_and_hold(runs, workers):
        for path in tmp_path.glob("gate*"):
            path.unlink()
        arguments = run_arguments(folder, f"pick:gate={gate},hold_from=4", runs=runs)
        campaign = launch("scp", *arguments, "--scheduler", cluster.address)
        wait_until(lambda: len(held(tmp_path)) == workers)
        return campaign, [psutil.Process(process_id) for process_id in held(tmp_path)]

    campaign, solvers = start_and_hold(runs=8, workers=2)
    victims = cluster.workers[0].children(recursive=True)
    assert len(set(victims) & set(solvers)) == 1
    cluster.workers[0].kill()
    wait_for_end(victims)
    gate.touch()
    _, errors = campaign.communicate(timeout=120)
    assert campaign.returncode == 0, errors
    instance = plan_of("pick").instances[0].instance
    assert covers(folder) == [scp.solve(instance, "pick", seed=seed).cover for seed in range(1, 9)]

    campaign, solvers = start_and_hold(runs=9, workers=1)
    campaign.kill()
    wait_for_end(solvers)

    campaign, _ = start_and_hold(runs=9, workers=1)
    cluster.scheduler.kill()
    _, errors = campaign.communicate(timeout=120)
    assert campaign.returncode == 1
    assert "lost the Dask scheduler" in errors
    assert "Traceback" not in errors
    assert (len(covers(folder)), load_campaign(folder).pending) == (8, 1)


def test_runs_leave_a_paused_worker_and_wait_while_all_are_paused(cluster, tmp_path, monkeypatch):
    from scp.harness.execution import cluster as module

    def set_status(dask_worker, status):
        dask_worker.memory_manager.memory_pause_fraction = False  # or Dask resumes it
        dask_worker.status = distributed.Status[status]

    submit, paused, said = distributed.Client.submit, [], []

    def pausing(client, *arguments, workers, **options):
        """The first two workers that are chosen pause just before their run arrives."""
        if workers[0] not in paused:
            paused.append(workers[0])
            client.run(set_status, status="paused", workers=workers)
        return submit(client, *arguments, workers=workers, **options)

    monkeypatch.setattr(distributed.Client, "submit", pausing)
    monkeypatch.setattr("scp.harness.execution.dispatch.MOST_LOSSES", 1)
    crew = module.ClusterCrew(cluster.address, said.append)
    with ThreadPoolExecutor() as pool, distributed.Client(cluster.address) as client:
        campaign = pool.submit(carry_out, tmp_path / "out", plan_of("pick", seeds=[1]), crew)
        try:
            wait_until(lambda: said and "all paused" in said[-1], 60)
            assert not stored_runs(tmp_path / "out")
            client.run(set_status, status="running", workers=paused[:1])
            campaign.result(timeout=120)
        finally:
            crew.close()
    assert [run.failure for run in stored_runs(tmp_path / "out")] == [None]
    assert "Dask workers: 2, with 1 paused for lack of memory" in said


def test_tls_without_certificates_is_explained():
    from scp.harness.execution.cluster import ClusterCrew

    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"tls://127.0.0.1:{server.getsockname()[1]}"
        with pytest.raises(scp.InputError, match=r"TLS needs certificates.*distributed.comm.tls"):
            ClusterCrew(address, print)


def test_a_solver_file_travels_to_workers_that_cannot_see_it(cluster, tmp_path):
    from scp.harness.execution.cluster import ClusterCrew

    (file := tmp_path / "mine.py").write_text(
        "import scp\n"
        "class Mine(scp.Solver):\n"
        "    def solve(self, instance, run):\n"
        "        run.record(range(instance.n_columns))\n"
    )
    study = Study("t", (InstanceEntry(SMALL),), solver_entries([f"{file}:Mine"]), (1,), None, 0)
    plan = make_plan(study, for_cluster=True)
    file.unlink()
    carry_out(tmp_path / "out", plan, ClusterCrew(cluster.address, print))
    assert covers(tmp_path / "out") == [tuple(range(60))]

    said = []
    with closing(ClusterCrew(cluster.address, said.append, threads_per_run=2)) as crew:
        assert not crew.slots()
    assert "2 idle, as a run needs a worker with 2 threads" in said[0]
