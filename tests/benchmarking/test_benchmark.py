"""`scp.benchmark`, with solvers and instances that exist only in the caller."""

import os
import subprocess
import sys
import threading
from dataclasses import dataclass
from types import SimpleNamespace

import pytest

import scp
from scp.benchmarking import session
from scp.benchmarking.arguments import study_from
from scp.benchmarking.progress import Progress
from scp.harness.plan import make_plan
from scp.harness.study_files import read_study
from scp.running.spec import parse_spec
from scp.solvers.grasp.variants import Grasp
from tests.harness.campaigning import SMALL
from tests.helpers import ROOT

PATH = scp.Instance.from_sets({"a": {1}, "b": {1, 2}, "c": {2}})
QUICK = {"runs": 2, "exact_time_limit": 0}

CELL = """
import functools
from dataclasses import dataclass
import numpy as np
import scp

WEIGHTS, NAMES = np.array([1, 2]), {"x", "y", "z"}
unrelated = 1

@functools.cache
def chosen(n):
    return chosen(n - 1) if n > 9 else list(range(n))[: WEIGHTS.sum() + len(NAMES)]

@dataclass(frozen=True)
class Mine(scp.Solver):
    spare: int = 0

    def solve(self, instance, run):
        run.record(chosen(instance.n_columns))
"""


def defined(cell):
    """The solver's class, as a notebook's cell would define it."""
    names = {"__name__": "__main__"}
    exec(cell, names)
    return names["Mine"]


def planned(instances, solvers):
    settings = dict.fromkeys(["time_limit", "threads", "unicost"]) | {"exact_time_limit": 0}
    return make_plan(study_from(instances, solvers, None, None, None, None, {}, **settings)[0])


def test_a_script_runs_its_own_solver_with_two_jobs_and_resumes(tmp_path):
    script = CELL + (
        "instance = scp.Instance.from_sets([{1}, {1, 2}, {2}])\n"
        "print(scp.benchmark({'path': instance}, [Mine()], jobs=2, exact_solvers='highs', runs=2))"
    )
    for extra, agenda in (("", "2 runs and 1 exact solve"), ("\nmore = 1", "0 runs to do")):
        (tmp_path / "mine.py").write_text(f"{extra}\n{script}")
        done = subprocess.run(
            [sys.executable, "mine.py"],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(ROOT)},
            capture_output=True,
            text=True,
        )
        assert agenda in done.stderr
        assert "Mine has a mean gap of 200.00%" in done.stdout
    files = {path.name for path in (tmp_path / "results" / "path").iterdir()}
    assert files >= {"store.sqlite", "runs.csv", "summary.csv", "report.html", "covers"}


@pytest.mark.usefixtures("no_page")
def test_a_redefined_solver_is_not_mixed_with_its_old_runs(tmp_path, capsys):
    campaign = scp.benchmark([PATH], [defined(CELL)()], out=tmp_path, progress=False, **QUICK)
    assert capsys.readouterr() == ("", "")
    assert campaign == scp.report.load(tmp_path)
    assert list(scp.report.runs_frame(campaign).cost) == [3, 3]
    changed = defined(CELL.replace("range(n)", "range(1, n)"))()
    with pytest.raises(scp.InputError, match=r"(?s)'Mine': the version was.*redo_changed=True"):
        scp.benchmark([PATH], [changed], out=tmp_path, **QUICK)
    campaign = scp.benchmark([PATH], [changed], out=tmp_path, redo_changed=True, **QUICK)
    assert [run.cost for run in campaign.runs] == [2, 2]


@pytest.mark.parametrize(
    ("old", "new", "changes"),
    [
        ("import functools", "# a comment\n\nimport functools", False),
        ("unrelated = 1", "unrelated = 2", False),
        ("run.record(", "run.count('x'); run.record(", True),
        ("n > 9", "n > 8", True),
        ("[1, 2]", "[1, 3]", True),
        ('"z"', '"w"', True),
        ("spare: int = 0", "spare: int = 1", True),
    ],
)
def test_the_version_follows_the_code_that_the_solver_uses(old, new, changes):
    before, after = (defined(cell)().version() for cell in (CELL, CELL.replace(old, new)))
    assert (before != after) == changes


@pytest.mark.parametrize("place", ["", "        "])
def test_the_version_follows_a_module_beside_the_script(tmp_path, monkeypatch, place):
    monkeypatch.syspath_prepend(tmp_path)
    line = "        run.record("
    cell = CELL.replace(line, f"{place and place + 'import aid;'}{line}aid.X or ")
    versions = set()
    for value in (1, 2):
        (tmp_path / "aid.py").write_text(f"X = {value}")
        versions.add(defined(cell if place else f"import aid\n{cell}")().version())
    del sys.modules["aid"]
    assert len(versions) == 2


def test_solver_objects_are_labelled_like_specs():
    class Plain(scp.Solver):
        def __init__(self, rule, hidden=0):
            self.rule, self._hidden = rule, hidden

        def solve(self, instance, run):
            pass

    mine = defined(CELL)
    solvers = [Grasp(alpha=0.5), mine(), mine(spare=2), Plain(lambda: 1), Plain(lambda: 2)]
    records = [solver.record for solver in planned([PATH], solvers).solvers]
    assert [record.label for record in records[:3]] == ["grasp:alpha=0.5", "Mine", "Mine:spare=2"]
    assert [record.trusted_bounds for record in records] == [True] + [False] * 4
    with pytest.raises(scp.InputError, match="two different solvers are called 'Plain:rule=1'"):
        planned([PATH], [Plain(1, hidden=1), Plain(1, hidden=2)])
    with pytest.raises(scp.InputError, match=r"cannot be sent to a worker.*lock"):
        planned([PATH], [Plain(threading.Lock())])


