"""`scpbench run` as a user gives it."""

import csv
import os
import re
import subprocess
import sys

import pytest

from scp.benchmarking import session
from scp.benchmarking.arguments import study_from
from scp.benchmarking.progress import Progress
from scp.cli import run
from scp.errors import InputError
from scp.harness.execution.dispatch import LocalCrew
from scp.harness.store import load_campaign
from tests.harness.campaigning import SMALL, run_arguments
from tests.helpers import scpbench


def table(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_the_default_suite_measures_against_proved_optima(tmp_path):
    options = ["--runs", 1, "--solver", "grasp:iterations=1", "--exact-time-limit", 300]
    done = scpbench("run", *options, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    folder = tmp_path / "results" / "default"
    summary = table(folder / "summary.csv")
    assert [row["reference_kind"] for row in summary] == ["optimal"] * 19
    assert {row["proved_by"] for row in summary} == {"exact; highs"}
    assert all(float(row["gap_pct"]) >= 0 for row in summary)
    assert done.stdout.startswith("grasp:iterations=1 has a mean gap of")
    assert len(done.stdout.splitlines()) < 12
    assert "scpbench report results/default" in done.stderr
    assert (folder / "report.html").exists()
    verified = scpbench("verify", "cyc:k=5", folder / "covers" / "cyc5.sol")
    assert verified.returncode == 0
    assert "24" in verified.stdout


@pytest.mark.parametrize(
    ("fault", "exit_code", "reason"),
    [("raise", 1, "out of luck"), ("refuse", 2, "it needs a time limit")],
)
def test_failures_show_in_the_tables_and_the_exit_code(
    stand_ins, tmp_path, fault, exit_code, reason
):
    done = scpbench(*run_arguments(tmp_path, f"faulty:fault={fault}", "pick"))
    assert done.returncode == exit_code
    assert reason in done.stdout
    assert reason in done.stderr
    assert "Traceback" not in done.stderr
    statuses = [row["status"] for row in table(tmp_path / "runs.csv")]
    assert statuses == ["failed", "failed", "feasible", "feasible"]


def test_a_study_runs_a_program_that_lies_beside_it(tmp_path):
    (folder := tmp_path / "study").mkdir()
    (folder / "tiny.txt").write_text("2 3\n4 5 6\n2 1 2\n2 2 3\n")
    (folder / "mine.py").write_text("print('o 5 0.001'); print('v 0 1 0')")
    (folder / "race.toml").write_text(f"""
        instances = [{{ source = "tiny.txt", format = "orlib" }}]
        runs = 1
        exact_time_limit = 0
        [[solvers]]
        label = "mine"
        solver = "program"
        time_limit = 60
        command = ['{sys.executable}', "mine.py", "{{file}}", "{{seconds}}", "{{seed}}"]
    """)
    done = scpbench("run", "study/race.toml", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    (result,) = load_campaign(tmp_path / "results" / "race").runs
    assert (result.solver, result.cost, result.self_timed) == ("mine", 5, True)


def test_options_override_a_study(tmp_path):
    (tmp_path / "s.toml").write_text(f"""
        instances = [{{ source = "{SMALL}", unicost = false }}]
        solvers = [{{ solver = "greedy", time_limit = 9 }}]
        seed = 10
        runs = 3
    """)
    options = {"time_limit": 1, "threads": None, "unicost": True, "shuffle": True}
    study, name = study_from(tmp_path / "s.toml", None, None, 2, None, None, {}, **options)
    assert (study.seeds, study.solvers[0].time_limit) == ((10, 11), 1)
    assert study.instances[0].unicost
    assert name == "s-unicost-shuffled"


def test_more_jobs_than_cores_get_a_warning(monkeypatch, capsys):
    monkeypatch.setattr(session, "usable_cores", lambda: 2)
    assert isinstance(session.hire_crew(2, 1, None, Progress()), LocalCrew)
    assert capsys.readouterr().err == ""
    session.hire_crew(3, 1, None, Progress())
    assert "3 jobs share 2 cores" in capsys.readouterr().err


def test_the_missing_cluster_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    for module in "scp.harness.execution.cluster", "scp.support.dask_link":
        monkeypatch.delitem(sys.modules, module, raising=False)
    with pytest.raises(InputError, match=r"scpbench\[cluster\]"):
        run.command([SMALL], scheduler="127.0.0.1:1", out=tmp_path)


def test_a_wrong_scheduler_address_gets_one_message(tmp_path):
    pytest.importorskip("distributed", reason="needs the extra 'cluster'")
    done = scpbench(*run_arguments(tmp_path, "greedy"), "--scheduler", "nonsense://127.0.0.1:1")
    assert done.returncode == 2
    assert done.stderr.startswith("error: cannot reach a Dask scheduler")
    assert done.stderr.count("\n") == 1


@pytest.mark.parametrize(
    ("sources", "options", "message"),
    [
        (["papr"], {}, "did you mean 'paper'"),
        (["paper", SMALL], {}, "one suite or study"),
        (["absent.toml"], {}, "No such file"),
        ([SMALL], {"jobs": 0}, "--jobs must be"),
        ([SMALL], {"jobs": 2, "scheduler": "127.0.0.1:1"}, "not both"),
        ([SMALL], {"runs": 0}, "number of runs"),
        ([SMALL], {"seed": 2**31 - 2}, "largest seed"),
        ([SMALL], {"time_limit": 0}, "time limit"),
        ([SMALL], {"exact_time_limit": -1}, "exact time limit"),
    ],
)
def test_bad_usage_creates_nothing(tmp_path, sources, options, message):
    with pytest.raises(InputError, match=message):
        run.command(sources, out=tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


def test_a_log_shows_the_kernels_that_the_workers_compile_once(tmp_path):
    arguments = ["run", "cyc:k=4", "--solver", "greedy", "--exact-time-limit", "0", "--jobs", "2"]
    cold = os.environ | {"SCPBENCH_CACHE": str(tmp_path / "cache")}
    command = [sys.executable, "-m", "scp", *arguments, "--out", tmp_path / "out"]
    log = subprocess.run(command, env=cold, capture_output=True, text=True, check=True).stderr
    counts = [(int(k), int(n)) for k, n in re.findall(r"Compiling kernel (\d+) of (\d+)", log)]
    assert counts == [(k, len(counts)) for k in range(1, counts[0][1] + 1)]
