"""The one way of taking turns: whoever has done the least work for its share goes next.

*Work* is counted, never timed, so a seed and a budget of steps fix the cover. A *turn* lasts until
the first pause after a given amount of work. A *share* says how much work one task gets beside
the others: over time, a share of 2 gets twice the work of a share of 1.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from scp.solvers.toolkit.pacing import Pausable

ALONE = math.inf
"""With this share, a task goes on without giving the others a turn."""


@dataclass(eq=False)
class Task:
    pauses: Pausable[None]
    share: Callable[[], float] = lambda: 1
    """It is asked after each turn, and must be above 0."""
    due: float = 0
    """The sum of its turns' work, each divided by its share at the time."""


class Turns:
    """The tasks that have not ended. A tie goes to the one that was added first."""

    def __init__(self) -> None:
        self.tasks: list[Task] = []
        self._now = 0.0

    def add(self, task: Task) -> None:
        """It gets a turn soon, but is owed nothing for the time before it came."""
        task.due = self._now
        self.tasks.append(task)

    def next_task(self) -> Task:
        return min(self.tasks, key=lambda task: task.due)

    def give(self, task: Task, length: float = 0) -> Pausable[None]:
        """Give a task one turn of that much work, and drop it if it ends."""
        self._now, turn = task.due, 0
        for work in task.pauses:
            turn += work
            yield work
            if turn >= length:
                task.due += turn / task.share()
                return
        self.tasks.remove(task)
