"""The dual simplex method on a node's linear relaxation, with long steps over the columns' bounds.

A row may stay short, at the price of its ceiling, so every node has a solution and every basis is
a start. Under `times` the objective is the cost. Otherwise it is the value left uncovered, with
the cost held to the *spending*. Under `at_least` that rises for as long as too much is left.

Nothing here needs to be right for a proof to hold.
"""

from scp.solvers.goals.tree.inverse import (
    add_column,
    exchange,
    find_shares,
    settle,
    sum_over_column,
)
from scp.solvers.goals.tree.state import AT_LEAST, BUDGET, TIMES, Tree
from scp.solvers.toolkit.sparse import length, span
from scp.support.jit import called, inlined

GOES_ON, SOLVED, CUT_OFF, OUTGROWN = range(4)
_PRIMAL_TOLERANCE, _DUAL_TOLERANCE, _LEAST_PIVOT = 1e-7, 1e-9, 1e-6


@called
def refresh(tree: Tree) -> None:
    """Work out all that follows from the multipliers and the node."""
    status, basis, path = tree.status[0], tree.basis, tree.path
    last, least_rate = len(path.needs), status["least_cost_rate"]
    room = status["spending"] - status["spent"] * status["cost_unit"]
    basis.surpluses[last] = 1e30 if status["goal"] == TIMES else room
    objective = (
        status["lost"] * status["value_unit"] - (basis.multipliers[last] + least_rate) * room
    )
    for row in range(last):
        basis.surpluses[row] = -path.needs[row]
        objective += path.needs[row] * basis.multipliers[row]
    for column in range(len(basis.usages)):
        basis.usages[column] = basis.reduced_costs[column] = 0
        if path.is_free[column] and basis.places[column] < 0:
            worth = sum_over_column(tree, basis.multipliers, column)
            basis.reduced_costs[column] = tree.model.prices[column] - worth
            if basis.reduced_costs[column] < 0:
                objective += basis.reduced_costs[column]
                basis.usages[column] = 1
                add_column(tree, basis.surpluses, column, 1.0)
    status["objective"] = objective
    status["work"] += status["free_entries"] + len(basis.places)
    settle(tree)


@inlined
def loss_estimate(tree: Tree) -> float:
    """The relaxation's bound, in the tree's grains."""
    status = tree.status[0]
    if status["goal"] == BUDGET:
        return float(status["objective"] / status["value_unit"])
    amount = status["objective"] if status["goal"] == TIMES else status["spending"]
    return float(amount / status["cost_unit"])


@inlined
def most_loss(tree: Tree) -> int:
    status = tree.status[0]
    return int(status["most_uncovered"] if status["goal"] == BUDGET else status["most_cost"])


@called
def step(tree: Tree) -> int:
    """Make one pivot, unless the node is solved or its bound seems to rule it out."""
    status, basis = tree.status[0], tree.basis
    if status["heeds_cutoff"] and loss_estimate(tree) > most_loss(tree) * (1 + 1e-9) + 1e-6:
        return CUT_OFF
    if status["size"] + 2 > len(basis.basic):
        return OUTGROWN
    status["work"] += 3 * (len(basis.sides) + status["n_free"]) + 12 * status["size"] + 100
    leaving, shortfall = _most_violated(tree)
    if leaving < 0:
        return SOLVED
    status["pivots"] += 1
    if not _pivot(tree, leaving, shortfall):
        _forget_basis(tree)
    if status["goal"] == AT_LEAST:
        _raise_spending(tree)
    settle(tree)
    return GOES_ON


