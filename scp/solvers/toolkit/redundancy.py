"""Removing the columns that a cover does not need."""

from scp.solvers.toolkit.arrays import Array, Uint32s
from scp.solvers.toolkit.sparse import Matrix, span
from scp.support.jit import kernel


def without_redundant(matrix: Matrix, cover: Array, coverers: Array) -> Array:
    """Try the columns in order. ``coverers`` counts each row's; both arrays are overwritten."""
    return cover[: _drop_redundant(matrix, cover, coverers)]


@kernel
def _drop_redundant(matrix: Matrix, cover: Uint32s, coverers: Uint32s) -> int:
    """Drop, in order, each column whose rows all have another coverer; say how many are left."""
    kept = 0
    for column in cover:
        needed = False
        for entry in span(matrix.column_starts, column):
            needed |= coverers[matrix.column_rows[entry]] == 1
        if needed:
            cover[kept] = column
            kept += 1
        else:
            for entry in span(matrix.column_starts, column):
                coverers[matrix.column_rows[entry]] -= 1
    return kept
