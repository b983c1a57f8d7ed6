"""The orbit search, alone and as a method of auto."""

import math
from itertools import islice, pairwise

import numpy as np
import pytest
from hypothesis import given, settings

import scp
from scp.library.generators import generate
from scp.solvers.methods.orbits import OrbitSearch
from scp.solvers.settings import DEFAULTS
from scp.solvers.symmetry.automorphisms import WorkLimit, find_group
from scp.solvers.toolkit.pacing import finish
from tests.helpers import build, random_instance
from tests.solvers.symmetry.samples import shuffled, symmetric_instances

CODE = shuffled(generate("code:q=3,n=7,radius=1"), 1)
STEPS = "auto:steps=150000"


@settings(max_examples=25)
@given(symmetric_instances(max_columns=12))
def test_it_offers_only_covers_and_each_is_cheaper(instance):
    group, offered = finish(find_group(instance, WorkLimit(math.inf, math.inf))), []
    if group.generators:
        sum(islice(OrbitSearch(instance, group, 1, offered.append, DEFAULTS).run(), 60))
        assert offered
    assert not any(len(instance.uncovered_rows(cover)) for cover in offered)
    costs = [instance.cost_of(cover) for cover in offered]
    assert all(later <= earlier + 1e-9 for earlier, later in pairwise(costs))


def test_auto_finds_a_code_that_row_weighting_alone_misses():
    assert scp.solve(CODE, STEPS, target=189).cost <= 189
    assert scp.solve(CODE, "weighting:steps=150000", target=189).cost > 200


def test_a_seed_and_a_budget_fix_the_cover():
    first, second = (scp.solve(CODE, "auto:steps=20000", seed=3) for _ in range(2))
    assert np.array_equal(first.cover, second.cover)


def test_presolve_reveals_symmetry_that_a_dominated_column_hides():
    rows = [CODE.row(row).tolist() for row in range(CODE.n_rows)]
    for number, row in enumerate(range(0, CODE.n_rows, 100)):
        rows[row].append(CODE.n_columns + number)
    spoiled = build(rows, [1] * CODE.n_columns + [2] * (number + 1))
    assert finish(find_group(spoiled, WorkLimit(math.inf, math.inf))).order == 1
    assert scp.solve(spoiled, STEPS, target=189).cost <= 189


@pytest.mark.parametrize("most_cost", [1, 100])
def test_without_symmetry_the_test_for_it_does_not_change_the_cover(most_cost):
    instance = random_instance(1, 300, 400, 8, most_cost)
    tested = scp.solve(instance, "auto:steps=60000")
    assert "symmetry.work" in tested.counters
    assert scp.solve(instance, "auto:steps=60000,without=symmetry").cover == tested.cover
