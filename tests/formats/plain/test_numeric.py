import math
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import scp
from scp.formats.text import tokens
from scp.library.catalogue import reference_for
from tests.helpers import DATA, ROOT, build, existing, random_instance

PATH = build([[0, 1], [1, 2], [2, 3]], [1, 1, 1, 1])


@pytest.fixture(params=[math.inf, 0], ids=["numpy", "compiled"])
def either_reader(request, monkeypatch):
    monkeypatch.setattr(tokens, "_BLOCK_BYTES", 16)
    monkeypatch.setattr(tokens, "_LARGE_BYTES", request.param)


WORDS = st.one_of(
    st.text("0123456789", min_size=1, max_size=11), st.text("019.e-x/:\x1f", min_size=1, max_size=9)
)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow])
@given(st.lists(st.tuples(WORDS, st.text(" \t\r\n\f\v", min_size=1, max_size=3)), max_size=30))
def test_tokens_agree_with_split(either_reader, pairs):
    words = [word for word, _ in pairs]
    parsed = tokens.Tokens("".join(word + space for word, space in pairs).rstrip(" ").encode())
    plain = [int(word) if word.isdigit() and len(word) <= 8 else tokens.OTHER for word in words]
    assert parsed.values.tolist() == plain
    assert [parsed.word(position).decode() for position in range(len(words))] == words


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("3 4\n1 1 1 1\n2 1 2\n2 2 3\n2 3 4\n", PATH),
        ("3 4 1 1 1 1 3 2 1 2 2 3 2 2 4 3", PATH),
        ("3 4\n1 1 1\n1 2 2 1\n1 3 3 2 3\n1 1 3\n", PATH),
        ("c x\np hs 4 3\n1 2\nc 9 9\n\n2 3\r\n3 4\n\nc", PATH),
        ("p hs 4 3\r1 2\r2 3\r3 4", PATH),
        ("p hs 2 3\n1\n\nc\n2\n", build([[0], [], [1]], [1, 1])),
        ("5 2\n1 2 5\n3 4 5\n", build([[0, 1, 4], [2, 3, 4]], [1] * 5)),
        ("1 3\n0.5 3e9 123456789012\n1 2\n", build([[1]], [0.5, 3e9, 123456789012])),
        ("0 0", build([], [])),
    ],
)
def test_layouts_are_detected(either_reader, read, text, expected):
    assert read(text) == expected


@pytest.mark.parametrize("per_row", [2, 30])
@pytest.mark.parametrize("is_sorted", [True, False])
def test_both_views_of_a_rail_file(either_reader, read, per_row, is_sorted):
    instance = random_instance(1, 90, 50, per_row, most_cost=5)
    order = list if is_sorted else np.random.default_rng(2).permutation
    columns = [order(instance.column(column) + 1) for column in range(50)]
    lines = [
        " ".join(map(str, [cost, len(rows), *rows]))
        for cost, rows in zip(instance.costs, columns, strict=True)
    ]
    copy = read("\n".join(["90 50", *lines]))
    for name in ("row_starts", "row_columns", "column_starts", "column_rows", "costs"):
        array = getattr(copy, name)
        assert np.array_equal(array, getattr(instance, name))
        assert (array.dtype, array.flags.writeable) == (getattr(instance, name).dtype, False)


