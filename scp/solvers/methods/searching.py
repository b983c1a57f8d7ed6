"""The main job of `auto`: local search, on what the other jobs have found out."""

from functools import cache
from itertools import cycle

import numpy as np

from scp.solvers.beliefs import believed_cover
from scp.solvers.bounds.relaxation import Relaxation
from scp.solvers.methods.cores import search_core
from scp.solvers.methods.flips import restarts, warm_up_merging
from scp.solvers.methods.jobs import Job, Shared
from scp.solvers.methods.race import race
from scp.solvers.methods.strategies import Strategies
from scp.solvers.presolve.ordering import reordered
from scp.solvers.presolve.part import Part
from scp.solvers.repair.repairer import suits_repair, warm_up_repair
from scp.solvers.settings import DEFAULTS
from scp.solvers.toolkit import tuning
from scp.solvers.toolkit.compiled import triangle
from scp.solvers.toolkit.pacing import Pausable, finish
from scp.solvers.toolkit.randomness import seeded
from scp.solvers.weighting.episodes import Searcher, patiences
from scp.solvers.weighting.pair_state import new_pair_state
from scp.solvers.weighting.searches import PairSwaps, SingleFlips


class SearchJob(Job):
    def __init__(self, shared: Shared, searcher: Searcher | None = None) -> None:
        super().__init__(shared, searcher)
        self._may_race = (
            not shared.is_wide and shared.instance.n_entries >= tuning.RACE_LEAST_ENTRIES
        )
        self._may_repair = self._may_race and suits_repair(
            shared.instance, self.incumbent.cover, self.settings.repair
        )
        if self._may_race and searcher is None:
            with shared.run.off_the_clock():
                _warm_up_strategies()
                if shared.run.threads > 1:
                    _warm_up_teamwork()
                if self._may_repair:
                    warm_up_repair()
                    warm_up_merging()

    def work(self) -> Pausable[None]:
        while True:
            revision = self.shared.revision
            for work in self._search():
                yield work
                if self.shared.revision > revision:
                    break
            else:
                return

    def _search(self) -> Pausable[None]:
        """Search with what is known now, until the steps run out."""
        shared = self.shared
        # In this order, so that another thread cannot pair a relaxation with an earlier part.
        relaxation, presolved, part = shared.relaxation, shared.presolved, shared.part
        if shared.is_wide and relaxation is not None:
            yield from self._search_cores(part, relaxation)
        elif shared.is_wide or not (presolved and self._may_race):
            yield from restarts(part, self.searcher)
        else:
            if part.instance.n_entries >= self.settings.episodes.renumber_least_entries:
                part = yield from reordered(part)
            strategies = Strategies(
                part, self.searcher, shared.team, self._may_repair, self.settings
            )
            least_turn = tuning.RACE_TURN_PER_ENTRY * part.instance.n_entries
            yield from race((yield from strategies.prepare()), least_turn)

    def _search_cores(self, part: Part, relaxation: Relaxation) -> Pausable[None]:
        searcher, incumbent = self.searcher, self.incumbent
        equal_costs = part.instance.costs.min() == part.instance.costs.max()
        cores = self.settings.cores.for_other_costs
        if equal_costs:
            cores = self.settings.cores.for_equal_costs
        elif self.shared.is_route_pool:
            cores = self.settings.cores.for_route_pools
        for settings, patience in zip(cycle(cores), patiences()):
            best = incumbent.true_cost - float(part.paid)
            columns, surcharges = yield from search_core(
                part.instance, relaxation, settings, best, searcher.random
            )
            core = yield from part.narrowed(columns)
            start = core.own_columns(incumbent.cover)
            search = SingleFlips(
                core.instance,
                incumbent.costs[core.columns],
                settings.schedule,
                start if len(start) >= searcher.settings.large_cover else start[:0],
                surcharges,
                relaxation.multipliers if settings.weights_from_multipliers else None,
            )
            yield from searcher.run(core, search, patience)
            if searcher.steps_left == 0:
                return


@cache
def _warm_up_strategies() -> None:
    sample, random = triangle(), seeded(0)
    finish(reordered(Part.whole(sample)))
    cover = finish(believed_cover(sample, np.ones(3), 1, random))
    state = finish(new_pair_state(sample, 1, cover, masked=True))
    PairSwaps(sample, 1, state).advance(random, 1, 1, 0)


@cache
def _warm_up_teamwork() -> None:
    flips = SingleFlips(triangle(), np.ones(3, np.int64), DEFAULTS.beliefs.schedule, np.arange(0))
    flips.move_to(np.arange(2))
