"""Repair the best cover of the pair swaps, which go on from the result. Each frees the other."""

from functools import partial

from scp.solvers.methods.context import Context
from scp.solvers.repair.matching import match
from scp.solvers.repair.repairer import Repairer
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.weighting.episodes import lift


def work(context: Context) -> Pausable[None]:
    part, incumbent, settings = context.facts.part, context.incumbent, context.settings.repair
    matching = yield from match(part.instance)
    repairer = Repairer(part.instance, matching, context.searcher.random, settings)
    column_cost = int(incumbent.costs[part.columns[0]])
    paid = incumbent.cost_of(part.paid_columns)
    best = context.best = context.best_of("pairs")
    start = part.own_columns(incumbent.cover)
    best.offer(len(start) * column_cost, start.copy)
    patience: float = max(
        settings.patience_per_entry * part.instance.n_entries, settings.least_patience
    )
    while True:
        yield from repairer.load(best.cover())
        fruitless = 0
        # Pair swaps may find a better cover at any pause.
        while not repairer.is_stuck and repairer.size * column_cost <= best.cost:
            done = repairer.advance(context.settings.episodes.chunk_work)
            fruitless += done
            if repairer.size * column_cost < best.cost:
                best.offer(repairer.size * column_cost, repairer.cover)
                fruitless = 0
            incumbent.offer(best.cost + paid, partial(lift, part, best.cover), done)
            yield done
            if fruitless > patience:
                patience *= settings.patience_growth
                break
