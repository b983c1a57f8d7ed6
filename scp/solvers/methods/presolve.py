"""Shrink the instance for all later methods."""

import numpy as np

from scp.solvers.methods.context import Context, Facts
from scp.solvers.presolve.locality import locality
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
        is_wide, entries = Facts(settings, part).is_wide, part.instance.n_entries
        if not is_wide and entries >= settings.presolve.renumber_least_entries:
            part = (yield from context.helper("renumbering", reordered(part))) or part
        is_local = (
            not is_wide
            and entries >= settings.presolve.local_least_entries
            and entries <= (1 - settings.presolve.local_removal) * part.original.n_entries
            and locality(part.instance) >= settings.presolve.least_locality
        )
        context.shared.learn(part=part, is_presolved=True, is_local=is_local)
    yield part.original.n_columns
