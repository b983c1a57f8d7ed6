import json
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import rankdata

import scp
from scp.cli.main import app
from scp.harness.gate import baseline, checking, suite
from scp.harness.gate.ranks import combined, rank_sum
from scp.instance.goals import COVER_ALL, GOAL_NAMES
from scp.library.generators import generate
from scp.running import registry
from tests.helpers import ROOT, scpbench

COMMITTED = ROOT / baseline.IN_A_CHECKOUT
samples = st.lists(st.integers(0, 3), min_size=1, max_size=4)


def check(*arguments):
    result = CliRunner().invoke(app, ["check", *map(str, arguments)], catch_exceptions=False)
    return result.exit_code, result.stdout


def every_rank_sum(new, old):
    """The naive reference: the first is the observed one."""
    return [sum(ranks) for ranks in combinations(rankdata(new + old), len(new))]


@given(samples, samples, samples, samples)
def test_p_values_are_those_of_trying_every_split(new, old, other_new, other_old):
    sums = np.array(every_rank_sum(new, old))
    test = rank_sum(new, old)
    assert test.p_higher == pytest.approx(np.mean(sums >= sums[0]))
    assert test.p_lower == pytest.approx(np.mean(sums <= sums[0]))
    totals = np.array([a + b for a, b in product(sums, every_rank_sum(other_new, other_old))])
    both = combined([test, rank_sum(other_new, other_old)])
    assert both.p_higher == pytest.approx(np.mean(totals >= totals[0]))


def test_a_loss_on_one_instance_is_not_hidden_by_gains_on_the_rest():
    old = {p.name: [p.optimum + p.direction.sign] * 48 for p in suite.problems()}
    new = {problem.name: [problem.optimum] * 12 for problem in suite.problems()}
    new["cyc-unicost"] = [26] * 12
    verdict = checking.judge(new, old, n_solvers=7)
    assert verdict.worse
    assert [name for name, change in verdict.by_instance.items() if change.worse] == ["cyc-unicost"]


def test_the_suite_is_what_its_index_says():
    for problem in suite.problems():
        instance, cover = problem.instance, np.array(problem.cover)
        assert replace(instance, goal=COVER_ALL, values=None) == generate(problem.generator)
        assert instance.goal.fault(instance, cover) is None
        assert instance.goal.score(instance, cover) == problem.optimum
    assert {problem.instance.goal.name for problem in suite.problems()} == set(GOAL_NAMES)


@pytest.mark.parametrize(("step", "worse"), [(-1, True), (1, False)])
def test_under_a_budget_less_is_worse(step, worse):
    old, new = {"disks-budget": [170_000] * 48}, {"disks-budget": [170_000 + step] * 12}
    change = checking.judge(new, old, n_solvers=7).overall
    assert (change.worse, change.better) == (worse, not worse)
    assert (change.after > change.before > 0) == worse


def test_a_baseline_of_version_1_takes_in_the_goals_at_its_next_update(tmp_path):
    file = tmp_path / "baseline.json"
    file.write_bytes((ROOT / "tests/promises/0.2.0/quality.json").read_bytes())
    old = baseline.read_baseline(file)["greedy"]
    assert check("--baseline", file, "--update", "--solver", "greedy")[0] == 0
    new = baseline.read_baseline(file)
    assert set(new["greedy"].costs) - set(old.costs) == {
        "disks-budget",
        "sparse-at-least",
        "rail-times",
    }


def test_the_baseline_gates_all_our_heuristics_and_is_not_saturated():
    committed = baseline.read_baseline(COMMITTED)
    assert set(committed) == set(checking.BUDGETS) == set(registry.OWN_SOLVERS) - {"exact"}
    assert all(checking.share_optimal(entry.costs) < 0.9 for entry in committed.values())


def test_another_random_stream_passes(monkeypatch):
    monkeypatch.setattr(checking, "CHECK_SEEDS", range(1001, 1013))
    code, output = check("--baseline", COMMITTED, "--solver", "grasp", "--solver", "greedy")
    assert (code, output.splitlines()[-1]) == (0, "passed: nothing got worse")
    assert "(unchanged)" not in output


def test_the_output_says_why_unchanged_code_shows_another_gap(tmp_path):
    arguments = "--baseline", tmp_path / "baseline.json", "--solver", "greedy"
    check(*arguments, "--update")
    heading, *_, line, _ = check(*arguments)[1].splitlines()
    assert "baseline (48 seeds) -> now (12)" in heading
    assert line.endswith("greedy  (unchanged)")


