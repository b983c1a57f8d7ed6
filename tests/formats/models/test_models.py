import pytest

from scp.formats.models import highs_reader
from tests.helpers import ROOT

LP = "Minimize\n obj: 2 x + 3 y\nSubject To\n a: x + y >= 1\n b: y >= 1\nBinary\n x y\nEnd\n"
MPS = """NAME two
ROWS
 N obj
 G a
 G b
COLUMNS
 x obj 2 a 1
 y obj 3 a 1
 y b 1
RHS
 r a 1 b 1
BOUNDS
 BV u x
 BV u y
ENDATA
"""
NEGATED = MPS.replace("obj 2", "obj -2").replace("obj 3", "obj -3")
SETS = {"x": (2, {"a"}), "y": (3, {"a", "b"})}

SPELLINGS = {
    "LP": "\\ a comment, first\n" + LP,
    "MPS": "* a comment, first\n" + MPS,
    "negated row": LP.replace("x + y >= 1", "- x - y <= -1"),
    "scaled row": LP.replace("x + y >= 1", "2 x + 5 y ≥ 2"),
    "equality of one": LP.replace("b: y >=", "b: y ="),
    "bounded integers": LP.replace("Binary", "Bounds\n 0 <= x <= 1\n y <= 1\nGeneral"),
    "bounds as rows": LP.replace("Binary", " c: x <= 1\n d: y <= 1\nGeneral"),
    "maximised": LP.replace("Minimize", "max").replace("2 x + 3", "- 2 x - 3"),
    "sense on one line": NEGATED.replace("ROWS", "OBJSENSE MAXIMIZE\nROWS"),
    "Gurobi's constant": LP.replace("2 x", "4 Constant + 2 x").replace(
        "Binary", "Bounds\n Constant = 1\nBinary"
    ),
    "Pyomo's constant": LP.replace("3 y", "3 y + 0 ONE_VAR_CONSTANT").replace(
        " a:", " c_e_ONE_VAR_CONSTANT: ONE_VAR_CONSTANT = 1.0\n a:"
    ),
    "PuLP's dummy": MPS.replace(" x obj", " __dummy obj 1\n x obj").replace(
        "ENDATA", " FX u __dummy 0\nENDATA"
    ),
    "lazy rows in LP": LP.replace(" b:", "Lazy Constraints\n b:"),
    "lazy rows in MPS": MPS.replace(" G b", "LAZYCONS\n G b"),
    "named objective": MPS.replace("ROWS", "OBJNAME\n obj\nROWS\n N time").replace(
        "y b 1", "y b 1 time 9"
    ),
    "PuLP's sense": "*SENSE:Maximize\n" + NEGATED,
}


@pytest.mark.parametrize("text", SPELLINGS.values(), ids=SPELLINGS)
def test_set_covering_however_spelt(read, sets_of, text):
    assert sets_of(read(text)) == SETS


OTHERS = [
    (LP.replace("y >= 1\n b", "y = 1\n b"), "row 'a' is an equality"),
    (LP.replace("y >= 1\n b", "y <= 1\n b"), "row 'a' limits how many"),
    (LP.replace("y >= 1\n b", "2 y >= 2\n b"), "row 'a' is not met by column 'x' alone"),
    (LP.replace("x + y", "x - y"), "row 'a' is not met by column 'y' alone"),
    (LP.replace(">= 1", ">= 0"), "row 'a' has the right-hand side 0"),
    (LP.replace("x + y", "x + y + 1"), "line 4: a constant on the left-hand side"),
    (LP.replace("x + y", "x y"), "line 4: expected `+` or `-`"),
    (LP.replace(" x y\n", " x\n"), "column 'y' is not binary"),
    (LP.replace("Binary", "Bounds\n x >= 2\nGeneral"), "column 'x' is bounded by 2 and inf"),
    (LP.replace("+ 3 y", "- 3 y"), "column 'y' costs -3"),
    (LP.replace("3 y", "3 y + [ y^2 ]/2"), "column 'y' is in a quadratic term"),
    (LP.replace("3 y", "3 y + z"), "column 'z' is not binary"),
    (LP.replace(" b: y >= 1", " x + y = 1"), "row 'r2' is an equality"),
    ("/* model */\nmin: 2 x;\nc: x >= 1;\nbin x;\n", "lp_solve's LP format"),
    (MPS.removesuffix("ENDATA\n"), "line 14: the file ends without ENDATA"),
    (MPS.replace("ROWS", "OBJNAME a\nROWS"), "line 2: OBJNAME names 'a', which is not"),
    (LP.removesuffix("End\n"), "expected `end`"),
    ("*SENSE:Maximize\n" + MPS, "column 'x' adds 2 to an objective that is maximised"),
    (MPS.replace("BOUNDS", "RANGES\n r a 0.5\nBOUNDS"), "row 'a' limits how many"),
    (MPS.replace("y b 1", "y b 1 obj 9"), 'Column "y" has duplicate nonzero 9'),
    (MPS.replace("y b 1", "y b 1e-13"), "1e-13"),
    (MPS.replace("y b 1", "y q 1"), "y q 1"),
    (MPS.replace("r a 1 b", "r a 1 q"), '"q" in RHS section is not defined'),
    (MPS.replace(" x", " name"), "line 7: HiGHS takes the name 'name' for a section"),
    (MPS.replace(" G b", " G b\n G b"), 'the same name "b"'),
]


@pytest.mark.parametrize(("text", "cause"), OTHERS, ids=[cause for _, cause in OTHERS])
def test_any_other_model_is_refused_by_name(refusal, text, cause):
    assert cause in refusal(text)


