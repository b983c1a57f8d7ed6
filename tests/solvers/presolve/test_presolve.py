"""The reductions against brute force in exact arithmetic: proofs rest on them."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.sparse.csgraph import connected_components

from scp.instance import as_csr, from_rows
from scp.library.generators import generate
from scp.solvers.presolve import exchanges
from scp.solvers.presolve.components import split
from scp.solvers.presolve.locality import locality
from scp.solvers.presolve.ordering import reordered
from scp.solvers.presolve.part import Part
from scp.solvers.presolve.reducing import reduce
from scp.solvers.toolkit.pacing import finish
from scp.solvers.toolkit.restriction import restrict
from tests.helpers import build, instances, random_instance

COSTS = {
    "unit": [1],
    "whole": [1, 2, 2, 2, 2, 3],
    "zero": [0, 1, 1, 1],
    "fractional": [0.1, 0.1 + 0.2, 0.3, 0.3, 0.3, 0.3],
    "huge": [1e-300, 2.0**53, 2.0**53, 2.0**53, 2.0**53, 2.0**53 + 2, 1e300],
}


def reduced(instance, thorough=False):
    return finish(reduce(Part.whole(instance), thorough=thorough))


def exact_cost(instance, cover):
    return sum(map(Fraction, instance.costs[cover].tolist()), Fraction(0))


def minimal_covers(instance):
    subsets = np.arange(1 << instance.n_columns)
    covers = np.ones(len(subsets), bool)
    for row in range(instance.n_rows):
        covers &= subsets & int((1 << instance.row(row)).sum()) > 0
    minimal, bits = covers.copy(), 1 << np.arange(instance.n_columns)
    for bit in bits:
        minimal &= ~((subsets & bit > 0) & covers[subsets ^ bit])
    return [np.flatnonzero(subset & bits) for subset in subsets[minimal]]


def check_both_ways(instance, part, generator):
    """Lifting adds exactly what was paid, and mapping back costs no more: the optimum is kept."""
    for cover in minimal_covers(part.instance):
        lifted = part.original_cover(cover)
        assert len(set(lifted)) == len(lifted)
        assert len(instance.uncovered_rows(lifted)) == 0
        assert exact_cost(instance, lifted) == part.original_bound(exact_cost(part.instance, cover))
    for minimal in minimal_covers(instance):
        for cover in (minimal, np.union1d(minimal, generator.integers(0, instance.n_columns, 2))):
            own = part.own_columns(cover)
            assert len(part.instance.uncovered_rows(own)) == 0
            assert part.paid + exact_cost(part.instance, own) <= exact_cost(instance, cover)


@settings(max_examples=200)
@given(instances(max_rows=12, max_columns=10))
def test_covers_map_both_ways(instance):
    check_both_ways(instance, reduced(instance), np.random.default_rng(0))


@pytest.mark.parametrize("costs", COSTS)
def test_covers_map_both_ways_through_folds_and_unconfined_columns(costs):
    generator, kinds = np.random.default_rng(1), set()
    for number in range(150):
        n = generator.integers(6, 14)
        sizes = generator.choice([2, 2, 2, 2, 2, 3, 4], generator.integers(n, 3 * n))
        rows = [generator.choice(n, size, replace=False) for size in sizes]
        instance = build(rows, generator.choice(COSTS[costs], n))
        part = reduced(instance, thorough=number % 2 == 0)
        check_both_ways(instance, part, generator)
        kinds |= set(part.exchanges[:, 0].tolist())
    assert kinds == {exchanges.REPLACE, exchanges.FOLD, exchanges.CHAIN, exchanges.FORCE}


@given(instances(max_rows=12, max_columns=10))
def test_covers_map_both_ways_after_reordering(instance):
    for part in (Part.whole(instance), reduced(instance)):
        check_both_ways(instance, finish(reordered(part)), np.random.default_rng(0))


def test_a_long_odd_cycle_is_solved_outright():
    instance = build([[i, (i + 1) % 5001] for i in range(5001)], [1] * 5001)
    part = reduced(instance)
    assert (part.instance.n_rows, part.paid) == (0, 2501)
    assert len(instance.uncovered_rows(part.original_cover(np.zeros(0, np.intp)))) == 0


def test_duplicates_go_where_dominance_would_be_too_slow():
    pattern = random_instance(1, 100, 600, 200)
    rows = [np.concatenate([pattern.row(i % 100), pattern.row(i % 100) + 600]) for i in range(200)]
    part = reduced(build(rows, [2] * 600 + [1] * 600))
    assert part.instance == pattern
    assert part.columns.tolist() == list(range(600, 1200))


@given(instances(max_rows=8, max_columns=14))
def test_components_are_connected_and_make_up_the_instance(instance):
    rows, components = [], finish(split(instance))
    for piece, columns in map(components.block, range(components.n_blocks)):
        assert connected_components(as_csr(piece).T @ as_csr(piece))[0] == 1
        assert np.array_equal(piece.costs, instance.costs[columns])
        rebuilt = from_rows(piece.row_starts, piece.row_columns, piece.n_columns)
        assert np.array_equal(piece.column_rows, rebuilt.column_rows)
        assert np.array_equal(piece.column_starts, rebuilt.column_starts)
        rows += [columns[piece.row(row)].tolist() for row in range(piece.n_rows)]
    assert sorted(rows) == sorted(instance.row(row).tolist() for row in range(instance.n_rows))


def test_many_components_come_smallest_first():
    pairs = np.random.default_rng(1).permutation(200_000)
    entries = np.concatenate([pairs, np.arange(200_000, 205_000)])
    components = finish(split(from_rows([*range(0, 200_001, 2), 205_000], entries, 205_000)))
    assert components.n_blocks == 100_001
    assert np.diff(components.first_columns).tolist() == [2] * 100_000 + [5000]


@settings(max_examples=200)
@given(instances(max_rows=12, max_columns=10))
def test_no_rule_applies_to_what_is_left(instance):
    left = reduced(instance, thorough=True).instance
    rows = [set(left.row(i)) for i in range(left.n_rows)]
    columns = [set(left.column(j)) for j in range(left.n_columns)]
    assert all(len(row) > 1 for row in rows)
    assert not any(a <= b for a in rows for b in rows if a is not b)
    for j, column in enumerate(columns):
        assert not any(
            column <= other and left.costs[k] <= left.costs[j]
            for k, other in enumerate(columns)
            if k != j
        )


def test_a_long_path_is_solved_outright():
    part = reduced(build([[i, i + 1] for i in range(20_000)], [1] * 20_001))
    assert (part.instance.n_rows, part.paid) == (0, 10_000)


def test_finding_nothing_takes_little_work():
    instance = random_instance(1, 400, 2000, 200)
    assert reduced(instance).instance is instance
    assert sum(reduce(Part.whole(instance))) < 8 * instance.n_entries


def test_restriction_keeps_the_chosen_rows_and_columns():
    instance = random_instance(1, 700, 1000, 600, 9)  # more than one slice
    columns, kept = np.arange(5, 1000), np.arange(700) % 7 > 0
    rows = [[j - 5 for j in instance.row(i).tolist() if j >= 5] for i in np.flatnonzero(kept)]
    expected, part = build(rows, instance.costs[5:]), finish(restrict(instance, columns, kept))
    assert part == expected
    assert np.array_equal(part.column_rows, expected.column_rows)
    assert np.array_equal(part.column_starts, expected.column_starts)


@pytest.mark.parametrize(
    ("spec", "least", "most"),
    [
        ("disks:points=3000,degree=20", 3, 10),
        ("random:rows=3000,columns=3000,density=0.004", 0.9, 1.1),
        ("random:rows=200,columns=200,density=0.3", 0.9, 1.1),
    ],
)
def test_locality_tells_a_map_from_a_random_matrix(spec, least, most):
    assert least < locality(generate(spec)) < most
