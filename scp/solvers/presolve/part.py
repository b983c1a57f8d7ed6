"""A reduced instance, with the record that maps covers and bounds between it and the original."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from scp.instance import Instance
from scp.instance.costs import ExactCosts
from scp.solvers.presolve.exchanges import FOLD, replay, unfold
from scp.solvers.toolkit.arrays import Array, Flags
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.toolkit.restriction import restrict


@dataclass(frozen=True, eq=False)
class Part:
    """A smaller instance that stands for the original: a presolved one, or a core of that.

    To *lift* a cover of ``instance`` is to turn it into a cover of ``original``. The lifted cover
    costs exactly ``paid`` more.

    If the part came from ``reduce`` alone, the two optima differ by exactly ``paid`` as well.
    """

    original: Instance
    instance: Instance
    columns: Array
    """For each column, its index in the original, where it has the same cost."""
    paid_columns: Array
    """The original's columns whose costs make up ``paid``. Unfolding may exchange some."""
    exchanges: Array = field(default_factory=lambda: np.zeros((0, 4), np.int32))
    """The log of exchanges.py, in the original's indices."""

    @classmethod
    def whole(cls, instance: Instance) -> "Part":
        return cls(instance, instance, np.arange(instance.n_columns), np.zeros(0, np.intp))

    @cached_property
    def paid(self) -> Fraction:
        """The exact cost that the reductions have settled."""
        costs = self.original.costs[self.paid_columns]
        return ExactCosts(costs, as_floats=True).cost_of(slice(None))

    def original_cover(self, cover: Array) -> Array:
        """Lift a cover of this part, given as distinct columns."""
        lifted = np.concatenate([self.paid_columns, self.columns[cover]])
        if len(self._folds) == 0:
            return lifted
        chosen = self._flags(lifted)
        unfold(self._folds, chosen)
        return np.flatnonzero(chosen)

    def original_bound(self, bound: float | Fraction) -> Fraction:
        """Lift a lower bound of a part that came from ``reduce`` alone."""
        return self.paid + Fraction(bound)

    def own_columns(self, original_cover: Array) -> Array:
        """Map a cover of the original to a cover of this part that lifts to no greater cost.

        A part that was ``narrowed`` gives only those columns of that cover which it still has.
        """
        chosen = self._flags(original_cover)
        replay(self.exchanges, chosen)
        return np.flatnonzero(chosen[self.columns])

    def narrowed(self, columns: Array) -> Pausable["Part"]:
        """The part with only these columns, in ascending order. Its optimum may be higher."""
        if len(columns) == self.instance.n_columns:
            return self
        instance = yield from restrict(self.instance, columns)
        return replace(self, instance=instance, columns=self.columns[columns])

    def followed_by(
        self, instance: Instance, columns: Array, paid_columns: Array, exchanges: Array
    ) -> "Part":
        """Add a further reduction, which is described in this part's indices."""
        exchanges[:, 1:] = self.columns[exchanges[:, 1:]]
        return Part(
            self.original,
            instance,
            self.columns[columns],
            np.concatenate([self.paid_columns, self.columns[paid_columns]]),
            np.concatenate([self.exchanges, exchanges]),
        )

    @cached_property
    def _folds(self) -> Array:
        return self.exchanges[self.exchanges[:, 0] == FOLD]

    def _flags(self, original_columns: Array) -> Flags:
        chosen = np.zeros(self.original.n_columns, np.bool_)
        chosen[original_columns] = True
        return chosen
