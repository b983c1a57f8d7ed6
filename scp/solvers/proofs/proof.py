"""The state of a proof, which the engines share."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from scp.instance import Instance
from scp.solvers.proofs.exact_costs import ProofCosts
from scp.solvers.toolkit.arrays import Array

if TYPE_CHECKING:
    from scp.solvers.proofs.tree.search import SavedSearch

TREE, BIT_SETS, MAXSAT = "tree", "bit-sets", "maxsat"
CUTS, SIMPLEX = "cuts", "simplex"
ORBITAL, AVERAGING = "orbital-branching", "averaging"


class TreeOutlook(NamedTuple):
    """Guesses about the full tree."""

    share_done: float = 0.0
    work_left: float = math.inf


class Proof:
    """The best cover of an instance so far, and what is proved about any cheaper one.

    The engines look for covers that cost less than ``upper``. It is proved that no such cover costs
    less than ``lower``. Both are whole numbers of grains, the unit of cost in `ProofCosts`.

    Args:
        instance: Every row must have a column.
        cover: The first cover, if there is one.
        below: Look only for covers that cost less than this.
    """

    def __init__(
        self, instance: Instance, cover: Array | None = None, below: Fraction | None = None
    ) -> None:
        self.instance = instance
        self.costs = ProofCosts(instance.costs)
        self.cover: Array | None = None
        self.lower = 0
        self.root_lower = 0
        """The part of ``lower`` that needed no branching."""
        self.upper = int(self.costs.grains.sum()) + 1
        self.nodes = self.tree_work = self.work = 0
        self.forecasts: dict[str, float] = {}
        """Each engine's guess at the work that it still needs, by the engine's name."""
        self.tree_outlook: Callable[[], TreeOutlook] = TreeOutlook
        self.saved_trees: Callable[[], SavedSearch | None] = lambda: None
        """Gives what branch and bound has left open. Call it only while the engines pause."""
        if below is not None:
            self.upper = min(self.upper, self.costs.at_least(below))
        if cover is not None:
            self.offer(cover)

    @property
    def closed(self) -> bool:
        """Whether it is proved that no cover costs less than ``upper``."""
        return self.lower >= self.upper

    @property
    def bound(self) -> Fraction:
        """A cost that no cover goes below."""
        return min(self.lower, self.upper) * self.costs.grain

    @property
    def forecast(self) -> float:
        """A guess at the work that closing the proof still needs. Infinite if there is none."""
        return 0.0 if self.closed else min(self.forecasts.values(), default=math.inf)

    def offer(self, cover: Array) -> None:
        """Keep a cover, of distinct columns, if it costs less than ``upper``."""
        cost = self.costs.total(cover)
        if cost < self.upper:
            self.cover, self.upper = cover, cost

    def raise_root_lower(self, grains: int) -> None:
        self.root_lower = max(self.root_lower, grains)
        self.raise_lower(grains)

    def raise_lower(self, grains: int) -> None:
        self.lower = max(self.lower, grains)
