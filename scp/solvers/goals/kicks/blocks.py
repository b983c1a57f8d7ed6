"""The matrix in blocks of 16 columns, ordered so that a block's columns share many rows.

A row is then a short list of *words*: a block's number, and a bit for each of its columns in the
row. On a map a row of 100 columns takes about 12 words.
"""

from typing import NamedTuple

import numpy as np

from scp.instance import Instance
from scp.solvers.goals.kicks.lanes import LANES
from scp.solvers.toolkit.arrays import Array, Index, Int32s, Integers, Uint16s, Uint32s
from scp.solvers.toolkit.pacing import SLICE_ENTRIES, Pausable, slices
from scp.solvers.toolkit.restriction import offsets
from scp.solvers.toolkit.sparse import Matrix, length, matrix_of, span
from scp.support.jit import inlined, kernel

_PLACED, _FRONT, _SEEN, _UNSEEN = range(4)
_MOST_PATHS = 6000  # from one seed to its neighbours; beyond that, a sample is enough
_PLACED_MARK = -(2**30)


class Blocks(NamedTuple):
    column_starts: Uint32s
    column_rows: Uint32s
    word_starts: Uint32s
    word_blocks: Uint32s
    word_masks: Uint16s


class Layout(NamedTuple):
    blocks: Blocks
    columns: Array
    """The instance's column for each column here."""
    rows: Array


class _Ordering(NamedTuple):
    counts: Integers
    order: Uint32s
    front: Uint32s  # the columns in the order in which a seed first reached them
    overlaps: Int32s  # -1 for a column not yet reached
    near: Uint32s
    keys: Integers


def layout_of(instance: Instance) -> Pausable[Layout]:
    matrix, n_columns = matrix_of(instance), instance.n_columns
    order, front, near = np.empty((3, n_columns + 1), np.uint32)
    overlaps, keys = np.full(n_columns, -1, np.int32), np.empty(LANES, np.int64)
    ordering = _Ordering(np.zeros(4, np.int64), order, front, overlaps, near, keys)
    while ordering.counts[_PLACED] < n_columns:
        yield _order_columns(matrix, ordering)
    order = order[:n_columns]

    starts = offsets(np.diff(instance.column_starts)[order])
    rows, new_rows = np.empty_like(instance.column_rows), np.full(instance.n_rows + 1, -1, np.int32)
    last_blocks, sizes = (
        np.full(instance.n_rows, -1, np.int32),
        np.zeros(instance.n_rows, np.uint32),
    )
    for first, end, work in slices(starts):
        _copy_columns(matrix, order, first, end, starts, rows, new_rows, last_blocks, sizes)
        yield 2 * work
    word_starts = offsets(sizes)
    words = np.empty(word_starts[-1], np.uint32), np.zeros(word_starts[-1], np.uint16)
    blocks, ends = Blocks(starts, rows, word_starts, *words), word_starts.copy()
    for first, end, work in slices(starts):
        _fill_words(blocks, first, end, ends)
        yield 2 * work
    return Layout(blocks, order.astype(np.intp), np.argsort(new_rows[:-1]))


@kernel
def _order_columns(matrix: Matrix, state: _Ordering) -> int:
    """Fill each block with a seed and its closest neighbours. Seeds advance as a front."""
    counts, overlaps, work = state.counts, state.overlaps, 0
    while counts[_PLACED] < len(overlaps) and work < SLICE_ENTRIES:
        while counts[_FRONT] < counts[_SEEN] and overlaps[state.front[counts[_FRONT]]] < 0:
            counts[_FRONT] += 1
        if counts[_FRONT] == counts[_SEEN]:
            while overlaps[counts[_UNSEEN]] != -1:
                counts[_UNSEEN] += 1
            _reach(state, counts[_UNSEEN])
        seed, found, paths = state.front[counts[_FRONT]], 0, 0
        _place(state, seed)
        for entry in span(matrix.column_starts, seed):
            row = matrix.column_rows[entry]
            first = matrix.row_starts[row]
            size = min(length(matrix.row_starts, row), _MOST_PATHS - paths)
            paths += size
            for column in matrix.row_columns[first : first + size]:
                if overlaps[column] == -1:
                    _reach(state, column)
                state.near[found] = column
                found += overlaps[column] == 0
                overlaps[column] += overlaps[column] >= 0
        work += 2 * paths + 10 * found + 20
        room, kept = -counts[_PLACED] % LANES, 0
        for column in state.near[:found]:  # an insertion sort of the few best
            key = (np.int64(overlaps[column]) << 32) + column
            overlaps[column], place = 0, kept
            while place > 0 and state.keys[place - 1] < key:
                state.keys[place] = state.keys[place - 1]
                place -= 1
            state.keys[place], kept = key, min(kept + 1, room)
        for key in state.keys[:kept]:
            _place(state, key & 0xFFFFFFFF)
    return work


@inlined
def _reach(state: _Ordering, column: Index) -> None:
    state.overlaps[column] = 0
    state.front[state.counts[_SEEN]] = column
    state.counts[_SEEN] += 1


@inlined
def _place(state: _Ordering, column: Index) -> None:
    state.overlaps[column] = _PLACED_MARK
    state.order[state.counts[_PLACED]] = column
    state.counts[_PLACED] += 1


@kernel
def _copy_columns(
    matrix: Matrix,
    order: Uint32s,
    first: int,
    end: int,
    starts: Uint32s,
    rows: Uint32s,
    new_rows: Int32s,
    last_blocks: Int32s,
    sizes: Uint32s,
) -> None:
    """Number the rows as they appear, and count their words. ``new_rows`` ends with the last."""
    for column in range(first, end):
        filled = np.int64(starts[column])
        for entry in span(matrix.column_starts, order[column]):
            old = matrix.column_rows[entry]
            if new_rows[old] < 0:
                new_rows[old] = new_rows[-1] = new_rows[-1] + 1
            rows[filled] = row = new_rows[old]
            sizes[row] += last_blocks[row] != column // LANES
            last_blocks[row] = column // LANES
            filled += 1


@kernel
def _fill_words(blocks: Blocks, first: int, end: int, ends: Uint32s) -> None:
    for column in range(first, end):
        block = column // LANES
        for entry in span(blocks.column_starts, column):
            row = blocks.column_rows[entry]
            if ends[row] == blocks.word_starts[row] or blocks.word_blocks[ends[row] - 1] != block:
                blocks.word_blocks[ends[row]] = block
                ends[row] += 1
            blocks.word_masks[ends[row] - 1] |= 1 << column % LANES
