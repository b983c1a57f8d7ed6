import sqlite3
import sys
from contextlib import closing
from shutil import copytree

import pytest

import scp.report
from tests.helpers import scpbench

TRIANGLE = "3 3\n1 1 1\n2 1 2\n2 2 3\n2 1 3\n"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """The folder and the output of a real campaign, in which one of two solvers always fails."""
    home = tmp_path_factory.mktemp("report")
    (home / "é[red].txt").write_text(TRIANGLE)
    broken = f"program:command='{sys.executable}' -c 1/0 {{file}}"
    solvers = ["--solver", "greedy", "--solver", broken]
    ran = scpbench("run", "é[red].txt", *solvers, "--runs", 2, "--out", "out", cwd=home)
    assert ran.returncode == 1, ran.stderr
    return home / "out", ran.stdout


def test_the_views_are_those_that_run_gave(finished):
    folder, summary = finished
    assert summary.startswith("greedy has the lowest mean gap, 0%")
    assert "Failed: program" in summary
    table = scpbench("report", folder).stdout
    assert table.startswith(summary)
    assert "reference 2 (optimal)" in table.removeprefix(summary)
    expected = {}
    for view, name in {"csv": "summary.csv", "runs-csv": "runs.csv", "html": "report.html"}.items():
        expected[view] = (folder / name).read_text(encoding="utf-8")
    for view, text in expected.items():
        again = scpbench("report", folder, "--as", view)
        assert (again.returncode, again.stdout, again.stderr) == (0, text, "")


@pytest.mark.parametrize(
    ("view", "expected"), [("table", r"\xe9[red]"), ("markdown", r"é\[red\]"), ("latex", "toprule")]
)
def test_an_ascii_terminal_is_no_obstacle(finished, view, expected):
    shown = scpbench("report", finished[0], "--as", view, env={"PYTHONIOENCODING": "ascii"})
    assert expected in shown.stdout


def test_plots_are_saved_on_request(finished, tmp_path):
    saved = scpbench("report", finished[0], "--plots", tmp_path, "--plot-format", "pdf")
    assert saved.stdout.startswith(finished[1])
    assert {"mean-gaps.pdf", "gaps.pdf", "profile.pdf"} < {path.name for path in tmp_path.iterdir()}


def test_letters_that_the_font_lacks_get_one_warning(finished, tmp_path):
    folder = copytree(finished[0], tmp_path / "out")
    with closing(sqlite3.connect(folder / "store.sqlite")) as store, store:
        store.execute("UPDATE instances SET name = '集合'")
        store.execute("UPDATE runs SET instance = '集合'")
    saved = scpbench("report", folder, "--plots", tmp_path / "plots", "--plot-format", "png")
    warning, _ = saved.stderr.splitlines()
    assert warning.startswith("warning: the font lacks")


def test_python_reads_the_same_store(finished):
    frame = scp.report.summary_frame(scp.report.load(finished[0]))
    assert list(frame.hits) == [2, 0]
    assert list(frame.failed) == [0, 2]


def test_a_campaign_with_no_finished_run(finished, tmp_path):
    folder = copytree(finished[0], tmp_path / "out")
    with closing(sqlite3.connect(folder / "store.sqlite")) as store, store:
        store.execute("UPDATE runs SET status = 'pending'")
    shown = scpbench("report", folder)
    assert shown.returncode == 0
    assert "4 of 4 runs still to do" in shown.stdout
    assert "No run has finished." in shown.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nowhere"], "nowhere"),
        ([".", "--as", "latx"], "did you mean 'latex'?"),
        ([".", "--plot-format", "pdf"], "needs --plots"),
    ],
)
def test_bad_usage_gets_one_message(tmp_path, arguments, message):
    refused = scpbench("report", *arguments, cwd=tmp_path)
    assert (refused.returncode, refused.stdout) == (2, "")
    assert message in refused.stderr
    assert refused.stderr.count("\n") == 1
    assert not any(tmp_path.iterdir())
