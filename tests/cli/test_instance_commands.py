"""solve, verify, info and convert."""

import gzip
import json
import os
import signal
import subprocess
import sys
from dataclasses import replace

import pytest

import scp
from scp.library import catalogue
from scp.library.fingerprint import fingerprint
from tests.helpers import ROOT, scpbench

DEPOTS = ROOT / "instances" / "examples" / "depots.csv"
PLUG_INS = """
import ctypes, os, sys, time
import scp

print("imported")

class Noisy(scp.Solver):
    def solve(self, instance, run):
        print("from Python")
        os.write(1, b"from a child")
        ctypes.CDLL(None).puts(b"from C")
        run.record(range(instance.n_columns))

class Raising(scp.Solver):
    def solve(self, instance, run):
        raise KeyError("oops")

class Idle(scp.Solver):
    def solve(self, instance, run):
        pass

class Endless(scp.Solver):
    accepts_start = True

    def solve(self, instance, run):
        run.record(run.start)
        print("searching", file=sys.stderr, flush=True)
        for _ in range(6000):
            time.sleep(0.1)
"""


@pytest.fixture
def plug_ins(tmp_path):
    (tmp_path / "mine.py").write_text(PLUG_INS)
    (info := tmp_path / "mine-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: mine\nVersion: 1\n")
    entries = [f"{name.lower()} = mine:{name}" for name in ("Noisy", "Raising", "Idle", "Endless")]
    (info / "entry_points.txt").write_text("\n".join(["[scpbench.solvers]", *entries]))
    return {"PYTHONPATH": str(tmp_path), "PYTHONUNBUFFERED": ""}


TWO_ROWS = "2 3\n4 1.5 2\n2 1 2\n2 1 3\n"


@pytest.mark.parametrize(
    ("content", "exit_code", "optimum"),
    [
        (TWO_ROWS.encode(), 0, 3.5),
        (TWO_ROWS.replace("\n", "\r\n").encode("utf-8-sig"), 0, 3.5),
        (TWO_ROWS.encode("utf-16"), 0, 3.5),
        (gzip.compress(TWO_ROWS.encode(), mtime=0), 0, 3.5),
        (b"0 2\n1 1\n", 0, 0),
        (b"2 2\n1 1\n1 1\n0\n", 3, None),
        (TWO_ROWS[:-3].encode(), 2, None),
        (f"{TWO_ROWS}1 1\n".encode(), 2, None),
        (TWO_ROWS.replace("1 3\n", "1 4\n").encode(), 2, None),
        (TWO_ROWS.replace("1.5", "-1").encode(), 2, None),
        (b"9000000000 9000000000\n", 2, None),
        (b"<html>Not found</html>", 2, None),
        (b"", 2, None),
    ],
)
def test_a_file_gives_its_optimum_or_one_message(call, tmp_path, content, exit_code, optimum):
    (file := tmp_path / "input.txt").write_bytes(content)
    code, out, err = call("solve", file, "--format", "orlib", "--solver", "highs", "--json")
    assert code == exit_code
    if code:
        assert (out, err.count("\n")) == ("", 1)
        assert code == 3 or file.name in err
    else:
        assert json.loads(out).items() >= {"cost": optimum, "status": "optimal"}.items()


@pytest.mark.parametrize(
    ("text", "optimum"),
    [
        pytest.param("3 3\n2 5 9\n1 1\n1 2\n1 3\n", 16, id="all forced"),
        pytest.param("3 1\n11\n1 1\n1 1\n1 1\n", 11, id="one column"),
        pytest.param("3 4\n9 2 2 2\n2 1 2\n2 1 3\n2 1 4\n", 6, id="fewest is dearer"),
        pytest.param("2 4\n4 1 3 8\n2 1 4\n2 3 4\n", 7, id="a column covers nothing"),
        pytest.param("2 3\n0 6 0\n2 1 2\n1 2\n", 6, id="some free"),
        pytest.param("2 2\n0 0\n1 1\n1 2\n", 0, id="all free"),
        pytest.param("2 2\n3000000000 3000000001\n1 1\n1 2\n", 6000000001, id="past 32 bits"),
        pytest.param("2 3\n0.25 0.125 0.5\n2 1 3\n2 2 3\n", 0.375, id="fractions"),
        pytest.param("2 3\n3e-9 4e-9 8e-9\n2 1 3\n2 2 3\n", 7e-9, id="tiny costs"),
        pytest.param("3 4\n900000000 3 4 6\n1 1\n2 2 4\n2 3 4\n", 900000006, id="mixed sizes"),
        pytest.param("1 2\n5 4\n3 2 2 1\n", 4, id="a repeated index"),
        pytest.param("0 2\n1 1\n", 0, id="no rows"),
    ],
)
def test_awkward_instances_are_solved(call, tmp_path, text, optimum):
    (path := tmp_path / "a.txt").write_text(text)
    code, out, _ = call("solve", path, "--format", "orlib", "--solver", "highs", "--json")
    answer = json.loads(out)
    assert (code, answer["status"]) == (0, "optimal")
    assert answer["cost"] == pytest.approx(optimum, rel=1e-12, abs=0)


