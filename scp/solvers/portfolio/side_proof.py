"""The proof as a side job of `auto`: it gets little work until it looks close to done."""

from scp.solvers.methods.jobs import Shared
from scp.solvers.portfolio.engines import Engines, tree_fits
from scp.solvers.portfolio.progress import DEFAULT_SECONDS, Progress
from scp.solvers.portfolio.proving import ProofJob
from scp.solvers.toolkit import tuning

_MOST_TREE_BYTES = 64 * 2**20
_LEAST_SECONDS = 1  # a stalled run waits at least this long for a proof
_FORECAST_ERROR = 5  # forecasts are often too high by this factor


class SideProof(ProofJob):
    def __init__(self, shared: Shared, progress: Progress) -> None:
        # A budget of steps must give the same cover whether or not the extra is installed.
        may_use_maxsat = not progress.has_work_budget
        super().__init__(shared, progress, Engines(shared.run, 1, may_use_maxsat, _MOST_TREE_BYTES))

    @property
    def share(self) -> float:
        instance, progress = self.shared.part.instance, self.progress
        is_hopeless = instance.n_rows > tuning.PROOF_MOST_ROWS or not tree_fits(instance)
        if is_hopeless or not self.shared.presolved:
            return 0.0
        is_small = instance.n_columns <= tuning.PROOF_FEW_COLUMNS
        if progress.search_may_end:
            return tuning.PROOF_SHARE_AFTER_SEARCH
        if not is_small and progress.work < tuning.PROOF_DELAY:
            return 0.0
        if progress.has_work_budget:
            return tuning.PROOF_SHARE
        is_first_try = is_small and self.work_done < tuning.PROOF_FIRST_TRY
        is_search_idle = (
            progress.work > 2 * progress.fruitful_work + (not is_small) * tuning.PROOF_IDLE_WORK
        )
        if is_first_try or (
            is_search_idle and progress.proof_forecast < tuning.PROOF_REACH * progress.work
        ):
            return tuning.PROOF_SHARE_WITHIN_REACH
        return tuning.PROOF_SHARE


def is_worth_waiting_for(progress: Progress) -> bool:
    """Whether a run whose search has stalled should go on for the sake of the proof."""
    elapsed = progress.run.elapsed()
    seconds_needed = progress.proof_forecast * elapsed / progress.work
    return elapsed < _LEAST_SECONDS or elapsed + seconds_needed / _FORECAST_ERROR < DEFAULT_SECONDS
