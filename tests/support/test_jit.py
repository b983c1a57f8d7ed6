"""Kernels: compiled once and together, off the clock, into a cache that is never stale or fatal."""

import errno
import os
import signal
import subprocess
import sys
import threading
import time
import types
from contextlib import contextmanager, suppress
from contextvars import copy_context
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import numba
import numpy as np
import psutil
import pytest

import scp
from scp.support import cores
from scp.support.jit import cache, children, compilers, inlined, kernel, loading, waiting
from scp.support.jit.batches import batch_of, compiling_together
from scp.support.jit.kernels import defined
from scp.support.jit.keys import key_of

CALLER = """
from scp.support.jit import kernel
from sample.callee import answer

@kernel
def ask():
    return answer()

@kernel
def double(number: int):
    return 2 * number
"""
CALLEE = """
from scp.support.jit import inlined
from sample import constants

@inlined
def answer():
    return constants.ANSWER
"""
ASK = [sys.executable, "-B", "-c", "from sample.caller import ask; print(ask())"]


@pytest.fixture
def sample(tmp_path, monkeypatch):
    """A package with two kernels, and an empty cache. It gives the package's folder."""
    folder = tmp_path / "sample"
    folder.mkdir()
    for name, text in {"caller": CALLER, "callee": CALLEE, "constants": "ANSWER = 1"}.items():
        (folder / f"{name}.py").write_text(text)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("SCPBENCH_CACHE", str(tmp_path / "cache"))
    yield folder
    children.dismiss_idle()
    for table in (sys.modules, defined):
        for name in [name for name in table if name.partition(".")[0] == "sample"]:
            del table[name]


def start_asking(**options):
    return subprocess.Popen(ASK, stdout=-1, stderr=-1, text=True, **options)


def outcome(process):
    """The answer, and how many kernels the process compiled."""
    answer, log = process.communicate()
    return int(answer), log.count("Compiling kernel")


def test_cold_processes_compile_once_and_an_edit_in_another_file_is_seen(sample):
    processes = [start_asking() for _ in range(3)]
    assert sorted(map(outcome, processes)) == [(1, 0), (1, 0), (1, 2)]
    (sample / "constants.py").write_text("ANSWER = 2")
    assert outcome(start_asking()) == (2, 1)


def test_another_cpu_has_a_folder_of_its_own(sample):
    program = "from scp.support.jit import cache; print(cache.folder())"
    generic = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "+sse2"}
    other = Path(subprocess.check_output([sys.executable, "-c", program], env=generic, text=True))
    assert other.parent == cache.folder().parent
    assert other.name.startswith("generic-")
    assert other.name.strip() != cache.folder().name


def test_the_children_compile_the_whole_batch_and_count_it_out(sample, monkeypatch):
    monkeypatch.setattr(compilers, "compile_here", None)
    caller, lines = import_module("sample.caller"), []
    with waiting.telling(lines.append):
        assert (caller.ask(), caller.double(21)) == (1, 42)
    assert [line.partition(" (")[0] for line in lines] == [
        "Compiling kernel 1 of 2",
        "Compiling kernel 2 of 2",
        "",
    ]


def running_compilers():
    return {c.pid for c in psutil.Process().children() if "jit.compiler" in str(c.cmdline())}


def test_idle_children_serve_the_next_batch_and_then_end(sample, monkeypatch):
    caller = import_module("sample.caller")
    caller.ask()
    first = running_compilers()
    assert caller.double(0.25) == 0.5
    assert running_compilers() == first != set()
    children.dismiss_idle()
    assert not running_compilers()
    monkeypatch.setattr(children, "_IDLE_SECONDS", 0)
    assert caller.double(1j) == 2j
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.join(60)
    assert not running_compilers()


def test_a_source_that_changed_after_its_import_is_not_compiled(sample):
    caller = import_module("sample.caller")
    (sample / "constants.py").write_text("ANSWER = 200")
    assert caller.ask() == 1


@pytest.mark.parametrize(
    "end", [lambda id: os.killpg(id, signal.SIGINT), lambda id: os.kill(id, signal.SIGKILL)]
)
def test_ctrl_c_and_a_kill_leave_no_compiler_behind(sample, end):
    with (sample / "constants.py").open("a") as file:  # so that the children never finish
        file.write("\nimport sys, time\nif 'scp.support.jit.compiler' in sys.modules:\n")
        file.write("    open('stuck', 'w').close(); time.sleep(600)\n")
    heed_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job may not
    with start_asking(start_new_session=True, preexec_fn=heed_ctrl_c) as process:
        while not Path("stuck").exists():
            assert process.poll() is None
            time.sleep(0.02)
        started = psutil.Process(process.pid).children()
        end(process.pid)
    assert started
    deadline = time.monotonic() + 60
    for child in started:
        with suppress(psutil.NoSuchProcess):
            while child.status() != psutil.STATUS_ZOMBIE:
                assert time.monotonic() < deadline
                time.sleep(0.02)


def test_a_named_batch_replaces_the_package(sample):
    (sample / "unimported.py").write_text(CALLER)
    caller = import_module("sample.caller")
    assert len(batch_of(caller.ask)) == 2
    with compiling_together(["sample.callee"], ["sample"]):
        assert len(batch_of(caller.ask)) == 4


