"""What keeps a run of hours from overflowing: halving the weights, and the count of flips."""

import numpy as np

from scp.instance import Instance, as_csr
from scp.solvers.weighting.least_loss import build_tree
from scp.solvers.weighting.state import (
    CLOCK,
    CLOCK_LIMIT,
    EMPTY,
    FIRST_LEAF,
    LANE_BITS,
    UNCOVERED,
    State,
)


def renew(instance: Instance, state: State) -> None:
    if state.counts[CLOCK] >= state.counts[CLOCK_LIMIT]:
        _turn_back_clock(state)
    else:
        _halve_weights(instance, state)
    if state.counts[FIRST_LEAF]:
        build_tree(state)


def _turn_back_clock(state: State) -> None:
    """Forget the older half of the past; what changed in it now counts as equally old."""
    half = int(state.counts[CLOCK]) // 2
    state.counts[CLOCK] -= half
    filled = np.flatnonzero(state.members != EMPTY)
    added = state.columns["changed"][state.members[filled]]
    state.tags[filled] -= np.minimum(added, half).astype(np.uint64) << np.uint64(LANE_BITS)
    for times in (state.rows["changed"], state.columns["changed"]):
        times -= np.minimum(times, half)


def _halve_weights(instance: Instance, state: State) -> None:
    weights = state.rows["weight"]
    weights -= weights // 2
    sole = state.rows[state.rows["coverers"] == 1]
    state.losses[:] = np.bincount(sole["owner"], sole["weight"], len(state.losses))
    uncovered = state.uncovered[: state.counts[UNCOVERED]]
    state.gains[:] = weights[uncovered] @ as_csr(instance)[uncovered]
