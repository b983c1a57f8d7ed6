"""Folding, as for vertex cover (Chen, Kanj and Jia, 2001).

Let the column `middle` have just two rows, {middle, kept} and {middle, merged}, and let it cost
as much as `merged` and no less than `kept`. A cover that has `middle` and one of the other two
can have those two instead. So some optimal cover has either `middle` alone or the other two.

The cost of `middle` is paid, its rows go, and `kept` takes over the rows of `merged`. Choosing
`kept` then stands for both, and leaving it stands for `middle`. No cost changes, so nothing is
rounded.
"""

import numpy as np

from scp.instance import Instance
from scp.solvers.presolve.components import find_root
from scp.solvers.presolve.exchanges import FOLD, Log, note
from scp.solvers.presolve.rules import Side
from scp.solvers.toolkit.arrays import (
    Array,
    FixedFloats,
    Flags,
    Index,
    Int32s,
    Integers,
    Uint32s,
)
from scp.solvers.toolkit.pacing import Pausable, slices
from scp.solvers.toolkit.restriction import frozen_instance, offsets, transpose
from scp.solvers.toolkit.sparse import span
from scp.support.jit import inlined, kernel


def fold(
    instance: Instance, rows: Side, columns: Side, paid: Flags, log: Log
) -> Pausable[tuple[Instance, Array] | None]:
    """The folded instance of the live lines, and its columns; None if nothing folds.

    The sides are of no further use if anything was folded.
    """
    candidates = np.flatnonzero(columns.alive & (columns.sizes == 2))
    if len(candidates) == 0:
        return None
    parents, before = np.arange(instance.n_columns, dtype=np.int32), int(log.size[0])
    joined = np.zeros(instance.n_columns, np.bool_)
    for first, end, work in slices(offsets(np.diff(columns.starts)[candidates])):
        _fold(rows, columns, instance.costs, candidates[first:end], parents, joined, paid, log)
        yield 10 * work
    if log.size[0] == before:
        return None
    kept = np.flatnonzero(columns.alive & (columns.sizes > 0) & (parents == np.arange(len(paid))))
    numbers = np.full(instance.n_columns, -1, np.int32)
    numbers[kept] = np.arange(len(kept))
    live_rows = np.flatnonzero(rows.alive)
    room = offsets(rows.sizes[live_rows])
    starts, entries = np.zeros_like(room), np.empty(room[-1], np.uint32)
    sizes, last_rows = np.zeros(len(kept), np.uint32), np.full(len(kept), -1)
    for first, end, work in slices(room):
        part = live_rows[first:end]
        _merge(rows, part, parents, numbers, last_rows, starts[first:], entries, sizes)
        yield 4 * work
    by_column = yield from transpose(starts, entries[: starts[-1]], sizes)
    by_row = yield from transpose(*by_column, np.diff(starts))
    return frozen_instance(*by_row, *by_column, instance.costs[kept]), kept


@kernel
def _fold(
    rows: Side,
    columns: Side,
    costs: FixedFloats,
    candidates: Integers,
    parents: Int32s,
    joined: Flags,
    paid: Flags,
    log: Log,
) -> None:
    for middle in candidates:
        if joined[middle]:  # its rows are no longer those that the sides list
            continue
        kept = merged = -1
        for entry in span(columns.starts, middle):
            row = columns.entries[entry]
            if rows.alive[row] and rows.sizes[row] == 2:
                kept, merged = merged, find_root(parents, partner(rows, columns, row, middle))
        if kept < 0 or kept == merged:
            continue
        if costs[kept] > costs[merged]:
            kept, merged = merged, kept
        if costs[merged] != costs[middle]:
            continue
        note(log, FOLD, middle, kept, merged)
        parents[merged] = kept
        joined[kept] = joined[merged] = paid[middle] = True
        columns.alive[middle] = False
        for entry in span(columns.starts, middle):
            rows.alive[columns.entries[entry]] = False


@inlined
def partner(rows: Side, columns: Side, row: Index, column: Index) -> int:
    """The other live column of a row that has two."""
    for entry in span(rows.starts, row):
        other = rows.entries[entry]
        if other != column and columns.alive[other]:
            return int(np.int64(other))
    return -1


@kernel
def _merge(
    rows: Side,
    live_rows: Integers,
    parents: Int32s,
    numbers: Int32s,
    last_rows: Integers,
    starts: Uint32s,
    entries: Uint32s,
    sizes: Uint32s,
) -> None:
    """Copy rows, with each column replaced by the one that it was merged into, once."""
    filled = np.int64(starts[0])
    for place, row in enumerate(live_rows):
        for entry in span(rows.starts, row):
            column = numbers[find_root(parents, rows.entries[entry])]
            if column >= 0 and last_rows[column] != row:
                last_rows[column], entries[filled] = row, column
                sizes[column] += 1
                filled += 1
        starts[place + 1] = filled
