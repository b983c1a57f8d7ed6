"""The branch-and-bound engine: it bounds the root in rounds, and then searches the tree.

The *full tree* looks for any cover that is cheaper than the best. A *trial tree* looks only for
covers below a lower target, so it ends sooner. When it finds none, the target is a lower bound.
"""

import math
from fractions import Fraction
from typing import NamedTuple

from scp.solvers.proofs.proof import TREE, Proof, TreeOutlook
from scp.solvers.proofs.threads import chunk_for
from scp.solvers.proofs.tree.loop import FOUND_COVER, ROOT_BOUNDED, STACK_FULL
from scp.solvers.proofs.tree.nodes import StoredNode, root_node
from scp.solvers.proofs.tree.spreading import Crew, SpreadTree
from scp.solvers.proofs.tree.state import LEAST_PACE
from scp.solvers.proofs.tree.tree import SavedTree, Tree
from scp.solvers.proofs.tree.worker import TreeWorker
from scp.solvers.proofs.trial_targets import TrialRecord, TrialTargets
from scp.solvers.toolkit.pacing import Pausable

# A round on the root is slow if it closes less of the gap than the first share, and also drops
# fewer of the columns than the second. Slow rounds end the work on the root.
_ROOT_GAIN, _ROOT_SHRINKAGE = 0.02, 0.07
_COLUMNS_PER_SLOW_ROUND = 1000  # a root gets one more slow round for each so many columns
_LEAST_ROOT_STEP, _MOST_ROOT_STEP = 0.25, 2.0
# The full tree has this much work to itself, which is enough for most small instances.
_HEAD_START = 8_000_000
# A trial's target is chosen so that it should take this many times the work of the one before.
_TRIAL_GROWTH = 5
# A full tree that should end within this many times the work so far is within reach.
_REACH = 25
# A full tree within reach gets this many times the trials' work. Otherwise it is the reverse.
_MAJOR_SHARE = 8
_LEAST_TELLING_SHARE = 0.01  # of a tree; less says nothing of the rest


def branch_and_bound(proof: Proof, threads: int = 1, raise_bound: bool = True) -> Pausable[None]:
    """Close the proof. It returns without that only if the tree outgrows its memory.

    Without ``raise_bound`` it is a little quicker, but the bound stays the root's until the end.
    """
    root = yield from bound_root(proof)
    if root is not None and raise_bound:
        yield from search_under(root, proof, threads)
    elif root is not None:
        tree = Tree(proof, threads, SavedTree(proof.upper, 0, [])).plant(root)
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
            proof.raise_root_lower(proof.costs.at_least(bound))
            gap = (proof.upper - 1) * proof.costs.grain - bound
            shrinkage = 1 - int(root["n_columns"][0]) / n_columns
            is_slow = bound - best <= gap * Fraction(_ROOT_GAIN) and shrinkage < _ROOT_SHRINKAGE
            # Many columns that are nearly alike, as in crew schedules, call for shorter steps.
            if worker.overshot and root["pace"][0] > LEAST_PACE:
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


def search_under(
    root: StoredNode, proof: Proof, threads: int = 1, crew: Crew | None = None
) -> Pausable[None]:
    """Search the full tree, and beside it smaller *trial* trees that prove ever higher bounds.

    The full tree is searched depth first, so on its own it would raise no bound until it ended.
    If the proof has saved trees, the search goes on with those.
    """
    search, proof.forecasts[TREE] = _Search(root, proof, threads, crew), math.inf
    if saved := proof.saved_trees():
        search.restore(saved)
    proof.saved_trees, proof.tree_outlook = search.saved, search.outlook
    while not (proof.closed or search.full.out_of_memory):
        if not search.is_outdated:
            work = search.advance()
            proof.forecasts[TREE] = search.forecast
            yield work
        elif better_root := (yield from bound_root(proof)):
            search = _Search(better_root, proof, threads, crew)
            proof.saved_trees, proof.tree_outlook = search.saved, search.outlook
        else:
            break
    proof.saved_trees, proof.tree_outlook = lambda: None, TreeOutlook  # frees the stacks
    del proof.forecasts[TREE]


class SavedSearch(NamedTuple):
    first_bounds: tuple[int, int]
    full: SavedTree
    trial: SavedTree | None
    trial_work: int
    """That of the trials that have ended."""
    targets: TrialRecord


