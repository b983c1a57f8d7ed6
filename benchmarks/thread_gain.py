"""How much sooner two threads reach one thread's cost: python -m benchmarks.thread_gain"""

import argparse
from statistics import geometric_mean, median

import scp
from scp.harness.shuffling import shuffle
from scp.library.sources import load

SOURCES = [
    "random:rows=20000,columns=20000,density=0.0003,seed=301,max_cost=1",
    "random:rows=20000,columns=20000,density=0.0003,seed=302",
    "disks:points=100000,degree=8,seed=303",
    "routes:customers=400,columns=20000,seed=304",
    "random:rows=6000,columns=2000,density=0.005,seed=305",
    "random:rows=3000,columns=30000,density=0.004,seed=306,max_cost=1",
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="*", default=SOURCES)
    parser.add_argument("--runs", type=int, default=7)
    parser.add_argument("--seconds", type=float, default=3)
    arguments = parser.parse_args()
    gains = []
    print("| Instance | Median cost of one thread | One thread, s | Two threads, s |")
    for source in arguments.sources:
        instance, limit = load(source).instance, arguments.seconds
        results: dict[int, list[scp.Result]] = {1: [], 2: []}
        for seed in range(1, arguments.runs + 1):
            shuffled = shuffle(instance, seed)
            for threads, runs in results.items():  # in turn, so that a slow spell hits both
                runs.append(scp.solve(shuffled, time_limit=limit, seed=seed, threads=threads))
        cost = median(result.trace[-1][1] for result in results[1])
        one, two = (
            median(min((t for t, c in run.trace if c <= cost), default=2 * limit) for run in runs)
            for runs in results.values()
        )
        gains.append(one / two)
        print(f"| `{source}` | {cost:g} | {one:.2f} | {two:.2f} |", flush=True)
    print(f"{geometric_mean(gains):.2f} times sooner; a miss counts as twice the limit")


if __name__ == "__main__":
    main()
