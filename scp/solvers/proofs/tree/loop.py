"""The depth-first loop over the stack of nodes."""

import numpy as np

from scp.solvers.proofs.tree.ascent import iterate
from scp.solvers.proofs.tree.children import has_room, push_child
from scp.solvers.proofs.tree.lanes import LANES
from scp.solvers.proofs.tree.opening import open_node
from scp.solvers.proofs.tree.state import BEST_BOUND, BOUND, Cutoff, Lanes, Node, Stack
from scp.support.jit import inlined, kernel

PAUSED, EXHAUSTED, FOUND_COVER, ROOT_BOUNDED, STACK_FULL = range(5)


@kernel
def explore(stack: Stack, cutoff: Cutoff, node: Node, lanes: Lanes, last_work: int) -> int:
    """Search until the work is done or the caller is needed, and say which."""
    status = node.status[0]
    # It does not pause among a node's children, or a saved tree would hold them and their parent.
    while status["work"] < last_work or (status["lanes_left"] > 0 and status["iteration"] < 0):
        if status["lanes_left"] == 0:
            if status["waiting"] == 0:
                return EXHAUSTED
            open_node(stack, cutoff, node, lanes)
        elif status["iteration"] >= 0:
            iterate(node, lanes)
        elif not has_room(stack, node):
            return STACK_FULL
        else:
            # The lane that is pushed last is searched first.
            is_root, left = status["root_step"] > 0, status["lanes_left"] - 1
            lane = LANES - 1 - left if status["drops_first"] else left
            lane = _best_lane(node, lanes) if is_root else lane
            status["lanes_left"] = 0 if is_root else left
            is_open = lanes.bounds[BEST_BOUND, lane] <= status["limit"]
            if is_open and push_child(stack, cutoff, node, lanes, lane):
                return FOUND_COVER
            if is_root:
                return ROOT_BOUNDED
    return PAUSED


@inlined
def _best_lane(node: Node, lanes: Lanes) -> int:
    """All lanes of a root hold the same problem, so what one has proved holds in the others."""
    best = 0
    for lane in range(LANES):
        best = lane if lanes.bounds[BOUND, lane] > lanes.bounds[BOUND, best] else best
    for lane in range(LANES):
        bound = max(lanes.bounds[BEST_BOUND, best], lanes.bounds[BEST_BOUND, lane])
        lanes.bounds[BEST_BOUND, best] = bound
    for column in range(np.uint32(node.status[0]["n_columns"])):
        for lane in range(LANES):
            lanes.costs[column, best] = max(lanes.costs[column, best], lanes.costs[column, lane])
    return best
