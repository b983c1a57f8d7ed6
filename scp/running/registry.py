"""Solvers by name: our own, and those that any installed package registers."""

from functools import cache
from importlib.metadata import EntryPoint, entry_points

from scp.errors import InputError, unknown_name
from scp.running.protocol import Solver
from scp.running.solver_files import class_in_file, is_in_file

ENTRY_POINT_GROUP = "scpbench.solvers"
# Modules whose lower bounds are tested against brute force: ours, and the ILP baselines.
_TRUSTED_MODULES = ("scp.solvers.", "baselines.highs.", "baselines.pulp_solvers.")

OWN_SOLVERS = {
    "auto": "scp.solvers.portfolio.auto:Auto",
    "exact": "scp.solvers.portfolio.exact:Exact",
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
    if is_in_file(name):
        return class_in_file(name)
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


def registered_name(solver: type[Solver]) -> str | None:
    places = {name: entry.value for name, entry in _plug_ins().items()} | OWN_SOLVERS
    place = f"{solver.__module__}:{solver.__qualname__}"
    return next((name for name in places if places[name] == place), None)


def has_trusted_bounds(solver: Solver) -> bool:
    """It goes by the class's own module, so neither a name nor a subclass inherits the trust."""
    return f"{type(solver).__module__}.".startswith(_TRUSTED_MODULES)


@cache
def _plug_ins() -> dict[str, EntryPoint]:
    return {entry.name: entry for entry in entry_points(group=ENTRY_POINT_GROUP)}
