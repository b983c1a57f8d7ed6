"""The goals from Python: what is asked, what a run keeps, and what the result says."""

import math
import pickle
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import scp
from scp.instance.conditions import PosedInstance
from scp.instance.goals import GOAL_NAMES
from scp.instance.tally import Tally, coverage, covered_value
from scp.library.catalogue import reference_for
from tests.goal_cases import Question, TriesAll
from tests.helpers import DATA, ROOT, build, existing, random_instance

SITES = scp.Instance.from_sets(
    {"A": ["x", "y"], "B": ["y", "z"], "C": ["z"]}, costs=[3, 2, 1], universe=["w", "x", "y", "z"]
)
PEOPLE = {"w": 1, "x": 50, "y": 30, "z": 19}


def solve(instance=SITES, **options):
    return scp.solve(instance, TriesAll(), **options)


def posed(**goal):
    return PosedInstance(SITES).with_goal(**goal).equivalent


@dataclass(frozen=True)
class Says(scp.Solver):
    covers: tuple = ()
    bound: float | None = None
    goals = GOAL_NAMES

    def solve(self, instance, run):
        for cover in self.covers:
            run.record(cover)
        if self.bound is not None:
            run.record_bound(self.bound)


@pytest.mark.parametrize("goal", GOAL_NAMES)
def test_results_equal_brute_force(goal):
    for seed in range(60):
        question = Question(seed, goal)
        if not (optima := question.optima()):
            with pytest.raises(scp.InfeasibleError):
                solve(question.instance, **question.options)
            continue
        result = solve(question.instance, **question.options)
        assert (result.status, result.cover in optima) == ("optimal", True), seed
        assert result.cost == float(question.cost(result.cover))
        missed = [i for i, row in enumerate(question.rows) if not row & set(result.cover)]
        assert list(result.uncovered) == missed
        if "values" in question.options:
            assert result.covered == float(question.covered(result.cover))
            assert result.total_value == float(sum(question.values))
        assert result.goal == "cover_all" or not question.has_needless_set(result.cover)
        if goal == "budget":
            assert (result.lower_bound, result.upper_bound) == (None, result.trace[-1][1])


def test_a_tally_follows_small_and_large_changes():
    rng = np.random.default_rng(1)
    instance = PosedInstance(random_instance(1, 80, 60, 3)).with_goal(values=rng.random(80)).given
    tally, chosen = Tally(instance, sums_values=True), rng.random(60) < 0.3
    for _ in range(200):
        chosen ^= rng.random(60) < rng.choice([0.02, 0.05, 0.6])
        tally.move_to(columns := np.flatnonzero(chosen))
        assert (tally.counts == coverage(instance, columns)).all()
        assert tally.covered == covered_value(instance, columns)


@pytest.mark.parametrize(
    "values",
    [
        [1, 50, 30, 19],
        np.array([1, 50, 30, 19]),
        dict(reversed(PEOPLE.items())) | {"elsewhere": 5},
        pd.Series(PEOPLE).sort_values(),
        pd.Series([1, 50, 30, 19]),
    ],
)
def test_values_go_by_position_or_by_name(values):
    result = solve(budget=3, values=values)
    assert (result.labels, result.covered, result.total_value) == (("A",), 80, 100)
    assert result.uncovered == ("w", "z")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"budget": 1, "times": 2}, "--times and --budget are different goals"),
        *(({"budget": bad}, "a cost of 0 or more") for bad in (-1, math.nan, math.inf, True, [1])),
        *(({"times": bad}, "whole number of 1 or more") for bad in (0, 1.5, True, "x", 10**30)),
        ({"times": [1, 1, 1.5, 1]}, "element 'y' cannot be covered 1.5 times"),
        ({"at_least": 0.95}, "for a share, write 95%"),
        *(({"at_least": bad}, "from 0% to 100%") for bad in ("101%", "-1%", "%", "nan%", False)),
        ({"values": [1, 2]}, "4 elements need as many values, not 2"),
        ({"values": "people"}, "the constructor value_column"),
        ({"values": 3}, "a number for each element, not 3"),
        ({"values": np.ones((4, 1))}, "must be flat"),
        ({"values": {"w": 1, "x": 1}}, "lack element 'y' and 1 more"),
        ({"values": pd.Series(1, index=list("wxyzz"))}, "name element 'z' twice"),
        ({"values": [1e308] * 4}, "more than a float can hold"),
        *(
            ({"values": PEOPLE | {"x": bad}}, "but element 'x' has")
            for bad in (-1, None, math.nan, pd.NA, "5", True, 1j, 10**400)
        ),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(scp.InputError, match=message):
        solve(**options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"times": [0, 2, 2, 2]}, r"too few sets cover row 'x' \(it needs 2 and has 1\)"),
        ({"at_least": "100%", "values": PEOPLE}, r"together cover 99 of 100 \(99%\)"),
        ({"budget": 4, "require": ["A", "B"]}, "required sets costs 5, more than the budget of 4"),
    ],
)
def test_a_goal_that_cannot_be_met_says_why(options, message):
    with pytest.raises(scp.InfeasibleError, match=message):
        solve(**options)


def test_skipping():
    twice = solve(times=2, skip_uncoverable=True, forbid=["C"])
    assert (twice.labels, twice.skipped) == (("A", "B"), ("w", "x", "z"))
    values = [2**-0.5, 0.1, 0.2, 0.7]  # without the first, they mean decimals
    rest = solve(at_least="100%", values=values, skip_uncoverable=True)
    assert (rest.cost, rest.covered, rest.total_value, rest.uncovered) == (4, 1, 1, ())


