"""A method at work in one thread, with the record that decides its share."""

import sys
from bisect import bisect_right
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from scp.instance import Instance
from scp.solvers.methods.context import Context
from scp.solvers.portfolio.plan import Kind, Method
from scp.solvers.portfolio.scheduling import ALONE, Task
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.incumbent import Best
from scp.solvers.toolkit.pacing import Answer, Pausable
from scp.support.jit import waiting

if TYPE_CHECKING:
    from scp.solvers.portfolio.running import Runner
    from scp.solvers.weighting.episodes import Searcher


def imported(module: str) -> ModuleType:
    """Import a module when it is first needed. That is no part of the solver's time."""
    if module in sys.modules:
        return import_module(module)  # waits, if another thread is still importing it
    with waiting.pause():
        return import_module(module)


class Job(Context):
    def __init__(self, method: Method, runner: "Runner") -> None:
        super().__init__(runner.shared, runner.incumbent, Best())
        self.method, self.runner = method, runner
        self.task = Task(self._work(), self._end_turn)
        self.unscaled_share = 1.0
        self.work = self.fruitless_work = 0
        self.pace = self.mean_pace = 0.0
        """What its recent turns, and all its turns, have each taken off its ``best``."""
        self._turns = self._gain_in_turn = self._leading_cost = 0
        self._works, self._costs = [0], [self.best.cost]  # when ``best`` fell, and to what

    @property
    def searcher(self) -> "Searcher":
        return self.runner.searcher

    def best_of(self, method: str) -> Best:
        return self.runner.running.get(method, self).best

    def uses(self, name: str) -> bool:
        return name not in self.runner.plan.without

    def helper(self, name: str, work: Pausable[Answer]) -> Pausable[Answer | None]:
        return self.runner.helper(name, work)

    def solve_apart(self, instance: Instance, seed: int, most_work: float) -> Pausable[Array]:
        return self.runner.solve_apart(instance, seed, most_work)

    @property
    def long_turn(self) -> int:
        """Its turn while several searches run, which would waste the caches on short ones."""
        if self.method.kind is Kind.ANALYSIS:
            return 0
        return self.settings.turns.long_turn_per_entry * self.facts.part.instance.n_entries

    @property
    def has_cover(self) -> bool:
        return len(self._costs) > 1

    @property
    def leads(self) -> bool:
        """Whether the thread's best cover came from this method."""
        return self._leading_cost == self.incumbent.cost

    @property
    def is_beaten(self) -> bool:
        """Whether another search had a cheaper cover after the same work.

        By their present covers, a search that has had less work could never catch up.
        """
        wins_ties = False
        for rival in self.runner.running.values():
            if rival is self:
                wins_ties = True
            elif rival.method.kind is Kind.SEARCH and rival.best is not self.best:
                work = min(self.work, rival.work)
                lead = rival._cost_after(work) - self._cost_after(work)
                if lead < 0 or (lead == 0 and not wins_ties):
                    return True
        return False

    def _cost_after(self, work: int) -> int:
        return self._costs[bisect_right(self._works, work) - 1]

    def _pauses(self) -> Pausable[None]:
        module, function = self.method.place
        yield from getattr(imported(module), function)(self)

    def _work(self) -> Pausable[None]:
        incumbent = self.incumbent
        cost, improvements = self.best.cost, incumbent.improvements
        for work in self.runner.statistics.measure(self.method.name, self._pauses()):
            self.work += work
            self.fruitless_work += work
            if incumbent.improvements > improvements:
                self.fruitless_work, self._leading_cost = 0, incumbent.cost
            if self.best.cost < self._costs[-1]:
                self._gain_in_turn += (cost - self.best.cost) * self.has_cover
                self.fruitless_work = 0
                self._works.append(self.work)
                self._costs.append(self.best.cost)
            yield work
            cost, improvements = self.best.cost, incumbent.improvements

    def _end_turn(self) -> float:
        self._turns += 1
        self.mean_pace += (self._gain_in_turn - self.mean_pace) / self._turns
        memory = self.settings.turns.pace_memory
        self.pace, self._gain_in_turn = memory * self.pace + (1 - memory) * self._gain_in_turn, 0
        share = self.method.share(self)
        if self.method.kind is Kind.SEARCH and share != ALONE:
            self.unscaled_share = share
            searches = (
                job for job in self.runner.running.values() if job.method.kind is Kind.SEARCH
            )
            share /= sum(job.unscaled_share for job in searches)
        return share
