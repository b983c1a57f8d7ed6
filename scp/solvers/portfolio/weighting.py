"""The `weighting` solver."""

from dataclasses import dataclass

from scp.solvers.portfolio.plans import WEIGHTING
from scp.solvers.portfolio.solver import Portfolio


@dataclass(frozen=True)
class Weighting(Portfolio):
    """Row-weighting local search from a greedy cover, with restarts."""

    plan = WEIGHTING
