"""Feed one list of runs to any set of workers."""

import queue
import threading
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterable, Sequence
from contextvars import copy_context
from typing import Protocol

from scp.harness.execution.messages import Outcome, RunRequest
from scp.harness.execution.worker import Worker
from scp.harness.plan import PlannedRun
from scp.instance import Instance

# A run that takes this many workers down with it is the likely cause.
MOST_LOSSES = 3


class SlotPaused(Exception):
    """A slot gave a run back without starting it. That is no fault of the run."""


class Slot(Protocol):
    """A place for one run at a time."""

    def perform(self, request: RunRequest, instance: Instance) -> Outcome | None:
        """Make a run; None if the slot was lost on the way. May raise ``SlotPaused``."""


class Crew(Protocol):
    def slots(self) -> Sequence[Slot]:
        """The slots that exist now."""

    def close(self) -> None:
        """End every run in progress, and leave no process behind."""


class LocalSlot:
    def __init__(self, closing: threading.Event) -> None:
        self._worker = Worker()
        self._closing = closing
        self._in_use = threading.Lock()

    def perform(self, request: RunRequest, instance: Instance) -> Outcome | None:
        with self._in_use:
            if self._closing.is_set():
                return None
            return self._worker.perform(request, instance, self._closing.is_set)

    def close(self) -> None:
        with self._in_use:
            self._worker.close()


class LocalCrew:
    def __init__(self, jobs: int) -> None:
        self._closing = threading.Event()
        self._slots = [LocalSlot(self._closing) for _ in range(jobs)]

    def slots(self) -> Sequence[Slot]:
        return self._slots

    def close(self) -> None:
        self._closing.set()
        for slot in self._slots:
            slot.close()


def dispatch(
    crew: Crew,
    runs: Iterable[PlannedRun],
    on_start: Callable[[PlannedRun], None],
    on_wait: Callable[[], None],
) -> Generator[tuple[PlannedRun, Outcome], None, None]:
    """Give outcomes as they come. A slot gets its next run once its last has been dealt with."""
    waiting = deque(runs)
    busy: dict[Slot, PlannedRun] = {}
    losses: Counter[int] = Counter()
    finished: queue.SimpleQueue[tuple[Slot, Outcome | Exception | None]] = queue.SimpleQueue()

    def perform(slot: Slot, run: PlannedRun) -> None:
        try:
            finished.put((slot, slot.perform(run.request, run.instance.instance)))
        except Exception as error:
            finished.put((slot, error))

    while waiting or busy:
        for slot in crew.slots():
            if waiting and slot not in busy:
                busy[slot] = waiting.popleft()
                on_start(busy[slot])
                # The context says who is told that a worker compiles.
                call = perform, slot, busy[slot]
                threading.Thread(target=copy_context().run, args=call, daemon=True).start()
        on_wait()
        try:
            slot, outcome = finished.get(timeout=0.2)
        except queue.Empty:
            continue
        run = busy.pop(slot)
        if isinstance(outcome, SlotPaused):
            waiting.appendleft(run)
            continue
        if isinstance(outcome, Exception):
            raise outcome
        if outcome is None:
            losses[id(run)] += 1
            if losses[id(run)] < MOST_LOSSES:
                waiting.appendleft(run)
                continue
            outcome = Outcome(failure=f"lost its cluster worker {MOST_LOSSES} times")
        yield run, outcome
