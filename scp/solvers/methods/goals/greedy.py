"""The first solution."""

from scp.solvers.goals.greedy import greedy_solution
from scp.solvers.methods.goals.context import GoalContext
from scp.solvers.toolkit.pacing import Pausable


def work(context: GoalContext) -> Pausable[None]:
    problem, incumbent = context.facts.problem, context.incumbent
    incumbent.offer_solution(problem, (yield from greedy_solution(problem, context.run.seed)))
    incumbent.record_bound(problem.base)
    yield 1 + problem.instance.n_columns
