"""The depth-first search. Each level takes one column.

A level lists the columns that could still be in a small enough cover, the greatest gain first.
"""

from typing import Annotated, NamedTuple

import numpy as np

from scp.solvers.toolkit.arrays import (
    Array,
    Index,
    Int32Table,
    Uint32s,
    Uint32Table,
    Uint64s,
    Uint64Table,
)
from scp.solvers.toolkit.instructions import count_bits
from scp.support.jit import inlined, kernel

PAUSED, EXHAUSTED, FOUND_COVER = range(3)
BLOCK = 4  # words; bit sets are padded to whole blocks, which makes their loops quick
_BY_GAIN = -1
_SHARED_DEPTH = 2  # the threads take the subtrees at this depth in rotation

STATUS = np.dtype([(name, "i8") for name in ("depth", "size", "work", "nodes", "dealt")])
LEVEL = np.dtype([(name, "i8") for name in ("uncovered", "count", "next", "end", "row", "chosen")])


class Table(NamedTuple):
    column_bits: Uint64Table  # the rows of each column; one more column at the end covers nothing
    row_bits: Uint64Table  # the columns of each row


class State(NamedTuple):
    """One thread's bit-set search."""

    status: Annotated[Array, STATUS]  # `size` is the most columns that a cover may have
    levels: Annotated[
        Array, LEVEL
    ]  # `row` is the row that a level branches on, if it does not branch by gain
    uncovered: Uint64Table  # by level
    columns: Uint32Table  # by level, in order of falling gain
    gains: Int32Table
    # Scratch space.
    found_columns: Uint32s
    found_gains: Uint32s
    by_gain: Uint32s
    usable: Uint64s


@kernel
def search(table: Table, state: State, worker: int, n_workers: int, last_work: int) -> int:
    """Go on until the work is done. A cover is the levels' `chosen`, from 0 to the depth."""
    status = state.status[0]
    while status["work"] < last_work:
        depth = status["depth"]
        if depth < 0:
            return EXHAUSTED
        level = state.levels[depth]
        place = _next_branch(table, state, depth)
        if place < 0:
            status["depth"] -= 1
            continue
        column = level["chosen"] = state.columns[depth, place]
        # Put the empty column in its place, so that no child or later branch takes it again.
        state.columns[depth, place] = len(table.column_bits) - 1
        left = level["uncovered"] - state.gains[depth, place]
        if left == 0:
            return FOUND_COVER
        if depth + 1 == _SHARED_DEPTH:
            status["dealt"] += 1
            if status["dealt"] % n_workers != worker:
                continue
        for word in range(state.uncovered.shape[1]):
            covered = table.column_bits[column, word]
            state.uncovered[depth + 1, word] = state.uncovered[depth, word] & ~covered
        first = place + 1 if level["row"] == _BY_GAIN else 0
        if _open_level(table, state, depth + 1, left, first):
            status["depth"] += 1
    return PAUSED


@inlined
def _next_branch(table: Table, state: State, depth: Index) -> int:
    level = state.levels[depth]
    while level["next"] < level["end"]:
        place = level["next"]
        level["next"] += 1
        if level["row"] == _BY_GAIN:
            return int(place)
        word = table.column_bits[state.columns[depth, place], level["row"] >> 6]
        if word >> np.uint64(level["row"] & 63) & np.uint64(1):
            return int(place)
    return -1


@inlined
def _open_level(table: Table, state: State, depth: Index, left: int, first: int) -> bool:
    """List the columns of use at a new node. Say whether they might cover the rows left."""
    status, level = state.status[0], state.levels[depth]
    picks = status["size"] - depth
    status["nodes"] += 1
    count, best = _find_gains(table, state, depth, left, first)
    if picks * best < left:
        return False
    _sort_by_gain(state, depth, count, best)
    gains, others = state.gains[depth], 0
    for place in range(min(picks - 1, count)):
        others += gains[place]
    if others + (gains[picks - 1] if picks <= count else 0) < left:
        return False
    while others + gains[count - 1] < left and count > picks:
        count -= 1
    # The column of greatest gain in a cover must be one of the first `end`.
    end, sliding_sum = 0, others
    while end < count:
        sliding_sum += gains[end + picks - 1] if end + picks <= count else 0
        if sliding_sum < left:
            break
        sliding_sum -= gains[end]
        end += 1
    level["uncovered"], level["count"], level["next"] = left, count, 0
    level["end"], level["row"] = end, _BY_GAIN
    if end > 4:
        _prefer_short_row(table, state, depth)
    return True


@inlined
def _find_gains(table: Table, state: State, depth: Index, left: int, first: int) -> tuple[int, int]:
    others, n_words = state.status[0]["size"] - depth - 1, np.uint64(state.uncovered.shape[1])
    bits, uncovered = table.column_bits, state.uncovered[depth]
    columns, gains_before = state.columns[depth - 1], state.gains[depth - 1]
    count, best, scanned = np.uint64(0), 0, 0
    for place in range(np.uint64(first), np.uint64(state.levels[depth - 1]["count"])):
        # Gains only fall. If this column can be of no use, nor can any after it.
        before = np.int64(gains_before[place])
        if before + others * max(best, before) < left:
            break
        column, gain, word = columns[place], 0, np.uint64(0)
        while word < n_words:
            for offset in range(np.uint64(BLOCK)):
                gain += count_bits(bits[column, word + offset] & uncovered[word + offset])
            word += np.uint64(BLOCK)
        state.found_columns[count], state.found_gains[count] = column, gain
        count += np.uint64(gain > 0)
        best, scanned = max(best, gain), scanned + 1
    state.status[0]["work"] += scanned * np.int64(n_words) + 30
    return int(np.int64(count)), best


@inlined
def _sort_by_gain(state: State, depth: Index, count: int, best: int) -> None:
    for gain in range(best + 1):
        state.by_gain[gain] = 0
    for place in range(count):
        state.by_gain[state.found_gains[place]] += 1
    first = 0
    for gain in range(best, 0, -1):
        first, state.by_gain[gain] = first + int(np.int64(state.by_gain[gain])), first
    for place in range(count):
        gain = state.found_gains[place]
        state.columns[depth, state.by_gain[gain]] = state.found_columns[place]
        state.gains[depth, state.by_gain[gain]] = gain
        state.by_gain[gain] += 1
    state.status[0]["work"] += 4 * count + best


@inlined
def _prefer_short_row(table: Table, state: State, depth: Index) -> None:
    """Every cover has a column of each row. Branch on a row if that makes fewer branches."""
    level = state.levels[depth]
    usable = state.usable
    for word in range(len(usable)):
        usable[word] = 0
    for place in range(level["count"]):
        column = state.columns[depth, place]
        usable[column >> 6] |= np.uint64(1) << np.uint64(column & 63)
    fewest: Index = level["end"]
    for word in range(state.uncovered.shape[1]):
        rows: Index = state.uncovered[depth, word]
        while rows != 0:
            rest = rows & rows - np.uint64(1)
            row, rows, branches = 64 * word + count_bits((rows ^ rest) - np.uint64(1)), rest, 0
            for index in range(len(usable)):
                branches += count_bits(table.row_bits[row, index] & usable[index])
            if branches < fewest:
                fewest, level["row"], level["end"] = branches, row, level["count"]
    state.status[0]["work"] += level["uncovered"] * (len(usable) + 2) + level["count"]
