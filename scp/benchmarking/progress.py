"""What a campaign tells the user while it runs."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from scp.benchmarking.displays import Display, display_at_hand
from scp.benchmarking.limits import UnlimitedRuns, limits_text
from scp.harness.campaign import source_of
from scp.harness.execution.messages import Outcome
from scp.harness.plan import Plan, PlannedRun
from scp.report.content.text import cost_text
from scp.support.jit.waiting import telling
from scp.support.wording import counted, printable


class Progress:
    def __init__(self, quiet: bool = False, limit_option: str = "--time-limit") -> None:
        self._limit_option = limit_option
        self._unlimited = UnlimitedRuns(limit_option)
        self._display = Display() if quiet else display_at_hand()
        self._done = 0
        self._activity = ""
        self._lock = threading.Lock()
        self._compiling: dict[int, str] = {}
        self._told: set[tuple[str, str]] = set()

    def say(self, message: str) -> None:
        self._display.say(printable(message))

    @contextmanager
    def watching(self, plan: Plan, missing: Sequence[PlannedRun]) -> Iterator[None]:
        self.say(_agenda(plan, missing))
        if missing:
            self.say(limits_text(missing, self._limit_option))
        for solver in plan.exact_solvers:
            if not solver.record.trusted_bounds:
                self.say(
                    f"warning: the bounds of {solver.record.label!r} are its own claims, and make "
                    "no reference optimal"
                )
        if not missing:
            yield
            return
        with self._display.counting(len(missing)), telling(self.compiling):
            yield

    def starting(self, run: PlannedRun) -> None:
        self._unlimited.start(run)
        self._activity = printable(f"{run.instance.record.name}: {source_of(run)}")
        self._display.update(self._done, self._activity)

    def waiting(self) -> None:
        with self._lock:
            if self._first_line():  # compiling is no part of a run
                self._unlimited.restart_clocks()
        for warning in self._unlimited.warnings():
            self.say(warning)

    def compiling(self, line: str) -> None:
        """Each slot's thread calls it. Most only wait for the one that compiles, so show that."""
        with self._lock:
            shown = self._first_line()
            self._compiling[threading.get_ident()] = line
            if self._first_line() != shown:
                self._display.compiling(self._first_line())

    def _first_line(self) -> str:
        return min(filter(None, self._compiling.values()), default="")

    def finished(self, run: PlannedRun, outcome: Outcome) -> None:
        self._unlimited.finish(run)
        label = run.solver.record.label
        if outcome.failure is not None and self._is_new(label, outcome.failure):
            self.say(f"failed: {source_of(run)} on {run.instance.record.name!r}: {outcome.failure}")
        for note in outcome.result.notes if outcome.result else ():
            if self._is_new("", note):
                self.say(f"note from {label!r}: {note}")
        self._done += 1
        self._display.update(self._done, self._activity)

    def below_catalogue(self, run: PlannedRun, cost: float) -> None:
        self.say(
            f"lower than the catalogue's value on {run.instance.record.name!r}: "
            f"{cost_text(cost)}, by {source_of(run)}"
        )

    def _is_new(self, label: str, text: str) -> bool:
        new = (label, text) not in self._told
        self._told.add((label, text))
        return new


def _agenda(plan: Plan, missing: Sequence[PlannedRun]) -> str:
    exact = sum(run.exact for run in missing)
    runs = len(missing) - exact
    stored = len(plan.instances) * len(plan.solvers) * len(plan.seeds) - runs
    text = f"{plan.title}: {counted(runs, 'run')}"
    if exact:
        text += f" and {counted(exact, 'exact solve')}"
    return f"{text} to do" + (f", {stored:,} already stored" if stored else "")
