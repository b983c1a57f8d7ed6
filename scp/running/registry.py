"""Solvers by name: our own, and those that any installed package registers."""

from functools import cache
from importlib.metadata import EntryPoint, entry_points

from scp.errors import InputError, unknown_name
from scp.running.protocol import Solver

ENTRY_POINT_GROUP = "scpbench.solvers"

OWN_SOLVERS = {
    "auto": "scp.solvers.portfolio.auto:Auto",
    "weighting": "scp.solvers.portfolio.weighting:Weighting",
    "greedy": "scp.solvers.greedy:Greedy",
    "grasp": "scp.solvers.grasp.variants:Grasp",
    "grasp-dual": "scp.solvers.grasp.variants:GraspDual",
    "grasp-random2": "scp.solvers.grasp.variants:GraspRandom2",
    "grasp-random3": "scp.solvers.grasp.variants:GraspRandom3",
}


def solver_names() -> list[str]:
    return list(OWN_SOLVERS | _plug_ins())


def solver_class(name: str) -> type[Solver]:
    if name in OWN_SOLVERS:
        entry = EntryPoint(name, OWN_SOLVERS[name], ENTRY_POINT_GROUP)
    elif name in _plug_ins():
        entry = _plug_ins()[name]
    else:
        raise InputError(unknown_name("solver", name, solver_names()))
    try:
        loaded = entry.load()
    except Exception as error:
        raise InputError(f"solver {name!r} cannot be loaded from {entry.value}: {error}") from error
    if not (isinstance(loaded, type) and issubclass(loaded, Solver)):
        raise InputError(f"solver {name!r} is {entry.value}, which is no subclass of scp.Solver")
    return loaded


@cache
def _plug_ins() -> dict[str, EntryPoint]:
    return {entry.name: entry for entry in entry_points(group=ENTRY_POINT_GROUP)}
