"""Random elements, subgroups and their quotients."""

import math
from itertools import product
from random import Random

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from scp.library.generators import generate
from scp.solvers.symmetry.automorphisms import WorkLimit, find_group
from scp.solvers.symmetry.elements import RandomElements, order_of, power
from scp.solvers.symmetry.orbits import orbits_of
from scp.solvers.symmetry.quotient import quotient_by
from scp.solvers.symmetry.subgroups import Subgroup
from scp.solvers.toolkit.pacing import finish
from tests.helpers import build
from tests.solvers.symmetry.samples import closure, cycles, keeps, row_list, symmetric_instances


def group_of(instance):
    return finish(find_group(instance, WorkLimit(math.inf, math.inf)))


@given(st.lists(st.permutations(range(12)), max_size=2))
def test_orbits_are_named_by_their_least_column(generators):
    expected = [min(closure([column], generators, list.__getitem__)) for column in range(12)]
    assert orbits_of(np.array(generators, np.int32), 12).tolist() == expected


@given(st.permutations(range(12)))
def test_powers_and_orders_are_those_of_repeated_products(images):
    permutation, repeated = np.array(images, np.int32), np.arange(12)
    for exponent in range(1, order_of(permutation) + 1):
        repeated = permutation[repeated]
        assert np.array_equal(power(permutation, exponent), repeated)
        assert (repeated == np.arange(12)).all() == (exponent == order_of(permutation))


def test_random_powers_reach_every_element_but_the_identity():
    hexagon = cycles(6)
    elements = RandomElements(group_of(hexagon).generators, Random(1))
    drawn = {tuple(elements.draw_power()) for _ in range(300)}
    assert len(drawn) == 11
    assert tuple(range(6)) not in drawn
    assert all(keeps(hexagon, element) for element in drawn)


@given(symmetric_instances(max_columns=8, costs=("unit", "whole", "eighths")), st.integers(0, 99))
def test_a_quotients_covers_are_the_fixed_covers(instance, seed):
    subgroup, random = Subgroup.trivial(instance, group_of(instance)), Random(seed)
    while subgroup := finish(subgroup.grown(random)):
        quotient = subgroup.instance
        assert quotient.n_columns < subgroup.parent.instance.n_columns
        assert len(set(map(tuple, row_list(quotient)))) == quotient.n_rows
        for chosen in product([False, True], repeat=quotient.n_columns):
            columns = np.flatnonzero(chosen)
            lifted = subgroup.lift(columns)
            assert instance.cost_of(lifted) == quotient.cost_of(columns)
            assert (len(instance.uncovered_rows(lifted)) == 0) == (
                len(quotient.uncovered_rows(columns)) == 0
            )


def test_a_quotient_is_an_instance_like_any_other():
    instance = generate("cyc:k=5")
    orbits = orbits_of(group_of(instance).generators[:1], instance.n_columns)
    quotient = finish(quotient_by(instance, orbits)).instance
    checked = build([quotient.row(row) for row in range(quotient.n_rows)], quotient.costs)
    assert quotient == checked
    assert np.array_equal(quotient.column_rows, checked.column_rows)
    assert np.array_equal(quotient.column_starts, checked.column_starts)
