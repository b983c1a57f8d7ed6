import re

import pytest

from scp.errors import InfeasibleError, InputError
from scp.harness.plan import make_plan
from scp.harness.study import DEFAULT_SOLVERS
from scp.harness.study_files import read_study, study_file, suite_names
from tests.harness.campaigning import OTHER, SMALL, plan_of
from tests.helpers import ROOT

TWO_ROWS = "2 3\n4 5 6\n2 1 2\n2 2 3\n"


@pytest.fixture
def planned(tmp_path):
    def plan(text):
        (tmp_path / "study.toml").write_text(f"exact_time_limit = 0\n{text}")
        return make_plan(read_study(tmp_path / "study.toml"))

    return plan


def test_the_suites_are_study_files():
    assert suite_names() == ["default", "paper", "paper-sets", "weighted"]
    studies = {name: read_study(study_file(name)) for name in suite_names()}
    for study in studies.values():
        assert tuple(str(entry.solver) for entry in study.solvers) == DEFAULT_SOLVERS
        assert study.seeds == (1, 2, 3, 4, 5)
    assert (len(studies["paper"].instances), studies["paper"].unicost) == (7, True)
    assert (len(studies["weighted"].instances), studies["weighted"].unicost) == (25, False)


def test_the_example_is_a_grid_and_is_in_the_manual():
    path = ROOT / "examples" / "study.toml"
    assert [entry.label for entry in read_study(path).solvers] == [
        None,
        "grasp:alpha=0.7,p=0.5",
        "grasp:alpha=0.7,p=0.75",
        "grasp:alpha=0.9,p=0.5",
        "grasp:alpha=0.9,p=0.75",
    ]
    assert path.read_text().partition("\n")[2] in (ROOT / "docs" / "campaigns.md").read_text()


def test_solvers_have_their_own_labels_and_limits(planned):
    plan = planned(f"""
        instances = ["{SMALL}"]
        time_limit = 2
        seeds = [7, 3, 7]
        solvers = [
            "grasp:p=0.5,alpha=0.9",
            "grasp:p=0.50",
            {{ solver = "grasp:p=0.5", label = "long", time_limit = 60, iterations = "none" }},
        ]""")
    short, long = plan.solvers
    assert (short.record.label, short.record.time_limit, short.grace) == ("grasp:p=0.5", 2, 5)
    assert (long.record.label, long.record.time_limit, long.grace) == ("long", 60, 30)
    assert long.record.parameters == {"alpha": 0.9, "p": 0.5, "iterations": None, "max_flips": None}
    assert plan.seeds == (7, 3)


def test_namesakes_get_distinct_names(planned, tmp_path):
    for folder, text in (("a", TWO_ROWS), ("b", TWO_ROWS.replace("6", "7"))):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "x.txt").write_text(text)
    plan = planned("""instances = [
        "*/x.txt",
        "a/x.txt",
        { source = "a/x.txt", unicost = true, format = "orlib" },
        { source = "b/x.txt", name = "mine" },
    ]""")
    assert [i.record.name for i in plan.instances] == ["x", "b/x.txt", "x-unicost", "mine"]
    assert [i.record.unit_costs for i in plan.instances] == [False, False, True, False]


def test_solvers_alternate_within_an_instance():
    plan = plan_of("greedy", "grasp", instances=(SMALL, OTHER))
    within = [("greedy", 1), ("grasp", 1), ("greedy", 2), ("grasp", 2)]
    assert [run.key for run in plan.runs()] == [(i, *run) for i in (SMALL, OTHER) for run in within]


def test_an_infeasible_instance_is_named(planned, tmp_path):
    (tmp_path / "gap.txt").write_text("2 1\n1\n1 1\n0\n")
    with pytest.raises(InfeasibleError, match=r"gap\.txt.*row 2"):
        planned('instances = [{ source = "gap.txt", format = "orlib" }]')


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time_limt = 1", "unknown key 'time_limt'; did you mean 'time_limit'?"),
        ('solvers = [{ solver = "grasp", alhpa = 1 }]', "did you mean 'alpha'?"),
        ('solvers = [{ solver = "grasp", lable = "a" }]', "did you mean 'label'?"),
        ('solvers = [{ slover = "grasp" }]', "did you mean 'solver'?"),
        ('solvers = [{ label = "a" }]', "needs solver"),
        ('solvers = [{ solver = "grasp", grid.alhpa = [1] }]', "did you mean 'alpha'?"),
        ('solvers = [{ solver = "grasp", grid.p = [] }]', "grid.p must be a list"),
        ('solvers = [{ solver = "grasp", p = 1, grid.p = [1] }]', "p is given twice"),
        ('solvers = [{ solver = "grasp", p = [0.5, 1] }]', "write grid.p = [0.5, 1]"),
        ('solvers = ["grasp", { solver = "grasp", time_limit = 1 }]', "its own label"),
        ('solvers = [{ solver = "grasp", time_limit = 0 }]', "must be a positive number"),
        ('solvers = ["grsap"]', "did you mean 'grasp'?"),
        ('[solvers]\nsolver = "grasp"', "write [[solvers]]"),
        ("solvers = []", "names no solvers"),
        ("solvers = [4.1]", "text in quotes"),
        ('[[solvers]]\nsolver = "greedy"\nruns = 3', "put it above the first [[table]]"),
        ("runs = 0", "number of runs"),
        ("runs = true", "runs must be a whole number"),
        ("seed = -1", "the seed must be"),
        ("seeds = [1]\nruns = 2", "either seeds"),
        ("seeds = [[1]]", "each of the seeds"),
        ("grace = nan", "grace must be 0 or more"),
        ('shuffle = "yes"', "true or false"),
        ("version = 2\nnovelty = 1", "newer than this scpbench"),
        ("runs = = 3", "line 3"),
    ],
)
def test_a_mistake_is_named(planned, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        planned(f'instances = ["{SMALL}"]\n{text}')


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ('{ sorce = "a" }', "did you mean 'source'?"),
        ('{ name = "a" }', "'source' is missing"),
        ('"*.lp"', "no file matches"),
        ("", "names no instances"),
        (f'{{ source = "{SMALL}", name = "a" }}, {{ source = "{OTHER}", name = "a" }}', "own name"),
    ],
)
def test_a_mistake_in_the_instances_is_named(planned, entries, message):
    with pytest.raises(InputError, match=re.escape(message)):
        planned(f"instances = [{entries}]")
