"""A study made concrete: instances read and named, solvers checked, and the runs in order."""

import contextlib
import itertools
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from scp.errors import InfeasibleError, InputError
from scp.harness.execution.messages import RunRequest
from scp.harness.records import InstanceRecord, SolverRecord
from scp.harness.shipping import (
    ShippedSolver,
    as_parameter,
    label_of,
    parameters_of,
    sendable_settings,
    ship,
    ship_settings,
)
from scp.harness.study import (
    DEFAULT_EXACT_SOLVERS,
    DEFAULT_GOAL_SOLVERS,
    DEFAULT_SOLVERS,
    InstanceEntry,
    SolverEntry,
    Study,
    solver_entries,
)
from scp.inputs.messages import about_file
from scp.instance import Instance, require_feasible
from scp.instance.goals import COVER_ALL, AtLeast, Budget, Goal, Times
from scp.library.catalogue import reference_for
from scp.library.fingerprint import fingerprint
from scp.library.sources import InstanceOptions, NamedInstance, equivalent_instance, load, pose
from scp.running.protocol import Solver, require_goal
from scp.running.registry import has_trusted_bounds
from scp.running.solver_files import is_in_file
from scp.running.spec import Spec
from scp.support.numbers import plain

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
    recipe: Spec | ShippedSolver
    """What a worker makes the solver from."""
    folder: Path
    grace: float
    module_settings: bytes
    solver: Solver = field(compare=False, repr=False)


@dataclass
class PlannedRun:
    """A solver's run, or with ``exact`` an attempt to prove the instance's optimum."""

    instance: PlannedInstance
    solver: PlannedSolver
    seed: int
    shuffle: bool = False
    exact: bool = False
    time_limit: float | None = field(init=False)
    """The solver's. That of an exact solve is shortened if the optimum is proved by its start."""

    def __post_init__(self) -> None:
        self.time_limit = self.solver.record.time_limit

    @property
    def key(self) -> tuple[str, str, int]:
        return self.instance.record.name, self.solver.record.label, self.seed

    @property
    def request(self) -> RunRequest:
        return RunRequest(
            self.instance.record.fingerprint,
            self.solver.recipe,
            self.solver.record.version,
            self.seed,
            self.time_limit,
            self.solver.grace,
            self.shuffle,
            str(self.solver.folder),
            self.solver.record.threads,
            self.solver.module_settings,
        )


@dataclass(frozen=True)
class Plan:
    title: str
    instances: tuple[PlannedInstance, ...]
    solvers: tuple[PlannedSolver, ...]
    seeds: tuple[int, ...]
    shuffle: bool
    exact_solvers: tuple[PlannedSolver, ...]

    @property
    def most_threads(self) -> int:
        return max(solver.record.threads for solver in self.solvers + self.exact_solvers)

    def runs(self) -> Iterator[PlannedRun]:
        """Instance by instance, so a worker holds one; solvers alternate, to share any noise.

        Later exact solvers come last, so that even with several jobs the first has usually ended.
        """
        for instance in self.instances:
            exact = [
                PlannedRun(instance, exact_solver, seed=1, exact=True)
                for exact_solver in self.exact_solvers
            ]
            yield from exact[:1]
            for seed, solver in itertools.product(self.seeds, self.solvers):
                yield PlannedRun(instance, solver, seed, self.shuffle)
            yield from exact[1:]


def make_plan(study: Study, for_cluster: bool = False) -> Plan:
    solvers = _planned_solvers(study.solvers or (), study, for_cluster)
    exact_solvers: tuple[PlannedSolver, ...] = ()
    if limit := study.exact_time_limit:
        entries = study.exact_solvers
        if entries is None:
            entries = solver_entries(DEFAULT_EXACT_SOLVERS)
        grace = max(study.grace or 0.0, LEAST_EXACT_GRACE, limit)
        exact_solvers = _planned_solvers(
            entries, replace(study, time_limit=limit, grace=grace), for_cluster
        )
    instances: dict[str, PlannedInstance] = {}
    for source in study.instances:
        instance = _planned_instance(source, study.unicost, instances)
        instances[instance.record.name] = instance
    if study.solvers is None:
        has_goals = any(own.instance.goal != COVER_ALL for own in instances.values())
        defaults = solver_entries(DEFAULT_GOAL_SOLVERS if has_goals else DEFAULT_SOLVERS)
        solvers = _planned_solvers(defaults, study, for_cluster)
    for instance in instances.values():
        for solver in solvers + exact_solvers:
            with about_file(instance.record.name):
                require_goal(solver.solver, solver.record.label, instance.instance.goal)
    return Plan(
        storable(study.title),
        tuple(instances.values()),
        solvers,
        study.seeds,
        bool(study.shuffle),
        exact_solvers,
    )


