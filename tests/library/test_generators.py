from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import scp
from scp.instance import as_csr
from scp.library import generators
from scp.library.fingerprint import fingerprint
from scp.library.generators import canonical_spec, generate
from tests.helpers import DATA, existing


@given(st.integers(1, 30), st.integers(2, 40), st.floats(0, 1), st.integers(0, 99))
def test_random_keeps_beasleys_rules(rows, columns, density, seed):
    instance = generators.random(rows, columns, density, seed, max_cost=7)
    assert (instance.n_rows, instance.n_columns) == (rows, columns)
    assert np.diff(instance.row_starts).min() >= 2
    assert np.diff(instance.column_starts).min() >= 1
    assert set(instance.costs) <= set(range(1, 8))
    wanted = round(density * rows * columns)
    assert wanted <= instance.n_entries <= max(wanted, columns + 2 * rows)


@given(st.integers(1, 20), st.integers(0, 30), st.data())
def test_rail_has_even_columns_and_no_empty_row(rows, more, data):
    per_column = data.draw(st.integers(1, rows))
    instance = generators.rail(rows, rows + more, per_column)
    assert set(np.diff(instance.column_starts)) == {per_column}
    assert np.diff(instance.row_starts).min() >= 1
    assert set(instance.costs) <= {1, 2}


def test_the_seed_changes_the_instance_and_the_costs_leave_the_matrix_alone():
    first = generators.random(20, 60, 0.2, seed=1)
    assert first.unicost() == generators.random(20, 60, 0.2, seed=1, max_cost=1)
    assert first.unicost() != generators.random(20, 60, 0.2, seed=2, max_cost=1)


@pytest.mark.parametrize(
    ("spec", "digest"),
    [
        ("random:rows=50,columns=200,density=0.05", "4dfdac1abdbcba6800733c0f1fabc2ec"),
        ("random:rows=9,columns=20,density=0.8", "b98e6378ad530d07eac4b00dc225b03b"),
        ("rail:rows=30,columns=200,per_column=4", "06b1fcaf0134097d79dde98fc49e8fc7"),
        ("cyc:k=4", "8cc6b85bbaaaf9abda570ef059767a5e"),
        ("clr:k=7", "7a3d62124c5696dfba936b685f8dc20a"),
        ("steiner:k=2", "bc37efc6e3481675d4325c3f2b5b4acd"),
    ],
)
def test_a_spec_names_one_instance_for_good(spec, digest):
    assert fingerprint(generate(spec)) == digest


def test_steiner_rows_hold_each_pair_once():
    instance = generators.steiner(3)
    rows = (instance.row(row).tolist() for row in range(instance.n_rows))
    pairs = Counter(pair for row in rows for pair in combinations(row, 2))
    assert pairs == Counter(combinations(range(27), 2))


@pytest.mark.parametrize(("q", "n", "radius"), [(2, 4, 1), (3, 3, 2), (4, 2, 0), (2, 3, 3)])
def test_a_word_of_a_code_covers_the_words_within_the_radius(q, n, radius):
    words = np.array(list(product(range(q), repeat=n)))
    distances = (words[:, None] != words).sum(axis=2)
    instance = generate(f"code:q={q},n={n},radius={radius}")
    assert np.array_equal(as_csr(instance).toarray(), distances <= radius)


def overlaps(instance):
    """What no shuffle changes: for each column, how many rows it shares with the others."""
    matrix = as_csr(instance).astype(int)
    return Counter(tuple(sorted(line)) for line in (matrix.T @ matrix).toarray().tolist())


@pytest.mark.parametrize(
    ("spec", "file"),
    [("cyc:k=6", "scpcyc06.txt"), ("clr:k=10", "scpclr10.txt"), ("steiner:k=2", "data.9")],
)
def test_structured_families_have_the_public_files_structure(spec, file):
    public, made = scp.read(existing(DATA / file)), generate(spec)
    assert made.n_rows == public.n_rows
    assert overlaps(made) == overlaps(public)


def test_canonical_spec():
    spec = "random: density=0.50, seed=1,max_cost=1,columns=8,rows=4"
    assert canonical_spec(spec) == "random:rows=4,columns=8,density=0.5,max_cost=1"


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("cic:k=3", "did you mean 'cyc'"),
        ("cyc", "needs k, as in cyc:k=K"),
        ("cyc:k=2.5", "whole number"),
        ("cyc:k=3,k=4", "twice"),
        ("cyc:k=99", "from 2 to 20"),
        ("clr:k=6", "from 7"),
        ("code:q=3,n=4,radius=5", "radius must be from 0 to 4"),
        ("code:q=10,n=20,radius=1", "over the limit"),
        ("random:rows=5,colums=5,density=0.1", "did you mean 'columns'"),
        ("random:rows=5,columns=5,density=nan", "density must be from 0 to 1"),
        ("random:rows=5,columns=5,density=0.5,seed=-1", "seed must be"),
        ("random:rows=1000000,columns=1000000,density=0.5", "over the limit"),
        ("rail:rows=5,columns=4,per_column=2", "columns must be at least 5"),
    ],
)
def test_bad_specs_are_explained(spec, message):
    with pytest.raises(scp.InputError, match=message):
        generate(spec)
