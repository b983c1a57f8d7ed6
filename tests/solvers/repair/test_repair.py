"""The repair by clause learning against brute force, and on formulas whose answer is known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

import scp
from scp.instance import as_csr
from scp.solvers.methods.context import Facts
from scp.solvers.presolve.part import Part
from scp.solvers.repair import state
from scp.solvers.repair.matching import match
from scp.solvers.repair.repairer import Repairer
from scp.solvers.settings import DEFAULTS
from scp.solvers.settings.searching import RepairSettings
from scp.solvers.toolkit.pacing import finish
from scp.solvers.toolkit.randomness import seeded
from tests.helpers import build, circuit, formula, instances, random_instance


def random_formula(seed, n_variables, n_clauses, planted):
    generator = np.random.default_rng(seed)
    clauses = generator.integers(0, 2 * n_variables, (n_clauses, 3))
    return formula(
        [c for c in clauses.tolist() if not planted or any(x % 2 for x in c)], n_variables
    )


def repaired(instance, cover, seed=1, chunk=10**6, settings=DEFAULTS.repair):
    repairer = Repairer(instance, finish(match(instance)), seeded(seed), settings)
    finish(repairer.load(np.array(cover)))
    while not repairer.is_stuck:
        repairer.advance(chunk)
        assert len(repairer.cover()) == repairer.size
        assert len(instance.uncovered_rows(repairer.cover())) == 0
    return repairer.cover()


def assert_no_surplus_can_go(instance, cover):
    """No cover's surplus is a proper subset of this one's."""
    n_columns, mates = instance.n_columns, finish(match(instance)).mates
    subsets = (np.arange(2**n_columns)[:, None] >> np.arange(n_columns) & 1).astype(bool)
    covers = subsets[(as_csr(instance) @ subsets.T.astype(np.int8)).all(axis=0)]
    chosen = np.isin(np.arange(n_columns), cover)
    surpluses, surplus = covers & covers[:, mates], chosen & chosen[mates]
    assert (surpluses[(surpluses <= surplus).all(axis=1)] == surplus).all()


@given(instances(max_rows=25, max_columns=12, costs=("unit",)), st.integers(0, 99))
def test_it_stops_only_when_no_surplus_column_can_go(instance, seed):
    assert_no_surplus_can_go(instance, repaired(instance, range(instance.n_columns), seed))


@pytest.mark.parametrize("seed", range(12))
def test_it_does_so_after_attempts_that_learnt_and_failed(seed):
    settings = RepairSettings(first_conflicts=1, conflict_growth=2)
    instance = random_formula(seed, 8, 30 + 5 * seed, planted=False)
    assert_no_surplus_can_go(instance, repaired(instance, range(16), seed, settings=settings))


@pytest.mark.parametrize("seed", range(5))
def test_a_satisfiable_formula_is_left_with_no_surplus(seed):
    assert len(repaired(random_formula(seed, 100, 520, planted=True), range(200))) == 100


def test_where_the_chunks_end_changes_nothing():
    instance = random_formula(1, 40, 220, planted=False)
    assert (
        repaired(instance, range(80), chunk=200).tolist() == repaired(instance, range(80)).tolist()
    )


def test_learnt_clauses_stay_within_their_room(monkeypatch):
    monkeypatch.setattr(state, "_LEARNT_ROOM", 0)
    instance, spare = random_formula(1, 120, 600, planted=False), []
    repairer = Repairer(instance, finish(match(instance)), seeded(1))
    finish(repairer.load(np.arange(240)))
    while not repairer.is_stuck:
        repairer.advance(500)
        spare.append(len(repairer._state.clauses) - repairer._state.counts[state.CLAUSES_END])
    assert 0 <= min(spare) < 300
    assert len(instance.uncovered_rows(repairer.cover())) == 0


@given(instances(max_rows=25, max_columns=12))
def test_mates_share_a_row_of_two_and_no_such_row_is_left_over(instance):
    mates = finish(match(instance)).mates.tolist()
    edges = {tuple(row) for row in map(instance.row, range(instance.n_rows)) if len(row) == 2}
    for column, mate in enumerate(mates):
        assert mates[mate] == column
        assert mate <= column or (column, mate) in edges
    assert not any(mates[one] == one and mates[other] == other for one, other in edges)


@pytest.mark.parametrize("seed", range(5))
def test_the_matching_is_a_largest_one_where_there_is_no_odd_cycle(seed):
    ends = np.random.default_rng(seed).integers(0, 300, (2, 800))
    mates = finish(match(build((ends.T + np.array([0, 300])).tolist(), [1] * 600))).mates
    largest = maximum_bipartite_matching(csr_array((np.ones(800), ends.astype(np.int32))))
    assert np.count_nonzero(mates != np.arange(600)) == 2 * np.count_nonzero(largest >= 0)


def test_only_large_instances_whose_columns_pair_off_are_repaired():
    def suits(instance):
        size = len(scp.solve(instance, "greedy").cover)
        facts = Facts(DEFAULTS, Part.whole(instance), first_size=size)
        return facts.suits_pair_swaps and facts.pairs_off

    assert suits(circuit(1, 20, 400))
    assert not suits(circuit(1, 20, 40))
    assert not suits(random_instance(1, 900, 600, 3))
    assert not suits(random_instance(1, 900, 600, 2, most_cost=5))
    assert not suits(random_instance(1, 9000, 600, 2))


@pytest.mark.parametrize("threads", [1, 2])
def test_auto_solves_a_circuit_on_which_swaps_alone_fail(threads):
    instance, solver = circuit(1, 30, 1500), "auto:steps=800000,without=symmetry"
    assert scp.solve(instance, solver, target=1530, threads=threads).cost == 1530
    assert scp.solve(instance, f"{solver}+repair").cost > 1530
