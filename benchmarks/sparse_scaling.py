"""`auto` on square instances with 4 random entries a row: python -m benchmarks.sparse_scaling"""

import argparse
import resource
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

import scp
from scp.instance import from_rows

PER_ROW, ROWS_PER_SECOND = 4, 2_000_000 / 30


def measure(size: int, most_cost: int) -> str:
    generator = np.random.default_rng(7)
    entries = generator.integers(0, size, PER_ROW * size, np.int32)
    costs = generator.integers(1, most_cost + 1, size)
    instance = from_rows(np.arange(size + 1) * PER_ROW, entries, size, costs)
    result = scp.solve(instance, "auto", time_limit=size / ROWS_PER_SECOND)
    assert result.cost is not None
    gap = 1 - (result.lower_bound or 0) / result.cost
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    return (
        f"| {size:,} | 1 to {most_cost} | {result.total_time:.2f} s | {result.trace[0][0]:.2f} s "
        f"| {result.cost:,.0f} | {gap:.1%} | {megabytes} MB |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[20_000, 200_000, 2_000_000])
    print("| Rows and columns | Costs | Time | First cover | Cost | Bound below it | Peak memory |")
    for size in parser.parse_args().sizes:
        for most_cost in (1, 100):
            # A process for each, so that each has its own peak.
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                print(pool.submit(measure, size, most_cost).result(), flush=True)


if __name__ == "__main__":
    main()
