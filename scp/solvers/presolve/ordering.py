"""Number the rows and columns breadth first, so that neighbours lie close together in memory."""

from dataclasses import replace

import numpy as np

from scp.solvers.presolve.part import Part
from scp.solvers.toolkit.arrays import Flags, Int32s, Integers, Uint32s
from scp.solvers.toolkit.pacing import SLICE_ENTRIES, Pausable
from scp.solvers.toolkit.restriction import frozen_instance, transpose
from scp.solvers.toolkit.sparse import Matrix, matrix_of, span
from scp.support.jit import kernel

_VISITED, _NUMBERED, _ROWS, _NEXT_ROOT = range(4)


def reordered(part: Part) -> Pausable[Part]:
    """The same part with its rows and columns in another order."""
    instance, counts = part.instance, np.zeros(4, np.int64)
    order, numbers = (
        np.empty(instance.n_columns, np.intp),
        np.full(instance.n_columns, -1, np.int32),
    )
    seen = np.zeros(instance.n_rows, np.bool_)
    starts, entries = np.zeros(instance.n_rows + 1, np.uint32), np.empty_like(instance.row_columns)
    while counts[_VISITED] < instance.n_columns:
        yield 4 * _visit(matrix_of(instance), counts, order, numbers, seen, starts, entries)
    by_column = yield from transpose(starts, entries, np.diff(instance.column_starts)[order])
    by_row = yield from transpose(*by_column, np.diff(starts))
    ordered = frozen_instance(*by_row, *by_column, instance.costs[order])
    return replace(part, instance=ordered, columns=part.columns[order])


@kernel
def _visit(
    matrix: Matrix,
    counts: Integers,
    order: Integers,
    numbers: Int32s,
    seen: Flags,
    starts: Uint32s,
    entries: Uint32s,
) -> int:
    """Visit some columns, and copy their unseen rows in the new numbers. Give the work done."""
    first = filled = np.int64(starts[counts[_ROWS]])
    while counts[_VISITED] < len(order) and filled - first < SLICE_ENTRIES:
        if counts[_VISITED] == counts[_NUMBERED]:  # a new component
            while numbers[counts[_NEXT_ROOT]] >= 0:
                counts[_NEXT_ROOT] += 1
            order[counts[_NUMBERED]] = counts[_NEXT_ROOT]
            numbers[counts[_NEXT_ROOT]] = counts[_NUMBERED]
            counts[_NUMBERED] += 1
        for entry in span(matrix.column_starts, order[counts[_VISITED]]):
            row = matrix.column_rows[entry]
            if seen[row]:
                continue
            seen[row] = True
            for place in span(matrix.row_starts, row):
                column = matrix.row_columns[place]
                if numbers[column] < 0:
                    order[counts[_NUMBERED]], numbers[column] = column, counts[_NUMBERED]
                    counts[_NUMBERED] += 1
                entries[filled] = numbers[column]
                filled += 1
            counts[_ROWS] += 1
            starts[counts[_ROWS]] = filled
        counts[_VISITED] += 1
    return int(filled - first)
