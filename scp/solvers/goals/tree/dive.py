"""The depth-first search below one node. It can pause after any pivot."""

import numpy as np

from scp.solvers.goals.tree.branching import (
    consider,
    largest_column,
    learn,
    list_candidates,
    next_to_probe,
    score,
)
from scp.solvers.goals.tree.certificate import fix_by_reduced_costs, is_ruled_out
from scp.solvers.goals.tree.fixing import fix
from scp.solvers.goals.tree.simplex import (
    CUT_OFF,
    GOES_ON,
    OUTGROWN,
    loss_estimate,
    refresh,
    step,
)
from scp.solvers.goals.tree.snapshots import restore, save, snapshot_cells
from scp.solvers.goals.tree.state import Tree
from scp.solvers.toolkit.sparse import span
from scp.support.jit import inlined, kernel

# The phases. From WHOLE on, it is the caller's turn.
START, SOLVE, JUDGE, JUDGE_AGAIN, CHOOSE, PROBE_DOWN, PROBE_UP, BRANCH, CLOSE = range(9)
WHOLE = 9
"""The usages are whole, and may be a solution. Go on with JUDGE_AGAIN."""
LEAF = 10
"""No column is free, and the taken ones may be a solution. Go on with CLOSE."""
REFIT = 11
"""So little of an allowance is left that the node needs a finer scale. Go on with CLOSE."""
DEEP = 12
"""The dive may go no deeper. The node stays open, and the dive ends."""
ENDED, STUCK = 13, 14

_PROBE_PIVOTS = 15
_PIVOTS_PER_VARIABLE = 20  # beyond these, the simplex method may be going in circles


@kernel
def dive(tree: Tree, work: int) -> None:
    status = tree.status[0]
    end = status["work"] + work
    while status["phase"] < WHOLE and status["work"] < end:
        phase = status["phase"]
        if phase == START:
            refresh(tree)
            phase = _begin(tree, SOLVE)
        elif phase == SOLVE:
            phase = _solve(tree)
        elif phase <= JUDGE_AGAIN:
            phase = _judge(tree, phase == JUDGE)
        elif phase == CHOOSE:
            phase = _choose(tree)
        elif phase <= PROBE_UP:
            phase = _probe(tree, phase == PROBE_UP)
        else:
            phase = _next_child(tree, phase == CLOSE)
        status["phase"] = phase


@inlined
def _begin(tree: Tree, phase: int) -> int:
    tree.status[0]["pivots"], tree.status[0]["heeds_cutoff"] = 0, True
    return phase


@inlined
def _solve(tree: Tree) -> int:
    status = tree.status[0]
    outcome = step(tree)
    if outcome == GOES_ON and status["pivots"] < _PIVOTS_PER_VARIABLE * len(tree.basis.places):
        return SOLVE
    if outcome == OUTGROWN:
        return STUCK
    if status["depth"] > 0:
        parent = tree.path.frames[status["depth"] - 1]
        gain = loss_estimate(tree) - parent["estimate"]
        learn(tree, parent["column"], parent["takes"] != 0, parent["usage"], gain)
        parent["usage"] = 0  # so that solving again teaches nothing
    if outcome == CUT_OFF:
        status["heeds_cutoff"] = False
        return CLOSE if is_ruled_out(tree) else SOLVE
    return JUDGE


@inlined
def _judge(tree: Tree, may_offer: bool) -> int:
    status = tree.status[0]
    if is_ruled_out(tree):
        return CLOSE
    has_moved, is_stale = fix_by_reduced_costs(tree)
    if status["n_free"] == 0:
        return LEAF
    if has_moved:
        return START if is_stale else _begin(tree, SOLVE)
    status["estimate"] = loss_estimate(tree)
    list_candidates(tree)
    if status["n_candidates"] == 0 and may_offer:
        return WHOLE
    if _needs_finer_scale(tree):
        return REFIT
    cells = tree.path.frames[status["depth"]]["snapshot"] + snapshot_cells(tree)
    if cells > len(tree.path.snapshots) or status["depth"] == status["most_depth"]:
        return DEEP
    save(tree)
    is_coarse = max(status["cost_refit"], status["value_refit"]) >= 0
    if status["n_candidates"] == 0 or (is_coarse and status["is_tied"]):
        status["choice"] = largest_column(tree)
        return BRANCH
    return CHOOSE


@inlined
def _needs_finer_scale(tree: Tree) -> bool:
    status, matrix = tree.status[0], tree.model.matrix
    spare = status["most_uncovered"] - status["lost"]
    if status["most_cost"] - status["spent"] < status["cost_refit"]:
        return True
    if status["value_refit"] < 0:
        return False
    for row in range(status["n_elements"]):
        if tree.path.needs[row] > 0:
            for entry in span(matrix.row_starts, row):
                if tree.path.is_free[matrix.row_columns[entry]]:
                    break
            else:
                spare -= tree.model.values[row]
    return bool(spare < status["value_refit"])


@inlined
def _choose(tree: Tree) -> int:
    status = tree.status[0]
    status["candidate"] = next_to_probe(tree)
    if status["candidate"] < 0:
        return BRANCH
    fix(tree, status["candidate"], np.bool_(False))
    return _begin(tree, PROBE_DOWN)


@inlined
def _probe(tree: Tree, takes: bool) -> int:
    status = tree.status[0]
    outcome = step(tree)
    if outcome == GOES_ON and status["pivots"] < _PROBE_PIVOTS:
        return PROBE_UP if takes else PROBE_DOWN
    column, gain, bound = status["candidate"], loss_estimate(tree), status["bound"]
    gain -= status["estimate"]
    is_closed = outcome == CUT_OFF and is_ruled_out(tree)
    status["bound"] = bound
    restore(tree)
    learn(tree, column, takes, tree.basis.usages[column], gain)
    if is_closed or not takes:
        fix(tree, column, not takes)
        status["down_gain"] = gain
        return _begin(tree, SOLVE if is_closed else PROBE_UP)
    consider(tree, column, score(tree, status["down_gain"], gain))
    return CHOOSE


@inlined
def _next_child(tree: Tree, backtracks: bool) -> int:
    """Go to the node's first child, or else to the deepest second child that is still open."""
    status, frames = tree.status[0], tree.path.frames
    if backtracks:
        while status["depth"] > 0 and frames[status["depth"] - 1]["is_last"]:
            status["depth"] -= 1
        if status["depth"] == 0 or status["work"] > status["dive_end"]:
            return ENDED
        status["depth"] -= 1
        restore(tree)
    frame = frames[status["depth"]]
    if not backtracks:
        frame["column"], frame["bound"] = status["choice"], status["bound"]
        frame["estimate"] = status["estimate"]
    frame["usage"], frame["is_last"] = tree.basis.usages[frame["column"]], backtracks
    frame["takes"] = not frame["takes"] if backtracks else frame["usage"] > 0.3
    status["bound"] = frame["bound"]
    status["depth"] += 1
    status["nodes"] += 1
    return START if fix(tree, frame["column"], frame["takes"] != 0) else _begin(tree, SOLVE)
