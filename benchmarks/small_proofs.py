"""Prove more small instances than the tests have time for, and check each optimum.

    python -m benchmarks.small_proofs [COUNT]

COUNT instances are of plain covering, and as many are of the other goals. Each must end
``optimal``, both by `auto` and by the compiled methods alone. The exit code is 1 if one does not.
"""

import sys
from collections import Counter
from fractions import Fraction

import numpy as np

import scp
from scp.instance import Instance
from scp.solvers.proofs.maxsat import has_maxsat
from scp.solvers.proofs.proof import Proof
from scp.solvers.toolkit.pacing import finish
from tests.solvers.goals import small_instances as goals
from tests.solvers.proofs import small_instances as plain

_KINDS_FOR_HIGHS = {"unit", "whole", "zeros", "decimals"}  # it cannot tell the others' sums apart
_MOST_BRUTE_COLUMNS = 16


def engine_optima(instance: Instance, kind: str) -> list[Fraction]:
    names = ["tree", "simplex"]
    names += ["maxsat"] if has_maxsat() and kind in ("unit", "with zeros") else []
    optima: list[Fraction] = []
    for name in [*names, "bit-sets"]:
        if name == "bit-sets" and not (kind == "unit" and optima[0] <= 12):
            continue
        proof = Proof(instance, np.arange(instance.n_columns))
        finish(plain.ENGINES[name](proof))
        optima.append(plain.exact_cost(instance, proof.cover))
    return optima


def check_covering(seed: int) -> tuple[str, bool]:
    """Each engine must also reach the optimum alone, from the cover of all columns."""
    kind = list(plain.COST_KINDS)[seed % len(plain.COST_KINDS)]
    instance = plain.small_instance(seed, kind)
    cover = plain.plain_cover(instance)
    right = set(engine_optima(instance, kind)) == {plain.exact_cost(instance, cover)}
    for solver in "auto", "auto:without=small":
        result = scp.solve(instance, solver)
        right &= (result.status, result.cost) == ("optimal", instance.cost_of(cover))
    return "the plain search", right


def goal_optimum(seed: int, instance: Instance) -> tuple[str, Fraction]:
    cost_kind, value_kind, goal = goals.CASES[seed % len(goals.CASES)]
    if instance.n_columns <= _MOST_BRUTE_COLUMNS:
        return "brute force", goals.brute_force(instance)
    if cost_kind in _KINDS_FOR_HIGHS and (value_kind in _KINDS_FOR_HIGHS or goal == "times"):
        return "HiGHS", goals.score_of(instance, list(scp.solve(instance, "highs").cover or ()))
    return "the plain search", goals.plain_optimum(instance)


def check_goal(seed: int) -> tuple[str, bool]:
    instance = goals.small_instance(seed)
    judge, optimum = goal_optimum(seed, instance)
    results = (
        scp.solve(instance),
        scp.solve(instance, "exact:without=small", start=goals.poor_solution(instance)),
    )
    return judge, all(
        result.status == "optimal" and goals.score_of(instance, list(result.cover or ())) == optimum
        for result in results
    )


def main(count: int = 2000) -> int:
    faults = 0
    for check in check_covering, check_goal:
        judges: Counter[str] = Counter()
        for seed in range(count):
            judge, right = check(seed)
            judges[judge] += 1
            if not right:
                faults += 1
                print(f"{check.__name__}({seed}) is wrong or unproved", flush=True)
        print(f"{check.__name__}: held to {dict(judges)}", flush=True)
    print(f"{faults} wrong or unproved")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