def test_names_and_extreme_costs_are_kept(read, sets_of):
    text = LP.replace("2 x", "1e-30 x").replace("3 y", "1e25 y")
    text = text.replace(" x", " São_U41U_").replace(" y", " y[1,2]")
    assert sets_of(read(text)) == {"São_U41U_": (1e-30, {"a"}), "y[1,2]": (1e25, {"a", "b"})}


@pytest.mark.parametrize(
    "index",
    ["[St_John's]", "[a+b]", "[A/B(2)]", "[R&D,7]", "[A[1]<2]", "[1][2]", "[Old Bay]", "[é^*]"],
)
def test_bracketed_names_stay_as_typed(read, index):
    instance = read(LP.replace(" x", f" x{index}").replace(" a:", f" a{index}:"))
    assert (instance.column_labels[0], instance.row_labels[0]) == (f"x{index}", f"a{index}")


@pytest.mark.parametrize(
    "name", ["Ωμέγα" * 9, "a_b" * 9 + "é", *("w" * n + "[é]é_é" for n in range(22, 31))]
)
def test_a_message_shows_no_escape(refusal, name):
    message = refusal(LP.replace("3 y", f"3 y {name}"))
    assert name in message
    assert "_U" not in message


def test_lp_rows_may_share_a_name(read, sets_of):
    instance = read(LP.replace(" b:", " a:"))
    assert sets_of(instance) == {"x": (2, {"a#1"}), "y": (3, {"a#1", "a#2"})}
    assert read(LP.replace(" b:", " obj:")).row_labels == ("a", "obj")


REQUIRED_X = {"x": (2, {"a", "required_x"}), "y": (3, {"a", "b"})}
FORBIDDEN_X = {"y": (3, {"a", "b"})}


@pytest.mark.parametrize(
    ("text", "sets"),
    [
        (LP.replace("Binary", "Bounds\n x >= 1\nBinary"), REQUIRED_X),
        (LP.replace("Binary\n x", "Bounds\n x = 1\nBinary\n"), REQUIRED_X),
        (MPS.replace(" BV u x", " FX u x 1\n BV u x"), REQUIRED_X),
        (MPS.replace(" BV u x", " BV u x\n LO u x 1"), REQUIRED_X),
        (LP.replace("Binary", "Bounds\n x <= 0\nBinary"), FORBIDDEN_X),
        (LP.replace("Binary", " c: x = 0\nBinary"), FORBIDDEN_X),
        (LP.replace("Binary", " c: - x >= 0\nBinary"), FORBIDDEN_X),
        (MPS.replace(" BV u x", " BV u x\n UP u x 0"), FORBIDDEN_X),
    ],
)
def test_bounds_require_or_forbid_a_set(read, sets_of, text, sets):
    assert sets_of(read(text)) == sets


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (LP.replace("y >= 1\n b", "2 y >= 3\n b"), "amounts towards a target"),
        (LP.replace("Binary", " c: x + y <= 1\nBinary"), "conflicts"),
        (LP.replace("Binary", " c: 3 x + 4 y - 5 z <= 0\nBinary\n z"), "capacities"),
        (LP.replace("y >= 1\n b", "y >= 2\n b").replace("Binary", "General"), "more than once"),
        (LP.replace(">=", "="), "set partitioning"),
        (LP.replace("Binary", " c: 2 x + 3 y <= 4\nBinary"), "give --budget"),
        ("Max\n z\nst\n x + y - z >= 0\n x + y <= 1\nBin\n x y\nEnd\n", "textbook's model"),
        (LP.replace("Minimize", "Maximize").replace(">=", "<="), "set packing"),
    ],
)
def test_another_problem_is_named(refusal, text, problem):
    assert problem in refusal(text)


def test_fixed_mps_keeps_spaces_in_names_and_checks_its_numbers(read, refusal):
    text = (ROOT / "instances" / "examples" / "depots.mps").read_text()
    text = text.replace("Harbour", "Old Bay")
    assert read(text).column_labels[0] == "Old Bay"
    assert refusal(text.replace("2.5", "2,5")).startswith("line 16: '2,5' is not a number")


def test_a_constant_in_the_objective_is_told(read, sets_of, caplog):
    assert sets_of(read(LP.replace("3 y", "3 y + 7"))) == SETS
    assert "constant, 7, is left out" in caplog.text
    read(SPELLINGS["Gurobi's constant"])
    assert "constant, 4, is left out" in caplog.text


def test_a_second_objective_is_told(read, sets_of, caplog):
    assert sets_of(read(MPS.replace(" G a", " N time\n G a"))) == SETS
    assert "the first, 'obj', gives the costs" in caplog.text


@pytest.mark.parametrize("format", ["mps", "lp"])
def test_garbage_is_no_empty_model(refusal, format):
    assert refusal("hello world\n", format)
    assert refusal("ENDATA\n" if format == "mps" else "End\n", format)


@pytest.mark.parametrize(
    ("script", "cause"),
    [("import os; os._exit(139)", "failed"), ("import time; time.sleep(60)", "did not finish")],
)
def test_a_reader_that_dies_or_hangs_is_an_input_error(
    refusal, monkeypatch, tmp_path, script, cause
):
    (tmp_path / "reader.py").write_text(script)
    monkeypatch.setattr(highs_reader, "_SCRIPT", tmp_path / "reader.py")
    if "sleep" in script:
        monkeypatch.setattr(highs_reader, "_BASE_SECONDS", 0.3)
    assert cause in refusal(MPS)
