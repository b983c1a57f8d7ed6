import io
import os
import subprocess
import sys
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from scp import InputError, Instance
from tests.helpers import build

ONES = np.array([[1, 0, 1], [0, 1, 0]])
FRAME = pd.DataFrame(ONES, index=["x", "y"], columns=["A", "B", "C"])
NAMED = Instance.from_sets({"A": {"x"}, "B": ["y", "y"], "C": iter("x")}, {"C": 6, "A": 4, "B": 5})


def test_sets_keep_their_order_and_labels():
    assert (NAMED.row_labels, NAMED.column_labels) == (("x", "y"), ("A", "B", "C"))
    assert (NAMED.row(0).tolist(), NAMED.costs.tolist()) == ([0, 2], [4, 5, 6])
    listed = Instance.from_sets([np.array([10, 2]), ()], universe=[10, 5, 2])
    assert (listed.row_labels, listed.column(0).tolist()) == ((10, 5, 2), [0, 2])


@pytest.mark.parametrize(
    "kind",
    [
        np.array,
        np.ndarray.tolist,
        lambda ones: ones > 0,
        *(getattr(sparse, f"{name}_array") for name in ("csr", "csc", "coo", "lil", "dok", "dia")),
        sparse.csr_matrix,
    ],
)
def test_matrices(kind):
    assert Instance.from_matrix(kind(ONES), (4, 5, 6)) == build([[0, 2], [1]], [4, 5, 6])


def test_frames():
    costs = pd.Series({"C": 6, "B": 5, "A": 4})
    from_sparse = pd.DataFrame.sparse.from_spmatrix(sparse.csr_array(ONES * 1.0), *FRAME.axes)
    for frame in (FRAME, FRAME > 0, FRAME.astype("Int64"), from_sparse):
        assert Instance.from_matrix(frame, costs) == NAMED
    pairs = pd.DataFrame({"Set": list("ABC"), "element": list("xyx"), "cost": [4, 5, 6]})
    assert Instance.from_sets(pairs) == Instance.from_matrix(pairs) == NAMED


def test_the_input_is_neither_changed_nor_shared():
    matrix, costs = sparse.csr_array(([1, 0, 1], [2, 1, 0], [0, 3])), np.ones(3)
    instance = Instance.from_matrix(matrix, costs)
    assert matrix.indices.tolist() == [2, 1, 0]
    matrix.indices[:], costs[:] = 0, 9
    assert instance == build([[0, 2]], [1, 1, 1])


def test_nothing_is_made_dense():
    frame = pd.DataFrame.sparse.from_spmatrix(sparse.eye_array(100_000, 500, format="csc"))
    tracemalloc.start()
    try:
        assert Instance.from_matrix(sparse.eye_array(100_000)).n_entries == 100_000
        assert Instance.from_matrix(frame).n_entries == 500
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()


