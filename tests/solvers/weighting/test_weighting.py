"""The row-weighting kernel against scores recomputed from the chosen columns."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba import njit

from scp.instance import as_csr
from scp.solvers.settings.searching import WeightSchedule
from scp.solvers.toolkit.pacing import finish
from scp.solvers.toolkit.randomness import seeded
from scp.solvers.toolkit.sparse import matrix_of
from scp.solvers.toolkit.whole_costs import whole_costs
from scp.solvers.weighting import state as names
from scp.solvers.weighting.overlaps import sum_lane_gains, take_best_lane, with_table
from scp.solvers.weighting.renewal import renew
from scp.solvers.weighting.searches import SingleFlips
from scp.solvers.weighting.state import EMPTY, NEVER, best_cover, new_state
from scp.solvers.weighting.steps import NEAR_OVERFLOW, search
from tests.helpers import instances, random_instance


@njit
def lane_gains(state, row):
    sum_lane_gains(state, row)


@njit
def best_lane(state, row, random):
    return take_best_lane(state, row, random)


class Stepper:
    def __init__(self, instance, seed, weight=2, raised_rows=3, **counts):
        costs = whole_costs(instance)
        self.instance, self.random, self.renewals = instance, seeded(seed), 0
        self.state = new_state(instance, costs, 1 / costs, weight, raised_rows, np.zeros(0))
        for name, value in counts.items():
            self.state.counts[getattr(names, name)] = value

    def run(self, steps, chunk=NEVER):
        counts, matrix = self.state.counts, matrix_of(self.instance)
        last = int(counts[names.STEPS]) + steps
        while counts[names.STEPS] < last:
            last_work = int(counts[names.WORK]) + chunk
            if search(matrix, self.state, self.random, last, last_work, 0) == NEAR_OVERFLOW:
                renew(self.instance, self.state)
                self.renewals += 1
        return self

    def check(self):
        state, matrix = self.state, as_csr(self.instance).astype(np.int64)
        slots = np.flatnonzero(state.members != EMPTY)
        chosen = state.members[slots]
        coverers = matrix[:, chosen].sum(axis=1)
        weights = state.rows["weight"].astype(np.int64)
        assert len(set(chosen)) == len(chosen)
        assert state.rows["coverers"].tolist() == coverers.tolist()
        uncovered = state.uncovered[: state.counts[names.UNCOVERED]]
        assert sorted(uncovered) == np.flatnonzero(coverers == 0).tolist()
        gains = (weights * (coverers == 0)) @ matrix
        if len(state.overlaps):
            for row in uncovered:
                lane_gains(state, row)
                columns = self.instance.row(row)
                assert state.lane_gains[: len(columns)].tolist() == gains[columns].tolist()
                values = gains[columns] * state.columns["inverse_cost"][columns].astype(float)
                lane = best_lane(state, row, self.random)
                assert values[lane] == pytest.approx(values.max(), rel=1e-6, abs=0)
        else:
            assert state.gains.tolist() == gains.tolist()
        assert (
            state.losses[slots].tolist() == ((weights * (coverers == 1)) @ matrix)[chosen].tolist()
        )
        assert state.counts[names.COST] == state.costs[chosen].sum()
        assert len(self.instance.uncovered_rows(best_cover(state))) == 0
        assert state.costs[best_cover(state)].sum() == state.counts[names.BEST_COST]


@given(instances(max_rows=14, max_columns=14), st.integers(0, 1000))
def test_incremental_scores_equal_recomputed_ones(instance, seed):
    stepper = Stepper(instance, seed)
    for _ in range(6):
        stepper.run(7).check()


@pytest.mark.parametrize("most_cost", [1, 20])
@pytest.mark.parametrize("n_rows", [60, 600, 6000])
def test_the_tree_drops_the_same_columns_as_a_sweep(n_rows, most_cost):
    instance = random_instance(n_rows, n_rows, n_rows // 2, 3, most_cost)
    swept = Stepper(instance, 1, MOST_SWEPT=2048).run(3000)
    in_tree = Stepper(instance, 1, MOST_SWEPT=0).run(3000)
    assert not swept.state.counts[names.FIRST_LEAF]
    assert in_tree.state.counts[names.FIRST_LEAF]
    assert np.array_equal(in_tree.state.members, swept.state.members)
    in_tree.check()


@pytest.mark.parametrize("per_row", [30, 64, 65, 200])
@pytest.mark.parametrize("most_cost", [1, 20])
def test_the_table_gives_the_true_gains(per_row, most_cost):
    instance = random_instance(per_row, 70, 900, per_row, most_cost)
    stepper = Stepper(instance, 1, WEIGHT_CAP=20).run(20)
    stepper.state = finish(with_table(instance, stepper.state))
    for _ in range(20):
        stepper.run(25).check()


def test_a_step_drops_the_least_loss_per_cost_sparing_the_two_newest():
    stepper = Stepper(random_instance(3, 80, 60, 4, 9), 1).run(20)
    state, drops = stepper.state, 0
    for _ in range(300):
        slots = np.flatnonzero(state.members != EMPTY)
        spared = state.counts[[names.NEWEST, names.SECOND_NEWEST]]
        ratios = {s: state.losses[s] / state.costs[state.members[s]] for s in slots}
        least = min(ratio for slot, ratio in ratios.items() if slot not in spared)
        # One unit of work is one flip.
        work = int(state.counts[names.WORK]) + 1
        search(matrix_of(stepper.instance), state, stepper.random, NEVER, work, 0)
        for slot in slots[state.members[slots] == EMPTY]:
            drops += 1
            assert slot not in spared
            assert ratios[slot] == pytest.approx(least, rel=1e-5, abs=0)
    assert drops > 100


def test_where_the_chunks_end_changes_nothing():
    instance = random_instance(2, 100, 150, 5, 30)
    whole, chunked = Stepper(instance, 1).run(2000), Stepper(instance, 1).run(2000, chunk=700)
    assert np.array_equal(whole.state.members, chunked.state.members)


@pytest.mark.parametrize("most_swept", [0, 2048])
@pytest.mark.parametrize("limit", [{"WEIGHT_CAP": 12}, {"CLOCK_LIMIT": 300}])
def test_weights_and_the_clock_are_renewed_at_their_limits(limit, most_swept):
    stepper = Stepper(random_instance(4, 200, 150, 3), 1, MOST_SWEPT=most_swept, **limit)
    for _ in range(30):
        state = stepper.run(100).state
        stepper.check()
        assert state.rows["weight"].max() <= state.counts[names.WEIGHT_CAP]
        assert state.counts[names.CLOCK] <= state.counts[names.CLOCK_LIMIT]
        slots = np.flatnonzero(state.members != EMPTY)
        tagged = state.tags[slots] >> names.LANE_BITS & (1 << names.CLOCK_BITS) - 1
        assert tagged.tolist() == state.columns["changed"][state.members[slots]].tolist()
    assert stepper.renewals > 5


def test_scores_fit_32_bits_with_every_weight_at_its_cap():
    instance = random_instance(5, 40, 12, 3)
    stepper = Stepper(instance, 1)
    cap = stepper.state.counts[names.WEIGHT_CAP]
    stepper.state.rows["weight"] = cap
    stepper.state.gains[:] = np.diff(instance.column_starts) * cap
    stepper.run(50).check()
    assert stepper.renewals == 1


@pytest.mark.parametrize("n_rows", [300, 6000])
def test_the_search_moves_to_another_cover_with_true_scores(n_rows):
    instance = random_instance(1, n_rows, n_rows, 4, 9)
    costs, stepper = whole_costs(instance), Stepper(instance, 1)
    cover = best_cover(Stepper(instance, 2).run(20_000).state)
    flips = SingleFlips(instance, costs, WeightSchedule(2, 3), np.arange(0))
    flips.advance(stepper.random, 30, NEVER, 0)
    flips.move_to(cover)
    assert flips.best_cost == costs[cover].sum()
    flips.aim_below(flips.best_cost + 1)  # so that it saves that cover as its own
    flips.advance(stepper.random, 1, NEVER, NEVER)
    assert sorted(flips.best_cover()) == sorted(cover)
    stepper.state = flips._state
    stepper.run(200).check()
