"""Jobs that take turns by counted work, and what they share.

Turns are never measured in time, so a seed and a budget of steps fix the cover.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

from scp.instance import Instance
from scp.running.run import Run
from scp.solvers.bounds.relaxation import Relaxation
from scp.solvers.bounds.rounding import cost_grain, rounded_up
from scp.solvers.methods.teamwork import Team
from scp.solvers.presolve.part import Part
from scp.solvers.settings import Settings
from scp.solvers.toolkit.incumbent import Incumbent
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.weighting.episodes import Searcher


def is_wide(instance: Instance, settings: Settings) -> bool:
    """Whether there are so many columns that most can have no place in a good cover."""
    return instance.n_columns > settings.bound.wide_columns_per_row * instance.n_rows


class Shared:
    """What the jobs of one run know. A job hands its covers to ``incumbent``."""

    def __init__(
        self,
        instance: Instance,
        run: Run,
        incumbent: Incumbent,
        searcher: Searcher,
        settings: Settings,
    ) -> None:
        self.settings = settings
        self.instance, self.run = instance, run
        self.incumbent, self.searcher = incumbent, searcher
        self.team = Team(run.threads, settings.team)
        self.part = Part.whole(instance)
        """The whole instance until ``presolved``, and the reduced one from then on."""
        self.presolved = False
        self.relaxation: Relaxation | None = None
        """The relaxation of ``part``, once it has multipliers worth using."""
        self.relaxed = False
        """Whether the relaxation has converged."""
        self.is_route_pool = False
        """Whether the relaxation has shown that; see ``cores.is_route_pool``."""
        self.revision = 0
        """Goes up when the part or the relaxation has changed enough for the search to restart."""

    @property
    def is_wide(self) -> bool:
        """Whether the instance is wide, before the presolve or after it."""
        return is_wide(self.instance, self.settings) or is_wide(self.part.instance, self.settings)

    def record_bound(self, bound_of_part: float | Fraction) -> None:
        """Tell the run of a proved lower bound on the cost of ``part.instance``."""
        self.run.record_bound(rounded_up(self.part.original_bound(bound_of_part), self._grain))

    @cached_property
    def _grain(self) -> float:
        return cost_grain(self.instance)


class Job(ABC):
    """One line of work on an instance."""

    delay = 0
    """The main job's work before this job gets any."""

    def __init__(self, shared: Shared, searcher: Searcher | None = None) -> None:
        """A thread other than the first brings a ``searcher`` of its own."""
        self.shared, self.searcher = shared, searcher or shared.searcher
        self.incumbent, self.settings = self.searcher.incumbent, shared.settings

    @classmethod  # noqa: B027
    def warm_up(cls) -> None:
        """Call every kernel that the job may need, before the clock starts."""

    @property
    def share(self) -> float:
        """The work due to this job for each unit of the main job's. It may change at any time.

        A job that is waiting for something, such as ``shared.presolved``, has a share of 0.
        """
        return 1.0

    @abstractmethod
    def work(self) -> Pausable[None]:
        """Do the job. The run may end at any pause."""


def take_turns(main: Job, side_jobs: Sequence[Job]) -> Pausable[None]:
    """Run the main job to its end, and after each of its pauses give the others their shares."""
    running = {job: job.work() for job in side_jobs}
    credits = dict.fromkeys(side_jobs, 0.0)
    main_work = 0
    for work in main.work():
        yield work
        main_work += work
        for job in [job for job in running if job.delay <= main_work]:
            credits[job] += work * job.share
            while credits[job] > 0:
                done = next(running[job], None)
                if done is None:
                    del running[job]
                    break
                credits[job] -= done
                yield done
