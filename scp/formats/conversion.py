"""From Python's sets, arrays and frames to the checked entries of a matrix, never a dense one."""

import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from scp.errors import InputError


class Entries(NamedTuple):
    """The arguments of ``scp.instance.from_entries``."""

    rows: NDArray[Any]
    columns: NDArray[Any]
    shape: tuple[int, int]
    costs: Any
    row_labels: Sequence[Hashable] | None
    column_labels: Sequence[Hashable] | None


def entries_of_sets(sets: Any, costs: Any = None, universe: Any = None) -> Entries:
    if _is_pandas(sets, "DataFrame"):
        sets, costs = _sets_of_frame(sets, costs)
    if sparse.issparse(sets):
        raise InputError("give a sparse matrix to from_matrix")
    names = None
    if isinstance(sets, Mapping) or _is_pandas(sets, "Series"):
        names = [_label(name, "a set's name") for name, _ in sets.items()]
        members = [elements for _, elements in sets.items()]
    elif isinstance(sets, Set):
        if costs is not None:
            raise InputError("a set of sets has no order for the costs to follow; use a dict")
        members = sorted(sets, key=_order)
    else:
        members = _listed(sets, "the sets")
    members = [
        _listed(elements, f"set {column + 1 if names is None else names[column]!r}")
        for column, elements in enumerate(members)
    ]
    listed = [element for elements in members for element in elements]
    columns = np.repeat(np.arange(len(members)), [len(elements) for elements in members])
    labels = _universe(listed, universe)
    if _looks_like_matrix(members, labels):
        advice = "list each set's elements, or give the matrix as CSV or to from_matrix"
        raise InputError(f"the sets look like the rows of a 0/1 matrix; {advice}")
    row_of = {label: row for row, label in enumerate(labels)}
    rows = np.array([row_of.get(element, -1) for element in listed], dtype=np.intp)
    if len(strays := np.flatnonzero(rows < 0)):
        column, element = int(columns[strays[0]]), listed[strays[0]]
        name = column + 1 if names is None else names[column]
        raise InputError(f"set {name!r} holds {element!r}, which is not in the universe")
    shape = len(labels), len(members)
    return Entries(rows, columns, shape, _costs(costs, names, len(members)), labels, names)


def entries_of_matrix(matrix: Any, costs: Any = None) -> Entries:
    row_labels = column_labels = None
    if _is_pandas(matrix, "DataFrame"):
        if _headings(matrix).keys() >= {"set", "element"}:
            return entries_of_sets(matrix, costs)
        _require_only_marks(matrix)
        row_labels = [_label(label, "a row's label") for label in matrix.index]
        column_labels = [_label(label, "a column's label") for label in matrix.columns]
        rows, columns, values = _nonzeros_of_frame(matrix)
    elif sparse.issparse(matrix):
        rows, columns, values = _nonzeros_of_sparse(matrix)
    else:
        matrix = _numbers(matrix, "the matrix")
        _require_two_axes(matrix)
        rows, columns = np.nonzero(matrix)
        values = matrix[rows, columns]
    if len(bad := np.flatnonzero(values != 1)):
        row, column = int(rows[bad[0]]), int(columns[bad[0]])
        place = [row_labels[row], column_labels[column]] if row_labels and column_labels else None
        raise InputError(
            f"the matrix holds {values[bad[0]]} at {place or [row, column]}, not 0 or 1"
        )
    costs = _costs(costs, column_labels, matrix.shape[1])
    return Entries(rows, columns, matrix.shape, costs, row_labels, column_labels)


def _looks_like_matrix(members: list[list[Any]], labels: list[Hashable]) -> bool:
    """Whether every set is as many 0s and 1s, and more of them than a set of the two could hold."""
    if len(members) < 2 or len(labels) != 2 or set(labels) != {0, 1}:
        return False
    return len({len(elements) for elements in members}) == 1 and len(members[0]) > 2


def _require_only_marks(frame: Any) -> None:
    """A table read from CSV may still hold its names and costs, which can be 0s and 1s too."""
    if (title := _headings(frame).get("element")) is not None:
        raise InputError(f"column {title!r} is no set; make it the index, with set_index")
    for kind, labels in (("row", frame.index), ("column", frame.columns)):
        for label in labels:
            if isinstance(label, str) and label.strip().lower() == "cost":
                raise InputError(f"take {kind} {label!r} out of the matrix, and pass it as costs")


def _is_pandas(value: object, kind: str) -> bool:
    return "pandas" in sys.modules and isinstance(value, getattr(sys.modules["pandas"], kind))


def _listed(values: Any, what: str) -> list[Any]:
    if isinstance(values, str | bytes | Mapping) or not np.iterable(values):
        raise InputError(f"{what} must be a list or a set, not {type(values).__name__}")
    return list(values)


