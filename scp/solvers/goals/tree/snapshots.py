"""Keeping a node's basis while the search is below it. The snapshots lie end to end."""

import numpy as np

from scp.solvers.goals.tree.blocks import copy_line, padded
from scp.solvers.goals.tree.fixing import free_again
from scp.solvers.goals.tree.state import Tree
from scp.support.jit import called, inlined

_HEAD = 8


@inlined
def snapshot_cells(tree: Tree) -> int:
    status = tree.status[0]
    size, vectors = status["size"], 4 * len(tree.basis.sides) + 3 * status["n_free"]
    return int(_HEAD + size * padded(size) + padded(4 * size + vectors))


@inlined
def save(tree: Tree) -> None:
    status, basis, path = tree.status[0], tree.basis, tree.path
    frame, cells, size = path.frames[status["depth"]], path.snapshots, status["size"]
    frame["n_free"], at = status["n_free"], frame["snapshot"]
    path.frames[status["depth"] + 1]["snapshot"] = at + snapshot_cells(tree)
    cells[at], cells[at + 1], cells[at + 2] = size, status["objective"], status["spending"]
    at += _HEAD
    for place in range(size):
        copy_line(cells, at, basis.inverse, place * status["stride"], size)
        at += padded(size)
    for place in range(size):
        cells[at], cells[at + 1] = basis.basic[place], basis.tight[place]
        cells[at + 2], cells[at + 3] = basis.usages[basis.basic[place]], basis.column_norms[place]
        at += 4
    for place in range(status["n_free"]):
        column = path.order[place]
        cells[at], cells[at + 1] = column, basis.usages[column]
        cells[at + 2] = basis.reduced_costs[column]
        at += 3
    for by_row in basis.multipliers, basis.surpluses, basis.sides, basis.row_norms:
        for row in range(len(by_row)):
            cells[np.uint64(at + row)] = by_row[row]
        at += len(by_row)
    status["work"] += snapshot_cells(tree) >> 2


@called
def restore(tree: Tree) -> None:
    """Go back to the node that was saved at this depth."""
    status, basis, path = tree.status[0], tree.basis, tree.path
    frame, cells, n_columns = path.frames[status["depth"]], path.snapshots, len(basis.usages)
    free_again(tree, frame["n_free"])
    for place in range(status["size"]):
        basis.places[basis.basic[place]] = basis.places[n_columns + basis.tight[place]] = -1
        basis.usages[basis.basic[place]] = 0
    at = frame["snapshot"]
    size = status["size"] = int(cells[at])
    status["objective"], status["spending"] = cells[at + 1], cells[at + 2]
    at += _HEAD
    for place in range(size):
        copy_line(basis.inverse, place * status["stride"], cells, at, size)
        at += padded(size)
    for place in range(size):
        column, row = int(cells[at]), int(cells[at + 1])
        basis.basic[place], basis.tight[place] = column, row
        basis.places[column] = basis.places[n_columns + row] = place
        basis.usages[column], basis.column_norms[place] = cells[at + 2], cells[at + 3]
        at += 4
    for _ in range(status["n_free"]):
        free = np.uint32(cells[at])
        basis.usages[free], basis.reduced_costs[free] = cells[at + 1], cells[at + 2]
        at += 3
    for by_row in basis.multipliers, basis.surpluses, basis.sides, basis.row_norms:
        for row in range(len(by_row)):
            by_row[row] = cells[np.uint64(at + row)]
        at += len(by_row)
    status["work"] += snapshot_cells(tree) >> 2
