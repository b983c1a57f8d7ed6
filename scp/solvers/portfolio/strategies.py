"""The ways to search a presolved instance that is not wide. Each ends when the steps run out."""

from collections.abc import Iterator
from itertools import chain, cycle

from scp.solvers.beliefs import believed_cover
from scp.solvers.portfolio.race import Strategy
from scp.solvers.presolve.part import Part
from scp.solvers.toolkit import tuning
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.weighting.episodes import Best, Searcher, patiences
from scp.solvers.weighting.searches import PairSwaps, Search, SingleFlips

_WORK_PER_STEP = 1000  # what belief propagation takes from a budget of steps


class Strategies:
    def __init__(self, part: Part, searcher: Searcher) -> None:
        self._part, self._instance, self._searcher = part, part.instance, searcher
        self._costs = searcher.incumbent.costs[part.columns]
        self._start = part.own_columns(searcher.incumbent.cover)
        self._has_pairs = tuning.PAIR_SWAPS and PairSwaps.can_search(part.instance)
        short_rows = part.instance.n_entries <= tuning.BELIEF_LONGEST_ROWS * part.instance.n_rows
        self._has_beliefs = tuning.BELIEFS and short_rows
        self._believed = self._start

    def prepare(self) -> Pausable[list[Strategy]]:
        """Try a quick cover by beliefs as the common start, and list the strategies that apply."""
        costs, start = self._costs, self._start
        pairs, flips = Strategy(self._pair_swaps), Strategy(self._single_flips)
        beliefs, gain = Strategy(self._beliefs), 0.0
        if self._has_beliefs:
            self._believed = yield from self._believe(tuning.BELIEF_FIRST_SWEEPS)
            gain = 1 - costs[self._believed].sum() / costs[start].sum()
            self._start = self._believed if gain > 0 else start
        promising = tuning.BELIEF_PROMISING_GAIN
        if large := self._has_pairs and len(start) >= tuning.LARGE_COVER:
            pairs = pairs._replace(is_protected=True)
            flips = flips._replace(handicap=tuning.SINGLE_FLIP_HANDICAP)
            promising = tuning.BELIEF_PROMISING_GAIN_LARGE
        beliefs = beliefs._replace(is_protected=bool(gain >= promising))
        searches = [pairs, flips] if large else [flips, pairs] if self._has_pairs else [flips]
        return [*searches, beliefs] if self._has_beliefs else searches

    def _single_flips(self, best: Best) -> Pausable[None]:
        start, large = self._start, len(self._start) >= tuning.LARGE_COVER
        for schedule, patience in zip(cycle(tuning.SCHEDULES), self._patiences()):
            search = SingleFlips(self._instance, self._costs, schedule, start)
            yield from self._searcher.run(self._part, search, patience, best)
            start = best.cover() if large else start[:0]

    def _pair_swaps(self, best: Best) -> Pausable[None]:
        start, row_length = self._start, self._instance.n_entries / self._instance.n_rows
        for factor, patience in zip(cycle(tuning.PAIR_WEIGHT_FACTORS), self._patiences()):
            weight = max(1, round(factor * max(1, row_length - 2)))
            search = yield from self._pairs_from(start, weight)
            yield from self._searcher.run(self._part, search, tuning.PAIR_PATIENCE * patience, best)
            start = best.cover()

    def _beliefs(self, best: Best) -> Pausable[None]:
        """Ever slower runs of belief propagation, each followed by a search in proportion."""
        schedule, all_sweeps = tuning.BELIEF_SCHEDULE, tuning.BELIEF_SWEEPS
        search: Search
        # On a large instance the next cover takes long, so the first is searched from as well.
        first = [tuning.BELIEF_FIRST_SWEEPS] if len(self._start) >= tuning.LARGE_COVER else []
        best.offer(int(self._costs[self._start].sum()), lambda: self._start)
        for sweeps in chain(first, all_sweeps, cycle(all_sweeps[-2:])):
            if self._searcher.steps_left == 0:
                return
            cover = self._believed if sweeps in first else (yield from self._believe(sweeps))
            if self._has_pairs:
                search = yield from self._pairs_from(cover, schedule.first_weight)
            else:
                search = SingleFlips(self._instance, self._costs, schedule, cover)
            work = tuning.BELIEF_SEARCH_WORK * sweeps * self._instance.n_entries
            yield from self._searcher.run(self._part, search, work, best, most_work=work)

    def _believe(self, sweeps: int) -> Pausable[Array]:
        searcher, costs = self._searcher, self._costs
        equal = costs.min() == costs.max()
        penalty = tuning.BELIEF_PENALTY if equal else tuning.BELIEF_PENALTY_WEIGHTED
        penalties = costs * (penalty / costs[self._start].mean())
        steps = sweeps * self._instance.n_entries // _WORK_PER_STEP
        if steps >= searcher.steps_left:
            return self._start
        searcher.steps_left -= steps
        cover = yield from believed_cover(self._instance, penalties, sweeps, searcher.random)
        searcher.incumbent.offer_cover(self._part.original_cover(cover))
        return cover

    def _pairs_from(self, cover: Array, weight: int) -> Pausable[PairSwaps]:
        return PairSwaps.starting_from(self._instance, int(self._costs[0]), weight, cover)

    def _patiences(self) -> Iterator[int]:
        for patience in patiences():
            if self._searcher.steps_left == 0:
                return
            yield patience
