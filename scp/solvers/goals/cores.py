"""A *core* is a problem cut down to its most promising columns, which is quicker to search."""

import numpy as np

from scp.solvers.bounds.pricing import choose_core
from scp.solvers.goals.bounds.relaxation import Guide
from scp.solvers.goals.problem import Problem
from scp.solvers.toolkit.pacing import Pausable


def cheapest_core(guide: Guide, size: int, per_row: int) -> Pausable[Problem]:
    """The columns of least reduced cost, with so many for each row that it can still be covered."""
    problem = guide.problem
    kept = yield from choose_core(problem.instance, guide.reduced_costs, size, per_row)
    core = problem.decided(kept[:0], np.delete(np.arange(len(problem.costs)), kept))
    yield 5 * problem.instance.n_entries
    return core
