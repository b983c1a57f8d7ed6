"""The frozen instances with proved optima, and a solver's scores on them."""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

from scp import formats
from scp.errors import InputError, ScpError, SolverError
from scp.harness.direction import Direction, direction_of
from scp.harness.shuffling import shuffle
from scp.instance import Instance
from scp.instance.conditions import PosedInstance
from scp.library.fingerprint import fingerprint
from scp.running.protocol import Solver
from scp.running.solving import solve_watched
from scp.running.spec import Spec

# A wheel holds the suite and the baseline in `data`; a checkout holds them at its top.
PACKAGED = Path(__file__).with_name("data")
HOME = PACKAGED if PACKAGED.is_dir() else Path(__file__).parents[3]
FOLDER = HOME / "instances" / "quality"

Costs = dict[str, list[float]]
"""By instance, one score for each seed: the cost, or under a budget the value covered."""


@dataclass(frozen=True)
class Problem:
    name: str
    instance: Instance
    fingerprint: str
    optimum: float
    cover: tuple[int, ...]
    """Columns, from 0, that attain the optimum."""
    generator: str

    @property
    def direction(self) -> Direction:
        return direction_of(self.instance.goal.name)


@cache
def problems() -> tuple[Problem, ...]:
    index = json.loads((FOLDER / "optima.json").read_text(encoding="utf-8"))
    loaded: dict[str, Problem] = {}
    for name, entry in (index["instances"] | index["goals"]).items():
        if "goal" in entry:  # posed on the matrix of an earlier entry
            plain, path = loaded[entry["matrix"]], FOLDER / "optima.json"
            values = list(map(int, entry["values"].split())) if "values" in entry else None
            posed = PosedInstance(plain.instance).with_goal(**entry["goal"], values=values)
            instance, generator = posed.equivalent, plain.generator
        else:
            path = FOLDER / f"{name}.txt"
            instance, generator = formats.read(path, "orlib"), entry["generator"]
        if fingerprint(instance) != entry["fingerprint"]:
            raise InputError(f"{path} has changed since its optimum was proved; restore it")
        cover = tuple(int(column) - 1 for column in entry["cover"].split())
        facts = entry["fingerprint"], entry["optimum"], cover, generator
        loaded[name] = Problem(name, instance, *facts)
    return tuple(loaded.values())


def named(names: Collection[str] | None) -> list[Problem]:
    return [problem for problem in problems() if names is None or problem.name in names]


def measure(spec: Spec, seeds: Sequence[int], names: Collection[str] | None = None) -> Costs:
    """The scores on the instances of these names, or on all."""
    solver = spec.create()
    return {
        problem.name: [_score(solver, spec.name, problem, seed) for seed in seeds]
        for problem in named(names)
    }


# Each seed gets its own order of rows and columns. Otherwise a solver with little chance in it
# would give one cost for all seeds, and a new way to break ties would look like a sure change.
_shuffled = lru_cache(maxsize=512)(shuffle)


def _score(solver: Solver, name: str, problem: Problem, seed: int) -> float:
    place = f"{name} on {problem.name} with seed {seed}"
    try:
        score = solve_watched(_shuffled(problem.instance, seed), solver, seed=seed).score
    except ScpError as error:
        raise type(error)(f"{place}: {error}") from error
    except Exception as error:
        raise SolverError(f"{place}: {type(error).__name__}: {error}") from error
    if score is None:
        raise SolverError(f"{place}: it found no cover")
    if problem.direction.beats(score, problem.optimum):
        raise SolverError(f"{place}: a cover of {score:g} disproves the recorded optimum")
    return score
