"""Choosing the column to branch on: reliability branching (Achterberg, Koch and Martin 2005).

A column's score comes from what dropping and taking it have gained before. Until it has such a
history, both children are *probed* with a few pivots.
"""

from scp.solvers.goals.tree.simplex import most_loss
from scp.solvers.goals.tree.state import Tree
from scp.solvers.toolkit.sparse import span
from scp.support.jit import inlined

_WHOLE = 1e-4  # a usage so near 0 or 1 counts as that
_RELIABLE = 2  # the gains on each side that make a history
_MOST_MISSES = 6  # the probes in a row that may fail to find a better column


@inlined
def list_candidates(tree: Tree) -> None:
    """The columns with fractional usages, but for skips."""
    status, basis, history, count = tree.status[0], tree.basis, tree.history, 0
    for place in range(status["size"]):
        column = basis.basic[place]
        usage = basis.usages[column]
        if tree.path.is_free[column] and column < status["n_sets"] and _WHOLE < usage < 1 - _WHOLE:
            down, up = _mean_gain(tree, 2 * column), _mean_gain(tree, 2 * column + 1)
            history.candidates[count] = column
            history.scores[count] = score(tree, usage * down, (1 - usage) * up)
            count += 1
    status["n_candidates"], status["best_score"], status["misses"] = count, -1.0, 0


@inlined
def next_to_probe(tree: Tree) -> int:
    """The most promising candidate that has too little history. -1 once the choice is made."""
    status, history = tree.status[0], tree.history
    while status["n_candidates"] > 0 and status["misses"] < _MOST_MISSES:
        best, last = 0, status["n_candidates"] - 1
        for place in range(last + 1):
            best = place if history.scores[place] > history.scores[best] else best
        column, expected = history.candidates[best] + 0, history.scores[best]
        history.candidates[best], history.scores[best] = (
            history.candidates[last],
            history.scores[last],
        )
        status["n_candidates"] = last
        if min(history.counts[2 * column], history.counts[2 * column + 1]) < _RELIABLE:
            return int(column)
        consider(tree, column, expected)
    return -1


@inlined
def consider(tree: Tree, column: int, its_score: float) -> None:
    status = tree.status[0]
    status["misses"] += 1
    if not its_score <= status["best_score"]:
        status["choice"], status["best_score"], status["misses"] = column, its_score, 0


@inlined
def score(tree: Tree, down: float, up: float) -> float:
    gap = max(most_loss(tree) - tree.status[0]["estimate"], 1e-6)
    return float((min(down / gap, 1.5) + 0.01) * (min(up / gap, 1.5) + 0.01))


@inlined
def learn(tree: Tree, column: int, takes: bool, usage: float, gain: float) -> None:
    history, distance = tree.history, 1 - usage if takes else usage
    if _WHOLE < usage < 1 - _WHOLE:
        for place in 2 * column + takes, len(history.gains) - 2 + takes:
            history.gains[place] += max(gain, 0.0) / distance
            history.counts[place] += 1


@inlined
def _mean_gain(tree: Tree, place: int) -> float:
    history = tree.history
    if history.counts[place] == 0:
        place = len(history.gains) - 2 + place % 2
    return float((history.gains[place] + 1e-3) / (history.counts[place] + 1e-3))


@inlined
def largest_column(tree: Tree) -> int:
    """The free column whose cost, or the value of one of whose rows, is most of its allowance.

    Where the floats see no difference, settling such columns leaves numbers that fit a finer scale.
    """
    status, model, best, largest = tree.status[0], tree.model, 0, -1.0
    for place in range(status["n_free"]):
        column, value = tree.path.order[place], 0
        for entry in span(model.matrix.column_starts, column):
            row = model.matrix.column_rows[entry]
            if tree.path.needs[row] > 0 and model.values[row] <= status["most_uncovered"]:
                value = max(value, model.values[row])
        size = model.costs[column] / (status["most_cost"] + 1)
        size += value / (status["most_uncovered"] + 1) + 1e-6 * tree.basis.usages[column]
        if place == 0 or size > largest:
            best, largest = column + 0, size
    status["work"] += status["free_entries"]
    return best
