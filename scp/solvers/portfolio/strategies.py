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

    def prepare(self) -> Pausable[list[Strategy]]:
        """Try a quick cover by beliefs as the common start, and list the strategies that apply."""
        outpaced = self._has_pairs and len(self._start) >= tuning.LARGE_COVER
        strategies = [Strategy(self._pair_swaps)] if self._has_pairs else []
        strategies.append(
            Strategy(self._single_flips, tuning.SINGLE_FLIP_HANDICAP if outpaced else 1)
        )
        if self._has_beliefs:
            strategies.append(Strategy(self._beliefs, tuning.BELIEF_HANDICAP if outpaced else 1))
            self._believed = yield from self._believe(tuning.BELIEF_SWEEPS[0])
            self._start = min(self._start, self._believed, key=lambda c: self._costs[c].sum())
        return strategies

    def _single_flips(self, best: Best) -> Pausable[None]:
        start, large = self._start, len(self._start) >= tuning.LARGE_COVER
        for schedule, patience in zip(cycle(tuning.SCHEDULES), self._patiences()):
            search = SingleFlips(self._instance, self._costs, schedule, start)
            yield from self._searcher.run(self._part, search, patience, best)
            start = best.cover() if large else start[:0]

    def _pair_swaps(self, best: Best) -> Pausable[None]:
        start = self._start
        for weight, patience in zip(cycle(tuning.PAIR_FIRST_WEIGHTS), self._patiences()):
            search = yield from self._pairs_from(start, weight)
            yield from self._searcher.run(self._part, search, tuning.PAIR_PATIENCE * patience, best)
            start = best.cover()

    def _beliefs(self, best: Best) -> Pausable[None]:
        """Ever slower runs of belief propagation, each followed by a search in proportion."""
        schedule, all_sweeps = tuning.BELIEF_SCHEDULE, tuning.BELIEF_SWEEPS
        search: Search
        for sweeps, _ in zip(
            chain(all_sweeps, cycle(all_sweeps[-2:])), self._patiences(), strict=False
        ):
            cover = (
                self._believed if sweeps == all_sweeps[0] else (yield from self._believe(sweeps))
            )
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
