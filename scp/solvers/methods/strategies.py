"""The ways to search a presolved instance that is not wide. Each ends when the steps run out."""

import math
from collections.abc import Hashable, Iterator
from itertools import chain, cycle

import numpy as np

from scp.instance import Instance
from scp.solvers.beliefs import believed_cover
from scp.solvers.methods.race import Strategy
from scp.solvers.methods.repairs import with_repairs
from scp.solvers.methods.teamwork import Team
from scp.solvers.presolve.part import Part
from scp.solvers.settings import Settings
from scp.solvers.settings.searching import BeliefSettings
from scp.solvers.toolkit import tuning
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.weighting.episodes import Best, Searcher, patiences
from scp.solvers.weighting.searches import PairSwaps, Search, SingleFlips

_WORK_PER_STEP = 1000  # what belief propagation takes from a budget of steps


class Strategies:
    def __init__(
        self, part: Part, searcher: Searcher, team: Team, may_repair: bool, settings: Settings
    ) -> None:
        self._settings = settings
        self._part, self._instance, self._searcher = part, part.instance, searcher
        self._costs = searcher.incumbent.costs[part.columns]
        self._start = self._believed = part.own_columns(searcher.incumbent.cover)
        self._is_large = len(self._start) >= settings.episodes.large_cover
        self._has_pairs = PairSwaps.can_search(part.instance)
        self._may_repair = may_repair
        self._team = team
        self._team_size = team.size if len(self._start) >= settings.team.least_columns else 1
        self._first_sweeps: list[int] = []

    def prepare(self) -> Pausable[list[Strategy]]:
        """List the strategies that apply, the one that wins a tie first."""
        pairs, flips = Strategy(self._pair_swaps), Strategy(self._single_flips)
        if not self._has_pairs:
            strategies = [flips]
        elif self._is_large:
            pairs = pairs._replace(protected_work=math.inf)
            strategies = [pairs, flips._replace(handicap=tuning.SINGLE_FLIP_HANDICAP)]
        else:
            strategies = [flips, pairs]
        instance = self._instance
        if instance.n_entries <= self._settings.beliefs.longest_rows * instance.n_rows:
            strategies.append((yield from self._prepare_beliefs()))
        return strategies

    def _prepare_beliefs(self) -> Pausable[Strategy]:
        """Try a quick cover as the common start, and judge by it how long to wait for beliefs."""
        self._believed = yield from self._believe(self._settings.beliefs.first_sweeps)
        gain = 1 - self._costs[self._believed].sum() / self._costs[self._start].sum()
        if gain > 0:
            self._start = self._believed
        promising = self._settings.beliefs.promising_gain
        if self._has_pairs and self._is_large:
            promising = self._settings.beliefs.promising_gain_large
        if self._may_repair:  # beliefs gain little where the columns pair off
            return Strategy(self._beliefs)
        entries = self._instance.n_entries
        if gain >= promising and self._is_large and entries >= self._settings.beliefs.slow_entries:
            self._first_sweeps = [self._settings.beliefs.first_sweeps]
        is_close = (
            gain >= -self._settings.beliefs.trial_loss
            and entries >= self._settings.beliefs.trial_entries
        )
        trial = self._settings.beliefs.trial_work * entries if is_close else 0
        return Strategy(
            self._beliefs,
            protected_work=math.inf if gain >= promising else trial,
            # Every second thread makes that trial first, so that the others need not wait for it.
            head_start=trial * (self._searcher.number % 2),
        )

    def _single_flips(self, best: Best) -> Pausable[None]:
        episodes = self._flip_episodes(best)
        return self._in_team("flips", episodes, best) if self._is_large else episodes

    def _flip_episodes(self, best: Best) -> Pausable[None]:
        start, resumes = self._start, self._is_large
        for schedule, patience in zip(cycle(self._settings.episodes.schedules), self._patiences()):
            search = SingleFlips(self._instance, self._costs, schedule, start)
            yield from self._searcher.run(self._part, search, patience, best, follows=resumes)
            start = best.cover() if resumes else start[:0]

    def _pair_swaps(self, best: Best) -> Pausable[None]:
        episodes = self._pair_episodes(best)
        if self._may_repair:
            episodes = with_repairs(episodes, self._part, self._searcher, best, self._settings)
        return self._in_team("pairs", episodes, best)

    def _pair_episodes(self, best: Best) -> Pausable[None]:
        start, row_length = self._start, self._instance.n_entries / self._instance.n_rows
        kept_weights = np.zeros(1, np.int32)
        for factor, patience in zip(cycle(self._settings.pairs.weight_factors), self._patiences()):
            weight = max(1, round(factor * max(1, row_length - 2)))
            search = yield from self._pairs_from(start, np.maximum(kept_weights, weight))
            patience *= self._settings.pairs.patience
            yield from self._searcher.run(self._part, search, patience, best, follows=True)
            start = best.cover()
            kept_weights = (search.weights * self._settings.pairs.kept_weight).astype(np.int32)

    def _beliefs(self, best: Best) -> Pausable[None]:
        """Ever slower runs of belief propagation, each followed by a search in proportion."""
        first, all_sweeps = self._first_sweeps, self._settings.beliefs.sweeps
        best.offer(int(self._costs[self._start].sum()), self._start.copy)
        for number, sweeps in enumerate(chain(first, all_sweeps, cycle(all_sweeps[-2:]))):
            if self._searcher.steps_left == 0:
                return
            cover = self._believed if sweeps in first else (yield from self._believe(sweeps))
            own = Best()
            for work in self._in_team(number, self._search_near(cover, sweeps, own), own):
                best.offer(own.cost, own.cover)
                yield work

    def _search_near(self, cover: Array, sweeps: int, best: Best) -> Pausable[None]:
        search: Search
        if self._has_pairs:
            search = yield from self._pairs_from(
                cover, self._settings.beliefs.schedule.first_weight
            )
        else:
            search = SingleFlips(
                self._instance, self._costs, self._settings.beliefs.schedule, cover
            )
        work = (
            self._settings.beliefs.search_work * sweeps * self._instance.n_entries / self._team_size
        )
        yield from self._searcher.run(self._part, search, work, best, work, follows=True)

    def _believe(self, sweeps: int) -> Pausable[Array]:
        searcher, costs = self._searcher, self._costs
        penalties = costs * (
            _penalty(self._instance, sweeps, self._settings.beliefs) / costs[self._start].mean()
        )
        steps = sweeps * self._instance.n_entries // _WORK_PER_STEP
        if steps >= searcher.steps_left:
            return self._start
        searcher.steps_left -= steps
        cover = yield from believed_cover(self._instance, penalties, sweeps, searcher.random)
        searcher.incumbent.offer_cover(self._part.original_cover(cover))
        return cover

    def _in_team(self, name: Hashable, search: Pausable[None], best: Best) -> Pausable[None]:
        if self._team_size == 1:
            return search
        return self._team.trading(name, search, best, self._instance, self._costs)

    def _pairs_from(self, cover: Array, weights: int | Array) -> Pausable[PairSwaps]:
        return PairSwaps.starting_from(
            self._instance, int(self._costs[0]), weights, cover, self._settings.pairs
        )

    def _patiences(self) -> Iterator[int]:
        for patience in patiences():
            if self._searcher.steps_left == 0:
                return
            yield patience


def _penalty(instance: Instance, sweeps: int, settings: BeliefSettings) -> float:
    if instance.costs.min() < instance.costs.max():
        return settings.weighted_penalty
    base, slope = settings.penalty
    penalty = base + slope * math.log(instance.n_entries / instance.n_columns)
    return penalty * (settings.first_cooling if sweeps == settings.first_sweeps else 1)