def storable(text: str) -> str:
    """Spell out the bytes of a file name that are not UTF-8, which SQLite refuses."""
    return text.encode(errors="backslashreplace").decode()


def _planned_solvers(
    entries: Iterable[SolverEntry], study: Study, for_cluster: bool
) -> tuple[PlannedSolver, ...]:
    solvers: dict[str, PlannedSolver] = {}
    for entry in entries:
        solver = _planned_solver(entry, study, for_cluster)
        if solvers.setdefault(label := solver.record.label, solver).record != solver.record:
            raise InputError(f"two different solvers are called {label!r}; give each its own label")
    return tuple(solvers.values())


def _planned_solver(entry: SolverEntry, study: Study, for_cluster: bool) -> PlannedSolver:
    given, folder = entry.solver, entry.folder.resolve()
    recipe: Spec | ShippedSolver
    with contextlib.chdir(folder):
        if isinstance(given, Spec):
            solver, name, label = given.create(), given.name, str(given)
            parameters = given.parameters()
            recipe = ship(solver, True) if for_cluster and is_in_file(name) else given
        else:
            solver, name, label = given, type(given).__name__, label_of(given)
            parameters, recipe = parameters_of(given), ship(given, for_cluster)
        version = str(solver.version())
        settings = sendable_settings(solver)
    parameters |= {str(place): as_parameter(value) for place, value in settings.items()}
    limit = entry.time_limit or study.time_limit
    record = SolverRecord(
        storable(entry.label or label),
        storable(name),
        parameters,
        version,
        None if limit is None else float(limit),
        int(entry.threads or study.threads),
        has_trusted_bounds(solver),
    )
    grace = max(LEAST_GRACE, (limit or 0.0) / 2) if study.grace is None else study.grace
    return PlannedSolver(
        record, recipe, folder, grace, ship_settings(settings, solver, for_cluster), solver
    )


def _planned_instance(
    entry: InstanceEntry, unicost: bool, earlier: Mapping[str, PlannedInstance]
) -> PlannedInstance:
    if entry.instance is None:
        loaded = load(entry.source, entry.format, entry.folder, entry.options)
    else:
        posed = pose(entry.source, entry.instance, entry.options, first_number=0)
        loaded = NamedInstance(entry.source, equivalent_instance(entry.source, posed))
    instance = loaded.instance
    if unicost if entry.unicost is None else entry.unicost:
        instance = instance.unicost()
    try:
        require_feasible(instance)
    except InfeasibleError as error:
        raise InfeasibleError(f"{entry.source}: {error}") from None
    digest = fingerprint(instance)
    goal, suffix = instance.goal, _goal_suffix(instance.goal, entry.options)
    names = _names(
        storable(entry.source + suffix), storable(loaded.name + suffix), instance, earlier
    )
    for name in [storable(entry.name + suffix * entry.in_grid)] if entry.name else names:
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
        goal=goal.name,
    )
    if goal != COVER_ALL:
        record = replace(record, goal_text=goal.wording(), ideal=float(goal.ideal(instance)))
    return PlannedInstance(record, instance)


def _goal_suffix(goal: Goal, options: InstanceOptions) -> str:
    """Such as ``-budget-20``. The figure is the one that the user gave, if there is one."""
    figure: float | str | None = None
    if isinstance(goal, Budget):
        figure = goal.budget
    elif isinstance(goal, AtLeast):
        figure = options.at_least or float(goal.amount)
    elif isinstance(goal, Times):
        # Skipped rows may need fewer, and a column of the file may give each row its own.
        figure = options.times if isinstance(options.times, int) else None
    else:
        return ""
    text = "" if figure is None else f"-{figure if isinstance(figure, str) else plain(figure)}"
    return f"-{goal.name}{text}".replace("_", "-").replace(" ", "").replace("%", "pct")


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
