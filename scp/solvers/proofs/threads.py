"""Running one engine on several threads, one chunk of work at a time.

A *worker* here is one thread's state. It has nothing to do with a campaign's worker processes.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

Worker = TypeVar("Worker")
Answer = TypeVar("Answer")

# Threads wait for each other after every chunk. Longer chunks make them wait less often.
_CHUNK_ALONE, _CHUNK_TOGETHER = 1_500_000, 20_000_000


def chunk_for(workers: Sequence[Worker]) -> int:
    return _CHUNK_ALONE if len(workers) == 1 else _CHUNK_TOGETHER


def side_by_side(job: Callable[[Worker], Answer], workers: Sequence[Worker]) -> list[Answer]:
    """Do the job for each worker, the first on this thread and each other on one of its own."""
    if len(workers) == 1:
        return [job(workers[0])]
    with ThreadPoolExecutor(len(workers) - 1) as pool:
        others = [pool.submit(copy_context().run, job, worker) for worker in workers[1:]]
        return [job(workers[0]), *(other.result() for other in others)]
