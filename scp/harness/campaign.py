"""Carry out a plan: make the runs that the store lacks, verify each, and commit it."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Protocol

import numpy as np

from scp.errors import SolverError
from scp.harness.covers import best_path, write_best
from scp.harness.evidence import Evidence, exact_source, false_claims, run_source
from scp.harness.execution.dispatch import Crew, dispatch
from scp.harness.execution.messages import Outcome
from scp.harness.plan import Plan, PlannedInstance, PlannedRun
from scp.harness.proving import ExactSolves
from scp.harness.records import Campaign
from scp.harness.store.writing import Store
from scp.instance import Instance, exact_costs
from scp.result import verified_result


@dataclass
class Shortfall:
    """What kept a plan's runs from all ending with a cover and with no false claim."""

    failed: int = 0
    no_cover: int = 0
    false_claims: int = 0
    refusals: dict[str, str] = field(default_factory=dict)
    """The reason of each solver that turned down every one of its runs."""


class Observer(Protocol):
    """Whoever shows a campaign's progress."""

    def watching(
        self, plan: Plan, missing: Sequence[PlannedRun]
    ) -> AbstractContextManager[None]: ...

    def starting(self, run: PlannedRun) -> None: ...

    def waiting(self) -> None:
        """Is called several times a second while runs are under way."""

    def finished(self, run: PlannedRun, outcome: Outcome) -> None: ...

    def below_catalogue(self, run: PlannedRun, cost: float) -> None: ...


def run_campaign(plan: Plan, store: Store, crew: Crew, observer: Observer) -> Shortfall:
    """The store must have adopted the plan."""
    stored = store.campaign()
    evidence = Evidence(stored)
    for instance in plan.instances:
        evidence.check(instance.record)
    exact_solves = ExactSolves(stored)
    missing = list(_missing_runs(plan, stored, exact_solves))

    def starting(run: PlannedRun) -> None:
        if run.exact:
            run.time_limit = exact_solves.time_limit(run)
        observer.starting(run)

    failed = 0
    refusals: dict[str, str] = {}
    with (
        observer.watching(plan, missing),
        closing(dispatch(crew, missing, starting, observer.waiting)) as outcomes,
    ):
        for run, reported in outcomes:
            outcome = _verified(run.instance.instance, reported)
            store.commit(run, outcome)
            observer.finished(run, outcome)
            if outcome.result is None:
                failed += 1
                if outcome.refused and not run.exact:
                    refusals[run.solver.record.label] = str(outcome.failure)
                continue
            record, best = run.instance.record, evidence.best(run.instance.record)
            with_bound = run.exact or run.solver.record.trusted_bounds
            evidence.add(record, outcome.result, source_of(run), with_bound)
            if run.exact:
                exact_solves.add(run, outcome.result)
            evidence.check(record)
            if record.published_kind == "best_known" and evidence.best(record) != best:
                save_best_cover(store, run.instance)
                observer.below_catalogue(run, evidence.best(record))
    return _shortfall(plan, store.campaign(), failed, refusals)


def save_best_cover(store: Store, instance: PlannedInstance) -> None:
    def rank(cover: list[int]) -> tuple[Fraction, Fraction]:
        problem, columns = instance.instance, np.array(cover, np.intp)
        score = problem.goal.score(problem, columns)
        return instance.record.direction.sign * score, exact_costs(problem).cost_of(columns)

    if covers := store.best_covers(instance.record):
        write_best(store.folder, instance, min(covers, key=rank))
    else:  # an earlier file's run has been discarded
        best_path(store.folder, instance).unlink(missing_ok=True)


def _missing_runs(plan: Plan, stored: Campaign, exact_solves: ExactSolves) -> Iterator[PlannedRun]:
    done = {(run.instance, run.solver, run.seed) for run in stored.runs if run.status != "failed"}
    # One instance under two names needs only one proof.
    first_names = {each.record.fingerprint: each.record.name for each in reversed(plan.instances)}
    for run in plan.runs():
        record = run.instance.record
        if not run.exact:
            if run.key not in done:
                yield run
        elif first_names[record.fingerprint] == record.name and exact_solves.is_needed(run):
            yield run


def _verified(instance: Instance, outcome: Outcome) -> Outcome:
    """Check and price a worker's answer afresh, against the unshuffled instance."""
    if (told := outcome.result) is None:
        return outcome
    try:
        checked = verified_result(
            instance, told.cover, told.bound, told.trace, told.total_time, told.self_timed
        )
    except SolverError as error:
        return replace(outcome, result=None, failure=str(error))
    return replace(outcome, result=replace(checked, notes=told.notes, counters=told.counters))


def source_of(run: PlannedRun) -> str:
    label = run.solver.record.label
    return exact_source(label) if run.exact else run_source(label, run.seed)


def _shortfall(plan: Plan, stored: Campaign, failed: int, refusals: dict[str, str]) -> Shortfall:
    planned = {run.key for run in plan.runs() if not run.exact}
    runs = [run for run in stored.runs if (run.instance, run.solver, run.seed) in planned]
    working = {run.solver for run in runs if run.status != "failed"}
    return Shortfall(
        failed,
        sum(run.status == "no_solution" for run in runs),
        sum((run.instance, run.solver, run.seed) in planned for run, _ in false_claims(stored)),
        {label: reason for label, reason in refusals.items() if label not in working},
    )
