"""Refinement, after Caprara, Fischetti and Toth (1999): keep the columns that overlap least, and
solve what they leave uncovered as an instance of its own.

It is for wide instances whose relaxation cannot tell the columns apart, so that the search gains
nothing on the greedy cover. The relaxation of what is left often can.
"""

import numpy as np

from scp.instance import Instance
from scp.running.run import Run
from scp.solvers.greedy import greedy_cover
from scp.solvers.methods.bounding import BoundJob
from scp.solvers.methods.jobs import Job, Shared, is_wide, take_turns
from scp.solvers.methods.searching import SearchJob
from scp.solvers.settings import Settings
from scp.solvers.toolkit import tuning
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.gathering import entries_of
from scp.solvers.toolkit.incumbent import Incumbent
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.toolkit.randomness import seeded, uniforms
from scp.solvers.toolkit.restriction import restrict
from scp.solvers.weighting.episodes import Searcher


class RefinementJob(Job):
    def __init__(self, shared: Shared, searcher: Searcher | None = None) -> None:
        super().__init__(shared, searcher)
        # This job stops once the other jobs have brought the cost down to this.
        self._enough = self.incumbent.cost * (1 - self.settings.refinement.least_gain)
        self._is_large = len(self.incumbent.cover) >= self.settings.refinement.least_cover

    @property
    def share(self) -> float:
        shared = self.shared
        if not (self._is_large and shared.relaxed) or self.incumbent.cost <= self._enough:
            return 0.0
        most_bound = (1 - self.settings.refinement.least_gap) * self.incumbent.true_cost
        has_room = (shared.run.lower_bound or 0) < most_bound
        suits = is_wide(shared.part.instance, self.settings) and not shared.is_route_pool
        return tuning.REFINEMENT_SHARE if has_room and suits else 0.0

    def work(self) -> Pausable[None]:
        part, incumbent = self.shared.part, self.incumbent
        random = seeded(self.searcher.seed)
        cover, cost = part.own_columns(incumbent.cover), incumbent.cost
        while True:
            cover = yield from refined(part.instance, cover, random, self.settings)
            before = incumbent.cost
            incumbent.offer_cover(part.original_cover(cover))
            self._enough -= before - incumbent.cost
            if before < cost:
                cover = part.own_columns(incumbent.cover)
            cost = incumbent.cost


def refined(instance: Instance, cover: Array, random: Array, settings: Settings) -> Pausable[Array]:
    """A cover that costs no more."""
    rows, sizes = entries_of(instance.column_starts, instance.column_rows, cover)
    owners = np.repeat(np.arange(len(cover)), sizes)
    overlaps = np.bincount(owners, 1 - 1 / np.bincount(rows)[rows], len(cover))
    ranks = np.argsort(overlaps + settings.refinement.noise * uniforms(random, len(cover)))
    (least, most), (chance, seed) = settings.refinement.kept, uniforms(random, 2)
    kept = np.zeros(len(cover), np.bool_)
    kept[ranks[: int(len(cover) * (least + chance * (most - least)))]] = True
    open_rows = np.bincount(rows, kept[owners]) == 0
    yield 20 * len(rows) + instance.n_columns
    if not open_rows.any():
        return cover[kept]
    rest = yield from restrict(instance, np.arange(instance.n_columns), open_rows)
    found = np.union1d(cover[kept], (yield from _solve(rest, int(seed * 2**53), settings)))
    return found if instance.cost_of(found) <= instance.cost_of(cover) else cover


def _solve(instance: Instance, seed: int, settings: Settings) -> Pausable[Array]:
    """A short run of presolve, relaxation and search, which reports nothing to the outer run."""
    run = Run(instance, seed)
    incumbent = Incumbent(instance, run)
    incumbent.offer_cover((yield from greedy_cover(instance, incumbent.costs, seed)))
    shared = Shared(
        instance, run, incumbent, Searcher(incumbent, seed, None, settings.episodes), settings
    )
    work_left = settings.refinement.work * instance.n_entries
    for work in take_turns(SearchJob(shared), [BoundJob(shared)]):
        yield work
        work_left -= work
        if work_left <= 0 or run.should_stop():
            break
    return incumbent.cover
