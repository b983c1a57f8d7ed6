"""The `weighting` solver, and the frame that it shares with `auto`."""

from dataclasses import dataclass
from itertools import cycle

import numpy as np

from scp.instance import Instance
from scp.running.run import Run
from scp.solvers.greedy import greedy_cover
from scp.solvers.presolve.part import Part
from scp.solvers.toolkit.compiled import CompiledSolver, solve_a_triangle, triangle
from scp.solvers.toolkit.incumbent import Incumbent
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.toolkit.sparse import matrix_of
from scp.solvers.weighting.episodes import ALL_ROWS, Searcher, WeightSchedule, patiences
from scp.solvers.weighting.least_loss import build_tree
from scp.solvers.weighting.overlaps import fill_table
from scp.solvers.weighting.state import new_state

DEFAULT_SECONDS = 10
# With no limit of any kind, a run gives up after this much fruitless work per entry.
_STALL_PER_ENTRY = 100_000

SCHEDULES = (
    WeightSchedule(20, 1),
    WeightSchedule(100, 1),
    WeightSchedule(30, ALL_ROWS),
    WeightSchedule(5, 1),
    WeightSchedule(300, 3),
)


@dataclass(frozen=True)
class Weighting(CompiledSolver):
    """Row-weighting local search from a greedy cover, with restarts."""

    steps: int | None = None
    """The work budget. A step drops one column and adds as many as fit."""

    accepts_start = True

    def __post_init__(self) -> None:
        if self.steps is not None and self.steps < 0:
            raise ValueError(f"steps must be 0 or more, or none, not {self.steps}")

    def solve(self, instance: Instance, run: Run) -> None:
        unlimited = self.steps is None and run.time_limit is None
        may_give_up = unlimited and run.target is None
        incumbent = Incumbent(instance, run)
        cost, work, fruitful_work = incumbent.cost, 0, 0
        try:
            for chunk in self._work(instance, run, incumbent):
                work += chunk
                if incumbent.cost < cost:
                    cost, fruitful_work = incumbent.cost, work
                stalled = work > 2 * fruitful_work + _STALL_PER_ENTRY * instance.n_entries
                overdue = unlimited and fruitful_work and run.elapsed() >= DEFAULT_SECONDS
                if run.should_stop() or overdue or (may_give_up and stalled):
                    return
        finally:
            incumbent.record()

    def warm_up(self) -> None:
        solve_a_triangle(Weighting(steps=5))
        costs, none = np.ones(3, np.int64), np.zeros(0)
        state = new_state(triangle(), costs, costs, 1, 1, none)
        build_tree(state)
        fill_table(matrix_of(triangle()), state, 0, 0)

    def _work(self, instance: Instance, run: Run, incumbent: Incumbent) -> Pausable[None]:
        if run.start is not None:
            incumbent.offer_cover(run.start)
        yield 0
        incumbent.offer_cover((yield from greedy_cover(instance, incumbent.costs, run.seed)))
        yield 1
        yield from self._improve(
            instance, run, incumbent, Searcher(incumbent, run.seed, self.steps)
        )

    def _improve(
        self, instance: Instance, run: Run, incumbent: Incumbent, searcher: Searcher
    ) -> Pausable[None]:
        whole = Part.whole(instance)
        for number, (schedule, patience) in enumerate(zip(cycle(SCHEDULES), patiences())):
            yield from searcher.episode(whole, schedule, patience, resume=number == 0)
            if searcher.steps_left == 0:
                return
