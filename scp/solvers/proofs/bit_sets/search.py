"""The bit-set engine: it tries each size of cover in turn, from the lower bound up."""

from functools import partial

import numpy as np

from scp.instance import Indices, Instance
from scp.solvers.proofs.bit_sets.loop import (
    BLOCK,
    EXHAUSTED,
    FOUND_COVER,
    LEVEL,
    STATUS,
    State,
    Table,
    search,
)
from scp.solvers.proofs.proof import BIT_SETS, Proof
from scp.solvers.proofs.threads import chunk_for, side_by_side
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import Pausable

_GROWTH_PER_COLUMN = 25.0  # about how many times longer the search takes with one more column


def bit_set_search(proof: Proof, threads: int = 1) -> Pausable[None]:
    """Close the proof. All costs must be equal, so that a grain is one column."""
    instance = proof.instance
    table = Table(
        _bit_sets(instance.column_starts, instance.column_rows, instance.n_rows),
        _bit_sets(instance.row_starts, instance.row_columns, instance.n_columns),
    )
    yield 10 * instance.n_entries
    while not proof.closed:
        size = max(proof.lower, 1)
        work = yield from _try_size(proof, table, size, threads)
        proof.forecasts[BIT_SETS] = work * _GROWTH_PER_COLUMN ** min(proof.upper - size - 1, 50)


def _try_size(proof: Proof, table: Table, size: int, threads: int) -> Pausable[int]:
    """Find a cover of ``size`` columns or prove that there is none. Give the work that it took."""
    states = {number: _new_state(proof.instance, table, size) for number in range(threads)}
    total_work = 0
    while states and proof.lower <= size and not proof.closed:
        busy = list(states.items())
        events = side_by_side(partial(_search_chunk, table, threads, chunk_for(busy)), busy)
        works = [int(state.status[0]["work"]) for _, state in busy]
        for (number, state), event in zip(busy, events, strict=True):
            proof.nodes += int(state.status[0]["nodes"])
            if event == FOUND_COVER:
                proof.offer(state.levels["chosen"][: state.status[0]["depth"] + 1].copy())
                proof.raise_lower(size)  # a cover of one column needs no search to prove it
            elif event == EXHAUSTED:
                del states[number]
        total_work += sum(works)
        yield max(works)
    if not states:
        proof.raise_lower(size + 1)
    return total_work


def _search_chunk(table: Table, n_workers: int, chunk: int, worker: tuple[int, State]) -> int:
    number, state = worker
    state.status["work"] = state.status["nodes"] = 0
    return search(table, state, number, n_workers, chunk)


def _bit_sets(starts: Indices, entries: Indices, width: int) -> Array:
    """A bit set for each row (or each column) of a sparse matrix, and an empty one after them."""
    cells = np.zeros((len(starts), -(-width // (64 * BLOCK)) * 64 * BLOCK), np.bool_)
    cells[np.repeat(np.arange(len(starts) - 1), np.diff(starts)), entries] = True
    return np.packbits(cells, axis=1, bitorder="little").view("<u8")


def _new_state(instance: Instance, table: Table, size: int) -> State:
    """A search whose first level branches on the shortest row."""
    n_columns, n_levels = instance.n_columns, size + 1
    state = State(
        status=np.zeros(1, STATUS),
        levels=np.zeros(n_levels, LEVEL),
        uncovered=np.zeros((n_levels, table.column_bits.shape[1]), np.uint64),
        columns=np.zeros((n_levels, n_columns), np.uint32),
        gains=np.zeros((n_levels, n_columns), np.int32),
        found_columns=np.zeros(n_columns + 1, np.uint32),
        found_gains=np.zeros(n_columns + 1, np.uint32),
        by_gain=np.zeros(instance.n_rows + 1, np.uint32),
        usable=np.zeros(table.row_bits.shape[1], np.uint64),
    )
    sizes = np.diff(instance.column_starts).astype(np.int32)
    state.columns[0] = np.argsort(-sizes, kind="stable")
    state.gains[0] = sizes[state.columns[0]]
    state.uncovered[0] = np.bitwise_or.reduce(table.column_bits)
    shortest_row = np.diff(instance.row_starts).argmin()
    state.levels[0] = instance.n_rows, n_columns, 0, n_columns, shortest_row, 0
    state.status["size"] = size
    return state
