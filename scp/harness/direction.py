"""Which way is better. Whatever compares a campaign's scores or bounds asks a ``Direction``."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from scp.instance.goals import Budget

# Older stores hold sums of floats, such as 0.30000000000000004, which are this near the true total.
_OLD_SUMS = 4e-16


def at_most(cost: float, target: float) -> bool:
    """Whether a cost reaches a target. Whole numbers are exact, so they get no tolerance."""
    if float(cost).is_integer() and float(target).is_integer():
        return cost <= target
    return cost <= target or math.isclose(cost, target, rel_tol=_OLD_SUMS)


def gap_pct(cost: float | None, reference: float | None) -> float | None:
    """100·(cost − reference)/reference. 0/0 is 0, and any other gap to 0 is None."""
    if cost is None or reference is None:
        return None
    if at_most(cost, reference) and at_most(reference, cost):
        return 0.0
    return 100 * (cost - reference) / reference if reference else None


def bound_gap_pct(cost: float | None, lower_bound: float | None) -> float | None:
    """100·(cost − lower_bound)/cost: the most by which the cover can be off."""
    gap = gap_pct(lower_bound, cost)
    return -gap if gap else gap


@dataclass(frozen=True)
class Direction:
    """A score times ``sign`` is to be made small. The other fields are words for messages."""

    sign: int
    score_name: str
    verb: str
    bound_name: str
    gap_name: str
    beyond: str
    """Where a better score lies."""

    @property
    def worst(self) -> float:
        """The score of no cover."""
        return self.sign * math.inf

    def beats(self, score: float, other: float) -> bool:
        return self.sign * score < self.sign * other

    def reaches(self, score: float, target: float) -> bool:
        return at_most(self.sign * score, self.sign * target)

    def best(self, scores: Iterable[float | None]) -> float | None:
        present = (score for score in scores if score is not None)
        return min(present, key=lambda score: self.sign * score, default=None)

    def tightest(self, bounds: Iterable[float]) -> float | None:
        return max(bounds, key=lambda bound: self.sign * bound, default=None)

    def gap_pct(self, score: float | None, reference: float | None) -> float | None:
        """By what share of the reference a score is worse."""
        gap = gap_pct(score, reference)
        return gap and self.sign * gap

    def bound_gap_pct(self, score: float | None, bound: float | None) -> float | None:
        """The most by which a score can be off, as a share of the larger of the two."""
        return bound_gap_pct(*(score, bound)[:: self.sign])

    def eased(self, reference: float, pct: float) -> float:
        """The score with this gap and a hair more, so that rounding loses no run that has it."""
        return reference + self.sign * reference * pct / 100 * (1 + 1e-14)


LESS_IS_BETTER = Direction(1, "cost", "costs", "lower bound", "Gap to", "below")
MORE_IS_BETTER = Direction(-1, "value", "is worth", "upper bound", "Shortfall from", "above")


def direction_of(goal: str) -> Direction:
    return MORE_IS_BETTER if goal == Budget.name else LESS_IS_BETTER
