"""The tables of docs/comparison.md: python -m benchmarks.comparison_tables results/unseen"""

import argparse
import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median

from scp.harness.records import InstanceRecord, RunRecord
from scp.harness.store import load_campaign
from scp.report.statistics.analysis import Analysis
from scp.report.statistics.measures import improvements, time_to_target

OURS = "auto"
LEAST_RIVAL_SECONDS = 0.1  # NuSC's clock ticks at 10 ms, so a shorter time says little


@dataclass(frozen=True)
class Standing:
    """The medians of one instance."""

    instance: InstanceRecord
    costs: dict[str, float]
    lowest_cost: float
    """Of any run."""
    our_seconds: float
    """To the rival's median cost. A miss counts as twice the time limit."""
    rival_seconds: float


def standings(folder: Path, limit: float, reading: float, rival: str | None) -> list[Standing]:
    """Compare with ``rival``, or on each instance with the best peer.

    ``reading`` is added to our times, against peers whose times include their reading.
    """
    campaign = load_campaign(folder)
    analysis = Analysis(campaign)
    peers = [solver.label for solver in campaign.solvers if solver.label != OURS]
    finished = analysis.shared_by([OURS, *peers])

    def cost(run: RunRecord) -> float:
        end = limit - reading if reading and run.solver == OURS else math.inf
        return min((cost for time, cost in improvements(run) if time <= end), default=math.inf)

    def seconds(runs: list[RunRecord], target: float, extra: float = 0) -> float:
        return median(min(time_to_target(run, target) + extra, 2 * limit) for run in runs)

    def standing(instance: InstanceRecord) -> Standing:
        runs = {solver: analysis.runs[instance.name, solver] for solver in (OURS, *peers)}
        costs = {solver: median(map(cost, own)) for solver, own in runs.items()}
        peer = rival or min(peers, key=costs.__getitem__)
        lowest = min(cost(run) for own in runs.values() for run in own)
        ours, theirs = seconds(runs[OURS], costs[peer], reading), seconds(runs[peer], costs[peer])
        return Standing(instance, costs, lowest, ours, theirs)

    return [standing(instance) for instance in campaign.instances if instance.name in finished]


def print_row(cells: Iterable[object]) -> None:
    print("|", " | ".join(map(str, cells)), "|")


def print_table(group: list[Standing]) -> None:
    header = ["Instance", "Lowest", *group[0].costs, f"{OURS}, s", "Peer, s"]
    print_row(header)
    print("|---" * len(header) + "|")
    for row in group:
        best = min(row.costs.values())
        costs = (
            f"**{cost:.8g}**" if cost == best else f"{cost:.8g}" for cost in row.costs.values()
        )
        times = f"{row.our_seconds:.3f}", f"{row.rival_seconds:.2f}"
        print_row([row.instance.name, f"{row.lowest_cost:.8g}", *costs, *times])
    unbeaten = sum(row.costs[OURS] == min(row.costs.values()) for row in group)
    print(f"\nMedian no worse than the best peer's: {unbeaten} of {len(group)}")
    slow = [row for row in group if row.rival_seconds >= LEAST_RIVAL_SECONDS]
    if gains := [row.rival_seconds / row.our_seconds for row in slow]:
        spread = f"{min(gains):.1f} to {max(gains):.1f}"
        print(f"Sooner: {geometric_mean(gains):.1f} times over {len(gains)}, from {spread}\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--limit", type=float, default=10, help="the study's time limit")
    parser.add_argument("--reading", type=float, default=0, help="seconds to add to auto's times")
    parser.add_argument("--rival", help="the peer to time against; by default the best")
    rows = standings(**vars(parser.parse_args()))
    for unit_costs in (True, False):
        if group := [row for row in rows if row.instance.unit_costs == unit_costs]:
            print_table(group)


if __name__ == "__main__":
    main()
