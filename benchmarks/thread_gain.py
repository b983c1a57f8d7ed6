"""How much sooner two threads reach one thread's cost: python -m benchmarks.thread_gain"""

import argparse
from statistics import geometric_mean, median

import scp
from scp.harness.shuffling import shuffle
from scp.library.sources import load

SOURCES = [
    "random:rows=20000,columns=20000,density=0.0003,seed=1,max_cost=1",
    "disks:points=40000,degree=8,seed=1",
    "routes:customers=400,columns=20000,seed=1",
    "random:rows=6000,columns=2000,density=0.005,seed=5",
    "random:rows=1000,columns=10000,density=0.02,seed=1,max_cost=1",
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="*", default=SOURCES)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=3)
    arguments = parser.parse_args()
    gains = []
    print("| Instance | Median cost of one thread | One thread, s | Two threads, s |")
    for source in arguments.sources:
        instance, limit = load(source).instance, arguments.seconds
        results = {
            threads: [
                scp.solve(shuffle(instance, seed), time_limit=limit, seed=seed, threads=threads)
                for seed in range(1, arguments.runs + 1)
            ]
            for threads in (1, 2)
        }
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
