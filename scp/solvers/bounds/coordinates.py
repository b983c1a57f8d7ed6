"""Coordinate ascent: set one row's multiplier at a time, given all the others.

The bound is greatest for any multiplier between the two least reduced costs of the row's columns.
Aiming past the middle of that range avoids stalling early. A dozen sweeps come within a few percent
of the LP's value on a sparse instance, where the volume algorithm takes a hundred.
"""

import numpy as np

from scp.instance import Instance
from scp.solvers.toolkit.arrays import Floats
from scp.solvers.toolkit.pacing import Pausable, slices
from scp.solvers.toolkit.sparse import Matrix, matrix_of, span
from scp.support.jit import kernel

_OVER_RELAXATION = 1.6


def ascend_by_rows(
    instance: Instance, multipliers: Floats, reduced: Floats, sweeps: int
) -> Pausable[None]:
    """Update the multipliers and their reduced costs in place. A safe bound needs ``price``."""
    for _ in range(sweeps):
        for first, end, work in slices(instance.row_starts):
            _sweep(matrix_of(instance), multipliers, reduced, first, end)
            yield 2 * work


@kernel
def _sweep(matrix: Matrix, multipliers: Floats, reduced: Floats, first: int, end: int) -> None:
    for row in range(first, end):
        least = second = np.inf
        for entry in span(matrix.row_starts, row):
            value = reduced[matrix.row_columns[entry]]
            least, second = min(least, value), min(second, max(least, value))
        middle = least if second == np.inf else (least + second) / 2
        change = max(_OVER_RELAXATION * middle, -multipliers[row])
        multipliers[row] += change
        for entry in span(matrix.row_starts, row):
            reduced[matrix.row_columns[entry]] -= change
