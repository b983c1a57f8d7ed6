"""The goals on the command line."""

import json

import pytest

import scp
from scp.cli.live_solve import RunStatus
from scp.instance.conditions import PosedInstance
from tests.helpers import ROOT, build

DEPOTS = ROOT / "instances/examples/depots.csv"


def rows(output):
    return {line[:14].strip(): line[14:] for line in output.splitlines()}


def test_a_budget_is_told_in_coverage(call):
    asked = "solve", DEPOTS, "--budget", 3, "--forbid", "Midtown", "--forbid", "Hilltop"
    shown = rows(call(*asked)[1])
    assert (shown["covered"], shown["uncovered"]) == ("2 of 4 (50%)", "2: School, Clinic")
    assert (shown["out of reach"], "lower bound" in shown) == ("1: School", False)
    answer = json.loads(call(*asked, "--json")[1])
    expected = {"goal": "budget", "cost": 3, "covered": 2, "total_value": 4, "lower_bound": None}
    assert answer | expected | {"uncovered": ["School", "Clinic"]} == answer
    assert answer["trace"][-1][1] == 2 <= answer["upper_bound"]


@pytest.mark.parametrize(
    ("goal", "harder", "fault"),
    [
        (["--budget", 3], ["--budget", 2], "more than the budget of 2"),
        (["--at-least", "50%"], ["--at-least", 3], "covers 2, less than 3"),
        (["--times", 1], ["--times", 2], "too few times"),
    ],
)
def test_a_saved_solution_is_verified_and_started_from(call, tmp_path, goal, harder, fault):
    file = tmp_path / "cover.json"
    assert call("solve", DEPOTS, *goal, "-o", file)[0] == 0
    assert call("verify", DEPOTS, file, *goal)[0] == 0
    assert call("solve", DEPOTS, *goal, "--start", file)[0] == 0
    for code, *command in ((1, "verify", DEPOTS, file), (2, "solve", DEPOTS, "--start", file)):
        ending, _, errors = call(*command, *harder)
        assert (ending, fault in errors) == (code, True)


@pytest.mark.parametrize(
    ("flags", "code", "message"),
    [
        (["--at-least", "0.95"], 2, "write 95%"),
        (["--budget", "nan"], 2, "not 'nan'"),
        (["--budget", "1,000"], 2, "write a number as in 12500"),
        (["--at-least", "99,5%"], 2, "write a number as in 12500 or 99.5"),
        (["--budget", 3, "--at-least", "5%"], 2, "different goals"),
        (["--times", 3], 3, "needs 3 and has 2"),
        (["--budget", 2, "--require", "Harbour"], 3, "more than the budget of 2"),
    ],
)
@pytest.mark.parametrize("command", ["solve", "info"])
def test_bad_goals_get_one_message(call, command, flags, code, message):
    ending, _, errors = call(command, DEPOTS, *flags)
    assert (ending, message in errors, errors.count("\n")) == (code, True, 1)


def test_info_tells_the_goal(call):
    assert "cover at least 3 of 4 (75%)" in call("info", DEPOTS, "--at-least", "75%")[1]


def test_the_status_line_under_a_budget():
    run = scp.Run(PosedInstance(build([[0], [1], [1], [2]], [1] * 3)).with_goal(budget=1).given, 1)
    run.record([0])
    run.record_bound(2)
    status = RunStatus()
    status.watch(run, True)
    assert "covers 1 (25%), at most 2, gap 50.00%" in status.__rich__()


def test_methods_after_a_proof_have_one_reason(call):
    lines = call("solve", DEPOTS, "--verbose")[1].splitlines()
    reasons = {line.partition("did not run: ")[2] for line in lines} - {""}
    assert reasons == {"small proved the optimum"}


def test_the_curve_is_saved_in_each_layout(call, tmp_path):
    (given := tmp_path / "$x$.json").write_text('{"sets": {"=A": [1, 2], "B;": [3], "C": [4]}}')
    files = [tmp_path / f"curve.{ending}" for ending in ("csv", "json", "svg")]
    code, printed, _ = call(
        "curve", given, "--budgets", "3,1", "--json", *(f"--output={file}" for file in files)
    )
    assert (code, printed) == (0, files[1].read_text())
    first = {"budget": 1, "cost": 1, "covered": 2, "upper_bound": 2, "cover": ["=A"]}
    assert json.loads(printed)["points"][0] == first
    assert files[0].read_text().splitlines()[:2] == [
        "budget,cost,covered,share,upper_bound,sets,cover",
        "1,1,2,0.5,2,1,'=A",
    ]
    assert all(text in files[2].read_text() for text in (">$x$<", "50% for 1", "all for 3"))


@pytest.mark.parametrize(
    ("flags", "code", "message"),
    [
        (["-o", "curve.doc"], 2, "end the name in one of"),
        (["--budgets", "5", "--budget", 9], 2, "sets every point"),
        (["--budgets", "1,9", "--require", "Harbour"], 3, "more than the budget of 1"),
        (["--solver", "grasp"], 2, "does not take the goal"),
    ],
)
def test_bad_curves_get_one_message(call, flags, code, message):
    ending, _, errors = call("curve", DEPOTS, *flags)
    assert (ending, message in errors, errors.count("\n")) == (code, True, 1)


def test_a_table_holds_the_worth_of_each_set(call, tmp_path):
    table = tmp_path / "cover.csv"
    assert "2 sets: Harbour" in call("solve", DEPOTS, "--explain", "-o", table)[1]
    assert "a valid cover with 2 sets" in call("verify", DEPOTS, table)[1]
    call("solve", DEPOTS, "--explain", "--forbid", "Ringway", "-o", table)
    header, harbour, *_ = table.read_text().splitlines()
    assert header.endswith("only_covers,cost_without,proved,essential")
    assert harbour.endswith(",,yes,yes")


def test_the_keys_of_the_questions(call):
    asked = "solve", DEPOTS, "--explain", "--alternatives", 4, "--json"
    answer = json.loads(call(*asked, "--forbid", "Ringway")[1])
    assert (answer["alternatives"], answer["alternatives_complete"]) == ([], True)
    needed = {"set": "Harbour", "cost_without": None, "proved": True, "essential": True}
    assert answer["sets"][0] == needed
    answer = json.loads(call(*asked, "--budget", 3)[1])
    assert sorted([answer["cover"], *answer["alternatives"]]) == [["Harbour"], ["Midtown"]]
    assert answer["sets"][0]["covered_without"] == 2
