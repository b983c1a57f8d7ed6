import random
import re
from dataclasses import replace

import pytest

from scp.harness.records import ExactRecord, SolverRecord
from scp.report.content.notices import notices
from scp.report.content.outcomes import Outcome, against_leader, outcomes
from scp.report.content.verdict import verdict
from scp.report.statistics.analysis import Analysis
from tests.report.campaigns import (
    DEGENERATE,
    FAILED,
    NO_COVER,
    campaign,
    instance,
    on_one,
    race,
    run,
)


def answer(trial):
    """The winner, and all that the verdict says."""
    found = verdict(Analysis(trial))
    return found.winner, " ".join([found.headline, *found.findings, *found.caveats])


def ladder(n_solvers, size):
    return {f"s{place}": [100 + place] * size for place in range(n_solvers)}


A, EVEN, NEAR, POOR = [100, 102] * 5, [103, 100] * 5, [100.3, 101.9] * 5, [120] * 10


@pytest.mark.parametrize(
    ("costs", "sentence"),
    [
        ({"a": [100, 103]}, "a has a mean gap of 1.50%, and reaches the reference in 3 of 6 runs."),
        ({"b": POOR, "a": A}, "a has the lowest mean gap, 1.00%, and beats b."),
        (
            {"a": A, "b": EVEN, "c": POOR},
            "a has the lowest mean gap, 1.00%, and beats c, "
            "but its lead over b is not significant.",
        ),
        (
            {"a": A, "b": NEAR, "c": EVEN, "d": POOR},
            "a has the lowest mean gap, 1.00%, and beats d, but leads b by at most 0.3 points, "
            "and its lead over c is not significant.",
        ),
        (
            {"a": [101] * 20, "b": [100] * 19 + [900]},
            "a has the lowest mean gap, 1.00%, but owes its lead over b to a few instances.",
        ),
        ({"a": A, "b": A, "c": POOR}, "a shares the lowest mean gap, 1.00%, with b, and beats c."),
        ({"a": [100, 102], "b": [102, 100]}, "a and b have the same mean gap, 1.00%."),
        (dict.fromkeys("abcdef", A), "All 6 solvers have the same mean gap, 1.00%."),
        (
            ladder(3, 1),
            "s0 has the lowest mean gap, 0%, ahead of s1 and s2, "
            "but 1 instance is too few to name a winner.",
        ),
        (ladder(12, 12), "s0 has the lowest mean gap, 0%, and beats all 11 other solvers."),
        (
            ladder(6, 10) | {"near": [100] * 9 + [101]},
            "s0 has the lowest mean gap, 0%, and beats 5 others, "
            "but leads near by at most 0.3 points.",
        ),
    ],
)
def test_the_verdict_is_one_sentence(costs, sentence):
    assert verdict(Analysis(race(costs))).headline == sentence


def test_every_solver_is_named_or_counted_once_and_only_a_clean_sweep_wins():
    rng = random.Random(1)
    for _ in range(40):
        size, names = rng.choice([2, 14, 14]), [f"s{n}x" for n in range(rng.randint(1, 7))]
        shifts = {name: rng.choice([0, 0, 0.1, 5]) for name in names}
        spreads = {name: rng.choice([0, 0.2, 9]) for name in names}
        costs = {
            n: [100 + shifts[n] + spreads[n] * rng.random() ** 9 for _ in range(size)]
            for n in names
        }
        found = verdict(analysis := Analysis(race(costs)))
        named = re.findall(r"s\dx", found.headline)
        counted = sum(map(int, re.findall(r"(\d+) (?:other|solvers)", found.headline)))
        assert len(set(named)) + counted == len(named) + counted == len(names)
        assert len(names) > 5 or not counted
        assert ". " not in found.headline
        rivals = set(against_leader(analysis).values())
        assert (found.winner is not None) == (rivals == {Outcome.BEATEN})
        assert ("beats" in found.headline) == (Outcome.BEATEN in rivals)


@pytest.mark.parametrize(("n_solvers", "needed"), [(2, 6), (3, 7), (4, 8), (5, 9)])
def test_a_clean_sweep_wins_only_from_enough_instances(n_solvers, needed):
    winner, text = answer(race(ladder(n_solvers, needed - 1)))
    assert winner is None
    assert f"{needed - 1} instances are too few" in text
    assert f"at least {needed} instances" in text
    assert answer(race(ladder(n_solvers, needed)))[0] == "s0"


