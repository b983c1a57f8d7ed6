import os
from dataclasses import replace

import psutil
import pytest

import scp
from scp.harness.campaign import save_best_cover
from scp.harness.evidence import ContradictionError
from scp.harness.execution.dispatch import LocalCrew
from scp.harness.metrics import run_rows, summary_rows
from scp.harness.shipping import ship
from scp.harness.shuffling import shuffle, unshuffle
from scp.harness.store import load_campaign
from scp.harness.store.writing import open_store
from scp.harness.study import InstanceEntry
from scp.library import catalogue
from tests.harness.campaigning import OTHER, SMALL, carry_out, covers, has_ended, plan_of
from tests.harness.stand_ins import Pick

pytestmark = pytest.mark.usefixtures("stand_ins")


def with_published(plan, value, kind):
    (planned,) = plan.instances
    record = replace(
        planned.record, catalogue_name="public", published_value=value, published_kind=kind
    )
    return replace(plan, instances=(replace(planned, record=record),))


def test_only_missing_runs_are_made(tmp_path, capsys):
    carry_out(tmp_path, plan_of("pick"))
    first = load_campaign(tmp_path).runs
    carry_out(tmp_path, plan_of("pick"))
    assert load_campaign(tmp_path).runs == first
    carry_out(tmp_path, plan_of("pick:seconds=0.001", "pick", seeds=(1, 2, 3)))
    campaign = load_campaign(tmp_path)
    assert campaign.runs[:2] == first
    assert [solver.label for solver in campaign.solvers] == ["pick", "pick:seconds=0.001"]
    assert (len(campaign.runs), campaign.pending, len(campaign.invocations)) == (6, 0, 3)
    assert campaign.machines == (campaign.invocations[0].machine,)
    assert campaign.versions == (campaign.invocations[0].versions,)
    assert "4 runs to do, 2 already stored" in capsys.readouterr().err


@pytest.mark.parametrize("shuffled", [False, True])
def test_two_jobs_give_the_covers_of_plain_solves(tmp_path, shuffled):
    solver = "grasp:iterations=2,max_flips=50"
    plan = plan_of(solver, instances=(SMALL, OTHER), seeds=range(4), shuffle=shuffled)
    expected = []
    for run in plan.runs():
        instance, seed = run.instance.instance, run.seed
        cover = scp.solve(
            shuffle(instance, seed) if shuffled else instance, solver, seed=seed
        ).cover
        expected.append(tuple(unshuffle(instance, seed, cover)) if shuffled else cover)
    carry_out(tmp_path, plan, LocalCrew(2))
    assert covers(tmp_path) == expected


def test_each_fault_is_recorded_and_then_retried(tmp_path, capfd):
    reasons = {
        "raise": "raised RuntimeError: out of luck",
        "quit": "raised SystemExit",
        "exit": "crashed its process (exit code 7): my last words",
        "segfault": "crashed its process (SIGSEGV)",
        "miss": "not a cover: it misses rows",
        "forge": "not a cover: it misses rows",
    }
    cure, folder = tmp_path / "cure", tmp_path / "out"
    faulty = [f"faulty:fault={fault},cure={cure}" for fault in reasons]
    plan = plan_of(*faulty, "faulty:fault=chatter", seeds=[1])
    assert carry_out(folder, plan).failed == len(reasons)
    *failed, sound = load_campaign(folder).runs
    for run, reason in zip(failed, reasons.values(), strict=True):
        assert (run.status, run.cost) == ("failed", None)
        assert reason in run.failure
    assert sound.status == "feasible"
    assert "chatter\n" not in "".join(capfd.readouterr())

    cure.touch()
    assert carry_out(folder, plan).failed == 0
    assert {run.cost for run in load_campaign(folder).runs} == {sound.cost}


@pytest.mark.parametrize(("fault", "reason"), [("hang", "overran"), ("segfault", "crashed")])
def test_a_failed_solver_is_ended_with_its_children(tmp_path, fault, reason):
    before = set(psutil.Process().children(recursive=True))
    child = tmp_path / "child"
    solver = f"faulty:fault={fault},child={child}"
    carry_out(tmp_path, plan_of(solver, seeds=[1], time_limit=0.5, grace=1.5))
    assert reason in load_campaign(tmp_path).runs[0].failure
    assert has_ended(int(child.read_text()))
    assert set(psutil.Process().children(recursive=True)) <= before


def test_preparation_is_no_overrun(tmp_path):
    carry_out(tmp_path, plan_of("pick:preparation=2", seeds=[1], time_limit=0.5, grace=1))
    assert load_campaign(tmp_path).runs[0].status == "feasible"


@pytest.mark.parametrize("as_object", [False, True])
def test_a_worker_with_another_version_of_the_solver_gives_no_result(
    tmp_path, monkeypatch, as_object
):
    plan = plan_of("pick", seeds=[1])
    if as_object:
        plan = replace(plan, solvers=(replace(plan.solvers[0], recipe=ship(Pick(), False)),))
    monkeypatch.setenv("STAND_IN_VERSION", "2")
    carry_out(tmp_path, plan)
    assert "version 2 of the solver, not 1" in load_campaign(tmp_path).runs[0].failure


def test_a_run_without_a_cover_is_finished_but_falls_short(tmp_path, capsys):
    for _ in range(2):
        shortfall = carry_out(tmp_path, plan_of("faulty:fault=nothing"))
        assert (shortfall.failed, shortfall.no_cover) == (0, 2)
    assert "0 runs to do" in capsys.readouterr().err


