"""The tables of docs/symmetry.md: python -m benchmarks.symmetry_results covers|proofs [NAME ...]

The public instances must be in SCPBENCH_DATA. Campaigns go to results/symmetry, and resume.
"""

import argparse
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import scp
from scp.harness.records import RunRecord
from scp.solvers.portfolio.auto import Auto

# The best known cost, and the seconds allowed.
TARGETS = {
    "scpcyc08": (342, 10),
    "scpcyc09": (772, 10),
    "scpcyc10": (1792, 10),
    "scpcyc11": (3968, 10),
    "data.243": (198, 10),
    "data.405": (335, 10),
    "data.729": (617, 10),
    "scpclr13": (23, 10),
    "code:q=3,n=8,radius=1": (486, 60),
}
PROOFS = ("data.45", "data.81", "scpclr10", "scpcyc06")
PROOF_SECONDS = 60


@dataclass(frozen=True)
class AutoToTarget(Auto):
    """`auto`, which stops at the best known cost to save time. The search does not use it."""

    target: float = 0

    def solve(self, instance: scp.Instance, run: scp.Run) -> None:
        run.target = self.target
        super().solve(instance, run)


def shuffled_runs(
    name: str, solver: scp.Solver | str, runs: int, seconds: float, out: Path
) -> tuple[RunRecord, ...]:
    campaign = scp.benchmark(
        [name],
        [solver],
        runs=runs,
        time_limit=seconds,
        shuffle=True,
        exact_time_limit=0,
        out=out / name.replace(":", "-"),
        progress=False,
    )
    return campaign.runs


def print_covers(name: str, out: Path) -> None:
    target, seconds = TARGETS[name]
    runs = shuffled_runs(name, AutoToTarget(target=target), 5, seconds, out / "covers")
    times = sorted(run.time_to_best or 0 for run in runs if run.cost and run.cost <= target)
    misses = ", ".join(f"{run.cost:g}" for run in runs if run.cost and run.cost > target)
    listed = ", ".join(f"{time:.2f}" for time in times)
    print(f"| {name} | {target} | {len(times)} | {listed} | {misses} |", flush=True)


def print_proofs(name: str, solver: str, n_runs: int, out: Path) -> None:
    runs = shuffled_runs(name, solver, n_runs, PROOF_SECONDS, out / solver)
    times = [run.total_time or 0 for run in runs]
    cells = (
        f"{sum(run.status == 'optimal' for run in runs)} of {len(runs)}",
        f"{median(run.cost or 0 for run in runs):g}",
        f"{median(run.lower_bound or 0 for run in runs):g}",
        f"{median(times):.1f} ({min(times):.1f} to {max(times):.1f})",
        f"{median(run.counters.get('nodes', 0) for run in runs):,}",
    )
    print("|", " | ".join((name, solver, *cells)), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["covers", "proofs"])
    parser.add_argument("names", nargs="*", help="only these instances")
    parser.add_argument("--solver", choices=["exact", "highs"], help="only this one, for proofs")
    parser.add_argument("--out", type=Path, default=Path("results/symmetry"))
    options = parser.parse_args()
    for name in options.names or (TARGETS if options.table == "covers" else PROOFS):
        if options.table == "covers":
            print_covers(name, options.out)
            continue
        for solver, n_runs in (("exact", 5), ("highs", 1)):
            if options.solver in (None, solver):
                print_proofs(name, solver, n_runs, options.out)


if __name__ == "__main__":
    main()
