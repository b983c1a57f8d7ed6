"""Time `solve` and a plain script as whole processes: python -m benchmarks.start_up [ROUNDS]

It needs scp42 in SCPBENCH_DATA, and the tables of `benchmarks.towns`.
"""

import json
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


def one_round(layout: str, file: Path, *km: int) -> tuple[tuple[float, float, float], str]:
    """The seconds with an empty cache, with a full one and of the script; and their answers."""
    solve = ["-m", "scp", "solve", file, "--json", *(f"--within={radius}km" for radius in km)]
    with tempfile.TemporaryDirectory() as cache:
        cold, _ = timed(*solve, SCPBENCH_CACHE=cache)
        warm, output = timed(*solve, SCPBENCH_CACHE=cache)
    plain, optimum = timed(_HERE / "plain_highspy.py", layout, file, *km)
    answer = json.loads(output)
    return (cold, warm, plain), f"{answer['status']} {answer['cost']:g} of {float(optimum):g}"


def main(rounds: int = 5) -> None:
    cases = [
        ("pairs", _HERE.parent / "instances/examples/depots.csv", ()),
        ("orlib", Path(os.environ["SCPBENCH_DATA"], "scp42.txt"), ()),
        ("towns", _HERE / "studies/towns/hu.csv", (12,)),
        ("towns", _HERE / "studies/towns/hu.csv", (10,)),
    ]
    print("median seconds   empty cache  full cache  plain highspy  answers")
    for layout, file, km in cases:
        times, answers = zip(*(one_round(layout, file, *km) for _ in range(rounds)), strict=True)
        cold, warm, plain = map(median, zip(*times, strict=True))
        print(f"{file.name:16}{cold:12.2f}{warm:12.2f}{plain:15.2f} ", *set(answers), flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
