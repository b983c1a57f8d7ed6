"""Checks of the labels, costs and numbers that Python objects hold."""

import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scp.errors import InputError
from scp.inputs.incidence import Incidence
from scp.inputs.options import ReadingOptions


def is_pandas(value: object, kind: str) -> bool:
    return "pandas" in sys.modules and isinstance(value, getattr(sys.modules["pandas"], kind))


def is_sparse(value: object) -> bool:
    return "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(value)


def keyword_options(keywords: Mapping[str, Any]) -> ReadingOptions:
    """The reading options that were given with an object."""
    for name in keywords.keys() & {"sheet", "sites", "problem"}:
        raise InputError(f"{name} applies only to a file")
    return ReadingOptions().with_more(keywords)


def with_costs(incidence: Incidence, costs: Any) -> Incidence:
    if costs is None:
        return incidence
    if incidence.costs is not None:
        raise InputError("costs are given twice: in the table, and as an argument")
    ordered = ordered_costs(costs, incidence.column_labels, incidence.shape[1])
    return replace(incidence, costs=ordered)


def as_list(values: Any, what: str) -> list[Any]:
    if isinstance(values, str | bytes | Mapping) or not np.iterable(values):
        raise InputError(f"{what} must be a list or a set, not {type(values).__name__}")
    return list(values)


def is_missing(value: Any) -> bool:
    try:
        return value is None or bool(value != value)
    except TypeError:  # pandas.NA
        return True
    except ValueError:  # an array
        return False


def as_label(value: Any, what: str) -> Hashable:
    if isinstance(value, np.generic) and value.dtype.kind not in "mM":
        value = value.item()
    if is_missing(value):
        raise InputError(f"{what} is missing ({value!r})")
    return value


def label_order(value: Any) -> tuple[Any, ...]:
    """A sort key for labels of mixed types, so that no order depends on the hash seed."""
    if isinstance(value, str):
        return 1, value
    if isinstance(value, int | Real):
        return 0, value
    if isinstance(value, tuple):
        return 2, [label_order(part) for part in value]
    if isinstance(value, Set):
        return 3, sorted(label_order(part) for part in value)
    return 4, repr(value)


def ordered_costs(costs: Any, names: Sequence[Hashable] | None, count: int) -> Any:
    """Put costs that are given by key in the columns' order."""
    if isinstance(costs, Set):
        raise InputError("a set of costs has no order; use a list or a dict")
    if is_pandas(costs, "Series"):
        is_unnamed = costs.index.equals(sys.modules["pandas"].RangeIndex(len(costs)))
        if names is None or (is_unnamed and set(names) != set(costs.index)):
            return as_numbers(costs, "the costs")
        if not costs.index.is_unique:
            raise InputError("the costs' index names a set twice")
        costs = costs.to_dict()
    if isinstance(costs, Mapping):
        keys = dict.fromkeys(range(count) if names is None else names)
        for key in costs:
            if key not in keys:
                raise InputError(f"there is a cost for {key!r}, which is not one of the sets")
        for key in keys:
            if key not in costs:
                raise InputError(f"set {key!r} has no cost")
        costs = [costs[key] for key in keys]
    return None if costs is None else as_numbers(costs, "the costs")


def as_numbers(values: Any, what: str) -> NDArray[Any]:
    try:
        if np.ma.is_masked(values):
            raise ValueError("some are masked")
        is_stream = isinstance(values, Iterable) and not hasattr(values, "__array__")
        array = np.asarray(list(values) if is_stream else values)
        if array.dtype.kind in "US" or (
            array.dtype.kind == "O" and any(isinstance(item, str | bytes) for item in array.flat)
        ):
            raise ValueError("there is text")
        if array.dtype.kind not in "biufO":
            raise ValueError(f"the type is {array.dtype}")
        return array.astype(np.float64) if array.dtype.kind == "O" else array
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must hold real numbers only: {error}") from None


def require_two_axes(matrix: Any) -> None:
    if matrix.ndim != 2:
        raise InputError(f"the matrix must have 2 dimensions, not {matrix.ndim}")


def stored_entries(matrix: Any) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """The rows, columns and values that a SciPy sparse matrix stores, zeros included."""
    require_two_axes(matrix)
    try:
        # SciPy trusts index arrays that it was handed. Its checks may write, hence the copy.
        matrix = matrix.copy()
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
        entries = matrix.tocoo()
    except ValueError as error:
        raise InputError(f"the sparse matrix is malformed: {error}") from None
    return entries.row, entries.col, as_numbers(entries.data, "the matrix")