def test_of_many_solvers_only_the_leader_is_compared_but_all_pairs_are_corrected_for():
    trial = race({f"s{place}": [100 + place] * 12 for place in range(11)}, seeds=1)
    pairs = Analysis(trial).comparisons
    assert [pair.first for pair in pairs] == ["s0"] * 10
    assert pairs[0].adjusted_p == pytest.approx(55 * 2 / 2**12)


def test_too_few_runs_name_no_winner_in_the_sentence_or_the_table():
    trial = race({"a": [100] * 9, "b": [105] * 9}, seeds=2)
    winner, text = answer(trial)
    assert winner is None
    assert "2 seeds are too few" in text
    assert [outcome for _, outcome in outcomes(Analysis(trial))] == [Outcome.UNTESTED]


def test_a_tie_names_the_quicker_without_calling_it_significant():
    winner, text = answer(race({"a": [[(4, 100)]] * 9, "b": [[(2, 100)]] * 9, "c": [101] * 9}))
    assert winner is None
    assert "b reaches the reference soonest: 2.00 s against 4.00 s" in text


def test_equal_times_name_no_quicker_solver():
    assert "soonest" not in answer(race({"a": [100] * 9, "b": [100] * 9}))[1]


def test_the_kinds_of_reference_are_counted_in_instances():
    text = answer(race(dict.fromkeys("abcdef", A), pending=1))[1]
    assert text.startswith("So far, all 6 solvers")
    assert "The reference for gaps is the optimum on 10 instances." in text


def test_the_rounding_of_a_mean_breaks_no_tie():
    _, text = answer(on_one(instance("i", 7), a=[8, 8, 11], b=[9, 9, 9]))
    assert text.startswith("a and b have the same mean gap")


def test_failing_on_the_hard_seeds_wins_nothing():
    trial = race({"flaky": [100] * 8, "steady": [104] * 8})
    crashes = (run(each.name, "flaky", 9, FAILED) for each in trial.instances)
    winner, text = answer(replace(trial, runs=(*trial.runs, *crashes)))
    assert winner == "steady"
    assert "a run without a cover counts" in text


def test_an_unfinished_campaign_is_judged_on_the_instances_that_all_have_run_on():
    solvers = [SolverRecord(label, label, {}, "1") for label in "abc"]
    trial = race({"a": [100] * 6 + [500], "b": [101] * 6}, solvers=solvers, pending=24)
    winner, text = answer(trial)
    assert winner == "a"
    for phrase in (
        "So far, a",
        "gap, 0%",
        "runs: 1 instance",
        "beats b; there are no runs yet of c.",
    ):
        assert phrase in text


@pytest.mark.parametrize(
    ("case", "opening"),
    [
        ("unstarted", "No run has finished."),
        ("all failed", "No run found a cover."),
        ("disjoint", "The solvers cannot be compared"),
        ("free", "a has the lowest mean gap"),
    ],
)
def test_with_little_to_go_on_it_says_so(case, opening):
    assert answer(DEGENERATE[case])[1].startswith(opening)


def test_a_cover_below_the_catalogues_value_is_announced():
    known = instance("i", published_value=40, published_kind="best_known")
    assert notices(Analysis(on_one(known, a=[40]))) == []
    ((kind, text),) = notices(Analysis(on_one(known, a=[41, 39])))
    assert kind == "Below the catalogue"
    assert "39 (a, seed 2)" in text
    solved = replace(known, exact=ExactRecord("optimal", 38, 38, 1, 30))
    assert "38 (exact solve by highs)" in notices(Analysis(on_one(solved, a=[41])))[0].text


@pytest.mark.parametrize(
    "known", [instance("i", 40), instance("i", exact=ExactRecord("feasible", 45, 40, 1, 1))]
)
def test_a_cover_below_an_optimum_or_bound_shows_it_wrong(known):
    assert [n.kind for n in notices(Analysis(on_one(known, a=[39])))] == ["Wrong reference"]


def test_every_run_without_a_cover_is_accounted_for():
    assert notices(Analysis(on_one(instance("i"), a=[FAILED, FAILED, NO_COVER, 3]))) == [
        ("Failed", "a on i (2 runs): it broke"),
        ("No cover", "a on i (seed 3)."),
    ]
    runs = [replace(run("i", "a", seed, FAILED), failure=f"fault {seed}") for seed in range(50)]
    *shown, rest = notices(Analysis(campaign([instance("i")], runs)))
    assert rest.text.startswith(f"{50 - len(shown)} more runs")
