"""Refinement, after Caprara, Fischetti and Toth (1999): keep the columns that overlap least, and
solve what they leave uncovered as an instance of its own.

It is for wide instances whose relaxation cannot tell the columns apart, so that the search gains
nothing on the greedy cover. The relaxation of what is left often can.
"""

import numpy as np

from scp.instance import Instance, exact_costs
from scp.solvers.methods.context import Context
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.gathering import entries_of
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.toolkit.randomness import seeded, uniforms
from scp.solvers.toolkit.restriction import restrict


def work(context: Context) -> Pausable[None]:
    part, incumbent = context.facts.part, context.incumbent
    random = seeded(context.searcher.seed)
    cover, cost = part.own_columns(incumbent.cover), incumbent.cost
    while True:
        cover = yield from refined(context, part.instance, cover, random)
        before = incumbent.cost
        incumbent.offer_cover(part.original_cover(cover))
        if before < cost:
            cover = part.own_columns(incumbent.cover)
        cost = incumbent.cost


def refined(context: Context, instance: Instance, cover: Array, random: Array) -> Pausable[Array]:
    """A cover that costs no more."""
    settings = context.settings.refinement
    rows, sizes = entries_of(instance.column_starts, instance.column_rows, cover)
    owners = np.repeat(np.arange(len(cover)), sizes)
    overlaps = np.bincount(owners, 1 - 1 / np.bincount(rows)[rows], len(cover))
    ranks = np.argsort(overlaps + settings.noise * uniforms(random, len(cover)))
    (least, most), (chance, seed) = settings.kept, uniforms(random, 2)
    kept = np.zeros(len(cover), np.bool_)
    kept[ranks[: int(len(cover) * (least + chance * (most - least)))]] = True
    open_rows = np.bincount(rows, kept[owners]) == 0
    yield 20 * len(rows) + instance.n_columns
    if not open_rows.any():
        return cover[kept]
    rest = yield from restrict(instance, np.arange(instance.n_columns), open_rows)
    added = yield from context.solve_apart(rest, int(seed * 2**53), settings.work * rest.n_entries)
    found = np.union1d(cover[kept], added)
    exact = exact_costs(instance)
    return found if exact.cost_of(found) <= exact.cost_of(cover) else cover
