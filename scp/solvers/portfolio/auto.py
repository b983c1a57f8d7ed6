"""The `auto` solver."""

from dataclasses import dataclass

from scp.solvers.portfolio.plans import AUTO, GOAL_AUTO
from scp.solvers.portfolio.solver import SwitchablePortfolio


@dataclass(frozen=True)
class Auto(SwitchablePortfolio):
    """The best that we have, chosen by the instance's shape; it also gives a lower bound."""

    plan = AUTO
    goal_plan = GOAL_AUTO
