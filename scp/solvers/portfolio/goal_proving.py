"""The method that proves the optimum under `times`, `at_least` and `budget`."""

import math

from scp.solvers.goals.incumbent import GoalIncumbent
from scp.solvers.goals.tree.components import largest_component
from scp.solvers.goals.tree.search import TreeSearch
from scp.solvers.portfolio.conditions import tree_fits
from scp.solvers.portfolio.job import Job
from scp.solvers.portfolio.progress import TOO_LARGE
from scp.solvers.toolkit.pacing import Pausable


def beside(job: Job) -> Pausable[bool]:
    """Say whether it ended with a proof. If not, the problem is too large."""
    problem, incumbent, progress = job.facts.problem, job.incumbent, job.runner.progress
    assert isinstance(incumbent, GoalIncumbent)
    is_proved = False
    if tree_fits(problem.instance):
        if problem.has_times:
            problem = yield from largest_component(problem, incumbent.cover)
            incumbent.offer_solution(problem, problem.own(incumbent.cover))
        search = TreeSearch(
            problem, lambda: incumbent.cost, incumbent.offer_solution, job.facts.guide
        )
        bound, nodes = problem.base, 0
        for work in search.work():
            if search.bound > bound:
                incumbent.record_bound(bound := search.bound)
            job.run.count("nodes", search.nodes - nodes)
            nodes, progress.proof_forecast = search.nodes, search.forecast
            yield work
        incumbent.record_bound(search.bound)
        is_proved = not search.is_stuck
    progress.proof_forecast, progress.proof_ended = math.inf, True
    yield 1
    return is_proved


def in_full(job: Job) -> Pausable[None]:
    """The proof as `exact` runs it, with a note for the user."""
    if not (yield from beside(job)):
        job.run.note(TOO_LARGE)
