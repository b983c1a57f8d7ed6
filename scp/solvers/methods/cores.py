"""Row weighting on cores: the columns of least reduced cost, and those that the LP uses.

The relaxation keeps a core of its own, and MaxSAT's unsatisfiable cores are another thing.
"""

from itertools import cycle

import numpy as np

from scp.instance import Instance
from scp.solvers.bounds.pricing import choose_core
from scp.solvers.bounds.relaxation import Relaxation
from scp.solvers.methods.context import Context, Facts
from scp.solvers.settings.wide import Core
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.toolkit.randomness import uniforms
from scp.solvers.weighting.episodes import patiences
from scp.solvers.weighting.searches import SingleFlips


def work(context: Context) -> Pausable[None]:
    """Search cores in episodes, and start over whenever the bound has better multipliers."""
    while True:
        facts = context.facts
        for done in _episodes(context, facts):
            yield done
            if context.facts.relaxation is not facts.relaxation:
                break


def _episodes(context: Context, facts: Facts) -> Pausable[None]:
    searcher, incumbent, settings = context.searcher, context.incumbent, context.settings
    part, relaxation, cores = facts.part, facts.relaxation, settings.cores.for_other_costs
    assert relaxation is not None
    if facts.has_equal_costs:
        cores = settings.cores.for_equal_costs
    elif facts.is_route_pool:
        cores = settings.cores.for_route_pools
    for core, patience in zip(cycle(cores), patiences()):
        best = incumbent.true_cost - float(part.paid)
        columns, surcharges = yield from search_core(
            part.instance, relaxation, core, best, searcher.random
        )
        narrowed = yield from part.narrowed(columns)
        start = narrowed.own_columns(incumbent.cover)
        search = SingleFlips(
            narrowed.instance,
            incumbent.costs[narrowed.columns],
            core.schedule,
            start if core.resumes or len(start) >= settings.episodes.large_cover else start[:0],
            surcharges,
            relaxation.multipliers if core.weights_from_multipliers else None,
        )
        yield from searcher.run(narrowed, search, patience)


def search_core(
    instance: Instance, guide: Relaxation, settings: Core, best_cost: float, random: Array
) -> Pausable[tuple[Array, Array]]:
    """The core's columns, and their surcharges as shares of their costs."""
    costs, reduced, usage = guide.costs, guide.reduced_costs, guide.usage
    # Forced columns' rounding can leave a best cost that would overflow in the part's units.
    best_cost = min(best_cost, float(instance.costs.sum()))
    gap = max(float(guide.in_units(best_cost)) - guide.value, 0.0)
    allowed = gap * min(1.0, settings.reach / max(usage.sum(), 1.0))
    size = min(int(np.count_nonzero(reduced <= allowed)), settings.most_per_row * instance.n_rows)
    yield instance.n_columns
    scores = reduced - usage * costs + 0.01 * allowed * uniforms(random, instance.n_columns)
    yield 10 * instance.n_columns
    columns = yield from choose_core(instance, scores, size, 3)
    shares = np.maximum(reduced[columns], 0) / np.maximum(costs[columns], np.finfo(float).tiny)
    return columns, settings.surcharge * shares
