"""A run's clock, which can be stopped for work that is not the solver's search."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter


class Clock:
    """Seconds since it was made, less those spent stopped. Any thread may use it."""

    def __init__(self, on_change: Callable[[bool], None]) -> None:
        """``on_change`` is told False when the clock stops, and True when it runs again."""
        self._on_change = on_change
        self._lock = threading.RLock()
        self._open_stops = 0
        # When it started and when it stopped, in one value that is read without the lock.
        self._times: tuple[float, float | None] = (perf_counter(), None)

    def elapsed(self) -> float:
        started, stopped = self._times
        return (perf_counter() if stopped is None else stopped) - started

    @contextmanager
    def stopped(self) -> Iterator[None]:
        with self._lock:
            self._open_stops += 1
            if self._open_stops == 1:
                self._times = (self._times[0], perf_counter())
                self._on_change(False)
        try:
            yield
        finally:
            with self._lock:
                self._open_stops -= 1
                if self._open_stops == 0:
                    self._on_change(True)
                    self._times = (perf_counter() - self.elapsed(), None)
