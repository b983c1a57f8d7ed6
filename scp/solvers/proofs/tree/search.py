"""The branch-and-bound engine: it bounds the root in rounds, and then searches the tree.

The *full tree* looks for any cover that is cheaper than the best. A *trial tree* looks only for
covers below a lower target, so it ends sooner. When it finds none, the target is a lower bound.
"""

import math
from fractions import Fraction
from functools import partial

from scp.solvers.proofs.proof import TREE, Proof
from scp.solvers.proofs.threads import chunk_for, side_by_side
from scp.solvers.proofs.tree.loop import FOUND_COVER, ROOT_BOUNDED, STACK_FULL
from scp.solvers.proofs.tree.worker import StoredNode, TreeWorker, root_node
from scp.solvers.proofs.trial_targets import TrialTargets
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.pacing import Pausable

# A round on the root is slow if it closes less of the gap than the first share, and also drops
# fewer of the columns than the second. Slow rounds end the work on the root.
_ROOT_GAIN, _ROOT_SHRINKAGE = 0.02, 0.07
_COLUMNS_PER_SLOW_ROUND = 1000  # a root gets one more slow round for each so many columns
_LEAST_PACE = 0.04
_LEAST_ROOT_STEP, _MOST_ROOT_STEP = 0.25, 2.0
# The full tree has this much work to itself, which is enough for most small instances.
_HEAD_START = 8_000_000
# A trial's target is chosen so that it should take this many times the work of the one before.
_TRIAL_GROWTH = 5
# A full tree that should end within this many times the work so far is within reach.
_REACH = 25
# A full tree within reach gets this many times the trials' work. Otherwise it is the reverse.
_MAJOR_SHARE = 8


def branch_and_bound(proof: Proof, threads: int = 1, raise_bound: bool = True) -> Pausable[None]:
    """Close the proof. It returns without that only if the tree outgrows its memory.

    Without ``raise_bound`` it is a little quicker, but the bound stays the root's until the end.
    """
    root = yield from bound_root(proof)
    if root is not None and raise_bound:
        yield from search_under(root, proof, threads)
    elif root is not None:
        tree = _Tree(root, proof, proof.upper, threads)
        while not (proof.closed or tree.out_of_memory):
            yield tree.advance()


def bound_root(proof: Proof) -> Pausable[StoredNode | None]:
    """Raise the bound to about the LP's. Give what is left to search, or None if nothing is."""
    worker = TreeWorker(proof.instance, proof.costs)
    worker.receive(root_node(proof.instance))
    best, n_columns, slow_rounds = Fraction(0), proof.instance.n_columns, 0
    while not (proof.closed or worker.idle):
        worker.set_cutoff(proof.upper - 1)
        before = int(worker.status["work"])
        event = worker.explore(chunk_for([worker]))
        yield int(worker.status["work"]) - before
        if event == STACK_FULL:
            return None
        if event == FOUND_COVER:
            proof.offer(worker.found_cover)
        elif event == ROOT_BOUNDED and not worker.idle:
            bound, root = worker.root_bound, worker.top_node
            proof.raise_lower(proof.costs.at_least(bound))
            gap = (proof.upper - 1) * proof.costs.grain - bound
            shrinkage = 1 - int(root["n_columns"][0]) / n_columns
            is_slow = bound - best <= gap * Fraction(_ROOT_GAIN) and shrinkage < _ROOT_SHRINKAGE
            # Many columns that are nearly alike, as in crew schedules, call for shorter steps.
            if worker.overshot and root["pace"][0] > _LEAST_PACE:
                root["pace"] /= 2
            else:
                slow_rounds += is_slow
            best, n_columns = max(best, bound), int(root["n_columns"][0])
            root["root_step"] = min(max(root["root_step"][0], _LEAST_ROOT_STEP), _MOST_ROOT_STEP)
            if slow_rounds > n_columns // _COLUMNS_PER_SLOW_ROUND:
                root["root_step"] = 0
                proof.nodes += 1
                return worker.give_oldest()
    proof.nodes += 1
    proof.raise_lower(proof.upper)
    return None


