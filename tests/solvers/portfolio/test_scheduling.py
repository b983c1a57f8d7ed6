"""Taking turns, and the rules for the shares."""

from itertools import count, islice, repeat

import pytest

import scp
from scp.solvers.portfolio.plan import Kind, Method, Plan
from scp.solvers.portfolio.running import Runner
from scp.solvers.portfolio.scheduling import ALONE, Task, Turns
from scp.solvers.portfolio.shares import ByLead, ByPace, ByRank, Fading, Fixed
from tests.helpers import build


def order_of_turns(turns, n, length=0):
    return "".join(str(sum(turns.give(turns.next_task(), length))) for _ in range(n) if turns.tasks)


def test_work_follows_the_shares_whatever_the_length_of_the_pauses():
    turns = Turns()
    turns.add(Task(repeat(1), lambda: 1))
    turns.add(Task(repeat(6), lambda: 3))
    order = order_of_turns(turns, 300)
    assert (order.count("1"), 6 * order.count("6")) == (200, 600)


def test_a_late_task_is_owed_nothing_and_one_that_ends_is_dropped():
    turns = Turns()
    turns.add(Task(repeat(1)))
    order_of_turns(turns, 100)
    turns.add(Task(repeat(2, 2)))
    assert order_of_turns(turns, 8) == "21121101"


def test_a_turn_lasts_its_length_and_a_task_can_go_alone():
    turns = Turns()
    turns.add(Task(repeat(2, 5), lambda: ALONE))
    turns.add(Task(repeat(3)))
    assert order_of_turns(turns, 4, length=3) == "4423"


def steady(context):
    for work in count():
        context.best.offer(10_000 - work, list)
        yield 1


def late(context):
    for work in count():
        context.best.offer(10_000 - 2 * work * (work >= 20), list)
        yield 1


def idle(context):
    context.best.offer(10_000, list)
    yield from repeat(1)


def idle_on_trial(context):
    context.trial = 500
    return idle(context)


def share_of_second(first, second, share, kind=Kind.SEARCH):
    """Its part of the first 2,000 units of work."""
    methods = (
        Method("first", Kind.SEARCH, share=ByRank(), source=f"{__name__}:{first.__name__}"),
        Method("second", kind, share=share, source=f"{__name__}:{second.__name__}"),
    )
    instance = build([[0]], [1])
    runner = Runner.first(Plan(methods, bool), instance, scp.Run(instance, seed=0), None)
    runner.shared.learn(first_cost=1, first_size=1)
    total = sum(islice(runner.take_turns(), 2000))
    return runner.statistics.tallies["second"].work / total


def test_searches_are_ranked_by_who_is_ahead_after_equal_work():
    assert share_of_second(steady, steady, ByRank()) == pytest.approx(1 / 11, abs=0.02)
    assert share_of_second(steady, late, ByRank()) > 0.75
    assert share_of_second(steady, idle_on_trial, ByRank()) == pytest.approx(0.3, abs=0.01)


def test_a_share_fades_only_while_the_method_finds_nothing():
    fading = ByLead(Fixed(9), Fading(1, 0, half_life=10))
    assert share_of_second(steady, steady, fading, Kind.IMPROVEMENT) == pytest.approx(0.5, abs=0.01)
    assert share_of_second(steady, idle, fading, Kind.IMPROVEMENT) < 0.1


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [(idle, steady, 8 / 9), (steady, idle, 1 / 9), (idle, idle, 0.5)],
)
def test_the_partner_that_gains_faster_gets_more(first, second, expected):
    share = share_of_second(first, second, ByPace("first"), Kind.IMPROVEMENT)
    assert share == pytest.approx(expected, abs=0.02)
