"""Row weighting by pair swaps, in episodes that each go on from the best cover of the last."""

import math
from itertools import cycle

from scp.solvers.methods.context import Context
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.weighting.episodes import patiences
from scp.solvers.weighting.pair_swaps import PairSwaps


def work(context: Context) -> Pausable[None]:
    start = context.facts.part.own_columns(context.incumbent.cover)
    if len(start) >= context.settings.episodes.large_cover:
        context.trial = math.inf  # there they start slowly, and usually end best
    return context.shared.team.trading("pairs", _episodes(context, start), context, len(start))


def _episodes(context: Context, start: Array) -> Pausable[None]:
    part, settings, best = context.facts.part, context.settings.pairs, context.best
    instance, cost = part.instance, int(context.incumbent.costs[part.columns[0]])
    row_length = instance.n_entries / instance.n_rows
    if context.facts.is_local:
        row_length = min(row_length, settings.local_row_length)
    for factor, patience in zip(cycle(settings.weight_factors), patiences()):
        weight = max(1, round(factor * max(1, row_length - 2)))
        search = yield from PairSwaps.starting_from(instance, cost, weight, start, settings)
        patience *= settings.patience
        yield from context.searcher.run(part, search, patience, best, follows=True)
        start = best.cover()
