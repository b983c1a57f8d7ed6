"""What differs between a plan and the stored results that it would join."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from scp.errors import InputError
from scp.harness.plan import Plan
from scp.harness.records import Campaign, InstanceRecord, SolverRecord
from scp.harness.store.reading import parameters
from scp.instance.goals import COVER_ALL
from scp.running.spec import spell


@dataclass
class Changes:
    """Failed runs are no results, so a solver that only ever failed may change freely."""

    descriptions: list[str] = field(default_factory=list)
    stale_instances: list[str] = field(default_factory=list)
    stale_solvers: list[str] = field(default_factory=list)
    stale_exact: list[tuple[str, str]] = field(default_factory=list)
    """By fingerprint and solver."""


class MixedResultsError(InputError):
    def __init__(self, folder: Path, changes: Changes) -> None:
        listed = "".join(f"\n  {description}" for description in changes.descriptions)
        super().__init__(f"{folder} holds results that cannot be mixed with these:{listed}")


def find_changes(stored: Campaign, plan: Plan) -> Changes:
    changes = Changes()
    results = [run for run in stored.runs if run.status != "failed"]
    if stored.shuffled != plan.shuffle:
        changes.stale_solvers += [solver.label for solver in stored.solvers]
        if results:
            was, now = ("on", "off") if stored.shuffled else ("off", "on")
            changes.descriptions.append(f"shuffling was {was}, and is now {now}")

    instances, solved = {i.name: i for i in stored.instances}, {run.instance for run in results}
    for new in (planned.record for planned in plan.instances):
        if (old := instances.get(new.name, new)).fingerprint != new.fingerprint:
            changes.stale_instances.append(new.name)
            if new.name in solved:
                changes.descriptions.append(f"instance {new.name!r} {_instance_change(old, new)}")

    solvers, used = {s.label: s for s in stored.solvers}, {run.solver for run in results}
    for solver in (planned.record for planned in plan.solvers):
        if solver.label in solvers and (
            differences := ", ".join(_solver_changes(solvers[solver.label], solver))
        ):
            changes.stale_solvers.append(solver.label)
            if solver.label in used:
                changes.descriptions.append(f"solver {solver.label!r}: {differences}")
    _find_exact_changes(stored, plan, changes)
    return changes


def _find_exact_changes(stored: Campaign, plan: Plan, changes: Changes) -> None:
    planned = {instance.record.fingerprint for instance in plan.instances}
    versions = {
        exact_solver.record.label: exact_solver.record.version
        for exact_solver in plan.exact_solvers
    }
    for instance in stored.instances:
        for solve in instance.exact_solves if instance.fingerprint in planned else ():
            version = versions.get(solve.solver, solve.version)
            if solve.status != "failed" and solve.version != version:
                changes.stale_exact.append((instance.fingerprint, solve.solver))
                description = (
                    f"the exact solver {solve.solver!r}: "
                    f"the version was {solve.version} and is now {version}"
                )
                if description not in changes.descriptions:
                    changes.descriptions.append(description)


def stored_parameters(solver: SolverRecord) -> str:
    return json.dumps(solver.parameters, default=repr)


def _instance_change(old: InstanceRecord, new: InstanceRecord) -> str:
    if old.goal_text != new.goal_text:
        was, now = (record.goal_text or COVER_ALL.wording() for record in (old, new))
        return f"was to {was}, and is now to {now}"
    if old.unit_costs != new.unit_costs:
        was, now = ("unit", "its own") if old.unit_costs else ("its own", "unit")
        return f"had {was} costs, and now has {now} costs"
    return "has other contents now"


def _solver_changes(old: SolverRecord, new: SolverRecord) -> Iterator[str]:
    if old.name != new.name:
        yield f"it was {old.name} and is now {new.name}"
        return
    before, after = (
        [
            *values.items(),
            ("the time limit", solver.time_limit),
            ("the number of threads", solver.threads),
            ("the version", solver.version),
        ]
        for solver, values in ((old, old.parameters), (new, parameters(stored_parameters(new))))
    )
    for key in dict(before + after):
        was, now = dict(before).get(key), dict(after).get(key)
        if was != now:
            yield f"{key} was {spell(was)} and is now {spell(now)}"
