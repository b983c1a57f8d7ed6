"""The pages on solving one instance, held to the program."""

import json
import re
import shlex
import shutil
import subprocess
import sys

import pytest

import scp
from scp.formats.known_formats import FORMATS
from tests.docs.pages import blocks
from tests.helpers import ROOT
from tests.promises.snapshot import command

SHOP = """
def price(count):
    if count > 9:
        return 8 * count
    if count < 0:
        return 0
    return 9 * count
"""
TESTS = {"test_bulk": [10], "test_few": [2], "test_refund": [-1], "test_both": [10, 2]}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "instances/examples", tmp_path / "instances/examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def table_under(page, heading):
    """The rows of the first table after a heading, as lists of cells."""
    section = (ROOT / "docs" / page).read_text("utf-8").partition(f"{heading}\n")[2]
    rows = re.search(r"(?m)^\|---.*\n((?:\|.*\n)+)", section)[1].splitlines()
    return [[cell.strip() for cell in row.strip("|").split(" | ")] for row in rows]


def code_in(cell):
    return re.findall(r"`([^`]+)`", cell)


@pytest.mark.parametrize(("name", "flags"), [("solve", ["--solver", "highs"]), ("info", [])])
def test_the_tables_have_exactly_the_json_keys(name, flags):
    rows = table_under("usage.md", "Keys of both") + table_under("usage.md", f"Keys of `{name}`")
    printed = json.loads(command(name, "instances/examples/depots.csv", "--json", *flags)[1])
    assert sorted(key for row in rows for key in code_in(row[0])) == sorted(printed)


def test_each_format_is_listed_with_its_size_limit():
    listed = {
        name: row for row in table_under("formats.md", "# Formats") for name in code_in(row[0])
    }
    assert {name: "`." in row[-1] for name, row in listed.items()} == {
        format.name: format.write is not None for format in FORMATS
    }
    units = {"MiB": 2**20, "GiB": 2**30}
    sizes = {
        name: int(row[1].split()[0]) * units[row[1].split()[1]]
        for row in table_under("formats.md", "## Limits")
        for name in code_in(row[0])
    }
    assert sizes == {format.name: format.max_bytes for format in FORMATS}


@pytest.mark.parametrize("page", ["usage.md", "goals.md", "explaining.md", "recipes.md"])
def test_commands_print_what_the_page_shows(page):
    for block in blocks(f"docs/{page}", "console"):
        line, *shown = block.splitlines()
        code, printed = command(*shlex.split(line)[2:])[:2]
        expected = {line for line in shown if not line.startswith("time")}
        assert (code, expected - set(printed.splitlines())) == (0, set())


def test_the_saved_cover_is_as_shown(folder):
    command("solve", "instances/examples/depots.csv", "--solver", "highs", "-o", "cover.csv")
    assert [(folder / "cover.csv").read_text()] == blocks("docs/usage.md", "csv")


def test_the_tables_and_json_shown_are_read(folder):
    def read(text):
        (folder / "given").write_text(text)
        return scp.read("given")

    pairs, matrix = map(read, blocks("docs/tables.md", "csv")[:2])
    full, bare = map(read, blocks("docs/formats.md", "json"))
    assert pairs == matrix == full
    assert (bare.column_labels, bare.n_entries) == (full.column_labels, full.n_entries)


def test_the_recipe_for_a_test_suite(folder, capsys):
    pytest.importorskip("coverage")
    (folder / ".coveragerc").write_text(blocks("docs/recipes.md", "ini")[0])
    (folder / "shop.py").write_text(SHOP)
    tests = (
        f"def {name}():\n    list(map(shop.price, {counts}))\n" for name, counts in TESTS.items()
    )
    (folder / "test_shop.py").write_text("\n".join(["import shop", *tests]))
    for line in blocks("docs/recipes.md", "sh")[0].splitlines():
        subprocess.run([sys.executable, "-m", *line.split()], check=True, capture_output=True)
    exec(blocks("docs/recipes.md", "python")[0], {})
    assert sorted(capsys.readouterr().out.split()) == [
        "test_shop.test_both",
        "test_shop.test_refund",
    ]


def test_the_recipe_for_a_graph(capsys):
    pytest.importorskip("networkx")
    source = blocks("docs/recipes.md", "python")[1]
    exec(source, {})
    assert capsys.readouterr().out == source.rpartition("# ")[2]


def test_the_recipe_for_a_map(folder):
    shutil.rmtree(folder / "instances")
    (folder / "towns.csv").write_text(blocks("docs/recipes.md", "csv")[0])
    assert command(*shlex.split(blocks("docs/recipes.md", "sh")[1])[1:])[0] == 0
    said = re.search("(?m)^> (.*)", (ROOT / "docs/recipes.md").read_text("utf-8"))[1]
    page = folder / "plan.html"
    assert f"<h1>{said}</h1>" in page.read_text("utf-8").replace("\xa0", " ")
    page.unlink()
    exec(blocks("docs/recipes.md", "python")[2], {})
    assert all("<canvas" in (folder / name).read_text("utf-8") for name in (page, "curve.html"))
