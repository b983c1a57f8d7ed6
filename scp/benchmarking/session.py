"""One call of ``scp.benchmark``, from a study to its files, whatever ends it."""

import shlex
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from scp.benchmarking.progress import Progress
from scp.errors import InputError, ScpError
from scp.harness.campaign import Shortfall, run_campaign, save_best_cover
from scp.harness.execution.dispatch import Crew, LocalCrew
from scp.harness.plan import Plan, make_plan
from scp.harness.records import Campaign
from scp.harness.store.writing import Store, open_store
from scp.harness.study import Study
from scp.support.cores import usable_cores
from scp.support.wording import counted, printable


@dataclass(frozen=True)
class Session:
    folder: Path
    command: Sequence[str]
    progress: Progress
    prints_summary: bool

    def run(
        self, study: Study, jobs: int, scheduler: str | None, redo_changed: bool
    ) -> tuple[Campaign, Shortfall]:
        with _signals_as_interrupts():
            plan = make_plan(study, for_cluster=scheduler is not None)
            with (
                closing(hire_crew(jobs, plan.most_threads, scheduler, self.progress)) as crew,
                open_store(self.folder) as store,
            ):
                store.adopt(plan, redo_changed)
                store.note_invocation(self.command, len(crew.slots()))
                try:
                    with closing(crew):
                        shortfall = run_campaign(plan, store, crew, self.progress)
                except (KeyboardInterrupt, ScpError) as error:
                    with suppress(OSError, ScpError):  # the terminal may be gone, or the disk full
                        if isinstance(error, KeyboardInterrupt):
                            self.progress.say("interrupted; the same command resumes")
                        self._publish(plan, store)
                    raise
                return self._publish(plan, store), shortfall

    def _publish(self, plan: Plan, store: Store) -> Campaign:
        # Late, so that Matplotlib and pandas do not delay the first run.
        from scp.report.outputs import write_outputs
        from scp.report.renderers.terminal import print_summary

        campaign = store.campaign()
        for instance in plan.instances:
            save_best_cover(store, instance)
        try:
            if self.prints_summary:
                print_summary(campaign)
                sys.stdout.flush()
        finally:
            write_outputs(campaign, store.folder)
        self.progress.say(f"report.html, the CSV tables and the best covers are in {store.folder}")
        if self.prints_summary:
            self.progress.say(
                f"for each instance: scpbench report {shlex.quote(str(store.folder))}"
            )
        return campaign


def hire_crew(jobs: int, threads: int, scheduler: str | None, progress: Progress) -> Crew:
    """Workers for runs of up to ``threads`` threads each, within the cores at hand."""
    if scheduler is not None:
        from scp.harness.execution.cluster import ClusterCrew

        return ClusterCrew(scheduler, progress.say, threads)
    cores = usable_cores()
    at_hand = counted(cores, "core")
    if threads > cores:
        raise InputError(f"a run with {threads} threads needs {threads} cores; this has {at_hand}")
    if threads > 1 and jobs * threads > cores:
        jobs = cores // threads
        progress.say(f"running {counted(jobs, 'job')} of {threads} threads, to fit {at_hand}")
    elif jobs > cores:
        progress.say(f"warning: {jobs} jobs share {at_hand}, so times will mislead")
    return LocalCrew(jobs)


def report_shortfall(shortfall: Shortfall, as_error: bool) -> None:
    """Raise or warn, unless every run ended with a cover and claimed nothing false."""
    faults = []
    if shortfall.no_cover:
        faults.append(f"{counted(shortfall.no_cover, 'run')} found no cover")
    if shortfall.false_claims:
        faults.append(f"{counted(shortfall.false_claims, 'run')} claimed a false bound")
    if shortfall.failed:
        faults.append(f"{counted(shortfall.failed, 'run')} failed; the same command tries again")
    refusals = [f"solver {label!r}: {reason}" for label, reason in shortfall.refusals.items()]
    if not (message := printable("; ".join(refusals)) or ", and ".join(faults)):
        return
    if as_error:
        raise (InputError if refusals else ScpError)(message)
    warnings.warn(message, RuntimeWarning, stacklevel=3)


@contextmanager
def _signals_as_interrupts() -> Iterator[None]:
    """Treat SIGTERM and a closed terminal as Ctrl-C, unless they are ignored, as under nohup."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    taken = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    if threading.current_thread() is not threading.main_thread():
        taken = []
    for number in taken:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
