"""Large neighbourhoods: free a connected patch of the best cover, and cover its rows optimally.

It pays on route pools, where a better cover differs in several columns at once, and only there.
"""

import numpy as np

from scp.instance import Instance
from scp.solvers.bounds.relaxation import Relaxation
from scp.solvers.methods.context import Context
from scp.solvers.presolve.part import Part
from scp.solvers.presolve.reducing import reduce
from scp.solvers.proofs.proof import Proof
from scp.solvers.proofs.tree.search import branch_and_bound
from scp.solvers.settings import Settings
from scp.solvers.toolkit.arrays import Array, Flags
from scp.solvers.toolkit.gathering import entries_of
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.toolkit.randomness import seeded, uniforms
from scp.solvers.toolkit.restriction import restrict

_SETUP_WORK = 1_000_000  # what Python spends on a patch


def work(context: Context) -> Pausable[None]:
    part, relaxation, incumbent = context.facts.part, context.facts.relaxation, context.incumbent
    assert relaxation is not None
    patches = Patches(part.instance, relaxation, context.searcher.seed, context.settings)
    cover, cost = part.own_columns(incumbent.cover), incumbent.cost
    while True:
        yield from patches.improve(cover)
        cover = patches.cover
        incumbent.offer_cover(part.original_cover(cover))
        if incumbent.cost < cost:
            cover, cost = part.own_columns(incumbent.cover), incumbent.cost


class Patches:
    """Solves patches. They grow while the branch and bound closes them, and shrink if not."""

    def __init__(
        self, instance: Instance, relaxation: Relaxation, seed: int, settings: Settings
    ) -> None:
        self._settings = settings
        self._instance, self._relaxation, self._random = instance, relaxation, seeded(seed)
        self._size = float(self._settings.patches.first_size)
        self.cover: Array = np.zeros(0, np.intp)
        """The outcome of the last ``improve``."""

    def improve(self, cover: Array) -> Pausable[None]:
        """Solve one patch of a cover."""
        instance, freed = self._instance, self._choose(cover)
        kept = np.setdiff1d(cover, freed)
        open_rows = np.ones(instance.n_rows, np.bool_)
        open_rows[entries_of(instance.column_starts, instance.column_rows, kept)[0]] = False
        columns = np.union1d(self._candidates(open_rows), freed)
        yield _SETUP_WORK + 10 * instance.n_columns
        patch = yield from restrict(instance, columns, open_rows)
        solution, closed = yield from _solve(patch, np.searchsorted(columns, freed), self._settings)
        factor = self._settings.patches.growth if closed else self._settings.patches.shrinkage
        self._size = min(max(self._size * factor, 2), len(cover))
        self.cover = np.union1d(kept, columns[solution])

    def _choose(self, cover: Array) -> Array:
        """Grow a patch from a random column, along the columns that the relaxation uses."""
        instance, usage = self._instance, self._relaxation.usage
        by_column = instance.column_starts, instance.column_rows
        rows, sizes = entries_of(*by_column, cover)
        owners = np.empty(instance.n_rows, np.intp)
        owners[rows] = np.repeat(np.arange(len(cover)), sizes)
        links, inside = np.full(len(cover), 1e-9), np.zeros(len(cover), np.bool_)
        while (missing := min(int(self._size), len(cover)) - int(inside.sum())) > 0:
            scores = np.where(inside, -1, links * uniforms(self._random, len(cover)))
            fresh = np.argsort(-scores, kind="stable")[: min(missing, 1 + inside.sum() // 3)]
            inside[fresh] = True
            rows = entries_of(*by_column, cover[fresh])[0]
            columns = entries_of(instance.row_starts, instance.row_columns, rows)[0]
            columns = columns[usage[columns] > self._settings.patches.least_usage]
            rows, sizes = entries_of(*by_column, columns)
            links += np.bincount(
                owners[rows], np.repeat(np.sqrt(usage[columns]), sizes), len(cover)
            )
        return cover[inside]

    def _candidates(self, open_rows: Flags) -> Array:
        """The columns of least reduced cost, counting only the open rows."""
        instance, relaxation, rows = self._instance, self._relaxation, np.flatnonzero(open_rows)
        entries, sizes = entries_of(instance.row_starts, instance.row_columns, rows)
        columns = np.flatnonzero(np.bincount(entries))
        loads = np.bincount(entries, np.repeat(relaxation.multipliers[rows], sizes))[columns]
        order = np.argsort(relaxation.costs[columns] - loads, kind="stable")
        return columns[order[: self._settings.patches.columns_per_row * len(rows)]]


def _solve(patch: Instance, cover: Array, settings: Settings) -> Pausable[tuple[Array, bool]]:
    """A cover that costs no more, and whether it is proved optimal."""
    part = yield from reduce(Part.whole(patch), settings.presolve, thorough=True)
    if part.instance.n_rows == 0:
        return part.original_cover(cover[:0]), True
    proof, spent = Proof(part.instance, part.own_columns(cover)), 0
    for done in branch_and_bound(proof, raise_bound=False):
        yield done
        spent += done
        if spent > settings.patches.work:
            break
    assert proof.cover is not None
    return part.original_cover(proof.cover), proof.closed
