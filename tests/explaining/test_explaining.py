"""The curve, the alternatives and each set's worth, against brute force."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import combinations, pairwise

import numpy as np
import pytest

import scp
from scp.explaining.budgets import spread_budgets
from scp.explaining.ceilings import Ceilings, least_losses
from scp.explaining.session import Outcome, Session
from scp.instance.conditions import PosedInstance
from scp.instance.goals import GOAL_NAMES, Budget
from scp.solvers.goals.problem import problem_of
from tests.goal_cases import Question, TriesAll, subsets
from tests.helpers import build

SEEDS = range(25)


def solvable(goal):
    questions = (Question(seed, goal) for seed in SEEDS)
    return [question for question in questions if question.optima()]


def pairs(count):
    """Each row has two columns of its own, so there are 2**count optimal covers."""
    return build([[2 * row, 2 * row + 1] for row in range(count)], [1] * 2 * count)


def most_covered(question, budget):
    """By the rule that a float stands for every cost that rounds to it."""
    covers = (c for c in subsets(question.allowed) if question.required <= set(c))
    return max(question.covered(c) for c in covers if float(question.cost(c)) <= budget)


@dataclass(frozen=True)
class TakesAll(scp.Solver):
    """A poor solver, which proves nothing."""

    goals = GOAL_NAMES

    def solve(self, instance, run):
        run.record(instance.required if instance.goal.maximises else range(instance.n_columns))


@dataclass(frozen=True)
class Stops(TriesAll):
    """Presses Ctrl-C in its third run."""

    runs: tuple = ()

    def solve(self, instance, run):
        object.__setattr__(self, "runs", (*self.runs, run))
        if len(self.runs) == 3:
            raise KeyboardInterrupt
        super().solve(instance, run)


@pytest.mark.parametrize("goal", GOAL_NAMES)
def test_alternatives_and_worth_equal_brute_force(goal):
    for question in solvable(goal):
        result = scp.solve(question.instance, alternatives=99, explain=True, **question.options)
        optima = question.optima()
        lean = [cover for cover in optima if not question.has_needless_set(cover)]
        assert sorted([result.cover, *result.alternatives]) == sorted(lean)
        assert (result.status, result.alternatives_complete) == ("optimal", True)
        assert tuple(entry.set for entry in result.sets) == result.cover
        for entry in result.sets:
            others = question.optima(without=entry.column)
            figure = entry.covered_without if goal == "budget" else entry.cost_without
            assert figure == (abs(float(question.loss(others[0]))) if others else None)
            assert entry.proved
            assert entry.essential == all(entry.column in cover for cover in optima)


@pytest.mark.parametrize("goal", GOAL_NAMES)
def test_a_poor_solver_leads_to_no_false_claim(goal):
    two_ways_to_prune = [Question(161, goal, 9)] if goal == "cover_all" else []
    for question in solvable(goal)[:12] + two_ways_to_prune:
        options = {"alternatives": 3, "explain": True, **question.options}
        result, optima = scp.solve(question.instance, TakesAll(), **options), question.optima()
        assert result.status != "optimal" or result.cover in optima
        for cover in result.alternatives:
            assert question.is_valid(cover)
            assert not question.has_needless_set(cover)
            assert question.loss(cover) == question.loss(result.cover)
        if result.alternatives_complete:
            lean = [cover for cover in optima if not question.has_needless_set(cover)]
            assert len(lean) == 1 + len(result.alternatives)
        for entry in result.sets:
            others = question.optima(without=entry.column)
            figure = entry.covered_without if goal == "budget" else entry.cost_without
            assert (figure is None) == (not others)
            assert not (entry.proved and others) or figure == abs(float(question.loss(others[0])))
            assert not entry.essential or all(entry.column in cover for cover in optima)


@pytest.mark.parametrize("count", [4, 30])
def test_alternatives_are_far_apart(count):
    result = scp.solve(pairs(count), alternatives=2)
    covers = [set(cover) for cover in (result.cover, *result.alternatives)]
    assert (len(covers), result.alternatives_complete) == (3, False)
    assert not covers[0] & covers[1]
    assert min(len(one - other) for one, other in combinations(covers, 2)) >= count // 3


def test_the_list_is_complete_only_if_all_fit():
    assert scp.solve(pairs(2), alternatives=3).alternatives_complete
    assert not scp.solve(pairs(2), alternatives=2).alternatives_complete


def test_the_curve_equals_brute_force():
    for question in solvable("budget")[:12]:
        options = {key: value for key, value in question.options.items() if key != "budget"}
        curve = scp.coverage_curve(question.instance, **options)
        assert (
            curve.points[-1].covered == curve.coverable == float(question.covered(question.allowed))
        )
        for point in curve.points:
            assert point.covered == point.upper_bound == float(most_covered(question, point.budget))
            assert point.covered == float(question.covered(point.cover))
            assert point.cost == float(question.cost(point.cover)) <= point.budget
            assert question.required <= set(point.cover) <= set(question.allowed)


def test_shared_bounds_hold_at_every_budget():
    rng = np.random.default_rng(1)
    for question in solvable("budget"):
        posed = PosedInstance(question.instance, tuple(question.required))
        instance = posed.with_goal(budget=99, values=question.options["values"]).equivalent
        question.allowed = range(instance.n_columns)
        budgets = spread_budgets(instance, sum(question.costs))[::5] if rng.random() < 0.5 else []
        budgets = budgets or [float(question.cost(question.required)) + k for k in range(5)]
        best, ceilings = [most_covered(question, b) for b in budgets], Ceilings(instance, budgets)
        point = int(rng.integers(len(budgets)))
        ceilings.lower(point, best[point])
        ceilings.relax(point, best[point], lambda: True)
        assert all(most <= bound for most, bound in zip(best, ceilings.values, strict=True))
        problem = problem_of(replace(instance, goal=Budget(budgets[-1])))
        if problem.instance.n_rows:
            multipliers = 1.5 * rng.random(len(problem.values)) * problem.values.astype(float)
            losses = least_losses(problem, multipliers, ceilings._rooms)
            total, grain = sum(question.values), ceilings._grain
            assert all(most <= total - k * grain for most, k in zip(best, losses, strict=True))


@pytest.mark.parametrize(
    ("cost", "last"), [(1, 100), (1, 101), (7, 7000), (0.1, 55), (2**-0.5, 300)]
)
def test_budgets_are_well_spread(cost, last):
    budgets = spread_budgets(build([[0], [1]], [cost, cost]), Fraction(last))
    assert (budgets[0], budgets[-1]) == (cost, last)
    assert len(budgets) == 100 if last == 100 else 50 <= len(budgets) <= 100
    assert max(b - a for a, b in pairwise(budgets)) <= last / 50


def test_a_goal_ends_the_curve():
    def budgets(instance, **goal):
        curve = scp.coverage_curve(PosedInstance(instance).with_goal(**goal).given)
        return [point.budget for point in curve.points]

    assert budgets(pairs(4)) == budgets(pairs(4), budget=50) == [1, 2, 3, 4]
    assert budgets(pairs(4), budget=2.5) == [1, 2, 2.5]
    assert budgets(pairs(4), at_least="70%") == [1, 2, 3]
    assert budgets(build([], [])) == budgets(build([[]], [1])) == [0]
    with pytest.raises(scp.InputError, match="counts each element once"):
        budgets(pairs(4), times=2)


def test_milestones():
    curve = scp.coverage_curve(build([[0], [1], [2], []], [1] * 3), values=[60, 31, 5, 4])
    reached = {name: point.budget for name, point in curve.milestones().items()}
    assert reached == {"50%": 1, "90%": 2, "95%": 3, "all": 3}
    assert " ".join(str(curve).split()).endswith("3 3 3 96 96% proved 95%, all")
    assert "<td>95%, all</td>" in curve._repr_html_()


def test_a_goal_as_a_keyword_ends_the_curve():
    for end in ({"budget": 2}, {"at_least": "40%"}):
        assert [point.covered for point in scp.coverage_curve(pairs(5), **end).points] == [1, 2]
        with pytest.raises(scp.InputError, match="sets every point"):
            scp.coverage_curve(pairs(5), [1], **end)


def test_ctrl_c_keeps_what_is_there():
    with pytest.raises(scp.Interrupted) as caught:
        scp.coverage_curve(pairs(5), solver=Stops(), values=[8, 4, 3, 2, 1])
    assert [point.covered for point in caught.value.result.points] == [8, 12, 15, 17, 18]
    with pytest.raises(scp.Interrupted) as caught:
        scp.solve(build([[0, 1], [2, 3], [4, 5]], [1, 2] * 3), Stops(), explain=True)
    sets = caught.value.result.sets
    assert [entry.cost_without for entry in sets] == [4, 4, 4]
    assert sum(entry.proved for entry in sets) == 1


@pytest.mark.parametrize("question", [scp.coverage_curve, partial(scp.solve, explain=True)])
def test_ctrl_c_between_two_searches_keeps_what_is_there(monkeypatch, question):
    def search(session, instance, seconds, **conditions):
        if conditions.get("enough") is not None:  # the search for the curve's end has none
            raise KeyboardInterrupt
        return Outcome(None, 0)

    monkeypatch.setattr(Session, "search", search)
    with pytest.raises(scp.Interrupted) as caught:
        question(build([[0, 1], [0, 2], [1, 2], [2, 3], [3, 4], [0, 4]], [2, 3, 4, 5, 6]))
    answer = caught.value.result
    assert answer.sets if isinstance(answer, scp.Result) else answer.points


@pytest.mark.parametrize("budgets", [[], "", "1,,2", "1,000", [-1], [True], [float("nan")]])
def test_bad_budgets(budgets):
    with pytest.raises(scp.InputError, match="budget"):
        scp.coverage_curve(pairs(2), budgets)


@pytest.mark.parametrize(
    "options", [{"alternatives": n} for n in (0, True, 1.5)] + [{"explain": 2}]
)
def test_bad_questions(options):
    with pytest.raises(scp.InputError, match=next(iter(options))):
        scp.solve(pairs(2), **options)


def test_solve_keeps_its_released_path():
    from scp.running.solving import solve

    assert solve is scp.solve
