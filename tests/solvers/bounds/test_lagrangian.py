from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from scp.instance import as_csr, from_rows
from scp.library.sources import load
from scp.solvers.bounds.pricing import choose_core, price
from scp.solvers.bounds.relaxation import Relaxation
from scp.solvers.proofs.exact_costs import ProofCosts
from scp.solvers.toolkit.pacing import finish
from tests.helpers import build, instances, optimal_cover, random_instance


def bound_of(instance):
    relaxation = Relaxation(instance)
    finish(relaxation.improve())
    return relaxation.bound


@settings(max_examples=200)
@given(instances(), st.sampled_from([1, 1e-8, 3e15, 1e-200, 1e200]))
def test_the_bound_never_passes_the_optimum(instance, scale):
    scaled = from_rows(
        instance.row_starts, instance.row_columns, instance.n_columns, instance.costs * scale
    )
    costs = ProofCosts(scaled.costs)
    assert costs.lifted(Fraction(bound_of(scaled))) <= costs.cost_of(optimal_cover(scaled))


@pytest.mark.parametrize("cheap", [1e-9, 1e-14, 3e-15])
def test_costs_that_underflow_beside_a_huge_one_are_not_rounded_up(cheap):
    for step in range(20):
        cost = cheap * (1 + step / 20)
        instance = build([[0, 1], [1, 2]], [1e308, cost, 1])
        relaxation = Relaxation(instance)
        assert Fraction(relaxation.costs[1]) * 2**1024 <= Fraction(cost)
        assert bound_of(instance) <= cost


@given(instances(), st.data())
def test_pricing_errs_low_against_exact_arithmetic(instance, data):
    rows = instance.n_rows
    multipliers = data.draw(st.lists(st.floats(0, 50), min_size=rows, max_size=rows))
    reduced, bound = finish(price(instance, instance.costs.copy(), np.array(multipliers)))
    exact = [
        Fraction(cost) - sum(Fraction(multipliers[row]) for row in instance.column(column))
        for column, cost in enumerate(instance.costs)
    ]
    exact_bound = sum(map(Fraction, multipliers)) + sum(min(value, 0) for value in exact)
    assert exact_bound - Fraction(1, 10**8) <= Fraction(bound) <= exact_bound
    assert reduced == pytest.approx([float(value) for value in exact], abs=1e-9)


@pytest.mark.parametrize(
    "source",
    [
        "random:rows=100,columns=1000,density=0.04,max_cost=100",
        "random:rows=100,columns=1000,density=0.04,max_cost=1",
        "random:rows=300,columns=150,density=0.03,max_cost=100",
        "rail:rows=100,columns=5000,per_column=5",
        "cyc:k=5",
        "clr:k=9",
    ],
)
def test_the_bound_is_within_a_percent_of_the_lp(source):
    instance = load(source).instance
    lp = linprog(instance.costs, -as_csr(instance), -np.ones(instance.n_rows)).fun
    assert 0.99 * lp <= bound_of(instance) <= lp * (1 + 1e-7)


@pytest.mark.parametrize("most_cost", [1, 100])
def test_the_first_bound_of_a_sparse_instance_is_near_the_last(most_cost):
    instance = random_instance(1, 2000, 2000, 4, most_cost)
    relaxation = Relaxation(instance)
    next(work for work in relaxation.improve() if relaxation.rounds)
    assert relaxation.bound > 0.94 * bound_of(instance)


def test_the_core_has_the_least_columns_overall_and_of_each_row():
    instance = random_instance(1, 30, 400, 20)
    scores = np.random.default_rng(1).random(400)
    expected = set(np.argsort(scores)[:10])
    for row in range(30):
        expected |= set(sorted(instance.row(row), key=scores.__getitem__)[:3])
    assert finish(choose_core(instance, scores, 10, 3)).tolist() == sorted(expected)
