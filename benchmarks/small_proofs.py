"""Prove many small instances with every kind of cost, and check each against other solvers.

    python -m benchmarks.small_proofs [COUNT]

Plain ``scp.solve`` must end ``optimal``, both as it is and with the compiled methods alone. Its
cost is held to the plain search of ``scp.solvers.small``, run to its end. Each engine is also run
alone from the cover of all columns, and must reach exactly the same cost.
"""

import sys
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from statistics import median
from typing import Any

import numpy as np

import scp
from scp.instance import Instance, from_rows
from scp.instance.costs import ExactCosts
from scp.solvers.proofs.bit_sets.search import bit_set_search
from scp.solvers.proofs.maxsat import core_guided_search, has_maxsat
from scp.solvers.proofs.proof import Proof
from scp.solvers.proofs.tree.search import branch_and_bound
from scp.solvers.small import SmallSearch
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import finish

ENGINES: dict[str, Any] = {
    "tree": branch_and_bound,
    "bit-sets": bit_set_search,
    "maxsat": core_guided_search,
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


def engine_optima(instance: Instance, kind: str) -> list[Fraction]:
    names = ["tree"]
    names += ["maxsat"] if has_maxsat() and kind in ("unit", "with zeros") else []
    optima: list[Fraction] = []
    for name in [*names, "bit-sets"]:
        if name == "bit-sets" and not (kind == "unit" and optima[0] <= 12):
            continue
        proof = Proof(instance, np.arange(instance.n_columns))
        finish(ENGINES[name](proof))
        optima.append(exact_cost(instance, proof.cover))
    return optima


def main(count: int = 5000) -> int:
    kinds = list(COST_KINDS)
    cases = [(seed, kinds[seed % len(kinds)]) for seed in range(count)]
    tally: Counter[str] = Counter()
    seconds: dict[str, list[float]] = {"auto": [], "auto:without=small": []}
    for case in cases:
        instance = small_instance(*case)
        cover = plain_cover(instance)
        agree = set(engine_optima(instance, case[1])) == {exact_cost(instance, cover)}
        for solver, times in seconds.items():
            result = scp.solve(instance, solver)
            times.append(result.total_time)
            tally[result.status] += 1
            if not agree or (result.status, result.cost) != ("optimal", instance.cost_of(cover)):
                tally["WRONG OR UNPROVED"] += 1
                print(case, solver, result.summary())
    for solver, times in seconds.items():
        print(f"{solver}: median {1000 * median(times):.2f} ms, slowest {1000 * max(times):.0f} ms")
    print(dict(tally))
    return int("WRONG OR UNPROVED" in tally)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
