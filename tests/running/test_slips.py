"""The slips of a first solver are named, and nothing that is right is taken for one."""

import pickle
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np
import pytest

import scp
from scp.running import run as running
from tests.helpers import build

# Only column 2 covers the last row.
NEEDS_THIRD = build([[0, 1], [1, 2], [2]], [1, 1, 1])


@dataclass(frozen=True)
class Records(scp.Solver):
    goals = ("cover_all", "budget")
    answer: object = ()

    def solve(self, instance, run):
        run.record(self.answer)


@pytest.mark.parametrize(
    "vector",
    [
        [0, 1, 1],
        [1, 1, 1],
        [False, True, True],
        np.array([0, 1, 1], np.uint8),
        np.array([1e-9, 1.0, 1.0]),
        (bit for bit in (1, 0, 1)),
    ],
)
def test_a_vector_of_zeros_and_ones_is_named(vector):
    with pytest.raises(scp.SolverError, match=r"0/1 vector.*flatnonzero"):
        scp.solve(NEEDS_THIRD, Records(vector))


@pytest.mark.parametrize(
    ("n_columns", "answer"), [(2, [0, 1]), (2, [1, 0]), (3, [0, 1]), (3, [0, 1, 1])]
)
def test_a_cover_that_looks_like_a_vector_stands(n_columns, answer):
    result = scp.solve(build([[0], [1], [1, n_columns - 1]], [1] * n_columns), Records(answer))
    assert (result.cover, result.notes) == ((0, 1), ())


@pytest.mark.parametrize("answer", [[0, 1], [0.5, 1, 1], ["0", "1", "1"]])
def test_other_wrong_answers_are_not_called_vectors(answer):
    with pytest.raises(scp.SolverError) as caught:
        scp.solve(NEEDS_THIRD, Records(answer))
    assert "vector" not in str(caught.value)


def test_under_a_budget_both_readings_may_be_valid_and_the_doubt_is_noted():
    instance = build([[0, 1], [2], [3], [3]], [1] * 4)
    result = scp.solve(instance, Records([0, 0, 1, 1]), budget=2)
    assert result.covered == 1
    assert "may be a 0/1 vector" in result.notes[0]
    assert scp.solve(instance, Records([0, 1]), budget=2).notes == ()


class Bare(scp.Solver):
    goals: ClassVar = ("cover_all",)
    tries: int = 3

    def solve(self, instance, run):
        run.record([1, 2][: self.tries])


class NoDefault(Records):
    tries: int

    def solve(self, instance, run):
        Bare.solve(self, instance, run)


class WithField(Bare):
    sizes: tuple = field(default=())


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: Bare(tries=4),
        lambda: Bare(4),
        lambda: NoDefault(tries=4),
        lambda: WithField(),
        lambda: scp.solve(NEEDS_THIRD, NoDefault()),
        lambda: scp.solve(NEEDS_THIRD, f"{__file__}:Bare:tries=4"),
    ],
)
def test_a_forgotten_dataclass_is_named(attempt):
    with pytest.raises((TypeError, scp.InputError), match=r"class \w+ lacks @dataclass"):
        attempt()


@pytest.mark.parametrize("attempt", [lambda cls: cls(tries=4), lambda cls: cls(4)])
def test_no_argument_is_dropped_in_silence(attempt):
    class Unannotated(scp.Solver):
        tries, solve = 3, Bare.solve

    with pytest.raises(TypeError, match=r"takes no arguments.*@dataclass"):
        attempt(Unannotated)


def test_a_default_that_a_forgotten_dataclass_loses_gets_a_warning():
    class Other(Records):
        answer: object = (1, 2)

    with pytest.warns(UserWarning, match="default of 'answer' in the class Other is ignored"):
        assert Other().answer == ()


def test_a_solver_need_not_be_a_dataclass():
    class ByHand(Bare):
        def __init__(self, tries):
            self.tries = tries

    for solver in (Bare(), pickle.loads(pickle.dumps(Bare())), ByHand(2), ByHand(tries=2)):
        assert scp.solve(NEEDS_THIRD, solver).cover == (1, 2)
    with pytest.raises(scp.InputError, match="unknown parameter 'trys'"):
        scp.solve(NEEDS_THIRD, f"{__file__}:Bare:trys=4")


@pytest.mark.parametrize(("time_limit", "n_notes"), [(None, 1), (60, 0)])
def test_asking_to_stop_for_long_with_no_limit_gets_one_note(
    monkeypatch, caplog, time_limit, n_notes
):
    class Asks(Bare):
        def solve(self, instance, run):
            assert not any(run.should_stop() for _ in range(3))

    monkeypatch.setattr(running, "LONG_SECONDS", -1)
    scp.solve(NEEDS_THIRD, Asks(), time_limit=time_limit)
    assert caplog.text.count("with no time limit") == n_notes
