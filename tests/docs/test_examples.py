"""The manual's examples, run as a reader would: in an empty folder, with the files it shows."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

import scp
from tests.docs.pages import blocks, commands_in, save_files, section, text_of
from tests.helpers import scpbench
from tests.promises.snapshot import command

TUTORIAL = "docs/tutorial.md"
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
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run_commands(text):
    """Run all but the slow commands, which have tests of their own, and compare the output."""
    quick = [pair for pair in commands_in(text) if pair[0][0] not in ("run", "check", "fetch")]
    assert quick
    for arguments, shown in quick:
        code, printed = command(*arguments)
        assert (code, set(shown) - set(printed.splitlines())) == (0, set()), arguments


def run_as_a_script(text, folder):
    (folder / "script.py").write_text("\n".join(blocks(text, "python")))
    arguments = [sys.executable, "-W", "error::RuntimeWarning", "script.py"]
    ran = subprocess.run(arguments, cwd=folder, capture_output=True, text=True, timeout=900)
    assert ran.returncode == 0, ran.stderr
    return ran


@pytest.mark.parametrize(
    ("page", "linked"),
    [
        ("README.md", []),
        ("docs/usage.md", []),
        ("docs/goals.md", [TUTORIAL]),
        ("docs/formats.md", ["docs/usage.md"]),
        ("docs/instances.md", []),
        ("docs/plugins.md", []),
        ("docs/algorithms.md", []),
    ],
)
def test_commands_print_what_the_page_shows(page, linked, folder):
    save_files("".join(map(text_of, [*linked, page])), folder)
    run_commands(text_of(page))


@pytest.mark.parametrize("page", ["docs/usage.md", "docs/goals.md"])
def test_python_prints_what_its_comments_say(page, capsys):
    source = "\n".join(blocks(text_of(page), "python"))
    exec(source, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"(?m)^print\(.*\)  # (.*)$", source)


def test_the_saved_cover_is_as_shown(folder):
    save_files(text_of("docs/usage.md"), folder)
    command("solve", "depots.csv", "--output", "cover.csv")
    assert (folder / "cover.csv").read_text() == blocks(text_of("docs/usage.md"), "csv")[1]


def test_the_matrix_and_the_json_shown_hold_one_instance(folder, read):
    save_files(text_of("docs/formats.md"), folder)
    full, bare = map(read, blocks(text_of("docs/formats.md"), "json"))
    assert scp.read("matrix.csv") == full
    assert (bare.column_labels, bare.n_entries) == (full.column_labels, full.n_entries)


def test_the_readmes_heuristic_gets_a_report(folder):
    assert "greedy" in run_as_a_script(text_of("README.md"), folder).stdout
    assert "Cheapest" in (folder / "results/mine/report.html").read_text("utf-8")


def test_the_tutorials_covering_problem_gets_its_map(folder):
    text = section(TUTORIAL, "Solve a covering problem")
    save_files(text, folder)
    run_commands(text)
    said, page = re.search("(?m)^> (.*)", text)[1], folder / "plan.html"
    assert f"<h1>{said}</h1>" in page.read_text("utf-8").replace("\xa0", " ")
    page.unlink()
    exec(blocks(text, "python")[0], {})
    assert all("<canvas" in (folder / name).read_text("utf-8") for name in (page, "curve.html"))


def test_the_tutorials_heuristic_gets_the_figures_shown(folder):
    text = section(TUTORIAL, "Compare a heuristic")
    ran = run_as_a_script(text, folder)
    for shown in blocks(text, "text"):
        assert " ".join(shown.split()) in " ".join(ran.stdout.split())
    assert re.findall(r"(\d+) runs .*to do", ran.stderr) == ["48", "24"]
    assert "pruned" in (folder / "results/tutorial/report.html").read_text("utf-8")
    assert (folder / "gaps.png").read_bytes().startswith(b"\x89PNG")


def test_the_recipe_for_a_test_suite(folder, capsys):
    pytest.importorskip("coverage")
    text = section(TUTORIAL, "Recipes")
    save_files(text, folder)
    (folder / "shop.py").write_text(SHOP)
    tests = (
        f"def {name}():\n    list(map(shop.price, {counts}))\n" for name, counts in TESTS.items()
    )
    (folder / "test_shop.py").write_text("\n".join(["import shop", *tests]))
    for line in blocks(text, "sh")[0].splitlines():
        subprocess.run([sys.executable, "-m", *line.split()], check=True, capture_output=True)
    exec(blocks(text, "python")[0], {})
    assert set(capsys.readouterr().out.split()) == {"test_shop.test_both", "test_shop.test_refund"}


def test_the_recipe_for_a_graph(capsys):
    pytest.importorskip("networkx")
    source = blocks(section(TUTORIAL, "Recipes"), "python")[1]
    exec(source, {})
    assert capsys.readouterr().out == source.rpartition("# ")[2]


def test_the_gates_recipe_passes_a_harmless_change_and_fails_a_harmful_one(folder):
    text = section("docs/plugins.md", "The quality gate")
    (measure,), (workflow,) = blocks(text, "sh"), blocks(text, "yaml")
    assert len((measure + workflow).splitlines()) <= 10
    check = workflow.splitlines()[-1].partition("run: ")[2]
    save_files(text_of("docs/plugins.md"), laptop := folder / "laptop")
    source = (laptop / "reverse_delete.py").read_text()
    assert scpbench(*shlex.split(measure)[1:], cwd=laptop).returncode == 0
    runner = shutil.move(laptop, folder / "runner")

    def checked(old, new):
        assert old in source
        (runner / "reverse_delete.py").write_text(source.replace(old, new))
        done = scpbench(*shlex.split(check)[1:], cwd=runner)
        return done.returncode, re.findall(r"(?m)^(ok|WORSE|better) ", done.stdout)

    assert checked("default_rng(run.seed)", "default_rng(run.seed + 1000)") == (0, ["ok"])
    assert checked("uniform(1, 2,", "uniform(0, 20,") == (1, ["WORSE"])
