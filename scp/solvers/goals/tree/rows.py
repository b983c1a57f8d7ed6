"""The rows as the tree sees them: the problem's own, and then any cuts.

A cut must hold for every solution, so a row that may be left out can only go into one together
with its *skip*: a further column that stands for leaving it out, and loses its value.
"""

from typing import NamedTuple

import numpy as np

from scp.instance import Instance
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.gathering import entries_of
from scp.solvers.toolkit.restriction import frozen_instance, offsets

Cut = tuple[Array, int]
"""Its entries, and its times. A column that counts several times has several entries."""
MOST_REPEATS = 16  # of a column in a cut, so that its worth cannot overflow


class Rows(NamedTuple):
    instance: Instance
    times: Array

    def with_skips(self) -> "Rows":
        """Row i's skip comes i places after the last column."""
        instance = self.instance
        skips = instance.n_columns + np.arange(instance.n_rows)
        entries = np.insert(instance.row_columns, instance.row_starts[1:].astype(np.intp), skips)
        sizes = np.diff(instance.row_starts) + 1
        return Rows(_instance(entries, sizes, instance.n_columns + instance.n_rows), self.times)

    def with_cuts(self, kept: Array, cuts: list[Cut]) -> "Rows":
        entries, sizes = entries_of(self.instance.row_starts, self.instance.row_columns, kept)
        entries = np.concatenate([entries, *(cut for cut, _ in cuts)])
        sizes = np.append(sizes, [len(cut) for cut, _ in cuts]).astype(np.intp)
        times = np.append(self.times[kept], [times for _, times in cuts]).astype(np.int32)
        return Rows(_instance(entries, sizes, self.instance.n_columns), times)


def _instance(entries: Array, sizes: Array, n_columns: int) -> Instance:
    owners = np.repeat(np.arange(len(sizes), dtype=np.uint32), sizes)
    column_starts = offsets(np.bincount(entries, minlength=n_columns))
    # Far quicker than a stable argsort, which would hold up a large map for long.
    column_rows = np.sort(entries.astype(np.uint64) << 32 | owners).astype(np.uint32)
    return frozen_instance(offsets(sizes), entries, column_starts, column_rows, np.zeros(n_columns))
