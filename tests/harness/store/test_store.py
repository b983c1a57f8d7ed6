import re
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

import scp
from scp.errors import InputError
from scp.harness.execution.messages import Outcome
from scp.harness.store import load_campaign, load_cover
from scp.harness.store.writing import open_store
from scp.harness.study import InstanceEntry
from scp.library.sources import NO_OPTIONS
from tests.harness.campaigning import OTHER, SMALL, carry_out, plan_of
from tests.helpers import ROOT

pytestmark = pytest.mark.usefixtures("stand_ins")


def fill(folder, plan, failure=None, redo_changed=False):
    """Commit a plan's runs without workers."""
    with open_store(folder) as store:
        store.adopt(plan, redo_changed)
        for run in plan.runs():
            result = scp.solve(run.instance.instance, "pick", seed=run.seed)
            store.commit(run, Outcome(None if failure else result, failure))


def named(source=SMALL, solver="pick", version="1", **settings):
    """A plan whose instance is always called x, and whose solver is always called s."""
    plan = plan_of(solver, instances=[InstanceEntry(source, "x")], **settings)
    record = replace(plan.solvers[0].record, label="s", version=version)
    return replace(plan, solvers=(replace(plan.solvers[0], record=record),))


def execute(folder, script):
    with closing(sqlite3.connect(folder / "store.sqlite")) as connection:
        connection.executescript(script)


def layout(folder):
    """The store's version, and each table's columns."""
    with closing(sqlite3.connect(folder / "store.sqlite")) as connection:
        columns = connection.execute(
            "SELECT m.name, c.* FROM sqlite_master m, pragma_table_info(m.name) c"
        ).fetchall()
        return connection.execute("PRAGMA user_version").fetchone()[0], sorted(columns)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"solver": "pick:seconds=2"}, "solver 's': seconds was 0 and is now 2"),
        ({"solver": "faulty"}, "it was pick and is now faulty"),
        ({"version": "2"}, "the version was 1 and is now 2"),
        ({"time_limit": 3}, "the time limit was none and is now 3"),
        ({"threads": 2}, "the number of threads was 1 and is now 2"),
        ({"shuffle": True}, "shuffling was off, and is now on"),
        ({"unicost": True}, "instance 'x' had its own costs, and now has unit costs"),
        ({"source": OTHER}, "instance 'x' has other contents"),
    ],
)
def test_a_change_is_named_and_never_mixed_in(tmp_path, change, message):
    fill(tmp_path, named())
    before = load_campaign(tmp_path)
    with pytest.raises(InputError, match=f"(?s)cannot be mixed.*{re.escape(message)}"):
        fill(tmp_path, named(**change))
    assert load_campaign(tmp_path) == before
    fill(tmp_path, named(**change, seeds=[3]), redo_changed=True)
    assert [run.seed for run in load_campaign(tmp_path).runs] == [3]


def test_another_exact_solver_is_not_mixed_in(tmp_path):
    plan = named(exact_time_limit=1)
    fill(tmp_path, plan)
    execute(tmp_path, "UPDATE exact SET version = 'ancient'")
    with pytest.raises(InputError, match="the exact solver 'highs': the version was ancient"):
        fill(tmp_path, plan)
    with open_store(tmp_path) as store:
        store.adopt(plan, redo_changed=True)
    campaign = load_campaign(tmp_path)
    assert (campaign.instances[0].exact, len(campaign.runs)) == (None, 2)


def test_a_failed_exact_solve_does_not_replace_a_result(tmp_path):
    fill(tmp_path, named(exact_time_limit=1))
    earlier = load_campaign(tmp_path).instances
    fill(tmp_path, named(exact_time_limit=2), failure="overran")
    assert load_campaign(tmp_path).instances == earlier


def test_redoing_keeps_what_did_not_change(tmp_path):
    fill(tmp_path, named())
    fill(tmp_path, plan_of("pick", instances=[InstanceEntry(SMALL, "x")]))
    fill(tmp_path, named(version="2", seeds=[3]), redo_changed=True)
    runs = load_campaign(tmp_path).runs
    assert [(run.solver, run.seed) for run in runs] == [("s", 3), ("pick", 1), ("pick", 2)]


def test_a_solver_that_only_failed_may_be_mended(tmp_path):
    fill(tmp_path, named(), failure="a bug")
    fill(tmp_path, named(version="2"))
    assert {run.status for run in load_campaign(tmp_path).runs} == {"feasible"}


def test_a_plan_that_never_ran_is_forgotten(tmp_path):
    with open_store(tmp_path) as store:
        store.adopt(plan_of("faulty", instances=[OTHER], seeds=range(9)), False)
    assert load_campaign(tmp_path).pending == 9
    fill(tmp_path, named())
    campaign = load_campaign(tmp_path)
    assert (campaign.pending, len(campaign.instances), len(campaign.solvers)) == (0, 1, 1)


