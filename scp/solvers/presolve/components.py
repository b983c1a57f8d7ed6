"""Connected components. No row has columns in two of them, so each can be solved apart."""

from typing import NamedTuple

import numpy as np

from scp.instance import Instance
from scp.solvers.toolkit.arrays import Array, Index, Integers, Uint32s
from scp.solvers.toolkit.pacing import Pausable, slices
from scp.solvers.toolkit.restriction import frozen_instance, offsets, renumber
from scp.solvers.toolkit.sparse import Matrix, matrix_of, span
from scp.support.jit import inlined, kernel


class Component(NamedTuple):
    instance: Instance
    columns: Array
    """For each column, its index in the instance that was split."""


class Components(NamedTuple):
    """An instance in block-diagonal order, smallest block first."""

    ordered: Instance
    columns: Array
    """For each column of ``ordered``, its index in the instance that was split."""
    first_rows: Array
    """Where each block's rows start, and where the last block's end."""
    first_columns: Array

    @property
    def n_blocks(self) -> int:
        return len(self.first_rows) - 1

    def block(self, number: int) -> Component:
        """One component as an instance of its own."""
        whole = self.ordered
        if self.n_blocks == 1:
            return Component(whole, self.columns)
        row, end_row = self.first_rows[number : number + 2]
        column, end_column = self.first_columns[number : number + 2]
        entries = slice(whole.row_starts[row], whole.row_starts[end_row])
        instance = frozen_instance(
            whole.row_starts[row : end_row + 1] - entries.start,
            whole.row_columns[entries] - column,
            whole.column_starts[column : end_column + 1] - entries.start,
            whole.column_rows[entries] - row,
            whole.costs[column:end_column],
        )
        return Component(instance, self.columns[column:end_column])


def split(instance: Instance) -> Pausable[Components]:
    """Find the components. Every row must have a column; an empty column is in no component."""
    parents = np.arange(instance.n_columns)
    for first, end, work in slices(instance.row_starts):
        _join(matrix_of(instance), parents, first, end)
        yield 3 * work
    _flatten(parents)
    sizes = np.diff(instance.column_starts)
    entries = np.bincount(parents, sizes, instance.n_columns)
    roots = np.flatnonzero(entries)
    if len(roots) == 1 and sizes.all():
        ends = offsets(np.array([instance.n_rows])), offsets(np.array([instance.n_columns]))
        return Components(instance, np.arange(instance.n_columns), *ends)
    numbers = np.full(instance.n_columns, len(roots))  # empty columns come last
    numbers[roots[np.argsort(entries[roots], kind="stable")]] = np.arange(len(roots))
    of_columns = numbers[parents]
    of_rows = of_columns[instance.row_columns[instance.row_starts[:-1]]]
    first_columns, new_columns = _places(of_columns, len(roots))
    first_rows, new_rows = _places(of_rows, len(roots))
    yield 10 * (instance.n_rows + instance.n_columns)
    columns = np.empty(instance.n_columns, np.intp)
    columns[new_columns] = np.arange(instance.n_columns)
    columns = columns[: first_columns[-1]]
    ordered = yield from renumber(instance, columns, new_rows)
    return Components(ordered, columns, first_rows, first_columns)


def _places(blocks: Integers, n_blocks: int) -> tuple[Array, Integers]:
    """A stable counting sort: where each block starts, and where each item goes."""
    starts, places = offsets(np.bincount(blocks, minlength=n_blocks)), np.empty_like(blocks)
    _deal(blocks, starts.copy(), places)
    return starts[: n_blocks + 1], places


@kernel
def _deal(blocks: Integers, next_places: Uint32s, places: Integers) -> None:
    for item, block in enumerate(blocks):
        places[item] = next_places[block]
        next_places[block] += 1


@kernel
def _join(matrix: Matrix, parents: Integers, first: int, end: int) -> None:
    """Union-find, in which a parent always has a lower index than its child."""
    for row in range(first, end):
        root = find_root(parents, matrix.row_columns[matrix.row_starts[row]])
        for entry in span(matrix.row_starts, row):
            other = find_root(parents, matrix.row_columns[entry])
            parents[max(root, other)] = root = min(root, other)


@kernel
def _flatten(parents: Integers) -> None:
    for column in range(len(parents)):
        parents[column] = parents[parents[column]]


@inlined
def find_root(parents: Array, column: Index) -> int:
    root = np.int64(column)
    while parents[root] != root:
        parents[root] = parents[parents[root]]
        root = np.int64(parents[root])
    return int(root)
