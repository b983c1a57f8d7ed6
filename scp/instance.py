"""The immutable sparse instance, and the checks that keep bad indices away from the kernels."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from scp.errors import InfeasibleError, InputError

MAX_ROWS = 50_000_000
MAX_COLUMNS = 50_000_000
MAX_ENTRIES = 500_000_000

Indices = NDArray[np.uint32]
Labels = tuple[Hashable, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Rows (elements) to be covered by columns (sets), each with a cost. Indices start at 0.

    Get one from ``scp.read``, ``from_sets`` or ``from_matrix``; the constructor is internal.
    It has no name, so that no solver can go by one.
    """

    row_starts: Indices
    row_columns: Indices
    column_starts: Indices
    column_rows: Indices
    costs: NDArray[np.float64]
    row_labels: Labels | None = None
    column_labels: Labels | None = None

    @staticmethod
    def from_sets(
        sets: Mapping[Any, Iterable[Hashable]] | Iterable[Iterable[Hashable]],
        costs: Mapping[Any, float] | ArrayLike | None = None,
        universe: Iterable[Hashable] | None = None,
    ) -> Instance:
        """Make a column of each set, in order, and a row of each element.

        ``sets`` is a list of sets, a dict of them, whose keys become the column labels, or a
        pandas frame of ``set``, ``element`` and perhaps ``cost``. ``costs`` go by position or by
        key, and default to 1. ``universe`` lists the elements; by default, all that occur.
        """
        from scp.formats.conversion import entries_of_sets

        return from_entries(*entries_of_sets(sets, costs, universe))

    @staticmethod
    def from_matrix(matrix: Any, costs: Mapping[Any, float] | ArrayLike | None = None) -> Instance:
        """Take a 0/1 matrix with the elements as rows and the sets as columns.

        It is a NumPy array, nested lists, a SciPy sparse matrix or a pandas frame, whose index
        and columns become the labels. ``costs`` go by position or by label, and default to 1.
        """
        from scp.formats.conversion import entries_of_matrix

        return from_entries(*entries_of_matrix(matrix, costs))

    @property
    def n_rows(self) -> int:
        return len(self.row_starts) - 1

    @property
    def n_columns(self) -> int:
        return len(self.costs)

    @property
    def n_entries(self) -> int:
        return len(self.row_columns)

    @cached_property
    def has_unit_costs(self) -> bool:
        return bool((self.costs == 1).all())

    @cached_property
    def has_integral_costs(self) -> bool:
        """Whether every cover's cost is a whole number that a float holds exactly."""
        return bool((self.costs == np.floor(self.costs)).all() and self.costs.sum() <= 2**53)

    def row(self, row: int) -> Indices:
        """The columns that cover a row, in ascending order."""
        row = range(self.n_rows)[row]
        return self.row_columns[self.row_starts[row] : self.row_starts[row + 1]]

    def column(self, column: int) -> Indices:
        """The rows that a column covers, in ascending order."""
        column = range(self.n_columns)[column]
        return self.column_rows[self.column_starts[column] : self.column_starts[column + 1]]

    def unicost(self) -> Instance:
        """The same matrix with every cost 1."""
        return replace(self, costs=_frozen(np.ones(self.n_columns)))

    def cost_of(self, columns: Iterable[int]) -> float:
        """The cost of a set of columns, the same in whatever order they come."""
        costs = self.costs[distinct_columns(self, columns)]
        return float(costs.sum()) if self.has_integral_costs else math.fsum(costs.tolist())

    def uncovered_rows(self, columns: Iterable[int]) -> NDArray[np.intp]:
        """The rows that none of the columns covers. It is empty for a cover."""
        chosen = distinct_columns(self, columns)
        starts = self.column_starts[chosen].astype(np.intp)
        sizes = self.column_starts[chosen + 1] - starts
        entries = np.repeat(starts - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())
        covered = np.zeros(self.n_rows, dtype=bool)
        covered[self.column_rows[entries]] = True
        return np.flatnonzero(~covered)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Instance)
            and np.array_equal(self.row_starts, other.row_starts)
            and np.array_equal(self.row_columns, other.row_columns)
            and np.array_equal(self.costs, other.costs)
            and (self.row_labels, self.column_labels) == (other.row_labels, other.column_labels)
        )

    def __hash__(self) -> int:
        return hash((self.n_rows, self.n_columns, self.n_entries))

    def __reduce__(self) -> tuple[Any, ...]:
        # Half the bytes, and the copy is read-only again.
        matrix = self.row_starts, self.row_columns, self.n_columns
        return from_rows, (*matrix, self.costs, self.row_labels, self.column_labels)

    def __repr__(self) -> str:
        return f"<Instance: {self.n_rows} rows, {self.n_columns} columns, {self.n_entries} entries>"


