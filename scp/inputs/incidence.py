"""Which sets cover which elements, as plain arrays. Every input becomes this on its way in."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from scp.errors import InputError
from scp.inputs.geography import Geography
from scp.inputs.labels import Labels
from scp.inputs.limits import MAX_LISTED_ENTRIES, check_limit, check_size

Lists = tuple[NDArray[Any], NDArray[Any]]
"""``starts`` and ``indices``: list i is ``indices[starts[i]:starts[i + 1]]``."""

# Below so many entries, NumPy has sorted them before SciPy is imported.
_FEW_ENTRIES = 100_000


class Listed(Enum):
    BY_ROW = auto()
    BY_COLUMN = auto()
    BOTH_WAYS = auto()
    """The matrix is symmetric, so that its rows' lists are its columns' too."""


@dataclass(frozen=True, eq=False)
class Incidence:
    """An instance before it is checked. A list's indices may be in any order, and may repeat."""

    starts: ArrayLike
    indices: ArrayLike
    width: int
    """The indices are below this."""
    listed: Listed = Listed.BY_ROW
    costs: Any = None
    row_labels: Labels | None = None
    column_labels: Labels | None = None
    roles: Mapping[str, list[str]] = field(default_factory=dict)
    """For each role that is not obvious, the rows or columns of a table that were given it."""
    values: Any = None
    """What each row is worth."""
    times: Any = None
    """How many different columns must cover each row."""
    geography: Geography | None = None

    @property
    def shape(self) -> tuple[int, int]:
        count = np.size(self.starts) - 1
        return (self.width, count) if self.listed is Listed.BY_COLUMN else (count, self.width)

    def with_numbers(self, values: Any, times: Any) -> "Incidence":
        """Add the values and times that are not None."""
        given = {
            name: own for name, own in (("values", values), ("times", times)) if own is not None
        }
        for name in (name for name in given if getattr(self, name) is not None):
            raise InputError(f"{name} are given twice: in the table, and as an argument")
        return replace(self, **given)

    def transposed(self) -> "Incidence":
        """With the sets as the elements, and the elements as the sets."""
        if self.costs is not None and (np.asarray(self.costs) != 1).any():
            raise InputError("--transpose would make elements of the sets that its costs belong to")
        if self.values is not None or (self.times is not None and np.any(self.times != 1)):
            kind = "times" if self.values is None else "values"
            raise InputError(f"--transpose would make sets of the elements that have its {kind}")
        other = {Listed.BY_ROW: Listed.BY_COLUMN, Listed.BY_COLUMN: Listed.BY_ROW}
        return replace(
            self,
            listed=other.get(self.listed, self.listed),
            costs=None,
            times=None,
            row_labels=self.column_labels,
            column_labels=self.row_labels,
        )


def incidence_of_entries(
    rows: ArrayLike,
    columns: ArrayLike,
    shape: tuple[int, int],
    costs: Any = None,
    row_labels: Labels | None = None,
    column_labels: Labels | None = None,
) -> Incidence:
    """``columns[k]`` covers ``rows[k]``."""
    rows, columns = np.asarray(rows), np.asarray(columns)
    check_size(*shape, rows.size)
    if rows.size < _FEW_ENTRIES:
        lists = grouped(rows, columns, shape[0])
    else:
        from scipy import sparse

        matrix = sparse.csr_array((np.ones(rows.size, dtype=bool), (rows, columns)), shape=shape)
        lists = matrix.indptr, matrix.indices
    return Incidence(*lists, shape[1], Listed.BY_ROW, costs, row_labels, column_labels)


def true_lists(is_entry: NDArray[np.bool_]) -> Lists:
    """For each row of a dense matrix, the columns at which it is true, within the limits."""
    height, width = is_entry.shape
    check_size(height, width)
    check_limit(int(np.count_nonzero(is_entry)), MAX_LISTED_ENTRIES, "entries")
    starts = np.zeros(height + 1, dtype=np.int64)
    np.cumsum(is_entry.view(np.uint8).sum(axis=1, dtype=np.uint32), out=starts[1:])
    return starts, np.broadcast_to(np.arange(width, dtype=np.int32), is_entry.shape)[is_entry]


def entry_owners(starts: NDArray[Any]) -> NDArray[np.int32]:
    """For each index of some lists, the list that it is in."""
    sizes: NDArray[Any] = np.diff(starts.astype(np.int64))
    return np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)


def grouped(owners: NDArray[Any], indices: NDArray[Any], count: int) -> Lists:
    """For each of ``count`` owners, the indices that are paired with it, in ascending order."""
    keys = pair_keys(owners, indices)
    keys.sort()
    return np.searchsorted(keys, np.arange(count + 1, dtype=np.int64) << 32), keys.astype(np.int32)


def pair_keys(firsts: NDArray[Any], seconds: NDArray[Any]) -> NDArray[np.int64]:
    """Each pair of indices as one number, which sorts as the pair would."""
    keys = firsts.astype(np.int64)
    keys <<= 32
    np.add(keys, seconds, out=keys, casting="unsafe")
    return keys


def both_views(lists: Lists, width: int, is_symmetric: bool) -> tuple[Lists, Lists]:
    """Checked lists in ascending order without repeats, and the same for the other axis."""
    starts, indices = lists
    count = len(starts) - 1
    if len(indices) < _FEW_ENTRIES:
        keys = pair_keys(entry_owners(starts), indices)
        keys.sort()
        keys = keys[np.diff(keys, prepend=-1) > 0]
        owners, indices = keys >> 32, keys.astype(np.int32)
        own = np.searchsorted(owners, np.arange(count + 1)), indices
        return own, own if is_symmetric else grouped(indices, owners, width)
    from scipy import sparse

    arrays = np.ones(len(indices), dtype=bool), indices.astype(np.int32), starts.astype(np.int32)
    matrix = sparse.csr_array(arrays, shape=(count, width))
    matrix.sum_duplicates()
    other = matrix if is_symmetric else matrix.tocsc()
    return (matrix.indptr, matrix.indices), (other.indptr, other.indices)
