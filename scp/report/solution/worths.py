"""The figures of ``--explain`` in the order in which they are shown."""

import math
from typing import NamedTuple

from scp.instance.costs import as_written
from scp.instance.goals import Goal
from scp.result import Result, SetWorth


class RankedWorth(NamedTuple):
    entry: SetWorth
    score: float | None
    """That of the best solution found without the set, if there is one."""
    harm: float
    """How much worse that is. With no solution it only serves to rank."""


def ranked_worths(goal: Goal, result: Result) -> list[RankedWorth]:
    """The sets that matter most come first."""

    def ranked(entry: SetWorth) -> RankedWorth:
        score = entry.covered_without if goal.maximises else entry.cost_without
        if score is None:
            return RankedWorth(entry, None, math.inf if entry.proved else -1)
        harm = abs(as_written(score) - as_written(result.score or 0))
        return RankedWorth(entry, score, float(harm))

    return sorted(map(ranked, result.sets), key=lambda worth: -worth.harm)
