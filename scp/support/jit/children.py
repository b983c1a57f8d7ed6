"""The child processes that compile, as their parent sees them.

A child takes a second to start, and a run often needs another batch soon. So idle children are
kept for a short while. Each ends by itself if its parent does.
"""

import atexit
import os
import pickle
import queue
import subprocess
import threading
from contextlib import suppress
from typing import IO, TypeAlias, cast

from scp.support.jit import compiler
from scp.support.jit.compiler import Order
from scp.support.processes import python_command

Answers: TypeAlias = "queue.SimpleQueue[tuple[Child, bytes | None]]"
"""The code that a child has made, or None when it has ended."""

_IDLE_SECONDS = 20
# A child's life is short, and needs neither the garbage collector nor numba's linear algebra.
_SETUP = "import gc; gc.disable(); sys.modules['scipy.linalg'] = None"

_idle: dict["Child", threading.Timer] = {}


def hire(answers: Answers) -> "Child":
    for child in list(_idle):
        if _claim(child) and child.is_alive():
            child.answers = answers
            return child
    return Child(answers)


def keep_idle(children: list["Child"]) -> None:
    for child in children:
        timer = _idle[child] = threading.Timer(_IDLE_SECONDS, _dismiss, (child,))
        timer.daemon = True
        timer.start()


@atexit.register
def dismiss_idle() -> None:
    for child in list(_idle):
        _dismiss(child)


def _dismiss(child: "Child") -> None:
    if _claim(child):
        child.end()


def _claim(child: "Child") -> bool:
    """Only one thread can take a child from the idle ones."""
    if timer := _idle.pop(child, None):
        timer.cancel()
    return timer is not None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


class Child:
    def __init__(self, answers: Answers) -> None:
        self._process = subprocess.Popen(
            python_command(compiler.__name__, "serve", _SETUP),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        )
        self._requests = cast(IO[bytes], self._process.stdin)
        self.answers = answers
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def send(self, order: Order) -> None:
        try:
            pickle.dump(pickle.dumps(order.request), self._requests)
            self._requests.flush()
        except (OSError, AttributeError, pickle.PicklingError):  # it has died, or a class is local
            self._process.kill()

    def end(self) -> int:
        self._process.kill()
        with suppress(OSError):
            self._requests.close()
        self._listener.join(timeout=1)
        return self._process.wait()

    def _listen(self) -> None:
        with cast(IO[bytes], self._process.stdout) as stream, suppress(Exception):
            while True:
                code = pickle.load(stream)  # ``answers`` may be replaced during this wait
                self.answers.put((self, code))
        self.answers.put((self, None))
