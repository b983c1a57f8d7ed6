"""What a run's trace says: time to target, expected time to target and the primal integral."""

import math
from collections.abc import Sequence
from itertools import pairwise

from scp.harness.metrics import cover_score
from scp.harness.records import RunRecord


def improvements(run: RunRecord) -> tuple[tuple[float, float], ...]:
    """``(seconds, score)`` for each better cover. A run that ended without a cover has none."""
    score = cover_score(run)
    if score is None:
        return ()
    found = run.total_time if run.time_to_best is None else run.time_to_best
    return run.trace or ((found or 0.0, score),)


def duration(run: RunRecord) -> float:
    """How long a run went on; 0 for one that failed without a time."""
    return max([run.total_time or 0.0, *(seconds for seconds, _ in improvements(run)[-1:])])


def time_to_target(run: RunRecord, target: float | None) -> float:
    """When the run first had a cover that reached the target; infinite if it never did."""
    if target is None:
        return math.inf
    reaches = run.direction.reaches
    return next((time for time, score in improvements(run) if reaches(score, target)), math.inf)


def expected_time(runs: Sequence[RunRecord], target: float | None) -> float:
    """The time spent by all runs, hits and misses, for each hit: what restarting would cost.

    A failed run is charged as much as the longest run, so that crashing early saves nothing.
    """
    longest = max(map(duration, runs))
    spent, hits = 0.0, 0
    for run in runs:
        time = time_to_target(run, target)
        hits += time < math.inf
        spent += min(time, longest if run.status == "failed" else duration(run))
    return spent / hits if hits else math.inf


def primal_integral(run: RunRecord, reference: float, horizon: float) -> float:
    """Berthold's integral of the gap, as a share of the larger figure, over ``horizon`` seconds.

    The gap is 1 until the first cover, and 0 from the reference on.
    """

    def gap_of(score: float) -> float:
        low, high = sorted((score, reference))
        return 0.0 if run.direction.reaches(score, reference) else 1 - low / high

    gaps = [(min(time, horizon), gap_of(score)) for time, score in improvements(run)]
    steps = pairwise([(0.0, 1.0), *gaps, (horizon, 0.0)])
    return math.fsum(gap * (end - start) for (start, gap), (end, _) in steps)
