"""The inverse of the basis, held as a dense table.

Only tight rows and basic columns are in it. They are few beside all rows, so updating the table
with vector instructions is quicker than solving with sparse factors.
"""

import numpy as np

from scp.solvers.goals.tree.blocks import add_line, copy_line, padded
from scp.solvers.goals.tree.state import BLOCK, Tree
from scp.solvers.toolkit.arrays import Array, Index
from scp.solvers.toolkit.sparse import length, span
from scp.support.jit import called, inlined

NOISE = 1e-11  # anything smaller counts as 0, which keeps the table sparse


@inlined
def add_column(tree: Tree, by_row: Array, column: Index, amount: float) -> None:
    matrix = tree.model.matrix
    for entry in span(matrix.column_starts, column):
        by_row[matrix.column_rows[entry]] += amount
    by_row[len(by_row) - 1] -= amount * tree.model.weights[column]


@inlined
def sum_over_column(tree: Tree, by_row: Array, column: Index) -> float:
    matrix, total = tree.model.matrix, -by_row[len(by_row) - 1] * tree.model.weights[column]
    for entry in span(matrix.column_starts, column):
        total += by_row[matrix.column_rows[entry]]
    return float(total)


@called
def settle(tree: Tree) -> None:
    """Move the basic columns so that no tight row has a surplus."""
    status, basis, moves = tree.status[0], tree.basis, tree.scratch.moves
    size = status["size"]
    for place in range(padded(size)):
        moves[place] = 0
    for place in range(size):
        surplus = basis.surpluses[basis.tight[place]]
        if abs(surplus) > NOISE:
            add_line(moves, 0, basis.inverse, place * status["stride"], size, -surplus)
            status["work"] += size >> 3
    for place in range(size):
        if abs(moves[place]) > NOISE:
            basis.usages[basis.basic[place]] += moves[place]
            add_column(tree, basis.surpluses, basis.basic[place], moves[place])
            status["work"] += length(tree.model.matrix.column_starts, basis.basic[place])


@inlined
def find_shares(tree: Tree, leaving: int) -> None:
    """Work out how a basic column or a loose row follows each tight row."""
    status, basis, shares = tree.status[0], tree.basis, tree.scratch.shares
    size, stride, matrix = status["size"], status["stride"], tree.model.matrix
    row = leaving - len(basis.usages)
    for line in range(size):
        shares[line] = 0
    if row < 0:
        _add_shares(tree, basis.places[leaving], 1.0)
    elif row < len(tree.path.needs):
        for entry in span(matrix.row_starts, row):
            if basis.places[matrix.row_columns[entry]] >= 0:
                _add_shares(tree, basis.places[matrix.row_columns[entry]], 1.0)
    else:
        for line in range(size):
            for place in range(size):
                weight = tree.model.weights[basis.basic[place]]
                shares[line] -= weight * basis.inverse[line * stride + place]
        status["work"] += size * size
    for line in range(size):
        shares[line] = shares[line] if abs(shares[line]) > NOISE else 0.0


@inlined
def _add_shares(tree: Tree, place: int, factor: float) -> None:
    status, inverse = tree.status[0], tree.basis.inverse
    stride = status["stride"]
    for line in range(status["size"]):
        tree.scratch.shares[line] += factor * inverse[np.uint64(line * stride + place)]
    status["work"] += status["size"]


