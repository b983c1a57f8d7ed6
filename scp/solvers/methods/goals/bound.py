"""Raise the Lagrangian bound, and publish what it knows for the searches."""

from scp.solvers.goals.bounds.relaxation import Relaxation
from scp.solvers.methods.goals.context import GoalContext
from scp.solvers.toolkit.pacing import Pausable


def work(context: GoalContext) -> Pausable[None]:
    problem, incumbent = context.facts.problem, context.incumbent
    settings = context.settings.goal_bound
    if not problem.instance.n_rows:
        incumbent.offer_solution(problem, problem.columns[:0])
        incumbent.record_bound(problem.base)
        yield 1
        return
    relaxation, values = Relaxation(problem), []
    while relaxation.rounds < settings.most_rounds:
        yield from relaxation.improve()
        incumbent.record_bound(relaxation.bound)
        values.append(relaxation.value)
        if len(values) > settings.stall_rounds:
            gain = values[-1] - values[-1 - settings.stall_rounds]
            if gain * settings.gap_parts <= incumbent.cost - problem.base - values[-1]:
                break
        if relaxation.rounds in settings.guide_rounds:
            context.shared.learn(guide=relaxation.guide())
    context.shared.learn(guide=relaxation.guide(), has_converged=True)
    yield 1
