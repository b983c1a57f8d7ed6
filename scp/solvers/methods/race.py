"""Strategies that search side by side, with most of the work going to the one that is ahead."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import NamedTuple

from scp.solvers.toolkit import tuning
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.weighting.episodes import Best


class Strategy(NamedTuple):
    search: Callable[[Best], Pausable[None]]
    """Searches, and offers its covers to the given record."""
    handicap: int = 1
    """In comparisons its work counts this many times: some start well but seldom end best."""
    protected_work: float = 0
    """For so much work it keeps its share when beaten: some start slowly but often end best."""
    head_start: float = 0
    """The work that it gets before the others begin."""


class _Runner:
    def __init__(self, strategy: Strategy) -> None:
        self.best = Best()
        self.pauses = strategy.search(self.best)
        self.strategy = strategy
        self.work = 0
        self.next_turn = -strategy.head_start
        self._works, self._costs = [0], [self.best.cost]

    def note(self, work: int) -> None:
        self.work += work * self.strategy.handicap
        if self.best.cost < self._costs[-1]:
            self._works.append(self.work)
            self._costs.append(self.best.cost)

    def lead_over(self, other: "_Runner") -> int:
        """Compare at equal work. Otherwise a strategy that has had less could never catch up."""
        work = min(self.work, other.work)
        return other._cost_after(work) - self._cost_after(work)

    def _cost_after(self, work: int) -> int:
        return self._costs[bisect_right(self._works, work) - 1]


def race(strategies: Sequence[Strategy], least_turn: int) -> Pausable[None]:
    """Give the strategies turns of at least ``least_turn`` work, until one of them ends.

    A tie goes to the one that is listed first.
    """
    runners = [_Runner(strategy) for strategy in strategies]
    while True:
        runner = min(runners, key=lambda runner: runner.next_turn)
        turn = 0
        while turn < least_turn:
            work = next(runner.pauses, None)
            if work is None:
                return
            turn += work
            runner.note(work)
            yield work
        place = runners.index(runner)
        leads = [runner.lead_over(other) for other in runners]
        beaten = min(leads) < 0 or 0 in leads[:place]
        trailing = beaten and runner.work >= runner.strategy.protected_work
        runner.next_turn += turn / (tuning.RACE_TRAILING_SHARE if trailing else 1)
