"""Equal rows and equal columns, found by hashing in one pass over the matrix."""

import numpy as np

from scp.solvers.presolve.exchanges import NONE, REPLACE, Log, note
from scp.solvers.presolve.rules import Side, remove
from scp.solvers.toolkit.arrays import Array, FixedFloats, Index, Uint64s
from scp.solvers.toolkit.sparse import length, span
from scp.support.jit import inlined, kernel

_LONGEST_PROBE = 64  # keeps the pass linear whatever the hashes are


def new_table(n_lines: int) -> Array:
    """A cell holds the upper half of a line's hash, and then its index plus 1."""
    return np.zeros(2 << n_lines.bit_length(), np.uint64)


@kernel
def remove_duplicates(
    side: Side, other: Side, costs: FixedFloats, log: Log, table: Uint64s, first: int, end: int
) -> None:
    """Of equal lines keep one. For columns that is the cheapest; for rows ``costs`` is empty."""
    mask, half = np.uint64(len(table) - 1), np.uint64(32)
    for line in range(first, end):
        code = _hash(side, line) >> half
        for probe in range(_LONGEST_PROBE):
            cell = (code + np.uint64(probe)) & mask
            filled = code << half | np.uint64(line + 1)
            if table[cell] == 0:
                table[cell] = filled
                break
            twin = np.int64(np.uint32(table[cell])) - 1
            if table[cell] >> half == code and _equal(side, line, twin):
                kept, dropped = twin, np.int64(line)
                if len(costs):
                    if costs[line] < costs[twin]:
                        kept, dropped, table[cell] = dropped, kept, filled
                    note(log, REPLACE, NONE, dropped, kept)
                remove(side, other, dropped)
                break


@inlined
def _hash(side: Side, line: Index) -> np.uint64:
    """A sum, whose terms the processor can work out side by side."""
    code, odd = np.uint64(0), np.uint64(0x9E3779B97F4A7C15)
    for entry in span(side.starts, line):
        term = np.uint64(side.entries[entry] + 1) * odd
        code += term ^ term >> np.uint64(31)
    return code * odd


@inlined
def _equal(side: Side, line: Index, twin: Index) -> bool:
    size = length(side.starts, line)
    if size != length(side.starts, twin):
        return False
    for place in range(size):
        if side.entries[side.starts[line] + place] != side.entries[side.starts[twin] + place]:
            return False
    return True
