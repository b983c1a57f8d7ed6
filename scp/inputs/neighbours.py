"""For each place, the sites within a radius: in the plane, or along great circles."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scp.errors import InputError
from scp.inputs.incidence import Lists, grouped, true_lists
from scp.inputs.limits import MAX_LISTED_ENTRIES
from scp.inputs.options import Radius

Coordinates = NDArray[np.float64]

EARTH_RADIUS_METRES = 6_371_008.8

_FEW_PAIRS = 1_000_000  # so few are compared before SciPy's tree is imported
_BLOCK_ENTRIES = 2**21
_BLOCK_PLACES = 2**10
_ROUNDING = 4 * np.finfo(np.float64).eps


def within(places: Coordinates, sites: Coordinates | None, radius: Radius) -> Lists:
    """With a unit, coordinates are latitude and longitude. Without ``sites``, each place is one."""
    reach = radius.length
    if radius.unit:
        # On a sphere, the nearer of two points along the surface is also the nearer in space.
        places, sites = _on_sphere(places), None if sites is None else _on_sphere(sites)
        reach = 2 * math.sin(min(radius.metres / EARTH_RADIUS_METRES, math.pi) / 2)
    sites = places if sites is None else sites
    scale = max(np.abs(places).max(), np.abs(sites).max())
    if scale > 1e150:
        raise InputError(f"a coordinate of {scale:g} is too large to measure distances with")
    # A point that is exactly at the radius in decimals is within it, however floats round.
    reach = min(reach, 4 * scale)
    reach += _ROUNDING * (reach + scale)
    if len(places) * len(sites) <= _FEW_PAIRS:
        offsets = (places[:, None, axis] - sites[None, :, axis] for axis in range(places.shape[1]))
        return true_lists(np.sum([offset**2 for offset in offsets], axis=0) <= reach**2)
    from scipy.spatial import KDTree

    tree = KDTree(sites)
    starts = np.zeros(len(places) + 1, dtype=np.int64)
    np.cumsum(_counts(tree, places, reach), out=starts[1:])
    lists = []
    for first, end in _blocks(starts):
        near = KDTree(places[first:end]).sparse_distance_matrix(tree, reach, output_type="ndarray")
        own_starts, indices = grouped(near["i"], near["j"], end - first)
        lists.append((np.diff(own_starts), indices))
    sizes, indices = map(np.concatenate, zip(*lists, strict=True))
    np.cumsum(sizes, out=starts[1:])
    return starts, indices


def _on_sphere(degrees: Coordinates) -> Coordinates:
    latitude, longitude = np.radians(degrees).T
    ring = np.cos(latitude)
    return np.column_stack((ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)))


def _counts(tree: Any, places: Coordinates, reach: float) -> NDArray[np.int64]:
    """Count each place's sites, and stop as soon as they are too many in all."""
    counts, total = np.empty(len(places), dtype=np.int64), 0
    for first in range(0, len(places), _BLOCK_PLACES):
        block = slice(first, first + _BLOCK_PLACES)
        counts[block] = tree.query_ball_point(places[block], reach, return_length=True)
        if (total := total + int(counts[block].sum())) > MAX_LISTED_ENTRIES:
            cause = f"this radius gives over {MAX_LISTED_ENTRIES:,} pairs of a site and a place"
            raise InputError(f"{cause}, which is the limit; choose a smaller one, or fewer --sites")
    return counts


def _blocks(starts: NDArray[np.int64]) -> Iterator[tuple[int, int]]:
    """Runs of places with about as many entries each, which bounds the memory on the way."""
    first, count = 0, len(starts) - 1
    while first < count:
        end = max(first + 1, int(np.searchsorted(starts, starts[first] + _BLOCK_ENTRIES)) - 1)
        yield first, min(end, count)
        first = end
