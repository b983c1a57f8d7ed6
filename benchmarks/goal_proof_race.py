"""Race `exact` against HiGHS under the other goals, on shuffled instances and by CPU time.

    python -m benchmarks.goal_proof_race FILE...

A file is one of OR-Library's, or a table of places with the columns latitude, longitude and
population. Of a table it takes the 1,200 northernmost places, each of which covers those within
12 km, with equal costs and with costs that grow with the population. The budget is half of what the
greedy cover costs. The exit code is 1 if the two solvers prove different optima.
"""

import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np
import pandas as pd

import scp
from scp.harness.shuffling import shuffle
from scp.instance import Instance

_SECONDS, _PLACES, _RADIUS, _SHUFFLE_SEED = 60, 1200, "12km", 7


def _instances(file: str) -> Iterator[tuple[str, Instance]]:
    name = Path(file).name.partition(".")[0]
    if ".csv" not in file:
        yield name, shuffle(scp.read(file), _SHUFFLE_SEED)
        return
    places = pd.read_csv(file).nlargest(_PLACES, "latitude")
    points, people = places[["latitude", "longitude"]].to_numpy(), places.population.to_numpy(float)
    for kind, costs in ("equal", None), ("priced", np.floor(20 + people**0.35)):
        instance = replace(Instance.from_points(points, _RADIUS, costs=costs), values=people)
        yield f"{name}, {kind}", shuffle(instance, _SHUFFLE_SEED)


def _goals(instance: Instance) -> Iterator[dict[str, Any]]:
    yield {"times": 2, "skip_uncoverable": True}
    yield {"at_least": "90%"}
    yield {"at_least": "99%"}
    yield {"budget": (scp.solve(instance, "greedy").cost or 0) // 2}


def _timed(instance: Instance, solver: str, goal: dict[str, Any]) -> tuple[scp.Result, float]:
    started = time.process_time()
    return scp.solve(instance, solver, time_limit=_SECONDS, **goal), time.process_time() - started


def main(files: list[str]) -> int:
    ratios, agree = defaultdict(list), True
    for name, instance in (pair for file in files for pair in _instances(file)):
        for goal in _goals(instance):
            scp.solve(instance, "exact", time_limit=0.5, **goal)  # loads the kernels
            theirs, their_time = _timed(instance, "highs", goal)
            line = f"{name} {goal}: HiGHS {theirs.status} {theirs.score} in {their_time:.2f} s"
            if theirs.status == "optimal" and their_time >= 1:
                ours, our_time = _timed(instance, "exact", goal)
                agree &= ours.status != "optimal" or ours.score == theirs.score
                ratios[ours.goal].append(their_time / our_time)
                line += f", exact {ours.status} {ours.score} in {our_time:.2f} s"
            print(line, flush=True)
    for kind, own in ratios.items():
        factors = f"{geometric_mean(own):.1f} times as fast ({min(own):.1f} to {max(own):.0f})"
        print(f"{kind}: on {len(own)} that HiGHS proves in 1 s or more, exact is {factors}")
    return int(not agree)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
