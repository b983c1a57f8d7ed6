"""Each part of `auto` switched off: python -m benchmarks.ablation [PART]... [--runs N]"""

import argparse
import math
from statistics import fmean
from typing import Any
from unittest.mock import patch

import scp
from scp.harness.shuffling import shuffle
from scp.library.sources import load
from scp.solvers.toolkit import tuning

SPARSE = "random:rows=20000,columns=20000,density=0.0003,seed=1,max_cost=1"
DISKS = "disks:points=40000,degree=8,seed=1"
PACE = "benchmarks/studies/pace/{}.hgr.tar.xz"  # see docs/comparison.md
ROUTES = "routes:customers=400,columns=20000,seed=1"
RAIL = "rail:rows=800,columns=60000,per_column=8,seed=6"

# For each part, the tuning values that switch it off, and an instance of the kind that it is for.
PARTS: dict[str, tuple[dict[str, Any], str]] = {
    "beliefs": ({"BELIEFS": False}, SPARSE),
    "pair-swaps": ({"PAIR_SWAPS": False}, DISKS),
    "merging": ({"MERGE_LEAST_COLUMNS": math.inf}, DISKS),
    "reordering": ({"REORDER_LEAST_ENTRIES": math.inf}, PACE.format("private_heuristic_074")),
    "repair": ({"REPAIR": False}, PACE.format("heuristic_045")),
    "kept-weights": ({"PAIR_KEPT_WEIGHT": 0}, PACE.format("heuristic_004")),
    "route-cores": ({"ROUTE_CORES": tuning.WEIGHTED_CORES}, ROUTES),
    "patches": ({"PATCH_SHARE": 0}, ROUTES),
    "refinement": ({"REFINEMENT_SHARE": 0}, RAIL),
}


def mean_cost(spec: str, seconds: float, runs: int) -> float:
    instance = load(spec).instance
    return fmean(
        scp.solve(shuffle(instance, seed), "auto", time_limit=seconds, seed=seed).cost or math.inf
        for seed in range(1, runs + 1)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=3)
    arguments = parser.parse_args()
    whole: dict[str, float] = {}
    print("| Part | Instance | With it | Without it |")
    for part in arguments.parts or PARTS:
        values, spec = PARTS[part]
        if spec not in whole:
            whole[spec] = mean_cost(spec, arguments.seconds, arguments.runs)
        with patch.multiple(tuning, **values):
            without = mean_cost(spec, arguments.seconds, arguments.runs)
        print(f"| {part} | `{spec}` | {whole[spec]:,.1f} | {without:,.1f} |", flush=True)


if __name__ == "__main__":
    main()
