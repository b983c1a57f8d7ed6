"""Race `exact` against HiGHS on shuffled instances: the figures of docs/proofs.md.

    python -m benchmarks.proof_race weighted generated large paper scp41 rail
    python -m benchmarks.proof_race FILE...

The public files come from SCPBENCH_DATA. For a FILE, `exact` runs alone for 20 s.
The exit code is 1 if one solver's bound passes the other's cover.
"""

import sys
from statistics import geometric_mean
from typing import NamedTuple

from scp import Result, solve
from scp.harness.shuffling import shuffle
from scp.library.sources import load


class Race(NamedTuple):
    instances: list[str]
    seconds: float
    solvers: tuple[str, ...] = ("exact", "highs")
    unicost: bool = False
    threads: int = 1


_SET_SIZES = {"4": 10, "5": 10, "6": 5, "a": 5, "b": 5, "c": 5, "d": 5}
# The shapes of sets 6, A, B, C and D.
_SHAPES = [(200, 1000, 5), (300, 3000, 2), (300, 3000, 5), (400, 4000, 2), (400, 4000, 5)]
_SHUFFLE_SEED = 7

RACES = {
    "weighted": Race(
        [f"scp{name}{k}" for name, size in _SET_SIZES.items() for k in range(1, size + 1)], 120
    ),
    "generated": Race(
        [
            f"random:rows={rows},columns={columns},density={percent / 100},seed={seed}"
            for rows, columns, percent in _SHAPES
            for seed in (101, 102, 103)
        ],
        120,
    ),
    "large": Race([f"scpnr{name}{k}" for name in "ef" for k in range(1, 6)], 60, ("exact",)),
    "paper": Race(["scp41", "scp51", "scp61", "scpa1"], 30, unicost=True),
    "scp41": Race(["scp41"], 600, ("exact",), unicost=True, threads=2),
    "rail": Race(["rail516", "rail582", "rail507"], 600),
}


def run_race(race: Race) -> bool:
    """Print a line for each instance, and say whether the solvers agree."""
    ratios, agree = [], True
    for name in race.instances:
        instance = load(name).instance
        instance = shuffle(instance.unicost() if race.unicost else instance, _SHUFFLE_SEED)
        results = [
            solve(instance, solver, time_limit=race.seconds, threads=race.threads)
            for solver in race.solvers
        ]
        print(name, *map(_described, race.solvers, results), sep=" | ", flush=True)
        best = min(result.cost for result in results if result.cost is not None)
        agree &= all((result.lower_bound or 0) <= best for result in results)
        both_proved = [result.status for result in results] == ["optimal", "optimal"]
        if both_proved and results[1].total_time >= 1:
            ratios.append(results[1].total_time / results[0].total_time)
    if ratios:
        print(
            f"On the {len(ratios)} that take HiGHS a second or more, exact is "
            f"{geometric_mean(ratios):.0f} times as fast ({min(ratios):.0f} to {max(ratios):.0f})."
        )
    return agree


def _described(solver: str, result: Result) -> str:
    nodes = f", {result.counters['nodes']:,} nodes" if "nodes" in result.counters else ""
    found = f"{result.status} {result.cost}, bound {result.lower_bound}"
    return f"{solver}: {found}, {result.total_time:.3f} s{nodes}"


if __name__ == "__main__":
    races = [RACES.get(word, Race([word], 20, ("exact",))) for word in sys.argv[1:]]
    agreements = [run_race(race) for race in races]
    sys.exit(0 if all(agreements) else 1)
