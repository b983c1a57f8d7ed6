"""Proofs that are killed again and again, and whose workers fail: python -m benchmarks.kill_trials

Each starts from the cover of all columns, goes through a real checkpoint file, and must end at the
optimum of an unbroken proof. Kills and workers are simulated, so that a seed fixes a trial.
"""

import argparse
import math
import random
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from unittest import mock

import numpy as np

from scp.instance import Instance, from_rows
from scp.long_proofs.checkpoint import Checkpoint, Standing
from scp.solvers.proofs import threads
from scp.solvers.proofs.ledger import Ledger
from scp.solvers.proofs.proof import Proof
from scp.solvers.proofs.tree import search, spreading
from scp.solvers.proofs.tree.spreading import Errand, Report, run_errand
from scp.solvers.toolkit.pacing import Pausable, finish


class FickleCrew:
    """Workers come and go, lose a third of their errands, and answer in any order."""

    def __init__(self, rng: random.Random, tally: Counter[str]) -> None:
        self._rng, self._tally, self.slots = rng, tally, 2
        self._sent: list[tuple[Instance, Errand, Callable[[Report | None], None]]] = []

    @property
    def room(self) -> int:
        return max(2 * self.slots - len(self._sent), 0)

    def send(
        self, instance: Instance, errand: Errand, on_end: Callable[[Report | None], None]
    ) -> None:
        self._sent.append((instance, errand, on_end))

    def collect(self, wait: bool) -> None:
        rng = self._rng
        if rng.random() < 0.2:
            self.slots = rng.randrange(5)
        if self._sent and rng.random() < 0.8:
            instance, errand, on_end = self._sent.pop(rng.randrange(len(self._sent)))
            is_lost = rng.random() < 1 / 3
            self._tally["lost errands" if is_lost else "errands"] += 1
            on_end(None if is_lost else run_errand(instance, errand))


@contextmanager
def in_miniature() -> Iterator[None]:
    """Make pauses, errands and trial trees so short that a small proof has many of each."""
    with (
        mock.patch.multiple(threads, _CHUNK_ALONE=60_000, _CHUNK_TOGETHER=60_000),
        mock.patch.multiple(spreading, _WORK_AT_HOME=0, _LEAST_WORK=100_000),
        mock.patch.multiple(search, _HEAD_START=0),
    ):
        yield


def trial_instance(seed: int) -> Instance:
    """With odd seeds the optimum is as a rule unique, so that a lost subtree cannot hide."""
    rng, n_rows, n_columns, per_row = np.random.default_rng(seed), 80, 160, 9
    rows = np.concatenate([rng.choice(n_columns, per_row, replace=False) for _ in range(n_rows)])
    costs = rng.integers(10_000, 12_000, n_columns) if seed % 2 else None
    return from_rows(np.arange(n_rows + 1) * per_row, rows, n_columns, costs)


def _work(proof: Proof, n_threads: int, crew: FickleCrew | None) -> Pausable[None]:
    if root := (yield from search.bound_root(proof)):
        yield 0
        yield from search.search_under(root, proof, n_threads, crew)


def kill_trial(seed: int, folder: Path, has_crew: bool) -> Counter[str]:
    """Raise AssertionError if the proof goes wrong. Give a count of the mishaps."""
    instance, rng, tally = trial_instance(seed), random.Random(seed), Counter[str]()
    unbroken = Proof(instance)
    finish(search.branch_and_bound(unbroken))
    checkpoint = Checkpoint(Path(tempfile.mkdtemp(dir=folder)), instance)
    with in_miniature():
        while True:
            earlier = checkpoint.read()
            proof = Proof(instance, np.arange(instance.n_columns))
            ledger = Ledger(earlier.components if earlier else {})
            ledger.enter(proof)
            _check(proof, unbroken)
            if proof.closed:
                return tally
            pauses = _work(proof, rng.randint(1, 3), FickleCrew(rng, tally) if has_crew else None)
            while next(pauses, 0):  # the root, which every run bounds anew
                pass
            for _ in islice(pauses, rng.randrange(100)):
                _check(proof, unbroken)
            if rng.random() < 0.8:  # or else the kill comes before the save
                checkpoint.write(Standing(0, None, None, False, ledger.saved()))
            tally["kills"] += 1


def _check(proof: Proof, unbroken: Proof) -> None:
    """Every cover that is still wanted must lie in an open subtree. Try the optimal one."""
    assert proof.lower <= unbroken.upper <= proof.upper, "a false bound"
    assert proof.cover is not None
    assert unbroken.cover is not None
    assert len(proof.instance.uncovered_rows(proof.cover)) == 0, "a false cover"
    optimal, saved = set(unbroken.cover.tolist()), proof.saved_trees()
    for tree in (saved.full, saved.trial) if saved else ():
        if tree is not None and tree.target > unbroken.upper:
            assert any(
                optimal.issuperset(taken := one.taken.tolist())
                and optimal <= {*taken, *one.free.tolist()}
                for one in tree.subtrees
            ), "a lost subtree"
    if saved and (done := proof.tree_outlook().share_done):
        size = sum(one.size for one in saved.full.subtrees)
        assert math.isclose(done + size, 1, abs_tol=1e-12), "a lost subtree"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=300, help="of each kind")
    trials = parser.parse_args().trials
    for has_crew in False, True:
        with tempfile.TemporaryDirectory() as folder:
            tallies = (kill_trial(seed, Path(folder), has_crew) for seed in range(trials))
            total = sum(tallies, Counter[str]())
        mishaps = ", ".join(f"{count:,} {name}" for name, count in sorted(total.items()))
        print(f"{trials} proofs ended at the optimum, after {mishaps}", flush=True)


if __name__ == "__main__":
    main()