def test_exact_results_are_reused_unless_more_time_may_help(tmp_path):
    def exact_results(limit):
        carry_out(tmp_path, plan_of("pick", instances=("cyc:k=7", SMALL), exact_time_limit=limit))
        return [instance.exact for instance in load_campaign(tmp_path).instances]

    first = exact_results(1)
    assert [exact.status == "optimal" for exact in first] == [False, True]
    assert exact_results(1) == exact_results(0.5) == exact_results(0) == first
    hard, easy = exact_results(1.1)
    assert (hard.time_limit, easy) == (1.1, first[1])


def test_a_cover_below_a_published_optimum_ends_the_campaign(tmp_path):
    plan = with_published(plan_of("pick"), 10**6, "optimal")
    for _ in range(2):
        with pytest.raises(ContradictionError, match=r"'pick' with seed 1.*published value"):
            carry_out(tmp_path, plan)
        campaign = load_campaign(tmp_path)
        assert (len(covers(tmp_path)), campaign.pending) == (1, 1)


def test_a_plug_ins_false_bound_stays_on_its_own_runs(tmp_path):
    shortfall = carry_out(tmp_path, plan_of("faulty:fault=boast", seeds=range(5)))
    campaign = load_campaign(tmp_path)
    assert (shortfall.false_claims, campaign.pending) == (4, 0)
    assert {(row.status, row.claimed) for row in run_rows(campaign)} == {("optimal", True)}
    (row,) = summary_rows(campaign)
    assert (row.reference_kind, row.lower_bound, row.proved_by) == ("best_found", None, None)
    assert "False claim: faulty:fault=boast claims" in str(campaign)


def test_exact_solvers_that_disagree_end_the_campaign(tmp_path):
    plan = plan_of("pick", exact_time_limit=60, exact_solvers=["highs", "faulty:fault=boast"])
    for _ in range(2):
        with pytest.raises(ContradictionError, match=r"by 'highs'.*by 'faulty:fault=boast'"):
            carry_out(tmp_path, plan)


def test_a_plug_in_proves_nothing_even_as_the_exact_solver(tmp_path, capsys):
    plan = plan_of("pick", seeds=[1], exact_time_limit=60, exact_solvers=["faulty:fault=boast"])
    carry_out(tmp_path, plan)
    assert summary_rows(load_campaign(tmp_path))[0].reference_kind == "best_found"
    assert "are its own claims" in capsys.readouterr().err


def test_a_proved_optimum_is_checked_in_less_time(tmp_path, capsys):
    plan = plan_of("pick", exact_time_limit=600, exact_solvers=["highs", "pulp-highs", "pick"])
    for _ in range(2):
        carry_out(tmp_path, plan)
    assert "0 runs to do" in capsys.readouterr().err
    campaign = load_campaign(tmp_path)
    limits = {solve.solver: solve.time_limit for solve in campaign.instances[0].exact_solves}
    assert limits == {"highs": 600, "pulp-highs": 60, "pick": 60}
    assert campaign.instances[0].exact.status == "optimal"
    assert summary_rows(campaign)[0].proved_by == "highs; pulp-highs"
    assert "proved by highs and pulp-highs" in str(campaign)


def test_a_cover_below_the_catalogue_is_announced_and_written(tmp_path, capsys):
    plan = with_published(plan_of("pick", seeds=[1]), 10**6, "best_known")
    carry_out(tmp_path, plan)
    (file,) = (tmp_path / "records").iterdir()
    size, *columns = map(int, file.read_text().split())
    assert [tuple(column - 1 for column in columns)] == covers(tmp_path)
    assert size == len(columns)
    assert "lower than the catalogue's value" in capsys.readouterr().err


def test_a_stored_campaign_gets_the_bound_that_the_catalogue_holds_today(tmp_path, monkeypatch):
    plan = with_published(plan_of("pick", seeds=[1]), 3, "best_known")
    carry_out(tmp_path, plan)
    assert summary_rows(load_campaign(tmp_path))[0].lower_bound is None
    known = catalogue.Reference("x", 3, "best_known", plan.instances[0].record.fingerprint, 2)
    entry = replace(catalogue.find("scp41"), weighted=known)
    monkeypatch.setattr(catalogue, "find", lambda name: entry)
    assert "lower bound 2  proved by the catalogue" in str(load_campaign(tmp_path))
    entry = replace(entry, weighted=replace(known, lower_bound=10**6))
    with pytest.raises(scp.SolverError, match="below the bound 1000000"):
        carry_out(tmp_path, plan)


def test_names_are_kept_exactly(tmp_path):
    name = "../=a'; DROP TABLE runs; [red]"
    undecodable = tmp_path / os.fsdecode(b"caf\xe9.txt")
    undecodable.write_text("2 3\n4 5 6\n2 1 2\n2 2 3\n")
    instances = InstanceEntry(SMALL, name), InstanceEntry(str(undecodable), format="orlib")
    carry_out(tmp_path, plan_of("pick", instances=instances, seeds=[1]))
    assert [run.instance for run in load_campaign(tmp_path).runs] == [name, "caf\\udce9"]


def test_a_discarded_runs_cover_file_goes_too(tmp_path):
    plan = plan_of("pick")
    carry_out(tmp_path, plan)
    with open_store(tmp_path) as store:
        store.adopt(plan, redo_changed=False)
        save_best_cover(store, plan.instances[0])
        assert len(list(tmp_path.glob("covers/*.sol"))) == 1
        store.adopt(plan_of("pick", time_limit=5), redo_changed=True)
        save_best_cover(store, plan.instances[0])
    assert not list(tmp_path.glob("covers/*.sol"))