def from_rows(
    starts: ArrayLike,
    columns: ArrayLike,
    n_columns: int,
    costs: ArrayLike | None = None,
    row_labels: Sequence[Hashable] | None = None,
    column_labels: Sequence[Hashable] | None = None,
) -> Instance:
    """Build an instance whose row i holds ``columns[starts[i]:starts[i + 1]]``, in any order."""
    by_row = _compressed(starts, columns, n_columns, "column")
    return _assemble(by_row, by_row.tocsc(), costs, row_labels, column_labels)


def from_columns(
    starts: ArrayLike,
    rows: ArrayLike,
    n_rows: int,
    costs: ArrayLike | None = None,
    row_labels: Sequence[Hashable] | None = None,
    column_labels: Sequence[Hashable] | None = None,
) -> Instance:
    """Build an instance whose column j holds ``rows[starts[j]:starts[j + 1]]``, in any order."""
    by_column = _compressed(starts, rows, n_rows, "row").T
    return _assemble(by_column.tocsr(), by_column, costs, row_labels, column_labels)


def from_entries(
    rows: ArrayLike,
    columns: ArrayLike,
    shape: tuple[int, int],
    costs: ArrayLike | None = None,
    row_labels: Sequence[Hashable] | None = None,
    column_labels: Sequence[Hashable] | None = None,
) -> Instance:
    """Build an instance in which ``columns[k]`` covers ``rows[k]``."""
    rows, columns = np.asarray(rows), np.asarray(columns)
    check_size(*shape, rows.size)
    by_row = sparse.csr_array((np.ones(rows.size, dtype=bool), (rows, columns)), shape=shape)
    return from_rows(by_row.indptr, by_row.indices, shape[1], costs, row_labels, column_labels)


def as_csr(instance: Instance) -> sparse.csr_array:
    """The matrix of ones, on the instance's own read-only index arrays."""
    indices, starts = instance.row_columns.view(np.int32), instance.row_starts.view(np.int32)
    ones = np.ones(instance.n_entries, dtype=np.int8)
    return sparse.csr_array((ones, indices, starts), (instance.n_rows, instance.n_columns))


def cheapest_per_row(instance: Instance, costs: NDArray[Any]) -> NDArray[Any]:
    """For each row of a feasible instance, the least of ``costs`` among its columns."""
    return np.minimum.reduceat(costs[instance.row_columns], instance.row_starts[:-1])


def check_size(n_rows: int, n_columns: int, n_entries: int = 0) -> None:
    for count, limit, kind in (
        (n_rows, MAX_ROWS, "rows"),
        (n_columns, MAX_COLUMNS, "columns"),
        (n_entries, MAX_ENTRIES, "entries"),
    ):
        if count > limit:
            raise InputError(f"{count:,} {kind} are over the limit of {limit:,}")


def require_feasible(instance: Instance) -> None:
    empty = np.flatnonzero(instance.row_starts[1:] == instance.row_starts[:-1])
    if len(empty):
        raise InfeasibleError(f"infeasible: no column covers {name_rows(instance, empty)}")


def distinct_columns(instance: Instance, columns: Iterable[int]) -> NDArray[np.intp]:
    """Check 0-based columns from anywhere, and give them sorted and without repeats."""
    chosen = np.asarray(columns if isinstance(columns, np.ndarray) else list(columns))
    if chosen.size == 0:
        return np.empty(0, dtype=np.intp)
    if chosen.ndim != 1 or chosen.dtype.kind not in "iu":
        raise InputError("a cover is a flat list of whole column indices")
    if not (chosen[1:] > chosen[:-1]).all():
        chosen = np.sort(chosen)
    for column in (chosen[0], chosen[-1]):
        if not 0 <= column < instance.n_columns:
            raise InputError(f"column index {column} is outside 0 to {instance.n_columns - 1}")
    repeats = chosen[1:] == chosen[:-1]
    return (np.unique(chosen) if repeats.any() else chosen).astype(np.intp)


