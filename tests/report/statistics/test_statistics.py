import math
from itertools import product
from statistics import NormalDist, fmean, pstdev

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scp.report.statistics.analysis import Analysis
from scp.report.statistics.inference import holm, instances_needed, mean_interval, signed_rank
from scp.report.statistics.measures import expected_time, primal_integral, time_to_target
from tests.report.campaigns import FAILED, NO_COVER, campaign, instance, on_one, run


def test_time_to_target_is_the_first_time_at_or_below_it():
    improving = run("i", "a", 1, [(1, 12), (2, 10), (5, 9)])
    assert [time_to_target(improving, cost) for cost in (20, 10, 9.5, 8)] == [1, 2, 5, math.inf]


def test_expected_time_charges_the_misses_to_the_hits():
    outcomes = [[(2, 5)], [(4, 5)], [(1, 6)], NO_COVER, FAILED]
    runs = [run("i", "a", seed, outcome) for seed, outcome in enumerate(outcomes)]
    assert expected_time(runs, 5) == (2 + 4 + 10 + 10 + 10) / 2
    assert expected_time(runs, 4) == math.inf


@pytest.mark.parametrize(
    ("outcome", "reference", "integral"),
    [
        ([(1, 20), (3, 12.5), (6, 10)], 10, 1 + 2 * 0.5 + 3 * 0.2),
        ([(2, 20)], 10, 2 + 8 * 0.5),
        ([(2, 8)], 10, 2),
        ([(1, 3), (4, 0)], 0, 4),
        (NO_COVER, 10, 10),
        (FAILED, 10, 10),
    ],
)
def test_primal_integral(outcome, reference, integral):
    assert primal_integral(run("i", "a", 1, outcome), reference, 10) == pytest.approx(integral)


def test_stopping_early_does_not_shrink_the_primal_integral():
    runs = [run("i", "short", 1, 20, total_time=1), run("i", "long", 1, 20, total_time=9)]
    integrals = Analysis(campaign([instance("i", 10)], runs)).primal_integrals
    assert integrals["i", "short"] == integrals["i", "long"] == 1 + 8 * 0.5


@given(st.lists(st.integers(-4, 4), max_size=9))
def test_signed_rank_agrees_with_counting_every_pattern_of_signs(differences):
    sizes = sorted(abs(d) for d in differences if d)
    ranks = [sizes.index(size) + (sizes.count(size) + 1) / 2 for size in sizes]
    observed = sum(math.copysign(ranks[sizes.index(abs(d))], d) for d in differences if d)
    sums = [sum(signed) for signed in product(*((rank, -rank) for rank in ranks))]
    test = signed_rank(differences)
    assert test.p_value == pytest.approx(fmean(abs(total) >= abs(observed) for total in sums))
    assert test.effect == pytest.approx(observed / sum(ranks) if ranks else 0)


def test_signed_rank_on_darwins_maize():
    # Fifteen pairs with W- = 24; 676 of the 2**15 patterns of signs have a sum of 24 or less.
    test = signed_rank([6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75])
    assert test == pytest.approx((2 * 676 / 2**15, (96 - 24) / 120))


def test_signed_rank_with_many_ties_is_the_normal_approximation():
    # Equal sizes make it a sign test, with z = (30 - 10) / sqrt(40).
    assert signed_rank([1] * 30 + [-1] * 10).p_value == pytest.approx(
        2 * NormalDist().cdf(-20 / math.sqrt(40))
    )


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.005], 4) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.6, 0.7], 2) == [1, 1]
    assert holm([0.02, 0.01], 10) == pytest.approx([0.18, 0.1])


@pytest.mark.parametrize("n_tests", [1, 3, 6, 10, 45])
def test_instances_needed_is_the_fewest_that_a_clean_sweep_makes_significant(n_tests):
    needed = instances_needed(n_tests)
    enough, too_few = (signed_rank(range(1, n + 1)).p_value for n in (needed, needed - 1))
    assert n_tests * enough <= 0.05 < n_tests * too_few


def test_the_bootstrap_interval_is_near_the_normal_one_and_repeats():
    values = [float(value) for value in range(200)]
    margin = 1.96 * pstdev(values) / math.sqrt(200)
    assert mean_interval(values) == pytest.approx((99.5 - margin, 99.5 + margin), abs=0.6)
    assert mean_interval(values) == mean_interval(values[::-1])
    assert mean_interval(values[:4]) is None


def test_a_run_without_a_cover_is_worse_than_any_cover():
    scores = Analysis(on_one(instance("i", 10), a=[10, FAILED, NO_COVER], b=[60])).scores
    assert scores == {("i", "a"): [0, 600, 600], ("i", "b"): [500]}