@inlined
def exchange(tree: Tree, leaving: int, entering: int, pivot: float) -> bool:
    """Update the basis and the norms. False if rounding errors have spoilt the inverse.

    ``pivot`` is how the leaving variable follows the entering one, by the shares.
    """
    status, basis, scratch = tree.status[0], tree.basis, tree.scratch
    size, stride, n_columns = status["size"], status["stride"], len(basis.usages)
    moves, overlaps, inverse = scratch.moves, scratch.overlaps, basis.inverse
    width = _find_moves(tree, entering)
    norm = tree.model.metric[leaving - n_columns] if leaving >= n_columns else 0.0
    for line in range(size):
        share = scratch.shares[line]
        if share != 0:
            weighted = share * tree.model.metric[basis.tight[line]]
            norm += share * weighted
            add_line(overlaps, 0, inverse, line * stride, width, weighted)
            add_line(inverse, line * stride, moves, 0, width, -share / pivot)
            status["work"] += width >> 2
    _update_norms(tree, width, norm, pivot)
    if leaving < n_columns:
        error = moves[basis.places[leaving]] / pivot - 1
    else:
        error = scratch.row_moves[leaving - n_columns] / pivot - 1
        for place in range(padded(width)):
            inverse[size * stride + place] = moves[place] / pivot
        basis.tight[size], basis.places[leaving] = leaving - n_columns, size
        size += 1
    if entering >= n_columns:
        basis.row_norms[entering - n_columns] = norm / (pivot * pivot)
        size, line = size - 1, basis.places[entering]
        copy_line(inverse, line * stride, inverse, size * stride, width)
        basis.tight[line] = basis.tight[size]
        basis.places[n_columns + basis.tight[line]], basis.places[entering] = line, -1
    if leaving < n_columns:
        place = basis.places[leaving]
        for line in range(size):
            inverse[line * stride + place] = inverse[line * stride + size]
            inverse[line * stride + size] = 0
        basis.basic[place], basis.column_norms[place] = basis.basic[size], basis.column_norms[size]
        basis.places[basis.basic[place]], basis.places[leaving] = place, -1
    status["size"] = size
    return bool(abs(error) < 1e-5)


@inlined
def _find_moves(tree: Tree, entering: int) -> int:
    """Work out how the basic columns follow a variable. A column joins them. Give their number."""
    status, basis, moves = tree.status[0], tree.basis, tree.scratch.moves
    size, stride, n_columns = status["size"], status["stride"], len(basis.usages)
    matrix, inverse = tree.model.matrix, basis.inverse
    for place in range(padded(size + 1)):
        moves[place] = tree.scratch.overlaps[place] = 0
    if entering >= n_columns:
        copy_line(moves, 0, inverse, basis.places[entering] * stride, size)
    else:
        for entry in span(matrix.column_starts, entering):
            line = basis.places[n_columns + matrix.column_rows[entry]]
            if line >= 0:
                add_line(moves, 0, inverse, line * stride, size, -1.0)
        line = basis.places[len(basis.places) - 1]
        if line >= 0:
            add_line(moves, 0, inverse, line * stride, size, tree.model.weights[entering])
        if size % BLOCK == 0:  # the next block may hold what a larger basis left there
            for line in range(size):
                copy_line(inverse, line * stride + size, moves, size, BLOCK)
        basis.basic[size], basis.places[entering] = entering, size
        moves[size], basis.column_norms[size] = 1, 0
        size += 1
    for place in range(size):
        moves[place] = moves[place] if abs(moves[place]) > NOISE else 0.0
    return int(size)


@inlined
def _update_norms(tree: Tree, width: int, norm: float, pivot: float) -> None:
    """The update of Forrest and Goldfarb (1992) for the dual steepest edge."""
    basis, scratch, matrix = tree.basis, tree.scratch, tree.model.matrix
    row_moves, row_overlaps, last = scratch.row_moves, scratch.row_overlaps, len(basis.sides) - 1
    for row in range(len(row_moves)):
        row_moves[row] = row_overlaps[row] = 0
    cost_move, cost_overlap, work, inverse_pivot = 0.0, 0.0, 0, 1 / pivot
    for place in range(width):
        column, move, overlap = basis.basic[place], scratch.moves[place], scratch.overlaps[place]
        if move != 0 or abs(overlap) > NOISE:
            ratio = move * inverse_pivot
            changed = basis.column_norms[place] + ratio * (ratio * norm - 2 * overlap)
            basis.column_norms[place] = max(changed, 1e-6)
            for entry in span(matrix.column_starts, column):
                row_moves[matrix.column_rows[entry]] += move
                row_overlaps[matrix.column_rows[entry]] += overlap
            cost_move -= move * tree.model.weights[column]
            cost_overlap -= overlap * tree.model.weights[column]
            work += length(matrix.column_starts, column)
    row_moves[last], row_overlaps[last] = cost_move, cost_overlap
    for row in range(len(row_moves)):
        ratio = row_moves[row] * inverse_pivot
        changed = basis.row_norms[row] + ratio * (ratio * norm - 2 * row_overlaps[row])
        basis.row_norms[row] = max(changed, tree.model.metric[row])
    tree.status[0]["work"] += work
