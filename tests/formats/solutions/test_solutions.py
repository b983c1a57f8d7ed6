import pytest

import scp
from scp.formats.solutions import read_solution, write_solution
from tests.helpers import build

NUMBERED = build([[0, 1], [2]], [1, 2, 3])


def named(*names):
    return scp.Instance.from_sets({name: ["x"] for name in names})


@pytest.mark.parametrize("name", ["a.sol", "a.json", "a.sol.gz", "a.csv", "a.tsv"])
def test_any_label_comes_back(tmp_path, name):
    instance = named(
        "c", "c 1", "2", 1, "=A1", " a", 'a"', '"a"', "a\nb", "é", "[", (1, 2), "'=A1", ""
    )
    for cover in ([], [2], list(range(14))):
        write_solution(tmp_path / name, instance, cover)
        assert read_solution(tmp_path / name, instance).columns == tuple(cover)


def test_the_pace_layout(tmp_path):
    write_solution(tmp_path / "a", NUMBERED, [0, 2])
    assert (tmp_path / "a").read_text() == "2\n1\n3\n"
    (tmp_path / "a").write_bytes("c mine\r\n2\r\n3\r\n\r\nc\r\n 1".encode("utf-16"))
    assert read_solution(tmp_path / "a", NUMBERED) == ((0, 2), None)


def test_numbers_are_positions_only_where_no_label_is_a_number(tmp_path):
    (tmp_path / "a").write_text("1\n2\n")
    assert read_solution(tmp_path / "a", named("A", "B")).columns == (1,)
    assert read_solution(tmp_path / "a", named("2", "1")).columns == (0,)
    with pytest.raises(scp.InputError, match="line 2: the instance has no column '2'"):
        read_solution(tmp_path / "a", named("007", "002"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3\n1\n2\n", "line 1: the size is 3, but it lists 2 columns"),
        ("1\n0\n", "line 2: '0' is not a column from 1 to 3"),
        ("2\n1\n1\n", "line 3: column '1' is listed twice"),
        ("1 3\n", "line 1: a solution starts with the cover's size"),
        ('{"cover": null}', "it holds no cover"),
        ('{"cover": [1.5]}', "the cover holds 1.5"),
        ('{"cover": [1], "cost": "1"}', "is not a finite number"),
        ('{"cover": [1], "version": 9}', '"version" is 9'),
    ],
)
def test_refusals(tmp_path, text, message):
    (tmp_path / "a").write_text(text)
    with pytest.raises(scp.InputError, match=message):
        read_solution(tmp_path / "a", NUMBERED)


def test_the_table_says_what_each_set_contributes(tmp_path):
    sets = {"=A": ["p", "q", "r;s"], "B, Ltd": ["q", "-t"], "C": ["p"]}
    write_solution(tmp_path / "a.csv", scp.Instance.from_sets(sets, [2.5, 3, 1]), [0, 1])
    assert (tmp_path / "a.csv").read_text().splitlines() == [
        "set,cost,covers,only_covers",
        '\'=A,2.5,3,"p; ""r;s"""',
        '"B, Ltd",3,2,\'-t',
    ]


@pytest.mark.parametrize("text", ["set\nC\nA\n", "Set;Cost\nC;1\nA;1\n", 'set\r\n"A"\r\nC'])
def test_a_table_needs_only_its_first_titles(tmp_path, text):
    (tmp_path / "a").write_text(text)
    assert read_solution(tmp_path / "a", named("A", "B", "C")).columns == (0, 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("set\nA,B\n", "line 2: give one set on each line"),
        ("A\nB\n", "or give the title 'set'"),
        ("set,element\nA,x\n", "starts with the cover's size"),
    ],
)
def test_other_lists_of_sets_are_not_guessed_at(tmp_path, text, message):
    (tmp_path / "a").write_text(text)
    with pytest.raises(scp.InputError, match=message):
        read_solution(tmp_path / "a", named("A", "B"))


@pytest.mark.parametrize(("cell", "is_noted"), [("0,333333333", False), ("", False), ("1", True)])
def test_a_table_with_other_costs_than_the_instances_gets_a_note(tmp_path, caplog, cell, is_noted):
    (tmp_path / "a").write_text(f"set;cost;covers\nB;2;1\nA;{cell};1\n")
    read_solution(tmp_path / "a", scp.Instance.from_sets({"A": ["p"], "B": ["q"]}, [1 / 3, 2]))
    assert len(caplog.records) == is_noted
    assert ("line 3: 'A' costs 1 here, but 0.333" in caplog.text) == is_noted


def test_converting_to_a_workbook_suggests_csv(tmp_path):
    with pytest.raises(scp.InputError, match=r"end the name in \.csv"):
        scp.write(NUMBERED, tmp_path / "a.xlsx")