@inlined
def _most_violated(tree: Tree) -> tuple[int, float]:
    """The variable to leave the basis, and how far it has to rise."""
    basis, leaving, best, shortfall = tree.basis, -1, 0.0, 0.0
    for place in range(tree.status[0]["size"]):
        column = basis.basic[place]
        usage = basis.usages[column]
        wrong = max(max(-usage, usage - tree.path.is_free[column]), _PRIMAL_TOLERANCE)
        if (wrong > _PRIMAL_TOLERANCE) & (wrong * wrong > best * basis.column_norms[place]):
            leaving, best = int(column), wrong * wrong / basis.column_norms[place]
            shortfall = wrong if usage < 0 else -wrong
    for row in range(len(basis.sides)):
        wrong = -basis.sides[row] * basis.surpluses[row]
        if (wrong - _PRIMAL_TOLERANCE) * abs(wrong) > best * basis.row_norms[row]:
            leaving, best = len(basis.usages) + row, wrong * wrong / basis.row_norms[row]
            shortfall = -basis.surpluses[row]
    return leaving, shortfall


@inlined
def _pivot(tree: Tree, leaving: int, shortfall: float) -> bool:
    status, basis, scratch = tree.status[0], tree.basis, tree.scratch
    n_columns, sign = len(basis.usages), 1.0 if shortfall > 0 else -1.0
    find_shares(tree, leaving)
    _find_rates(tree, leaving, sign)
    entering, distance = _ratio_test(tree, _list_stops(tree, leaving), abs(shortfall))
    rate = 0.0
    if entering >= 0:
        row = entering - n_columns
        rate = scratch.column_rates[entering] if row < 0 else -scratch.row_rates[row]
    for place in range(status["n_free"]):
        column = tree.path.order[place]
        basis.reduced_costs[column] -= distance * scratch.column_rates[column]
    for row in range(len(basis.sides)):
        basis.multipliers[row] += distance * scratch.row_rates[row]
        scratch.row_rates[row] = 0
    if entering < 0:
        return False
    if leaving < n_columns:
        usage = 1.0 * (sign < 0 and tree.path.is_free[leaving])
        add_column(tree, basis.surpluses, leaving, usage - basis.usages[leaving])
        basis.usages[leaving], basis.reduced_costs[leaving] = usage, sign * distance
    else:
        basis.sides[leaving - n_columns] = 0
    if entering >= n_columns:
        row = entering - n_columns
        basis.sides[row] = 1 if rate > 0 else -1
        basis.multipliers[row] = 0 if rate > 0 else tree.model.ceilings[row]
    return entering == leaving or exchange(tree, leaving, entering, sign * rate)


@inlined
def _find_rates(tree: Tree, leaving: int, sign: float) -> None:
    """By columns or by rows, whichever visits fewer entries. A basic column's rate is 0."""
    status, basis, scratch, matrix = tree.status[0], tree.basis, tree.scratch, tree.model.matrix
    rates, last, entries = scratch.row_rates, len(tree.path.needs), 0
    for place in range(status["size"]):
        row = basis.tight[place]
        rates[row] = -sign * scratch.shares[place]
        if row != last:
            entries += (rates[row] != 0) * length(matrix.row_starts, row)
    if leaving >= len(basis.usages):
        rates[leaving - len(basis.usages)] = sign
    by_rows = entries < status["free_entries"] + 4 * status["n_free"]
    for place in range(status["n_free"]):
        column = tree.path.order[place]
        if by_rows:
            scratch.column_rates[column] = -rates[last] * tree.model.weights[column]
        elif basis.places[column] < 0:
            scratch.column_rates[column] = sum_over_column(tree, rates, column)
    for row in range(last if by_rows else 0):
        rate = rates[row]
        if rate != 0:
            for entry in span(matrix.row_starts, row):
                scratch.column_rates[matrix.row_columns[entry]] += rate
    for place in range(status["size"]):
        scratch.column_rates[basis.basic[place]] = 0
    status["work"] += (entries if by_rows else status["free_entries"]) // 2


