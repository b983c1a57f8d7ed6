"""The speed baseline for `grasp`: plain numba, incremental scores, and a scan of all n of them.

It is the same algorithm as `grasp` at the paper's parameters, for unit costs.
"""

import numpy as np
from numba import njit

from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.randomness import below, uniform
from scp.solvers.toolkit.sparse import Matrix, span


@njit(inline="always")
def _flip(matrix: Matrix, chosen: Array, coverers: Array, scores: Array, column: int) -> int:
    """Flip a column, and give the change in uncovered rows.

    A score is the rows that a column would newly cover, or, if chosen, that only it covers.
    """
    sign = -1 if chosen[column] else 1
    chosen[column] = not chosen[column]
    change = 0
    for entry in span(matrix.column_starts, column):
        row = matrix.column_rows[entry]
        others = coverers[row] if sign == 1 else coverers[row] - 1
        coverers[row] += sign
        if others == 0:
            change -= sign
            for other in span(matrix.row_starts, row):
                if matrix.row_columns[other] != column:
                    scores[matrix.row_columns[other]] -= sign
        elif others == 1:
            for other in span(matrix.row_starts, row):
                neighbour = matrix.row_columns[other]
                if chosen[neighbour] and neighbour != column:
                    scores[neighbour] -= sign
                    break
    return change


@njit
def plain_grasp(matrix: Matrix, random: Array, iterations: int) -> Array:
    """The best cover found, as a mask over the columns."""
    n_rows, n_columns = len(matrix.row_starts) - 1, len(matrix.column_starts) - 1
    best, best_size = np.ones(n_columns, np.bool_), n_columns
    ties = np.empty(n_columns, np.int64)
    for _ in range(iterations):
        chosen, coverers = np.zeros(n_columns, np.bool_), np.zeros(n_rows, np.int32)
        scores = (matrix.column_starts[1:] - matrix.column_starts[:-1]).astype(np.int32)
        uncovered, size = n_rows, 0
        while uncovered:
            limit = 0.9 * scores[~chosen].max()
            listed = np.flatnonzero(~chosen & (scores >= limit))
            uncovered += _flip(matrix, chosen, coverers, scores, listed[below(random, len(listed))])
            size += 1
        for _ in range(10 * n_columns):
            if uncovered == 0 and size < best_size:
                best, best_size = chosen.copy(), size
            column = int(np.int64(below(random, n_columns)))
            if uniform(random) < 0.75:
                least, count = n_rows + 1, 0
                for candidate in range(n_columns):
                    if chosen[candidate]:
                        change = scores[candidate] - 1
                    elif scores[candidate] > 0:
                        change = 1 - scores[candidate]
                    else:
                        continue
                    if change < least:
                        least, count = change, 0
                    if change == least:
                        ties[count] = candidate
                        count += 1
                column = ties[below(random, count)]
            size += -1 if chosen[column] else 1
            uncovered += _flip(matrix, chosen, coverers, scores, column)
    return best
