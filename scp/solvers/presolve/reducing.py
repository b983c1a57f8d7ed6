"""Apply the rules for as long as they pay."""

import numpy as np

from scp.instance import Indices
from scp.solvers.presolve.part import Part
from scp.solvers.presolve.rules import (
    REMOVED_ENTRIES,
    WAITING,
    WORK,
    Side,
    check_columns,
    check_rows,
    sign,
)
from scp.solvers.toolkit.pacing import SLICE_ENTRIES, Task, slices

# Each side may spend some work for nothing, and earns more with each entry that it removes.
_FREE_WORK, _FREE_PER_ROW, _EARNED_PER_ENTRY = 20_000, 150, 200


def reduce(part: Part) -> Task[Part]:
    """A smaller part with the same optimum, or the same part if nothing was found."""
    instance = part.instance
    rows = _side(instance.row_starts, instance.row_columns)
    yield instance.n_rows
    columns = _side(instance.column_starts, instance.column_rows)
    yield instance.n_columns
    for side, other in ((rows, columns), (columns, rows)):
        for first, end, work in slices(side.starts):
            sign(side, other, first, end)
            yield work
    forced = np.zeros(instance.n_columns, np.bool_)
    free = _FREE_WORK + _FREE_PER_ROW * instance.n_rows + instance.n_entries
    while True:
        if allowance := _allowance(rows, free):
            side, before = rows, rows.counts[WORK]
            check_rows(rows, columns, forced, before + allowance)
        elif allowance := _allowance(columns, free):
            side, before = columns, columns.counts[WORK]
            check_columns(columns, rows, instance.costs, before + allowance)
        else:
            break
        yield int(side.counts[WORK] - before)
    kept = np.flatnonzero(columns.alive & (columns.sizes > 0))
    if rows.alive.all() and len(kept) == instance.n_columns:
        return part
    return (yield from part.narrowed(kept, rows.alive, np.flatnonzero(forced)))


def _allowance(side: Side, free: int) -> int:
    credit = free + _EARNED_PER_ENTRY * side.counts[REMOVED_ENTRIES] - side.counts[WORK]
    return int(np.clip(credit, 0, SLICE_ENTRIES)) if side.counts[WAITING] else 0


def _side(starts: Indices, entries: Indices) -> Side:
    sizes = np.diff(starts).view(np.int32)
    lines = len(sizes)
    # Short lines on top: they are the likeliest to lie in another, and the quickest to check.
    order = np.argsort(np.minimum(sizes, 255).astype(np.uint8), kind="stable")[::-1]
    return Side(
        starts=starts,
        entries=entries,
        alive=np.ones(lines, np.bool_),
        sizes=sizes,
        signatures=np.empty(lines, np.uint64),
        marks=np.full(lines, -1, np.int32),
        queue=order.astype(np.uint32),
        queued=np.ones(lines, np.bool_),
        counts=np.array([lines, 0, 0]),
    )
