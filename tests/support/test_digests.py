"""Which edits change a solver's version."""

import sys
from importlib import import_module

import pytest

from scp.support.digests import source_digest

SOLVER = """
from typing import TYPE_CHECKING
import importlib, plug.listed
from . import (  # a comment with a ) in it
    bracketed,
)
try:
    from .guarded import *
except ImportError:
    pass
if TYPE_CHECKING:
    from plug import typed

def prepare():
    '''
import plug.quoted
    '''
    from plug.deep import lazy
    import beside
    importlib.import_module(".named", __package__)
"""
AT_THE_TOP = ["plug/solver", "plug/__init__", "plug/listed", "plug/bracketed", "plug/guarded"]
IN_FUNCTIONS = ["plug/deep/lazy", "plug/deeper", "plug/named", "beside"]
NEVER = ["plug/typed", "plug/quoted", "stranger"]


@pytest.fixture
def project(tmp_path, monkeypatch):
    def write(folder):
        texts = {"plug/solver": SOLVER, "plug/deep/lazy": "from .. import deeper\n"}
        for name in (*AT_THE_TOP, *IN_FUNCTIONS, *NEVER):
            file = tmp_path / folder / f"{name}.py"
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(texts.get(name, ""))
        monkeypatch.syspath_prepend(tmp_path / folder)
        import_module("plug.solver")
        return tmp_path / folder

    yield write
    for name in [name for name in sys.modules if name.partition(".")[0] in ("plug", "beside")]:
        del sys.modules[name]


def changed_by(root, name):
    before = source_digest("plug.solver")
    with (root / f"{name}.py").open("a") as file:
        file.write("EDITED = True\n")
    return source_digest("plug.solver") != before


def test_a_digest_follows_exactly_the_imports_that_matter(project):
    root = project("work")
    names = AT_THE_TOP + IN_FUNCTIONS + NEVER
    assert [name for name in names if changed_by(root, name)] == AT_THE_TOP + IN_FUNCTIONS


def test_a_version_is_the_same_before_and_after_the_lazy_imports_have_run(project):
    project("work")
    before = source_digest("plug.solver")
    sys.modules["plug.solver"].prepare()
    assert source_digest("plug.solver") == before


@pytest.mark.parametrize("together", [True, False])
def test_an_installed_solver_follows_only_its_own_distribution(project, together):
    root = project("site-packages")
    (root / "plug-1.dist-info").mkdir()
    (root / "plug-1.dist-info/RECORD").write_text("plug/solver.py,,\n" + "beside.py,,\n" * together)
    assert changed_by(root, "beside") == together
    assert changed_by(root, "plug/deeper")