@pytest.mark.parametrize("change", ["p=0.4", "alpha=0.3,max_flips=0", "iterations=2"])
def test_a_worse_grasp_fails(change):
    code, output = check("--baseline", COMMITTED, "--solver", f"grasp:{change}")
    assert code == 1
    assert "WORSE" in output
    assert "on rail-weighted" in output


def test_the_command_finds_the_baseline_from_any_folder(tmp_path):
    done = scpbench("check", "--solver", "grasp:iterations=1", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (1, "")
    assert "grasp:iterations=1,max_flips=" in done.stdout


@dataclass(frozen=True)
class Mine(scp.Solver):
    fault: str = ""

    def solve(self, instance, run):
        if self.fault == "raises":
            raise KeyError("oops")
        if self.fault == "cheats":
            run.record([0])
        elif self.fault != "gives up":
            pick = max if self.fault == "dear" else min
            cheap = instance.costs.tolist().__getitem__
            run.record(pick(instance.row(r).tolist(), key=cheap) for r in range(instance.n_rows))


@pytest.fixture
def mine(monkeypatch):
    known = registry.solver_class
    monkeypatch.setattr(
        "scp.running.spec.solver_class", lambda n: Mine if n == "mine" else known(n)
    )


def test_others_can_gate_their_own_solver(mine, tmp_path):
    file = tmp_path / "baseline.json"
    assert check("--baseline", file, "--update", "--solver", "greedy")[0] == 0
    greedy = baseline.read_baseline(file)["greedy"]
    with pytest.raises(scp.InputError, match="not in the baseline; add it with --update"):
        check("--baseline", file, "--solver", "mine")
    assert check("--baseline", file, "--update", "--solver", "mine")[0] == 0
    assert baseline.read_baseline(file)["greedy"] == greedy
    assert check("--baseline", file)[0] == 0
    assert check("--baseline", file, "--solver", "mine:fault=dear")[0] == 1


@pytest.mark.parametrize(
    ("fault", "message"),
    [("raises", "KeyError"), ("cheats", "not a cover"), ("gives up", "found no cover")],
)
def test_a_failing_solver_is_named_and_leaves_the_baseline_alone(mine, tmp_path, fault, message):
    file = tmp_path / "baseline.json"
    file.write_bytes(COMMITTED.read_bytes())
    with pytest.raises(scp.SolverError, match=f"mine on random-weighted with seed 1: .*{message}"):
        check("--baseline", file, "--update", "--solver", f"mine:fault={fault}")
    assert file.read_bytes() == COMMITTED.read_bytes()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 3}, "newer scpbench"),
        ({"format": "notes"}, "not a quality baseline"),
        ({"suite": {}}, "other instances"),
        ({"suite": {"cyc-unicost": "0"}}, "other instances"),
        ({"solvers": {"greedy": {"settings": {}, "costs": {}}}}, "damaged"),
        ({"solvers": []}, "damaged"),
    ],
)
@pytest.mark.parametrize("flags", [[], ["--update"]])
def test_a_bad_baseline_is_refused_and_kept(tmp_path, change, message, flags):
    file = tmp_path / "baseline.json"
    file.write_text(text := json.dumps(json.loads(COMMITTED.read_text()) | change))
    with pytest.raises(scp.InputError, match=message):
        check("--baseline", file, *flags)
    assert file.read_text() == text


def test_a_baseline_from_a_smaller_suite_is_checked_on_the_instances_that_it_holds(mine, tmp_path):
    file, data = tmp_path / "baseline.json", json.loads(COMMITTED.read_text())
    data["solvers"] = {"greedy": data["solvers"]["greedy"]}
    del data["suite"]["routes-weighted"], data["solvers"]["greedy"]["costs"]["routes-weighted"]
    file.write_text(json.dumps(data))
    assert check("--baseline", file)[0] == 0
    assert check("--baseline", file, "--update", "--solver", "mine")[0] == 0
    assert json.loads(file.read_text())["suite"] == data["suite"]
    assert check("--baseline", file, "--solver", "mine:fault=dear")[0] == 1
    assert check("--baseline", file, "--update", "--solver", "mine", "--solver", "greedy")[0] == 0
    assert "routes-weighted" in baseline.read_baseline(file)["greedy"].costs


def test_a_missing_baseline_is_no_pass(tmp_path):
    with pytest.raises(scp.InputError, match="make one with --update"):
        check("--baseline", tmp_path / "absent.json")
