"""What a method is told, and where it reports."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from scp.instance import Instance
from scp.running.run import Run
from scp.solvers.methods.teamwork import Team
from scp.solvers.presolve.part import Part
from scp.solvers.settings import Settings
from scp.solvers.settings.searching import EpisodeSettings
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.incumbent import Best, Incumbent
from scp.solvers.toolkit.pacing import Answer, Pausable

if TYPE_CHECKING:
    from scp.solvers.bounds.relaxation import Relaxation
    from scp.solvers.goals.bounds.relaxation import Guide
    from scp.solvers.goals.problem import Problem
    from scp.solvers.symmetry.automorphisms import Group
    from scp.solvers.weighting.episodes import Searcher


@dataclass(frozen=True, eq=False)
class Facts:
    """What is known of the instance. It is replaced whole, so no thread sees half of a change."""

    settings: Settings
    part: Part
    """The whole instance until ``is_presolved``, and the reduced one from then on."""
    problem: "Problem" = cast("Problem", None)  # noqa: RUF009
    """What stands for ``part`` under `times`, `at_least` and `budget`. None under no such goal."""
    is_presolved: bool = False
    is_local: bool = False
    """Whether the presolved instance is like a map, with regions that hardly affect each other."""
    first_cost: int = 0
    """The whole cost of the cover from which the searches began."""
    first_size: int = 0
    """Its number of columns."""
    relaxation: "Relaxation | None" = None
    """The relaxation of ``part``, once it has multipliers worth using."""
    guide: "Guide | None" = None
    """What stands for that relaxation beside ``problem``."""
    has_converged: bool = False
    """Whether that relaxation has."""
    is_route_pool: bool = False
    symmetry: "tuple[Part, Group] | None" = None
    """A form of the instance that has a useful group of automorphisms, and that group."""

    @property
    def instance(self) -> Instance:
        return self.part.original

    @property
    def episodes(self) -> EpisodeSettings:
        return self.settings.local_episodes if self.is_local else self.settings.episodes

    @cached_property
    def is_wide(self) -> bool:
        """Whether the instance is wide, before the presolve or after it."""
        most = self.settings.bound.wide_columns_per_row
        return any(one.n_columns > most * one.n_rows for one in (self.instance, self.part.instance))

    @cached_property
    def has_equal_costs(self) -> bool:
        costs = self.part.instance.costs
        return bool(costs.min() == costs.max())

    @cached_property
    def suits_pair_swaps(self) -> bool:
        longest = np.diff(self.part.instance.row_starts).max
        return self.has_equal_costs and bool(longest() <= self.settings.pairs.longest_row)

    @cached_property
    def pairs_off(self) -> bool:
        """Whether the columns seem to pair off, with little surplus in the first cover."""
        instance, settings = self.instance, self.settings.repair
        if (
            instance.n_columns < settings.least_columns
            or instance.n_entries > settings.most_entries
            or self.first_size > settings.largest_cover * instance.n_columns
        ):
            return False
        firsts = instance.row_starts[:-1][np.diff(instance.row_starts) == 2]
        paired = np.zeros(instance.n_columns, np.bool_)
        paired[instance.row_columns[firsts]] = paired[instance.row_columns[firsts + 1]] = True
        return bool(paired.mean() >= settings.least_paired)


class Shared:
    """What all methods and threads of one run have in common."""

    def __init__(self, instance: Instance, run: Run, settings: Settings) -> None:
        self.run, self.facts = run, Facts(settings, Part.whole(instance))
        self.team = Team(run.threads, settings.team)

    def learn(self, **facts: Any) -> None:
        """Only the first thread may call it."""
        self.facts = replace(self.facts, **facts)

    def record_bound(self, bound_of_part: float | Fraction) -> None:
        """Tell the run of a proved lower bound on the cost of ``facts.part.instance``."""
        self.run.record_bound(self.facts.part.original_bound(bound_of_part))


class Context(ABC):
    """One method's view of the run, in one thread. It hands its covers to ``incumbent``."""

    def __init__(self, shared: Shared, incumbent: Incumbent, best: Best) -> None:
        self.shared, self.incumbent = shared, incumbent
        self.run, self.settings = shared.run, shared.facts.settings
        self.best = best
        """The method's own best cover of the part. The searches are ranked by it."""
        self.trial: float = 0
        """A search that starts slowly sets this. It is not ranked until it has done that work."""

    @property
    def facts(self) -> Facts:
        return self.shared.facts

    @property
    @abstractmethod
    def searcher(self) -> "Searcher":
        """The thread's seed, random stream and budget of steps."""

    @abstractmethod
    def best_of(self, method: str) -> Best:
        """Another method's ``best`` in this thread."""

    @abstractmethod
    def uses(self, name: str) -> bool:
        """Whether a method or a helper is not switched off."""

    @abstractmethod
    def helper(self, name: str, work: Pausable[Answer]) -> Pausable[Answer | None]:
        """Do a helper's work under its own name. If it is switched off, give None at once."""

    @abstractmethod
    def solve_apart(self, instance: Instance, seed: int, most_work: float) -> Pausable[Array]:
        """Cover another instance by a short run, which reports nothing to this one."""
