"""Raising the Lagrangian bound in all lanes at once, and dropping columns by their reduced cost.

The multipliers follow the primal-dual hybrid gradient method (Chambolle and Pock 2011). Its primal
variables are the *usages*: a value from 0 to 1 for each column, which tends to the LP's solution.
A child starts from its parent's multipliers and usages. The iterations on one node are an *ascent*.
"""

from typing import Any

import numpy as np

from scp.solvers.proofs.tree.lanes import (
    LANES,
    as_floats,
    as_integers,
    greatest,
    least,
    load,
    load_at,
    marked,
    select,
    splat,
    store,
    store_at,
)
from scp.solvers.proofs.tree.state import (
    BEST_BOUND,
    BOUND,
    DROPPED,
    EARLIER_BOUND,
    RANGE,
    TAKEN_COST,
    Lanes,
    Node,
)
from scp.solvers.proofs.tree.styles import style_of
from scp.solvers.toolkit.arrays import Array, Index
from scp.support.jit import inlined

_UNROLLED = np.uint64(4)  # entries in one turn of the innermost loops
_ALL_LANES = (1 << LANES) - 1
_REVIEW_EVERY = 4
_ROOT_ITERATIONS = 32
_FEW_ITERATIONS, _MANY_ITERATIONS = 16, 256
_COMMON_DAMPING = 0.77


@inlined
def iterate(node: Node, lanes: Lanes) -> None:
    """Make one iteration. After the last, the bounds and the reduced costs belong together."""
    status = node.status[0]
    n_used = _price(node, lanes)
    status["iteration"] += 1
    status["work"] += 2 * np.int64(node.slot_starts[status["n_columns"]])
    status["work"] += 6 * (status["n_columns"] + status["n_slots"])
    if _should_end(node, lanes):
        status["iteration"] = -1
    else:
        _move_multipliers(node, lanes, n_used)


@inlined
def _price(node: Node, lanes: Lanes) -> int:
    """Work out the reduced costs and the bound, and move the usages. List the columns in use."""
    status, style = node.status[0], style_of(node)
    zero, none, whole = splat(0), splat(0.0), splat(1.0)
    slack = splat(status["limit"]) - load(lanes.bounds, BOUND)
    bound = load(lanes.bounds, TAKEN_COST)
    for row in range(np.uint32(status["n_slots"])):
        bound = bound + load(lanes.multipliers, row)
        store(lanes.shortfalls, row, whole + splat(style.momentum) * load(lanes.shortfalls, row))
    inverse_step, n_used = whole / load(lanes.step, 0), np.uint32(0)
    blend, extrapolation = splat(style.mean_blend), splat(style.extrapolation)
    for column in range(np.uint32(status["n_columns"])):
        # A cover with this column costs at least the last bound plus its last reduced cost.
        too_dear = load(lanes.reduced_costs, column) > slack
        # A plain select here would compile to a masked store, which is slow on some processors.
        cost = greatest(load(lanes.costs, column), select(too_dear, splat(DROPPED), zero))
        store(lanes.costs, column, cost)
        reduced = cost - _sum_over_rows(node, lanes.multipliers, column)
        store(lanes.reduced_costs, column, reduced)
        # The floor prevents overflow. A bound that reaches it stays negative, so it is unused.
        bound = greatest(bound + least(reduced, zero), splat(-RANGE))
        before = load(lanes.usages, column)
        move = as_floats(reduced) * (inverse_step * splat(node.column_steps[column]))
        usage = least(greatest(before - move, none), whole)
        mean = load(lanes.mean_usages, column)
        store(lanes.usages, column, usage)
        store(lanes.mean_usages, column, mean + blend * (usage - mean))
        store(lanes.extrapolated_usages, column, usage + extrapolation * (usage - before))
        node.listed[n_used] = column
        n_used = np.uint32(n_used + (marked(usage + before > none) != 0))
    store(lanes.bounds, BOUND, bound)
    store(lanes.bounds, BEST_BOUND, greatest(load(lanes.bounds, BEST_BOUND), bound))
    return int(n_used)


