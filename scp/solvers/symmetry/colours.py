"""A quick test for symmetry: a few rounds of colour refinement by hashing, with NumPy alone.

A column's first colour is its cost. Each round colours a row by the colours of its columns, and
then a column by the colours of its rows. Columns of different colours are never symmetric. Most
instances have no symmetry, and this shows it in a round or two, before any kernel is needed.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from scp.instance import Indices, Instance
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import Pausable, slices

MOST_ENTRIES = 3_000_000
# A single reflection leaves a little over half as many orbits as columns, and should still pass.
MOST_ORBITS_PER_COLUMN = 0.6

_MOST_ROUNDS = 6
_WORK_PER_ENTRY, _WORK_PER_SORTED_COLOUR = 3, 20


@dataclass(frozen=True)
class Colouring:
    """A colour for each column. The search for automorphisms maps a column only to its own colour.

    Twins are columns with the same rows and cost. Swapping them is a symmetry that helps no
    search, so twins are given different colours.
    """

    colours: Array
    n_colours: int
    first_twins: Array
    """For each column, the first of its twins, or itself."""


def promising_colouring(
    instance: Instance, most_orbits_per_column: float = MOST_ORBITS_PER_COLUMN
) -> Pausable[Colouring | None]:
    """The quick test: the colouring, if it leaves room for a group with so few orbits."""
    if not 0 < instance.n_entries <= MOST_ENTRIES:
        return None
    most_orbits = most_orbits_per_column * instance.n_columns
    colouring = yield from colour_columns(instance, enough=most_orbits)
    return colouring if colouring.n_colours < most_orbits else None


def colour_columns(instance: Instance, enough: float = math.inf) -> Pausable[Colouring]:
    """Colour the columns. On reaching ``enough`` colours it stops, and does not look for twins."""
    n_columns = instance.n_columns
    colours, n_colours = scrambled(instance.costs.view(np.uint64)), 0
    for _ in range(_MOST_ROUNDS):
        row_colours = yield from _hashes(instance.row_starts, instance.row_columns, colours)
        hashes = yield from _hashes(instance.column_starts, instance.column_rows, row_colours)
        colours = scrambled(colours) + hashes
        n_before, n_colours = n_colours, _count_distinct(colours)
        yield _WORK_PER_SORTED_COLOUR * n_columns
        if n_colours >= min(enough, n_columns):
            return Colouring(colours, n_colours, np.arange(n_columns))
        if n_colours == n_before:
            break
    first_twins, ranks = yield from _find_twins(instance)
    colours += ranks.astype(np.uint64)
    return Colouring(colours, _count_distinct(colours), first_twins)


def _find_twins(instance: Instance) -> Pausable[tuple[Array, Array]]:
    """For each column its first twin, and how many twins come before it."""
    row_keys = scrambled(np.arange(instance.n_rows, dtype=np.uint64))
    hashes = yield from _hashes(instance.column_starts, instance.column_rows, row_keys)
    hashes += scrambled(instance.costs.view(np.uint64))
    order = np.argsort(hashes, kind="stable")
    yield 5 * _WORK_PER_SORTED_COLOUR * instance.n_columns
    repeats = np.flatnonzero(np.diff(hashes[order]) == 0) + 1
    places = np.arange(instance.n_columns)
    first_places = places.copy()
    if len(repeats) and _are_twins(instance, order[repeats], order[repeats - 1]):
        first_places[repeats] = 0
        np.maximum.accumulate(first_places, out=first_places)
    first_twins, ranks = np.empty((2, instance.n_columns), np.intp)
    first_twins[order], ranks[order] = order[first_places], places - first_places
    return first_twins, ranks


def _are_twins(instance: Instance, columns: Array, others: Array) -> bool:
    """Equal hashes are no proof, so compare the columns themselves."""
    by_column = sparse.csr_array(
        (np.ones(instance.n_entries, np.bool_), instance.column_rows, instance.column_starts),
        shape=(instance.n_columns, instance.n_rows),
    )
    same_costs = np.array_equal(instance.costs[columns], instance.costs[others])
    return same_costs and (by_column[columns] != by_column[others]).nnz == 0


def scrambled(values: Array) -> Array:
    """SplitMix64's hash of each value."""
    bits = values + np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


def _hashes(starts: Indices, entries: Indices, keys: Array) -> Pausable[Array]:
    """For each row or column, a hash of its entries' keys that ignores their order."""
    hashes = np.empty(len(starts) - 1, np.uint64)
    for first, end, work in slices(starts):
        running_sums = np.zeros(starts[end] - starts[first] + 1, np.uint64)
        np.cumsum(keys.take(entries[starts[first] : starts[end]]), out=running_sums[1:])
        sums = np.diff(running_sums[starts[first : end + 1] - starts[first]])
        hashes[first:end] = scrambled(sums)
        yield _WORK_PER_ENTRY * work
    return hashes


def _count_distinct(values: Array) -> int:
    ordered = np.sort(values)
    return int(np.count_nonzero(ordered[1:] != ordered[:-1])) + (len(values) > 0)
