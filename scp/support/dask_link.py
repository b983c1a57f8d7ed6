"""A connection to a Dask scheduler, and a list of its workers that is kept up to date."""

import contextlib
import logging
import threading
from typing import NamedTuple

from scp.errors import InputError

try:
    import distributed as distributed
except ImportError:
    raise InputError(
        "--scheduler needs Dask, from the extra 'cluster': pip install 'scpbench[cluster]'"
    ) from None

CONNECT_SECONDS = 10
POLL_SECONDS = 0.5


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
        self.client = _connect(address)
        self._closed = threading.Event()
        self.workers = self._ask_for_workers()
        # In a thread, since a question to a scheduler that has just died takes long to fail.
        threading.Thread(target=self._watch_workers, daemon=True).start()

    @property
    def is_up(self) -> bool:
        return bool(self.client.status == "running")

    def close(self) -> None:
        if not self._closed.is_set():
            self._closed.set()
            with contextlib.suppress(OSError):
                self.client.close(timeout=2)

    def _watch_workers(self) -> None:
        while not self._closed.wait(POLL_SECONDS):
            with contextlib.suppress(Exception):  # `is_up` tells of a lost scheduler
                self.workers = self._ask_for_workers()

    def _ask_for_workers(self) -> dict[str, WorkerState]:
        # Client.scheduler_info() lists only five workers in some releases of Dask.
        assert self.client.scheduler is not None
        workers = self.client.sync(self.client.scheduler.identity)["workers"]
        return {
            address: WorkerState(worker["nthreads"], worker["status"] == "paused")
            for address, worker in workers.items()
        }


def _connect(address: str) -> distributed.Client:
    try:
        return _Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # Dask raises a different kind for each scheme and setting
        reason = str(error)
        if isinstance(error, TypeError) and "ssl_context" in reason:
            reason = (
                "TLS needs certificates; set ca-file, client.cert and client.key under "
                "distributed.comm.tls in Dask's configuration"
            )
        raise InputError(f"cannot reach a Dask scheduler at {address}: {reason}") from None
