"""Cut an instance down to some of its rows and columns."""

import numpy as np

from scp.instance import Instance
from scp.solvers.toolkit.matrix import Array, Matrix, matrix_of, span
from scp.solvers.toolkit.pacing import Task, slices
from scp.support.jit import kernel


def restrict(instance: Instance, columns: Array, kept_rows: Array | None = None) -> Task[Instance]:
    """Keep ``columns``, in that order, and the rows of a mask. It takes time by what is kept."""
    if kept_rows is None:
        kept_rows = np.ones(instance.n_rows, np.bool_)
    new_rows = np.where(kept_rows, np.cumsum(kept_rows) - 1, -1).astype(np.int32)
    columns = columns.astype(np.uint32)
    room = _offsets(instance.column_starts[columns + 1] - instance.column_starts[columns])
    starts, rows = np.zeros_like(room), np.empty(room[-1], np.uint32)
    row_sizes = np.zeros(np.count_nonzero(kept_rows), np.uint32)
    for first, end, work in slices(room):
        part = columns[first:end]
        _copy_columns(matrix_of(instance), part, new_rows, starts[first:], rows, row_sizes)
        yield 3 * work
    rows = rows[: starts[-1]]
    row_starts, row_columns = _offsets(row_sizes), np.empty_like(rows)
    next_entry = row_starts.copy()
    for first, end, work in slices(starts):
        _transpose(starts, rows, first, end, next_entry, row_columns)
        yield 3 * work
    arrays = row_starts, row_columns, starts, rows, instance.costs[columns]
    for array in arrays:
        array.flags.writeable = False
    return Instance(*arrays)


def _offsets(sizes: Array) -> Array:
    offsets = np.zeros(len(sizes) + 1, np.uint32)
    np.cumsum(sizes, out=offsets[1:])
    return offsets


@kernel
def _copy_columns(
    matrix: Matrix, columns: Array, new_rows: Array, starts: Array, rows: Array, row_sizes: Array
) -> None:
    filled = np.int64(starts[0])
    for place in range(len(columns)):
        for entry in span(matrix.column_starts, columns[place]):
            row = new_rows[matrix.column_rows[entry]]
            if row >= 0:
                rows[filled] = row
                row_sizes[row] += 1
                filled += 1
        starts[place + 1] = filled


@kernel
def _transpose(
    starts: Array, rows: Array, first: int, end: int, next_entry: Array, row_columns: Array
) -> None:
    for column in range(first, end):
        for entry in span(starts, column):
            row_columns[next_entry[rows[entry]]] = column
            next_entry[rows[entry]] += 1
