"""Prove many small instances with every kind of cost, and check each against other solvers.

    python -m benchmarks.small_proofs [COUNT]

Plain ``scp.solve`` must end ``optimal``. Its cost is held to a plain branch and bound in exact
arithmetic where that is quick, and to HiGHS elsewhere. Each engine is also run alone from the
cover of all columns, and must reach exactly the same cost.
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
from scp.solvers.proofs.bit_sets.search import bit_set_search
from scp.solvers.proofs.maxsat import core_guided_search, has_maxsat
from scp.solvers.proofs.proof import Proof
from scp.solvers.proofs.tree.search import branch_and_bound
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
_MOST_PLAIN_NODES = 20_000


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


def has_cheaper_cover(instance: Instance, cost: Fraction) -> bool | None:
    """A search that shares no code with the engines. None if it takes too many nodes."""
    ratios = [Fraction(value) for value in instance.costs.tolist()]
    scale = max(ratio.denominator for ratio in ratios)
    costs, nodes = [int(ratio * scale) for ratio in ratios], 0

    def search(rows: list[frozenset[int]], budget: int) -> bool:
        nonlocal nodes
        nodes += 1
        if nodes > _MOST_PLAIN_NODES:
            raise TimeoutError
        rows, used, bound = sorted(rows, key=len), set[int](), 0
        for row in rows:  # rows that share no column each need one of their own
            if not row:
                return False
            if used.isdisjoint(row):
                used, bound = used | row, bound + min(costs[column] for column in row)
        if bound >= budget or not rows:
            return bound < budget
        for column in sorted(rows[0]):
            if search([row for row in rows if column not in row], budget - costs[column]):
                return True
            rows = [row - {column} for row in rows]
        return False

    rows = [frozenset(instance.row(row).tolist()) for row in range(instance.n_rows)]
    try:
        return search(rows, int(cost * scale))
    except TimeoutError:
        return None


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
    results = [scp.solve(small_instance(*case)) for case in cases]
    seconds = sorted(result.total_time for result in results)
    print(
        f"median {1000 * median(seconds):.2f} ms, slowest {1000 * seconds[-1]:.0f} ms", flush=True
    )
    tally: Counter[str] = Counter()
    for case, result in zip(cases, results, strict=True):
        instance = small_instance(*case)
        optimum, *others = engine_optima(instance, case[1])
        cheaper = has_cheaper_cover(instance, optimum)
        tally["checked by HiGHS" if cheaper is None else "checked by plain search"] += 1
        if cheaper is None:
            cheaper = (scp.solve(instance, "highs").cost or 0) < float(optimum)
        agree = result.cost == float(optimum) and all(other == optimum for other in others)
        tally[result.status] += 1
        if cheaper or not agree or result.status != "optimal":
            tally["WRONG OR UNPROVED"] += 1
            print(case, result.summary())
    print(dict(tally))
    return int("WRONG OR UNPROVED" in tally)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
