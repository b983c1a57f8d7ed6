"""Adding and dropping a column, and making a row heavier, with every score kept up to date."""

import numpy as np

from scp.solvers.toolkit.arrays import Index
from scp.solvers.toolkit.item_lists import unlist_item
from scp.solvers.toolkit.sparse import Matrix, length, span
from scp.solvers.weighting.least_loss import SPARED, has_tree, key_fell, make_room, new_tag
from scp.solvers.weighting.overlaps import has_table
from scp.solvers.weighting.state import (
    CLOCK,
    COST,
    EMPTY,
    FREE,
    JOURNALED,
    NEWEST,
    NO_KEY,
    SECOND_NEWEST,
    SLOTS,
    UNCOVERED,
    WORK,
    State,
)
from scp.support.jit import inlined

_ROW_WORK = 4  # what a visit to a row costs, against one to a column's gain


@inlined
def add(matrix: Matrix, state: State, column: Index) -> None:
    slot, in_tree = _take_slot(state), has_tree(state)
    clock = _note_flip(matrix, state, slot, column)
    state.counts[COST] += state.costs[column]
    state.members[slot], loss, count = column, 0, np.uint32(0)
    state.inverse_costs[slot], state.tags[slot] = (
        state.columns[column]["inverse_cost"],
        new_tag(slot, clock),
    )
    for entry in span(matrix.column_starts, column):
        index = matrix.column_rows[entry]
        row = state.rows[index]
        coverers, owner, weight = row["coverers"], row["owner"], row["weight"]
        row["coverers"], row["owner"], row["changed"] = coverers + 1, owner ^ slot, clock
        # No branch here: with several coverers `owner` is some other slot, which loses nothing.
        state.losses[owner] -= weight * (coverers == 1)
        if in_tree and coverers == 1:
            key_fell(state, owner)
        state.just_covered[count] = index
        count = np.uint32(count + (coverers == 0))
    for place in range(count):
        index = state.just_covered[place]
        unlist_item(state.uncovered, state.places, state.counts, UNCOVERED, index)
        loss += state.rows[index]["weight"]
        shift_gains(matrix, state, index, -state.rows[index]["weight"])
    state.losses[slot] = loss
    released = np.uint32(state.counts[SECOND_NEWEST])
    state.counts[SECOND_NEWEST], state.counts[NEWEST] = state.counts[NEWEST], slot
    if state.members[released] != EMPTY and released != slot:
        state.tags[released] &= ~SPARED
        if in_tree:
            key_fell(state, released)
    if in_tree:
        key_fell(state, slot)


@inlined
def drop(matrix: Matrix, state: State, slot: Index) -> None:
    column = state.members[slot]
    clock = _note_flip(matrix, state, slot, column)
    state.counts[COST] -= state.costs[column]
    state.members[slot], state.tags[slot] = EMPTY, NO_KEY
    state.free_slots[np.uint32(state.counts[FREE])] = slot
    state.counts[FREE] += 1
    count = np.uint32(state.counts[UNCOVERED])
    for entry in span(matrix.column_starts, column):
        index = matrix.column_rows[entry]
        row = state.rows[index]
        coverers, owner, weight = row["coverers"] - 1, np.uint32(row["owner"] ^ slot), row["weight"]
        row["coverers"], row["owner"], row["changed"] = coverers, owner, clock
        state.losses[owner] += weight * (coverers == 1)
        state.uncovered[count] = index
        count = np.uint32(count + (coverers == 0))
    for place in range(np.uint32(state.counts[UNCOVERED]), count):
        index = state.uncovered[place]
        state.places[index] = place
        shift_gains(matrix, state, index, state.rows[index]["weight"])
    state.counts[UNCOVERED] = count


@inlined
def shift_gains(matrix: Matrix, state: State, row: Index, amount: int) -> None:
    if has_table(state):  # gains are then summed on demand
        return
    state.counts[WORK] += length(matrix.row_starts, row) + 20
    for entry in span(matrix.row_starts, row):
        state.gains[matrix.row_columns[entry]] += amount


@inlined
def _take_slot(state: State) -> np.uint32:
    if state.counts[FREE] > 0:
        state.counts[FREE] -= 1
        return state.free_slots[np.uint32(state.counts[FREE])]
    state.counts[SLOTS] += 1
    make_room(state)
    return np.uint32(state.counts[SLOTS] - 1)


@inlined
def _note_flip(matrix: Matrix, state: State, slot: Index, column: Index) -> np.uint32:
    state.counts[CLOCK] += 1
    state.counts[WORK] += _ROW_WORK * length(matrix.column_starts, column) + 100
    state.columns[column]["changed"] = state.counts[CLOCK]
    state.journal[np.uint32(min(state.counts[JOURNALED], len(state.journal) - 1))] = slot
    state.counts[JOURNALED] += 1
    return np.uint32(state.counts[CLOCK])
