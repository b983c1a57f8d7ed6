"""Further threads, each of which takes turns among jobs of its own."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

from scp.solvers.methods.jobs import Job, Shared, take_turns
from scp.solvers.methods.searching import SearchJob
from scp.solvers.toolkit.pacing import Pausable


def with_threads(
    main: Pausable[None], shared: Shared, side_jobs: Sequence[type[Job]]
) -> Pausable[None]:
    """Run ``main``. Until it ends or is closed, each other thread runs a search and those jobs."""
    with _other_threads(shared, side_jobs):
        yield from main


@contextmanager
def _other_threads(shared: Shared, side_jobs: Sequence[type[Job]]) -> Iterator[None]:
    searchers = [shared.searcher.twin(number) for number in range(1, shared.run.threads)]
    # Jobs may load kernels when they are made, so all are made before any thread starts.
    jobs = [
        (SearchJob(shared, searcher), [job(shared, searcher) for job in side_jobs])
        for searcher in searchers
    ]
    stop, futures = Event(), []
    with ThreadPoolExecutor(len(jobs), "scp-search") as pool:
        try:
            futures += [pool.submit(_work, search, others, stop) for search, others in jobs]
            yield
        finally:
            stop.set()
            for future in futures:
                future.result()


def _work(search: SearchJob, side_jobs: Sequence[Job], stop: Event) -> None:
    try:
        for _ in take_turns(search, side_jobs):
            if stop.is_set():
                return
    finally:
        search.incumbent.record()
