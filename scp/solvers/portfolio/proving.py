"""The method that proves the presolved instance's optimum, one connected component at a time."""

import math
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np

from scp.solvers.portfolio.conditions import tree_fits
from scp.solvers.portfolio.engines import Engines, suits_maxsat
from scp.solvers.portfolio.job import Job
from scp.solvers.portfolio.outlook import Forecaster
from scp.solvers.portfolio.progress import TOO_LARGE
from scp.solvers.portfolio.scheduling import Task, Turns
from scp.solvers.presolve.components import Components, split
from scp.solvers.proofs.maxsat import has_maxsat
from scp.solvers.proofs.proof import TREE, Proof
from scp.solvers.toolkit.pacing import Pausable

_MAXSAT_ADVICE = (
    "This instance is sparse, and MaxSAT often proves such instances far sooner. "
    "Install scpbench's `maxsat` extra to use it; the manual's page on installing has its licence."
)
_STRAYS = (
    "The presolve left other components than those in the checkpoint, so their trees began anew. "
    "The cover and the bound were kept."
)

_SETUP_WORK = 200_000
# Trading covers with the search takes a pass over all columns. So it is done only after this much
# work for each column.
_WORK_PER_SWAPPED_COLUMN = 100


def beside(job: Job) -> Pausable[None]:
    """The proof as `auto` runs it: in one thread, and with little memory."""
    # A budget of steps must give the same cover whether or not the extra is installed.
    may_use_maxsat = not job.runner.progress.has_work_budget
    return Prover(job, Engines(job, 1, may_use_maxsat, job.settings.proof.most_tree_bytes)).work()


def in_full(job: Job) -> Pausable[None]:
    """The proof as `exact` runs it: in all threads, and with notes for the user."""
    threads, crew = job.run.threads, job.runner.plan.crew
    engines = Engines(job, threads, may_use_maxsat=True, may_use_linear=True, crew=crew)
    prover, forecaster, advised = Prover(job, engines), Forecaster(job.run), False
    for work in prover.work():
        forecaster.renew(prover.tree_work, prover.open_proofs)
        yield work
        if not advised and job.work >= job.settings.proof.work_before_advice:
            advised = True
            if prover.maxsat_suits and not has_maxsat():
                job.run.note(_MAXSAT_ADVICE)
    if prover.is_stuck and job.uses(TREE):
        job.run.note(TOO_LARGE)


class _Component(NamedTuple):
    columns: slice  # of the instance in block-diagonal order
    proof: Proof


class Prover:
    """Gives the components turns on the engines, and trades covers with the local search.

    A component is *open* while the engines work on it, and *stuck* if none of them can go on.
    """

    def __init__(self, job: Job, engines: Engines) -> None:
        self.shared, self.incumbent, self.progress = job.shared, job.incumbent, job.runner.progress
        self._part, self._settings, self._engines = job.facts.part, job.settings.proof, engines
        self._ledger = job.runner.plan.ledger
        self._open: list[_Component] = []
        self._stuck: list[_Component] = []
        self._unopened, self._has_oversized = 0, False
        self._bound = Fraction(0)
        self._chosen = np.zeros(0, np.bool_)  # the best cover of each component
        self._first_unopened = self.tree_work = 0
        self._seen_cost, self._work_since_swap, self._has_news = math.inf, 0, False

    @property
    def is_stuck(self) -> bool:
        """Whether there is a component on which no engine can go on."""
        return self._has_oversized or any(not component.proof.closed for component in self._stuck)

    @property
    def maxsat_suits(self) -> bool:
        """Whether a component that is still open is of the kind that MaxSAT is good at."""
        components = *self._open, *self._stuck
        return any(suits_maxsat(one.proof.instance, self._settings) for one in components)

    def open_proofs(self) -> list[Proof]:
        """Those that remain, or none while that is not the whole of what remains."""
        return [] if self._unopened or self.is_stuck else [one.proof for one in self._open]

    def work(self) -> Pausable[None]:
        components = yield from split(self._part.instance)
        self._chosen = np.zeros(len(components.columns), np.bool_)
        self._swap_covers(components)
        turns, length = Turns(), self._settings.component_turn
        for number in range(components.n_blocks):
            self._unopened = components.n_blocks - number - 1
            instance = components.block(number).instance
            if not tree_fits(instance):
                self._has_oversized = True  # those after it are no smaller
                break
            columns = slice(*components.first_columns[number : number + 2].tolist())
            self._first_unopened = columns.stop
            self._open.append(
                _Component(columns, Proof(instance, np.flatnonzero(self._chosen[columns])))
            )
            turns.add(task := Task(self._close(self._open[-1], components)))
            yield from turns.give(task, length)
        if self._ledger and self._ledger.has_strays:
            self.shared.run.note(_STRAYS)
        while turns.tasks:
            yield from turns.give(turns.next_task(), length)
        self._swap_covers(components)
        self.progress.proof_forecast, self.progress.proof_ended = math.inf, True
        yield 1

    def _close(self, component: _Component, components: Components) -> Pausable[None]:
        proof = component.proof
        bound, upper, nodes, tree_work = proof.bound, proof.upper, proof.nodes, proof.tree_work
        if self._ledger:
            self._ledger.enter(proof)
        for work in chain(self._engines.close(proof), [_SETUP_WORK]):
            self._bound += proof.bound - bound
            self._has_news |= proof.upper < upper or proof.bound > bound
            self.shared.run.count("nodes", proof.nodes - nodes)
            if proof.upper < upper:
                self._keep_cover(component)
            self.tree_work += proof.tree_work - tree_work
            bound, upper, nodes, tree_work = proof.bound, proof.upper, proof.nodes, proof.tree_work
            self._work_since_swap += work
            if self._work_since_swap >= _WORK_PER_SWAPPED_COLUMN * len(self._chosen):
                self._swap_covers(components)
            yield work
        self._open.remove(component)
        if not proof.closed:
            self._stuck.append(component)

    def _keep_cover(self, component: _Component) -> None:
        self._chosen[component.columns] = False
        self._chosen[component.columns][component.proof.cover] = True

    def _swap_covers(self, components: Components) -> None:
        """Take the search's cover of each component if it is better, and give ours if not."""
        shared, self._work_since_swap = self.shared, 0
        if self.incumbent.cost < self._seen_cost:
            self._seen_cost = self.incumbent.cost
            found = np.zeros(self._part.instance.n_columns, np.bool_)
            found[self._part.own_columns(self.incumbent.cover)] = True
            found = found[components.columns]
            self._chosen[self._first_unopened :] = found[self._first_unopened :]
            for component in (*self._open, *self._stuck):
                component.proof.offer(np.flatnonzero(found[component.columns]))
                self._keep_cover(component)
            self._has_news = True
        forecast = (
            sum(component.proof.forecast for component in self._open) + self._unopened * _SETUP_WORK
        )
        self.progress.proof_forecast = math.inf if self.is_stuck or not self._open else forecast
        if self._has_news:
            self._has_news = False
            cover = self._part.original_cover(components.columns[self._chosen])
            self.incumbent.offer_cover(cover)
            shared.run.record(cover)  # in case the search's rounded costs hide that it is cheaper
            shared.record_bound(self._bound)
