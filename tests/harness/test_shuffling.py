from hypothesis import given
from hypothesis import strategies as st

from scp.harness.shuffling import shuffle, unshuffle
from tests.helpers import build, instances, random_instance


@given(instances(), st.integers(0, 2**31 - 1), st.data())
def test_any_columns_map_back_with_their_cost_and_coverage(instance, seed, data):
    shuffled = shuffle(instance, seed)
    columns = data.draw(st.sets(st.integers(0, instance.n_columns - 1)))
    own = unshuffle(instance, seed, columns)
    assert len(own) == len(columns)
    assert instance.cost_of(own) == shuffled.cost_of(columns)
    assert len(instance.uncovered_rows(own)) == len(shuffled.uncovered_rows(columns))


def test_the_seed_fixes_the_order():
    instance = random_instance(1, 30, 40, 3)
    assert shuffle(instance, 1) == shuffle(instance, 1)
    assert instance != shuffle(instance, 1) != shuffle(instance, 2)


def test_rows_move_too_and_the_order_is_the_same_in_every_release():
    stairs = build([range(size) for size in range(1, 7)], [1, 2, 3, 4, 5, 6])
    shuffled = shuffle(stairs, 1)
    assert [len(shuffled.row(row)) for row in range(6)] == [6, 4, 1, 3, 2, 5]
    assert shuffled.costs.tolist() == [6, 4, 3, 2, 1, 5]


def test_an_empty_instance():
    assert shuffle(build([], []), 1) == build([], [])
