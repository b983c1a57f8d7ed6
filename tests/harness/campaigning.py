"""Helpers for the campaign tests."""

import time
from contextlib import closing, suppress

import psutil

from scp.benchmarking.progress import Progress
from scp.errors import InputError
from scp.harness.campaign import run_campaign
from scp.harness.execution.dispatch import LocalCrew
from scp.harness.plan import make_plan
from scp.harness.store import load_campaign, load_cover
from scp.harness.store.writing import open_store
from scp.harness.study import InstanceEntry, Study, solver_entries

SMALL = "random:rows=30,columns=60,density=0.1"
OTHER = "random:rows=30,columns=60,density=0.1,seed=2"


def plan_of(
    *solvers,
    instances=(SMALL,),
    seeds=(1, 2),
    exact_time_limit=0,
    exact_solvers=("highs",),
    **settings,
):
    entries = tuple(InstanceEntry(i) if isinstance(i, str) else i for i in instances)
    study = Study(
        "test",
        entries,
        solver_entries(solvers),
        tuple(seeds),
        exact_time_limit=exact_time_limit,
        exact_solvers=solver_entries(exact_solvers),
        **settings,
    )
    return make_plan(study)


def carry_out(folder, plan, crew=None, redo_changed=False):
    """A campaign with real workers, but without the slow report."""
    with open_store(folder) as store, closing(crew or LocalCrew(1)) as workers:
        store.adopt(plan, redo_changed)
        store.note_invocation(["test"], 1)
        return run_campaign(plan, store, workers, Progress())


def run_arguments(folder, *solvers, runs=2):
    options = [word for solver in solvers for word in ("--solver", solver)]
    return ["run", SMALL, *options, "--runs", runs, "--exact-time-limit", 0, "--out", folder]


def covers(folder):
    """The covers in the tables' order."""
    runs = load_campaign(folder).runs
    return [load_cover(folder, run.instance, run.solver, run.seed) for run in runs]


def stored_runs(folder):
    with suppress(InputError):
        return load_campaign(folder).runs
    return ()


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


def has_ended(process_id):
    try:
        return psutil.Process(process_id).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def wait_for_end(processes):
    wait_until(lambda: all(has_ended(process.pid) for process in processes), 60)
