"""The repair of one instance's covers, from Python's side."""

from collections.abc import Callable
from functools import partial

import numpy as np

from scp.instance import Instance
from scp.solvers.repair.attempts import attempt, enlist, load_rows
from scp.solvers.repair.matching import Matching
from scp.solvers.repair.state import SIZE, TAKEN, WORK, State, new_effort, new_state
from scp.solvers.settings import DEFAULTS
from scp.solvers.settings.searching import RepairSettings
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import Pausable, slices
from scp.solvers.toolkit.randomness import uniforms
from scp.solvers.toolkit.sparse import matrix_of


class Repairer:
    def __init__(
        self,
        instance: Instance,
        matching: Matching,
        random: Array,
        settings: RepairSettings = DEFAULTS.repair,
    ) -> None:
        self._instance, self._matrix = instance, matrix_of(instance)
        self._matching, self._random = matching, random
        self._effort = new_effort(
            instance.n_columns, settings.first_conflicts, settings.conflict_growth
        )
        self._state: State
        self.is_stuck = True
        """Whether it needs a cover to be loaded before it can go on."""

    def load(self, cover: Array) -> Pausable[None]:
        """Go on from this cover."""
        self._state = state = new_state(self._instance, self._matching, cover)
        surplus = np.flatnonzero(state.values == TAKEN)
        surplus = surplus[surplus <= self._matching.mates[surplus]]
        # In the instance's order, each repair would have to pass through all the earlier ones.
        enlist(state, self._effort, surplus[np.argsort(uniforms(self._random, len(surplus)))])
        yield 10 * self._instance.n_columns + 20_000
        for first, end, work in slices(self._instance.row_starts):
            load_rows(self._matrix, self._matching, state, first, end)
            yield 3 * work
        self.is_stuck = False

    def advance(self, work: int) -> int:
        """Make attempts for about that much work, and give the work done."""
        state, before = self._state, int(self._state.counts[WORK])
        self.is_stuck = not attempt(
            self._matrix, self._matching, state, self._effort, self._random, before + work
        )
        return int(state.counts[WORK]) - before

    @property
    def size(self) -> int:
        return int(self._state.counts[SIZE])

    @property
    def cover(self) -> Callable[[], Array]:
        """Lists the cover. That changes only when ``size`` falls, and not with a later ``load``."""
        return partial(np.flatnonzero, self._state.cover)
