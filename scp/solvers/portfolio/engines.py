"""Which proof engines suit a connected instance, and their shares. Each is imported when needed."""

import math
from functools import partial

import numpy as np

from scp.instance import Instance
from scp.solvers.methods.context import Context
from scp.solvers.portfolio.job import imported
from scp.solvers.portfolio.scheduling import Task, Turns
from scp.solvers.proofs.maxsat import MAXSAT_MODULES, core_guided_search, has_maxsat
from scp.solvers.proofs.proof import (
    AVERAGING,
    BIT_SETS,
    CUTS,
    MAXSAT,
    ORBITAL,
    SIMPLEX,
    TREE,
    Proof,
)
from scp.solvers.proofs.tree.search import bound_root, search_under
from scp.solvers.proofs.tree.spreading import Crew
from scp.solvers.settings.proving import ProofSettings
from scp.solvers.toolkit.pacing import Pausable, with_fewer_pauses
from scp.support.jit import waiting

_LINEAR = CUTS, SIMPLEX  # the engines that work on the linear relaxation, one after the other


def suits_maxsat(instance: Instance, settings: ProofSettings) -> bool:
    return (
        instance.n_entries <= settings.most_maxsat_entries
        and instance.n_entries <= settings.most_maxsat_row_length * instance.n_rows
        and len(np.unique(instance.costs)) <= settings.most_maxsat_costs
    )


def suits_bit_sets(instance: Instance, settings: ProofSettings) -> bool:
    equal_costs = bool(instance.costs.min() == instance.costs.max() > 0)
    return equal_costs and instance.n_rows * instance.n_columns <= settings.most_bit_set_cells


