"""Decide, at little cost, whether an instance has enough symmetry for a solver to use."""

import math
from collections.abc import Callable
from functools import cache

from scp.instance import Instance
from scp.running.run import Run
from scp.solvers.symmetry.automorphisms import Group, WorkLimit, find_group
from scp.solvers.symmetry.colours import colour_columns
from scp.solvers.symmetry.orbits import count_orbits, orbits_of
from scp.solvers.symmetry.quotient import quotient_by
from scp.solvers.toolkit.compiled import triangle
from scp.solvers.toolkit.pacing import Pausable, finish

MOST_ENTRIES = 3_000_000
# A single reflection leaves a little over half as many orbits as columns, and should still pass.
_MOST_ORBITS_PER_COLUMN = 0.6
_WORK_WITHOUT_GENERATOR, _WORK_WITHOUT_GENERATOR_PER_ENTRY = 30_000_000, 200
_WORK_IN_ALL, _WORK_IN_ALL_PER_ENTRY = 1_000_000_000, 3000


def find_useful_group(
    instance: Instance,
    most_orbits_per_column: float = _MOST_ORBITS_PER_COLUMN,
    before_kernels: Callable[[], None] = lambda: None,
) -> Pausable[Group | None]:
    """The automorphism group, or None if it would merge too few columns.

    ``before_kernels`` is called if the quick test passes. Most instances fail it, and never
    need this package's kernels.
    """
    entries, most_orbits = instance.n_entries, most_orbits_per_column * instance.n_columns
    if not 0 < entries <= MOST_ENTRIES:
        return None
    colouring = yield from colour_columns(instance, enough=most_orbits)
    if colouring.n_colours >= most_orbits:
        return None
    before_kernels()
    limit = WorkLimit(
        without_generator=_WORK_WITHOUT_GENERATOR + _WORK_WITHOUT_GENERATOR_PER_ENTRY * entries,
        in_all=_WORK_IN_ALL + _WORK_IN_ALL_PER_ENTRY * entries,
    )
    group = yield from find_group(instance, limit, colouring)
    n_orbits = count_orbits(orbits_of(group.generators, instance.n_columns))
    return group if n_orbits < most_orbits else None


def load_kernels(run: Run) -> None:
    """Compile this package's kernels, or load them from the cache, with the run's clock stopped."""
    with run.off_the_clock():
        warm_up_symmetry()


@cache
def warm_up_symmetry() -> None:
    sample = triangle()
    group = finish(find_group(sample, WorkLimit(math.inf, math.inf)))
    finish(quotient_by(sample, group.orbits))
