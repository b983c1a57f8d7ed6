"""A campaign as the store gives it back: all that metrics and reports are made from."""

from dataclasses import dataclass, field
from typing import Any, Literal

from scp.harness.direction import Direction, direction_of
from scp.instance.goals import COVER_ALL
from scp.support.wording import counted

RunStatus = Literal["optimal", "feasible", "no_solution", "failed"]


@dataclass(frozen=True, kw_only=True)
class _UnderGoal:
    goal: str = COVER_ALL.name

    @property
    def direction(self) -> Direction:
        return direction_of(self.goal)


@dataclass(frozen=True, kw_only=True)
class _Scored(_UnderGoal):
    """Gives a score and a bound, as a ``Result`` does."""

    covered: float | None = None
    upper_bound: float | None = None

    @property
    def score(self: Any) -> float | None:
        return self.cost if self.direction.sign > 0 else self.covered

    @property
    def bound(self: Any) -> float | None:
        return self.lower_bound if self.direction.sign > 0 else self.upper_bound


@dataclass(frozen=True)
class ExactRecord(_Scored):
    """One exact solver's attempt to prove an instance's optimum."""

    status: RunStatus
    cost: float | None
    lower_bound: float | None
    total_time: float
    time_limit: float
    version: str = ""
    failure: str | None = None
    solver: str = "highs"
    threads: int = 1
    trusted_bounds: bool = True
    counters: dict[str, int] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class InstanceRecord(_UnderGoal):
    name: str
    fingerprint: str
    n_rows: int
    n_columns: int
    n_entries: int
    unit_costs: bool
    catalogue_name: str | None = None
    """The public instance with this matrix and these costs, such as ``scp41``."""
    published_value: float | None = None
    published_kind: Literal["optimal", "best_known"] | None = None
    exact: ExactRecord | None = None
    """Of the exact solves, the one that proved the most."""
    exact_solves: tuple[ExactRecord, ...] = ()
    goal_text: str = ""
    """The goal with its figures, in words that follow "to". Empty for covering all."""
    ideal: float = 0.0
    """The score that is optimal with no proof, such as a cost of 0."""
    published_bound: float | None = None
    """The catalogue's proved lower bound. It is looked up when a store is read, and not stored."""

    def __post_init__(self) -> None:
        if self.exact and self.exact not in self.exact_solves:
            object.__setattr__(self, "exact_solves", (self.exact, *self.exact_solves))


@dataclass(frozen=True)
class SolverRecord:
    label: str
    """What tables call it: its canonical SPEC, or the name that a study gives it."""
    name: str
    parameters: dict[str, Any]
    version: str
    time_limit: float | None = None
    threads: int = 1
    trusted_bounds: bool = False
    """Whether its bounds may make a reference optimal: true of ours, and of the ILP baselines."""


@dataclass(frozen=True)
class RunRecord(_Scored):
    """One finished run, without its cover."""

    instance: str
    solver: str
    seed: int
    status: RunStatus
    cost: float | None = None
    lower_bound: float | None = None
    time_to_best: float | None = None
    total_time: float | None = None
    trace: tuple[tuple[float, float], ...] = ()
    self_timed: bool = False
    failure: str | None = None
    threads: int = 1
    notes: tuple[str, ...] = ()
    counters: dict[str, int] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class Invocation:
    """One command that added runs to the campaign."""

    command: tuple[str, ...]
    started: str
    jobs: int
    versions: dict[str, str] = field(default_factory=dict)
    machine: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, repr=False)
class Campaign:
    """A campaign's results, as ``scp.benchmark`` and ``scp.report.load`` return them.

    Printing it gives the verdict and the tables. Instances and solvers are in the order in which
    they were first named.
    """

    title: str
    instances: tuple[InstanceRecord, ...]
    solvers: tuple[SolverRecord, ...]
    runs: tuple[RunRecord, ...]
    pending: int = 0
    """Runs that were planned and have not finished."""
    time_limit: float | None = None
    """The limit that all solvers share; None if they have none, or differ."""
    shuffled: bool = False
    invocations: tuple[Invocation, ...] = ()
    machines: tuple[dict[str, str], ...] = ()
    """Where the runs were made. On a cluster that is not where the command was given."""
    versions: tuple[dict[str, str], ...] = ()
    """The package versions that the runs were made with, which on a cluster are the workers'."""

    @property
    def trusted_solvers(self) -> set[str]:
        """The labels of the solvers whose bounds may make a reference optimal."""
        return {solver.label for solver in self.solvers if solver.trusted_bounds}

    def __repr__(self) -> str:
        sizes = {"instance": self.instances, "solver": self.solvers, "run": self.runs}
        counts = ", ".join(counted(len(items), noun) for noun, items in sizes.items())
        return f"<Campaign {self.title!r}: {counts}>"

    def __str__(self) -> str:
        from scp.report.renderers.terminal import report_text

        return report_text(self)

    def _repr_html_(self) -> str:
        """How a notebook shows it."""
        from scp.report.renderers.page import notebook_view

        return notebook_view(self)
