"""Prove the quality suite's optima again: python -m benchmarks.prove_optima [SOLVER]..."""

import argparse
import sys

import numpy as np

import scp
from scp.harness.gate.suite import problems


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solvers", nargs="*", default=["highs", "pulp-highs"], metavar="SOLVER")
    solvers = parser.parse_args().solvers
    faults = 0
    for problem in problems():
        instance, optimum = problem.instance, problem.optimum
        goal, cover = instance.goal, np.array(problem.cover)
        if goal.fault(instance, cover) or goal.score(instance, cover) != optimum:
            print(f"{problem.name}: the recorded cover does not attain {optimum}")
            faults += 1
        for solver in solvers:
            result = scp.solve(instance, solver)
            agrees = (result.status, result.score) == ("optimal", optimum)
            word = "proved" if agrees else "DISAGREES"
            print(
                f"{problem.name:16} {optimum:4} {word} by {solver}: {result.summary()}", flush=True
            )
            faults += not agrees
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
