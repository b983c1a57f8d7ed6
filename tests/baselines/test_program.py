import json
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

import scp
from baselines import program as adapter
from baselines.program import Program
from tests.helpers import build

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="POSIX signals")

INSTANCE = build([[0, 2], [1, 2]], [2, 5, 6])
FOREVER = "time.sleep(600)"


def python(code, *arguments, **settings):
    code = f"import json, os, signal, subprocess, sys, time\n{code}"
    return Program((sys.executable, "-S", "-c", code, *map(str, arguments)), **settings)


def saying(text, then=""):
    return python(f"sys.stdout.write({text!r}); sys.stdout.flush()\n{then}")


def test_a_program_that_declares_a_budget_is_handed_it_and_judged_by_it():
    code = (
        "assert json.load(open(sys.argv[1]))['budget'] == 6\nprint('o 1\\nv 100\\nv 001\\nv 010')"
    )
    program = python(code, "{file}", format="json", goals=("budget",))
    result = scp.solve(INSTANCE, program, budget=6)
    assert (result.cover, [value for _, value in result.trace]) == ((2,), [1, 2])
    with pytest.raises(scp.SolverError, match="more than the budget of 6"):
        scp.solve(INSTANCE, python("print('v 110')", format="lp", goals=("budget",)), budget=6)
    with pytest.raises(scp.InputError, match="does not take"):
        scp.solve(INSTANCE, program, times=2)
    with pytest.raises(ValueError, match="orlib cannot hold budget"):
        replace(program, format="orlib")


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(
    "output",
    [
        "c hello\no 6\nv 0 0 1\n",
        "v 001",
        "v 0 0\r\nv 1\r\n",
        "v 1 1 0\nv 0 0 1\nv 1 1 1\n",
        "1\n7\nreading\nv 0 0 1\n",
        "c PACE\n1\n3\n",
        "2\n1\n2\n1\n3\n",
    ],
)
def test_the_ways_to_give_a_cover(output):
    result = scp.solve(INSTANCE, saying(output))
    assert (result.cover, result.status, result.self_timed) == ((2,), "feasible", False)


def test_its_own_times_are_kept_and_marked():
    result = scp.solve(INSTANCE, saying("o 7 0.25\no 6 1.5\nv 0 0 1\n"))
    assert (result.trace, result.self_timed) == (((0.25, 7), (1.5, 6)), True)


def test_a_claimed_cost_is_not_believed():
    result = scp.solve(INSTANCE, saying("o 1\no nan\nv 1 1 0\n"))
    assert [cost for _, cost in result.trace] == [7]


