"""The frozen instances with proved optima, and a solver's costs on them."""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

from scp import formats
from scp.errors import InputError, ScpError, SolverError
from scp.harness.shuffling import shuffle
from scp.instance import Instance
from scp.library.fingerprint import fingerprint
from scp.running.protocol import Solver
from scp.running.solving import solve_watched
from scp.running.spec import Spec

# A wheel holds the suite and the baseline in `data`; a checkout holds them at its top.
PACKAGED = Path(__file__).with_name("data")
HOME = PACKAGED if PACKAGED.is_dir() else Path(__file__).parents[3]
FOLDER = HOME / "instances" / "quality"

Costs = dict[str, list[float]]
"""By instance, one cost for each seed."""


@dataclass(frozen=True)
class Problem:
    name: str
    instance: Instance
    fingerprint: str
    optimum: float
    cover: tuple[int, ...]
    """Columns, from 0, that attain the optimum."""
    generator: str


@cache
def problems() -> tuple[Problem, ...]:
    index = json.loads((FOLDER / "optima.json").read_text(encoding="utf-8"))
    loaded = []
    for name, entry in index["instances"].items():
        path = FOLDER / f"{name}.txt"
        instance = formats.read(path, "orlib")
        if fingerprint(instance) != entry["fingerprint"]:
            raise InputError(f"{path} has changed since its optimum was proved; restore it")
        cover = tuple(int(column) - 1 for column in entry["cover"].split())
        facts = entry["fingerprint"], entry["optimum"], cover, entry["generator"]
        loaded.append(Problem(name, instance, *facts))
    return tuple(loaded)


def named(names: Collection[str] | None) -> list[Problem]:
    return [problem for problem in problems() if names is None or problem.name in names]


def measure(spec: Spec, seeds: Sequence[int], names: Collection[str] | None = None) -> Costs:
    """The costs on the instances of these names, or on all."""
    solver = spec.create()
    return {
        problem.name: [_cost(solver, spec.name, problem, seed) for seed in seeds]
        for problem in named(names)
    }


# Each seed gets its own order of rows and columns. Otherwise a solver with little chance in it
# would give one cost for all seeds, and a new way to break ties would look like a sure change.
_shuffled = lru_cache(maxsize=512)(shuffle)


def _cost(solver: Solver, name: str, problem: Problem, seed: int) -> float:
    place = f"{name} on {problem.name} with seed {seed}"
    try:
        cost = solve_watched(_shuffled(problem.instance, seed), solver, seed=seed).cost
    except ScpError as error:
        raise type(error)(f"{place}: {error}") from error
    except Exception as error:
        raise SolverError(f"{place}: {type(error).__name__}: {error}") from error
    if cost is None:
        raise SolverError(f"{place}: it found no cover")
    if cost < problem.optimum:
        raise SolverError(f"{place}: a cover of {cost:g} disproves the recorded optimum")
    return cost
