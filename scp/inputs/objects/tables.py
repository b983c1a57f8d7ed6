"""Matrices, distances and points in Python objects. They take the same road as files do."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from scp.errors import InputError
from scp.inputs.cells import Grid, ListGrid, Row
from scp.inputs.hints import as_keywords
from scp.inputs.incidence import Incidence
from scp.inputs.objects.arrays import ArrayGrid, incidence_of_dense, incidence_of_sparse
from scp.inputs.objects.features import grid_of_features
from scp.inputs.objects.frames import FrameGrid
from scp.inputs.objects.sets import incidence_of_sets, is_frame_of_pairs
from scp.inputs.objects.values import (
    as_label,
    as_list,
    as_numbers,
    is_pandas,
    is_sparse,
    keyword_options,
    with_costs,
)
from scp.inputs.options import ReadingOptions, parse_radius
from scp.inputs.roles.titles import Meaning, meaning
from scp.inputs.tables import read_sites, read_table


def incidence_of_matrix(matrix: Any, costs: Any, keywords: Mapping[str, Any]) -> Incidence:
    options = keyword_options(keywords)
    if is_pandas(matrix, "DataFrame") and is_frame_of_pairs(matrix, options):
        return incidence_of_sets(matrix, costs, None, keywords)
    return with_costs(_matrix(matrix, options, "the matrix"), costs)


def incidence_of_distances(
    distances: Any, radius: Any, costs: Any, keywords: Mapping[str, Any]
) -> Incidence:
    parse_radius(radius, "the radius")
    options = keyword_options({"within": radius, **keywords})
    return with_costs(_matrix(distances, options, "the distances"), costs)


def incidence_of_points(
    points: Any, radius: Any, sites: Any, costs: Any, keywords: Mapping[str, Any]
) -> Incidence:
    parse_radius(radius, "the radius")
    options = keyword_options({"within": radius, **keywords})
    own_sites = None
    if sites is not None:
        options = replace(options, sites="the sites")
        try:
            own_sites = read_sites(_grid_of_points(sites, options), options, as_keywords)
        except InputError as error:
            raise InputError(f"the sites: {error}") from None
    grid = _grid_of_points(points, options)
    grid.is_surely_points = True
    return with_costs(read_table(grid, options, own_sites, as_keywords), costs)


def _matrix(matrix: Any, options: ReadingOptions, what: str) -> Incidence:
    if is_pandas(matrix, "DataFrame"):
        if options.given() or not _is_sparse_frame(matrix):
            return read_table(FrameGrid(matrix), options, spell=as_keywords)
        rows, columns = ([as_label(name, "a label") for name in axis] for axis in matrix.axes)
        read = _matrix(matrix.sparse.to_coo(), options, what)
        return replace(read, row_labels=rows, column_labels=columns)
    if is_sparse(matrix):
        return incidence_of_sparse(matrix, options, "give distances to from_distances")
    return incidence_of_dense(
        ArrayGrid(matrix, what, is_surely_matrix=True), options, None, as_keywords
    )


def _is_sparse_frame(frame: Any) -> bool:
    """Whether a frame is a sparse matrix with plain labels, and so need not be made dense."""
    fills = [getattr(dtype, "fill_value", 1) for dtype in frame.dtypes]
    is_sparse_zero = bool(fills) and all(fill != fill or fill == 0 for fill in fills)
    edges = [name for axis in frame.axes for name in (*axis[:3], *axis[-3:])]
    return is_sparse_zero and not any(map(meaning, edges))


def _is_table(points: Any) -> bool:
    """Whether the points are titled columns or records, as a frame's ``to_dict`` gives them."""
    first = points[0] if isinstance(points, list) and points else points
    says = set(map(meaning, first)) if isinstance(first, Mapping) else set()
    return says >= {Meaning.X, Meaning.Y} or says >= {Meaning.LATITUDE, Meaning.LONGITUDE}


def _grid_of_points(points: Any, options: ReadingOptions) -> Grid:
    if isinstance(points, str | os.PathLike):
        raise InputError("from_points takes the points themselves; give files to scp.read")
    if _is_table(points):
        import pandas as pd

        points = pd.DataFrame(points)
    if is_pandas(points, "DataFrame") and (options.coordinates or "geometry" not in points):
        if not all(isinstance(title, int) for title in points.columns) or points.shape[1] != 2:
            return FrameGrid(points)
        points = dict(zip(points.index, points.to_numpy(), strict=True))
    if hasattr(points, "__geo_interface__") or (isinstance(points, Mapping) and "type" in points):
        return grid_of_features(getattr(points, "__geo_interface__", points), options)
    names = (
        [as_label(name, "a point's name") for name in points]
        if isinstance(points, Mapping)
        else None
    )
    items = as_list(points.values() if names is not None else points, "the points")
    if items and all(hasattr(item, "__geo_interface__") for item in items):
        ids = [{} for _ in items] if names is None else [{"name": name} for name in names]
        shapes = (item.__geo_interface__ for item in items)
        features = [
            shape if "geometry" in shape else {"geometry": shape, "properties": own}
            for shape, own in zip(shapes, ids, strict=True)
        ]
        return grid_of_features({"type": "FeatureCollection", "features": features}, options)
    values = as_numbers(items, "the points")
    if values.ndim != 2 or values.shape[1] != 2:
        raise InputError(
            f"the points must be pairs of coordinates, not of the shape {values.shape}"
        )
    radius = options.radius
    titles = ["latitude", "longitude"] if radius and radius.unit else ["x", "y"]
    titles = ["x", "y"] if options.coordinates and "x" in options.coordinates else titles
    cells = values.astype(np.float64).tolist()
    if names is not None:
        titles, cells = (
            [*titles, "name"],
            [[*own, name] for own, name in zip(cells, names, strict=True)],
        )
    return _PairGrid([Row(line, own) for line, own in enumerate(cells, 2)], Row(1, titles))


class _PairGrid(ListGrid):
    """Points that came as pairs of numbers, which Python counts from 0."""

    are_cells_names = True

    def place(self, line: int) -> str:
        return f"point {line - 2}" if line > 1 else ""
