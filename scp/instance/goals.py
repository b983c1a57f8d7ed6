"""The goals: which solutions are valid, and how good each is.

Whatever judges a solution asks the instance's goal, and all sums are exact. A *score* is what the
goal ranks by: the cost, or under a budget the value covered.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from scp.instance.costs import ExactCosts
from scp.support.numbers import plain

if TYPE_CHECKING:
    from scp.instance import Instance

Columns = NDArray[np.intp]
"""Valid column indices, without repeats."""


@dataclass(frozen=True)
class Goal:
    """Cover every element, at the least cost. The other goals are its subclasses.

    Attributes:
        name: ``"cover_all"``, ``"times"``, ``"at_least"`` or ``"budget"``.
        maximises: Whether a higher score is better.
    """

    name: ClassVar[str] = "cover_all"
    maximises: ClassVar[bool] = False

    def fault(self, instance: Instance, columns: Columns) -> str | None:
        """In words that follow "it", why the columns are no valid solution. None if they are."""
        if instance.required and (lacking := set(instance.required) - set(columns.tolist())):
            return f"lacks the required set {instance._column_name(min(lacking))!r}"
        return self._shortfall(instance, columns)

    def score(self, instance: Instance, columns: Columns) -> Fraction:
        return instance._exact_costs.cost_of(columns)

    def scale(self, instance: Instance) -> ExactCosts:
        """The numbers of which a score is a sum."""
        return instance._exact_costs

    def _shortfall(self, instance: Instance, columns: Columns) -> str | None:
        missed = instance.uncovered_rows(columns)
        return f"misses {instance._row_names(missed)}" if len(missed) else None


@dataclass(frozen=True, eq=False)
class Times(Goal):
    """Cover each element with so many different sets, at the least cost.

    Attributes:
        times: For each row, how many of its columns a solution holds at least. It may be 0.
    """

    name: ClassVar[str] = "times"
    times: NDArray[np.int32]

    def _shortfall(self, instance: Instance, columns: Columns) -> str | None:
        short = np.flatnonzero(coverage(instance, columns) < self.times)
        return f"covers {instance._row_names(short)} too few times" if len(short) else None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Times) and np.array_equal(self.times, other.times)

    def __hash__(self) -> int:
        return hash(int(self.times.sum()))


@dataclass(frozen=True)
class AtLeast(Goal):
    """Cover elements of at least so much value, at the least cost.

    Attributes:
        amount: The value to reach, as an exact ``Fraction``.
    """

    name: ClassVar[str] = "at_least"
    amount: Fraction

    def _shortfall(self, instance: Instance, columns: Columns) -> str | None:
        covered = covered_value(instance, columns)
        if covered >= self.amount:
            return None
        return f"covers {plain(float(covered))}, less than {plain(float(self.amount))}"


@dataclass(frozen=True)
class Budget(Goal):
    """Cover the most value, at no more than a given cost.

    Attributes:
        budget: The most that a solution may cost, with its required sets.
    """

    name: ClassVar[str] = "budget"
    maximises: ClassVar[bool] = True
    budget: float

    def score(self, instance: Instance, columns: Columns) -> Fraction:
        return covered_value(instance, columns)

    def scale(self, instance: Instance) -> ExactCosts:
        return instance._exact_values

    def _shortfall(self, instance: Instance, columns: Columns) -> str | None:
        cost = instance._exact_costs.cost_of(columns)
        if instance._exact_costs.is_at_most(cost, float(self.budget)):
            return None
        return f"costs {plain(float(cost))}, more than the budget of {plain(self.budget)}"


COVER_ALL = Goal()
GOAL_NAMES = tuple(goal.name for goal in (Goal, Times, AtLeast, Budget))


def rows_of(instance: Instance, columns: NDArray[Any]) -> NDArray[np.uint32]:
    """The rows of each column, one column after another."""
    starts = instance.column_starts[columns].astype(np.intp)
    sizes = instance.column_starts[columns + 1] - starts
    entries = np.repeat(starts - (np.cumsum(sizes) - sizes), sizes)
    entries += np.arange(len(entries))
    return instance.column_rows[entries]


def coverage(instance: Instance, columns: Columns) -> NDArray[np.intp]:
    """For each row, how many of the columns cover it."""
    return np.bincount(rows_of(instance, columns), minlength=instance.n_rows)


def covered_value(instance: Instance, columns: Columns) -> Fraction:
    is_covered = np.zeros(instance.n_rows, np.bool_)
    is_covered[rows_of(instance, columns)] = True
    return instance._exact_values.cost_of(is_covered)
