"""The quotient of an instance by a group: each orbit becomes one column.

The quotient's covers are exactly the covers that the group leaves fixed, at the same cost.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from scp.instance import Instance
from scp.solvers.symmetry.colours import scrambled
from scp.solvers.symmetry.orbits import identity
from scp.solvers.toolkit.arrays import Array, Int32s, Uint32s, Uint64s
from scp.solvers.toolkit.pacing import Pausable, slices
from scp.solvers.toolkit.restriction import frozen_instance, transpose
from scp.solvers.toolkit.sparse import Matrix, matrix_of, span
from scp.support.jit import inlined, kernel

_WORK_PER_CALL = 100_000  # what Python spends on making an instance


@dataclass(frozen=True)
class Quotient:
    instance: Instance
    orbit_numbers: Array
    """For each column of the original, the column that stands for its orbit."""

    def lift(self, cover: Array) -> Array:
        """The original's columns for a cover of the quotient."""
        chosen = np.zeros(self.instance.n_columns, np.bool_)
        chosen[cover] = True
        return np.flatnonzero(chosen[self.orbit_numbers])


class _DistinctRows(NamedTuple):
    starts: Uint32s
    columns: Uint32s
    keys: Uint64s  # by orbit: its term in a row's hash
    marks: Int32s  # by orbit: the last row of the original that had it
    table: Int32s  # a hash table of the rows so far, with -1 where it is empty


def quotient_by(instance: Instance, orbits: Array) -> Pausable[Quotient]:
    """An orbit costs the sum of its columns. Rows that become equal are kept once."""
    numbers = np.cumsum(orbits == identity(len(orbits)), dtype=np.int32)
    orbit_numbers, n_columns = numbers[orbits] - np.int32(1), int(numbers[-1])
    rows = _DistinctRows(
        starts=np.zeros(instance.n_rows + 1, np.uint32),
        columns=np.empty(instance.n_entries, np.uint32),
        keys=scrambled(np.arange(n_columns, dtype=np.uint64)),
        marks=np.full(n_columns, -1, np.int32),
        table=np.full(2 << instance.n_rows.bit_length(), -1, np.int32),
    )
    n_rows = 0
    for first, end, work in slices(instance.row_starts):
        n_rows = _add_rows(matrix_of(instance), orbit_numbers, first, end, rows, n_rows)
        yield 4 * work
    row_starts, unsorted = rows.starts[: n_rows + 1], rows.columns[: rows.starts[n_rows]]
    by_column = yield from transpose(row_starts, unsorted, np.bincount(unsorted, None, n_columns))
    by_row = yield from transpose(*by_column, np.diff(row_starts))
    costs = np.bincount(orbit_numbers, instance.costs)
    yield 10 * instance.n_columns + _WORK_PER_CALL
    return Quotient(frozen_instance(*by_row, *by_column, costs), orbit_numbers)


@kernel
def _add_rows(
    matrix: Matrix, orbit_numbers: Int32s, first: int, end: int, rows: _DistinctRows, n_rows: int
) -> int:
    """Add the new rows among those from ``first`` to ``end``, and say how many there are now."""
    mask = len(rows.table) - 1
    for row in range(first, end):
        filled, row_hash = np.int64(rows.starts[n_rows]), np.uint64(0)
        for entry in span(matrix.row_starts, row):
            column = orbit_numbers[matrix.row_columns[entry]]
            if rows.marks[column] != row:
                rows.marks[column], rows.columns[filled] = row, column
                filled += 1
                row_hash += rows.keys[column]
        size, slot = filled - rows.starts[n_rows], np.int64(row_hash) & mask
        while rows.table[slot] >= 0 and not _is_same(rows, rows.table[slot], row, size):
            slot = (slot + 1) & mask
        if rows.table[slot] < 0:
            rows.table[slot] = n_rows
            n_rows += 1
            rows.starts[n_rows] = filled
    return n_rows


@inlined
def _is_same(rows: _DistinctRows, kept_row: int, row: int, size: int) -> bool:
    for entry in span(rows.starts, kept_row):
        if rows.marks[rows.columns[entry]] != row:
            return False
        size -= 1
    return size == 0