def _label(value: Any, what: str) -> Hashable:
    if isinstance(value, np.generic) and value.dtype.kind not in "mM":
        value = value.item()
    try:
        is_missing = value is None or bool(value != value)
    except TypeError:  # pandas.NA
        is_missing = True
    if is_missing:
        raise InputError(f"{what} is missing ({value!r})")
    return value


def _universe(listed: list[Any], universe: Any) -> list[Hashable]:
    given = listed if universe is None else _listed(universe, "the universe")
    try:
        occurring = dict.fromkeys(listed)
        distinct = occurring if universe is None else dict.fromkeys(given)
    except TypeError as error:
        raise InputError(f"an element must be a name, number or tuple: {error}") from None
    labels = [_label(element, "an element") for element in distinct]
    return sorted(labels, key=_order) if universe is None or isinstance(universe, Set) else labels


def _order(value: Any) -> tuple[Any, ...]:
    """A sort key for labels of mixed types, so that no order depends on the hash seed."""
    if isinstance(value, str):
        return 1, value
    if isinstance(value, int | Real):
        return 0, value
    if isinstance(value, tuple):
        return 2, [_order(part) for part in value]
    if isinstance(value, Set):
        return 3, sorted(_order(part) for part in value)
    return 4, repr(value)


def _costs(costs: Any, names: Sequence[Hashable] | None, count: int) -> Any:
    """Put costs that are given by key in the columns' order."""
    if isinstance(costs, Set):
        raise InputError("a set of costs has no order; use a list or a dict")
    if _is_pandas(costs, "Series"):
        is_unnamed = costs.index.equals(sys.modules["pandas"].RangeIndex(len(costs)))
        if names is None or (is_unnamed and set(names) != set(costs.index)):
            return _numbers(costs, "the costs")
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
    return None if costs is None else _numbers(costs, "the costs")


def _numbers(values: Any, what: str) -> NDArray[Any]:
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


def _require_two_axes(matrix: Any) -> None:
    if matrix.ndim != 2:
        raise InputError(f"the matrix must have 2 dimensions, not {matrix.ndim}")


def _nonzeros_of_sparse(matrix: Any) -> tuple[NDArray[Any], ...]:
    _require_two_axes(matrix)
    try:
        # SciPy trusts index arrays that it was handed. Its checks may write, hence the copy.
        matrix = matrix.copy()
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
        entries = matrix.tocoo()
    except ValueError as error:
        raise InputError(f"the sparse matrix is malformed: {error}") from None
    kept = entries.data != 0
    return entries.row[kept], entries.col[kept], _numbers(entries.data[kept], "the matrix")


def _nonzeros_of_frame(frame: Any) -> tuple[NDArray[Any], ...]:
    nothing = np.empty(0, dtype=np.intp)
    parts = [(nothing, nothing, nothing)]
    for column, (name, series) in enumerate(frame.items()):
        array = series.array
        # pandas itself fills with NaN when it makes a frame of a sparse matrix of floats.
        is_sparse = hasattr(array, "sp_index") and (
            sys.modules["pandas"].isna(array.fill_value) or array.fill_value == 0
        )
        values = _numbers(array.sp_values if is_sparse else series.to_numpy(), f"column {name!r}")
        kept = np.flatnonzero(values)
        rows = array.sp_index.to_int_index().indices[kept] if is_sparse else kept
        parts.append((rows, np.full(len(rows), column), values[kept]))
    return tuple(np.concatenate(arrays) for arrays in zip(*parts, strict=True))


def _headings(frame: Any) -> dict[str, Any]:
    return {str(heading).strip().lower(): heading for heading in frame.columns}


def _sets_of_frame(frame: Any, costs: Any) -> tuple[dict[Hashable, list[Any]], Any]:
    headings = _headings(frame)
    is_known = {"set", "element"} <= headings.keys() <= {"set", "element", "cost"}
    if not is_known or len(headings) != frame.shape[1]:
        raise InputError(
            "a frame of sets has the columns set, element and perhaps cost, and no others; "
            "give a 0/1 frame to from_matrix"
        )
    names = [_label(name, "a set's name") for name in frame[headings["set"]]]
    sets: dict[Hashable, list[Any]] = {}
    for name, element in zip(names, frame[headings["element"]], strict=True):
        sets.setdefault(name, []).append(element)
    if "cost" not in headings:
        return sets, costs
    if costs is not None:
        raise InputError("costs are given twice: in the frame, and as an argument")
    costs = {}
    for name, cost in zip(names, _numbers(frame[headings["cost"]], "the costs"), strict=True):
        if not np.isnan(cost) and costs.setdefault(name, cost) != cost:
            raise InputError(f"set {name!r} has two costs, {costs[name]} and {cost}")
    return sets, costs
