"""Compile a batch of kernels in child processes, one to a core."""

import math
import os
import pickle
import queue
import signal
import subprocess
import threading
from collections import deque
from collections.abc import Generator
from contextlib import suppress
from typing import IO, cast

from scp.support.cores import usable_cores
from scp.support.jit import compiler, waiting
from scp.support.jit.compiler import Order, compile_here
from scp.support.jit.kernels import defined
from scp.support.processes import python_command

# A child lives for seconds, and needs neither the garbage collector nor numba's linear algebra.
_CHILD_SETUP = "import gc; gc.disable(); sys.modules['scipy.linalg'] = None"


def compile_all(orders: list[Order]) -> Generator[tuple[Order, bytes], None, None]:
    """Give each order's code as it is finished. Closing the generator ends the children."""
    # The largest go first, so that the children finish together.
    orders = sorted(orders, key=lambda order: (not _is_importable(order), -order.key.size))
    unsent = deque(filter(_is_importable, orders))
    left_over = [order for order in orders if not _is_importable(order)]
    answers: queue.SimpleQueue[tuple[_Child, bytes | None]] = queue.SimpleQueue()
    children: list[_Child] = []
    busy: dict[_Child, Order] = {}

    def hand_out(child: _Child) -> None:
        if unsent:
            busy[child] = unsent.popleft()
            child.send(busy[child])
            announce(busy[child])

    def announce(order: Order) -> None:
        name = ".".join(order.kernel.name.split(".")[-3:])
        waiting.tell(f"Compiling kernel {orders.index(order) + 1} of {len(orders)} ({name})")

    try:
        with suppress(OSError):  # no more processes are allowed
            for _ in range(_useful_children([order.key.size for order in unsent])):
                children.append(_Child(answers))
        for child in children:
            hand_out(child)
        while busy:
            child, code = answers.get()
            if (order := busy.pop(child, None)) is None:
                continue
            if code is not None:
                hand_out(child)
                yield order, code
            elif child.end() == -signal.SIGINT:  # a thread other than the first sees no Ctrl-C
                raise KeyboardInterrupt
            else:
                left_over.append(order)
    finally:
        for child in children:
            child.end()
    for order in (*left_over, *unsent):
        announce(order)
        yield order, compile_here(order)


def _is_importable(order: Order) -> bool:
    kernel = order.kernel
    return defined.get(kernel.name) is kernel and kernel.function.__module__ != "__main__"


def _useful_children(sizes: list[int]) -> int:
    """More would only wait for the one that has the largest kernel, and fill the memory."""
    return min(usable_cores(), math.ceil(sum(sizes) / max(sizes))) if sizes else 0


class _Child:
    def __init__(self, answers: "queue.SimpleQueue[tuple[_Child, bytes | None]]") -> None:
        self._process = subprocess.Popen(
            python_command(compiler.__name__, "serve", _CHILD_SETUP),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        )
        self._requests = cast(IO[bytes], self._process.stdin)
        self._answers = answers
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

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
                self._answers.put((self, pickle.load(stream)))
        self._answers.put((self, None))
