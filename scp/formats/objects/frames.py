"""A pandas frame as a matrix. One that was read from CSV means what the file means."""

import sys
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scp.errors import InputError
from scp.formats.objects.values import as_label, as_numbers, frame_headings, is_missing
from scp.formats.tables.cell_values import mark
from scp.inputs import other_problems
from scp.inputs.messages import note, quoted
from scp.support.numbers import plain


def sets_only(frame: Any) -> Any:
    """The frame without a first column of names and without a right-hand side."""
    if frame.shape[1] and _holds_names(frame):
        frame = frame.iloc[:, 1:].set_axis(frame.iloc[:, 0].tolist())
    headings = frame_headings(frame)
    if (title := headings.get("element", headings.get("unnamed: 0"))) is not None:
        raise InputError(f"column {title!r} is no set; make it the index, with set_index")
    for kind, axis in (("row", frame.index), ("column", frame.columns)):
        for label in axis:
            if isinstance(label, str) and label.strip().lower() == "cost":
                raise InputError(f"take {kind} {label!r} out of the matrix, and pass it as costs")
    kept = [at for at, (title, column) in enumerate(frame.items()) if _is_set(title, column)]
    return frame if len(kept) == frame.shape[1] else frame.iloc[:, kept]


def labels(frame: Any) -> tuple[list[Hashable], list[Hashable]]:
    return (
        [as_label(label, "a row's label") for label in frame.index],
        [as_label(label, "a column's label") for label in frame.columns],
    )


def nonzeros(frame: Any) -> tuple[NDArray[Any], ...]:
    """The rows, columns and values of the cells that are neither 0 nor blank."""
    nothing = np.empty(0, dtype=np.intp)
    parts = [(nothing, nothing, nothing)]
    for column, (name, series) in enumerate(frame.items()):
        array = series.array
        is_sparse = hasattr(array, "sp_index") and (
            is_missing(array.fill_value) or array.fill_value == 0
        )
        cells = array.sp_values if is_sparse else series.to_numpy()
        if cells.dtype.kind == "O":
            cells = np.array([_as_mark(cell) for cell in cells], dtype=object)
        values = as_numbers(cells, f"column {name!r}")
        kept = np.flatnonzero((values != 0) & (values == values))
        rows = array.sp_index.to_int_index().indices[kept] if is_sparse else kept
        parts.append((rows, np.full(len(rows), column), values[kept]))
    return tuple(np.concatenate(arrays) for arrays in zip(*parts, strict=True))


def as_distances(frame: Any) -> NDArray[Any]:
    """The cells as an array, with NaN for the blank ones."""
    columns = []
    for name, series in frame.items():
        cells = series.to_numpy()
        if cells.dtype.kind == "O":
            cells = np.where(series.isna(), np.nan, cells)
        columns.append(as_numbers(cells, f"column {name!r}"))
    return np.column_stack(columns) if columns else np.empty(frame.shape)


def _holds_names(frame: Any) -> bool:
    """Whether the first column is text that ``read_csv`` was not told to make the index."""
    if not isinstance(frame.index, sys.modules["pandas"].RangeIndex):
        return False
    title, column = str(frame.columns[0]), frame.iloc[:, 0]
    if not (len(column) and all(isinstance(cell, str) for cell in column) and column.is_unique):
        return False
    if title.strip().lower() in ("set", "sets"):
        raise InputError(f"the sets seem to be in rows; give frame.set_index({title!r}).T")
    is_name = (mark(cell) is None and not cell.replace(".", "").isdecimal() for cell in column)
    return any(is_name)


def _is_set(title: Hashable, column: Any) -> bool:
    first = column.iloc[0] if len(column) else None
    if isinstance(first, str) and all(other_problems.is_sense(str(c).strip()) for c in column):
        for sense in column.unique():
            other_problems.check_sense(sense.strip())
        return False
    if not (isinstance(title, str) and other_problems.is_right_side(title)):
        return True
    cells = np.array([_as_mark(cell) for cell in column.unique()], dtype=object)
    for value in as_numbers(cells, f"column {title!r}").tolist():
        other_problems.check_right_side(title, str(plain(value)), value)
    note(f"column {quoted(title)} is taken as the right-hand side, and not as a set")
    return False


def _as_mark(cell: Any) -> Any:
    if isinstance(cell, str):
        value = mark(cell.strip())
        return cell if value is None else value
    return 0 if is_missing(cell) else cell
