"""Compile a batch of kernels in child processes, one to a core."""

import math
import queue
import signal
from collections import deque
from collections.abc import Generator
from contextlib import suppress

from scp.support.cores import usable_cores
from scp.support.jit import waiting
from scp.support.jit.children import Answers, Child, hire, keep_idle
from scp.support.jit.compiler import Order, compile_here
from scp.support.jit.kernels import defined


def compile_all(orders: list[Order]) -> Generator[tuple[Order, bytes], None, None]:
    """Give each order's code as it is finished. Closing the generator ends the children."""
    # The largest go first, so that the children finish together.
    orders = sorted(orders, key=lambda order: (not _is_importable(order), -order.key.size))
    unsent = deque(filter(_is_importable, orders))
    left_over = [order for order in orders if not _is_importable(order)]
    answers: Answers = queue.SimpleQueue()
    children: list[Child] = []
    busy: dict[Child, Order] = {}

    def hand_out(child: Child) -> None:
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
                children.append(hire(answers))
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
    except BaseException:
        for child in children:
            child.end()
        raise
    keep_idle(children)
    for order in (*left_over, *unsent):
        announce(order)
        yield order, compile_here(order)


def _is_importable(order: Order) -> bool:
    kernel = order.kernel
    return defined.get(kernel.name) is kernel and kernel.function.__module__ != "__main__"


def _useful_children(sizes: list[int]) -> int:
    """More would only wait for the one that has the largest kernel, and fill the memory."""
    return min(usable_cores(), math.ceil(sum(sizes) / max(sizes))) if sizes else 0
