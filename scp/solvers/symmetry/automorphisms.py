"""Find generators of the automorphism group by individualisation and refinement.

To *individualise* a column is to give it a cell of its own; `refinement` explains cells and traces.
The *first path* individualises one column after another, refining each time, until every column
has a cell of its own. That puts the columns in an order. Any other path with the same trace gives
another order, and the map from one order to the other may be an automorphism.

The search goes through the first path's levels, from the deepest up. At each it looks for such a
path through every other column that could have been chosen there. It skips a column that the
generators so far map to one already tried. The group's order is the product of the chosen columns'
orbit sizes, each under the subgroup that fixes the earlier choices.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from scp.instance import Instance
from scp.solvers.symmetry.colours import Colouring, colour_columns, scrambled
from scp.solvers.symmetry.orbits import count_orbits, identity, merge_orbits
from scp.solvers.symmetry.refinement import (
    N_SPLITS,
    N_SPLITTERS,
    PAUSED,
    STABLE,
    WORK,
    individualise,
    new_partition,
    refine,
)
from scp.solvers.toolkit.arrays import Array, Int32s
from scp.solvers.toolkit.pacing import Pausable, slices
from scp.solvers.toolkit.sparse import Matrix, length, matrix_of, span
from scp.support.jit import kernel

_CHUNK = 500_000
_WORK_PER_NODE = 10_000  # what Python spends between the kernels
_MOST_STORED_IMAGES = 20_000_000  # generators times columns


@dataclass(frozen=True)
class Group:
    """A group of automorphisms."""

    generators: tuple[Array, ...]
    """Each gives every column's image. Swaps of twin columns are left out, and can be many."""
    orbits: Array
    """For each column, the least column of its orbit. Twins are in one orbit."""
    first_twins: Array
    generated_order: int
    """The number of elements that the generators give, or fewer if the group is not complete."""
    complete: bool
    """Whether the search finished, so that the group holds every automorphism."""

    @property
    def n_orbits(self) -> int:
        return count_orbits(self.orbits)

    @property
    def order(self) -> int:
        """The number of elements, swaps of twins included. Check ``log10_order`` first."""
        return self.generated_order * math.prod(map(math.factorial, self._twin_set_sizes()))

    @property
    def log10_order(self) -> float:
        log_twin_swaps = math.fsum(math.lgamma(size + 1) for size in self._twin_set_sizes())
        return math.log10(self.generated_order) + log_twin_swaps / math.log(10)

    def _twin_set_sizes(self) -> list[int]:
        sizes = np.bincount(self.first_twins)
        return list(map(int, sizes[sizes > 1]))


class WorkLimit(NamedTuple):
    """When the search gives up, and keeps the generators that it has."""

    without_generator: float
    in_all: float


def find_group(
    instance: Instance, limit: WorkLimit, colouring: Colouring | None = None
) -> Pausable[Group]:
    """The instance's automorphism group, or a subgroup if the work runs out."""
    if colouring is None:
        colouring = yield from colour_columns(instance)
    twins = colouring.first_twins.astype(np.int32)
    if colouring.n_colours == instance.n_columns:
        return Group((), twins, twins, generated_order=1, complete=True)
    search = _GeneratorSearch(instance, colouring.colours)
    spent, complete = 0, True
    for work in search.run():
        yield work
        spent += work
        if (
            spent > (limit.in_all if search.generators else limit.without_generator)
            or len(search.generators) * instance.n_columns > _MOST_STORED_IMAGES
        ):
            complete = False
            break
    merge_orbits(search.orbits, twins)
    return Group(tuple(search.generators), search.orbits, twins, search.order, complete)


class _Level(NamedTuple):
    """A node of the first path: the counts that restore its partition, and its choice."""

    n_splits: int
    n_splitters: int
    cell: int
    cell_end: int
    column: int


