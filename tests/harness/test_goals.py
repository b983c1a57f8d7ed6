"""Campaigns under the other goals: identity, study files, and whole runs."""

import csv
from itertools import product

import numpy as np
import pytest

import scp
from scp.benchmarking.arguments import study_from
from scp.errors import InputError
from scp.harness.plan import make_plan
from scp.harness.shuffling import shuffle, unshuffle
from scp.harness.store import load_cover
from scp.harness.study import DEFAULT_SOLVERS
from scp.harness.study_files import read_study
from scp.instance.conditions import PosedInstance
from scp.library.fingerprint import fingerprint
from scp.library.generators import generate
from tests.harness.campaigning import SMALL
from tests.harness.stand_ins import Thrifty
from tests.helpers import build

PLAIN = build([[0, 1], [1, 2, 3], [0, 3, 4], [2, 4]], [1, 2, 3, 4, 5])


def posed(required=(), instance=PLAIN, **goal):
    return PosedInstance(instance, required).with_goal(**goal).equivalent


VARIANTS = [
    posed(budget=3),
    posed(budget=4),
    posed((1,), budget=4),
    posed((2,), budget=4),
    posed(budget=4, values=[1, 2, 3, 4]),
    posed(at_least=3),
    posed(at_least=4),
    posed((0,), at_least=4, values=[1, 2, 3, 4]),
    posed(times=2),
    posed((3,), times=[2, 1, 3, 0]),
]


def test_a_goal_is_part_of_the_identity():
    assert len({fingerprint(instance) for instance in [PLAIN, *VARIANTS]}) == 1 + len(VARIANTS)
    assert fingerprint(posed(budget=4, values=[1] * 4)) == fingerprint(posed(budget=4))
    assert fingerprint(posed(values=[1, 2, 3, 4])) == fingerprint(PLAIN)


@pytest.mark.parametrize("instance", VARIANTS)
def test_shuffling_keeps_each_solution_s_validity_and_score(instance):
    shuffled = shuffle(instance, 1)
    for flags in product((0, 1), repeat=5):
        columns = np.flatnonzero(flags)
        own = unshuffle(instance, 1, columns)
        assert shuffled.goal.score(shuffled, columns) == instance.goal.score(instance, own)
        faults = shuffled.goal.fault(shuffled, columns), instance.goal.fault(instance, own)
        assert faults.count(None) != 1


def study_with(tmp_path, lines, solvers='["highs"]'):
    path = tmp_path / "study.toml"
    head = f'solvers = {solvers}\nexact_time_limit = 0\n[[instances]]\nsource = "{SMALL}"\n'
    path.write_text(head + lines)
    return path


def test_the_default_solvers_take_the_goal(tmp_path):
    def labels(source, **options):
        limits = {"time_limit": 2, "threads": None, "unicost": None, "exact_time_limit": 0}
        plan = make_plan(study_from(source, None, None, None, None, None, options, **limits)[0])
        assert {solver.record.time_limit for solver in plan.solvers} == {2}
        return tuple(solver.record.label for solver in plan.solvers)

    scp.write(posed(times=2), own_goal := tmp_path / "twice.json")
    (study := tmp_path / "study.toml").write_text('instances = ["twice.json"]')
    assert labels(SMALL, budget=5) == labels(own_goal) == labels(study) == ("greedy", "auto")
    assert labels(SMALL) == DEFAULT_SOLVERS


def test_a_grid_poses_one_file_under_several_goals(tmp_path):
    lines = 'name = "x"\ngrid = { budget = [10, 2.5], at_least = ["90%", 7], times = [1, 2] }'
    plan = make_plan(read_study(study_with(tmp_path, lines)))
    names = ["x-budget-10", "x-budget-2.5", "x-at-least-90pct", "x-at-least-7", "x", "x-times-2"]
    assert [instance.record.name for instance in plan.instances] == names


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("budget = [1, 2]", r"write grid.budget = \[1, 2\]"),
        ("grid.within = [1, 2]", "grid takes times, at_least and budget"),
        ("grid.budget = 3", "must be a list"),
        ("grid.budget = ['a']", "each of grid.budget must be a number"),
        ("at_least = true", 'such as "95%"'),
        ("budget = 1\ngrid.budget = [2]", "given twice"),
        ("budget = 1\ntimes = 2", "different goals"),
    ],
)
def test_a_study_with_a_bad_goal_is_refused(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        make_plan(read_study(study_with(tmp_path, lines)))


@pytest.mark.parametrize(
    "choice",
    [
        {"solvers": ["highs", "grasp"], "budget": 9},
        {"solvers": ["highs"], "exact_solvers": ["grasp"], "budget": 9},
        {"solvers": ["program:command=true"], "budget": 9},
        {"solvers": [Thrifty()], "times": 2},
        {"solvers": [Thrifty()]},
    ],
)
def test_a_solver_without_the_goal_is_refused_before_anything_is_stored(tmp_path, choice):
    with pytest.raises(InputError, match="does not take"):
        scp.benchmark(SMALL, out=tmp_path / "out", **choice)
    assert not (tmp_path / "out").exists()


@pytest.mark.usefixtures("no_page")
def test_a_shuffled_campaign_under_a_budget(tmp_path):
    instance = posed(instance=generate(SMALL), values=range(30))
    goal = {"budget": 60, "require": [7]}
    best = scp.solve(instance, "highs", **goal)

    def run(**changes):
        settings = {"runs": 1, "shuffle": True, "exact_solvers": ["highs"], "out": tmp_path}
        return scp.benchmark({"x": instance}, ["pulp-highs"], **settings | goal | changes)

    (row,) = scp.report.summary_frame(run()).itertuples()
    assert row.best == row.reference == row.upper_bound == best.covered
    assert (row.goal, row.reference_kind, row.gap_pct) == ("budget", "optimal", 0)
    (line,) = csv.DictReader((tmp_path / "runs.csv").read_text("utf-8-sig").splitlines())
    cover = load_cover(tmp_path, "x", "pulp-highs", 1)
    assert 7 in cover
    assert (float(line["cost"]), float(line["covered"])) == (instance.cost_of(cover), best.covered)
    assert [path.name for path in (tmp_path / "covers").iterdir()] == ["x.sol"]
    with pytest.raises(InputError, match=r"was to .* budget of 60, and is now to .* budget of 61"):
        run(budget=61)
