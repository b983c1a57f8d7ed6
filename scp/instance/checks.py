"""The checks that keep bad indices away from the kernels, and bad costs and labels from users."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scp.errors import InputError
from scp.inputs.incidence import Incidence, Listed, Lists, both_views
from scp.inputs.labels import ComputedLabels, Labels, outward_name
from scp.inputs.limits import check_size


def checked_fields(incidence: Incidence) -> tuple[Any, ...]:
    """The fields of an ``Instance``, in order. The arrays are its own, and read-only."""
    is_symmetric = incidence.listed is Listed.BOTH_WAYS
    by_row, by_column = both_views(_checked_lists(incidence), incidence.width, is_symmetric)
    if incidence.listed is Listed.BY_COLUMN:
        by_row, by_column = by_column, by_row
    n_rows, n_columns = incidence.shape
    rows = _checked_labels(incidence.row_labels, n_rows, "row")
    columns = _checked_labels(incidence.column_labels, n_columns, "column")
    # Unsigned, because numba then emits no check for negative indices.
    arrays = (array.astype(np.int32, copy=False).view(np.uint32) for array in by_row + by_column)
    return *map(frozen, arrays), checked_costs(incidence.costs, n_columns, columns), rows, columns


def _checked_lists(incidence: Incidence) -> Lists:
    starts, indices = np.asarray(incidence.starts), np.asarray(incidence.indices)
    if starts.dtype.kind not in "iu" or (indices.size and indices.dtype.kind not in "iu"):
        raise InputError("indices must be whole numbers")
    if (
        (starts.ndim, indices.ndim) != (1, 1)
        or starts.size == 0
        or (starts[0], starts[-1]) != (0, indices.size)
        or (starts[1:] < starts[:-1]).any()
    ):
        raise InputError("the index offsets must rise from 0 to the number of entries")
    check_size(*incidence.shape, indices.size)
    kind = "row" if incidence.listed is Listed.BY_COLUMN else "column"
    for index in (indices.min(), indices.max()) if indices.size else ():
        if not 0 <= index < incidence.width:
            raise InputError(f"{kind} index {index} is outside 0 to {incidence.width - 1}")
    return starts, indices


def checked_costs(costs: Any, n_columns: int, labels: Labels | None) -> NDArray[np.float64]:
    if costs is None:
        return frozen(np.ones(n_columns))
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
    return frozen(values)


def _checked_labels(labels: Sequence[Hashable] | None, count: int, kind: str) -> Labels | None:
    if labels is None:
        return None
    if len(labels) != count:
        raise InputError(f"there are {count} {kind}s but {len(labels)} {kind} labels")
    if isinstance(labels, ComputedLabels):
        return labels
    seen: set[Hashable] = set()
    for label in labels:
        if label in seen:
            raise InputError(f"two {kind}s are labelled {label!r}")
        seen.add(label)
    return tuple(labels)


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array
