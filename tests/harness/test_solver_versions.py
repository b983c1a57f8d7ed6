"""What a script's solver depends on: its version follows that, and its workers are sent it."""

import os
import pickle
import subprocess
import sys
import threading
from importlib import import_module, invalidate_caches

import pytest

import scp
from scp.harness.module_settings import settings_applied
from scp.harness.shipping import parameters_of, sendable_settings, ship, ship_settings
from tests.benchmarking.test_benchmark import PATH, defined, planned
from tests.helpers import ROOT


def cell(top, body):
    return (
        f"import functools, re, scp\n{top}\n"
        f"class Mine(scp.Solver):\n    def solve(self, instance, run):\n        {body}\n"
    )


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Write the user's modules, whose names start with `aid`."""

    def forget():
        for name in [name for name in sys.modules if name.startswith("aid")]:
            del sys.modules[name]

    def write(files, unload=True):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True, parents=True)
            (tmp_path / name).write_text(text)
        invalidate_caches()
        if unload:
            forget()

    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    yield write
    forget()


IMPORTS = [
    ("import aid.deep.sub", "aid.deep.sub.X"),
    ("from aid import deep; import aid.deep.sub", "deep.sub.X"),
    ("from aid.deep import sub", "sub.X"),
    ("", "import aid.deep.sub; aid.deep.sub.X"),
    ("", "import aid.deep.sub as sub; sub.X"),
    ("", "from aid.deep import sub; sub.X"),
    ("import aid.deep.sub", "from aid import deep; deep.sub.X"),
    ("import importlib", "importlib.import_module('aid.deep.sub').X"),
    ("from importlib import import_module", "import_module(f'aid.deep.{self.rule}').X"),
    ("NAME = 'aid.deep.sub'", "__import__(NAME)"),
    ("__package__ = 'aid'", "from .deep import sub; sub.X"),
]


@pytest.mark.parametrize("inits", [[], ["aid/__init__.py", "aid/deep/__init__.py"]])
@pytest.mark.parametrize(("top", "body"), IMPORTS)
def test_the_version_follows_a_helper_in_a_package(write, inits, top, body):
    versions = []
    for near, far in ((1, 1), (1, 1), (2, 1), (2, 2)):
        helpers = {"aid/deep/sub.py": f"import aid_far\nX = {near}", "aid_far.py": f"Y = {far}"}
        write(dict.fromkeys(inits, "") | helpers)
        versions.append(defined(cell(top, body))().version())
    assert versions[0] == versions[1]
    assert len(set(versions)) == 3


def test_a_sibling_of_a_helper_that_is_imported_by_name_does_not_count(write):
    versions = set()
    for value in (1, 2):
        write({"aid/__init__.py": "", "aid/sub.py": "", "aid/plots.py": f"X = {value}"})
        versions.add(defined(cell("", "from aid import sub"))().version())
    assert len(versions) == 1


RULE = "def rule(x, alpha=0): return x\n"
# Each makes `f`, and holds a choice between <one thing|another>.
CHOICES = [
    RULE + "f = functools.update_wrapper(functools.partial(rule, alpha=<1|2>), rule)",
    RULE + "f = rule; f.alpha = <1|2>",
    RULE + "f = functools.cache(rule); f.alpha = <1|2>",
    RULE + "import numba; f = numba.njit(fastmath=<True|False>)(rule)",
    RULE + "import numba; f = numba.njit(<|error_model='numpy'>)(rule)",
    RULE + "import numba; f = numba.njit(locals={'x': numba.<int8|int64>})(rule)",
    "import numba; f = numba.njit('<i1|i8>(i8)')(lambda x: x)",
    "import numba; f = numba.vectorize(fastmath=<True|False>)(lambda x: x)",
    RULE + "import numpy; f = numpy.vectorize(rule, otypes=[<int|float>])",
    RULE + "class Scaled:\n"
    "    def __init__(self, by): functools.update_wrapper(self, rule); self.by = by\n"
    "f = Scaled(<1|2>)",
    RULE + "class Holder:\n"
    "    method = functools.wraps(rule)(lambda self: 0)\n"
    "holder = Holder(); holder.alpha = <1|2>; f = holder.method",
    "class f:\n    @staticmethod\n    def __call__(): return <1|2>",
    "class Meta(type):\n    alpha = <1|2>\nclass f(metaclass=Meta): pass",
    "import enum\nclass Rule(enum.IntEnum):\n    A = 1\n    def go(self): return <1|2>\nf = Rule.A",
    "f = re.compile('<a|b>')",
    "import types; f = types.MappingProxyType({'alpha': <1|2>})",
    "f = {<1|2>: 0}.keys()",
    "f = functools.singledispatch(lambda x: 0); f.register(int, lambda x: <1|2>)",
    "f = set()\ndef rule(): return f, <1|2>\nf.add(rule); f.add('x'); f.add('y')",
]


