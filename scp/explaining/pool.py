"""The solutions that the searches around one answer have found."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from scp.explaining.session import Floor, loss_of
from scp.instance import Instance
from scp.instance.tally import Columns


class Found(NamedTuple):
    loss: Fraction
    cover: Columns


class Pool:
    """All its solutions are verified, and have no needless set.

    Attributes:
        equals: The best solution, and then the others that are as good.
        best_time: When the best was found, by the clock.
        floor: A loss that no solution goes below.
        without: For each column of the best solution, the best known solution that lacks it.
    """

    def __init__(
        self, instance: Instance, cover: Columns, floor: Floor, clock: Callable[[], float]
    ) -> None:
        self.instance, self.floor, self._clock = instance, floor, clock
        self.equals: list[Found] = []
        self.without: dict[int, Found] = {}
        self._seen: set[bytes] = set()
        self.offer(cover)

    @property
    def best(self) -> Found:
        return self.equals[0]

    def offer(self, cover: Columns | None) -> Found | None:
        """Keep what is of use. Return the solution without needless sets, if it is valid."""
        instance = self.instance
        if cover is None or instance.goal.fault(instance, cover):
            return None
        cover = instance.goal.without_needless(instance, cover)
        found = Found(loss_of(instance, cover), cover)
        if not self.equals or found.loss < self.best.loss:
            earlier = {id(other): other for other in (*self.without.values(), *self.equals)}
            self.equals, self.without, self._seen = [found], {}, {cover.tobytes()}
            self.best_time = self._clock()
            for other in earlier.values():
                self._note_absences(other)
        elif found.loss == self.best.loss and cover.tobytes() not in self._seen:
            self._seen.add(cover.tobytes())
            self.equals.append(found)
        self._note_absences(found)
        return found

    def _note_absences(self, found: Found) -> None:
        for column in np.setdiff1d(self.best.cover, found.cover, assume_unique=True).tolist():
            if column not in self.without or found.loss < self.without[column].loss:
                self.without[column] = found
