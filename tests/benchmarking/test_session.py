"""Whole commands, ended in every way."""

import random
import signal
import time

import psutil
import pytest

import scp
from scp.harness.store import load_campaign
from tests.harness.campaigning import (
    carry_out,
    covers,
    plan_of,
    run_arguments,
    stored_runs,
    wait_for_end,
    wait_until,
)

resource = pytest.importorskip("resource", reason="these tests use POSIX signals and limits")


def unbroken(runs):
    instance = plan_of("pick").instances[0].instance
    return [scp.solve(instance, "pick", seed=seed).cover for seed in range(1, runs + 1)]


def room_for(size):
    """Make writes fail beyond a file's first bytes, as they do on a full disk."""
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def answer_ctrl_c():
    # A test run started in the background inherits an ignored SIGINT.
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_signal_loses_no_run_and_leaves_no_process(launch, tmp_path, name):
    gate, folder = tmp_path / "gate", tmp_path / "out"
    solver = f"pick:gate={gate},hold_from=4"
    arguments = run_arguments(folder, solver, runs=6)
    campaign = launch("scp", *arguments, "--jobs", 2, preexec_fn=answer_ctrl_c)
    wait_until(lambda: len(list(tmp_path.glob("gate.held.*"))) == 2)
    workers = campaign.children(recursive=True)
    campaign.send_signal(getattr(signal, name))
    _, errors = campaign.communicate(timeout=120)
    wait_for_end(workers)

    assert covers(folder) == unbroken(3)
    assert load_campaign(folder).pending == 3
    if name != "SIGKILL":
        assert campaign.returncode == 130
        assert "the same command resumes" in errors
        assert "Traceback" not in errors
        assert len((folder / "runs.csv").read_text().splitlines()) == 1 + 3
    gate.touch()
    carry_out(folder, plan_of(solver, seeds=range(1, 7)))
    assert covers(folder) == unbroken(6)


def test_a_killed_campaign_takes_a_stuck_solver_and_its_children_along(launch, tmp_path):
    child = tmp_path / "child"
    campaign = launch("scp", *run_arguments("out", f"faulty:fault=hang,child={child}"))
    wait_until(child.exists)
    descendants = campaign.children(recursive=True)
    assert psutil.Process(int(child.read_text())) in descendants
    campaign.kill()
    wait_for_end(descendants)


def test_kills_amid_commits_lose_nothing(launch, tmp_path):
    folder, runs, seen = tmp_path / "out", 300, ()
    for delay in random.Random(1).sample(range(20), 3):
        campaign = launch("scp", *run_arguments(folder, "pick", runs=runs))
        wait_until(lambda: len(stored_runs(folder)) > min(len(seen), runs - 1))  # noqa: B023
        time.sleep(delay / 1000)
        seen = stored_runs(folder)
        campaign.kill()
        campaign.wait()
        assert set(seen) <= set(stored_runs(folder))
        seen = stored_runs(folder)
    carry_out(folder, plan_of("pick", seeds=range(1, runs + 1)))
    assert covers(folder) == unbroken(runs)


def test_a_full_disk_keeps_the_committed_runs(launch, tmp_path):
    folder = tmp_path / "out"
    campaign = launch("scp", *run_arguments(folder, "pick", runs=60), preexec_fn=room_for(200_000))
    _, errors = campaign.communicate(timeout=120)
    assert campaign.returncode == 1
    assert "cannot write" in errors
    assert "Traceback" not in errors
    assert 0 < len(kept := stored_runs(folder)) < 60
    carry_out(folder, plan_of("pick", seeds=range(1, 61)))
    assert stored_runs(folder)[: len(kept)] == kept
    assert covers(folder) == unbroken(60)


def test_a_killed_campaign_can_be_read_while_the_disk_is_full(launch, tmp_path):
    folder = tmp_path / "out"
    campaign = launch("scp", *run_arguments(folder, f"pick:gate={tmp_path / 'gate'},hold_from=2"))
    wait_until(lambda: list(tmp_path.glob("gate.held.*")))
    campaign.kill()
    campaign.wait()
    reader = launch("scp", "report", folder, "--as", "csv", preexec_fn=room_for(0))
    table, errors = reader.communicate(timeout=120)
    assert reader.returncode == 0, errors
    assert "pick:gate" in table


def test_a_second_campaign_on_a_folder_is_turned_away(launch, tmp_path):
    gate, folder = tmp_path / "gate", tmp_path / "out"
    arguments = run_arguments(folder, f"pick:gate={gate},hold_from=2")
    first = launch("scp", *arguments)
    wait_until(lambda: list(tmp_path.glob("gate.held.*")))
    second = launch("scp", *arguments)
    assert "another campaign is running" in second.communicate(timeout=120)[1]
    gate.touch()
    first.communicate(timeout=120)
    assert (first.returncode, second.returncode) == (0, 2)
    assert covers(folder) == unbroken(2)
