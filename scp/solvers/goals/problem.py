"""A goal in whole numbers, as the algorithms see it.

Every goal becomes a *loss* to make small: the cost, or under a budget the value left uncovered.
The other of those two is held to a *limit*.

| Goal | Loss | Limit |
|---|---|---|
| `times` | Cost | None; each row needs its ``times`` |
| `at_least` | Cost | On the value left uncovered |
| `budget` | Value left uncovered | On the cost |
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from scp.instance import Instance, exact_costs, exact_values
from scp.instance.goals import AtLeast, Budget, Times
from scp.instance.tally import coverage
from scp.solvers.toolkit.arrays import Array


class Rounded(NamedTuple):
    """A problem's numbers as ``int64``, for a search. A solution that they allow is valid."""

    costs: Array
    values: Array
    limit: int
    loss_unit: int


@dataclass(frozen=True, eq=False)
class Problem:
    """What is still to be decided of an instance. Columns are numbered as in ``instance``.

    ``costs`` and ``values`` are exact grains: ``int64`` if their sum is below 2**62, or else
    Python's integers. Any of them may be 0.
    """

    goal: str
    instance: Instance
    """Only its matrix counts."""
    costs: Array
    values: Array
    times: Array
    """As ``int32``. It is 1 everywhere, except under the goal `times`."""
    limit: int
    columns: Array
    """Each column's number in the original instance."""
    taken: Array
    """The original columns that every solution holds besides."""
    base: int = 0
    """The loss that every solution has besides."""

    @property
    def has_budget(self) -> bool:
        return self.goal == Budget.name

    @property
    def has_times(self) -> bool:
        return self.goal == Times.name

    @cached_property
    def has_equal_costs(self) -> bool:
        return bool((self.costs == self.costs[:1]).all())

    @cached_property
    def rounded(self) -> Rounded:
        losses, limited = self.costs, self.values
        if self.has_budget:
            losses, limited = limited, losses
        # Whatever is over the limit is as good as just over it, and then leaves more bits.
        limit = min(self.limit, 2 * int(limited.sum()))
        limited, shift = fitted(np.minimum(limited, limit + 1), 60, up=True)
        losses, loss_shift = fitted(losses, 60, up=True)
        costs, values = (limited, losses) if self.has_budget else (losses, limited)
        return Rounded(costs, values, limit >> shift, 1 << loss_shift)

    def loss(self, columns: Array) -> int | None:
        """The loss of distinct columns, with ``base``. None if they are no valid solution."""
        counts, cost = coverage(self.instance, columns), int(self.costs[columns].sum())
        if self.has_times:
            return self.base + cost if self.limit >= 0 and (counts >= self.times).all() else None
        uncovered = int(self.values[counts == 0].sum())
        loss, limited = (uncovered, cost) if self.has_budget else (cost, uncovered)
        return self.base + loss if limited <= self.limit else None

    def allowances(self, loss: int) -> tuple[int, int]:
        """The most that a solution with less than this loss may cost, and leave uncovered."""
        most = loss - 1 - self.base
        return (self.limit, most) if self.has_budget else (most, self.limit)

    def original(self, columns: Array) -> Array:
        """The solution of the original instance that these columns make."""
        return np.concatenate((self.taken, self.columns[columns]))

    def own(self, original: Array) -> Array:
        """Those of some original columns that are still here. They may be no valid solution."""
        return np.flatnonzero(np.isin(self.columns, original))

    def decided(self, taken: Array, dropped: Array) -> "Problem":
        """Take some columns and drop others, and leave out the rows and columns that this settles.

        A row is settled if it needs no more, is worth nothing, or has no column left. A column is
        settled if it has no row left. ``limit`` falls below 0 if there is no solution any more.
        """
        times = (self.times - coverage(self.instance, taken)).astype(np.int32)
        is_open = np.ones(len(self.costs), np.bool_)
        is_open[taken] = is_open[dropped] = False
        reach = np.diff(self.instance.row_starts).astype(np.int64)
        reach -= coverage(self.instance, np.flatnonzero(~is_open))
        cost, is_lost = int(self.costs[taken].sum()), reach < times
        lost = int(is_lost.sum() if self.has_times else self.values[is_lost].sum())
        loss, limited = (lost, cost) if self.has_budget else (cost, lost)
        rows = (times > 0) & ~is_lost & (self.values > 0)
        instance, kept = _restricted(self.instance, rows, is_open)
        return replace(
            self,
            instance=instance,
            costs=self.costs[kept],
            values=self.values[rows],
            times=times[rows],
            limit=self.limit - limited,
            columns=self.columns[kept],
            taken=self.original(taken),
            base=self.base + loss,
        )


def problem_of(instance: Instance) -> Problem:
    """The problem of an instance that has one of the three goals, and a valid solution."""
    goal, costs, values = instance.goal, exact_costs(instance), exact_values(instance)
    limit = 0
    if isinstance(goal, Budget):
        limit = min(costs.most_grains(float(goal.budget)), int(costs.grains.sum()))
    elif isinstance(goal, AtLeast):
        limit = int(values.grains.sum()) - math.ceil(goal.amount / values.grain)
    whole = covering_once(instance, costs.grains)
    if isinstance(goal, Times):
        whole = replace(whole, times=goal.times)
    else:
        whole = replace(whole, goal=goal.name, values=values.grains, limit=limit)
    return whole.decided(np.array(instance.required, np.intp), whole.taken)


def covering_once(instance: Instance, costs: Array) -> Problem:
    """Plain covering, as the goal `times` with ones. ``costs`` are the columns' grains."""
    ones, columns = np.ones(instance.n_rows, np.int32), np.arange(instance.n_columns)
    return Problem(
        Times.name, instance, costs, ones.astype(np.int64), ones, 0, columns, columns[:0]
    )


def fitted(numbers: Array, bits: int, up: bool) -> tuple[Array, int]:
    """Grains as ``int64`` whose sum has about ``bits`` bits at most, and the bits shifted out."""
    shift = max(0, int(numbers.sum()).bit_length() - bits)
    return (-(-numbers >> shift) if up else numbers >> shift).astype(np.int64), shift


def _restricted(instance: Instance, rows: Array, columns: Array) -> tuple[Instance, Array]:
    """The matrix within two masks, less its empty columns, and the mask of the columns kept.

    It needs no kernel, so that a small instance needs no compiling.
    """
    column_starts, column_rows = _cut(instance.column_starts, instance.column_rows, columns, rows)
    is_used = np.diff(column_starts) > 0
    kept = columns.copy()
    kept[columns] = is_used
    if rows.all() and kept.all():
        return instance, kept
    column_starts = column_starts[np.append(is_used, True)]
    by_row = _cut(instance.row_starts, instance.row_columns, rows, kept)
    arrays = *by_row, column_starts, column_rows, instance.costs[kept]
    for array in arrays:
        array.flags.writeable = False
    return Instance(*arrays), kept


def _cut(starts: Array, entries: Array, lines: Array, others: Array) -> tuple[Array, Array]:
    """Keep some lines, and within them the entries in ``others``, which are numbered anew."""
    sizes = np.diff(starts)
    if not lines.all():
        entries, sizes = entries[np.repeat(lines, sizes)], sizes[lines]
    starts = np.zeros(len(sizes) + 1, np.uint32)
    np.cumsum(sizes, out=starts[1:])
    if others.all():
        return starts, entries
    is_kept = others[entries]
    starts -= np.searchsorted(np.flatnonzero(~is_kept), starts).astype(np.uint32)
    return starts, (np.cumsum(others) - 1).astype(np.uint32)[entries[is_kept]]
