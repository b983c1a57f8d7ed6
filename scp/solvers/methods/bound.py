"""Raise the Lagrangian bound, and publish its multipliers for the searches."""

from copy import copy

import numpy as np

from scp.solvers.bounds.relaxation import Relaxation
from scp.solvers.methods.context import Context
from scp.solvers.settings.wide import CoreSettings
from scp.solvers.toolkit.pacing import Pausable


def work(context: Context) -> Pausable[None]:
    settings, rounds = context.settings.bound, 0
    relaxation = Relaxation(context.facts.part.instance, settings)
    for done in relaxation.improve():
        if relaxation.rounds > rounds:
            rounds = relaxation.rounds
            context.shared.record_bound(relaxation.bound)
            if rounds in settings.new_core_rounds:
                _publish(context, relaxation, has_converged=False)
        yield done
    context.shared.record_bound(relaxation.bound)
    _publish(context, relaxation, has_converged=True)


def _publish(context: Context, relaxation: Relaxation, has_converged: bool) -> None:
    context.shared.learn(
        relaxation=copy(relaxation),  # later rounds replace its arrays, and change none
        has_converged=has_converged,
        is_route_pool=context.facts.is_wide and is_route_pool(relaxation, context.settings.cores),
    )


def is_route_pool(relaxation: Relaxation, settings: CoreSettings) -> bool:
    """Whether there are many different costs, and most reduced costs are small beside them."""
    stride = 1 + len(relaxation.costs) // 2000  # a sample is enough
    costs, reduced = relaxation.costs[::stride], relaxation.reduced_costs[::stride]
    explained = np.mean(reduced < settings.route_reduced_cost * costs)
    return bool(explained > 0.5) and len(np.unique(costs)) >= settings.route_least_costs
