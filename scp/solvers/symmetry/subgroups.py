"""Random subgroups, grown one element at a time.

Two random elements nearly always generate most of a large group, and then few covers stay fixed.
So a subgroup grows by an automorphism of its own quotient instead. Such an element permutes the
subgroup's orbits, and merges only a few of them at a time.
"""

from random import Random

from scp.instance import Instance
from scp.solvers.symmetry.automorphisms import Group, WorkLimit, find_group
from scp.solvers.symmetry.elements import RandomElements
from scp.solvers.symmetry.orbits import orbits_of
from scp.solvers.symmetry.quotient import Quotient, quotient_by
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import Pausable

# A *long step* grows the subgroup by a random element itself, and not by one of its powers. That
# shrinks the quotient faster, which helps because the group of a large quotient is slow to find.
# The more columns there are beyond this, the likelier a long step is.
_COLUMNS_FOR_LONG_STEPS = 1500
_WORK_PER_COLUMN, _WORK_PER_DRAW = 40, 100_000


class Subgroup:
    """A subgroup, known by its quotient ``instance`` and the ``parent`` from which it grew."""

    def __init__(self, quotient: Quotient, parent: "Subgroup | None") -> None:
        self.instance, self.parent = quotient.instance, parent
        self._quotient = quotient
        self._generators: tuple[Array, ...] | None = None
        self._elements: RandomElements | None = None

    @classmethod
    def trivial(cls, instance: Instance, group: Group) -> "Subgroup":
        """The subgroup that moves nothing, from which the others grow."""
        subgroup = cls(Quotient(instance, orbits_of([], instance.n_columns)), None)
        subgroup._generators = group.generators
        return subgroup

    def grown(self, random: Random) -> Pausable["Subgroup | None"]:
        """A larger subgroup, or None if no automorphism of the quotient is found."""
        instance = self.instance
        if self._generators is None:
            work = 1_000_000 + 200 * instance.n_entries
            group = yield from find_group(instance, WorkLimit(work, 5 * work))
            self._generators = group.generators
        if not self._generators:
            return None
        if self._elements is None:
            self._elements = RandomElements(self._generators, random)
            yield len(self._generators) * (10 * instance.n_columns + 20_000)
        is_long_step = random.random() * instance.n_columns > _COLUMNS_FOR_LONG_STEPS
        element = self._elements.draw() if is_long_step else self._elements.draw_power()
        orbits = orbits_of([element], instance.n_columns)
        yield _WORK_PER_COLUMN * instance.n_columns + _WORK_PER_DRAW
        return Subgroup((yield from quotient_by(instance, orbits)), self)

    def lineage(self) -> list["Subgroup"]:
        """This subgroup, its parent, and so on to the trivial one."""
        subgroups = [self]
        while subgroups[-1].parent is not None:
            subgroups.append(subgroups[-1].parent)
        return subgroups

    def lift_to_parent(self, cover: Array) -> Array:
        return self._quotient.lift(cover)

    def lift(self, cover: Array) -> Array:
        """The columns of the whole instance for a cover of this quotient."""
        for subgroup in self.lineage():
            cover = subgroup.lift_to_parent(cover)
        return cover