@inlined
def _list_stops(tree: Tree, leaving: int) -> int:
    """List the multipliers that near a limit, and the reduced costs that reach 0 before those."""
    status, basis, scratch = tree.status[0], tree.basis, tree.scratch
    n_columns, count, reach = len(basis.usages), 0, 1e300
    for place in range(status["size"] + (leaving >= n_columns)):
        row = basis.tight[place] + 0 if place < status["size"] else leaving - n_columns
        rate, multiplier = scratch.row_rates[row], basis.multipliers[row]
        room = multiplier if rate < 0 else tree.model.ceilings[row] - multiplier
        scratch.stops[count], scratch.stop_rooms[count] = n_columns + row, room
        scratch.stop_rates[count] = abs(rate)
        if (abs(rate) > _LEAST_PIVOT) & (room <= reach * abs(rate)):
            reach, count = min(reach, (max(room, 0.0) + _DUAL_TOLERANCE) / abs(rate)), count + 1
    for place in range(status["n_free"]):
        column = tree.path.order[place]
        side = 1 - 2 * basis.usages[column]
        rate, room = side * scratch.column_rates[column], side * basis.reduced_costs[column]
        scratch.stops[count], scratch.stop_rooms[count] = column, room
        scratch.stop_rates[count] = rate
        count += (rate > _LEAST_PIVOT) & (room <= reach * rate)
    return count


@inlined
def _ratio_test(tree: Tree, count: int, slope: float) -> tuple[int, float]:
    """Flip columns to their other bound while the objective still rises beyond them.

    Among stops that nearly tie, the greatest pivot enters (Harris 1973). Give it, and the step.
    """
    status, basis, scratch = tree.status[0], tree.basis, tree.scratch
    stops, rooms, rates = scratch.stops, scratch.stop_rooms, scratch.stop_rates
    while count > 0:
        reach, best, fall = 1e300, -1, 0.0
        for place in range(count):
            if rooms[place] + _DUAL_TOLERANCE < reach * rates[place]:
                reach = (max(rooms[place], 0.0) + _DUAL_TOLERANCE) / rates[place]
        for place in range(count):
            if rooms[place] <= reach * rates[place]:
                fall += rates[place] if stops[place] < len(basis.usages) else 1e300
                if best < 0 or rates[place] > rates[best]:
                    best = place
        status["work"] += count
        if best < 0:
            break
        if fall >= slope - _PRIMAL_TOLERANCE:
            distance = max(rooms[best], 0.0) / rates[best]
            status["objective"] += distance * slope
            return int(stops[best]), float(distance)
        slope -= fall
        for place in range(count - 1, -1, -1):
            if rooms[place] <= reach * rates[place]:
                column = stops[place]
                change = 1 - 2 * basis.usages[column]
                basis.usages[column] += change
                add_column(tree, basis.surpluses, column, change)
                status["objective"] += rooms[place]
                count -= 1
                stops[place], rooms[place], rates[place] = stops[count], rooms[count], rates[count]
    return -1, 0.0


@inlined
def _raise_spending(tree: Tree) -> None:
    """Up to where the multipliers no longer show that too much is left uncovered."""
    status, basis, last = tree.status[0], tree.basis, len(tree.path.needs)
    rate = basis.multipliers[last] + status["least_cost_rate"]
    excess = status["objective"] - status["most_uncovered"] * status["value_unit"]
    most = (status["most_cost"] * (1 + 1e-6) + 0.5) * status["cost_unit"]
    rise = min(excess / rate, most - status["spending"])
    if rise > 0:
        status["spending"] += rise
        status["objective"] -= rise * rate
        basis.surpluses[last] += rise


@inlined
def _forget_basis(tree: Tree) -> None:
    basis, model = tree.basis, tree.model
    for variable in range(len(basis.places)):
        basis.places[variable] = -1
    for row in range(len(basis.sides)):
        basis.sides[row], basis.row_norms[row] = model.first_sides[row], model.metric[row]
        basis.multipliers[row] = model.ceilings[row] * (basis.sides[row] < 0)
    tree.status[0]["size"] = 0
    refresh(tree)
