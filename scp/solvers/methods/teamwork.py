"""Threads that search one large cover together.

Their gains lie mostly in different regions, so merging their covers adds the gains up.
"""

from collections.abc import Hashable
from threading import Lock
from typing import TYPE_CHECKING

from scp.instance import Instance
from scp.solvers.settings.searching import TeamSettings
from scp.solvers.toolkit.arrays import Array, Integers
from scp.solvers.toolkit.incumbent import NEVER, Best
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.weighting.merging import merge

if TYPE_CHECKING:
    from scp.solvers.methods.context import Context


class Team:
    """For each search on the presolved part, by name, the best cover that a thread has posted."""

    def __init__(self, size: int, settings: TeamSettings) -> None:
        self.size, self.settings = size, settings
        self._posts: dict[Hashable, tuple[int, Array]] = {}
        self._lock = Lock()

    def size_for(self, cover_size: int) -> int:
        """How many threads search a cover of that many columns together."""
        return self.size if cover_size >= self.settings.least_columns else 1

    def trading(
        self,
        name: Hashable,
        search: Pausable[None],
        context: "Context",
        cover_size: int,
        best: Best | None = None,
    ) -> Pausable[None]:
        """Run a search that follows ``best``, by default the method's own, in a team if it pays."""
        if self.size_for(cover_size) == 1:
            return search
        part = context.facts.part
        costs = context.incumbent.costs[part.columns]
        return self._trading(name, search, best or context.best, part.instance, costs)

    def _trading(
        self,
        name: Hashable,
        search: Pausable[None],
        best: Best,
        instance: Instance,
        costs: Integers,
    ) -> Pausable[None]:
        """Keep ``best`` level with the other threads'."""
        interval, due, seen = self.settings.trade_interval * instance.n_entries, 0, None
        for work in search:
            yield work
            due -= work
            if due > 0 or best.cost == NEVER:
                continue
            due, post = interval, self._posts.get(name)
            if post is not seen and post is not None:
                merged = yield from merge(instance, costs, post[1], best.cover())
                best.offer(int(costs[merged].sum()), merged.copy)
                seen = post
            if post is None or best.cost < post[0]:
                seen = self._post(name, best.cost, best.cover())

    def _post(self, name: Hashable, cost: int, cover: Array) -> tuple[int, Array]:
        post = cost, cover
        with self._lock:
            if name not in self._posts or cost < self._posts[name][0]:
                self._posts[name] = post
        return post
