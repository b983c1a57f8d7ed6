"""Small instances with every kind of cost, and their optima by the plain search."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from scp.instance import Instance, from_rows
from scp.instance.costs import ExactCosts
from scp.solvers.proofs.bit_sets.search import bit_set_search
from scp.solvers.proofs.maxsat import core_guided_search
from scp.solvers.proofs.simplex import simplex_search
from scp.solvers.proofs.tree.search import branch_and_bound
from scp.solvers.small import SmallSearch
from scp.solvers.toolkit.arrays import Array

ENGINES: dict[str, Any] = {
    "tree": branch_and_bound,
    "bit-sets": bit_set_search,
    "maxsat": core_guided_search,
    "simplex": simplex_search,
}
COST_KINDS: dict[str, Callable[[np.random.Generator, int], Array]] = {
    "unit": lambda random, n: np.ones(n),
    "equal": lambda random, n: np.full(n, 0.1),
    "whole": lambda random, n: random.integers(1, 101, n),
    "with zeros": lambda random, n: random.integers(0, 6, n),
    "tenths": lambda random, n: random.integers(1, 8, n) / 10,
    "real": lambda random, n: random.uniform(0.5, 10, n),
    "huge": lambda random, n: 1e15 + random.integers(0, 100, n),
    "tiny": lambda random, n: random.integers(1, 20, n) * 5e-324,
    "big-M": lambda random, n: np.where(random.random(n) < 0.4, 1e30, random.integers(1, 9, n)),
    "spread": lambda random, n: 10.0 ** random.uniform(-200, 200, n),
}


def small_instance(seed: int, kind: str, most_columns: int = 60) -> Instance:
    random = np.random.default_rng([seed, list(COST_KINDS).index(kind)])
    n_columns = int(random.integers(3, most_columns + 1))
    longest = int(random.integers(2, max(3, n_columns // 3) + 1))
    sizes = random.integers(2, longest + 1, random.integers(n_columns // 2, 3 * n_columns + 1))
    rows = [random.choice(n_columns, size, replace=False) for size in sizes]
    starts = np.concatenate([[0], np.cumsum(sizes)])
    return from_rows(starts, np.concatenate(rows), n_columns, COST_KINDS[kind](random, n_columns))


def exact_cost(instance: Instance, cover: Any) -> Fraction:
    return sum(map(Fraction, instance.costs[list(cover)].tolist()), Fraction(0))


def plain_cover(instance: Instance) -> list[int]:
    """The optimum at the costs' floating-point values, as the engines take them."""
    grains = ExactCosts(instance.costs, as_floats=True).grains.tolist()
    rows = (instance.row(row).tolist() for row in range(instance.n_rows))
    search = SmallSearch((sum(1 << column for column in row) for row in rows), grains)
    for _ in search.nodes():
        pass
    return search.cover
