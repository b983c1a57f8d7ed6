"""The `auto` solver: row weighting, helped along by reductions and the Lagrangian bound.

After the greedy cover two jobs take turns: the search, and the study of the instance. Turns
are measured in work, never in time, so a seed and a budget of steps fix the cover.
"""

from dataclasses import dataclass
from itertools import chain

import numpy as np

from scp.instance import Instance
from scp.running.run import Run
from scp.solvers.bounds.pricing import choose_core
from scp.solvers.bounds.relaxation import Relaxation
from scp.solvers.bounds.rounding import cost_grain, rounded_up
from scp.solvers.portfolio.cores import EQUAL_COST_FOCUSES, WEIGHTED_FOCUSES, search_core
from scp.solvers.portfolio.weighting import HEATS, Weighting
from scp.solvers.presolve.part import Part
from scp.solvers.presolve.reducing import reduce
from scp.solvers.toolkit.compiled import triangle
from scp.solvers.toolkit.incumbent import Incumbent
from scp.solvers.toolkit.pacing import Task
from scp.solvers.toolkit.restriction import restrict
from scp.solvers.weighting.episodes import Searcher, patiences

# The study's work for each unit of the search's. Only a wide instance gains by it in the search.
_STUDY_SHARE_WIDE, _STUDY_SHARE_TALL = 2.5, 0.15
# After these rounds of the relaxation, a search on a wide instance starts over on a new core.
_NEW_CORE_ROUNDS = (2, 6, 14)


@dataclass(frozen=True)
class Auto(Weighting):
    """The best that we have, chosen by the instance's shape; it also gives a lower bound."""

    def warm_up(self) -> None:
        super().warm_up()
        sample = triangle()
        tasks = (
            reduce(Part.whole(sample)),
            Relaxation(sample).improve(),
            restrict(sample, np.arange(3)),
            choose_core(sample, sample.costs.copy(), size=1, per_row=1),
        )
        for _ in chain(*tasks):
            pass

    def _improve(
        self, instance: Instance, run: Run, incumbent: Incumbent, searcher: Searcher
    ) -> Task[None]:
        return _Team(instance, run, incumbent, searcher).take_turns()


def is_wide(instance: Instance) -> bool:
    """Whether there are so many columns that most can have no place in a good cover."""
    return instance.n_columns > 1.5 * instance.n_rows


class _Team:
    def __init__(
        self, instance: Instance, run: Run, incumbent: Incumbent, searcher: Searcher
    ) -> None:
        self._original, self._run = instance, run
        self._incumbent, self._searcher = incumbent, searcher
        self._part = Part.whole(instance)
        self._wide = is_wide(instance)
        self._guide: Relaxation | None = None
        self._forced_cost = 0.0
        self._news = False

    def take_turns(self) -> Task[None]:
        search, study = self._search(), self._study()
        credit = 0.0
        for work in search:
            yield work
            credit += work * (_STUDY_SHARE_WIDE if self._wide else _STUDY_SHARE_TALL)
            while credit > 0 and (done := next(study, None)) is not None:
                yield done
                credit -= done

    def _study(self) -> Task[None]:
        part = yield from reduce(self._part)
        self._forced_cost = self._original.cost_of(part.forced)
        if part.instance.n_rows == 0:
            self._incumbent.offer_cover(part.forced)
            self._run.record(part.forced)
            self._run.record_bound(self._forced_cost)
            yield 1
            return
        if part.instance.n_entries < 0.98 * self._original.n_entries:
            self._news = True
        self._part, grain = part, cost_grain(self._original)
        yield self._original.n_columns
        self._wide |= is_wide(part.instance)
        relaxation, rounds = Relaxation(part.instance), 0
        for work in relaxation.improve():
            if relaxation.rounds > rounds:
                rounds = relaxation.rounds
                self._publish(relaxation, grain, rounds in _NEW_CORE_ROUNDS)
            yield work
        self._publish(relaxation, grain, True)

    def _publish(self, relaxation: Relaxation, grain: float, new_core: bool) -> None:
        self._run.record_bound(rounded_up(self._forced_cost, relaxation.bound, grain))
        if new_core and self._wide:
            self._guide, self._news = relaxation, True

    def _search(self) -> Task[None]:
        while True:
            self._news = False
            for work in self._episodes():
                yield work
                if self._news:
                    break
            else:
                return

    def _episodes(self) -> Task[None]:
        """Search with what is known now, until the steps run out."""
        part, guide, searcher = self._part, self._guide, self._searcher
        equal_costs = part.instance.costs.min() == part.instance.costs.max()
        focuses = EQUAL_COST_FOCUSES if equal_costs else WEIGHTED_FOCUSES
        for number, patience in enumerate(patiences()):
            if guide is None:
                heat = HEATS[number % len(HEATS)]
                yield from searcher.episode(part, heat, patience, resume=number == 0)
            else:
                focus = focuses[number % len(focuses)]
                best = self._incumbent.true_cost - self._forced_cost
                columns, surcharges = yield from search_core(
                    part.instance, guide, focus, best, searcher.random
                )
                core = yield from part.narrowed(columns)
                yield from searcher.episode(core, focus.heat, patience, False, surcharges)
            if searcher.steps_left == 0:
                return
