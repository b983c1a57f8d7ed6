"""The first solution, and a first bound."""

import math

from scp.solvers.goals.bounds.judging import Judge
from scp.solvers.goals.greedy import greedy_solution
from scp.solvers.methods.goals.context import GoalContext
from scp.solvers.toolkit.pacing import Pausable


def work(context: GoalContext) -> Pausable[None]:
    problem, incumbent = context.facts.problem, context.incumbent
    incumbent.offer_solution(problem, (yield from greedy_solution(problem, context.run.seed)))
    incumbent.record_bound(problem.base)
    yield 1 + problem.instance.n_columns
    if problem.has_budget and context.uses("bound"):  # as if no two columns shared a row
        judge = Judge(problem)
        if (bound := judge.verdict(judge.values.floats, 1.0).bound) is not None:
            incumbent.record_bound(problem.base + max(0, math.ceil(bound)))
        yield problem.instance.n_entries
