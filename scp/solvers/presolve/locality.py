"""Whether rows that share one column tend to share many, as places on a map do."""

import numpy as np

from scp.instance import Instance
from scp.solvers.toolkit.gathering import entries_of

_SAMPLED_PATHS, _LEAST_SAMPLE, _MOST_SAMPLE = 20_000, 6, 64
_MOST_PATHS = 2_000_000


def locality(instance: Instance) -> float:
    """How many times more neighbours a row would have, if its columns' other rows were random.

    A row's *neighbours* share a column with it. The answer is near 1 for a random matrix, and from
    2 to 10 for points that cover those within a radius. It comes from a sample of the rows.
    """
    n_rows = instance.n_rows
    paths_per_row = instance.n_entries**2 / (n_rows * instance.n_columns)
    size = int(np.clip(_SAMPLED_PATHS / paths_per_row, _LEAST_SAMPLE, _MOST_SAMPLE))
    sample = np.arange(size) * n_rows // size
    columns, lengths = entries_of(instance.row_starts, instance.row_columns, sample)
    if (instance.column_starts[columns + 1] - instance.column_starts[columns]).sum() > _MOST_PATHS:
        return 1.0  # so dense that it would take long, and all rows are likely neighbours
    reached, sizes = entries_of(instance.column_starts, instance.column_rows, columns)
    origins = np.repeat(np.repeat(np.arange(size), lengths), sizes)
    pairs = np.sort((origins * n_rows + reached)[reached != sample[origins]])
    paths = np.bincount(pairs // n_rows)
    expected = -n_rows * np.expm1(-paths / n_rows).sum()
    return float(expected / (1 + np.count_nonzero(np.diff(pairs))))
