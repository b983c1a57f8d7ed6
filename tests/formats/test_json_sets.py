import pytest


def test_sets_by_name_or_in_a_list(read, sets_of):
    named = read('{"sets": {"A": ["007", 7], "B": []}, "costs": {"B": 2, "A": 0.5}}')
    assert sets_of(named) == {"A": (0.5, {"007", 7}), "B": (2, set())}
    listed = read('{"version": 1, "sets": [["y"], ["x"]], "universe": ["y", "z", "x"]}')
    assert (listed.row_labels, listed.column_labels) == (("y", "z", "x"), None)
    assert read('{"sets": [[1.0, 2e0], [2]]}') == read('{"sets": [[1, 2], [2]]}')


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"sets":\n{"A": [1,]}}', "line 2: not valid JSON"),
        ("{sets: [[1, 2]]}", "line 1: not valid JSON"),
        ('{"sets": [[1, 0, 1], [0, 1, 1]]}', "the sets look like the rows of a 0/1 matrix"),
        ('{"A": "x"}', "a JSON instance is an object like"),
        ('{"A": ["x"], "universe": ["x"]}', "a JSON instance is an object like"),
        ('{"sets": {"A": ["x"]}, "k": 3}', "unknown key 'k'; a limit on the cost goes under"),
        ('{"sets": {"A": ["x"]}, "demand": [2]}', "unknown key 'demand'"),
        ('{"version": 3, "sets": {}}', 'its "version" is 3'),
        ('{"sets": {"A": [1], "A": [2]}}', "the key 'A' is given twice"),
        ('{"sets": {"A": [1]}, "cost": {"A": 2}}', "unknown key 'cost'; did you mean 'costs'?"),
        ('{"sets": {"A": "xy"}}', "set 'A' must be a list"),
        ('{"sets": {"A": [1, true]}}', "set 'A' holds True"),
        ('{"sets": {"A": [1], "B": ["1"]}}', 'the elements 1 and "1" both occur'),
        ('{"sets": {"A": [1], "B": [1]}, "costs": {"A": 1}}', "set 'B' has no cost"),
        ('{"sets": {"A": [1]}, "costs": {"A": 1, "a": 1}}', "there is a cost for 'a'"),
        ('{"sets": {"A": [1]}, "costs": {"A": "1"}}', "set 'A' costs '1'"),
        ('{"sets": {"A": [1]}, "costs": {"A": NaN}}', "column 'A' costs nan"),
        pytest.param('{"sets": [[1]], "costs": [' + "9" * 400 + "]}", "the costs", id="huge"),
        pytest.param("[" * 100_000, "the JSON is nested too deeply", id="deep"),
    ],
)
def test_refusals(refusal, text, message):
    assert refusal(text).startswith(message)
