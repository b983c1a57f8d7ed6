"""The pair-swap kernel against scores recomputed from the chosen columns."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba import njit

from scp.instance import as_csr
from scp.solvers.toolkit.pacing import finish
from scp.solvers.toolkit.randomness import seeded
from scp.solvers.toolkit.sparse import matrix_of
from scp.solvers.weighting import pair_state as names
from scp.solvers.weighting.pair_state import MOST_CANDIDATES, new_pair_state
from scp.solvers.weighting.pair_steps import NO_SWAP, best_swap, search_pairs
from scp.solvers.weighting.state import NEVER
from tests.helpers import brute_force, instances, random_instance


@njit
def swap_for(matrix, state, row, random):
    return best_swap(matrix, state, row, random)


class Stepper:
    def __init__(self, instance, seed, masked):
        self.instance, self.random = instance, seeded(seed)
        self.state = finish(new_pair_state(instance, 2, np.arange(instance.n_columns), masked))

    def run(self, steps, chunk=NEVER):
        counts = self.state.counts
        last = int(counts[names.STEPS]) + steps
        while counts[names.STEPS] < last:
            last_work = int(counts[names.WORK]) + chunk
            search_pairs(matrix_of(self.instance), self.state, self.random, last, last_work, 0)
        return self

    def check(self):
        state, matrix = self.state, as_csr(self.instance).astype(np.int64)
        coverers, weights = matrix @ state.chosen, state.rows["weight"]
        chosen = np.flatnonzero(state.chosen)
        assert sorted(state.members[: state.counts[names.SIZE]]) == chosen.tolist()
        assert state.coverers.tolist() == coverers.tolist()
        uncovered = state.uncovered[: state.counts[names.UNCOVERED]]
        assert sorted(uncovered) == np.flatnonzero(coverers == 0).tolist()
        assert state.columns["gain"].tolist() == ((weights * (coverers == 0)) @ matrix).tolist()
        losses = (weights * (coverers == 1)) @ matrix
        assert state.columns["loss"][chosen].tolist() == losses[chosen].tolist()
        assert not state.columns["relief"].any()
        assert (matrix @ state.best).all()
        assert state.best.sum() == state.counts[names.BEST_SIZE]


@given(instances(max_rows=14, max_columns=12, costs=("unit",)), st.integers(0, 99), st.booleans())
def test_scores_stay_true_and_the_optimum_is_found(instance, seed, masked):
    stepper = Stepper(instance, seed, masked)
    for steps in (1, 5, 20, 500):
        stepper.run(steps).check()
    assert stepper.state.best.sum() == brute_force(instance)


def test_the_search_moves_to_another_cover_and_keeps_its_weights():
    instance = random_instance(1, 300, 100, 4)
    cover = np.flatnonzero(Stepper(instance, 2, False).run(3000).state.best)
    state = (stepper := Stepper(instance, 1, False).run(40)).state
    weights = state.rows["weight"].copy()
    names.move_to(state, cover)
    while state.counts[names.WAITING]:
        last_work = int(state.counts[names.WORK]) + 1
        search_pairs(matrix_of(instance), state, stepper.random, NEVER, last_work, 0)
    assert np.flatnonzero(state.chosen).tolist() == cover.tolist()
    assert state.rows["weight"].tolist() == weights.tolist()
    state.counts[names.BEST_SIZE] += 1  # so that it saves that cover as its own
    stepper.run(30).check()


@pytest.mark.parametrize("per_row", [3, 8, 20])
def test_the_swap_is_the_best_of_all_pairs_that_a_step_may_make(per_row):
    instance = random_instance(per_row, 150, 60, per_row)
    stepper, matrix = Stepper(instance, 1, masked=False), as_csr(instance).toarray().astype(int)
    state, compared = stepper.state, 0
    for _ in range(40):
        stepper.run(7)
        coverers, weights = matrix @ state.chosen, state.rows["weight"]
        flipped = state.columns["flipped"]
        free = (flipped == 0) | (flipped < state.counts[names.STEPS] - 1)
        for row in np.flatnonzero(coverers == 0)[:1]:
            change, old, new = swap_for(matrix_of(instance), state, row, stepper.random)
            allowed = [column for column in instance.row(row) if free[column]]
            listed = state.candidates[: min(len(allowed), MOST_CANDIDATES)]
            gains = state.columns["gain"]
            assert sorted(gains[listed]) == sorted(gains[allowed])[-MOST_CANDIDATES:]
            changes = {
                (u, v): weights @ (coverers - matrix[:, u] + matrix[:, v] == 0)
                - weights @ (coverers == 0)
                for v in listed
                for u in np.flatnonzero(state.chosen & free)
                if u == state.counts[names.WEAKEST]
                or (matrix[:, u] * matrix[:, v])[coverers == 1].any()
            }
            assert (
                change == min(changes.values(), default=NO_SWAP) == changes.get((old, new), NO_SWAP)
            )
            compared += bool(changes)
    assert compared > 20


def test_neither_masks_nor_chunks_change_the_search():
    instance = random_instance(1, 2000, 100, 6)  # columns of two mask words
    plain = Stepper(instance, 1, masked=False).run(2000)
    masked = Stepper(instance, 1, masked=True).run(2000, chunk=900)
    assert np.array_equal(plain.state.members, masked.state.members)
    masked.check()


def test_weights_stop_at_their_cap():
    stepper = Stepper(random_instance(1, 60, 40, 3), 1, masked=False)
    stepper.state.counts[names.WEIGHT_CAP] = 5
    stepper.run(2000).check()
    assert stepper.state.rows["weight"].max() == 5
