"""Cores for the local search: the columns of least reduced cost, and those that the LP uses.

The relaxation keeps a core of its own, and MaxSAT's unsatisfiable cores are another thing.
"""

import numpy as np

from scp.instance import Instance
from scp.solvers.bounds.pricing import choose_core
from scp.solvers.bounds.relaxation import Relaxation
from scp.solvers.settings.wide import Core, CoreSettings
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.toolkit.randomness import uniforms


def is_route_pool(relaxation: Relaxation, settings: CoreSettings) -> bool:
    """Whether there are many different costs, and most reduced costs are small beside them."""
    stride = 1 + len(relaxation.costs) // 2000  # a sample is enough
    costs, reduced = relaxation.costs[::stride], relaxation.reduced_costs[::stride]
    explained = np.mean(reduced < settings.route_reduced_cost * costs)
    return bool(explained > 0.5) and len(np.unique(costs)) >= settings.route_least_costs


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
