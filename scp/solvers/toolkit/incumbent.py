"""The best cover over all of a run's searches, and when to tell the run of it."""

import copy
import math
from collections.abc import Callable
from threading import Lock
from typing import Any

import numpy as np

from scp.instance import Instance
from scp.running.run import Run
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.whole_costs import scaled_costs

NEVER = 2**62
"""The cost before the first cover."""

# A search improves so often, and a cover takes so long to price, that covers are recorded in
# batches. The batches are spaced by work, because the run keeps the first of equally cheap covers.
# Spacing them by the clock would make the final cover depend on the machine's load.
_WORK_PER_RECORDED_COLUMN = 300


class Best:
    """The best cover of a part over some episodes. It is only listed when it is asked for."""

    def __init__(self) -> None:
        self.cost = NEVER
        self.cover: Callable[[], Array] = lambda: np.zeros(0, np.intp)

    def offer(self, cost: int, cover: Callable[[], Array]) -> None:
        if cost <= self.cost:
            self.cost, self.cover = cost, cover


class _Recorded:
    """The cheapest cover that any thread has recorded, with its cost."""

    def __init__(self, cost: int) -> None:
        self.best: tuple[int, Array] = cost, np.zeros(0, np.intp)
        self.lock = Lock()


class Incumbent:
    """``cost`` and ``costs`` are in whole units; see ``whole_costs``.

    It belongs to one thread. Another thread takes a ``twin``.
    """

    def __init__(self, instance: Instance, run: Run) -> None:
        self.costs, self._shift = scaled_costs(instance)
        self._begin(run, NEVER)

    def _begin(self, run: Run, cost: Any) -> None:
        self.cost: int = cost
        self.improvements = self.gain = 0
        """How often this thread has lowered the cost, and by how much since its first cover."""
        self._run = run
        self._cover: Callable[[], Array] = lambda: np.zeros(0, np.intp)
        self._recorded = _Recorded(self.cost)
        self._work_until_recording = 0

    def twin(self) -> "Incumbent":
        """An incumbent for another thread. Each takes up the covers that the other records."""
        self.record()
        return copy.copy(self)

    @property
    def cover(self) -> Array:
        return self._cover()

    @property
    def true_cost(self) -> float:
        return math.ldexp(self.cost, -self._shift)

    @property
    def urgent_below(self) -> int:
        """A cover that costs less than this must be offered at once."""
        sufficient = min(self._run.sufficient_cost, self.true_cost)
        return min(self.cost, int(math.ldexp(sufficient, self._shift)) + len(self.costs) + 1)

    def cost_of(self, columns: Array) -> int:
        return int(self.costs[columns].sum())

    def offer_cover(self, cover: Array) -> None:
        self.offer(self.cost_of(cover), lambda: cover, work=0)
        self.record()

    def offer(self, cost: int, cover: Callable[[], Array], work: int) -> None:
        """``cover`` must keep giving a cover of that cost, until a cheaper one is offered."""
        urgent = cost < self.urgent_below
        if cost < self.cost:
            self.improvements += 1
            self.gain += self.cost - cost if self.cost < NEVER else 0
            self.cost, self._cover = cost, cover
        self._work_until_recording -= work
        if urgent or self._work_until_recording <= 0:
            self.record()

    def record(self) -> None:
        recorded = self._recorded
        if self.cost < recorded.best[0]:
            cover = self.cover
            self._run.record(cover)
            with recorded.lock:
                if self.cost < recorded.best[0]:
                    recorded.best = self.cost, cover
            self._work_until_recording = _WORK_PER_RECORDED_COLUMN * len(cover)
        self.cost, best = recorded.best
        self._cover = lambda: best
