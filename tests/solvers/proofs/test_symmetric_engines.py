"""Orbital branching and averaging, against brute force and known optima."""

import math
from itertools import islice

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import scp
from scp.library.generators import generate
from scp.solvers.portfolio import engines
from scp.solvers.proofs import averaging
from scp.solvers.proofs import orbital_branching as orbital
from scp.solvers.proofs.averaging import bound_by_averaging
from scp.solvers.proofs.orbital_branching import orbital_branching, search_orbitally
from scp.solvers.proofs.proof import Proof
from scp.solvers.proofs.tree.search import branch_and_bound
from scp.solvers.symmetry.automorphisms import WorkLimit, find_group
from scp.solvers.symmetry.branching import Subproblem
from scp.solvers.symmetry.detection import find_useful_group
from scp.solvers.symmetry.windows import find_windows
from scp.solvers.toolkit.pacing import finish
from tests.helpers import brute_force, build, optimal_cover
from tests.solvers.portfolio.helpers import context_for
from tests.solvers.symmetry.samples import shuffled, symmetric_instances

KNOWN_OPTIMA = [
    ("cyc:k=4", 8),
    ("cyc:k=5", 24),
    ("steiner:k=3", 18),
    ("code:q=2,n=6,radius=1", 12),
    ("code:q=3,n=4,radius=2", 3),
]


@st.composite
def transitive_instances(draw):
    """A few rows with all their shifts on a torus."""
    height = draw(st.integers(1, 3))
    width = draw(st.integers(4, 15 // height))
    cell = st.tuples(st.integers(0, height - 1), st.integers(0, min(width - 1, 4)))
    shapes = draw(st.lists(st.sets(cell, min_size=2, max_size=3), min_size=1, max_size=3))
    rows = [
        [(y + down) % height * width + (x + right) % width for y, x in shape]
        for shape in shapes
        for down in range(height)
        for right in range(width)
    ]
    return build(rows, [draw(st.sampled_from([1, 2.5, 0.1]))] * (height * width))


def with_every_column(instance):
    return Proof(instance, np.arange(instance.n_columns))


def run_checked(engine, proof, optimum):
    for _ in engine:
        assert min(proof.lower, proof.upper) <= optimum
    assert min(proof.lower, proof.upper) <= optimum
    assert len(proof.instance.uncovered_rows(proof.cover)) == 0
    assert proof.costs.total(proof.cover) == proof.upper


@settings(max_examples=150)
@given(symmetric_instances(max_columns=11), st.booleans())
def test_one_branch_keeps_the_optimum(instance, most_are_taken):
    group = finish(find_group(instance, WorkLimit(math.inf, math.inf)))
    children = finish(Subproblem.whole(instance).branches(group, most_are_taken))
    covers = [child.lift(optimal_cover(child.instance)) for child in children]
    assert not any(len(instance.uncovered_rows(cover)) for cover in covers)
    assert min(map(instance.cost_of, covers)) == pytest.approx(brute_force(instance), rel=1e-12)


@settings(max_examples=100)
@given(st.one_of(symmetric_instances(max_columns=13), transitive_instances()))
def test_orbital_branching_proves_the_optimum_from_a_poor_cover(instance):
    assume(group := finish(find_useful_group(instance, 1)))
    proof = with_every_column(instance)
    run_checked(orbital_branching(proof, group), proof, proof.costs.total(optimal_cover(instance)))
    assert proof.closed
    assert instance.cost_of(proof.cover) == brute_force(instance)


@given(symmetric_instances(max_columns=9), st.booleans())
def test_the_branching_alone_finds_the_optimum(instance, most_are_taken):
    """Bounds close most small instances at the root, which would hide a wrong branch."""
    proof = with_every_column(instance)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(orbital, "bound_root", lambda _: iter(()))
        finish(search_orbitally(proof, None, most_are_taken, threads=1))
    assert proof.closed
    assert instance.cost_of(proof.cover) == brute_force(instance)


@settings(max_examples=150)
@given(transitive_instances(), st.sampled_from([1, 20]), st.booleans())
def test_averaging_never_passes_the_optimum(instance, surcharge, solves_windows):
    proof = with_every_column(instance)
    close = branch_and_bound if solves_windows else lambda _: iter(())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(averaging, "_SURCHARGE", surcharge)
        run_checked(bound_by_averaging(proof, close), proof, len(optimal_cover(instance)))


@pytest.mark.parametrize(("spec", "optimum"), KNOWN_OPTIMA)
def test_the_engines_together_reach_known_optima_from_a_poor_cover(spec, optimum):
    proof = with_every_column(instance := shuffled(generate(spec), 1))
    closer = engines.Engines(
        context_for(instance, proof={"tree_alone": 0}), threads=1, may_use_maxsat=False
    )
    run_checked(closer.close(proof), proof, optimum)
    assert proof.lower >= proof.upper == optimum


@pytest.mark.parametrize("seed", range(3))
def test_the_windows_of_a_cube_are_its_faces(seed):
    windows = finish(find_windows(shuffled(generate("cyc:k=6"), seed)))
    shapes = [(window.instance.n_columns, window.instance.n_rows) for window in windows]
    assert {(32, 24), (80, 80)} <= set(shapes)


def test_the_surcharge_proves_what_the_average_alone_does_not():
    """The faces of the 5-cube give 20. Some face of a cover of 22 has only the 8 that it needs."""
    proof = with_every_column(generate("cyc:k=5"))
    bounds = {proof.lower for _ in bound_by_averaging(proof, branch_and_bound)}
    assert (max(bounds), proof.lower) == (20, 23)


def test_pauses_are_short_however_long_the_proof():
    instance = generate("steiner:k=5")
    engine = orbital_branching(with_every_column(instance), finish(find_useful_group(instance)))
    works = list(islice(engine, 500))
    assert len(works) == 500
    assert max(works) < 20_000_000


def test_exact_proves_the_affine_space_of_81_points():
    result = scp.solve(shuffled(generate("steiner:k=4"), 1), "exact", time_limit=120)
    assert (result.cost, result.status) == (61, "optimal")
