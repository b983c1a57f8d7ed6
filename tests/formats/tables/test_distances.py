import io

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import scp
from scp import Instance
from scp.formats.tables import large_distances

TIMES = "from,P,Q,R\nP,0,7.5,7.6\nQ,7.5,0,\nR,1200,3,0\n"
NEAR = {"P": (1, {"P", "Q"}), "Q": (1, {"P", "Q", "R"}), "R": (1, {"R"})}
ARRAY = np.array([[0, 7.5, 7.6], [7.5, 0, np.nan], [1200, 3, 0]])

SAVED = {
    "clean": TIMES,
    "no corner": TIMES.replace("from", ""),
    "R": TIMES.replace("from,", "").replace("P", '"P"').replace("0,\n", "0,NA\n"),
    "title": "Minutes,,,\n\n" + TIMES.replace("\n", "\r\n"),
    "decimal commas": TIMES.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "thousands": TIMES.replace("1200", '"1,200"'),
    "exponents": TIMES.replace("7.5", "7.500000000000000000e+00").replace(",3,", ", 30E-1 ,"),
    "spaces": TIMES.replace("0,\n", "0,inf\n").replace(",", "  "),
    "wrapped name": TIMES.replace("\nQ,", '\n"Q\n",'),
}


@pytest.fixture(params=[2**60, 0], ids=["cells", "compiled"])
def either_reader(request, monkeypatch):
    monkeypatch.setattr(large_distances, "_LARGE_BYTES", request.param)


@pytest.mark.parametrize("text", SAVED.values(), ids=SAVED)
def test_a_table_of_distances(either_reader, read, sets_of, text):
    assert sets_of(read(text, within=7.5)) == NEAR


@pytest.mark.parametrize("layout", ["%.17g", "%.18e", "%.1f", "%d"])
def test_the_radius_is_exact(either_reader, read, layout):
    values = np.random.default_rng(4).choice([0.1, 0.3, 0.1 + 0.2, 2.2, 1e-30, 1e25], (9, 7))
    file = io.StringIO()
    np.savetxt(file, values, layout, ",")
    written = np.loadtxt(io.StringIO(file.getvalue()), delimiter=",")
    for radius in (0, 0.3, 2.2):
        assert read(file.getvalue(), within=radius) == Instance.from_matrix(written <= radius)


def test_costs_sites_in_rows_and_a_row_for_each_trip(either_reader, read, sets_of):
    assert read(TIMES + "cost,4,5,6\n", within=1).costs.tolist() == [4, 5, 6]
    assert sets_of(read("site,a,b,cost\nS,2,9,4\n", within=5, transpose=True)) == {"S": (4, {"a"})}
    trips = read(
        "depot,town,km\nS,a,2\nS,b,9\n", within=5, set_column="depot", element_column="town"
    )
    assert (sets_of(trips), trips.row_labels) == ({"S": (1, {"a"})}, ("a", "b"))
    assert read(",10,20\n10,0,4\n20,4,0\n", within=1).column_labels == ("10", "20")
    assert read("P,Q\n0,4\n4,0\n", within=1).n_columns == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TIMES.replace(",3,", ",-3,"), "line 4: '-3' in column 'Q' is not a distance"),
        (TIMES.replace(",3,", ",3 min,"), "line 4: '3 min' in column 'Q' is not a distance"),
        (TIMES.replace(",3,0", ",3"), "line 4: the row ends after 3"),
        (TIMES.replace(",3,0", ",3,0,1"), "line 4: the row has 5 cells"),
        (TIMES + "Total,1207.5,10.5,7.6\n", "line 5: row 'Total' may not be an element"),
        (";P;Q\na;1.250;9\n", "line 2: the distance '1.250' is ambiguous"),
        (";P;Q\na;1.5;2,5\n", "line 2: '2,5' does not fit the decimal mark '.'"),
        ("0,1,2\n5,6,7\n", "line 1: these may be distances or the sites' names"),
        ("town,P,Q\n11,5,6\n12,7,8\n", "line 1: column 'town' may be a set"),
    ],
)
def test_faults(either_reader, refusal, text, cause):
    assert refusal(text, within=7.5).startswith(cause)


def test_distances_in_python(sets_of):
    expected = Instance.from_matrix(ARRAY <= 7.5)
    stored = sparse.coo_array((ARRAY[ARRAY >= 0], np.nonzero(ARRAY >= 0)))
    with_none = [[0, 7.5, 7.6], [7.5, 0, None], [np.inf, 3, 0]]
    for distances in (ARRAY, with_none, stored):
        assert Instance.from_distances(distances, 7.5) == expected
    for options in ({}, {"index_col": 0}):
        frame = pd.read_csv(io.StringIO(TIMES), **options)
        assert sets_of(Instance.from_distances(frame, 7.5)) == NEAR
    assert Instance.from_distances(np.float32([[0.1]]), 0.1).n_entries == 1


@pytest.mark.parametrize(
    ("distances", "radius", "cause"),
    [(-ARRAY, 1, r"holds -7.5 at \[0, 1\]"), (ARRAY, -1, "radius"), (ARRAY, np.nan, "radius")],
)
def test_faults_in_python(distances, radius, cause):
    with pytest.raises(scp.InputError, match=cause):
        Instance.from_distances(distances, radius)
