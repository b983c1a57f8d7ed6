"""Required and forbidden sets and skipped elements, in Python."""

from dataclasses import dataclass
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import scp
from tests.helpers import instances, optimal_cover

SITES = scp.Instance.from_sets({"P": [*"ab"], "Q": [*"bc"], "R": [*"ac"], "S": ["d"]}, [2, 3, 4, 0])


@dataclass(frozen=True)
class BruteForce(scp.Solver):
    accepts_start = True
    interrupts: bool = False

    def solve(self, instance, run):
        if run.start is not None:
            run.record(run.start)
        if self.interrupts:
            raise KeyboardInterrupt
        run.record(optimal_cover(instance))
        run.record_bound(run.best_cost)


@given(instances(max_columns=6, costs=("whole",)), st.data())
def test_the_answer_is_the_optimum_of_the_problem_as_posed(instance, data):
    columns = range(instance.n_columns)
    roles = data.draw(
        st.lists(st.sampled_from("rf.."), min_size=len(columns), max_size=len(columns))
    )
    required, forbidden = ({at for at in columns if roles[at] == role} for role in "rf")
    allowed = set(columns) - forbidden
    lost = instance.uncovered_rows(allowed).tolist()
    covers = [
        cover
        for size in range(len(allowed) + 1)
        for cover in combinations(sorted(allowed), size)
        if required <= set(cover) and instance.uncovered_rows(cover).tolist() == lost
    ]
    result = scp.solve(
        instance, BruteForce(), require=required, forbid=forbidden, skip_uncoverable=True
    )
    assert result.cover in covers
    assert (
        result.cost
        == result.lower_bound
        == result.trace[-1][1]
        == min(map(instance.cost_of, covers))
    )
    assert (result.labels, result.skipped) == (result.cover, tuple(lost))


def test_sets_go_by_name():
    result = scp.solve(SITES, BruteForce(), require="R", forbid=["P", "S"], skip_uncoverable=True)
    assert (result.cover, result.labels, result.skipped) == ((1, 2), ("Q", "R"), ("d",))


def test_a_start_and_an_interruption_speak_of_the_given_instance():
    with pytest.raises(scp.Interrupted) as caught:
        scp.solve(SITES, BruteForce(interrupts=True), forbid="P", start=[1, 2, 3])
    assert (caught.value.result.cover, caught.value.result.cost) == ((1, 2, 3), 7)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"require": "PP"}, scp.InputError, "no set has that name; did you mean 'P'"),
        ({"require": "P, R"}, scp.InputError, "that name; give each set separately"),
        ({"forbid": "d"}, scp.InputError, "no set has that name, but an element does"),
        ({"require": "P", "forbid": "P"}, scp.InputError, "both required and forbidden"),
        ({"forbid": "S"}, scp.InfeasibleError, "no allowed column covers row 'd'"),
        ({"forbid": "P", "start": [0, 1, 3]}, scp.InputError, "holds the forbidden set 'P'"),
        ({"require": "R", "start": [0, 1, 3]}, scp.InputError, "lacks the required set 'R'"),
    ],
)
def test_refusals(options, error, message):
    with pytest.raises(error, match=message):
        scp.solve(SITES, BruteForce(), **options)
