"""The first cover."""

from scp.solvers.greedy import greedy_cover
from scp.solvers.methods.context import Context
from scp.solvers.toolkit.pacing import SLICE_ENTRIES, Pausable


def work(context: Context) -> Pausable[None]:
    instance, incumbent = context.facts.instance, context.incumbent
    incumbent.offer_cover((yield from greedy_cover(instance, incumbent.costs, context.run.seed)))
    context.shared.learn(first_cost=incumbent.cost, first_size=len(incumbent.cover))
    yield min(instance.n_entries, SLICE_ENTRIES)  # about what the last chunk took
