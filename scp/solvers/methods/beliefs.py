"""Ever slower runs of belief propagation, each followed by a search in proportion."""

import math
from itertools import chain, cycle

from scp.solvers.beliefs import believed_cover
from scp.solvers.methods.context import Context
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.incumbent import Best
from scp.solvers.toolkit.pacing import WORK_PER_STEP, Pausable
from scp.solvers.weighting.pair_swaps import PairSwaps
from scp.solvers.weighting.searches import Search, SingleFlips


def work(context: Context) -> Pausable[None]:
    return _Beliefs(context).work()


class _Beliefs:
    def __init__(self, context: Context) -> None:
        self._context, self._settings = context, context.settings.beliefs
        self._part = part = context.facts.part
        self._costs = context.incumbent.costs[part.columns]
        self._start = part.own_columns(context.incumbent.cover)
        self._is_large = len(self._start) >= context.settings.episodes.large_cover

    def work(self) -> Pausable[None]:
        context, settings, costs = self._context, self._settings, self._costs
        quick = yield from self._believe(settings.first_sweeps)
        gain = 1 - costs[quick].sum() / costs[self._start].sum()
        if gain > 0:
            self._start = quick
        context.trial = self._trial(gain)
        context.best.offer(int(costs[self._start].sum()), self._start.copy)
        yield 1
        is_slow = self._is_large and self._part.instance.n_entries >= settings.slow_entries
        if is_slow and context.trial == math.inf:
            yield from self._search_near(quick, settings.first_sweeps, number=-1)
        for number, sweeps in enumerate(chain(settings.sweeps, cycle(settings.sweeps[-2:]))):
            yield from self._search_near((yield from self._believe(sweeps)), sweeps, number)

    def _trial(self, gain: float) -> float:
        """How long to wait for beliefs, if their quick cover gained that share."""
        facts, settings = self._context.facts, self._settings
        entries = self._part.instance.n_entries
        if facts.suits_pair_swaps and facts.pairs_off:
            return 0
        has_strong_rival = facts.suits_pair_swaps and self._is_large
        if gain >= (settings.promising_gain_large if has_strong_rival else settings.promising_gain):
            return math.inf
        is_close = gain >= -settings.trial_loss and entries >= settings.trial_entries
        return settings.trial_work * entries if is_close else 0

    def _believe(self, sweeps: int) -> Pausable[Array]:
        searcher, costs, instance = self._context.searcher, self._costs, self._part.instance
        steps = sweeps * instance.n_entries // WORK_PER_STEP
        if steps >= searcher.steps_left:
            return self._start
        searcher.steps_left -= steps
        penalties = costs * (self._penalty(sweeps) / costs[self._start].mean())
        cover = yield from believed_cover(instance, penalties, sweeps, searcher.random)
        searcher.incumbent.offer_cover(self._part.original_cover(cover))
        return cover

    def _penalty(self, sweeps: int) -> float:
        settings, instance = self._settings, self._part.instance
        if not self._context.facts.has_equal_costs:
            return settings.weighted_penalty
        base, slope = settings.penalty
        penalty = base + slope * math.log(instance.n_entries / instance.n_columns)
        return penalty * (settings.first_cooling if sweeps == settings.first_sweeps else 1)

    def _search_near(self, cover: Array, sweeps: int, number: int) -> Pausable[None]:
        context, instance, schedule = self._context, self._part.instance, self._settings.schedule
        search: Search
        if context.facts.suits_pair_swaps:
            search = yield from PairSwaps.starting_from(
                instance, int(self._costs[0]), schedule.first_weight, cover, context.settings.pairs
            )
        else:
            search = SingleFlips(instance, self._costs, schedule, cover)
        team, size, own = context.shared.team, len(self._start), Best()
        most = self._settings.search_work * sweeps * instance.n_entries / team.size_for(size)
        episode = context.searcher.run(self._part, search, most, own, most, follows=True)
        for done in team.trading(("beliefs", number), episode, context, size, own):
            context.best.offer(own.cost, own.cover)
            yield done
