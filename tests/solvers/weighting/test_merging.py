import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scp
from scp.solvers.toolkit.pacing import finish
from scp.solvers.weighting.merging import merge
from tests.helpers import brute_force, build, instances, random_instance


def merged(instance, cover, other):
    costs = instance.costs.astype(np.int64) + 1
    result = finish(merge(instance, costs, np.array(cover, int), np.array(other, int)))
    assert len(instance.uncovered_rows(result)) == 0
    assert set(cover) & set(other) <= set(result) <= set(cover) | set(other)
    assert costs[result].sum() <= costs[list(cover)].sum()
    return result


@settings(max_examples=200)
@given(instances(max_rows=14, max_columns=12, costs=("unit", "whole")), st.data())
def test_the_result_is_a_cover_that_costs_no_more(instance, data):
    columns = [data.draw(st.sampled_from(instance.row(i).tolist())) for i in range(instance.n_rows)]
    other = data.draw(st.sets(st.integers(0, instance.n_columns - 1)))
    merged(instance, sorted(set(columns)), sorted(other))


@pytest.mark.parametrize("most_cost", [1, 9])
def test_on_a_graph_it_is_the_best_cover_between_the_two(most_cost):
    generator = np.random.default_rng(1)
    for seed in range(40):
        instance = random_instance(seed, 18, 12, 2, most_cost)
        edges = instance.row_columns.reshape(-1, 2)
        cover, other = (np.unique(edges[range(18), generator.integers(0, 2, 18)]) for _ in "ab")
        both, either = np.intersect1d(cover, other), np.union1d(cover, other)
        rows = [np.intersect1d(edge, either) for edge in edges] + [[column] for column in both]
        between = build(rows, instance.costs + 1)
        assert between.cost_of(merged(instance, cover, other)) == brute_force(between)


def test_each_component_keeps_its_better_cover():
    stars = build([{0, 1}, {0, 2}, {3, 4}, {3, 5}, {6, 7}, {6, 8}], [1] * 9)
    # The other set is better on the first star, worse on the second, and no cover of the third.
    assert merged(stars, [1, 2, 3, 7, 8], [0, 4, 5, 7]).tolist() == [0, 3, 7, 8]


@pytest.mark.parametrize("most_cost", [1, 50])
def test_large_covers_merge_into_a_cheaper_one(most_cost):
    instance = random_instance(1, 60_000, 40_000, 3, most_cost)
    first = scp.solve(instance, "greedy").cover
    second = scp.solve(instance.unicost(), "greedy", seed=2).cover
    assert instance.cost_of(merged(instance, first, second)) < instance.cost_of(first)
