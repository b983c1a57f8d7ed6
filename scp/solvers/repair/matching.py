"""Pair the columns off along rows of two columns."""

from typing import NamedTuple

import numpy as np

from scp.instance import Instance
from scp.solvers.toolkit.arrays import Array, Index, Int32s, Integers, Uint32s
from scp.solvers.toolkit.pacing import SLICE_ENTRIES, Pausable, slices
from scp.solvers.toolkit.restriction import offsets
from scp.solvers.toolkit.sparse import Matrix, length, matrix_of, span
from scp.support.jit import inlined, kernel

_NEXT_ROOT, _WORK = range(2)
_WORK_PER_NEIGHBOUR = 100  # then the matching stays as it is, though it may not be the largest
_DEAD_END = -2


class Matching(NamedTuple):
    mates: Int32s
    """For each column, the other of its pair. A column in no pair is its own mate."""
    starts: Uint32s
    neighbours: Int32s
    """For each column, those with which it shares a row of two columns."""


class _Search(NamedTuple):
    counts: Integers
    roots: Integers
    visits: Int32s  # the root whose search last reached the column
    parents: Int32s
    queue: Int32s


def degrees(instance: Instance) -> Array:
    """For each column, how many of its rows have two columns."""
    firsts = instance.row_starts[:-1][np.diff(instance.row_starts) == 2]
    ends = instance.row_columns[np.concatenate([firsts, firsts + 1])]
    return np.bincount(ends, minlength=instance.n_columns)


def match(instance: Instance) -> Pausable[Matching]:
    """Grow a matching along augmenting paths. Odd cycles may hide a few of those."""
    n_columns, sizes = instance.n_columns, degrees(instance)
    starts = offsets(sizes)
    matching = Matching(
        np.arange(n_columns, dtype=np.int32), starts, np.empty(starts[-1], np.int32)
    )
    next_places = starts.copy()
    for first, end, work in slices(instance.row_starts):
        _list_neighbours(matrix_of(instance), matching, next_places, first, end)
        yield 3 * work
    search = _Search(
        counts=np.zeros(2, np.int64),
        roots=np.argsort(np.minimum(sizes, 255).astype(np.uint8), kind="stable"),
        visits=np.full(n_columns, -1, np.int32),
        parents=np.empty(n_columns, np.int32),
        queue=np.empty(n_columns, np.int32),
    )
    work_left = _WORK_PER_NEIGHBOUR * len(matching.neighbours)
    while search.counts[_NEXT_ROOT] < n_columns and work_left > 0:
        _grow(matching, search)
        work_left -= int(search.counts[_WORK])
        yield int(search.counts[_WORK])
    return matching


@kernel
def _list_neighbours(
    matrix: Matrix, matching: Matching, next_places: Uint32s, first: int, end: int
) -> None:
    for row in range(first, end):
        if length(matrix.row_starts, row) == 2:
            entry = np.int64(matrix.row_starts[row])
            for side in range(2):
                column = matrix.row_columns[entry + side]
                matching.neighbours[next_places[column]] = matrix.row_columns[entry + 1 - side]
                next_places[column] += 1


@kernel
def _grow(matching: Matching, search: _Search) -> None:
    counts = search.counts
    counts[_WORK] = 0
    while counts[_NEXT_ROOT] < len(search.roots) and counts[_WORK] < SLICE_ENTRIES:
        root = search.roots[counts[_NEXT_ROOT]]
        counts[_NEXT_ROOT] += 1
        counts[_WORK] += 3
        if matching.mates[root] == root:
            _augment(matching, search, root)


@inlined
def _augment(matching: Matching, search: _Search, root: Index) -> None:
    """Search breadth first for an alternating path to another column in no pair, and flip it."""
    mates, visits = matching.mates, search.visits
    visits[root], search.queue[0] = root, root
    done, queued = 0, 1
    while done < queued:
        column = np.int64(search.queue[done])
        done += 1
        search.counts[_WORK] += 3 * length(matching.starts, column) + 10
        for place in span(matching.starts, column):
            other = np.int64(matching.neighbours[place])
            if visits[other] == root or visits[other] == _DEAD_END:
                continue
            if mates[other] == other:
                while True:
                    left = np.int64(mates[column])
                    mates[column], mates[other] = other, column
                    if column == root:
                        return
                    column, other = np.int64(search.parents[column]), left
            mate = mates[other]
            visits[other], visits[mate], search.parents[mate] = root, root, column
            search.queue[queued] = mate
            queued += 1
    for reached in search.queue[1:queued]:
        visits[reached] = visits[mates[reached]] = _DEAD_END
