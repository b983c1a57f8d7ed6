"""The interface of a row-weighting search, and the search by single flips behind it."""

from abc import ABC, abstractmethod

import numpy as np

from scp.instance import Instance, as_csr
from scp.solvers.settings.searching import WeightSchedule
from scp.solvers.toolkit.arrays import Array, Floats, Integers
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.toolkit.sparse import matrix_of
from scp.solvers.weighting.overlaps import table_work, with_table
from scp.solvers.weighting.renewal import renew
from scp.solvers.weighting.state import (
    BEST_COST,
    EMPTY,
    SLOTS,
    STEPS,
    WAITING,
    WEIGHT_CAP,
    WORK,
    best_cover,
    new_state,
)
from scp.solvers.weighting.steps import NEAR_OVERFLOW, drop_slots, search


class Search(ABC):
    """A search that keeps a set of columns just cheaper than ``best_cost``, in whole costs."""

    @abstractmethod
    def advance(self, random: Array, steps: int, work: int, alert_below: int) -> tuple[int, int]:
        """Search until the steps or the work are spent, or a cover costs less than the alert.

        Returns:
            The steps made, and the work done.
        """

    def maintain(self) -> Pausable[None]:
        """Do what is due between two advances."""
        yield from ()

    @property
    @abstractmethod
    def best_cost(self) -> int:
        """The cost to beat; NEVER before the first cover."""

    @abstractmethod
    def aim_below(self, cost: int) -> None:
        """Lower ``best_cost`` to that of a cover which was found elsewhere."""

    @abstractmethod
    def move_to(self, cover: Array) -> None:
        """Go on from a better cover that was found elsewhere, with the weights as they are."""

    @abstractmethod
    def best_cover(self) -> Array:
        """The last cover that the search itself found."""

    @abstractmethod
    def chosen(self) -> Array:
        """The columns that the search has now."""


class SingleFlips(Search):
    """The search of steps.py, which drops and adds columns one at a time. It takes any costs."""

    def __init__(
        self,
        instance: Instance,
        costs: Integers,
        schedule: WeightSchedule,
        start: Array,
        surcharges: Floats | None = None,
        multipliers: Floats | None = None,
    ) -> None:
        """Start from the columns ``start``, which need not be a cover.

        ``surcharges`` make columns look dearer, each by that share of its cost. With
        ``multipliers`` the rows' first weights are in proportion to those, and otherwise equal.
        """
        looks = costs if surcharges is None else costs * (1 + surcharges)
        weight, raised_rows = schedule.first_weight, schedule.raised_rows
        self._state = state = new_state(instance, costs, 1 / looks, weight, raised_rows, start)
        if multipliers is not None and multipliers.any():
            weights = np.rint(multipliers / multipliers.mean() * weight)
            state.rows["weight"] = np.clip(weights, 1, state.counts[WEIGHT_CAP] // 2)
            state.gains[:] = state.rows["weight"] @ as_csr(instance)
        self._instance, self._matrix = instance, matrix_of(instance)
        self._table_after = table_work(instance)

    def advance(self, random: Array, steps: int, work: int, alert_below: int) -> tuple[int, int]:
        state, counts = self._state, self._state.counts
        first_step, first_work = int(counts[STEPS]), int(counts[WORK])
        limits = first_step + steps, first_work + work, alert_below
        if search(self._matrix, state, random, *limits) == NEAR_OVERFLOW:
            renew(self._instance, state)
        return int(counts[STEPS]) - first_step, int(counts[WORK]) - first_work

    def maintain(self) -> Pausable[None]:
        # A short episode would not repay the table. Build it once as much work has been spent.
        if self._state.counts[WORK] > self._table_after:
            self._state = yield from with_table(self._instance, self._state)
            self._table_after = np.inf

    @property
    def best_cost(self) -> int:
        return int(self._state.counts[BEST_COST])

    def aim_below(self, cost: int) -> None:
        self._state.counts[BEST_COST] = cost

    def move_to(self, cover: Array) -> None:
        state = self._state
        slots = np.flatnonzero(state.members != EMPTY)
        wanted = np.zeros(self._instance.n_columns, np.bool_)
        wanted[cover] = True
        leaving = slots[~wanted[state.members[slots]]].astype(np.uint32)
        wanted[state.members[slots]] = False
        drop_slots(self._matrix, state, leaving)
        self._state = state = state._replace(start=np.flatnonzero(wanted).astype(np.uint32))
        state.counts[[WAITING, BEST_COST]] = len(state.start), state.costs[cover].sum()

    def best_cover(self) -> Array:
        return best_cover(self._state)

    def chosen(self) -> Array:
        members = self._state.members[: self._state.counts[SLOTS]]
        return members[members != EMPTY]
