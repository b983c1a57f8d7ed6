"""Passes over all columns: first multipliers, reduced costs with their bound, and the core."""

import numpy as np

from scp.instance import Instance
from scp.solvers.toolkit.arrays import Array, Flags, Floats, Uint32s
from scp.solvers.toolkit.pacing import Pausable, slices
from scp.solvers.toolkit.sparse import Matrix, matrix_of, span
from scp.support.jit import kernel

_EPSILON = float(np.finfo(np.float64).eps)


def least_per_row(instance: Instance, values: Array) -> Pausable[Array]:
    """For each row, the least of its columns' values."""
    least = np.empty(instance.n_rows)
    for first, end, work in slices(instance.row_starts):
        entries = instance.row_columns[instance.row_starts[first] : instance.row_starts[end]]
        offsets = instance.row_starts[first:end] - instance.row_starts[first]
        least[first:end] = np.minimum.reduceat(values.take(entries), offsets)
        yield 3 * work
    return least


def price(instance: Instance, costs: Array, multipliers: Array) -> Pausable[tuple[Array, float]]:
    """Every column's reduced cost, and the bound. Both err low, whatever the rounding does."""
    reduced = np.empty(instance.n_columns)
    # A sum of k non-negative floats is off by less than k epsilons of itself.
    error = (instance.n_rows + instance.n_columns + 8) * _EPSILON
    deficit = 0.0
    for first, end, work in slices(instance.column_starts):
        deficit += _price(matrix_of(instance), costs, multipliers, error, first, end, reduced)
        yield 2 * work
    return reduced, float(multipliers.sum()) * (1 - error) - deficit * (1 + error)


def choose_core(instance: Instance, scores: Array, size: int, per_row: int) -> Pausable[Array]:
    """The ``size`` columns of least score, and each row's ``per_row`` least, in ascending order."""
    if size >= instance.n_columns:
        return np.arange(instance.n_columns)
    in_core = np.zeros(instance.n_columns, np.bool_)
    in_core[np.argpartition(scores, size)[:size]] = True
    yield 10 * instance.n_columns
    least, columns = np.empty(per_row), np.empty(per_row, np.uint32)
    for first, end, work in slices(instance.row_starts):
        _mark_least(matrix_of(instance), scores, first, end, least, columns, in_core)
        yield 2 * work
    return np.flatnonzero(in_core)


@kernel
def _price(
    matrix: Matrix,
    costs: Floats,
    multipliers: Floats,
    error: float,
    first: int,
    end: int,
    reduced: Floats,
) -> float:
    deficit = 0.0
    for column in range(np.uint32(first), np.uint32(end)):
        load = 0.0
        for entry in span(matrix.column_starts, column):
            load += multipliers[matrix.column_rows[entry]]
        reduced[column] = costs[column] - load * (1 + error)
        deficit -= min(reduced[column], 0.0)
    return deficit


@kernel
def _mark_least(
    matrix: Matrix,
    scores: Floats,
    first: int,
    end: int,
    least: Floats,
    columns: Uint32s,
    marks: Flags,
) -> None:
    for row in range(first, end):
        least[:] = worst = np.inf
        for entry in span(matrix.row_starts, row):
            column = matrix.row_columns[entry]
            if scores[column] < worst:
                place = len(least) - 1
                while place > 0 and least[place - 1] > scores[column]:
                    least[place], columns[place] = least[place - 1], columns[place - 1]
                    place -= 1
                least[place], columns[place] = scores[column], column
                worst = least[-1]
        for rank in range(len(least)):
            if least[rank] < np.inf:
                marks[columns[rank]] = True
