"""GeoJSON's points as a grid: a row for each feature, with its properties and its coordinates."""

import re
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

from scp.errors import InputError
from scp.inputs.cells import Cell, Grid, ListGrid, Row
from scp.inputs.limits import MAX_CELLS, MAX_NAMES, check_limit
from scp.inputs.messages import quoted
from scp.inputs.objects.values import is_missing
from scp.inputs.options import ReadingOptions
from scp.inputs.roles.titles import Meaning, meaning

_DEGREES = re.compile(r"CRS:*(?:84|83|27)$|EPSG\D+(?:[\d.]+:)?4\d{3}$", re.IGNORECASE)
_COORDINATES = Meaning.LATITUDE, Meaning.LONGITUDE, Meaning.X, Meaning.Y
_MOST_PROPERTIES = 1000


class FeatureGrid(ListGrid):
    """The titles are on line 1, as in any table, but the features count from 1."""

    is_surely_points = True

    def place(self, line: int) -> str:
        return f"feature {line - 1}" if line > 1 else ""

    def row_number(self, line: int) -> int:
        return line - 1


def grid_of_features(document: Any, options: ReadingOptions) -> Grid:
    features = _features(document)
    check_limit(len(features), MAX_NAMES, "points")
    records, positions = [], []
    for number, feature in enumerate(features, 1):
        try:
            record, position = _record(feature)
        except InputError as error:
            raise InputError(f"feature {number}: {error}") from None
        records.append(record)
        positions.append(position)
    # The geometry gives the coordinates, whatever copies of them the properties hold.
    keys = dict.fromkeys(key for record in records for key in record)
    titles = [key for key in keys if meaning(key, True) not in _COORDINATES]
    check_limit(len(titles), _MOST_PROPERTIES, "different properties")
    check_limit(8 * len(titles) * len(records), MAX_CELLS, "bytes of properties")
    axes = ["x", "y"] if _is_projected(document, positions, options) else ["longitude", "latitude"]
    rows = [
        Row(line, [*(_cell(record.get(title)) for title in titles), *position])
        for line, (record, position) in enumerate(zip(records, positions, strict=True), 2)
    ]
    return FeatureGrid(rows, Row(1, [*titles, *axes]))


def _features(document: Any) -> Sequence[Any]:
    if not isinstance(document, Mapping):
        raise InputError("GeoJSON is an object with a type, such as FeatureCollection")
    kind = document.get("type")
    features: Any = [document]
    if kind == "FeatureCollection":
        features = document.get("features")
    elif kind == "GeometryCollection":
        features = document.get("geometries")
    elif kind == "MultiPoint" and isinstance(points := document.get("coordinates"), list | tuple):
        features = [{"type": "Point", "coordinates": point} for point in points]
    if not (isinstance(features, list | tuple) and features):
        raise InputError("the GeoJSON has no features")
    return features


def _record(feature: Any) -> tuple[Mapping[str, Any], list[float]]:
    if not isinstance(feature, Mapping):
        raise InputError(f"{quoted(feature)} is not a feature")
    geometry: Any = feature
    record: Any = {}
    if feature.get("type") == "Feature" or "geometry" in feature:
        geometry, record = feature.get("geometry"), feature.get("properties") or {}
        if not (isinstance(geometry, Mapping) and isinstance(record, Mapping)):
            raise InputError("it has no geometry, or its properties are not an object")
        if "id" in feature:
            record = {"id": feature["id"], **record}
    kind, position = geometry.get("type"), geometry.get("coordinates")
    if kind == "MultiPoint" and isinstance(position, list | tuple) and len(position) == 1:
        kind, position = "Point", position[0]
    if kind != "Point":
        advice = "only points are read, so replace each shape by a point such as its centroid"
        raise InputError(f"its geometry is {quoted(kind)}; {advice}")
    pair = list(position[:2]) if isinstance(position, list | tuple) else []
    if len(pair) != 2 or not all(_is_coordinate(value) for value in pair):
        raise InputError(f"its coordinates are {quoted(position)}, and not two numbers")
    return record, pair


def _is_coordinate(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and abs(value) < 1e300  # type: ignore[operator]


def _is_projected(document: Any, positions: list[list[float]], options: ReadingOptions) -> bool:
    """GeoJSON is in degrees, unless it names another system or its numbers cannot be."""
    system = document.get("crs")
    details = system.get("properties") if isinstance(system, Mapping) else None
    if isinstance(details, Mapping) and (name := details.get("name")):
        return not _DEGREES.search(str(name))
    has_unit = options.radius is not None and options.radius.unit is not None
    largest = max(abs(value) for position in positions for value in position)
    return largest > 360 and not (has_unit and largest < 1000)


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return value.strip()
    return "" if is_missing(value) else value if isinstance(value, Real) else str(value)
