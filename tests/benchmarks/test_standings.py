"""The studies and the arithmetic behind docs/results.md."""

import pytest

from benchmarks.standings import standings
from scp.harness.records import SolverRecord
from scp.harness.study_files import read_study
from tests.helpers import ROOT
from tests.report.campaigns import NO_COVER, campaign, instance, run

SOLVERS = [SolverRecord(name, name, {}, "1", limit) for name, limit in [("ours", 9), ("rival", 10)]]


def standing(ours, rival, proofs=False, **fields):
    runs = [run("i", "ours", seed, outcome, **fields) for seed, outcome in enumerate(ours)]
    runs += [run("i", "rival", seed, outcome) for seed, outcome in enumerate(rival)]
    (row,) = standings(campaign([instance("i")], runs, SOLVERS), proofs)
    return row


def test_both_solvers_are_timed_to_the_rivals_median_cost():
    ours = [[(1, 12), (2, 9)], [(3, 11), (9, 8)], [(0.5, 10)]]
    row = standing(ours, [[(4, 11), (9, 10)], [(8, 11)], [(1, 13)]])
    assert (row.scores, row.outcome) == ((9, 11), "better")
    assert (row.seconds, row.sooner) == ((2, 8), 4)


def test_a_miss_counts_as_twice_the_longer_limit():
    row = standing([NO_COVER, 12, 10], [10, 10, 10])
    assert (row.scores, row.outcome, row.seconds) == ((12, 10), "worse", (20, 1))


def test_the_optimum_without_its_proof_is_a_miss():
    row = standing([10], [10], proofs=True, status="optimal", total_time=4)
    assert (row.outcome, row.seconds) == ("equal", (4, 20))


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("benchmarks/studies/*.toml")), ids=lambda path: path.stem
)
def test_each_study_parses(path):
    assert read_study(path).instances