def test_a_result_comes_back_as_it_went_in(tmp_path):
    plan = named(seeds=[1])
    result = replace(
        scp.solve(plan.instances[0].instance, "pick"),
        lower_bound=0.1,
        self_timed=True,
        notes=("a",),
        counters={"b": 2},
    )
    with open_store(tmp_path) as store:
        store.adopt(plan, False)
        store.commit(next(plan.runs()), Outcome(result))
    campaign = load_campaign(tmp_path)
    assert campaign.instances == (plan.instances[0].record,)
    assert campaign.solvers == (plan.solvers[0].record,)
    for field in (
        "status",
        "cost",
        "lower_bound",
        "trace",
        "total_time",
        "self_timed",
        "notes",
        "counters",
    ):
        assert getattr(campaign.runs[0], field) == getattr(result, field)
    assert load_cover(tmp_path, "x", "s", 1) == result.cover
    with pytest.raises(InputError, match="no cover of 'x' by 's' with seed 2"):
        load_cover(tmp_path, "x", "s", 2)
    assert {path.name for path in tmp_path.iterdir()} <= {"store.sqlite", ".lock"}


def test_format_1_is_migrated_only_when_a_campaign_joins_it(tmp_path):
    execute(tmp_path, (Path(__file__).parent / "format_1.sql").read_text())
    content = (tmp_path / "store.sqlite").read_bytes()
    before = load_campaign(tmp_path)
    assert (tmp_path / "store.sqlite").read_bytes() == content
    (solve,) = before.instances[0].exact_solves
    assert (solve.solver, solve.cost, solve.trusted_bounds) == ("highs", 304, True)
    with pytest.raises(InputError, match="cannot be mixed"):
        fill(tmp_path, named(version="2"))
    assert layout(tmp_path)[0] == 1

    with open_store(tmp_path) as store:
        store.adopt(named(seeds=[1, 2, 3]), False)
    assert load_campaign(tmp_path) == before
    fill(tmp_path / "fresh", named())
    assert layout(tmp_path) == layout(tmp_path / "fresh")


def test_format_2_is_migrated_only_when_a_campaign_joins_it(tmp_path):
    released = ROOT / "tests" / "promises" / "0.2.0" / "store.sqlite"
    (tmp_path / "store.sqlite").write_bytes(released.read_bytes())
    before = load_campaign(tmp_path)
    assert layout(tmp_path)[0] == 2
    assert {each.goal for each in before.instances + before.runs} == {"cover_all"}

    budget = InstanceEntry(SMALL, options=NO_OPTIONS.updated(budget=50))
    plan = plan_of("highs", instances=[budget], seeds=[1], shuffle=before.shuffled)
    with open_store(tmp_path) as store:
        store.adopt(plan, False)
        result = scp.solve(plan.instances[0].instance, "highs")
        store.commit(next(plan.runs()), Outcome(result))
    *old, new = load_campaign(tmp_path).runs
    assert tuple(old) == before.runs
    assert (new.goal, new.cost, new.lower_bound) == ("budget", result.cost, None)
    assert new.covered == new.upper_bound == result.covered
    fill(tmp_path / "fresh", named())
    assert layout(tmp_path) == layout(tmp_path / "fresh")


def test_format_1_opens_and_resumes(tmp_path):
    execute(tmp_path, (Path(__file__).parent / "format_1.sql").read_text())
    campaign = load_campaign(tmp_path)
    assert [run.status for run in campaign.runs] == ["feasible", "failed"]
    assert (campaign.pending, campaign.instances[0].exact.status) == (1, "optimal")
    instance = named().instances[0].instance
    assert instance.cost_of(load_cover(tmp_path, "x", "s", 1)) == campaign.runs[0].cost
    carry_out(tmp_path, named(seeds=[1, 2, 3]))
    resumed = load_campaign(tmp_path).runs
    assert resumed[0] == campaign.runs[0]
    assert [run.status for run in resumed] == ["feasible"] * 3


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda folder: execute(folder, "PRAGMA user_version = 4"), "newer scpbench"),
        (lambda folder: execute(folder, "PRAGMA application_id = 0"), "no scpbench store"),
        (lambda folder: (folder / "store.sqlite").write_text("notes\n" * 99), "no scpbench store"),
    ],
)
def test_a_foreign_store_is_refused_and_left_alone(tmp_path, spoil, message):
    fill(tmp_path, named())
    spoil(tmp_path)
    content = (tmp_path / "store.sqlite").read_bytes()
    for use in (load_campaign, lambda folder: fill(folder, named())):
        with pytest.raises(InputError, match=message):
            use(tmp_path)
    assert (tmp_path / "store.sqlite").read_bytes() == content


def test_a_store_killed_at_birth_holds_nothing_and_can_be_used(tmp_path):
    for _ in range(2):
        with pytest.raises(InputError, match="holds no campaign"):
            load_campaign(tmp_path)
        (tmp_path / "store.sqlite").touch()
    fill(tmp_path, named())
    assert len(load_campaign(tmp_path).runs) == 2
