"""What the harness costs per run, and what a second job gains.

    python benchmarks/harness_scaling.py overhead
    python benchmarks/harness_scaling.py parallel     (needs two idle cores and the paper's files)

Both time whole `scpbench run` commands, so start-up, the store and the report are all counted.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from scp.harness.store import load_campaign, load_cover
from scp.support.cores import usable_cores

TINY = ["random:rows=10,columns=20,density=0.2", "--solver", "greedy"]


def timed_run(folder: Path, *arguments: object) -> float:
    command = ["run", "--exact-time-limit", 0, "--out", folder, *arguments]
    started = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "scp", *map(str, command)], check=True, stdout=subprocess.DEVNULL
    )
    return time.perf_counter() - started


def processor_seconds() -> float:
    """Of all the commands so far, with their workers."""
    return os.times().children_user + os.times().children_system


def overhead(scratch: Path) -> None:
    timed_run(scratch / "compile", *TINY, "--runs", 1)
    fixed = timed_run(scratch / "one", *TINY, "--runs", 1)
    print(f"a command of one run: {fixed:.2f} s. In ms a run:")
    print("  runs  in the solver  overhead  less the one-run command  processor time of all")
    for runs in (1_000, 3_000, 10_000):
        folder, before = scratch / str(runs), processor_seconds()
        wall = timed_run(folder, *TINY, "--runs", runs)
        used = processor_seconds() - before
        solving = sum(run.total_time or 0 for run in load_campaign(folder).runs)
        seconds = {13: solving, 8: wall - solving, 24: wall - solving - fixed, 21: used}
        print(f"{runs:6}", *(f" {1000 * s / runs:{width}.2f}" for width, s in seconds.items()))


def parallel(scratch: Path) -> None:
    if usable_cores() < 2:
        sys.exit("this needs two cores")
    timed_run(scratch / "compile", "paper", "--runs", 1, "--time-limit", 0.05)
    seconds, covers = {}, {}
    for jobs in (1, 2):
        folder = scratch / str(jobs)
        seconds[jobs] = timed_run(folder, "paper", "--jobs", jobs)
        runs = load_campaign(folder).runs
        covers[jobs] = [load_cover(folder, run.instance, run.solver, run.seed) for run in runs]
        print(f"--jobs {jobs}: {len(runs)} runs in {seconds[jobs]:.1f} s")
    print(f"speed-up: {seconds[1] / seconds[2]:.2f}")
    if covers[1] != covers[2]:
        sys.exit("the covers differ")
    print("the covers are the same")


if __name__ == "__main__":
    parts = {"overhead": overhead, "parallel": parallel}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    with tempfile.TemporaryDirectory() as directory:
        parts[parser.parse_args().part](Path(directory))
