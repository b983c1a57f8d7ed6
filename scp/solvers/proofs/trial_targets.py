"""Rising targets for trials: searches that look only for covers below a target."""

import math
from fractions import Fraction
from typing import NamedTuple

from scp.solvers.proofs.proof import Proof


class TrialRecord(NamedTuple):
    stride: int
    last_target: int
    last_work: int = 0
    growth_per_grain: Fraction | None = None  # of the work's logarithm


class TrialTargets:
    """Learns how the trials' work grows with their target.

    Each target is chosen so that its trial should take ``growth`` times the work of the one before.
    """

    def __init__(self, proof: Proof, growth: float) -> None:
        self._proof, self._growth = proof, growth
        self.record = TrialRecord(max(1, (proof.upper - proof.lower) // 16), proof.lower)

    @property
    def next_target(self) -> int:
        return self._proof.lower + self.record.stride

    @property
    def forecast(self) -> float:
        """A guess at the work of a search up to the best cover. Infinite before two trials."""
        _, last_target, last_work, growth_per_grain = self.record
        if growth_per_grain is None:
            return math.inf
        growth = growth_per_grain * (self._proof.upper - last_target)
        return last_work * math.exp(min(growth, Fraction(200)))

    def learn(self, target: int, work: int) -> None:
        """Take note of a trial that has ended."""
        stride, last_target, last_work, growth_per_grain = self.record
        if last_work > 0:
            growth = Fraction(math.log(max(work / last_work, 1.2)))
            growth_per_grain = growth / (target - last_target)
            wanted = int(Fraction(math.log(self._growth)) / growth_per_grain)
            stride = max(1, min(wanted, 2 * stride))
        self.record = TrialRecord(stride, target, work, growth_per_grain)
