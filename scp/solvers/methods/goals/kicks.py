"""Anneal fresh solutions, and cross them in a knockout tournament.

Two solutions that each came of the same number of fresh ones are crossed: regions of the worse are
grafted onto the better. So effort doubles from level to level, with no population size to choose.
"""

import math
from itertools import count
from typing import NamedTuple

from scp.solvers.goals.cores import cheapest_core
from scp.solvers.goals.greedy import completed, greedy_solution
from scp.solvers.goals.kicks.blocks import Layout, layout_of
from scp.solvers.goals.kicks.search import Annealing
from scp.solvers.goals.problem import Problem
from scp.solvers.methods.goals.context import GoalContext
from scp.solvers.settings.goal_searches import Schedule
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import Pausable

_LEAST_CHUNK = 500_000
_CHUNK_PER_ROW = 50  # a better solution is checked after each chunk, which must outweigh that
_LEAST_STAGES = 8  # of cooling, which happens between chunks


class _Solution(NamedTuple):
    loss: float
    columns: Array
    """As in the original instance."""


def work(context: GoalContext) -> Pausable[None]:
    return _Tournament(context).work()


class _Tournament:
    def __init__(self, context: GoalContext) -> None:
        self._context, self._settings = context, context.settings.kicks
        self._facts, self._cores = context.facts, dict[int, tuple[Problem, Layout]]()
        self._length = 1.0

    def work(self) -> Pausable[None]:
        settings, incumbent = self._settings, self._context.incumbent
        seed, waiting = self._context.searcher.seed, list[_Solution]()
        for number in count(1):
            self._length = number**settings.growth
            core, layout = yield from self._core(settings.cores[number % len(settings.cores)])
            if number == 1:
                start = yield from completed(core, incumbent.cover, seed)
            else:
                start = yield from greedy_solution(core, seed + number)
            solution = yield from self._anneal(core, layout, settings.fresh, start)
            level = (number & -number).bit_length() - 1
            for _ in range(level):
                solution = yield from self._cross(waiting.pop(), solution)
            is_high = level + settings.levels_crossed_with_best >= number.bit_length()
            if is_high and solution.loss > incumbent.cost:
                yield from self._cross(_Solution(incumbent.cost, incumbent.cover), solution)
            waiting.append(solution)

    def _cross(self, *parents: _Solution) -> Pausable[_Solution]:
        better, worse = sorted(parents, key=lambda parent: parent.loss)
        core, layout = yield from self._core(self._settings.crossing_core)
        start = yield from completed(core, better.columns, self._context.searcher.seed)
        donor = core.own(worse.columns)
        child = yield from self._anneal(core, layout, self._settings.crossing, start, donor)
        return child if child.loss <= better.loss else better

    def _core(self, share: float) -> Pausable[tuple[Problem, Layout]]:
        """The whole problem, until the bound has a guide."""
        facts = self._context.facts
        problem, size = facts.problem, len(facts.problem.costs)
        if problem is not self._facts.problem:
            self._cores.clear()
        elif facts.guide is not self._facts.guide:
            self._cores = {key: core for key, core in self._cores.items() if key == size}
        self._facts = facts
        if facts.guide is not None:
            counted = min(size, self._settings.columns_per_row * problem.instance.n_rows)
            size = min(size, int(share * counted))
        if size not in self._cores:
            if facts.guide is not None and size < len(problem.costs):
                problem = yield from cheapest_core(facts.guide, size, per_row=1)
            self._cores[size] = problem, (yield from layout_of(problem.instance))
        return self._cores[size]

    def _anneal(
        self,
        core: Problem,
        layout: Layout,
        schedule: Schedule,
        start: Array,
        donor: Array | None = None,
    ) -> Pausable[_Solution]:
        searcher, incumbent = self._context.searcher, self._context.incumbent
        search, settings = Annealing(core, layout, start, searcher.random), self._settings
        if donor is not None:
            search.take_donor(donor)
        yield core.instance.n_entries // 4 + 20_000
        members = max(len(start), settings.least_members)
        rounds = math.ceil(schedule.rounds_per_member * self._length * members)
        chunk = max(_LEAST_CHUNK, _CHUNK_PER_ROW * core.instance.n_rows)
        while (done := search.rounds) < rounds:
            most = min(1 + rounds // _LEAST_STAGES, searcher.steps_left)
            heat = schedule.heat(done / rounds)
            work = search.run(heat, settings.spread, schedule.grafts, chunk, most)
            searcher.steps_left -= search.rounds - done
            if search.best_loss < incumbent.cost:
                incumbent.offer_solution(core, search.best)
            yield work
        incumbent.offer_solution(core, search.best)  # in case rounding hid that it is better
        return _Solution(search.best_loss, core.original(search.best))
