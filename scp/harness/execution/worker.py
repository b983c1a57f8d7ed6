"""A worker process as the campaign sees it: started on demand, and replaced when it dies."""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import threading
from collections.abc import Callable
from typing import BinaryIO, cast

from scp.harness.execution.serving import CLOCK_STARTED, send
from scp.harness.execution.tasks import Outcome, Task
from scp.instance import Instance
from scp.support.processes import Supervised, python_command

PREPARATION_LIMIT = 1800.0
_POLL_SECONDS = 0.25
_ONE_THREAD = dict.fromkeys(
    (
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "BLIS_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
        "NUMEXPR_NUM_THREADS",
        "NUMBA_NUM_THREADS",
        "RAYON_NUM_THREADS",
    ),
    "1",
)


class Worker:
    """Makes one run at a time, and holds only the instance of the latest."""

    def __init__(self) -> None:
        self._process: _Process | None = None

    def perform(self, task: Task, instance: Instance, abandoned: Callable[[], bool]) -> Outcome:
        """Make a run. The process is ended if it overruns, or once ``abandoned()`` holds."""
        if self._process is None or not self._process.is_alive():
            self.close()
            self._process = _Process()
        process = self._process
        process.request(task, instance)
        allowed, failure = PREPARATION_LIMIT, f"was not prepared after {PREPARATION_LIMIT:g} s"
        waited = 0.0  # counted in polls, so that time spent suspended is no overrun
        while waited < allowed:
            try:
                message = process.messages.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                if abandoned():
                    failure = "was abandoned"
                    break
                waited += _POLL_SECONDS
                continue
            if isinstance(message, Outcome):
                return message
            if message != CLOCK_STARTED:
                failure = process.cause_of_death()
                break
            waited, allowed = 0.0, float("inf")
            if task.time_limit is not None:
                allowed = task.time_limit + task.grace
                failure = (
                    f"overran its time limit of {task.time_limit:g} s "
                    f"by more than the grace of {task.grace:g} s"
                )
        self.close()
        return Outcome(failure=failure)

    def close(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.end()


class _Process:
    """A supervised worker, and the pipes to it."""

    def __init__(self) -> None:
        self._supervised = Supervised()
        self._pipes = self._supervised.start(
            python_command(f"{__package__}.serving", "serve"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env={**os.environ, **_ONE_THREAD, "TMPDIR": str(self._supervised.folder)},
        )
        self.messages: queue.SimpleQueue[object] = queue.SimpleQueue()
        self._requests = cast(BinaryIO, self._pipes.stdin)
        self._fingerprint: str | None = None
        self._last_words = b""
        self._listener = threading.Thread(target=self._read_errors, daemon=True)
        self._listener.start()
        threading.Thread(target=self._read_messages, daemon=True).start()

    def is_alive(self) -> bool:
        return self._supervised.is_running()

    def request(self, task: Task, instance: Instance) -> None:
        held, self._fingerprint = self._fingerprint, task.fingerprint
        self._last_words = b""
        with contextlib.suppress(OSError):  # it has died, as its messages will show
            send(self._requests, (task, None if held == task.fingerprint else instance))

    def cause_of_death(self) -> str:
        try:
            self._pipes.wait(timeout=5)
        except subprocess.TimeoutExpired:
            return "garbled its worker's answer"
        self._listener.join(timeout=1)
        code = self._supervised.exit_code() or self._pipes.returncode
        names = {-number: number.name for number in signal.Signals}
        cause = f"crashed its process ({names.get(code, f'exit code {code}')})"
        lines = self._last_words.decode(errors="replace").strip().splitlines()
        return f"{cause}: {lines[-1]}" if lines else cause

    def end(self) -> None:
        self._supervised.close()
        with contextlib.suppress(OSError):
            self._requests.close()

    def _read_messages(self) -> None:
        with cast(BinaryIO, self._pipes.stdout) as stream, contextlib.suppress(Exception):
            stream.readline()  # the supervisor's
            while True:
                self.messages.put(pickle.load(stream))
        self.messages.put(None)

    def _read_errors(self) -> None:
        with cast(BinaryIO, self._pipes.stderr) as stream:
            while chunk := os.read(stream.fileno(), 65536):
                self._last_words = (self._last_words + chunk)[-500:]
