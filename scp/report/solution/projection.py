"""From coordinates to the plane of a map, with north up.

Within a part of the globe the projection is stereographic, about the points' middle. It has no seam
at the date line or a pole, and a site's reach stays a true circle. Points from all over the world
get a plain grid of degrees, cut at the widest gap between their longitudes.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scp.inputs.geography import Geography
from scp.inputs.neighbours import EARTH_RADIUS_METRES, on_sphere

Reals = NDArray[np.float64]

_WIDEST_ANGLE = np.radians(75)
_CORNERS = 72


class Projected(NamedTuple):
    """Lengths are in metres at the middle, or in the table's own unit."""

    kind: str
    """``"plane"``, ``"stereographic"`` or ``"world"``."""
    places: Reals
    sites: Reals
    reaches: Reals
    """For each site, its circle's x, y and radius. In the world, the corners of an outline."""


def projected(geography: Geography, columns: NDArray[np.intp]) -> Projected:
    """``columns`` are the sites to draw."""
    places, sites, radius = geography.places, geography.sites[columns], geography.radius
    if not radius.unit:
        # Far from the origin, the page's single precision would lose the detail.
        middle = places.mean(axis=0)
        circles = np.column_stack((sites - middle, np.full(len(sites), radius.length)))
        return Projected("plane", places - middle, sites - middle, circles)
    angle = min(radius.metres / EARTH_RADIUS_METRES, np.pi)
    both = np.concatenate((places, sites))
    vectors = on_sphere(both)
    middle = vectors.min(axis=0) + vectors.max(axis=0)
    middle /= np.linalg.norm(middle) or 1
    if np.arccos(np.clip((vectors @ middle).min(), -1, 1)) + angle > _WIDEST_ANGLE:
        return _world(both, len(places), angle)
    longitude = np.arctan2(middle[1], middle[0])
    east = np.array([-np.sin(longitude), np.cos(longitude), 0])
    across, height = vectors @ np.column_stack((east, np.cross(middle, east))), vectors @ middle
    diameter, count = 2 * EARTH_RADIUS_METRES, len(places)
    points = diameter * across / (1 + height[:, None])
    circles = np.column_stack((across[count:], np.full(len(sites), np.sin(angle))))
    circles *= diameter / (np.cos(angle) + height[count:, None])
    return Projected("stereographic", points[:count], points[count:], circles)


def _world(degrees: Reals, count: int, angle: float) -> Projected:
    latitudes, longitudes = np.radians(degrees).T
    ring = np.sort(longitudes % (2 * np.pi))
    start = ring[np.argmax(np.diff(ring, prepend=ring[-1] - 2 * np.pi))]
    longitudes = (longitudes % (2 * np.pi) - start) % (2 * np.pi)
    points = EARTH_RADIUS_METRES * np.column_stack((longitudes, latitudes))
    outlines = _outlines(latitudes[count:, None], longitudes[count:, None], angle)
    return Projected("world", points[:count], points[count:], EARTH_RADIUS_METRES * outlines)


def _outlines(latitude: Reals, longitude: Reals, angle: float) -> NDArray[Any]:
    """At each latitude within reach, how far east and west it goes. That holds over a pole too."""
    south, north = np.maximum(latitude - angle, -np.pi / 2), np.minimum(latitude + angle, np.pi / 2)
    steps = (1 - np.cos(np.linspace(0, np.pi, _CORNERS // 2))) / 2
    y = south + (north - south) * steps
    cosine = (np.cos(angle) - np.sin(latitude) * np.sin(y)) / (np.cos(latitude) * np.cos(y))
    half = np.arccos(np.clip(cosine, -1, 1))
    xs, ys = np.hstack((longitude + half, longitude - half[:, ::-1])), np.hstack((y, y[:, ::-1]))
    return np.stack((xs, ys), axis=2).reshape(len(latitude), 2 * _CORNERS)
