"""The reductions that keep an optimum under these goals.

1. A row that needs all its columns forces them. Under `at_least`, so does a row with one column
   that is worth more than may be left out.
2. Under a budget, a column that costs more than the budget goes.
3. Except under `times`, a column goes if its rows all lie in another that costs no more.
4. Under `times`, rows and columns go by the rules in `overlaps`.
"""

import numpy as np

from scp.solvers.goals.overlaps import without_dominated
from scp.solvers.goals.problem import Problem
from scp.solvers.presolve.reducing import dominated_columns
from scp.solvers.settings.proving import PresolveSettings
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.gathering import entries_of
from scp.solvers.toolkit.pacing import Pausable


def reduced(problem: Problem, settings: PresolveSettings) -> Pausable[Problem]:
    """A problem with the same least loss."""
    while problem.instance.n_rows:
        if problem.has_times:
            problem = yield from without_dominated(problem)
        dropped = np.zeros(len(problem.costs), np.bool_)
        if problem.has_budget:
            dropped |= problem.costs > problem.limit
        if not problem.has_times:
            dropped |= yield from dominated_columns(problem.instance, settings)
        if dropped.any():
            problem = problem.decided(problem.columns[:0], np.flatnonzero(dropped))
            yield 3 * problem.instance.n_entries
        if not len(forced := _forced(problem)):
            break
        problem = problem.decided(forced, forced[:0])
        yield 3 * problem.instance.n_entries
    return problem


def _forced(problem: Problem) -> Array:
    instance = problem.instance
    is_tight = np.diff(instance.row_starts) == problem.times
    if not problem.has_times:
        is_tight &= (problem.values > problem.limit) & (not problem.has_budget)
    columns, _ = entries_of(instance.row_starts, instance.row_columns, np.flatnonzero(is_tight))
    return np.unique(columns).astype(np.intp)
