"""From arrays, sparse matrices and frames, of zeros and ones or of distances, to an instance."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from scp.errors import InputError
from scp.formats.objects import frames
from scp.formats.objects.networks import instance_of_network
from scp.formats.objects.sets import instance_of_sets
from scp.formats.objects.values import (
    as_numbers,
    frame_headings,
    is_pandas,
    ordered_costs,
    require_two_axes,
    stored_entries,
    true_entries,
)
from scp.formats.tables.doubts import check_right_sides
from scp.inputs.messages import note
from scp.inputs.options import ReadingOptions, check_radius
from scp.instance import Instance, check_size, from_entries

ARRAY_OPTIONS = ("transpose", "within", "problem")

_Labels = tuple[list[Hashable], list[Hashable]] | tuple[None, None]


def instance_of_array(matrix: Any, costs: Any, options: ReadingOptions) -> Instance:
    """A matrix from a file, read as ``ARRAY_OPTIONS`` say."""
    require_two_axes(matrix)
    check_size(*matrix.shape)
    if options.problem is not None:
        if options.within is not None or options.transpose:
            raise InputError("--problem reads a graph, and goes with no --within or --transpose")
        return instance_of_network(matrix, options.problem, costs)
    matrix = matrix.T if options.transpose else matrix
    if options.within is not None:
        return instance_of_distances(matrix, options.within, costs)
    return instance_of_matrix(matrix, costs, "if it holds distances, give --within R")


def instance_of_matrix(
    matrix: Any, costs: Any = None, advice: str = "give distances to from_distances"
) -> Instance:
    labels: _Labels = None, None
    if is_pandas(matrix, "DataFrame"):
        if frame_headings(matrix).keys() >= {"set", "element"}:
            return instance_of_sets(matrix, costs)
        matrix = frames.sets_only(matrix)
        labels = frames.labels(matrix)
        rows, columns, values = frames.nonzeros(matrix)
    elif sparse.issparse(matrix):
        rows, columns, values = stored_entries(matrix)
        kept = values != 0
        rows, columns, values = rows[kept], columns[kept], values[kept]
    else:
        matrix = as_numbers(matrix, "the matrix")
        require_two_axes(matrix)
        is_entry = matrix != 0
        rows, columns = true_entries(is_entry)
        values = matrix[is_entry]
    if (is_bad := values != 1).any():
        bad = int(np.argmax(is_bad))
        place = _place(labels, rows[bad], columns[bad])
        raise InputError(f"the matrix holds {values[bad]} at {place}, not 0 or 1; {advice}")
    costs = ordered_costs(costs, labels[1], matrix.shape[1])
    instance = from_entries(rows, columns, matrix.shape, costs, *labels)
    if labels[1] and isinstance(labels[1][-1], str):
        check_right_sides(instance, has_costs=costs is not None)
    return instance


def instance_of_distances(distances: Any, radius: float, costs: Any = None) -> Instance:
    check_radius(radius, "the radius")
    labels: _Labels = None, None
    if is_pandas(distances, "DataFrame"):
        distances = frames.sets_only(distances)
        labels = frames.labels(distances)
        distances = frames.as_distances(distances)
    if sparse.issparse(distances):
        rows, columns, values = stored_entries(distances)
        if len(bad := np.flatnonzero(values < 0)):
            raise _negative(values[bad[0]], _place(labels, rows[bad[0]], columns[bad[0]]))
        if distances.shape[0] == distances.shape[1] and not (rows == columns).any():
            note("the matrix stores no diagonal, so no site covers its own place")
        is_near = _is_near(values, radius)
        rows, columns = rows[is_near], columns[is_near]
    else:
        distances = as_numbers(distances, "the distances")
        require_two_axes(distances)
        if (is_negative := distances < 0).any():
            row, column = np.unravel_index(np.argmax(is_negative), distances.shape)
            raise _negative(distances[row, column], _place(labels, row, column))
        del is_negative
        rows, columns = true_entries(_is_near(distances, radius))
    costs = ordered_costs(costs, labels[1], distances.shape[1])
    return from_entries(rows, columns, distances.shape, costs, *labels)


def _is_near(distances: NDArray[Any], radius: float) -> NDArray[np.bool_]:
    # As a Python float, the radius is rounded like the distances: 0.1 is within 0.1 in float32.
    with np.errstate(over="ignore"):
        return (distances <= float(radius)) & np.isfinite(distances)


def _negative(value: float, place: list[Hashable]) -> InputError:
    return InputError(f"the distance at {place} is {value}; it must not be negative")


def _place(labels: _Labels, row: Any, column: Any) -> list[Hashable]:
    if labels[0] is None:
        return [int(row), int(column)]
    return [labels[0][row], labels[1][column]]
