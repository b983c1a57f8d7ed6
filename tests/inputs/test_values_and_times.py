"""Every kind of table gives the same values and times."""

import io
import json

import pandas as pd
import pytest

import scp
from tests.inputs.suggestions import suggested

VALUES, TIMES = {"a": 120, "b": 0.5, "c": 0}, {"a": 1, "b": 2, "c": 0}
NEAR = {"within": 10}
TABLES = {
    "matrix": ("town,S,T,N\na,1,0,{a}\nb,1,1,{b}\nc,0,1,{c}\ncost,1,1,\n", {}),
    "numbers first": ("N,town,S,T\n{a},a,1,0\n{b},b,1,1\n{c},c,0,1\n", {}),
    "sets in rows": (
        "set,a,b,c,cost,Remarks\nS,1,1,0,1,brand new\nN,{a},{b},{c},,by census\nT,0,1,1,1,\n",
        {"transpose": True},
    ),
    "pairs": ("set,element,N\nS,a,{a}\nS,b,\nT,b,{b}\nT,c,{c}\n", {}),
    "distances": ("town,N,S,T\na,{a},3,14\nb,{b},8,9\nc,{c},17,2\n", NEAR),
    "trips": (
        "set,element,N,km\nS,a,{a},3\nT,a,{a},14\nS,b,{b},8\nT,b,{b},9\nT,c,{c},2\n",
        NEAR,
    ),
}
POINTS = "name,x,y,N\na,0,0,{a}\nb,10,0,{b}\nc,20,0,{c}\n"
SETS = {"S": (1, {"a", "b"}), "T": (1, {"b", "c"})}
ROLES = [("value_column", VALUES), ("times_column", TIMES)]


def numbers_of(instance):
    own = instance.goal.times if instance.values is None else instance.values
    return dict(zip(instance.row_labels, own.tolist(), strict=True))


@pytest.mark.parametrize(("option", "numbers"), ROLES)
@pytest.mark.parametrize(("text", "options"), TABLES.values(), ids=TABLES)
def test_text_workbooks_and_frames(read, sets_of, text, options, option, numbers):
    text, options = text.format(**numbers), {**options, option: "n"}
    frame, workbook = pd.read_csv(io.StringIO(text)), io.BytesIO()
    frame.to_excel(workbook, index=False)
    from_frame = scp.Instance.from_matrix(frame, **options)
    for instance in (read(text, **options), read(workbook.getvalue(), **options), from_frame):
        assert (sets_of(instance), numbers_of(instance)) == (SETS, numbers)


@pytest.mark.parametrize(("option", "numbers"), ROLES)
def test_points_with_sites(read, sets_of, tmp_path, option, numbers):
    text = POINTS.format(**numbers)
    (tmp_path / "sites").write_text("name,x,y\nS,5,0\nT,15,0\n")
    instance = read(text, within=6, sites=tmp_path / "sites", **{option: "N"})
    assert (sets_of(instance), numbers_of(instance)) == (SETS, numbers)
    features = [
        {
            "geometry": {"type": "Point", "coordinates": [at, 50]},
            "properties": {"name": n, "N": own},
        }
        for at, (n, own) in enumerate(numbers.items())
    ]
    document = json.dumps({"type": "FeatureCollection", "features": features})
    assert numbers_of(read(document, within="1km", **{option: "N"})) == numbers


@pytest.mark.parametrize(("text", "options"), [*TABLES.values(), (POINTS, NEAR)])
def test_a_title_gives_the_times_but_demand_is_a_doubt(read, refusal, text, options):
    text = text.format(**TIMES)
    assert numbers_of(read(text.replace("N", "Required"), **options)) == TIMES
    text = text.replace("N", "Demand")
    values, times, neither = (
        read(text, **options, **more) for more in suggested(refusal(text, **options))
    )
    assert numbers_of(values) == numbers_of(times) == TIMES
    assert [own.goal.name for own in (values, times, neither)] == [
        "cover_all",
        "times",
        "cover_all",
    ]


@pytest.mark.parametrize(("text", "options"), [*TABLES.values(), (POINTS, NEAR)])
@pytest.mark.parametrize(
    ("option", "cell", "cause"),
    [
        ("value_column", -3, "element 'b' has the value '-3'"),
        ("value_column", "", "element 'b' has no value"),
        ("times_column", 1.5, "element 'b' is to be covered '1.5' times"),
        ("times_column", "", "element 'b' has no number of times"),
    ],
)
def test_a_bad_number_is_refused_with_its_place(refusal, text, options, option, cell, cause):
    message = refusal(text.format(a=1, b=cell, c=2), **options, **{option: "N"})
    assert message.startswith("line ")
    assert cause in message


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("set,element,N\nS,a,1\nT,a,2\n", {"value_column": "N"}, "2 here and 1 on line 2"),
        ("set,element,N\nS,a;b,1\n", {"value_column": "N", "split": ";"}, "several elements"),
        ("town,S,T\na,1,0\nN,1,1\n", {"value_column": "N"}, "must be a column"),
        ("set,a,N\nS,1,4\n", {"value_column": "N", "transpose": True}, "must be a row"),
        ("town,S,T\na,1,0\n", {"times_column": "N"}, "no column is titled 'N'"),
        ("town,S,RHS,Needed\na,1,2,3\n", {}, "'Needed' is a second right-hand side"),
        ("town,S,T,RHS\na,3,0,4\nb,0,2,2\n", {}, "amounts towards a target"),
        ("set,element,cost,amount,RHS\nS,a,1,3,4\nS,b,1,1,2\nT,a,2,2,4\n", {}, "amounts towards"),
        ("x,y,N,capacity\n0,0,3,9\n", {"value_column": "N", **NEAR}, "capacities"),
        ("set,element,cost\nS,a,2\nT,b,3\nTotal,,5\n", {}, "--ignore Total"),
        ("town,S,N\na,1,2\nb,1,3\nTotal,,5\n", {"value_column": "N"}, "--ignore Total"),
        ("town,S,T,times\na,1,0,1\nb,1,1,2\nc,0,1,1\n", {}, "--times-column times"),
        ("set,element\nS,a\nT,b\nTotal,2\n", {}, "--ignore Total"),
    ],
)
def test_refusals(refusal, text, options, cause):
    assert cause in refusal(text, **options)


def test_remarks_may_run_on_through_the_row_of_costs(read, sets_of):
    text = "town,S,T,Remarks\na,1,0,by the sea\nb,1,1,\nc,0,1,uphill\ncost,1,1,in euros\n"
    assert sets_of(read(text)) == SETS


def test_constructors_take_values_and_times():
    sets = {"S": ["a", "b"], "T": ["b", "c"]}
    assert numbers_of(scp.Instance.from_sets(sets, values=VALUES)) == VALUES
    assert scp.Instance.from_matrix([[1, 1]], times=2).goal.times.tolist() == [2]
    frame = pd.DataFrame({"set": ["T", "S"], "element": ["b", "a"], "N": [0.5, 120]})
    assert scp.Instance.from_sets(frame, value_column="N").values.tolist() == [120, 0.5]
    with pytest.raises(scp.InputError, match="values are given twice"):
        scp.Instance.from_sets(frame, values=[1, 2], value_column="N")
