"""What the pair-swap search keeps between steps, and how a flip updates it.

A row is *critical* if at most one chosen column covers it. Only those rows count in a swap. Where
columns are long and few of their rows are critical, each column has a bit mask of those that are.
"""

from typing import Annotated, NamedTuple

import numpy as np

from scp.instance import Instance
from scp.solvers.toolkit.arrays import Array, Flags, Index, Integers, Uint16s, Uint32s, Uint64s
from scp.solvers.toolkit.item_lists import list_item, unlist_item
from scp.solvers.toolkit.pacing import Pausable, slices
from scp.solvers.toolkit.restriction import offsets
from scp.solvers.toolkit.sparse import Matrix, length, matrix_of, span
from scp.support.jit import inlined, kernel

(
    UNCOVERED,
    SIZE,  # of the chosen set
    BEST_SIZE,
    STEPS,
    WORK,
    WAITING,  # how many of `changes` are still to be flipped
    WEAKEST,  # a chosen column of low loss, which any addition may be paired with
    CURSOR,  # the place in `members` that was last looked at for a weaker one
    JOURNALED,
    WEIGHT_CAP,
) = range(10)

MOST_CANDIDATES = 8

ROW = np.dtype([("owner", "u4"), ("weight", "i4")])
COLUMN = np.dtype([("gain", "i4"), ("loss", "i4"), ("relief", "i4"), ("flipped", "u4")])


class PairState(NamedTuple):
    counts: Integers  # indexed by the names above
    coverers: Uint16s  # by row: how many chosen columns cover it
    rows: Annotated[Array, ROW]  # `owner` is the sole coverer, if there is exactly one
    columns: Annotated[Array, COLUMN]  # `relief` is scratch space, and `flipped` a step number
    chosen: Flags
    members: Uint32s  # the chosen columns
    member_places: Uint32s
    uncovered: Uint32s
    uncovered_places: Uint32s
    best: Flags
    journal: Uint32s  # the columns in which `chosen` and `best` may differ
    changes: Uint32s  # the flips that lead to a given cover, last first
    critical: Uint32s  # scratch space for a column's critical rows
    candidates: Uint32s
    # All three are empty if there are no masks.
    masks: Uint64s
    mask_starts: Uint32s
    mask_bits: Uint32s  # for each entry of each row, its bit in the column's mask


