import numpy as np
from hypothesis import given, settings

from scp.solvers.presolve.part import Part
from scp.solvers.presolve.reducing import reduce
from scp.solvers.toolkit.restriction import restrict
from tests.support import brute_force, build, finish, instances, optimal_cover, random_instance


def reduced(instance):
    return finish(reduce(Part.whole(instance)))


@settings(max_examples=400)
@given(instances(max_rows=12, max_columns=10))
def test_the_optimum_is_kept_and_covers_map_back(instance):
    part = reduced(instance)
    cover = part.original_cover(optimal_cover(part.instance))
    assert len(instance.uncovered_rows(cover)) == 0
    assert np.isclose(instance.cost_of(cover), brute_force(instance), rtol=1e-12, atol=0)


@settings(max_examples=200)
@given(instances(max_rows=12, max_columns=10))
def test_no_rule_applies_to_what_is_left(instance):
    left = reduced(instance).instance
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
    assert (part.instance.n_rows, len(part.forced)) == (0, 10_000)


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