def test_lines_are_timed_as_printed_even_without_a_flush(monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    result = scp.solve(INSTANCE, python(f"print('v 0 0 1'); {FOREVER}"), target=6, time_limit=60)
    assert result.cost == 6


@pytest.mark.parametrize(
    ("output", "then", "message"),
    [
        ("v 1 0 0\n", "", "misses row 2"),
        ("1\n1\n", "", "misses row 2"),
        ("1\n0\n", "", "column 0, outside 1 to 3"),
        ("2\n1\n", "", "announced 2 columns and listed 1"),
        ("v 1 1\n", "", "2 values for 3 columns"),
        ("v 1 1 1 1\n", "", "4 values for 3 columns"),
        ("v 3\n", "", "a 0 or 1 for each column"),
        ("o 6\n", "", "costs but no cover"),
        ("usage: solver FILE\n", "", "but 'usage: solver FILE'"),
        ("v 0 0 1\n", "sys.exit('out of luck')", "exited with code 1: 'out of luck'"),
        ("", "os.kill(os.getpid(), 9)", "died of signal 9"),
    ],
)
def test_faults_are_named(output, then, message):
    with pytest.raises(scp.SolverError, match=message):
        scp.solve(INSTANCE, saying(output, then))


def test_arguments_are_plain_text_and_the_file_tells_no_names(tmp_path):
    seen = tmp_path / "seen"
    code = (
        f"json.dump([open(sys.argv[1]).read(), *sys.argv[1:]], open({str(seen)!r}, 'w'))\n"
        "print('v 001')"
    )
    solver = python(code, "{file}", "-s={seed}/{seconds}", "{0} {x} $HOME; *", format="csv")
    labelled = replace(INSTANCE, column_labels=("north", "south", "east"))
    scp.solve(labelled, solver, seed=7, time_limit=60)
    text, file, *rest = json.loads(seen.read_text())
    assert rest == ["-s=7/60", "{0} {x} $HOME; *"]
    assert text and "north" not in text
    assert Path(file).name == "instance.csv"
    assert not Path(file).parent.exists()


def test_without_a_file_placeholder_the_instance_comes_on_standard_input():
    solver = python("assert input() == 'p hs 3 2'; print(1); print(3)", format="hgr")
    assert scp.solve(INSTANCE.unicost(), solver).cover == (2,)


def test_writing_the_file_is_outside_the_time(monkeypatch):
    write = adapter.formats.write
    monkeypatch.setattr(adapter.formats, "write", lambda *given: (time.sleep(1), write(*given)))
    began = time.perf_counter()
    result = scp.solve(INSTANCE, saying("v 001\n"))
    assert result.total_time < time.perf_counter() - began - 1


def test_a_solver_under_a_wrapper_answers_on_sigterm():
    inner = (
        "import signal, sys, time\n"
        "signal.signal(15, lambda *_: (time.sleep(0.2), print('1\\n3'), sys.exit()))\n"
        f"{FOREVER}"
    )
    solver = python("subprocess.run([sys.executable, '-S', '-c', sys.argv[1]])", inner)
    result = scp.solve(INSTANCE, solver, time_limit=2)
    assert result.cover == (2,)
    assert result.total_time >= 2


def test_grace_lets_a_program_with_a_slow_clock_finish():
    late = "print('o 6', flush=True); time.sleep(float(sys.argv[1])); print('v 001')"
    assert scp.solve(INSTANCE, python(late, 0.5, grace=60), time_limit=0.1).cost == 6
    with pytest.raises(scp.SolverError, match="more grace"):
        scp.solve(INSTANCE, python(late, 600), time_limit=2)


def stubborn_family(notes, then):
    """A program that ignores SIGTERM, with a child that does too and has left its session."""
    return python(
        "signal.signal(15, signal.SIG_IGN)\n"
        "child = subprocess.Popen(['sleep', '600'], start_new_session=True)\n"
        "json.dump([sys.argv[1], os.getpid(), child.pid], open(sys.argv[2] + '~', 'w'))\n"
        "print('v 110', flush=True)\n"
        f"os.rename(sys.argv[2] + '~', sys.argv[2]); {then}",
        "{file}",
        notes,
    )


@pytest.mark.parametrize("then", [FOREVER, "pass"], ids=["lingers", "exits"])
def test_nothing_outlives_a_run(tmp_path, then):
    if then == "pass" and sys.platform != "linux":
        pytest.skip("only Linux hands us orphans")
    assert scp.solve(INSTANCE, stubborn_family(tmp_path / "notes", then), target=7).cost == 7
    _, *pids = json.loads((tmp_path / "notes").read_text())
    assert all(map(has_ended, pids))


@pytest.mark.parametrize("number", [signal.SIGINT, 9])
def test_nothing_outlives_our_process(tmp_path, number):
    notes = tmp_path / "notes"
    code = (
        "import scp, signal; from baselines.program import Program\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"try: scp.solve(scp.Instance.from_sets([[0], [1], [0, 1]]), "
        f"{stubborn_family(notes, FOREVER)!r})\n"
        "except scp.Interrupted as stop: print(stop.result.cover)"
    )
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, text=True) as ours:
        try:
            wait_for(notes.exists)
            time.sleep(0.3)
        finally:
            ours.send_signal(number)
        assert ours.communicate()[0] == ("(0, 1)\n" if number == signal.SIGINT else "")
    file, *pids = json.loads(notes.read_text())
    wait_for(lambda: all(map(has_ended, pids)) and not Path(file).parent.exists())


@pytest.mark.parametrize(
    ("solver", "message"),
    [
        ("program", "give its arguments"),
        ("program:command=no-such-solver {file}", "'no-such-solver' is not found"),
        ("program:command=true {seconds}", "needs a time limit"),
        ("program:command=true,format=hgr", "hgr cannot hand the program these costs"),
        ("program:command=true,format=orlip", "did you mean 'orlib'"),
        ("program:command=true,grace=-1", "grace must be"),
    ],
)
def test_bad_settings_are_explained(solver, message):
    with pytest.raises(scp.InputError, match=message):
        scp.solve(INSTANCE, solver)


def test_the_version_follows_the_script(tmp_path):
    script = tmp_path / "solver.py"
    solver = Program((sys.executable, str(script)))
    versions = []
    for text in ("first", "second"):
        script.write_text(text)
        versions.append(solver.version())
    assert versions[0] != versions[1]