class Engines:
    """Closes proofs for one run.

    Args:
        context: That of the proof. The engines are its helpers.
        threads: How many share a tree or a bit-set search.
        may_use_maxsat: Whether to use that engine where it suits and is installed.
        most_tree_bytes: A tree whose deepest path would need more memory is not started.
        crew: Other processes that share a tree.
        may_use_linear: Whether to use cuts and the simplex method where they suit.
    """

    def __init__(
        self,
        context: Context,
        threads: int,
        may_use_maxsat: bool,
        most_tree_bytes: float = math.inf,
        crew: Crew | None = None,
        *,
        may_use_linear: bool = False,
    ) -> None:
        self._context, self._settings = context, context.settings.proof
        self._threads, self._most_tree_bytes = threads, most_tree_bytes
        self._crew = crew
        self._may_use_maxsat = may_use_maxsat and context.uses(MAXSAT)
        self._linear = [name for name in _LINEAR if may_use_linear and context.uses(name)]
        self._work = 0

    def close(self, proof: Proof) -> Pausable[None]:
        """Work until the proof is closed, or until no engine can go on. The tree must fit."""
        root = yield from bound_root(proof)
        if root is None:
            return
        turns, settings = Turns(), self._settings
        if root.words.nbytes * _cover_size(proof) <= self._most_tree_bytes:
            self._add(turns, TREE, proof, search_under(root, proof, self._threads, self._crew))
            while turns.tasks and turns.tasks[0].due < settings.tree_alone and not proof.closed:
                yield from turns.give(turns.tasks[0])
            if not proof.closed:
                yield from self._use_symmetry(turns, proof)
        if proof.closed:
            return
        wants_bit_sets = suits_bit_sets(proof.instance, settings)
        if self._may_use_maxsat and suits_maxsat(proof.instance, settings) and has_maxsat():
            self._add(turns, MAXSAT, proof, self._maxsat(proof))
        untried = list(self._linear)
        while not proof.closed:
            if untried and (name := self._due_linear(proof, untried)):
                untried.remove(name)
                self._add(turns, name, proof, self._linear_engine(name, proof))
                proof.forecasts[name] = math.inf
            if wants_bit_sets and _cover_size(proof) <= settings.most_bit_set_cover:
                wants_bit_sets = False
                self._add(turns, BIT_SETS, proof, self._bit_sets(proof))
            if not turns.tasks:
                return
            for work in turns.give(turns.next_task()):
                self._work, proof.work = self._work + work, proof.work + work
                yield work

    def _due_linear(self, proof: Proof, untried: list[str]) -> str | None:
        settings = self._settings
        delay = settings.linear_delay if self._is_far(proof) else settings.near_linear_delay
        if self._work < delay or _uses_linear(proof) or TREE not in proof.forecasts:
            return None
        suits = {
            CUTS: self._context.facts.is_local
            and proof.instance.n_entries <= settings.most_cut_entries,
            SIMPLEX: settings.simplex_gap_parts * (proof.upper - proof.root_lower) <= proof.upper,
        }
        return next((name for name in untried if suits[name]), None)

    def _is_far(self, proof: Proof) -> bool:
        return proof.forecast > self._settings.reach * proof.work

    def _add(self, turns: Turns, name: str, proof: Proof, engine: Pausable[None]) -> None:
        if self._context.uses(name):
            turns.add(
                Task(
                    self._context.helper(name, with_fewer_pauses(engine)),
                    partial(self._share, name, proof),
                )
            )

    def _share(self, name: str, proof: Proof) -> float:
        """1 unless a rival forecasts less work. An engine with no forecast yet gets 1 too.

        On a symmetric instance the other engines' forecasts are far too low. So the two engines
        that use symmetry are compared only with each other. A linear engine has the tree's claim
        besides its own, and takes the tree's place while the end is far, unless a crew would then
        stand idle.
        """
        rivals = (ORBITAL, AVERAGING) if name in (ORBITAL, AVERAGING) else proof.forecasts
        least = min((proof.forecasts.get(rival, math.inf) for rival in rivals), default=math.inf)
        own = proof.forecasts.get(name, 0)
        if name in _LINEAR:
            own = min(own, proof.forecasts.get(TREE, 0))
        is_spread = self._crew is not None and self._crew.slots > 0
        gives_way = name == TREE and not is_spread and _uses_linear(proof) and self._is_far(proof)
        return 1 if own <= least and not gives_way else self._settings.trailing_share

    def _use_symmetry(self, turns: Turns, proof: Proof) -> Pausable[None]:
        if not (self._context.uses(ORBITAL) or self._context.uses(AVERAGING)):
            return
        with waiting.pause():
            from scp.solvers.proofs.averaging import bound_by_averaging
            from scp.solvers.proofs.orbital_branching import orbital_branching
            from scp.solvers.symmetry.detection import find_useful_group
        if (group := (yield from find_useful_group(proof.instance))) is None:
            return
        if self._context.uses(ORBITAL):  # it does all that the tree does, in fewer nodes
            turns.tasks.clear()
            proof.forecasts.pop(TREE, None)
        self._add(turns, ORBITAL, proof, orbital_branching(proof, group, self._threads))
        if group.n_orbits == 1:
            self._add(turns, AVERAGING, proof, bound_by_averaging(proof, self.close, self._threads))

    def _linear_engine(self, name: str, proof: Proof) -> Pausable[None]:
        if name == CUTS:
            yield from imported("scp.solvers.proofs.cutting").bound_by_cuts(proof)
        else:
            yield from imported("scp.solvers.proofs.simplex").simplex_search(proof)
        del proof.forecasts[name]

    def _bit_sets(self, proof: Proof) -> Pausable[None]:
        with waiting.pause():
            from scp.solvers.proofs.bit_sets.search import bit_set_search
        yield from bit_set_search(proof, self._threads)

    def _maxsat(self, proof: Proof) -> Pausable[None]:
        for module in MAXSAT_MODULES:
            imported(module)
        yield from core_guided_search(proof)


def _uses_linear(proof: Proof) -> bool:
    return any(name in proof.forecasts for name in _LINEAR)


def _cover_size(proof: Proof) -> int:
    if proof.cover is None:
        return min(proof.upper, proof.instance.n_rows)
    return len(proof.cover)
