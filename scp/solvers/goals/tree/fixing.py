"""Taking and dropping columns, and undoing that."""

from scp.solvers.goals.tree.state import Tree
from scp.solvers.toolkit.arrays import Index
from scp.solvers.toolkit.sparse import length, span
from scp.support.jit import called, inlined


@called
def fix(tree: Tree, column: Index, takes: Index) -> bool:
    """Say whether the basis needs a ``refresh``, because the column was at its other bound."""
    status, path, basis = tree.status[0], tree.path, tree.basis
    status["n_free"] -= 1
    last, rank = path.order[status["n_free"]], path.ranks[column]
    path.order[rank], path.ranks[last] = last, rank
    path.order[status["n_free"]], path.ranks[column] = column, status["n_free"]
    path.is_free[column], path.is_taken[column] = False, takes
    _count(tree, column, 1)
    basis.usages[column] -= takes
    return bool(basis.places[column] < 0 and basis.usages[column] != 0)


@inlined
def free_again(tree: Tree, n_free: int) -> None:
    """Undo the latest fixings, until so many columns are free."""
    status, path = tree.status[0], tree.path
    for place in range(status["n_free"], n_free):
        column = path.order[place]
        _count(tree, column, -1)
        path.is_free[column], path.is_taken[column] = True, False
    status["n_free"] = n_free


@inlined
def _count(tree: Tree, column: Index, sign: int) -> None:
    status, matrix = tree.status[0], tree.model.matrix
    status["free_entries"] -= sign * length(matrix.column_starts, column)
    if tree.path.is_taken[column]:
        status["spent"] += sign * tree.model.costs[column]
        status["lost"] += sign * tree.model.losses[column]
        for entry in span(matrix.column_starts, column):
            tree.path.needs[matrix.column_rows[entry]] -= sign