def triple(number):
    return 3 * number


def was_compiled():
    """Call a new copy of the same kernel, as a later process would."""
    lines = []
    with waiting.telling(lines.append):
        assert inlined(triple)(14) == 42
    return bool(lines)


@pytest.mark.parametrize(
    "damage", [lambda _: b"", lambda code: code[:-50], lambda code: code.replace(b"ELF", b"FLE")]
)
def test_a_damaged_cache_file_is_replaced(sample, damage):
    assert was_compiled()
    (file,) = cache.folder().glob("*triple*")
    file.write_bytes(damage(file.read_bytes()))
    assert was_compiled()
    assert not was_compiled()


def test_kernels_run_without_a_writable_cache(sample, monkeypatch):
    monkeypatch.setenv("SCPBENCH_CACHE", str(sample / "caller.py" / "cache"))
    assert was_compiled()


def test_a_full_disk_costs_only_a_compilation(sample, monkeypatch):
    def no_room(file, _):
        file.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as disk:
        disk.setattr(Path, "write_bytes", no_room)
        disk.setattr(cache, "unsaved", {})
        assert was_compiled()
        assert {file.name for file in cache.folder().iterdir()} <= {"lock"}
    assert was_compiled()
    assert not was_compiled()


def digest(source, **variables):
    exec(source, variables := {"__name__": "sample", **variables})
    return key_of(inlined(variables["f"]), ()).digest


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (1, 1.0),
        (np.uint32(1), np.uint64(1)),
        ((1, (2, 3)), ((1, 2), 3)),
        (np.arange(5000), np.where(np.arange(5000) == 2500, 0, np.arange(5000))),
        (np.dtype([("a", "i4")]), np.dtype([("a", "u4")])),
        (np.minimum, np.maximum),
        (inlined(lambda: 1), inlined(lambda: 2)),
        (numba.njit(lambda: 1), numba.njit(lambda: 2)),
        tuple(inlined(lambda default=number: default) for number in (1, 2)),
        tuple(map(lambda number: inlined(lambda: number), (1, 2))),
    ],
)
def test_the_key_follows_the_globals_that_a_kernel_names_and_no_others(one, other):
    source = "def f(): return [used for _ in range(2)]"
    assert digest(source, used=one) != digest(source, used=other)
    assert digest(source, used=one, unused=one) == digest(f"\n{source}", used=one, unused=other)


def test_the_key_tells_named_tuples_apart_by_their_fields():
    samples = [NamedTuple("Pair", [(name, int) for name in names])(1, 2) for names in ("ab", "ba")]
    assert len({key_of(inlined(triple), (numba.typeof(pair),)) for pair in samples}) == 2


def test_a_runs_clock_stands_still_while_a_kernel_loads_on_any_of_its_threads(sample, monkeypatch):
    readings, load = [], loading.load

    class Caller(scp.Solver):
        def solve(self, instance, run):
            def watched_load(*arguments):
                before, code = run.elapsed(), load(*arguments)
                readings.append(run.elapsed() - before)
                return code

            monkeypatch.setattr(loading, "load", watched_load)
            inlined(triple)(1)
            thread = threading.Thread(target=copy_context().run, args=(inlined(triple), 1.0))
            thread.start()
            thread.join()

    assert not scp.solve(scp.Instance.from_sets([{1}]), Caller()).self_timed
    assert readings == [0, 0]


def test_other_threads_wait_while_a_kernel_loads(sample):
    loaded, stopped, answers = inlined(triple), threading.Event(), []
    loaded(1)

    @contextmanager
    def stop_clock():
        stopped.set()
        yield

    def call():
        with waiting.stopping(stop_clock):
            answers.append(loaded(2))

    thread = threading.Thread(target=call)
    with waiting.pause():
        thread.start()
        assert stopped.wait(60)
        assert not answers
    thread.join()
    assert answers == [6]


def test_a_notebook_sees_one_line_rewritten(sample, monkeypatch, capsys):
    shell = types.SimpleNamespace(kernel=object())
    monkeypatch.setitem(sys.modules, "IPython", types.SimpleNamespace(get_ipython=lambda: shell))
    inlined(triple)(1)
    shown = capsys.readouterr()
    assert shown.out.startswith("\rCompiling kernel 1 of 1")
    assert "\n" not in shown.out + shown.err


def test_a_kernel_that_cannot_be_compiled_gives_numbas_own_error(sample):
    (sample / "wrong.py").write_text("def wrong(number):\n    return number.nothing\n")
    with pytest.raises(numba.TypingError, match="nothing"):
        kernel(import_module("sample.wrong").wrong)(1)


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({}, 8),
        ({"cpu.max": "max 100000"}, 8),
        ({"cpu.max": "150000 100000"}, 2),
        ({"cpu.max": "1600000 100000"}, 8),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 8),
        ({"cpu/cpu.cfs_quota_us": "300000", "cpu/cpu.cfs_period_us": "100000"}, 3),
    ],
)
def test_a_containers_quota_limits_the_cores(tmp_path, monkeypatch, files, expected):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(cores, "_CGROUP", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    assert cores.usable_cores() == expected
