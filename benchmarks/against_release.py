"""Time `auto` to a good cover here and in another checkout, turn by turn.

    python -m benchmarks.against_release CHECKOUT [SEEDS]

A good cover is one at NuSC's median cost after 10 s, from docs/comparison.md. Each seed has its
own shuffle. The public files come from SCPBENCH_DATA.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean

UNICOST = {
    **{"scp41": 38, "scp51": 34, "scp61": 21, "scpa1": 39, "scpe1": 5, "scpclr10": 25},
    **{"scpcyc07": 144, "scpnre1": 17, "scpnrg1": 63, "scpnrh1": 35, "scpclr13": 23},
    **{"scpcyc09": 788, "scpcyc10": 1840, "scpcyc11": 4196, "data.135": 104, "data.243": 198},
    **{"data.405": 338, "data.729": 633, "rail507": 97, "rail516": 134, "rail582": 127},
}
WEIGHTED = {
    **{"scp41": 429, "scpa1": 253, "scpnre1": 29, "scpnrg1": 176, "scpnrh1": 63},
    **{"rail507": 176, "rail516": 182, "rail582": 212},
}
_SECONDS = 2


def serve() -> None:
    """Answer each request on standard input with the seconds that it took."""
    from functools import cache

    import scp
    from scp.harness.shuffling import shuffle
    from scp.library.sources import load

    loaded = cache(load)
    for line in sys.stdin:
        name, unicost, target, seed = json.loads(line)
        instance = loaded(name).instance
        instance = shuffle(instance.unicost() if unicost else instance, seed)
        result = scp.solve(instance, seed=seed, target=target, time_limit=_SECONDS)
        print(next((t for t, cost in result.trace if cost <= target), 2 * _SECONDS), flush=True)


def main(checkout: str, seeds: int = 9) -> None:
    servers = [
        subprocess.Popen(
            [sys.executable, "-P", __file__],
            env={**os.environ, "PYTHONPATH": str(root)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            bufsize=1,
        )
        for root in (Path(checkout).resolve(), Path(__file__).resolve().parents[1])
    ]
    ratios = []
    for unicost, targets in ((True, UNICOST), (False, WEIGHTED)):
        for name, target in targets.items():
            times = [
                [_ask(server, [name, unicost, target, seed]) for server in servers]
                for seed in range(1, seeds + 1)
            ]
            there, here = map(geometric_mean, zip(*times, strict=True))
            ratios.append(here / there)
            costs = "unit" if unicost else "own"
            print(f"{name}, {costs} costs: {there:.4f} s there, {here:.4f} s here", flush=True)
    print(f"Here takes {geometric_mean(ratios):.2f} times as long, by geometric mean.")
    for server in servers:
        server.communicate()


def _ask(server: subprocess.Popen[str], request: list[object]) -> float:
    assert server.stdin is not None and server.stdout is not None
    print(json.dumps(request), file=server.stdin)
    return float(server.stdout.readline())


if __name__ == "__main__":
    if len(sys.argv) == 1:
        serve()
    else:
        main(sys.argv[1], *map(int, sys.argv[2:]))
