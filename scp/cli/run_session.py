"""One `scpbench run`, from a study to its tables, whatever ends it."""

import signal
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from scp.cli.run_progress import Progress
from scp.errors import InputError, ScpError
from scp.harness.campaign import Shortfall, run_campaign, save_best_cover
from scp.harness.execution.dispatch import Crew, LocalCrew
from scp.harness.plan import Plan, make_plan
from scp.harness.provenance import usable_cores
from scp.harness.store.writing import Store, open_store
from scp.harness.study import Study
from scp.support.wording import counted, printable


def conduct(
    study: Study, folder: Path, jobs: int, scheduler: str | None, redo_changed: bool
) -> None:
    """Run a study in a folder. Raise unless every run ended with a cover."""
    progress = Progress()
    with _signals_as_interrupts():
        plan = make_plan(study)
        with closing(_crew(jobs, scheduler, progress)) as crew, open_store(folder) as store:
            store.adopt(plan, redo_changed)
            store.note_invocation(["scpbench", *sys.argv[1:]], len(crew.slots()))
            try:
                with closing(crew):
                    shortfall = run_campaign(plan, store, crew, progress)
            except (KeyboardInterrupt, ScpError) as error:
                with suppress(OSError, ScpError):  # the terminal may be gone, or the disk full
                    if isinstance(error, KeyboardInterrupt):
                        progress.say("interrupted; the same command resumes")
                    _publish(plan, store, progress)
                raise
            _publish(plan, store, progress)
    _raise_for(shortfall)


def _crew(jobs: int, scheduler: str | None, progress: Progress) -> Crew:
    if scheduler is not None:
        from scp.harness.execution.cluster import ClusterCrew

        return ClusterCrew(scheduler, progress.say)
    if jobs > (cores := usable_cores()):
        progress.say(f"warning: {jobs} jobs share {counted(cores, 'core')}, so times will mislead")
    return LocalCrew(jobs)


def _publish(plan: Plan, store: Store, progress: Progress) -> None:
    # Late, so that Matplotlib and pandas do not delay the first run.
    from scp.report.outputs import write_outputs
    from scp.report.terminal import print_report

    campaign = store.campaign()
    for instance in plan.instances:
        save_best_cover(store, instance)
    try:
        print_report(campaign)
        sys.stdout.flush()
    finally:
        write_outputs(campaign, store.folder)
    progress.say(f"tables, report.html and the best covers are in {store.folder}")


def _raise_for(shortfall: Shortfall) -> None:
    if shortfall.refusals:
        reasons = (f"solver {label!r}: {reason}" for label, reason in shortfall.refusals.items())
        raise InputError(printable("; ".join(reasons)))
    faults = []
    if shortfall.no_cover:
        faults.append(f"{counted(shortfall.no_cover, 'run')} found no cover")
    if shortfall.failed:
        faults.append(f"{counted(shortfall.failed, 'run')} failed; the same command tries again")
    if faults:
        raise ScpError(", and ".join(faults))


@contextmanager
def _signals_as_interrupts() -> Iterator[None]:
    """Treat SIGTERM and a closed terminal as Ctrl-C, unless they are ignored, as under nohup."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    taken = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
