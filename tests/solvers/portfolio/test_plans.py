"""The plans as users meet them: `without`, the counters and `solve --verbose`."""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import scp
from scp.library.generators import generate
from scp.solvers.portfolio.auto import Auto
from scp.solvers.portfolio.conditions import Condition
from scp.solvers.portfolio.plan import Kind, Method
from scp.solvers.portfolio.plans import AUTO
from tests.helpers import ROOT, circuit, random_instance
from tests.promises.snapshot import command
from tests.solvers.portfolio.helpers import following

SQUARE = random_instance(1, 300, 300, 8)
WIDE = random_instance(1, 100, 1000, 30, 9)
SEARCHES = "flips+pairs+beliefs+cores"


def ran(result):
    return {name.removesuffix(".work") for name in result.counters if name.endswith(".work")}


@pytest.mark.parametrize(
    ("name", "solver", "instance"),
    [
        *((name, "auto:steps=60000", SQUARE) for name in ("flips", "pairs", "beliefs", "presolve")),
        *((name, "auto:steps=20000", WIDE) for name in ("bound", "cores")),
        *((name, "exact:steps=9000", SQUARE) for name in ("proof", "tree")),
        *((name, "auto:steps=90000", "cyc:k=7") for name in ("symmetry", "orbits")),
        *((name, "auto:steps=90000", "disks:points=30000") for name in ("merging", "renumbering")),
        *(
            (name, "exact:steps=30000", "steiner:k=4")
            for name in ("orbital-branching", "averaging")
        ),
        ("bit-sets", "exact:steps=20000", random_instance(1, 200, 250, 38)),
        ("repair", "auto:steps=90000", circuit(1, 30, 1500)),
        ("patches", "auto:steps=30000", "routes:customers=100,columns=4000"),
        ("refinement", "auto:steps=90000", "rail:rows=800,columns=20000,per_column=8"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_method_runs_where_it_applies_unless_it_is_switched_off(name, solver, instance):
    instance = generate(instance) if isinstance(instance, str) else instance
    assert scp.solve(instance, solver).counters[f"{name}.work"] > 0
    result = scp.solve(instance, f"{solver},without={name}")
    assert name not in ran(result)
    assert result._unused[name] == "it is switched off"
    assert ran(result) | set(result._unused) == set(AUTO.names)


@pytest.mark.parametrize("solver", ["auto", "exact"])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_run_ends_with_a_cover_whatever_is_switched_off(solver, threads):
    everything = "+".join(name for name in AUTO.names if name != "greedy")
    result = scp.solve(SQUARE, f"{solver}:without={everything}", threads=threads)
    assert (result.cover, ran(result)) == (scp.solve(SQUARE, "greedy").cover, {"greedy"})
    assert scp.solve(SQUARE, f"{solver}:without={SEARCHES},steps=9000", threads=threads).lower_bound


def test_exact_proves_without_a_search():
    assert scp.solve(WIDE, f"exact:without={SEARCHES}").cost == scp.solve(WIDE, "highs").cost


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("auto:without=belief", "beliefs"),
        ("exact:without=pairs+nothing", "'nothing'"),
        ("auto:without=greedy", "cannot be switched off"),
        ("weighting:without=flips", "parameter"),
    ],
)
def test_a_wrong_name_is_refused(spec, message):
    with pytest.raises(scp.InputError, match=message):
        scp.solve(SQUARE, spec)


def test_the_counters_add_up_to_the_run():
    first, second = (scp.solve(SQUARE, "exact:steps=9000") for _ in range(2))

    def total(measure):
        return sum(first.counters[f"{name}.{measure}"] for name in ran(first))

    assert total("improvements") == len(first.trace)
    assert 0 < total("microseconds") <= 1e6 * first.total_time + len(ran(first))
    for key in first.counters:
        assert key.endswith(".microseconds") or first.counters[key] == second.counters[key]


def take_everything(context):
    context.incumbent.offer_cover(np.arange(context.facts.instance.n_columns))
    yield 7


def test_a_new_method_is_a_function_and_a_line():
    is_wide = Condition(lambda runner: runner.facts.is_wide, "too narrow")
    line = Method("everything", Kind.OPENING, (is_wide,), source=f"{__name__}:take_everything")
    solver = following(Auto, replace(AUTO, methods=(line, *AUTO.methods)))
    counters = scp.solve(WIDE, solver(steps=1)).counters
    assert (counters["everything.work"], counters["everything.improvements"]) == (7, 1)
    assert scp.solve(SQUARE, solver(steps=1))._unused["everything"] == "too narrow"
    assert "everything" not in ran(scp.solve(WIDE, solver(steps=1, without="everything")))


def test_verbose_names_every_method_and_leaves_json_alone():
    arguments = "solve", "cyc:k=6", "--solver", "auto:steps=3000,without=pairs", "--verbose"
    table = command(*arguments)[1].partition("\n\n")[2]
    rows = dict(line.split(maxsplit=1) for line in table.splitlines())
    assert rows["method"].split() == ["work", "seconds", "improvements"]
    assert rows["greedy"].split()[-1] == "1"
    assert rows["pairs"] == "did not run: it is switched off"
    assert rows["cores"] == "did not run: the instance is not wide"
    assert set(AUTO.names) <= set(rows)
    assert json.loads(command(*arguments, "--json")[1])["status"] == "feasible"


IMPORTED = """
import json, sys, scp, scp.solvers.portfolio.auto, scp.solvers.portfolio.exact
had_numba = "numba" in sys.modules
from tests.helpers import random_instance
scp.solve(random_instance(1, 100, 1000, 30, 9), "auto:steps=3000")
print(json.dumps([had_numba, list(sys.modules)]))
"""


def test_a_method_is_imported_only_if_it_runs():
    output = subprocess.check_output([sys.executable, "-c", IMPORTED], cwd=ROOT)
    had_numba, modules = json.loads(output)
    methods = {name.removeprefix("scp.solvers.methods.") for name in modules}
    assert not had_numba
    assert "flips" in methods
    assert not methods & {"pairs", "beliefs", "repair", "orbits", "patches"}


def test_a_local_instance_is_searched_by_pair_swaps_unless_they_are_off():
    disks = generate("disks:points=3000,degree=20")
    result = scp.solve(disks, "auto:steps=30000")
    assert {"pairs", "merging"} <= ran(result)
    assert "local" in result._unused["beliefs"]
    without = scp.solve(disks, "auto:steps=30000,without=pairs")
    assert without.counters["flips.work"] > 2 * result.counters["flips.work"]
