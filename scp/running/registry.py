"""Solvers by name: our own, and those that any installed package registers."""

from functools import cache
from pkgutil import resolve_name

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
    place = OWN_SOLVERS.get(name) or _plug_ins().get(name)
    if place is None:
        raise InputError(unknown_name("solver", name, solver_names()))
    try:
        loaded = resolve_name(place)
    except Exception as error:
        raise InputError(f"solver {name!r} cannot be loaded from {place}: {error}") from error
    if not (isinstance(loaded, type) and issubclass(loaded, Solver)):
        raise InputError(f"solver {name!r} is {place}, which is no subclass of scp.Solver")
    return loaded


def registered_name(solver: type[Solver]) -> str | None:
    places = _plug_ins() | OWN_SOLVERS
    place = f"{solver.__module__}:{solver.__qualname__}"
    return next((name for name in places if places[name] == place), None)


def has_trusted_bounds(solver: Solver) -> bool:
    """It goes by the class's own module, so neither a name nor a subclass inherits the trust."""
    return f"{type(solver).__module__}.".startswith(_TRUSTED_MODULES)


@cache
def _plug_ins() -> dict[str, str]:
    """Each one's ``module:class``."""
    from importlib.metadata import entry_points  # slow to import, and our own solvers need none

    entries = entry_points(group=ENTRY_POINT_GROUP)
    return {entry.name: f"{entry.module}:{entry.attr or ''}" for entry in entries}
