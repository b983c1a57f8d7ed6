"""A tree's errands as Dask tasks.

Each is pinned to a worker. Dask's own placing would go on feeding a worker that hangs.
"""

import pickle
import statistics
import warnings
from collections import Counter, deque
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any
from uuid import uuid4

from scp.inputs.messages import note
from scp.instance import Instance
from scp.long_proofs.errands import Parcel, code_version, perform
from scp.solvers.proofs.tree.spreading import Errand, Report
from scp.support.dask_link import DaskLink, distributed
from scp.support.wording import printable

PATIENCE_SECONDS = 10.0
_PATIENCE_IN_ERRANDS = 8  # where errands take longer, it waits this many times their median
_ERRANDS_PER_THREAD = 2
_WAIT_SECONDS = 0.01


@dataclass
class _Task:
    worker: str
    instance_key: str
    sent: float
    on_end: Callable[[Report | None], None] | None
    """None once the errand is given up. Its report is then ignored."""


class DaskCrew:
    """A worker gets no errands while it is paused or overdue, or after it has failed one."""

    def __init__(self, address: str) -> None:
        self._link = DaskLink(address)
        self._version = code_version()
        self._tasks: dict[Any, _Task] = {}  # by future
        self._ended: SimpleQueue[tuple[Any, bytes | Exception | None]] = SimpleQueue()
        self._seconds = deque([0.0], maxlen=25)  # that the latest errands took
        self._keys: dict[int, tuple[str, Instance]] = {}  # by the instance's id
        self._held: set[tuple[str, str]] = set()  # a worker, and the key of an instance it has
        self._failed: set[str] = set()
        self._threads: dict[str, int] = {}  # of each worker that takes errands
        self._said: set[str] = set()
        self._review()

    @property
    def slots(self) -> int:
        return sum(self._threads.values())

    @property
    def room(self) -> int:
        loads = self._loads()
        return sum(max(_ERRANDS_PER_THREAD * n - loads[one], 0) for one, n in self._threads.items())

    def send(
        self, instance: Instance, errand: Errand, on_end: Callable[[Report | None], None]
    ) -> None:
        loads = self._loads()
        worker = min(self._threads, key=lambda one: loads[one] / self._threads[one])
        key, _ = self._keys.setdefault(id(instance), (uuid4().hex, instance))
        enclosed = None if (worker, key) in self._held else instance
        parcel, client = pickle.dumps(Parcel(key, enclosed, errand)), self._link.client
        task, name = _Task(worker, key, monotonic(), on_end), f"subtrees-{uuid4().hex}"
        try:
            with warnings.catch_warnings(action="ignore"):  # of a large instance in a task
                future = client.submit(perform, self._version, parcel, key=name, workers=[worker])
        except Exception:  # Dask has several kinds for a lost scheduler
            if self._link.is_up:
                raise
            self._tasks[name] = task  # the next review gives it up
        else:
            self._tasks[future] = task
            assert client.loop is not None
            client.loop.add_callback(self._fetch, future)

    def collect(self, wait: bool) -> None:
        with suppress(Empty):
            self._receive(*self._ended.get(wait, _WAIT_SECONDS))
            while True:
                self._receive(*self._ended.get_nowait())
        self._review()

    def close(self) -> None:
        self._link.close()

    def _loads(self) -> Counter[str]:
        return Counter(task.worker for task in self._tasks.values())

    async def _fetch(self, future: Any) -> None:
        """It runs in the client's own thread, so a worker that hangs cannot hold up the proof."""
        try:
            self._ended.put((future, await future))
        except (CancelledError, OSError, distributed.KilledWorker):
            self._ended.put((future, None))
        except Exception as error:
            self._ended.put((future, error))

    def _receive(self, future: Any, answer: bytes | Exception | None) -> None:
        if (task := self._tasks.pop(future, None)) is None:
            return
        report = None
        if isinstance(answer, bytes):
            self._seconds.append(monotonic() - task.sent)
            report = pickle.loads(answer)
        elif answer is not None and self._link.is_up:
            self._failed.add(task.worker)
            fault = f"{type(answer).__name__}: {answer}"
            self._say(f"a Dask worker failed, and gets no more work: {printable(fault)}")
        (self._held.discard if report is None else self._held.add)((task.worker, task.instance_key))
        if task.on_end:
            task.on_end(report)

    def _review(self) -> None:
        """Give up the errands of workers that are gone or overdue, and see who can take more."""
        workers = self._link.workers if self._link.is_up else {}
        patience = max(PATIENCE_SECONDS, _PATIENCE_IN_ERRANDS * statistics.median(self._seconds))
        unfit, deadline = set(self._failed), monotonic() - patience
        for future, task in list(self._tasks.items()):
            if task.worker not in workers:
                del self._tasks[future]
                if self._link.is_up:
                    future.release()
            elif task.on_end and task.sent > deadline:
                continue
            unfit.add(task.worker)
            on_end, task.on_end = task.on_end, None
            if on_end:
                on_end(None)
        self._threads = {
            address: worker.threads
            for address, worker in workers.items()
            if not (worker.paused or address in unfit)
        }
        if not self._link.is_up:
            self._say("lost the Dask scheduler; the proof goes on in this process")
        elif not workers:
            self._say("the cluster has no workers; until one joins, the proof runs in this process")

    def _say(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            note(text)
