"""The search by pair swaps, behind the interface of `Search`."""

import numpy as np

from scp.instance import Instance
from scp.solvers.settings.searching import PairSettings
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.toolkit.sparse import matrix_of
from scp.solvers.weighting import pair_state
from scp.solvers.weighting.pair_state import PairState, new_pair_state
from scp.solvers.weighting.pair_steps import search_pairs
from scp.solvers.weighting.searches import Search
from scp.solvers.weighting.state import (
    NEVER,
)


class PairSwaps(Search):
    """The search of pair_steps.py."""

    def __init__(self, instance: Instance, cost: int, state: PairState) -> None:
        self._matrix, self._cost, self._state = matrix_of(instance), cost, state

    @classmethod
    def starting_from(
        cls,
        instance: Instance,
        cost: int,
        first_weight: int,
        cover: Array,
        settings: PairSettings,
    ) -> Pausable["PairSwaps"]:
        """``cost`` is the whole cost of any one column."""
        sizes = np.diff(instance.column_starts)
        coverers = sizes[cover].sum() / instance.n_rows
        masked = (
            coverers >= settings.masks_least_coverers and sizes.mean() >= settings.masks_least_rows
        )
        state = yield from new_pair_state(instance, first_weight, cover, masked)
        return cls(instance, cost, state)

    def advance(self, random: Array, steps: int, work: int, alert_below: int) -> tuple[int, int]:
        counts = self._state.counts
        first_step, first_work = int(counts[pair_state.STEPS]), int(counts[pair_state.WORK])
        limits = first_step + steps, first_work + work, -(-alert_below // self._cost)
        search_pairs(self._matrix, self._state, random, *limits)
        return int(counts[pair_state.STEPS]) - first_step, int(counts[pair_state.WORK]) - first_work

    @property
    def best_cost(self) -> int:
        size = int(self._state.counts[pair_state.BEST_SIZE])
        return size * self._cost if size <= len(self._state.best) else NEVER

    def aim_below(self, cost: int) -> None:
        self._state.counts[pair_state.BEST_SIZE] = cost // self._cost

    def move_to(self, cover: Array) -> None:
        pair_state.move_to(self._state, cover)

    def best_cover(self) -> Array:
        return np.flatnonzero(self._state.best)

    def chosen(self) -> Array:
        return np.flatnonzero(self._state.chosen)
