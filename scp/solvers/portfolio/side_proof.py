"""The proof as a side job of `auto`: it gets little work until it looks close to done."""

from scp.solvers.portfolio.engines import Engines, tree_fits
from scp.solvers.portfolio.jobs import Shared
from scp.solvers.portfolio.progress import DEFAULT_SECONDS, Progress
from scp.solvers.portfolio.proving import ProofJob

# The proof's work for each unit of the local search's: as a rule, when the proof is within reach,
# and when the search has stalled in a run with no limit.
_USUAL_SHARE, _SHARE_WITHIN_REACH, _SHARE_AFTER_SEARCH = 0.04, 2.0, 10.0
# A proof is within reach if it should take no more than this many times the run's work so far.
_REACH = 10
# An instance with this few columns is usually proved within this work, so it gets the work early.
_FEW_COLUMNS, _FIRST_TRY = 150, 5_000_000
# On a larger one, the proof must not delay the first good covers. It starts after the first of
# these amounts of work, and gets a greater share only after the second was spent in vain.
_SEARCH_ALONE, _IDLE_WORK = 40_000_000, 200_000_000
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
        if not (self.shared.presolved and tree_fits(instance)):
            return 0.0
        is_small = instance.n_columns <= _FEW_COLUMNS
        if progress.search_may_end:
            return _SHARE_AFTER_SEARCH
        if not is_small and progress.work < _SEARCH_ALONE:
            return 0.0
        if progress.has_work_budget:
            return _USUAL_SHARE
        is_first_try = is_small and self.work_done < _FIRST_TRY
        is_search_idle = progress.work > 2 * progress.fruitful_work + (not is_small) * _IDLE_WORK
        if is_first_try or (is_search_idle and progress.proof_forecast < _REACH * progress.work):
            return _SHARE_WITHIN_REACH
        return _USUAL_SHARE


def is_worth_waiting_for(progress: Progress) -> bool:
    """Whether a run whose search has stalled should go on for the sake of the proof."""
    elapsed = progress.run.elapsed()
    seconds_needed = progress.proof_forecast * elapsed / progress.work
    return elapsed < _LEAST_SECONDS or elapsed + seconds_needed / _FORECAST_ERROR < DEFAULT_SECONDS
