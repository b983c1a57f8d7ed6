"""A file holds a goal, or the writer refuses."""

import json

import highspy
import pytest

import scp
from scp.instance.conditions import PosedInstance

SETS = {"S": ["a", "b"], "T": ["b", "c"], "U": ["a", "b", "c"], "V": ["d"], "W": []}
GIVEN = scp.Instance.from_sets(SETS, [2, 1.5, 4, 3, 0], universe=["a", "b", "c", "d", "e"])
VALUES = [5, 0, 2.5, 4, 1]
# Each goal, with T required, and its optimum.
GOALS = [
    ({"times": [1, 3, 0, 1, 0]}, 10.5),
    ({"budget": 4, "values": VALUES}, 7.5),
    ({"budget": 1.5}, 2),
    ({"at_least": "90%", "values": VALUES}, 6.5),
]


def with_goal(goal):
    return PosedInstance(GIVEN, required=(1,)).with_goal(**goal).equivalent


@pytest.mark.parametrize("suffix", ["json", "lp", "mps"])
@pytest.mark.parametrize(("goal", "optimum"), GOALS)
def test_a_goal_is_written_and_read_back(tmp_path, suffix, goal, optimum):
    instance, path = with_goal(goal), tmp_path / f"goal.{suffix}"
    scp.write(instance, path)
    if suffix != "json":
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(str(path))
        highs.run()
        assert highs.getInfo().objective_function_value == pytest.approx(optimum)
    if suffix != "json" and "times" in goal:  # a row that asks nothing of nothing is left out
        instance = scp.Instance.from_sets(SETS, GIVEN.costs, times=goal["times"][:4])
        instance = PosedInstance(instance, required=(1,)).equivalent
    assert scp.read(path) == instance


@pytest.mark.parametrize("suffix", ["txt", "rail", "hgr", "csv"])
def test_other_formats_refuse_to_drop_it(tmp_path, suffix):
    with pytest.raises(scp.InputError, match="cannot hold the goal, to cover the most"):
        scp.write(with_goal({"budget": 3}), tmp_path / f"goal.{suffix}")
    assert not list(tmp_path.iterdir())


def test_only_a_file_with_the_new_keys_has_the_new_version(tmp_path):
    for instance, version in ((GIVEN, 1), (with_goal({"budget": 3}), 2)):
        scp.write(instance, tmp_path / "goal.json")
        assert json.loads((tmp_path / "goal.json").read_text())["version"] == version


def test_json_names_numbered_elements_and_sets_from_one(read):
    text = '{"sets": [[1], [2], [1, 2]], "values": {"2": 9, "1": 1}, "at_least": "50%", '
    instance = read(text + '"require": [3], "forbid": [1]}')
    assert (instance.values.tolist(), instance.goal.amount) == ([1, 9], 5)
    assert (instance.column_labels, instance.required) == ((2, 3), (1,))


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"budget": 1, "times": 2}, "'times' and 'budget' are different goals"),
        ({"values": {"a": 1}}, "element 'b' is missing from \"values\""),
        ({"values": {"a": 1, "b": 1, "c": 1}}, "\"values\" has 'c', which is no element"),
        ({"values": [1, -2]}, "element 'b' has -2"),
        ({"times": [1, 1.5]}, "element 'b' cannot be covered 1.5 times"),
        ({"budget": [1]}, '"budget" must be a number'),
        ({"require": "S"}, '"require" must be a list'),
        ({"capacity": {"S": 3}}, "capacities"),
    ],
)
def test_json_refusals(refusal, keys, cause):
    assert cause in refusal(json.dumps({"sets": {"S": ["a", "b"]}, **keys}))


def test_a_model_of_exactly_p_sites_as_others_write_it(read):
    rows = " a: u - x <= 0\n p: x + y = 1\n b: x + y - v >= 0\n"
    instance = read(f"Min\n - 3 u - 2 v\nst\n{rows}Bounds\n u <= 1\n v <= 1\nBin\n x y\nEnd\n")
    assert (instance.goal.budget, instance.values.tolist()) == (1, [3, 2])
    assert (instance.row_labels, instance.column(1).tolist()) == (("a", "b"), [1])


def test_a_required_set_stays_required_in_a_file_with_values(tmp_path):
    plain = scp.Instance.from_sets({"S": ["a"], "T": ["b"]}, values=[5, 1])
    scp.write(PosedInstance(plain, required=(1,)).equivalent, path := tmp_path / "plain.json")
    result = scp.solve(scp.read(path), budget=1)
    assert (result.labels, result.uncovered) == (("T",), ("a",))


def test_a_share_in_a_file_leaves_out_what_is_skipped_later(tmp_path):
    document = {"sets": {"S": ["a"], "T": ["b"]}, "universe": list("abc"), "at_least": "100%"}
    (path := tmp_path / "share.json").write_text(json.dumps(document))
    result = scp.solve(scp.read(path), skip_uncoverable=True)
    assert (result.covered, result.total_value, result.skipped) == (2, 2, ("c",))
