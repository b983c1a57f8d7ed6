from dataclasses import replace

import pytest

import scp
from scp.library import catalogue, generators
from scp.library.fingerprint import fingerprint
from scp.library.sources import load, locate
from tests.helpers import scpbench

TRIANGLE = generators.steiner(1)


@pytest.mark.parametrize(
    ("file", "name"),
    [("a.txt", "a"), ("a.b.hgr.gz", "a.b"), ("data.27", "data.27"), ("scp41", "scp41")],
)
def test_a_file_is_named_without_its_layout_and_wins_over_the_catalogue(tmp_path, file, name):
    scp.write(TRIANGLE, tmp_path / file, "hgr")
    assert load(file, base=tmp_path) == (name, TRIANGLE)


def test_a_catalogue_name_is_not_hidden_by_a_folder(tmp_path, monkeypatch):
    reference = catalogue.Reference("scp41", 1, "optimal", fingerprint(TRIANGLE))
    entry = replace(catalogue.find("4.1"), n_rows=1, n_columns=3, weighted=None, unicost=reference)
    monkeypatch.setattr(catalogue, "_by_name", lambda: {"4.1": entry})
    scp.write(TRIANGLE, file := tmp_path / "scp41.txt", "orlib")
    monkeypatch.setenv("SCPBENCH_DATA", str(tmp_path))
    (tmp_path / "4.1").mkdir()
    assert load("4.1", base=tmp_path) == ("scp41", scp.read(file))
    assert locate("4.1") == file
    assert locate("no such name") is None


def test_a_generator_spec_is_its_own_name():
    assert load("cyc: k=3") == ("cyc:k=3", generators.cyc(3))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("scp41.txt", "no such file or catalogue name; did you mean 'scp41'"),
        ("randm:rows=3", "did you mean 'random'"),
        ("x" * 5000, "no such file"),
        ("", "no such file"),
    ],
    ids=["file", "family", "long", "empty"],
)
def test_unknown_sources_are_explained(tmp_path, source, message):
    with pytest.raises(scp.InputError, match=message):
        load(source, base=tmp_path)


def test_generate_writes_to_the_screen_or_in_the_files_format(tmp_path):
    assert scpbench("generate", "steiner:k=1").stdout.split() == list("131113123")
    assert scpbench("generate", "cyc:k=3", "-o", tmp_path / "c.hgr").returncode == 0
    assert scp.read(tmp_path / "c.hgr", "hgr") == generators.cyc(3)


def test_list_shows_every_kind_of_name():
    lines = {line.split()[0]: line for line in scpbench("list").stdout.splitlines() if line}
    assert {"paper", "cyc:k=K", "orlib", "grasp", "highs", "program"} <= set(lines)
    assert "429 optimal" in lines["scp41"]
    assert "unchecked" in lines["rail4284"]
    assert "did you mean 'solvers'" in scpbench("list", "solver").stderr
