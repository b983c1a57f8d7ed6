"""How a run is going, which decides when a run with no limit gives up."""

import math

from scp.instance import Instance
from scp.running.run import Run
from scp.solvers.settings.searching import TurnSettings
from scp.solvers.toolkit.incumbent import Incumbent

TOO_LARGE = "The instance is too large to prove within the memory that `exact` allows itself."
DEFAULT_SECONDS = 10
_LEAST_SECONDS = 1  # a stalled run waits at least this long for a proof
_FORECAST_ERROR = 5  # forecasts are often too high by this factor


class Progress:
    def __init__(
        self,
        instance: Instance,
        run: Run,
        incumbent: Incumbent,
        steps: int | None,
        settings: TurnSettings,
    ) -> None:
        self.run, self.steps = run, steps
        self.has_work_budget = steps is not None
        self.is_unlimited = steps is None and run.time_limit is None
        self.work = 0
        self.fruitful_work = 0
        """The work that had been done when the best cover was found."""
        self.proof_forecast = math.inf
        """A guess at the work that a proof still needs."""
        self.proof_ended = False
        self._incumbent, self._cost = incumbent, incumbent.cost
        self._stall_work = settings.stall_per_entry * instance.n_entries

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


def search_has_ended(progress: Progress) -> bool:
    """When `weighting` gives up."""
    return progress.is_overdue or progress.search_may_end


def proof_is_far(progress: Progress) -> bool:
    """When `auto` gives up. If its search has stalled, it still waits for a likely proof."""
    if not progress.search_may_end:
        return progress.is_overdue
    elapsed = progress.run.elapsed()
    seconds_needed = progress.proof_forecast * elapsed / progress.work
    is_likely = elapsed + seconds_needed / _FORECAST_ERROR < DEFAULT_SECONDS
    return elapsed >= _LEAST_SECONDS and not is_likely


def proof_has_ended(progress: Progress) -> bool:
    """When `exact` gives up: as `auto` does, but only once no engine can go on."""
    return progress.proof_ended and proof_is_far(progress)
