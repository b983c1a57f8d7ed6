"""Families whose instances are drawn at random, from a seed."""

import numpy as np

from scp.instance import Instance, check_size, from_columns, from_rows
from scp.library.generators.ranges import require
from scp.library.generators.stream import Integers, RandomStream


def random(rows: int, columns: int, density: float, seed: int = 1, max_cost: int = 100) -> Instance:
    """Beasley's random family, with whole costs from 1 to max_cost."""
    require(rows=(rows, 1), columns=(columns, 2), max_cost=(max_cost, 1, 2**32))
    require(density=(density, 0, 1))
    cells = rows * columns
    check_size(rows, columns)
    wanted = round(density * cells)
    check_size(rows, columns, wanted)
    stream = RandomStream(seed)
    costs = 1 + stream.below(max_cost, columns)

    # Cells are numbered row by row. Every column covers a row, and every row is covered twice.
    ones = stream.below(rows, columns) * columns + np.arange(columns)
    while len(short := np.flatnonzero(np.bincount(ones // columns, minlength=rows) < 2)):
        ones = _distinct(ones, short * columns + stream.below(columns, len(short)))
    if density > 0.5:
        # Drawing with rejection would crawl as the matrix fills up.
        free = np.setdiff1d(np.arange(cells), ones, assume_unique=True)
        order = np.argsort(stream.below(2**62, len(free)), kind="stable")
        ones = _distinct(ones, free[order[: max(0, wanted - len(ones))]])
    while len(ones) < wanted:
        ones = _distinct(ones, stream.below(cells, wanted - len(ones)))
    ones.sort()
    starts = np.searchsorted(ones, np.arange(rows + 1) * columns)
    return from_rows(starts, ones % columns, columns, costs)


def rail(rows: int, columns: int, per_column: int = 10, seed: int = 1) -> Instance:
    """The shape of the railway files: many short columns that cost 1 or 2."""
    require(rows=(rows, 1), columns=(columns, rows), per_column=(per_column, 1, rows))
    check_size(rows, columns, columns * per_column)
    stream = RandomStream(seed)
    costs = 1 + stream.below(2, columns)
    # Column j covers row j mod rows, so every row is covered, and others at distinct offsets.
    covered = np.zeros((columns, per_column), dtype=np.int32)
    for place in range(1, per_column):
        covered[:, place] = stream.below(rows - per_column + 1, columns)
    covered.sort(axis=1)
    covered += np.arange(per_column, dtype=np.int32)
    covered += np.arange(columns, dtype=np.int32)[:, None]
    covered %= rows
    return from_columns(np.arange(columns + 1) * per_column, covered.ravel(), rows, costs)


def _distinct(first: Integers, second: Integers) -> Integers:
    # A stable sort merges a sorted run with a short tail quickly, which np.unique does not.
    merged = np.sort(np.concatenate([first, np.sort(second)]), kind="stable")
    return merged[np.concatenate([[True], merged[1:] != merged[:-1]])]
