"""The Lagrangian bound of a node, in whole numbers. Nothing else rules a node or a column out.

`scp.solvers.goals.bounds` has the inequality. It holds for any multipliers and rates, so it does
not matter how they were rounded. The *slack* is what it leaves when both allowances are spent.
"""

import numpy as np

from scp.solvers.goals.tree.fixing import fix
from scp.solvers.goals.tree.rows import MOST_REPEATS
from scp.solvers.goals.tree.state import BUDGET, Tree
from scp.solvers.toolkit.sparse import span
from scp.support.jit import called, inlined

_RANGE = 2.0**60 / MOST_REPEATS  # of each product, and of the sum of the multipliers
_FLOOR = -(2**61)  # a sum that is held here leaves so much slack that nothing is ruled out
_USELESS = 2**63 - 1  # as a reduced cost, it is above any slack


@called
def is_ruled_out(tree: Tree) -> bool:
    """Whether the node has no solution within the allowances. If not, its bound is raised."""
    status, model, path, scratch = tree.status[0], tree.model, tree.path, tree.scratch
    room, spare = status["most_cost"] - status["spent"], status["most_uncovered"] - status["lost"]
    if room < 0 or spare < 0:
        return True
    cost_rate, value_rate, total = _round_multipliers(tree, room)
    for place in range(status["n_free"]):
        column, worth, most_need = path.order[place], 0, 0
        for entry in span(model.matrix.column_starts, column):
            row = model.matrix.column_rows[entry]
            worth += scratch.whole_multipliers[row]
            most_need = max(most_need, path.needs[row])
        cost, loss, reduced = model.costs[column], model.losses[column], _USELESS
        if most_need > 0 and cost <= room and loss <= spare:
            reduced = cost_rate * cost + value_rate * loss - worth
        scratch.whole_reduced_costs[column] = reduced
        total = max(total + min(reduced, 0), _FLOOR)
    status["work"] += status["free_entries"] + 4 * (len(path.needs) + status["n_free"])
    status["slack"] = slack = cost_rate * room + value_rate * spare - total
    rate = value_rate if status["goal"] == BUDGET else cost_rate
    if rate > 0 and total > _FLOOR:
        most = status["most_uncovered"] if status["goal"] == BUDGET else status["most_cost"]
        status["bound"] = max(status["bound"], most - slack // rate)
    status["is_tied"] = slack <= (cost_rate * room + value_rate * spare) >> 20
    return bool(slack < 0)


@inlined
def _round_multipliers(tree: Tree, room: int) -> tuple[int, int, int]:
    """Give the cost rate, the value rate, and the sum of each row's need times its multiplier."""
    status, model, needs = tree.status[0], tree.model, tree.path.needs
    multipliers, last = tree.basis.multipliers, len(needs)
    demand, most_value = 0.0, status["most_uncovered"] + 1
    for row in range(last):
        demand += max(needs[row], 0) * _within(multipliers[row], model.ceilings[row])
        most_value = max(most_value, model.values[row])
    rate = status["least_cost_rate"] + _within(multipliers[last], model.ceilings[last])
    rate *= status["cost_unit"]
    largest = max(demand, rate * (room + 1), status["value_unit"] * most_value)
    value_rate = np.int64(_RANGE / largest * status["value_unit"])
    scale, total = value_rate / status["value_unit"], 0
    for row in range(last):
        whole = np.int64(scale * _within(multipliers[row], model.ceilings[row]))
        whole = min(whole, value_rate * model.values[row]) * (needs[row] > 0)
        tree.scratch.whole_multipliers[row] = whole
        total += whole * needs[row]
    return int(np.int64(scale * rate)), int(value_rate), total


@inlined
def _within(multiplier: float, ceiling: float) -> float:
    """It gives 0 for what is not a number."""
    return min(multiplier, ceiling) if multiplier > 0 else 0.0


@inlined
def fix_by_reduced_costs(tree: Tree) -> tuple[bool, bool]:
    """After ``is_ruled_out``: settle each column whose other choice would use up the slack.

    Say whether the relaxation's solution is lost, and whether the basis needs a refresh.
    """
    status, basis, has_moved, is_stale = tree.status[0], tree.basis, False, False
    for place in range(status["n_free"] - 1, -1, -1):
        column = int(tree.path.order[place])
        reduced = tree.scratch.whole_reduced_costs[column]
        if abs(reduced) > status["slack"]:
            is_stale |= fix(tree, np.int64(column), reduced < 0)
            has_moved |= abs(basis.usages[column]) > 1e-7
    return has_moved, is_stale
