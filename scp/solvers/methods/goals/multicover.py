"""Row weighting for `times`, in episodes: on the whole problem at first, and then on cores."""

import math
from itertools import count

import numpy as np

from scp.solvers.goals.cores import doubtful_core
from scp.solvers.goals.greedy import completed, greedy_solution
from scp.solvers.goals.multicover.search import Multicover
from scp.solvers.goals.problem import Problem
from scp.solvers.methods.goals.context import GoalContext
from scp.solvers.settings.goal_searches import Episode
from scp.solvers.toolkit.pacing import Pausable

_LEAST_CHUNK = 200_000
_CHUNK_PER_LINE = 100  # a better solution is checked after each chunk, which must outweigh that


def work(context: GoalContext) -> Pausable[None]:
    settings, searcher, incumbent = context.settings.multicover, context.searcher, context.incumbent
    for number in count():
        guide, episode = context.facts.guide, settings.episodes[number % len(settings.episodes)]
        core, search = yield from _new_search(context, episode, searcher.seed + number)
        patience = settings.patience * len(core.costs) * (1 + number) ** settings.growth
        chunk = max(_LEAST_CHUNK, _CHUNK_PER_LINE * core.instance.n_rows)
        best, last_step = math.inf, patience
        while search.steps < last_step and context.facts.guide is guide:
            steps = search.steps
            done = search.run(chunk, searcher.steps_left)
            searcher.steps_left -= search.steps - steps
            if search.best_loss < best:
                best, last_step = search.best_loss, 2 * search.steps + patience
                incumbent.offer_solution(core, search.best)
            yield done


def _new_search(
    context: GoalContext, episode: Episode, seed: int
) -> Pausable[tuple[Problem, Multicover]]:
    core, guide = context.facts.problem, context.facts.guide
    cover = core.original((yield from completed(core, context.incumbent.cover, seed)))
    weights, surcharges = np.full(core.instance.n_rows, episode.weight), np.zeros(len(core.costs))
    if guide is not None:
        size = math.ceil(episode.columns_per_row * core.instance.n_rows)
        narrowed, rows = doubtful_core(guide, size, core.own(cover))
        yield 3 * core.instance.n_entries + 100_000
        if rows.any():
            shares = guide.multipliers[rows] / (guide.multipliers[rows].max() + 1e-300)
            weights = episode.weight * shares / (shares.mean() + 1e-9)
            reduced = guide.reduced_costs[core.own(narrowed.columns)].clip(0)
            surcharges = episode.surcharge * reduced / float(min(narrowed.rounded.loss_unit, 1e300))
            core = narrowed
    start = best = core.own(cover)
    if len(best) < context.settings.multicover.large_solution:
        start = yield from greedy_solution(core, seed)
    seeming = core.rounded.costs + surcharges * (not core.has_equal_costs)
    return core, Multicover(core, best, start, 1 + weights, seeming, context.searcher.random)
