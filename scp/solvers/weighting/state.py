"""What the search keeps between steps.

A chosen column lives in a *slot*, and keeps it until dropped. A row's *coverers* are the chosen
columns that cover it, and it names them by slot. Losses are stored by slot too, so the search for
the least loss runs over dense arrays.
"""

from typing import Annotated, NamedTuple

import numpy as np

from scp.instance import Instance
from scp.solvers.toolkit.arrays import Array, Float32s, Int32s, Integers, Uint32s, Uint64s

(
    UNCOVERED,
    COST,
    BEST_COST,
    CHEAPEST,  # the least cost of any column
    SLOTS,  # how many have ever been used
    FREE,  # how many of those are empty
    NEWEST,  # the two slots filled last, whose columns are not dropped
    SECOND_NEWEST,
    MOST_SWEPT,  # with more slots than this, a tree finds the least loss sooner than a sweep
    FIRST_LEAF,  # of that tree; 0 while there is none
    CLOCK,  # counts flips
    STEPS,
    WORK,
    JOURNALED,
    WAITING,  # the columns of the starting cover that are still to be added
    WEIGHT_CAP,
    CLOCK_LIMIT,
    RAISED_ROWS,  # the most uncovered rows that grow heavier in a step
) = range(18)

NEVER = 2**62
EMPTY = np.uint32(2**32 - 1)
NO_KEY = np.uint64(2**64 - 1)
CLOCK_BITS, LANE_BITS, FAN = 26, 11, 32  # see least_loss.py

# One cache line holds all that a flip needs of a row.
ROW = np.dtype([("coverers", "i4"), ("owner", "u4"), ("weight", "i4"), ("changed", "u4")])
COLUMN = np.dtype([("inverse_cost", "f4"), ("changed", "u4")])


class State(NamedTuple):
    """The single-flip search. The pair-swap search has a `PairState`."""

    counts: Integers  # indexed by the names above
    costs: Integers
    rows: Annotated[
        Array, ROW
    ]  # `owner` is the XOR of the coverers' slots, which names a sole coverer at once
    columns: Annotated[
        Array, COLUMN
    ]  # `inverse_cost` is 1/cost, or less for a column with a surcharge
    gains: Int32s  # by column: the weight of the uncovered rows that it covers
    uncovered: Uint32s
    places: Uint32s  # by row: its place in `uncovered`
    members: Uint32s  # by slot: its column, or EMPTY
    losses: Int32s  # by slot: the weight of the rows that only it covers
    inverse_costs: Float32s  # by slot
    tags: Uint64s  # by slot: the part of its key that does not come from its loss
    tree: Uint64s
    free_slots: Uint32s
    best_members: Uint32s
    journal: Uint32s  # the slots in which `members` and `best_members` may differ
    start: Uint32s
    just_covered: Uint32s
    # See overlaps.py; all are empty until a table is built.
    word_starts: Uint32s
    overlaps: Uint64s
    lane_inverse_costs: Float32s
    lane_gains: Int32s


def new_state(
    instance: Instance,
    costs: Array,
    inverse_costs: Array,
    weight: int,
    raised_rows: int,
    start: Array,
) -> State:
    """A search with nothing chosen. ``costs`` are whole; every row starts at ``weight``."""
    n_rows, n_columns = instance.n_rows, instance.n_columns
    # A power of two, so that every XOR of slots is a valid index.
    capacity = max(FAN, 1 << n_columns.bit_length())
    sizes = np.diff(instance.column_starts)
    counts = np.zeros(RAISED_ROWS + 1, np.int64)
    counts[[UNCOVERED, BEST_COST, CHEAPEST, WAITING]] = n_rows, NEVER, costs.min(), len(start)
    counts[[NEWEST, SECOND_NEWEST]] = capacity - 1  # never filled
    counts[MOST_SWEPT] = min(500 + 8 * instance.n_entries // n_columns, 1 << LANE_BITS)
    counts[WEIGHT_CAP] = (2**31 - 1) // int(sizes.max())  # no gain or loss can then pass 32 bits
    counts[[CLOCK_LIMIT, RAISED_ROWS]] = (1 << CLOCK_BITS) - 1, raised_rows
    state = State(
        counts=counts,
        costs=costs,
        rows=np.zeros(n_rows, ROW),
        columns=np.zeros(n_columns, COLUMN),
        gains=np.zeros(n_columns, np.int32),
        uncovered=np.arange(n_rows + 1, dtype=np.uint32),
        places=np.arange(n_rows, dtype=np.uint32),
        members=np.full(capacity, EMPTY),
        losses=np.zeros(capacity, np.int32),
        inverse_costs=np.zeros(capacity, np.float32),
        tags=np.full(capacity, NO_KEY),
        tree=np.empty(2 * capacity, np.uint64),
        free_slots=np.zeros(capacity, np.uint32),
        best_members=np.full(capacity, EMPTY),
        journal=np.zeros(1024, np.uint32),
        start=start.astype(np.uint32),
        just_covered=np.zeros(n_rows + 1, np.uint32),
        word_starts=np.zeros(0, np.uint32),
        overlaps=np.zeros(0, np.uint64),
        lane_inverse_costs=np.zeros(0, np.float32),
        lane_gains=np.zeros(0, np.int32),
    )
    state.rows["weight"] = weight = min(weight, counts[WEIGHT_CAP] // 2)
    state.gains[:] = sizes * weight
    state.columns["inverse_cost"] = inverse_costs
    return state


def best_cover(state: State) -> Array:
    members = state.best_members[: state.counts[SLOTS]]
    return members[members != EMPTY]
