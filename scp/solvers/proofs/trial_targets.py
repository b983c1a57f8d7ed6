"""Rising targets for trials: searches that look only for covers below a target."""

import math
from fractions import Fraction

from scp.solvers.proofs.proof import Proof


class TrialTargets:
    """Learns how the trials' work grows with their target.

    Each target is chosen so that its trial should take ``growth`` times the work of the one before.
    """

    def __init__(self, proof: Proof, growth: float) -> None:
        self._proof, self._growth = proof, growth
        self._stride = max(1, (proof.upper - proof.lower) // 16)
        self._last_target, self._last_work = proof.lower, 0
        self._growth_per_grain: Fraction | None = None  # of the work's logarithm

    @property
    def next_target(self) -> int:
        return self._proof.lower + self._stride

    @property
    def forecast(self) -> float:
        """A guess at the work of a search up to the best cover. Infinite before two trials."""
        if self._growth_per_grain is None:
            return math.inf
        growth = self._growth_per_grain * (self._proof.upper - self._last_target)
        return self._last_work * math.exp(min(growth, Fraction(200)))

    def learn(self, target: int, work: int) -> None:
        """Take note of a trial that has ended."""
        if self._last_work > 0:
            growth = Fraction(math.log(max(work / self._last_work, 1.2)))
            self._growth_per_grain = growth / (target - self._last_target)
            stride = int(Fraction(math.log(self._growth)) / self._growth_per_grain)
            self._stride = max(1, min(stride, 2 * self._stride))
        self._last_target, self._last_work = target, work
