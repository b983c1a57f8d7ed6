"""Solve a small instance in plain Python, which is sooner done than loading numba."""

import numpy as np

from scp.instance.costs import ExactCosts
from scp.solvers.methods.context import Context
from scp.solvers.small import SmallSearch
from scp.solvers.toolkit.pacing import Pausable

_NODES_PER_PAUSE = 32


def work(context: Context) -> Pausable[None]:
    """It counts nodes as its work. A true count would look like a stall of the later searches."""
    instance, run, settings = context.facts.instance, context.run, context.settings.small
    bits = np.uint64(1) << instance.row_columns.astype(np.uint64)
    rows = set(np.bitwise_or.reduceat(bits, instance.row_starts[:-1].astype(np.intp)).tolist())
    if len(rows) > settings.most_rows:
        return
    exact = ExactCosts(instance.costs, as_floats=True)
    search = SmallSearch(rows, exact.grains.tolist(), run.seed)
    most_work = settings.most_work(instance.n_columns <= settings.few_columns, run.time_limit)

    told = search.cost
    if run.start is not None:
        search.offer(run.start.tolist())
    nodes = 0
    for _ in search.nodes():
        nodes += 1
        if search.cost < told:
            told, cover = search.cost, np.array(search.cover, np.intp)
            context.incumbent.offer_cover(cover)
            run.record(cover)  # in case the incumbent's whole costs hide that it is cheaper
        elif nodes < _NODES_PER_PAUSE or not search.cover:
            continue
        run.count("nodes", nodes)
        yield nodes
        nodes = 0
        if search.work > most_work:
            return
    run.count("nodes", nodes)
    run.record_bound(search.cost * exact.grain)
    yield nodes
