"""The solvers and instances that the benchmarks share."""

import json
import os
import subprocess
import sys
from contextlib import suppress
from functools import cache
from importlib import import_module
from itertools import product
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
QUALITY = ROOT / "instances" / "quality"

# A change to a budget or an instance starts a new history: raise this with it.
VERSION = "1"

# Where a module lay in earlier releases, so that those are measured too and not skipped.
EARLIER_HOMES = {
    "scp.running.registry": ("scp.solvers.registry",),
    "scp.running.spec": ("scp.solvers.spec",),
    "scp.solvers.toolkit.sparse": ("scp.solvers.matrix",),
    "scp.solvers.toolkit.randomness": ("scp.solvers.randomness",),
}

# GRASP has the paper's parameters, and a twentieth of its iterations.
SPECS = {
    "greedy": "greedy",
    "grasp": "grasp:iterations=10",
    "grasp-dual": "grasp-dual:iterations=10",
    "grasp-random2": "grasp-random2:iterations=10",
    "grasp-random3": "grasp-random3:iterations=10",
    "weighting": "weighting:steps=10000",
    "auto": "auto:steps=10000",
}

_INDEX = json.loads((QUALITY / "optima.json").read_text())
OPTIMA = {name: entry["optimum"] for name, entry in _INDEX["instances"].items()}
GOALS = _INDEX["goals"]

# The paper's seven shapes. Each reference is the best cover known when the suite was frozen.
SHAPES = {
    "like-4.1": ("random:rows=200,columns=1000,density=0.02,max_cost=1", 38),
    "like-5.1": ("random:rows=200,columns=2000,density=0.02,max_cost=1", 34),
    "like-6.1": ("random:rows=200,columns=1000,density=0.05,max_cost=1", 21),
    "like-A.1": ("random:rows=300,columns=3000,density=0.02,max_cost=1", 39),
    "like-E.1": ("random:rows=50,columns=500,density=0.2,max_cost=1", 5),
    "like-CLR.10": ("clr:k=10", 25),
    "like-CYC.7": ("cyc:k=7", 144),
}
OR_LIBRARY = {
    "scp41": 38,
    "scp51": 34,
    "scp61": 21,
    "scpa1": 38,
    "scpe1": 5,
    "scpclr10": 25,
    "scpcyc07": 144,
}
FROZEN_REFERENCES = {name: value for name, (_, value) in SHAPES.items()} | OR_LIBRARY
INSTANCES = [*OPTIMA, *FROZEN_REFERENCES]

if data := os.environ.get("SCPBENCH_DATA"):
    # asv runs benchmarks in a scratch folder, where a relative path would find nothing.
    os.environ["SCPBENCH_DATA"] = str(ROOT / Path(data).expanduser())


class Timed:
    """Sampling that keeps hundreds of cases to a few minutes. ``setup`` does the warming up."""

    version = VERSION
    warmup_time = 0
    repeat = (3, 5, 0.2)


def module(name: str) -> Any:
    """Import one of the project's modules, or skip. Any other fault of an import is a failure."""
    for home in (name, *EARLIER_HOMES.get(name, ())):
        try:
            return import_module(home)
        except ModuleNotFoundError as error:
            if not f"{home}.".startswith(f"{error.name}.") or error.name == "scp":
                raise
    raise NotImplementedError(f"this commit has no {name}")


@cache
def solver(name: str) -> Any:
    """A solver with its budget."""
    own = module("scp.running.registry").OWN_SOLVERS
    if name in SPECS:
        if name not in own:
            raise NotImplementedError(f"this commit has no {name}")
        module(own[name].partition(":")[0])
    ready = module("scp.running.spec").parse_spec(SPECS.get(name, name)).create()
    ready.prepare()
    return ready


@cache
def instance(name: str) -> Any:
    if name in SHAPES:
        return generated(SHAPES[name][0])
    if name in GOALS:
        module("scp.solvers.goals")
        entry = GOALS[name]
        values = list(map(int, entry["values"].split())) if "values" in entry else None
        posed = module("scp.instance.conditions").PosedInstance(instance(entry["matrix"]))
        return posed.with_goal(**entry["goal"], values=values).equivalent
    read = module("scp.formats").read
    if name in OPTIMA:
        return read(QUALITY / f"{name}.txt", "orlib")
    sources = module("scp.library.sources")
    if sources.locate(name) is None:
        raise NotImplementedError(f"{name} is not at hand")
    return sources.load(name).instance.unicost()


def generated(spec: str) -> Any:
    return module("scp.library.generators").generate(spec)


def solve(problem: Any, chosen: Any, seed: int = 1) -> Any:
    return module("scp").solve(problem, chosen, seed=seed)


def load_kernels() -> None:
    # Any compiling happens in another process, or its memory would count in every peak.
    fill_cache = [sys.executable, "-P", "-m", "scp", "compile"]
    if subprocess.run(fill_cache, capture_output=True, check=False).returncode:
        subprocess.run([sys.executable, "-P", __file__], check=False)  # a release without it
    with suppress(Exception):  # the benchmark that it concerns will report it
        _run_solvers()


def _run_solvers() -> None:
    """Make all the instances too, so that no forked case has to import or load anything."""
    for name, case in (*product(SPECS, ["like-E.1"]), *product(["auto"], [*INSTANCES, *GOALS])):
        with suppress(NotImplementedError):
            solve(instance(case), solver(name))


if __name__ == "__main__":
    _run_solvers()
