"""Further searches in threads of their own, which share the best cover with the first."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

from scp.solvers.portfolio.jobs import Shared
from scp.solvers.portfolio.searching import SearchJob
from scp.solvers.toolkit.pacing import Pausable
from scp.solvers.weighting.episodes import Searcher

_SEED_STRIDE = 0x9E3779B97F4A7C15  # keeps a thread's seed far from those of other runs


def with_threads(main: Pausable[None], shared: Shared) -> Pausable[None]:
    """Run ``main``, and until it ends or is closed a search in each of the run's other threads."""
    with _other_searches(shared):
        yield from main


@contextmanager
def _other_searches(shared: Shared) -> Iterator[None]:
    stop, count = Event(), shared.run.threads - 1
    with ThreadPoolExecutor(count, "scp-search") as pool:
        try:
            searches = [pool.submit(_search, _job(shared, n + 1), stop) for n in range(count)]
            yield
        finally:
            stop.set()
            for search in searches:
                search.result()


def _job(shared: Shared, number: int) -> SearchJob:
    seed = (shared.run.seed + number * _SEED_STRIDE) % 2**64
    return SearchJob(shared, Searcher(shared.incumbent.twin(), seed, shared.searcher.steps_left))


def _search(job: SearchJob, stop: Event) -> None:
    try:
        for _ in job.work():
            if stop.is_set():
                return
    finally:
        job.searcher.incumbent.record()
