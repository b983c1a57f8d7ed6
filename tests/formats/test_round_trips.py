import random
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import scp
from scp.instance import from_rows
from tests.helpers import ROOT, build

EXAMPLES = sorted((ROOT / "instances" / "examples").glob("*"))
COSTS = st.one_of(st.integers(0, 2**53), st.floats(0, 1e300), st.sampled_from([1, 1.125, 0.1]))
NAMES = st.one_of(
    st.sampled_from(
        ["007", "NA", "=A1", "set", "cost", "name", "RHS", "end", "e1", "1", "2", "a b"]
    ),
    st.text("ab_,;\"' \t\r\n\\*$:+-.é€1", max_size=4),
)


@st.composite
def any_instances(draw, names=None):
    """With idle columns, uncoverable rows and extreme costs."""
    costs = draw(st.lists(COSTS, min_size=1, max_size=5))
    rows = draw(st.lists(st.sets(st.integers(0, len(costs) - 1)), max_size=5))
    instance = build(rows, costs)
    if names is None:
        return instance
    labels = [
        tuple(draw(st.lists(names, min_size=size, max_size=size, unique=True)))
        for size in (len(rows), len(costs))
    ]
    return replace(instance, row_labels=labels[0] or None, column_labels=labels[1])


def unlabelled(instance):
    return replace(instance, row_labels=None, column_labels=None)


@pytest.fixture(scope="module")
def through(tmp_path_factory):
    folder = tmp_path_factory.mktemp("trips")

    def through(instance, suffix, format=None):
        scp.write(instance, folder / f"a.{suffix}")
        return scp.read(folder / f"a.{suffix}", format)

    return through


@pytest.mark.parametrize("format", ["orlib", "rail", "hgr", "json"])
@given(any_instances())
@example(build([], []))
@example(build([[], []], []))
def test_numbered_instances(through, format, instance):
    expected = instance.unicost() if format == "hgr" else instance
    assert through(instance, format, format) == expected


@pytest.mark.parametrize("suffix", ["csv", "tsv"])
@given(st.one_of(any_instances(), any_instances(NAMES.filter(lambda n: n and n == n.strip()))))
def test_tables_keep_order_and_names(through, suffix, instance):
    copy = through(instance, suffix)
    if instance.column_labels is None:
        assert unlabelled(copy) == instance
    else:
        assert replace(copy, row_labels=copy.row_labels or None) == instance


@given(any_instances(NAMES))
def test_json_keeps_any_name(through, instance):
    assert through(instance, "json") == instance


@pytest.mark.parametrize("format", ["mps", "lp", "csv"])
@settings(max_examples=8)
@given(any_instances(NAMES))
def test_no_name_changes_the_matrix(through, format, instance):
    assert unlabelled(through(instance, format)) == unlabelled(instance)


@pytest.mark.parametrize("format", ["mps", "lp"])
def test_models_keep_names_or_say_so(through, format, caplog):
    words = ["name", "RHS", "COST", "cost", "BOUND", "MARKER", "'MARKER'", "end", "st", "inf", "e5"]
    words += ["ENDATA", "ROWS", "MAX", "min", "bin", "free", "1x", "*a", "$a", "a b", "a_b", ""]
    instance = from_rows(range(len(words) + 1), range(len(words)), len(words), None, words, words)
    copy = through(instance, format)
    assert unlabelled(copy) == unlabelled(instance)
    assert copy.column_labels[-2] == "a_b"
    assert f"{format} cannot hold" in caplog.text
    caplog.clear()
    plain = scp.Instance.from_sets({"North": ["a"], "x(1)": ["a", "b"]}, [2, 0])
    assert (through(plain, format), caplog.text) == (plain, "")


def test_losses_are_told(through, caplog):
    through(scp.Instance.from_sets({"A": [1]}, [2]), "hgr")
    assert "hgr cannot hold costs" in caplog.text
    assert "hgr cannot hold labels" in caplog.text


@pytest.mark.parametrize(("suffix", "magic"), [("gz", b"\x1f"), ("xz", b"\xfd"), ("bz2", b"B")])
def test_output_is_packed_by_its_name(tmp_path, suffix, magic):
    instance, path = build([[0, 2], [1]], [4, 5, 6]), tmp_path / f"a.txt.{suffix}"
    scp.write(instance, path)
    assert (path.read_bytes()[:1], scp.read(path)) == (magic, instance)


def test_the_examples_are_one_instance():
    depots = scp.read(EXAMPLES[0].with_name("depots.csv"))
    for path in EXAMPLES:
        if path.name.startswith("depots"):
            expected = depots.unicost() if path.suffix == ".hgr" else depots
            assert unlabelled(scp.read(path)) == unlabelled(expected)


def damage(data, generator):
    for _ in range(generator.randint(1, 3)):
        start = generator.randrange(len(data) + 1)
        end = generator.choice([start, start + 1, start + 8, len(data)])
        pieces = [
            b"",
            b"\n",
            b"\r",
            b" ",
            b",",
            b'"',
            b"-",
            b"0",
            b"1",
            b"9" * 12,
            b"1e999",
            b"nan",
        ]
        pieces += [generator.randbytes(1), data[generator.randrange(len(data) + 1) :][:12]]
        data = data[:start] + generator.choice(pieces) + data[end:]
    return data


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_damage_gives_an_instance_or_our_error(read, path):
    generator = random.Random(7)
    for _ in range(8 if path.suffix in (".mps", ".lp") else 400):
        with suppress(scp.InputError):
            instance = read(damage(path.read_bytes(), generator))
            assert (instance.row_columns < instance.n_columns).all()
            assert (instance.column_rows < instance.n_rows).all()
            assert (instance.costs >= 0).all()
