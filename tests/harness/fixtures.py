"""Fixtures for the tests that run campaigns or clusters, in any folder."""

import json
import os
import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest

from scp.running import registry
from tests.harness.campaigning import wait_until
from tests.helpers import ROOT


@pytest.fixture
def stand_ins(tmp_path_factory, monkeypatch):
    """Register the solvers `pick` and `faulty`, for this process and those that it starts."""
    site = tmp_path_factory.mktemp("site")
    (info := site / "stand_ins-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: stand-ins\nVersion: 1\n")
    (info / "entry_points.txt").write_text(
        "[scpbench.solvers]\n"
        "pick = tests.harness.stand_ins:Pick\n"
        "faulty = tests.harness.stand_ins:Faulty\n"
    )
    monkeypatch.syspath_prepend(site)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(site), str(ROOT)]))
    registry._plug_ins.cache_clear()
    yield
    registry._plug_ins.cache_clear()


@pytest.fixture
def launch(stand_ins, tmp_path):
    """Start `python -m ...` in the background. Whatever is left is killed after the test."""
    started = []

    def start(*arguments, **options):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        command = [sys.executable, "-m", *map(str, arguments)]
        started.append(psutil.Popen(command, cwd=tmp_path, text=True, **streams | options))
        return started[-1]

    yield start
    for process in started:
        if process.poll() is None:
            process.kill()
        process.communicate()


@pytest.fixture
def launch_cluster(launch, tmp_path):
    """Start a Dask scheduler and its workers on loopback, each in a process of its own."""
    distributed = pytest.importorskip("distributed", reason="needs the extra 'cluster'")
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    card = tmp_path / "scheduler.json"

    def start(n_workers):
        scheduler = launch(
            "distributed.cli.dask_scheduler", *local, "--port", 0, "--scheduler-file", card, **quiet
        )
        wait_until(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        address = json.loads(card.read_text())["address"]
        options = [address, *local, "--no-nanny", "--nthreads", 1, "--local-directory", tmp_path]
        workers = [
            launch("distributed.cli.dask_worker", *options, **quiet) for _ in range(n_workers)
        ]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(n_workers, timeout=120)
        return SimpleNamespace(address=address, scheduler=scheduler, workers=workers)

    return start


@pytest.fixture
def no_page(monkeypatch):
    """Drawing the page takes seconds."""
    monkeypatch.setattr("scp.report.outputs.page", lambda campaign: "")
