"""The `exact` solver."""

from dataclasses import dataclass

from scp.solvers.portfolio.plans import EXACT, GOAL_EXACT
from scp.solvers.portfolio.solver import SwitchablePortfolio


@dataclass(frozen=True)
class Exact(SwitchablePortfolio):
    """Runs until the optimum is proved, with a cover and a rising bound at any time."""

    plan = EXACT
    goal_plan = GOAL_EXACT
