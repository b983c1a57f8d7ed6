"""Further threads, each of which takes turns among the methods that look for covers."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from threading import Event
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from scp.solvers.portfolio.running import Runner

_IDLE_SECONDS = 0.001


@contextmanager
def other_threads(first: "Runner") -> Iterator[None]:
    runners = [first.twin(number) for number in range(1, first.run.threads)]
    stop, futures = Event(), []
    with ThreadPoolExecutor(len(runners), "scp-search") as pool:
        try:
            futures += [pool.submit(copy_context().run, _work, one, stop) for one in runners]
            yield
        finally:
            stop.set()
            for future in futures:
                future.result()


def _work(runner: "Runner", stop: Event) -> None:
    try:
        while True:
            for _ in runner.take_turns():
                if stop.is_set():
                    return
            # It has nothing to do now, but the first thread may yet find a fact that changes that.
            if runner.searcher.steps_left <= 0 or stop.wait(_IDLE_SECONDS):
                return
    finally:
        runner.finish()