@pytest.mark.parametrize(
    ("format", "text", "message"),
    [
        ("orlib", "2 2\n1 1\n1 1\n2 2 5\n", "line 4: row 2 lists column 5 of 2"),
        ("orlib", "1 2\n1 1\n\n2 0 1\n", "line 4: row 1 lists column 0, but indices start at 1"),
        ("orlib", "1 2\n1 1\n1 1.5\n", "line 3: row 1 lists '1.5', which is not a column"),
        ("orlib", "1 2\n1 1\n1 4294967297\n", "line 3: row 1 lists column 4294967297 of 2"),
        ("orlib", "2 2\n1 1\n1 1\n-1 2\n", "line 4: row 2 should count its columns, but has '-1'"),
        ("orlib", "2 2\n1 1\n1 1\n3 1 2", "line 4: the file ends within row 2 of 2"),
        ("orlib", "2 2\n1 1\n2 1 2\n", "line 3: the file ends at row 2 of 2"),
        ("orlib", "1 1\n1\n1 1\n1 1\n", "line 4: there are more rows than the 1"),
        ("orlib", "1 2\n1\n-2\n1 1\n", "line 3: column 2 costs '-2'"),
        ("orlib", "1 2\n1 inf\n1 1\n", "line 2: column 2 costs 'inf'"),
        ("orlib", "1 2\n1 1_0\n1 1\n", "line 2: column 2 costs '1_0'"),
        (
            "orlib",
            "1 2\n1 2,5\n1 1\n",
            "line 2: column 2 costs '2,5'; write it with a decimal point",
        ),
        ("orlib", "7", "line 1: the file ends within its header"),
        ("rail", "2 2\n1 1 1\n1 1 3\n", "line 3: column 2 lists row 3 of 2"),
        ("rail", "2 2\n1 1 1\n1 9 2\n", "line 3: the file ends within column 2 of 2"),
        ("rail", "2 2\n1 1 1\nx 1 2\n", "line 3: column 2 costs 'x'"),
        ("rail", "1 2\n1e308 1 1\n1e308 1 1\n", "the costs add up to more than"),
        ("steiner", "3 2\n1 2 3\n1 2 4\n", "line 3: row 2 lists column 4 of 3"),
        ("steiner", "3 2\n1 2 3\n1 2\n", "line 3: the file ends after 7 numbers"),
        ("hgr", "c\np hs 2 2\nc\n1\n3\n", "line 5: row 2 lists column 3 of 2"),
        ("hgr", "p hs 2 3\n1\n2\n", "line 3: the file ends after 2 rows"),
        ("hgr", "p hs 2 1\n1\n\n2\n", "line 4: there are more rows"),
        (None, "c\np sc 2 1\n1 2\n", "line 2: expected 'p hs COLUMNS ROWS'"),
        (None, "3 9999999999\n", "line 1: 9,999,999,999 columns are over the limit"),
        (None, "p hs 1 60000000\n", "line 1: 60,000,000 rows are over the limit"),
        (
            None,
            "2 2\n1 1\n1 1\n2 2 5\n",
            "it fits none of the plain-number layouts:\n  as orlib, line 4",
        ),
        (None, "<!DOCTYPE html>\n<p>Moved, sorry", "this is a web page"),
        (None, "Not Found", "not an instance"),
        (None, " \r\n", "the file is empty"),
    ],
)
def test_faults_are_placed_and_named(either_reader, refusal, format, text, message):
    assert refusal(text, format).startswith(message)


def test_two_meanings_need_the_format(read, refusal):
    text = "2 2\n3 1 1\n2 1 2\n"
    assert "as orlib and as rail, with different meanings; choose with --format" in refusal(text)
    assert read(text, "orlib") == build([[1], [1]], [3, 1])
    assert read(text, "rail") == build([[0], [1]], [3, 2])


def test_two_layouts_with_one_meaning_need_nothing(read):
    assert read("1 1\n1 1 1\n") == build([[0]], [1])


@pytest.mark.parametrize("text", ["40000000 40000000\n1 1\n", "p hs 40000000 40000000\n1\n"])
def test_an_empty_promise_allocates_nothing(refusal, text):
    refusal("1")  # the imports
    tracemalloc.start()
    try:
        assert "the file ends" in refusal(text)
        assert tracemalloc.get_traced_memory()[1] < 1e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "name", ["scp41.txt", "scpa1.txt", "scpclr10.txt", "scpcyc06.txt", "data.27", "data.243"]
)
def test_a_public_file_reads_with_no_format(name):
    assert reference_for(scp.read(existing(DATA / name))).checked


def test_a_small_file_needs_no_numba():
    code = "import scp, sys; scp.read(sys.argv[1]); sys.exit('numba' in sys.modules)"
    path = ROOT / "instances" / "examples" / "depots-rail.txt"
    assert subprocess.run([sys.executable, "-c", code, path]).returncode == 0
