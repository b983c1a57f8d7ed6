"""The `auto` solver: after the greedy cover, the search takes turns with the side jobs."""

from dataclasses import dataclass

from scp.instance import Instance
from scp.running.run import Run
from scp.solvers.methods.bounding import BoundJob
from scp.solvers.methods.jobs import Job, Shared, take_turns
from scp.solvers.methods.patches import PatchJob
from scp.solvers.methods.refinement import RefinementJob
from scp.solvers.methods.searching import SearchJob
from scp.solvers.methods.symmetry_job import SymmetryJob
from scp.solvers.portfolio.progress import Progress
from scp.solvers.portfolio.side_proof import SideProof, is_worth_waiting_for
from scp.solvers.portfolio.threads import with_threads
from scp.solvers.portfolio.weighting import Weighting
from scp.solvers.settings import DEFAULTS
from scp.solvers.toolkit.incumbent import Incumbent
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.weighting.episodes import Searcher

SIDE_JOBS: tuple[type[Job], ...] = (BoundJob, SymmetryJob, PatchJob, RefinementJob)
_IN_EVERY_THREAD = SymmetryJob, PatchJob, RefinementJob  # the side jobs that look for covers


@dataclass(frozen=True)
class Auto(Weighting):
    """The best that we have, chosen by the instance's shape; it also gives a lower bound."""

    def warm_up(self) -> None:
        super().warm_up()
        SideProof.warm_up()
        for job in SIDE_JOBS:
            job.warm_up()

    def _gives_up(self, progress: Progress) -> bool:
        stalled = progress.search_may_end and not is_worth_waiting_for(progress)
        return stalled or progress.is_overdue

    def _improve(
        self,
        instance: Instance,
        run: Run,
        incumbent: Incumbent,
        searcher: Searcher,
        progress: Progress,
    ) -> Pausable[None]:
        shared = Shared(instance, run, incumbent, searcher, DEFAULTS)
        proof = SideProof(shared, progress)
        jobs = take_turns(SearchJob(shared), [*(job(shared) for job in SIDE_JOBS), proof])
        return jobs if run.threads == 1 else with_threads(jobs, shared, _IN_EVERY_THREAD)
