"""The `exact` solver: the jobs of `auto`, with most of the work given to the proof."""

from dataclasses import dataclass

from scp.instance import Instance
from scp.running.run import Run
from scp.solvers.methods.jobs import Shared, take_turns
from scp.solvers.methods.searching import SearchJob
from scp.solvers.portfolio.auto import SIDE_JOBS, Auto
from scp.solvers.portfolio.engines import Engines
from scp.solvers.portfolio.progress import Progress
from scp.solvers.portfolio.proving import ProofJob
from scp.solvers.proofs.maxsat import has_maxsat
from scp.solvers.settings import DEFAULTS
from scp.solvers.toolkit import tuning
from scp.solvers.toolkit.incumbent import Incumbent
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.weighting.episodes import Searcher

_WORK_BEFORE_ADVICE = 300_000_000

_MAXSAT_ADVICE = (
    "This instance is sparse, and MaxSAT often proves such instances far sooner. "
    "Install scpbench's `maxsat` extra to use it; the manual's page on proofs has its licence."
)
_TOO_LARGE = "The instance is too large to prove within the memory that `exact` allows itself."


@dataclass(frozen=True)
class Exact(Auto):
    """Runs until the optimum is proved, with a cover and a rising bound at any time."""

    def _gives_up(self, progress: Progress) -> bool:
        return progress.proof_ended and super()._gives_up(progress)

    def _improve(
        self,
        instance: Instance,
        run: Run,
        incumbent: Incumbent,
        searcher: Searcher,
        progress: Progress,
    ) -> Pausable[None]:
        shared = Shared(instance, run, incumbent, searcher, DEFAULTS)
        proof = _MainProof(shared, progress, Engines(run, run.threads, may_use_maxsat=True))
        return take_turns(SearchJob(shared), [*(job(shared) for job in SIDE_JOBS), proof])


class _MainProof(ProofJob):
    """The proof as `exact` runs it: with a large share, and with notes for the user."""

    @property
    def share(self) -> float:
        if not self.shared.presolved:
            return 0.0
        fruitless = self.progress.work / max(self.progress.fruitful_work, 1) - 1
        return min(
            tuning.EXACT_LEAST_SHARE + tuning.EXACT_SHARE_GROWTH * fruitless,
            tuning.EXACT_MOST_SHARE,
        )

    def work(self) -> Pausable[None]:
        advised = has_maxsat()
        for work in super().work():
            yield work
            if not advised and self.work_done >= _WORK_BEFORE_ADVICE:
                advised = True
                if self.maxsat_suits:
                    self.shared.run.note(_MAXSAT_ADVICE)
        if self.is_stuck:
            self.shared.run.note(_TOO_LARGE)
