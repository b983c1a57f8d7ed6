"""An episode: one search from fresh weights, for as long as it keeps finding better covers."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count

import numpy as np

from scp.solvers.presolve.part import Part
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.incumbent import Incumbent
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.toolkit.randomness import seeded
from scp.solvers.toolkit.sparse import matrix_of
from scp.solvers.weighting.overlaps import table_work, with_table
from scp.solvers.weighting.renewal import renew
from scp.solvers.weighting.state import BEST_COST, NEVER, STEPS, WORK, State, best_cover, new_state
from scp.solvers.weighting.steps import NEAR_OVERFLOW, search

ALL_ROWS = 1000  # as good as all; more would only slow the step

_CHUNK = 300_000


@dataclass(frozen=True)
class WeightSchedule:
    """How fast weights move: by 1 a step, from ``first_weight``, in up to ``raised_rows`` rows."""

    first_weight: int
    raised_rows: int


class Searcher:
    """Runs episodes on one random stream and one budget of steps."""

    def __init__(self, incumbent: Incumbent, seed: int, steps: int | None) -> None:
        self.random = seeded(seed)
        self.steps_left = NEVER if steps is None else min(steps, NEVER)
        self._incumbent = incumbent

    def episode(
        self,
        part: Part,
        schedule: WeightSchedule,
        patience: float,
        resume: bool,
        surcharges: Array | None = None,
    ) -> Pausable[None]:
        """Search until the work that led to its best, and ``patience`` units more, find nothing.

        It starts from what the part has of the best cover if ``resume``, or else from nothing.
        ``surcharges`` make columns look dearer, each by that share of its cost.
        """
        incumbent, instance = self._incumbent, part.instance
        costs, paid = incumbent.costs[part.columns], int(incumbent.costs[part.paid_columns].sum())
        looks = costs if surcharges is None else costs * (1 + surcharges)
        start = part.own_columns(incumbent.cover) if resume else np.zeros(0, np.intp)
        state = new_state(
            instance, costs, 1 / looks, schedule.first_weight, schedule.raised_rows, start
        )
        yield 10 * instance.n_columns
        cover = partial(_original_best_cover, part, state)
        matrix, counts = matrix_of(instance), state.counts
        patience *= _unit_of_patience(instance.n_entries)
        table_after = table_work(instance)
        last_step, best, best_work = self.steps_left, NEVER, 0
        while self.steps_left > 0 and (best == NEVER or counts[WORK] < 2 * best_work + patience):
            work, urgent = int(counts[WORK]), incumbent.urgent_below - paid
            outcome = search(matrix, state, self.random, last_step, work + _CHUNK, urgent)
            self.steps_left = last_step - int(counts[STEPS])
            if counts[BEST_COST] < best:
                best, best_work = int(counts[BEST_COST]), int(counts[WORK])
            done = int(counts[WORK]) - work
            incumbent.offer(best + paid, cover, done)
            yield done
            if outcome == NEAR_OVERFLOW:
                renew(instance, state)
            # Short episodes would not repay the table, so it waits until it has been missed.
            if counts[WORK] > table_after:
                state, table_after = (yield from with_table(instance, state)), np.inf


def _original_best_cover(part: Part, state: State) -> Array:
    return part.original_cover(best_cover(state))


def patiences() -> Iterator[int]:
    """Luby's 1, 1, 2, 1, 1, 2, 4, ...: no fixed patience suits all, and this is near the best."""
    for number in count(1):
        for doublings in range((number & -number).bit_length()):
            yield 1 << doublings


def _unit_of_patience(n_entries: int) -> int:
    return min(500 * n_entries, 20_000_000 + 50 * n_entries)
