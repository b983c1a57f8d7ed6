"""Shrink the instance for all later methods."""

import numpy as np

from scp.solvers.methods.context import Context, Facts
from scp.solvers.presolve.ordering import reordered
from scp.solvers.presolve.reducing import reduce
from scp.solvers.toolkit.pacing import Pausable


def work(context: Context) -> Pausable[None]:
    settings = context.settings
    part = yield from reduce(context.facts.part, settings.presolve)
    if part.instance.n_rows == 0:
        cover = part.original_cover(np.zeros(0, np.intp))
        context.incumbent.offer_cover(cover)
        context.run.record(cover)  # in case the whole costs hide that it is cheaper
        context.run.record_bound(part.paid)
    else:
        is_large = part.instance.n_entries >= settings.presolve.renumber_least_entries
        if is_large and not Facts(settings, part).is_wide:
            part = (yield from context.helper("renumbering", reordered(part))) or part
        context.shared.learn(part=part, is_presolved=True)
    yield part.original.n_columns