def outward_name(labels: Sequence[Hashable] | None, index: int) -> Hashable:
    """A row or column as its file names it: by label, or counted from 1."""
    return int(index) + 1 if labels is None else labels[index]


def name_rows(instance: Instance, rows: NDArray[np.intp], most: int = 10) -> str:
    """Word some rows for a message: ``row 2``, ``rows 'a', 'b' and 5 more``."""
    names = ", ".join(repr(outward_name(instance.row_labels, row)) for row in rows[:most])
    more = f" and {len(rows) - most:,} more" if len(rows) > most else ""
    return f"{'row' if len(rows) == 1 else 'rows'} {names}{more}"


def _compressed(starts: ArrayLike, indices: ArrayLike, width: int, kind: str) -> sparse.csr_array:
    starts, indices = np.asarray(starts), np.asarray(indices)
    if starts.dtype.kind not in "iu" or (indices.size and indices.dtype.kind not in "iu"):
        raise InputError("indices must be whole numbers")
    if (
        (starts.ndim, indices.ndim) != (1, 1)
        or starts.size == 0
        or (starts[0], starts[-1]) != (0, indices.size)
        or (starts[1:] < starts[:-1]).any()
    ):
        raise InputError("the index offsets must rise from 0 to the number of entries")
    height = starts.size - 1
    check_size(*((height, width) if kind == "column" else (width, height)), indices.size)
    for index in (indices.min(), indices.max()) if indices.size else ():
        if not 0 <= index < width:
            raise InputError(f"{kind} index {index} is outside 0 to {width - 1}")
    ones = np.ones(indices.size, dtype=bool)
    arrays = ones, indices.astype(np.int32), starts.astype(np.int32)
    matrix = sparse.csr_array(arrays, shape=(height, width))
    matrix.sum_duplicates()
    return matrix


def _assemble(
    by_row: sparse.csr_array,
    by_column: sparse.csc_array,
    costs: ArrayLike | None,
    row_labels: Sequence[Hashable] | None,
    column_labels: Sequence[Hashable] | None,
) -> Instance:
    n_rows, n_columns = by_row.shape
    rows = _checked_labels(row_labels, n_rows, "row")
    columns = _checked_labels(column_labels, n_columns, "column")
    # Unsigned, because numba then emits no check for negative indices.
    row_starts, row_columns, column_starts, column_rows = (
        _frozen(array.astype(np.int32, copy=False).view(np.uint32))
        for array in (by_row.indptr, by_row.indices, by_column.indptr, by_column.indices)
    )
    checked = _checked_costs(costs, n_columns, columns)
    return Instance(row_starts, row_columns, column_starts, column_rows, checked, rows, columns)


def _checked_costs(costs: Any, n_columns: int, labels: Labels | None) -> NDArray[np.float64]:
    if costs is None:
        return _frozen(np.ones(n_columns))
    try:
        if np.iscomplexobj(costs):
            raise TypeError("they are complex")
        values = np.asarray(costs, dtype=np.float64) + 0.0  # a copy, with -0.0 made 0.0
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"costs must be real numbers: {error}") from None
    if values.shape != (n_columns,):
        given = f"{len(values):,}" if values.ndim == 1 else f"an array of shape {values.shape}"
        raise InputError(f"{n_columns:,} columns need a flat list of as many costs, not {given}")
    if len(bad := np.flatnonzero(~np.isfinite(values) | (values < 0))):
        name, cost = outward_name(labels, bad[0]), values[bad[0]]
        raise InputError(f"column {name!r} costs {cost:g}; a cost must be finite and not negative")
    with np.errstate(over="ignore"):
        if not np.isfinite(values.sum()):
            raise InputError("the costs add up to more than a float can hold")
    return _frozen(values)


def _checked_labels(labels: Sequence[Hashable] | None, count: int, kind: str) -> Labels | None:
    if labels is None:
        return None
    if len(labels) != count:
        raise InputError(f"there are {count} {kind}s but {len(labels)} {kind} labels")
    seen: set[Hashable] = set()
    for label in labels:
        if label in seen:
            raise InputError(f"two {kind}s are labelled {label!r}")
        seen.add(label)
    return tuple(labels)


def _frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array
