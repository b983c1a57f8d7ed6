"""Cut an instance down to some of its rows and columns."""

import numpy as np

from scp.instance import Instance
from scp.solvers.toolkit.arrays import Array, Int32s, Uint32s
from scp.solvers.toolkit.pacing import Pausable, slices
from scp.solvers.toolkit.sparse import Matrix, matrix_of, span
from scp.support.jit import kernel


def restrict(
    instance: Instance, columns: Array, kept_rows: Array | None = None
) -> Pausable[Instance]:
    """Keep ``columns``, in that order, and the rows of a mask. It takes time by what is kept."""
    if kept_rows is None:
        kept_rows = np.ones(instance.n_rows, np.bool_)
    return renumber(instance, columns, np.where(kept_rows, np.cumsum(kept_rows) - 1, -1))


def renumber(instance: Instance, columns: Array, new_rows: Array) -> Pausable[Instance]:
    """Keep ``columns``, and give each row its number in ``new_rows``, where -1 drops it.

    The new numbers must keep the order of the rows within each column.
    """
    new_rows, columns = new_rows.astype(np.int32), columns.astype(np.uint32)
    room = offsets(instance.column_starts[columns + 1] - instance.column_starts[columns])
    starts, rows = np.zeros_like(room), np.empty(room[-1], np.uint32)
    row_sizes = np.zeros(np.count_nonzero(new_rows >= 0), np.uint32)
    for first, end, work in slices(room):
        part = columns[first:end]
        _copy_columns(matrix_of(instance), part, new_rows, starts[first:], rows, row_sizes)
        yield 3 * work
    rows = rows[: starts[-1]]
    row_starts, row_columns = yield from transpose(starts, rows, row_sizes)
    return frozen_instance(row_starts, row_columns, starts, rows, instance.costs[columns])


def transpose(starts: Array, entries: Array, sizes: Array) -> Pausable[tuple[Array, Array]]:
    """Turn columns into rows of the given ``sizes``, or rows into columns. They come out sorted."""
    new_starts, new_entries = offsets(sizes), np.empty_like(entries)
    next_entry = new_starts.copy()
    for first, end, work in slices(starts):
        _transpose(starts, entries, first, end, next_entry, new_entries)
        yield 3 * work
    return new_starts, new_entries


def frozen_instance(
    row_starts: Array, row_columns: Array, column_starts: Array, column_rows: Array, costs: Array
) -> Instance:
    """An instance on arrays that are known to be right, without the checks for outside data."""
    arrays = row_starts, row_columns, column_starts, column_rows, costs
    for array in arrays:
        array.flags.writeable = False
    return Instance(*arrays)


def offsets(sizes: Array) -> Array:
    """Where each line starts, and where the last one ends."""
    starts = np.zeros(len(sizes) + 1, np.uint32)
    np.cumsum(sizes, out=starts[1:])
    return starts


@kernel
def _copy_columns(
    matrix: Matrix,
    columns: Uint32s,
    new_rows: Int32s,
    starts: Uint32s,
    rows: Uint32s,
    row_sizes: Uint32s,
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
    starts: Uint32s, rows: Uint32s, first: int, end: int, next_entry: Uint32s, row_columns: Uint32s
) -> None:
    for column in range(first, end):
        for entry in span(starts, column):
            row_columns[next_entry[rows[entry]]] = column
            next_entry[rows[entry]] += 1
