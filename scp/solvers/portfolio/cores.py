"""Cores for the search: the columns that the relaxation thinks most of."""

from dataclasses import dataclass

import numpy as np

from scp.instance import Instance
from scp.solvers.bounds.pricing import choose_core
from scp.solvers.bounds.relaxation import Relaxation
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.toolkit.randomness import uniforms
from scp.solvers.weighting.episodes import ALL_ROWS, WeightSchedule


@dataclass(frozen=True)
class CoreSettings:
    """How far an episode trusts the relaxation."""

    reach: float
    """A better cover's reduced costs sum to less than the gap. Allow this many even shares."""
    most_per_row: int
    """The core's size at most, in columns per row."""
    surcharge: float
    """The search adds this many times its reduced cost to what a column seems to cost."""
    schedule: WeightSchedule


# Episodes take these in turn. An odd number of them keeps out of step with Luby's sequence.
# Equal costs leave the rows about equally hard, so their weights should stay close together.
EQUAL_COST_CORES = (
    CoreSettings(8, 6, 1.0, WeightSchedule(1000, 1)),
    CoreSettings(10, 10, 2.5, WeightSchedule(30, ALL_ROWS)),
    CoreSettings(8, 6, 1.0, WeightSchedule(1000, 1)),
    CoreSettings(30, 10, 0.3, WeightSchedule(300, 1)),
    CoreSettings(100, 40, 1.0, WeightSchedule(1000, 1)),
)
WEIGHTED_CORES = (
    CoreSettings(8, 6, 1.0, WeightSchedule(100, 1)),
    CoreSettings(30, 10, 0.0, WeightSchedule(30, ALL_ROWS)),
    CoreSettings(10, 10, 2.5, WeightSchedule(30, ALL_ROWS)),
    CoreSettings(100, 40, 0.5, WeightSchedule(300, 1)),
    CoreSettings(30, 4, 0.2, WeightSchedule(100, ALL_ROWS)),
)


def search_core(
    instance: Instance, guide: Relaxation, settings: CoreSettings, best_cost: float, random: Array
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
