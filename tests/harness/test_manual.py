"""The manual's tables of options, keys and columns, against the program."""

import inspect
import re
from dataclasses import fields

import pytest

import scp
from scp.cli import run
from scp.harness import study_files
from scp.harness.metrics import RunRow, SummaryRow
from scp.inputs.options import ReadingOptions
from scp.library.sources import InstanceOptions
from tests.helpers import ROOT

RUN = scp.Run(scp.Instance.from_sets([{1}]), seed=1)


def public(names):
    return [name for name in names if not name.startswith("_")]


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("plugins", public(dir(RUN))),
        ("plugins", public(dir(scp.Solver))),
        ("metrics", [field.name for field in fields(RunRow) + fields(SummaryRow)]),
        ("campaigns", [*study_files._STUDY_KEYS, *study_files._SOLVER_KEYS]),
        ("campaigns", study_files.suite_names()),
        ("report", scp.report.__all__),
    ],
)
def test_the_page_names_each(page, names):
    text = (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
    assert [name for name in names if not re.search(rf"`{re.escape(name)}\b", text)] == []


def test_benchmark_takes_each_option_of_the_command():
    renamed = {"sources": "instances", "solver": "solvers", "exact_solver": "exact_solvers"}
    options = {renamed.get(name, name) for name in inspect.signature(run.command).parameters}
    reading = {field.name for field in fields(InstanceOptions) + fields(ReadingOptions)}
    assert options - reading - set(inspect.signature(scp.benchmark).parameters) == set()
