"""What a method for one of these goals is told."""

from scp.solvers.goals.incumbent import GoalIncumbent
from scp.solvers.methods.context import Context


class GoalContext(Context):
    """``facts.problem`` is what to solve, and ``incumbent.cost`` is the best loss."""

    incumbent: GoalIncumbent
