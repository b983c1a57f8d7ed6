"""Time `grasp` and `grasp-dual` beside the plain baseline: python -m benchmarks.grasp_speed"""

import argparse
from statistics import geometric_mean, median
from time import perf_counter

import numpy as np

import scp
from benchmarks.plain_grasp import plain_grasp
from scp.library import paper
from scp.library.sources import load
from scp.solvers.toolkit.randomness import seeded
from scp.solvers.toolkit.sparse import matrix_of

SOLVERS = ("grasp", "grasp-dual")


def time_baseline(instance: scp.Instance, seed: int) -> float:
    plain_grasp(matrix_of(instance), seeded(seed), 1)
    started = perf_counter()
    mask = plain_grasp(matrix_of(instance), seeded(seed), 200)
    seconds = perf_counter() - started
    if len(instance.uncovered_rows(np.flatnonzero(mask))):
        raise SystemExit("the baseline's answer is not a cover")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    seeds = range(1, parser.parse_args().runs + 1)
    speedups: dict[str, list[float]] = {solver: [] for solver in SOLVERS}
    print(f"{'median seconds':16}{'baseline':>12}" + "".join(f"{name:>12}" for name in SOLVERS))
    for name in paper.INSTANCES:
        instance = load(name).instance.unicost()
        rounds = [
            [time_baseline(instance, seed)]
            + [scp.solve(instance, solver, seed=seed).total_time for solver in SOLVERS]
            for seed in seeds
        ]
        baseline, *ours = (median(column) for column in zip(*rounds, strict=True))
        print(f"{name:16}" + "".join(f"{seconds:12.3f}" for seconds in (baseline, *ours)))
        for solver, seconds in zip(SOLVERS, ours, strict=True):
            speedups[solver].append(baseline / seconds)
    means = "".join(f"{geometric_mean(speedups[solver]):11.1f}x" for solver in SOLVERS)
    print(f"{'geometric mean speed-up':28}{means}")


if __name__ == "__main__":
    main()
