"""The two forms of a node outside any stack: the kernel's, and one to save or to send."""

from typing import NamedTuple

import numpy as np

from scp.instance import Instance, cheapest_per_row
from scp.solvers.proofs.tree.state import NODE
from scp.solvers.toolkit.arrays import Array, Float32s, Uint32s


class StoredNode(NamedTuple):
    """A node as the kernel lays it out, with a matrix of its own."""

    header: Array
    words: Array


class Subtree(NamedTuple):
    """The covers that hold the ``taken`` columns, and no others but ``free`` ones.

    The other fields only give its search a warm start, and mean what they do in `NODE`.
    """

    taken: Uint32s
    free: Uint32s
    usages: Float32s  # by free column
    multipliers: Float32s  # by row that the taken columns leave
    budget: float
    gap: float
    size: float
    pace: float


def root_node(instance: Instance) -> StoredNode:
    """The whole instance. A row's first multiplier is the least cost per row among its columns."""
    budget = max(float(instance.costs.sum()), 5e-324)
    sizes = np.maximum(np.diff(instance.column_starts), 1)
    multipliers = cheapest_per_row(instance, instance.costs / budget / sizes)
    parts = (
        np.arange(instance.n_columns, dtype=np.uint32),
        instance.column_starts,
        np.zeros(instance.n_columns, np.uint32),
        multipliers.astype(np.float32).view(np.uint32),
        instance.column_rows,
    )
    shape = instance.n_rows, instance.n_columns, 0
    header = np.array([(0, 0, *shape, budget, 1.0, 1.0, 1.0, 0.5)], NODE)
    return StoredNode(header, np.concatenate(parts))


def as_subtree(header: Array, words: Uint32s) -> Subtree:
    """Copy a waiting node out of its stack."""
    first, _, n_rows, n_columns, n_taken, budget, gap, size, pace, _ = header.item()
    usages = first + 2 * n_columns + 1
    multipliers = usages + n_columns
    taken = multipliers + n_rows
    floats = words.view(np.float32)
    arrays = (
        words[taken : taken + n_taken].copy(),
        words[first : first + n_columns].copy(),
        floats[usages:multipliers].copy(),
        floats[multipliers:taken].copy(),
    )
    return Subtree(*arrays, budget, gap, size, pace)


def as_node(instance: Instance, subtree: Subtree) -> StoredNode:
    """Cut the subtree's matrix out of the instance's."""
    is_open = np.ones(instance.n_rows, np.bool_)
    is_open[_entries(instance, subtree.taken)[0]] = False
    rows, starts = _entries(instance, subtree.free)
    is_kept = is_open[rows]
    parts = (
        subtree.free,
        np.append(0, np.cumsum(is_kept))[starts].astype(np.uint32),
        subtree.usages.view(np.uint32),
        subtree.multipliers.view(np.uint32),
        subtree.taken,
        (np.cumsum(is_open) - 1)[rows[is_kept]].astype(np.uint32),
    )
    shape = int(is_open.sum()), len(subtree.free), len(subtree.taken)
    if (len(subtree.multipliers), len(subtree.usages)) != shape[:2]:  # the kernel checks nothing
        raise ValueError("the subtree is not one of this instance")
    numbers = subtree.budget, subtree.gap, subtree.size, subtree.pace
    return StoredNode(np.array([(0, 0, *shape, *numbers, 0.0)], NODE), np.concatenate(parts))


def _entries(instance: Instance, columns: Uint32s) -> tuple[Array, Array]:
    """The rows of these columns, one column after another, and where each column starts."""
    firsts = instance.column_starts[columns].astype(np.intp)
    sizes = instance.column_starts[1:][columns] - firsts
    starts = np.append(0, np.cumsum(sizes))
    places = np.arange(starts[-1]) + np.repeat(firsts - starts[:-1], sizes)
    return instance.column_rows[places], starts
