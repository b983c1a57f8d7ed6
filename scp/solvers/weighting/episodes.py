"""An episode: one search from fresh weights, for as long as it keeps finding better covers."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count

import numpy as np

from scp.solvers.presolve.part import Part
from scp.solvers.settings import DEFAULTS
from scp.solvers.settings.searching import EpisodeSettings, WeightSchedule
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.incumbent import Incumbent
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.toolkit.randomness import seeded
from scp.solvers.weighting.merging import merge
from scp.solvers.weighting.searches import Search, SingleFlips
from scp.solvers.weighting.state import NEVER

_SEED_STRIDE = 0x9E3779B97F4A7C15  # keeps a thread's seed far from those of other runs


class Best:
    """The best cover of a part over some episodes. It is only listed when it is asked for."""

    def __init__(self) -> None:
        self.cost = NEVER
        self.cover: Callable[[], Array] = lambda: np.zeros(0, np.intp)

    def offer(self, cost: int, cover: Callable[[], Array]) -> None:
        if cost <= self.cost:
            self.cost, self.cover = cost, cover


class Searcher:
    """Runs episodes on one random stream and one budget of steps."""

    def __init__(
        self,
        incumbent: Incumbent,
        seed: int,
        steps: int | None,
        settings: EpisodeSettings = DEFAULTS.episodes,
        number: int = 0,
    ) -> None:
        self.settings = settings
        self.seed, self.random = seed, seeded(seed)
        self.number = number
        """Its thread, counted from 0."""
        self.steps_left = NEVER if steps is None else min(steps, NEVER)
        self.incumbent = incumbent

    def twin(self, number: int) -> "Searcher":
        """A searcher for another thread, with a seed of its own and the same budget."""
        seed = (self.seed + number * _SEED_STRIDE) % 2**64
        return Searcher(self.incumbent.twin(), seed, self.steps_left, self.settings, number)

    def episode(
        self,
        part: Part,
        schedule: WeightSchedule,
        patience: float,
        resume: bool,
        surcharges: Array | None = None,
    ) -> Pausable[None]:
        """Search by single flips, from the best cover if ``resume``, or else from nothing."""
        start = part.own_columns(self.incumbent.cover) if resume else np.zeros(0, np.intp)
        costs = self.incumbent.costs[part.columns]
        return self.run(
            part, SingleFlips(part.instance, costs, schedule, start, surcharges), patience
        )

    def run(
        self,
        part: Part,
        search: Search,
        patience: float,
        best: Best | None = None,
        most_work: float = math.inf,
        follows: bool = False,
    ) -> Pausable[None]:
        """Search until it stalls.

        It has stalled when it has found nothing for as long as its best cover took, and then for
        ``patience`` units more. Its covers are offered to the incumbent, and to ``best``.
        If it ``follows``, it goes on from any better cover that others offer to ``best``.
        """
        incumbent, instance, own = self.incumbent, part.instance, Best()
        paid = int(incumbent.costs[part.paid_columns].sum())
        patience *= _unit_of_patience(instance.n_entries, self.settings)
        interval: float = self.settings.merge_interval * instance.n_entries
        work, last_work, next_merge = 0, math.inf, interval
        yield 10 * instance.n_columns
        while self.steps_left > 0 and work < last_work:
            cost = own.cost
            if follows and best is not None and best.cost < own.cost < NEVER:
                yield from self._follow(part, search, own, best.cover())
            alert = incumbent.urgent_below - paid
            steps, done = search.advance(
                self.random, self.steps_left, self.settings.chunk_work, alert
            )
            self.steps_left -= steps
            work += done
            if search.best_cost < own.cost:
                own.offer(search.best_cost, search.best_cover)
                incumbent.offer(own.cost + paid, partial(lift, part, own.cover), 0)
            if work > next_merge and own.cost < NEVER:
                next_merge = yield from self._merge(part, search, own, work + interval)
            if own.cost < cost:
                last_work = min(2 * work + patience, most_work)
            if best is not None:
                best.offer(own.cost, own.cover)
            incumbent.offer(own.cost + paid, partial(lift, part, own.cover), done)
            yield done
            yield from search.maintain()

    def _follow(self, part: Part, search: Search, own: Best, cover: Array) -> Pausable[None]:
        """Move to a better cover, but stay put in the regions where the search is no worse."""
        costs = self.incumbent.costs[part.columns]
        merged = yield from merge(part.instance, costs, cover, search.chosen())
        own.offer(int(costs[merged].sum()), lambda: merged)
        search.move_to(merged)

    def _merge(self, part: Part, search: Search, own: Best, next_merge: float) -> Pausable[float]:
        """Improve ``own`` and the incumbent with the search's columns; say when to do so again."""
        cover = own.cover()
        if min(len(cover), part.instance.n_rows) < self.settings.merge_least_columns:
            return math.inf
        costs = self.incumbent.costs[part.columns]
        merged = yield from merge(part.instance, costs, cover, search.chosen())
        own.offer(int(costs[merged].sum()), lambda: merged)
        search.aim_below(own.cost)
        incumbent = self.incumbent
        if incumbent.cost < own.cost + int(incumbent.costs[part.paid_columns].sum()):
            # Another strategy or thread is ahead, though perhaps not everywhere.
            both = yield from merge(part.instance, costs, merged, part.own_columns(incumbent.cover))
            incumbent.offer_cover(part.original_cover(both))
        return next_merge


def lift(part: Part, cover: Callable[[], Array]) -> Array:
    """List a part's cover, and lift it."""
    return part.original_cover(cover())


def patiences() -> Iterator[int]:
    """Luby's 1, 1, 2, 1, 1, 2, 4, ...: no fixed patience suits all, and this is near the best."""
    for number in count(1):
        for doublings in range((number & -number).bit_length()):
            yield 1 << doublings


def _unit_of_patience(n_entries: int, settings: EpisodeSettings) -> int:
    return min(
        settings.patience_per_entry * n_entries,
        settings.large_patience + settings.large_patience_per_entry * n_entries,
    )
