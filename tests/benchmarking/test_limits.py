"""What a campaign says of its time limits."""

from dataclasses import replace

import pytest

from scp.benchmarking.limits import limits_text
from scp.benchmarking.progress import Progress
from scp.running import run as running
from tests.harness.campaigning import carry_out, plan_of

pytestmark = pytest.mark.usefixtures("stand_ins")


def test_the_limit_of_the_exact_solves_is_not_given_as_that_of_the_runs():
    plan = plan_of("pick", exact_time_limit=30)
    assert limits_text(list(plan.runs()), "--time-limit") == (
        "a run has no time limit (--time-limit), and ends when its solver does; "
        "an exact solve has up to 30 s"
    )
    limited = plan_of("greedy", time_limit=2)
    assert limits_text(list(limited.runs()), "") == "a run has up to 2 s"
    both = replace(limited, solvers=limited.solvers + plan.solvers)
    assert limits_text(list(both.runs()), "time_limit=").startswith(
        "a run of greedy has up to 2 s; a run of pick has no time limit (time_limit=)"
    )


@pytest.mark.parametrize(("time_limit", "n_warnings"), [(None, 1), (60, 0)])
def test_a_long_run_with_no_limit_gets_one_warning_for_its_solver(
    tmp_path, monkeypatch, capsys, time_limit, n_warnings
):
    monkeypatch.setattr(running, "LONG_SECONDS", -1)
    carry_out(tmp_path, plan_of("pick", time_limit=time_limit))
    assert capsys.readouterr().err.count("run.should_stop() may then never end") == n_warnings


def test_compiling_does_not_make_a_run_long(monkeypatch, capsys):
    now = [0.0]
    monkeypatch.setattr("scp.benchmarking.limits.monotonic", lambda: now[0])
    plan, progress = plan_of("greedy"), Progress()
    runs = list(plan.runs())
    with progress.watching(plan, runs):
        progress.starting(runs[0])
        for line, is_warned in (("Compiling kernel 1 of 2", False), ("", True)):
            progress.compiling(line)
            now[0] += running.LONG_SECONDS + 1
            progress.waiting()
            assert ("warning: 'greedy' with seed 1" in capsys.readouterr().err) == is_warned