class _GeneratorSearch:
    def __init__(self, instance: Instance, colours: Array) -> None:
        self.generators: list[Array] = []
        self.orbits = identity(instance.n_columns)
        self.order = 1
        self._instance = instance
        self._partition = new_partition(instance, colours)
        # Files often list similar columns together. A scrambled order meets every kind early.
        self._ranks = scrambled(np.arange(instance.n_columns, dtype=np.uint64))
        self._levels: list[_Level] = []
        self._first_places = self._partition.places

    def run(self) -> Pausable[None]:
        yield 4 * self._instance.n_entries + 20 * self._instance.n_columns
        yield from self._follow_first_path()
        for depth in reversed(range(len(self._levels))):
            yield from self._complete_orbit(depth)

    def _follow_first_path(self) -> Pausable[None]:
        partition, n_columns = self._partition, self._instance.n_columns
        yield from self._refine(records_trace=True)
        while True:
            sizes = np.bincount(partition.cells[:n_columns])
            cell = int(sizes.argmax())
            if sizes[cell] == 1:
                break
            end = cell + int(sizes[cell])
            counts = int(partition.counts[N_SPLITS]), int(partition.counts[N_SPLITTERS])
            level = _Level(*counts, cell, end, next(self._columns_between(cell, end)))
            self._levels.append(level)
            yield 3 * n_columns
            yield from self._choose(level, level.column, records_trace=True)
        self._first_places = partition.places.copy()

    def _complete_orbit(self, depth: int) -> Pausable[None]:
        """Find the orbit of this level's column under the group that fixes those above it."""
        level, orbits = self._levels[depth], self.orbits
        settled = [level.column]
        settled_orbits = {orbits[level.column]}
        for column in self._columns_between(level.cell, level.cell_end):
            if orbits[column] in settled_orbits:
                continue
            generator = yield from self._search_below(depth, column)
            if generator is None:
                settled.append(column)
                settled_orbits.add(orbits[column])
            else:
                self.generators.append(generator)
                merge_orbits(orbits, generator)
                settled_orbits = set(orbits[settled])
        self.order *= int(np.count_nonzero(orbits == orbits[level.column]))
        yield 100 * (level.cell_end - level.cell) + len(orbits)

    def _search_below(self, top: int, column: int) -> Pausable[Array | None]:
        """An automorphism that maps the first path to one that takes ``column`` at that depth."""
        untried = [iter([column])]
        while untried:
            depth = top + len(untried) - 1
            if (choice := next(untried[-1], None)) is None:
                untried.pop()
            elif (yield from self._choose(self._levels[depth], choice, records_trace=False)):
                if depth + 1 < len(self._levels):
                    below = self._levels[depth + 1]
                    untried.append(self._columns_between(below.cell, below.cell_end))
                    continue
                images = self._partition.vertices[self._first_places]
                if (yield from is_automorphism(self._instance, images)):
                    return images[: self._instance.n_columns].copy()
        return None

    def _columns_between(self, first: int, end: int) -> Iterator[int]:
        columns = self._partition.vertices[first:end]
        return iter(columns[np.argsort(self._ranks[columns])].tolist())

    def _choose(self, level: _Level, column: int, records_trace: bool) -> Pausable[bool]:
        individualise(self._partition, level.n_splits, level.n_splitters, column)
        return self._refine(records_trace)

    def _refine(self, records_trace: bool) -> Pausable[bool]:
        """Say whether the trace is that of the first path."""
        counts, outcome = self._partition.counts, PAUSED
        while outcome == PAUSED:
            outcome = refine(self._partition, records_trace, _CHUNK)
            work, counts[WORK] = int(counts[WORK]), 0
            yield work + _WORK_PER_NODE
        return outcome == STABLE


def is_automorphism(instance: Instance, images: Array) -> Pausable[bool]:
    """Check a permutation of the vertices, columns first, against the costs and every entry."""
    n_columns = instance.n_columns
    column_images, row_images = images[:n_columns], images[n_columns:] - np.int32(n_columns)
    if not np.array_equal(instance.costs[column_images], instance.costs):
        return False
    marks = np.full(instance.n_rows, -1, np.int32)
    for first, end, work in slices(instance.column_starts):
        if not _keeps_entries(matrix_of(instance), column_images, row_images, first, end, marks):
            return False
        yield 4 * work + _WORK_PER_NODE
    return True


@kernel
def _keeps_entries(
    matrix: Matrix, column_images: Int32s, row_images: Int32s, first: int, end: int, marks: Int32s
) -> bool:
    for column in range(first, end):
        image = column_images[column]
        if length(matrix.column_starts, image) != length(matrix.column_starts, column):
            return False
        for entry in span(matrix.column_starts, image):
            marks[matrix.column_rows[entry]] = column
        for entry in span(matrix.column_starts, column):
            if marks[row_images[matrix.column_rows[entry]]] != column:
                return False
    return True