def new_pair_state(
    instance: Instance, weight: int, start: Array, masked: bool
) -> Pausable[PairState]:
    """A search that is about to add the cover ``start``, with every row at ``weight``."""
    n_rows, n_columns = instance.n_rows, instance.n_columns
    sizes = np.diff(instance.column_starts)
    cap = (2**30 - 1) // int(sizes.max())  # a loss and a gain together then fit in 32 bits
    counts = np.zeros(WEIGHT_CAP + 1, np.int64)
    counts[[UNCOVERED, BEST_SIZE, WAITING, WEIGHT_CAP]] = n_rows, n_columns + 1, len(start), cap
    mask_starts = offsets((sizes + 63) // 64) if masked else np.zeros(0, np.uint32)
    state = PairState(
        counts=counts,
        coverers=np.zeros(n_rows, np.uint16),
        rows=np.zeros(n_rows, ROW),
        columns=np.zeros(n_columns, COLUMN),
        chosen=np.zeros(n_columns, np.bool_),
        members=np.zeros(n_columns, np.uint32),
        member_places=np.zeros(n_columns, np.uint32),
        uncovered=np.arange(n_rows, dtype=np.uint32),
        uncovered_places=np.arange(n_rows, dtype=np.uint32),
        best=np.zeros(n_columns, np.bool_),
        journal=np.zeros(n_columns // 16 + 1, np.uint32),
        changes=np.zeros(n_columns, np.uint32),
        critical=np.zeros(int(sizes.max()) + 1, np.uint32),
        candidates=np.zeros(MOST_CANDIDATES, np.uint32),
        masks=np.zeros(mask_starts[-1] if masked else 0, np.uint64),
        mask_starts=mask_starts,
        mask_bits=np.zeros(instance.n_entries if masked else 0, np.uint32),
    )
    state.changes[: len(start)] = start
    state.rows["weight"] = weight = min(weight, max(1, cap // 2))
    state.columns["gain"] = sizes * weight
    yield 5 * (n_rows + n_columns)
    if masked:
        next_entries = instance.row_starts.copy()
        for first, end, work in slices(instance.column_starts):
            _fill_masks(matrix_of(instance), state, next_entries, first, end)
            yield 4 * work
    return state


def move_to(state: PairState, cover: Array) -> None:
    """Go on from a cover, and aim below it. The rows keep their weights."""
    wanted = np.zeros_like(state.chosen)
    wanted[cover] = True
    differing = np.flatnonzero(wanted != state.chosen)
    state.changes[: len(differing)] = differing
    state.counts[[WAITING, BEST_SIZE]] = len(differing), len(cover)


@kernel
def _fill_masks(
    matrix: Matrix, state: PairState, next_entries: Uint32s, first: int, end: int
) -> None:
    for column in range(first, end):
        bit = np.uint32(64 * state.mask_starts[column])
        for entry in span(matrix.column_starts, column):
            row = matrix.column_rows[entry]
            state.mask_bits[next_entries[row]] = bit
            next_entries[row] += 1
            state.masks[bit >> 6] |= np.uint64(1) << np.uint64(bit & 63)
            bit = np.uint32(bit + 1)


@inlined
def add(matrix: Matrix, state: PairState, column: Index) -> None:
    list_item(state.members, state.member_places, state.counts, SIZE, column)
    _note_flip(matrix, state, column)
    count, loss = np.uint32(0), 0
    for entry in span(matrix.column_starts, column):
        index = state.critical[count] = matrix.column_rows[entry]
        count = np.uint32(count + (state.coverers[index] <= 1))
        state.coverers[index] += 1
    for place in range(count):
        index = state.critical[place]
        row = state.rows[index]
        if state.coverers[index] == 2:
            state.columns[row["owner"]]["loss"] -= row["weight"]
            _toggle_masks(matrix, state, index)
        else:
            row["owner"] = column
            loss += row["weight"]
            unlist_item(state.uncovered, state.uncovered_places, state.counts, UNCOVERED, index)
            shift_gains(matrix, state, index, -row["weight"])
    state.columns[column]["loss"] = loss
    state.counts[WORK] += 6 * count


@inlined
def drop(matrix: Matrix, state: PairState, column: Index) -> None:
    unlist_item(state.members, state.member_places, state.counts, SIZE, column)
    _note_flip(matrix, state, column)
    count = np.uint32(0)
    for entry in span(matrix.column_starts, column):
        index = state.critical[count] = matrix.column_rows[entry]
        state.coverers[index] -= 1
        count = np.uint32(count + (state.coverers[index] <= 1))
    for place in range(count):
        index = state.critical[place]
        row = state.rows[index]
        if state.coverers[index] == 1:
            owner = np.uint32(0)
            for entry in span(matrix.row_starts, index):
                other = matrix.row_columns[entry]
                owner = np.uint32(owner + other * state.chosen[other])
            row["owner"] = owner
            state.columns[owner]["loss"] += row["weight"]
            state.counts[WORK] += 2 * length(matrix.row_starts, index) + 10
            _toggle_masks(matrix, state, index)
        else:
            list_item(state.uncovered, state.uncovered_places, state.counts, UNCOVERED, index)
            shift_gains(matrix, state, index, row["weight"])


@inlined
def shift_gains(matrix: Matrix, state: PairState, row: Index, amount: int) -> None:
    state.counts[WORK] += length(matrix.row_starts, row) + 10
    for entry in span(matrix.row_starts, row):
        state.columns[matrix.row_columns[entry]]["gain"] += amount


@inlined
def _toggle_masks(matrix: Matrix, state: PairState, row: Index) -> None:
    if len(state.masks):
        state.counts[WORK] += 2 * length(matrix.row_starts, row) + 10
        for entry in span(matrix.row_starts, row):
            bit = np.uint64(state.mask_bits[entry])
            state.masks[bit >> np.uint64(6)] ^= np.uint64(1) << (bit & np.uint64(63))


@inlined
def _note_flip(matrix: Matrix, state: PairState, column: Index) -> None:
    state.chosen[column] = not state.chosen[column]
    state.columns[column]["flipped"] = state.counts[STEPS]
    state.counts[WORK] += 2 * length(matrix.column_starts, column) + 30
    state.journal[np.uint32(min(state.counts[JOURNALED], len(state.journal) - 1))] = column
    state.counts[JOURNALED] += 1
