"""How a run is going, which decides when a run with no limit gives up."""

import math

from scp.instance import Instance
from scp.running.run import Run
from scp.solvers.toolkit import tuning
from scp.solvers.toolkit.incumbent import Incumbent

DEFAULT_SECONDS = 10


class Progress:
    def __init__(
        self, instance: Instance, run: Run, incumbent: Incumbent, steps: int | None
    ) -> None:
        self.run = run
        self.has_work_budget = steps is not None
        self.is_unlimited = steps is None and run.time_limit is None
        self.work = 0
        self.fruitful_work = 0
        """The work that had been done when the best cover was found."""
        self.proof_forecast = math.inf
        """A guess at the work that a proof still needs."""
        self.proof_ended = False
        self._incumbent, self._cost = incumbent, incumbent.cost
        self._stall_work = tuning.STALL_PER_ENTRY * instance.n_entries

    def add(self, work: int) -> None:
        self.work += work
        if self._incumbent.cost < self._cost:
            self._cost, self.fruitful_work = self._incumbent.cost, self.work

    @property
    def is_overdue(self) -> bool:
        """Whether a run with no limit has a cover, and has had its default time."""
        has_cover = self.fruitful_work > 0
        return self.is_unlimited and has_cover and self.run.elapsed() >= DEFAULT_SECONDS

    @property
    def search_may_end(self) -> bool:
        """Whether the search has stalled, in a run that has neither a limit nor a target."""
        stalled = self.work > 2 * self.fruitful_work + self._stall_work
        return stalled and self.is_unlimited and self.run.target is None
