"""Decide, at little cost, whether an instance has enough symmetry for a solver to use."""

from scp.instance import Instance
from scp.solvers.symmetry.automorphisms import Group, WorkLimit, find_group
from scp.solvers.symmetry.colours import MOST_ORBITS_PER_COLUMN, promising_colouring
from scp.solvers.symmetry.orbits import count_orbits, orbits_of
from scp.solvers.toolkit.pacing import Pausable

_WORK_WITHOUT_GENERATOR, _WORK_WITHOUT_GENERATOR_PER_ENTRY = 30_000_000, 200
_WORK_IN_ALL, _WORK_IN_ALL_PER_ENTRY = 1_000_000_000, 3000


def find_useful_group(
    instance: Instance,
    most_orbits_per_column: float = MOST_ORBITS_PER_COLUMN,
) -> Pausable[Group | None]:
    """The automorphism group, or None if it would merge too few columns."""
    colouring = yield from promising_colouring(instance, most_orbits_per_column)
    if colouring is None:
        return None
    entries, most_orbits = instance.n_entries, most_orbits_per_column * instance.n_columns
    limit = WorkLimit(
        without_generator=_WORK_WITHOUT_GENERATOR + _WORK_WITHOUT_GENERATOR_PER_ENTRY * entries,
        in_all=_WORK_IN_ALL + _WORK_IN_ALL_PER_ENTRY * entries,
    )
    group = yield from find_group(instance, limit, colouring)
    n_orbits = count_orbits(orbits_of(group.generators, instance.n_columns))
    return group if n_orbits < most_orbits else None