def test_a_subclass_of_our_solver_inherits_no_trust():
    @dataclass(frozen=True)
    class auto(Grasp):
        pass

    assert not planned([PATH], [auto()]).solvers[0].record.trusted_bounds


def test_an_instances_name_follows_from_its_contents():
    other = scp.Instance.from_sets([{1}, {2}, {2}])
    forth, back = (
        [each.record.name for each in planned(instances, "greedy").instances]
        for instances in ([PATH, other, SMALL], [SMALL, other, PATH])
    )
    assert len(set(forth)) == 3
    assert forth == back[::-1]


@pytest.mark.usefixtures("no_page")
def test_threads_notes_and_failures_reach_the_campaign(tmp_path, monkeypatch):
    class Tells(scp.Solver):
        def solve(self, instance, run):
            run.note(f"{run.threads} and {os.environ['OMP_NUM_THREADS']}")
            run.record([1 // (run.seed - 2) + 2])

    monkeypatch.setattr(session, "usable_cores", lambda: 2)
    with pytest.warns(RuntimeWarning, match="1 run failed"):
        campaign = scp.benchmark(PATH, {"<i>": Tells()}, threads=2, out=tmp_path, **QUICK)
    sound, failed = campaign.runs
    assert (sound.threads, sound.notes) == (2, ("2 and 2",))
    assert "ZeroDivisionError" in failed.failure
    page = campaign._repr_html_()
    assert "&lt;i&gt;: 2 and 2" in page
    assert "<i>" not in page


@pytest.mark.usefixtures("no_page")
def test_work_off_the_clock_is_no_overrun(tmp_path):
    class Compiles(scp.Solver):
        def solve(self, instance, run):
            with run.off_the_clock():
                threading.Event().wait(1.5)
            run.record([1])

    limits = {"time_limit": 0.5, "grace": 0.5, "runs": 1, "exact_time_limit": 0}
    (run,) = scp.benchmark(PATH, Compiles(), out=tmp_path, **limits).runs
    assert (run.status, run.self_timed) == ("feasible", True)


def test_threads_in_all_never_pass_the_cores(monkeypatch, capsys):
    monkeypatch.setattr(session, "usable_cores", lambda: 8)
    assert len(session.hire_crew(4, 3, None, Progress()).slots()) == 2
    assert "2 jobs of 3 threads" in capsys.readouterr().err
    with pytest.raises(scp.InputError, match="needs 9 cores; this has 8"):
        session.hire_crew(1, 9, None, Progress())


@pytest.mark.usefixtures("no_page")
def test_a_notebook_gets_a_bar_that_is_redrawn_in_place(tmp_path, monkeypatch):
    drawn = []
    handle = SimpleNamespace(update=lambda content, raw: drawn.append(content["text/html"]))
    ipython = SimpleNamespace(
        get_ipython=lambda: SimpleNamespace(kernel=object()), display=lambda *_, **__: handle
    )
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    monkeypatch.setitem(sys.modules, "IPython.display", ipython)
    scp.benchmark(PATH, defined(CELL)(), out=tmp_path, **QUICK)
    assert '<progress value="2" max="2">' in drawn[-1]


@pytest.mark.parametrize(
    ("instances", "solvers", "options", "message"),
    [
        ([], None, {}, "at least one instance"),
        ([[1, 2]], None, {}, "not list"),
        ({1: PATH}, None, {}, "names of the instances must be text"),
        (PATH, [], {}, "names no solvers"),
        (PATH, [Grasp], {}, r"write Grasp\(\)"),
        (PATH, [len], {}, "a SPEC such as"),
        (PATH, None, {"runs": 1.5}, "number of runs"),
        (PATH, None, {"seed": "1"}, "the seed"),
        (PATH, None, {"threads": 0}, "threads must be"),
        (PATH, None, {"jobs": "2"}, "^jobs must be"),
        (PATH, None, {"exact_solvers": ["hihgs"]}, "did you mean 'highs'"),
    ],
)
def test_bad_arguments_create_nothing(tmp_path, instances, solvers, options, message):
    with pytest.raises(scp.InputError, match=message):
        scp.benchmark(instances, solvers, out=tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


@pytest.mark.usefixtures("no_page")
def test_a_study_names_a_solver_file_that_lies_beside_it(tmp_path):
    (tmp_path / "random.py").write_text(CELL)
    (tmp_path / "s.toml").write_text(
        'exact_solvers = ["random.py:Mine"]\ninstances = ["cyc:k=2"]\n'
        '[[solvers]]\nsolver = "random.py:Mine"\nthreads = 1\ngrid.spare = [0, 1]'
    )
    assert len(read_study(tmp_path / "s.toml").exact_solvers) == 1
    campaign = scp.benchmark(tmp_path / "s.toml", out=tmp_path / "out", runs=1)
    assert [(run.solver, run.cost) for run in campaign.runs] == [
        ("random.py:Mine", 4),
        ("random.py:Mine:spare=1", 4),
    ]


@pytest.mark.parametrize(
    ("source", "spec", "message"),
    [
        (CELL, "absent.py:Mine", "No such file"),
        (CELL, "mine.py:Mien", "did you mean 'Mine'"),
        (CELL, "mine.py", "as in mine.py:Mine"),
        (CELL, "mine.py:Mine:spar=1", "did you mean 'spare'"),
        ("x = 1", "mine.py:Mine", "no subclass"),
        ("\n1 / 0", "mine.py:Mine", "mine.py, line 2: ZeroDivisionError"),
        ("def", "mine.py:Mine", "SyntaxError"),
    ],
)
def test_a_bad_solver_file_is_explained(tmp_path, monkeypatch, source, spec, message):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "mine.py").write_text(source)
    with pytest.raises(scp.InputError, match=message):
        parse_spec(spec)
