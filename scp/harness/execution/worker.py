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

from scp.harness.execution.messages import Compiling, Outcome, RunRequest
from scp.harness.execution.serving import CLOCK_STARTED, CLOCK_STOPPED, send
from scp.instance import Instance
from scp.support.jit.waiting import tell
from scp.support.processes import Supervised, python_command

PREPARATION_LIMIT = 1800.0
_POLL_SECONDS = 0.25
_THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMEXPR_NUM_THREADS",
    "NUMBA_NUM_THREADS",
    "RAYON_NUM_THREADS",
)


class Worker:
    """Makes one run at a time, and holds only the instance of the latest."""

    def __init__(self) -> None:
        # By the number of threads, which libraries read only when a process starts.
        self._processes: dict[int, _Process] = {}

    def perform(
        self, request: RunRequest, instance: Instance, abandoned: Callable[[], bool]
    ) -> Outcome:
        """Make a run. The process is ended if it overruns, or once ``abandoned()`` holds."""
        if not all(process.is_alive() for process in self._processes.values()):
            self.close()
        if request.threads not in self._processes:
            self._processes[request.threads] = _Process(request.threads)
        process = self._processes[request.threads]
        process.send_request(request, instance)
        # Seconds are counted in polls, so that time spent suspended is no overrun.
        clock_running, on_clock, off_clock = False, 0.0, 0.0
        while (failure := _overrun(request, on_clock, off_clock)) is None:
            try:
                message = process.messages.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                if abandoned():
                    failure = "was abandoned"
                    break
                on_clock += _POLL_SECONDS * clock_running
                off_clock += _POLL_SECONDS * (not clock_running)
                continue
            if isinstance(message, Outcome):
                return message
            if isinstance(message, Compiling):
                tell(message.line)
                continue
            if message not in (CLOCK_STARTED, CLOCK_STOPPED):
                failure = process.cause_of_death()
                break
            clock_running = message == CLOCK_STARTED
        self.close()
        tell("")
        return Outcome(failure=failure)

    def close(self) -> None:
        while self._processes:
            self._processes.popitem()[1].end()


def _overrun(request: RunRequest, on_clock: float, off_clock: float) -> str | None:
    if off_clock >= PREPARATION_LIMIT:
        return f"was not prepared after {PREPARATION_LIMIT:g} s"
    if request.time_limit is not None and on_clock >= request.time_limit + request.grace:
        return (
            f"overran its time limit of {request.time_limit:g} s "
            f"by more than the grace of {request.grace:g} s"
        )
    return None


class _Process:
    """A supervised worker, and the pipes to it."""

    def __init__(self, threads: int) -> None:
        limits = dict.fromkeys(_THREAD_VARIABLES, str(threads))
        self._supervised = Supervised()
        self._pipes = self._supervised.start(
            python_command(f"{__package__}.serving", "serve"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env={**os.environ, **limits, "TMPDIR": str(self._supervised.folder)},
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

    def send_request(self, request: RunRequest, instance: Instance) -> None:
        held, self._fingerprint = self._fingerprint, request.fingerprint
        self._last_words = b""
        with contextlib.suppress(OSError):  # it has died, as its messages will show
            send(self._requests, (request, None if held == request.fingerprint else instance))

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
