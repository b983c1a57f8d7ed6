"""Row weighting for `times`, in episodes on cores."""

from itertools import count

import numpy as np

from scp.solvers.goals.greedy import greedy_solution
from scp.solvers.goals.multicover.search import Multicover
from scp.solvers.goals.problem import coverage
from scp.solvers.methods.goals.context import GoalContext
from scp.solvers.toolkit.pacing import Pausable


def work(context: GoalContext) -> Pausable[None]:
    s, searcher, incumbent = context.settings.multicover, context.searcher, context.incumbent
    while not context.facts.has_converged:
        yield 10000
    g = context.facts.guide
    p = g.problem
    for number in count(1):
        size = int(s.cores[number % len(s.cores)] * p.instance.n_rows)
        score = np.abs(g.reduced_costs) - np.minimum(g.usage, 1 - g.usage) * p.costs
        free = np.zeros(len(score), bool)
        free[np.argsort(score)[:size]] = True
        taken = ~free & (g.usage > 0.5)
        short = coverage(p.instance, np.flatnonzero(free | taken)) < p.times
        for row in np.flatnonzero(short):
            c = p.instance.row(row)
            free[c[np.argsort(g.reduced_costs[c])[: p.times[row] + 1]]] = True
        taken &= ~free
        core = p.decided(np.flatnonzero(taken), np.flatnonzero(~free & ~taken))
        rows = coverage(p.instance, np.flatnonzero(taken)) < p.times
        if not rows.any():
            incumbent.offer_solution(core, core.columns)
            yield 1000
            continue
        u = g.multipliers[rows]
        weights = 1 + s.weight * (s.guided * u / (u.mean() + 1e-9) + 1 - s.guided)
        start = (
            core.own(incumbent.cover)
            if s.resume and number % s.resume == 0
            else (yield from greedy_solution(core, searcher.seed + number))
        )
        seeming = core.costs + s.surcharge * np.maximum(g.reduced_costs[p.own(core.columns)], 0)
        search = Multicover(
            core, start, weights, seeming, searcher.random, (s.sample, s.tenure, s.raised)
        )
        best, last = np.inf, np.inf
        while search.steps < last:
            done = search.steps
            work = search.run(300_000, searcher.steps_left)
            searcher.steps_left -= search.steps - done
            if search.best_loss < best:
                best, last = (
                    search.best_loss,
                    2 * search.steps + s.patience * len(core.costs) * number**s.growth,
                )
                if best < incumbent.cost:
                    incumbent.offer_solution(core, search.best)
            yield work
