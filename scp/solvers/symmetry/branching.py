"""The nodes of orbital branching (Ostrowski, Linderoth, Rossi and Smriglio, 2011).

Take an orbit of the automorphisms of what is left of the instance. A cover that has any column of
that orbit can be mapped to one that has a given column. So two branches are enough: take that
column, or drop the whole orbit. In the same way one may drop that column, or take the whole orbit.
"""

from dataclasses import dataclass

import numpy as np

from scp.instance import Instance
from scp.solvers.symmetry.automorphisms import Group
from scp.solvers.toolkit.arrays import Array, Flags
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.toolkit.restriction import restrict

_WORK_PER_NODE = 200_000  # what Python spends on making one


@dataclass(frozen=True)
class Subproblem:
    """What is left of an instance when some columns are taken and others are dropped."""

    instance: Instance
    columns: Array
    """For each column, its index in the whole instance."""
    taken: Array
    """The columns of the whole instance that are taken."""

    @classmethod
    def whole(cls, instance: Instance) -> "Subproblem":
        return cls(instance, np.arange(instance.n_columns), np.zeros(0, np.intp))

    def lift(self, cover: Array) -> Array:
        return np.concatenate([self.taken, self.columns[cover]])

    def branches(self, group: Group, most_are_taken: bool) -> Pausable[list["Subproblem"]]:
        """The feasible children. At least one of them holds an optimal cover of this subproblem.

        One branch fixes a single column, and the other a whole orbit. The single column gets the
        value that is rarer in covers, since that constrains the most. So it is dropped if covers
        take most of the columns, and taken otherwise.
        """
        orbit, nothing = _branching_orbit(self.instance, group), np.zeros(0, np.intp)
        if most_are_taken:
            choices = (nothing, orbit[:1]), (orbit, nothing)
        else:
            choices = (orbit[:1], nothing), (nothing, orbit)
        children = []
        for take, drop in choices:
            if child := (yield from self._child(take, drop)):
                children.append(child)
        return children

    def _child(self, take: Array, drop: Array) -> Pausable["Subproblem | None"]:
        """Also take each column that is the last of some row, and drop those that cover nothing."""
        instance = self.instance
        allowed, taken = (
            np.ones(instance.n_columns, np.bool_),
            np.zeros(instance.n_columns, np.bool_),
        )
        allowed[drop], taken[take] = False, True
        row_sizes = count_in_rows(instance, allowed)
        if not row_sizes.all():
            return None
        taken |= allowed & columns_in(instance, row_sizes == 1)
        uncovered = count_in_rows(instance, taken) == 0
        kept = np.flatnonzero(allowed & columns_in(instance, uncovered))
        yield 15 * instance.n_entries + _WORK_PER_NODE
        rest = yield from restrict(instance, kept, uncovered)
        return Subproblem(rest, self.columns[kept], self.lift(np.flatnonzero(taken)))


def _branching_orbit(instance: Instance, group: Group) -> Array:
    """The orbit of greatest size times cost squared. Single columns come last; ties go by rows."""
    sizes = np.bincount(group.orbits, minlength=instance.n_columns)
    relative_costs = instance.costs / (instance.costs.max() or 1)
    lengths = np.diff(instance.column_starts)
    best = np.lexsort((lengths, sizes * relative_costs**2, sizes > 1))[-1]
    return np.flatnonzero(group.orbits == best)


def count_in_rows(instance: Instance, columns: Flags) -> Array:
    """How many of the flagged columns each row has. No row may be empty."""
    return np.add.reduceat(columns[instance.row_columns], instance.row_starts[:-1], dtype=np.int32)


def columns_in(instance: Instance, rows: Flags) -> Flags:
    """Which columns are in any of the flagged rows."""
    found = np.zeros(instance.n_columns, np.bool_)
    found[instance.row_columns[np.repeat(rows, np.diff(instance.row_starts))]] = True
    return found