@pytest.mark.parametrize("name", ["cover.sol", "cover.json", "cover.csv", "cover.tsv"])
def test_solve_then_verify(call, tmp_path, name):
    code, out, _ = call("solve", DEPOTS, "--solver", "highs", "--json", "-o", tmp_path / name)
    answer = json.loads(out)
    assert code == 0
    expected = {"instance": "depots", "solver": "highs", "seed": 1, "status": "optimal", "cost": 7}
    assert (
        answer.items() >= (expected | {"lower_bound": 7, "cover": ["Harbour", "Hilltop"]}).items()
    )
    assert answer["trace"][-1] == [answer["time_to_best"], 7]
    code, out, _ = call("verify", DEPOTS, tmp_path / name)
    assert (code, out.split()[-2:]) == (0, ["cost", "7"])


def test_plain_output_is_safe_for_a_terminal(call, tmp_path):
    (path := tmp_path / "a.csv").write_text('set,element\n"[red]\x1b[2J, b",x\n')
    code, out, _ = call("solve", path, "--solver", "highs")
    assert code == 0
    assert '1 set: "[red]\\x1b[2J, b"' in out
    assert "gap to bound  0%" in out


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1\nHarbour\n", "it leaves rows 'School', 'Clinic' uncovered"),
        ('{"cover": ["Harbour", "Hilltop"], "cost": 2}', "costs 7, but its file says 2"),
    ],
)
def test_verify_fails(call, tmp_path, text, message):
    (tmp_path / "a").write_text(text)
    code, _, err = call("verify", DEPOTS, tmp_path / "a")
    assert (code, message in err) == (1, True)


@pytest.mark.parametrize(
    ("value", "kind", "exit_code", "message"),
    [
        (7, "optimal", 0, "7 (optimal for x)"),
        (8, "best_known", 0, "lower than the catalogue"),
        (8, "optimal", 1, "the catalogue is wrong"),
        (6, "best_known", 1, "lower bound, 7, is above the reference"),
    ],
)
def test_references(call, monkeypatch, value, kind, exit_code, message):
    reference = catalogue.Reference("x", value, kind, "content")
    monkeypatch.setattr(catalogue, "reference_for", lambda instance: reference)
    code, out, err = call("solve", DEPOTS, "--solver", "highs")
    assert (code, message in out + err) == (exit_code, True)
    assert ("lower than the catalogue" in out) == (message == "lower than the catalogue")


def test_the_catalogues_bound_stands_beside_its_value(call, monkeypatch):
    def list_with(value, bound):
        instance = scp.read(DEPOTS)
        known = catalogue.Reference("x", value, "best_known", fingerprint(instance), bound)
        sizes = {"n_rows": instance.n_rows, "n_columns": instance.n_columns}
        monkeypatch.setattr(catalogue, "entries", lambda: [replace(scp41, weighted=known, **sizes)])

    scp41 = catalogue.find("scp41")
    list_with(7, 5)
    assert "7 best_known, bound 5" in call("list", "instances")[1]
    assert "7 (best known, lower bound 5)" in call("info", DEPOTS)[1]
    assert json.loads(call("info", DEPOTS, "--json")[1])["reference_bound"] == 5
    assert "7 (best known for x; proved lower bound 5)" in call("solve", DEPOTS)[1]
    list_with(9, 8)
    code, _, err = call("solve", DEPOTS)
    assert (code, "the catalogue is wrong" in err) == (1, True)


def test_an_infeasible_instance(call, tmp_path):
    (path := tmp_path / "a.json").write_text('{"sets": {"A": ["x"]}, "universe": ["x", "007"]}')
    for command in (["solve", path, "--solver", "highs"], ["info", path], ["verify", path, path]):
        code, _, err = call(*command)
        assert (code, "no column covers row '007'" in err) == (3, True)
    code, _, err = call("convert", path, tmp_path / "b.csv")
    assert (code, "'007'" in err, scp.read(tmp_path / "b.csv")) == (0, True, scp.read(path))


