"""Windows: sets of columns that hold many whole rows, such as a face of a cube.

Every cover must cover the rows that lie wholly inside a window with the window's own columns.
"""

from typing import NamedTuple

import numpy as np

from scp.instance import Instance, as_csr
from scp.solvers.symmetry.branching import columns_in, count_in_rows
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.toolkit.restriction import restrict

_FEWEST_COLUMNS, _MOST_COLUMNS = 2, 256
# A row's pull on its missing columns grows by this factor whenever one of its columns joins.
_PULL_GROWTH = 16.0


class Window(NamedTuple):
    columns: Array
    instance: Instance
    """Those columns, and the rows that have no others."""


def find_windows(instance: Instance) -> Pausable[list[Window]]:
    """Nested windows, the smallest first, with up to half of the columns.

    One set of columns grows greedily, always by the column with the greatest *pull*. A column's
    pull is high when it is in rows that the set nearly holds already. A sharp fall in the pull
    means that the set has just completed many rows, so it makes a good window. Between each size
    and its double, the sharpest fall gives one window.
    """
    largest = min(instance.n_columns // 2, _MOST_COLUMNS)
    order, pulls = yield from _grow(instance, largest + 1)
    windows: list[Window] = []
    while largest >= _FEWEST_COLUMNS:
        sizes = np.arange(largest // 2 + 1, largest + 1)
        size = sizes[np.argmax(pulls[sizes - 1] / pulls[sizes])]
        inside = np.zeros(instance.n_columns, np.bool_)
        inside[order[:size]] = True
        rows = count_in_rows(instance, ~inside) == 0
        if not rows.any():
            break
        columns = np.flatnonzero(columns_in(instance, rows))
        yield 10 * instance.n_entries
        windows.insert(0, Window(columns, (yield from restrict(instance, columns, rows))))
        largest //= 2
    return windows


def _grow(instance: Instance, size: int) -> Pausable[tuple[Array, Array]]:
    """The columns in the order of their joining, and the pull on each as it joined."""
    matrix = as_csr(instance)
    missing = np.diff(instance.row_starts).astype(np.float64)
    pulls = _PULL_GROWTH**-missing @ matrix + np.finfo(np.float32).tiny
    order, joining_pulls = np.zeros(size, np.intp), np.zeros(size)
    for place in range(size):
        column = order[place] = pulls.argmax()
        joining_pulls[place], pulls[column] = pulls[column], -np.inf
        rows = instance.column(int(column))
        its_rows = matrix[rows]
        pulls += (_PULL_GROWTH - 1) * _PULL_GROWTH ** -missing[rows] @ its_rows
        missing[rows] -= 1
        yield 10 * its_rows.nnz + 3 * instance.n_columns + 200_000
    return order, joining_pulls
