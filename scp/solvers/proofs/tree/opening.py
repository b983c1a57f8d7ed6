"""Taking a node off the stack, and setting up a child of it in each lane."""

import numpy as np

from scp.solvers.proofs.tree.budget import budget_after
from scp.solvers.proofs.tree.lanes import LANES, VECTOR_BYTES, splat, store
from scp.solvers.proofs.tree.state import (
    BEST_BOUND,
    BOUND,
    DROPPED,
    EARLIER_BOUND,
    RANGE,
    TAKEN_COST,
    Cutoff,
    Lanes,
    Node,
    Stack,
)
from scp.solvers.proofs.tree.styles import WIDE_GAP, style_of
from scp.solvers.toolkit.arrays import Index
from scp.solvers.toolkit.sparse import length, span
from scp.support.jit import inlined

_TINIEST = 5e-324
_FAR_APART = 1000  # a ratio of costs
_CEILING_IN_COSTS = 4  # no multiplier needs to pass the dearest column's cost by much
_LEAST_USAGE = 0.01  # of a column that counts as in use
_AMPLE_COVER = 1.8  # a row with this sum of usages and no multiplier is left out of the ascent


@inlined
def open_node(stack: Stack, cutoff: Cutoff, node: Node, lanes: Lanes) -> None:
    """Pop the top node, and set up its children unless its taken columns now exceed the cutoff."""
    status = node.status[0]
    status["waiting"] -= 1
    stored = stack.nodes[status["waiting"]]
    n_rows, n_columns, n_taken = stored["n_rows"], stored["n_columns"], stored["n_taken"]
    first = stored["first_word"]
    first_multiplier = first + 3 * n_columns + 1
    for number in range(n_taken):
        node.taken[number] = stack.words[first_multiplier + n_rows + number]
    budget = budget_after(cutoff, node.taken, n_taken)
    status["work"] += 2 * (stored["end_word"] - first) + 10 * n_columns + 500
    if budget < 0:
        return
    budget = max(budget, _TINIEST)
    status["n_rows"], status["n_columns"], status["n_taken"] = n_rows, n_columns, n_taken
    status["budget"], status["size"] = budget, stored["size"]
    status["pace"], status["root_step"] = stored["pace"], stored["root_step"]
    is_calm = stored["pace"] == 1 and stored["root_step"] == 0
    status["is_bold"] = is_calm and stored["gap"] < WIDE_GAP
    status["iteration"], status["lanes_left"] = 0, LANES
    status["nodes"] += 1

    dearest = 0.0
    for column in range(n_columns):
        dearest = max(dearest, min(cutoff.costs[stack.words[first + column]], budget))
    share = min(1.0, _CEILING_IN_COSTS * (dearest / budget)) * 1.01
    limit = status["limit"] = np.int64(0.99 * RANGE / (1 + n_rows * share))
    ceiling = np.float32(np.int64(share * limit))
    scale, total = min(stored["budget"] / budget, 1e30) * limit, 0.0
    _choose_slots(stack, node, first)
    for row in range(n_rows):
        slot = node.slots[row]
        if slot >= 0:
            multiplier = min(stack.floats[first_multiplier + row] * scale, float(ceiling))
            store(lanes.multipliers, slot, splat(np.int32(multiplier)))
            store(lanes.ceilings, slot, splat(ceiling))
            store(lanes.shortfalls, slot, splat(0.0))
            total += multiplier
    cheapest_rate = _copy_columns(stack, cutoff, node, lanes, first)
    status["gap"] = stored["gap"] * scale
    _set_steps(node, lanes, max(total / n_rows, cheapest_rate, 1.0))
    _set_branches(cutoff, node, lanes, max(dearest, _TINIEST))


@inlined
def _choose_slots(stack: Stack, node: Node, first: Index) -> None:
    """Count each row's columns in use, in ``by_row``, and give a slot to the rows that matter."""
    status = node.status[0]
    n_rows, n_columns = status["n_rows"], status["n_columns"]
    starts, usages = stack.words[first + n_columns :], stack.floats[first + 2 * n_columns + 1 :]
    multipliers = usages[n_columns:]
    rows = stack.words[first + 3 * n_columns + 1 + n_rows + status["n_taken"] :]
    for row in range(n_rows):
        node.by_row[row], node.row_weights[row] = 0, 0
    for column in range(n_columns):
        usage = usages[column]
        if usage > _LEAST_USAGE:
            for entry in span(starts, column):
                node.by_row[rows[entry]] += 1
                node.row_weights[rows[entry]] += usage
    n_slots, all_matter = 0, status["is_bold"] == 0
    for row in range(n_rows):
        matters = all_matter | (node.row_weights[row] < _AMPLE_COVER) | (multipliers[row] > 0)
        node.slots[row] = n_slots if matters else -1
        n_slots += matters
    status["n_slots"] = n_slots


