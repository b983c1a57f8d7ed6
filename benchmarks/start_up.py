"""Time whole processes to a proved optimum, in turn: python -m benchmarks.start_up [ROUNDS]

It needs scp42 in SCPBENCH_DATA, and the tables of `benchmarks.towns`.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

_HERE = Path(__file__).parent


def timed(*arguments: object, **variables: str) -> tuple[float, str]:
    command, started = [sys.executable, *map(str, arguments)], time.perf_counter()
    output = subprocess.check_output(
        command, env=os.environ | variables, stderr=subprocess.DEVNULL, text=True
    )
    return time.perf_counter() - started, output


def one_round(layout: str, file: Path, *km: int) -> tuple[float, float, float]:
    """The seconds with an empty cache, with the cache that this leaves, and of the plain script."""
    solve = ["-m", "scp", "solve", file, "--json", *(f"--within={radius}km" for radius in km)]
    with tempfile.TemporaryDirectory() as cache:
        cold, _ = timed(*solve, SCPBENCH_CACHE=cache)
        warm, output = timed(*solve, SCPBENCH_CACHE=cache)
    plain, optimum = timed(_HERE / "plain_highspy.py", layout, file, *km)
    answer = json.loads(output)
    if answer["status"] != "optimal" or not math.isclose(answer["cost"], float(optimum)):
        sys.exit(f"{file}: {answer['status']} at {answer['cost']}, but HiGHS has {optimum}")
    return cold, warm, plain


def main(rounds: int = 5) -> None:
    cases = [
        ("pairs", _HERE.parent / "instances/examples/depots.csv", ()),
        ("orlib", Path(os.environ["SCPBENCH_DATA"], "scp42.txt"), ()),
        ("towns", _HERE / "studies/towns/hu.csv", (15,)),
    ]
    print("median seconds   empty cache  full cache  plain highspy")
    for layout, file, km in cases:
        times = [one_round(layout, file, *km) for _ in range(rounds)]
        cold, warm, plain = map(median, zip(*times, strict=True))
        print(f"{file.name:16}{cold:12.2f}{warm:12.2f}{plain:15.2f}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
