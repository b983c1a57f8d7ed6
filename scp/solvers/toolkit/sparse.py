"""The instance's index arrays, in the one form that every kernel takes."""

from typing import NamedTuple

import numpy as np

from scp.instance import Indices, Instance
from scp.solvers.toolkit.arrays import FixedIndices, Index
from scp.support.jit import inlined


class Matrix(NamedTuple):
    row_starts: FixedIndices
    row_columns: FixedIndices
    column_starts: FixedIndices
    column_rows: FixedIndices


def matrix_of(instance: Instance) -> Matrix:
    return Matrix(
        instance.row_starts, instance.row_columns, instance.column_starts, instance.column_rows
    )


@inlined
def span(starts: Indices, line: Index) -> range:
    """Where a row's or a column's entries lie."""
    return range(starts[line], starts[line + 1])


@inlined
def length(starts: Indices, line: Index) -> int:
    return int(np.int64(starts[line + 1]) - np.int64(starts[line]))
