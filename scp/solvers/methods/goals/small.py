"""Solve a small problem in plain Python, which is sooner done than loading numba."""

import numpy as np

from scp.solvers.goals.small import SmallSearch
from scp.solvers.methods.goals.context import GoalContext
from scp.solvers.toolkit.pacing import Pausable

_NODES_PER_PAUSE = 32


def work(context: GoalContext) -> Pausable[None]:
    """It counts nodes as its work. A true count would look like a stall of the later searches."""
    problem, incumbent, run = context.facts.problem, context.incumbent, context.run
    settings = context.settings.small
    any_loss = problem.base + int(problem.costs.sum()) + int(problem.values.sum()) + 1
    search = SmallSearch(problem, told := min(incumbent.cost, any_loss), run.seed)
    if search.n_rows > settings.most_rows:
        return
    has_few_columns = problem.instance.n_columns <= settings.few_goal_columns
    most_work, nodes = settings.most_work(has_few_columns, run.time_limit), 0
    for _ in search.nodes():
        nodes += 1
        if search.loss < told:
            told = search.loss
            incumbent.offer_solution(problem, np.array(search.solution, np.intp))
        elif nodes < _NODES_PER_PAUSE:
            continue
        run.count("nodes", nodes)
        yield nodes
        nodes = 0
        if search.work > most_work:
            return
    run.count("nodes", nodes)
    incumbent.record_bound(search.loss)
    yield nodes