def chosen(text, side):
    before, _, rest = text.partition("<")
    choice, _, after = rest.partition(">")
    return cell(before + choice.split("|")[side] + after, "f")


@pytest.mark.parametrize("text", CHOICES)
def test_the_version_follows_what_wraps_or_configures_code(text):
    assert defined(chosen(text, 0))().version() != defined(chosen(text, 1))().version()


def test_versions_are_the_same_in_another_process():
    cells = [chosen(text, 0) for text in CHOICES]
    code = (
        f"for cell in {cells!r}:\n"
        "    exec(cell, names := {'__name__': '__main__'}); print(names['Mine']().version())"
    )
    env = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONHASHSEED": "7"}
    done = subprocess.run([sys.executable, "-c", code], env=env, capture_output=True, text=True)
    assert done.stdout.split() == [defined(text)().version() for text in cells]


def test_compiling_a_numba_function_leaves_the_version():
    solver = defined(cell("import numba; f = numba.njit(lambda x: x)", "f(1)"))()
    before = solver.version()
    solver.solve(None, None)
    assert solver.version() == before


CONFIG = """
import functools, time
ALPHA, TABLE, STARTED, _handle = 1, {"beta": 1}, time.time(), None
RULES = [lambda: ALPHA]
class Settings:
    gamma = 1
    @property
    def alpha(self): return ALPHA
def weight(delta=1): return delta
weight.scale = 1
@functools.cache
def cached(): return ALPHA
def bonus(): return 1
def seen(): return ALPHA, TABLE["beta"], Settings.gamma, weight(), weight.scale, bonus()
"""


@pytest.mark.usefixtures("no_page")
def test_settings_reach_the_workers_and_are_not_mixed(write, tmp_path):
    write({"aid_cfg.py": CONFIG, "aid.py": "from aid_cfg import seen"})
    solver = defined(cell("import aid", "run.note(aid.seen()); run.record([1])"))()
    cfg = import_module("aid_cfg")
    cfg.ALPHA, cfg.TABLE["beta"], cfg.Settings.gamma, cfg.weight.scale = 2, 3, 4, 6
    cfg.weight.__defaults__, cfg.bonus, cfg._handle = (5,), eval("lambda: 7", {}), threading.Lock()
    options = {"out": tmp_path / "out", "runs": 1, "exact_time_limit": 0}
    campaign = scp.benchmark(PATH, solver, **options)
    assert campaign.runs[0].notes == ("(2, 3, 4, 5, 6, 7)",)
    assert {name.removeprefix("aid_cfg.") for name in campaign.solvers[0].parameters} == {
        *("ALPHA", "TABLE", "Settings.gamma", "weight.__defaults__", "weight.scale", "bonus")
    }
    assert scp.benchmark(PATH, solver, **options).runs == campaign.runs
    cfg.ALPHA = 8
    with pytest.raises(scp.InputError, match=r"aid_cfg\.ALPHA was 2 and is now 8"):
        scp.benchmark(PATH, solver, **options)

    cfg.ALPHA = threading.Lock()
    with pytest.raises(scp.InputError, match=r"aid_cfg\.ALPHA was changed.*cannot be sent"):
        planned([PATH], [solver])


def test_an_edited_file_is_no_setting_and_a_worker_puts_settings_back(write):
    source = cell("ALPHA = 1", "pass")
    write({"aid.py": source})
    aid = import_module("aid")
    assert sendable_settings(aid.Mine()) == {}
    write({"aid.py": source.replace("= 1", "= 2")}, unload=False)
    assert sendable_settings(aid.Mine()) == {}

    aid.ALPHA = aid.ADDED = 3
    settings = sendable_settings(aid.Mine())
    aid.ALPHA = 1
    del aid.ADDED
    with settings_applied(ship_settings(settings, aid.Mine(), to_cluster=False)):
        assert (aid.ALPHA, aid.ADDED) == (3, 3)
    assert (aid.ALPHA, hasattr(aid, "ADDED")) == (1, False)
    # A cluster is sent this module's code, with its values, and need not have the file.
    assert pickle.loads(ship_settings(settings, aid.Mine(), to_cluster=True)) == {}


def test_cached_properties_and_attributes_of_cached_functions_are_sent():
    top = "f = functools.cache(lambda: 1); f.alpha = 2"
    member = "    @functools.cached_property\n    def table(self): return [f(), f.alpha]"
    solver = defined(cell(top, "pass") + member)()
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).table)"
    payload = ship(solver, to_cluster=False).payload
    done = subprocess.run(
        [sys.executable, "-c", code], input=payload, capture_output=True, cwd=ROOT
    )
    assert done.stdout.strip() == b"[1, 2]"
    assert solver.table == [1, 2]
    assert parameters_of(solver) == {}
