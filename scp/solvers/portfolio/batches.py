"""The kernels that are compiled together when a plan first needs one of them.

A kernel in none of these is compiled with its own package. A wrong choice only costs time.
"""


def _batch(*names: str) -> list[str]:
    return [f"scp.solvers.{name}" for name in names]


_FLIPS = _batch("greedy", "toolkit.randomness", "toolkit.redundancy", "weighting.steps.search")
_BOUND = _batch(
    "presolve.rules", "presolve.duplicates", "presolve.exchanges", "toolkit.restriction", "bounds"
)
_TREE = _batch("presolve.components", "proofs.tree")
_SHORT_ROWS = _batch("presolve.unconfined", "presolve.folding")
_RIVALS = _batch("beliefs", "weighting.pair_state", "weighting.pair_steps", "presolve.ordering")
_LARGE_SEARCHES = _batch(
    "weighting.overlaps", "weighting.least_loss", "weighting.merging", "weighting.steps"
)
_SYMMETRY = _batch("symmetry")
_GOAL_OPENING = _batch(
    "goals.greedy",
    "goals.bounds",
    "toolkit.randomness",
    "presolve.rules.sign",
    "presolve.rules.check_columns",
    "bounds.pricing._mark_least",
)

FOR_WEIGHTING = _FLIPS + _batch("presolve.exchanges.replay"), _LARGE_SEARCHES
FOR_AUTO = _FLIPS + _BOUND, _TREE, _SHORT_ROWS, _RIVALS, _SYMMETRY, _LARGE_SEARCHES
FOR_EXACT = _FLIPS + _BOUND + _TREE, _SHORT_ROWS + _RIVALS, _SYMMETRY, _LARGE_SEARCHES
FOR_GOALS = (
    _GOAL_OPENING,
    _batch("goals.kicks"),
    _batch("goals.multicover"),
    _batch("goals.tree", "presolve.components"),
)
