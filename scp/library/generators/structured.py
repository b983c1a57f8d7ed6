"""Families from combinatorics, with unit costs and no randomness."""

import math
from itertools import combinations

import numpy as np

from scp.instance import Instance, check_size, from_columns, from_rows
from scp.library.generators.ranges import require
from scp.library.generators.stream import Integers


def cyc(k: int) -> Instance:
    """Hit every 4-cycle of the k-cube with edges."""
    require(k=(k, 2, 20))
    corners = np.arange(2**k)

    def edge(corner: Integers, axis: int) -> Integers:
        others = (corner >> (axis + 1) << axis) | (corner & (2**axis - 1))
        return axis * 2 ** (k - 1) + others

    cycles = []
    for a, b in combinations(range(k), 2):
        low = corners[corners & (2**a | 2**b) == 0]
        sides = edge(low, a), edge(low | 2**b, a), edge(low, b), edge(low | 2**a, b)
        cycles.append(np.column_stack(sides))
    return _from_even_rows(np.concatenate(cycles), k * 2 ** (k - 1))


def clr(k: int) -> Instance:
    """Choose 4-subsets of k points so that each 2-colouring leaves one in a single colour."""
    require(k=(k, 7, 20))
    splits = np.arange(1, 2 ** (k - 1))
    masks = (sum(2**point for point in subset) for subset in combinations(range(k), 4))
    covered = [np.flatnonzero((splits & mask == 0) | (splits & mask == mask)) for mask in masks]
    starts = np.cumsum([0, *map(len, covered)])
    return from_columns(starts, np.concatenate(covered), len(splits))


def steiner(k: int) -> Instance:
    """Hit every line of the k-dimensional affine space over GF(3) with points."""
    require(k=(k, 1, 8))
    first, second = np.triu_indices(3**k, 1)
    # The coordinates of a line's three points add up to 0.
    third = sum(-(first // 3**axis + second // 3**axis) % 3 * 3**axis for axis in range(k))
    return _from_even_rows(np.column_stack([first, second, third])[third > second], 3**k)


def code(q: int, n: int, radius: int) -> Instance:
    """Cover the words of length n over q letters with words at most radius changes away."""
    require(q=(q, 2, 1000), n=(n, 1, 25), radius=(radius, 0, n))
    ball_size = sum(math.comb(n, changes) * (q - 1) ** changes for changes in range(radius + 1))
    check_size(q**n, q**n, q**n * ball_size)
    words = np.arange(q**n, dtype=np.int32)
    letters = [words // q**place % q for place in range(n)]
    # The words near a word are its sums, letter by letter, with the words near 00...0.
    near_zero = np.flatnonzero(sum(letter > 0 for letter in letters) <= radius)
    balls = sum(
        (letter[:, None] + letter[near_zero]) % q * q**place for place, letter in enumerate(letters)
    )
    return _from_even_rows(np.asarray(balls), q**n)


def _from_even_rows(rows: Integers, n_columns: int) -> Instance:
    return from_rows(np.arange(len(rows) + 1) * rows.shape[1], rows.ravel(), n_columns)
