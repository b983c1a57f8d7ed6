"""Under `times` no limit ties the connected components together, so each is proved apart."""

from dataclasses import replace

import numpy as np

from scp.solvers.goals.problem import Problem
from scp.solvers.goals.tree.search import TreeSearch
from scp.solvers.presolve.components import split
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import Pausable


def largest_component(problem: Problem, solution: Array) -> Pausable[Problem]:
    """Settle the other components at their optima. ``solution`` has original columns."""
    instance, components = problem.instance, (yield from split(problem.instance))
    blocks, is_chosen = np.zeros(instance.n_columns, np.intp), np.isin(problem.columns, solution)
    sizes = np.diff(components.first_columns)
    blocks[components.columns] = np.repeat(np.arange(components.n_blocks), sizes)
    rows = np.argsort(blocks[instance.row_columns[instance.row_starts[:-1]]], kind="stable")
    is_settled = np.zeros(instance.n_columns, np.bool_)
    for number in range(components.n_blocks - 1):
        matrix, columns = components.block(number)
        own = rows[slice(*components.first_rows[number : number + 2])]
        part = replace(
            problem,
            instance=matrix,
            costs=problem.costs[columns],
            values=problem.values[own],
            times=problem.times[own],
            columns=columns,
            taken=columns[:0],
        )
        optimum = yield from _optimum(part, np.flatnonzero(is_chosen[columns]))
        if optimum is not None:
            is_settled[columns], is_chosen[columns] = True, np.isin(columns, optimum)
    taken, dropped = is_settled & is_chosen, is_settled & ~is_chosen
    return problem.decided(np.flatnonzero(taken), np.flatnonzero(dropped))


def _optimum(part: Problem, start: Array) -> Pausable[Array | None]:
    """The part's ``columns`` in a best solution. None if the search is stuck."""
    least, best = part.base + int(part.costs.sum()), part.columns

    def offer(problem: Problem, columns: Array) -> None:
        nonlocal least, best
        if (loss := problem.loss(columns)) is not None and loss < least:
            least, best = loss, problem.original(columns)

    offer(part, start)
    search = TreeSearch(part, lambda: least, offer)
    yield from search.work()
    return None if search.is_stuck else best
