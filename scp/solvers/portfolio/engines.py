"""Which proof engines suit a connected instance, and how they take turns on it."""

import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from scp.instance import Instance
from scp.running.run import Run
from scp.solvers.proofs.averaging import AVERAGING, bound_by_averaging
from scp.solvers.proofs.bit_sets.search import BIT_SETS, bit_set_search, bit_sets_apply
from scp.solvers.proofs.maxsat import MAXSAT, core_guided_search, has_maxsat, load_maxsat
from scp.solvers.proofs.orbital_branching import ORBITAL, orbital_branching
from scp.solvers.proofs.proof import Proof
from scp.solvers.proofs.tree.search import TREE, bound_root, branch_and_bound, search_under
from scp.solvers.symmetry.detection import find_useful_group, warm_up_symmetry
from scp.solvers.toolkit.compiled import triangle
from scp.solvers.toolkit.pacing import Pausable, finish

# The tree works alone at first. Most instances then need no other engine to be loaded.
_TREE_ALONE = 10_000_000
# The favourite is the engine that forecasts the least work. It gets this many times another's work.
_FAVOURITE_TURNS = 8

_MOST_BIT_SET_COVER = 12
# The SAT solver cannot pause while it loads its clauses, which limits their number.
_MOST_MAXSAT_ENTRIES, _MOST_MAXSAT_ROW_LENGTH, _MOST_MAXSAT_COSTS = 120_000, 12, 10


def tree_fits(instance: Instance) -> bool:
    """On a larger instance the tree would need hundreds of megabytes, and pause too seldom."""
    return instance.n_entries <= 5_000_000 and instance.n_rows + instance.n_columns <= 400_000


def suits_maxsat(instance: Instance) -> bool:
    return (
        instance.n_entries <= _MOST_MAXSAT_ENTRIES
        and instance.n_entries <= _MOST_MAXSAT_ROW_LENGTH * instance.n_rows
        and len(np.unique(instance.costs)) <= _MOST_MAXSAT_COSTS
    )


def warm_up_tree() -> None:
    finish(branch_and_bound(Proof(triangle())))


@cache
def warm_up_bit_sets() -> None:
    finish(bit_set_search(Proof(triangle())))


def _is_favourite(name: str, proof: Proof) -> bool:
    """Whether no rival forecasts less work. An engine with no forecast yet is a favourite too.

    On a symmetric instance the other engines' forecasts are far too low. So the two engines that
    use symmetry are compared only with each other.
    """
    rivals = (ORBITAL, AVERAGING) if name in (ORBITAL, AVERAGING) else proof.forecasts
    least = min((proof.forecasts.get(rival, math.inf) for rival in rivals), default=math.inf)
    return proof.forecasts.get(name, 0) <= least


class Engines:
    """Closes proofs for one run.

    Args:
        run: Its clock stops while an engine is compiled or imported.
        threads: How many share a tree or a bit-set search.
        may_use_maxsat: Whether to use that engine where it suits and is installed.
        most_tree_bytes: A tree whose deepest path would need more memory is not started.
    """

    def __init__(
        self, run: Run, threads: int, may_use_maxsat: bool, most_tree_bytes: float = math.inf
    ) -> None:
        self._run, self._threads, self._most_tree_bytes = run, threads, most_tree_bytes
        self._has_maxsat = may_use_maxsat and has_maxsat()
        self._loaded: set[Callable[[], object]] = set()

    def load_all(self) -> None:
        """Load all engines now. Later, other threads would search while the clock is stopped."""
        self._load(warm_up_bit_sets)
        self._load(warm_up_symmetry)
        if self._has_maxsat:
            self._load(load_maxsat)

    def close(self, proof: Proof) -> Pausable[None]:
        """Work until the proof is closed, or until no engine can go on. The tree must fit."""
        root = yield from bound_root(proof)
        if root is None:
            return
        running: dict[str, Pausable[None]] = {}
        if root.words.nbytes * self._cover_size(proof) <= self._most_tree_bytes:
            running[TREE] = search_under(root, proof, self._threads)
        waiting = [BIT_SETS] if bit_sets_apply(proof.instance) else []
        waiting += [MAXSAT] if self._has_maxsat and suits_maxsat(proof.instance) else []
        # The least charged engine goes next. A favourite is charged less for the same work.
        charged = dict.fromkeys(running, 0.0)
        may_be_symmetric = TREE in running
        while not proof.closed:
            if charged.get(TREE, math.inf) >= _TREE_ALONE:
                if may_be_symmetric:
                    may_be_symmetric = False
                    if engines := (yield from self._engines_for_symmetry(proof)):
                        # Orbital branching does all that the tree does, in fewer nodes.
                        running, charged = engines, dict.fromkeys(engines, 0.0)
                        proof.forecasts.pop(TREE, None)
                for name in list(waiting):
                    if name == MAXSAT or self._cover_size(proof) <= _MOST_BIT_SET_COVER:
                        waiting.remove(name)
                        running[name] = self._start(name, proof)
                        charged[name] = min(charged.values(), default=0.0)
            if not running:
                return
            name = min(running, key=charged.__getitem__)
            work = next(running[name], None)
            if work is None:
                del running[name], charged[name]
                continue
            charged[name] += work if _is_favourite(name, proof) else work * _FAVOURITE_TURNS
            yield work

    def _engines_for_symmetry(self, proof: Proof) -> Pausable[dict[str, Pausable[None]]]:
        load = partial(self._load, warm_up_symmetry)
        group = yield from find_useful_group(proof.instance, before_kernels=load)
        if group is None:
            return {}
        engines = {ORBITAL: orbital_branching(proof, group, self._threads)}
        if group.n_orbits == 1:
            engines[AVERAGING] = bound_by_averaging(proof, self.close, self._threads)
        return engines

    def _start(self, name: str, proof: Proof) -> Pausable[None]:
        if name == BIT_SETS:
            self._load(warm_up_bit_sets)
            return bit_set_search(proof, self._threads)
        self._load(load_maxsat)
        return core_guided_search(proof)

    def _load(self, loader: Callable[[], object]) -> None:
        if loader not in self._loaded:
            with self._run.off_the_clock():
                loader()
            self._loaded.add(loader)

    @staticmethod
    def _cover_size(proof: Proof) -> int:
        if proof.cover is None:
            return min(proof.upper, proof.instance.n_rows)
        return len(proof.cover)
