"""Colour refinement with individualisation, on the graph that joins each column to its rows.

Vertices are the columns, followed by the rows. They are kept in an ordered partition. Each *cell*
of it holds the vertices of one colour, and is named by the place at which it starts.

Refinement takes a cell from a queue, the *splitter*. It splits every other cell by how many
neighbours its vertices have in the splitter. Nothing depends on how the vertices are numbered, so
symmetric choices lead to the same splits. The *trace* here is a list of hashes, one for the splits
that each splitter made. See McKay and Piperno, "Practical graph isomorphism, II" (2014).
"""

from typing import NamedTuple

import numpy as np

from scp.instance import Instance
from scp.solvers.toolkit.arrays import Array, Int32s, Integers, Uint32s
from scp.solvers.toolkit.heap import heapify, sift_down
from scp.solvers.toolkit.sparse import span
from scp.support.jit import inlined, kernel

(
    WORK,
    N_SPLITS,
    N_SPLITTERS,  # how many have been used since the root
    QUEUE_HEAD,
    QUEUE_TAIL,
    SPLITTER_NEXT,  # the places of the splitter's vertices whose neighbours are still to count
    SPLITTER_END,
    N_TOUCHED_CELLS,
) = range(8)

PAUSED, STABLE, TRACE_DIFFERS = range(3)

_WORK_PER_EDGE, _WORK_PER_SORTED_ITEM = 4, 20
_HASH_MULTIPLIER = 0x2545F4914F6CDD1D


class Partition(NamedTuple):
    counts: Integers  # indexed by the names above
    starts: Uint32s  # by vertex: where its neighbours begin
    neighbours: Uint32s
    vertices: Int32s  # by place
    places: Int32s  # by vertex
    cells: Int32s  # by vertex
    hits: Int32s  # by vertex: its neighbours in the splitter
    ends: Int32s  # by cell
    n_touched: Int32s  # by cell: its vertices with hits, which are kept at its end
    parents: Int32s  # by cell: the cell from which it was split
    queued: Int32s  # by cell
    queue: Int32s
    touched_cells: Int32s
    splits: Int32s  # the cells in the order of their making, so that splits can be undone
    keys: Int32s  # room for sorting
    trace: Integers


def new_partition(instance: Instance, colours: Array) -> Partition:
    """A cell for each colour of column and one for the rows, all waiting to be splitters."""
    n_columns, size = instance.n_columns, instance.n_columns + instance.n_rows
    by_colour = np.argsort(colours, kind="stable")
    opens_cell = np.zeros(size, np.bool_)
    opens_cell[1:n_columns] = np.diff(colours[by_colour]) != 0
    opens_cell[0] = opens_cell[n_columns : n_columns + 1] = True
    firsts = np.flatnonzero(opens_cell)
    lists = Partition._fields[Partition._fields.index("vertices") : -1]
    partition = Partition(
        counts=np.zeros(N_TOUCHED_CELLS + 1, np.int64),
        starts=np.append(instance.column_starts[:-1], instance.row_starts + instance.n_entries),
        neighbours=np.append(instance.column_rows + n_columns, instance.row_columns),
        trace=np.zeros(size + 1, np.int64),
        **{name: np.zeros(size, np.int32) for name in lists},
    )
    partition.vertices[:] = np.concatenate([by_colour, np.arange(n_columns, size)])
    partition.places[partition.vertices] = np.arange(size)
    partition.cells[partition.vertices] = firsts[np.cumsum(opens_cell) - 1]
    partition.ends[firsts] = np.append(firsts[1:], size)
    partition.queued[firsts] = True
    partition.queue[: len(firsts)] = firsts
    partition.counts[QUEUE_TAIL] = len(firsts)
    return partition


@kernel
def individualise(partition: Partition, n_splits: int, n_splitters: int, vertex: int) -> None:
    """Go back to the partition that had these counts, and give the vertex a cell of its own."""
    counts, cells, ends = partition.counts, partition.cells, partition.ends
    for place in range(counts[QUEUE_HEAD], counts[QUEUE_TAIL]):
        partition.queued[partition.queue[place]] = False
    while counts[N_SPLITS] > n_splits:
        counts[N_SPLITS] -= 1
        cell = partition.splits[counts[N_SPLITS]]
        parent = partition.parents[cell]
        for place in range(cell, ends[cell]):
            cells[partition.vertices[place]] = parent
        ends[parent] = max(ends[parent], ends[cell])
        counts[WORK] += ends[cell] - cell
    parent = cells[vertex]
    cell = ends[parent] - 1
    other, place = partition.vertices[cell], partition.places[vertex]
    partition.vertices[place], partition.places[other] = other, place
    partition.vertices[cell], partition.places[vertex] = vertex, cell
    cells[vertex], ends[cell], ends[parent], partition.parents[cell] = cell, cell + 1, cell, parent
    partition.splits[n_splits], partition.queue[0], partition.queued[cell] = cell, cell, True
    counts[N_SPLITS], counts[N_SPLITTERS] = n_splits + 1, n_splitters
    counts[QUEUE_HEAD], counts[QUEUE_TAIL] = 0, 1


