"""Progress on standard error: a bar in a terminal, and an occasional line in a log."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from rich import progress as bars
from rich.console import Console

from scp.harness.campaign import source_of
from scp.harness.plan import Plan, PlannedRun
from scp.report.text import cost_text
from scp.support.wording import counted, printable

LOG_SECONDS = 30.0


class Progress:
    def __init__(self) -> None:
        self._console = Console(stderr=True, markup=False, emoji=False, highlight=False)
        self._bar = bars.Progress(
            bars.BarColumn(),
            bars.MofNCompleteColumn(),
            bars.TimeElapsedColumn(),
            bars.TextColumn("{task.description}", markup=False),
            console=self._console,
            transient=True,
            refresh_per_second=2,
            redirect_stdout=False,
        )
        self._task = self._bar.add_task("")
        self._logged = time.monotonic()
        self._told: set[tuple[str, str]] = set()

    def say(self, message: str) -> None:
        self._console.print(printable(message), soft_wrap=True)

    @contextmanager
    def watching(self, plan: Plan, missing: Sequence[PlannedRun]) -> Iterator[None]:
        self.say(_agenda(plan, missing))
        self._bar.reset(self._task, total=len(missing))
        if self._console.is_interactive:
            with self._bar:
                yield
        else:
            yield

    def starting(self, run: PlannedRun) -> None:
        description = f"{run.instance.record.name}: {source_of(run)}"
        self._bar.update(self._task, description=printable(description))

    def finished(self, run: PlannedRun, failure: str | None) -> None:
        if failure is not None and (fault := (run.solver.record.label, failure)) not in self._told:
            self._told.add(fault)
            self.say(f"failed: {source_of(run)} on {run.instance.record.name!r}: {failure}")
        self._bar.advance(self._task)
        if not self._console.is_interactive and time.monotonic() - self._logged > LOG_SECONDS:
            self._logged = time.monotonic()
            task = self._bar.tasks[0]
            self.say(f"{task.completed:,.0f} of {task.total:,.0f} done")

    def new_record(self, run: PlannedRun, cost: float) -> None:
        name = run.instance.record.name
        self.say(f"new record on {name!r}: {cost_text(cost)}, by {source_of(run)}")


def _agenda(plan: Plan, missing: Sequence[PlannedRun]) -> str:
    exact = sum(run.exact for run in missing)
    runs = len(missing) - exact
    stored = len(plan.instances) * len(plan.solvers) * len(plan.seeds) - runs
    text = f"{plan.title}: {counted(runs, 'run')}"
    if exact and plan.exact_solver:
        limit = plan.exact_solver.record.time_limit
        text += f" and {counted(exact, 'exact solve')} of up to {limit:g} s"
    return f"{text} to do" + (f", {stored:,} already stored" if stored else "")
