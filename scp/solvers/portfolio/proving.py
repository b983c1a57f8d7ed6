"""The job that proves the presolved instance's optimum, one connected component at a time."""

import math
from collections import deque
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from scp.instance import Instance
from scp.solvers.methods.jobs import Job, Shared
from scp.solvers.portfolio.engines import Engines, suits_maxsat, tree_fits, warm_up_tree
from scp.solvers.portfolio.progress import Progress
from scp.solvers.presolve.components import Components, split
from scp.solvers.proofs.proof import Proof
from scp.solvers.toolkit.pacing import Pausable

_TURN = 20_000_000  # one component's work before the next has a turn
_SETUP_WORK = 200_000
# Trading covers with the search takes a pass over all columns. So it is done only after this much
# work for each column.
_WORK_PER_SWAPPED_COLUMN = 100


class _OpenComponent(NamedTuple):
    columns: slice  # of the instance in block-diagonal order
    proof: Proof
    closing: Pausable[None]


class ProofJob(Job):
    """Gives the components turns on the engines, and trades covers with the local search.

    A component is *open* while the engines work on it, and *stuck* if none of them can go on.
    A subclass chooses the ``share``.
    """

    def __init__(self, shared: Shared, progress: Progress, engines: Engines) -> None:
        super().__init__(shared)
        self.progress, self._engines = progress, engines
        if shared.run.threads > 1:
            engines.load_all()
        self._open: deque[_OpenComponent] = deque()
        self._stuck: list[_OpenComponent] = []
        self._unopened, self._has_oversized = 0, False
        self._bound = Fraction(0)
        self._chosen = np.zeros(0, np.bool_)  # the best cover of each component
        self._first_unopened = 0
        self._seen_cost, self._work_since_swap, self._has_news = math.inf, 0, False
        self.work_done = 0

    @classmethod
    def warm_up(cls) -> None:
        warm_up_tree()

    @property
    def is_stuck(self) -> bool:
        """Whether there is a component on which no engine can go on."""
        return self._has_oversized or any(not component.proof.closed for component in self._stuck)

    @property
    def maxsat_suits(self) -> bool:
        """Whether a component that is still open is of the kind that MaxSAT is good at."""
        return any(
            suits_maxsat(component.proof.instance) for component in (*self._open, *self._stuck)
        )

    def work(self) -> Pausable[None]:
        for work in self._prove():
            self.work_done += work
            yield work
        self.progress.proof_forecast, self.progress.proof_ended = math.inf, True

    def _prove(self) -> Pausable[None]:
        components = yield from split(self.shared.part.instance)
        self._chosen = np.zeros(len(components.columns), np.bool_)
        self._swap_covers(components)
        for number in range(components.n_blocks):
            self._unopened = components.n_blocks - number - 1
            instance = components.block(number).instance
            if not tree_fits(instance):
                self._has_oversized = True  # those after it are no smaller
                break
            columns = slice(*components.first_columns[number : number + 2].tolist())
            self._open.appendleft(self._open_component(instance, columns))
            yield from self._take_turn(components)
        while self._open:
            yield from self._take_turn(components)
        self._swap_covers(components)
        yield 1

    def _open_component(self, instance: Instance, columns: slice) -> _OpenComponent:
        self._first_unopened = columns.stop
        proof = Proof(instance, np.flatnonzero(self._chosen[columns]))
        return _OpenComponent(columns, proof, self._engines.close(proof))

    def _take_turn(self, components: Components) -> Pausable[None]:
        """Work on the first open component, and then put it last."""
        component, turn = self._open[0], _SETUP_WORK
        proof = component.proof
        work: int | None = 0
        while work is not None and turn < _TURN:
            bound, upper, nodes = proof.bound, proof.upper, proof.nodes
            work = next(component.closing, None)
            self._bound += proof.bound - bound
            self._has_news |= proof.upper < upper or proof.bound > bound
            self.shared.run.count("nodes", proof.nodes - nodes)
            if proof.upper < upper:
                self._keep_cover(component)
            done = _SETUP_WORK if work is None else work
            turn, self._work_since_swap = turn + done, self._work_since_swap + done
            if self._work_since_swap >= _WORK_PER_SWAPPED_COLUMN * len(self._chosen):
                self._swap_covers(components)
            yield done
        self._open.popleft()
        if not proof.closed:
            (self._stuck if work is None else self._open).append(component)

    def _keep_cover(self, component: _OpenComponent) -> None:
        self._chosen[component.columns] = False
        self._chosen[component.columns][component.proof.cover] = True

    def _swap_covers(self, components: Components) -> None:
        """Take the search's cover of each component if it is better, and give ours if not."""
        shared, self._work_since_swap = self.shared, 0
        if shared.incumbent.cost < self._seen_cost:
            self._seen_cost = shared.incumbent.cost
            found = np.zeros(shared.part.instance.n_columns, np.bool_)
            found[shared.part.own_columns(shared.incumbent.cover)] = True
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
            cover = shared.part.original_cover(components.columns[self._chosen])
            shared.incumbent.offer_cover(cover)
            shared.run.record(cover)  # in case the search's rounded costs hide that it is cheaper
            shared.record_bound(self._bound)