def test_the_output_is_checked_before_solving(plug_ins, tmp_path):
    (path := tmp_path / "a.csv").write_bytes(DEPOTS.read_bytes())
    for output, cause in ((tmp_path / "no" / "a.sol", "cannot write"), (path, "would overwrite")):
        process = scpbench("solve", path, "--solver", "raising", "-o", output, env=plug_ins)
        assert (process.returncode, cause in process.stderr) == (2, True)


def test_a_noisy_solver_leaves_pure_json(plug_ins):
    process = scpbench("solve", DEPOTS, "--solver", "noisy", "--json", env=plug_ins)
    assert json.loads(process.stdout)["cost"] == 14.5
    assert "from C" in process.stderr


@pytest.mark.parametrize(
    ("solver", "message"), [("raising", "failed: KeyError: 'oops'"), ("idle", "found no cover")]
)
def test_a_solver_with_no_answer(plug_ins, tmp_path, solver, message):
    (output := tmp_path / "a.sol").write_text("old")
    process = scpbench("solve", DEPOTS, "--solver", solver, "-o", output, env=plug_ins)
    assert (process.returncode, output.read_text()) == (1, "old")
    assert process.stderr == f"imported\nerror: solver '{solver}' {message}\n"


def test_ctrl_c_keeps_the_best_cover(plug_ins, tmp_path):
    (start := tmp_path / "start").write_text("2\nMidtown\nRingway\n")
    options = ["--solver", "endless", "--start", start, "--json", "-o", tmp_path / "a.sol"]
    with subprocess.Popen(
        [sys.executable, "-m", "scp", "solve", DEPOTS, *options],
        env=os.environ | plug_ins,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert b"searching\n" in iter(process.stderr.readline, b"")
        process.send_signal(signal.SIGINT)
        answer = json.loads(process.communicate()[0])
    assert (process.returncode, answer["cost"], answer["interrupted"]) == (130, 7.5, True)
    assert (tmp_path / "a.sol").read_text() == start.read_text()


def test_convert_through_pipes():
    packed = gzip.compress(DEPOTS.read_bytes())
    process = scpbench("convert", "-", "-", "--to", "hgr", input=packed, text=False)
    assert process.stdout == b"p hs 4 4\n1 4\n1 3\n2 3\n2 4\n"
    assert b"hgr cannot hold costs" in process.stderr


@pytest.mark.parametrize("arguments", [["a.dat"], ["a.hgr.tar.xz"], ["a", "--to", "steiner"]])
def test_convert_refuses_what_it_cannot_write(call, tmp_path, arguments):
    assert call("convert", DEPOTS, tmp_path / arguments[0], *arguments[1:])[0] == 2
    assert not list(tmp_path.iterdir())


def test_info_has_the_columns_of_table_1(call, monkeypatch):
    monkeypatch.setattr(catalogue, "entry_for", lambda _: catalogue.find("scpclr10"))
    code, out, _ = call("info", "clr:k=10")
    assert code == 0
    assert "511 210 13230 12.3 10 to 126 1 combinatorial" in " ".join(out.split())


@pytest.mark.parametrize("command", [["info"], ["solve", "--solver", "highs"]])
def test_the_output_says_how_the_file_was_understood(call, command):
    words = " ".join(call(*command, DEPOTS)[1].split())
    assert "format csv sets 4: Harbour, Hilltop, Midtown, Ringway elements 4: Quay, Market" in words
    assert json.loads(call(*command, DEPOTS, "--json")[1])["format"] == "csv"
    assert json.loads(call(*command, "cyc:k=3", "--json")[1])["format"] is None


def test_info_as_json(call):
    facts = json.loads(call("info", DEPOTS, "--json")[1])
    assert facts.items() >= {"rows": 4, "density_pct": 50, "min_cost": 2.5, "type": None}.items()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("convert", DEPOTS, "-"), "give --to, as standard output has no name"),
        (("generate", "cyc:k=3", "-o", "cube.dat"), "or give --format"),
        (("solve", "-", "--start", "-"), "cannot both be standard input"),
        (("solve", DEPOTS, "-o", "cover.xlsx"), "end the name in .csv"),
        (("info", "-", "-"), "only once"),
        (("info", "cyc:k=3", "--format", "bogus"), "unknown format 'bogus'"),
    ],
)
def test_bad_usage_names_its_own_cure(call, arguments, message):
    code, out, err = call(*arguments)
    assert (code, out) == (2, "")
    assert message in err


def test_fetch_says_when_a_suite_needs_no_file(call):
    assert call("fetch", "default") == (0, "", "note: default has no public instance to fetch\n")
