"""A sample of the kill trials, and the faults that they must notice."""

from collections import Counter

import numpy as np
import pytest

from benchmarks.kill_trials import in_miniature, kill_trial, trial_instance
from scp.solvers.proofs.proof import Proof
from scp.solvers.proofs.tree.nodes import as_node, as_subtree
from scp.solvers.proofs.tree.search import bound_root
from scp.solvers.proofs.tree.spreading import Errand, SpreadTree, run_errand
from scp.solvers.proofs.tree.worker import TreeWorker
from scp.solvers.toolkit.pacing import finish


@pytest.mark.parametrize("has_crew", [False, True])
def test_a_proof_that_is_killed_again_and_again_ends_at_the_optimum(has_crew, tmp_path):
    tally = sum((kill_trial(seed, tmp_path, has_crew) for seed in range(4)), Counter())
    assert tally["kills"] > 8
    assert (tally["lost errands"] > 12) == has_crew


def test_the_trials_notice_a_subtree_that_a_save_drops(tmp_path, monkeypatch):
    whole = TreeWorker.open_subtrees
    monkeypatch.setattr(TreeWorker, "open_subtrees", lambda worker: whole(worker)[1:])
    with pytest.raises(AssertionError, match="a lost subtree|a false bound"):  # noqa: RUF043
        for seed in range(6):
            kill_trial(seed, tmp_path, has_crew=False)


def test_the_trials_notice_an_errand_that_is_not_taken_back(tmp_path, monkeypatch):
    take_back = SpreadTree._take_back

    def forgetting(tree, number, report):
        tree._away[number] = []
        take_back(tree, number, report)

    monkeypatch.setattr(SpreadTree, "_take_back", forgetting)
    with pytest.raises(AssertionError, match="a lost subtree|a false bound"):  # noqa: RUF043
        for seed in range(6):
            kill_trial(seed, tmp_path, has_crew=True)


def test_a_subtree_gives_back_the_kernels_node_word_for_word():
    instance = trial_instance(1)
    proof = Proof(instance)
    worker = TreeWorker(instance, proof.costs)
    worker.receive(finish(bound_root(proof)))
    worker.set_cutoff(proof.upper - 1)
    worker.explore(10**6)
    assert worker.status["waiting"] > 20
    while worker.status["waiting"]:
        node = worker.give_oldest()
        rebuilt = as_node(instance, as_subtree(node.header[0], node.words))
        assert np.array_equal(rebuilt.words, node.words)


def test_errands_search_no_subtree_twice():
    """With a fixed cutoff, no two open subtrees may share a cover, and the least errand gains."""
    instance = trial_instance(3)
    root = finish(bound_root(Proof(instance)))
    whole = [as_subtree(root.header[0], root.words)]
    optimum = Proof(instance, run_errand(instance, Errand(whole, 10**7 // 9, 10**12)).cover).upper
    unbroken = run_errand(instance, Errand(whole, optimum, 10**12))
    left, work = whole, 0
    with in_miniature():
        while left:
            left, cover, done, _, _ = run_errand(instance, Errand(left, optimum, 1))
            work += done
            assert cover is None
            sets = [
                ({*one.taken.tolist()}, {*one.taken.tolist(), *one.free.tolist()}) for one in left
            ]
            for number, (taken, allowed) in enumerate(sets):
                assert not any(taken | other <= allowed & its for other, its in sets[:number])
    assert unbroken.work / 2 < work < 3 * unbroken.work
