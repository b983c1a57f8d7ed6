"""Tiny instances of the kinds that trip set-covering solvers. Brute force gives their optima."""

from tests.helpers import build

CHAIN = [[0, 1], [1, 2], [2, 3], [3, 4]]
RING = [[0, 1], [1, 2], [2, 3], [3, 4], [4, 0]]

SHAPES = {
    "no rows": build([], [4, 2]),
    "one column": build([[0], [0], [0]], [9]),
    "every column forced": build([[0], [1], [2], [0, 2]], [5, 1, 8]),
    "a forced part beside a free choice": build([[0], [0, 1], [2, 3], [3, 4]], [3, 1, 2, 3, 2]),
    "a column that covers nothing": build([[0, 2], [2, 3], [0, 3]], [2, 1, 3, 4]),
    "the fewest columns cost more": build([[0, 1], [0, 2], [0, 3]], [10, 3, 3, 3]),
    "greedy is misled": build([[0, 1], [0, 2], [0, 3], [0, 3]], [13, 12, 6, 6]),
    "some free columns": build(CHAIN, [0, 4, 5, 6, 0]),
    "only free columns": build(RING, [0] * 5),
    "a sum beyond 32 bits": build(RING, [2_000_000_001 + step for step in range(5)]),
    "fractions": build(RING, [0.375, 0.125, 0.25, 0.5, 0.125]),
    "costs below any tolerance": build(RING, [3e-9, 1e-9, 2e-9, 4e-9, 2e-9]),
    "a dear choice beside cheap ones": build([*RING, [5, 6]], [7, 3, 5, 4, 6, 1e8, 1e8 + 1]),
}
