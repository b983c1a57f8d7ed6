import re
from dataclasses import replace

import pytest

from scp.harness.records import ExactRecord, SolverRecord
from scp.report.content.notices import notices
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
    return found.winner, " ".join([found.headline, *found.findings, *found.pairs, *found.caveats])


def test_a_clear_winner_comes_with_its_margin_and_evidence():
    winner, text = answer(race({"slow": [103] * 8, "good": [101] * 8, "poor": [110] * 8}))
    assert winner == "good"
    assert "1.00%, against 3.00% for slow" in text
    assert "good beats slow by 2.00 points" in text
    assert "p = 0.0234, effect size r = 1.00" in text  # 3 * 2 / 2**8
    assert "8 optimal" in text


@pytest.mark.parametrize(("n_solvers", "needed"), [(2, 6), (3, 7), (4, 8), (5, 9)])
def test_a_clean_sweep_wins_only_from_enough_instances(n_solvers, needed):
    def sweep(size):
        return answer(race({f"s{place}": [100 + place] * size for place in range(n_solvers)}))

    winner, text = sweep(needed - 1)
    assert winner is None
    assert text.startswith("s0 has the lowest mean gap: 0%, against 1.00% for s1.")
    assert "Too few instances" in text
    assert f"at least {needed} instances" in text
    assert sweep(needed)[0] == "s0"


def test_of_many_solvers_only_the_leader_is_compared_but_all_pairs_are_corrected_for():
    trial = race({f"s{place}": [100 + place] * 12 for place in range(11)}, seeds=1)
    pairs = Analysis(trial).comparisons
    assert [pair.first for pair in pairs] == ["s0"] * 10
    assert pairs[0].adjusted_p == pytest.approx(55 * 2 / 2**12)


def test_too_few_runs_name_no_winner():
    winner, text = answer(race({"a": [100] * 9, "b": [105] * 9}, seeds=2))
    assert winner is None
    assert "Too few runs" in text


def test_an_even_contest_may_be_chance():
    winner, text = answer(race({"a": [100, 102] * 5, "b": [103, 100] * 5, "c": [120] * 10}))
    assert winner is None
    assert text.startswith("a beats c.")
    assert re.search(
        r"a leads b by 0.50 points \(interval -\S+ to \S+\), which may be chance", text
    )
    assert "a beats c by 19.00 points (interval 18.40 to 19.60, p = " in text


def test_close_solvers_are_equivalent_within_the_stated_margin():
    costs = {"a": [100, 100.2] * 5, "b": [100.3, 100] * 5, "c": [120] * 10}
    winner, text = answer(race(costs))
    assert winner is None
    assert text.startswith("a beats c, and is within 0.2 points of b.")
    assert "a and b are within 0.2 points of each other (difference 0.05, interval -" in text
    close = {"a": costs["a"], "b": costs["b"], "c": [100.6, 99.9] * 5}
    assert answer(race(close))[1].startswith(
        "The mean gaps of a, b and c are within 0.5 points of each other."
    )
    assert "within" not in answer(race({name: own[:6] for name, own in costs.items()}))[1]


def test_a_lead_from_one_outlier_is_no_win():
    winner, text = answer(race({"a": [101] * 20, "b": [100] * 19 + [900]}))
    assert winner is None
    assert "on most, b is better" in text


def test_a_tie_on_cost_names_the_quicker_without_calling_it_significant():
    winner, text = answer(race({"a": [[(4, 100)]] * 9, "b": [[(2, 100)]] * 9, "c": [101] * 9}))
    assert winner is None
    assert text.startswith("a and b tie on cost.")
    assert "b reaches the reference soonest: 2.00 s against 4.00 s" in text


def test_the_rounding_of_a_mean_breaks_no_tie():
    _, text = answer(on_one(instance("i", 7), a=[8, 8, 11], b=[9, 9, 9]))
    assert "tie on cost" in text
    assert "Too few instances" in text


def test_equal_means_from_different_instances_are_no_lead():
    assert "share the lowest mean gap" in answer(race({"a": [100, 102], "b": [102, 100]}))[1]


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
    for phrase in ("so far", "gap: 0%", "runs: 1 instance", "No runs yet of c"):
        assert phrase in text


def test_one_solver_is_compared_with_nothing():
    winner, text = answer(race({"a": [100, 103]}))
    assert winner is None
    assert "mean gap of 1.50%" in text
    assert "3 of 6 runs" in text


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
