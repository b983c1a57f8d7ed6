"""Bit sets that give one row's gains on demand, where keeping all gains up to date is dear.

For each pair of rows (r, i) the table marks which of r's columns also cover i. The gains of r's
columns are then the uncovered rows' weights, summed under those masks, 64 columns at a time.
A *lane* is one column's position in r.

The table pays when rows are long, and fits in memory when they are few.
"""

import numpy as np

from scp.instance import Instance
from scp.solvers.toolkit.arrays import Array, Index
from scp.solvers.toolkit.instructions import masked_sums, prefetch
from scp.solvers.toolkit.pacing import SLICE_ENTRIES, Pausable
from scp.solvers.toolkit.randomness import draw
from scp.solvers.toolkit.sparse import Matrix, matrix_of, span
from scp.solvers.weighting.state import EMPTY, UNCOVERED, WORK, State
from scp.support.jit import inlined, kernel

LANES = 64
clear_lanes, add_to_lanes = masked_sums(LANES)

_LEAST_ROW_LENGTH = 28
_LINES = np.uint64(4)  # the cache lines that a word's inverse_costs take up
_MOST_BYTES = 64 * 2**20


def table_work(instance: Instance) -> float:
    """The work of building the table; infinite if it would not pay or not fit."""
    if instance.n_entries < _LEAST_ROW_LENGTH * instance.n_rows:
        return np.inf
    words = int(_word_starts(instance)[-1]) * instance.n_rows
    if 8 * words > _MOST_BYTES:
        return np.inf
    return 2 * float(np.square(np.diff(instance.column_starts), dtype=float).sum()) + 4 * words


def with_table(instance: Instance, state: State) -> Pausable[State]:
    """The same search, from now on with the table in place of ``gains``."""
    starts = _word_starts(instance)
    state = state._replace(
        word_starts=starts,
        overlaps=np.zeros(int(starts[-1]) * instance.n_rows, np.uint64),
        lane_inverse_costs=np.zeros(int(starts[-1]) * LANES, np.float32),
        lane_gains=_aligned_lanes(int(np.diff(starts).max()) * LANES),
    )
    work_per_row = int(table_work(instance)) // instance.n_rows + 1
    chunk = max(1, SLICE_ENTRIES // work_per_row)
    for first in range(0, instance.n_rows, chunk):
        end = min(first + chunk, instance.n_rows)
        fill_table(matrix_of(instance), state, first, end)
        yield (end - first) * work_per_row
    return state


def _aligned_lanes(count: int) -> Array:
    """Vectors that straddle cache lines take twice as long to store."""
    lanes = np.zeros(count + 16, np.int32)
    return lanes[-lanes.ctypes.data % 64 // 4 :][:count]


def _word_starts(instance: Instance) -> Array:
    starts = np.zeros(instance.n_rows + 1, np.uint32)
    np.cumsum((np.diff(instance.row_starts) + (LANES - 1)) // LANES, out=starts[1:])
    return starts


@kernel
def fill_table(matrix: Matrix, state: State, first: int, end: int) -> None:
    for row in range(first, end):
        start, words = _words(state, row)
        for entry in span(matrix.row_starts, row):
            lane, column = np.uint64(entry - matrix.row_starts[row]), matrix.row_columns[entry]
            state.lane_inverse_costs[start * np.uint64(LANES) + lane] = state.columns[column][
                "inverse_cost"
            ]
            word = start * np.uint64(len(state.rows)) + lane // np.uint64(LANES)
            bit = np.uint64(1) << lane % np.uint64(LANES)
            for other in span(matrix.column_starts, column):
                state.overlaps[word + matrix.column_rows[other] * words] |= bit


@inlined
def has_table(state: State) -> bool:
    return len(state.overlaps) > 0


@inlined
def sum_lane_gains(state: State, row: Index) -> None:
    """Set ``lane_gains`` to the gains of a row's columns, in the row's order."""
    start, words = _words(state, row)
    masks, count = start * np.uint64(len(state.rows)), np.uint32(state.counts[UNCOVERED])
    # The table is larger than the cache, so ask for all that is needed before waiting for any.
    for place in range(count):
        first = masks + state.uncovered[place] * words
        prefetch(state.overlaps, first)
        prefetch(state.overlaps, first + words - np.uint64(1))
    for word in range(words):
        clear_lanes(state.lane_gains, word)
    for line in range(start * _LINES, (start + words) * _LINES):
        prefetch(state.lane_inverse_costs, line * np.uint64(LANES) // _LINES)
    for place in range(count):
        other = state.uncovered[place]
        first, weight = masks + other * words, state.rows[other]["weight"]
        for word in range(words):
            add_to_lanes(state.lane_gains, word, state.overlaps[first + word], weight)
    state.counts[WORK] += (state.counts[UNCOVERED] + 8) * (8 * np.int64(words) + 4)


@inlined
def take_best_lane(state: State, row: Index, random: Array) -> np.uint32:
    """Strike out the lane of greatest gain per cost, and give it; EMPTY when none is left."""
    start, words = _words(state, row)
    salt, best = draw(random) >> np.uint64(32), np.uint64(0)  # the salt breaks ties
    for lane in range(words * np.uint64(LANES)):
        inverse_cost = state.lane_inverse_costs[start * np.uint64(LANES) + lane]
        bits = np.float32(np.float32(state.lane_gains[lane]) * inverse_cost).view(np.uint32)
        best = max(best, np.uint64(bits) << np.uint64(32) | lane ^ salt)
    if best >> np.uint64(32) == 0:
        return EMPTY
    winner = np.uint32(best ^ salt)
    state.lane_gains[winner] = 0
    return winner


@inlined
def _words(state: State, row: Index) -> tuple[Index, Index]:
    start = np.uint64(state.word_starts[row])
    return start, np.uint64(state.word_starts[row + 1]) - start
