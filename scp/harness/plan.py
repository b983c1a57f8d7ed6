"""A study made concrete: instances read and named, solvers checked, and the runs in order."""

import contextlib
import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from scp.errors import InfeasibleError, InputError
from scp.harness.execution.tasks import Task
from scp.harness.records import InstanceRecord, SolverRecord
from scp.harness.study import InstanceEntry, SolverEntry, Study
from scp.instance import Instance, require_feasible
from scp.library.catalogue import reference_for
from scp.library.fingerprint import fingerprint
from scp.library.sources import load
from scp.running.spec import Spec, parse_spec

EXACT_SOLVER = "highs"
LEAST_GRACE = 5.0
# HiGHS does not look at the clock during some long steps on large instances.
LEAST_EXACT_GRACE = 60.0


@dataclass(frozen=True)
class PlannedInstance:
    record: InstanceRecord
    instance: Instance


@dataclass(frozen=True)
class PlannedSolver:
    record: SolverRecord
    spec: Spec
    folder: Path
    grace: float


@dataclass(frozen=True)
class PlannedRun:
    """A solver's run, or with ``exact`` the one solve of the instance's ILP."""

    instance: PlannedInstance
    solver: PlannedSolver
    seed: int
    shuffle: bool = False
    exact: bool = False

    @property
    def key(self) -> tuple[str, str, int]:
        return self.instance.record.name, self.solver.record.label, self.seed

    @property
    def task(self) -> Task:
        return Task(
            self.instance.record.fingerprint,
            self.solver.spec,
            self.solver.record.version,
            self.seed,
            self.solver.record.time_limit,
            self.solver.grace,
            self.shuffle,
            str(self.solver.folder),
        )


@dataclass(frozen=True)
class Plan:
    title: str
    instances: tuple[PlannedInstance, ...]
    solvers: tuple[PlannedSolver, ...]
    seeds: tuple[int, ...]
    shuffle: bool
    exact_solver: PlannedSolver | None

    def runs(self) -> Iterator[PlannedRun]:
        """Instance by instance, so a worker holds one; solvers alternate, to share any noise."""
        for instance in self.instances:
            if self.exact_solver:
                yield PlannedRun(instance, self.exact_solver, seed=1, exact=True)
            for seed, solver in itertools.product(self.seeds, self.solvers):
                yield PlannedRun(instance, solver, seed, self.shuffle)


def make_plan(study: Study) -> Plan:
    solvers: dict[str, PlannedSolver] = {}
    for entry in study.solvers:
        solver = _planned_solver(entry, entry.time_limit or study.time_limit, study.grace)
        if solvers.setdefault(label := solver.record.label, solver).record != solver.record:
            raise InputError(f"two different solvers are called {label!r}; give each its own label")
    exact_solver = None
    if limit := study.exact_time_limit:
        grace = max(study.grace or 0.0, LEAST_EXACT_GRACE, limit)
        exact_solver = _planned_solver(SolverEntry(parse_spec(EXACT_SOLVER)), limit, grace)
    instances: dict[str, PlannedInstance] = {}
    for source in study.instances:
        instance = _planned_instance(source, study.unicost, instances)
        instances[instance.record.name] = instance
    return Plan(
        storable(study.title),
        tuple(instances.values()),
        tuple(solvers.values()),
        study.seeds,
        study.shuffle,
        exact_solver,
    )


def storable(text: str) -> str:
    """Spell out the bytes of a file name that are not UTF-8, which SQLite refuses."""
    return text.encode(errors="backslashreplace").decode()


def _planned_solver(entry: SolverEntry, limit: float | None, grace: float | None) -> PlannedSolver:
    spec, folder = entry.spec, entry.folder.resolve()
    with contextlib.chdir(folder):
        version = str(spec.create().version())
    label = storable(entry.label or str(spec))
    record = SolverRecord(label, spec.name, spec.parameters(), version, limit)
    if grace is None:
        grace = max(LEAST_GRACE, (limit or 0.0) / 2)
    return PlannedSolver(record, spec, folder, grace)


def _planned_instance(
    entry: InstanceEntry, unicost: bool, earlier: Mapping[str, PlannedInstance]
) -> PlannedInstance:
    loaded = load(entry.source, entry.format, entry.folder)
    instance = loaded.instance
    if unicost if entry.unicost is None else entry.unicost:
        instance = instance.unicost()
    try:
        require_feasible(instance)
    except InfeasibleError as error:
        raise InfeasibleError(f"{entry.source}: {error}") from None
    digest = fingerprint(instance)
    fallbacks = _names(storable(entry.source), storable(loaded.name), instance, earlier)
    for name in [entry.name] if entry.name else fallbacks:
        if name not in earlier or earlier[name].record.fingerprint == digest:
            break
    else:
        raise InputError(f"two different instances are called {name!r}; give each its own name")
    reference = reference_for(instance)
    record = InstanceRecord(
        name,
        digest,
        instance.n_rows,
        instance.n_columns,
        instance.n_entries,
        instance.has_unit_costs,
        *((reference.name, reference.value, reference.kind) if reference else ()),
    )
    return PlannedInstance(record, instance)


def _names(
    source: str, name: str, instance: Instance, earlier: Mapping[str, PlannedInstance]
) -> Iterator[str]:
    """Names to try. The first instance keeps the short one, so adding more renames none."""
    yield name
    namesake = earlier[name].instance
    if namesake.has_unit_costs != instance.has_unit_costs and (
        fingerprint(namesake.unicost()) == fingerprint(instance.unicost())
    ):
        yield f"{name}-{'unicost' if instance.has_unit_costs else 'weighted'}"
    yield source
    yield from (f"{source}-{number}" for number in itertools.count(2))