class _Search:
    """The full tree, and trials with rising targets. The growth of their work predicts its own."""

    def __init__(self, root: StoredNode, proof: Proof, threads: int, crew: Crew | None) -> None:
        self._root, self._proof, self._threads, self._crew = root, proof, threads, crew
        self._first_bounds = proof.lower, proof.upper
        self.full = self._tree(SavedTree(proof.upper, 0, [])).plant(root)
        self._trial: Tree | None = None
        self._targets = TrialTargets(proof, _TRIAL_GROWTH)
        self._ended_work, self._credit = 0, 0.0

    def saved(self) -> SavedSearch:
        trial = self._trial.saved() if self._trial else None
        return SavedSearch(
            self._first_bounds, self.full.saved(), trial, self._ended_work, self._targets.record
        )

    def restore(self, saved: SavedSearch) -> None:
        if saved.full.target >= self._proof.upper and saved.full.subtrees:
            self._first_bounds, self._ended_work = saved.first_bounds, saved.trial_work
            self.full, self._targets.record = self._tree(saved.full), saved.targets
            self._trial = self._tree(saved.trial) if saved.trial else None

    @property
    def is_outdated(self) -> bool:
        """Whether the cover has improved so much that a new root would give a far smaller tree."""
        lower, upper = self._first_bounds
        gap_has_halved = 2 * (self._proof.upper - lower) <= upper - lower
        is_tried = self._trial is not None and self._trial.target >= self._proof.upper
        return gap_has_halved and not is_tried and self.full.share_left > 0.5

    @property
    def forecast(self) -> float:
        """A guess at the work that is left, as the threads here would feel it."""
        work, by_trials = self.full.work, self._targets.forecast
        if self._trials_are_useful or by_trials < math.inf:
            left = max(by_trials - work, work)
        else:
            left = self.full.forecast
        return left / max(self._crew.slots / self._threads, 1) if self._crew else left

    def outlook(self) -> TreeOutlook:
        """Early on the trials forecast too little work, and the share done too much. Blend them."""
        done, left = 1 - self.full.share_left, self.full.forecast
        if (by_trials := self._targets.forecast) < math.inf:
            weight = max(0.5 - done, 0)
            left = left ** (1 - weight) * max(by_trials - self.full.work, self.full.work) ** weight
        elif done < _LEAST_TELLING_SHARE:
            left = math.inf
        return TreeOutlook(done, left)

    def advance(self) -> int:
        self._review_trial()
        full, full_work, trial_work = self.full, self.full.work, self._trial_work
        if full.work < _HEAD_START or self._credit <= 0 or not self._trials_are_useful:
            work = full.advance()
        else:
            if self._trial is None:
                start = SavedTree(self._targets.next_target, 0, [])
                self._trial = self._tree(start).plant(self._root)
            work = self._trial.advance()
        self._credit -= self._trial_work - trial_work
        if full.work >= _HEAD_START and self._trials_are_useful:
            within_reach = self._targets.forecast < _REACH * (full.work + self._trial_work)
            rate = 1 / _MAJOR_SHARE if within_reach else _MAJOR_SHARE
            self._credit += (full.work - full_work) * rate
        self._review_trial()
        return work

    @property
    def _trial_work(self) -> int:
        return self._ended_work + (self._trial.work if self._trial else 0)

    @property
    def _trials_are_useful(self) -> bool:
        if self._trial is not None:
            return not self._trial.out_of_memory
        return self._targets.next_target < self._proof.upper

    def _review_trial(self) -> None:
        trial, proof = self._trial, self._proof
        if trial is None:
            return
        if trial.target >= proof.upper:  # a better cover has made it a full tree
            if trial.share_left < self.full.share_left and not trial.out_of_memory:
                self.full, self._first_bounds = trial, (self._first_bounds[0], trial.target)
        elif trial.exhausted:
            self._targets.learn(trial.target, trial.work)
        elif trial.target > proof.lower:  # or else another engine was quicker
            return
        self._ended_work, self._trial = self._trial_work, None

    def _tree(self, start: SavedTree) -> Tree:
        if self._crew is None:
            return Tree(self._proof, self._threads, start)
        return SpreadTree(self._proof, self._threads, start, self._crew)
