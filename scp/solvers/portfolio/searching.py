"""The main job of `auto`: episodes of row weighting, on what the other jobs have found out."""

from scp.solvers.portfolio.cores import EQUAL_COST_CORES, WEIGHTED_CORES, search_core
from scp.solvers.portfolio.jobs import Job
from scp.solvers.portfolio.weighting import SCHEDULES
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.weighting.episodes import patiences


class SearchJob(Job):
    def work(self) -> Pausable[None]:
        while True:
            revision = self.shared.revision
            for work in self._episodes():
                yield work
                if self.shared.revision > revision:
                    break
            else:
                return

    def _episodes(self) -> Pausable[None]:
        """Search with what is known now, until the steps run out."""
        shared = self.shared
        part, searcher = shared.part, shared.searcher
        relaxation = shared.relaxation if shared.is_wide else None
        equal_costs = part.instance.costs.min() == part.instance.costs.max()
        cores = EQUAL_COST_CORES if equal_costs else WEIGHTED_CORES
        for number, patience in enumerate(patiences()):
            if relaxation is None:
                schedule = SCHEDULES[number % len(SCHEDULES)]
                yield from searcher.episode(part, schedule, patience, resume=number == 0)
            else:
                settings = cores[number % len(cores)]
                best = shared.incumbent.true_cost - float(part.paid)
                columns, surcharges = yield from search_core(
                    part.instance, relaxation, settings, best, searcher.random
                )
                core = yield from part.narrowed(columns)
                yield from searcher.episode(core, settings.schedule, patience, False, surcharges)
            if searcher.steps_left == 0:
                return
