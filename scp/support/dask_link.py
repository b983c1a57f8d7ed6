"""A connection to a Dask scheduler, and a list of its workers that is kept up to date.

Dask may wait for ever on a scheduler that accepts a connection and then says nothing, even if the
client has a timeout. So each wait here has a limit of its own.
"""

import contextlib
import logging
import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import NamedTuple, TypeVar

from scp.errors import InputError

try:
    import distributed as distributed
except ImportError:
    raise InputError(
        "--scheduler needs Dask, from the extra 'cluster': pip install 'scpbench[cluster]'"
    ) from None

CONNECT_SECONDS = 10
ANSWER_SECONDS = 10.0
CLOSE_SECONDS = 1.0
POLL_SECONDS = 0.5
_MOST_MISSED_ANSWERS = 3  # in a row. One may be missed because this process was suspended.

_Answer = TypeVar("_Answer")


class _Client(distributed.Client):
    def __del__(self) -> None:
        """Dask's own waits 20 s for a client that never connected, and prints a traceback."""


class WorkerState(NamedTuple):
    threads: int
    paused: bool
    """Dask pauses a worker that is short of memory: it ends its tasks, but starts no more."""


class DaskLink:
    def __init__(self, address: str) -> None:
        # Dask logs a traceback for each fault that its users here deal with.
        for name in ("distributed", "distributed.client", "tornado", "asyncio"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
        connect = partial(_Client, address, timeout=CONNECT_SECONDS, set_as_default=False)
        try:
            # A little longer than Dask's own timeout, whose message says more.
            self.client = _within(1.2 * CONNECT_SECONDS, connect)
            self.workers = self._ask_for_workers()
        except Exception as error:  # Dask raises a different kind for each scheme and setting
            reason = _reason(error)
            raise InputError(f"cannot reach a Dask scheduler at {address}: {reason}") from None
        self._closed, self._missed_answers = threading.Event(), 0
        threading.Thread(target=self._watch_workers, daemon=True).start()

    @property
    def is_up(self) -> bool:
        """False while the connection is broken, and while the scheduler gives no answers."""
        return self.client.status == "running" and self._missed_answers < _MOST_MISSED_ANSWERS

    def close(self) -> None:
        if not self._closed.is_set():
            self._closed.set()
            with contextlib.suppress(Exception):  # nothing more is wanted of the scheduler
                _within(CLOSE_SECONDS, self.client.close)

    def _watch_workers(self) -> None:
        while not self._closed.wait(POLL_SECONDS):
            try:
                self.workers, self._missed_answers = self._ask_for_workers(), 0
            except Exception:
                self._missed_answers += 1

    def _ask_for_workers(self) -> dict[str, WorkerState]:
        # Client.scheduler_info() lists only five workers in some releases of Dask.
        assert self.client.scheduler is not None
        answer = self.client.sync(self.client.scheduler.identity, callback_timeout=ANSWER_SECONDS)
        return {
            address: WorkerState(worker["nthreads"], worker["status"] == "paused")
            for address, worker in answer["workers"].items()
        }


def _within(seconds: float, call: Callable[[], _Answer]) -> _Answer:
    """Make a call in a thread, which is left behind if it takes too long."""
    outcome: Future[_Answer] = Future()

    def make() -> None:
        try:
            outcome.set_result(call())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=make, daemon=True).start()
    return outcome.result(seconds)


def _reason(error: Exception) -> str:
    if isinstance(error, TimeoutError):
        return "it does not answer"
    if isinstance(error, TypeError) and "ssl_context" in str(error):
        return (
            "TLS needs certificates; set ca-file, client.cert and client.key under "
            "distributed.comm.tls in Dask's configuration"
        )
    return str(error)
