"""For each place, the sites within a radius: in the plane, or along great circles."""

import math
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
_BLOCK_PLACES = 2**12
_ROUNDING = 4 * np.finfo(np.float64).eps


def within(places: Coordinates, sites: Coordinates | None, radius: Radius) -> Lists:
    """With a unit, coordinates are latitude and longitude. Without ``sites``, each place is one."""
    reach = radius.length
    if radius.unit:
        # On a sphere, the nearer of two points along the surface is also the nearer in space.
        places, sites = on_sphere(places), None if sites is None else on_sphere(sites)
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
    return _within_by_tree(places, sites, reach)


def _within_by_tree(places: Coordinates, sites: Coordinates, reach: float) -> Lists:
    from scipy import sparse
    from scipy.spatial import KDTree

    tree = KDTree(sites)
    # Two trees are compared fastest where each block of places is one neighbourhood.
    order = tree.indices if places is sites else KDTree(places).indices
    sizes, indices = [], []
    for block in _counted_blocks(tree, places[order], reach):
        near = block.sparse_distance_matrix(tree, reach, output_type="ndarray")
        starts, own = grouped(near["i"], near["j"], block.n)
        sizes.append(np.diff(starts))
        indices.append(own)
    starts = np.concatenate([[0], *sizes]).cumsum(dtype=np.int32)
    entries = np.ones(starts[-1], dtype=bool), np.concatenate(indices), starts
    del indices
    matrix = sparse.csr_array(entries, shape=(len(places), len(sites)))[np.argsort(order)]
    return matrix.indptr, matrix.indices


def on_sphere(degrees: Coordinates) -> Coordinates:
    latitude, longitude = np.radians(degrees).T
    ring = np.cos(latitude)
    return np.column_stack((ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)))


def _counted_blocks(tree: Any, places: Coordinates, reach: float) -> list[Any]:
    """Trees of runs of places with few entries each. It stops as soon as all are too many."""
    from scipy.spatial import KDTree

    blocks: list[Any] = []
    total = 0
    for run in np.array_split(places, 1 + len(places) // _BLOCK_PLACES):
        block = KDTree(run)
        count = int(block.count_neighbors(tree, reach))
        if (total := total + count) > MAX_LISTED_ENTRIES:
            cause = f"this radius gives over {MAX_LISTED_ENTRIES:,} pairs of a site and a place"
            raise InputError(f"{cause}, which is the limit; choose a smaller one, or fewer --sites")
        parts = min(len(run), 1 + count // _BLOCK_ENTRIES)
        blocks += [block] if parts == 1 else map(KDTree, np.array_split(run, parts))
    return blocks