@inlined
def _copy_columns(stack: Stack, cutoff: Cutoff, node: Node, lanes: Lanes, first: Index) -> float:
    """Copy the matrix and scale its costs. Give the least cost per row of any column."""
    status, words = node.status[0], stack.words
    n_columns, longest = status["n_columns"], len(node.by_length) - 1
    starts = words[first + n_columns :]
    rows = words[first + 3 * n_columns + 1 + status["n_rows"] + status["n_taken"] :]
    # Sort the columns by length, so that the processor predicts where each column's loop ends.
    for size in range(longest + 1):
        node.by_length[size] = 0
    for column in range(n_columns):
        node.by_length[min(length(starts, column), longest)] += 1
    place = 0
    for size in range(longest + 1):
        place, node.by_length[size] = place + int(np.int64(node.by_length[size])), place
    for column in range(n_columns):
        size = min(length(starts, column), longest)
        node.listed[node.by_length[size]] = column
        node.by_length[size] += 1

    filled, cheapest_rate = np.uint32(0), float(status["limit"])
    node.starts[0] = node.slot_starts[0] = slotted = np.uint32(0)
    for place in range(n_columns):
        stored = node.listed[place]
        for entry in span(starts, stored):
            slot = node.slots[rows[entry]]
            node.rows[filled], node.offsets[slotted] = rows[entry], slot * VECTOR_BYTES
            filled, slotted = np.uint32(filled + 1), np.uint32(slotted + (slot >= 0))
        node.slot_starts[place + 1] = slotted
        node.starts[place + 1], node.columns[place] = filled, words[first + stored]
        cost, whole = cutoff.costs[node.columns[place]], DROPPED
        if cost <= status["budget"]:
            # Despite rounding, any columns that fit in the budget sum to less than limit + 1.
            whole = int(cost / status["budget"] * status["limit"])
        cheapest_rate = min(cheapest_rate, whole / max(length(starts, stored), 1))
        usage = splat(stack.floats[first + 2 * n_columns + 1 + stored])
        store(lanes.costs, place, splat(whole))
        store(lanes.reduced_costs, place, splat(0))
        store(lanes.usages, place, usage)
        store(lanes.mean_usages, place, usage)
    return cheapest_rate


@inlined
def _set_steps(node: Node, lanes: Lanes, typical: float) -> None:
    """Size the ascent's steps by the ``typical`` multiplier, and longer where the gap is wide."""
    status, style = node.status[0], style_of(node)
    n_rows, n_columns = status["n_rows"], status["n_columns"]
    relative_gap = min(status["gap"] / (typical * np.sqrt(n_rows)), 3.0) + 0.01
    step = style.step * np.sqrt(np.sqrt(relative_gap))
    usage_step = style.step_product / (step * typical)
    step *= status["pace"]
    usual_length = max(node.starts[n_columns] / max(n_columns, 1), 1.0)
    for column in range(n_columns):
        own_length = length(node.starts, column)
        node.column_steps[column] = usage_step / (
            own_length + style.pooling * (usual_length - own_length)
        )
    for row in range(n_rows):
        node.row_weights[row] = 1 / (node.by_row[row] + 0.65)
        slot = node.slots[row]
        if slot >= 0:
            scale = (1 - style.own_scale) * typical + style.own_scale * lanes.multipliers[slot, 0]
            node.row_steps[slot] = (
                step * scale * style.busy_row / max(node.by_row[row], style.busy_row)
            )


@inlined
def _set_branches(cutoff: Cutoff, node: Node, lanes: Lanes, dearest: float) -> None:
    status = node.status[0]
    for kind in (TAKEN_COST, BOUND, BEST_BOUND, EARLIER_BOUND):
        store(lanes.bounds, kind, splat(0))
    if status["root_step"] > 0:
        status["n_candidates"], step = 0, status["root_step"] / 4
        for lane in range(LANES):
            lanes.step[0, lane], step = step, step * 1.5
        return
    store(lanes.step, 0, splat(1.0))
    count = status["n_candidates"] = _choose_candidates(cutoff, node, lanes, dearest)
    # With costs far apart, a needless dear column taken early would be the last to be undone.
    dearest_candidate, cheapest_candidate = 0.0, dearest
    for lane in range(count):
        cost = cutoff.costs[node.columns[node.candidates[lane]]]
        dearest_candidate = max(dearest_candidate, cost)
        cheapest_candidate = min(cheapest_candidate, cost)
    status["drops_first"] = dearest_candidate > _FAR_APART * cheapest_candidate
    for lane in range(count):
        column = node.candidates[lane]
        lanes.bounds[TAKEN_COST, lane] = lanes.costs[column, lane]
        for entry in span(node.starts, column):
            slot = node.slots[node.rows[entry]]
            if slot >= 0:
                lanes.multipliers[slot, lane], lanes.ceilings[slot, lane] = 0, 0
        for later in range(lane + 1, LANES):
            lanes.costs[column, later] = DROPPED
    for spare in range(count + 1, LANES):
        lanes.bounds[BEST_BOUND, spare] = DROPPED


@inlined
def _choose_candidates(cutoff: Cutoff, node: Node, lanes: Lanes, dearest: float) -> int:
    """The columns to branch on: dear ones of which the LP uses half, in rows with few in use."""
    count = 0
    for column in range(node.status[0]["n_columns"]):
        usage, cost = lanes.usages[column, 0], cutoff.costs[node.columns[column]] / dearest
        score = 0.0
        if usage > _LEAST_USAGE or count < LANES - 1:
            weight = np.float32(0)
            for entry in span(node.starts, column):
                weight += node.row_weights[node.rows[entry]]
            score = (usage + 1e-3) * (1.06 - usage) * weight * weight
            score *= np.sqrt(cost / max(length(node.starts, column), 1))
        is_usable = lanes.costs[column, 0] != DROPPED
        if is_usable and (count < LANES - 1 or score > node.scores[count - 1]):
            place = min(count, LANES - 2)
            count = place + 1
            while place > 0 and node.scores[place - 1] < score:
                node.scores[place] = node.scores[place - 1]
                node.candidates[place] = node.candidates[place - 1]
                place -= 1
            node.scores[place], node.candidates[place] = score, column
    return count