@kernel
def refine(partition: Partition, records_trace: bool, last_work: int) -> int:
    """Split cells until none can be split, or the trace differs from the recorded one."""
    counts = partition.counts
    while counts[WORK] < last_work:
        if counts[SPLITTER_NEXT] == counts[SPLITTER_END]:
            if counts[QUEUE_HEAD] == counts[QUEUE_TAIL]:
                return STABLE
            splitter = partition.queue[counts[QUEUE_HEAD]]
            counts[QUEUE_HEAD] += 1
            partition.queued[splitter] = False
            counts[SPLITTER_NEXT], counts[SPLITTER_END] = splitter, partition.ends[splitter]
        _count_hits(partition, partition.vertices[counts[SPLITTER_NEXT]])
        counts[SPLITTER_NEXT] += 1
        if counts[SPLITTER_NEXT] == counts[SPLITTER_END]:
            splits_hash = _split_touched_cells(partition)
            counts[N_SPLITTERS] += 1
            if records_trace:
                partition.trace[counts[N_SPLITTERS]] = splits_hash
            elif partition.trace[counts[N_SPLITTERS]] != splits_hash:
                return TRACE_DIFFERS
    return PAUSED


@inlined
def _count_hits(partition: Partition, vertex: int) -> None:
    counts, vertices, places = partition.counts, partition.vertices, partition.places
    for entry in span(partition.starts, vertex):
        counts[WORK] += _WORK_PER_EDGE
        neighbour = partition.neighbours[entry]
        cell = np.uint32(partition.cells[neighbour])
        if partition.ends[cell] - cell == 1:
            continue
        partition.hits[neighbour] += 1
        if partition.hits[neighbour] == 1:
            if partition.n_touched[cell] == 0:
                partition.touched_cells[counts[N_TOUCHED_CELLS]] = cell
                counts[N_TOUCHED_CELLS] += 1
            partition.n_touched[cell] += 1
            place = np.uint32(partition.ends[cell] - partition.n_touched[cell])
            other, vacated = np.uint32(vertices[place]), np.uint32(places[neighbour])
            vertices[vacated], places[other] = other, vacated
            vertices[place], places[neighbour] = neighbour, place
    counts[WORK] += _WORK_PER_SORTED_ITEM


@inlined
def _split_touched_cells(partition: Partition) -> int:
    """Split each touched cell by its vertices' hits, and give a hash of what was done."""
    counts, keys, vertices = partition.counts, partition.keys, partition.vertices
    n_cells, splits_hash = counts[N_TOUCHED_CELLS], 0
    counts[N_TOUCHED_CELLS] = 0
    for place in range(n_cells):
        keys[place] = partition.touched_cells[place]
    _sort_falling(keys, partition.touched_cells, n_cells)
    for cell in partition.touched_cells[:n_cells]:
        end, n_touched = partition.ends[cell], partition.n_touched[cell]
        partition.n_touched[cell] = 0
        counts[WORK] += _WORK_PER_SORTED_ITEM * (n_touched + 1)
        first = end - n_touched
        for place in range(n_touched):
            keys[place] = partition.hits[vertices[first + place]]
        _sort_falling(keys, vertices[first:], n_touched)
        n_splits, piece = counts[N_SPLITS], cell
        for place in range(first, end):
            hits = keys[place - first]
            if place == first or hits != keys[place - first - 1]:
                splits_hash = (splits_hash * _HASH_MULTIPLIER + place) * _HASH_MULTIPLIER + hits
                if place > cell:
                    partition.ends[piece], piece = place, place
                    partition.splits[counts[N_SPLITS]], partition.parents[piece] = piece, cell
                    counts[N_SPLITS] += 1
            vertex = vertices[place]
            partition.places[vertex], partition.cells[vertex] = place, piece
            partition.hits[vertex] = 0
        partition.ends[piece] = end
        _queue_pieces(partition, cell, n_splits)
    return splits_hash


@inlined
def _queue_pieces(partition: Partition, cell: int, n_splits_before: int) -> None:
    """Queue all pieces but the largest, whose hits follow from the others' (Hopcroft's rule)."""
    counts, ends, left_out = partition.counts, partition.ends, cell
    for split in range(n_splits_before, counts[N_SPLITS]):
        piece = partition.splits[split]
        if not partition.queued[left_out] and ends[piece] - piece > ends[left_out] - left_out:
            piece, left_out = left_out, piece
        partition.queue[counts[QUEUE_TAIL]], partition.queued[piece] = piece, True
        counts[QUEUE_TAIL] += 1


@inlined
def _sort_falling(keys: Array, items: Array, size: int) -> None:
    """Heapsort, unless the keys are in order already, as they are when all are equal."""
    in_order = True
    for place in range(1, size):
        in_order &= keys[place - 1] >= keys[place]
    if not in_order:
        heapify(keys, items, size)
        for last in range(size - 1, 0, -1):
            key, item = keys[last], items[last]
            keys[last], items[last] = keys[0], items[0]
            sift_down(keys, items, last, 0, key, item)
