"""Time the reading of large graphs, distances and points, at a quarter of the size and in full.

    python benchmarks/reading_scale.py [--rounds 3] [CASE ...]

The graphs have 5 million random edges on 1 million vertices. The tables are 5,000 by 5,000. The
150,000 points have 20 million entries. Each reading is made in a new process, and its time includes
importing scpbench.
"""

import argparse
import json
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TextIO

EDGES, PLACES, POINTS = 5_000_000, 5_000, 150_000
DOMINATING, COVER = {"problem": "dominating-set"}, {"problem": "vertex-cover"}


def write_graph(header: str, edge: str, file: TextIO, share: float) -> None:
    import numpy as np

    n_edges = int(EDGES * share)
    n_vertices, generator = n_edges // 5, np.random.default_rng(1)
    file.write(header.format(n_vertices, n_edges))
    for _ in range(n_edges // 10_000):
        file.write(edge * 10_000 % tuple(generator.integers(1, n_vertices + 1, 20_000).tolist()))


def write_distances(cell: str, file: TextIO, share: float) -> None:
    import numpy as np

    count = int(PLACES * share**0.5)
    points = np.random.default_rng(1).uniform(0, 100, (count, 2))
    file.write("".join(f",town{place}" for place in range(count)) + "\n")
    for place, point in enumerate(points):
        distances = np.hypot(*(points - point).T).tolist()
        file.write(f"town{place}" + f",{cell}" * count % tuple(distances) + "\n")


def write_points(file: TextIO, share: float) -> None:
    """As dense at any size, with about 133 sites within 1 km of each point."""
    import numpy as np

    side = 0.535 * share**0.5
    points = np.random.default_rng(1).uniform(0, side, (int(POINTS * share), 2))
    file.write("name,latitude,longitude\n")
    file.writelines(f"p{at},{y:.6f},{x:.6f}\n" for at, (y, x) in enumerate(points.tolist()))


CASES: dict[str, tuple[Callable[[TextIO, float], None], dict[str, Any]]] = {
    "gr": (partial(write_graph, "p ds {} {}\n", "%d %d\n"), {}),
    "dimacs-cover": (partial(write_graph, "p edge {} {}\n", "e %d %d\n"), COVER),
    "edges": (partial(write_graph, "# numbers\n", "%d %d\n"), DOMINATING),
    "edges-cover": (partial(write_graph, "# numbers\n", "%d %d\n"), COVER),
    "named-edges": (partial(write_graph, "source,target\n", "node%d,node%d\n"), DOMINATING),
    "distances": (partial(write_distances, "%.1f"), {"within": 10}),
    "long-distances": (partial(write_distances, "%r"), {"within": 10}),
    "points": (write_points, {"within": "1km"}),
}


def read_once(case: str, path: str) -> None:
    started = time.perf_counter()
    import scp

    scp.read(path, **CASES[case][1])
    seconds = time.perf_counter() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(json.dumps([seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--read", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.read:
        read_once(*arguments.read)
        return
    print("case            share  file MB  seconds  peak MB   (medians)")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "instance")
        for case in arguments.cases or CASES:
            for share in (0.25, 1):
                with path.open("w") as file:
                    CASES[case][0](file, share)
                command = [sys.executable, __file__, "--read", case, str(path)]
                runs = [
                    json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
                    for _ in range(arguments.rounds)
                ]
                seconds, peak = map(statistics.median, zip(*runs, strict=True))
                size = path.stat().st_size / 1e6
                print(f"{case:15}{share:6}{size:9.0f}{seconds:9.2f}{peak:9.0f}", flush=True)


if __name__ == "__main__":
    main()
