"""While a kernel is loaded or compiled, clocks stop, other threads wait, and the user is told.

The clocks and the listener belong to a context, in the sense of ``contextvars``. So a solver
starts its threads in a copy of its own context.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from contextvars import ContextVar
from threading import Lock
from typing import TypeVar

from scp.support.screens import in_notebook

Value = TypeVar("Value")
StopClock = Callable[[], AbstractContextManager[None]]
Listener = Callable[[str], None]
"""Is given a line about the compilation whenever that changes, and an empty one at the end."""

loading = Lock()
_clocks: ContextVar[tuple[StopClock, ...]] = ContextVar("clocks", default=())
_listener: ContextVar[Listener] = ContextVar("listener")


def stopping(stop_clock: StopClock) -> AbstractContextManager[None]:
    """Within the block, this clock stops whenever a kernel has to be waited for."""
    return setting(_clocks, (*_clocks.get(), stop_clock))


def telling(listener: Listener) -> AbstractContextManager[None]:
    """Within the block, the progress of compiling goes to the listener, not to the screen."""
    return setting(_listener, listener)


@contextmanager
def setting(variable: ContextVar[Value], value: Value) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


@contextmanager
def pause() -> Iterator[None]:
    with ExitStack() as stack:
        for stop_clock in _clocks.get():
            stack.enter_context(stop_clock())
        with loading:
            yield


def tell(line: str) -> None:
    _listener.get(_show)(line)


def _show(line: str) -> None:
    """Rewrite one line in a notebook or a terminal, or add a line to a log."""
    stream = sys.stdout if in_notebook() else sys.stderr  # a notebook shows standard error in red
    if stream is None:
        return
    if in_notebook() or stream.isatty():
        print(f"\r{line:79.79}\r", end="", file=stream, flush=True)
    elif line:
        print(line, file=stream, flush=True)
