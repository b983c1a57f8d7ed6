"""A search and the repair take turns on one best cover. Each frees the other when it is stuck."""

from functools import partial

from scp.solvers.presolve.part import Part
from scp.solvers.repair.matching import match
from scp.solvers.repair.repairer import Repairer
from scp.solvers.settings import Settings
from scp.solvers.toolkit import tuning
from scp.solvers.toolkit.incumbent import Incumbent
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.weighting.episodes import Best, Searcher, lift
from scp.solvers.weighting.state import NEVER


def with_repairs(
    search: Pausable[None], part: Part, searcher: Searcher, best: Best, settings: Settings
) -> Pausable[None]:
    """Run a search that follows ``best`` to its end. Whichever gains faster gets longer turns."""
    repairer = Repairer(
        part.instance, (yield from match(part.instance)), searcher.random, settings.repair
    )
    least_turn = max(
        tuning.REPAIR_TURN_PER_ENTRY * part.instance.n_entries, tuning.REPAIR_LEAST_TURN
    )
    repair = _Repair(repairer, part, searcher.incumbent, best, settings)
    share, cost, turn = 1.0, NEVER, 0
    for work in search:
        yield work
        turn += work
        if cost == NEVER:
            cost, turn = best.cost, 0
        elif turn >= least_turn * max(1, 1 / share):
            search_rate = (cost - best.cost) / turn
            repair_rate = yield from repair.take_turn(least_turn * max(1, share))
            share, cost, turn = _next_share(share, repair_rate, search_rate), best.cost, 0


def _next_share(share: float, repair_rate: float, search_rate: float) -> float:
    if repair_rate > search_rate:
        return min(2 * share, tuning.REPAIR_MOST_SHARE)
    if repair_rate < search_rate:
        return max(share / 2, 1 / tuning.REPAIR_MOST_SHARE)
    least, most = tuning.REPAIR_IDLE_SHARES
    return min(max(share, least), most)


class _Repair:
    def __init__(
        self, repairer: Repairer, part: Part, incumbent: Incumbent, best: Best, settings: Settings
    ) -> None:
        self._settings = settings
        self._repairer, self._part, self._incumbent, self._best = repairer, part, incumbent, best
        self._column_cost = int(incumbent.costs[part.columns[0]])
        self._paid = int(incumbent.costs[part.paid_columns].sum())
        self._fruitless_work, self._patience = (
            0,
            float(
                max(
                    settings.repair.patience_per_entry * part.instance.n_entries,
                    settings.repair.least_patience,
                )
            ),
        )

    def take_turn(self, length: float) -> Pausable[float]:
        """Improve the best cover, and give the gain for each unit of work."""
        repairer, best = self._repairer, self._best
        has_stalled = self._fruitless_work > self._patience
        if has_stalled:
            self._patience *= self._settings.repair.patience_growth
        if has_stalled or repairer.is_stuck or best.cost < self._cost:
            self._fruitless_work = 0
            yield from repairer.load(best.cover())
        cost, turn = best.cost, 1
        while turn < length and not repairer.is_stuck:
            if best.cost < self._cost:  # by a trade with another thread
                yield from repairer.load(best.cover())
            work = repairer.advance(self._settings.episodes.chunk_work)
            turn += work
            self._fruitless_work += work
            if self._cost < best.cost:
                best.offer(self._cost, repairer.cover)
                self._fruitless_work = 0
            self._incumbent.offer(
                best.cost + self._paid, partial(lift, self._part, best.cover), work
            )
            yield work
        return (cost - best.cost) / turn

    @property
    def _cost(self) -> int:
        return self._repairer.size * self._column_cost
