"""Families built on random points in a square. Coordinates are whole, so no rounding can differ."""

import math
from itertools import pairwise

import numpy as np

from scp.instance import Instance, check_size, from_entries
from scp.library.generators.ranges import require
from scp.library.generators.stream import Integers, RandomStream

_MOST_CUSTOMERS, _NEIGHBOURS_PER_STOP = 5000, 5


def disks(points: int, degree: int = 10, seed: int = 1) -> Instance:
    """Domination in a random geometric graph: each point covers those within a fixed distance."""
    require(points=(points, 1), degree=(degree, 1, points))
    check_size(points, points, points * (degree + 1))
    side = 2**20
    # Half a unit more keeps every pair clear of the boundary.
    radius = math.sqrt(int(degree * side**2 / (math.pi * points)) + 0.5)
    from scipy.spatial import KDTree

    pairs = KDTree(_points(RandomStream(seed), points, side)).query_pairs(
        radius, output_type="ndarray"
    )
    own = np.arange(points)
    rows, columns = (np.concatenate([own, pairs[:, k], pairs[:, 1 - k]]) for k in (0, 1))
    return from_entries(rows, columns, (points, points))


def routes(customers: int, columns: int, stops: int = 4, seed: int = 1) -> Instance:
    """A pool of vehicle routes: tours from a depot through nearby customers, priced by length."""
    require(customers=(customers, 1, _MOST_CUSTOMERS), columns=(columns, customers))
    require(stops=(stops, 1, min(customers, 50)))
    check_size(customers, columns, columns * stops)
    stream = RandomStream(seed)
    x, y = _points(stream, customers, 1000).T
    distances = np.rint(np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2))
    to_depot = np.rint(np.sqrt(x**2 + y**2))  # which is in a corner
    nearest = np.argsort(distances, axis=1, kind="stable")[:, : _NEIGHBOURS_PER_STOP * stops]
    # Column j starts at customer j mod customers, so every row is covered. A stop may repeat.
    tours = [np.arange(columns) % customers]
    for _ in range(1, stops):
        tours.append(nearest[tours[-1], stream.below(nearest.shape[1], columns)])
    legs = (distances[a, b] for a, b in pairwise(tours))
    costs = to_depot[tours[0]] + sum(legs) + to_depot[tours[-1]]
    owners = np.tile(np.arange(columns), stops)
    return from_entries(np.concatenate(tours), owners, (customers, columns), costs)


def _points(stream: RandomStream, count: int, side: int) -> Integers:
    return stream.below(side, 2 * count).astype(np.int64).reshape(count, 2)
