"""SPECs, the run's record, and the verification between any solver and its user."""

from dataclasses import dataclass

import pytest

import scp
from scp.instance import from_rows
from scp.running.spec import parse_spec
from tests.helpers import build

PATH = build([[0, 1], [1, 2]], [1, 3, 1])


@dataclass(frozen=True)
class Says(scp.Solver):
    cover: tuple = (1,)
    bound: float | None = None

    def solve(self, instance, run):
        assert instance.column_labels is None
        run.record(self.cover)
        if self.bound is not None:
            run.record_bound(self.bound)


@pytest.mark.parametrize(
    ("text", "canonical"),
    [
        ("grasp", "grasp"),
        ("grasp:alpha=0.9", "grasp"),
        (" grasp: p = .50 , alpha=1.0", "grasp:alpha=1,p=0.5"),
        ("grasp:iterations=None", "grasp:iterations=none"),
        ("auto:steps=1e6", "auto:steps=1000000"),
    ],
)
def test_specs_have_one_spelling(text, canonical):
    assert str(parse_spec(text)) == canonical
    assert parse_spec(canonical).create() == parse_spec(text).create()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("grsap", "did you mean 'grasp'"),
        ("grasp:alfa=1", "did you mean 'alpha'"),
        ("grasp:alpha", "key=value"),
        ("grasp:alpha=2", "alpha must be from 0 to 1"),
        ("grasp:alpha=nan", "alpha must be a number"),
        ("grasp:p=1,p=1", "twice"),
        ("grasp:iterations=2.5", "whole number or none"),
        ("grasp:iterations=0", "1 or more"),
        ("auto:steps=-1", "0 or more"),
        ("greedy:x=1", "there are none"),
    ],
)
def test_bad_specs_name_the_cause(text, message):
    with pytest.raises(scp.InputError, match=message):
        parse_spec(text)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"seed": -1}, "seed"),
        ({"seed": 1.5}, "seed"),
        ({"time_limit": 0}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"target": -1}, "target"),
        ({"start": [0]}, "misses row 2"),
        ({"start": [7]}, "outside 0 to 2"),
        ({"start": [1], "solver": "grasp"}, "takes no starting cover"),
    ],
)
def test_bad_arguments_name_the_cause(arguments, message):
    with pytest.raises(scp.InputError, match=message):
        scp.solve(PATH, **arguments)


@pytest.mark.parametrize(
    ("solver", "message"),
    [
        (Says((0,)), "misses row 2"),
        (Says((3,)), "outside"),
        (Says((-1,)), "outside"),
        (Says((0.5,)), "whole"),
        (Says((1,), bound=4), "above its own cover"),
    ],
)
def test_wrong_answers_are_refused(solver, message):
    with pytest.raises(scp.SolverError, match=message):
        scp.solve(PATH, solver)


def test_optimal_takes_a_bound_that_meets_the_cost():
    assert scp.solve(PATH, Says((0, 2))).status == "feasible"
    assert scp.solve(PATH, Says((0, 2), bound=1)).status == "feasible"
    assert scp.solve(PATH, Says((2, 0, 0), bound=1.2)).status == "optimal"


def test_a_solver_sees_no_labels():
    labelled = from_rows([0, 1], [1], 2, None, ["row"], ["a", "b"])
    assert scp.solve(labelled, Says()).cover == (1,)


def test_an_infeasible_instance_names_its_rows():
    with pytest.raises(scp.InfeasibleError, match="rows 2, 3"):
        scp.solve(build([[0], [], []], [1]))