def test_the_hash_seed_changes_nothing():
    code = (
        "import scp; sets = {frozenset('ab'), frozenset({'c', 3, (1, 'x')}), frozenset('bd')};"
        "i = scp.Instance.from_sets(sets); print(i.row_labels, i.row_columns)"
    )
    printed = {
        subprocess.check_output(
            [sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": n}
        )
        for n in "12"
    }
    assert len(printed) == 1


def corrupt():
    matrix = sparse.csr_array(ONES)
    matrix.indices[0] = 99
    return matrix


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Instance.from_sets({"A": "xy"}), "set 'A' must be a list or a set, not str"),
        (lambda: Instance.from_sets([1, 2]), "set 1 must be a list"),
        (lambda: Instance.from_sets([[[1]]]), "an element must be"),
        (lambda: Instance.from_sets([[float("nan")]]), "an element is missing"),
        (lambda: Instance.from_sets({frozenset("a")}, [1]), "no order"),
        (lambda: Instance.from_sets([[1]], [1, 2]), "as many costs"),
        (lambda: Instance.from_sets({"A": [1]}, [-1]), "column 'A' costs -1"),
        (lambda: Instance.from_sets(FRAME), "give a 0/1 frame to from_matrix"),
        (lambda: Instance.from_matrix([1, 0]), "2 dimensions"),
        (lambda: Instance.from_matrix([[1, 0], [1]]), "real numbers"),
        (lambda: Instance.from_matrix([["1"]]), "there is text"),
        (lambda: Instance.from_matrix([[0, np.nan]]), r"holds nan at \[0, 1\]"),
        (lambda: Instance.from_matrix(FRAME * 2), "row 'x': 2 in column 'A' is not"),
        (lambda: Instance.from_matrix(FRAME, pd.Series({"A": 1})), "set 'B' has no cost"),
        (lambda: Instance.from_matrix(FRAME.set_axis(["x", "x"])), "element 'x' is on row"),
        (lambda: Instance.from_matrix(corrupt()), "malformed"),
        (lambda: Instance.from_matrix(sparse.coo_array((10**10, 2))), "over the limit"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(InputError, match=message):
        make()


@pytest.mark.parametrize("matrix", [ONES, ONES.tolist(), ONES == 1, sparse.csr_array(ONES)])
def test_a_matrix_is_not_taken_for_sets(matrix):
    with pytest.raises(InputError, match="from_matrix"):
        Instance.from_sets(matrix)


@pytest.mark.parametrize(
    ("frame", "advice"),
    [
        (FRAME.assign(Cost=1), r"ignore=\['Cost'\]"),
        (FRAME.rename(index={"y": "cost"}), "cost_row='cost'"),
    ],
)
def test_names_and_costs_in_a_frame_are_not_taken_for_marks(frame, advice):
    with pytest.raises(InputError, match=advice):
        Instance.from_matrix(frame)


@pytest.mark.parametrize("kind", [tuple, list, set, frozenset])
@pytest.mark.parametrize(
    "items", [dict.items, lambda d: list(d.items()), lambda d: iter(d.items())]
)
def test_a_dicts_items_are_named_sets(kind, items):
    sets = {"P": kind([4, 5]), "Q": kind([5, 6, 7])}
    assert Instance.from_sets(items(sets), {"Q": 2, "P": 3}) == Instance.from_sets(sets, [3, 2])


@pytest.mark.parametrize(
    ("sets", "is_doubted"),
    [
        ([("P", 4), ("P", 5), ("Q", 5)], True),
        ([["P", "x"], ["Q", "x"]], True),
        ([(1, 2), (2, 3)], False),
        ([{"P", 4}, {"P", 5}], False),
        ([((0, 0), (0, 1)), ((0, 1), (1, 1))], False),
    ],
)
def test_pairs_are_sets_of_two_with_a_note_if_they_look_like_membership(caplog, sets, is_doubted):
    instance = Instance.from_sets(sets)
    assert (instance.n_columns, instance.n_entries) == (len(sets), 2 * len(sets))
    assert ("(set, element)" in caplog.text) == is_doubted


def test_a_universe_may_leave_elements_out(caplog):
    instance = Instance.from_sets({"P": ["a", "b"], "Q": ["b", "c"]}, universe=["b"])
    assert instance == Instance.from_sets({"P": ["b"], "Q": ["b"]})
    assert "2 elements outside the universe: 'a', 'c'" in caplog.text


@pytest.mark.parametrize("one", ["1", "x", "TRUE", "1.0"])
@pytest.mark.parametrize(
    "options", [{}, {"index_col": 0}, {"index_col": 0, "dtype_backend": "numpy_nullable"}]
)
def test_a_frame_from_csv_means_what_the_file_means(one, options):
    text = "town,A,B,C,sign,RHS\nu,1,,1,>=,1\nv,,1,,>=,1\n".replace("1", one)
    expected = Instance.from_sets({"A": ["u"], "B": ["v"], "C": ["u"]})
    assert Instance.from_matrix(pd.read_csv(io.StringIO(text), **options)) == expected


def test_a_frame_that_has_a_demand_may_mean_values_or_times():
    with pytest.raises(InputError, match=r"(?s)value_column=.*times_column="):
        Instance.from_matrix(FRAME.assign(Demand=[1, 2]))