def search_under(root: StoredNode, proof: Proof, threads: int = 1) -> Pausable[None]:
    """Search the full tree, and beside it smaller *trial* trees that prove ever higher bounds.

    The full tree is searched depth first, so on its own it would raise no bound until it ended.
    """
    full, trials = _Tree(root, proof, proof.upper, threads), _Trials(root, proof, threads)
    credit, proof.forecasts[TREE] = 0.0, math.inf
    while not (proof.closed or full.out_of_memory):
        if full.work < _HEAD_START or credit <= 0 or not trials.are_useful:
            work = full.advance()
            within_reach = trials.targets.forecast < _REACH * (full.work + trials.work)
            if full.work >= _HEAD_START and trials.are_useful:
                credit += work / _MAJOR_SHARE if within_reach else work * _MAJOR_SHARE
        else:
            work = trials.advance()
            credit -= work
        if trials.are_useful or trials.targets.forecast < math.inf:
            proof.forecasts[TREE] = max(trials.targets.forecast - full.work, full.work)
        else:
            proof.forecasts[TREE] = full.forecast
        yield work
    del proof.forecasts[TREE]


class _Tree:
    """A search for covers that cost less than ``target`` grains, shared among workers."""

    def __init__(self, root: StoredNode, proof: Proof, target: int, threads: int) -> None:
        self._proof, self._threads = proof, threads
        self._workers = [TreeWorker(proof.instance, proof.costs)]
        self._workers[0].receive(root)
        self.target = target
        self.work = 0
        self.out_of_memory = False

    @property
    def exhausted(self) -> bool:
        return all(worker.idle for worker in self._workers)

    @property
    def forecast(self) -> float:
        """A guess at the work left, from the share of the tree that is still to be searched."""
        left = sum(worker.size_left for worker in self._workers)
        return self.work * left / max(1 - left, 1e-9)

    def advance(self) -> int:
        """Work for a chunk, and say how much work that was for one thread."""
        proof = self._proof
        self._share_nodes()
        busy = [worker for worker in self._workers if not worker.idle]
        cutoff = min(self.target, proof.upper) - 1
        outcomes = side_by_side(partial(self._explore, cutoff, chunk_for(busy)), busy)
        for cover, work, nodes in outcomes:
            self.work, proof.nodes = self.work + work, proof.nodes + nodes
            if cover is not None:
                proof.offer(cover)
        if self.exhausted:
            proof.raise_lower(min(self.target, proof.upper))
        return max(work for _, work, _ in outcomes)

    def _explore(
        self, cutoff: int, chunk: int, worker: TreeWorker
    ) -> tuple[Array | None, int, int]:
        work, nodes = int(worker.status["work"]), int(worker.status["nodes"])
        worker.set_cutoff(cutoff)
        event = worker.explore(chunk)
        self.out_of_memory |= event == STACK_FULL
        cover = worker.found_cover if event == FOUND_COVER else None
        return cover, int(worker.status["work"]) - work, int(worker.status["nodes"]) - nodes

    def _share_nodes(self) -> None:
        workers = self._workers
        for number in range(self._threads):
            if number < len(workers) and not workers[number].idle:
                continue
            donor = max(workers, key=lambda worker: int(worker.status["waiting"]))
            if donor.status["waiting"] < 2:
                return
            if number == len(workers):
                workers.append(TreeWorker(self._proof.instance, self._proof.costs))
            workers[number].receive(donor.give_oldest())


class _Trials:
    """Trial trees with rising targets. The growth of their work predicts the full tree's."""

    def __init__(self, root: StoredNode, proof: Proof, threads: int) -> None:
        self._root, self._proof, self._threads = root, proof, threads
        self._tree: _Tree | None = None
        self.targets = TrialTargets(proof, _TRIAL_GROWTH)
        self.work = 0

    @property
    def are_useful(self) -> bool:
        if self._tree is not None:
            return self._tree.target < self._proof.upper and not self._tree.out_of_memory
        return self.targets.next_target < self._proof.upper

    def advance(self) -> int:
        proof = self._proof
        if self._tree is None:
            self._tree = _Tree(self._root, proof, self.targets.next_target, self._threads)
        tree, before = self._tree, self._tree.work
        work = tree.advance()
        self.work += tree.work - before
        if tree.exhausted:
            self.targets.learn(tree.target, tree.work)
            self._tree = None
        return work
