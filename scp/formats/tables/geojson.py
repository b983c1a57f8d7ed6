"""GeoJSON: points, with their names, costs and values among the properties."""

import re

from scp.errors import InputError
from scp.formats.interface import SAMPLE_BYTES, Content, Fit, Format, signed
from scp.formats.text.documents import MAX_JSON_BYTES, parse_json
from scp.inputs.cells import Grid
from scp.inputs.incidence import Incidence
from scp.inputs.options import ELEMENT_OPTIONS

_TITLES = ("set_column", "element_column", "cost_column", "coordinates", "ignore")
_OPTIONS = ("within", "sites", "as_given", "transpose", *_TITLES, *ELEMENT_OPTIONS)
_TYPE = re.compile(
    rb'"type"\s*:\s*"(?:Feature|FeatureCollection|GeometryCollection'
    rb'|(?:Multi)?(?:Point|LineString|Polygon))"'
)


def is_geojson(data: bytes) -> bool:
    start = data[:SAMPLE_BYTES]
    has_geometry = any(key in start for key in (b'"features"', b'"coordinates"', b'"geometry"'))
    return start.lstrip().startswith(b"{") and has_geometry and _TYPE.search(start) is not None


def _fit(content: Content) -> Fit:
    return signed(is_geojson(content.data), "it is not a JSON object with a GeoJSON type")


def _grid(content: Content) -> Grid:
    from scp.inputs.objects.features import grid_of_features

    return grid_of_features(parse_json(content.data), content.options)


def _read(content: Content) -> Incidence:
    from scp.inputs.tables import read_table

    if content.options.within is None:
        raise InputError("it holds points; give the radius that a site covers, as in --within 10km")
    return read_table(_grid(content), content.options, content.sites)


FORMAT = Format("geojson", _fit, _read, MAX_JSON_BYTES, options=_OPTIONS, grid=_grid)
