"""The arrays of a tree search: a stack of waiting nodes, and the node that is being split."""

from typing import Annotated, NamedTuple

import numpy as np

from scp.instance import Instance
from scp.solvers.proofs.exact_costs import ProofCosts
from scp.solvers.proofs.tree.lanes import LANES, new_lanes
from scp.solvers.toolkit.arrays import (
    Array,
    Float32s,
    Float32Table,
    Floats,
    Int32s,
    Int32Table,
    Integers,
    Uint32s,
)

# A waiting node is a small instance of its own. Its arrays lie one after another in `Stack.words`:
#   columns | column starts | usages | multipliers | taken columns | column rows
NODE = np.dtype(
    [
        ("first_word", "i8"),
        ("end_word", "i8"),
        ("n_rows", "i8"),
        ("n_columns", "i8"),
        ("n_taken", "i8"),
        ("budget", "f8"),  # the parent's; the multipliers are stored as fractions of it
        ("gap", "f8"),  # how far the bound was from pruning the node, as a share of `budget`
        ("size", "f8"),  # a guess at the share of the whole tree that lies under the node
        ("pace", "f8"),  # a factor up to 1 on the multipliers' steps; see `bound_root`
        ("root_step", "f8"),  # above 0 for a root, whose lanes try step sizes around this one
    ],
    align=True,
)

STATUS = np.dtype(
    [
        ("waiting", "i8"),  # nodes on the stack
        ("work", "i8"),
        ("nodes", "i8"),  # nodes split so far
        ("n_found", "i8"),  # the columns of the cover that was just found
        ("iteration", "i8"),  # -1 once the ascent has ended
        ("lanes_left", "i8"),  # lanes still to be made into children; 0 between nodes
        ("n_rows", "i8"),
        ("n_slots", "i8"),
        ("n_columns", "i8"),
        ("n_taken", "i8"),
        ("n_candidates", "i8"),
        ("drops_first", "i8"),  # whether the last lane is searched first
        ("is_bold", "i8"),  # see `styles`
        ("limit", "i8"),  # `budget` in the node's whole units
        ("budget", "f8"),  # what the rest of a cover may cost, rounded up
        ("gap", "f8"),  # as it was before the ascent, in whole units
        ("size", "f8"),
        ("pace", "f8"),
        ("root_step", "f8"),
    ],
    align=True,
)

# The rows of `Lanes.bounds`.
TAKEN_COST, BOUND, BEST_BOUND, EARLIER_BOUND = range(4)

# Whole units are chosen so that the limit and all multipliers sum to `RANGE` at most.
RANGE = 1 << 29
DROPPED = 1 << 30  # the cost of a column that a lane may not use
LEAST_PACE = 0.04


class Stack(NamedTuple):
    """The waiting nodes: a `NODE` header for each, and their arrays in 32-bit ``words``."""

    nodes: Annotated[Array, NODE]
    words: Uint32s
    floats: Float32s  # the same memory as `words`


class Cutoff(NamedTuple):
    """The most that a cover may cost and still be wanted, in the digits of `ProofCosts`."""

    costs: Floats
    place_values: Floats
    digits: Integers
    scratch: Integers


class Node(NamedTuple):
    """Room for the one node that is being split. It is used again for each node in turn."""

    status: Annotated[Array, STATUS]
    columns: Uint32s  # the instance's index for each column of the node
    starts: Uint32s
    rows: Uint32s
    # The ascent leaves out rows that are amply covered. Their multipliers count as 0.
    slots: Int32s  # each row's place in the lanes, or -1
    slot_starts: Uint32s  # like `starts`, for `offsets`
    offsets: Uint32s  # for each entry that has a slot, how many bytes into the lanes that lies
    taken: Uint32s  # the instance's columns that were taken on the way to this node
    candidates: Uint32s  # the columns to branch on
    scores: Floats  # by candidate
    column_steps: Float32s  # the step size of each column's usage
    row_steps: Float32s  # the step size of each slot's multiplier
    # Scratch space.
    row_weights: Float32s
    listed: Uint32s
    by_row: Int32s
    last_columns: Uint32s
    by_length: Uint32s


class Lanes(NamedTuple):
    """One vector for each slot, or for each column, of the node."""

    bounds: Int32Table
    step: Float32Table
    multipliers: Int32Table
    ceilings: (
        Float32Table  # the most for each multiplier; 0 if the lane's taken column covers the row
    )
    shortfalls: Float32Table  # 1 less the row's extrapolated usages, plus some of the last
    costs: Int32Table
    reduced_costs: Int32Table
    usages: Float32Table  # each column's value, from 0 to 1, in an approximate solution of the LP
    mean_usages: Float32Table
    extrapolated_usages: Float32Table  # each usage, carried on beyond its last move


def new_stack(n_nodes: int, n_words: int) -> Stack:
    words = np.empty(n_words, np.uint32)
    return Stack(np.zeros(n_nodes, NODE), words, words.view(np.float32))


def new_cutoff(instance: Instance, costs: ProofCosts) -> Cutoff:
    digits = np.zeros(len(costs.place_values), np.int64)
    return Cutoff(instance.costs.copy(), costs.place_values, digits, digits.copy())


def new_node(instance: Instance) -> Node:
    rows, columns = instance.n_rows + 1, instance.n_columns + 1
    return Node(
        status=np.zeros(1, STATUS),
        columns=np.empty(columns, np.uint32),
        starts=np.empty(columns, np.uint32),
        rows=np.empty(instance.n_entries, np.uint32),
        slots=np.empty(rows, np.int32),
        slot_starts=np.empty(columns, np.uint32),
        offsets=np.empty(instance.n_entries, np.uint32),
        taken=np.empty(columns, np.uint32),
        candidates=np.empty(LANES, np.uint32),
        scores=np.empty(LANES),
        column_steps=np.empty(columns, np.float32),
        row_steps=np.empty(rows, np.float32),
        row_weights=np.empty(rows, np.float32),
        listed=np.empty(columns, np.uint32),
        by_row=np.empty(rows, np.int32),
        last_columns=np.empty(rows, np.uint32),
        by_length=np.empty(64, np.uint32),
    )


def new_node_lanes(instance: Instance) -> Lanes:
    rows, columns = instance.n_rows, instance.n_columns
    first_columns = 5 + 2 * rows
    whole = new_lanes(first_columns + 2 * columns, np.int32)
    real = new_lanes(1 + rows + 3 * columns, np.float32)
    by_column = real[1 + rows :].reshape(3, columns, LANES)
    return Lanes(
        bounds=whole[:4],
        step=real[:1],
        multipliers=whole[4 : 4 + rows],
        ceilings=whole[4 + rows : 4 + 2 * rows].view(np.float32),
        shortfalls=real[1 : 1 + rows],
        costs=whole[first_columns : first_columns + columns],
        reduced_costs=whole[first_columns + columns :],
        usages=by_column[0],
        mean_usages=by_column[1],
        extrapolated_usages=by_column[2],
    )
