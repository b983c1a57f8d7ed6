"""Core-guided MaxSAT, on python-sat's SAT solver, for sparse instances with few distinct costs.

Each row is a hard clause. Each column gives a soft clause, "this column is unused", whose weight is
its cost. A *core* here is an unsatisfiable core: a set of soft clauses that cannot all hold. (In
the heuristics, a core is a set of promising columns.)

Each core raises the bound. Its clauses are then replaced by a cardinality constraint, which limits
how many of them may fail.
"""

import math
from bisect import bisect_left
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np

from scp.instance import Instance, as_csr
from scp.solvers.proofs.cliques import disjoint_cliques
from scp.solvers.proofs.proof import MAXSAT, Proof
from scp.solvers.proofs.soft_clauses import SoftClauses
from scp.solvers.toolkit.pacing import Pausable

MAXSAT_MODULES = "scipy.sparse.csgraph", "pysat.solvers", "pysat.card"
"""What the engine imports when it starts."""

_BACK_END = "cadical153"  # CaDiCaL 1.5.3, under the MIT licence
_CONFLICTS_PER_CALL, _CONFLICTS_TO_SHRINK, _CONFLICTS_TO_RAISE = 300, 100, 250
_WORK_PER_EVENT = {"propagations": 130, "conflicts": 30_000}
_LONGEST_NEAR_ROW = 40  # columns that share only longer rows do not count as neighbours


@cache
def has_maxsat() -> bool:
    return find_spec("pysat") is not None


def core_guided_search(proof: Proof) -> Pausable[None]:
    """Work until the proof is closed."""
    instance, library = proof.instance, import_module("pysat.solvers")
    starts, variables = instance.row_starts.tolist(), (instance.row_columns + 1).tolist()
    rows = (variables[starts[row] : starts[row + 1]] for row in range(instance.n_rows))
    # On the main thread python-sat would take over Ctrl-C, and jump out of the solver on it.
    with library.Solver(_BACK_END, rows) as oracle, ThreadPoolExecutor(1) as thread:
        yield 300 * instance.n_entries
        search = _CoreSearch(proof, oracle, thread)
        forecaster = _Forecaster(proof, search)
        for work in search.close():
            forecaster.add(work)
            yield work


class _CoreSearch:
    def __init__(self, proof: Proof, oracle: Any, thread: ThreadPoolExecutor) -> None:
        self._proof, self._oracle = proof, oracle
        self._soft = SoftClauses(oracle, proof.costs.grains.tolist())
        self._thread, self._work = thread, 0
        self._places = _places_by_nearness(proof.instance)
        self.bound = 0

    def close(self) -> Pausable[None]:
        proof = self._proof
        for clique in (yield from disjoint_cliques(proof.instance)):
            self._soft.relax_clique([-column - 1 for column in clique])
            yield 3000 * len(clique)
        while not proof.closed:
            self._raise_bound(self._soft.bound)
            for core in (yield from self._disjoint_cores()):
                if not proof.closed:
                    yield from self._relax(core)

    def _raise_bound(self, bound: int) -> None:
        self.bound = max(self.bound, bound)
        self._proof.raise_lower(bound)

    def _disjoint_cores(self) -> Pausable[list[list[int]]]:
        """Find cores until the soft clauses outside them can all hold. That gives a cover too."""
        proof, weights, bound, cores = self._proof, self._soft.weights, self._soft.bound, []
        assumptions = sorted(weights, key=lambda literal: self._places.get(literal, math.inf))
        while not proof.closed:
            if (yield from self._solve(assumptions)):
                values = np.array(self._oracle.get_model()[: proof.instance.n_columns])
                proof.offer(np.flatnonzero(values > 0))
                break
            cores.append((yield from self._shrunk(self._oracle.get_core())))
            proof.nodes += 1
            bound += min(weights[literal] for literal in cores[-1])
            self._raise_bound(bound)
            members = set(cores[-1])
            assumptions = [literal for literal in assumptions if literal not in members]
        return cores

    def _shrunk(self, core: list[int]) -> Pausable[list[int]]:
        """Try the core without each clause. Drop the clause if a short solve still finds a core."""
        needed: list[int] = []
        while core and len(core) + len(needed) > 1:
            literal = core.pop()
            if (yield from self._solve(needed + core, _CONFLICTS_TO_SHRINK)) is False:
                smaller = set(self._oracle.get_core())
                core = [other for other in core if other in smaller]
            else:
                needed.append(literal)
        return needed + core

    def _relax(self, core: list[int]) -> Pausable[None]:
        """Replace a core by a cardinality constraint, and loosen that while it cannot hold.

        Each loosening raises the bound. This is known as core exhaustion.
        """
        while True:
            newest = self._soft.relax_core(core)
            self._raise_bound(self._soft.bound)
            yield 10_000 * len(core)
            if not newest or (yield from self._solve([newest], _CONFLICTS_TO_RAISE)) is not False:
                return
            core = [newest]

    def _solve(self, assumptions: list[int], conflicts: int | None = None) -> Pausable[bool | None]:
        """Whether the assumptions can all hold; None if so many conflicts did not settle it."""
        while True:
            self._oracle.conf_budget(conflicts or _CONFLICTS_PER_CALL)
            answer = self._thread.submit(self._oracle.solve_limited, assumptions).result()
            counts = self._oracle.accum_stats()
            work = sum(counts[name] * weight for name, weight in _WORK_PER_EVENT.items())
            yield work - self._work + 100 * len(assumptions) + 100_000
            self._work = work
            if answer is not None or conflicts is not None:
                return None if answer is None else bool(answer)


def _places_by_nearness(instance: Instance) -> dict[int, int]:
    """A place for each column's soft clause, in an order that keeps neighbours together.

    With the assumptions in this order, a core tends to hold columns that are near one another. More
    disjoint cores then fit in the instance, and later cores that join them stay small.
    """
    short_rows = as_csr(instance)[np.diff(instance.row_starts) <= _LONGEST_NEAR_ROW].astype(bool)
    neighbours = (short_rows.T @ short_rows).tocsr()
    order = import_module("scipy.sparse.csgraph").reverse_cuthill_mckee(neighbours, True)
    return {-column - 1: place for place, column in enumerate(order.tolist())}


class _Forecaster:
    """Forecasts the work left from how far the bound rose in the later half of the work so far."""

    def __init__(self, proof: Proof, search: _CoreSearch) -> None:
        self._proof, self._search = proof, search
        self._work = 0
        self._works, self._bounds = [0], [0]  # at each rise of the bound

    def add(self, work: int) -> None:
        self._work += work
        bound = self._search.bound
        if bound > self._bounds[-1]:
            self._works.append(self._work)
            self._bounds.append(bound)
        rise = bound - self._bounds[max(bisect_left(self._works, self._work // 2) - 1, 0)]
        # Each doubling of the work is taken to raise the bound by as much again.
        doublings = min((self._proof.upper - bound) * 2 // (2 * rise + 1), 200)
        self._proof.forecasts[MAXSAT] = self._work * 2.0**doublings
