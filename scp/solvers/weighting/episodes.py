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
from scp.solvers.toolkit.incumbent import Best, Incumbent
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.toolkit.randomness import seeded
from scp.solvers.weighting.merging import merge
from scp.solvers.weighting.searches import Search, SingleFlips
from scp.solvers.weighting.state import NEVER

Helping = Callable[[str, Pausable[None]], Pausable[None]]
"""Does a helper's work under its name, unless it is switched off."""


class Searcher:
    """Runs episodes on one random stream and one budget of steps."""

    def __init__(
        self,
        incumbent: Incumbent,
        seed: int,
        steps: int | None,
        settings: EpisodeSettings = DEFAULTS.episodes,
        helper: Helping = lambda name, work: work,
    ) -> None:
        self.settings, self._helper = settings, helper
        self.seed, self.random = seed, seeded(seed)
        self.steps_left = NEVER if steps is None else min(steps, NEVER)
        self.incumbent = incumbent

    def episode(
        self,
        part: Part,
        schedule: WeightSchedule,
        patience: float,
        resume: bool,
    ) -> Pausable[None]:
        """Search by single flips, from the best cover if ``resume``, or else from nothing."""
        start = part.own_columns(self.incumbent.cover) if resume else np.zeros(0, np.intp)
        costs = self.incumbent.costs[part.columns]
        return self.run(part, SingleFlips(part.instance, costs, schedule, start), patience)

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
        settings, paid = self.settings, incumbent.cost_of(part.paid_columns)
        patience *= _unit_of_patience(instance.n_entries, settings)
        interval: float = settings.merge_interval * instance.n_entries + settings.merge_overhead
        work, last_work, next_merge = 0, math.inf, interval
        yield 10 * instance.n_columns
        while self.steps_left > 0 and work < last_work:
            cost = own.cost
            if follows and best is not None and best.cost < own.cost < NEVER:
                yield from self._follow(part, search, own, best.cover())
            alert = incumbent.urgent_below - paid
            chunk = min(
                settings.chunk_work + int(settings.chunk_growth * work), settings.longest_chunk
            )
            steps, done = search.advance(self.random, self.steps_left, chunk, alert)
            self.steps_left -= steps
            work += done
            if search.best_cost < own.cost:
                own.offer(search.best_cost, search.best_cover)
                incumbent.offer(own.cost + paid, partial(lift, part, own.cover), 0)
            if work > next_merge and own.cost < NEVER:
                next_merge = work + interval
                if min(len(own.cover()), instance.n_rows) < settings.merge_least_columns:
                    next_merge = math.inf
                else:
                    yield from self._helper("merging", self._merge(part, search, own))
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

    def _merge(self, part: Part, search: Search, own: Best) -> Pausable[None]:
        """Improve ``own`` and the incumbent with the search's columns."""
        cover = own.cover()
        costs = self.incumbent.costs[part.columns]
        merged = yield from merge(part.instance, costs, cover, search.chosen())
        own.offer(int(costs[merged].sum()), lambda: merged)
        search.aim_below(own.cost)
        incumbent = self.incumbent
        if incumbent.cost < own.cost + incumbent.cost_of(part.paid_columns):
            # Another search or thread is ahead, though perhaps not everywhere.
            both = yield from merge(part.instance, costs, merged, part.own_columns(incumbent.cover))
            incumbent.offer_cover(part.original_cover(both))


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
