"""Reading options and side conditions, in every command."""

import json
import re

import pytest

import scp
from scp.cli import options
from scp.harness.plan import make_plan
from scp.harness.study_files import read_study
from scp.library.sources import OPTION_TYPES, load
from tests.helpers import ROOT
from tests.promises.snapshot import command

HIGHS = ("--solver", "highs")
MODEL = "Min\n 2 p + 6 q + 3 r\nst\n p + q >= 1\n q + r >= 1\nBounds\n {}\nBin\n p q r\nEnd\n"
SITES = json.dumps(
    {"sets": {"P": [1, 2], "Q": [2, 3], "R": [1, 3]}, "costs": [2, 3, 4], "universe": [1, 2, 3, 9]}
)
CONDITIONS = ("--require", "R", "--forbid", "P", "--skip-uncoverable")


@pytest.fixture
def file(tmp_path):
    def file(text, name="given"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return file


@pytest.mark.parametrize(
    ("text", "flags", "format", "cost", "cover"),
    [
        ("p ds 5 3\n1 2\n2 3\n2 4\n", "", "gr", 2, [2, 5]),
        ("a b\nb c\n", "--problem vertex-cover", "edges", 1, ["b"]),
        ("3 3\n1.5 0 1\n9 0 1 2\n2 2\n", "", "coursera", 3.5, [0, 2]),
        ("7 9\n9 11 12\n4\n", "--format lines", "lines", 2, ["4", "9"]),
        ("case,rule\nS,p\nT,p\nT,q\n", "--set-column Case --element-column rule", "csv", 1, ["T"]),
        ("set,elements\nS,p\nT,p;q\n", "--split ;", "csv", 1, ["T"]),
        ("site,p,q\nS,1,0\nT,1,1\n", "--transpose", "csv", 1, ["T"]),
        (",P,Q,R\nP,0,4,9\nQ,4,0,5\nR,9,5,0\n", "--within 5", "csv", 1, ["Q"]),
        ('{"S": ["p"], "T": ["p", "q"]}', "", "json", 1, ["T"]),
        ('{"sets": {"S": [1], "T": [2, 3]}, "universe": [1]}', "", "json", 1, ["S"]),
        (MODEL.format("q = 1"), "", "lp", 6, ["q"]),
        (MODEL.format("r = 0"), "--require p", "lp", 8, ["p", "q"]),
        ("2 3\n2 6 3\n2 1 2\n2 2 3\n", "--forbid 1", "orlib", 6, [2]),
    ],
)
def test_solve(call, file, text, flags, format, cost, cover):
    code, out, _ = call("solve", file(text), *flags.split(), *HIGHS, "--json")
    answer = json.loads(out)
    assert (code, answer["format"], answer["cover"]) == (0, format, cover)
    assert answer["cost"] == answer["lower_bound"] == answer["trace"][-1][1] == cost


def test_a_start_and_a_target_count_the_required_sets(call, file):
    start = file("3\nP\nQ\nR\n", "start")
    given = (
        "solve",
        file(SITES),
        "--require",
        "R",
        "--skip-uncoverable",
        "--start",
        start,
        "--json",
    )
    costs = [json.loads(call(*given, "--target", cost)[1])["cost"] for cost in (6, 2)]
    assert costs == [6, 6]
    assert "holds the forbidden set 'P'" in call(*given, "--forbid", "P")[2]


def test_skipped_elements_are_listed(call, file):
    code, _, err = call("solve", file(SITES), *HIGHS)
    assert (code, "row 9" in err, "--skip-uncoverable" in err) == (3, True, True)
    assert "skipped 1: 9" in " ".join(call("solve", file(SITES), *HIGHS, *CONDITIONS)[1].split())
    facts = json.loads(call("info", file(SITES), *CONDITIONS, "--json")[1])
    assert (facts["required"], facts["forbidden"], facts["skipped"]) == (["R"], ["P"], [9])


@pytest.mark.parametrize(
    ("cover", "code", "words"),
    [
        ("Q R", 0, "cost 7"),
        ("P R", 1, "holds the forbidden set 'P'"),
        ("R", 1, "leaves row 2 uncovered"),
    ],
)
def test_verify(call, file, cover, code, words):
    solution = file(json.dumps(cover.split()), "cover")
    exit_code, out, err = call("verify", file(SITES), solution, *CONDITIONS)
    assert (exit_code, words in " ".join((out + err).split())) == (code, True)


def test_verify_holds_a_cover_to_a_files_own_bounds(call, file):
    code, _, err = call("verify", file(MODEL.format("p = 1")), file("1\nq\n", "cover"))
    assert (code, "lacks the required set 'p'" in err) == (1, True)


@pytest.mark.parametrize("name", ["a.txt", "a.csv", "a.json", "a.mps"])
def test_convert_keeps_the_optimum(call, file, tmp_path, name):
    assert call("convert", file(SITES), tmp_path / name, *CONDITIONS)[0] == 0
    assert scp.solve(scp.read(tmp_path / name), "highs").cost == 7


def test_a_campaign(call, file, tmp_path):
    settings = ("--runs", 1, "--shuffle", "--exact-time-limit", 0, "--out", tmp_path / "out")
    assert call("run", file(SITES), *CONDITIONS, *HIGHS, *settings)[0] == 0
    assert (tmp_path / "out" / "covers" / "given.sol").read_text() == "2\nQ\nR\n"


def test_a_study_file(file):
    file(",P,Q\na,1,9\nb,9,9\nc,2,2\n", "times.csv")
    entry = '{source = "times.csv", within = 5, require = ["Q"], skip_uncoverable = true}'
    study = file(f'solvers = ["highs"]\nexact_time_limit = 0\ninstances = [{entry}]', "study.toml")
    (planned,) = make_plan(read_study(study)).instances
    assert planned.instance.row_labels == ("a", "c", "required_Q")


def test_options_on_a_generator(call):
    assert json.loads(call("info", "cyc:k=3", "--transpose", "--json")[1])["rows"] == 12
    assert "--within applies only to a file" in call("info", "cyc:k=3", "--within", 2)[2]


def test_the_flags_and_the_study_keys_are_the_same():
    assert options._INSTANCE_OPTIONS.keys() == OPTION_TYPES.keys()


def test_points_and_their_roles_in_a_command_and_a_study(tmp_path):
    villages = ROOT / "instances/examples/villages.csv"
    code, out = command("solve", villages, "--within", "10km")
    rows = dict(re.split(r"  +", line, maxsplit=1) for line in out.splitlines())
    assert (code, rows["cost"], rows["ignored"]) == (0, "2", "column 'population'")
    assert rows["coordinates"] == "column 'latitude', column 'longitude'"
    (tmp_path / "sites.csv").write_text("lat,lon\n52.2,5.2\n")
    study = tmp_path / "study.toml"
    study.write_text(
        f"[[instances]]\nsource = '{villages}'\nwithin = '40km'\nsites = 'sites.csv'\n"
    )
    (entry,) = read_study(study).instances
    assert load(entry.source, None, entry.folder, entry.options).instance.n_entries == 6
