import shutil
import subprocess
import sys

import pytest

from scp.harness.store import load_campaign
from tests.harness.campaigning import run_arguments
from tests.helpers import ROOT, scpbench

EXAMPLE = ROOT / "examples" / "plugin"


def test_the_example_installs_and_runs(tmp_path):
    for tool in ("pip", "hatchling"):
        pytest.importorskip(tool, reason=f"installing offline needs {tool}")
    source, site = shutil.copytree(EXAMPLE, tmp_path / "plugin"), tmp_path / "site"
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir"]
    install = [sys.executable, "-m", "pip", "install", "--disable-pip-version-check", *offline]
    subprocess.run([*install, "--target", site, source], check=True)
    arguments = run_arguments(tmp_path / "out", "reverse-delete:tries=3")
    done = scpbench(*arguments, env={"PYTHONPATH": str(site)})
    assert done.returncode == 0, done.stderr
    runs = load_campaign(tmp_path / "out").runs
    assert [(run.solver, run.status) for run in runs] == [
        ("reverse-delete:tries=3", "feasible")
    ] * 2


def test_the_manual_shows_the_example_as_it_is():
    manual = (ROOT / "docs" / "plugins.md").read_text()
    assert (EXAMPLE / "reverse_delete.py").read_text() in manual
