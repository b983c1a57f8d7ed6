"""Beliefs, route pools, patches, refinement and teamwork."""

import numpy as np
import pytest
from hypothesis import given

import scp
from scp.library.generators import generate
from scp.solvers import beliefs
from scp.solvers.beliefs import believed_cover
from scp.solvers.bounds.relaxation import Relaxation
from scp.solvers.methods.bound import is_route_pool
from scp.solvers.methods.patches import Patches
from scp.solvers.methods.refinement import refined
from scp.solvers.methods.teamwork import Team
from scp.solvers.settings import DEFAULTS
from scp.solvers.toolkit.incumbent import Best, Incumbent
from scp.solvers.toolkit.pacing import finish
from scp.solvers.toolkit.randomness import seeded
from scp.solvers.toolkit.sparse import matrix_of
from tests.helpers import build, instances, random_instance
from tests.solvers.portfolio.helpers import context_for


def believed(instance, sweeps=60):
    return finish(believed_cover(instance, 8 * instance.costs, sweeps, seeded(1)))


def relaxed(instance):
    relaxation = Relaxation(instance)
    finish(relaxation.improve())
    return relaxation


@given(instances(max_rows=14, max_columns=14))
def test_beliefs_give_a_minimal_cover(instance):
    cover = set(believed(instance, 5).tolist())
    assert len(instance.uncovered_rows(cover)) == 0
    assert all(len(instance.uncovered_rows(cover - {column})) for column in cover)


def test_beliefs_beat_greedy_clearly_on_a_sparse_random_instance():
    instance = random_instance(1, 3000, 3000, 7)
    assert len(believed(instance)) < 0.92 * scp.solve(instance, "greedy").cost


def test_odds_stay_the_product_of_their_messages_beyond_the_range_of_a_float():
    instance = build([{0, 1, 2 + i} for i in range(3000)], [1] * 3002)
    odds, messages = np.zeros(3002, beliefs._BELIEF), np.ones(9000, np.float32)
    odds["odds"], excesses = np.exp(-8.0), []
    for chosen_elsewhere in (False, True):
        for _ in range(8):
            beliefs._pass_messages(matrix_of(instance), odds, messages, 0, 3000)
            logarithm = np.log(odds["odds"][0]) + odds["excess"][0] * np.log(beliefs._FACTOR)
            assert logarithm == pytest.approx(-8 - np.log(messages[::3], dtype=float).sum())
            excesses.append(odds["excess"][0])
            odds["odds"][1:] = 1e50 if chosen_elsewhere else 1e-9
            odds["excess"][1:] = 0
    assert max(excesses) > 10 > excesses[-1]


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("routes:customers=60,columns=1500", True),
        ("random:rows=60,columns=1500,density=0.05", False),
        ("rail:rows=60,columns=1500,per_column=4", False),
    ],
)
def test_route_pools_are_told_from_other_wide_instances(spec, expected):
    assert is_route_pool(relaxed(generate(spec)), DEFAULTS.cores) == expected


def test_patches_take_a_greedy_cover_of_routes_to_the_optimum():
    instance = generate("routes:customers=30,columns=300")
    patches, cover = (
        Patches(instance, relaxed(instance), 1, DEFAULTS),
        scp.solve(instance, "greedy").cover,
    )
    costs = [instance.cost_of(cover)]
    for _ in range(25):
        finish(patches.improve(np.array(cover)))
        cover = patches.cover
        assert len(instance.uncovered_rows(cover)) == 0
        costs.append(instance.cost_of(cover))
    assert costs == sorted(costs, reverse=True)
    assert costs[0] > costs[-1] == scp.solve(instance, "highs").cost


def test_refinement_improves_a_greedy_cover_of_sets_of_one_size():
    instance, random = generate("rail:rows=300,columns=6000,per_column=6"), seeded(1)
    cover = np.array(scp.solve(instance, "greedy").cover)
    costs = [instance.cost_of(cover)]
    for _ in range(6):
        cover = finish(refined(context_for(instance), instance, cover, random))
        assert len(instance.uncovered_rows(cover)) == 0
        costs.append(instance.cost_of(cover))
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] < costs[0]


def test_twins_take_up_each_others_covers():
    instance = build([{0, 1}, {0, 2}], [1, 2, 2])
    first = Incumbent(instance, scp.Run(instance, seed=0))
    first.offer_cover(np.arange(3))
    second = first.twin()
    second.offer_cover(np.array([0]))
    first.offer_cover(np.array([1, 2]))
    assert (first.cover.tolist(), first.cost) == ([0], second.cost)


def test_a_team_adds_up_the_gains_of_its_threads():
    instance, team = build([{0, 1}, {0, 2}, {3, 4}, {3, 5}], [1] * 6), Team(2, DEFAULTS.team)
    costs, records = np.ones(6, np.int64), [Best(), Best()]
    records[0].offer(3, lambda: np.array([0, 4, 5]))
    records[1].offer(3, lambda: np.array([1, 2, 3]))
    for name, best in [("a", records[0]), ("b", records[1])]:
        finish(team._trading(name, iter([1]), best, instance, costs))
    assert [best.cost for best in records] == [3, 3]
    for best in reversed(records):
        finish(team._trading("a", iter([1]), best, instance, costs))
    assert [best.cover().tolist() for best in records] == [[0, 3], [0, 3]]


def test_beliefs_stay_good_on_long_rows():
    instance = random_instance(1, 4000, 4000, 35)
    with_beliefs = scp.solve(instance, "auto:steps=60000").cost
    assert with_beliefs < scp.solve(instance, "auto:steps=60000,without=beliefs").cost
