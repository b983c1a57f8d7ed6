"""The kernels that are compiled together when a plan first needs one of them.

A kernel in none of these is compiled with its own package. A wrong choice only costs time.
"""

from scp.support.jit.batches import Batch


def _batch(*names: str) -> Batch:
    return [f"scp.solvers.{name}" for name in names]


_FIRST = "greedy", "toolkit.randomness", "toolkit.redundancy", "weighting.steps.search"
_PRESOLVE = "presolve.rules", "presolve.duplicates", "toolkit.restriction"
_LARGE_SEARCHES = _batch(
    "weighting.overlaps", "weighting.least_loss", "weighting.merging", "weighting.steps"
)

FLIPS_ALONE = _batch(*_FIRST, "presolve.exchanges.replay"), _LARGE_SEARCHES
WHOLE_PLAN = (
    _batch(*_FIRST, *_PRESOLVE, "presolve.exchanges", "bounds"),
    _batch("presolve.unconfined", "presolve.folding"),
    _batch("beliefs", "weighting.pair_state", "weighting.pair_steps", "presolve.ordering"),
    _batch("presolve.components", "proofs.tree"),
    _LARGE_SEARCHES,
)
