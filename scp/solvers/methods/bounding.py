"""The job that presolves the instance, and then raises the Lagrangian bound."""

import numpy as np

from scp.solvers.bounds.pricing import choose_core
from scp.solvers.bounds.relaxation import Relaxation
from scp.solvers.methods.cores import is_route_pool
from scp.solvers.methods.jobs import Job, Shared
from scp.solvers.presolve.reducing import reduce, warm_up_presolve
from scp.solvers.toolkit import tuning
from scp.solvers.toolkit.compiled import triangle
from scp.solvers.toolkit.pacing import Pausable, finish


class BoundJob(Job):
    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        self._has_bound = False

    @classmethod
    def warm_up(cls) -> None:
        warm_up_presolve()
        sample = triangle()
        finish(Relaxation(sample).improve())
        finish(choose_core(sample, sample.costs.copy(), size=1, per_row=1))

    @property
    def share(self) -> float:
        shared = self.shared
        if shared.is_wide:
            return tuning.BOUND_SHARE_WIDE
        if self._has_bound or shared.instance.n_entries < tuning.PRESOLVE_FIRST_ENTRIES:
            return tuning.BOUND_SHARE_TALL
        return tuning.FIRST_BOUND_SHARE if shared.presolved else tuning.PRESOLVE_FIRST_SHARE

    def work(self) -> Pausable[None]:
        yield from self._presolve()
        if self.shared.presolved:
            yield from self._relax()

    def _presolve(self) -> Pausable[None]:
        shared = self.shared
        part = yield from reduce(shared.part, self.settings.presolve)
        if part.instance.n_rows == 0:
            cover = part.original_cover(np.zeros(0, np.intp))
            shared.incumbent.offer_cover(cover)
            shared.run.record(cover)  # in case the whole costs hide that it is cheaper
            shared.run.record_bound(float(part.paid))
        else:
            shared.part, shared.presolved = part, True
            smaller = part.instance.n_entries < 0.98 * shared.instance.n_entries
            shared.revision += smaller or not shared.is_wide
        yield shared.instance.n_columns

    def _relax(self) -> Pausable[None]:
        relaxation, rounds = Relaxation(self.shared.part.instance, self.settings.bound), 0
        for work in relaxation.improve():
            if relaxation.rounds > rounds:
                rounds = relaxation.rounds
                self._publish(relaxation, rounds in self.settings.bound.new_core_rounds)
            yield work
        self._publish(relaxation, True)
        self.shared.relaxed = True

    def _publish(self, relaxation: Relaxation, new_core: bool) -> None:
        self.shared.record_bound(relaxation.bound)
        self._has_bound = True
        if new_core:
            self.shared.is_route_pool = self.shared.is_wide and is_route_pool(
                relaxation, self.settings.cores
            )
            self.shared.relaxation = relaxation
            self.shared.revision += self.shared.is_wide
