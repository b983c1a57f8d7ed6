"""Runs on Dask distributed. Each Dask worker makes them in worker processes, as we do here.

Runs are pinned to Dask workers, since Dask's own placing may copy an instance to one many times.
"""

import contextlib
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass
from typing import Any

from scp.errors import ScpError
from scp.harness.execution.dispatch import Slot, SlotPaused
from scp.harness.execution.messages import Outcome, RunRequest
from scp.harness.execution.worker import Worker
from scp.instance import Instance
from scp.support.dask_link import CONNECT_SECONDS, POLL_SECONDS, DaskLink, WorkerState, distributed

IDLE_SECONDS = 3.0


class ClusterCrew:
    """As many slots on each Dask worker as its threads allow. Workers may come, go and pause."""

    def __init__(self, address: str, say: Callable[[str], None], threads_per_run: int = 1) -> None:
        self._link = DaskLink(address)
        self._client = self._link.client
        self._say = say
        self._threads_per_run = threads_per_run
        self._hosts: dict[str, _Host] = {}
        self._last_said = ""

    def slots(self) -> Sequence[Slot]:
        if not self._link.is_up:
            raise ScpError("lost the Dask scheduler; the same command resumes")
        self._update_hosts(self._link.workers)
        return [slot for host in self._hosts.values() for slot in host.slots()]

    def close(self) -> None:
        for host in self._hosts.values():
            host.gone = True
        self._link.close()

    def _update_hosts(self, workers: dict[str, WorkerState]) -> None:
        for address in self._hosts.keys() - workers.keys():
            self._hosts.pop(address).gone = True
        for address, worker in workers.items():
            if address not in self._hosts:
                self._hosts[address] = _Host(
                    self._client, address, worker.threads // self._threads_per_run
                )
            self._hosts[address].paused = worker.paused
        news = _describe(len(workers), sum(worker.paused for worker in workers.values()))
        if small := sum(worker.threads < self._threads_per_run for worker in workers.values()):
            news += f"; {small} idle, as a run needs a worker with {self._threads_per_run} threads"
        if news != self._last_said:
            self._last_said = news
            self._say(f"Dask workers: {news}")


def _describe(workers: int, paused: int) -> str:
    if not workers:
        return "none; waiting for one"
    if paused == workers:
        return f"{workers}, all paused for lack of memory; waiting for one to resume or join"
    return f"{workers}, with {paused} paused for lack of memory" if paused else str(workers)


class _Host:
    """A Dask worker, and the copies that it holds of the latest two instances."""

    def __init__(self, client: distributed.Client, address: str, slots: int) -> None:
        self.gone = False
        self.paused = False
        self._client = client
        self._address = address
        self._slots = [_RemoteSlot(self) for _ in range(slots)]
        self._sending = threading.Lock()
        self._held: dict[str, Any] = {}
        self._rested = 0.0

    def slots(self) -> Sequence[Slot]:
        return self._slots if time.monotonic() >= self._rested and not self.paused else ()

    def perform(self, request: RunRequest, instance: Instance) -> Outcome | None:
        try:
            future = self._client.submit(
                _perform,
                request,
                self._copy(request, instance),
                workers=[self._address],
                pure=False,
            )
            while not self.gone:
                with contextlib.suppress(TimeoutError):
                    return future.result(timeout=POLL_SECONDS)
                if self.paused and not self._has_started(future):
                    future.cancel()
                    raise SlotPaused
        except SlotPaused:
            raise
        except (CancelledError, OSError, distributed.KilledWorker):
            pass
        except Exception as error:
            if not self.gone and self._client.status == "running":
                reason = f"{type(error).__name__}: {error}"
                return Outcome(failure=f"the Dask worker could not make the run: {reason}")
        # Give the scheduler time to drop a dead worker, so that the retry goes to another.
        self._held, self._rested = {}, time.monotonic() + 4 * POLL_SECONDS
        return None

    def _has_started(self, future: distributed.Future) -> bool:
        try:
            return bool(self._client.call_stack([future]) or future.done())
        except KeyError:  # the scheduler has not heard of it yet
            return False

    def _copy(self, request: RunRequest, instance: Instance) -> Any:
        with self._sending:
            held = self._held
            if request.fingerprint not in held:
                # Two, as one thread may still be on its way to the last run of the one before.
                held = dict(list(held.items())[-1:])
                held = self._held = held | {request.fingerprint: self._send(instance)}
            return held[request.fingerprint]

    def _send(self, instance: Instance) -> Any:
        if self.paused:
            raise SlotPaused
        try:
            return self._client.scatter(
                [instance], workers=[self._address], hash=False, timeout=CONNECT_SECONDS
            )[0]
        except TimeoutError:
            # A scheduler sends nothing to a paused worker.
            if self.paused:
                raise SlotPaused from None
            raise


@dataclass(eq=False)
class _RemoteSlot:
    host: _Host

    def perform(self, request: RunRequest, instance: Instance) -> Outcome | None:
        return self.host.perform(request, instance)


# The rest runs on Dask workers.

_idle: dict[Worker, threading.Timer] = {}
_idle_lock = threading.Lock()


def _perform(request: RunRequest, instance: Instance) -> Outcome:
    host = distributed.get_worker()
    state = host.state.tasks[host.get_current_task()]
    with _idle_lock:
        worker, timer = _idle.popitem() if _idle else (Worker(), None)
    if timer:
        timer.cancel()
    try:
        # Dask marks a task as cancelled when its client leaves, but cannot stop its thread.
        return worker.perform(request, instance, lambda: state.state == "cancelled")
    finally:
        _rest(worker)


def _rest(worker: Worker) -> None:
    """Keep a process for the next run. No word comes when a campaign is killed, so not for long."""

    def retire() -> None:
        with _idle_lock:
            if _idle.get(worker) is not timer:
                return
            del _idle[worker]
        worker.close()

    timer = threading.Timer(IDLE_SECONDS, retire)
    timer.daemon = True
    with _idle_lock:
        _idle[worker] = timer
    timer.start()
