"""A study: what a campaign is to run, as a study file or the arguments of a call describe it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path

from scp.errors import InputError
from scp.instance import Instance
from scp.library.sources import NO_OPTIONS, InstanceOptions
from scp.running.protocol import Solver
from scp.running.solving import MAX_SEED, check_limits
from scp.running.spec import Spec, parse_spec

DEFAULT_SOLVERS = ("grasp", "grasp-dual", "grasp-random2", "grasp-random3")
DEFAULT_GOAL_SOLVERS = ("greedy", "auto")  # the GRASP variants only cover all
DEFAULT_EXACT_SOLVERS = ("exact", "highs")
MAX_RUNS = 1_000_000


@dataclass(frozen=True)
class InstanceEntry:
    source: str
    name: str | None = None
    format: str | None = None
    unicost: bool | None = None
    """None leaves it to the study."""
    folder: Path = Path()
    """Where relative paths start."""
    instance: Instance | None = None
    """An instance that is already in memory. ``source`` then only names it."""
    options: InstanceOptions = NO_OPTIONS
    in_grid: bool = False
    """Whether others have the same ``name``, under other goals."""


@dataclass(frozen=True)
class SolverEntry:
    solver: Spec | Solver
    label: str | None = None
    time_limit: float | None = None
    """None leaves it to the study, as for ``threads``."""
    folder: Path = Path()
    """Where the solver runs, so that a study can name a program that lies beside it."""
    threads: int | None = None


@dataclass(frozen=True)
class Study:
    title: str
    instances: tuple[InstanceEntry, ...]
    solvers: tuple[SolverEntry, ...] | None = None
    """None means ``DEFAULT_SOLVERS``, or ``DEFAULT_GOAL_SOLVERS`` if an instance has a goal."""
    seeds: tuple[int, ...] = (1, 2, 3, 4, 5)
    time_limit: float | None = None
    exact_time_limit: float = 30.0
    grace: float | None = None
    unicost: bool = False
    shuffle: bool = False
    threads: int = 1
    exact_solvers: tuple[SolverEntry, ...] | None = None
    """None means ``DEFAULT_EXACT_SOLVERS``."""

    def __post_init__(self) -> None:
        for key in ("instances", "solvers", "seeds"):
            if getattr(self, key) == ():
                raise InputError(f"the study names no {key}")
        for seed in self.seeds:
            check_limits(seed, self.time_limit, None, self.threads)
        for entry in self.solvers or ():
            check_limits(0, entry.time_limit, None, 1 if entry.threads is None else entry.threads)
        for name, seconds in (("exact time limit", self.exact_time_limit), ("grace", self.grace)):
            if seconds is not None and not (isinstance(seconds, Real) and 0 <= seconds < math.inf):
                raise InputError(f"the {name} must be 0 or more seconds, not {seconds!r}")


def solver_entries(specs: Sequence[str]) -> tuple[SolverEntry, ...]:
    return tuple(SolverEntry(parse_spec(spec)) for spec in specs)


def seed_range(first: int, runs: int) -> tuple[int, ...]:
    if not (isinstance(runs, Integral) and 1 <= runs <= MAX_RUNS):
        raise InputError(f"the number of runs must be from 1 to {MAX_RUNS:,}, not {runs!r}")
    check_limits(first, None, None)
    if first + runs - 1 > MAX_SEED:
        raise InputError(f"{runs} seeds from {first} on pass the largest seed, {MAX_SEED}")
    return tuple(range(first, first + runs))