@inlined
def _should_end(node: Node, lanes: Lanes) -> bool:
    """End when every lane is pruned, or after a set number of iterations.

    That number is greater while some lane is on course to be pruned. A root's lanes all hold the
    same problem, so there one pruned lane is enough.
    """
    status, style = node.status[0], style_of(node)
    best, limit = load(lanes.bounds, BEST_BOUND), splat(status["limit"])
    pruned, iteration = marked(best > limit), status["iteration"]
    if status["root_step"] > 0:
        return bool(pruned != 0 or iteration == _ROOT_ITERATIONS)
    if pruned == _ALL_LANES or iteration % _REVIEW_EVERY != 0:
        return bool(pruned == _ALL_LANES)
    rise = as_floats(best - load(lanes.bounds, EARLIER_BOUND))
    store(lanes.bounds, EARLIER_BOUND, best)
    hopeful = marked(rise * splat(style.optimism) > as_floats(limit - best)) & ~pruned
    # Large nodes get more iterations: they converge slowly, and branching badly there costs most.
    usual = min(
        max(status["n_columns"] // style.columns_per_iteration, _FEW_ITERATIONS), _MANY_ITERATIONS
    )
    return bool(iteration >= (usual if hopeful == 0 else style.extension * usual))


@inlined
def _move_multipliers(node: Node, lanes: Lanes, n_used: int) -> None:
    status, style, none = node.status[0], style_of(node), splat(0.0)
    for place in range(np.uint32(n_used)):
        column = node.listed[place]
        _take_from_rows(node, lanes.shortfalls, column, load(lanes.extrapolated_usages, column))
    # A move that all multipliers share is the first to overshoot. Damping it allows longer steps.
    total, count = none, splat(1e-3)
    for row in range(np.uint32(status["n_slots"])):
        priced = load(lanes.multipliers, row) > splat(0)
        total = total + select(priced, load(lanes.shortfalls, row), none)
        count = count + select(priced, splat(1.0), none)
    common, step = splat(_COMMON_DAMPING) * total / count, load(lanes.step, 0)
    for row in range(np.uint32(status["n_slots"])):
        move = (load(lanes.shortfalls, row) - common) * (step * splat(node.row_steps[row]))
        moved = greatest(as_floats(load(lanes.multipliers, row)) + move, none)
        store(lanes.multipliers, row, as_integers(least(moved, load(lanes.ceilings, row))))
    # Steps start long: the reduced costs then vary widely, so more columns get dropped.
    if status["root_step"] == 0:
        store(lanes.step, 0, greatest(step * splat(style.step_decay), splat(style.least_step)))


@inlined
def _sum_over_rows(node: Node, by_row: Array, column: Index) -> Any:
    entry, end, total = (
        np.uint64(node.slot_starts[column]),
        np.uint64(node.slot_starts[column + 1]),
        splat(0),
    )
    while entry + _UNROLLED <= end:
        for ahead in range(_UNROLLED):
            total = total + load_at(by_row, node.offsets[entry + ahead])
        entry += _UNROLLED
    for rest in range(entry, end):
        total = total + load_at(by_row, node.offsets[rest])
    return total


@inlined
def _take_from_rows(node: Node, by_row: Array, column: Index, amount: Any) -> None:
    entry, end = np.uint64(node.slot_starts[column]), np.uint64(node.slot_starts[column + 1])
    while entry + _UNROLLED <= end:
        for ahead in range(_UNROLLED):
            offset = node.offsets[entry + ahead]
            store_at(by_row, offset, load_at(by_row, offset) - amount)
        entry += _UNROLLED
    for rest in range(entry, end):
        store_at(by_row, node.offsets[rest], load_at(by_row, node.offsets[rest]) - amount)
