"""Following a plan: start the methods that apply, stop those that no longer do, and give turns."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from scp.instance import Instance
from scp.instance.goals import COVER_ALL
from scp.running.run import Run
from scp.solvers.methods.context import Facts, Shared
from scp.solvers.portfolio.job import Job, imported
from scp.solvers.portfolio.plan import Kind, Method, Plan
from scp.solvers.portfolio.plans import APART
from scp.solvers.portfolio.progress import Progress
from scp.solvers.portfolio.scheduling import Task, Turns
from scp.solvers.portfolio.statistics import Statistics
from scp.solvers.portfolio.threads import other_threads
from scp.solvers.settings import Settings
from scp.solvers.toolkit.arrays import Array
from scp.solvers.toolkit.incumbent import Incumbent
from scp.solvers.toolkit.pacing import WORK_PER_STEP, Answer, Pausable

if TYPE_CHECKING:
    from scp.solvers.weighting.episodes import Searcher

_SEED_STRIDE = 0x9E3779B97F4A7C15  # keeps a thread's seed far from those of other runs


def follow(plan: Plan, instance: Instance, run: Run, steps: int | None) -> None:
    """Solve by a plan, until the run should stop or the plan gives up."""
    runner = Runner.first(plan, instance, run, steps)
    pauses = runner.work()
    try:
        for work in pauses:
            runner.progress.add(work)
            if run.should_stop() or plan.gives_up(runner.progress):
                return
    finally:
        pauses.close()  # stops any other threads
        runner.finish()
        run._unused = runner.unused()


class Runner:
    """One thread's part in a run. Threads are numbered from 0."""

    def __init__(
        self, plan: Plan, shared: Shared, incumbent: Incumbent, progress: Progress, number: int
    ) -> None:
        self.plan, self.shared, self.incumbent, self.progress = plan, shared, incumbent, progress
        self.run, self.number = shared.run, number
        self.settings: Settings = plan.settings
        self.statistics = Statistics(shared.run, incumbent)
        self.running: dict[str, Job] = {}
        kinds = (Kind.SEARCH, Kind.IMPROVEMENT) if number else tuple(Kind)
        self._waiting = [
            method
            for method in plan.methods
            if method.kind in kinds and method.name not in plan.without
        ]
        self._turns, self._jobs = Turns(), dict[Task, Job]()
        self._opening: str | None = None  # the opening method that is under way

    @classmethod
    def first(cls, plan: Plan, instance: Instance, run: Run, steps: int | None) -> "Runner":
        shared = Shared(instance, run, plan.settings)
        if instance.goal == COVER_ALL:
            incumbent = Incumbent(instance, run)
        else:
            incumbent = imported("scp.solvers.goals.incumbent").GoalIncumbent(instance, run)
            shared.learn(problem=imported("scp.solvers.goals.problem").problem_of(instance))
        progress = Progress(instance, run, incumbent, steps, plan.settings.turns)
        progress.proof_ended = "proof" in plan.without
        shared.learn(is_presolved="presolve" in plan.without)
        return cls(plan, shared, incumbent, progress, number=0)

    def twin(self, number: int) -> "Runner":
        """A runner for another thread, with a seed of its own and the same budget."""
        return Runner(self.plan, self.shared, self.incumbent.twin(), self.progress, number)

    @property
    def facts(self) -> Facts:
        return self.shared.facts

    @cached_property
    def searcher(self) -> "Searcher":
        episodes = imported("scp.solvers.weighting.episodes")
        seed = (self.run.seed + self.number * _SEED_STRIDE) % 2**64
        searcher: Searcher = episodes.Searcher(
            self.incumbent, seed, self.progress.steps, self.settings.episodes, self.helper
        )
        return searcher

    def work(self) -> Pausable[None]:
        """The first thread's work: the openings, and then turns beside any other threads."""
        if self.run.start is not None:
            self.incumbent.offer_cover(self.run.start)
        yield 0
        for method in [method for method in self._waiting if method.kind is Kind.OPENING]:
            self._waiting.remove(method)
            if self._unmet(method) is None:
                self._opening = method.name
                yield from Job(method, self).task.pauses
        self._opening = None
        if self.run.threads > 1 and self.plan.searches_in_threads:
            with other_threads(self):
                yield from self.take_turns()
        else:
            yield from self.take_turns()

    def take_turns(self) -> Pausable[None]:
        """Give turns until the steps are spent, or no method is left that applies."""
        searcher, turns, settings = self.searcher, self._turns, self.settings.turns
        while searcher.steps_left > 0:
            facts, work_left = self.facts, settings.review_interval
            self._review()
            if not self.running:
                return
            searcher.settings = facts.episodes
            searches = sum(job.method.kind is Kind.SEARCH for job in self.running.values())
            while work_left > 0 and self.facts is facts and len(turns.tasks) == len(self.running):
                job = self._jobs[turns.next_task()]
                for work in turns.give(job.task, job.long_turn if searches > 1 else 0):
                    yield work
                    work_left -= work
                    if not searches:  # all are switched off, and a budget must still end the run
                        searcher.steps_left -= work // WORK_PER_STEP
                    if searcher.steps_left <= 0:
                        return

    def finish(self) -> None:
        self.incumbent.record()
        self.statistics.report()

    def helper(self, name: str, work: Pausable[Answer]) -> Pausable[Answer | None]:
        if name in self.plan.without:
            return None
        return (yield from self.statistics.measure(name, work))

    def solve_apart(self, instance: Instance, seed: int, most_work: float) -> Pausable[Array]:
        run = Run(instance, seed)
        runner = Runner.first(replace(self.plan, methods=APART), instance, run, steps=None)
        for work in runner.work():
            yield work
            most_work -= work
            if (most_work <= 0 and runner.facts.first_size) or run.should_stop():
                break
        return runner.incumbent.cover

    def unused(self) -> dict[str, str]:
        """Why each method or helper that had no turn in this thread had none."""
        reasons: dict[str, str] = {}
        for method in self.plan.methods:
            reasons.setdefault(method.name, self._unmet(method) or "the run ended before its turn")
            reasons |= dict(method.helpers)
        if self._opening is not None:  # the conditions of later methods were never asked
            ending = "proved the optimum" if self.run._has_proof else "was the last to run"
            for method in self._waiting:
                names = method.name, *dict(method.helpers)
                reasons |= dict.fromkeys(names, f"{self._opening} {ending}")
        reasons |= dict.fromkeys(self.plan.without, "it is switched off")
        return {name: why for name, why in reasons.items() if name not in self.statistics.tallies}

    def _unmet(self, method: Method) -> str | None:
        for holds, otherwise in method.when:
            if not holds(self):
                return otherwise
        return None

    def _review(self) -> None:
        """Drop the methods that have ended or no longer apply, and start those that now do."""
        for task, job in list(self._jobs.items()):
            if task in self._turns.tasks and self._unmet(job.method):
                self._turns.tasks.remove(task)
            if task not in self._turns.tasks:
                del self.running[job.method.name], self._jobs[task]
        for method in list(self._waiting):
            if method.name not in self.running and self._unmet(method) is None:
                self._waiting.remove(method)
                job = self.running[method.name] = Job(method, self)
                self._jobs[job.task] = job
                self._turns.add(job.task)
