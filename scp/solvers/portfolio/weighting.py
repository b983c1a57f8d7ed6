"""The `weighting` solver, which is also the base class of `auto` and `exact`."""

from dataclasses import dataclass

import numpy as np

from scp.instance import Instance
from scp.running.run import Run
from scp.solvers.greedy import greedy_cover
from scp.solvers.methods.flips import restarts, warm_up_merging
from scp.solvers.portfolio.progress import Progress
from scp.solvers.presolve.part import Part
from scp.solvers.settings import DEFAULTS
from scp.solvers.toolkit.compiled import CompiledSolver, solve_a_triangle, triangle
from scp.solvers.toolkit.incumbent import Incumbent
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.toolkit.sparse import matrix_of
from scp.solvers.weighting.episodes import Searcher
from scp.solvers.weighting.least_loss import build_tree
from scp.solvers.weighting.overlaps import fill_table
from scp.solvers.weighting.state import new_state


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
        incumbent = Incumbent(instance, run)
        progress = Progress(instance, run, incumbent, self.steps)
        pauses = self._work(instance, run, incumbent, progress)
        try:
            for work in pauses:
                progress.add(work)
                if run.should_stop() or self._gives_up(progress):
                    return
        finally:
            pauses.close()  # stops any other threads
            incumbent.record()

    def _gives_up(self, progress: Progress) -> bool:
        return progress.is_overdue or progress.search_may_end

    def warm_up(self) -> None:
        solve_a_triangle(Weighting(steps=5))
        costs, none = np.ones(3, np.int64), np.zeros(0)
        state = new_state(triangle(), costs, costs, 1, 1, none)
        build_tree(state)
        fill_table(matrix_of(triangle()), state, 0, 0)

    def _work(
        self, instance: Instance, run: Run, incumbent: Incumbent, progress: Progress
    ) -> Pausable[None]:
        if instance.n_rows >= DEFAULTS.episodes.merge_least_columns:
            with run.off_the_clock():
                warm_up_merging()
        if run.start is not None:
            incumbent.offer_cover(run.start)
        yield 0
        incumbent.offer_cover((yield from greedy_cover(instance, incumbent.costs, run.seed)))
        yield 1
        yield from self._improve(
            instance, run, incumbent, Searcher(incumbent, run.seed, self.steps), progress
        )

    def _improve(
        self,
        instance: Instance,
        run: Run,
        incumbent: Incumbent,
        searcher: Searcher,
        progress: Progress,
    ) -> Pausable[None]:
        return restarts(Part.whole(instance), searcher)
