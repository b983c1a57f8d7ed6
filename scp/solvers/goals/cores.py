"""A *core* is a problem cut down to its most promising columns, which is quicker to search."""

import numpy as np

from scp.instance.tally import coverage
from scp.solvers.bounds.pricing import choose_core
from scp.solvers.goals.bounds.relaxation import Guide
from scp.solvers.goals.problem import Problem
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import Pausable


def cheapest_core(guide: Guide, size: int, per_row: int) -> Pausable[Problem]:
    """The columns of least reduced cost, with so many for each row that it can still be covered."""
    problem = guide.problem
    kept = yield from choose_core(problem.instance, guide.reduced_costs, size, per_row)
    core = problem.decided(kept[:0], np.delete(np.arange(len(problem.costs)), kept))
    yield 5 * problem.instance.n_entries
    return core


def doubtful_core(guide: Guide, size: int, solution: Array) -> tuple[Problem, Array]:
    """Leave open the columns of which the relaxation is least sure, and decide the rest as it does.

    Those stay open too on which a solution disagrees with it, so the core holds that solution.
    It comes with the mask of the rows that are left.
    """
    problem, is_used = guide.problem, guide.usage > 0.5
    mean_cost = guide.value / (1 + guide.usage.sum())
    doubt = np.minimum(guide.usage, 1 - guide.usage) * mean_cost - abs(guide.reduced_costs)
    is_open = is_used.copy()
    is_open[solution] ^= True
    is_open[np.argsort(-doubt)[:size]] = True
    taken, dropped = np.flatnonzero(is_used & ~is_open), np.flatnonzero(~is_used & ~is_open)
    return problem.decided(taken, dropped), coverage(problem.instance, taken) < problem.times
