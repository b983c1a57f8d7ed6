"""The basic reduction rules, applied from two work lists until neither has anything left.

1. A row with one column forces that column, whose rows are then covered.
2. A row that holds all the columns of another row is covered whenever that one is.
3. A column whose rows all lie in a column that costs no more is not needed; nor is an empty one.

Rules 2 and 3 mirror each other, so the same code serves both. A `Side` is all the rows or all the
columns, and a *line* is one row or one column.
"""

from typing import NamedTuple

import numpy as np

from scp.solvers.presolve.exchanges import NONE, REPLACE, Log, note
from scp.solvers.toolkit.arrays import (
    FixedFloats,
    FixedIndices,
    Flags,
    Index,
    Int32s,
    Integers,
    Uint32s,
    Uint64s,
)
from scp.solvers.toolkit.sparse import length, span
from scp.support.jit import inlined, kernel

WAITING, WORK, REMOVED_ENTRIES = range(3)


class Side(NamedTuple):
    starts: FixedIndices
    entries: FixedIndices
    alive: Flags
    sizes: Int32s  # live entries
    signatures: Uint64s  # a bit per entry, folded into 64: it rules out most subsets at once
    marks: Int32s
    queue: Uint32s  # a stack of the lines that have lost an entry since they were last checked
    queued: Flags
    counts: Integers  # indexed by the names above


@kernel
def sign(side: Side, other: Side, first: int, end: int) -> None:
    for line in range(first, end):
        _sign(side, other, line)


@kernel
def check_rows(rows: Side, columns: Side, forced: Flags, last_work: int) -> None:
    while rows.counts[WAITING] > 0 and rows.counts[WORK] < last_work:
        row = _pop(rows)
        if not rows.alive[row]:
            continue
        column = _mark_entries(rows, columns, row)
        forced[column] |= rows.sizes[row] == 1
        for entry in span(columns.starts, column):
            other = columns.entries[entry]
            if other != row and _contains_marked(rows, columns, other, row):
                remove(rows, columns, other)
        if forced[column]:
            remove(rows, columns, row)


@kernel
def check_columns(columns: Side, rows: Side, costs: FixedFloats, log: Log, last_work: int) -> None:
    while columns.counts[WAITING] > 0 and columns.counts[WORK] < last_work:
        column = _pop(columns)
        if not columns.alive[column]:
            continue
        if columns.sizes[column] == 0:
            remove(columns, rows, column)
            continue
        for entry in span(rows.starts, _mark_entries(columns, rows, column)):
            other = rows.entries[entry]
            is_rival = other != column and costs[other] <= costs[column]
            if is_rival and _contains_marked(columns, rows, other, column):
                note(log, REPLACE, NONE, column, other)
                remove(columns, rows, column)
                break


@inlined
def _pop(side: Side) -> Index:
    side.counts[WAITING] -= 1
    side.counts[WORK] += 20
    line = side.queue[side.counts[WAITING]]
    side.queued[line] = False
    return line


@inlined
def _sign(side: Side, other: Side, line: Index) -> None:
    signature = np.uint64(0)
    for entry in span(side.starts, line):
        member = side.entries[entry]
        signature |= np.uint64(other.alive[member]) << np.uint64(member & 63)
    side.signatures[line] = signature


@inlined
def _mark_entries(side: Side, other: Side, line: Index) -> Index:
    """Mark the lines that cross this one, and give the shortest. Any superset crosses it too."""
    _sign(side, other, line)
    shortest, least = side.entries[side.starts[line]], 2**32
    for entry in span(side.starts, line):
        member = side.entries[entry]
        other.marks[member] = line
        if other.alive[member] and other.sizes[member] < least:
            shortest, least = member, other.sizes[member]
    side.counts[WORK] += 4 * length(side.starts, line) + 2 * length(other.starts, shortest)
    return shortest


@inlined
def _contains_marked(side: Side, other: Side, line: Index, marked: Index) -> bool:
    # A stale signature has extra bits, and a stale mark is still true, so neither misleads.
    if side.signatures[marked] & ~side.signatures[line] != 0:
        return False
    if not side.alive[line] or side.sizes[line] < side.sizes[marked]:
        return False
    shared = 0
    for entry in span(side.starts, line):
        member = side.entries[entry]
        shared += (other.marks[member] == marked) & other.alive[member]
    side.counts[WORK] += 2 * length(side.starts, line) + 10
    return shared == side.sizes[marked]


@inlined
def remove(side: Side, other: Side, line: Index) -> None:
    """Delete a line, and queue the lines that cross it."""
    side.alive[line] = False
    side.counts[REMOVED_ENTRIES] += side.sizes[line]
    side.counts[WORK] += 4 * length(side.starts, line)
    for entry in span(side.starts, line):
        member = side.entries[entry]
        other.sizes[member] -= 1
        if other.alive[member] and not other.queued[member]:
            other.queued[member] = True
            other.queue[other.counts[WAITING]] = member
            other.counts[WAITING] += 1