def test_edges():
    nothing = solve(budget=0)
    assert (nothing.status, nothing.cover, nothing.covered) == ("optimal", (), 0)
    assert solve(at_least=0.95, values=[0, 0.5, 0.45, 0.05]).labels == ("A",)
    thirds = [0, 1 / 3, 1 / 7, 1 / 11]
    assert solve(at_least=sum(thirds), values=thirds).cost == 4
    for goal in ({"budget": 5}, {"at_least": "50%"}, {"times": 2}):
        result = solve(build([], [2, 3]), require=[1], **goal)
        assert (result.status, result.cover) == ("optimal", (1,))
        assert "cost 3" in result.summary()


def test_an_instance_keeps_its_goal_and_takes_no_other(caplog):
    instance = pickle.loads(pickle.dumps(posed(budget=1, values=PEOPLE)))
    assert (solve(instance).covered, solve(instance, budget=4).covered) == (19, 99)
    assert "--budget replaces the instance's own goal" in caplog.text
    with pytest.raises(scp.InputError, match="own goal, to cover the most for a budget of 1"):
        solve(instance, times=2)
    with pytest.raises(scp.InputError, match="give at_least again"):
        solve(posed(at_least="50%"), values=PEOPLE)


def test_a_set_that_was_required_in_reading_is_no_element_of_a_later_goal():
    file = ROOT / "instances/examples/depots.csv"
    early = solve(scp.read(file, require=["Ringway"]), budget=5)
    late = solve(scp.read(file, require=["Ringway"], budget=5))
    for result in (early, late):
        assert (result.labels, result.covered, result.total_value) == (("Ringway",), 2, 4)


def test_values_without_a_goal_get_a_note(caplog):
    assert solve(values=PEOPLE, skip_uncoverable=True).cost == 4
    assert "change nothing without --budget or --at-least" in caplog.text


def test_an_amount_that_looks_like_a_share_gets_a_note(caplog):
    assert solve(at_least=95, values=PEOPLE).covered == 99
    assert not caplog.text
    assert solve(at_least=95, values=[10**6] * 4).cost == 1
    assert "for a share, write 95%" in caplog.text


def test_a_solver_must_declare_the_goal():
    with pytest.raises(scp.InputError, match="'grasp' does not take the goal --at-least"):
        scp.solve(SITES, "grasp", at_least=2)


def test_a_catalogue_value_is_for_plain_covering_alone():
    given = PosedInstance(scp.read(existing(DATA / "scp41.txt")))
    assert reference_for(given.with_goal(times=1).equivalent) == reference_for(given.equivalent)
    assert reference_for(given.equivalent) is not None
    for goal in ({"times": 2}, {"budget": 18}, {"at_least": "90%"}):
        assert reference_for(given.with_goal(**goal).equivalent) is None


def test_a_run_under_a_budget_counts_upwards():
    run = scp.Run(posed(budget=3, values=PEOPLE), seed=1, target=80)
    assert (run.best_score, run.should_stop()) == (-math.inf, False)
    for cover in ([2], [1, 2], [1], []):
        run.record(cover)
    run.record_bound(Fraction(181, 2))
    run.record_bound(95.0)
    assert (run.best_score, run.best_cost, run.upper_bound, run.lower_bound) == (49, 2, 90, None)
    assert not run.should_stop()
    run.record([0])
    assert run.should_stop()
    assert [score for _, score in run._result().trace] == [19, 49, 80]


def test_a_history_under_a_budget_rises():
    run = scp.Run(posed(budget=3, values=PEOPLE), seed=1)
    run.record_history([0], [(1, 19), (2, 10), (3, 49), (4, 80)])
    assert run._result().trace == ((1, 19), (3, 49), (4, 80))


@pytest.mark.parametrize(
    ("solver", "options", "message"),
    [
        (Says(((0, 1),)), {"budget": 3}, "costs 5, more than the budget of 3"),
        (Says(((1, 2), (0, 2))), {"budget": 4, "require": ["A"]}, "lacks the required set 'A'"),
        (Says(((0,),), bound=1), {"budget": 3}, "upper bound, 1, is below"),
        (Says(((0, 1, 2), (1, 2), (1,))), {"at_least": 3}, "covers 2, less than 3"),
        (Says(((0, 1, 2), (0, 2), (1, 2))), {"times": [0, 0, 1, 2]}, "row 'z' too few times"),
    ],
)
def test_false_claims_fail_the_run(solver, options, message):
    with pytest.raises(scp.SolverError, match=message):
        scp.solve(SITES, solver, **options)


def test_a_start_must_meet_the_goal():
    with pytest.raises(scp.InputError, match="starting cover costs 5, more than the budget"):
        solve(budget=3, start=[0, 1])


def test_the_result_speaks_of_coverage():
    result = scp.solve(SITES, Says(((0,),), bound=90), budget=3, values=PEOPLE)
    assert result.summary().startswith(
        "feasible: covers 80 of 100 (80%) at cost 3 with 1 columns, at most 90 can be covered"
    )
    page = result._repr_html_()
    assert all(text in page for text in ("90 of 100 (90%)", "uncovered (2)", "w, z"))
