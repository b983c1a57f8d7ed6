"""The goals: which solutions are valid, and how good each is.

Whatever judges a solution asks the instance's goal, and all sums are exact. A *score* is what the
goal ranks by: the cost, or under a budget the value covered.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from scp.instance.costs import ExactCosts
from scp.instance.tally import Columns, Tally, column_sums, coverable_value, coverage, covered_value
from scp.support.numbers import amount_text, share_text

if TYPE_CHECKING:
    from scp.instance import Instance


@dataclass(frozen=True)
class Goal:
    """Cover every element, at the least cost. The other goals are its subclasses.

    Attributes:
        name: ``"cover_all"``, ``"times"``, ``"at_least"`` or ``"budget"``.
        maximises: Whether a higher score is better.
        is_partial: Whether a solution may leave elements out.
        solution: What messages call a valid solution.
    """

    name: ClassVar[str] = "cover_all"
    maximises: ClassVar[bool] = False
    is_partial: ClassVar[bool] = False
    solution: ClassVar[str] = "a cover"

    def wording(self) -> str:
        """The goal, in words that follow "to"."""
        return "cover every element"

    def obstacle(self, instance: Instance) -> str | None:
        """In words, why the instance has no valid solution. None if it has one."""
        empty = np.flatnonzero(instance.row_starts[1:] == instance.row_starts[:-1])
        return f"no column covers {instance._row_names(empty)}" if len(empty) else None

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

    def ideal(self, instance: Instance) -> Fraction:
        """A bound on the score that needs no proof."""
        return instance._exact_costs.cost_of(list(instance.required))

    def scorer(self, instance: Instance) -> Callable[[Columns], Fraction]:
        """``score``, for many similar solutions in turn."""
        return instance._exact_costs.cost_of

    def checker(self, instance: Instance) -> Callable[[Columns], bool]:
        """Tells whether each of many similar solutions meets the goal, until one does not."""
        tally = Tally(instance, sums_values=False)

        def passes(columns: Columns) -> bool:
            at_risk = tally.move_to(columns)
            return bool(tally.counts[at_risk].all())

        return passes

    def needs(self, instance: Instance) -> tuple[NDArray[Any], NDArray[Any]]:
        """For each row, how many columns it wants, and what each is worth to it, in grains."""
        ones = np.ones(instance.n_rows, np.int64)
        return ones, instance._exact_values.grains if self.is_partial else ones

    def without_needless(
        self, instance: Instance, columns: Columns, kept: Iterable[int] = ()
    ) -> Columns:
        """Drop, dearest first, each column that the others are as good without."""
        (times, weights), counts = self.needs(instance), coverage(instance, columns)
        spare = self._spare(instance, counts)
        is_kept = column_sums(instance, columns, np.where(counts <= times, weights, 0)) > spare
        is_kept |= np.isin(columns, [*instance.required, *kept])
        places = np.flatnonzero(~is_kept)
        for place in places[np.argsort(-instance.costs[columns[places]], kind="stable")]:
            rows = instance.column(columns[place])
            if (loss := int(weights[rows[counts[rows] <= times[rows]]].sum())) <= spare:
                counts[rows] -= 1
                spare -= loss
            else:
                is_kept[place] = True
        return columns[is_kept]

    def tidied(self, instance: Instance, columns: Columns) -> Columns:
        """Drop the needless columns that leave the score as it is. A plain cover stays as found."""
        scored = columns[:0] if self.maximises else columns[instance.costs[columns] > 0]
        if self == COVER_ALL or len(scored) == len(columns):
            return columns
        return self.without_needless(instance, columns, scored)

    def _spare(self, instance: Instance, counts: NDArray[np.intp]) -> int:
        """The grains of value that columns with this coverage can lose, and be as good."""
        return 0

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
    solution: ClassVar[str] = "a solution"
    times: NDArray[np.int32]

    def wording(self) -> str:
        least, most = (self.times.min(), self.times.max()) if len(self.times) else (0, 0)
        return f"cover each element {least if least == most else f'{least} to {most}'} times"

    def obstacle(self, instance: Instance) -> str | None:
        sizes = np.diff(instance.row_starts)
        if not len(short := np.flatnonzero(sizes < self.times)):
            return None
        first = "it" if len(short) == 1 else "the first"
        return (
            f"too few sets cover {instance._row_names(short)} "
            f"({first} needs {self.times[short[0]]} and has {sizes[short[0]]})"
        )

    def checker(self, instance: Instance) -> Callable[[Columns], bool]:
        tally = Tally(instance, sums_values=False)

        def passes(columns: Columns) -> bool:
            at_risk = tally.move_to(columns)
            return bool((tally.counts[at_risk] >= self.times[at_risk]).all())

        return passes

    def needs(self, instance: Instance) -> tuple[NDArray[Any], NDArray[Any]]:
        return self.times, np.ones(instance.n_rows, np.int64)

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
        share: The part of the total value that it was given as, if it was.
    """

    name: ClassVar[str] = "at_least"
    is_partial: ClassVar[bool] = True
    solution: ClassVar[str] = "a solution"
    amount: Fraction
    share: Fraction | None = field(default=None, compare=False)

    def wording(self) -> str:
        return f"cover at least {amount_text(self.amount)}"

    def obstacle(self, instance: Instance) -> str | None:
        if (most := coverable_value(instance)) >= self.amount:
            return None
        total = instance._exact_values.cost_of(slice(None))
        return (
            f"{amount_text(self.amount)} cannot be reached: all the sets together cover "
            f"{amount_text(most)} of {amount_text(total)} ({share_text(most, total)})"
        )

    def checker(self, instance: Instance) -> Callable[[Columns], bool]:
        covered = _value_follower(instance)
        return lambda columns: covered(columns) >= self.amount

    def _spare(self, instance: Instance, counts: NDArray[np.intp]) -> int:
        values = instance._exact_values
        return max(0, (values.cost_of(counts > 0) - self.amount) // values.grain)

    def _shortfall(self, instance: Instance, columns: Columns) -> str | None:
        covered = covered_value(instance, columns)
        if covered >= self.amount:
            return None
        return f"covers {amount_text(covered)}, less than {amount_text(self.amount)}"


@dataclass(frozen=True)
class Budget(Goal):
    """Cover the most value, at no more than a given cost.

    Attributes:
        budget: The most that a solution may cost, with its required sets.
    """

    name: ClassVar[str] = "budget"
    maximises: ClassVar[bool] = True
    is_partial: ClassVar[bool] = True
    solution: ClassVar[str] = "a solution"
    budget: float

    def wording(self) -> str:
        return f"cover the most for a budget of {amount_text(self.budget)}"

    def obstacle(self, instance: Instance) -> str | None:
        excess = self._shortfall(instance, np.array(instance.required, np.intp))
        return excess and f"taking the required sets {excess}"

    def score(self, instance: Instance, columns: Columns) -> Fraction:
        return covered_value(instance, columns)

    def scale(self, instance: Instance) -> ExactCosts:
        return instance._exact_values

    def ideal(self, instance: Instance) -> Fraction:
        return coverable_value(instance)

    def scorer(self, instance: Instance) -> Callable[[Columns], Fraction]:
        return _value_follower(instance)

    def checker(self, instance: Instance) -> Callable[[Columns], bool]:
        return lambda columns: self._shortfall(instance, columns) is None

    def _shortfall(self, instance: Instance, columns: Columns) -> str | None:
        cost = instance._exact_costs.cost_of(columns)
        if instance._exact_costs.is_at_most(cost, float(self.budget)):
            return None
        return f"costs {amount_text(cost)}, more than the budget of {amount_text(self.budget)}"


def _value_follower(instance: Instance) -> Callable[[Columns], Fraction]:
    tally = Tally(instance, sums_values=True)

    def covered(columns: Columns) -> Fraction:
        tally.move_to(columns)
        return tally.covered

    return covered


COVER_ALL = Goal()
GOAL_NAMES = tuple(goal.name for goal in (Goal, Times, AtLeast, Budget))
