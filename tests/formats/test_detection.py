import random
import textwrap

import pytest

from scp.formats import FORMAT_NAMES, detection
from scp.formats.interface import Content, Evidence, Format, signed
from scp.formats.known_formats import FORMATS
from scp.formats.text import blocks, named_lines
from scp.inputs.options import ReadingOptions
from tests.helpers import build

TRIPLES = "6 3\n1 2 3\n3 4 5\n1 5 6\n"
COURSE = "4 3\n2.5 0 1\n1 1 2 3\n7 3 0\n"


@pytest.mark.parametrize(
    ("text", "format"),
    [
        ("5 3\n1 2 3 4 5\n1 4\n2 5\n", "steiner"),
        ("5 3\n1 2 3 4\n5\n1 4\n2 5\n", "steiner"),
        ("6 2\n1 2\n3 4\n5 6\n", "steiner"),
        ("2 3\n1 2\n3 2 1 2 1 3\n", "orlib"),
        ("4 2\n1 2 3\n4 1 2 1 2\n", "rail"),
    ],
)
def test_lines_are_not_regrouped_unless_asked(read, refusal, caplog, text, format):
    assert f"give --format {format}" in refusal(text)
    assert read(text, format).n_entries > 0
    assert "although its lines hold" in caplog.text


@pytest.mark.parametrize(
    "wrap",
    [
        " ".join,
        "\n".join,
        lambda words: textwrap.fill(" ".join(words), 8),
        lambda words: f"6 3\n{' '.join(words[2:8])}\n{' '.join(words[8:])}",
    ],
)
def test_triples_may_be_wrapped(read, wrap):
    assert read(wrap(TRIPLES.split())) == build([[0, 1, 2], [2, 3, 4], [0, 4, 5]], [1] * 6)


def test_coursera_counts_from_zero(read, sets_of):
    assert sets_of(read(COURSE)) == {0: (2.5, {0, 1}), 1: (1, {1, 2, 3}), 2: (7, {0, 3})}
    assert read("5 4\n1 0 1\n1 2 3\n1 4\n1 0\n").column_labels == (0, 1, 2, 3)  # rail, regrouped


@pytest.mark.parametrize(
    ("text", "format", "cause"),
    [
        ("3 2\n1 2 0 1\n1 1 2\n", None, "give --format coursera"),
        ("5 2\n1 0 1\n1 3\n", None, "give --format coursera"),
        (COURSE.replace("7 3", "7 4"), "coursera", "line 4: 4 is not an element from 0 to 3"),
        (COURSE.replace("2.5", "-1"), "coursera", "line 2: column 0 costs '-1'"),
        (COURSE + "1 1\n", "coursera", "line 5: there are more sets"),
        (COURSE[:-6], "coursera", "line 3: the file ends after 2 sets"),
        ("3 8 9\n1 8\n2 3 7 9\n", None, "give --format lines"),
        ("tea milk\nmilk\ntea jam bun\n", None, "give --format lines"),
        ("123456789 987654321\n5 123456789\n", None, "--problem"),
        ("1 0 1\n0 1 1\n", None, "needs commas"),
        ("set,cost,covers,only_covers\nA,3,2,p; q\n", None, "this is a saved cover"),
        ("from,to,km\nOld Town,Quay,3\nQuay,Mall,4\n", None, "--problem dominating-set"),
        ('{"A": [1]}', "rail", "it seems to be json"),
        ("1 1\n1\n1 1\n", "npy", "not npy: it does not start as NumPy's files do"),
    ],
)
def test_a_refusal_says_what_the_file_seems_to_be(refusal, text, format, cause):
    assert cause in refusal(text, format)


def test_no_option_is_ignored(refusal):
    assert refusal('{"A": [1]}', within=3).startswith("--within does not apply to json")
    assert refusal("set,element\nS,a\n", sheet="One").startswith("--sheet applies only to")
    edges = "Person,Friend\nAnn,Bob\nBob,Cy\n"
    assert "both ends" in refusal(edges, problem="vertex-cover", set_column="Person")


@pytest.mark.parametrize(
    "text",
    [
        "tea milk\n\nmilk\ntea 007 7\n",
        "# baskets\ntea,milk\nmilk,,\ntea, 007,7",
        '"tea";"milk"\r\n"milk"\r\n"tea";"007";"7"\r\n',
        "tea\tmilk\nmilk\t\ntea\t007\t7\n",
    ],
)
def test_lines_name_the_sets_of_each_row(read, sets_of, text):
    expected = {"tea": {1, 3}, "milk": {1, 2}, "007": {3}, "7": {3}}
    assert sets_of(read(text, "lines")) == {name: (1, rows) for name, rows in expected.items()}


def test_numbered_lines_keep_their_numbers(read, sets_of):
    assert sets_of(read("10 0\n2 10\n", "lines")) == {
        "0": (1, {1}),
        "2": (1, {2}),
        "10": (1, {1, 2}),
    }
    assert read("1 01\n", "lines").column_labels == ("1", "01")
    assert read("99999999999 5\n", "lines").column_labels == ("5", "99999999999")


@pytest.mark.parametrize("large", [2**60, 0], ids=["dict", "compiled"])
@pytest.mark.parametrize(
    ("delimiter", "spelling"), [(" ", "é{}"), (",", '"a {}"'), ("\t", "{}" * 5)]
)
def test_many_names_are_numbered_in_order(monkeypatch, large, delimiter, spelling):
    monkeypatch.setattr(named_lines, "_LARGE_BYTES", large)
    monkeypatch.setattr(blocks, "_BLOCK_BYTES", 500)
    generator = random.Random(2)
    lines = [
        [
            spelling.replace("{}", f"n{generator.randrange(900)}")
            for _ in range(generator.randrange(4))
        ]
        for _ in range(1000)
    ]
    data = "\n".join(map(delimiter.join, [*lines, ["z"]])).encode()
    names, indices, sizes = named_lines.read_named_lines(data, delimiter.strip(" ") or None, most=2)
    words = [word.strip('"') for line in [*lines, ["z"]] for word in line[:2]]
    assert (names, [names[at] for at in indices]) == (tuple(dict.fromkeys(words)), words)
    assert sizes.tolist() == [*map(len, lines), 1]


def test_each_format_says_why_a_file_does_not_fit():
    fits = [format.fit(Content(b"hello", ReadingOptions())) for format in FORMATS]
    assert all(fit.evidence == Evidence.NONE and fit.reason for fit in fits)
    assert len(set(FORMAT_NAMES)) == len(FORMATS)


def test_a_new_format_needs_only_its_line(read, monkeypatch):
    one = build([[0]], [7])
    new = Format("new", lambda content: signed(content.data == b"NEW", "no"), lambda _: one, 9)
    monkeypatch.setattr(detection, "FORMATS", (*FORMATS, new))
    assert read("NEW") == one
