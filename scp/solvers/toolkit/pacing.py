"""Kernels work in short resumable chunks, so that Python can read the clock and see Ctrl-C.

A kernel's result never depends on where its chunks end. GRASP sizes its chunks by the clock, with
a `Pacer`. The other solvers take decisions between chunks, such as whose turn it is, so their
chunks are fixed amounts of counted work. Either way a seed and a work budget fix the cover.
"""

from collections.abc import Generator, Iterator
from time import perf_counter
from typing import TypeVar

import numpy as np

from scp.instance import Indices

CHUNK_SECONDS = 0.001
SLICE_ENTRIES = 300_000
_MOST_JOINED = 16
WORK_PER_STEP = 1000  # what work other than a search's steps takes from a budget of them

Answer = TypeVar("Answer")
Pausable = Generator[int, None, Answer]
"""A computation that pauses every few milliseconds, and yields its work in entries visited."""


def finish(computation: Pausable[Answer]) -> Answer:
    """Run through all the pauses, and give the answer."""
    try:
        while True:
            next(computation)
    except StopIteration as stop:
        answer: Answer = stop.value
        return answer


def with_fewer_pauses(computation: Pausable[None]) -> Pausable[None]:
    """Join a few very short stretches of work into one, since every pause costs some time."""
    work = joined = 0
    for done in computation:
        work, joined = work + done, joined + 1
        if work >= SLICE_ENTRIES or joined == _MOST_JOINED:
            yield work
            work = joined = 0
    if joined:
        yield work


class Pacer:
    """Sizes the chunks of one kernel so that each takes about a millisecond."""

    def __init__(self, first_chunk: int = 8) -> None:
        self._chunk = first_chunk
        self._started = 0.0

    def begin(self, most: float = float("inf")) -> int:
        """The units of work to ask for now."""
        self._started = perf_counter()
        return int(min(self._chunk, most))

    def end(self, done: int) -> None:
        seconds = perf_counter() - self._started
        if seconds > 2 * CHUNK_SECONDS:
            self._chunk = max(1, int(done * CHUNK_SECONDS / seconds))
        elif seconds < CHUNK_SECONDS / 2 and done >= self._chunk:
            self._chunk *= 2


def slices(starts: Indices) -> Iterator[tuple[int, int, int]]:
    """Cut a pass over all rows or columns into ``(first, end, work)`` of a few milliseconds."""
    first, lines = 0, len(starts) - 1
    while first < lines:
        end = min(lines, first + SLICE_ENTRIES)
        if starts[end] - starts[first] > SLICE_ENTRIES:
            end = int(np.searchsorted(starts, starts[first] + np.uint32(SLICE_ENTRIES)))
        yield first, end, int(starts[end] - starts[first]) + end - first
        first = end
