"""Pushing a lane that was not pruned onto the stack, as a node of its own.

The new node leaves out the columns that the lane took or dropped, and the rows that it covered.
"""

import numpy as np

from scp.solvers.proofs.tree.budget import budget_after
from scp.solvers.proofs.tree.lanes import LANES
from scp.solvers.proofs.tree.state import BEST_BOUND, BOUND, LEAST_PACE, Cutoff, Lanes, Node, Stack
from scp.solvers.toolkit.arrays import Index
from scp.solvers.toolkit.sparse import span
from scp.support.jit import inlined

_COVERED = -(1 << 30)  # stays negative however many columns are counted on top
_SWING = 0.7  # an ascent that ends below this share of its best bound has swung


@inlined
def free_word(stack: Stack, node: Node) -> int:
    waiting = node.status[0]["waiting"]
    return int(stack.nodes[waiting - 1]["end_word"]) if waiting > 0 else 0


@inlined
def has_room(stack: Stack, node: Node) -> bool:
    status = node.status[0]
    words = 3 * status["n_columns"] + status["n_rows"] + status["n_taken"] + 2
    words += np.int64(node.starts[status["n_columns"]])
    has_words = free_word(stack, node) + words <= len(stack.words)
    return bool(has_words and status["waiting"] < len(stack.nodes))


@inlined
def push_child(stack: Stack, cutoff: Cutoff, node: Node, lanes: Lanes, lane: Index) -> bool:
    """Push the lane's child, unless it is infeasible, over the cutoff, or has no rows left.

    Return True if it has no rows left. `node.taken` is then a cover within the cutoff.
    """
    status = node.status[0]
    status["work"] += 3 * np.int64(node.starts[status["n_columns"]]) + 8 * status["n_columns"]
    for row in range(status["n_rows"]):
        node.by_row[row] = 0
    n_kept, n_taken = _sort_out_columns(cutoff, node, lanes, lane)
    for row in range(status["n_rows"]):
        if node.by_row[row] == 0:
            return False
        if node.by_row[row] == 1:
            n_taken = _take(node, node.last_columns[row], n_taken)
    if budget_after(cutoff, node.taken, n_taken) < 0:
        return False
    n_rows = 0
    for row in range(status["n_rows"]):
        is_open = node.by_row[row] > 0
        node.by_row[row] = n_rows if is_open else -1
        n_rows += is_open
    if n_rows == 0:
        status["n_found"] = n_taken
        return True
    _write_child(stack, node, lanes, lane, n_rows, n_kept, n_taken)
    return False


@inlined
def _sort_out_columns(cutoff: Cutoff, node: Node, lanes: Lanes, lane: Index) -> tuple[int, int]:
    """Reduced-cost fixing: take the columns that must be taken, and list those still undecided."""
    status = node.status[0]
    bound = lanes.bounds[BOUND, lane]
    slack = status["limit"] - bound
    branch = np.int64(node.candidates[lane]) if lane < status["n_candidates"] else -1
    n_kept, n_taken = 0, status["n_taken"]
    for column in range(status["n_columns"]):
        reduced = lanes.reduced_costs[column, lane]
        needed = (-reduced > slack) & (bound >= 0)
        if needed | (column == branch) | (cutoff.costs[node.columns[column]] == 0):
            n_taken = _take(node, column, n_taken)
        else:
            node.listed[n_kept] = column
            n_kept += (reduced <= slack) & (lanes.costs[column, lane] <= status["limit"])
    for place in range(n_kept):
        kept = node.listed[place]
        for entry in span(node.starts, kept):
            node.by_row[node.rows[entry]] += 1
            node.last_columns[node.rows[entry]] = kept
    return n_kept, n_taken


@inlined
def _take(node: Node, column: Index, n_taken: int) -> int:
    node.taken[n_taken] = node.columns[column]
    for entry in span(node.starts, column):
        node.by_row[node.rows[entry]] = _COVERED
    return n_taken + 1


@inlined
def _write_child(
    stack: Stack, node: Node, lanes: Lanes, lane: Index, n_rows: int, n_kept: int, n_taken: int
) -> None:
    """``node.by_row`` holds each row's index in the child, or -1."""
    status, words, floats = node.status[0], stack.words, stack.floats
    n_columns = 0
    for place in range(n_kept):
        column = node.listed[place]
        node.listed[n_columns] = column
        for entry in span(node.starts, column):
            if node.by_row[node.rows[entry]] >= 0:
                n_columns += 1
                break
    first = free_word(stack, node)
    first_multiplier = first + 3 * n_columns + 1
    for row in range(status["n_rows"]):
        if node.by_row[row] >= 0:
            slot = node.slots[row]
            share = lanes.multipliers[slot, lane] / status["limit"] if slot >= 0 else 0.0
            floats[first_multiplier + node.by_row[row]] = share
    for number in range(n_taken):
        words[first_multiplier + n_rows + number] = node.taken[number]
    rows, filled = words[first_multiplier + n_rows + n_taken :], np.uint32(0)
    words[first + n_columns] = 0
    for place in range(n_columns):
        column = node.listed[place]
        for entry in span(node.starts, column):
            rows[filled] = index = node.by_row[node.rows[entry]]
            filled = np.uint32(filled + (index >= 0))
        words[first + place] = node.columns[column]
        words[first + n_columns + place + 1] = filled
        floats[first + 2 * n_columns + 1 + place] = lanes.mean_usages[column, lane]

    child = stack.nodes[status["waiting"]]
    status["waiting"] += 1
    child["first_word"] = first
    child["end_word"] = first_multiplier + n_rows + n_taken + np.int64(filled)
    child["n_rows"], child["n_columns"], child["n_taken"] = n_rows, n_columns, n_taken
    child["budget"], child["gap"] = status["budget"], _gap(node, lanes, lane)
    child["size"] = status["size"] * _share_of_tree(node, lanes, lane)
    child["pace"] = _pace(node, lanes, lane)
    child["root_step"] = lanes.step[0, lane] if status["root_step"] > 0 else 0.0


@inlined
def _pace(node: Node, lanes: Lanes, lane: Index) -> float:
    """Shorten the steps below a lane whose ascent swung out of control.

    That happens where many columns are alike and none was dropped, as under a poor cover. Children
    inherit the swing, so without this their whole subtree would have no bound.
    """
    status = node.status[0]
    swung = lanes.bounds[BOUND, lane] < _SWING * lanes.bounds[BEST_BOUND, lane]
    if swung and status["root_step"] == 0 and status["pace"] > LEAST_PACE:
        return float(status["pace"] / 2)
    return float(status["pace"])


@inlined
def _gap(node: Node, lanes: Lanes, lane: Index) -> float:
    return float(max(1 - (lanes.bounds[BEST_BOUND, lane] - 1) / node.status[0]["limit"], 0.0))


@inlined
def _share_of_tree(node: Node, lanes: Lanes, lane: Index) -> float:
    """A guess at this child's share of its parent's subtree. It grows steeply with the gap."""
    if node.status[0]["root_step"] > 0:
        return 1.0
    total, own = 1e-300, 0.0
    for sibling in range(LANES):
        gap = _gap(node, lanes, sibling)
        weight = gap * gap * gap * gap
        total, own = total + weight, weight if sibling == lane else own
    return own / total
