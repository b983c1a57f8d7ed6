"""Improve a cover with the better parts of another set of columns, which need not be a cover.

On a large instance a search is ahead of its best cover in some places and behind it in others.
Merging takes the search's columns only where they are ahead. So each component, and each region of
a large component, has a best cover of its own.

A *leaving* column is only in the cover, and an *entering* one only in the other set. If a row would
lose its last column, that column may leave only if a certain entering column enters. These
dependencies form a graph. The best set of exchanges is a closure of greatest weight in it, which a
maximum flow finds (Picard, 1976).
"""

from typing import NamedTuple

import numpy as np

from scp.instance import Instance
from scp.solvers.toolkit.arrays import Array, Flags, Index, Int32s, Integers
from scp.solvers.toolkit.pacing import SLICE_ENTRIES, Pausable
from scp.solvers.toolkit.sparse import Matrix, length, matrix_of, span
from scp.support.jit import inlined, kernel

_ARCS, _WORK, _VISIT = range(3)
_MOST_VISITED = 2000  # a longer search for a path counts as failed, which only forgoes a gain
_NO_ARC = -1


class _Network(NamedTuple):
    """Arc 2k goes from an entering column to a leaving one, and arc 2k + 1 goes back."""

    counts: Integers
    in_cover: Flags
    in_other: Flags
    refused: Flags  # the columns that neither leave nor enter after all
    unpaid: Integers  # the part of each column's cost that the flow has not matched
    first_arcs: Int32s
    visits: Integers
    reached_by: Int32s
    queue: Int32s
    next_arcs: Int32s
    heads: Int32s
    flows: Integers  # by pair of arcs


def merge(instance: Instance, costs: Integers, cover: Array, other: Array) -> Pausable[Array]:
    """A cover that costs no more than ``cover``, and is as near to ``other`` as that allows."""
    in_cover, in_other = np.zeros((2, instance.n_columns), np.bool_)
    in_cover[cover], in_other[other] = True, True
    leaving, entering = np.flatnonzero(in_cover & ~in_other), np.flatnonzero(in_other & ~in_cover)
    most_arcs = int((instance.column_starts[leaving + 1] - instance.column_starts[leaving]).sum())
    network = _Network(
        counts=np.zeros(3, np.int64),
        in_cover=in_cover,
        in_other=in_other,
        refused=np.zeros(instance.n_columns, np.bool_),
        unpaid=costs.copy(),
        first_arcs=np.full(instance.n_columns, _NO_ARC, np.int32),
        visits=np.full(instance.n_columns, -1, np.int64),
        reached_by=np.empty(instance.n_columns, np.int32),
        queue=np.empty(instance.n_columns, np.int32),
        next_arcs=np.empty(2 * most_arcs, np.int32),
        heads=np.empty(2 * most_arcs, np.int32),
        flows=np.zeros(most_arcs, np.int64),
    )
    yield 10 * instance.n_columns
    for columns in (leaving, entering):
        while len(columns):
            columns = columns[_insert(matrix_of(instance), network, columns) :]
            yield int(network.counts[_WORK])
    merged = np.flatnonzero(np.where(network.refused, in_cover, in_other))
    return merged if costs[merged].sum() <= costs[cover].sum() else cover


@kernel
def _insert(matrix: Matrix, network: _Network, columns: Integers) -> int:
    """Link leaving columns, or send flow from entering ones. Say how many were dealt with."""
    network.counts[_WORK] = 0
    for place, column in enumerate(columns):
        if network.counts[_WORK] > SLICE_ENTRIES:
            return place
        if network.in_cover[column]:
            _link(matrix, network, column)
        while network.in_other[column] and network.unpaid[column] and not network.refused[column]:
            _augment(network, column)
    return len(columns)


@inlined
def _link(matrix: Matrix, network: _Network, leaving: Index) -> None:
    """Give a column the arcs for the rows of which it is the cover's last column."""
    network.counts[_VISIT] += 1
    visit, needed = network.counts[_VISIT], 0
    for entry in span(matrix.column_starts, leaving):
        row, entering = matrix.column_rows[entry], -1
        network.counts[_WORK] += 10 + 2 * length(matrix.row_starts, row)
        for place in span(matrix.row_starts, row):
            column = int(np.int64(matrix.row_columns[place]))
            if network.in_cover[column]:
                if network.in_other[column] or network.refused[column] or column > leaving:
                    break
            elif network.in_other[column] and (entering < 0 or network.visits[column] == visit):
                entering = column
        else:
            if entering < 0:
                network.refused[leaving] = True
                return
            if network.visits[entering] != visit:
                network.visits[entering], network.queue[needed] = visit, entering
                needed += 1
    for entering in network.queue[:needed]:
        for tail, head in ((np.int64(entering), leaving), (leaving, np.int64(entering))):
            arc = network.counts[_ARCS]
            network.heads[arc], network.next_arcs[arc] = head, network.first_arcs[tail]
            network.first_arcs[tail] = arc
            network.counts[_ARCS] += 1


@inlined
def _augment(network: _Network, source: Index) -> None:
    """Match more of an entering column's cost with a leaving one's, or refuse all it reaches."""
    network.counts[_VISIT] += 1
    visit, done, queued = network.counts[_VISIT], 0, 1
    network.visits[source], network.queue[0] = visit, source
    while done < queued:
        tail = network.queue[done]
        done += 1
        # Past the limit, entering columns must still reach the leaving ones that depend on them.
        arc = (
            _NO_ARC if network.in_cover[tail] and done > _MOST_VISITED else network.first_arcs[tail]
        )
        while arc != _NO_ARC:
            head = network.heads[arc]
            network.counts[_WORK] += 15
            is_open = arc & 1 == 0 or network.flows[arc >> 1] > 0
            if is_open and network.visits[head] != visit and not network.refused[head]:
                network.visits[head], network.reached_by[head] = visit, arc
                if network.in_cover[head] and network.unpaid[head] > 0:
                    _send(network, source, head)
                    return
                network.queue[queued] = head
                queued += 1
            arc = network.next_arcs[arc]
    for column in network.queue[:queued]:
        network.refused[column] = True


@inlined
def _send(network: _Network, source: Index, sink: Index) -> None:
    amount, column = min(network.unpaid[source], network.unpaid[sink]), sink
    while column != source:
        arc = network.reached_by[column]
        if arc & 1:
            amount = min(amount, network.flows[arc >> 1])
        column = network.heads[arc ^ 1]
    column = sink
    while column != source:
        arc = network.reached_by[column]
        network.flows[arc >> 1] += -amount if arc & 1 else amount
        column = network.heads[arc ^ 1]
    network.unpaid[source] -= amount
    network.unpaid[sink] -= amount
