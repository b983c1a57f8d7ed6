"""Shrink the problem for all later methods."""

from scp.solvers.goals.reductions import reduced
from scp.solvers.methods.goals.context import GoalContext
from scp.solvers.toolkit.pacing import Pausable


def work(context: GoalContext) -> Pausable[None]:
    problem = yield from reduced(context.facts.problem, context.settings.presolve)
    if problem.instance.n_rows:
        context.shared.learn(problem=problem, is_presolved=True)
    else:
        context.incumbent.offer_solution(problem, problem.columns)
        context.incumbent.record_bound(problem.base)
    yield 1
