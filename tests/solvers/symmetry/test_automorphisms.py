"""The automorphism group, against brute force, known orders and bliss."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import scp
from scp.instance import as_csr
from scp.library.generators import generate
from scp.solvers.symmetry import automorphisms, colours
from scp.solvers.symmetry.automorphisms import WorkLimit, find_group, is_automorphism
from scp.solvers.symmetry.colours import promising_colouring
from scp.solvers.symmetry.detection import find_useful_group
from scp.solvers.toolkit.pacing import finish
from tests.helpers import DATA, build, existing, instances, random_instance
from tests.solvers.symmetry.samples import (
    all_automorphisms,
    cycles,
    keeps,
    random_regular,
    shuffled,
    symmetric_instances,
)

NO_LIMIT = WorkLimit(math.inf, math.inf)


def group_of(instance, limit=NO_LIMIT):
    return finish(find_group(instance, limit))


@given(st.one_of(instances(max_rows=6, max_columns=5), symmetric_instances(max_columns=6)))
def test_order_and_orbits_are_those_of_brute_force(instance):
    group, elements = group_of(instance), all_automorphisms(instance)
    assert group.complete
    assert group.order == len(elements)
    assert group.log10_order == pytest.approx(math.log10(len(elements)))
    assert group.orbits.tolist() == np.min(elements, axis=0).tolist()
    assert {tuple(generator) for generator in group.generators} <= set(elements)


@pytest.mark.parametrize(
    ("instance", "order", "n_orbits"),
    [
        (generate("cyc:k=5"), 2**5 * math.factorial(5), 1),
        (generate("clr:k=9"), math.factorial(9), 1),
        (generate("steiner:k=3"), 27 * 26 * 24 * 18, 1),
        (generate("code:q=3,n=4,radius=1"), 6**4 * math.factorial(4), 1),
        (cycles(3, 3, 6, 4, 4, 4), (6**2 * 2) * 12 * (8**3 * 6), 3),
        (random_regular(1, 60), 1, 60),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_known_groups_in_any_order_of_rows_and_columns(instance, order, n_orbits, seed):
    instance = shuffled(instance, seed)
    group = group_of(instance)
    assert (group.order, group.n_orbits) == (order, n_orbits)
    assert all(keeps(instance, generator) for generator in group.generators)


def order_by_bliss(instance):
    igraph = pytest.importorskip("igraph")
    rows, columns = as_csr(instance).nonzero()
    edges = np.column_stack([columns, rows + instance.n_columns]).tolist()
    graph = igraph.Graph(instance.n_columns + instance.n_rows, edges)
    kinds = 1 + np.unique(instance.costs, return_inverse=True)[1]
    return graph.count_automorphisms(color=[*kinds.tolist(), *[0] * instance.n_rows])


@given(symmetric_instances(max_columns=14))
def test_the_order_is_that_of_bliss(instance):
    assert group_of(instance).order == order_by_bliss(instance)


def test_a_steiner_system_in_which_most_paths_fail():
    instance = shuffled(scp.read(existing(DATA / "data.45")), 1)
    assert group_of(instance).order == order_by_bliss(instance) == 360


def test_where_chunks_end_changes_nothing(monkeypatch):
    instance = shuffled(generate("cyc:k=4"), 1)
    whole = group_of(instance)
    monkeypatch.setattr(automorphisms, "_CHUNK", 1)
    assert np.array_equal(group_of(instance).generators, whole.generators)


def test_a_search_that_runs_out_of_work_gives_a_subgroup():
    instance = generate("cyc:k=6")
    group = group_of(instance, WorkLimit(math.inf, in_all=0))
    assert not group.complete
    assert group.generators
    assert group.order < 2**6 * math.factorial(6)
    assert all(keeps(instance, generator) for generator in group.generators)


def test_the_check_refuses_what_is_no_automorphism():
    def accepted(costs, images):
        path = build([[0, 1], [1, 2]], costs)
        return finish(is_automorphism(path, np.array(images, np.int32)))

    assert accepted([1, 1, 1], [2, 1, 0, 4, 3])
    assert not accepted([1, 1, 2], [2, 1, 0, 4, 3])
    assert not accepted([1, 1, 1], [2, 1, 0, 3, 4])
    assert not accepted([1, 1, 1], [1, 0, 2, 3, 4])


def test_colliding_hashes_cannot_invent_a_symmetry(monkeypatch):
    monkeypatch.setattr(colours, "scrambled", np.zeros_like)
    assert group_of(build([[0, 1], [1, 2], [2, 3], [3, 0]], [1, 2, 3, 4])).order == 1


def test_many_twins_need_no_generator():
    group = group_of(build([range(50_000)], [1] * 50_000))
    assert (group.generators, group.n_orbits, group.complete) == ((), 1, True)
    assert round(group.log10_order) == 213_237


@pytest.mark.parametrize(
    "instance", [random_instance(1, 50, 200, 10), build([range(9), range(3)], [1] * 9)]
)
def test_no_kernel_is_needed_to_find_that_there_is_no_useful_symmetry(instance):
    assert finish(promising_colouring(instance)) is None


def test_a_regular_instance_without_symmetry_is_given_up():
    work = sum(find_useful_group(random_regular(1, 20_000)))
    assert work < 50_000_000
