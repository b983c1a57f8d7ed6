"""The medians of a campaign of two solvers: python -m benchmarks.standings FOLDER [--proofs]

The first solver is ours, and the second its rival. The times are those to the rival's median
score, or to the proof. A run that never gets there counts as twice the longer time limit.
"""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median

from scp.harness.metrics import cover_score, grouped_runs
from scp.harness.records import Campaign, InstanceRecord, RunRecord
from scp.harness.store import load_campaign
from scp.report.statistics.measures import duration, time_to_target

_TICK = 0.01  # of NuSC's clock, so that a time of 0 makes no factor of 0


@dataclass(frozen=True)
class Standing:
    """Each pair has our median, and then the rival's."""

    instance: InstanceRecord
    scores: tuple[float, float]
    seconds: tuple[float, float]

    @property
    def outcome(self) -> str:
        ours, theirs = self.scores
        if ours == theirs:
            return "equal"
        return "better" if self.instance.direction.beats(ours, theirs) else "worse"

    @property
    def sooner(self) -> float:
        return max(self.seconds[1], _TICK) / self.seconds[0]


def _median_score(runs: list[RunRecord]) -> float:
    scores = map(cover_score, runs)
    return median(runs[0].direction.worst if score is None else score for score in scores)


def _median_seconds(runs: list[RunRecord], target: float | None, limit: float) -> float:
    """To the target or, with none, to the proof."""
    if target is None:
        return median(duration(run) if run.status == "optimal" else 2 * limit for run in runs)
    return median(min(time_to_target(run, target), 2 * limit) for run in runs)


def standings(campaign: Campaign, proofs: bool = False) -> Iterator[Standing]:
    runs = grouped_runs(campaign)
    limits = [solver.time_limit or 0 for solver in campaign.solvers]
    if len(limits) != 2 or not all(limits) or campaign.pending:
        raise SystemExit("this needs a finished campaign of two solvers with time limits")
    for instance in campaign.instances:
        ours, theirs = (runs[instance.name, solver.label] for solver in campaign.solvers)
        scores = _median_score(ours), _median_score(theirs)
        target = None if proofs else scores[1]
        our_time, their_time = (_median_seconds(own, target, max(limits)) for own in (ours, theirs))
        yield Standing(instance, scores, (our_time, their_time))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--proofs", action="store_true", help="give the times to the proof")
    arguments = parser.parse_args()
    rows = list(standings(load_campaign(arguments.folder), arguments.proofs))
    print(f"{'':32}{'ours':>12}{'rival':>12}{'':8}{'ours, s':>9}{'rival, s':>9}{'sooner':>9}")
    for row in rows:
        print(
            f"{row.instance.name:32}{row.scores[0]:12.10g}{row.scores[1]:12.10g}{row.outcome:>8}"
            f"{row.seconds[0]:9.3f}{row.seconds[1]:9.2f}{row.sooner:9.2f}"
        )
    factors = [row.sooner for row in rows]
    print(f"{geometric_mean(factors):.1f} times sooner, {min(factors):.2f} to {max(factors):.0f}")


if __name__ == "__main__":
    main()
